//! The last resort for poorly staggered triangles: short runs of random moves, under an energy
//! that gives up size and shape for them.
//!
//! They survive the polish where lines leave little room, as in a channel one triangle wide. There
//! the cure takes several moves, each of which looks bad alone.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::Search;
use super::candidates::Move;
use super::kernel::Energy;
use super::presets::*;
use crate::error::Result;
use crate::optimise::workspace::{Checkpoint, Workspace};
use crate::optimise::{Origin, Run};
use crate::options::Mode;
use crate::topology::{FaceId, HalfEdge, Id, VertexId, face_of, side_of, sides};

/// A mesh has one try for each so many triangles, within these bounds.
const TRIANGLES_A_TRY: usize = 10;
const TRIES: [usize; 2] = [100, 6000];
/// Against lines that are held, this many times fewer tries are worth making.
const HELD_THRIFT: usize = 16;
/// One move in so many is a dissection.
const DISSECTING_ODDS: usize = 6;
const SPLIT: Move = Move::Split { left: false, right: false };

pub(super) fn rescue(mesh: &mut Workspace, run: &Run, mut pending: Vec<FaceId>) -> Result<()> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(run.task.seed);
    let budget = run.task.plan.effort
        * (mesh.topology.faces.len() / TRIANGLES_A_TRY).clamp(TRIES[0], TRIES[1])
        / (2 * if run.lines.are_held(run.task.plan.mode) { HELD_THRIFT } else { 1 });
    let mut search = Search::new(mesh, &run.lines, &run.task.plan, Energy::for_rescue(run));
    if run.task.origin != Origin::Given && run.lines.can_slide {
        search.least_qt = RESCUE_QT;
    }
    let mut tries = 0;
    for round in 0.. {
        pending.sort_unstable();
        pending.dedup();
        pending.retain(|&face| search.is_faulty(face) && search.held_corners(face) < 3);
        if pending.is_empty() || tries >= budget || round == RESCUE_TRIES {
            break;
        }
        if round == RESCUE_STRICT_TRIES || 3 * tries > budget {
            search.energy.shortest = search.energy.shortest.min(RESCUE_SHORTEST);
        }
        let count = pending.len().min(budget - tries);
        tries += count;
        for index in 0..count {
            if search.is_faulty(pending[index])
                && search.try_random_moves(pending[index], &mut random)
            {
                pending.extend(&search.faces);
            }
        }
        run.task.context.progress("optimise again", tries as f64 / budget as f64)?;
    }
    run.refresh_spacing(mesh)
}

fn pick(random: &mut impl Rng, count: usize) -> usize {
    random.next_u32() as usize % count
}

impl Search<'_> {
    fn is_faulty(&self, face: FaceId) -> bool {
        self.cost_of_faults(face) > 0.0
    }

    /// A model runs on a thin triangle, so no other fault is worth curing one.
    fn cost_of_faults(&self, face: FaceId) -> f64 {
        match self.mesh.topology.faces.get(face.index()).is_some_and(|face| face.is_live()) {
            true if self.is_unfit(face) => STAGGER_COST,
            true if self.mesh.triangle(face).qt() < self.least_qt => THINNESS_COST,
            _ => 0.0,
        }
    }

    /// Whether it all but lacks its dual vertex, has a very long or short side, or has a dual edge that is too short for the model.
    fn is_unfit(&self, face: FaceId) -> bool {
        let (mesh, topology) = (&*self.mesh, &self.mesh.topology);
        let half = |edge: HalfEdge| mesh.triangle(face_of(edge)).half_dual_ratios()[side_of(edge)];
        let is_short = |edge: HalfEdge| {
            let is_in_grid = || topology.ends(edge).iter().any(|&end| !mesh.node(end).is_on_rim);
            (self.has_flow_links || (self.keeps_channels && is_in_grid()))
                && topology.twin(edge).is_some_and(|twin| half(edge) + half(twin) < LEAST_DUAL)
        };
        let is_extreme = |edge| {
            let length = mesh.relative_length(edge);
            (length < RESCUE_LENGTHS.start && self.energy.shortest >= RESCUE_SHORTEST)
                || (length > RESCUE_LENGTHS.end && self.energy.longest.is_finite())
        };
        mesh.triangle(face).is_poorly_staggered()
            || mesh.triangle(face).inside() < LEAST_INSIDE
            || sides(face).into_iter().any(|edge| is_extreme(edge) || is_short(edge))
    }

    fn keep_if_gained(&mut self, root: Checkpoint) -> bool {
        self.mesh.travel(root, true);
        let before = self.cost_of_region();
        self.mesh.travel(root, false);
        let has_gained = self.cost_of_region() < before - 1.0 - 1e-4 * before;
        if has_gained {
            self.mesh.keep(root);
        }
        has_gained
    }

    /// It leaves the region's triangles in `self.faces`.
    fn cost_of_region(&mut self) -> f64 {
        let energy = self.score_region(0).0;
        energy + self.faces.iter().map(|&face| self.cost_of_faults(face)).sum::<f64>()
    }

    /// Makes a few random moves, and keeps them as soon as they have gained.
    fn try_random_moves(&mut self, face: FaceId, random: &mut impl Rng) -> bool {
        let (root, mut at, mut list) = (self.mesh.checkpoint(), face, Vec::new());
        self.region.clear();
        for _ in 0..RESCUE_MOVES {
            let (start, region) = (self.mesh.checkpoint(), self.region.len());
            let is_made = if pick(random, DISSECTING_ODDS) == 0 {
                self.dissect(at).is_some()
            } else {
                list.clear();
                self.candidates(at, f32::INFINITY, &mut list);
                let drawn = (0..2).filter_map(|_| list.get(pick(random, list.len().max(1))));
                let chosen = drawn.min_by(|a, b| a.harm.total_cmp(&b.harm));
                chosen.is_some_and(|chosen| self.make(chosen.edge, chosen.what).is_some())
            };
            if !is_made {
                self.mesh.undo(start);
                self.region.truncate(region);
                continue;
            }
            self.mesh.keep(start);
            self.relax_region();
            if self.keep_if_gained(root) {
                return true;
            }
            // Mostly on to a triangle that is still at fault, and otherwise to one beside it.
            let faulty = Vec::from_iter(self.faces.iter().copied().filter(|&f| self.is_faulty(f)));
            let Some(&next) = faulty.get(pick(random, faulty.len().max(1))) else { break };
            let beside = self.mesh.topology.face(next).twins.get(pick(random, 6)).copied();
            at = beside.filter(|&twin| twin < HalfEdge::SEAM).map_or(next, face_of);
        }
        self.mesh.undo(root);
        false
    }

    /// Cuts an obtuse triangle into seven, the fewest that can all be acute: one at each end of its
    /// longest side, and five round a new vertex.
    fn dissect(&mut self, face: FaceId) -> Option<()> {
        let longest = sides(face).into_iter().max_by(|&a, &b| {
            self.mesh.relative_length(a).total_cmp(&self.mesh.relative_length(b))
        })?;
        let ([left, right], apex) =
            (self.mesh.topology.ends(longest), self.mesh.topology.apex(longest));
        let near_left = self.change([left, right], SPLIT)?;
        let near_right = self.change([near_left, right], SPLIT)?;
        self.change([apex, left], SPLIT)?;
        self.change([right, apex], SPLIT)?;
        self.change([apex, near_left], SPLIT)?;
        self.change([apex, near_right], Move::Flip).map(drop)
    }

    /// Makes a move on the edge between two vertices, and gives the newest vertex.
    fn change(&mut self, [from, to]: [VertexId; 2], what: Move) -> Option<VertexId> {
        let topology = &self.mesh.topology;
        let edge = topology.fan(from).find(|&edge| topology.target(edge) == to)?;
        (self.may_split && self.mode != Mode::Dual && self.mesh.is_editable(edge))
            .then(|| self.make(edge, what))??;
        Some(VertexId::new(self.mesh.nodes.len() - 1))
    }

    /// Relaxes the region, which takes in the neighbours of any vertex that gains much.
    fn relax_region(&mut self) {
        self.region.sort_unstable_by_key(|&(vertex, is_awake)| (vertex, !is_awake));
        self.region.dedup_by_key(|entry| entry.0);
        for _ in 0..RESCUE_PASSES {
            let mut has_gained = false;
            for index in 0..self.region.len() {
                let (vertex, is_awake) = self.region[index];
                self.region[index].1 = false;
                if !is_awake
                    || !self.mesh.topology.is_used(vertex)
                    || self.relax(vertex, 0.1 * RESCUE_WORTHWHILE) < RESCUE_WORTHWHILE
                {
                    continue;
                }
                has_gained = true;
                for &other in
                    self.star.ring.iter().chain([&vertex]).filter(|&&v| !self.mesh.node(v).frozen)
                {
                    match self.region.iter_mut().find(|entry| entry.0 == other) {
                        Some(entry) => entry.1 = true,
                        None => self.region.push((other, true)),
                    }
                }
            }
            if !has_gained {
                break;
            }
        }
    }
}
