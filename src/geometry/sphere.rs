//! Geometry on a sphere about the origin. Lines are great circles.
//!
//! The dual is the spherical Laguerre diagram: x belongs to the site with the largest x·p/s, where
//! s = 1 − w/2R². Its edges are great circles at right angles to the primal ones, and for small
//! cells w means what it does in the plane.

use std::cmp::Ordering;

use super::{EARTH_RADIUS, Point, Site, Vector, in_space, longitude_near};
use crate::error::{Result, bail};

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Sphere {
    pub radius: f64,
}

impl Point {
    #[inline(always)]
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    pub fn cross(self, b: Self) -> Self {
        Self {
            x: self.y * b.z - self.z * b.y,
            y: self.z * b.x - self.x * b.z,
            z: self.x * b.y - self.y * b.x,
        }
    }

    #[inline(always)]
    pub fn times(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }

    /// This plus a multiple of another.
    #[inline(always)]
    pub fn plus(self, factor: f64, other: Self) -> Self {
        Self {
            x: self.x + factor * other.x,
            y: self.y + factor * other.y,
            z: self.z + factor * other.z,
        }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        self.plus(-1.0, other)
    }

    pub fn norm(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The direction from the origin, as degrees of longitude and latitude.
    pub fn lonlat(self) -> Self {
        let across = (self.x * self.x + self.y * self.y).sqrt();
        Self::new(
            libm::atan2(self.y, self.x).to_degrees(),
            libm::atan2(self.z, across).to_degrees(),
        )
    }

    /// Where the point appears, seen from far above `centre` with north up; NaN on the far side.
    pub fn seen_from(self, centre: Self) -> Self {
        let up = centre.times(1.0 / centre.norm());
        let east = Self::new(-up.y, up.x);
        let east =
            if east.norm() > 0.0 { east.times(1.0 / east.norm()) } else { Self::new(0.0, 1.0) };
        match self.dot(up) >= 0.0 {
            true => Self::new(self.dot(east), self.dot(up.cross(east))),
            false => Self::new(f64::NAN, f64::NAN),
        }
    }
}

/// The sign of the volume under a triangle, seen from `below`. Exact.
fn volume([a, b, c]: [Point; 3], below: Point) -> Ordering {
    let [a, b, c, d] = [a, b, c, below].map(|p| robust::Coord3D { x: p.x, y: p.y, z: p.z });
    robust::orient3d(a, b, c, d).partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

impl Sphere {
    pub fn new(radius: f64) -> Result<Self> {
        if !(1e-30..=1e30).contains(&radius) {
            bail!(Argument, name: "radius", "the radius is {radius:?}; it must be a positive length");
        }
        Ok(Self { radius })
    }

    /// The sphere about the origin that holds some points, to a millionth of its radius.
    pub fn through(points: &[Point]) -> Result<Self> {
        let mean = points.iter().map(|point| point.norm()).sum::<f64>() / points.len() as f64;
        // The round number that the points were made from, as a rule.
        let radius = format!("{mean:.10e}").parse().unwrap_or(mean);
        match points.iter().find(|point| !(point.norm() - radius).abs().le(&(1e-6 * radius))) {
            Some(point) => bail!(
                Unsupported,
                "the point {point} is {:?} from the origin, and the mean is {radius:?}; points must have z = 0, or lie on a sphere",
                point.norm()
            ),
            None => Self::new(radius),
        }
    }

    pub fn total_area(self) -> f64 {
        4.0 * std::f64::consts::PI * self.radius * self.radius
    }

    /// The point at a longitude and latitude in degrees.
    pub fn at(self, lonlat: Point) -> Point {
        // Both names of a meridian must give the same bits.
        let [x, y, z] = in_space(Point::new(longitude_near(lonlat.x, 0.0), lonlat.y));
        Point { x, y, z }.times(self.radius / EARTH_RADIUS)
    }

    #[inline(always)]
    pub fn onto(self, direction: Point) -> Point {
        direction.times(self.radius / direction.norm())
    }

    /// Right-handed axes of the tangent plane. They need no square root, and no pole is special.
    #[inline(always)]
    fn axes(self, at: Point) -> [Point; 2] {
        let Point { x, y, z } = at.times(1.0 / self.radius);
        let sign = 1f64.copysign(z);
        let fold = 1.0 / (sign + z);
        [
            Point { x: 1.0 - sign * x * x * fold, y: -sign * x * y * fold, z: -sign * x },
            Point { x: -x * y * fold, y: sign - y * y * fold, z: -y },
        ]
    }

    /// Stereographic, so that circles stay circles.
    #[inline(always)]
    pub fn offset(self, from: Point, to: Point) -> Vector {
        let ([u, v], chord) = (self.axes(from), to.minus(from));
        let diameter_squared = 4.0 * self.radius * self.radius;
        Vector::new(chord.dot(u), chord.dot(v))
            * (diameter_squared / (diameter_squared - chord.dot(chord)))
    }

    #[inline]
    pub fn advance(self, from: Point, step: Vector) -> Point {
        let ([u, v], drop) = (self.axes(from), step.squared() / (4.0 * self.radius * self.radius));
        self.onto(from.times(1.0 - drop).plus(step.x, u).plus(step.y, v))
    }

    pub fn between(self, from: Point, to: Point, fraction: f64) -> Point {
        if fraction == 0.0 { from } else { self.onto(from.plus(fraction, to.minus(from))) }
    }

    pub fn centroid(self, [a, b, c]: [Point; 3]) -> Point {
        self.onto(a.plus(1.0, b).plus(1.0, c))
    }

    pub fn distance(self, from: Point, to: Point) -> f64 {
        self.radius * libm::atan2(from.cross(to.minus(from)).norm(), from.dot(to))
    }

    pub fn orientation(self, triangle: [Point; 3]) -> Ordering {
        volume(triangle, Point::default())
    }

    /// The triangulation is the convex hull of these.
    pub fn lifted(self, site: Site) -> Point {
        site.point.times(1.0 / (1.0 - site.weight / (2.0 * self.radius * self.radius)))
    }

    pub fn conflict(self, triangle: [Site; 3], site: Site) -> Ordering {
        volume(triangle.map(|corner| self.lifted(corner)), self.lifted(site)).reverse()
    }

    /// The two sides from `a` of the flat triangle through three points, the first along its offset.
    #[inline]
    pub fn flattened(self, [a, b, c]: [Point; 3]) -> [Vector; 2] {
        let (first, second, along) = (b.minus(a), c.minus(a), self.offset(a, b));
        let (length, normal, along) =
            (first.norm(), first.cross(second), along * (1.0 / along.length()));
        let height = normal.norm().copysign(normal.dot(a)) / length;
        [
            along * length,
            along * (first.dot(second) / length) + Vector::new(-along.y, along.x) * height,
        ]
    }

    pub fn orthocentre(self, triangle: [Site; 3]) -> Point {
        let [a, b, c] = triangle.map(|corner| self.lifted(corner));
        self.onto(b.minus(a).cross(c.minus(a)))
    }

    /// The signed distance from `from` to where the dual crosses the arc to `to`.
    pub fn to_crossing(self, from: Site, to: Site) -> f64 {
        let (angle, scale) =
            (self.distance(from.point, to.point) / self.radius, 0.5 / (self.radius * self.radius));
        let (near, half) = (1.0 - scale * from.weight, libm::sin(0.5 * angle));
        // s₂ − s₁·cos θ, without its cancellation.
        let rise = scale * (from.weight - to.weight) + 2.0 * near * half * half;
        self.radius * libm::atan2(rise, near * libm::sin(angle))
    }

    /// The point a signed distance along the great circle from `from` through `to`.
    pub fn along(self, from: Point, to: Point, distance: f64) -> Point {
        let (heading, (sin, cos)) = (
            self.onto(from.cross(to.minus(from)).cross(from)),
            libm::sincos(distance / self.radius),
        );
        from.times(cos).plus(sin, heading)
    }

    /// The point across a great circle from another, a multiple as far from it.
    pub fn beyond(self, point: Point, [a, b]: [Point; 2], multiple: f64) -> Point {
        let (normal, gap) = (a.cross(b.minus(a)), self.left_of(a, b, point).abs());
        let foot = self.onto(point.plus(-point.dot(normal) / normal.dot(normal), normal));
        self.along(point, foot, (1.0 + multiple) * gap)
    }

    /// How far a point is to the left of the great circle from `from` through `to`.
    pub fn left_of(self, from: Point, to: Point, point: Point) -> f64 {
        let normal = from.cross(to.minus(from));
        self.radius
            * libm::asin(
                (point.minus(from).dot(normal) / (normal.norm() * self.radius)).clamp(-1.0, 1.0),
            )
    }

    /// The signed area of a quadrilateral, from a site round by way of a dual vertex.
    pub fn kite(self, [site, ahead, centre, behind]: [Point; 4]) -> f64 {
        self.area([site, ahead, centre]) + self.area([site, centre, behind])
    }

    /// Signed.
    pub fn area(self, [a, b, c]: [Point; 3]) -> f64 {
        let squared = self.radius * self.radius;
        let below = self.radius * (squared + a.dot(b) + b.dot(c) + c.dot(a));
        2.0 * squared * libm::atan2(a.dot(b.minus(a).cross(c.minus(a))), below)
    }

    /// The sphere pressed onto an octahedron and opened out into a square.
    pub fn unfolded(self, point: Point) -> Point {
        let Point { x, y, z } = point.times(1.0 / (point.x.abs() + point.y.abs() + point.z.abs()));
        if z >= 0.0 {
            Point::new(x, y)
        } else {
            Point::new((1.0 - y.abs()).copysign(x), (1.0 - x.abs()).copysign(y))
        }
    }

    /// The corners of an icosahedron with each side divided into `parts`.
    pub fn icosahedron(self, parts: u32) -> Vec<Point> {
        let golden = 0.5 * (1.0 + 5f64.sqrt());
        let signs = [[1.0, golden], [-1.0, golden], [1.0, -golden], [-1.0, -golden]];
        let turns = |[a, b]: [f64; 2]| {
            [
                Point { x: 0.0, y: a, z: b },
                Point { x: a, y: b, z: 0.0 },
                Point { x: b, y: 0.0, z: a },
            ]
        };
        let corners: Vec<Point> = signs.into_iter().flat_map(turns).collect();
        let is_side = |a: usize, b: usize| a < b && corners[a].dot(corners[b]) > 0.0;
        let mut points = corners.clone();
        for (a, b) in (0..144).map(|k| (k / 12, k % 12)).filter(|&(a, b)| is_side(a, b)) {
            let on_side =
                |i: u32, j: u32| corners[a].times(f64::from(i)).plus(f64::from(j), corners[b]);
            points.extend((1..parts).map(|i| on_side(i, parts - i)));
            for c in (0..12).filter(|&c| is_side(a, c) && is_side(b, c)) {
                let inner = (1..parts).flat_map(|i| (1..parts - i).map(move |j| (i, j)));
                points.extend(
                    inner.map(|(i, j)| on_side(i, j).plus(f64::from(parts - i - j), corners[c])),
                );
            }
        }
        points.into_iter().map(|point| self.onto(point)).collect()
    }
}
