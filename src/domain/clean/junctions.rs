//! Where constraints and the borders of regions meet the coast.

use super::Cleaner;

use crate::topology::HalfEdge;

/// In radians.
const FAIR_ANGLE: f64 = 0.6;

impl Cleaner<'_> {
    /// Where a line meets a straight wall at a fair angle, neither need bend to make room.
    pub(super) fn spare_clean_junctions(&mut self) {
        let (chart, mesh) = (&self.chart, &self.chart.mesh);
        for junction in self.vertices().filter(|&v| self.state(v).is_on_coast).collect::<Vec<_>>() {
            let (walls, lines): (Vec<HalfEdge>, Vec<HalfEdge>) = mesh
                .spokes(junction)
                .filter(|&e| chart.is_line(e))
                .partition(|&e| chart.is_coast(e));
            let (&[back, ahead], &[line]) = (&walls[..], &lines[..]) else { continue };
            if self.turn([back, ahead]) > 1e-3
                || self.turn([back, line]).min(self.turn([ahead, line])) < FAIR_ANGLE
            {
                continue;
            }
            for mut edge in [back, ahead, line] {
                let mut walked = 0.0;
                while walked < 1.5 && mesh.topology.target(edge) != junction {
                    self.states[mesh.topology.target(edge)].wedge = junction;
                    walked += mesh.length(edge) / self.states[junction].spacing;
                    edge = chart.mesh.topology.onward(edge, |edge| chart.is_line(edge));
                }
            }
        }
    }
}
