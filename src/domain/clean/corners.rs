//! Tells the corners of engineered outlines, which stay, from the jags of a coast, which do not.

use std::f64::consts::PI;

use super::{Cleaner, Rules};
use crate::domain::chart::Hold;
use crate::topology::{HalfEdge, VertexId};

/// Turns are in radians. A ring is a polygon if most of its turns above this have long legs.
const SHARP: f64 = 0.25;
const LONG_LEG: f64 = 1.5;
/// With legs this long even the sharpest turn is a corner, not the end of an inlet.
const WEDGE_LEG: f64 = 3.0;
const FEW_BENDS: usize = 8;
/// A ring is a smooth curve with corners if at most one bend in twenty is above this.
const KINK: f64 = 0.7;
/// Between a corner's legs nothing is widened or closed until they are this far apart.
const OPEN: f64 = 0.9;
/// Points closer than this are one point, repeated with a rounding error.
const REPEAT: f64 = 1e-6;

/// An acute corner, and the distance from it at which its legs have parted.
pub(super) struct Wedge {
    corner: VertexId,
    reach: f64,
}

impl Cleaner<'_> {
    pub(super) fn find_corners(&mut self, rules: Rules) -> Vec<Wedge> {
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
            let turns: Vec<f64> = (0..count).map(turn_at).collect();
            let above =
                |least: f64| -> Vec<usize> { (0..count).filter(|&k| turns[k] >= least).collect() };
            let shorter_legs = |bends: &[usize]| -> Vec<f64> {
                let leg = |k: usize| {
                    let to = bends.get(k + 1).copied().unwrap_or(bends[0] + count);
                    (bends[k]..to).map(|edge| self.relative_length(ring[edge % count])).sum::<f64>()
                };
                (0..bends.len())
                    .map(|k| leg(k).min(leg((k + bends.len() - 1) % bends.len())))
                    .collect()
            };

            let (sharp, kinks, asked) = (above(SHARP), above(KINK), above(rules.corner_angle));
            let legs = shorter_legs(&sharp);
            let is_polygon = 2 * legs.iter().filter(|&&leg| leg >= LONG_LEG).count() >= sharp.len();
            let is_curve = 20 * kinks.len() <= above(1e-3).len();
            let mut corners: Vec<(usize, f64)> =
                asked.iter().copied().zip(shorter_legs(&asked)).collect();
            let is_corner = |&(k, leg): &(usize, f64)| {
                // No coast has an exact right angle between two straight legs, or so few bends.
                (is_polygon && leg >= opening(turns[k]).clamp(1.0, WEDGE_LEG))
                    || ((turns[k] - 0.5 * PI).abs() < 1e-4 && leg >= LONG_LEG)
                    || (sharp.len() <= FEW_BENDS && leg >= WEDGE_LEG)
            };
            if rules.has_corners {
                corners.extend(sharp.iter().copied().zip(legs).filter(is_corner));
            }
            if rules.has_corners && is_curve {
                corners.extend(kinks.iter().copied().zip(shorter_legs(&kinks)));
            }
            for (k, leg) in corners {
                let corner = topology.origin(ring[k]);
                let hold = &mut self.chart.holds[corner];
                *hold = (*hold).max(Hold::Corner);
                if turns[k] > 0.6 * PI && leg >= opening(turns[k]).min(WEDGE_LEG) {
                    wedges.push(Wedge {
                        corner,
                        reach: opening(turns[k]).min(leg) * self.states[corner].spacing,
                    });
                }
            }
        }
        wedges
    }

    /// Marks the vertices on both legs of each wedge.
    pub(super) fn mark_wedges(&mut self, wedges: &[Wedge]) {
        let (chart, mesh) = (&self.chart, &self.chart.mesh);
        for &Wedge { corner, reach } in
            wedges.iter().filter(|wedge| mesh.topology.is_used(wedge.corner))
        {
            self.states[corner].wedge = corner;
            for mut edge in mesh.spokes(corner).filter(|&edge| chart.is_coast(edge)) {
                // The vertex past the reach counts too: its edge starts inside.
                let mut walked = 0.0;
                while walked < reach && mesh.topology.target(edge) != corner {
                    self.states[mesh.topology.target(edge)].wedge = corner;
                    walked += mesh.length(edge);
                    edge = chart.mesh.topology.onward(edge, |edge| chart.is_coast(edge));
                }
            }
        }
    }
}

/// How far from a corner of this turn its legs are `OPEN` apart.
fn opening(turn: f64) -> f64 {
    OPEN / libm::sin((PI - turn).min(0.5 * PI))
}
