//! What GeoJSON and shapefiles have in common: polygons, lines and points, with a few attributes.

use crate::context::Context;
use crate::crs::{Axes, Transform};
use crate::domain::{Domain, NO_POLYGON, SEA, snapped};
use crate::error::{Result, bail, warning};
use crate::geometry::{
    Bounds, MAX_COORDINATE, Point, Surface, crosses_date_line, longitude_near, subdivided,
    unwrap_longitudes,
};
use crate::options::Settings;
use crate::spacing::{Cone, Cones, Spacing};

/// A straight line bends in another system, so it is first cut to this share of the file's extent.
const CONVERTED_STEP: f64 = 1.0 / 200.0;

pub(super) type Path = Vec<[f64; 2]>;

pub(super) enum Shape {
    /// The rings of one polygon or several, each with whether it is a hole.
    Area(Vec<(Path, bool)>),
    Line(Path),
    Points(Path),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    /// Sea, a constraint or fixed points, as the shape suggests.
    #[default]
    Usual,
    Outline,
    Region,
    Passage,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Meaning {
    role: Role,
    tag: i32,
    spacing: Option<f64>,
}

pub(super) struct Feature {
    pub shape: Shape,
    pub meaning: Meaning,
    /// Its place in the file.
    pub number: usize,
}

pub(super) struct Features {
    pub list: Vec<Feature>,
    pub axes: Axes,
}

impl Meaning {
    /// From the attributes of a feature, by their names in lower case.
    pub fn of(text: impl Fn(&str) -> Option<String>, context: &Context) -> Result<Self> {
        let text = |name: &str| {
            text(name).map(|text| text.trim().to_lowercase()).filter(|text| !text.is_empty())
        };
        let role = match text("role").as_deref() {
            None => Role::Usual,
            Some("outline") => Role::Outline,
            Some("region") => Role::Region,
            Some("passage") => Role::Passage,
            Some(other) => {
                context.warn(warning!(NotRead, name: other, "the role \"{other}\" is not outline, region or passage, and was ignored"
                ));
                Role::Usual
            }
        };
        let tag = text("tag").unwrap_or("0".into());
        let Some(tag) =
            tag.parse::<f64>().ok().filter(|&number| f64::from(number as i32) == number)
        else {
            bail!(Format, "its tag is {tag}; a tag is a 32-bit whole number");
        };
        Ok(Self {
            role,
            tag: tag as i32,
            spacing: text("spacing").map(|text| text.parse().unwrap_or(f64::NAN)),
        })
    }
}

impl Shape {
    fn paths_mut(&mut self) -> Vec<&mut Path> {
        match self {
            Self::Area(rings) => rings.iter_mut().map(|ring| &mut ring.0).collect(),
            Self::Line(path) | Self::Points(path) => vec![path],
        }
    }
}

/// A path in other axes, with a point at least every `step` of its own, if that is given.
pub(super) fn converted(path: &[[f64; 2]], step: Option<f64>, way: &Transform) -> Result<Path> {
    let (mut moved, points) =
        (Path::new(), Vec::from_iter(path.iter().map(|&[x, y]| Point::new(x, y))));
    for (k, &from) in points.iter().enumerate() {
        let mut to = *points.get(k + 1).unwrap_or(&from);
        if way.from.is_lonlat && crosses_date_line(to.x - from.x) {
            to.x = longitude_near(to.x, from.x);
        }
        let parts =
            step.map_or(1.0, |step| (Surface::Plane.distance(from, to) / step).ceil().max(1.0));
        // Two polygons that share a side must get the same points on it.
        let stops: Vec<Point> = match from.key() < to.key() {
            true => subdivided([from, to], parts as u32).map(|ends| ends[0]).collect(),
            false => subdivided([to, from], parts as u32).rev().map(|ends| ends[1]).collect(),
        };
        for Point { x, y, .. } in stops {
            // Both names of the date line must give one place.
            let [x, y] = if way.from.is_lonlat { snapped([x, y]) } else { [x, y] };
            let x = if way.from.is_lonlat { longitude_near(x, 0.0) } else { x };
            moved.push(way.checked(Point::new(x, y))?.coordinates());
        }
    }
    Ok(moved)
}

/// Whether points could be longitudes and latitudes.
pub(super) fn are_in_range(list: &mut [Feature]) -> bool {
    let mut paths = list.iter_mut().flat_map(|feature| feature.shape.paths_mut());
    paths.all(|path| {
        path.iter().map(|&point| snapped(point)).all(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0)
    })
}

impl Features {
    pub fn new(mut list: Vec<Feature>, axes: Axes) -> Result<Self> {
        list.retain(|feature| !matches!(&feature.shape, Shape::Line(path) if path.is_empty()));
        for Feature { shape, number, .. } in &mut list {
            for point in shape.paths_mut().into_iter().flatten() {
                if !point.iter().all(|x| x.abs() <= MAX_COORDINATE) {
                    bail!(
                        Domain,
                        "feature {number}: a point is at {point:?}; coordinates must be finite and within ±1e50"
                    );
                }
                *point = if axes.is_lonlat { snapped(*point) } else { *point };
            }
        }
        Ok(Self { list, axes })
    }

    fn in_wanted_axes(mut self, settings: &Settings, context: &Context) -> Result<Self> {
        let Some(wanted) = Axes::wanted(settings)? else { return Ok(self) };
        let paths = self.list.iter_mut().flat_map(|feature| feature.shape.paths_mut());
        let extent = Bounds::of(paths.flatten().map(|&mut [x, y]| Point::new(x, y)));
        if let Some(way) = self.axes.way_to(&wanted, extent, "the outline", context)? {
            for Feature { shape, .. } in &mut self.list {
                let step = (!matches!(shape, Shape::Points(_)))
                    .then(|| CONVERTED_STEP * extent.diagonal());
                shape
                    .paths_mut()
                    .into_iter()
                    .try_for_each(|path| converted(path, step, &way).map(|moved| *path = moved))?;
            }
        }
        Ok(Self { axes: wanted, ..self })
    }

    pub fn into_domain(self, settings: &Settings, context: &Context) -> Result<Domain> {
        let Self { list, axes } = self.in_wanted_axes(settings, context)?;
        let mut domain = Domain::in_axes(axes);
        // Without polygons, the lines must be the outline.
        let has_outline = list.iter().any(|Feature { shape, meaning, .. }| {
            meaning.role == Role::Outline
                || (meaning.role == Role::Usual && matches!(shape, Shape::Area(_)))
        });
        for &Feature { ref shape, meaning: Meaning { role, tag, .. }, number } in &list {
            let mut add = || match (shape, role) {
                (Shape::Area(rings), _) => {
                    let polygon = domain.add_polygon(tag, role != Role::Region)?;
                    let mut drawn = rings.iter().filter(|ring| !ring.0.is_empty());
                    drawn.try_for_each(|ring| domain.add_path(&ring.0, true, polygon, |_| 0))
                }
                (Shape::Line(path), Role::Passage) => domain.add_passage(path),
                (Shape::Line(path), Role::Region) => domain.add_region(path, tag),
                (Shape::Line(path), _) => {
                    let polygon = if role == Role::Usual && has_outline { NO_POLYGON } else { SEA };
                    domain.add_path(path, false, polygon, |_| tag)
                }
                (Shape::Points(points), Role::Passage) => {
                    points.chunks(1).try_for_each(|point| domain.add_passage(point))
                }
                (Shape::Points(points), _) => domain.add_fixed_points(points),
            };
            add().map_err(|error| error.within(format_args!("feature {number}")))?;
        }
        Ok(domain)
    }

    pub fn into_spacing(self, settings: &Settings) -> Result<Spacing> {
        let (Self { list, axes }, mut cones) = (self, Vec::new());
        let points = |path: &[[f64; 2]]| {
            let mut points = Vec::from_iter(path.iter().map(|&[x, y]| Point::new(x, y)));
            if axes.is_lonlat {
                unwrap_longitudes(points.iter_mut().map(|point| &mut point.x));
            }
            points
        };
        for Feature { shape, meaning, number } in &list {
            let Some(length) =
                meaning.spacing.filter(|&length| length > 0.0 && length < MAX_COORDINATE)
            else {
                bail!(
                    Spacing,
                    "feature {number} needs the attribute spacing, with a positive number"
                );
            };
            match shape {
                Shape::Area(rings) => Cone::within(
                    &Vec::from_iter(rings.iter().map(|ring| points(&ring.0))),
                    length,
                    &axes,
                    settings,
                    &mut cones,
                )?,
                Shape::Line(path) => {
                    Cone::along(&points(path), length, &axes, settings, &mut cones)?
                }
                Shape::Points(path) => path.chunks(1).try_for_each(|point| {
                    Cone::along(&points(point), length, &axes, settings, &mut cones)
                })?,
            }
        }
        if cones.is_empty() {
            bail!(Spacing, "it has no polygon, line or point, so this is not a spacing");
        }
        Ok(Spacing::from_cones(Cones::new(cones, axes, settings)?))
    }
}
