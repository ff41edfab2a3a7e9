//! Finds the triangle and the cell that hold a point, on any surface.

use rstar::primitives::GeomWithData;
use rstar::{RTree, RTreeNode, RTreeObject};

use super::Mesh;
use crate::error::{Result, bail};
use crate::geometry::Point;
use crate::memory;
use crate::topology::{FaceId, Id, PerVertex, VertexId, face_of, half_edge, ids};

/// The nearest vertex may lie across a spit, so a search starts from up to this many.
const STARTS: usize = 12;
/// A point is in a triangle unless a barycentric coordinate is below minus this.
const ROUNDING: f64 = 1e-9;
/// And it is well inside if all are above this.
const CLEAR: f64 = 1e-6;
const MOST_STEPS: usize = 1000;
/// A tree of this many vertices is built in a moment.
const SAMPLED_VERTICES: usize = 200_000;

/// Where a point lies in a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Location {
    /// The triangle that holds it.
    pub triangle: usize,
    /// The share of each of that triangle's corners, in their order. They sum to one.
    pub weights: [f64; 3],
    /// The vertex whose cell holds it.
    pub cell: usize,
}

/// The triangle that holds a point, or a nearby one if none does.
#[derive(Clone, Copy)]
pub(crate) struct Placement {
    pub face: FaceId,
    /// None is negative.
    pub weights: [f64; 3],
    pub is_inside: bool,
}

/// Finds where in a mesh to start looking for a point.
pub(crate) struct Locator(RTree<GeomWithData<[f64; 3], VertexId>>);

impl Locator {
    pub const VERTEX_BYTES: usize = memory::in_tree::<GeomWithData<[f64; 3], VertexId>>();

    /// It does not look across a periodic seam.
    pub fn nearest(&self, point: Point) -> VertexId {
        self.0.nearest_neighbor(point.xyz()).expect("a mesh has a triangle").data
    }

    /// A vertex that is nearly always near, at a small part of the cost of the nearest.
    fn near(&self, point: Point) -> Option<VertexId> {
        let mut children = self.0.root().children();
        loop {
            let gaps =
                children.iter().map(|child| (child.envelope().distance_2(&point.xyz()), child));
            match gaps.min_by(|a, b| a.0.total_cmp(&b.0))?.1 {
                RTreeNode::Leaf(entry) => return Some(entry.data),
                RTreeNode::Parent(node) => children = node.children(),
            }
        }
    }
}

impl Mesh {
    /// For `placement`, which can walk across open water. So a large mesh gives only its rim and a sample.
    pub(crate) fn locator(&self) -> Locator {
        self.locator_among(|_| true)
    }

    /// The same with a sample of some vertices only, where nothing else will be sought.
    pub(super) fn locator_among(&self, is_near: impl Fn(VertexId) -> bool) -> Locator {
        let stride = self.vertex_count().div_ceil(SAMPLED_VERTICES);
        let (is_on_rim, first) =
            (self.topology().rim_vertices(), self.topology().faces.0[0].corners[0]);
        let is_sampled =
            |vertex: VertexId| vertex.index().is_multiple_of(stride) && is_near(vertex);
        self.locator_of(|vertex| is_sampled(vertex) || is_on_rim[vertex] || vertex == first)
    }

    pub(crate) fn locator_of(&self, is_wanted: impl Fn(VertexId) -> bool) -> Locator {
        let used =
            ids(0..self.vertex_count()).filter(|&v| self.topology().is_used(v) && is_wanted(v));
        Locator(RTree::bulk_load(
            used.map(|vertex| GeomWithData::new(self.point(vertex).xyz(), vertex)).collect(),
        ))
    }

    /// Where each point lies, or `None` if it is outside the mesh. On a sphere the points are
    /// longitudes and latitudes in degrees.
    pub fn locate(&self, points: &[[f64; 2]]) -> Result<Vec<Option<Location>>> {
        self.locate_from(points, 0)
    }

    pub(crate) fn locate_from(
        &self,
        points: &[[f64; 2]],
        base: i32,
    ) -> Result<Vec<Option<Location>>> {
        self.ensure_room(Locator::VERTEX_BYTES)?;
        memory::ensure(points.len(), memory::growing::<Option<Location>>(), "points")?;
        let (locator, is_sphere) = (self.locator(), self.radius().is_some());
        let find = |(index, &[x, y]): (i64, &[f64; 2])| {
            let given = Point::new(x, y);
            if !(x.abs() < crate::geometry::MAX_COORDINATE
                && y.abs() <= if is_sphere { 90.0 } else { crate::geometry::MAX_COORDINATE })
            {
                bail!(
                    Argument, at: given,
                    "point {index} is at {given}; give finite coordinates, which on a sphere are degrees"
                );
            }
            let point =
                if self.attributes.projection.is_some() { given } else { self.point_at(given) };
            let placement = self.placement(&locator, point, None);
            Ok(placement.is_inside.then(|| Location {
                triangle: placement.face.index(),
                weights: placement.weights,
                cell: self.cell_at(placement, point).index(),
            }))
        };
        (i64::from(base)..).zip(points).map(find).collect()
    }

    /// The triangle that has a point well inside it, if a walk gets there. Only one has, so any start gives the same.
    pub(crate) fn clear_placement(&self, start: FaceId, point: Point) -> Option<Placement> {
        let found = self.walk(start, point);
        (found.is_inside && found.weights.iter().all(|&weight| weight > CLEAR)).then_some(found)
    }

    /// `hint` is a vertex to look from first.
    pub(crate) fn placement(
        &self,
        locator: &Locator,
        point: Point,
        hint: Option<VertexId>,
    ) -> Placement {
        let start = hint.or_else(|| locator.near(point));
        let start = start.map(|start| face_of(self.topology().anchors[start]));
        if let Some(found) = start.and_then(|face| self.clear_placement(face, point)) {
            return found;
        }
        let nearest = std::iter::once_with(|| locator.0.nearest_neighbor_iter(point.xyz()))
            .flatten()
            .take(STARTS)
            .map(|found| found.data);
        let mut best =
            (f64::MAX, Placement { face: FaceId(0), weights: [1.0, 0.0, 0.0], is_inside: false });
        for edge in hint.into_iter().chain(nearest).flat_map(|start| self.topology().fan(start)) {
            let placement = self.walk(face_of(edge), point);
            if placement.is_inside {
                return placement;
            }
            let face = placement.face;
            let corners = self
                .topology()
                .face(face)
                .corners
                .map(|corner| self.surface().offset(point, self.point(corner)));
            let gap = (0..3)
                .map(|k| {
                    (corners[k] * -1.0)
                        .squared_distance_to_segment(corners[(k + 1) % 3] - corners[k])
                })
                .fold(f64::MAX, f64::min);
            if gap < best.0 && placement.weights[0].is_finite() {
                best = (gap, placement);
            }
        }
        best.1
    }

    /// The vertex at which a point has the least power.
    pub(crate) fn cell_at(&self, placement: Placement, point: Point) -> VertexId {
        let power = |vertex: VertexId| {
            let site = self.site(vertex);
            match self.radius() {
                Some(radius) => {
                    -site.point.dot(point) / (1.0 - site.weight / (2.0 * radius * radius))
                }
                None => self.surface().offset(point, site.point).squared() - site.weight,
            }
        };
        let mut best = self.topology().face(placement.face).corners[0];
        loop {
            let start = best;
            let mut compare =
                |other: VertexId| best = if power(other) < power(best) { other } else { best };
            self.topology().face(placement.face).corners.into_iter().for_each(&mut compare);
            self.topology().for_each_neighbour(start, compare);
            if best == start {
                return best;
            }
        }
    }

    /// A value from those at a placement's corners. A corner that has no share does not count, even if
    /// its value is missing.
    pub(crate) fn blend(&self, placement: Placement, values: &[f64]) -> f64 {
        let corners = self.topology().face(placement.face).corners;
        (0..3)
            .filter(|&k| placement.weights[k] > 0.0)
            .map(|k| placement.weights[k] * values[corners[k].index()])
            .sum()
    }

    /// Outside the mesh, a value from the rim nearby.
    pub(crate) fn interpolate(
        &self,
        locator: &Locator,
        values: &PerVertex<f64>,
        point: Point,
    ) -> f64 {
        self.blend(self.placement(locator, point, None), values)
    }

    /// Where a walk towards a point ends. It stays in the first triangle that holds the point.
    pub(crate) fn walk(&self, mut face: FaceId, point: Point) -> Placement {
        let mut steps = 0;
        loop {
            let ways = self
                .topology()
                .face(face)
                .corners
                .map(|corner| self.surface().offset(point, self.point(corner)));
            let wedges = [0, 1, 2].map(|k| ways[k].cross(ways[(k + 1) % 3]));
            let whole: f64 = wedges.iter().sum();
            let is_inside = whole > 0.0 && wedges.iter().all(|&wedge| wedge >= -ROUNDING * whole);
            match (0..3)
                .filter(|&k| wedges[k] < 0.0)
                .find_map(|k| self.topology().twin(half_edge(face, k)))
            {
                Some(twin) if !is_inside && steps < MOST_STEPS => {
                    (face, steps) = (face_of(twin), steps + 1)
                }
                _ => {
                    // Side k faces corner k + 2.
                    let shares = [1, 2, 0].map(|side| wedges[side].max(0.0));
                    return Placement {
                        face,
                        weights: shares.map(|share| share / shares.iter().sum::<f64>()),
                        is_inside,
                    };
                }
            }
        }
    }
}
