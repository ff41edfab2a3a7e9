//! Limited-memory BFGS, with sums in a fixed order.

use std::collections::VecDeque;

/// The number of past steps that shape the next.
const MEMORY: usize = 4;
const LANES: usize = 16;
const SHORTENING: f32 = 0.3;
/// The first step has only the scaling of the variables to go by.
const FIRST_STEP: f32 = 0.5;

/// A step, the change of the gradient over it, and one over their product.
struct Past {
    step: Vec<f32>,
    change: Vec<f32>,
    per_product: f32,
}

/// The lengths are multiples of `LANES`.
#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum()
}

#[inline(always)]
fn add_multiple(to: &mut [f32], factor: f32, of: &[f32]) {
    to.iter_mut().zip(of).for_each(|(to, of)| *to += factor * of);
}

/// Lowers a function from the origin, where it has this value and gradient, with at most so many
/// calls of `evaluate`. That gives the value at a point, and writes the gradient. The variables
/// should be scaled to a curvature of about one; none changes by more than `reach` in a step.
#[inline(always)]
pub(super) fn descend(
    (mut value, mut gradient): (f64, Vec<f32>),
    calls: usize,
    reach: f32,
    mut evaluate: impl FnMut(&[f32], &mut [f32]) -> f64,
) -> Vec<f32> {
    let (mut point, mut past) = (vec![0.0; gradient.len()], VecDeque::<Past>::new());
    let (mut trial, mut scale, mut calls) = (point.clone(), FIRST_STEP, 0..calls);
    loop {
        let (mut step, mut shares) =
            (Vec::from_iter(gradient.iter().map(|slope| -slope)), [0.0; MEMORY]);
        for (old, share) in past.iter().zip(&mut shares) {
            *share = old.per_product * dot(&old.step, &step);
            add_multiple(&mut step, -*share, &old.change);
        }
        step.iter_mut().for_each(|part| *part *= scale);
        for (old, share) in past.iter().zip(shares).rev() {
            let correction = share - old.per_product * dot(&old.change, &step);
            add_multiple(&mut step, correction, &old.step);
        }
        step.iter_mut().for_each(|part| *part = part.clamp(-reach, reach));
        let mut change = vec![0.0; gradient.len()];
        loop {
            if calls.next().is_none() {
                return point;
            }
            trial
                .iter_mut()
                .zip(point.iter().zip(&step))
                .for_each(|(to, (from, step))| *to = from + step);
            let found = evaluate(&trial, &mut change);
            if found < value {
                value = found;
                break;
            }
            step.iter_mut().for_each(|part| *part *= SHORTENING);
        }
        std::mem::swap(&mut point, &mut trial);
        gradient
            .iter_mut()
            .zip(&mut change)
            .for_each(|(old, new)| (*old, *new) = (*new, *new - *old));
        let product = dot(&step, &change);
        if product > f32::MIN_POSITIVE {
            scale = product / dot(&change, &change);
            past.truncate(MEMORY - 1);
            past.push_front(Past { step, change, per_product: 1.0 / product });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_bottom_of_a_narrow_valley() {
        let evaluate = |point: &[f32], gradient: &mut [f32]| {
            let terms = point.iter().zip(gradient).zip(1u8..).map(|((x, slope), k)| {
                *slope = (x - 1.0) / f32::from(k);
                f64::from(0.5 * *slope * (x - 1.0))
            });
            terms.sum()
        };
        let mut gradient = vec![0.0; 2 * LANES];
        let value = evaluate(&[0.0; 2 * LANES], &mut gradient);
        assert!(
            descend((value, gradient), 30, 1.0, evaluate).iter().all(|x| (x - 1.0).abs() < 1e-2)
        );
    }
}
