//! What an optimisation is asked to do, and the setting-up of one attempt at it.

use std::borrow::Cow;

use fearless_simd::Level;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::guarantee::Floors;
use super::lines::{LineRules, Lines};
use super::workspace::{Mobility, Node, Workspace};
use super::{Coast, Origin, patches};
use crate::context::{Context, Pace};
use crate::error::Result;
use crate::geometry::{PointIndex, Vector};
use crate::mesh::{Attributes, Extremes, Holds, Mesh, Triangulation};
use crate::options::{Boundary, Mode, Model, Settings};
use crate::spacing::{FittedSpacing, Limits};
use crate::topology::{Id, VertexId};

/// How far the cuts between patches turn from round to round, in radians.
const TURN: f64 = 0.6;

/// The settings that an attempt may vary, in the form that worker threads use.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub mode: Mode,
    pub effort: usize,
    pub threads: usize,
    pub level: Level,
    pub may_split: bool,
    pub may_merge: bool,
    pub may_flip: bool,
    /// Whether every channel has a row of sites, and must keep it.
    pub keeps_channels: bool,
    /// Whether the model steps along the dual edge between each two triangles.
    pub has_flow_links: bool,
}

/// What an attempt knows of the input once it has its own copy.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub attributes: &'a Attributes,
    pub worst: Extremes,

    /// Whether every channel has a row of sites, and must keep it.
    keeps_channels: bool,
}

impl<'a> Input<'a> {
    /// `attributes` are the mesh's, or a copy that outlives it.
    pub fn new(
        mesh: &Mesh,
        attributes: &'a Attributes,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        Ok(Self {
            attributes,
            worst: mesh.paced_worst(&context.pace("optimise"))?,

            keeps_channels: keeps_channels(mesh, settings),
        })
    }

    /// For an excerpt, whose own rim says nothing of the channels.
    pub fn within(self, host: &Mesh, settings: &Settings) -> Self {
        Self { keeps_channels: keeps_channels(host, settings), ..self }
    }
}

fn keeps_channels(mesh: &Mesh, settings: &Settings) -> bool {
    settings.is_for_cells() && mesh.topology().narrows().is_empty()
}

/// What stays the same through all attempts at a mesh.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub input: Input<'a>,
    pub origin: Origin,
    pub spacing: Option<&'a FittedSpacing>,
    /// Limits on the mesh's own sizes, where there is no spacing.
    pub limits: Option<Limits>,
    pub plan: Plan,
    pub floors: Floors,
    /// What the barriers are set by, if the floors may give way while the mesh is resized.
    pub aim: Option<Floors>,
    /// The true coast, and the places where following it has done harm.
    pub coast: Option<(&'a Coast, &'a PointIndex)>,
    pub seed: u64,
    pub holds: &'a Holds,
    pub settings: &'a Settings,
    pub context: &'a Context,
}

/// What stays the same through one attempt.
pub(super) struct Run<'a> {
    pub task: Task<'a>,
    pub lines: Lines,
    /// The input's shortest edge, relative to the spacing.
    pub shortest: f64,
}

impl<'a> Task<'a> {
    pub fn new(
        input: Input<'a>,
        holds: &'a Holds,
        origin: Origin,
        spacing: Option<&'a FittedSpacing>,
        settings: &'a Settings,
        context: &'a Context,
    ) -> Self {
        let plan = Plan {
            mode: settings.mode,
            effort: settings.effort,
            threads: context.threads(),
            level: Level::new(),
            may_split: settings.split,
            may_merge: settings.merge,
            may_flip: settings.flip || settings.mode != Mode::Dual,
            // A coarse level is no grid, and must not differ for one.
            keeps_channels: input.keeps_channels && origin != Origin::Coarse,
            has_flow_links: settings.model == Some(Model::Dflowfm),
        };
        let worst = input.worst;
        let floors = if origin == Origin::Given { worst } else { worst.for_fresh_mesh() };
        let (limits, aim, coast, seed) = (None, None, None, settings.seed);
        Self {
            input,
            origin,
            spacing,
            limits,
            plan,
            floors,
            aim,
            coast,
            seed,
            holds,
            settings,
            context,
        }
    }

    /// Whether the caller said what sizes are wanted.
    pub fn has_sizes(&self) -> bool {
        self.spacing.is_some() || self.limits.is_some()
    }

    /// The front follows the spacing as far as anything can. A lattice may have missed a small patch of it.
    pub fn may_resize(&self) -> bool {
        !matches!(self.origin, Origin::Front | Origin::Coarse)
            && self.has_sizes()
            && self.plan.mode != Mode::Dual
            && (self.plan.may_split || self.plan.may_merge)
    }

    /// What is likely to keep a mesh from its spacing.
    pub fn hindrance(&self) -> &'static str {
        match (self.plan, self.settings.boundary) {
            (Plan { mode: Mode::Dual, .. }, _) => {
                "with mode=dual no vertex is moved, added or removed"
            }
            (Plan { may_split: false, .. }, _) => "with split=no no vertex is added",
            (Plan { may_merge: false, .. }, _) => "with merge=no no vertex is removed",
            (_, Boundary::Fixed) => "with boundary=fixed the edges of lines keep their lengths",
            (_, Boundary::Slide) => {
                "look there for close lines, pins or tags, or a sudden change of spacing"
            }
        }
    }

    pub fn prepare(self, start: Cow<Triangulation>) -> Result<(Workspace, Run<'a>)> {
        let Self { input, plan, context, .. } = self;
        let pace = &context.pace("optimise");
        let sizes =
            self.spacing.map_or_else(|| start.own_sizes(pace), |_| Ok(Default::default()))?;
        let mut mesh = Workspace::from_mesh(start, input.attributes, self.seed, pace)?;
        pace.go_on()?;
        match self.spacing {
            Some(spacing) => mesh.look_up_spacing(spacing, plan.threads)?,
            None => mesh.adopt_sizes(&sizes, self.limits, context)?,
        }
        drop(sizes);
        pace.go_on()?;
        let lines =
            self.trace(&mut mesh, &input.attributes.line_tags, self.settings.boundary_tolerance)?;
        pace.go_on()?;
        if self.origin != Origin::Given {
            mesh.grade_from_lines();
        }
        if plan.mode == Mode::Dual {
            mesh.nodes.iter_mut().for_each(|node| node.mobility = Mobility::Fixed);
        }
        let shortest = mesh.shortest_relative_length(pace)?.min(1.0);
        Ok((mesh, Run { task: self, lines, shortest }))
    }

    /// Whether the caller, or a boundary list, keeps a vertex where it is.
    fn is_held(&self, node: &Node) -> bool {
        self.input.attributes.pinned.get(node.input.index()) == Some(&true)
            || self.holds.vertices.contains(&node.input)
    }

    /// Gives each vertex its role. The labels name the lines that have these tags.
    fn trace(&self, mesh: &mut Workspace, tags: &[i32], tolerance: f64) -> Result<Lines> {
        let Self { plan, settings, .. } = *self;
        for node in mesh.nodes.iter_mut() {
            let is_fixed = node.sibling != VertexId::NONE || self.is_held(node);
            node.mobility = if is_fixed { Mobility::Fixed } else { Mobility::Free };
            node.frozen |= self.holds.frozen.contains(&node.input);
        }
        let rules = LineRules {
            can_slide: plan.mode != Mode::Dual && settings.boundary == Boundary::Slide,
            tolerance,
            corner_angle: settings.corner_angle.to_radians(),
            least_island_sides: settings.least_island_sides(),
        };
        Lines::trace(mesh, tags, self.holds, rules, plan.threads)
    }
}

impl Run<'_> {
    /// Draws the rim towards the true coast, if there is one. The lines then run where it has got to.
    /// Until the last time they allow no short cuts, since those would add up and wear the capes away.
    pub fn follow_coast(&mut self, mesh: &mut Workspace, is_last: bool) -> Result<()> {
        let Some((coast, shunned)) = self.task.coast else { return Ok(()) };
        coast.draw_rim(mesh, shunned, |node| self.task.is_held(node));
        mesh.topology.faces.iter_mut().for_each(|face| self.lines.relabel(face));
        self.refresh_spacing(mesh)?;
        let tolerance = if is_last { self.task.settings.boundary_tolerance } else { 0.0 };
        self.lines = self.task.trace(mesh, &self.lines.tags(), tolerance)?;
        Ok(())
    }

    /// Runs one round on every patch. `overall` turns the round's progress into the whole job's.
    pub fn in_patches(
        &self,
        mesh: &mut Workspace,
        round: usize,
        improve: impl Fn(&mut Workspace) + Sync,
        overall: impl Fn(f64) -> f64,
    ) -> Result<()> {
        patches::improve_all(
            mesh,
            self.direction(round),
            &self.pace(overall(0.0)),
            improve,
            overall,
        )
    }

    /// The way in which a round's patches are cut.
    pub fn direction(&self, round: usize) -> Vector {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(self.task.seed);
        let angle = f64::from(random.next_u32()) + TURN * round as f64;
        Vector::new(libm::cos(angle), libm::sin(angle))
    }

    pub fn pace(&self, done: f64) -> Pace<'_> {
        self.task.context.pace_from("optimise", done)
    }

    pub fn progress(&self, fraction: f64) -> Result<()> {
        self.task.context.progress("optimise", fraction)
    }

    /// Spacing callbacks belong to the calling thread, so vertices catch up between rounds.
    pub fn refresh_spacing(&self, mesh: &mut Workspace) -> Result<()> {
        let Task { spacing, plan, .. } = self.task;
        spacing.map_or(Ok(()), |spacing| mesh.look_up_spacing(spacing, plan.threads))
    }
}
