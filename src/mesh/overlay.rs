//! The areas in which a cell or a triangle of one mesh overlaps those of another.

use super::transfer::Term;
use super::{Elements, Mesh};
use crate::geometry::{Point, Surface, Vector};
use crate::topology::{FaceId, Id, VertexId, face_of, sides};

/// An overlap of under this share of an element is rounding.
const NEGLIGIBLE: f64 = 1e-13;
/// Corners that are nearer than this share of their distance from the middle are one.
const SAME_CORNER: f64 = 1e-9;
/// The squared tangent of half the angle, just under a right one, beyond which the chart shows nothing.
const HORIZON: f64 = 0.9;

/// A plane in which the sides of cells and triangles are straight. On a sphere it is gnomonic.
#[derive(Clone, Copy)]
struct Chart {
    surface: Surface,
    centre: Point,
}

impl Chart {
    /// False if a corner is beyond the horizon.
    fn lay_out(self, corners: impl Iterator<Item = Point>, polygon: &mut Vec<Vector>) -> bool {
        polygon.clear();
        for way in corners.map(|corner| self.surface.offset(self.centre, corner)) {
            let squared_tangent = match self.surface {
                Surface::Sphere(sphere) => way.squared() / (4.0 * sphere.radius * sphere.radius),
                _ => 0.0,
            };
            if squared_tangent > HORIZON {
                return false;
            }
            polygon.push(way * (1.0 / (1.0 - squared_tangent)));
        }
        // A side of no length has no direction to clip by.
        let size = polygon.iter().map(|corner| corner.squared()).fold(0.0, f64::max);
        let is_same = |a: Vector, b: Vector| (a - b).squared() <= SAME_CORNER * SAME_CORNER * size;
        polygon.dedup_by(|a, b| is_same(*a, *b));
        if matches!(polygon[..], [first, .., last] if is_same(first, last)) {
            polygon.pop();
        }
        true
    }

    /// Signed, and true on the surface.
    fn area(self, polygon: &[Vector]) -> f64 {
        let wedge = |[a, b]: [Vector; 2]| match self.surface {
            Surface::Sphere(sphere) => {
                let squared = sphere.radius * sphere.radius;
                let [p, q] = [a, b].map(|way| (1.0 + way.squared() / squared).sqrt());
                let below = (p + 1.0) * (q + 1.0) * squared + a.dot(b);
                2.0 * squared * libm::atan2(a.cross(b), below)
            }
            _ => 0.5 * a.cross(b),
        };
        sides_of(polygon).map(wedge).sum()
    }
}

fn sides_of(polygon: &[Vector]) -> impl Iterator<Item = [Vector; 2]> + Clone + '_ {
    polygon.iter().zip(polygon.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
}

fn is_convex(polygon: &[Vector]) -> bool {
    let steps = sides_of(polygon).map(|[a, b]| b - a);
    steps.clone().zip(steps.cycle().skip(1)).all(|(before, after)| before.cross(after) >= 0.0)
}

/// A polygon, with room to clip it.
#[derive(Default)]
struct Clipper {
    polygon: Vec<Vector>,
    clipped: Vec<Vector>,
    spare: Vec<Vector>,
}

impl Clipper {
    /// Its part within a convex, counter-clockwise window.
    fn clip(&mut self, window: &[Vector]) -> &[Vector] {
        self.clipped.clone_from(&self.polygon);
        for [start, end] in sides_of(window) {
            let height = |point: Vector| (end - start).cross(point - start);
            self.spare.clear();
            for [a, b] in sides_of(&self.clipped) {
                let (from, to) = (height(a), height(b));
                self.spare.extend((from >= 0.0).then_some(a));
                self.spare.extend(
                    ((from < 0.0) != (to < 0.0)).then(|| a + (b - a) * (from / (from - to))),
                );
            }
            std::mem::swap(&mut self.clipped, &mut self.spare);
        }
        &self.clipped
    }

    /// A cell that is closed along the rim need not be convex, and is then a sum of signed triangles.
    fn shared_area(&mut self, chart: Chart, other: &[Vector]) -> f64 {
        if other.len() >= 3 && is_convex(other) {
            return chart.area(self.clip(other));
        }
        let wedge = |[a, b]: [Vector; 2]| match (a - other[0]).cross(b - other[0]) {
            ..0.0 => -chart.area(self.clip(&[other[0], b, a])),
            0.0 => 0.0,
            _ => chart.area(self.clip(&[other[0], a, b])),
        };
        sides_of(other).map(wedge).sum()
    }
}

impl Mesh {
    /// Counter-clockwise.
    pub(super) fn corners_of(
        &self,
        elements: Elements,
        index: usize,
    ) -> impl Iterator<Item = Point> {
        let cell = (elements == Elements::Vertices).then(|| self.cell(VertexId::new(index)));
        let triangle = (elements == Elements::Triangles)
            .then(|| self.topology().face(FaceId::new(index)).corners.map(|v| self.point(v)));
        cell.into_iter().flatten().chain(triangle.into_iter().flatten())
    }

    /// Visits the cells or triangles that share a side with one.
    pub(super) fn for_each_beside(
        &self,
        elements: Elements,
        index: usize,
        mut visit: impl FnMut(u32),
    ) {
        let topology = self.topology();
        match elements {
            Elements::Vertices => {
                let ends = self.spokes(VertexId::new(index)).flat_map(|edge| topology.ends(edge));
                ends.filter(|end| end.index() != index).for_each(|other| visit(other.0))
            }
            Elements::Triangles => {
                let twins = sides(FaceId::new(index)).into_iter().filter_map(|e| topology.twin(e));
                twins.for_each(|twin| visit(face_of(twin).0))
            }
        }
    }

    /// Lists the elements that a polygon round `centre` overlaps, with the areas. They are sought from `first`.
    pub(super) fn overlaps(
        &self,
        elements: Elements,
        (centre, corners): (Point, impl Iterator<Item = Point>),
        first: u32,
        found: &mut Vec<Term>,
    ) {
        let (chart, mut own) = (Chart { surface: self.surface(), centre }, Clipper::default());
        if !chart.lay_out(corners, &mut own.polygon) {
            return;
        }
        let least = NEGLIGIBLE * chart.area(&own.polygon).abs();
        let (mut met, mut done, mut other) = (vec![first], 0, Vec::new());
        while let Some(&element) = met.get(done) {
            done += 1;
            let is_shown = chart.lay_out(self.corners_of(elements, element as usize), &mut other);
            let area = if is_shown { own.shared_area(chart, &other) } else { 0.0 };
            found.extend((area > least).then_some((element, area)));
            if area > least || element == first {
                self.for_each_beside(elements, element as usize, |beside| {
                    met.extend((!met.contains(&beside)).then_some(beside))
                });
            }
        }
    }
}
