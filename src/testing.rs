//! Meshes and settings that the unit tests share.

use proptest::test_runner::{Config, RngSeed};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use crate::{Mesh, Options};

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2018), failure_persistence: None, ..Config::default() }
}

/// A lattice of unit squares, its inner points displaced by up to `jitter` each way.
pub fn lattice(columns: u32, rows: u32, jitter: f64) -> Mesh {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut points = Vec::new();
    for (i, j) in (0..=columns).flat_map(|i| (0..=rows).map(move |j| (i, j))) {
        let reach = if i % columns == 0 || j % rows == 0 { 0.0 } else { jitter };
        points.push(
            [i, j].map(|at| {
                f64::from(at) + reach * (f64::from(random.next_u32()) / 2147483648.0 - 1.0)
            }),
        );
    }
    Mesh::builder(&points).build(&Options::default()).unwrap()
}
