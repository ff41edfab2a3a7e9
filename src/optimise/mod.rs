//! Improves a mesh, and holds the result to the guarantee.

mod ascent;
mod edits;
mod energy;
mod guarantee;
mod lines;
mod patches;
#[cfg(test)]
mod tests;
mod transfer;
mod workspace;

use std::borrow::Cow;

use fearless_simd::Level;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::error::Result;
use crate::geometry::Vector;
use crate::memory;
use crate::mesh::Mesh;
use crate::options::{Key, Options};
use crate::parallel;
use crate::spacing::Spacing;
use crate::topology::{Id, VertexId};
use crate::triangulate::regularise;
use guarantee::Floors;
use lines::{LineRules, Lines};
use workspace::{Role, Workspace};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    Coupled,
    Primal,
    Dual,
}

/// The options, in the form that worker threads use.
#[derive(Clone, Copy)]
struct Plan {
    mode: Mode,
    effort: i64,
    seed: u64,
    threads: usize,
    level: Level,
    is_first_mesh: bool,
    /// Whether its sizes may be far from the spacing.
    may_misfit: bool,
    may_split: bool,
    may_merge: bool,
}

impl Plan {
    fn new(options: &Options) -> Self {
        Self {
            mode: match options.word(Key::Mode) {
                "primal" => Mode::Primal,
                "dual" => Mode::Dual,
                _ => Mode::Coupled,
            },
            effort: options.int(Key::Effort),
            seed: options.int(Key::Seed) as u64,
            threads: options.threads(),
            level: Level::new(),
            is_first_mesh: false,
            may_misfit: true,
            may_split: options.word(Key::Split) == "yes",
            may_merge: options.word(Key::Merge) == "yes",
        }
    }
}

/// What stays the same through one attempt at a mesh.
struct Job<'a> {
    plan: Plan,
    options: &'a Options,
    spacing: Option<&'a Spacing>,
    lines: Lines,
    floors: Floors,
    /// The input's shortest edge, relative to the spacing.
    shortest: f64,
}

type Run = fn(&mut Workspace, &Job) -> Result<()>;

impl Job<'_> {
    /// Runs one round on every patch. `overall` turns the round's progress into the whole job's.
    fn in_patches(
        &self,
        mesh: &mut Workspace,
        round: usize,
        improve: impl Fn(&mut Workspace) + Sync,
        overall: impl Fn(f64) -> f64,
    ) -> Result<()> {
        /// How far the cuts between patches turn from round to round, in radians.
        const TURN: f64 = 0.6;
        let angle =
            f64::from(SplitMix64::seed_from_u64(self.plan.seed).next_u32()) + TURN * round as f64;
        let direction = Vector::new(libm::cos(angle), libm::sin(angle));
        patches::improve_all(mesh, direction, self.plan.threads, improve, |done| {
            self.progress(overall(done))
        })
    }

    fn progress(&self, fraction: f64) -> Result<()> {
        self.options.progress("optimise", fraction)
    }

    /// Spacing callbacks belong to the calling thread, so vertices catch up between rounds.
    fn refresh_spacing(&self, mesh: &mut Workspace) -> Result<()> {
        self.spacing.map_or(Ok(()), |spacing| mesh.look_up_spacing(spacing, self.plan.threads))
    }
}

impl Mesh {
    /// Improves the mesh towards `spacing`, or at its present sizes if there is none.
    ///
    /// The result is a regular triangulation whose worst `qt`, worst `qd` and count of poorly
    /// staggered triangles are no worse than before. After an error the mesh is as it was.
    pub fn optimise(&mut self, spacing: Option<&Spacing>, options: &Options) -> Result<()> {
        *self = self.optimised(spacing, options)?;
        Ok(())
    }

    pub(crate) fn optimised(&self, spacing: Option<&Spacing>, options: &Options) -> Result<Self> {
        let spacing = spacing.map(|spacing| self.fitted_spacing(spacing, options)).transpose()?;
        let mut mesh = self.optimised_by(Plan::new(options), spacing.as_ref(), options)?;
        mesh.inherit_depths(self, options)?;
        mesh.record(&self.history, "optimise", options);
        Ok(mesh)
    }

    /// Optimises a first mesh, which already follows the fitted spacing as far as it can.
    pub(crate) fn finished(
        &self,
        spacing: &Spacing,
        may_misfit: bool,
        options: &Options,
    ) -> Result<Self> {
        let plan = Plan { is_first_mesh: true, may_misfit, ..Plan::new(options) };
        let mut mesh = self.optimised_by(plan, Some(spacing), options)?;
        mesh.input_vertices.fill(VertexId::NONE);
        Ok(mesh)
    }

    fn optimised_by(
        &self,
        plan: Plan,
        spacing: Option<&Spacing>,
        options: &Options,
    ) -> Result<Self> {
        options.progress("optimise", 0.0)?;
        let copied = if plan.mode == Mode::Coupled { 0 } else { 70 };
        memory::ensure_with(
            plan.threads,
            self.triangle_count().max(self.vertex_count()),
            150 + copied,
            "triangles",
        )?;
        let input = match plan.mode {
            Mode::Primal => self.without_weights(),
            _ => Cow::Borrowed(self),
        };
        let mut floors = input.extremes(options);
        if plan.is_first_mesh {
            // Nobody was promised a first mesh's worst figures. A perfect lattice must be free to
            // bend, and the triangle in a sharp corner to trade a little of one for the other.
            (floors.qt, floors.qd) =
                ((0.8 * floors.qt).min(0.85), (1.25 * floors.qd - 0.25).min(0.9));
        }
        let [run, run_guarded]: [Run; 2] = match options.word(Key::Method) {
            "ascent" => [ascent::run, ascent::run_guarded],
            _ => [energy::run, energy::run_guarded],
        };
        let attempt = |run: Run, plan: Plan, freeze_worst: bool| -> Result<Option<Self>> {
            let (mut mesh, job) = input.prepare(plan, spacing, options, floors)?;
            if freeze_worst {
                floors.freeze_worst(&mut mesh);
            }
            run(&mut mesh, &job)?;
            if plan.mode == Mode::Coupled && !freeze_worst {
                mesh.centre_weights();
            }
            let mut result =
                mesh.into_mesh(&input, &job.lines, plan.mode == Mode::Dual, plan.threads);
            options.progress("optimise", 1.0 - f64::EPSILON)?;
            if result.extremes(options).doubtful > 0 || result.radius().is_some() {
                let sites = &result.sites;
                if regularise(
                    result.surface,
                    &mut result.topology,
                    |v| sites[v],
                    |_| false,
                    plan.threads,
                )
                .is_err()
                {
                    return Ok(None);
                }
                result.extremes.take();
            }
            Ok(floors.are_met_by(&result.extremes(options)).then_some(result))
        };
        let mut result = attempt(run, plan, false)?;
        let harder = Plan { effort: plan.effort.max(4), ..plan };
        let is_cheap = input.triangle_count() < 50_000 && plan.effort < harder.effort;
        if result.is_none() && is_cheap && options.word(Key::Method) == "energy" {
            result = attempt(run, harder, false)?;
        }
        if result.is_none() {
            // The worst triangles were at the best that their corner allows, and were not regained.
            result = attempt(run, plan, true)?;
            let is_stuck = |mesh: &Self| {
                mesh.extremes(options).poorly_staggered >= floors.poorly_staggered.max(1)
            };
            if plan.mode == Mode::Coupled && result.as_ref().is_some_and(is_stuck) {
                // Weights alone can cure what no move may touch, such as a small square lattice.
                let weighed = attempt(run, Plan { mode: Mode::Dual, ..plan }, false)?;
                result = weighed.filter(|mesh| !is_stuck(mesh)).or(result);
            }
        }
        let result = match result {
            Some(result) => result,
            None => {
                options.warn(format_args!(
                    "changing the connectivity would have made the worst triangles worse than the \
                     input's (qt {:.3}, qd {:.3}), so it was kept; the mesh may not follow the spacing",
                    floors.qt, floors.qd
                ));
                attempt(run_guarded, plan, false)?.unwrap_or_else(|| input.as_own_result())
            }
        };
        options.progress("optimise", 1.0)?;
        Ok(result)
    }

    fn prepare<'a>(
        &self,
        plan: Plan,
        spacing: Option<&'a Spacing>,
        options: &'a Options,
        floors: Floors,
    ) -> Result<(Workspace, Job<'a>)> {
        let mut mesh =
            Workspace::from_mesh(self, plan.threads, || options.progress("optimise", 0.0))?;
        match spacing {
            Some(spacing) => mesh.look_up_spacing(spacing, plan.threads)?,
            None => mesh.adopt_own_sizes(),
        }
        options.progress("optimise", 0.0)?;
        let rules = LineRules {
            can_slide: plan.mode != Mode::Dual && options.word(Key::Boundary) == "slide",
            tolerance: options.real(Key::BoundaryTolerance),
            corner_angle: options.real(Key::CornerAngle).to_radians(),
        };
        let lines = Lines::trace(&mut mesh, &self.line_tags, rules, plan.threads)?;
        options.progress("optimise", 0.0)?;
        if plan.is_first_mesh && !rules.can_slide {
            mesh.grade_from_lines();
        }
        if plan.mode == Mode::Dual {
            mesh.nodes.iter_mut().for_each(|node| node.role = Role::Fixed);
        }
        let squared = |face: &crate::topology::Face| {
            let nodes = face.corners.map(|corner| mesh.node(corner));
            let side = |k: usize| {
                let (a, b) = (nodes[k], nodes[(k + 1) % 3]);
                4.0 * mesh.surface.offset(a.site.point, b.site.point).squared()
                    / ((a.spacing + b.spacing) * (a.spacing + b.spacing))
            };
            side(0).min(side(1)).min(side(2))
        };
        let faces = &mesh.topology.faces;
        let least = parallel::blocks(plan.threads, faces.len(), |block| {
            faces.0[block].iter().map(squared).fold(1.0, f64::min)
        });
        let shortest = least.into_iter().fold(1.0, f64::min).sqrt();
        Ok((mesh, Job { plan, options, spacing, lines, floors, shortest }))
    }

    pub(crate) fn without_weights(&self) -> Cow<'_, Self> {
        if self.sites.iter().all(|site| site.weight == 0.0) {
            return Cow::Borrowed(self);
        }
        let mut mesh = self.as_own_result();
        mesh.sites.iter_mut().for_each(|site| site.weight = 0.0);
        let sites = &mesh.sites;
        // Equal weights hide no vertex, so this cannot fail.
        _ = regularise(mesh.surface, &mut mesh.topology, |v| sites[v], |_| false, 1);
        Cow::Owned(mesh)
    }

    /// A copy in which each vertex maps to itself.
    fn as_own_result(&self) -> Self {
        let mut copy = Self::new(self.surface, self.sites.clone(), self.topology.clone());
        copy.vertex_tags.clone_from(&self.vertex_tags);
        copy.pinned.clone_from(&self.pinned);
        copy.line_tags.clone_from(&self.line_tags);
        copy.hidden.clone_from(&self.hidden);
        copy.changes.clone_from(&self.changes);
        copy.projection = self.projection;
        copy
    }
}
