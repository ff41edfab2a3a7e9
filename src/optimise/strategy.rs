//! The ways in which a mesh is attempted, from the freest to the most careful.

use std::collections::BTreeSet;

use super::fit::Fit;
use super::guarantee::Floors;
use super::workspace::Workspace;
use super::{Job, Origin, Outcome, Task, ascent, energy};
use crate::error::Result;
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::options::{Method, Mode};
use crate::topology::VertexId;

/// The rings of neighbours that are spared with a triangle, after each attempt that fails.
const SPARED_RINGS: [usize; 5] = [0, 0, 1, 2, 4];
/// The effort of a thorough attempt, and the most triangles for which one is cheap.
const THOROUGH_EFFORT: usize = 4;
const THOROUGH_TRIANGLES: usize = 50_000;

/// An outcome, or else the places where it breaks the floors.
type Attempt = std::result::Result<Outcome, Vec<Point>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Strategy {
    /// Every move is allowed, and only the result is held to the floors.
    Free,
    /// The same with more effort.
    Thorough,
    /// The input stays as it is round each place where the result broke the floors.
    Spared,
    /// The worst triangles stay, as they were at the best that their corner allows.
    WorstFrozen,
    /// Weights alone can cure what no move may touch, such as a small square lattice.
    WeightsOnly,
    /// The connectivity stays, and every step is held to the floors.
    Guarded,
    Unchanged,
    /// Refines or coarsens first, however near the sizes are, under a fresh mesh's floors.
    Resized,
}

impl Strategy {
    /// The strategies that may change the connectivity and keep the floors, in the order of trial.
    pub fn ladder(task: &Task) -> impl Iterator<Item = Self> + use<> {
        let is_cheap = task.settings.method == Method::Energy
            && task.input.triangle_count < THOROUGH_TRIANGLES
            && task.plan.effort < THOROUGH_EFFORT;
        [
            Some(Self::Free),
            is_cheap.then_some(Self::Thorough),
            Some(Self::Spared),
            Some(Self::WorstFrozen),
        ]
        .into_iter()
        .flatten()
    }

    /// The result, if it is regular and within the floors.
    pub fn attempt(self, task: &Task, input: &Mesh) -> Result<Option<Outcome>> {
        if self != Self::Spared {
            return Ok(self.run(task, input, &BTreeSet::new())?.ok());
        }
        let mut spared = BTreeSet::new();
        for rings in SPARED_RINGS {
            match self.run(task, input, &spared)? {
                Ok(outcome) => return Ok(Some(outcome)),
                Err(breaches) => spare_around(input, &breaches, rings, &mut spared),
            }
        }
        Ok(self.run(task, input, &spared)?.ok())
    }

    /// One attempt, with some vertices of the input frozen.
    fn run(self, task: &Task, input: &Mesh, spared: &BTreeSet<VertexId>) -> Result<Attempt> {
        let mut task = *task;
        match self {
            Self::Thorough => task.plan.effort = THOROUGH_EFFORT,
            Self::WeightsOnly => task.plan.mode = Mode::Dual,
            _ => {}
        }
        let (mut mesh, job) = task.prepare(input)?;
        if self == Self::WorstFrozen {
            task.floors.freeze_worst(&mut mesh);
        }
        for node in mesh.nodes.iter_mut().filter(|node| spared.contains(&node.input)) {
            node.frozen = true;
        }
        let keeps_numbering = task.plan.mode == Mode::Dual || self == Self::Unchanged;
        self.work_on(mesh, job, keeps_numbering.then_some(input))
    }

    pub fn work_on(
        self,
        mut mesh: Workspace,
        mut job: Job,
        numbered_as: Option<&Mesh>,
    ) -> Result<Attempt> {
        let task = job.task;
        let start = task.may_resize().then(|| Fit::of(&mesh, &job.pace(0.0))).transpose()?;
        match self.resizing(start, &task) {
            Resizing::None => {}
            Resizing::WithinFloors => energy::resize(&mut mesh, &job)?,
            Resizing::AsNewMesh => resize(&mut mesh, &mut job)?,
        }
        match (self, task.settings.method) {
            (Self::Unchanged, _) => {}
            (Self::Guarded, Method::Energy) => energy::run_guarded(&mut mesh, &job)?,
            (Self::Guarded, Method::Ascent) => ascent::run_guarded(&mut mesh, &job)?,
            (_, Method::Energy) => energy::run(&mut mesh, &job)?,
            (_, Method::Ascent) => ascent::run(&mut mesh, &job)?,
        }
        // Shifting the weights rounds them, which a triangle that is at a floor cannot afford.
        if task.plan.mode == Mode::Coupled
            && !matches!(self, Self::Spared | Self::WorstFrozen | Self::Unchanged)
        {
            mesh.centre_weights(task.plan.threads);
        }
        let (threads, pace) = (task.plan.threads, &job.pace(1.0 - f64::EPSILON));
        let fit = task.has_sizes().then(|| Fit::of(&mesh, pace)).transpose()?;
        let mut mesh = mesh.into_mesh(numbered_as, &job.lines, pace)?;
        mesh.paced_worst(pace)?;
        let is_sound = self == Self::Unchanged
            || (make_regular(&mut mesh, threads)
                && job.task.floors.are_met_by(&mesh.worst(threads)));
        Ok(if is_sound {
            Ok(Outcome { mesh, strategy: self, fit, start })
        } else {
            Err(job.task.floors.breaches(&mesh))
        })
    }

    fn resizing(self, start: Option<Fit>, task: &Task) -> Resizing {
        if self == Self::Resized {
            return Resizing::AsNewMesh;
        }
        let Some(start) = start.filter(|_| !matches!(self, Self::Guarded | Self::Unchanged)) else {
            return Resizing::None;
        };
        match start {
            fit if !fit.is_far() => Resizing::None,
            fit if fit.is_another_size()
                || task.origin != Origin::Given
                || task.floors.are_above_fresh() =>
            {
                Resizing::AsNewMesh
            }
            _ => Resizing::WithinFloors,
        }
    }
}

fn spare_around(input: &Mesh, places: &[Point], rings: usize, spared: &mut BTreeSet<VertexId>) {
    let (locator, topology) = (input.locator(), input.topology());
    let mut near = BTreeSet::from_iter(
        places
            .iter()
            .flat_map(|&place| topology.face(input.spot(&locator, place, None).face).corners),
    );
    for _ in 0..rings {
        for vertex in near.clone() {
            topology.for_each_neighbour(vertex, |other| _ = near.insert(other));
        }
    }
    spared.append(&mut near);
}

/// Whether edges are split and collapsed in bulk first, and what the result then answers for.
enum Resizing {
    None,
    WithinFloors,
    AsNewMesh,
}

/// A mesh of another size is a new mesh, and no worst triangle of the old one carries over.
fn resize(mesh: &mut Workspace, job: &mut Job) -> Result<()> {
    if job.task.origin == Origin::Given {
        job.task.floors = job.task.floors.for_fresh_mesh();
    }
    energy::resize(mesh, job)?;
    let resized = Floors::of(mesh.topology.live_faces().map(|face| mesh.triangle(face)));
    job.task.floors = job.task.floors.loosened_to(resized.for_fresh_mesh());
    job.shortest = job.shortest.max(mesh.shortest_relative_length(&job.pace(0.0))?.min(1.0));
    Ok(())
}

pub(super) fn make_regular(mesh: &mut Mesh, threads: usize) -> bool {
    let is_in_doubt = mesh.worst(threads).doubtful > 0 || mesh.radius().is_some();
    !is_in_doubt || mesh.flip_to_regular(threads)
}

/// The first outcome that keeps the floors, unless only another follows the spacing.
pub(super) fn best_outcome(task: &Task, input: &Mesh) -> Result<Outcome> {
    let outcome = first_sound_outcome(task, input)?;
    let misses = |fit: Option<Fit>| {
        fit.is_some_and(|fit| fit.misses() || (fit.wants_split() && task.floors.are_above_fresh()))
    };
    // An input that follows the spacing was not asked for at another size, and keeps its guarantee.
    if !misses(outcome.fit) || !misses(outcome.start) {
        return Ok(outcome);
    }
    Ok(Strategy::Resized
        .attempt(task, input)?
        .filter(|resized| !misses(resized.fit))
        .unwrap_or(outcome))
}

fn first_sound_outcome(task: &Task, input: &Mesh) -> Result<Outcome> {
    let is_stuck = |outcome: &Outcome| {
        outcome.mesh.worst(task.plan.threads).poorly_staggered
            >= task.floors.poorly_staggered.max(1)
    };
    for strategy in Strategy::ladder(task) {
        let Some(outcome) = strategy.attempt(task, input)? else { continue };
        if matches!(strategy, Strategy::Spared | Strategy::WorstFrozen)
            && task.plan.mode == Mode::Coupled
            && is_stuck(&outcome)
        {
            let weighed = Strategy::WeightsOnly.attempt(task, input)?;
            return Ok(weighed.filter(|weighed| !is_stuck(weighed)).unwrap_or(outcome));
        }
        return Ok(outcome);
    }
    match Strategy::Guarded.attempt(task, input)? {
        Some(outcome) => Ok(outcome),
        None => Ok(Strategy::Unchanged
            .attempt(task, input)?
            .expect("the input is within its own floors")),
    }
}
