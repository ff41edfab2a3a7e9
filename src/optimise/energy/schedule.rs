//! The order in which the optimiser does things.

use super::Search;
use super::anneal::anneal;
use super::centring::centre_cells;
use super::kernel::Energy;
use super::moves::Persistence;
use super::presets::*;
use super::rescue::rescue;
use super::star::Score;
use crate::error::Result;
use crate::optimise::workspace::{AWAKE, MOVED, Workspace};
use crate::optimise::{Origin, Run, patches};
use crate::options::Mode;
use crate::parallel;

const ROUNDS_A_PASS: usize = 3;

/// The pentagons that a sphere of hexagons must have.
const PENTAGONS: usize = 12;
/// An icosahedral grid with a worse triangle than this has been disturbed, and needs shaping.
const ICOSAHEDRAL_QT: f64 = 0.9;
/// The share of the progress that goes to the triangles, if the cells follow.
const SHAPING_SHARE: f64 = 0.8;

/// Optimises with every move allowed. The result is almost always within the job's floors.
pub(crate) fn improve(mesh: &mut Workspace, run: &Run) -> Result<()> {
    let (plan, energy) = (&run.task.plan, Energy::for_run(run));
    let centres = run.task.settings.centre_cells && plan.mode != Mode::Dual;
    let (mut share, mut centring) =
        (if centres { SHAPING_SHARE } else { 1.0 }, Centring::for_run(run));
    let is_unshaped = || run.lines.is_empty() && run.task.input.worst.qt > ICOSAHEDRAL_QT;
    let is_worth_rescuing = match run.task.origin {
        Origin::Coarse => anneal(mesh, run, share).map(|()| false)?,
        // Centring relaxes it, and sweeps would undo the centring of the level before.
        Origin::Divided if centres => polish(mesh, &mut Passes::new(run, share))?,
        _ if centres && is_unshaped() && is_icosahedral(mesh) => {
            (share, centring) = (0.0, Centring::for_icosahedral(plan));
            false
        }
        _ => shape_triangles(mesh, &mut Passes::new(run, share))?,
    };
    let offenders = Search::new(mesh, &run.lines, plan, energy).offenders();
    if centres {
        centre_cells(mesh, run, energy, centring, &offenders, share)?;
    }
    // It comes last, since centring can shorten the dual edge between an offender and its neighbour.
    if is_worth_rescuing {
        rescue(mesh, run, offenders.into_iter().map(|offender| offender.face).collect())?;
    }
    Ok(())
}

/// Passes over all patches, which have a share of the progress.
pub(super) struct Passes<'a> {
    run: &'a Run<'a>,
    share: f64,
    count: usize,
}

impl<'a> Passes<'a> {
    pub fn new(run: &'a Run<'a>, share: f64) -> Self {
        Self { run, share, count: 0 }
    }

    /// The progress once a part of the next pass is done. Each takes about half as long as the one before.
    fn progress(&self, part: f64) -> f64 {
        self.share * (1.0 - (1.0 - 0.5 * part) * libm::exp2(-(self.count as f64)))
    }

    fn pass(
        &mut self,
        mesh: &mut Workspace,
        improve: impl Fn(&mut Workspace) + Sync,
    ) -> Result<()> {
        self.run.in_patches(mesh, self.count, improve, |part| self.progress(part))?;
        self.count += 1;
        self.run.refresh_spacing(mesh)
    }

    /// A patch has several rounds while it is in cache, unless the spacing needs the caller.
    pub fn rounds(
        &mut self,
        mesh: &mut Workspace,
        rounds: usize,
        improve: impl Fn(&mut Workspace, usize) + Sync,
    ) -> Result<()> {
        let spacing = self.run.task.spacing;
        let own_spacing = spacing.filter(|spacing| !spacing.has_callback());
        let at_once = if spacing.is_some() && own_spacing.is_none() { 1 } else { ROUNDS_A_PASS };
        (0..rounds).step_by(at_once).try_for_each(|first| {
            self.pass(mesh, |patch| {
                for round in first..rounds.min(first + at_once) {
                    improve(patch, round);
                    // A failure leaves the vertex stale, and is met again on the calling thread.
                    _ = own_spacing.map(|spacing| patch.look_up_spacing(spacing, 1));
                }
            })
        })
    }
}

/// Whether a mesh without a rim has only the pentagons that it must, and is nearly of one size.
fn is_icosahedral(mesh: &Workspace) -> bool {
    const EVEN: f64 = 1.3;
    let irregular = mesh.vertices().filter(|&vertex| mesh.topology.fan(vertex).count() != 6);
    let spacings = || mesh.vertices().map(|vertex| mesh.node(vertex).spacing);
    irregular.take(PENTAGONS + 1).count() == PENTAGONS
        && spacings().fold(0.0, f64::max) < EVEN * spacings().fold(f64::MAX, f64::min)
}

/// Lowers the energy of the triangles, by every kind of move. It answers as `polish` does.
fn shape_triangles(mesh: &mut Workspace, passes: &mut Passes) -> Result<bool> {
    let (plan, lines) = (&passes.run.task.plan, &passes.run.lines);
    let (energy, effort) = (Energy::for_run(passes.run), Effort::of(plan));
    passes.rounds(mesh, effort.rounds, |patch, round| {
        let mut search = Search::new(patch, lines, plan, energy);
        search.improve(effort, round);
        if round + 1 == effort.rounds {
            search.mesh.unmark_unfrozen(AWAKE);
            search.mesh.mark_all(MOVED);
            search.offenders();
        }
    })?;
    // Where the cuts crossed, vertices have not had a turn yet.
    Search::new(mesh, lines, plan, energy).sweeps(2, effort.worthwhile);
    polish(mesh, passes)
}

/// Goes after the triangles that are past a barrier, with ever higher barriers. False if it gave up on them.
fn polish(mesh: &mut Workspace, passes: &mut Passes) -> Result<bool> {
    let run = passes.run;
    let (plan, lines, mut energy) = (&run.task.plan, &run.lines, Energy::for_run(run));
    mesh.unmark_unfrozen(AWAKE);
    for round in 0..POLISH_ROUNDS {
        energy = energy.stiffened();
        let offenders = Search::new(mesh, lines, plan, energy).offenders();
        if offenders.len() <= FEW_OFFENDERS {
            let done = passes.progress(0.0);
            polish_few(mesh, run, energy, &offenders, POLISH_ROUNDS - round, done)?;
            break;
        }
        // So many offenders are the doing of held lines, and no search would cure them.
        if lines.are_held(plan.mode) {
            return Ok(false);
        }
        passes.pass(mesh, |patch| {
            let mut search = Search::new(patch, lines, plan, energy);
            let offenders = search.offenders();
            search.forget_failures(&offenders);
            search.polish(&offenders, |_| POLISH_MANY);
        })?;
    }
    Ok(true)
}

/// The last rounds of the polish, in a spot round each offender.
fn polish_few(
    mesh: &mut Workspace,
    run: &Run,
    mut energy: Energy,
    offenders: &[Score],
    rounds: usize,
    done: f64,
) -> Result<()> {
    let (plan, lines) = (&run.task.plan, &run.lines);
    if offenders.is_empty() {
        return Ok(());
    }
    let centres = Vec::from_iter(offenders.iter().map(|offender| offender.face));
    patches::improve_spots(mesh, &centres, &run.pace(done), |spots| {
        for round in 0..rounds {
            energy = if round == 0 { energy } else { energy.stiffened() };
            let offenders = Vec::from_iter(
                spots.iter_mut().map(|spot| Search::new(spot, lines, plan, energy).offenders()),
            );
            let mut energies = Vec::from_iter(offenders.iter().flatten().map(|score| score.energy));
            energies.sort_by(|a, b| b.total_cmp(a));
            let Some(&severe) = energies.iter().take(WORST_COUNT).next_back() else { break };
            let persistence = |offender: &Score| match offender.energy < severe {
                _ if lines.are_held(plan.mode) => POLISH_MANY,
                false if offender.excess > SEVERE_OFFENCE => POLISH_WORST,
                _ => POLISH_FEW,
            };
            parallel::jobs_on(plan.threads, spots, |number, spot| {
                let mut search = Search::new(spot, lines, plan, energy);
                if round == 0 {
                    search.forget_failures(&offenders[number]);
                }
                search.polish(&offenders[number], persistence)
            });
            spots.iter_mut().try_for_each(|spot| run.refresh_spacing(spot))?;
            run.progress(done)?;
        }
        Ok(())
    })
}

/// Optimises by steps that are each checked to stay regular and within the job's floors.
pub(crate) fn improve_guarded(mesh: &mut Workspace, run: &Run) -> Result<()> {
    let energy = Energy::for_run(run);
    for sweep in 0..GUARDED_SWEEPS {
        let mut search = Search::new(mesh, &run.lines, &run.task.plan, energy);
        search.guard = Some(run.task.floors);
        if !search.sweep(GUARDED_WORTHWHILE) {
            break;
        }
        run.refresh_spacing(mesh)?;
        run.task
            .context
            .progress("optimise again", f64::from(sweep + 1) / f64::from(GUARDED_SWEEPS))?;
    }
    Ok(())
}

impl Energy {
    fn stiffened(self) -> Self {
        Self { stiffness: (self.stiffness * STIFFENING).min(MAX_STIFFNESS), ..self }
    }
}

impl Score {
    pub(super) fn offends(&self) -> bool {
        self.excess > OFFENCE || !self.energy.is_finite()
    }
}

impl Search<'_> {
    fn improve(&mut self, effort: &Effort, round: usize) {
        self.sweeps(if round == 0 { 2 } else { 1 }, effort.worthwhile);
        for score in self.select(|score| score.energy > effort.try_above) {
            let persistence = match score.energy {
                ..BAD => effort.persistence,
                // Its energy is mostly the held line's doing, which more search would not change.
                _ if self.held_corners(score.face) > 0 => match round % ROUNDS_A_PASS {
                    0 => effort.persistence,
                    _ => continue,
                },
                energy if energy < effort.pairs_above => effort.wide,
                _ => Persistence { second_moves: effort.wide.breadth, ..effort.wide },
            };
            self.reconnect(score.face, effort.try_above, persistence);
        }
        self.sweeps(3, effort.worthwhile);
    }

    /// They stay marked, so that the next call looks at them again.
    fn offenders(&mut self) -> Vec<Score> {
        let mut offenders = self.select(Score::offends);
        offenders.retain(|offender| self.held_corners(offender.face) < 3);
        for corner in
            offenders.iter().flat_map(|offender| self.mesh.topology.face(offender.face).corners)
        {
            self.mesh.marks[corner] |= MOVED;
        }
        offenders
    }

    /// Lets a more persistent search try again where a lesser one has failed.
    fn forget_failures(&mut self, offenders: &[Score]) {
        offenders.iter().for_each(|offender| self.mesh.failures[offender.face] = 0.0);
    }

    /// Relaxes round the offenders, and tries changes of connectivity at those that remain.
    fn polish(&mut self, offenders: &[Score], persistence: impl Fn(&Score) -> Persistence) {
        for offender in offenders {
            for corner in self.mesh.topology.face(offender.face).corners {
                self.mesh.wake_around(corner);
            }
        }
        self.sweeps(6, POLISH_WORTHWHILE);
        for offender in offenders {
            let mut still_offends = false;
            if self.mesh.topology.face(offender.face).is_live() {
                self.score(&[offender.face], |score| still_offends = score.offends());
            }
            if still_offends {
                self.reconnect(offender.face, 0.0, persistence(offender));
            }
        }
        self.sweeps(30, POLISH_WORTHWHILE);
    }
}
