//! The last resort for poorly staggered triangles: short runs of random moves, under an energy
//! that gives up size and shape for them.
//!
//! They survive the polish where lines leave little room, as in a channel one triangle wide. There
//! the cure takes several moves, each of which looks bad alone.

use std::collections::BTreeMap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::Search;
use super::candidates::Move;
use super::kernel::Energy;
use super::presets::{RESCUE_MOVES, RESCUE_PASSES, RESCUE_TRIES, RESCUE_WORTHWHILE, STAGGER_COST};
use crate::corners::SHARP;
use crate::error::Result;
use crate::geometry::{Point, Site, Vector};
use crate::optimise::workspace::{Checkpoint, Role, Workspace};
use crate::optimise::{Job, Origin};
use crate::options::Mode;
use crate::topology::{FaceId, HalfEdge, Id, PerVertex, VertexId, face_of, sides};

/// A mesh has one try for each so many triangles, within these bounds.
const TRIANGLES_A_TRY: usize = 10;
const TRIES: [usize; 2] = [60, 6000];
/// How far a cape may move each way, in spacings.
const BUDGE: f64 = 0.08;
/// One move in so many is a dissection.
const DISSECTING_ODDS: usize = 6;
const SPLIT: Move = Move::Split { left: false, right: false };

pub(super) fn rescue(mesh: &mut Workspace, job: &Job, suspects: Vec<FaceId>) -> Result<()> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(job.task.settings.seed);
    let budget = job.task.plan.effort
        * (mesh.topology.faces.len() / TRIANGLES_A_TRY).clamp(TRIES[0], TRIES[1])
        / 2;
    let mut search = Search::new(mesh, &job.lines, &job.task.plan, Energy::for_rescue(job));
    let pending =
        search.persist(suspects, budget, job, |search, face| search.shake(face, &mut random))?;
    if !pending.is_empty() && job.task.origin != Origin::Given && job.lines.can_slide {
        // A vertex that has left its curve would mislead those that slide beside it.
        let capes = BTreeMap::from_iter(
            pending.iter().flat_map(|&face| search.capes(face, &job.task.input.attributes.pinned)),
        );
        search
            .mesh
            .nodes
            .iter_mut()
            .filter(|node| node.role == Role::Sliding)
            .for_each(|node| node.role = Role::Fixed);
        search.persist(pending, budget, job, |search, face| {
            search.budge(face, &capes, &mut random)
        })?;
    }

    job.refresh_spacing(mesh)
}

fn pick(random: &mut impl Rng, count: usize) -> usize {
    random.next_u32() as usize % count
}

impl Search<'_> {
    fn is_poorly_staggered(&self, face: FaceId) -> bool {
        self.mesh.topology.faces.get(face.index()).is_some_and(|face| face.is_live())
            && self.mesh.triangle(face).is_poorly_staggered()
    }

    /// Tries a cure at each poorly staggered triangle in turn, and gives those that are left.
    fn persist(
        &mut self,
        mut pending: Vec<FaceId>,
        budget: usize,
        job: &Job,
        mut cure: impl FnMut(&mut Self, FaceId) -> bool,
    ) -> Result<Vec<FaceId>> {
        let mut tries = 0;
        for round in 0.. {
            pending.sort_unstable();
            pending.dedup();
            pending.retain(|&face| self.is_poorly_staggered(face));
            tries += pending.len();
            if pending.is_empty() || tries > budget || round == RESCUE_TRIES {
                break;
            }
            for index in 0..pending.len() {
                if self.is_poorly_staggered(pending[index]) && cure(self, pending[index]) {
                    pending.extend(&self.faces);
                }
            }
            job.task.context.progress("optimise again", tries as f64 / budget as f64)?;
        }
        Ok(pending)
    }

    /// The corners of a face at which a cleaned coast bends, and where they are.
    fn capes(&self, face: FaceId, pinned: &PerVertex<bool>) -> Vec<(VertexId, Point)> {
        let (mesh, topology) = (&*self.mesh, &self.mesh.topology);
        let is_cape = |&vertex: &VertexId| {
            let (node, fan) = (mesh.node(vertex), Vec::from_iter(topology.fan(vertex)));
            let [ahead, back] = [topology.target(fan[0]), topology.apex(fan[fan.len() - 1])]
                .map(|other| mesh.surface.offset(node.site.point, mesh.point(other)));
            let is_held = node.frozen
                || node.sibling != VertexId::NONE
                || pinned.get(node.input.index()) == Some(&true)
                || fan[1..].iter().any(|&edge| topology.free_twin(edge).is_none());
            node.is_on_rim && !is_held && (back * -1.0).angle_to(ahead).abs() > SHARP
        };
        topology
            .face(face)
            .corners
            .into_iter()
            .filter(is_cape)
            .map(|vertex| (vertex, mesh.point(vertex)))
            .collect()
    }

    /// Moves a cape a little off the cleaned coast, which is only near the true one anyway.
    fn budge(
        &mut self,
        face: FaceId,
        capes: &BTreeMap<VertexId, Point>,
        random: &mut impl Rng,
    ) -> bool {
        let vertex = self.mesh.topology.face(face).corners[pick(random, 3)];
        let Some(&home) = capes.get(&vertex) else { return false };
        let (root, node) = (self.mesh.checkpoint(), *self.mesh.node(vertex));
        let [x, y] =
            [(); 2].map(|()| 2.0 * f64::from(random.next_u32()) / f64::from(u32::MAX) - 1.0);
        let point = self.mesh.surface.advance(home, Vector::new(x, y) * (BUDGE * node.spacing));
        self.mesh.place(vertex, Site { point, ..node.site }, node.along);
        self.region = vec![(vertex, false)];
        let (mesh, region) = (&*self.mesh, &mut self.region);
        mesh.topology
            .for_each_neighbour(vertex, |other| region.push((other, !mesh.node(other).frozen)));
        self.relax_region();
        self.keep_if_gained(root) || {
            self.mesh.undo(root);
            false
        }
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
        let energy = self.survey(0).0;
        energy
            + STAGGER_COST
                * self.faces.iter().filter(|&&face| self.is_poorly_staggered(face)).count() as f64
    }

    /// Makes a few random moves, and keeps them as soon as they have gained.
    fn shake(&mut self, face: FaceId, random: &mut impl Rng) -> bool {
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
            let faulty =
                Vec::from_iter(self.faces.iter().copied().filter(|&f| self.is_poorly_staggered(f)));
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
