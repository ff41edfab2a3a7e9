//! Evens out the parts, by passing nodes along a chain of them from a heavy one to a light one.

use super::owners::Queue;
use super::parts::Parts;
use crate::context::Pace;
use crate::error::Result;
use crate::topology::NONE;

/// How often a part may be cut in two, and its lesser piece given away, to get past a narrow channel.
const SEVERINGS: usize = 8;
/// Sweeps over the parts that may fail to lessen the imbalance, as weights can make them do.
const FRUITLESS_SWEEPS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Pieces {
    KeptWhole,
    MayBreak,
}

/// What one sweep knows of the ways between the parts.
struct Ways {
    pieces: Pieces,
    /// The parts that each can pass nodes to, once they have been looked up.
    neighbours: Vec<Option<Vec<u32>>>,
    /// `NONE` between searches.
    came_from: Vec<u32>,
    queue: Queue,
}

impl Parts<'_> {
    /// Balances as far as that can be done with every part in one piece.
    pub fn balance(&mut self, pace: &Pace) -> Result<()> {
        for _ in 0..SEVERINGS {
            self.even_out(Pieces::KeptWhole, pace)?;
            if self.total_imbalance() == 0 {
                return Ok(());
            }
            self.even_out(Pieces::MayBreak, pace)?;
            self.join_pieces(pace)?;
        }
        self.even_out(Pieces::KeptWhole, pace)
    }

    /// Balances even at the cost of a part in several pieces.
    pub fn force_balance(&mut self, pace: &Pace) -> Result<()> {
        self.even_out(Pieces::MayBreak, pace)
    }

    fn even_out(&mut self, pieces: Pieces, pace: &Pace) -> Result<()> {
        let (mut least, mut fruitless, count) = (self.total_imbalance(), 0, self.parts.len());
        while least > 0 && fruitless < FRUITLESS_SWEEPS {
            let (neighbours, came_from) = (vec![None; count], vec![NONE; count]);
            let mut ways = Ways { pieces, neighbours, came_from, queue: Queue::default() };
            for part in self.all() {
                let mut before = i64::MAX;
                while (1..before).contains(&self.imbalance(part)) {
                    before = self.imbalance(part);
                    while let Some([a, b]) = self.relieve(part, &mut ways) {
                        for [a, b] in [[a, b], [b, a]] {
                            self.neighbours(a, &mut ways.neighbours).retain(|&other| other != b);
                        }
                        before = i64::MAX;
                    }
                    pace.go_on()?;
                }
            }
            fruitless += usize::from(self.total_imbalance() >= least);
            least = least.min(self.total_imbalance());
        }
        Ok(())
    }

    fn neighbours<'a>(&mut self, part: u32, known: &'a mut [Option<Vec<u32>>]) -> &'a mut Vec<u32> {
        known[part as usize].get_or_insert_with(|| {
            let mut faced = Vec::new();
            self.parts[part as usize].frontage(part, &self.owners, &mut faced);
            faced.chunk_by(|a, b| a[0] == b[0]).map(|border| border[0][0]).collect()
        })
    }

    /// Passes weight between a part and the nearest that errs the other way. Gives the two parts
    /// between which nothing could pass, if there were such.
    fn relieve(&mut self, part: u32, ways: &mut Ways) -> Option<[u32; 2]> {
        let chain = (self.imbalance(part) > 0).then(|| self.chain(part, ways))??;
        let mut amount = self.excess(chain[0]).min(-self.excess(chain[chain.len() - 1]));
        for pair in chain.windows(2) {
            amount = self.pass(amount, [pair[0], pair[1]], ways);
            if amount == 0 {
                return Some([pair[0], pair[1]]);
            }
        }
        None
    }

    /// The shortest chain between a part and one that errs the other way, from the heavy end.
    fn chain(&mut self, start: u32, ways: &mut Ways) -> Option<Vec<u32>> {
        let (sense, Ways { neighbours, came_from, .. }) = (self.excess(start).signum(), ways);
        let (mut reached, mut next) = (vec![start], 0);
        came_from[start as usize] = start;
        while let Some(&part) = reached.get(next).filter(|&&part| self.excess(part) * sense >= 0) {
            for &other in &*self.neighbours(part, neighbours) {
                if came_from[other as usize] == NONE {
                    came_from[other as usize] = part;
                    reached.push(other);
                }
            }
            next += 1;
        }
        let back = |&part: &u32| (part != start).then(|| came_from[part as usize]);
        let mut chain = Vec::from_iter(std::iter::successors(reached.get(next).copied(), back));
        reached.into_iter().for_each(|part| came_from[part as usize] = NONE);
        if sense > 0 {
            chain.reverse();
        }
        (!chain.is_empty()).then_some(chain)
    }

    /// Moves about this much weight across a border, and gives what it did move.
    fn pass(&mut self, amount: i64, [from, to]: [u32; 2], ways: &mut Ways) -> i64 {
        let (queue, graph, mut passed) = (&mut ways.queue, self.owners.graph, 0);
        queue.restart([from, to]);
        self.parts[from as usize].border.iter().for_each(|&node| queue.offer(&self.owners, node));
        while passed < amount && queue.promise().is_some() && self.parts[from as usize].count > 1 {
            let Some(node) = queue.take(&self.owners, ways.pieces == Pieces::MayBreak) else {
                continue;
            };
            if passed > 0 && graph.weight(node) > 2 * (amount - passed) {
                break;
            }
            self.shift(node, to);
            passed += graph.weight(node);
            graph.neighbours(node).for_each(|other| queue.offer(&self.owners, other));
        }
        passed
    }
}
