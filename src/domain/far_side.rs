//! Chooses the projection in which a coast in longitude and latitude is cleaned and first meshed.
//!
//! The far side of its centre goes to infinity, so it must be land. Even the world ocean then
//! becomes a bounded region of the plane, whose outer rim is the coast of that continent.

use super::{Coast, Domain, SEA, Segment, Shape, Source, lonlat};
use crate::error::{Result, bail};
use crate::geometry::{Point, Projection, Sphere, longitude_near};
use crate::options::{MeshSurface, Settings};

/// The magnification 120° from the centre. Beyond it the plane is no place for a finished mesh.
const MAX_MAGNIFICATION: f64 = 4.0;
/// The coast is sampled at about this many points to find the land furthest from it.
const COAST_SAMPLES: usize = 4000;
const UNIT: Sphere = Sphere { radius: 1.0 };

fn opposite(place: Point) -> Point {
    Point::new(longitude_near(place.x + 180.0, 0.0), -place.y)
}

impl Domain {
    /// A sea on a sphere, from the ends of its rim's edges in degrees.
    pub(crate) fn within_rim(
        rim: impl Iterator<Item = [Point; 2]>,
        is_south_pole_wet: bool,
    ) -> Self {
        let source = Source::Contour { is_south_pole_wet };
        let mut domain = Self::of(Shape::Outline(Coast { is_lonlat: true, source }));
        let segment = |[a, b]: [Point; 2]| {
            let ends = [a, Point::new(longitude_near(b.x, a.x), b.y)];
            Segment { ends, tag: 0, polygon: SEA, name: 0 }
        };
        domain.features.segments.extend(rim.map(segment));
        domain
    }

    pub(crate) fn projection(&self, settings: &Settings) -> Result<Option<Projection>> {
        let bounds = self.bounds()?;
        if !self.is_lonlat() {
            return Ok(None);
        }
        let central = lonlat::projection(&bounds);
        let is_far =
            |&place: &Point| !central.magnification(central.forward(place)).le(&MAX_MAGNIFICATION);
        let wet_far_side = Some(opposite(central.centre))
            .filter(|&place| self.is_contour() && self.wet_at(&[place])[0]);
        let Some(far) = self.coast().find(is_far).or(wet_far_side) else {
            return Ok(Some(central));
        };
        if settings.surface == MeshSurface::Stereographic {
            bail!(
                Unsupported, at: far,
                "the domain reaches {far}, more than 120° from its centre at {}; one projection \
                 cannot hold it, so set surface to sphere",
                central.centre
            );
        }
        Ok(Some(Projection::about(opposite(self.furthest_inland()?))))
    }

    /// Points of the coast, which are close together in any projection.
    pub(crate) fn coast(&self) -> impl Iterator<Item = Point> + '_ {
        self.shores().flat_map(|ends| lonlat::course(ends, &[]).into_iter().chain([ends[1]]))
    }

    fn furthest_inland(&self) -> Result<Point> {
        let coast: Vec<Point> = self.coast().collect();
        let sample = |count: usize| -> Vec<Point> {
            coast.iter().step_by(coast.len().div_ceil(count)).map(|&place| UNIT.at(place)).collect()
        };
        // An island that falls between the evenly spread points lies between points of its coast.
        let few = sample(24);
        let chords = few.iter().flat_map(|&a| few.iter().map(move |&b| a.plus(1.0, b)));
        let candidates = UNIT.icosahedron(10).into_iter().chain(chords.filter(|p| p.norm() > 0.1));
        let shore = sample(COAST_SAMPLES);
        let gap = |point: Point| {
            shore.iter().map(|&other| point.plus(-1.0, other).norm()).fold(f64::MAX, f64::min)
        };
        let mut ranked: Vec<_> = candidates.map(|p| (gap(UNIT.onto(p)), p.lonlat())).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_wet = self.wet_at(&Vec::from_iter(ranked.iter().map(|candidate| candidate.1)));
        match ranked.into_iter().zip(is_wet).find(|&((gap, _), is_wet)| gap > 1e-4 && !is_wet) {
            Some(((_, place), _)) => Ok(place),
            None => bail!(
                Unsupported,
                "the domain leaves next to no land on the Earth; mesh the whole sphere instead"
            ),
        }
    }
}
