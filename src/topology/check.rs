//! The invariants of the connectivity.

use super::{HalfEdge, Id, Topology, face_of};

impl Topology {
    /// Describes the first broken invariant.
    pub fn check(&self) -> Result<(), String> {
        for edge in self.half_edges() {
            let [a, b] = self.ends(edge);
            if a == b || self.anchors.get(a.index()).is_none_or(|&anchor| anchor == HalfEdge::NONE)
            {
                return Err(format!("triangle {} has a bad corner {a}", face_of(edge)));
            }
            let Some(twin) = self.twin(edge) else { continue };
            let agrees = self.twin(twin) == Some(edge)
                && self.ends(twin) == [b, a]
                && self.label(twin) == self.label(edge).reversed();
            if !agrees {
                return Err(format!("the two sides of edge {a}-{b} disagree"));
            }
        }
        for (vertex, &anchor) in self.anchors.entries() {
            if anchor != HalfEdge::NONE && self.origin(anchor) != vertex {
                return Err(format!("vertex {vertex} points at an edge that is not its own"));
            }
        }
        Ok(())
    }
}
