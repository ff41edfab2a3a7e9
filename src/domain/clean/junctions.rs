//! Where constraints and the borders of regions meet the coast.

use super::Cleaner;

/// Lines that meet at a fair angle are far enough apart after this many spacings.
const PARTING: f64 = 1.5;

impl Cleaner<'_> {
    /// Only lines with room are left by now, so neither they nor the coast need bend where they meet.
    pub(super) fn spare_junctions(&mut self) {
        let (chart, mesh) = (&self.chart, &self.chart.mesh);
        for junction in self.vertices().filter(|&v| self.state(v).is_on_coast).collect::<Vec<_>>() {
            let lines = mesh.spokes(junction).filter(|&edge| chart.is_line(edge));
            if mesh.spokes(junction).all(|edge| !chart.is_line(edge) || chart.is_coast(edge)) {
                continue;
            }
            for mut edge in lines {
                let mut walked = 0.0;
                while walked < PARTING && mesh.topology.target(edge) != junction {
                    self.states[mesh.topology.target(edge)].wedge = junction;
                    walked += mesh.length(edge) / self.states[junction].spacing;
                    edge = mesh.topology.onward(edge, |edge| chart.is_line(edge));
                }
            }
        }
    }
}
