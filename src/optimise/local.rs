//! Optimises or refines an excerpt of a mesh, whose outer rings are frozen.

use std::borrow::Cow;

use super::attempt::{self, Attempt, Tally};
use super::guarantee::Floors;
use super::task::{Input, Task};
use super::{Coast, Origin, Outcome, TRIANGLE_BYTES, own_size_limits};
use crate::context::Context;
use crate::error::{Result, warning};
use crate::mesh::{Holds, Mesh};
use crate::options::Settings;
use crate::spacing::FittedSpacing;

/// Refining starts again, with another seed, while its result breaks the guarantee.
const SEEDS: u64 = 3;

/// An excerpt, with what it must know of the mesh round it.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub excerpt: &'a Mesh,
    pub host: &'a Mesh,
    pub holds: &'a Holds,
    pub settings: &'a Settings,
    pub context: &'a Context,
}

impl<'a> Place<'a> {
    fn task(self, origin: Origin, spacing: Option<&'a FittedSpacing>) -> Result<Task<'a>> {
        let Self { excerpt, host, holds, settings, context } = self;
        context.progress("optimise", 0.0)?;
        context.ensure_room(excerpt.triangle_count(), TRIANGLE_BYTES, "triangles")?;
        let input = Input::new(excerpt, &excerpt.attributes, settings, context)?;
        Ok(Task::new(input.within(host, settings), holds, origin, spacing, settings, context))
    }

    /// The excerpt is held to its own worst figures, and so the host keeps its own.
    pub fn improve(self, spacing: Option<&'a FittedSpacing>) -> Result<Mesh> {
        let limits = spacing.map_or_else(|| own_size_limits(self.settings, self.context), |_| None);
        let task = Task { limits, ..self.task(Origin::Given, spacing)? };
        let outcome = attempt::best_outcome(&task, self.excerpt, &mut Tally::default())?;
        self.finish(outcome, &task)
    }

    /// The result is a new mesh, so it is held to the host's worst figures.
    pub fn refine(self, spacing: &'a FittedSpacing, coast: Option<&'a Coast>) -> Result<Mesh> {
        let (task, pace) =
            (self.task(Origin::Seeded, Some(spacing))?, self.context.pace("optimise"));
        let (host, own) = (self.host.paced_worst(&pace)?, task.input.worst);
        let aim = Floors { qt: host.qt, qd: host.qd, ..own }.for_graded_mesh();
        let task = Task { coast, aim: Some(aim), ..task };
        let worst = |outcome: &Outcome| outcome.mesh.worst(task.plan.threads);
        let run = |seed: u64| {
            let attempt = Attempt { must_resize: true, seed, ..Attempt::default() };
            attempt.run(
                &task,
                Cow::Borrowed(self.excerpt.triangulation()),
                None,
                &mut Tally::default(),
            )
        };
        let mut best = run(0)?;
        for seed in 1..SEEDS {
            if aim.are_met_by(&worst(&best)) {
                break;
            }
            let outcome = run(seed)?;
            if aim.shortfall_of(&worst(&outcome)) < aim.shortfall_of(&worst(&best)) {
                best = outcome;
            }
        }
        let found = worst(&best);
        if !(Floors { qt: aim.qt, qd: aim.qd, ..found }).are_met_by(&found) {
            let place = aim.breaches(&best.mesh).first().map(|&point| self.host.place(point));
            self.context.warn(warning!(QualityFell, at: place, "the worst triangles are worse than the mesh had: qt is {:.4} where it was {:.4}, and qd {:.4} where it was {:.4}; a wider region, a gentler gradient or a higher effort may help", found.qt.min(host.qt), host.qt, found.qd.min(host.qd), host.qd));
        }
        self.finish(best, &task)
    }

    fn finish(self, mut outcome: Outcome, task: &Task) -> Result<Mesh> {
        outcome.mesh.inherit_labels(&self.excerpt.attributes);
        outcome.warn_of_shortfalls(task);
        self.context.progress("optimise", 1.0)?;
        Ok(outcome.mesh)
    }
}
