//! Draws the rim towards the true coast while a mesh is refined. A little after each round of splits,
//! so that the rim enters a bay or rounds a cape as its edges become short enough.

use super::workspace::{Node, Workspace};
use crate::geometry::{Point, PointIndex, SegmentIndex, Site, Surface, Vector};
use crate::topology::{HalfEdge, Id, VertexId, face_of, previous};

/// A vertex looks for the coast within so many spacings, or of its edges' lengths if those are greater.
const REACH: f64 = 2.0;
/// It goes there in at most so many steps. None is over half its distance from other shores, so none crosses one.
const MOST_STEPS: usize = 6;
/// It comes no nearer to them than this many spacings, across water or land.
const CLEARANCE: f64 = 0.72;
/// A step may not take a triangle's `qt` below this.
const LEAST_QT: f64 = 0.45;
/// Nor the cosine of the rim's turn, here or at a neighbour, below this. Sharper corners have no room for good triangles.
const LEAST_COSINE: f64 = 0.25;

pub(crate) struct Coast {
    surface: Surface,
    /// With the sea on their left.
    segments: Vec<[Point; 2]>,
    index: SegmentIndex,
    /// The rim of the rest of the mesh, which may be near across land.
    others: Vec<[Point; 2]>,
    /// How far inland of it the rim belongs, in spacings.
    setback: f64,
}

impl Coast {
    pub fn new(
        surface: Surface,
        segments: Vec<[Point; 2]>,
        others: Vec<[Point; 2]>,
        setback: f64,
    ) -> Self {
        let index = SegmentIndex::new(surface, segments.iter().copied());
        Self { surface, segments, index, others, setback }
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

    /// `is_held` tells the vertices that must stay. So do those near the `shunned` places.
    pub(super) fn draw_rim(
        &self,
        mesh: &mut Workspace,
        shunned: &PointIndex,
        is_held: impl Fn(&Node) -> bool,
    ) {
        let rim = Vec::from_iter(mesh.topology.rim());
        let shore = |mesh: &Workspace, index: usize| match rim.get(index) {
            Some(&edge) => mesh.topology.ends(edge).map(|end| mesh.point(end)),
            None => self.others[index - rim.len()],
        };
        let all = (0..rim.len() + self.others.len()).map(|index| shore(mesh, index));
        let shores = SegmentIndex::new(self.surface, all);
        for &edge in &rim {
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
            let ends = [mesh.topology.origin(arriving), mesh.topology.target(edge)]
                .map(|end| mesh.point(end));
            let [behind, ahead] = ends.map(|end| self.surface.offset(node.site.point, end));
            let length = node.spacing.max(0.5 * (behind.length() + ahead.length()));
            if shunned.within(REACH * length, node.site.point).next().is_some() {
                continue;
            }
            let Some(way) = self.way_from(node.site.point, ahead - behind, length, REACH * length)
            else {
                continue;
            };
            // The other shores may have moved as far as this one will.
            let near = shores.near([node.site.point; 2], (2.0 * REACH + 1.0) * length);
            let near = near.filter(|&index| {
                rim.get(index).is_none_or(|other| ![arriving, edge].contains(other))
            });
            let near = Vec::from_iter(near.map(|index| shore(mesh, index)));
            let (qt, cosine) = soundness(mesh, arriving, edge);
            let clearance = |point: Point| self.clearance([ends[0], point, ends[1]], &near);
            let least = clearance(node.site.point).min(CLEARANCE * node.spacing);
            let (mut done, mut boldness) = (0.0, 0.5);
            for _ in 0..MOST_STEPS {
                let site = mesh.site(vertex);
                let share = (done + boldness * clearance(site.point) / way.length()).min(1.0);
                let point = self.surface.advance(node.site.point, way * share);
                mesh.place(vertex, Site { point, ..site }, node.along);
                let after = soundness(mesh, arriving, edge);
                if after.0 < qt.min(LEAST_QT)
                    || after.1 < cosine.min(LEAST_COSINE)
                    || clearance(point) < least
                {
                    mesh.place(vertex, site, node.along);
                    boldness = 0.5 * (share - done) * way.length() / clearance(site.point);
                } else if share < 1.0 {
                    done = share;
                } else {
                    break;
                }
            }
        }
    }

    /// The least distance from a vertex of the rim and its two edges to other shores.
    fn clearance(&self, [before, point, after]: [Point; 3], shores: &[[Point; 2]]) -> f64 {
        let gaps = shores.iter().flat_map(|&shore| {
            let ends = shore.into_iter().filter(move |&end| end != before && end != after);
            let passing = ends.flat_map(move |end| {
                [before, after].map(|other| self.surface.gap(end, [point, other]))
            });
            passing.chain([self.surface.gap(point, shore)])
        });
        gaps.fold(f64::MAX, f64::min)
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
