//! Warnings about a grid that a model would step on badly.

use super::Kind;
use super::view::View;
use crate::context::Context;
use crate::topology::{Groups, PerVertex, VertexId, ids};

impl View<'_> {
    pub fn warn_of_faults(&self, context: &Context) {
        let layout = self.layout;
        let mut folded = (0..)
            .zip(&layout.dv)
            .filter(|&(_, &dv)| dv <= 0.0)
            .map(|(edge, _)| (Kind::Edge, edge))
            .chain(
                (0..)
                    .zip(&layout.kites)
                    .filter(|(_, kites)| kites.iter().any(|&kite| kite < 0.0))
                    .map(|(vertex, _)| (Kind::Vertex, vertex)),
            );
        if let Some((kind, first)) = folded.next() {
            context.warn(format_args!(
                "{} dvEdge or kite value(s) are not positive, the first near {}; optimise the mesh before a model uses it",
                1 + folded.count(),
                self.mesh.place(self.point(kind, first))
            ));
        }
        if layout.is_masked {
            return;
        }
        // Join the cells first; a rim vertex that then joins two groups of them was a strait.
        let topology = self.mesh.topology();
        let mut groups = Groups::new(self.mesh.vertex_count());
        let is_cell = |site: VertexId| layout.cell_of[site] != crate::topology::NONE;
        if topology.rim().all(|edge| is_cell(topology.origin(edge))) {
            return;
        }
        let ends = || topology.edges().map(|edge| topology.ends(edge));
        ends()
            .filter(|ends| ends.iter().all(|&end| is_cell(end)))
            .for_each(|ends| _ = groups.join(ends));
        let mut has_cell: PerVertex<bool> = ids(0..self.mesh.vertex_count()).map(is_cell).collect();
        let mut straits = Vec::new();
        for ends in ends() {
            if let Some([kept, merged]) = groups.join(ends) {
                straits.extend((has_cell[kept] && has_cell[merged]).then_some(ends[0]));
                has_cell[kept] |= has_cell[merged];
            }
        }
        if let Some(&first) = straits.first() {
            context.warn(format_args!(
                "without the cells on the rim, {} more piece(s) of sea are cut off, the first near {}; \
                 use a finer spacing there, cull those pieces, or set cells to closed",
                straits.len(),
                self.mesh.place(self.mesh.point(first))
            ));
        }
    }
}
