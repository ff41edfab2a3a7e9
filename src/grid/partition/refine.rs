//! Shortens the border between each pair of parts, after Fiduccia and Mattheyses (1982): nodes cross
//! it in the order of their gain, even at a loss, and the best state that was passed is kept.

use std::collections::BinaryHeap;

use super::parts::Parts;
use crate::context::Pace;
use crate::error::Result;

const PASSES: usize = 6;
/// A search ends after this many moves without a better state.
const PATIENCE: usize = 100;
/// On the way, a part may be out of balance by this many of the heaviest nodes.
const LEEWAY: i64 = 8;

/// The nodes of one part that could go to another, best first. Among equals the latest comes
/// first, so that a whole row crosses together.
pub(super) struct Queue {
    from: u32,
    to: u32,
    heap: BinaryHeap<(i32, u32, u32)>,
    offers: u32,
}

impl Queue {
    pub fn new(parts: &mut Parts, from: u32, to: u32) -> Self {
        let mut queue = Self { from, to, heap: BinaryHeap::new(), offers: 0 };
        parts.border(from).into_iter().for_each(|node| queue.offer(parts, node));
        queue
    }

    pub fn offer(&mut self, parts: &Parts, node: u32) {
        if parts.owner(node) == self.from
            && let Some(gain) = parts.gain(node, self.to)
        {
            self.offers += 1;
            self.heap.push((gain, self.offers, node));
        }
    }

    /// The best node that `may_go` allows, and its gain.
    pub fn best(&mut self, parts: &Parts, may_go: impl Fn(u32) -> bool) -> Option<(i32, u32)> {
        while let Some(&(gain, _, node)) = self.heap.peek() {
            let is_current =
                parts.owner(node) == self.from && parts.gain(node, self.to) == Some(gain);
            if is_current && may_go(node) {
                return Some((gain, node));
            }
            self.heap.pop();
        }
        None
    }
}

impl Parts<'_> {
    pub fn refine(&mut self, pace: &Pace) -> Result<()> {
        let mut is_locked = vec![false; self.graph.len()];
        let mut has_changed = vec![true; self.all().len()];
        for _ in 0..PASSES {
            let had_changed = std::mem::replace(&mut has_changed, vec![false; self.all().len()]);
            for part in self.all() {
                for other in self.neighbours(part).into_iter().filter(|&other| other > part) {
                    let pair = [part, other];
                    if pair.iter().any(|&part| had_changed[part as usize])
                        && self.refine_pair(pair, &mut is_locked)
                    {
                        pair.iter().for_each(|&part| has_changed[part as usize] = true);
                    }
                }
                pace.go_on()?;
            }
        }
        Ok(())
    }

    /// Whether anything was gained.
    fn refine_pair(&mut self, pair: [u32; 2], is_locked: &mut [bool]) -> bool {
        let mut queues = [0, 1].map(|side| Queue::new(self, pair[side], pair[1 - side]));
        let imbalance = |parts: &Self| parts.imbalance(pair[0]) + parts.imbalance(pair[1]);
        let (mut moves, mut cut) = (Vec::new(), 0);
        let (mut best, mut kept) = ((imbalance(self), cut), 0);
        while moves.len() < kept + PATIENCE {
            let choices = [0, 1].map(|side| {
                let lean = self.excess(pair[side]) - self.excess(pair[1 - side]);
                if -lean > 2 * (self.tolerance + LEEWAY * self.heaviest) {
                    return None;
                }
                let may_go = |node: u32| !is_locked[node as usize] && self.can_leave(node);
                queues[side].best(self, may_go).map(|(gain, node)| (gain, lean, side, node))
            });
            let Some((gain, _, side, node)) = choices.into_iter().flatten().max() else { break };
            self.shift(node, pair[1 - side]);
            is_locked[node as usize] = true;
            moves.push((node, pair[side]));
            for other in self.graph.neighbours(node).filter(|&other| !is_locked[other as usize]) {
                queues.iter_mut().for_each(|queue| queue.offer(self, other));
            }
            cut -= gain;
            if (imbalance(self), cut) < best {
                (best, kept) = ((imbalance(self), cut), moves.len());
            }
        }
        moves.iter().for_each(|&(node, _)| is_locked[node as usize] = false);
        moves[kept..].iter().rev().for_each(|&(node, home)| self.shift(node, home));
        kept > 0
    }
}
