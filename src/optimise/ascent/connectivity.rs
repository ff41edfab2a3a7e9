//! The flip cascade, and the collapses and refinements that raise a cavity's worst `qt`.

use super::Ascent;
use crate::geometry::{Point, Site, Vector};
use crate::optimise::workspace::{Checkpoint, Mobility};
use crate::topology::{FaceId, HalfEdge, VertexId, face_of, next, previous, sides};
use crate::triangulate::{can_flip, is_regular};

/// An edge flips once each apex is this share of the larger squared radius into the other's circle.
const FLIP_TOLERANCE: f64 = 1e-10;
/// What a collapse or a refinement must add to the worst `qt`.
const LEAST_GAIN: f64 = 1e-8;
/// Quality alone would let the mesh drift from the spacing. So only edges below this length in
/// spacings collapse, only those above it are refined, and the new edges must stay in the band.
const PIVOT: f64 = 1.0;
const BAND: std::ops::Range<f64> = 0.55..1.5;
/// A move may not take the worst `qd` below this, or lower than it was.
const SOUND_QD: f64 = 0.85;
/// A pair of triangles this good is not worth a try at refining.
const FINE_QT: f64 = 0.98;
const MAX_CAVITY: usize = 8;

impl Ascent<'_> {
    pub(super) fn flip_cascade(&mut self) {
        let mut pending: Vec<HalfEdge> =
            self.mesh.topology.edges().filter(|&edge| self.is_violated(edge)).collect();
        while let Some(edge) = pending.pop() {
            let mesh = &*self.mesh;
            // The exact test keeps the cascade from cycling where the flat one is only close.
            if self.is_violated(edge)
                && !is_regular(mesh.surface, &mesh.topology, |v| mesh.site(v), edge)
                && can_flip(mesh.surface, &mesh.topology, |v| mesh.site(v), edge)
            {
                let diagonal = self.mesh.topology.flip(edge);
                for half in std::iter::once(diagonal).chain(self.mesh.topology.twin(diagonal)) {
                    pending.extend([next(half), previous(half)]);
                    self.mesh.wake_around(self.mesh.topology.origin(half));
                }
            }
        }
    }

    fn is_violated(&self, edge: HalfEdge) -> bool {
        let (mesh, topology) = (&*self.mesh, &self.mesh.topology);
        // The squared radius of a half-edge's orthogonal circle, and how far the far apex is into it.
        let intrusion = |half: HalfEdge, far: HalfEdge| {
            let (corner, apex) =
                (mesh.site(topology.face(face_of(half)).corners[0]), mesh.site(topology.apex(far)));
            let centre = mesh.triangle(face_of(half)).centre;
            let radius = centre.squared() - corner.weight;
            (
                radius,
                radius - (mesh.surface.offset(corner.point, apex.point) - centre).squared()
                    + apex.weight,
            )
        };
        topology.free_twin(edge).is_some_and(|twin| {
            let near = intrusion(edge, twin);
            near.1 > 0.0 && {
                let far = intrusion(twin, edge);
                near.1.min(far.1) > FLIP_TOLERANCE * near.0.max(far.0).max(0.0)
            }
        })
    }

    /// The worst `qt` and `qd` of some faces.
    fn worst(&self, faces: impl Iterator<Item = FaceId>) -> [f64; 2] {
        let triangles = faces.map(|face| self.mesh.triangle(face));
        triangles
            .fold([1.0; 2], |[qt, qd], triangle| [qt.min(triangle.qt()), qd.min(triangle.qd())])
    }

    /// Keeps a move that made or moved `vertex` if its star is better than the cavity was.
    fn judge(&mut self, start: Checkpoint, vertex: Option<VertexId>, before: [f64; 2]) {
        let is_better = |&vertex: &VertexId| {
            let spokes = || self.mesh.topology.fan(vertex);
            let [qt, qd] = self.worst(spokes().map(face_of));
            qt >= before[0] + LEAST_GAIN
                && qd >= before[1].min(SOUND_QD)
                && spokes()
                    .flat_map(|edge| [edge, previous(edge)])
                    .all(|edge| BAND.contains(&self.mesh.relative_length(edge)))
        };
        match vertex.filter(is_better) {
            Some(vertex) => {
                self.mesh.keep(start);
                self.mesh.wake_around(vertex);
            }
            None => self.mesh.undo(start),
        }
    }

    /// Offers each edge whose relative length passes a test, if it is still there by its turn.
    fn for_edges(
        &mut self,
        is_wanted: impl Fn(f64) -> bool,
        attempt: impl Fn(&mut Self, HalfEdge),
    ) {
        let edges: Vec<HalfEdge> = self.mesh.topology.edges().collect();
        for edge in edges {
            if self.mesh.topology.face(face_of(edge)).is_live()
                && is_wanted(self.mesh.relative_length(edge))
                && self.mesh.is_editable(edge)
            {
                attempt(self, edge);
            }
        }
    }

    fn orthocentre(&self, face: FaceId) -> Point {
        let first = self.mesh.point(self.mesh.topology.face(face).corners[0]);
        self.mesh.surface.advance(first, self.mesh.triangle(face).centre)
    }

    pub(super) fn collapse_edges(&mut self) {
        self.for_edges(|length| length < PIVOT, Self::collapse);
    }

    /// Merges the ends of an edge at the mean orthocentre of the triangles round them.
    fn collapse(&mut self, edge: HalfEdge) {
        let (mesh, [a, b]) = (&*self.mesh, self.mesh.topology.ends(edge));
        let beyond = mesh
            .topology
            .fan(b)
            .map(face_of)
            .filter(|&face| !mesh.topology.face(face).corners.contains(&a));
        let cavity: Vec<FaceId> = mesh.topology.fan(a).map(face_of).chain(beyond).collect();
        let before = self.worst(cavity.iter().copied());
        // The fan has two triangles fewer, and one of its angles at the vertex is at most its share.
        if mesh.node(a).mobility.max(mesh.node(b).mobility) == Mobility::Free
            && before[0] > best_qt(cavity.len() - 2)
        {
            return;
        }
        let offsets =
            cavity.iter().map(|&face| mesh.surface.offset(mesh.point(a), self.orthocentre(face)));
        let mean = offsets.fold(Vector::default(), |sum, offset| sum + offset)
            * (1.0 / cavity.len() as f64);
        let point = mesh.surface.advance(mesh.point(a), mean);

        let start = self.mesh.checkpoint();
        let kept = self.mesh.collapse(self.lines, edge);
        if let Some(kept) = kept.filter(|&kept| self.mesh.node(kept).mobility == Mobility::Free) {
            self.mesh.place(kept, Site { point, ..self.mesh.site(kept) }, 0.0);
        }
        self.judge(start, kept, before);
    }

    pub(super) fn refine_edges(&mut self) {
        self.for_edges(|length| length > PIVOT, Self::refine);
    }

    /// Adds a vertex at the orthocentre of the edge's worse triangle, or on a line at its middle.
    fn refine(&mut self, edge: HalfEdge) {
        let topology = &self.mesh.topology;
        let mut cavity: Vec<FaceId> =
            std::iter::once(edge).chain(topology.twin(edge)).map(face_of).collect();
        let Some(twin) = topology.free_twin(edge) else {
            let (before, start) = (self.worst(cavity.into_iter()), self.mesh.checkpoint());
            let vertex =
                self.mesh.split(self.lines, edge).map(|spoke| self.mesh.topology.target(spoke));
            return self.judge(start, vertex, before);
        };
        let [a, b] = topology.ends(edge);
        let worse = cavity
            [usize::from(self.mesh.triangle(cavity[1]).qt() < self.mesh.triangle(cavity[0]).qt())];
        if self.mesh.triangle(worse).qt() > FINE_QT {
            return;
        }
        let mut node = self.mesh.halfway(a, b);
        node.site.point = self.orthocentre(worse);
        let is_near = |side: HalfEdge| {
            self.mesh.surface.distance(node.site.point, self.mesh.point(topology.origin(side)))
                < 0.9 * BAND.start * node.spacing
        };
        if sides(worse).into_iter().any(is_near) {
            return;
        }
        let mut wall = vec![next(edge), previous(edge), next(twin), previous(twin)];
        self.grow(&mut cavity, &mut wall, node.site);

        let (before, start) = (self.worst(cavity.iter().copied()), self.mesh.checkpoint());
        let vertex = self.mesh.add_node(node);
        self.mesh.topology.fill_cavity(&mut cavity, &wall, vertex);
        self.judge(start, Some(vertex), before);
    }

    /// Adds to the cavity, breadth first, each neighbour that makes the fan better where it joins.
    fn grow(&self, cavity: &mut Vec<FaceId>, wall: &mut Vec<HalfEdge>, site: Site) {
        let (mesh, topology) = (&*self.mesh, &self.mesh.topology);
        let qt = |side: HalfEdge| {
            mesh.surface
                .triangle([
                    site,
                    mesh.site(topology.origin(side)),
                    mesh.site(topology.target(side)),
                ])
                .qt()
        };
        let mut queue: std::collections::VecDeque<HalfEdge> = wall.iter().copied().collect();
        while let Some(side) = queue.pop_front().filter(|_| cavity.len() < MAX_CAVITY) {
            let Some(twin) = topology.free_twin(side) else { continue };
            let (apex, onward) = (topology.apex(twin), [next(twin), previous(twin)]);
            if qt(onward[0]).min(qt(onward[1])) > qt(side)
                && wall.iter().all(|&other| topology.origin(other) != apex)
                && let Some(place) = wall.iter().position(|&other| other == side)
            {
                wall.splice(place..=place, onward);
                cavity.push(face_of(twin));
                queue.extend(onward);
            }
        }
    }
}

/// The best that the worst `qt` can be among this many triangles round a vertex.
fn best_qt(count: usize) -> f64 {
    let (sin, cos) = libm::sincos(std::f64::consts::TAU / count as f64);
    3f64.sqrt() * sin / (2.0 - cos)
}
