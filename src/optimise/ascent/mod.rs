//! Algorithm 1 of Engwirda (2018): worst-first ascent in `qt` and in `qd` by turns.
//!
//! Each round has these steps:
//!
//! 1. Eight sweeps in seeded random order, first over positions and then over weights. A vertex
//!    moves towards the mean of its triangles' orthocentres, weighted by area over h². If that does
//!    not raise the worst `qt` round it, it follows the gradient of that worst `qt` instead. A
//!    weight follows the gradient of the worst `qd`. A gradient step is long enough to lift the
//!    worst value to the mean, and is halved up to five times until it gains.
//! 2. A cascade of flips, with a relative tolerance of 1e-10.
//! 3. Collapses and refinements. A collapse merges an edge's ends at the mean of the orthocentres
//!    round them. A refinement adds a vertex at an orthocentre, and replaces the triangles round it
//!    for as long as that helps. Each is kept if it raises the worst `qt` there by 1e-8.
//!
//! These rules are added to the paper's, each with its reason:
//!
//! - The dual metric is `qd`, not `qd_eq`: it is the one that reproduces the paper's tables.
//! - No step takes a `skew` past 0.45: then no vertex is hidden, and flips can restore regularity.
//! - Where the worst `qt` is over 0.8, or the worst `qd` over 0.94, a step must keep the mean too:
//!   else the defects of a few triangles spread over all.
//! - A vertex with only one triangle aims at a quality of 1: its worst value already equals its
//!   mean, so it would never move.
//! - Only short edges collapse and only long ones are refined. The new edges must be from 0.55·h to
//!   1.5·h long, and `qd` must stay sound. An edge whose two triangles have a `qt` over 0.98 is
//!   left alone: quality alone would drift from the spacing.
//! - A vertex sleeps until it or a neighbour gains; vertices between patches sit out that round:
//!   this saves time, and lets threads work side by side.

mod connectivity;
mod star;
mod steps;
#[cfg(test)]
mod tests;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::guarantee::Floors;
use super::lines::Lines;
use super::workspace::AWAKE;
use super::workspace::Workspace;
use super::{Plan, Run};
use crate::error::Result;
use crate::options::Mode;
use crate::topology::VertexId;
use star::{DualMetric, Star};

/// A vertex sleeps until it or a neighbour has improved a worst metric by this much.
const STIRRING: f64 = 2e-4;

/// The optimiser at work on one workspace.
struct Ascent<'a> {
    mesh: &'a mut Workspace,
    lines: &'a Lines,
    mode: Mode,
    metric: DualMetric,
    /// If present, every step is checked against the guarantee.
    guard: Option<Floors>,
    star: Star,
}

#[derive(Clone, Copy)]
struct Parameters {
    rounds: usize,
    sweeps: usize,
    mode: Mode,
    metric: DualMetric,
    seed: u64,
}

impl Parameters {
    fn of(run: &Run) -> Self {
        let settings = run.task.settings;
        Self {
            rounds: settings.ascent_rounds,
            sweeps: settings.ascent_sweeps,
            mode: run.task.plan.mode,
            metric: DualMetric { face: settings.ascent_beta_face, edge: settings.ascent_beta_edge },
            seed: settings.seed,
        }
    }

    fn ascent<'a>(&self, mesh: &'a mut Workspace, lines: &'a Lines) -> Ascent<'a> {
        Ascent {
            mesh,
            lines,
            mode: self.mode,
            metric: self.metric,
            guard: None,
            star: Star::default(),
        }
    }

    fn random(&self, round: usize) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.seed ^ (round as u64) << 48)
    }
}

pub(super) fn improve(mesh: &mut Workspace, run: &Run) -> Result<()> {
    let (settings, lines) = (Parameters::of(run), &run.lines);
    let Plan { may_split, may_merge, may_flip, .. } = run.task.plan;
    for round in 0..settings.rounds {
        let improve = |patch: &mut Workspace| {
            let mut ascent = settings.ascent(patch, lines);
            ascent.sweeps(settings.sweeps, settings.random(round));
            if may_flip {
                ascent.flip_cascade();
            }
            if settings.mode != Mode::Dual && may_merge {
                ascent.collapse_edges();
            }
            if settings.mode != Mode::Dual && may_split {
                ascent.refine_edges();
            }
        };
        run.in_patches(mesh, round, improve, |done| {
            (round as f64 + done) / settings.rounds as f64
        })?;
        run.refresh_spacing(mesh)?;
    }
    Ok(())
}

/// The sweeps alone, each step checked to stay regular and within the job's floors.
pub(super) fn improve_guarded(mesh: &mut Workspace, run: &Run) -> Result<()> {
    let settings = Parameters::of(run);
    for round in 0..settings.rounds {
        let mut ascent =
            Ascent { guard: Some(run.task.floors), ..settings.ascent(mesh, &run.lines) };
        ascent.sweeps(settings.sweeps, settings.random(round));
        run.refresh_spacing(mesh)?;
        run.task.context.progress("optimise again", (round + 1) as f64 / settings.rounds as f64)?;
    }
    Ok(())
}

impl Ascent<'_> {
    fn sweeps(&mut self, count: usize, mut random: Xoshiro256PlusPlus) {
        for _ in 0..count {
            let is_due = |&vertex: &VertexId| {
                self.mesh.marks[vertex] & AWAKE != 0 && !self.mesh.node(vertex).frozen
            };
            let mut order: Vec<VertexId> = self.mesh.vertices().filter(is_due).collect();
            for last in (1..order.len()).rev() {
                order.swap(
                    last,
                    ((u64::from(random.next_u32()) * (last as u64 + 1)) >> 32) as usize,
                );
            }
            order.iter().for_each(|&vertex| self.mesh.marks[vertex] &= !AWAKE);
            if self.mode != Mode::Dual {
                self.visit(&order, Self::improve_position);
            }
            if self.mode != Mode::Primal {
                self.visit(&order, Self::improve_weight);
            }
        }
    }

    fn visit(&mut self, order: &[VertexId], step: impl Fn(&mut Self, VertexId) -> f64) {
        for &vertex in order {
            if step(self, vertex) > STIRRING {
                self.mesh.wake_around(vertex);
            }
        }
    }
}
