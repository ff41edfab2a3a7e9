//! Moves the coast inland, for a grid of whole cells. Such a grid drops the cells whose sites are
//! on the rim; with the rim inland, those are the land, and the rest end at the true coast.

use super::simplify::GivenCoast;
use super::spread::Gaps;
use super::{Cleaner, SHORTEST};
use crate::domain::RIM_CELL_DEPTH;
use crate::domain::chart::Hold;
use crate::error::Result;
use crate::geometry::{Point, Vector};
use crate::topology::{Id, VertexId, face_of};

/// The coast goes in this many stages, so that both shores of thin land share its room.
const STAGES: u32 = 3;
/// How often a vertex that is blocked tries again, once its neighbours have moved.
const ATTEMPTS: usize = 4;
/// The shares of the way that are tried. A vertex whose neighbours have gone ahead can come close
/// to the edge between them, which then flips.
const SHARES: [f64; 4] = [1.0, 0.97, 0.5, 0.2];
/// At a sharp turn a vertex goes at most this many times as far as its edges should.
const LONGEST_MITRE: f64 = 1.5;
/// A headland's edges shrink as it recedes, and those below this are removed.
const SHRUNK: f64 = 0.5;
/// The share of the gaps that is made before short edges go.
const FIRST_LEVEL: f64 = 0.8;

impl Cleaner<'_> {
    /// Gives every channel room for a row of sites. Gives the coast to stay near from then on.
    pub(super) fn widen_for_cells(&mut self) -> Result<GivenCoast> {
        self.gaps = Gaps::WHILE_RECEDING;
        for _ in 0..if self.rules.is_true_coast { STAGES } else { 0 } {
            let goal = |vertex: VertexId| {
                Some((vertex, self.inland_of(vertex, RIM_CELL_DEPTH / f64::from(STAGES))?))
            };
            let mut goals = Vec::from_iter(self.vertices().filter_map(goal));
            for _ in 0..ATTEMPTS {
                goals.retain(|&(vertex, goal)| !self.approach(vertex, goal));
            }
            self.simplify(SHRUNK, None)?;
            self.go_on()?;
        }
        for vertex in self.states.ids() {
            self.states[vertex].home = self.chart.mesh.point(vertex);
            // No cell fits in the tip of an acute corner, so that may widen like any other water.
            let wedge = std::mem::replace(&mut self.states[vertex].wedge, VertexId::NONE);
            if wedge == vertex && self.hold(vertex) == Hold::Corner {
                self.chart.holds[vertex] = Hold::Plain;
            }
        }
        let given = GivenCoast::of(&self.chart);
        self.gaps = Gaps::FOR_CELLS;
        self.spread(FIRST_LEVEL);
        self.simplify(SHORTEST, Some(&given))?;
        self.spread(1.0);
        Ok(given)
    }

    /// Where a vertex of the coast goes if both its edges move a distance inland.
    fn inland_of(&self, vertex: VertexId, distance: f64) -> Option<Point> {
        let (chart, mesh, state) = (&self.chart, &self.chart.mesh, self.state(vertex));
        if !state.is_on_coast() || !self.is_movable(vertex) {
            return None;
        }
        let mut normals = mesh.spokes(vertex).filter(|&edge| chart.is_coast(edge)).map(|edge| {
            let [a, b] = mesh.end_points(edge);
            let along = mesh.surface.offset(a, b);
            let sense = if chart.is_sea(face_of(edge)) { 1.0 } else { -1.0 };
            Vector::new(along.y, -along.x) * (sense / along.length())
        });
        let sum = normals.next()? + normals.next()?;
        let mitre = (2.0 / sum.length()).min(LONGEST_MITRE);
        let step = sum * (mitre * distance * state.spacing / sum.length());
        step.length().is_finite().then(|| mesh.surface.advance(mesh.point(vertex), step))
    }

    /// Moves a vertex as far towards a goal as the land has room for. True if it arrives.
    fn approach(&mut self, vertex: VertexId, goal: Point) -> bool {
        let (start, before) =
            (self.chart.mesh.point(vertex), self.load(vertex, 1.0, true).shortfall);
        for share in SHARES {
            let point = self.chart.mesh.surface.between(start, goal, share);
            if self.chart.mesh.move_to(vertex, point) {
                if self.load(vertex, 1.0, true).shortfall <= before {
                    return share == 1.0;
                }
                self.chart.mesh.move_to(vertex, start);
            }
        }
        false
    }
}
