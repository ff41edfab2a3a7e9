//! The target edge length h(x).

mod grid;
mod scattered;

use std::fmt;
use std::sync::Arc;

use crate::error::{Result, bail};
use crate::geometry::{MAX_COORDINATE, Point};
use grid::Grid;
use scattered::Scattered;

type Function = dyn Fn(&[f64]) -> f64 + Send + Sync;

/// The wanted edge length at each point, in the unit of the coordinates.
#[derive(Clone)]
pub struct Spacing(Field);

#[derive(Clone)]
enum Field {
    Constant(f64),
    Grid(Arc<Grid>),
    Scattered(Arc<Scattered>),
    Function(Arc<Function>),
}

impl fmt::Debug for Spacing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Field::Constant(length) => write!(f, "Spacing({length})"),
            Field::Grid(_) => f.write_str("Spacing(grid)"),
            Field::Scattered(_) => f.write_str("Spacing(mesh)"),
            Field::Function(_) => f.write_str("Spacing(function)"),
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
        Ok(Self(Field::Grid(Arc::new(Grid::new(x, y, values)?))))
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
        let field = Scattered::new(points, triangles, values, base)?;
        Ok(Self(Field::Scattered(Arc::new(field))))
    }

    /// A function of a point's coordinates. It is called on the calling thread only.
    pub fn from_fn(function: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        Self(Field::Function(Arc::new(function)))
    }

    /// The spacing at a point with these coordinates.
    pub fn evaluate(&self, point: &[f64]) -> Result<f64> {
        match *point {
            [x, y] if x.is_finite() && y.is_finite() => self.at(Point::new(x, y)),
            _ => bail!(
                Argument,
                "cannot evaluate a spacing at {point:?}; give two finite coordinates"
            ),
        }
    }

    #[inline]
    pub(crate) fn at(&self, point: Point) -> Result<f64> {
        let value = match &self.0 {
            Field::Constant(length) => *length,
            Field::Grid(grid) => grid.at(point),
            Field::Scattered(field) => field.at(point),
            Field::Function(function) => function(&point.coordinates()),
        };
        check_value(value, || format!("at {point}"))?;
        Ok(value)
    }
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
