//! A graph's nodes shared among parts, and the moves of single nodes between them.

use super::graph::Graph;
use crate::context::Pace;
use crate::error::Result;

pub(super) struct Parts<'a> {
    pub graph: &'a Graph,
    pub owners: Vec<u32>,
    /// Each part's weight over that which it should have.
    pub excesses: Vec<i64>,
    /// A part is in balance while its excess, either way, is below this.
    pub tolerance: i64,
    pub heaviest: i64,
    counts: Vec<usize>,
    /// Each part's nodes that touch another part, among repeats and some that no longer do.
    borders: Vec<Vec<u32>>,
}

impl<'a> Parts<'a> {
    /// The tolerance is the heaviest node's weight, or `slack` if that is more.
    pub fn new(graph: &'a Graph, owners: Vec<u32>, targets: &[i64], slack: i64) -> Self {
        let heaviest = graph.weights.iter().copied().fold(1, i64::max);
        let mut parts = Self {
            graph,
            owners,
            excesses: targets.iter().map(|target| -target).collect(),
            tolerance: heaviest.max(slack),
            heaviest,
            counts: vec![0; targets.len()],
            borders: vec![Vec::new(); targets.len()],
        };
        for node in graph.nodes() {
            let part = parts.owner(node) as usize;
            parts.excesses[part] += graph.weight(node);
            parts.counts[part] += 1;
            if parts.is_on_border(node) {
                parts.borders[part].push(node);
            }
        }
        parts
    }

    pub fn all(&self) -> std::ops::Range<u32> {
        0..self.counts.len() as u32
    }

    pub fn owner(&self, node: u32) -> u32 {
        self.owners[node as usize]
    }

    pub fn excess(&self, part: u32) -> i64 {
        self.excesses[part as usize]
    }

    /// How far a part is beyond the tolerance.
    pub fn imbalance(&self, part: u32) -> i64 {
        (self.excess(part).abs() - self.tolerance + 1).max(0)
    }

    fn is_on_border(&self, node: u32) -> bool {
        self.graph.neighbours(node).any(|other| self.owner(other) != self.owner(node))
    }

    pub fn border(&mut self, part: u32) -> Vec<u32> {
        let mut border = std::mem::take(&mut self.borders[part as usize]);
        border.retain(|&node| self.owner(node) == part && self.is_on_border(node));
        border.sort_unstable();
        border.dedup();
        self.borders[part as usize].clone_from(&border);
        border
    }

    /// The other parts that a part touches, in order.
    pub fn neighbours(&mut self, part: u32) -> Vec<u32> {
        let beyond = self.border(part).into_iter().flat_map(|node| self.graph.neighbours(node));
        let mut others = Vec::from_iter(beyond.map(|node| self.owner(node)));
        others.sort_unstable();
        others.dedup();
        others.retain(|&other| other != part);
        others
    }

    /// The number of edges between parts.
    pub fn cut(&self) -> i64 {
        let of_node = |node: u32| {
            let links = self.graph.links(node).iter();
            let severed = links.filter(move |link| self.owner(link.0) > self.owner(node));
            severed.map(|link| i64::from(link.1))
        };
        self.graph.nodes().flat_map(of_node).sum()
    }

    /// How much the cut would fall if a node went to a part, provided that it touches that part.
    pub fn gain(&self, node: u32, to: u32) -> Option<i32> {
        let (mut gain, mut touches) = (0, false);
        for &(other, size) in self.graph.links(node) {
            if self.owner(other) == to {
                (gain, touches) = (gain + size, true);
            } else if self.owner(other) == self.owner(node) {
                gain -= size;
            }
        }
        touches.then_some(gain)
    }

    pub fn is_last(&self, node: u32) -> bool {
        self.counts[self.owner(node) as usize] == 1
    }

    /// Whether a node's neighbours in its part are linked to each other without it. Its going then
    /// leaves the part in one piece.
    pub fn can_leave(&self, node: u32) -> bool {
        let is_fellow = |other: &u32| self.owner(*other) == self.owner(node);
        let mut fellows = Vec::from_iter(self.graph.neighbours(node).filter(is_fellow));
        let (mut next, mut reached) = (0, fellows.len().min(1));
        while next < reached {
            for other in self.graph.neighbours(fellows[next]) {
                if let Some(place) = fellows[reached..].iter().position(|&fellow| fellow == other) {
                    fellows.swap(reached, reached + place);
                    reached += 1;
                }
            }
            next += 1;
        }
        reached == fellows.len() && !self.is_last(node)
    }

    pub fn shift(&mut self, node: u32, to: u32) {
        let from = std::mem::replace(&mut self.owners[node as usize], to) as usize;
        self.excesses[from] -= self.graph.weight(node);
        self.excesses[to as usize] += self.graph.weight(node);
        self.counts[from] -= 1;
        self.counts[to as usize] += 1;
        self.borders[to as usize].push(node);
        let left = self
            .graph
            .neighbours(node)
            .filter(|&other| self.owners[other as usize] as usize == from);
        self.borders[from].extend(left);
    }

    /// Gives each part that has no node one from a part that has several.
    pub fn fill_empty(&mut self) {
        let mut nodes = self.graph.nodes();
        for part in self.all() {
            if self.counts[part as usize] == 0
                && let Some(node) = nodes.find(|&node| !self.is_last(node))
            {
                self.shift(node, part);
            }
        }
    }

    /// Leaves each part its heaviest piece, and gives the others to the parts round them.
    pub fn join_pieces(&mut self, pace: &Pace) -> Result<()> {
        let mut pieces = self.graph.pieces(&self.owners, pace)?;
        pieces.sort_by_cached_key(|piece| {
            std::cmp::Reverse(piece.iter().map(|&node| self.graph.weight(node)).sum::<i64>())
        });
        let mut has_piece = vec![false; self.counts.len()];
        pieces
            .retain(|piece| std::mem::replace(&mut has_piece[self.owner(piece[0]) as usize], true));
        let mut is_stray = vec![false; self.graph.len()];
        pieces.iter().flatten().for_each(|&node| is_stray[node as usize] = true);
        // A piece that touches only other strays waits for them.
        loop {
            let before = pieces.len();
            pieces.retain(|piece| {
                let beyond = piece.iter().flat_map(|&node| self.graph.neighbours(node));
                let settled = beyond.filter(|&other| !is_stray[other as usize]);
                let mut owners = Vec::from_iter(settled.map(|other| self.owner(other)));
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
