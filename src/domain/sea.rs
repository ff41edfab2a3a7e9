//! A domain exactly as it was given, as closed rings on its surface, for cells to be clipped to.

use super::{Chart, Domain, PeriodicBox, SEA, Segment, Shape};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, EARTH_RADIUS, Point, Sphere, Surface, Vector};
use crate::options::{Key, MeshSurface, Settings};

/// The tags of a channel's lower and upper wall.
const WALL_TAGS: [i32; 2] = [1, 2];
/// The cell of a site in a periodic box reaches no further than half a period. This has room to spare.
const REACH: f64 = 0.625;
/// The islands of a periodic box are drawn within this many periods of it.
const FURTHEST_ISLAND: f64 = 2.0;

/// In radii, in the stereographic plane: a frame on a sphere stays within 80° of its middle.
const WIDEST_FRAME: f64 = 1.68;

/// The start and the tag of each segment of a coast, which has the sea on its left.
pub(crate) type Ring = Vec<(Point, i32)>;

#[derive(Clone, Debug)]
pub(crate) struct Sea {
    pub surface: Surface,
    /// A whole sphere has none. A periodic box has the images of its islands, and a frame that is
    /// beyond all cells but at the walls.
    pub rings: Vec<Ring>,
}

impl Sea {
    pub fn points(&self) -> impl Iterator<Item = Point> + '_ {
        self.rings.iter().flatten().map(|corner| corner.0)
    }

    /// A sea without land that holds this one, which has an `area`, and these points.
    pub fn flooded(&self, area: f64, points: impl Iterator<Item = Point> + Clone) -> Self {
        let (surface, all) = (self.surface, || self.points().chain(points.clone()));
        let Surface::Sphere(sphere) = surface else {
            return Self {
                surface,
                rings: vec![Bounds::of(all()).corners().map(|point| (point, 0)).into()],
            };
        };
        let middle = sphere.onto(all().fold(Point::default(), |sum, point| sum.plus(1.0, point)));
        let ways =
            all().map(|point| sphere.offset(middle, point)).map(|way| Point::new(way.x, way.y));
        let corners = Bounds::of(ways).corners().map(|corner| Vector::new(corner.x, corner.y));
        let is_small = 2.0 * area < sphere.total_area()
            && corners.iter().all(|way| way.length() < WIDEST_FRAME * sphere.radius);
        let frame = is_small.then(|| corners.map(|way| (sphere.advance(middle, way), 0)).into());
        Self { surface, rings: frame.into_iter().collect() }
    }
}

fn rings(chart: &Chart, onto: impl Fn(Point) -> Point) -> Vec<Ring> {
    let corner = |edge| (onto(chart.mesh.end_points(edge)[0]), chart.tag(edge).unwrap_or(0));
    let mut rings: Vec<Ring> =
        chart.rings().into_iter().map(|ring| ring.into_iter().map(corner).collect()).collect();
    for ring in &mut rings {
        // Points that the projection kept apart can be one on the sphere.
        ring.reverse();
        ring.dedup_by_key(|corner| corner.0);
        ring.reverse();
        if ring.len() > 1 && ring[0].0 == ring[ring.len() - 1].0 {
            ring.pop();
        }
    }
    rings.retain(|ring| ring.len() >= 3);
    rings
}

impl Domain {
    pub(crate) fn sea(&self, settings: &Settings, context: &Context) -> Result<Sea> {
        self.check_system()?;
        self.warn_of_unused_features(context);
        settings.warn_of_idle(
            &[Key::Surface],
            "cells in longitude and latitude lie on the sphere",
            context,
        );
        let mut settings = settings.clone();
        settings.surface = MeshSurface::Sphere;
        let outline =
            || self.with_shores(self.shore_segments().collect()).survey(None, &settings, context);
        let (surface, rings) = match self.shape {
            Shape::Outline(_) if self.is_lonlat() => {
                let (sphere, chart) =
                    (Sphere::new(settings.radius.unwrap_or(EARTH_RADIUS))?, outline()?);
                let rings = rings(&chart, |point| sphere.at(chart.place(point)));
                return Ok(Sea { surface: Surface::Sphere(sphere), rings });
            }
            Shape::Outline(_) => (Surface::Plane, rings(&outline()?, |point| point)),
            Shape::Sphere(sphere) => (Surface::Sphere(sphere), Vec::new()),
            Shape::Box(region) => {
                let chart = self.tiled(region)?.survey(None, &settings, context)?;
                (Surface::Periodic(region.periods), rings(&chart, |point| point))
            }
        };
        settings.warn_of_idle(
            &[Key::Radius],
            "it is for an outline in longitude and latitude",
            context,
        );
        Ok(Sea { surface, rings })
    }

    fn shore_segments(&self) -> impl Iterator<Item = Segment> + '_ {
        self.features.segments.iter().copied().filter(|segment| self.bounds_sea(segment.polygon))
    }

    fn with_shores(&self, segments: Vec<Segment>) -> Self {
        let mut bare = Self { polygons: self.polygons.clone(), ..Self::of(self.shape) };
        bare.features.segments = segments;
        bare
    }

    /// Where the first line, region or fixed point is that edges or vertices are to follow.
    pub(crate) fn first_constraint(&self) -> Option<Point> {
        let mut lines = self.features.segments.iter().filter(|s| !self.bounds_sea(s.polygon));
        lines.next().map(|segment| segment.ends[0]).or(self.features.fixed_points.first().copied())
    }

    fn warn_of_unused_features(&self, context: &Context) {
        if let Some(place) =
            self.first_constraint().or(self.marked().first().map(|line| line.points[0]))
        {
            context.warn(warning!(LineDropped, at: place, "cells are clipped to the outline alone, so the domain's lines, regions, fixed points and passages have no effect; the first is at {place}"));
        }
        if self.cleaned.is_some() {
            context.warn(warning!(
                NotCleaned,
                "cells are clipped to the outline as it was given, and not as it was cleaned"
            ));
        }
    }

    /// A planar domain with all of a periodic one that its cells can reach.
    fn tiled(&self, region: PeriodicBox) -> Result<Self> {
        let periods = region.periods.0;
        let cell = Bounds::of([Point::default(), Point::new(region.size[0], region.size[1])]);
        let allowed = cell.grown(FURTHEST_ISLAND * periods[0], FURTHEST_ISLAND * periods[1]);
        if let Some(place) = self.shores().flatten().find(|&point| !allowed.holds(point)) {
            bail!(Domain, at: place, "the island at {place} is beyond a wall of the box, or over {FURTHEST_ISLAND} periods from it; move it");
        }
        let (islands, reached) = (
            Bounds::of(self.shores().flatten()),
            cell.grown(REACH * periods[0], REACH * periods[1]),
        );
        let laps = |axis: usize| {
            let [low, high, first, last] = [islands.low, islands.high, reached.low, reached.high]
                .map(|point| point.coordinates()[axis]);
            let steps = |length: f64| (length / periods[axis]) as i32;
            let laps = if periods[axis] > 0.0 && low <= high {
                steps(first - high)..=steps(last - low)
            } else {
                0..=0
            };
            laps.map(move |lap| f64::from(lap) * periods[axis])
        };
        let mut plane = Self::empty(false);
        for (x, y) in laps(0).flat_map(|x| laps(1).map(move |y| (x, y))) {
            let moved = |segment: Segment| Segment {
                ends: segment.ends.map(|end| Point::new(end.x + x, end.y + y)),
                ..segment
            };
            plane.features.segments.extend(self.shore_segments().map(moved));
        }
        let frame = Bounds::of(plane.shores().flatten().chain(reached.corners()))
            .grown(0.125 * periods[0], 0.125 * periods[1]);
        let [lower, upper] = WALL_TAGS;
        plane.add_path(&frame.corners().map(Point::coordinates), true, SEA, |side| {
            [lower, upper, upper, lower][side]
        })?;
        Ok(plane)
    }
}
