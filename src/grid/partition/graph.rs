//! A graph with weighted nodes and links, and the smaller graphs that are made from it.

use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

use crate::context::Pace;
use crate::error::Result;
use crate::parallel::{self, BLOCK};
use crate::topology::NONE;

/// Clusters are started in a random order within runs of this many nodes, which keeps the work in cache.
const SHUFFLED_RUN: usize = 4096;
/// A planar graph has fewer links than this for each node.
const LINKS_A_NODE: usize = 6;

/// The node at a link's other end, and the number of cell edges that the link stands for.
pub(super) type Link = (u32, i32);

#[derive(Clone)]
pub(super) struct Graph {
    starts: Vec<u32>,
    links: Vec<Link>,
    pub weights: Vec<i64>,
}

impl Graph {
    pub const NODE_BYTES: usize = size_of::<u32>() + size_of::<(i64, [Link; LINKS_A_NODE])>();

    fn with_room(count: usize) -> Self {
        let mut starts = Vec::with_capacity(count + 1);
        starts.push(0);
        let links = Vec::with_capacity(LINKS_A_NODE * count + count / 16);
        Self { starts, links, weights: Vec::with_capacity(count) }
    }

    /// `node` adds a node's links to a list and gives its weight. It runs on the call's threads.
    pub fn new(
        count: usize,
        pace: &Pace,
        node: impl Fn(u32, &mut Vec<Link>) -> i64 + Sync,
    ) -> Result<Self> {
        let block = |nodes: Range<usize>| {
            let mut block = Self::with_room(nodes.len());
            for index in nodes {
                block.weights.push(node(index as u32, &mut block.links));
                block.starts.push(block.links.len() as u32);
            }
            block
        };
        if count <= BLOCK {
            return Ok(block(0..count));
        }
        let mut graph = Self::with_room(count);
        parallel::stream_blocks(pace.context.threads(), count, block, |block| {
            let before = graph.links.len() as u32;
            graph.starts.extend(block.starts[1..].iter().map(|start| before + start));
            graph.links.extend(block.links);
            graph.weights.extend(block.weights);
            pace.go_on()
        })?;
        Ok(graph)
    }

    pub fn len(&self) -> usize {
        self.weights.len()
    }

    pub fn nodes(&self) -> Range<u32> {
        0..self.len() as u32
    }

    #[inline]
    pub fn links(&self, node: u32) -> &[Link] {
        &self.links[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    #[inline]
    pub fn neighbours(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        self.links(node).iter().map(|link| link.0)
    }

    #[inline]
    pub fn weight(&self, node: u32) -> i64 {
        self.weights[node as usize]
    }

    /// The mean size of a link, and the mean weight of a node.
    pub fn means(&self) -> [f32; 2] {
        let sizes = self.links.iter().map(|link| i64::from(link.1)).sum::<i64>();
        [
            sizes as f32 / self.links.len() as f32,
            self.weights.iter().sum::<i64>() as f32 / self.len() as f32,
        ]
    }

    /// The graph of some nodes alone.
    pub fn among(&self, nodes: &[u32], pace: &Pace) -> Result<Self> {
        let mut places = vec![NONE; self.len()];
        (0..).zip(nodes).for_each(|(place, &node)| places[node as usize] = place);
        Self::new(nodes.len(), pace, |place, links| {
            let node = nodes[place as usize];
            let own = self.links(node).iter().map(|&(other, size)| (places[other as usize], size));
            links.extend(own.filter(|link| link.0 != NONE));
            self.weight(node)
        })
    }

    /// The first node of each node's cluster. A cluster takes in the light nodes with which it has
    /// the longest border, so that clusters stay round and alike in weight.
    fn leaders(&self, most: usize, heaviest: i64, random: &mut impl Rng, pace: &Pace) -> Vec<u32> {
        let (mut order, mut leaders) = (Vec::from_iter(self.nodes()), vec![NONE; self.len()]);
        order.chunks_mut(SHUFFLED_RUN).for_each(|run| run.shuffle(random));
        let mut around = Vec::<Link>::new();
        for leader in pace.over(order) {
            if leaders[leader as usize] != NONE {
                continue;
            }
            let (mut newest, mut room) = (leader, heaviest - self.weight(leader));
            leaders[leader as usize] = leader;
            around.clear();
            for _ in 1..most {
                let free =
                    self.links(newest).iter().filter(|link| leaders[link.0 as usize] == NONE);
                free.for_each(|&link| add_link(&mut around, 0, link));
                let mut best = (-1.0, usize::MAX);
                for (place, &(other, size)) in around.iter().enumerate() {
                    let appeal = size as f32 * size as f32 / self.weight(other).max(1) as f32;
                    if appeal > best.0 && self.weight(other) <= room {
                        best = (appeal, place);
                    }
                }
                if best.1 == usize::MAX {
                    break;
                }
                newest = around.swap_remove(best.1).0;
                leaders[newest as usize] = leader;
                room -= self.weight(newest);
            }
        }
        leaders
    }

    /// The graph with clusters of up to `most` nodes merged, and what each node became.
    pub fn coarsened(
        &self,
        most: usize,
        heaviest: i64,
        random: &mut impl Rng,
        pace: &Pace,
    ) -> Result<(Self, Vec<u32>)> {
        let mut merged = self.leaders(most, heaviest, random, pace);
        pace.go_on()?;
        // Each cluster is a list that starts at its leader.
        let (mut following, mut leaders) = (vec![NONE; self.len()], Vec::new());
        for (node, &leader) in self.nodes().zip(&merged) {
            match node == leader {
                true => leaders.push(node),
                false => {
                    following[node as usize] =
                        std::mem::replace(&mut following[leader as usize], node)
                }
            }
        }
        let members = |leader: u32| {
            let next = |&node: &u32| Some(following[node as usize]).filter(|&next| next != NONE);
            std::iter::successors(Some(leader), next)
        };
        for (name, &leader) in (0..).zip(&leaders) {
            members(leader).for_each(|node| merged[node as usize] = name);
        }
        let coarse = Self::new(leaders.len(), pace, |name, links| {
            let (first, mut weight) = (links.len(), 0);
            for node in members(leaders[name as usize]) {
                weight += self.weight(node);
                for &(other, size) in self.links(node) {
                    if merged[other as usize] != name {
                        add_link(links, first, (merged[other as usize], size));
                    }
                }
            }
            weight
        })?;
        Ok((coarse, merged))
    }

    /// The connected pieces that some links make of the graph, each led by its lowest node.
    pub fn pieces(&self, joins: impl Fn(u32, Link) -> bool, pace: &Pace) -> Result<Vec<Vec<u32>>> {
        let (mut pieces, mut is_seen) = (Vec::new(), vec![false; self.len()]);
        for start in self.nodes() {
            if std::mem::replace(&mut is_seen[start as usize], true) {
                continue;
            }
            let mut piece = vec![start];
            for next in pace.over(0..) {
                let Some(&node) = piece.get(next) else { break };
                for &link in self.links(node) {
                    if !is_seen[link.0 as usize] && joins(node, link) {
                        is_seen[link.0 as usize] = true;
                        piece.push(link.0);
                    }
                }
            }
            pieces.push(piece);
        }
        pace.go_on()?;
        Ok(pieces)
    }
}

/// Adds to the link to the same node, if there is one from `first` on.
#[inline]
fn add_link(links: &mut Vec<Link>, first: usize, (node, size): Link) {
    match links[first..].iter_mut().find(|link| link.0 == node) {
        Some(link) => link.1 += size,
        None => links.push((node, size)),
    }
}
