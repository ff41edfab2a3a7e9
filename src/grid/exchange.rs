//! What a part sends to each neighbour, and receives from it, to fill their halos.

use super::Kind;
use super::part::Layered;
use super::view::View;
use crate::arrays::{Array, from_base};

/// An element's neighbouring part, its layer in the halo of whichever part receives it, and its
/// index in the whole grid. Both parts sort by these, so they agree on the order of a message.
type Item = (i32, u32, u32);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Way {
    Send,
    Receive,
}

#[derive(Default)]
pub(crate) struct Exchange {
    pub neighbours: Vec<i32>,
    pub halo: u32,
    /// For each kind of element and each way.
    items: [[Vec<Item>; 2]; 3],
}

/// The exchange of a whole grid.
pub(super) static NO_EXCHANGE: Exchange =
    Exchange { neighbours: Vec::new(), halo: 0, items: [const { [Vec::new(), Vec::new()] }; 3] };

impl Exchange {
    /// Every part is taken to have the same depth of halo. `around` reaches one layer beyond it.
    pub(super) fn new(grid: View, part: i32, halo: u32, around: &[Layered]) -> Self {
        let owner = |cell: u32| grid.owner(Kind::Cell, cell);
        let mut outer = Vec::from_iter(around.iter().map(|&(_, cell)| (owner(cell), cell)));
        outer.retain(|&(owner, _)| owner != part);
        outer.sort_unstable();
        let mut items: [[Vec<Item>; 2]; 3] = Default::default();
        for near in outer.chunk_by(|a, b| a.0 == b.0) {
            // The neighbour's halo reaches this part from these cells alone.
            let (other, starts) = (near[0].0, near.iter().map(|&(_, cell)| cell));
            let cells = grid.layers(starts, halo, |cell| owner(cell) == other);
            for kind in Kind::ALL {
                let held = grid.elements_of(kind, &cells).into_iter();
                let ours = held.filter(|&(_, index)| grid.owner(kind, index) == part);
                items[kind as usize][Way::Send as usize]
                    .extend(ours.map(|(layer, index)| (other, layer, index)));
            }
        }
        for (kind, members) in
            Kind::ALL.into_iter().flat_map(|kind| Some((kind, grid.members(kind)?)))
        {
            let halo = members.held.iter().filter(|&&(layer, _)| layer > 0);
            items[kind as usize][Way::Receive as usize] =
                halo.map(|&(layer, index)| (grid.owner(kind, index), layer, index)).collect();
        }
        items.as_flattened_mut().iter_mut().for_each(|list| list.sort_unstable());
        let mut neighbours =
            Vec::from_iter(items.as_flattened().iter().flatten().map(|item| item.0));
        neighbours.sort_unstable();
        neighbours.dedup();
        Self { neighbours, halo, items }
    }

    fn items(&self, kind: Kind, way: Way) -> &[Item] {
        &self.items[kind as usize][way as usize]
    }

    /// The edges and vertices of the outermost cells make one more layer.
    fn layers(&self, kind: Kind) -> u32 {
        self.halo + u32::from(kind != Kind::Cell)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum List {
    Neighbours,
    Elements(Kind, Way),
    Offsets(Kind, Way),
}

pub(crate) const LISTS: [(&str, List); 13] = [
    ("neighbourParts", List::Neighbours),
    ("cellsToSend", List::Elements(Kind::Cell, Way::Send)),
    ("edgesToSend", List::Elements(Kind::Edge, Way::Send)),
    ("verticesToSend", List::Elements(Kind::Vertex, Way::Send)),
    ("cellsToReceive", List::Elements(Kind::Cell, Way::Receive)),
    ("edgesToReceive", List::Elements(Kind::Edge, Way::Receive)),
    ("verticesToReceive", List::Elements(Kind::Vertex, Way::Receive)),
    ("cellSendOffsets", List::Offsets(Kind::Cell, Way::Send)),
    ("edgeSendOffsets", List::Offsets(Kind::Edge, Way::Send)),
    ("vertexSendOffsets", List::Offsets(Kind::Vertex, Way::Send)),
    ("cellReceiveOffsets", List::Offsets(Kind::Cell, Way::Receive)),
    ("edgeReceiveOffsets", List::Offsets(Kind::Edge, Way::Receive)),
    ("vertexReceiveOffsets", List::Offsets(Kind::Vertex, Way::Receive)),
];

impl List {
    pub fn named(name: &str) -> Option<Self> {
        LISTS.iter().find(|list| list.0 == name).map(|list| list.1)
    }

    pub fn shape(self, exchange: &Exchange) -> [usize; 2] {
        match self {
            Self::Neighbours => [exchange.neighbours.len(), 1],
            Self::Elements(kind, way) => [exchange.items(kind, way).len(), 1],
            Self::Offsets(kind, _) => {
                [exchange.neighbours.len(), exchange.layers(kind) as usize + 1]
            }
        }
    }

    /// Indices and offsets count from `base`.
    pub fn values(self, grid: View, base: i32) -> Array<i32> {
        let exchange = grid.exchange();
        let values = match self {
            Self::Neighbours => exchange.neighbours.clone(),
            Self::Elements(kind, way) => {
                let local = |item: &Item| from_base(grid.local(kind, item.2), base);
                exchange.items(kind, way).iter().map(local).collect()
            }
            Self::Offsets(kind, way) => {
                let start = |neighbour: i32, layer: u32| {
                    let is_before = |item: &Item| (item.0, item.1) < (neighbour, layer);
                    exchange.items(kind, way).partition_point(is_before) as i32 + base
                };
                let row = |&neighbour: &i32| {
                    (1..=exchange.layers(kind) + 1).map(move |layer| start(neighbour, layer))
                };
                exchange.neighbours.iter().flat_map(row).collect()
            }
        };
        Array { columns: self.shape(exchange)[1], values }
    }
}
