//! The part of each node, and what the move of a single node would do.

use std::collections::BinaryHeap;

use super::graph::Graph;

/// Marks a node that has moved in the search under way.
const LOCKED: u32 = 1 << 31;

pub(super) struct Owners<'a> {
    pub graph: &'a Graph,
    owners: Vec<u32>,
}

impl<'a> Owners<'a> {
    pub fn new(graph: &'a Graph, owners: Vec<u32>) -> Self {
        Self { graph, owners }
    }

    pub fn into_vec(self) -> Vec<u32> {
        self.owners
    }

    #[inline]
    pub fn of(&self, node: u32) -> u32 {
        self.owners[node as usize] & !LOCKED
    }

    #[inline]
    pub fn is_free_in(&self, node: u32, part: u32) -> bool {
        self.owners[node as usize] == part
    }

    pub fn set(&mut self, node: u32, part: u32) {
        self.owners[node as usize] = part;
    }

    pub fn set_and_lock(&mut self, node: u32, part: u32) {
        self.set(node, part | LOCKED);
    }

    #[inline]
    pub fn is_on_border(&self, node: u32) -> bool {
        let own = self.of(node);
        self.graph.neighbours(node).any(|other| self.of(other) != own)
    }

    /// How much the cut would fall if a node changed parts, provided that it touches the new one.
    #[inline]
    pub fn gain(&self, node: u32, [from, to]: [u32; 2]) -> Option<i32> {
        let (mut gain, mut touches) = (0, false);
        for &(other, size) in self.graph.links(node) {
            let owner = self.of(other);
            gain += size * (i32::from(owner == to) - i32::from(owner == from));
            touches |= owner == to;
        }
        touches.then_some(gain)
    }

    /// Whether a node's neighbours in its part are linked to each other without it. Its going then
    /// leaves the part in one piece. `fellows` is scratch space.
    pub fn can_leave(&self, node: u32, fellows: &mut Vec<u32>) -> bool {
        let own = self.of(node);
        fellows.clear();
        fellows.extend(self.graph.neighbours(node).filter(|&other| self.of(other) == own));
        let (mut next, mut reached) = (0, fellows.len().min(1));
        while next < reached && reached < fellows.len() {
            for other in self.graph.neighbours(fellows[next]) {
                if let Some(place) = fellows[reached..].iter().position(|&fellow| fellow == other) {
                    fellows.swap(reached, reached + place);
                    reached += 1;
                }
            }
            next += 1;
        }
        reached == fellows.len()
    }
}

/// The nodes of one part that could go to another, best first. Among equals the latest comes
/// first, so that a whole row crosses together.
#[derive(Default)]
pub(super) struct Queue {
    way: [u32; 2],
    /// Each offer's gain, and below that its number.
    heap: BinaryHeap<i64>,
    offers: Vec<u32>,
    fellows: Vec<u32>,
}

impl Queue {
    pub fn restart(&mut self, way: [u32; 2]) {
        self.way = way;
        self.heap.clear();
        self.offers.clear();
    }

    #[inline]
    pub fn offer(&mut self, owners: &Owners, node: u32) {
        if owners.is_free_in(node, self.way[0])
            && let Some(gain) = owners.gain(node, self.way)
        {
            self.heap.push(i64::from(gain) << 32 | self.offers.len() as i64);
            self.offers.push(node);
        }
    }

    /// The gain of the best node, which may yet prove unable to go.
    pub fn promise(&self) -> Option<i32> {
        self.heap.peek().map(|offer| (offer >> 32) as i32)
    }

    /// Takes that node out, and gives it if it can go with that gain.
    pub fn take(&mut self, owners: &Owners, may_break: bool) -> Option<u32> {
        let offer = self.heap.pop()?;
        let node = self.offers[offer as u32 as usize];
        let is_current = owners.is_free_in(node, self.way[0])
            && owners.gain(node, self.way) == Some((offer >> 32) as i32);
        (is_current && (may_break || owners.can_leave(node, &mut self.fellows))).then_some(node)
    }
}
