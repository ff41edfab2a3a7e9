//! Finds each side's twin.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{
    Face, FaceId, HalfEdge, Id, PerFace, PerVertex, Topology, VertexId, face_of, ids, side_of,
    sides,
};
use crate::context::Pace;
use crate::{error, parallel};

/// Why faces do not form a manifold.
#[derive(Debug, PartialEq)]
pub(crate) enum Clash {
    /// Two faces run along an edge in the same direction.
    Folded { ends: [VertexId; 2], faces: [FaceId; 2] },
    /// More than two faces share an edge.
    Branching { ends: [VertexId; 2], faces: [FaceId; 3] },
}

/// The half-edges, in a list for each lower-numbered end. Threads add to the lists in any order,
/// so each is sorted before it is used.
struct Lists<'a> {
    faces: &'a PerFace<Face>,
    heads: PerVertex<AtomicU32>,
    /// The next half-edge in the list, and once that has been joined, the twin.
    links: PerFace<[AtomicU32; 3]>,
}

impl<'a> Lists<'a> {
    fn of(faces: &'a PerFace<Face>, vertex_count: usize, pace: &Pace) -> error::Result<Self> {
        let heads = PerVertex::paced(pace, vertex_count, |_| AtomicU32::new(HalfEdge::NONE.0))?;
        let links = PerFace::paced(pace, faces.len(), |face| {
            sides(face).map(|edge| {
                let [a, b] = faces.ends(edge);
                AtomicU32::new(heads[a.min(b)].swap(edge.0, Relaxed))
            })
        })?;
        Ok(Self { faces, heads, links })
    }

    fn link(&self, edge: HalfEdge) -> &AtomicU32 {
        &self.links[face_of(edge)][side_of(edge)]
    }

    /// Pairs the half-edges of one list. `sorted` is scratch space.
    fn join(&self, low: VertexId, sorted: &mut Vec<(VertexId, HalfEdge)>) -> Result<(), Clash> {
        sorted.clear();
        let mut edge = HalfEdge(self.heads[low].load(Relaxed));
        while edge != HalfEdge::NONE {
            let [a, b] = self.faces.ends(edge);
            sorted.push((a.max(b), edge));
            edge = HalfEdge(self.link(edge).load(Relaxed));
        }
        sorted.sort_unstable();
        let set_twin = |edge: HalfEdge, twin: HalfEdge| {
            self.link(edge).store(twin.0, Relaxed);
            self.faces.ends(edge)[0]
        };
        for shared in sorted.chunk_by(|a, b| a.0 == b.0) {
            let ends = [low, shared[0].0];
            match *shared {
                [(_, a), (_, b)] => {
                    if set_twin(a, b) == set_twin(b, a) {
                        return Err(Clash::Folded { ends, faces: [a, b].map(face_of) });
                    }
                }
                [(_, a), (_, b), (_, c), ..] => {
                    return Err(Clash::Branching { ends, faces: [a, b, c].map(face_of) });
                }
                _ => _ = set_twin(shared[0].1, HalfEdge::NONE),
            }
        }
        Ok(())
    }
}

impl Topology {
    /// Joins counter-clockwise faces along their shared sides.
    pub fn link(
        mut faces: PerFace<Face>,
        vertex_count: usize,
        pace: &Pace,
    ) -> error::Result<Result<Self, Clash>> {
        let lists = Lists::of(&faces, vertex_count, pace)?;
        let joined = pace.blocks(vertex_count, |block| {
            let mut sorted = Vec::new();
            ids(block).try_for_each(|low| lists.join(low, &mut sorted))
        })?;
        if let Some(clash) = joined.into_iter().find_map(Result::err) {
            return Ok(Err(clash));
        }
        let Lists { links: mut twins, .. } = lists;
        parallel::update_pairs(pace.context.threads(), &mut faces, &mut twins, |_, face, twins| {
            face.twins = twins.each_mut().map(|twin| HalfEdge(*twin.get_mut()))
        });
        pace.go_on()?;
        Ok(Ok(Self::from_faces(faces, vertex_count)))
    }
}
