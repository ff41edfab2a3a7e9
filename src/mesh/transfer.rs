//! A remapping as sparse weights, which are worked out once and applied to any number of fields.

use std::ops::Range;

use crate::context::Pace;
use crate::error::{Result, bail};
use crate::memory;

/// A source, and its weight.
pub(crate) type Term = (u32, f64);

/// A sparse matrix, row by row.
#[derive(Clone, Debug)]
pub(crate) struct Weights {
    pub starts: Vec<usize>,
    pub sources: Vec<u32>,
    pub factors: Vec<f64>,
}

impl Default for Weights {
    fn default() -> Self {
        Self { starts: vec![0], sources: Vec::new(), factors: Vec::new() }
    }
}

impl Weights {
    /// Threads fill the rows. Each gets an empty list.
    pub fn new(
        count: usize,
        pace: &Pace,
        fill: impl Fn(usize, &mut Vec<Term>) + Sync,
    ) -> Result<Self> {
        let of_block = |rows: Range<usize>| {
            let (mut block, mut terms) = (Self::default(), Vec::new());
            for row in rows {
                terms.clear();
                fill(row, &mut terms);
                block.push(terms.iter().copied());
            }
            block
        };
        let (blocks, mut all) = (pace.blocks(count, of_block)?, Self::default());
        let terms = blocks.iter().map(|block| block.sources.len()).sum();
        memory::reserve(&mut all.sources, terms, "weights")?;
        memory::reserve(&mut all.factors, terms, "weights")?;
        for block in blocks {
            (0..block.row_count()).for_each(|row| all.push(block.row(row)));
        }
        Ok(all)
    }

    pub fn push(&mut self, row: impl Iterator<Item = Term>) {
        for (source, factor) in row {
            self.sources.push(source);
            self.factors.push(factor);
        }
        self.starts.push(self.sources.len());
    }

    pub fn row_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = Term> + Clone + '_ {
        let terms = self.starts[row]..self.starts[row + 1];
        self.sources[terms.clone()].iter().copied().zip(self.factors[terms].iter().copied())
    }

    /// A lone weight of one gives its source's very bits.
    #[inline]
    pub fn sum(&self, row: usize, value: impl Fn(usize) -> f64) -> f64 {
        let terms = self.row(row).map(|(source, factor)| factor * value(source as usize));
        terms.reduce(|sum, term| sum + term).unwrap_or(0.0)
    }

    /// The source with the greatest weight.
    pub fn chief(&self, row: usize) -> Option<usize> {
        self.row(row).max_by(|a, b| a.1.total_cmp(&b.1)).map(|term| term.0 as usize)
    }

    /// For weights that sum to one. It is missing if the chief source is, and else leaves out any that are.
    #[inline]
    pub fn mean(&self, row: usize, value: impl Fn(usize) -> f64) -> f64 {
        let mean = self.sum(row, &value);
        if !mean.is_nan() {
            return mean;
        }
        let present = |source: usize| if value(source).is_nan() { 0.0 } else { 1.0 };
        let or_zero = |source: usize| if value(source).is_nan() { 0.0 } else { value(source) };
        let missing = self.chief(row).map(&value).filter(|chief| chief.is_nan());
        missing.unwrap_or_else(|| self.sum(row, or_zero) / self.sum(row, present))
    }
}

/// What keeps a field's sum where the old and the new elements do not cover the same ground. Each
/// connected piece of changed elements has an account of its own.
#[derive(Clone, Debug, Default)]
pub(super) struct Accounts {
    /// For each piece, the area of each old element that falls to it.
    pub old: Weights,
    /// And its new elements, with their areas.
    pub new: Weights,
}

impl Accounts {
    /// Shares out what is left over in proportion to the values, so that none changes its sign.
    fn settle(&self, old: &[f64], new: &mut [f64], layers: usize) {
        let sums = |weights: &Weights, piece, values: &[f64], of: fn(f64) -> f64| {
            let mut sums = vec![0.0; layers];
            for (element, area) in weights.row(piece) {
                let own = &values[element as usize * layers..][..layers];
                sums.iter_mut().zip(own).for_each(|(sum, &value)| *sum += area * of(value));
            }
            sums
        };
        for piece in 0..self.new.row_count() {
            let area = self.new.sum(piece, |_| 1.0);
            let (wanted, found, sizes) = (
                sums(&self.old, piece, old, |value| value),
                sums(&self.new, piece, new, |value| value),
                sums(&self.new, piece, new, f64::abs),
            );
            let addition = |layer: usize| match wanted[layer] - found[layer] {
                // A layer with missing values has no sum to keep.
                left if !left.is_finite() => [0.0; 2],
                left if sizes[layer] > 0.0 => [left / sizes[layer], 0.0],
                left => [0.0, left / area],
            };
            let additions = Vec::from_iter((0..layers).map(addition));
            for (element, _) in self.new.row(piece) {
                let own = new[element as usize * layers..][..layers].iter_mut().zip(&additions);
                own.filter(|(value, _)| value.is_finite())
                    .for_each(|(value, [share, even])| *value += share * value.abs() + even);
            }
        }
    }
}

/// How the values on one kind of element go across.
#[derive(Clone, Debug)]
pub(crate) struct Transfer {
    /// Those of each row sum to one.
    pub weights: Weights,
    pub source_count: usize,
    /// The old element that each new one is, unchanged, or `NONE`.
    pub kept: Vec<u32>,
    pub(super) accounts: Accounts,
}

/// Checks that there are `layers` values for each of `count` elements.
pub(crate) fn check_layers(
    values: &[f64],
    layers: usize,
    count: usize,
    things: &str,
) -> Result<()> {
    if layers == 0 {
        bail!(Argument, name: "layers", "there are no layers; give at least one");
    }
    if Some(values.len()) != count.checked_mul(layers) {
        let each = if layers == 1 { "one".into() } else { layers.to_string() };
        bail!(Argument, name: "values", "values has {} entries for {count} {things}; give {each} for each", values.len());
    }
    Ok(())
}

impl Transfer {
    /// An element's `layers` values lie together.
    pub fn apply(
        &self,
        values: &[f64],
        layers: usize,
        things: &str,
        pace: &Pace,
    ) -> Result<Vec<f64>> {
        check_layers(values, layers, self.source_count, things)?;
        let count = self.kept.len().saturating_mul(layers);
        pace.context.ensure_room(count, size_of::<f64>(), "values")?;
        let mut remapped = match layers {
            1 => pace.collect(count, |row| self.weights.mean(row, |source| values[source])),
            _ => pace.collect(count, |slot| {
                self.weights.mean(slot / layers, |source| values[source * layers + slot % layers])
            }),
        }?;
        self.accounts.settle(values, &mut remapped, layers);
        Ok(remapped)
    }
}
