//! The seam between the algorithms and the surface that a mesh lies on.
//!
//! Algorithms ask the surface for displacements, steps and exact signs, and do not subtract
//! coordinates themselves.

use std::cmp::Ordering;
use std::fmt;

use super::{Triangle, Vector, predicates};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn coordinates(self) -> [f64; 2] {
        [self.x, self.y]
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({:?}, {:?})", self.x, self.y)
    }
}

/// A weighted point. Its power at x is ‖x − point‖² − weight.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Site {
    pub point: Point,
    pub weight: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Surface {
    Plane,
}

impl Surface {
    /// The displacement to `to`, in the tangent plane at `from`.
    #[inline(always)]
    pub fn offset(self, from: Point, to: Point) -> Vector {
        match self {
            Self::Plane => Vector::new(to.x - from.x, to.y - from.y),
        }
    }

    /// The point of the surface reached by a step in the tangent plane at `from`.
    #[inline(always)]
    pub fn advance(self, from: Point, step: Vector) -> Point {
        match self {
            Self::Plane => Point::new(from.x + step.x, from.y + step.y),
        }
    }

    /// `Greater` if the points run counter-clockwise. Exact.
    pub fn orientation(self, a: Point, b: Point, c: Point) -> Ordering {
        match self {
            Self::Plane => predicates::orientation(a, b, c),
        }
    }

    /// `Greater` if `site` has less power at the orthocentre of the counter-clockwise
    /// `triangle` than its corners have, so that the triangle is not regular. Exact.
    pub fn conflict(self, triangle: [Site; 3], site: Site) -> Ordering {
        match self {
            Self::Plane => predicates::conflict(triangle, site),
        }
    }

    pub fn distance(self, from: Point, to: Point) -> f64 {
        self.offset(from, to).length()
    }

    /// The point a fraction of the way from `from` to `to`.
    #[inline]
    pub fn between(self, from: Point, to: Point, fraction: f64) -> Point {
        self.advance(from, self.offset(from, to) * fraction)
    }

    /// The triangle laid out in the tangent plane at its first corner.
    #[inline]
    pub fn triangle(self, [a, b, c]: [Site; 3]) -> Triangle {
        Triangle::new(
            self.offset(a.point, b.point),
            self.offset(a.point, c.point),
            [a.weight, b.weight, c.weight],
        )
    }

    pub fn centroid(self, [a, b, c]: [Point; 3]) -> Point {
        self.advance(a, (self.offset(a, b) + self.offset(a, c)) * (1.0 / 3.0))
    }
}
