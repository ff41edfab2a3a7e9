//! Strings edges together into chains and rings.

use super::{HalfEdge, PerFace, Topology, VertexId, face_of, next, side_of};

/// Follows `onward` from each start in turn. `claim` takes an edge, or says that it is taken.
pub(crate) fn trace<Edge: Copy>(
    starts: impl IntoIterator<Item = Edge>,
    mut claim: impl FnMut(Edge) -> bool,
    onward: impl Fn(Edge) -> Option<Edge>,
) -> Vec<Vec<Edge>> {
    let chain = |start: Edge| {
        let (mut chain, mut at) = (Vec::new(), Some(start));
        while let Some(edge) = at.filter(|&edge| claim(edge)) {
            chain.push(edge);
            at = onward(edge);
        }
        chain
    };
    starts.into_iter().map(chain).filter(|chain| !chain.is_empty()).collect()
}

impl Topology {
    /// The half-edge on a line or the rim that follows `edge` with the same region on its left.
    pub fn onward(&self, edge: HalfEdge, is_line: impl Fn(HalfEdge) -> bool) -> HalfEdge {
        let mut at = next(edge);
        while let Some(twin) = self.twin(at).filter(|_| !is_line(at)) {
            at = next(twin);
        }
        at
    }

    /// The lines from each of `starts` to a vertex that `is_end`, or right round. Each edge is
    /// taken once, in the direction in which it is first met.
    pub fn chains(
        &self,
        starts: impl IntoIterator<Item = HalfEdge>,
        is_line: impl Fn(HalfEdge) -> bool,
        is_end: impl Fn(VertexId) -> bool,
    ) -> Vec<Vec<HalfEdge>> {
        let mut taken = PerFace::filled([false; 3], self.faces.len());
        let claim = |edge: HalfEdge| {
            let leading = self.twin(edge).map_or(edge, |twin| twin.min(edge));
            !std::mem::replace(&mut taken[face_of(leading)][side_of(leading)], true)
        };
        trace(starts, claim, |edge| {
            (!is_end(self.target(edge))).then(|| self.onward(edge, &is_line))
        })
    }

    /// The half-edges of each ring of the rim in turn, with the faces on their left.
    pub fn rim_rings(&self) -> Vec<Vec<HalfEdge>> {
        self.chains(self.rim(), |_| false, |_| false)
    }
}
