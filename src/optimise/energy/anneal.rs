//! Rids a coarse lattice of the pentagons and heptagons that its spacing does not need. Moves that lose
//! a little are let through at first, so that defects wander until they meet and cancel.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::Search;
use super::kernel::Energy;
use super::presets::*;
use super::schedule::Passes;
use crate::error::Result;
use crate::optimise::workspace::Workspace;
use crate::optimise::{Fit, Plan, Run};
use crate::options::Mode;
use crate::topology::face_of;

/// The weights stay as they are.
pub(super) fn anneal(mesh: &mut Workspace, run: &Run, share: f64) -> Result<()> {
    let (plan, energy) = (Plan { mode: Mode::Primal, ..run.task.plan }, Energy::for_annealing(run));
    let (lines, seed) = (&run.lines, run.task.seed);
    let [least, most] = ANNEALING_ROUNDS;
    let rounds = (ANNEALED_CELLS / mesh.nodes.len()).clamp(least, most);
    let heat = if rounds >= HOT_FROM_ROUNDS { HEAT } else { 0.0 };
    Passes::new(run, share).rounds(mesh, rounds, |patch, round| {
        let seed = seed.wrapping_add((round as u64) << u32::BITS);
        let temperature = heat * (1.0 - round as f32 / (HOT_SHARE * rounds as f32)).max(0.0);
        let mut search = Search::new(patch, lines, &plan, energy);
        search.anneal(temperature, &mut Xoshiro256PlusPlus::seed_from_u64(seed));
    })
}

impl Search<'_> {
    /// Tries a move at each vertex whose cell is no hexagon.
    fn anneal(&mut self, temperature: f32, random: &mut Xoshiro256PlusPlus) {
        self.sweeps(ANNEALING_SWEEPS, ANNEALING_WORTHWHILE);
        let Fit { mut faces, wanted, .. } =
            Fit::of_faces(self.mesh, 0..self.mesh.topology.faces.len());
        for vertex in self.mesh.nodes.ids() {
            if !self.mesh.topology.is_used(vertex) || self.mesh.node(vertex).frozen {
                continue;
            }
            let fan = || self.mesh.topology.fan_from(self.mesh.topology.anchors[vertex]);
            let sides = fan().count() as u32;
            if sides == 6 {
                continue;
            }
            let spoke = fan().nth(random.random_range(0..sides) as usize);
            let face = face_of(spoke.expect("the fan has so many spokes"));
            self.vertex_cost = CROWDING_COST * (faces / wanted - 1.0) as f32;
            let target = LEAST_GAIN - temperature * random.random::<f32>();
            if let Some(made) = self.move_at(face, target, ANNEALING) {
                faces += 2.0 * f64::from(made.added_vertices());
            }
        }
    }
}
