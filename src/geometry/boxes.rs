//! A tree of boxes in four dimensions, packed along a Hilbert curve. Every job indexes its coast several
//! times over, and one sort builds this, where loading an R-tree costs several times its searches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Point, hilbert};
use crate::memory;

/// The children of a node.
const FAN: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Block {
    low: [f64; 4],
    high: [f64; 4],
}

impl Block {
    pub fn at(position: [f64; 4]) -> Self {
        Self { low: position, high: position }
    }

    pub fn with(mut self, other: &Self) -> Self {
        for axis in 0..4 {
            self.low[axis] = self.low[axis].min(other.low[axis]);
            self.high[axis] = self.high[axis].max(other.high[axis]);
        }
        self
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low.map(|at| at - margin), high: self.high.map(|at| at + margin) }
    }

    #[inline(always)]
    pub fn squared_gap(&self, other: &Self) -> f64 {
        let positive = |part: f64| if part > 0.0 { part } else { 0.0 };
        let mut sum = 0.0;
        for axis in 0..4 {
            let gap = positive(self.low[axis] - other.high[axis])
                + positive(other.low[axis] - self.high[axis]);
            sum += gap * gap;
        }
        sum
    }
}

pub(super) struct BoxTree {
    /// The entries' own boxes come first. Each box of the next level holds `FAN` of those.
    levels: Vec<Vec<Block>>,
    /// Each entry's place in the list that the tree was made from.
    names: Vec<usize>,
}

impl BoxTree {
    pub const ENTRY_BYTES: usize =
        memory::growing::<(Point, Block)>() + size_of::<(u64, usize, Block)>();

    /// Each box comes with a point of a plane that keeps most neighbours close.
    pub fn new(entries: Vec<(Point, Block)>) -> Self {
        let curve = hilbert::Curve::covering(entries.iter().map(|entry| entry.0));
        let mut keys = Vec::from_iter(entries.iter().map(|entry| curve.place(entry.0)).zip(0..));
        keys.sort_unstable();
        let names: Vec<usize> = keys.into_iter().map(|key| key.1).collect();
        let mut levels = vec![Vec::from_iter(names.iter().map(|&name| entries[name].1))];
        while let Some(top) = levels.last().filter(|top| top.len() > FAN) {
            levels.push(top.chunks(FAN).map(|run| run.iter().fold(run[0], Block::with)).collect());
        }
        Self { levels, names }
    }

    /// The entries whose boxes come within `reach` of another.
    pub fn within(&self, reach: f64, of: Block) -> impl Iterator<Item = usize> + '_ {
        let top = self.levels.len() - 1;
        let (mut level, mut index) = (top, 0);
        std::iter::from_fn(move || {
            while let Some(block) = self.levels[level].get(index) {
                let (is_near, seen) = (block.squared_gap(&of) <= reach * reach, (level, index));
                if is_near && level > 0 {
                    (level, index) = (level - 1, index * FAN);
                    continue;
                }
                index += 1;
                while level < top && index.is_multiple_of(FAN) {
                    (level, index) = (level + 1, index / FAN);
                }
                if is_near {
                    return Some(self.names[seen.1]);
                }
            }
            None
        })
    }

    /// The entry whose `squared_gap` is least. That is never under the one between its box and `to`.
    pub fn nearest(&self, to: &Block, squared_gap: impl Fn(usize, &Block) -> f64) -> Option<usize> {
        let (mut pending, mut level, mut index) = (BinaryHeap::new(), self.levels.len(), 0);
        while level > 0 {
            level -= 1;
            for (index, block) in self.levels[level].iter().enumerate().skip(index * FAN).take(FAN)
            {
                let gap = match level {
                    0 => squared_gap(self.names[index], block),
                    _ => block.squared_gap(to),
                };
                // The bits of a positive number are in its order.
                pending.push(Reverse((gap.to_bits(), level, index)));
            }
            Reverse((_, level, index)) = pending.pop()?;
        }
        Some(self.names[index])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_look_at_every_entry_finds() {
        let scattered = |k: usize| Point::new((k * 37 % 101) as f64, (k * 59 % 103) as f64);
        let block = |point: Point| Block::at([point.x, point.y, 0.0, 0.0]);
        for count in [0, 1, 8, 9, 64, 65, 513, 1000] {
            let points = Vec::from_iter((0..count).map(scattered));
            let tree = BoxTree::new(points.iter().map(|&point| (point, block(point))).collect());
            for probe in (2000..2040).map(|k| block(scattered(k))) {
                let gap = |name: usize| block(points[name]).squared_gap(&probe);
                let mut found = Vec::from_iter(tree.within(20.0, probe));
                found.sort_unstable();
                assert_eq!(found, Vec::from_iter((0..count).filter(|&name| gap(name) <= 400.0)));
                let nearest = tree.nearest(&probe, |name, _| gap(name));
                assert_eq!(nearest.map(gap), (0..count).map(gap).reduce(f64::min));
            }
        }
    }
}
