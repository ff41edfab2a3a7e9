//! Grids and reports.

use std::path::Path;

use crate::error::Result;
use crate::{Grid, Mesh, Options, Parts, Report, Sharing, Transport, grid, io, picture};

impl Grid {
    /// The grid of a mesh, less the cells that `cull` marks: it has one entry for each of the
    /// mesh's vertices. The option `cells` says whether those on the rim are left out too.
    pub fn new(mesh: &Mesh, cull: Option<&[bool]>, options: &Options) -> Result<Self> {
        Self::of(mesh, cull, &options.settings, &options.context)
    }

    /// A partition that shares out the cells' `weights`, such as their numbers of layers, if those
    /// are given. It reports progress, and warns of a part that had to be in several pieces.
    pub fn partition_with(
        &self,
        parts: usize,
        weights: Option<&[i32]>,
        options: &Options,
    ) -> Result<Vec<i32>> {
        self.partition_from(parts, weights, 0, &options.context)
    }

    /// The part of each cell, from a file such as `graph.info.part.128`.
    pub fn read_partition(&self, path: impl AsRef<Path>, options: &Options) -> Result<Vec<i32>> {
        io::read_partition(self.whole("read a partition for")?, path.as_ref(), &options.context)
    }

    /// Prepares to make the parts that `owners` describes, each with `halo` layers.
    pub fn parts(&self, owners: &[i32], halo: u32, options: &Options) -> Result<Parts> {
        self.parts_from(owners, halo, 0, &options.context)
    }

    /// The part that [`Grid::pack`] gave these bytes for. Damaged ones are refused.
    pub fn unpack(bytes: &[u8], options: &Options) -> Result<Self> {
        Self::from_bytes(bytes, &options.context)
    }

    /// Every rank calls this, and gets its part or the same error as the others. The root makes
    /// and sends the parts one at a time, and only its `whole` and `sharing` are used.
    pub fn scatter(
        whole: Option<&Self>,
        sharing: Sharing,
        halo: u32,
        root: usize,
        transport: &mut dyn Transport,
        options: &Options,
    ) -> Result<Self> {
        let request = grid::Request { whole, sharing, halo, base: 0 };
        grid::scatter(Ok(request), root, transport, &options.context)
    }

    /// Writes the cells as MPAS NetCDF with its graph, or as UGRID if the option `format` is
    /// `ugrid_cells`. A failure leaves existing files as they were.
    pub fn write(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        io::write_grid(self.whole("write")?, path.as_ref(), &options.settings, &options.context)
    }
}

impl Parts {
    /// One of the parts, which count from 0. It is the grid that [`Grid::part`] gives.
    pub fn part(&self, part: i32, options: &Options) -> Result<Grid> {
        self.make(part, &options.context)
    }
}

impl Report {
    /// One self-contained web page, with a map of `mesh`, the histograms and the table.
    pub fn to_html(&self, mesh: &Mesh, options: &Options) -> Result<String> {
        picture::page(self, mesh, &options.settings, &options.context)
    }

    /// Writes the report as the path's extension says: `.html`, `.json`, or else the table.
    pub fn write(&self, mesh: &Mesh, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        picture::write_report(self, mesh, path.as_ref(), &options.settings, &options.context)
    }
}
