//! One attempt at a mesh, and what follows if it breaks the guarantee.
//!
//! A mesh that covol made, or made anew at another size, was promised no worst figures, so it has
//! one attempt. The caller's own mesh is tried again with the offending places left as they were.
//!
//! 1. Everything may change.
//! 2. The input is frozen round each triangle that broke the guarantee. The frozen set only grows,
//!    three times at most.
//! 3. The connectivity is kept, and every step is checked against the guarantee. If freezing kept
//!    the guarantee but cured nothing, the weights alone are optimised instead.
//! 4. If the result misses the spacing, the mesh is first refined or coarsened, and then counts as
//!    new.
//!
//! No two attempts are equal, and a mesh gets at most six. Within one, each fall-back works only on
//! the triangles that the step before left at fault, has a budget, and spends none of it on a
//! triangle whose three corners are held.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::fit::Fit;
use super::guarantee::Floors;
use super::workspace::Workspace;
use super::{Origin, Outcome, Run, Task, ascent, energy};
use crate::error::Result;
use crate::geometry::Point;
use crate::mesh::{Mesh, Triangulation};
use crate::options::{Method, Mode};
use crate::topology::VertexId;

/// The rings of neighbours that are frozen with an offending triangle, after each attempt that fails.
const FROZEN_RINGS: [usize; 3] = [0, 1, 3];

/// What an attempt may do. No two that a mesh gets are equal.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Attempt {
    /// Vertices of the input that stay as they are.
    pub frozen: BTreeSet<VertexId>,
    /// Weights alone can cure what no move may touch, such as a small square lattice.
    pub is_weights_only: bool,
    /// The connectivity stays, and every step is held to the floors.
    pub is_guarded: bool,
    /// It refines or coarsens first, however near the sizes are.
    pub must_resize: bool,
    /// It is added to the caller's.
    pub seed: u64,
}

/// The work that a mesh has taken, in measures that need no clock.
#[derive(Debug, Default)]
pub(super) struct Tally {
    pub attempts: Vec<Attempt>,
    /// Changes of connectivity that were tried.
    pub trials: usize,
}

impl Attempt {
    /// `input` is the mesh that `start` is from, if that is kept. The outcome may break its floors.
    pub fn run(
        &self,
        task: &Task,
        start: Cow<Triangulation>,
        input: Option<&Mesh>,
        tally: &mut Tally,
    ) -> Result<Outcome> {
        debug_assert!(!tally.attempts.contains(self), "{self:?} is run twice");
        tally.attempts.push(self.clone());
        let mut task = Task { seed: task.seed.wrapping_add(self.seed), ..*task };
        if self.is_weights_only {
            task.plan.mode = Mode::Dual;
        }
        let (mut mesh, mut run) = task.prepare(start)?;
        mesh.nodes.iter_mut().for_each(|node| node.frozen |= self.frozen.contains(&node.input));
        let start = task.may_resize().then(|| Fit::of(&mesh, &run.pace(0.0))).transpose()?;
        let mut is_new = task.origin != Origin::Given;
        if let Some(fit) = start.filter(|_| !self.is_guarded) {
            let is_far = fit.is_far() || self.must_resize || (is_new && fit.misses());
            is_new |= self.must_resize
                || (is_far && (fit.is_another_size() || task.floors.are_above_fresh()));
            match (is_far, is_new) {
                (true, true) => resize_as_new(&mut mesh, &mut run)?,
                (true, false) => energy::resize(&mut mesh, &mut run)?,
                (false, _) => {}
            }
        }
        match (self.is_guarded, task.settings.method) {
            (true, Method::Energy) => energy::improve_guarded(&mut mesh, &run)?,
            (true, Method::Ascent) => ascent::improve_guarded(&mut mesh, &run)?,
            (false, Method::Energy) => energy::improve(&mut mesh, &run)?,
            (false, Method::Ascent) => ascent::improve(&mut mesh, &run)?,
        }
        // Shifting the weights rounds them, which a triangle that is at a floor cannot afford.
        if task.plan.mode == Mode::Coupled && self.frozen.is_empty() && task.holds.frozen.is_empty()
        {
            mesh.centre_weights(task.plan.threads);
        }
        tally.trials += mesh.trials;
        let (threads, pace) = (task.plan.threads, &run.pace(1.0 - f64::EPSILON));
        let fit = task.has_sizes().then(|| Fit::of(&mesh, pace)).transpose()?;
        let mut mesh =
            mesh.into_mesh(input.filter(|_| task.plan.mode == Mode::Dual), &run.lines, pace)?;
        if let Some(input) = input.filter(|_| !task.plan.may_flip) {
            // So that the triangles keep their order too.
            let sites = mesh.into_triangulation().sites;
            mesh = input.unchanged();
            mesh.edit().sites = sites;
        }
        mesh.paced_worst(pace)?;
        mesh.make_regular(threads);
        Ok(Outcome { mesh, fit, start, is_new, keeps_connectivity: self.is_guarded })
    }

    /// Freezes the input round some places. From the second time on, its worst triangles too: they
    /// may be the best that their corners allow. False if all those were frozen already.
    fn freeze(&mut self, input: &Mesh, places: &[Point], rings: usize, floors: &Floors) -> bool {
        let (locator, topology, before) = (input.locator(), input.topology(), self.frozen.len());
        let corners = |face| topology.face(face).corners;
        let faces = places.iter().map(|&place| input.placement(&locator, place, None).face);
        let mut near = BTreeSet::from_iter(faces.flat_map(corners));
        for _ in 0..rings {
            for vertex in near.clone() {
                topology.for_each_neighbour(vertex, |other| _ = near.insert(other));
            }
        }
        if before > 0 {
            near.extend(floors.nearly_broken_in(input).into_iter().flat_map(corners));
        }
        self.frozen.append(&mut near);
        self.frozen.len() > before
    }
}

/// A mesh of another size is a new mesh, and no worst triangle of the old one carries over.
fn resize_as_new(mesh: &mut Workspace, run: &mut Run) -> Result<()> {
    if run.task.origin == Origin::Given {
        run.task.floors = run.task.floors.for_fresh_mesh();
        mesh.grade_from_lines();
    }
    energy::resize(mesh, run)?;
    let resized = Floors::of(mesh.topology.live_faces().map(|face| mesh.triangle(face)));
    run.task.floors = run.task.floors.loosened_to(resized.for_fresh_mesh());
    run.shortest = run.shortest.max(mesh.shortest_relative_length(&run.pace(0.0))?.min(1.0));
    Ok(())
}

/// The first outcome for the caller's own mesh that keeps the floors, unless only another follows the spacing.
pub(super) fn best_outcome(task: &Task, input: &Mesh, tally: &mut Tally) -> Result<Outcome> {
    let mut run = |attempt: &Attempt| {
        attempt.run(task, Cow::Borrowed(input.triangulation()), Some(input), tally)
    };
    let worst = |outcome: &Outcome| outcome.mesh.worst(task.plan.threads);
    let is_sound = |outcome: &Outcome| {
        (outcome.is_new || task.floors.are_met_by(&worst(outcome)))
            && (task.plan.may_flip || outcome.mesh.has_triangles_of(input))
    };
    let mut attempt = Attempt::default();
    let mut outcome = run(&attempt)?;
    for rings in FROZEN_RINGS {
        if !is_sound(&outcome)
            && attempt.freeze(input, &task.floors.breaches(&outcome.mesh), rings, &task.floors)
        {
            outcome = run(&attempt)?;
        }
    }
    let is_stuck =
        |outcome: &Outcome| worst(outcome).poorly_staggered >= task.floors.poorly_staggered.max(1);
    if !is_sound(&outcome) {
        let guarded = run(&Attempt { is_guarded: true, ..Attempt::default() })?;
        let unchanged = || Outcome {
            mesh: input.unchanged(),
            fit: outcome.start,
            keeps_connectivity: true,
            ..outcome
        };
        outcome = if is_sound(&guarded) { guarded } else { unchanged() };
    } else if !attempt.frozen.is_empty() && task.plan.mode == Mode::Coupled && is_stuck(&outcome) {
        let weighed = run(&Attempt { is_weights_only: true, ..Attempt::default() })?;
        outcome = if is_sound(&weighed) && !is_stuck(&weighed) { weighed } else { outcome };
    }
    let misses = |fit: Option<Fit>| {
        fit.is_some_and(|fit| fit.misses() || (fit.wants_split() && task.floors.are_above_fresh()))
    };
    // An input that follows the spacing was not asked for at another size, and keeps its guarantee.
    if outcome.is_new || !misses(outcome.fit) || !misses(outcome.start) {
        return Ok(outcome);
    }
    let resized = run(&Attempt { must_resize: true, ..Attempt::default() })?;
    Ok(if misses(resized.fit) { outcome } else { resized })
}
