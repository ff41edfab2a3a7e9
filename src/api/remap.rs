//! A remapping that is made once.

use crate::error::Result;
use crate::remap::Pair;
use crate::{Grid, Mesh, Options, Remap};

impl Remap {
    /// For values on the vertices, which are the cells, and on the triangles. It is conservative
    /// unless the option `remap` says otherwise.
    pub fn between_meshes(from: &Mesh, to: &Mesh, options: &Options) -> Result<Self> {
        Self::of_meshes(from, to, &options.settings, &options.context)
    }

    /// The same for values on the cells of two whole grids, and normal velocities on their edges.
    pub fn between_grids(from: &Grid, to: &Grid, options: &Options) -> Result<Self> {
        Pair::new(from.whole("remap")?, to.whole("remap to")?, &options.context)?
            .remap(&options.settings)
    }

    /// Values on the old cells, on the new. Each cell's `layers` values lie together.
    pub fn cells(&self, values: &[f64], layers: usize, options: &Options) -> Result<Vec<f64>> {
        self.apply("cells", values, layers, &options.context)
    }

    /// The same for the triangles of meshes.
    pub fn triangles(&self, values: &[f64], layers: usize, options: &Options) -> Result<Vec<f64>> {
        self.apply("triangles", values, layers, &options.context)
    }

    /// The same for normal velocities on the edges of grids. Their new divergence is the remapped old one.
    pub fn edges(&self, velocities: &[f64], layers: usize, options: &Options) -> Result<Vec<f64>> {
        self.apply("edges", velocities, layers, &options.context)
    }
}
