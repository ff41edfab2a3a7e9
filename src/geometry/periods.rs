//! The plane that repeats in one direction or both. Points lie in [0, period), and a displacement
//! goes to the nearest image.

use std::cmp::Ordering;

use super::{Point, Site, Vector, predicates};
use crate::error::{Result, bail};

/// An edge must be below this share of a period, so that nearest images are its true neighbours.
const LONGEST_EDGE: f64 = 1.0 / 3.0;

/// Along x and y; zero where the plane does not repeat.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Periods(pub [f64; 2]);

fn wrap(at: f64, period: f64) -> f64 {
    if period == 0.0 || (0.0..period).contains(&at) {
        return at;
    }
    // The remainder of a tiny negative number rounds up to the period.
    Some(at.rem_euclid(period)).filter(|&wrapped| wrapped < period).unwrap_or(0.0)
}

/// Subtracting the period from a number in its upper half is exact, so all signs stay exact.
#[inline]
fn gather<const N: usize>(values: [f64; N], period: f64) -> [f64; N] {
    let (least, most) = values.iter().fold((period, 0.0f64), |(a, b), &x| (a.min(x), b.max(x)));
    let is_split = period > 0.0 && most - least > 0.5 * period;
    values.map(|x| if is_split && x >= 0.5 * period { x - period } else { x })
}

impl Periods {
    pub fn new(periods: [f64; 2]) -> Result<Self> {
        let is_valid = |&period: &f64| period == 0.0 || (1e-30..=1e30).contains(&period);
        if !periods.iter().all(is_valid) || periods == [0.0; 2] {
            bail!(Argument, name: "periods", "the periods are {periods:?}; one or both must be a positive length");
        }
        Ok(Self(periods))
    }

    pub fn shortest(self) -> f64 {
        self.0.into_iter().filter(|&period| period > 0.0).fold(f64::MAX, f64::min)
    }

    pub fn wrapped(self, point: Point) -> Point {
        Point::new(wrap(point.x, self.0[0]), wrap(point.y, self.0[1]))
    }

    /// Images of some neighbouring points that lie together.
    #[inline]
    pub fn gathered<const N: usize>(self, points: [Point; N]) -> [Point; N] {
        let x = gather(points.map(|point| point.x), self.0[0]);
        let y = gather(points.map(|point| point.y), self.0[1]);
        std::array::from_fn(|k| Point::new(x[k], y[k]))
    }

    /// Out of line, and by coordinates, so that the plane's own loops stay small and in registers.
    #[inline(never)]
    pub fn offset(self, from_x: f64, from_y: f64, to_x: f64, to_y: f64) -> Vector {
        let [from, to] = self.gathered([Point::new(from_x, from_y), Point::new(to_x, to_y)]);
        Vector::new(to.x - from.x, to.y - from.y)
    }

    #[inline(never)]
    pub fn orientation(self, triangle: [Point; 3]) -> Ordering {
        let [a, b, c] = self.gathered(triangle);
        predicates::orientation(a, b, c)
    }

    #[inline(never)]
    pub fn conflict(self, triangle: [Site; 3], site: Site) -> Ordering {
        let sites = [triangle[0], triangle[1], triangle[2], site];
        let points = self.gathered(sites.map(|site| site.point));
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| Site { point: points[k], ..sites[k] });
        predicates::conflict([a, b, c], d)
    }

    pub fn allow_edge(self, edge: Vector) -> bool {
        let fits = |span: f64, period: f64| period == 0.0 || span.abs() < LONGEST_EDGE * period;
        fits(edge.x, self.0[0]) && fits(edge.y, self.0[1])
    }
}
