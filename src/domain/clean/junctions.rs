//! Where constraints and the borders of regions meet the coast.

use super::Cleaner;
use crate::domain::chart::Hold;
use crate::topology::{FaceId, HalfEdge, Label, VertexId, face_of, sides};

/// A constraint that ends this near the coast was meant to reach it.
const NEAR_MISS: f64 = 0.35;
/// In radians.
const FAIR_ANGLE: f64 = 0.6;
/// Water cut off by a line is given back if its area is less than this times its perimeter.
const SLIVER: f64 = 0.13;

impl Cleaner<'_> {
    fn is_inner_line(&self, edge: HalfEdge) -> bool {
        self.chart.is_line(edge) && !self.chart.is_coast(edge)
    }

    pub(super) fn join_loose_ends(&mut self) {
        for end in self
            .vertices()
            .filter(|&v| self.state(v).is_on_line && !self.state(v).is_on_coast)
            .collect::<Vec<_>>()
        {
            let (mesh, topology) = (&self.chart.mesh, &self.chart.mesh.topology);
            let [line] =
                mesh.spokes(end).filter(|&edge| self.chart.is_line(edge)).collect::<Vec<_>>()[..]
            else {
                continue;
            };
            let to_coast = mesh
                .spokes(end)
                .filter(|&edge| edge != line && self.state(topology.target(edge)).is_on_coast);
            let nearest = to_coast.min_by(|&a, &b| mesh.length(a).total_cmp(&mesh.length(b)));
            if let Some(gap) = nearest.filter(|&edge| {
                self.relative_length(edge) < NEAR_MISS && self.hold(end) < Hold::Fixed
            }) {
                let label = topology.label(line).reversed();
                self.chart.mesh.topology.set_label(gap, label);
            }
        }
    }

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

    /// Removes each stretch of line that only clips a sliver off the sea.
    pub(super) fn absorb_slivers(&mut self) {
        let topology = &self.chart.mesh.topology;
        let is_junction = |&edge: &HalfEdge| {
            self.is_inner_line(edge)
                && topology.ends(edge).iter().any(|&v| self.state(v).is_on_coast)
        };
        let starts: Vec<[VertexId; 2]> =
            topology.half_edges().filter(is_junction).map(|edge| topology.ends(edge)).collect();
        for [a, b] in starts {
            let (chart, topology) = (&self.chart, &self.chart.mesh.topology);
            let found = topology.is_used(a).then(|| chart.mesh.edge_between(a, b)).flatten();
            let Some(edge) = found.filter(|&edge| self.is_inner_line(edge)) else { continue };
            let Some((faces, beyond)) = self.sliver_at(edge).zip(topology.twin(edge)) else {
                continue;
            };
            let tag = topology.face(face_of(beyond)).tag;
            // Only the line between it and this neighbour goes; to any other region it stays a border.
            self.retag(&faces, tag, Label::FREE);
        }
    }

    /// The faces that lines enclose on the left of a half-edge, if they form a sliver.
    fn sliver_at(&self, edge: HalfEdge) -> Option<Vec<FaceId>> {
        const MOST_FACES: usize = 200;
        let (chart, mut faces) = (&self.chart, Vec::new());
        chart.mesh.flood(
            face_of(edge),
            |edge| !chart.is_line(edge),
            |face| {
                let is_new = faces.len() < MOST_FACES && !faces.contains(&face);
                faces.extend(is_new.then_some(face));
                is_new
            },
        );
        let walls = faces.iter().flat_map(|&face| sides(face)).filter(|&side| chart.is_line(side));
        let perimeter: f64 = walls.map(|side| self.relative_length(side)).sum();
        let area: f64 = faces.iter().map(|&face| self.relative_area(face)).sum();
        (faces.len() < MOST_FACES && area < SLIVER * perimeter).then_some(faces)
    }
}
