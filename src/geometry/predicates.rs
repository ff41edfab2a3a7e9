//! Exact signs in the plane.

use std::cmp::Ordering;

use super::expansion::Expansion;
use super::{Point, Site, Surface};

/// Bounds the rounding of the weighted determinant, relative to the sum of its terms' sizes.
/// At most twelve roundings of half an epsilon act on any term.
const CONFLICT_ROUNDING: f64 = 8.0 * f64::EPSILON;

fn coord(point: Point) -> robust::Coord<f64> {
    robust::Coord { x: point.x, y: point.y }
}

fn sign(value: f64) -> Ordering {
    value.partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

#[inline(always)]
pub(crate) fn orientation(a: Point, b: Point, c: Point) -> Ordering {
    // `robust` has this filter too, but behind branches on the signs that no processor can predict.
    let (left, right) = ((a.x - c.x) * (b.y - c.y), (a.y - c.y) * (b.x - c.x));
    if (left - right).abs() > 2.0 * f64::EPSILON * (left.abs() + right.abs()) {
        return if left > right { Ordering::Greater } else { Ordering::Less };
    }
    sign(robust::orient2d(coord(a), coord(b), coord(c)))
}

/// The weighted in-circle test: `Greater` if `site` conflicts with a counter-clockwise triangle.
#[inline(always)]
pub(crate) fn conflict(triangle: [Site; 3], site: Site) -> Ordering {
    let row = |corner: Site| {
        let (x, y) = (corner.point.x - site.point.x, corner.point.y - site.point.y);
        (x, y, x * x + y * y, site.weight - corner.weight)
    };
    let rows = [row(triangle[0]), row(triangle[1]), row(triangle[2])];
    let (mut determinant, mut size) = (0.0, 0.0);
    for k in 0..3 {
        let (_, _, squared, lift) = rows[k];
        let (p, q) = (rows[(k + 1) % 3], rows[(k + 2) % 3]);
        let (left, right) = (p.0 * q.1, p.1 * q.0);
        determinant += (squared + lift) * (left - right);
        size += (squared + lift.abs()) * (left.abs() + right.abs());
    }
    if determinant.abs() > CONFLICT_ROUNDING * size {
        sign(determinant)
    } else {
        exact_conflict(triangle, site)
    }
}

#[cold]
fn exact_conflict(triangle: [Site; 3], site: Site) -> Ordering {
    if triangle.iter().all(|corner| corner.weight == site.weight) {
        let [a, b, c] = triangle.map(|corner| coord(corner.point));
        return sign(robust::incircle(a, b, c, coord(site.point)));
    }
    let x = triangle.map(|corner| Expansion::difference(corner.point.x, site.point.x));
    let y = triangle.map(|corner| Expansion::difference(corner.point.y, site.point.y));
    let mut determinant = Expansion::default();
    for k in 0..3 {
        let (p, q) = ((k + 1) % 3, (k + 2) % 3);
        let lift = Expansion::difference(site.weight, triangle[k].weight);
        let height = &x[k] * &x[k] + &y[k] * &y[k] + lift;
        determinant = determinant + &height * &(&x[p] * &y[q] - &y[p] * &x[q]);
    }
    determinant.sign()
}

/// Settles a tie of [`conflict`] as if a lower rank brought an infinitesimally larger weight.
/// `ranks` belong to the three corners and then to the site.
pub(crate) fn wins_tie(
    surface: Surface,
    triangle: [Point; 3],
    site: Point,
    ranks: [u32; 4],
) -> bool {
    let mut by_rank = [0, 1, 2, 3];
    by_rank.sort_unstable_by_key(|&k| ranks[k]);
    for k in by_rank {
        if k == 3 {
            break;
        }
        // More weight on a corner protects the triangle from sites on that corner's side.
        match surface.orientation(triangle[(k + 1) % 3], triangle[(k + 2) % 3], site) {
            Ordering::Equal => {}
            side => return side == Ordering::Less,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use num_bigint::{BigInt, Sign};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// `value` times 2^`shift`, which must be a whole number.
    fn scaled(value: f64, shift: i32) -> BigInt {
        let (fraction, exponent) = libm::frexp(value);
        BigInt::from(libm::ldexp(fraction, 53) as i64) << (exponent - 53 + shift) as u32
    }

    fn big_conflict(sites: [Site; 4]) -> Ordering {
        let lifted = sites.map(|s| {
            let (x, y) = (scaled(s.point.x, 1200), scaled(s.point.y, 1200));
            let z = &x * &x + &y * &y - scaled(s.weight, 2400);
            [x, y, z]
        });
        let m = |row: usize, column: usize| &lifted[row % 3][column] - &lifted[3][column];
        let determinant: BigInt =
            (0..3).map(|k| m(k, 2) * (m(k + 1, 0) * m(k + 2, 1) - m(k + 1, 1) * m(k + 2, 0))).sum();
        match determinant.sign() {
            Sign::Minus => Ordering::Less,
            Sign::NoSign => Ordering::Equal,
            Sign::Plus => Ordering::Greater,
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn near_ties_agree_with_big_integers(
            points in proptest::array::uniform4((-40i32..40, -40i32..40)),
            unit in prop::sample::select(vec![1.0, 0.1, 1e-7, 3e9]),
            origin in prop::sample::select(vec![0.0, 1024.0, 5e6 + 0.3]),
        ) {
            // Every site has the same power at the origin, up to rounding.
            let sites = points.map(|(i, j)| {
                let (x, y) = (f64::from(i) * unit, f64::from(j) * unit);
                Site { point: Point::new(origin + x, origin + y), weight: x * x + y * y }
            });
            let [a, b, c, d] = sites;
            prop_assert_eq!(conflict([a, b, c], d), big_conflict(sites));
        }
    }

    #[test]
    fn exactly_one_diagonal_of_a_square_survives_the_tie() {
        let p = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|(x, y)| Point::new(x, y));
        for first in 0..4 {
            let beaten = |k: usize| {
                let at = [k, k + 1, k + 2, k + 3].map(|i| i % 4);
                let ranks = at.map(|i| ((i + first) % 4) as u32);
                wins_tie(Surface::Plane, [p[at[0]], p[at[1]], p[at[2]]], p[at[3]], ranks)
            };
            assert_eq!(beaten(0), beaten(2));
            assert_eq!(beaten(1), beaten(3));
            assert_ne!(beaten(0), beaten(1));
        }
    }
}
