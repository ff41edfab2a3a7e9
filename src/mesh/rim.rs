//! The rim as closed rings.

use super::Mesh;
use crate::topology::next;

impl Mesh {
    /// The half-edges of each ring in turn, with the mesh on their left.
    pub(crate) fn rim_rings(&self) -> Vec<Vec<u32>> {
        let rim: Vec<u32> = self.topology.rim().collect();
        let (mut seen, mut rings) = (vec![false; rim.len()], Vec::new());
        for first in 0..rim.len() {
            let (mut at, mut ring) = (first, Vec::new());
            while !std::mem::replace(&mut seen[at], true) {
                ring.push(rim[at]);
                let onward = self.topology.fan_start(next(rim[at]));
                at = rim.partition_point(|&edge| edge < onward);
            }
            rings.extend((!ring.is_empty()).then_some(ring));
        }
        rings
    }

    /// Whether a ring turns clockwise. On a sphere it then holds less than half of the surface on its right.
    pub(crate) fn is_hole(&self, ring: &[u32]) -> bool {
        let turn = |(&before, &after): (&u32, &u32)| {
            let ([from, at], to) = (
                self.topology.ends(before).map(|v| self.point(v)),
                self.point(self.topology.target(after)),
            );
            // Measured through the mesh, so that the tip of a slit turns the right way.
            let inner = self.surface.offset(at, to).angle_to(self.surface.offset(at, from));
            std::f64::consts::PI - if inner > 0.0 { inner } else { inner + std::f64::consts::TAU }
        };
        ring.iter().zip(ring.iter().cycle().skip(1)).map(turn).sum::<f64>() < 0.0
    }
}
