//! Partitions a connected graph on several scales, after Karypis and Kumar (1998): it is coarsened,
//! the small graph is bisected again and again, and the parts are mended on the way back.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::graph::Graph;
use super::parts::Parts;
use crate::context::Pace;
use crate::error::Result;

/// Coarsening stops at this many nodes for each part, but not below what shows the shape of a sea.
const NODES_A_PART: usize = 50;
const NODES_OF_A_SEA: usize = 12_000;
/// For a bisection it goes on to this many.
const NODES_TO_BISECT: usize = 40;
/// Or when a step leaves more than this many hundredths of the nodes.
const STALLED: usize = 95;
/// Each bisection is the best of this many, and each of those starts from the best of so many seeds.
const BISECTIONS: usize = 4;
const SEEDS: usize = 4;
/// On a coarse graph a part may be off by one in this many, which lets borders settle in straits.
const SLACK: i64 = 100;
/// The share of the progress that the bisections take.
const BISECTING_SHARE: f64 = 0.5;

type Random = Xoshiro256PlusPlus;

/// The part of each node. Parts differ from their share by less than the heaviest node.
pub(super) fn partition(graph: &Graph, count: usize, pace: &Pace) -> Result<Vec<u32>> {
    let total = i128::from(graph.weights.iter().sum::<i64>());
    let start = |part: usize| (total * part as i128 / count as i128) as i64;
    let targets = Vec::from_iter((0..count).map(|part| start(part + 1) - start(part)));
    let first =
        |coarse: &Graph, random: &mut Random| bisect_repeatedly(coarse, count, random, pace);
    let random = &mut Random::seed_from_u64(0);
    let fewest = NODES_OF_A_SEA.max(NODES_A_PART * count);
    let owners = on_all_scales(graph, &targets, fewest, first, random, pace)?;
    let mut parts = Parts::new(graph, owners, &targets, 0);
    parts.balance(pace)?;
    parts.force_balance(pace)?;
    parts.refine(pace)?;
    pace.reach(1.0)?;
    Ok(parts.owners)
}

fn on_all_scales(
    graph: &Graph,
    targets: &[i64],
    fewest: usize,
    first: impl FnOnce(&Graph, &mut Random) -> Result<Vec<u32>>,
    random: &mut Random,
    pace: &Pace,
) -> Result<Vec<u32>> {
    let total = targets.iter().sum::<i64>();
    let (heaviest, slack) = (2 * total / fewest as i64, total / targets.len() as i64 / SLACK);
    let mut levels: Vec<(Graph, Vec<u32>)> = Vec::new();
    loop {
        let finer = levels.last().map_or(graph, |level| &level.0);
        if finer.len() <= fewest {
            break;
        }
        let level = finer.coarsened(heaviest, random, pace)?;
        if 100 * level.0.len() > STALLED * finer.len() {
            break;
        }
        levels.push(level);
    }
    let coarsest = levels.last().map_or(graph, |level| &level.0);
    let mut parts = Parts::new(coarsest, first(coarsest, random)?, targets, slack);
    parts.fill_empty();
    parts.join_pieces(pace)?;
    let mut owners = mended(parts, pace)?;
    while let Some((_, merged)) = levels.pop() {
        let finer = levels.last().map_or(graph, |level| &level.0);
        owners = merged.into_iter().map(|node| owners[node as usize]).collect();
        owners = mended(Parts::new(finer, owners, targets, slack), pace)?;
    }
    Ok(owners)
}

fn mended(mut parts: Parts, pace: &Pace) -> Result<Vec<u32>> {
    parts.balance(pace)?;
    parts.refine(pace)?;
    Ok(parts.owners)
}

fn bisect_repeatedly(
    graph: &Graph,
    count: usize,
    random: &mut Random,
    pace: &Pace,
) -> Result<Vec<u32>> {
    let mut owners = vec![0; graph.len()];
    let mut pending = vec![(graph.clone(), Vec::from_iter(graph.nodes()), 0..count)];
    while let Some((graph, names, parts)) = pending.pop() {
        pace.reach(BISECTING_SHARE * parts.start as f64 / count as f64)?;
        if parts.len() == 1 || graph.len() < 2 {
            names.iter().for_each(|&node| owners[node as usize] = parts.start as u32);
            continue;
        }
        let (middle, total) = (parts.start + parts.len() / 2, graph.weights.iter().sum::<i64>());
        let lower = (i128::from(total) * (parts.len() / 2) as i128 / parts.len() as i128) as i64;
        let targets = [lower, total - lower];
        let sides = best_of(BISECTIONS, &graph, targets, || {
            let first =
                |coarse: &Graph, random: &mut Random| grow_half(coarse, targets, random, pace);
            on_all_scales(&graph, &targets, NODES_TO_BISECT, first, random, pace)
        })?;
        for (side, parts) in [(1, middle..parts.end), (0, parts.start..middle)] {
            let own = Vec::from_iter(graph.nodes().filter(|&node| sides[node as usize] == side));
            let own_names = own.iter().map(|&node| names[node as usize]).collect();
            pending.push((graph.among(&own), own_names, parts));
        }
    }
    Ok(owners)
}

/// A bisection that starts as one node against all the others.
fn grow_half(
    graph: &Graph,
    targets: [i64; 2],
    random: &mut Random,
    pace: &Pace,
) -> Result<Vec<u32>> {
    best_of(SEEDS, graph, targets, || {
        let mut sides = vec![1; graph.len()];
        sides[random.next_u32() as usize % graph.len()] = 0;
        let mut halves = Parts::new(graph, sides, &targets, 0);
        halves.force_balance(pace)?;
        halves.join_pieces(pace)?;
        mended(halves, pace)
    })
}

fn best_of(
    tries: usize,
    graph: &Graph,
    targets: [i64; 2],
    mut bisect: impl FnMut() -> Result<Vec<u32>>,
) -> Result<Vec<u32>> {
    let attempt = |_| Ok(Parts::new(graph, bisect()?, &targets, targets[0] / SLACK));
    let found = (0..tries).map(attempt).collect::<Result<Vec<_>>>()?;
    let best = found.into_iter().min_by_key(|halves| (halves.total_imbalance(), halves.cut()));
    Ok(best.expect("there is a try").owners)
}
