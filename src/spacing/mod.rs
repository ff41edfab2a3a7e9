//! The target edge length h(x).

mod bathymetry;
mod callback;
mod cones;
mod confines;
mod envelope;
mod fit;
mod fitted;
mod limit;
mod raster;
mod resample;
mod scattered;
mod tabulated;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::context::Context;
use crate::crs::Axes;
use crate::error::{Result, bail};
use crate::geometry::{Bounds, MAX_COORDINATE, Point, Sphere, Surface, longitude_near};
use crate::memory;
use crate::mesh::{Mesh, MeshBuilder, check_length};
use crate::options::Settings;
use crate::topology::PerVertex;
pub use bathymetry::Bathymetry;
pub(crate) use bathymetry::{GRAVITY, is_missing};
pub(crate) use cones::Cone;
use cones::Cones;
pub(crate) use confines::Confines;
pub(crate) use fitted::FittedSpacing;
pub(crate) use limit::{Limits, Space, beside, march};
pub(crate) use raster::Raster;
use scattered::Scattered;

/// An edge of fewer spacings than this is short: it counts towards `hr_short`, and gets a warning.
pub(crate) const SHORT_EDGE: f64 = 0.65;

/// A spacing that can only be evaluated.
#[derive(Clone)]
struct Function {
    at: Arc<dyn Fn(Point) -> f64 + Send + Sync>,
    /// Otherwise it is covol's own, and any thread may call it.
    is_callback: bool,
    /// What its argument is, and where it has values, if it knows.
    frame: Option<(Axes, Bounds)>,
    /// The caller's way to evaluate it at many points.
    batch: Option<Arc<tabulated::Batch>>,
}

impl Function {
    fn of(at: Arc<dyn Fn(Point) -> f64 + Send + Sync>) -> Self {
        Self { at, is_callback: false, frame: None, batch: None }
    }
}

/// The wanted edge length at each point, in the unit of the coordinates. On a domain or mesh in
/// longitude and latitude, it is a function of those degrees, and its values are metres.
#[derive(Clone)]
pub struct Spacing(Form);

#[derive(Clone)]
enum Form {
    Constant(f64),
    Raster(Arc<Raster>),
    Scattered(Arc<Scattered>),
    Function(Function),
    Cones(Arc<Cones>),
    /// Only as a part of a `Least`, which it keeps from falling below it.
    Floor(Arc<Raster>),
    /// The same from shapes, as cones of negative lengths.
    FloorOfShapes(Arc<Cones>),
    /// The least of several, none of which is itself a `Least`.
    Least(Vec<Spacing>),
    /// A function, kept within a range. Its gradient is limited once it is fitted to a region.
    Clamped(Function, Limits),
}

impl fmt::Debug for Spacing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Constant(length) => write!(f, "Spacing({length})"),
            Form::Raster(_) => f.write_str("Spacing(grid)"),
            Form::Scattered(_) => f.write_str("Spacing(mesh)"),
            Form::Cones(_) => f.write_str("Spacing(shapes)"),
            Form::Floor(_) | Form::FloorOfShapes(_) => f.write_str("Spacing(floor)"),
            Form::Function(_) | Form::Clamped(..) => f.write_str("Spacing(function)"),
            Form::Least(parts) => write!(f, "Spacing(least of {parts:?})"),
        }
    }
}

impl Spacing {
    /// The same length everywhere.
    pub fn constant(length: f64) -> Result<Self> {
        check_value(length, None, || "everywhere".into())?;
        Ok(Self(Form::Constant(length)))
    }

    /// Bilinear in a grid with ascending axes; `values[j * x.len() + i]` is at `(x[i], y[j])`.
    /// Outside the grid, the nearest value on its border holds.
    pub fn from_grid(x: &[f64], y: &[f64], values: &[f64]) -> Result<Self> {
        memory::ensure(values.len(), size_of::<f64>(), "grid nodes")?;
        Self::from_raster(Raster::new(x, y, values.to_vec())?)
    }

    /// It is at most the `demands`, unless that is below the `floors`.
    pub(crate) fn from_cones(
        demands: Vec<Cone>,
        floors: Vec<Cone>,
        axes: &Axes,
        settings: &Settings,
    ) -> Result<Self> {
        let mut parts = Vec::new();
        if !demands.is_empty() {
            parts.push(Self(Form::Cones(Arc::new(Cones::new(demands, axes.clone(), settings)?))));
        }
        if !floors.is_empty() {
            parts.push(Self(Form::FloorOfShapes(Arc::new(Cones::mirrored(
                floors,
                axes.clone(),
                settings,
            )?))));
        }
        Ok(Self(Form::Least(parts)))
    }

    fn is_floor(&self) -> bool {
        matches!(self.0, Form::Floor(_) | Form::FloorOfShapes(_))
    }

    /// Whether it asks for a length, and does not just forbid some.
    pub(crate) fn has_demand(&self) -> bool {
        !self.parts().iter().all(Self::is_floor)
    }

    fn check_demand(&self) -> Result<()> {
        if !self.has_demand() {
            bail!(
                Spacing,
                "the spacing asks for no length, as it has only floors or beta is none; join it to one that does"
            );
        }
        Ok(())
    }

    /// The same spacing if it asks for a length, and else that `length` above its floors.
    pub(crate) fn or_constant(given: Option<&Self>, length: f64) -> Result<Self> {
        match given {
            Some(given) if given.has_demand() => Ok(given.clone()),
            Some(given) if !given.parts().is_empty() => Ok(given.minimum(&Self::constant(length)?)),
            _ => Self::constant(length),
        }
    }

    pub(crate) fn from_raster(grid: Raster) -> Result<Self> {
        for (node, &value) in grid.values.iter().enumerate() {
            check_value(value, Some(grid.node(node)), || {
                format!("at grid node {}", grid.node(node))
            })?;
        }
        check_fill(&grid.values, |node| {
            (grid.node(node), format!("at grid node {}", grid.node(node)))
        })?;
        Ok(Self(Form::Raster(Arc::new(grid))))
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
        Ok(Self(Form::Scattered(Arc::new(field))))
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
        let at = move |lonlat| mesh.interpolate(&locator, &values, sphere.at(lonlat));
        Ok(Self(Form::Function(Function::of(Arc::new(at)))))
    }

    /// The sizes of a mesh's own triangles.
    pub(crate) fn like_mesh(mesh: Mesh, context: &Context) -> Result<Self> {
        mesh.ensure_room(Scattered::ELEMENT_BYTES)?;
        let (sizes, locator) =
            (mesh.triangulation().own_sizes(&context.pace("spacing"))?, mesh.locator());
        let frame = Some((mesh.axes(), Bounds::of_region(mesh.region())));
        let at = move |place| {
            let point = mesh.point_at(place);
            let stretch = mesh.attributes.projection.map_or(1.0, |way| way.magnification(point));
            mesh.interpolate(&locator, &sizes, point) / stretch
        };
        Ok(Self(Form::Function(Function { frame, ..Function::of(Arc::new(at)) })))
    }

    /// A function of a point's coordinates. It is called on the calling thread only.
    pub fn from_fn(function: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        let at = move |point: Point| function(&point.coordinates());
        Self(Form::Function(Function { is_callback: true, ..Function::of(Arc::new(at)) }))
    }

    /// A function that fills in the spacings at many points, and stops the call with `Break`. A job samples it over its
    /// region's box, on the calling thread, and then uses all its threads. Values on land need not be lengths.
    pub fn from_batch_fn(
        function: impl Fn(&[[f64; 2]], &mut [f64]) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        let batch: Arc<tabulated::Batch> =
            Arc::new(move |points, values| match function(points, values) {
                ControlFlow::Continue(()) => Ok(()),
                ControlFlow::Break(()) => bail!(Spacing, "the spacing's callback failed"),
            });
        let own = Arc::clone(&batch);
        let at = move |point: Point| {
            let mut value = [f64::NAN];
            own(&[point.coordinates()], &mut value).map_or(f64::NAN, |()| value[0])
        };
        Self(Form::Function(Function {
            is_callback: true,
            batch: Some(batch),
            ..Function::of(Arc::new(at))
        }))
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
        self.check_demand()?;
        match *point {
            [x, y] if x.is_finite() && y.is_finite() => self.at(Point::new(x, y)),
            _ => bail!(
                Argument,
                "cannot evaluate a spacing at {point:?}; give two finite coordinates"
            ),
        }
    }

    /// Says what a grid's axes are, if that is known.
    pub(crate) fn stated_in(mut self, axes: Option<Axes>) -> Self {
        if let (Form::Raster(grid), Some(axes)) = (&mut self.0, axes) {
            Arc::make_mut(grid).axes = Some(axes);
        }
        self
    }

    /// The lesser of two spacings at each point.
    #[must_use]
    pub fn minimum(&self, other: &Self) -> Self {
        match &[self.parts(), other.parts()].concat()[..] {
            [only] if !only.is_floor() => only.clone(),
            parts => Self(Form::Least(parts.into())),
        }
    }

    /// Its value, if that is the same everywhere, in whatever form it was given.
    pub(crate) fn uniform_value(&self) -> Option<f64> {
        match &self.0 {
            Form::Constant(length) => Some(*length),
            Form::Raster(grid) => Some(grid.values[0])
                .filter(|&first| grid.values.iter().all(|&value| value == first)),
            Form::Least(parts) => parts
                .iter()
                .try_fold(f64::MAX, |least, part| Some(least.min(part.uniform_value()?))),

            _ => None,
        }
    }

    /// Whether it calls the caller, and so belongs to the calling thread.
    pub(crate) fn has_callback(&self) -> bool {
        self.parts().iter().any(|part| {
            matches!(&part.0, Form::Function(function) | Form::Clamped(function, _) if function.is_callback)
        })
    }

    /// Whether it says nothing of the places far from some shapes, but lets the spacing grow there.
    pub(crate) fn is_of_shapes(&self) -> bool {
        self.parts().iter().all(|part| matches!(part.0, Form::Cones(_)) || part.is_floor())
    }

    fn parts(&self) -> &[Self] {
        match &self.0 {
            Form::Least(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    #[inline]
    pub(crate) fn at(&self, point: Point) -> Result<f64> {
        match &self.0 {
            // Its nodes were checked.
            Form::Raster(grid)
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
            Form::Constant(length) => *length,
            Form::Raster(grid) => {
                grid.at(within(grid.bounds(), is_lonlat || grid.is_lonlat() == Some(true)))
            }
            Form::Cones(cones) => cones.at(point),
            Form::Floor(grid) => return Ok(grid.at(grid.near(point))),
            Form::FloorOfShapes(cones) => return Ok(-cones.at(point)),
            Form::Scattered(field) => field.at(within(field.bounds, is_lonlat)),
            Form::Function(function) => (function.at)(point),
            Form::Clamped(function, limits) => {
                (function.at)(point).clamp(limits.least, limits.most)
            }
            Form::Least(parts) => {
                let (mut least, mut floor) = (f64::MAX, 0.0f64);
                for part in parts {
                    match part.look_up(point, is_lonlat)? {
                        value if part.is_floor() => floor = floor.max(value),
                        value => least = least.min(value),
                    }
                }
                least.max(floor)
            }
        };
        check_value(value, Some(point), || format!("at {point}"))?;
        Ok(value)
    }
}

/// No mesh could span sizes a trillion times apart, so the larger is a mark for missing data.
fn check_fill(values: &[f64], place: impl FnOnce(usize) -> (Point, String)) -> Result<()> {
    let least = values.iter().copied().filter(|&value| value > 0.0).fold(f64::MAX, f64::min);
    if let Some(index) = values.iter().position(|&value| value > 1e12 * least) {
        let (point, words) = place(index);
        bail!(Spacing, at: point, "the spacing is {:?} {words}, which looks like a fill value; replace it with a length", values[index]);
    }
    Ok(())
}

#[inline]
fn check_value(value: f64, point: Option<Point>, place: impl FnOnce() -> String) -> Result<()> {
    if !(value > 0.0 && value <= MAX_COORDINATE) {
        bail!(
            Spacing, at: point, "the spacing is {value:?} {}; it must be a positive, finite length",
            place()
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_callers_own_function_is_kept_to_one_thread() {
        let corners = [[0.0, 0.0], [40.0, 0.0], [0.0, 40.0]];
        let sphere = crate::geometry::Sphere { radius: 1.0 };
        let points = corners.map(|[lon, lat]| sphere.at(Point::new(lon, lat)));
        let on_mesh =
            Spacing::from_unit_sphere(&points, &[[0, 1, 2]], vec![1.0; 3].into()).unwrap();
        let threads = |spacing| FittedSpacing::in_plane(spacing).threads(4);
        assert_eq!([on_mesh, Spacing::from_fn(|_| 1.0)].map(threads), [4, 1]);
    }
}
