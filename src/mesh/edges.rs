//! The numbering of edges that callers see.

use crate::memory;
use crate::topology::{HalfEdge, NONE, PerFace, Topology, face_of, side_of};

#[derive(Clone, Debug)]
pub(crate) struct Edges {
    /// For each edge, the half-edge that gives it its direction.
    pub half_edges: Vec<HalfEdge>,
    /// The edge along each side of each face.
    pub of_face: PerFace<[u32; 3]>,
}

impl Edges {
    pub const TRIANGLE_BYTES: usize = size_of::<[u32; 3]>() + memory::growing::<HalfEdge>() * 3 / 2;

    pub fn number(topology: &Topology) -> Self {
        let half_edges: Vec<HalfEdge> = topology.edges().collect();
        let mut of_face = PerFace::filled([NONE; 3], topology.faces.len());
        for (index, &edge) in (0..).zip(&half_edges) {
            for half in std::iter::once(edge).chain(topology.twin(edge)) {
                of_face[face_of(half)][side_of(half)] = index;
            }
        }
        Self { half_edges, of_face }
    }

    pub fn of(&self, half_edge: HalfEdge) -> u32 {
        self.of_face[face_of(half_edge)][side_of(half_edge)]
    }
}
