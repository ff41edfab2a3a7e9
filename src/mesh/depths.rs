//! Depths at the vertices, and carrying them to another mesh of the same sea.

use super::{Mesh, check_length};
use crate::error::{Result, bail};
use crate::geometry::{Bounds, longitude_near};
use crate::memory;
use crate::options::Options;
use crate::spacing::Bathymetry;
use crate::topology::{Id, VertexId, ids};

impl Mesh {
    /// Whether the vertices have depths.
    pub fn has_depths(&self) -> bool {
        !self.depths.is_empty()
    }

    /// Gives each vertex a depth in metres, positive down. Optimising interpolates them.
    pub fn set_depths(&mut self, depths: &[f64]) -> Result<()> {
        memory::ensure(depths.len(), 8, "depths")?;
        check_length("depths", depths.len(), self.vertex_count(), "vertices")?;
        if let Some(vertex) = depths.iter().position(|depth| !depth.is_finite()) {
            let place = self.place(self.point(VertexId::new(vertex)));
            bail!(Argument, "the depth at {place} is {}; depths must be finite", depths[vertex]);
        }
        self.depths = depths.to_vec().into();
        Ok(())
    }

    /// Gives each vertex the depth of a bathymetry there.
    pub fn sample_depths(&mut self, bathymetry: &Bathymetry) -> Result<()> {
        memory::ensure(self.vertex_count(), 32, "depths")?;
        let (raster, in_degrees) = (&bathymetry.grid, bathymetry.is_lonlat());
        if in_degrees != self.is_lonlat() && self.projection.is_none() {
            bail!(
                Argument,
                "only one of the bathymetry and the mesh is in longitude and latitude; set the option coordinates"
            );
        }
        let (bounds, [width, height]) = (raster.bounds(), raster.cell());
        // Cleaning may move a coast a little beyond the grid.
        let reach =
            bounds.grown(width.max(0.02 * bounds.width()), height.max(0.02 * bounds.height()));
        let depth = |vertex: VertexId| {
            let mut place = self.point(vertex);
            if in_degrees {
                place = self.lonlat(place);
                place.x = longitude_near(place.x, bounds.centre().x);
            }
            if !reach.holds(place)
                && self.topology.is_used(vertex)
                && !self.topology.is_on_rim(vertex)
            {
                bail!(Argument, "the mesh reaches {place}, but the bathymetry spans only {bounds}");
            }
            Ok(0.0 - raster.at(place))
        };
        self.depths = ids(0..self.vertex_count()).map(depth).collect::<Result<_>>()?;
        Ok(())
    }

    /// West, east, south and north; in degrees if the mesh has them. It is the region to read
    /// from a bathymetry.
    pub fn region(&self) -> [f64; 4] {
        let used = ids(0..self.vertex_count()).filter(|&vertex| self.topology.is_used(vertex));
        if !self.is_lonlat() {
            return Bounds::of(used.map(|vertex| self.point(vertex))).as_region();
        }
        let place = self.in_degrees();
        Bounds::of(used.map(|vertex| place(self.point(vertex)))).as_region()
    }

    /// Linear interpolation from the mesh that this one was optimised from.
    pub(crate) fn inherit_depths(&mut self, input: &Self, options: &Options) -> Result<()> {
        if !input.has_depths() {
            return Ok(());
        }
        memory::ensure(input.vertex_count() + self.vertex_count(), 150, "depths")?;
        let locator = input.locator();
        let depth = |(vertex, &before): (VertexId, &VertexId)| match Some(before)
            .filter(|&before| before != VertexId::NONE)
        {
            Some(before) if input.point(before) == self.point(vertex) => input.depths[before],
            hint => input.interpolate(&locator, &input.depths, self.point(vertex), hint),
        };
        let (count, mut depths) = (self.vertex_count(), Vec::new());
        let of_block = |block: std::ops::Range<usize>| {
            Vec::from_iter(ids(block).map(|v| depth((v, &self.input_vertices[v]))))
        };
        crate::parallel::stream_blocks(options.threads(), count, of_block, |block| {
            depths.extend(block);
            options.progress("depths", depths.len() as f64 / count as f64)
        })?;
        self.depths = depths.into();
        Ok(())
    }
}
