//! Partitions a connected graph on several scales, after Karypis and Kumar (1998): it is coarsened,
//! the small graph is bisected again and again, and the parts are mended on the way back.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::graph::Graph;
use super::parts::Parts;
use crate::context::{Context, Pace};
use crate::error::Result;
use crate::parallel;

/// Coarsening stops at this many nodes for each part, but not below what shows the shape of a sea.
const NODES_A_PART: usize = 30;
const NODES_OF_A_SEA: usize = 5000;
/// For a bisection it goes on to this many.
const NODES_TO_BISECT: usize = 40;
/// Or when a step leaves more than this many hundredths of the nodes.
const STALLED: usize = 95;
/// A graph of more nodes is coarsened in clusters of four, which halves the number of levels.
const MANY_NODES: usize = 40_000;
/// With few parts one bad cut counts for much, and with many it cannot. So the tries at each
/// bisection, and the passes over the borders, are this over the root of their number, up to these limits.
const EFFORT: f64 = 40.0;
const MOST_TRIES: usize = 16;
const MOST_PASSES: usize = 4;
/// Each try starts from the best of so many seeds.
const SEEDS: usize = 2;
/// The sweeps of annealing on the coarsest graph, and on each finer one.
const SWEEPS: [usize; 2] = [20, 6];
/// On a coarse graph a part may be off by one in this many, which lets borders settle in straits.
const SLACK: i64 = 100;
/// The share of the progress that the bisections take.
const BISECTING_SHARE: f64 = 0.5;
/// A graph of fewer nodes is one thread's job, down to its last bisection.
const NODES_A_JOB: usize = 4000;

type Random = Xoshiro256PlusPlus;

/// The part of each node. Parts differ from their share by less than the heaviest node.
pub(super) fn partition(graph: &Graph, count: usize, pace: &Pace) -> Result<Vec<u32>> {
    let total = i128::from(graph.weights.iter().sum::<i64>());
    let start = |part: usize| (total * part as i128 / count as i128) as i64;
    let targets = Vec::from_iter((0..count).map(|part| start(part + 1) - start(part)));
    let tries = ((EFFORT / (count as f64).sqrt()) as usize).clamp(1, MOST_TRIES);
    let (passes, mut sweeps) = (tries.min(MOST_PASSES), SWEEPS[0]);
    let first = |coarse: &Graph, _: &mut Random| bisect_repeatedly(coarse, count, tries, pace);
    let mend = |parts: &mut Parts, random: &mut Random| {
        parts.anneal(std::mem::replace(&mut sweeps, SWEEPS[1]), random, pace)?;
        if parts.owners.graph.len() == graph.len() {
            parts.tolerance = parts.heaviest;
            parts.balance(pace)?;
            parts.force_balance(pace)?;
            return parts.refine(passes + 1, pace);
        }
        parts.balance(pace)?;
        parts.refine(passes, pace)
    };
    let (fewest, random) =
        (NODES_OF_A_SEA.max(NODES_A_PART * count), &mut Random::seed_from_u64(0));
    let parts = on_all_scales(graph, &targets, fewest, first, mend, random, pace)?;
    pace.reach(1.0)?;
    Ok(parts.owners.into_vec())
}

fn on_all_scales<'a>(
    graph: &'a Graph,
    targets: &[i64],
    fewest: usize,
    first: impl FnOnce(&Graph, &mut Random) -> Result<Vec<u32>>,
    mut mend: impl FnMut(&mut Parts, &mut Random) -> Result<()>,
    random: &mut Random,
    pace: &Pace,
) -> Result<Parts<'a>> {
    let total = targets.iter().sum::<i64>();
    let (heaviest, slack) = (2 * total / fewest as i64, total / targets.len() as i64 / SLACK);
    let mut levels: Vec<(Graph, Vec<u32>)> = Vec::new();
    loop {
        let finer = levels.last().map_or(graph, |level| &level.0);
        if finer.len() <= fewest {
            break;
        }
        let most = if finer.len() > MANY_NODES.max(3 * fewest) { 4 } else { 2 };
        let level = finer.coarsened(most, heaviest, random, pace)?;
        if 100 * level.0.len() > STALLED * finer.len() {
            break;
        }
        levels.push(level);
    }
    let coarsest = levels.last().map_or(graph, |level| &level.0);
    let mut parts = Parts::new(coarsest, first(coarsest, random)?, targets, slack, |_| true);
    parts.fill_empty();
    parts.join_pieces(pace)?;
    let (mut marks, mut owners) = (parts.border_marks(), parts.owners.into_vec());
    while let Some((coarse, merged)) = levels.pop() {
        let mut parts = Parts::new(&coarse, owners, targets, slack, |node| marks[node as usize]);
        mend(&mut parts, random)?;
        let coarse_marks = parts.border_marks();
        marks = merged.iter().map(|&node| coarse_marks[node as usize]).collect();
        owners = merged.into_iter().map(|node| parts.owners.of(node)).collect();
    }
    let mut parts = Parts::new(graph, owners, targets, slack, |node| marks[node as usize]);
    mend(&mut parts, random)?;
    Ok(parts)
}

fn bisect_repeatedly(graph: &Graph, count: usize, tries: usize, pace: &Pace) -> Result<Vec<u32>> {
    let whole = Piece { graph: graph.clone(), names: graph.nodes().collect(), parts: 0..count };
    let (jobs, mut owners) = (whole.bisected(NODES_A_JOB, tries, pace)?, vec![0; graph.len()]);
    let job = |job: usize| jobs[job].clone().bisected(2, tries, &Context::default().pace(""));
    parallel::stream(pace.context.threads(), jobs.len(), job, |job, pieces| {
        for Piece { names, parts, .. } in pieces? {
            names.into_iter().for_each(|node| owners[node as usize] = parts.start as u32);
        }
        pace.reach(BISECTING_SHARE * jobs[job].parts.end as f64 / count as f64)
    })?;
    Ok(owners)
}

/// Some nodes of the coarsest graph, and the parts that are to share them.
#[derive(Clone)]
struct Piece {
    graph: Graph,
    names: Vec<u32>,
    parts: Range<usize>,
}

impl Piece {
    /// Its pieces in order, each of which is one part or has fewer nodes than `fewest`.
    fn bisected(self, fewest: usize, tries: usize, pace: &Pace) -> Result<Vec<Self>> {
        let (mut pending, mut done) = (vec![self], Vec::new());
        while let Some(piece) = pending.pop() {
            if piece.parts.len() == 1 || piece.graph.len() < fewest {
                done.push(piece);
                continue;
            }
            let Self { graph, names, parts } = piece;
            let (middle, total) =
                (parts.start + parts.len() / 2, graph.weights.iter().sum::<i64>());
            let lower =
                (i128::from(total) * (parts.len() / 2) as i128 / parts.len() as i128) as i64;
            let (targets, random) =
                ([lower, total - lower], &mut Random::seed_from_u64(middle as u64));
            let sides = best_of(tries, || {
                let first =
                    |coarse: &Graph, random: &mut Random| grow_half(coarse, targets, random, pace);
                let mend = |halves: &mut Parts, _: &mut Random| mend_halves(halves, pace);
                on_all_scales(&graph, &targets, NODES_TO_BISECT, first, mend, random, pace)
            })?;
            for (side, parts) in [(1, middle..parts.end), (0, parts.start..middle)] {
                let own =
                    Vec::from_iter(graph.nodes().filter(|&node| sides[node as usize] == side));
                let names = own.iter().map(|&node| names[node as usize]).collect();
                pending.push(Self { graph: graph.among(&own, pace)?, names, parts });
            }
        }
        Ok(done)
    }
}

fn mend_halves(halves: &mut Parts, pace: &Pace) -> Result<()> {
    halves.balance(pace)?;
    halves.refine(MOST_PASSES, pace)
}

/// A bisection that starts as one node against all the others.
fn grow_half(
    graph: &Graph,
    targets: [i64; 2],
    random: &mut Random,
    pace: &Pace,
) -> Result<Vec<u32>> {
    best_of(SEEDS, || {
        let mut sides = vec![1; graph.len()];
        sides[random.next_u32() as usize % graph.len()] = 0;
        let mut halves = Parts::new(graph, sides, &targets, 0, |_| true);
        halves.force_balance(pace)?;
        halves.join_pieces(pace)?;
        mend_halves(&mut halves, pace)?;
        Ok(halves)
    })
}

fn best_of<'a>(tries: usize, mut bisect: impl FnMut() -> Result<Parts<'a>>) -> Result<Vec<u32>> {
    let found = (0..tries).map(|_| bisect()).collect::<Result<Vec<_>>>()?;
    let best = found.into_iter().min_by_key(|halves| (halves.total_imbalance(), halves.cut()));
    Ok(best.expect("there is a try").owners.into_vec())
}
