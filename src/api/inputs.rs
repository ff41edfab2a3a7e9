//! Domains, spacings and bathymetries.

use std::path::Path;

use crate::error::Result;
use crate::spacing::Raster;
use crate::spacing::Space;
use crate::{Bathymetry, Domain, Options, Spacing, generate, io, memory};

impl Domain {
    /// An empty domain. Its coordinates are planar unless the option `coordinates` is `lonlat`.
    pub fn new(options: &Options) -> Self {
        Self::empty(options.settings.is_lonlat() == Some(true))
    }

    /// Reads an outline: JIGSAW `.msh`, GeoJSON or a shapefile, recognised by its content.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        io::read_domain(path.as_ref(), &options.settings, &options.context)
    }

    /// Checks that the outline is closed, does not cross itself and holds some sea.
    pub fn check(&self, options: &Options) -> Result<()> {
        self.check_outline(&options.settings, &options.context)
    }

    /// Cleans the coast at the scale of a spacing. What was given is kept, so cleaning again,
    /// adding to the domain, or meshing it with another spacing starts from that.
    pub fn clean(&mut self, spacing: Option<&Spacing>, options: &Options) -> Result<()> {
        generate::clean_domain(self, spacing, &options.settings, &options.context)
    }
}

impl Spacing {
    /// Reads a JIGSAW `.msh` file with values on a grid or on a triangle mesh.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        io::read_spacing(path.as_ref(), &options.context)
    }

    /// h = `beta`·√(g·depth), clamped to `h_min` and `h_max`, with its slope limited to `gradient`.
    pub fn from_bathymetry(bathymetry: &Bathymetry, options: &Options) -> Result<Self> {
        Self::following_depth(bathymetry, &options.settings, &options.context)
    }

    /// The spacing clamped to the options `h_min` and `h_max`, and lowered until its slope is
    /// nowhere above `gradient`. Meshing and optimising do this themselves when those are set.
    pub fn limited(&self, options: &Options) -> Result<Self> {
        let Options { settings, context } = options;
        self.limited_as(
            if settings.is_lonlat() == Some(true) { Space::Lonlat(1.0) } else { Space::Plane },
            settings,
            context,
        )
    }
}

impl Bathymetry {
    /// From ascending axes, with `elevation[j * x.len() + i]` at `(x[i], y[j])`. NaN counts as
    /// land. The axes are metres unless the option `coordinates` is `lonlat`.
    pub fn from_grid(x: &[f64], y: &[f64], elevation: &[f64], options: &Options) -> Result<Self> {
        memory::ensure(elevation.len(), size_of::<f64>(), "grid nodes")?;
        let grid = Raster::new(x, y, elevation.to_vec())?;
        Self::new(grid, options.settings.is_lonlat() == Some(true), None, &options.context)
    }

    /// Reads the part of a NetCDF grid that a region needs: west, east, south, north. Without a
    /// region, all of it.
    pub fn read(
        path: impl AsRef<Path>,
        region: Option<[f64; 4]>,
        options: &Options,
    ) -> Result<Self> {
        io::read_bathymetry(path.as_ref(), region, &options.settings, &options.context)
    }
}
