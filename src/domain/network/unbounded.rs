//! The lines and fixed points of a domain without an outline: a sphere, or a periodic box.

use super::{Kind, Network, Path, paths};
use crate::context::Context;
use crate::domain::{Domain, Islands, NO_POLYGON, PeriodicBox, warn_of_left_out};
use crate::error::{Result, warning};
use crate::geometry::{Point, Sphere, Surface, subdivided};
use crate::options::{Boundary, Settings};
use crate::spacing::FittedSpacing;

/// On a periodic plane an edge goes to the nearest image, so it spans at most this share of a period.
const LONGEST_EDGE: f64 = 0.25;

type Edges = Vec<([Point; 2], Kind)>;

impl Network {
    fn of(
        mut edges: Edges,
        points: Vec<Point>,
        surface: Surface,
        spacing: &FittedSpacing,
        settings: &Settings,
    ) -> Result<Self> {
        edges.retain(|([a, b], _)| a != b);
        if settings.boundary == Boundary::Slide {
            return Self::parted(
                paths(edges.into_iter(), &points),
                &points,
                surface,
                spacing,
                settings,
            );
        }
        let exact =
            edges.into_iter().map(|(ends, kind)| Path { points: ends.into(), kind }).collect();
        Ok(Self { exact, fixed_points: points, ..Self::default() })
    }
}

impl Domain {
    fn constraints(&self) -> impl Iterator<Item = ([Point; 2], Kind)> + '_ {
        let distinct = self.constraint_segments().filter(|(_, earlier)| earlier.is_none());
        distinct.map(|(segment, _)| (segment.ends, Kind::Line(Some(segment.tag))))
    }

    pub(crate) fn network_on_sphere(
        &self,
        sphere: Sphere,
        spacing: &FittedSpacing,
        settings: &Settings,
    ) -> Result<Network> {
        let edges = self.constraints().map(|(ends, kind)| (ends.map(|end| sphere.at(end)), kind));
        let points = self.features.fixed_points.iter().map(|&point| sphere.at(point));
        Network::of(edges.collect(), points.collect(), Surface::Sphere(sphere), spacing, settings)
    }

    pub(crate) fn network_in_box(
        &self,
        region: PeriodicBox,
        islands: &Islands,
        spacing: &FittedSpacing,
        settings: &Settings,
        context: &Context,
    ) -> Result<Network> {
        let beyond = self.features.segments.iter().filter(|segment| {
            segment.polygon == NO_POLYGON && region.between_walls(segment.ends).is_none()
        });
        warn_of_left_out(beyond.copied(), "beyond the walls of the channel", context);
        let mut straight: Edges = self
            .constraints()
            .filter_map(|(ends, kind)| Some((region.between_walls(ends)?, kind)))
            .collect();
        let (mut points, outside): (Vec<Point>, Vec<Point>) = self
            .features
            .fixed_points
            .iter()
            .partition(|&&point| region.between_walls([point; 2]).is_some());
        for point in outside {
            context.warn(warning!(PointDropped, at: point, "the fixed point at {point} is not in the sea, and was left out"
            ));
        }
        points.iter_mut().for_each(|point| *point = region.periods.wrapped(*point));
        // For whole cells the rim lies beyond the walls, where no line can meet it exactly.
        let ends = straight.iter().flat_map(|edge| edge.0).chain(points.iter().copied());
        let walls = region.walls(&Vec::from_iter(ends.filter(|_| !settings.is_for_cells())));
        straight.extend(walls.into_iter().map(|ends| (ends, Kind::Coast)));

        let mut edges = Vec::from_iter(islands.edges.iter().map(|edge| (edge.0, Kind::Coast)));
        for ([a, b], kind) in straight {
            let parts =
                (Surface::Plane.distance(a, b) / (LONGEST_EDGE * region.periods.shortest())).ceil();
            settings.check_size(parts)?;
            let wrapped = |ends: [Point; 2]| ends.map(|end| region.periods.wrapped(end));
            edges.extend(subdivided([a, b], parts as u32).map(|ends| (wrapped(ends), kind)));
        }
        Network::of(edges, points, Surface::Periodic(region.periods), spacing, settings)
    }
}

fn oriented(axis: usize, along: f64, across: f64) -> Point {
    if axis == 1 { Point::new(along, across) } else { Point::new(across, along) }
}

impl PeriodicBox {
    /// The part of a segment that is in a channel.
    fn between_walls(self, ends: [Point; 2]) -> Option<[Point; 2]> {
        let Some(axis) = self.wall_axis() else { return Some(ends) };
        let ([a, b], width) = (ends.map(Point::coordinates), self.size[axis]);
        let clipped = |end: [f64; 2]| match end[axis].clamp(0.0, width) {
            across if across == end[axis] => Point::new(end[0], end[1]),
            across => {
                let share = (across - a[axis]) / (b[axis] - a[axis]);
                oriented(axis, a[1 - axis] + share * (b[1 - axis] - a[1 - axis]), across)
            }
        };
        (a[axis].max(b[axis]) >= 0.0 && a[axis].min(b[axis]) <= width).then(|| [a, b].map(clipped))
    }

    /// The walls of a channel, divided at those of the points that lie on them.
    fn walls(self, points: &[Point]) -> Vec<[Point; 2]> {
        let (Some(axis), mut walls) = (self.wall_axis(), Vec::new()) else { return Vec::new() };
        for across in [0.0, self.size[axis]] {
            let wrapped = points.iter().map(|&point| self.periods.wrapped(point).coordinates());
            let on_wall =
                wrapped.filter(|point| point[axis] == across).map(|point| point[1 - axis]);
            let mut stops = Vec::from_iter(on_wall.chain([0.0, self.size[1 - axis]]));
            stops.sort_by(f64::total_cmp);
            walls.extend(
                stops.windows(2).map(|pair| [0, 1].map(|k| oriented(axis, pair[k], across))),
            );
        }
        walls
    }
}
