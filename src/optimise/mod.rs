//! Improves a mesh, and holds the result to the guarantee.

mod ascent;
mod attempt;
mod coast;
mod edits;
mod energy;
mod fit;
mod guarantee;
mod islets;
mod lines;
mod local;
mod patches;
mod task;
#[cfg(test)]
mod tests;
mod transfer;
mod unmended;
mod workspace;

use std::borrow::Cow;

use crate::context::Context;
use crate::error::{Result, warning};
use crate::mesh::{Holds, Mesh};
use crate::options::{Boundary, Key, Method, Mode, Settings};
use crate::spacing::{FittedSpacing, Limits};
use crate::topology::{Id, PerVertex, VertexId};
use attempt::{Attempt, Tally};
pub(crate) use coast::Coast;
pub(crate) use energy::Attraction;
use fit::Fit;
pub(crate) use local::Place;
use task::{Input, Plan, Run, Task};
use workspace::Workspace;

/// The most that optimising takes for each triangle, besides the input: a workspace, and the
/// copies of its faces and sites from which the result is put in order.
pub(crate) const TRIANGLE_BYTES: usize = Workspace::TRIANGLE_BYTES + Mesh::TRIANGLE_BYTES;

/// Where a mesh comes from, which decides what its result must be held to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    /// The caller's own, with the guarantee.
    Given,
    /// A first mesh whose every vertex the front placed.
    Front,
    /// A first mesh grown from given points, which the front leaves even if they are too far apart.
    Seeded,
    /// A lattice that is yet to be divided.
    Coarse,
    /// A lattice that was settled while it was coarse.
    Divided,
}

/// An optimised mesh, and how it came about.
struct Outcome {
    mesh: Mesh,
    /// Whether covol made it, or made it anew at another size.
    is_new: bool,
    /// Whether the guarantee forbade every change of connectivity.
    keeps_connectivity: bool,
    /// How its sizes compare with those that were asked for, if any were.
    fit: Option<Fit>,
    /// The same for the input, if its sizes may change.
    start: Option<Fit>,
}

/// Optimises the caller's own mesh towards a spacing, or at its own sizes.
pub(crate) fn improve(
    input: &Mesh,
    spacing: Option<&FittedSpacing>,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    context.progress("optimise", 0.0)?;
    let copied = if settings.mode == Mode::Coupled { 0 } else { Mesh::TRIANGLE_BYTES };
    let count = input.triangle_count().max(input.vertex_count());
    context.ensure_room(count, TRIANGLE_BYTES + copied, "triangles")?;
    let start = match settings.mode {
        Mode::Primal => input.without_weights(),
        Mode::Coupled | Mode::Dual => Cow::Borrowed(input),
    };
    let limits = if spacing.is_none() { own_size_limits(settings, context) } else { None };
    let (holds, known) =
        (input.holds(settings), Input::new(&start, &start.attributes, settings, context)?);
    let task =
        Task { limits, ..Task::new(known, &holds, Origin::Given, spacing, settings, context) };
    let mut outcome = attempt::best_outcome(&task, &start, &mut Tally::default())?;
    outcome.mesh.inherit(input, context)?;
    outcome.warn_of_shortfalls(&task);
    if outcome.mesh.worst(task.plan.threads).poorly_staggered == 0
        && outcome.mesh.is_copy_of(&start)
    {
        context.warn(warning!(NotImproved, "nothing could be improved, so the mesh is as it was"));
    }
    context.progress("optimise", 1.0)?;
    Ok(outcome.mesh)
}

/// Optimises a mesh that covol made. It has one attempt, so it is freed as the working copy grows.
pub(crate) fn finish(
    first: Mesh,
    origin: Origin,
    holds: &Holds,
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    context.progress("optimise", 0.0)?;
    context.ensure_room(first.triangle_count(), Workspace::TRIANGLE_BYTES, "triangles")?;
    let attributes = first.attributes.clone();
    let input = Input::new(&first, &attributes, settings, context)?;
    let task = Task::new(input, holds, origin, Some(spacing), settings, context);
    let start = Cow::Owned(first.into_triangulation());
    let mut outcome = Attempt::default().run(&task, start, None, &mut Tally::default())?;
    outcome.mesh.inherit_labels(&attributes);
    if origin != Origin::Coarse {
        outcome.warn_of_shortfalls(&task);
    }
    context.progress("optimise", 1.0)?;
    Ok(outcome.mesh)
}

/// Draws the edges of a generated mesh towards lines. Its vertices keep their numbers.
pub(crate) fn draw(
    input: &Mesh,
    attractions: &[Attraction],
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    context.ensure_room(input.triangle_count(), TRIANGLE_BYTES, "triangles")?;
    let (holds, threads) = (Holds::default(), context.threads());
    let known = Input::new(input, &input.attributes, settings, context)?;
    let task = Task::new(known, &holds, Origin::Front, Some(spacing), settings, context);
    let (mut workspace, run) = task.prepare(Cow::Borrowed(input.triangulation()))?;
    let mut own = PerVertex::filled(VertexId::NONE, input.vertex_count());
    workspace.nodes.entries().for_each(|(vertex, node)| own[node.input] = vertex);
    let renamed = |attraction: &Attraction| Attraction {
        edge: attraction.edge.map(|v| own[v]),
        ..*attraction
    };
    energy::draw(&mut workspace, &run, &Vec::from_iter(attractions.iter().map(renamed)))?;
    let mut mesh = workspace.into_mesh(Some(input), &run.lines, &context.pace("lines"))?;
    mesh.inherit(input, context)?;
    mesh.make_regular(threads);
    Ok(if task.floors.are_met_by(&mesh.worst(threads)) { mesh } else { input.clone() })
}

/// Without a spacing, `h_min`, `h_max` and `gradient` apply to the mesh's own sizes.
fn own_size_limits(settings: &Settings, context: &Context) -> Option<Limits> {
    let limits = Limits::of(settings)?;
    // An error would stop programs that have always got a mesh here.
    let refusal = "h_min is above h_max";
    let keys = [Key::HMin, Key::HMax, Key::Gradient];
    limits.checked().inspect_err(|_| settings.warn_of_idle(&keys, refusal, context)).ok()
}

pub(crate) fn warn_of_idle_settings(settings: &Settings, context: &Context) {
    let idle = |keys: &[Key], reason: &str| settings.warn_of_idle(keys, reason, context);
    match settings.method {
        Method::Energy => idle(
            &[Key::AscentRounds, Key::AscentSweeps, Key::AscentBetaFace, Key::AscentBetaEdge],
            "it is for method=ascent",
        ),
        Method::Ascent => idle(&[Key::Effort, Key::CentreCells], "it is for method=energy"),
    }
    if settings.mode != Mode::Dual {
        idle(&[Key::Flip], "it is for mode=dual");
    }
    let sliding = [Key::BoundaryTolerance, Key::CornerAngle];
    if settings.mode == Mode::Dual {
        idle(&sliding, "with mode=dual no vertex moves");
    } else if settings.boundary == Boundary::Fixed {
        idle(&sliding, "with boundary=fixed no vertex of a line moves");
    }
}

impl Outcome {
    fn warn_of_shortfalls(&self, task: &Task) {
        let (context, floors) = (task.context, task.floors);
        if self.keeps_connectivity && task.plan.may_flip {
            context.warn(warning!(
                NotImproved,
                "changing the connectivity would have made the worst triangles worse than the \
                 input's (qt {:.3}, qd {:.3}), so it was kept",
                floors.qt,
                floors.qd
            ));
        }
        if let Some(fit) = self.fit.filter(Fit::misses) {
            context.warn(warning!(SpacingMissed, at: self.mesh.place(fit.worst_place), "the mesh does not follow the spacing: its edges are {:.2} times as long on average, \
                 and {:.2} times at {}; {}",
                fit.mean_length(),
                fit.worst_length,
                self.mesh.place(fit.worst_place),
                task.hindrance()
            ));
        }
        let all = self.mesh.worst(context.threads()).poorly_staggered;
        let faces = if all > 0 { unmended::find(&self.mesh, task) } else { Vec::new() };
        if !faces.is_empty() {
            let left = faces.len();
            let before = (task.input.worst.poorly_staggered + left).saturating_sub(all);
            let summary = match task.origin {
                Origin::Given if left >= before => format!(
                    "the mesh could not be improved where it matters: {before} triangle(s) were poorly staggered, and {left} are"
                ),
                _ => format!("{left} triangle(s) are still poorly staggered"),
            };
            let (first, reasons) = unmended::describe(&faces, &self.mesh, task);
            context.warn(warning!(PoorlyStaggered, at: first, "{summary}{reasons}"));
        }
    }
}
