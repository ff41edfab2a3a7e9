//! Changes of connectivity. Each is judged after its surroundings have relaxed, which is what
//! lets it leave a local minimum, and undone unless the energy fell.

use super::Search;
use super::candidates::{Candidate, Move};
use super::kernel::Energy;
use super::presets::LEAST_GAIN;
use super::star::Score;
use crate::geometry::Vector;
use crate::optimise::workspace::{Checkpoint, Mobility};
use crate::topology::{FaceId, HalfEdge, Id, VertexId, face_of, next, previous, sides};

const MAX_PASSES: usize = 12;
/// Sums below this round by far less than the least gain.
const MILD: f32 = 300.0;
/// A triangle whose energy has changed by less than this share would fail as it did before.
const SAME_STATE: f32 = 0.3;
/// The second move of a pair has to make up for the first, so one that looks bad is hopeless.
const SECOND_TOLERANCE: f32 = 6.0;

/// How hard to try at one triangle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Persistence {
    /// Moves that look worse than this beforehand are not tried.
    pub tolerance: f32,
    /// How many moves to try, best-looking first.
    pub breadth: usize,
    /// How many second moves to try after each move that has not lowered the energy.
    pub second_moves: usize,
    /// A trial goes on while this many more passes like its last would bring it out ahead.
    pub patience: f32,
}

impl Persistence {
    /// How hard to try for the second move of a pair.
    fn onward(self) -> Self {
        let tolerance = self.tolerance.min(SECOND_TOLERANCE);
        Self { tolerance, breadth: self.second_moves, second_moves: 0, ..self }
    }
}

/// A move that has been made, and what it has gained so far.
pub(super) struct Trial {
    gain: f32,
    /// Whether its energies are small enough for the gain to be trusted.
    is_mild: bool,
    /// Where its vertices start in `Search::region`.
    region: usize,
}

impl Search<'_> {
    /// The energy of all triangles at the region's vertices from `first` on, and the worst of them.
    pub(super) fn score_region(&mut self, first: usize) -> (f64, Option<Score>) {
        let mesh = &*self.mesh;
        self.faces.clear();
        for &(vertex, _) in
            self.region[first..].iter().filter(|entry| mesh.topology.is_used(entry.0))
        {
            for own in mesh.siblings(vertex) {
                mesh.topology.for_each_spoke(own, |edge| self.faces.push(face_of(edge)));
            }
        }
        self.faces.sort_unstable();
        self.faces.dedup();
        let (mut total, mut worst) = (0.0, None);
        self.score(&self.faces, |score| {
            total += f64::from(score.energy);
            if worst.is_none_or(|worst: Score| score.energy > worst.energy) {
                worst = Some(score);
            }
        });
        (total, worst)
    }

    /// Compares the whole region now and at `start`. A trial's running sum can pass through values
    /// so large that rounding swamps it, so it only nominates.
    fn has_gained_since(&mut self, start: Checkpoint) -> bool {
        let after = self.score_region(0).0;
        self.mesh.travel(start, true);
        let before = self.score_region(0).0;
        self.mesh.travel(start, false);
        after < before * (1.0 - 1e-5)
    }

    /// The energy of the triangles in the fans of one vertex, or of both ends of an edge.
    fn fan_total(&mut self, vertex: VertexId, other: Option<VertexId>) -> f32 {
        let topology = &self.mesh.topology;
        self.faces.clear();
        topology.for_each_spoke(vertex, |edge| self.faces.push(face_of(edge)));
        if let Some(other) = other {
            let is_new = |face: &FaceId| !topology.face(*face).corners.contains(&vertex);
            topology.for_each_spoke(other, |edge| {
                self.faces.extend(Some(face_of(edge)).filter(is_new))
            });
        }
        self.total(&self.faces)
    }

    fn enlist(&mut self, trial: &Trial, vertex: VertexId) {
        if !self.mesh.node(vertex).frozen
            && !self.region[trial.region..].iter().any(|&(v, _)| v == vertex)
        {
            self.region.push((vertex, true));
        }
    }

    /// Makes a move, and lists the vertices that it disturbs.
    pub(super) fn make(&mut self, edge: HalfEdge, what: Move) -> Option<Trial> {
        self.mesh.trials += 1;
        let topology = &self.mesh.topology;
        let (ends, twin) = (topology.ends(edge), topology.twin(edge));
        let mut trial = Trial { gain: 0.0, is_mild: false, region: self.region.len() };
        let (before, after);
        match what {
            Move::Flip => {
                let faces = [edge, twin?].map(face_of);
                let apexes = [edge, twin?].map(|e| topology.apex(e));
                before = self.total(&faces);
                self.mesh.topology.flip(edge);
                after = self.total(&faces);
                ends.into_iter().chain(apexes).for_each(|v| self.enlist(&trial, v));
            }
            Move::Collapse => {
                before = self.fan_total(ends[0], Some(ends[1]));
                let kept = self.mesh.collapse(self.lines, edge)?;
                after = self.fan_total(kept, None);
                self.enlist_star(&trial, kept);
                self.region.push((ends[usize::from(ends[0] == kept)], false));
            }
            Move::Split { left, right } => {
                let spokes = [left.then(|| previous(edge)), twin.filter(|_| right).map(next)];
                let beyond = spokes.map(|spoke| topology.twin(spoke?));
                let (mut faces, mut used) = ([FaceId::NONE; 4], 0);
                for half in [Some(edge), twin].into_iter().chain(beyond).flatten() {
                    if faces[..used].contains(&face_of(half)) {
                        return None;
                    }
                    faces[used] = face_of(half);
                    used += 1;
                }
                before = self.total(&faces[..used]);
                let spoke = self.mesh.split(self.lines, edge)?;
                let vertex = self.mesh.topology.target(spoke);
                for half in beyond.into_iter().flatten() {
                    self.mesh.topology.flip(half);
                }
                self.centre(vertex);
                after = self.fan_total(vertex, None);
                self.enlist_star(&trial, vertex);
            }
        }
        (trial.gain, trial.is_mild) = (before - after, before + after < MILD);
        let shuts_channel = self.keeps_channels
            && self.region[trial.region..]
                .iter()
                .any(|&(vertex, _)| self.mesh.has_narrows_at(vertex));
        (after.is_finite() && !shuts_channel).then_some(trial)
    }

    fn total(&self, faces: &[FaceId]) -> f32 {
        let mut total = 0.0;
        self.score(faces, |score| total += score.energy);
        total
    }

    fn enlist_star(&mut self, trial: &Trial, vertex: VertexId) {
        self.enlist(trial, vertex);
        let (mesh, region) = (&*self.mesh, &mut self.region);
        mesh.topology.for_each_neighbour(vertex, |v| {
            if !mesh.node(v).frozen {
                region.push((v, true));
            }
        });
    }

    /// Puts a free vertex at the mean of its neighbours.
    fn centre(&mut self, vertex: VertexId) {
        let node = *self.mesh.node(vertex);
        if node.mobility == Mobility::Free {
            let (mut sum, mut count) = (Vector::default(), 0.0);
            self.mesh.topology.for_each_neighbour(vertex, |v| {
                sum = sum + self.mesh.surface.offset(node.site.point, self.mesh.point(v));
                count += 1.0;
            });
            self.mesh.node_mut(vertex).site.point =
                self.mesh.surface.advance(node.site.point, sum * (1.0 / count));
        }
    }

    /// Relaxes a trial's region until it has gained `target`, or plainly will not.
    fn relax_trial(&mut self, trial: &mut Trial, target: f32, patience: f32) {
        for pass in 0..MAX_PASSES {
            let mut gained = 0.0;
            let mut index = trial.region;
            while index < self.region.len() {
                let (vertex, awake) = self.region[index];
                self.region[index].1 = false;
                index += 1;
                if !awake {
                    continue;
                }
                let deficit = target - trial.gain - gained;
                if deficit < 0.0 {
                    break;
                }
                let worthwhile = (0.02 * deficit / patience).max(1e-4);
                let gain = self.relax(vertex, worthwhile);
                gained += gain;
                if gain > worthwhile {
                    let spreads = pass > 0 && gain > 0.4 * deficit / patience;
                    self.region[index - 1].1 = true;
                    for &neighbour in &self.star.ring {
                        match self.region[trial.region..]
                            .iter_mut()
                            .find(|entry| entry.0 == neighbour)
                        {
                            Some(entry) => entry.1 = true,
                            None if spreads && !self.mesh.node(neighbour).frozen => {
                                self.region.push((neighbour, true))
                            }
                            None => {}
                        }
                    }
                }
            }
            trial.gain += gained;
            if trial.gain > target || trial.gain + patience * gained < target {
                break;
            }
        }
    }

    /// Tries moves at a face until one gains more than `target`. Its vertices stay in `self.region`.
    fn search(
        &mut self,
        face: FaceId,
        target: f32,
        effort: Persistence,
        root: Option<Checkpoint>,
    ) -> Option<Move> {
        let mut list = self.lists.pop().unwrap_or_default();
        self.candidates(face, effort.tolerance, &mut list);
        list.sort_by(|a, b| a.harm.total_cmp(&b.harm));
        let mut made = None;
        for &Candidate { edge, what, defects, .. } in list.iter().take(effort.breadth) {
            let (start, region) = (self.mesh.checkpoint(), self.region.len());
            let (is_first, root, mut found) = (root.is_none(), root.unwrap_or(start), false);
            if let Some(mut trial) = self.make(edge, what) {
                if is_first && trial.is_mild {
                    let Energy { defect_cost, new_defect_cost, .. } = self.energy;
                    trial.gain -= defects
                        * if defects < 0.0 { defect_cost } else { new_defect_cost }
                        + self.vertex_cost * what.added_vertices();
                }
                self.relax_trial(&mut trial, target, effort.patience);
                found = trial.gain > target
                    && ((trial.is_mild && is_first) || self.has_gained_since(root));
                if !found && effort.second_moves > 0 {
                    let worst = self.score_region(region).1;
                    found = worst.is_some_and(|worst| {
                        self.search(worst.face, target - trial.gain, effort.onward(), Some(root))
                            .is_some()
                    });
                }
            }
            if found {
                self.mesh.keep(start);
                made = Some(what);
                break;
            }
            self.mesh.undo(start);
            self.region.truncate(region);
        }
        list.clear();
        self.lists.push(list);
        made
    }

    /// Tries to change the connectivity at a face, unless that has failed in much the same state.
    pub(super) fn reconnect(&mut self, face: FaceId, threshold: f32, effort: Persistence) -> bool {
        if !self.mesh.topology.face(face).is_live() {
            return false;
        }
        let energy = self.total(&[face]);
        let failure = self.mesh.failures[face];
        if energy <= threshold || (energy - failure).abs() < SAME_STATE * failure {
            return false;
        }
        let has_changed = self.move_at(face, LEAST_GAIN, effort).is_some();
        if !has_changed && sides(face).iter().all(|&edge| self.mesh.is_editable(edge)) {
            self.mesh.failures[face] = energy;
        }
        has_changed
    }

    /// Makes the first move at a face that gains more than `target`, if there is one.
    pub(super) fn move_at(
        &mut self,
        face: FaceId,
        target: f32,
        effort: Persistence,
    ) -> Option<Move> {
        self.region.clear();
        let made = self.search(face, target, effort, None)?;
        for index in 0..self.region.len() {
            let vertex = self.region[index].0;
            if self.mesh.topology.is_used(vertex) {
                self.relax(vertex, 1e-3);
                self.mesh.wake_around(vertex);
            }
        }
        Some(made)
    }
}
