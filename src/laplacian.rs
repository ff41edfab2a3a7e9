//! Solves with a weighted graph's Laplacian, by conjugate gradients over a hierarchy of merged nodes,
//! after Notay (2010). The work is in proportion to the number of nodes.

use std::ops::Range;

use crate::buckets::Buckets;
use crate::context::Pace;
use crate::error::Result;
use crate::topology::NONE;

/// The coarsest level is relaxed so many times.
const FEWEST_NODES: usize = 8;
const LAST_SWEEPS: usize = 12;
/// A coarse level gets a second step unless its first leaves under this share of the residual.
const GOOD_STEP: f64 = 0.25;
/// A node merges along no link that is under this share of its strongest.
const STRONG: f64 = 0.25;
const MOST_STEPS: usize = 100;

/// Each node's neighbours, with the weights of the links.
#[derive(Default)]
pub(crate) struct Laplacian {
    ends: Vec<u32>,
    links: Vec<(u32, f64)>,
    degrees: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn norm(values: &[f64]) -> f64 {
    dot(values, values).sqrt()
}

fn add(values: &mut [f64], factor: f64, others: &[f64]) {
    values.iter_mut().zip(others).for_each(|(value, other)| *value += factor * other);
}

impl Laplacian {
    /// Adds to the link from the node under way.
    #[inline]
    pub fn link(&mut self, other: u32, weight: f64) {
        let (node, first) = (self.len(), self.ends.last().map_or(0, |&end| end as usize));
        match self.links[first..].iter_mut().find(|link| link.0 == other) {
            Some(link) => link.1 += weight,
            None if other as usize != node => self.links.push((other, weight)),
            None => {}
        }
    }

    pub fn finish_node(&mut self) {
        self.ends.push(self.links.len() as u32);
        self.degrees.push(self.links(self.len() - 1).iter().map(|link| link.1).sum());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    fn nodes(&self) -> Range<usize> {
        0..self.len()
    }

    #[inline]
    pub fn links(&self, node: usize) -> &[(u32, f64)] {
        let first = node.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.links[first as usize..self.ends[node] as usize]
    }

    /// By differences, so that a very strong link costs no digits.
    #[inline]
    fn outflow(&self, node: usize, values: &[f64]) -> f64 {
        self.links(node)
            .iter()
            .map(|&(other, weight)| weight * (values[node] - values[other as usize]))
            .sum()
    }

    fn relax(&self, nodes: impl Iterator<Item = usize>, values: &mut [f64], sources: &[f64]) {
        for node in nodes.filter(|&node| self.degrees[node] > 0.0) {
            values[node] += (sources[node] - self.outflow(node, values)) / self.degrees[node];
        }
    }

    /// Merges each node with a free neighbour that is strongly linked, or else with its strongest. Gives what each became.
    fn paired(&self) -> (Self, Vec<u32>) {
        let (mut merged, mut count) = (vec![NONE; self.len()], 0);
        for node in self.nodes() {
            let best = |is_eligible: &dyn Fn(u32) -> bool| {
                self.links(node)
                    .iter()
                    .filter(|link| is_eligible(link.0))
                    .max_by(|a, b| a.1.total_cmp(&b.1))
                    .copied()
            };
            let Some((strongest, most)) = best(&|_| merged[node] == NONE) else { continue };
            match best(&|other| merged[other as usize] == NONE)
                .filter(|link| link.1 >= STRONG * most)
            {
                None if merged[strongest as usize] != NONE => {
                    merged[node] = merged[strongest as usize]
                }
                free => {
                    (merged[node], merged[free.map_or(strongest, |link| link.0) as usize]) =
                        (count, count);
                    count += 1;
                }
            }
        }
        let members = || {
            (0..).zip(&merged).filter(|pair| *pair.1 != NONE).map(|(node, &group)| (group, node))
        };
        let (groups, mut coarse) = (Buckets::<u32>::new(count as usize, members), Self::default());
        for group in 0..count {
            let links = groups.get(group).iter().flat_map(|&node| self.links(node as usize));
            for &(other, weight) in links.filter(|link| merged[link.0 as usize] != NONE) {
                coarse.link(merged[other as usize], weight);
            }
            coarse.finish_node();
        }
        (coarse, merged)
    }

    pub fn solver(self, pace: &Pace) -> Result<Solver> {
        let mut levels = vec![(self, Vec::new())];
        while let Some((finer, merged)) =
            levels.last_mut().filter(|level| level.0.len() > FEWEST_NODES)
        {
            let (pairs, first) = finer.paired();
            let (coarse, second) = pairs.paired();
            *merged = first
                .into_iter()
                .map(|pair| second.get(pair as usize).copied().unwrap_or(NONE))
                .collect();
            levels.push((coarse, Vec::new()));
            pace.go_on()?;
        }
        Ok(Solver(levels))
    }
}

/// A graph with its coarser levels, for any number of solutions.
pub(crate) struct Solver(Vec<(Laplacian, Vec<u32>)>);

impl Solver {
    /// The values whose outflows are `sources`, to a share of their norm. Those must sum to zero on each piece of the graph.
    pub fn solve(&self, sources: &[f64], share: f64, pace: &Pace) -> Result<Vec<f64>> {
        let values =
            descend(&self.0, sources.to_vec(), share, MOST_STEPS, &|| pace.go_on().is_ok());
        pace.go_on().map(|()| values)
    }
}

/// Each graph, with what its nodes become in the next.
type Levels = [(Laplacian, Vec<u32>)];

/// Flexible conjugate gradients on the first level. It calls itself once for each further level.
fn descend(
    levels: &Levels,
    mut residual: Vec<f64>,
    share: f64,
    steps: usize,
    goes_on: &dyn Fn() -> bool,
) -> Vec<f64> {
    let graph = &levels[0].0;
    let (mut values, goal) = (vec![0.0; graph.len()], share * norm(&residual));
    let mut last: Option<(Vec<f64>, Vec<f64>, f64)> = None;
    for _ in (0..steps).take_while(|_| goes_on()) {
        let mut direction = cycle(levels, &residual);
        if let Some((before, outflows, energy)) = &last {
            let overlap = dot(&direction, outflows) / energy;
            add(&mut direction, -overlap, before);
        }
        let outflows = Vec::from_iter(graph.nodes().map(|node| graph.outflow(node, &direction)));
        let energy = dot(&direction, &outflows);
        if energy.is_nan() || energy <= 0.0 {
            break;
        }
        let length = dot(&direction, &residual) / energy;
        add(&mut values, length, &direction);
        add(&mut residual, -length, &outflows);
        if norm(&residual) <= goal {
            break;
        }
        last = Some((direction, outflows, energy));
    }
    values
}

/// Relaxes, corrects from the coarser levels, and relaxes again.
fn cycle(levels: &Levels, sources: &[f64]) -> Vec<f64> {
    let [(graph, merged), coarser @ ..] = levels else { return Vec::new() };
    let mut values = vec![0.0; graph.len()];
    for _ in 0..if coarser.is_empty() { LAST_SWEEPS } else { 1 } {
        graph.relax(graph.nodes(), &mut values, sources);
        if let Some((coarse, _)) = coarser.first() {
            let (mut left, groups) =
                (vec![0.0; coarse.len()], merged.iter().enumerate().filter(|pair| *pair.1 != NONE));
            groups.clone().for_each(|(node, &group)| {
                left[group as usize] += sources[node] - graph.outflow(node, &values)
            });
            let correction = descend(coarser, left, GOOD_STEP, 2, &|| true);
            groups.for_each(|(node, &group)| values[node] += correction[group as usize]);
        }
        graph.relax(graph.nodes().rev(), &mut values, sources);
    }
    values
}
