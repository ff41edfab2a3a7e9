//! The energy's constants, and the order in which the optimiser does things.

use std::cell::Cell;

use super::kernel::{Energy, Penalty};
use super::moves::Persistence;
use super::star::Score;
use super::{Search, resize};
use crate::error::Result;
use crate::optimise::workspace::{AWAKE, MOVED, Workspace};
use crate::optimise::{Job, Mode, Plan};

const ROUNDS_A_PASS: usize = 3;
const POLISH_ROUNDS: usize = 7;
/// The polish raises the barriers round by round, up to this.
const MAX_STIFFNESS: f32 = 2.5e4;
/// A triangle this far past a barrier is an offender, which the polish goes after.
const OFFENCE: f32 = 0.08;
/// With more offenders than this the polish runs in patches; fewer are not worth the cutting.
const FEW_OFFENDERS: usize = 400;

/// The energy of a triangle with a side half as long again as it should be.
const BAD: f32 = 0.4;

/// What a level of the option `effort` buys.
struct Effort {
    rounds: usize,
    /// Triangles with more energy than this try changes of connectivity.
    threshold: f32,
    /// A vertex that gains less than this goes to sleep.
    worthwhile: f32,
    persistence: Persistence,
    /// For triangles with more energy than `BAD`. Past `dire` they try pairs of moves too.
    wide: Persistence,
    dire: f32,
}

impl Effort {
    fn new(plan: &Plan) -> Self {
        // Without weights, more has to come from the connectivity.
        let level = plan.effort + i64::from(plan.mode == Mode::Primal);
        let (rounds, threshold, worthwhile, tolerance, patience) = match level {
            1 => (3, 0.15, 1e-3, -2.0, 1.0),
            2 => (5, 0.12, 5e-4, -1.5, 1.0),
            3 => (6, 0.11, 3e-4, 0.5, 2.0),
            4 => (8, 0.06, 1e-4, 1.5, 3.0),
            _ => (12, 0.03, 5e-5, 2.0, 8.0),
        };
        let (breadth, wider, dire) = if level < 3 { (2, 3, 30.0) } else { (3, 6, 3.0) };
        let persistence = Persistence { tolerance, breadth, depth: 1, patience };
        let wide = Persistence { tolerance: wider as f32, breadth: wider, ..persistence };
        Self { rounds, threshold, worthwhile, persistence, wide, dire }
    }
}

impl Penalty {
    /// The quartic term's slope is one at `knee`, so the worst triangles dominate.
    fn new(knee: f32, wall: f32, height: f32) -> Self {
        Self { linear: 1.0, quartic: 0.25 / (knee * knee * knee), wall, height, limit: 1.0 }
    }
}

impl Energy {
    pub(super) fn for_job(job: &Job) -> Self {
        let coupled = Self {
            dual: Penalty::new(0.04, 0.07, 3.0),
            primal: Penalty::new(0.12, 0.28, 1.0),
            size: 0.18,
            short_cost: 5.0,
            shortest: (1.05 * job.shortest as f32).clamp(1e-3, 0.6),
            longest: if job.lines.can_slide && job.plan.may_split && job.spacing.is_some() {
                1.42
            } else {
                f32::INFINITY
            },
            margin: 0.095,
            stiffness: 100.0,
        };
        let mut energy = match job.plan.mode {
            Mode::Coupled => coupled,
            // Without weights, high barriers could be met only by short edges.
            Mode::Primal => Self {
                dual: Penalty::new(0.1, 0.2, 1.0),
                primal: Penalty::new(0.12, 0.28, 2.0),
                margin: 0.03,
                short_cost: 18.0,
                ..coupled
            },
            // With the points fixed only the dual can improve, and by less.
            Mode::Dual => Self {
                dual: Penalty::new(0.2, 0.13, 1.0),
                primal: Penalty { linear: 0.0, ..Penalty::new(f32::INFINITY, 1.0, 1.0) },
                size: 0.0,
                short_cost: 0.0,
                shortest: 1e-3,
                margin: 0.03,
                ..coupled
            },
        };
        // A cleaned coast has room for more than an arbitrary one.
        if job.plan.is_first_mesh && job.lines.can_slide {
            (energy.shortest, energy.primal.wall) = (energy.shortest.max(0.56), 0.25);
            energy.margin = energy.margin.max(0.05);
            if job.plan.mode == Mode::Coupled {
                energy.dual.wall = 0.055;
            }
        }
        // With no rim in the way, every triangle can be good.
        if job.lines.is_empty() && job.plan.mode != Mode::Dual {
            let (dual_wall, margin) =
                if job.plan.mode == Mode::Primal { (0.036, 0.1) } else { (0.022, 0.14) };
            (energy.dual.wall, energy.primal.wall, energy.margin, energy.shortest) =
                (dual_wall, 0.068, margin, 0.84);
        }
        for (penalty, floor) in
            [(&mut energy.dual, job.floors.qd), (&mut energy.primal, job.floors.qt)]
        {
            penalty.limit = (1.0 - floor) as f32 - 1e-5;
            penalty.wall = penalty.wall.min(0.9 * penalty.limit).max(1e-5);
        }
        energy
    }
}

/// Optimises with every move allowed. The result is almost always within the job's floors.
pub(crate) fn run(mesh: &mut Workspace, job: &Job) -> Result<()> {
    let (plan, lines) = (&job.plan, &job.lines);
    let (mut energy, effort) = (Energy::for_job(job), Effort::new(plan));
    resize::run(mesh, job, energy)?;

    // Each pass takes about half as long as the one before.
    let passes = Cell::new(0);
    let in_patches = |mesh: &mut Workspace, improve: &(dyn Fn(&mut Workspace) + Sync)| {
        let pass = passes.replace(passes.get() + 1);
        job.in_patches(mesh, pass, improve, |done| {
            1.0 - (1.0 - 0.5 * done) / (1u64 << pass) as f64
        })?;
        job.refresh_spacing(mesh)
    };
    // A patch can have several rounds while it is in cache, unless the spacing needs the caller.
    let own_spacing = job.spacing.filter(|spacing| !spacing.has_callback());
    let at_once = if job.spacing.is_some() && own_spacing.is_none() { 1 } else { ROUNDS_A_PASS };
    for first in (0..effort.rounds).step_by(at_once) {
        let end = effort.rounds.min(first + at_once);
        in_patches(mesh, &|patch| {
            let mut search = Search::new(patch, lines, plan, energy);
            for round in first..end {
                search.improve(&effort, round);
                // A failure leaves the vertex stale, and is met again on the calling thread.
                _ = own_spacing.map(|spacing| search.mesh.look_up_spacing(spacing, 1));
            }
            if end == effort.rounds {
                search.mesh.unmark_thawed(AWAKE);
                search.mesh.mark_all(MOVED);
                search.offenders();
            }
        })?;
    }
    // Where the cuts crossed, vertices have not had a turn yet.
    Search::new(mesh, lines, plan, energy).sweeps(2, effort.worthwhile);

    mesh.unmark_thawed(AWAKE);
    for _ in 0..POLISH_ROUNDS {
        energy.stiffness = (energy.stiffness * 3.0).min(MAX_STIFFNESS);
        let mut search = Search::new(mesh, lines, plan, energy);
        let offenders = search.offenders();
        match offenders.len() {
            0 => break,
            1..=FEW_OFFENDERS => {
                search.polish(&offenders, true);
                job.refresh_spacing(mesh)?;
            }
            _ => in_patches(mesh, &|patch| {
                let mut search = Search::new(patch, lines, plan, energy);
                let offenders = search.offenders();
                search.polish(&offenders, false);
            })?,
        }
        job.progress(1.0 - 1.0 / (1u64 << passes.get()) as f64)?;
    }
    Ok(())
}

/// Optimises by steps that are each checked to stay regular and within the job's floors.
pub(crate) fn run_guarded(mesh: &mut Workspace, job: &Job) -> Result<()> {
    const SWEEPS: u32 = 24;
    let energy = Energy::for_job(job);
    for sweep in 0..SWEEPS {
        let mut search = Search::new(mesh, &job.lines, &job.plan, energy);
        search.guard = Some(job.floors);
        if !search.sweep(1e-4) {
            break;
        }
        job.refresh_spacing(mesh)?;
        job.options.progress("optimise again", f64::from(sweep + 1) / f64::from(SWEEPS))?;
    }
    Ok(())
}

impl Score {
    fn offends(&self) -> bool {
        self.excess > OFFENCE || !self.energy.is_finite()
    }
}

impl Search<'_> {
    fn improve(&mut self, effort: &Effort, round: usize) {
        self.sweeps(if round == 0 { 2 } else { 1 }, effort.worthwhile);
        for score in self.select(|score| score.energy > effort.threshold) {
            let persistence = match score.energy {
                ..BAD => effort.persistence,
                energy if energy < effort.dire => effort.wide,
                _ => Persistence { depth: 2, ..effort.wide },
            };
            self.reconnect(score.face, effort.threshold, persistence);
        }
        self.sweeps(3, effort.worthwhile);
    }

    /// They stay marked, so that the next call looks at them again.
    fn offenders(&mut self) -> Vec<Score> {
        let offenders = self.select(Score::offends);
        for corner in
            offenders.iter().flat_map(|offender| self.mesh.topology.face(offender.face).corners)
        {
            self.mesh.marks[corner] |= MOVED;
        }
        offenders
    }

    /// Relaxes round the offenders, and tries changes of connectivity at those that remain.
    fn polish(&mut self, offenders: &[Score], thoroughly: bool) {
        for offender in offenders {
            self.mesh.failures[offender.face] = 0.0;
            for corner in self.mesh.topology.face(offender.face).corners {
                self.mesh.wake_around(corner);
            }
        }
        self.sweeps(6, 1e-3);
        // The worst come first, and only so many get the dearest search.
        for (rank, offender) in offenders.iter().enumerate() {
            let mut still_offends = false;
            if self.mesh.topology.face(offender.face).is_live() {
                self.score(&[offender.face], |score| still_offends = score.offends());
            }
            let persistence = match thoroughly && rank < 30 && offender.excess > 3.0 * OFFENCE {
                true => Persistence { tolerance: 30.0, breadth: 16, depth: 2, patience: 16.0 },
                false => Persistence {
                    tolerance: 12.0,
                    breadth: 8,
                    depth: 1 + usize::from(thoroughly),
                    patience: 4.0,
                },
            };
            if still_offends {
                self.reconnect(offender.face, 0.0, persistence);
            }
        }
        self.sweeps(30, 1e-3);
    }
}
