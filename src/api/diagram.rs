//! Making a diagram, giving its cells areas, and putting it out.

use std::path::Path;

use crate::error::Result;
use crate::{Diagram, Domain, Mesh, MeshBuilder, Options, io, picture};

impl Diagram {
    /// The cells of any points within a domain, whose outline is taken exactly as it was given. `weights`
    /// are in units of length squared. If the domain is in degrees, so are the points.
    pub fn new(
        domain: &Domain,
        points: &[[f64; 2]],
        weights: Option<&[f64]>,
        options: &Options,
    ) -> Result<Self> {
        Self::of(
            MeshBuilder { weights, ..Mesh::builder(points) },
            domain,
            &options.settings,
            &options.context,
        )
    }

    /// The same for points in space, on the domain's sphere.
    pub fn new_3d(
        domain: &Domain,
        points: &[[f64; 3]],
        weights: Option<&[f64]>,
        options: &Options,
    ) -> Result<Self> {
        Self::of(
            MeshBuilder { weights, ..Mesh::builder_3d(points) },
            domain,
            &options.settings,
            &options.context,
        )
    }

    /// The diagram whose weights give the cells these areas, or equal ones. They must sum to the
    /// domain's. With the option `move_sites`, the sites also move to their centroids.
    pub fn with_areas(&self, areas: Option<&[f64]>, options: &Options) -> Result<Self> {
        self.with_wanted(areas, &options.settings, &options.context)
    }

    /// Writes the cells as GeoJSON. A failure leaves an existing file as it was.
    pub fn write(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        io::write_diagram(self, path.as_ref(), &options.settings, &options.context)
    }

    /// Draws the cells as the path's extension says: `.png` or `.svg`.
    pub fn plot(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        picture::plot_diagram(self, path.as_ref(), &options.settings, &options.context)
    }
}
