//! The target edge length h(x).

mod bathymetry;
mod callback;
mod cones;
mod envelope;
mod fit;
mod limit;
mod raster;
mod resample;
mod scattered;

use std::fmt;
use std::sync::Arc;

use crate::context::Context;
use crate::crs::Axes;
use crate::error::{Result, bail};
use crate::geometry::{
    Bounds, MAX_COORDINATE, Periods, Point, Projection, Sphere, Surface, longitude_near,
};
use crate::memory;
use crate::mesh::{Mesh, MeshBuilder, check_length};
use crate::topology::PerVertex;
pub use bathymetry::Bathymetry;
pub(crate) use bathymetry::GRAVITY;
pub(crate) use cones::{Cone, Cones};
pub(crate) use limit::{Limits, Space, beside, march};
pub(crate) use raster::Raster;
use scattered::Scattered;

type Function = dyn Fn(&[f64]) -> f64 + Send + Sync;

/// The wanted edge length at each point, in the unit of the coordinates. On a domain or mesh in
/// longitude and latitude, it is a function of those degrees, and its values are metres.
#[derive(Clone)]
pub struct Spacing(Field);

#[derive(Clone)]
enum Field {
    Constant(f64),
    Raster(Arc<Raster>),
    Scattered(Arc<Scattered>),
    Function(Arc<Function>),
    Cones(Arc<Cones>),
    /// Only as a part of a `Least`, which it keeps from falling below it.
    Floor(Arc<Raster>),
    /// The least of several, none of which is itself a `Least`.
    Least(Vec<Spacing>),
    /// A function, kept within a range. Its gradient is limited once it is fitted to a region.
    Clamped(Arc<Function>, Limits),
    /// A spacing in longitude and latitude, seen from the plane.
    Projected(Box<Spacing>, Projection),
    /// A spacing in longitude and latitude, seen from a sphere.
    Spherical(Box<Spacing>),
    /// A spacing of a periodic box, which repeats beyond it.
    Periodic(Box<Spacing>, Periods),
}

impl fmt::Debug for Spacing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Field::Constant(length) => write!(f, "Spacing({length})"),
            Field::Raster(_) => f.write_str("Spacing(grid)"),
            Field::Scattered(_) => f.write_str("Spacing(mesh)"),
            Field::Cones(_) => f.write_str("Spacing(shapes)"),
            Field::Floor(_) => f.write_str("Spacing(floor)"),
            Field::Function(_) | Field::Clamped(..) => f.write_str("Spacing(function)"),
            Field::Least(parts) => write!(f, "Spacing(least of {parts:?})"),
            Field::Projected(inner, _) | Field::Spherical(inner) | Field::Periodic(inner, _) => {
                inner.fmt(f)
            }
        }
    }
}

impl Spacing {
    /// The same length everywhere.
    pub fn constant(length: f64) -> Result<Self> {
        check_value(length, || "everywhere".into())?;
        Ok(Self(Field::Constant(length)))
    }

    /// Bilinear in a grid with ascending axes; `values[j * x.len() + i]` is at `(x[i], y[j])`.
    /// Outside the grid, the nearest value on its border holds.
    pub fn from_grid(x: &[f64], y: &[f64], values: &[f64]) -> Result<Self> {
        memory::ensure(values.len(), size_of::<f64>(), "grid nodes")?;
        Self::from_raster(Raster::new(x, y, values.to_vec())?)
    }

    pub(crate) fn from_cones(cones: Cones) -> Self {
        Self(Field::Cones(Arc::new(cones)))
    }

    pub(crate) fn from_raster(grid: Raster) -> Result<Self> {
        for (node, &value) in grid.values.iter().enumerate() {
            check_value(value, || format!("at grid node {}", grid.node(node)))?;
        }
        check_fill(&grid.values, |node| format!("at grid node {}", grid.node(node)))?;
        Ok(Self(Field::Raster(Arc::new(grid))))
    }

    /// Linear in each triangle, with one value for each point. Outside the triangles, the
    /// nearest value on their rim holds.
    pub fn from_mesh(points: &[[f64; 2]], triangles: &[[i32; 3]], values: &[f64]) -> Result<Self> {
        Self::from_mesh_with_base(points, triangles, values, 0)
    }

    pub(crate) fn from_mesh_with_base(
        points: &[[f64; 2]],
        triangles: &[[i32; 3]],
        values: &[f64],
        base: i32,
    ) -> Result<Self> {
        memory::ensure(
            points.len() + triangles.len(),
            Scattered::ELEMENT_BYTES,
            "points and triangles",
        )?;
        let field = Scattered::new(points, triangles, values, base)?;
        Ok(Self(Field::Scattered(Arc::new(field))))
    }

    /// Linear in triangles that may cross any meridian, as a function of longitude and latitude.
    pub(crate) fn from_unit_sphere(
        points: &[Point],
        triangles: &[[i32; 3]],
        values: PerVertex<f64>,
    ) -> Result<Self> {
        memory::ensure(
            points.len() + triangles.len(),
            Scattered::ELEMENT_BYTES,
            "points and triangles",
        )?;
        check_length("values", values.len(), points.len(), "points")?;
        let (sphere, points) =
            (Sphere { radius: 1.0 }, Vec::from_iter(points.iter().map(|point| point.xyz())));
        let mesh = MeshBuilder { surface: Surface::Sphere(sphere), ..Mesh::builder_3d(&points) }
            .link(triangles, &Context::default())?;
        let locator = mesh.locator();
        Ok(Self::from_fn(move |at| {
            mesh.interpolate(&locator, &values, sphere.at(Point::new(at[0], at[1])))
        }))
    }

    /// A function of a point's coordinates. It is called on the calling thread only.
    pub fn from_fn(function: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        Self(Field::Function(Arc::new(function)))
    }

    /// The spacing at a point with these coordinates.
    pub fn evaluate(&self, point: &[f64]) -> Result<f64> {
        if self.parts().iter().any(Self::awaits_region) {
            bail!(
                Spacing,
                "the gradient of a callback is limited over the region that is meshed, so its values are not known yet; \
                 evaluate the callback's own spacing"
            );
        }
        match *point {
            [x, y] if x.is_finite() && y.is_finite() => self.at(Point::new(x, y)),
            _ => bail!(
                Argument,
                "cannot evaluate a spacing at {point:?}; give two finite coordinates"
            ),
        }
    }

    /// Marks a grid's axes as degrees.
    pub(crate) fn in_degrees(mut self) -> Self {
        if let Field::Raster(grid) = &mut self.0 {
            Arc::make_mut(grid).axes = Some(Axes::plain(true));
        }
        self
    }

    /// The lesser of two spacings at each point.
    #[must_use]
    pub fn minimum(&self, other: &Self) -> Self {
        Self(Field::Least([self.parts(), other.parts()].concat()))
    }

    pub(crate) fn as_constant(&self) -> Option<f64> {
        if let Field::Constant(length) = self.0 { Some(length) } else { None }
    }

    /// Its value, if that is the same everywhere, in whatever form it was given.
    pub(crate) fn uniform_value(&self) -> Option<f64> {
        match &self.0 {
            Field::Constant(length) => Some(*length),
            Field::Raster(grid) => Some(grid.values[0])
                .filter(|&first| grid.values.iter().all(|&value| value == first)),
            Field::Least(parts) => parts
                .iter()
                .try_fold(f64::MAX, |least, part| Some(least.min(part.uniform_value()?))),
            Field::Spherical(inner) | Field::Periodic(inner, _) => inner.uniform_value(),
            Field::Cones(_)
            | Field::Floor(_)
            | Field::Scattered(_)
            | Field::Function(_)
            | Field::Clamped(..)
            | Field::Projected(..) => None,
        }
    }

    /// Whether it calls the caller, and so belongs to the calling thread.
    pub(crate) fn has_callback(&self) -> bool {
        match &self.0 {
            Field::Constant(_)
            | Field::Raster(_)
            | Field::Scattered(_)
            | Field::Cones(_)
            | Field::Floor(_) => false,
            Field::Function(_) | Field::Clamped(..) => true,
            Field::Least(parts) => parts.iter().any(Self::has_callback),
            Field::Projected(inner, _) | Field::Spherical(inner) | Field::Periodic(inner, _) => {
                inner.has_callback()
            }
        }
    }

    /// How many of the threads may evaluate it.
    pub(crate) fn threads(&self, available: usize) -> usize {
        if self.has_callback() { 1 } else { available }
    }

    fn parts(&self) -> &[Self] {
        match &self.0 {
            Field::Least(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    #[inline]
    pub(crate) fn at(&self, point: Point) -> Result<f64> {
        match &self.0 {
            // Its nodes were checked.
            Field::Raster(grid)
                if grid.is_lonlat() != Some(true) && !(point.x + point.y).is_nan() =>
            {
                Ok(grid.at(point))
            }
            _ => self.look_up(point, false),
        }
    }

    fn look_up(&self, point: Point, is_lonlat: bool) -> Result<f64> {
        let within = |bounds: Bounds, is_lonlat: bool| match is_lonlat {
            true => Point::new(longitude_near(point.x, bounds.centre().x), point.y),
            false => point,
        };
        let value = match &self.0 {
            Field::Constant(length) => *length,
            Field::Raster(grid) => {
                grid.at(within(grid.bounds(), is_lonlat || grid.is_lonlat() == Some(true)))
            }
            Field::Cones(cones) => cones.at(point),
            Field::Floor(grid) => return Ok(grid.at(grid.near(point))),
            Field::Scattered(field) => field.at(within(field.bounds, is_lonlat)),
            Field::Function(function) => function(&point.coordinates()),
            Field::Clamped(function, limits) => {
                function(&point.coordinates()).clamp(limits.least, limits.most)
            }
            Field::Least(parts) => {
                let (mut least, mut floor) = (f64::MAX, 0.0f64);
                for part in parts {
                    match (&part.0, part.look_up(point, is_lonlat)?) {
                        (Field::Floor(_), value) => floor = floor.max(value),
                        (_, value) => least = least.min(value),
                    }
                }
                least.max(floor)
            }
            Field::Periodic(inner, periods) => inner.look_up(periods.wrapped(point), false)?,
            Field::Spherical(inner) => inner.look_up(point.lonlat(), true)?,
            Field::Projected(inner, projection) => {
                inner.look_up(projection.inverse(point), true)? * projection.magnification(point)
            }
        };
        check_value(value, || format!("at {point}"))?;
        Ok(value)
    }
}

/// No mesh could span sizes a trillion times apart, so the larger is a mark for missing data.
fn check_fill(values: &[f64], place: impl FnOnce(usize) -> String) -> Result<()> {
    let least = values.iter().copied().filter(|&value| value > 0.0).fold(f64::MAX, f64::min);
    if let Some(index) = values.iter().position(|&value| value > 1e12 * least) {
        bail!(
            Spacing,
            "the spacing is {:?} {}, which looks like a fill value; replace it with a length",
            values[index],
            place(index)
        );
    }
    Ok(())
}

#[inline]
fn check_value(value: f64, place: impl FnOnce() -> String) -> Result<()> {
    if !(value > 0.0 && value <= MAX_COORDINATE) {
        bail!(
            Spacing,
            "the spacing is {value:?} {}; it must be a positive, finite length",
            place()
        );
    }
    Ok(())
}
