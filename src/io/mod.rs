//! Files. One module a format.

mod atomic;
mod contents;
mod export;
mod features;
mod fort14;
mod geojson;
mod gmsh;
mod losses;
mod mpas;
pub(crate) mod msh;
mod netcdf;
mod nodal;
mod shapefile;
mod sms;
mod stowed;
pub(crate) mod text;
mod title;
mod ugrid;
mod vtk;

use std::io::{Read, Write};
use std::path::Path;

use crate::context::Context;
use crate::domain::Domain;
use crate::error::{Result, bail, error};
use crate::mesh::Mesh;
use crate::options::{Format, Settings};
use crate::spacing::{Bathymetry, Spacing};
pub(crate) use export::{format_for, write_as, write_grid, write_mesh};
pub(crate) use nodal::remap_file;

const DECLARED: &str = "this format says for itself what its coordinates are";

/// Writes a file completely or not at all.
pub(crate) fn save(
    path: &Path,
    context: &Context,
    fill: impl FnOnce(&mut atomic::Output) -> std::io::Result<()>,
) -> Result<()> {
    atomic::Draft::new(path, context, fill)?.commit()
}

/// Writes text completely or not at all.
pub fn write_text(path: &Path, text: &str) -> Result<()> {
    save(path, &Context::default(), |out| out.write_all(text.as_bytes()))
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

fn read_netcdf_mesh(path: &Path, settings: &Settings, context: &Context) -> Result<Mesh> {
    let file = netcdf::File::open(path, context)?;
    if file.has("xCell") {
        mpas::read(&file, context)
    } else if file.has("NetNode_x") || !ugrid::topologies(&file)?.is_empty() {
        ugrid::read(&file, settings, context)
    } else {
        bail!(
            Format,
            "it is NetCDF, but not a mesh: it has neither MPAS's xCell nor a 2-D UGRID topology"
        )
    }
}

pub(crate) fn read_mesh(path: &Path, settings: &Settings, context: &Context) -> Result<Mesh> {
    let mesh = if holds_netcdf(path) {
        read_netcdf_mesh(path, settings, context).map_err(|error| error.within(path.display()))
    } else {
        load(path, |bytes| {
            context.progress("read", 0.0)?;
            let text = text::decode(bytes)?;
            if sms::recognise(&text) {
                sms::read(&text, settings, context)
            } else if let Some((title, rest)) = fort14::recognise(&text) {
                fort14::read(&title, rest, is_named_lonlat(path), settings, context)
            } else if gmsh::recognise(&text) {
                gmsh::read(&text, settings, context)
            } else {
                msh::File::parse(text, context)?.into_mesh(context)
            }
        })
    }?;
    settings.warn_of_other_coordinates(mesh.is_lonlat(), DECLARED, context);
    Ok(mesh)
}

/// Whether a file is read, or by its name would be written, as fort.14 or gr3.
pub fn is_fort14(path: &Path) -> bool {
    let has_layout = |bytes| Ok(fort14::recognise(&text::decode(bytes)?).is_some());
    Format::named(path).is_some_and(Format::lists_boundaries)
        || (path.is_file() && !holds_netcdf(path) && load(path, has_layout).unwrap_or(false))
}

pub(crate) fn read_spacing(path: &Path, context: &Context) -> Result<Spacing> {
    load(path, |bytes| msh::File::parse(bytes, context)?.into_spacing())
}

pub(crate) fn read_domain(path: &Path, settings: &Settings, context: &Context) -> Result<Domain> {
    let domain = load(path, |bytes| {
        if bytes.starts_with(&shapefile::MAGIC) {
            return shapefile::read(path, bytes, settings, context);
        }
        let text = text::decode(bytes)?;
        match geojson::recognise(&text) {
            true => geojson::read(&text, settings, context),
            false => msh::File::parse(text, context)?.into_domain(settings),
        }
    })?;
    settings.warn_of_other_coordinates(domain.is_lonlat(), DECLARED, context);
    Ok(domain)
}

pub(crate) fn read_bathymetry(
    path: &Path,
    region: Option<[f64; 4]>,
    settings: &Settings,
    context: &Context,
) -> Result<Bathymetry> {
    netcdf::bathymetry::read(path, region, settings, context)
        .map_err(|error| error.within(path.display()))
}
