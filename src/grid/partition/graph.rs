//! A graph with weighted nodes and links, and the smaller graphs that are made from it.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::context::Pace;
use crate::error::Result;
use crate::topology::NONE;

/// Nodes are paired in a random order within runs of this many, which keeps the work in cache.
const SHUFFLED_RUN: usize = 4096;

/// The node at a link's other end, and the number of cell edges that the link stands for.
pub(super) type Link = (u32, i32);

#[derive(Clone)]
pub(super) struct Graph {
    starts: Vec<usize>,
    links: Vec<Link>,
    pub weights: Vec<i64>,
}

impl Graph {
    /// For a node of the finest graph, which has six links.
    pub const NODE_BYTES: usize = size_of::<(usize, i64, [Link; 6])>();

    pub fn new() -> Self {
        Self { starts: vec![0], links: Vec::new(), weights: Vec::new() }
    }

    pub fn add(&mut self, weight: i64, links: impl IntoIterator<Item = Link>) {
        self.links.extend(links);
        self.starts.push(self.links.len());
        self.weights.push(weight);
    }

    pub fn len(&self) -> usize {
        self.weights.len()
    }

    pub fn nodes(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    pub fn links(&self, node: u32) -> &[Link] {
        &self.links[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    pub fn neighbours(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        self.links(node).iter().map(|link| link.0)
    }

    pub fn weight(&self, node: u32) -> i64 {
        self.weights[node as usize]
    }

    /// The graph of some nodes alone, which must be in order.
    pub fn among(&self, nodes: &[u32]) -> Self {
        let mut places = vec![NONE; self.len()];
        (0..).zip(nodes).for_each(|(place, &node)| places[node as usize] = place);
        let mut graph = Self::new();
        for &node in nodes {
            let links =
                self.links(node).iter().map(|&(other, size)| (places[other as usize], size));
            graph.add(self.weight(node), links.filter(|link| link.0 != NONE));
        }
        graph
    }

    /// Gives each node a partner among its neighbours, or itself. Light nodes with a long common
    /// border go together, so that the merged nodes stay round and alike in weight.
    fn partners(&self, heaviest: i64, random: &mut impl Rng, pace: &Pace) -> Vec<u32> {
        let (mut order, mut partners) = (Vec::from_iter(self.nodes()), vec![NONE; self.len()]);
        order.chunks_mut(SHUFFLED_RUN).for_each(|run| run.shuffle(random));
        for node in pace.over(order) {
            if partners[node as usize] != NONE {
                continue;
            }
            let is_free = |&&(other, _): &&Link| {
                partners[other as usize] == NONE
                    && self.weight(node) + self.weight(other) <= heaviest
            };
            let appeal = |&(other, size): &Link| {
                f64::from(size) * f64::from(size) / self.weight(other).max(1) as f64
            };
            let free = self.links(node).iter().filter(is_free);
            let partner = free.max_by(|a, b| appeal(a).total_cmp(&appeal(b)));
            let partner = partner.map_or(node, |link| link.0);
            (partners[node as usize], partners[partner as usize]) = (partner, node);
        }
        partners
    }

    /// The graph with pairs of nodes merged, and what each node became.
    pub fn coarsened(
        &self,
        heaviest: i64,
        random: &mut impl Rng,
        pace: &Pace,
    ) -> Result<(Self, Vec<u32>)> {
        let partners = self.partners(heaviest, random, pace);
        pace.go_on()?;
        let leaders = || self.nodes().filter(|&node| node <= partners[node as usize]);
        let mut merged = vec![NONE; self.len()];
        for (name, node) in (0..).zip(leaders()) {
            (merged[node as usize], merged[partners[node as usize] as usize]) = (name, name);
        }
        let (mut coarse, mut links) = (Self::new(), Vec::<Link>::new());
        for node in pace.over(leaders()) {
            let partner = Some(partners[node as usize]).filter(|&partner| partner != node);
            let pair = || std::iter::once(node).chain(partner);
            for &(other, size) in pair().flat_map(|member| self.links(member)) {
                let other = merged[other as usize];
                match links.iter_mut().find(|link| link.0 == other) {
                    Some(link) => link.1 += size,
                    None if other != merged[node as usize] => links.push((other, size)),
                    None => {}
                }
            }
            coarse.add(pair().map(|member| self.weight(member)).sum(), links.drain(..));
        }
        pace.go_on()?;
        Ok((coarse, merged))
    }

    /// The connected pieces into which `owners` parts the graph, each led by its lowest node.
    pub fn pieces(&self, owners: &[u32], pace: &Pace) -> Result<Vec<Vec<u32>>> {
        let (mut pieces, mut is_seen) = (Vec::new(), vec![false; self.len()]);
        for start in self.nodes() {
            if std::mem::replace(&mut is_seen[start as usize], true) {
                continue;
            }
            let mut piece = vec![start];
            for next in pace.over(0..) {
                let Some(&node) = piece.get(next) else { break };
                for other in self.neighbours(node) {
                    let is_alike = owners[other as usize] == owners[node as usize];
                    if is_alike && !std::mem::replace(&mut is_seen[other as usize], true) {
                        piece.push(other);
                    }
                }
            }
            pieces.push(piece);
        }
        pace.go_on()?;
        Ok(pieces)
    }
}
