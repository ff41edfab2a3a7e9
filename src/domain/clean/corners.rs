//! Holds the corners of a coast in place, and spares the narrow water inside the acute ones and
//! where lines meet the coast.

use std::f64::consts::PI;

use super::{Cleaner, SHORTEST};
use crate::corners::{Corner, LONG_LEG, SHARP, Turns, WEDGE_LEG};
use crate::domain::chart::{Chart, Hold};
use crate::topology::{HalfEdge, VertexId};

/// A corner that turns by more than this is acute.
const ACUTE_TURN: f64 = 0.6 * PI;
/// Points closer than this are one point, repeated with a rounding error.
const REPEAT: f64 = 1e-6;

/// A wedge of water that is sharper than this holds no good triangle. Unless its legs part by
/// `WIDE_MOUTH`, or are most of their ring, it is the end of an inlet and no corner.
const NEEDLE_TURN: f64 = 0.8 * PI;
const WIDE_MOUTH: f64 = 3.0;
/// A region's corner is kept if both its sides run through the sea for this long.
const SHORTEST_DRAWN: f64 = 1.0;
/// Lines that meet at a fair angle are far enough apart after this many spacings.
const PARTING: f64 = 1.5;

fn is_needle(corner: &Corner, ring_length: f64) -> bool {
    4.0 * corner.leg < ring_length
        && corner.turn > NEEDLE_TURN
        && corner.leg * libm::sin(corner.turn) < WIDE_MOUTH
}

/// Leaves out each corner that is too near the one before it, and those of an islet.
fn with_room(mut corners: Vec<Corner>, lengths: &[f64]) -> Vec<Corner> {
    let is_islet = lengths.iter().sum::<f64>() < 3.0 * SHORTEST;
    corners.dedup_by(|next, kept| lengths[kept.edge..next.edge].iter().sum::<f64>() < SHORTEST);
    if is_islet { Vec::new() } else { corners }
}

/// An acute corner, and the distance from it at which its legs have parted.
pub(super) struct Wedge {
    corner: VertexId,
    reach: f64,
}

impl Cleaner<'_> {
    pub(super) fn find_corners(&mut self) -> Vec<Wedge> {
        let mut wedges = Vec::new();
        for ring in self.chart.rings() {
            let (topology, count) = (&self.chart.mesh.topology, ring.len());
            // The first of a run of repeats takes the turn of them all.
            let is_real = |&edge: &HalfEdge| self.relative_length(edge) > REPEAT;
            let turn_at = |k: usize| {
                let behind = Some(ring[(k + count - 1) % count]).filter(is_real);
                behind.and_then(|edge| topology.twin(edge)).map_or(0.0, |back| {
                    let ahead = (k..k + count).map(|at| ring[at % count]).find(is_real);
                    self.turn([back, ahead.unwrap_or(ring[k])])
                })
            };
            let turns = Turns {
                turns: (0..count).map(turn_at).collect(),
                lengths: ring.iter().map(|&edge| self.relative_length(edge)).collect(),
                is_ring: true,
            };
            let mut corners = with_room(turns.bends(self.rules.corner_angle), &turns.lengths);
            if let Some(tag) = self.rules.drawn_tag {
                let is_drawn = |k: usize| self.chart.tag(ring[k % count]) == Some(tag);
                corners.extend(turns.bends(SHARP).into_iter().filter(|bend| {
                    bend.leg >= SHORTEST_DRAWN
                        && is_drawn(bend.edge)
                        && is_drawn(bend.edge + count - 1)
                }));
            } else {
                let is_wet = |corner: &Corner| {
                    let (mesh, edge) = (&self.chart.mesh, ring[corner.edge]);
                    let behind = topology.origin(ring[(corner.edge + count - 1) % count]);
                    mesh.side(edge, mesh.point(behind)).is_gt()
                };
                let length = turns.lengths.iter().sum();
                let drawn = turns.corners(LONG_LEG).into_iter();
                corners
                    .extend(drawn.filter(|corner| !(is_needle(corner, length) && is_wet(corner))));
            }
            for found in corners {
                let corner = topology.origin(ring[found.edge]);
                let hold = &mut self.chart.holds[corner];
                *hold = (*hold).max(Hold::Corner);
                if found.turn > ACUTE_TURN && found.leg >= found.opening().min(WEDGE_LEG) {
                    let reach = found.opening().min(found.leg) * self.states[corner].spacing;
                    wedges.push(Wedge { corner, reach });
                }
            }
        }
        wedges
    }

    pub(super) fn spare_wedges(&mut self, wedges: &[Wedge]) {
        for &Wedge { corner, reach } in wedges {
            if self.chart.mesh.topology.is_used(corner) {
                self.states[corner].wedge = corner;
                self.spare_legs(corner, reach, Chart::is_coast);
            }
        }
    }

    /// Only lines with room are left by now, so neither they nor the coast need bend where they meet.
    pub(super) fn spare_junctions(&mut self) {
        let is_junction = |&vertex: &VertexId| {
            let is_inner = |edge| self.chart.is_line(edge) && !self.chart.is_coast(edge);
            self.state(vertex).is_on_coast() && self.chart.mesh.spokes(vertex).any(is_inner)
        };
        for junction in Vec::from_iter(self.vertices().filter(is_junction)) {
            self.spare_legs(junction, PARTING * self.state(junction).spacing, Chart::is_line);
        }
    }

    /// Marks the vertices near a corner on its legs. The first past `reach` counts too: its edge starts inside.
    fn spare_legs(&mut self, corner: VertexId, reach: f64, is_leg: fn(&Chart, HalfEdge) -> bool) {
        let (chart, mesh) = (&self.chart, &self.chart.mesh);
        for mut edge in mesh.spokes(corner).filter(|&edge| is_leg(chart, edge)) {
            let mut walked = 0.0;
            while walked < reach && mesh.topology.target(edge) != corner {
                self.states[mesh.topology.target(edge)].wedge = corner;
                walked += mesh.length(edge);
                edge = mesh.topology.onward(edge, |edge| is_leg(chart, edge));
            }
        }
    }
}
