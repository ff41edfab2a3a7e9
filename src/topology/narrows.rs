//! Edges that cross from rim to rim. No whole cell lies on such an edge, so a grid of whole cells
//! is shut there.

use super::{HalfEdge, Id, PerVertex, Topology, VertexId, face_of};

impl Topology {
    pub fn rim_vertices(&self) -> PerVertex<bool> {
        let mut is_on_rim = PerVertex::filled(false, self.anchors.len());
        self.rim().for_each(|edge| is_on_rim[self.origin(edge)] = true);
        is_on_rim
    }

    /// Whether a half-edge joins two vertices of the rim and does more than cut off a corner.
    pub fn is_narrows(&self, edge: HalfEdge, is_on_rim: impl Fn(VertexId) -> bool) -> bool {
        let is_corner = |half: HalfEdge| {
            self.face(face_of(half)).twins.iter().filter(|&&twin| twin == HalfEdge::NONE).count()
                == 2
        };
        self.ends(edge).into_iter().all(is_on_rim)
            && self.twin(edge).is_some_and(|twin| !is_corner(edge) && !is_corner(twin))
    }

    pub fn narrows(&self) -> Vec<HalfEdge> {
        let is_on_rim = self.rim_vertices();
        self.edges().filter(|&edge| self.is_narrows(edge, |vertex| is_on_rim[vertex])).collect()
    }
}
