//! A graph's nodes shared among parts, with each part's weight and border.

use super::graph::Graph;
use super::owners::Owners;
use crate::context::Pace;
use crate::error::Result;

pub(super) struct Part {
    /// Its weight over that which it should have.
    pub excess: i64,
    pub count: usize,
    /// Its nodes that touch another part, among repeats and some that no longer do.
    pub border: Vec<u32>,
}

impl Part {
    /// Tidies the border, and gives each node of it with each part that it faces, in the order of those.
    pub fn frontage(&mut self, own: u32, owners: &Owners, faced: &mut Vec<[u32; 2]>) {
        self.border.sort_unstable();
        self.border.dedup();
        faced.clear();
        self.border.retain(|&node| {
            let first = faced.len();
            for other in owners.graph.neighbours(node).map(|other| owners.of(other)) {
                if other != own
                    && owners.of(node) == own
                    && !faced[first..].contains(&[other, node])
                {
                    faced.push([other, node]);
                }
            }
            faced.len() > first
        });
        faced.sort_unstable_by_key(|&[other, node]| u64::from(other) << 32 | u64::from(node));
    }
}

pub(super) struct Parts<'a> {
    pub owners: Owners<'a>,
    pub parts: Vec<Part>,
    /// A part is in balance while its excess, either way, is below this.
    pub tolerance: i64,
    pub heaviest: i64,
}

impl<'a> Parts<'a> {
    /// The tolerance is the heaviest node's weight, or `slack` if that is more. Only the nodes that
    /// pass `may_border` can be on a border.
    pub fn new(
        graph: &'a Graph,
        owners: Vec<u32>,
        targets: &[i64],
        slack: i64,
        may_border: impl Fn(u32) -> bool,
    ) -> Self {
        let heaviest = graph.weights.iter().copied().fold(1, i64::max);
        let empty = |target: &i64| Part { excess: -target, count: 0, border: Vec::new() };
        let (owners, mut parts) =
            (Owners::new(graph, owners), Vec::from_iter(targets.iter().map(empty)));
        for node in graph.nodes() {
            let part = &mut parts[owners.of(node) as usize];
            part.excess += graph.weight(node);
            part.count += 1;
            if may_border(node) && owners.is_on_border(node) {
                part.border.push(node);
            }
        }
        Self { owners, parts, tolerance: heaviest.max(slack), heaviest }
    }

    pub fn all(&self) -> std::ops::Range<u32> {
        0..self.parts.len() as u32
    }

    pub fn excess(&self, part: u32) -> i64 {
        self.parts[part as usize].excess
    }

    /// How far a part is beyond the tolerance.
    pub fn imbalance(&self, part: u32) -> i64 {
        (self.excess(part).abs() - self.tolerance + 1).max(0)
    }

    pub fn total_imbalance(&self) -> i64 {
        self.all().map(|part| self.imbalance(part)).sum()
    }

    /// The nodes that may be on a border.
    pub fn border_marks(&self) -> Vec<bool> {
        let mut marks = vec![false; self.owners.graph.len()];
        let borders = self.parts.iter().flat_map(|part| &part.border);
        borders.for_each(|&node| marks[node as usize] = true);
        marks
    }

    /// The number of edges between parts.
    pub fn cut(&self) -> i64 {
        let owners = &self.owners;
        let of_node = |node: u32| {
            let links = owners.graph.links(node).iter();
            let severed = links.filter(move |link| owners.of(link.0) > owners.of(node));
            severed.map(|link| i64::from(link.1))
        };
        owners.graph.nodes().flat_map(of_node).sum()
    }

    pub fn is_last(&self, node: u32) -> bool {
        self.parts[self.owners.of(node) as usize].count == 1
    }

    /// Moves a node, and leaves the borders to the caller.
    #[inline]
    pub fn transfer(&mut self, node: u32, to: u32) {
        let (from, weight) = (self.owners.of(node), self.owners.graph.weight(node));
        self.owners.set(node, to);
        let old = &mut self.parts[from as usize];
        (old.excess, old.count) = (old.excess - weight, old.count - 1);
        let new = &mut self.parts[to as usize];
        (new.excess, new.count) = (new.excess + weight, new.count + 1);
    }

    /// Adds to the borders what the move of a node has put there.
    pub fn note_move(&mut self, node: u32, from: u32) {
        let left =
            self.owners.graph.neighbours(node).filter(|&other| self.owners.of(other) == from);
        self.parts[from as usize].border.extend(left);
        self.parts[self.owners.of(node) as usize].border.push(node);
    }

    pub fn shift(&mut self, node: u32, to: u32) {
        let from = self.owners.of(node);
        self.transfer(node, to);
        self.note_move(node, from);
    }

    /// Gives each part that has no node one from a part that has several.
    pub fn fill_empty(&mut self) {
        let mut nodes = self.owners.graph.nodes();
        for part in self.all() {
            if self.parts[part as usize].count == 0
                && let Some(node) = nodes.find(|&node| !self.is_last(node))
            {
                self.shift(node, part);
            }
        }
    }

    /// Leaves each part its heaviest piece, and gives the others to the parts round them.
    pub fn join_pieces(&mut self, pace: &Pace) -> Result<()> {
        let (graph, owners) = (self.owners.graph, &self.owners);
        let mut pieces = graph.pieces(|node, link| owners.of(node) == owners.of(link.0), pace)?;
        pieces.sort_by_cached_key(|piece| {
            std::cmp::Reverse(piece.iter().map(|&node| graph.weight(node)).sum::<i64>())
        });
        let mut has_piece = vec![false; self.parts.len()];
        pieces
            .retain(|piece| std::mem::replace(&mut has_piece[owners.of(piece[0]) as usize], true));
        let mut is_stray = vec![false; graph.len()];
        pieces.iter().flatten().for_each(|&node| is_stray[node as usize] = true);
        // A piece that touches only other strays waits for them.
        loop {
            let before = pieces.len();
            pieces.retain(|piece| {
                let beyond = piece.iter().flat_map(|&node| graph.neighbours(node));
                let settled = beyond.filter(|&other| !is_stray[other as usize]);
                let mut owners = Vec::from_iter(settled.map(|other| self.owners.of(other)));
                owners.sort_unstable();
                let Some(longest) = owners.chunk_by(u32::eq).max_by_key(|run| run.len()) else {
                    return true;
                };
                for &node in piece {
                    self.shift(node, longest[0]);
                    is_stray[node as usize] = false;
                }
                false
            });
            if pieces.len() == before {
                return Ok(());
            }
        }
    }
}
