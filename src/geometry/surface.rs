//! The seam between the algorithms and the surface that a mesh lies on.
//!
//! Algorithms ask the surface for displacements, steps and exact signs, and do not subtract
//! coordinates themselves.

use std::cmp::Ordering;
use std::fmt;

use super::{Periods, Sphere, Triangle, Vector, predicates};
use crate::error::Position;

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    /// Zero in the plane.
    pub z: f64,
}

impl Point {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y, z: 0.0 }
    }

    pub fn coordinates(self) -> [f64; 2] {
        [self.x, self.y]
    }

    pub fn xyz(self) -> [f64; 3] {
        [self.x, self.y, self.z]
    }

    /// Equal for equal points, and ordered.
    pub fn key(self) -> [u64; 3] {
        self.xyz().map(|x| (x + 0.0).to_bits())
    }
}

impl From<[f64; 3]> for Point {
    fn from([x, y, z]: [f64; 3]) -> Self {
        Self { x, y, z }
    }
}

impl Position for Point {
    fn position(self) -> Option<[f64; 2]> {
        Some(self.coordinates())
    }
}

/// To eight digits, which finds a place on the Earth within a metre.
impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.xyz().map(|value| format!("{value:.7e}").parse().unwrap_or(value));
        if z == 0.0 { write!(f, "({x:?}, {y:?})") } else { write!(f, "({x:?}, {y:?}, {z:?})") }
    }
}

/// A weighted point. Its power at x is ‖x − point‖² − weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Site {
    pub point: Point,
    pub weight: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Surface {
    #[default]
    Plane,
    Sphere(Sphere),
    Periodic(Periods),
}

impl Surface {
    /// The displacement to `to`, in the tangent plane at `from`.
    #[inline(always)]
    pub fn offset(self, from: Point, to: Point) -> Vector {
        match self {
            Self::Plane => Vector::new(to.x - from.x, to.y - from.y),
            Self::Sphere(sphere) => sphere.offset(from, to),
            Self::Periodic(periods) => periods.offset(from.x, from.y, to.x, to.y),
        }
    }

    /// The point of the surface reached by a step in the tangent plane at `from`.
    #[inline(always)]
    pub fn advance(self, from: Point, step: Vector) -> Point {
        match self {
            Self::Plane => Point::new(from.x + step.x, from.y + step.y),
            Self::Sphere(sphere) => sphere.advance(from, step),
            Self::Periodic(periods) => {
                periods.wrapped(Point::new(from.x + step.x, from.y + step.y))
            }
        }
    }

    /// `Greater` if the points run counter-clockwise. Exact.
    #[inline(always)]
    pub fn orientation(self, a: Point, b: Point, c: Point) -> Ordering {
        match self {
            Self::Plane => predicates::orientation(a, b, c),
            Self::Sphere(sphere) => sphere.orientation([a, b, c]),
            Self::Periodic(periods) => periods.orientation([a, b, c]),
        }
    }

    /// `Greater` if `site` has less power at the orthocentre of the counter-clockwise
    /// `triangle` than its corners have, so that the triangle is not regular. Exact.
    #[inline(always)]
    pub fn conflict(self, triangle: [Site; 3], site: Site) -> Ordering {
        match self {
            Self::Plane => predicates::conflict(triangle, site),
            Self::Sphere(sphere) => sphere.conflict(triangle, site),
            Self::Periodic(periods) => periods.conflict(triangle, site),
        }
    }

    #[inline(always)]
    pub fn distance(self, from: Point, to: Point) -> f64 {
        match self {
            Self::Plane | Self::Periodic(_) => self.offset(from, to).length(),
            Self::Sphere(sphere) => sphere.distance(from, to),
        }
    }

    /// The distance from a point to a short segment.
    pub fn gap(self, point: Point, [a, b]: [Point; 2]) -> f64 {
        self.offset(a, point).squared_distance_to_segment(self.offset(a, b)).sqrt()
    }

    /// The point a fraction of the way from `from` to `to`. On a sphere, along the chord.
    #[inline(always)]
    pub fn between(self, from: Point, to: Point, fraction: f64) -> Point {
        match self {
            Self::Plane | Self::Periodic(_) => self.advance(from, self.offset(from, to) * fraction),
            Self::Sphere(sphere) => sphere.between(from, to, fraction),
        }
    }

    /// Two sides of the flat triangle through the points, laid out in the tangent plane at the first.
    #[inline(always)]
    pub fn sides(self, [a, b, c]: [Point; 3]) -> [Vector; 2] {
        match self {
            Self::Plane | Self::Periodic(_) => [self.offset(a, b), self.offset(a, c)],
            Self::Sphere(sphere) => sphere.flattened([a, b, c]),
        }
    }

    #[inline(always)]
    pub fn triangle(self, [a, b, c]: [Site; 3]) -> Triangle {
        let [u, v] = self.sides([a.point, b.point, c.point]);
        Triangle::new(u, v, [a.weight, b.weight, c.weight])
    }

    pub fn centroid(self, [a, b, c]: [Point; 3]) -> Point {
        match self {
            Self::Plane | Self::Periodic(_) => {
                self.advance(a, (self.offset(a, b) + self.offset(a, c)) * (1.0 / 3.0))
            }
            Self::Sphere(sphere) => sphere.centroid([a, b, c]),
        }
    }

    /// The way from `from` to `to`, in the tangent plane at a point between them.
    #[inline(always)]
    pub fn offset_at(self, at: Point, from: Point, to: Point) -> Vector {
        match self {
            Self::Plane | Self::Periodic(_) => self.offset(from, to),
            Self::Sphere(_) => self.offset(at, to) - self.offset(at, from),
        }
    }

    /// The image of a point that is nearest to another. Only a periodic plane has more than one.
    pub fn image(self, point: Point, near: Point) -> Point {
        let Self::Periodic(Periods([width, height])) = self else { return point };
        let nearest = |at: f64, near: f64, period: f64| {
            if period > 0.0 { at + period * ((near - at) / period).round() } else { at }
        };
        Point::new(nearest(point.x, near.x, width), nearest(point.y, near.y, height))
    }

    /// A planar position that keeps most neighbours close, for ordering and cutting.
    #[inline]
    pub fn unfolded(self, point: Point) -> Point {
        match self {
            Self::Plane | Self::Periodic(_) => point,
            Self::Sphere(sphere) => sphere.unfolded(point),
        }
    }

    /// A position in which short distances are true, also across seams. A period becomes a circle.
    pub fn embedded(self, point: Point) -> [f64; 4] {
        let Self::Periodic(Periods(periods)) = self else {
            return [point.x, point.y, point.z, 0.0];
        };
        let [[a, b], [c, d]] =
            [(point.x, periods[0]), (point.y, periods[1])].map(|(at, period)| {
                let radius = period / std::f64::consts::TAU;
                if period > 0.0 {
                    <[f64; 2]>::from(libm::sincos(at / radius)).map(|x| radius * x)
                } else {
                    [at, 0.0]
                }
            });
        [a, b, c, d]
    }

    /// A point as a message should give it.
    pub fn place(self, point: Point) -> Point {
        if let Self::Sphere(_) = self { point.lonlat() } else { point }
    }

    /// The number of coordinates that callers see.
    pub fn dimensions(self) -> usize {
        match self {
            Self::Plane | Self::Periodic(_) => 2,
            Self::Sphere(_) => 3,
        }
    }

    pub fn coordinates(self, point: Point) -> impl Iterator<Item = f64> {
        point.xyz().into_iter().take(self.dimensions())
    }
}
