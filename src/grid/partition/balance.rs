//! Evens out the parts, by passing nodes along a chain of them from a heavy one to a light one.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::parts::Parts;
use super::refine::Queue;
use crate::context::Pace;
use crate::error::Result;

/// How often a part may be cut in two, and its lesser piece given away, to get past a narrow channel.
const SEVERINGS: usize = 8;
/// Sweeps over the parts that may fail to lessen the imbalance, as weights can make them do.
const FRUITLESS_SWEEPS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Pieces {
    KeptWhole,
    MayBreak,
}

impl Parts<'_> {
    pub fn total_imbalance(&self) -> i64 {
        self.all().map(|part| self.imbalance(part)).sum()
    }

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
        let (mut least, mut fruitless) = (self.total_imbalance(), 0);
        while least > 0 && fruitless < FRUITLESS_SWEEPS {
            let mut ways = Vec::from_iter(self.all().map(|part| self.neighbours(part)));
            for part in self.all() {
                let mut before = i64::MAX;
                while (1..before).contains(&self.imbalance(part)) {
                    before = self.imbalance(part);
                    while let Some([a, b]) = self.relieve(part, &ways, pieces) {
                        ways[a as usize].retain(|&other| other != b);
                        ways[b as usize].retain(|&other| other != a);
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

    /// Passes weight between a part and the nearest that errs the other way. Gives the two parts
    /// between which nothing could pass, if there were such.
    fn relieve(&mut self, part: u32, ways: &[Vec<u32>], pieces: Pieces) -> Option<[u32; 2]> {
        let chain = self.chain(part, ways).filter(|_| self.imbalance(part) > 0)?;
        let mut amount = self.excess(chain[0]).min(-self.excess(chain[chain.len() - 1]));
        for pair in chain.windows(2) {
            amount = self.pass(amount, pair[0], pair[1], pieces);
            if amount == 0 {
                return Some([pair[0], pair[1]]);
            }
        }
        None
    }

    /// The shortest chain between a part and one that errs the other way, from the heavy end.
    fn chain(&self, start: u32, ways: &[Vec<u32>]) -> Option<Vec<u32>> {
        let sense = self.excess(start).signum();
        let (mut came_from, mut reached) = (BTreeMap::from([(start, start)]), vec![start]);
        let mut next = 0;
        while self.excess(*reached.get(next)?) * sense >= 0 {
            for &other in &ways[reached[next] as usize] {
                if let Entry::Vacant(entry) = came_from.entry(other) {
                    entry.insert(reached[next]);
                    reached.push(other);
                }
            }
            next += 1;
        }
        let back = |part: &u32| (*part != start).then(|| came_from[part]);
        let mut chain = Vec::from_iter(std::iter::successors(Some(reached[next]), back));
        if sense > 0 {
            chain.reverse();
        }
        Some(chain)
    }

    /// Moves about this much weight across a border, and gives what it did move.
    fn pass(&mut self, amount: i64, from: u32, to: u32, pieces: Pieces) -> i64 {
        let (mut queue, mut passed) = (Queue::new(self, from, to), 0);
        while passed < amount {
            let may_go = |node: u32| match pieces {
                Pieces::KeptWhole => self.can_leave(node),
                Pieces::MayBreak => !self.is_last(node),
            };
            let Some((_, node)) = queue.best(self, may_go) else { break };
            if passed > 0 && self.graph.weight(node) > 2 * (amount - passed) {
                break;
            }
            self.shift(node, to);
            passed += self.graph.weight(node);
            self.graph.neighbours(node).for_each(|other| queue.offer(self, other));
        }
        passed
    }
}
