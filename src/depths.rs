//! A mesh's depths, from a bathymetry.

use crate::error::{Result, bail};
use crate::geometry::longitude_near;
use crate::memory;
use crate::mesh::Mesh;
use crate::spacing::Bathymetry;
use crate::topology::{PerVertex, VertexId};

/// The depth of a bathymetry at each vertex.
pub(crate) fn sample(mesh: &Mesh, bathymetry: &Bathymetry) -> Result<PerVertex<f64>> {
    memory::ensure(mesh.vertex_count(), memory::growing::<f64>(), "depths")?;
    let (raster, in_degrees) = (&bathymetry.grid, bathymetry.is_lonlat());
    if in_degrees != mesh.is_lonlat() && mesh.attributes.projection.is_none() {
        bail!(
            Argument,
            "only one of the bathymetry and the mesh is in longitude and latitude; set the option coordinates"
        );
    }
    let (bounds, [width, height]) = (raster.bounds(), raster.cell());
    // Cleaning may move a coast a little beyond the grid.
    let reach = bounds.grown(width.max(0.02 * bounds.width()), height.max(0.02 * bounds.height()));
    let depth = |vertex: VertexId| {
        let mut place = mesh.point(vertex);
        if in_degrees {
            place = mesh.lonlat(place);
            place.x = longitude_near(place.x, bounds.centre().x);
        }
        if !reach.holds(place)
            && mesh.topology().is_used(vertex)
            && !mesh.topology().is_on_rim(vertex)
        {
            bail!(Argument, "the mesh reaches {place}, but the bathymetry spans only {bounds}");
        }
        Ok(0.0 - raster.at(place))
    };
    mesh.sites().ids().map(depth).collect()
}
