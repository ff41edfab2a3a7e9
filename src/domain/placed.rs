//! A domain held against a mesh, which may be in other coordinates: the vertices in it, and its coast.

use super::{Domain, Shape};
use crate::context::Context;
use crate::crs::Transform;
use crate::error::{Result, bail};
use crate::geometry::{Bounds, Point, Surface, longitude_near};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Settings;

/// A straight coast bends in another system, so it is first cut to this share of its extent.
const CONVERTED_STEP: f64 = 1.0 / 200.0;

fn holds(bounds: Bounds, is_lonlat: bool, place: Point) -> bool {
    let east = if is_lonlat { longitude_near(place.x, bounds.centre().x) } else { place.x };
    bounds.holds(Point::new(east, place.y))
}

impl Mesh {
    /// Whether each vertex is in a box of the mesh's own coordinates.
    pub(crate) fn vertices_in_box(&self, region: [f64; 4], context: &Context) -> Result<Vec<bool>> {
        let bounds = Bounds::from_region(region, self.is_lonlat())?;
        context.ensure_room(self.vertex_count(), size_of::<bool>(), "vertices")?;
        context.pace("select").collect(self.vertex_count(), |vertex| {
            let point = self.surface().image(self.sites().0[vertex].point, bounds.centre());
            holds(bounds, self.is_lonlat(), self.place(point))
        })
    }
}

impl Domain {
    fn check_has_outline(&self, name: &str) -> Result<()> {
        if !matches!(self.shape, Shape::Outline(_)) {
            bail!(Argument, name: name, "{name} is a whole sphere or periodic box; give a domain that has an outline");
        }
        self.check_system()
    }

    /// A domain in a plane of no named system is taken to be in that of a mesh's projection.
    fn is_in_plane_of(&self, mesh: &Mesh) -> bool {
        mesh.attributes.projection.is_some() && !self.axes().is_known()
    }

    fn way_to(&self, mesh: &Mesh, what: &str, context: &Context) -> Result<Option<Transform>> {
        match self.is_in_plane_of(mesh) {
            true => Ok(None),
            false => self.axes().way_to(&mesh.axes(), self.bounds()?, what, context),
        }
    }

    /// Whether each vertex of a mesh is in the sea.
    pub(crate) fn vertices_in(
        &self,
        mesh: &Mesh,
        settings: &Settings,
        context: &Context,
    ) -> Result<Vec<bool>> {
        self.check_has_outline("the region")?;
        context.ensure_room(mesh.vertex_count(), 2 * size_of::<Point>(), "vertices")?;
        let (bounds, pace) = (self.bounds()?, &context.pace("select"));
        let way = self.way_to(mesh, "the region", context)?;
        let back = way.map(|way| way.reversed());
        let is_flat = self.is_in_plane_of(mesh);
        // A sea that goes round the Earth may reach beyond its outline's box.
        let is_girdle = self.is_lonlat() && bounds.width() >= 360.0;
        let places = pace.collect(mesh.vertex_count(), |vertex| {
            let point = mesh.surface().image(mesh.sites().0[vertex].point, bounds.centre());
            let place = if is_flat { point } else { mesh.place(point) };
            Some(back.as_ref().map_or(place, |back| back.apply(place))).filter(|&place| {
                holds(bounds, self.is_lonlat(), place) || (is_girdle && place.y.abs() < 90.0)
            })
        })?;
        self.check_outline(settings, &context.muted())?;
        let mut is_wet = self.wet_at(&Vec::from_iter(places.iter().flatten().copied())).into_iter();
        pace.reach(1.0)?;
        Ok(places.iter().map(|place| place.is_some() && is_wet.next() == Some(true)).collect())
    }

    /// The segments of its coast on a mesh's surface, with the sea on their left.
    pub(crate) fn coast_on(
        &self,
        mesh: &Mesh,
        settings: &Settings,
        context: &Context,
    ) -> Result<Vec<[Point; 2]>> {
        self.check_has_outline("the coast")?;
        let (sea, bounds) = (self.sea(settings, &context.muted())?, self.bounds()?);
        let way = self.way_to(mesh, "the coast", context)?;
        let is_flat = self.is_in_plane_of(mesh);
        let onto_mesh = |point: Point| -> Result<Point> {
            let place = sea.surface.place(point);
            let place = way.as_ref().map_or(Ok(place), |way| way.checked(place))?;
            Ok(if is_flat { place } else { mesh.point_at(place) })
        };
        let mut segments = Vec::new();
        for ring in &sea.rings {
            for (&(from, _), &(to, _)) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let parts = match way.is_some() && sea.surface == Surface::Plane {
                    true => (sea.surface.distance(from, to) / (CONVERTED_STEP * bounds.diagonal()))
                        .ceil(),
                    false => 1.0,
                };
                memory::reserve(&mut segments, parts as usize, "segments")?;
                let stop = |k: u32| onto_mesh(sea.surface.between(from, to, f64::from(k) / parts));
                for k in 0..parts as u32 {
                    segments.push([stop(k)?, stop(k + 1)?]);
                }
            }
        }
        Ok(segments)
    }
}
