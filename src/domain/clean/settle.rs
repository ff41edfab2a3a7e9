//! The last resorts, where spreading leaves a coast that no good mesh could follow.

use super::Cleaner;
use super::simplify::Shore;
use super::spread::TETHER;
use crate::context::Context;
use crate::domain::chart::Hold;
use crate::error::Result;
use crate::geometry::Point;
use crate::topology::{HalfEdge, Id, PerVertex, VertexId, face_of, next, previous};

/// Rounds that also draw stray edges back to the shore, which makes new conflicts.
const SETTLING_ROUNDS: usize = 6;
/// Making room can crowd a neighbour, so up to this many more rounds settle conflicts alone.
const CLOSING_ROUNDS: usize = 4;
/// From the first of these rounds an islet in the way may go. From the second it goes before any
/// vertex, as cutting those out has not helped.
const ISLETS_FROM: usize = 2;
const ISLETS_FIRST_FROM: usize = 3;
/// A gap that is short by more than this share is a conflict.
const CONFLICT: f64 = 0.15;
/// In radians.
const SHARPEST_TIP: f64 = 0.66;

impl Cleaner<'_> {
    /// The vertices that are still much too close to something, worst first.
    fn conflicts(&self) -> Vec<VertexId> {
        let loads = self
            .tight_vertices(1.0)
            .into_iter()
            .filter(|&v| self.is_movable(v))
            .map(|v| (self.load(v, 1.0, true).shortfall, v));
        let mut found: Vec<_> = loads.filter(|load| load.0 > CONFLICT).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found.into_iter().map(|load| load.1).collect()
    }

    /// Up to `most` half-edges of the coast through a vertex, if they close.
    pub(super) fn small_ring(&self, vertex: VertexId, most: usize) -> Option<Vec<HalfEdge>> {
        let chart = &self.chart;
        let start = chart
            .mesh
            .spokes(vertex)
            .find(|&edge| chart.is_coast(edge) && chart.is_sea(face_of(edge)))?;
        let onward = |&edge: &HalfEdge| {
            Some(chart.mesh.topology.onward(edge, |edge| chart.is_coast(edge)))
                .filter(|&edge| edge != start)
        };
        Some(std::iter::successors(Some(start), onward).take(most + 1).collect::<Vec<_>>())
            .filter(|ring| ring.len() <= most)
    }

    /// Splits each edge that strays from the shore, and draws the new vertex towards it.
    fn draw_in_strays(&mut self, shore: &Shore) -> Result<Vec<VertexId>> {
        let topology = &self.chart.mesh.topology;
        let coast = topology
            .edges()
            .filter(|&edge| self.chart.is_coast(edge))
            .map(|edge| topology.ends(edge));
        let strays: Vec<_> =
            coast.filter_map(|ends| Some((ends, self.stray_point(ends, shore)?))).collect();
        let mut added = Vec::new();
        for ([a, b], point) in strays {
            let mesh = &mut self.chart.mesh;
            let Some(edge) = mesh.edge_between(a, b) else { continue };
            let home = shore.nearest(point);
            let inward = mesh.surface.offset(point, home);
            // A short edge has no room for another vertex, so both its ends go.
            if self.relative_length(edge) < 1.25 {
                for end in [a, b]
                    .into_iter()
                    .filter(|&end| self.is_movable(end) && self.hold(end) < Hold::Corner)
                    .collect::<Vec<_>>()
                {
                    self.nudge(end, inward * 0.15);
                    added.push(end);
                }
            } else if let Some(vertex) = self.chart.mesh.split(edge, point) {
                self.add_new_states()?;
                self.states[vertex].home = home;
                self.nudge(vertex, inward * 0.3);
                added.extend([a, vertex, b]);
            }
        }
        Ok(added)
    }

    /// Draws in the tip of each wedge of sea that is too sharp for a good triangle.
    fn blunt_tips(&mut self, shore: &Shore) -> Vec<VertexId> {
        let mut disturbed = Vec::new();
        let chart = &self.chart;
        let ears = chart.mesh.topology.sides_where(1, |edge, face, side| {
            !face.labels[side].is_free()
                && chart.is_sea(face_of(edge))
                && chart.is_line(previous(edge))
        });
        let mut tips =
            Vec::from_iter(ears.into_iter().map(|edge| chart.mesh.topology.origin(edge)));
        tips.sort_unstable();
        tips.dedup();
        tips.retain(|&tip| self.is_movable(tip) && self.hold(tip) < Hold::Corner);
        for tip in tips {
            let (chart, mesh) = (&self.chart, &self.chart.mesh);
            let is_ear = |&edge: &HalfEdge| {
                chart.is_sea(face_of(edge))
                    && chart.is_coast(edge)
                    && chart.is_coast(previous(edge))
            };
            let Some(base) = mesh.spokes(tip).find(is_ear).map(next) else { continue };
            let (middle, ends, surface) =
                (mesh.midpoint(base), mesh.topology.ends(base), mesh.surface);
            let spacing = self.state(tip).spacing;
            let angle_at = |point: Point| {
                let [a, b] = ends.map(|end| surface.offset(point, mesh.point(end)));
                a.angle_to(b)
            };
            if angle_at(mesh.point(tip)) >= SHARPEST_TIP || self.state(tip).wedge != VertexId::NONE
            {
                continue;
            }
            let steps =
                (1..10).map(|step| surface.between(mesh.point(tip), middle, 0.1 * f64::from(step)));
            let has_room = |&point: &Point| {
                ends.iter().all(|&end| surface.distance(point, mesh.point(end)) >= 0.65 * spacing)
            };
            let place =
                steps.take_while(has_room).find(|&point| angle_at(point) >= 1.1 * SHARPEST_TIP);
            match place.filter(|&point| shore.is_within(point, TETHER * spacing)) {
                Some(point) if self.chart.mesh.move_to(tip, point) => {
                    self.states[tip].home = shore.nearest(point)
                }
                _ => _ = self.cut_out(tip),
            }
            disturbed.extend([tip, ends[0], ends[1]]);
        }
        disturbed
    }

    /// Where there is no room to spread, takes land away: that cannot close a strait.
    pub(super) fn settle_conflicts(&mut self, shore: &Shore, context: &Context) -> Result<()> {
        for round in 0.. {
            let is_closing = round >= SETTLING_ROUNDS;
            let mut disturbed = if is_closing { Vec::new() } else { self.draw_in_strays(shore)? };
            disturbed.extend(self.blunt_tips(shore));

            let conflicts = self.conflicts();
            let is_done = conflicts.is_empty() && (is_closing || disturbed.is_empty());
            if is_done || round == SETTLING_ROUNDS + CLOSING_ROUNDS {
                break;
            }
            let mut is_settled = PerVertex::filled(false, self.states.len());
            for vertex in conflicts {
                if is_settled[vertex] || !self.is_movable(vertex) {
                    continue;
                }
                let rival = self.load(vertex, 1.0, true).rival;
                let mut around = vec![vertex];
                for centre in
                    [vertex, rival].into_iter().filter(|&v| self.chart.mesh.topology.is_used(v))
                {
                    self.chart.mesh.topology.for_each_neighbour(centre, |v| around.push(v));
                }
                around.iter().for_each(|&v| is_settled[v] = true);
                disturbed.extend(around);
                // The first round only lets corners give way.
                if round > 0 {
                    self.make_room([vertex, rival], round);
                }
            }
            disturbed.sort_unstable();
            disturbed.dedup();
            self.spread_from(disturbed, 1.0, true);
            context.progress("clean", 0.95)?;
        }
        Ok(())
    }

    fn make_room(&mut self, rivals: [VertexId; 2], round: usize) {
        let rivals: Vec<VertexId> = rivals
            .into_iter()
            .filter(|&v| self.is_movable(v) && self.hold(v) < Hold::Corner)
            .collect();
        let mesh = &self.chart.mesh;
        let cost = |&vertex: &VertexId| {
            let [a, b] = self.chart.through(vertex).map_or([mesh.point(vertex); 2], |edges| {
                edges.map(|edge| mesh.end_points(edge)[1])
            });
            mesh.surface.offset(a, mesh.point(vertex)).cross(mesh.surface.offset(a, b)).abs()
        };
        let mut by_cost = rivals.clone();
        by_cost.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        if round >= ISLETS_FIRST_FROM && self.drop_smallest_islet(&rivals) {
            return;
        }
        if !by_cost.into_iter().any(|vertex| self.cut_out(vertex)) && round >= ISLETS_FROM {
            self.drop_smallest_islet(&rivals);
        }
    }

    /// False if none of the vertices is on an islet.
    fn drop_smallest_islet(&mut self, vertices: &[VertexId]) -> bool {
        let most_sides = self.least_island_sides.unwrap_or(3) + 1;
        let islets = vertices.iter().filter_map(|&vertex| self.small_ring(vertex, most_sides));
        let smallest = islets
            .filter_map(|ring| Some((self.islet_width(&ring)?, ring[0])))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        smallest.map(|(_, edge)| self.drop_islet(self.chart.mesh.topology.ends(edge))).is_some()
    }
}
