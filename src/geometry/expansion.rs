//! Exact sums and products of doubles, for the rare predicate that its filter cannot settle.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

/// A rounded sum, and what the rounding took.
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let taken = sum - a;
    (sum, (a - (sum - taken)) + (b - taken))
}

/// The sum of a few terms of like size. It is rounded only once, so their order does not change its bits.
#[inline]
pub(crate) fn sum_in_any_order(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, lost) = terms.fold((0.0, 0.0), |(sum, lost), term| {
        let (sum, error) = two_sum(sum, term);
        (sum, lost + error)
    });
    sum + lost
}

/// A number held as a sum of non-overlapping, non-zero doubles, smallest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Expansion(Vec<f64>);

impl Expansion {
    pub fn difference(a: f64, b: f64) -> Self {
        let mut result = Self::default();
        result.include(a);
        result.include(-b);
        result
    }

    pub fn sign(&self) -> Ordering {
        self.0.last().map_or(Ordering::Equal, |largest| largest.total_cmp(&0.0))
    }

    /// Its value, to a few roundings.
    pub fn rounded(&self) -> f64 {
        self.0.iter().sum()
    }

    fn include(&mut self, term: f64) {
        let mut carry = term;
        self.0.retain_mut(|part| {
            (carry, *part) = two_sum(carry, *part);
            *part != 0.0
        });
        if carry != 0.0 {
            self.0.push(carry);
        }
    }
}

impl Add for Expansion {
    type Output = Self;
    fn add(mut self, other: Self) -> Self {
        other.0.into_iter().for_each(|part| self.include(part));
        self
    }
}

impl Sub for Expansion {
    type Output = Self;
    fn sub(mut self, other: Self) -> Self {
        other.0.into_iter().for_each(|part| self.include(-part));
        self
    }
}

impl Mul for &Expansion {
    type Output = Expansion;
    fn mul(self, other: Self) -> Expansion {
        let mut product = Expansion::default();
        for &a in &self.0 {
            for &b in &other.0 {
                let rounded = a * b;
                // A fused multiply-add is correctly rounded everywhere, so this is exact.
                product.include(a.mul_add(b, -rounded));
                product.include(rounded);
            }
        }
        product
    }
}
