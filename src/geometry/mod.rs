//! Points, exact predicates and the formulas of one weighted triangle.

mod bounds;
mod boxes;
mod expansion;
pub(crate) mod hilbert;
mod nearby;
mod paths;
mod periods;
pub(crate) mod power;
pub(crate) mod predicates;
mod projection;
mod sphere;
mod surface;
mod triangle;
mod vector;

pub(crate) use bounds::Bounds;
pub(crate) use expansion::sum_in_any_order;
pub(crate) use nearby::{PointIndex, SegmentIndex};
pub(crate) use paths::{
    DATE_LINE_JUMP, arc_stops, crosses_date_line, eastward, is_clockwise, subdivided,
    unwrap_longitudes,
};
pub(crate) use periods::Periods;
pub(crate) use projection::{EARTH_RADIUS, Projection, in_space, longitude_near};
pub(crate) use sphere::Sphere;
pub(crate) use surface::{Point, Site, Surface};
pub(crate) use triangle::Triangle;
pub(crate) use vector::Vector;

/// Coordinates beyond this would overflow the fourth-degree predicates.
pub(crate) const MAX_COORDINATE: f64 = 1e50;
/// Coordinates below this would underflow them, and count as zero.
pub(crate) const MIN_COORDINATE: f64 = 1e-50;

pub(crate) fn zero_below(least: f64, value: f64) -> f64 {
    if value.abs() < least { 0.0 * value } else { value }
}
