//! The default optimiser: it lowers one smooth energy by moving and reweighing vertices and by
//! changing the connectivity.

mod anneal;
mod batch;
mod candidates;
mod cell;
mod cells;
mod centring;
mod descent;
mod kernel;
mod moves;
mod presets;
mod pull;
mod relax;
mod rescue;
mod resize;
mod schedule;
mod star;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch};

use super::Plan;
use super::guarantee::Floors;
use super::lines::Lines;
use super::workspace::{MOVED, Mobility, Workspace};
use crate::options::Mode;
use crate::topology::{FaceId, VertexId};
use kernel::Energy;
pub(crate) use pull::Attraction;
pub(super) use pull::draw;
pub(super) use resize::resize;
pub(super) use schedule::{improve, improve_guarded};
use star::{Score, Star};

/// The optimiser at work on one workspace, with its scratch space.
struct Search<'a> {
    mesh: &'a mut Workspace,
    lines: &'a Lines,
    level: Level,
    mode: Mode,
    may_split: bool,
    may_flip: bool,
    may_merge: bool,
    keeps_channels: bool,
    has_flow_links: bool,
    energy: Energy,
    /// What a change of connectivity loses for each vertex that it adds.
    vertex_cost: f32,
    /// The rescue goes after triangles that are thinner than this.
    least_qt: f64,
    /// If present, every step is checked against the guarantee.
    guard: Option<Floors>,
    /// Empty unless edges are being drawn to lines.
    pulls: crate::topology::PerVertex<pull::Pull>,
    star: Star,
    batch: batch::Batch,
    /// Whether a vertex has gained enough in the sweep under way.
    has_stirred: bool,
    faces: Vec<FaceId>,
    /// The vertices of the trials under way, and whether each is awake.
    region: Vec<(VertexId, bool)>,
    /// Spare lists of candidates, one for each depth of search.
    lists: Vec<Vec<candidates::Candidate>>,
}

impl<'a> Search<'a> {
    fn new(mesh: &'a mut Workspace, lines: &'a Lines, plan: &Plan, energy: Energy) -> Self {
        Self {
            mesh,
            lines,
            level: plan.level,
            mode: plan.mode,
            may_split: plan.may_split,
            may_flip: plan.may_flip,
            may_merge: plan.may_merge,
            keeps_channels: plan.keeps_channels,
            has_flow_links: plan.has_flow_links,
            energy,
            vertex_cost: 0.0,
            least_qt: 0.0,
            guard: None,
            pulls: Default::default(),
            star: Star::default(),
            batch: Default::default(),
            has_stirred: false,
            faces: Vec::new(),
            region: Vec::new(),
            lists: Vec::new(),
        }
    }

    /// How many of its corners are frozen, or fixed on lines that are held. With three, no search can do much for it.
    fn held_corners(&self, face: FaceId) -> usize {
        let (face, are_lines_held) =
            (self.mesh.topology.face(face), self.lines.are_held(self.mode));
        let is_held = |&&corner: &&VertexId| {
            let node = self.mesh.node(corner);
            node.frozen || (are_lines_held && node.mobility == Mobility::Fixed)
        };
        if face.is_live() { face.corners.iter().filter(is_held).count() } else { 0 }
    }

    fn sweeps(&mut self, count: usize, worthwhile: f32) {
        for _ in 0..count {
            if !self.sweep(worthwhile) {
                break;
            }
        }
    }

    fn score(&self, faces: &[FaceId], visit: impl FnMut(Score)) {
        dispatch!(self.level, simd => star::score(simd, self.mesh, &self.energy, faces, visit));
    }

    /// Of the triangles that have changed since the last call, those that pass a test, highest
    /// energy first. A frozen vertex keeps its mark, as nothing can be done there yet.
    fn select(&mut self, wanted: impl Fn(&Score) -> bool) -> Vec<Score> {
        let faces = self.mesh.faces_at(MOVED);
        self.mesh.unmark_unfrozen(MOVED);
        let mut found = Vec::new();
        self.score(&faces, |score| {
            if wanted(&score) {
                found.push(score);
            }
        });
        found.sort_by(|a, b| b.energy.total_cmp(&a.energy));
        found
    }
}
