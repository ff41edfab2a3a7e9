//! Lets the borders wander and cool, so that the parts settle like the bubbles of a foam. Bisection
//! leaves oblongs that meet at right angles, which no search of one border can turn into hexagons.

use rand::Rng;

use super::parts::Parts;
use crate::context::Pace;
use crate::error::Result;

/// The most that a move may cost in the first sweep and after the last, in mean links.
const HEAT: [f32; 2] = [2.0, 0.6];
/// How hard a part presses against a lighter one. At this, it stays within about 1% of its share.
const STIFFNESS: f32 = 100.0;

impl Parts<'_> {
    pub fn anneal(&mut self, sweeps: usize, random: &mut impl Rng, pace: &Pace) -> Result<()> {
        let graph = self.owners.graph;
        let ([link, weight], nodes) = (graph.means(), graph.len() as f32 / self.parts.len() as f32);
        // The pull of a part's own border falls with the root of its size.
        let stiffness = STIFFNESS * link / (weight * weight * nodes * nodes.sqrt());
        let (mut is_listed, mut fellows) = (self.border_marks(), Vec::new());
        let mut border = Vec::from_iter(graph.nodes().filter(|&node| is_listed[node as usize]));
        for sweep in 0..sweeps {
            let heat = link * (HEAT[0] + (HEAT[1] - HEAT[0]) * sweep as f32 / sweeps as f32);
            for node in pace.over(std::mem::take(&mut border)) {
                let (from, links, draw) =
                    (self.owners.of(node), graph.links(node), random.next_u64());
                let (before, after) =
                    links.split_at(((u64::from(draw as u32) * links.len() as u64) >> 32) as usize);
                let mut around = after.iter().chain(before).map(|link| self.owners.of(link.0));
                let Some(to) = around.find(|&to| to != from) else {
                    is_listed[node as usize] = false;
                    continue;
                };
                border.push(node);
                let (own, gain) =
                    (graph.weight(node), self.owners.gain(node, [from, to]).unwrap_or(0));
                let strain =
                    stiffness * own as f32 * (self.excess(to) - self.excess(from) + own) as f32;
                let chance = (draw >> 32) as f32 / u32::MAX as f32;
                if strain - gain as f32 <= heat * chance * chance
                    && !self.is_last(node)
                    && self.owners.can_leave(node, &mut fellows)
                {
                    self.transfer(node, to);
                    let is_new =
                        |&other: &u32| !std::mem::replace(&mut is_listed[other as usize], true);
                    border.extend(graph.neighbours(node).filter(is_new));
                }
            }
            pace.go_on()?;
        }
        self.parts.iter_mut().for_each(|part| part.border.clear());
        border
            .into_iter()
            .for_each(|node| self.parts[self.owners.of(node) as usize].border.push(node));
        Ok(())
    }
}
