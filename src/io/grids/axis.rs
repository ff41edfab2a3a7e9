//! One axis of a grid in a file.

use crate::error::{Result, bail};
use crate::memory;

/// It ascends, whichever way the file runs.
#[derive(Clone)]
pub(in crate::io) struct Axis {
    pub nodes: Vec<f64>,
    is_reversed: bool,
}

impl Axis {
    /// From the nodes in the file's order.
    pub fn new(name: &str, mut nodes: Vec<f64>) -> Result<Self> {
        let is_reversed = nodes.first() > nodes.last();
        if is_reversed {
            nodes.reverse();
        }
        if nodes.len() < 2
            || !nodes.windows(2).all(|pair| pair[0] < pair[1] && (pair[1] - pair[0]).is_finite())
        {
            bail!(Format, name: name, "the coordinates of {name} must rise or fall, and be two or more");
        }
        Ok(Self { nodes, is_reversed })
    }

    pub fn even(name: &str, first: f64, step: f64, count: usize) -> Result<Self> {
        memory::ensure(count, memory::growing::<(f64, usize)>(), "coordinates")?;
        Self::new(name, (0..count).map(|k| first + step * k as f64).collect())
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.nodes[0], self.nodes[self.nodes.len() - 1]]
    }

    pub fn step(&self) -> f64 {
        (self.ends()[1] - self.ends()[0]) / (self.nodes.len() - 1) as f64
    }

    /// The number of distinct nodes, if the axis goes right round the Earth.
    pub fn period(&self) -> Option<usize> {
        let count = (360.0 / self.step()).round() as usize;
        (count <= self.nodes.len()
            && (count as f64 * self.step() - 360.0).abs() < 0.5 * self.step())
        .then_some(count)
    }

    /// The nodes from `margin` before a range to `margin` after it, with their places in the file.
    pub fn window(
        &self,
        low: f64,
        high: f64,
        margin: f64,
        period: Option<usize>,
    ) -> Vec<(f64, usize)> {
        let (count, laps) = period.map_or((self.nodes.len(), 0..=0), |count| (count, -2..=2));
        let in_file = |k: usize| if self.is_reversed { self.nodes.len() - 1 - k } else { k };
        let all = laps.flat_map(|lap| {
            (0..count).map(move |k| (self.nodes[k] + 360.0 * f64::from(lap), in_file(k)))
        });
        let all: Vec<_> = all.collect();
        let first = all
            .partition_point(|node| node.0 <= low - margin)
            .saturating_sub(1)
            .min(all.len().max(2) - 2);
        all[first
            ..(all.partition_point(|node| node.0 < high + margin) + 1)
                .max(first + 2)
                .min(all.len())]
            .to_vec()
    }
}
