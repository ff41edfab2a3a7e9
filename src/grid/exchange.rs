//! What a part sends to each neighbour, and receives from it, to fill their halos.

use super::Kind;
use super::members::Members;
use super::view::View;

/// An element's neighbouring part, its layer in the halo of whichever part receives it, and its
/// index here. Both parts sort by these, and so agree on the order of a message.
type Item = (i32, u32, u32);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Way {
    Send,
    Receive,
}

/// By default that of a whole grid.
#[derive(Default)]
pub(crate) struct Exchange {
    pub neighbours: Vec<i32>,
    pub halo: u32,
    /// For each kind of element and each way.
    items: [[Vec<Item>; 2]; 3],
}

impl Exchange {
    /// Every part is taken to have the same depth of halo.
    pub(super) fn new(grid: &View, members: &[Members; 3], halo: u32) -> Self {
        let mut items: [[Vec<Item>; 2]; 3] = Default::default();
        let cells = &members[Kind::Cell as usize];
        let mut outer = Vec::from_iter(
            (cells.owned..cells.all.len()).map(|cell| (cells.all[cell].owner, cell as u32)),
        );
        outer.sort_unstable();
        // The last neighbour whose halo has reached each element.
        let mut reached_by = members.each_ref().map(|members| vec![-1; members.all.len()]);
        for near in outer.chunk_by(|a, b| a.0 == b.0) {
            let other = near[0].0;
            let mut reach = |kind: Kind, place: u32, layer: u32| {
                let last = reached_by[kind as usize].get_mut(place as usize);
                let is_new = last.is_some_and(|last| std::mem::replace(last, other) != other);
                if is_new && (place as usize) < members[kind as usize].owned {
                    items[kind as usize][Way::Send as usize].push((other, layer, place));
                }
                is_new
            };
            let mut front = Vec::from_iter(near.iter().map(|&(_, cell)| (cell, 0)));
            front.retain(|&(cell, _)| reach(Kind::Cell, cell, 0));
            for next in 0.. {
                let Some(&(cell, layer)) = front.get(next) else { break };
                let member = cells.all[cell as usize];
                // From further out, the neighbour's halo ends before it comes to this part's elements.
                if layer + member.layer > halo + 1 {
                    continue;
                }
                if layer < halo {
                    let around = grid.cells_on_cell(member.index).map(|cell| cells.place(cell));
                    let new = around.filter(|&cell| reach(Kind::Cell, cell, layer + 1));
                    front.extend(new.map(|cell| (cell, layer + 1)));
                }
                if member.layer <= 1 {
                    let mut touch = |kind: Kind, index| {
                        _ = reach(kind, members[kind as usize].place(index), layer + 1)
                    };
                    grid.edges_on_cell(member.index).for_each(|edge| touch(Kind::Edge, edge));
                    grid.vertices_on_cell(member.index)
                        .for_each(|vertex| touch(Kind::Vertex, vertex));
                }
            }
        }
        for (items, members) in items.iter_mut().zip(members) {
            let halo = (0..).zip(&members.all[..members.held]).skip(members.owned);
            items[Way::Receive as usize] =
                halo.map(|(place, member)| (member.owner, member.layer, place)).collect();
        }
        items.as_flattened_mut().iter_mut().for_each(|list| list.sort_unstable());
        let runs = items.as_flattened().iter().flat_map(|list| list.chunk_by(|a, b| a.0 == b.0));
        let mut neighbours = Vec::from_iter(runs.map(|run| run[0].0));
        neighbours.sort_unstable();
        neighbours.dedup();
        Self { neighbours, halo, items }
    }

    fn items(&self, kind: Kind, way: Way) -> &[Item] {
        &self.items[kind as usize][way as usize]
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
    /// The edges and vertices of the outermost cells make one more layer.
    pub fn columns(self, halo: usize) -> usize {
        match self {
            Self::Offsets(kind, _) => halo + 1 + usize::from(kind != Kind::Cell),
            _ => 1,
        }
    }

    pub fn rows(self, exchange: &Exchange) -> usize {
        match self {
            Self::Elements(kind, way) => exchange.items(kind, way).len(),
            _ => exchange.neighbours.len(),
        }
    }

    /// Indices and offsets count from 0.
    pub fn values(self, exchange: &Exchange) -> Vec<u32> {
        match self {
            Self::Neighbours => exchange.neighbours.iter().map(|&part| part as u32).collect(),
            Self::Elements(kind, way) => {
                exchange.items(kind, way).iter().map(|item| item.2).collect()
            }
            Self::Offsets(kind, way) => {
                let start = |neighbour: i32, layer: u32| {
                    let is_before = |item: &Item| (item.0, item.1) < (neighbour, layer);
                    exchange.items(kind, way).partition_point(is_before) as u32
                };
                let layers = 1..=self.columns(exchange.halo as usize) as u32;
                let row =
                    |&neighbour: &i32| layers.clone().map(move |layer| start(neighbour, layer));
                exchange.neighbours.iter().flat_map(row).collect()
            }
        }
    }
}
