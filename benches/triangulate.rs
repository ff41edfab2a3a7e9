//! covol's regular triangulation of a million random weighted points, against spade's bulk load of
//! the same points without weights.

use std::time::Instant;

use covol::{Mesh, Options};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use spade::{DelaunayTriangulation, Point2, Triangulation};

const COUNT: usize = 1_000_000;

fn seconds<T>(job: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let _result = std::hint::black_box(job());
    start.elapsed().as_secs_f64()
}

fn main() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut uniform = || (random.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
    let points: Vec<[f64; 2]> = (0..COUNT).map(|_| [uniform(), uniform()]).collect();
    let weights: Vec<f64> = (0..COUNT).map(|_| 0.05 * uniform() / COUNT as f64).collect();
    let (mut ours, mut theirs) = (f64::MAX, f64::MAX);
    for _ in 0..5 {
        let plain: Vec<Point2<f64>> = points.iter().map(|&[x, y]| Point2::new(x, y)).collect();
        theirs =
            theirs.min(seconds(|| DelaunayTriangulation::<Point2<f64>>::bulk_load(plain).unwrap()));
        ours = ours.min(seconds(|| {
            Mesh::builder(&points).weights(&weights).build(&Options::default()).unwrap()
        }));
    }
    println!(
        "triangulate: {:.2} times as fast as spade ({theirs:.3} s, {ours:.3} s)",
        theirs / ours
    );
}
