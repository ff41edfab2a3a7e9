//! Optimises or refines an excerpt of a mesh, whose outer rings are frozen.

use std::borrow::Cow;

use super::attempt::{self, Attempt, Tally};
use super::guarantee::Floors;
use super::task::{Input, Task};
use super::{Coast, Origin, Outcome, TRIANGLE_BYTES, own_size_limits};
use crate::context::Context;
use crate::error::{Result, warning};
use crate::geometry::{Point, PointIndex};
use crate::mesh::{Holds, Mesh};
use crate::options::Settings;
use crate::spacing::{FittedSpacing, SHORT_EDGE};

/// Refining starts again, with another seed, while its result breaks the guarantee. Where it follows a
/// coast, it then leaves the rim alone at the places that broke it, or got short edges.
const ATTEMPTS: u64 = 3;
const ATTEMPTS_ON_A_COAST: u64 = 5;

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
        let task = Task { aim: Some(aim), ..task };
        let worst = |outcome: &Outcome| outcome.mesh.worst(task.plan.threads);
        let (mut best, mut harmed) = (None::<(Outcome, _)>, Vec::new());
        for seed in 0..if coast.is_some() { ATTEMPTS_ON_A_COAST } else { ATTEMPTS } {
            let shunned = PointIndex::new(self.host.surface(), harmed.iter().copied());
            let outcome = Attempt { must_resize: true, seed, ..Attempt::default() }.run(
                &Task { coast: coast.map(|coast| (coast, &shunned)), ..task },
                Cow::Borrowed(self.excerpt.triangulation()),
                None,
                &mut Tally::default(),
            )?;
            let short =
                coast.map_or(Ok(Vec::new()), |_| self.short_edges(&outcome.mesh, spacing))?;
            let is_sound = aim.are_met_by(&worst(&outcome)) && short.is_empty();
            let shortfall = (aim.shortfall_of(&worst(&outcome)), short.len());
            harmed.extend(aim.breaches(&outcome.mesh).into_iter().chain(short));
            if is_sound || best.as_ref().is_none_or(|best| shortfall < best.1) {
                best = Some((outcome, shortfall));
            }
            if is_sound {
                break;
            }
        }
        let (best, _) = best.expect("there was an attempt");
        let found = worst(&best);
        if !(Floors { qt: aim.qt, qd: aim.qd, ..found }).are_met_by(&found) {
            let place = aim.breaches(&best.mesh).first().map(|&point| self.host.place(point));
            self.context.warn(warning!(QualityFell, at: place, "the worst triangles are worse than the mesh had: qt is {:.4} where it was {:.4}, and qd {:.4} where it was {:.4}; a wider region, a gentler gradient or a higher effort may help", found.qt.min(host.qt), host.qt, found.qd.min(host.qd), host.qd));
        }
        self.finish(best, &task)
    }

    /// The middles of the edges that are short, and have an end that is new or has moved.
    fn short_edges(self, mesh: &Mesh, spacing: &FittedSpacing) -> Result<Vec<Point>> {
        let (topology, has_moved, mut short) =
            (mesh.topology(), mesh.moved_from(self.excerpt), Vec::new());
        let is_new = |&edge: &_| topology.ends(edge).iter().any(|&end| has_moved[end]);
        for edge in topology.edges().filter(is_new) {
            let middle = mesh.midpoint(edge);
            short.extend((mesh.length(edge) < SHORT_EDGE * spacing.at(middle)?).then_some(middle));
        }
        Ok(short)
    }

    fn finish(self, mut outcome: Outcome, task: &Task) -> Result<Mesh> {
        outcome.mesh.inherit(self.excerpt, self.context)?;
        outcome.warn_of_shortfalls(task);
        self.context.progress("optimise", 1.0)?;
        Ok(outcome.mesh)
    }
}
