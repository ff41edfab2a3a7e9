//! Changing one place of a mesh, and cutting one out.

use std::path::Path;

use crate::error::Result;
use crate::{Bathymetry, Domain, Local, Mesh, Options, Spacing, depths, generate};

impl Mesh {
    /// Whether each vertex lies in a domain's sea, which may be in other coordinates.
    pub fn within(&self, region: &Domain, options: &Options) -> Result<Vec<bool>> {
        region.vertices_in(self, &options.settings, &options.context)
    }

    /// Whether each vertex lies in a box: west, east, south, north, in degrees if the mesh has them.
    pub fn within_box(&self, region: [f64; 4], options: &Options) -> Result<Vec<bool>> {
        self.vertices_in_box(region, &options.context)
    }

    /// Makes the mesh finer where the spacing asks for that, and grades into what is there.
    ///
    /// Everything beyond a few rings keeps its bits, and its number if the counts allow. After an
    /// error the mesh is as it was.
    pub fn refine(&mut self, spacing: &Spacing, local: Local, options: &Options) -> Result<()> {
        *self = self.refined(spacing, local, options)?;
        Ok(())
    }

    pub(crate) fn refined(
        &self,
        spacing: &Spacing,
        local: Local,
        options: &Options,
    ) -> Result<Self> {
        generate::refine(self, spacing, local, &options.settings, &options.context)
    }

    /// Does what [`Mesh::optimise`] does, but in a region, and keeps the rest as [`Mesh::refine`] does.
    pub fn optimise_within(
        &mut self,
        spacing: Option<&Spacing>,
        local: Local,
        options: &Options,
    ) -> Result<()> {
        *self = self.optimised_within(spacing, local, options)?;
        Ok(())
    }

    pub(crate) fn optimised_within(
        &self,
        spacing: Option<&Spacing>,
        local: Local,
        options: &Options,
    ) -> Result<Self> {
        generate::improve_within(self, spacing, local, &options.settings, &options.context)
    }

    /// Samples the depths that a change to `input` has made new, from only as much of some files as those
    /// need.
    pub(crate) fn renew_depths(
        &mut self,
        input: &Self,
        paths: &[impl AsRef<Path>],
        options: &Options,
    ) -> Result<()> {
        let is_changed = self.moved_from(input);
        let place = (self.has_depths() && is_changed.contains(&true))
            .then(|| self.excerpt(|v| is_changed[v]).mesh);
        let bathymetry = Bathymetry::read_for_mesh(paths, place.as_ref().unwrap_or(self), options)?;
        depths::renew(self, &is_changed, Some(&bathymetry), &options.settings, &options.context)
    }

    /// A mesh of the triangles that have a corner `within`, whose cut is an open boundary. Its arrays
    /// `input_vertices` and `input_triangles` lead back to this one.
    pub fn cut(&self, within: &[bool], options: &Options) -> Result<Self> {
        self.cut_to(within, &options.settings, &options.context)
    }
}
