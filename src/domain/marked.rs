//! Passages, blockages and levees: how they are added, and the strips of water or land that they become.

use super::overlay::{Contour, united_within};
use super::shape::Source;
use super::{Domain, lonlat, thin};
use crate::error::{Code, Error, Result, bail};
use crate::geometry::{Point, Surface, Vector};
use crate::mesh::{LineRole, MarkedLine};
use crate::options::Settings;
use crate::spacing::FittedSpacing;

const ROLES: [&str; 4] = ["constraint", "passage", "blockage", "levee"];
/// Half the width of a strip, in spacings, and of a passage in which sea ice needs two rows of cells.
const REACH: f64 = 0.4;
const REACH_IN_ICE: f64 = 1.05;
/// A levee's strip stays this share of the domain's extent inside it, so that their sides do not all but coincide.
const INSET: f64 = 1e-4;

/// All the lines of one role, in the chart's plane.
pub(super) struct Strips {
    /// Their union.
    pub contours: Vec<Contour>,
    /// The points of their middle lines.
    pub middles: Vec<Point>,
}

impl Domain {
    /// Marks a path, of one point or more, that cleaning keeps open. It is dug through any land.
    pub fn add_passage(&mut self, points: &[[f64; 2]]) -> Result<()> {
        self.add_line("passage", points, 0, None)
    }

    /// Adds a line whose `role` is `constraint`, `passage`, `blockage` or `levee`. The edges along a constraint
    /// or a levee get the `tag`. `level` is a passage's least depth or a levee's height above sea level, in
    /// metres; a levee without one takes the bathymetry's.
    pub fn add_line(
        &mut self,
        role: &str,
        points: &[[f64; 2]],
        tag: i32,
        level: Option<f64>,
    ) -> Result<()> {
        let own = match role {
            "constraint" => None,
            "passage" => Some(LineRole::Passage),
            "blockage" => Some(LineRole::Blockage),
            "levee" => Some(LineRole::Levee),
            _ => return Err(Error::unknown(Code::UnknownName, "role", role, ROLES)),
        };
        match (own, level) {
            (Some(LineRole::Passage), Some(depth)) if !(depth > 0.0 && depth.is_finite()) => {
                bail!(Domain, name: "level", "a passage's depth is {depth}; it must be a positive number of metres")
            }
            (Some(LineRole::Levee), Some(height)) if !height.is_finite() => {
                bail!(Domain, name: "level", "a levee's height is {height}; it must be a finite number of metres")
            }
            (None | Some(LineRole::Blockage), Some(level)) => {
                bail!(Domain, name: "level", "a {role} has no depth or height, but was given {level}")
            }
            _ => {}
        }
        if points.is_empty() {
            bail!(Domain, "a {role} has no points; give at least one");
        }
        if matches!(own, None | Some(LineRole::Levee)) {
            self.add_constraint(points, tag)?;
        }
        let points = self.checked(points)?;
        self.features_mut().marked.extend(own.map(|role| MarkedLine { role, points, level }));
        Ok(())
    }

    pub(crate) fn with_straits(&self, paths: Vec<Vec<Point>>) -> Self {
        let (mut domain, strait) =
            (self.clone(), |points| MarkedLine { role: LineRole::Strait, points, level: None });
        domain.features_mut().marked.extend(paths.into_iter().map(strait));
        domain
    }

    pub(crate) fn marked(&self) -> &[MarkedLine] {
        &self.features.marked
    }

    pub(super) fn lines_of(&self, role: LineRole) -> impl Iterator<Item = &MarkedLine> + Clone {
        self.features.marked.iter().filter(move |line| line.role == role)
    }

    /// A path with as many points as keep it on its course in any projection.
    fn followed(&self, path: &[Point]) -> Vec<Point> {
        let between = |pair: &[Point]| match self.is_lonlat() {
            true => lonlat::course([pair[0], pair[1]], &[]),
            false => Vec::new(),
        };
        let onward = path.windows(2).flat_map(|pair| between(pair).into_iter().chain([pair[1]]));
        std::iter::once(path[0]).chain(onward).collect()
    }

    /// A levee is a strip of the floodplain even where it rises above that, but it moves no outline that was drawn.
    pub(super) fn strips(
        &self,
        role: LineRole,
        project: impl Fn(Point) -> Point,
        spacing: &FittedSpacing,
        settings: &Settings,
    ) -> Result<Strips> {
        let (mut blocks, mut middles, axes) = (Vec::new(), Vec::new(), self.axes());
        let ice = settings
            .sea_ice_latitude
            .filter(|_| matches!(role, LineRole::Passage | LineRole::Strait));
        let is_icy = |place: Point| {
            let lonlat = if axes.is_lonlat { place } else { axes.to_wgs84(place) };
            ice.is_some_and(|latitude| lonlat.y.abs() >= latitude)
        };
        let is_dug = role != LineRole::Levee || self.source() != Source::Drawn;
        for line in self.lines_of(role).filter(|_| is_dug) {
            let reach = if line.points.iter().copied().any(is_icy) { REACH_IN_ICE } else { REACH };
            let given = Vec::from_iter(self.followed(&line.points).into_iter().map(&project));
            let path = thin::outline_of(&given, spacing)?;
            for (k, &from) in path.iter().enumerate().take(path.len().max(2) - 1) {
                blocks.push(block([from, *path.get(k + 1).unwrap_or(&from)], reach, spacing)?);
            }
            middles.extend(path);
        }
        let frame =
            (role == LineRole::Levee && !blocks.is_empty()).then(|| self.bounds()).transpose()?;
        // The box of half the Earth or more may be no ring in the plane.
        let frame =
            frame.filter(|bounds| !self.is_lonlat() || bounds.width() < 180.0).map(|bounds| {
                let [a, b, c, d] =
                    bounds.grown(-INSET * bounds.width(), -INSET * bounds.height()).corners();
                let sides = self.followed(&[a, b, c, d, a]).into_iter();
                Vec::from_iter(sides.map(|place| project(place).coordinates()))
            });
        Ok(Strips { contours: united_within(&blocks, frame)?, middles })
    }
}

/// The corners, counter-clockwise, of a block that holds a straight path with so many spacings of room all round.
fn block([from, to]: [Point; 2], reach: f64, spacing: &FittedSpacing) -> Result<Contour> {
    let (surface, offset) = (Surface::Plane, Surface::Plane.offset(from, to));
    let along = if from == to { Vector::new(1.0, 0.0) } else { offset * (1.0 / offset.length()) };
    let left = Vector::new(-along.y, along.x);
    let (near, far) = (reach * spacing.at(from)?, reach * spacing.at(to)?);
    let corners = [
        surface.advance(from, (along + left) * -near),
        surface.advance(to, (along - left) * far),
        surface.advance(to, (along + left) * far),
        surface.advance(from, (along - left) * -near),
    ];
    Ok(corners.map(Point::coordinates).into())
}
