//! Files. One module a format.

mod atomic;
mod export;
mod features;
mod fort14;
mod geojson;
mod gmsh;
mod mpas;
pub(crate) mod msh;
mod netcdf;
mod parts;
mod shapefile;
pub(crate) mod text;
mod ugrid;
mod vtk;

use std::io::{Read, Write};
use std::path::Path;

use crate::domain::Domain;
use crate::error::{Result, bail, error};
use crate::mesh::Mesh;
use crate::options::Options;
use crate::spacing::{Bathymetry, Spacing};
pub(crate) use export::Format;

/// Writes a file completely or not at all.
pub(crate) fn save(
    path: &Path,
    options: &Options,
    fill: impl FnOnce(&mut atomic::Output) -> std::io::Result<()>,
) -> Result<()> {
    atomic::Draft::new(path, options, fill)?.commit()
}

/// Writes text completely or not at all.
pub fn write_text(path: &Path, text: &str) -> Result<()> {
    save(path, &Options::default(), |out| out.write_all(text.as_bytes()))
}

/// SCHISM keeps the mesh in degrees as `hgrid.ll`.
fn is_named_lonlat(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ll"))
}

/// Reads a whole file and hands it to `parse`, whose errors get the file's name.
pub(crate) fn load<T>(path: &Path, parse: impl FnOnce(Vec<u8>) -> Result<T>) -> Result<T> {
    std::fs::read(path)
        .map_err(|cause| match cause.kind() {
            std::io::ErrorKind::OutOfMemory => {
                error!(OutOfMemory, "there is not enough memory to read it")
            }
            _ => error!(Io, "cannot read it: {cause}"),
        })
        .and_then(|bytes| {
            if bytes.is_empty() { Err(error!(Format, "the file is empty")) } else { parse(bytes) }
        })
        .map_err(|error| error.within(path.display()))
}

/// Whether a file is NetCDF. A pipe is not looked into, as that would eat its start.
fn holds_netcdf(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && netcdf::is_netcdf(&start)
}

fn read_netcdf_mesh(path: &Path, options: &Options) -> Result<Mesh> {
    let file = netcdf::File::open(path, options)?;
    if file.has("xCell") {
        mpas::read(&file, options)
    } else if file.has("NetNode_x") || !ugrid::topologies(&file)?.is_empty() {
        ugrid::read(&file, options)
    } else {
        bail!(
            Format,
            "it is NetCDF, but not a mesh: it has neither MPAS's xCell nor a 2-D UGRID topology"
        )
    }
}

impl Mesh {
    /// Reads a JIGSAW, MPAS, UGRID, fort.14, gr3 or Gmsh file, recognised by its content.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let path = path.as_ref();
        if holds_netcdf(path) {
            return read_netcdf_mesh(path, options).map_err(|error| error.within(path.display()));
        }
        load(path, |bytes| {
            options.progress("read", 0.0)?;
            let text = text::decode(bytes)?;
            if let Some((title, rest)) = fort14::recognise(&text) {
                fort14::read(&title, rest, is_named_lonlat(path), options)
            } else if gmsh::recognise(&text) {
                gmsh::read(&text, options)
            } else {
                msh::File::parse(text, options)?.into_mesh(options)
            }
        })
    }
}

impl Spacing {
    /// Reads a JIGSAW `.msh` file with values on a grid or on a triangle mesh.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        load(path.as_ref(), |bytes| msh::File::parse(bytes, options)?.into_spacing())
    }
}

impl Domain {
    /// Reads an outline: JIGSAW `.msh`, GeoJSON or a shapefile, recognised by its content.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        load(path.as_ref(), |bytes| {
            if bytes.starts_with(&shapefile::MAGIC) {
                return shapefile::read(path.as_ref(), bytes, options);
            }
            let text = text::decode(bytes)?;
            match geojson::recognise(&text) {
                true => geojson::read(&text, options),
                false => msh::File::parse(text, options)?.into_domain(options),
            }
        })
    }
}

impl Bathymetry {
    /// Reads the part of a NetCDF grid that a region needs: west, east, south, north. Without a
    /// region, all of it.
    pub fn read(
        path: impl AsRef<Path>,
        region: Option<[f64; 4]>,
        options: &Options,
    ) -> Result<Self> {
        let path = path.as_ref();
        netcdf::bathymetry::read(path, region, options)
            .map_err(|error| error.within(path.display()))
    }
}
