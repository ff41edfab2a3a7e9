//! The rim as closed rings.

use super::Mesh;
use crate::topology::HalfEdge;

impl Mesh {
    /// Whether a ring turns clockwise. On a sphere it then holds less than half of the surface on its right.
    pub(crate) fn is_hole(&self, ring: &[HalfEdge]) -> bool {
        let turn = |(&before, &after): (&HalfEdge, &HalfEdge)| {
            let ([from, at], to) = (
                self.topology().ends(before).map(|v| self.point(v)),
                self.point(self.topology().target(after)),
            );
            // Measured through the mesh, so that the tip of a slit turns the right way.
            let inner = self.surface().offset(at, to).angle_to(self.surface().offset(at, from));
            std::f64::consts::PI - if inner > 0.0 { inner } else { inner + std::f64::consts::TAU }
        };
        ring.iter().zip(ring.iter().cycle().skip(1)).map(turn).sum::<f64>() < 0.0
    }
}
