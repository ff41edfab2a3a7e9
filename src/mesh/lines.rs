//! A mesh's constraints off the rim, as chains of vertices.

use super::Mesh;
use crate::topology::{HalfEdge, Id, VertexId, trace};

/// Consecutive edges with one tag, in the direction in which their line was given.
pub(crate) struct Line {
    pub vertices: Vec<VertexId>,
    pub tag: i32,
}

impl Mesh {
    /// A chain ends where its tag ends, forks or joins itself, and goes on across other tags.
    pub(crate) fn lines(&self) -> Vec<Line> {
        let topology = self.topology();
        let edges = topology.sides_where(1, |_, face, side| {
            face.labels[side].is_forward() && face.twins[side] != HalfEdge::NONE
        });
        let sorted_by = |side: usize| {
            let key = |(k, &edge): (usize, &HalfEdge)| {
                ((self.edge_tag(edge), topology.ends(edge)[side]), k)
            };
            let mut keyed = Vec::from_iter(edges.iter().enumerate().map(key));
            keyed.sort_unstable();
            keyed
        };
        let [leaving, arriving] = [0, 1].map(sorted_by);
        let only = |list: &[((i32, VertexId), usize)], key: (i32, VertexId)| {
            let mut found = list[list.partition_point(|entry| entry.0 < key)..]
                .iter()
                .take_while(|entry| entry.0 == key);
            found.next().filter(|_| found.next().is_none()).map(|entry| entry.1)
        };
        let through = |key: (i32, VertexId)| only(&arriving, key).and(only(&leaving, key));
        let sources = leaving.iter().filter(|entry| through(entry.0).is_none());
        let mut is_taken = vec![false; edges.len()];
        let chains = trace(
            sources.chain(&leaving).map(|entry| entry.1),
            |k| !std::mem::replace(&mut is_taken[k], true),
            |k| through((self.edge_tag(edges[k]), topology.target(edges[k]))),
        );
        let line = |chain: Vec<usize>| {
            let (first, targets) =
                (edges[chain[0]], chain.iter().map(|&k| topology.target(edges[k])));
            Line {
                vertices: [topology.origin(first)].into_iter().chain(targets).collect(),
                tag: self.edge_tag(first),
            }
        };
        chains.into_iter().map(line).collect()
    }
}
