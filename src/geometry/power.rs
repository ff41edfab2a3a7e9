//! Exact answers about a power diagram: whose cell a point is in, and where a cell's corner lies.
//!
//! On a sphere the sites here are already lifted, so x belongs to the one with the greatest x·point.
//! Any other surface is taken as the plane.

use std::cmp::Ordering;

use super::expansion::Expansion;
use super::{Point, Site, Surface};

/// A sum whose terms are this many times its size has lost too many digits, and is done exactly.
const CANCELLATION: f64 = 1024.0;
/// Bounds the rounding of a difference of powers, relative to the sizes of its terms.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

type Exact = [Expansion; 3];

fn way(from: Point, to: Point) -> Exact {
    let (from, to) = (from.xyz(), to.xyz());
    [0, 1, 2].map(|k| Expansion::difference(to[k], from[k]))
}

fn exactly(point: Point) -> Exact {
    way(Point::default(), point)
}

fn dot(a: &Exact, b: &Exact) -> Expansion {
    &a[0] * &b[0] + &a[1] * &b[1] + &a[2] * &b[2]
}

fn cross(a: &Exact, b: &Exact) -> Exact {
    [[1, 2], [2, 0], [0, 1]].map(|[j, k]| &a[j] * &b[k] - &a[k] * &b[j])
}

fn is_sphere(surface: Surface) -> bool {
    matches!(surface, Surface::Sphere(_))
}

/// By how much `rival` has less power at a point than `holder`.
fn exact_advantage(surface: Surface, [holder, rival]: [Site; 2], at: Point) -> Expansion {
    if is_sphere(surface) {
        return dot(&exactly(at), &way(holder.point, rival.point));
    }
    let [near, far] = [holder, rival].map(|site| way(site.point, at));
    dot(&near, &near) - dot(&far, &far) + Expansion::difference(rival.weight, holder.weight)
}

/// `Greater` if `rival` has less power than `holder` at a point, or on a tie, just beyond it in the direction `nudge`.
pub(crate) fn advantage(surface: Surface, sites: [Site; 2], at: Point, nudge: Point) -> Ordering {
    let [holder, rival] = sites;
    let (value, size) = if is_sphere(surface) {
        let apart = rival.point.minus(holder.point);
        (at.dot(apart), at.norm() * apart.norm())
    } else {
        let [near, far] = sites.map(|site| surface.offset(site.point, at).squared());
        let heavier = rival.weight - holder.weight;
        (near - far + heavier, near + far + heavier.abs())
    };
    if value.abs() > ROUNDING * size {
        return value.total_cmp(&0.0);
    }
    let slope = || dot(&exactly(nudge), &way(holder.point, rival.point)).sign();
    exact_advantage(surface, sites, at).sign().then_with(slope)
}

/// Where a segment passes from one site's cell to the other's.
pub(crate) fn crossing(surface: Surface, sites: [Site; 2], [from, to]: [Point; 2]) -> Point {
    let [before, after] =
        [from, to].map(|end| exact_advantage(surface, sites, end).rounded().abs());
    match before < after {
        true => surface.between(from, to, before / (before + after)),
        false if after == 0.0 => to,
        false => surface.between(to, from, after / (before + after)),
    }
}

/// In the plane: the way from the first site to the orthocentre, as a vector and what to divide it by.
fn exact_orthocentre([a, b, c]: [Site; 3]) -> (Exact, Expansion) {
    let [u, v] = [b, c].map(|site| way(a.point, site.point));
    let reach =
        |way: &Exact, site: Site| dot(way, way) + Expansion::difference(a.weight, site.weight);
    let (p, q, [_, _, area]) = (reach(&u, b), reach(&v, c), cross(&u, &v));
    ([&p * &v[1] - &q * &u[1], &q * &u[0] - &p * &v[0], Expansion::default()], area.clone() + area)
}

fn exact_normal([a, b, c]: [Site; 3]) -> Exact {
    cross(&way(a.point, b.point), &way(a.point, c.point))
}

/// Where the cells of a counter-clockwise triangle meet, to 12 digits however flat it is.
pub(crate) fn corner(surface: Surface, triangle: [Site; 3]) -> Point {
    let [a, b, c] = triangle;
    if let Surface::Sphere(sphere) = surface {
        let [u, v] = [b, c].map(|site| site.point.minus(a.point));
        let normal = u.cross(v);
        let is_sound = u.dot(u) * v.dot(v) < CANCELLATION * CANCELLATION * normal.dot(normal);
        return sphere.onto(match is_sound {
            true => normal,
            false => exact_normal(triangle).map(|part| part.rounded()).into(),
        });
    }
    let [u, v] = [b, c].map(|site| Surface::Plane.offset(a.point, site.point));
    let [du, dv] = [b, c].map(|site| a.weight - site.weight);
    let (p, q, area) = (u.squared() + du, v.squared() + dv, u.cross(v));
    let (mut x, mut y, mut divisor) = (p * v.y - q * u.y, q * u.x - p * v.x, 2.0 * area);
    let [first, second] = [u, v].map(|side| side.x.abs() + side.y.abs());
    let terms = (u.squared() + du.abs()) * second + (v.squared() + dv.abs()) * first;
    let is_sound = first * second < CANCELLATION * area
        && terms < CANCELLATION * (x.abs() + y.abs() + area * (first + second));
    if !is_sound {
        let (way, below) = exact_orthocentre(triangle);
        (x, y, divisor) = (way[0].rounded(), way[1].rounded(), below.rounded());
    }
    Point::new(a.point.x + x / divisor, a.point.y + y / divisor)
}

/// `Greater` if the true corner of a triangle's cells is to the left of the line through two points.
pub(crate) fn side_of_corner(
    surface: Surface,
    triangle: [Site; 3],
    [from, to]: [Point; 2],
) -> Ordering {
    if is_sphere(surface) {
        return dot(&cross(&exactly(from), &exactly(to)), &exact_normal(triangle)).sign();
    }
    let ((beyond, divisor), along) = (exact_orthocentre(triangle), way(from, to));
    let [[_, _, near], [_, _, far]] =
        [&way(from, triangle[0].point), &beyond].map(|way| cross(&along, way));
    (&near * &divisor + far).sign()
}
