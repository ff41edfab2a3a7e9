//! Gives each island enough sides that a model cannot take it for a face.

use super::Cleaner;
use crate::context::Context;
use crate::domain::chart::Hold;
use crate::error::Result;
use crate::topology::HalfEdge;

impl Cleaner<'_> {
    /// The coasts of the islands with at most so many sides.
    fn small_islands(&self, most: usize) -> Vec<Vec<HalfEdge>> {
        let mut rings = self.chart.rings();
        rings.retain(|ring| ring.len() <= most && self.is_island(ring));
        rings
    }

    /// Splits the longest sides of those that have too few, and spreads the coast again.
    pub(super) fn enlarge_islands(&mut self, sides: usize, context: &Context) -> Result<()> {
        self.least_island_sides = Some(sides);
        for _ in 3..sides {
            let mesh = &self.chart.mesh;
            let longest = |ring: Vec<HalfEdge>| {
                ring.into_iter().max_by(|&a, &b| mesh.length(a).total_cmp(&mesh.length(b)))
            };
            let edges = self.small_islands(sides - 1).into_iter().filter_map(longest);
            for [a, b] in Vec::from_iter(edges.map(|edge| mesh.topology.ends(edge))) {
                let mesh = &mut self.chart.mesh;
                if let Some(edge) = mesh.edge_between(a, b) {
                    mesh.split(edge, mesh.midpoint(edge));
                }
            }
            self.add_new_states()?;
            self.spread(1.0);
        }
        let shore = self.adopt_coast();
        self.spread(1.0);
        self.settle_conflicts(&shore, context)
    }

    /// A smooth coast is divided afresh, which could leave a small island too few sides.
    pub(super) fn hold_small_islands(&mut self) {
        let Some(sides) = self.least_island_sides else { return };
        for edge in self.small_islands(2 * sides).concat() {
            let hold = &mut self.chart.holds[self.chart.mesh.topology.origin(edge)];
            *hold = (*hold).max(Hold::Plain);
        }
    }
}
