//! The sizes of a grid or a part.

use super::Kind;
use super::table::Columns;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sizes {
    /// Of each kind of element.
    pub held: [usize; 3],
    pub owned: [usize; 3],
    pub max_edges: usize,
    pub neighbours: usize,
    pub halo: usize,
}

impl Sizes {
    /// Those of an MPAS file.
    pub fn dimensions(&self) -> [(&'static str, usize); 7] {
        let [cells, edges, vertices] =
            Kind::ALL.map(|kind| (kind.dimension(), self.held[kind as usize]));
        let most = self.max_edges;
        [
            cells,
            edges,
            vertices,
            ("maxEdges", most),
            ("maxEdges2", 2 * most),
            ("TWO", 2),
            ("vertexDegree", 3),
        ]
    }

    pub fn named(&self) -> impl Iterator<Item = (&'static str, usize)> + use<> {
        let owned = ["nCellsSolve", "nEdgesSolve", "nVerticesSolve"].into_iter().zip(self.owned);
        let exchange = [("nNeighbours", self.neighbours), ("nHaloLayers", self.halo)];
        self.dimensions().into_iter().chain(owned).chain(exchange)
    }

    pub fn columns(&self, columns: Columns) -> usize {
        match columns {
            Columns::One => 1,
            Columns::Two => 2,
            Columns::Three => 3,
            Columns::MaxEdges => self.max_edges,
            Columns::MaxEdges2 => 2 * self.max_edges,
        }
    }
}
