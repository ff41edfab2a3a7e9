//! Finds each side's twin.

use super::{
    Face, FaceId, HalfEdge, Id, PerFace, Topology, VertexId, face_of, half_edge, ids, side_of,
};
use crate::buckets::Buckets;
use crate::context::Pace;
use crate::error;

/// Why faces do not form a manifold.
#[derive(Debug, PartialEq)]
pub(crate) enum Clash {
    /// Two faces run along an edge in the same direction.
    Folded { ends: [VertexId; 2], faces: [FaceId; 2] },
    /// More than two faces share an edge.
    Branching { ends: [VertexId; 2], faces: [FaceId; 3] },
}

impl Topology {
    /// Joins counter-clockwise faces along their shared sides.
    pub fn link(
        mut faces: PerFace<Face>,
        vertex_count: usize,
        pace: &Pace,
    ) -> error::Result<Result<Self, Clash>> {
        let mut by_low_end = Buckets::new(vertex_count, || {
            pace.over(faces.entries()).flat_map(|(f, face)| {
                let (entry, [a, b, c]) = (
                    |a: VertexId, b: VertexId, side| (a.min(b), (a.max(b), half_edge(f, side))),
                    face.corners,
                );
                [entry(a, b, 0), entry(b, c, 1), entry(c, a, 2)]
            })
        });
        pace.go_on()?;
        let mut set_twin = |edge: HalfEdge, twin: HalfEdge| {
            let face = &mut faces[face_of(edge)];
            face.twins[side_of(edge)] = twin;
            face.corners[side_of(edge)]
        };
        for low in pace.over(ids(0..vertex_count)) {
            let bucket = by_low_end.get_mut(low);
            bucket.sort_unstable();
            for shared in bucket.chunk_by(|a, b| a.0 == b.0) {
                let ends = [low, shared[0].0];
                match *shared {
                    [(_, a), (_, b)] => {
                        if set_twin(a, b) == set_twin(b, a) {
                            let faces = [a, b].map(face_of);
                            return Ok(Err(Clash::Folded { ends, faces }));
                        }
                    }
                    [(_, a), (_, b), (_, c), ..] => {
                        let faces = [a, b, c].map(face_of);
                        return Ok(Err(Clash::Branching { ends, faces }));
                    }
                    _ => _ = set_twin(shared[0].1, HalfEdge::NONE),
                }
            }
        }
        pace.go_on()?;
        Ok(Ok(Self::from_faces(faces, vertex_count)))
    }
}
