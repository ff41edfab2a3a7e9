//! The invariants of a mesh.

use super::Mesh;
use crate::error::{Result, bail, error};
use crate::memory;
use crate::topology::HalfEdge;
use crate::triangulate::is_regular;

impl Mesh {
    /// Verifies, with exact arithmetic, what every mesh promises: consistent connectivity,
    /// counter-clockwise triangles that do not overlap, and regular free edges.
    pub fn check(&self) -> Result<()> {
        self.ensure_room(2 * memory::growing::<HalfEdge>())?;
        let topology = self.topology();
        topology.check().map_err(|fault| error!(Internal, "{fault}"))?;
        for (index, face) in topology.faces.iter().enumerate() {
            let [a, b, c] = face.corners.map(|v| self.point(v));
            if self.surface().orientation(a, b, c).is_le() {
                bail!(Internal, "triangle {index} at {a} is not counter-clockwise");
            }
        }
        let is_irregular =
            |&edge: &HalfEdge| !is_regular(self.surface(), topology, |v| self.site(v), edge);
        if let Some(edge) = topology.edges().find(is_irregular) {
            bail!(Internal, "the edge at {} is not regular", self.midpoint(edge));
        }
        self.check_room()?;
        self.check_overlap(0)
    }
}
