//! The time of a diagram of random weighted points in a box, and of giving its cells equal areas, on one thread.
//! Arguments set the numbers of points.

use std::time::Instant;

use covol::{Diagram, Domain, Options};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

fn timed<T>(job: impl FnOnce() -> covol::Result<T>) -> covol::Result<(T, f64)> {
    let start = Instant::now();
    Ok((job()?, start.elapsed().as_secs_f64()))
}

fn main() -> covol::Result<()> {
    let mut counts = Vec::from_iter(std::env::args().filter_map(|word| word.parse::<usize>().ok()));
    if counts.is_empty() {
        counts = vec![100_000, 1_000_000];
    }
    let options = Options::default();
    let mut square = Domain::new(&options);
    square.add_ring(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], None)?;
    let (mut random, mut earlier) = (Xoshiro256PlusPlus::seed_from_u64(1), None);
    let mut uniform = || (random.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
    for count in counts {
        let points = Vec::from_iter((0..count).map(|_| [uniform(), uniform()]));
        let weights = Vec::from_iter((0..count).map(|_| 0.05 * uniform() / count as f64));
        let (diagram, once) = timed(|| Diagram::new(&square, &points, Some(&weights), &options))?;
        let (_, fetching) = timed(|| diagram.reals("corners"))?;
        println!("{count} points: a diagram takes {once:.3} s, and its corners {fetching:.3} s");
        let (equal, solving) = timed(|| diagram.with_areas(None, &options))?;
        let areas = equal.reals("cell_areas")?.values;
        let miss = areas.iter().map(|area| (area * count as f64 - 1.0).abs()).fold(0.0, f64::max);
        println!(
            "  equal areas to {miss:.1e} take {solving:.2} s, or {:.0} diagrams",
            solving / once
        );
        if let Some(earlier) = earlier.replace(solving) {
            println!("  that is {:.1} times as long as before", solving / earlier);
        }
    }
    Ok(())
}
