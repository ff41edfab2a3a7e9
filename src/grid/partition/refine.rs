//! Shortens the border between each pair of parts, after Fiduccia and Mattheyses (1982): nodes cross
//! it in the order of their gain, even at a loss, and the best state that was passed is kept.

use super::owners::Queue;
use super::parts::Parts;
use crate::context::Pace;
use crate::error::Result;

/// A search ends after some moves without a better state: two for each node of the border, within these bounds.
const PATIENCE: [usize; 2] = [16, 100];
/// On the way, a part may be out of balance by this many of the heaviest nodes.
const LEEWAY: i64 = 8;

/// Scratch space.
#[derive(Default)]
struct Search {
    queues: [Queue; 2],
    /// Each node that has moved, and the part that it came from.
    moves: Vec<(u32, u32)>,
    beyond: Vec<u32>,
}

impl Parts<'_> {
    pub fn refine(&mut self, passes: usize, pace: &Pace) -> Result<()> {
        let (mut search, mut faced) = (Search::default(), Vec::new());
        let mut has_changed = vec![true; self.parts.len()];
        for _ in 0..passes {
            let is_due = std::mem::replace(&mut has_changed, vec![false; self.parts.len()]);
            for part in self.all().filter(|&part| is_due[part as usize]) {
                self.parts[part as usize].frontage(part, &self.owners, &mut faced);
                for border in faced.chunk_by(|a, b| a[0] == b[0]) {
                    let other = border[0][0];
                    if (part < other || !is_due[other as usize])
                        && self.shorten(border, [part, other], &mut search)
                    {
                        (has_changed[part as usize], has_changed[other as usize]) = (true, true);
                    }
                }
                pace.go_on()?;
            }
        }
        Ok(())
    }

    /// `border` has the nodes of the first part that face the second. Says whether anything was gained.
    fn shorten(&mut self, border: &[[u32; 2]], pair: [u32; 2], search: &mut Search) -> bool {
        let (Search { queues, moves, beyond }, graph) = (search, self.owners.graph);
        (0..2).for_each(|side| queues[side].restart([pair[side], pair[1 - side]]));
        beyond.clear();
        for &[_, node] in border {
            queues[0].offer(&self.owners, node);
            beyond.extend(graph.neighbours(node).filter(|&other| self.owners.of(other) == pair[1]));
        }
        beyond.sort_unstable();
        beyond.dedup();
        beyond.iter().for_each(|&node| queues[1].offer(&self.owners, node));

        let patience = (2 * border.len()).clamp(PATIENCE[0], PATIENCE[1]);
        let leeway = 2 * (self.tolerance + LEEWAY * self.heaviest);
        let imbalance = |parts: &Self| parts.imbalance(pair[0]) + parts.imbalance(pair[1]);
        let (mut best, mut kept, mut cut) = ((imbalance(self), 0), 0, 0);
        moves.clear();
        while moves.len() < kept + patience {
            let choice = |side: usize| {
                let lean = self.excess(pair[side]) - self.excess(pair[1 - side]);
                let can_give = -lean <= leeway && self.parts[pair[side] as usize].count > 1;
                Some((queues[side].promise().filter(|_| can_give)?, lean, side))
            };
            let Some((gain, _, side)) = choice(0).max(choice(1)) else { break };
            let Some(node) = queues[side].take(&self.owners, false) else { continue };
            self.transfer(node, pair[1 - side]);
            self.owners.set_and_lock(node, pair[1 - side]);
            moves.push((node, pair[side]));
            for other in graph.neighbours(node) {
                queues.iter_mut().for_each(|queue| queue.offer(&self.owners, other));
            }
            cut -= gain;
            if (imbalance(self), cut) < best {
                (best, kept) = ((imbalance(self), cut), moves.len());
            }
        }
        moves[kept..].iter().for_each(|&(node, home)| self.transfer(node, home));
        for &(node, home) in &moves[..kept] {
            self.owners.set(node, self.owners.of(node));
            self.note_move(node, home);
        }
        kept > 0
    }
}
