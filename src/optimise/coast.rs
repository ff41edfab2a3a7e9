//! Draws the rim towards the true coast while a mesh is refined. A little after each round of splits,
//! so that the rim enters a bay or rounds a cape as its edges become short enough.

use super::workspace::{Node, Workspace};
use crate::geometry::{Point, SegmentIndex, Site, Surface, Vector};
use crate::topology::{HalfEdge, Id, VertexId, face_of, previous};

/// A vertex looks for the coast within so many spacings, or of its edges' lengths if those are greater.
const REACH: f64 = 2.0;
/// The shares of the way to the coast that it tries.
const STEPS: [f64; 3] = [1.0, 0.5, 0.25];
/// A step may not take a triangle's `qt` below this.
const LEAST_QT: f64 = 0.45;
/// Nor the cosine of the rim's turn, here or at a neighbour, below this. Sharper corners have no room for good triangles.
const LEAST_COSINE: f64 = 0.25;

pub(crate) struct Coast {
    surface: Surface,
    /// With the sea on their left.
    segments: Vec<[Point; 2]>,
    index: SegmentIndex,
    /// How far inland of it the rim belongs, in spacings.
    setback: f64,
}

impl Coast {
    pub fn new(surface: Surface, segments: Vec<[Point; 2]>, setback: f64) -> Self {
        let index = SegmentIndex::new(surface, segments.iter().copied());
        Self { surface, segments, index, setback }
    }

    /// The way to where a point of a rim with this heading belongs. The far shore of a spit runs the
    /// other way, and does not count.
    pub fn way_from(
        &self,
        point: Point,
        heading: Vector,
        spacing: f64,
        reach: f64,
    ) -> Option<Vector> {
        let heading = heading * (1.0 / heading.length());
        let seaward = Vector::new(-heading.y, heading.x) * (self.setback * spacing);
        let ways = self.index.near([point; 2], reach).filter_map(|segment| {
            let [start, end] =
                self.segments[segment].map(|end| self.surface.offset(point, end) - seaward);
            let along = end - start;
            let way = start + along * (-start.dot(along) / along.squared()).clamp(0.0, 1.0);
            (along.dot(heading) > 0.0 && way.length() <= reach).then_some((way, segment))
        });
        ways.min_by(|a, b| a.0.squared().total_cmp(&b.0.squared()).then(a.1.cmp(&b.1)))
            .map(|found| found.0)
    }

    /// `is_held` tells the vertices that must stay.
    pub(super) fn draw_rim(&self, mesh: &mut Workspace, is_held: impl Fn(&Node) -> bool) {
        for edge in Vec::from_iter(mesh.topology.rim()) {
            let vertex = mesh.topology.origin(edge);
            let (node, arriving) = (*mesh.node(vertex), rim_before(mesh, edge));
            let is_on_a_line = mesh
                .topology
                .fan(vertex)
                .skip(1)
                .any(|spoke| mesh.topology.free_twin(spoke).is_none());
            if node.frozen || node.sibling != VertexId::NONE || is_on_a_line || is_held(&node) {
                continue;
            }
            let (point, ends) =
                (node.site.point, [mesh.topology.origin(arriving), mesh.topology.target(edge)]);
            let [behind, ahead] = ends.map(|end| self.surface.offset(point, mesh.point(end)));
            let length = node.spacing.max(0.5 * (behind.length() + ahead.length()));
            let Some(way) = self.way_from(point, ahead - behind, length, REACH * length) else {
                continue;
            };
            let (qt, cosine) = soundness(mesh, arriving, edge);
            for share in STEPS {
                let site = Site { point: self.surface.advance(point, way * share), ..node.site };
                mesh.place(vertex, site, node.along);
                let after = soundness(mesh, arriving, edge);
                if after.0 >= qt.min(LEAST_QT) && after.1 >= cosine.min(LEAST_COSINE) {
                    break;
                }
                mesh.place(vertex, node.site, node.along);
            }
        }
    }
}

/// The edge of the rim that ends where this one starts.
fn rim_before(mesh: &Workspace, edge: HalfEdge) -> HalfEdge {
    previous(mesh.topology.fan_from(edge).last().unwrap_or(edge))
}

/// The least `qt` at the vertex between two edges of the rim, and the cosine of the sharpest turn at their ends.
fn soundness(mesh: &Workspace, arriving: HalfEdge, leaving: HalfEdge) -> (f64, f64) {
    let topology = &mesh.topology;
    let cosine = |edge: HalfEdge| {
        let here = mesh.point(topology.origin(edge));
        let ends = [topology.origin(rim_before(mesh, edge)), topology.target(edge)];
        let [behind, ahead] = ends.map(|end| mesh.surface.offset(here, mesh.point(end)));
        -behind.dot(ahead) / (behind.length() * ahead.length())
    };
    let qts = topology.fan_from(leaving).map(|spoke| mesh.triangle(face_of(spoke)).qt());
    let turns = [arriving, leaving, topology.onward(leaving, |_| false)].map(cosine);
    (qts.fold(1.0, f64::min), turns.into_iter().fold(1.0, f64::min))
}
