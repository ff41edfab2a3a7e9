//! Depths at the vertices, and the region for which to read them.

use super::{Mesh, check_length};
use crate::error::{Result, bail};
use crate::geometry::Bounds;
use crate::memory;

use crate::topology::{Id, VertexId, ids};

impl Mesh {
    /// Whether the vertices have depths.
    pub fn has_depths(&self) -> bool {
        !self.attributes.depths.is_empty()
    }

    /// Gives each vertex a depth in metres, positive down. Optimising interpolates them.
    pub fn set_depths(&mut self, depths: &[f64]) -> Result<()> {
        memory::ensure(depths.len(), size_of::<f64>(), "depths")?;
        check_length("depths", depths.len(), self.vertex_count(), "vertices")?;
        if let Some(vertex) = depths.iter().position(|depth| !depth.is_finite()) {
            let place = self.place(self.point(VertexId::new(vertex)));
            bail!(Argument, "the depth at {place} is {}; depths must be finite", depths[vertex]);
        }
        self.attributes.depths = depths.to_vec().into();
        Ok(())
    }

    /// West, east, south and north; in degrees if the mesh has them. It is the region to read
    /// from a bathymetry.
    pub fn region(&self) -> [f64; 4] {
        let used = ids(0..self.vertex_count()).filter(|&vertex| self.topology().is_used(vertex));
        if !self.is_lonlat() {
            return Bounds::of(used.map(|vertex| self.point(vertex))).as_region();
        }
        let place = self.in_degrees();
        Bounds::of(used.map(|vertex| place(self.point(vertex)))).as_region()
    }
}
