//! Files. One module a format.

mod atomic;
mod contents;
mod dbf;
mod diagram;
mod export;
mod features;
mod formats;
mod fort14;
mod geojson;
mod gmsh;
mod grids;
mod held;
mod land;
mod losses;
mod mpas;
pub(crate) mod msh;
mod netcdf;
mod nodal;
mod prj;
mod scrip;
mod shapefile;
mod sms;
mod stated;
mod stowed;
mod suntans;
pub(crate) mod text;
mod title;
mod ugrid;
mod vtk;
mod whole;

use std::io::{BufReader, Read, Write};
use std::path::Path;

pub(crate) use atomic::{check_writable, is_stream};

use crate::context::Context;
use crate::crs::Axes;
use crate::domain::Domain;
use crate::error::{Result, bail, error, warning};
use crate::geometry::Bounds;
use crate::memory;
use crate::mesh::Mesh;
use crate::options::{Format, Settings};
use crate::spacing::Spacing;
pub(crate) use diagram::write_diagram;
pub(crate) use export::{format_for, graph_beside, write_as, write_grid, write_mesh};
use features::Features;
pub(crate) use grids::{Sea, read_bathymetry, read_bathymetry_in};
pub(crate) use held::Held;
pub(crate) use land::{read_land, without_land};
pub(crate) use mpas::read_partition;
pub(crate) use whole::load;
use whole::read_whole;

const DECLARED: &str = "this format says for itself what its coordinates are";

/// Writes a file completely or not at all.
pub(crate) fn save(
    path: &Path,
    context: &Context,
    fill: impl FnOnce(&mut atomic::Output) -> std::io::Result<()>,
) -> Result<()> {
    atomic::Draft::new(path, context, fill)?.commit()
}

pub(crate) fn save_text(path: &Path, text: &str, context: &Context) -> Result<()> {
    save(path, context, |out| out.write_all(text.as_bytes()))
}

/// SCHISM keeps the mesh in degrees as `hgrid.ll`.
fn is_named_lonlat(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ll"))
}

/// A file's first bytes. A pipe is not looked into, as that would eat them.
fn magic_of(path: &Path) -> Option<[u8; 4]> {
    let mut start = [0; 4];
    path.is_file().then(|| {
        std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).ok()
    })??;
    Some(start)
}

fn holds_netcdf(path: &Path) -> bool {
    magic_of(path).is_some_and(|start| netcdf::is_netcdf(&start))
}

fn is_ugrid(file: &netcdf::File) -> Result<bool> {
    Ok(file.has("NetNode_x") || !ugrid::topologies(file)?.is_empty())
}

/// Whether a file has triangles or cells, as far as its start shows.
fn holds_mesh(path: &Path, context: &Context) -> bool {
    if let Some(held) = Held::named(path, context) {
        return matches!(held, Held::Mesh(_));
    }
    if holds_netcdf(path) {
        return netcdf::File::open(path, context)
            .is_ok_and(|file| file.has("xCell") || is_ugrid(&file).unwrap_or(false));
    }
    let is_mesh = |text: Vec<u8>| is_model_text(&text) || msh::recognise(&text);
    !grids::holds_grid(path, context)
        && path.is_file()
        && grids::start_of(path).and_then(text::decode).is_ok_and(is_mesh)
}

/// Whether a text is in a format that only meshes have.
fn is_model_text(text: &[u8]) -> bool {
    sms::recognise(text)
        || gmsh::recognise(text)
        || (!msh::recognise(text) && !geojson::recognise(text) && fort14::recognise(text).is_some())
}

fn read_netcdf_mesh(path: &Path, settings: &Settings, context: &Context) -> Result<Mesh> {
    let file = netcdf::File::open(path, context)?;
    if file.has("xCell") {
        turned(mpas::read(&file, settings, context)?, true, settings)
    } else if is_ugrid(&file)? {
        settings.stated_sense().and_then(|_| ugrid::read(&file, settings, context))
    } else {
        bail!(
            Format,
            "it is NetCDF, but not a mesh: it has neither MPAS's xCell nor a 2-D UGRID topology"
        )
    }
}

fn read_text_mesh(
    text: Vec<u8>,
    path: &Path,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    if sms::recognise(&text) {
        return turned(sms::read(&text, settings, context)?, false, settings);
    }
    let mesh = if let Some((title, rest)) = fort14::recognise(&text) {
        fort14::read(&title, rest, is_named_lonlat(path), settings, context)
    } else if gmsh::recognise(&text) {
        gmsh::read(&text, settings, context)
    } else {
        msh::File::parse(text, context)?.into_mesh(context)
    };
    turned(mesh?, true, settings)
}

/// Turns the sign of the depths, if the caller states that the file's values run the other way than its format's.
fn turned(mut mesh: Mesh, is_down: bool, settings: &Settings) -> Result<Mesh> {
    if settings.stated_sense()? == Some(!is_down) {
        mesh.attributes.depths.iter_mut().for_each(|depth| *depth = 0.0 - *depth);
    }
    Ok(mesh)
}

pub(crate) fn read_mesh(path: &Path, settings: &Settings, context: &Context) -> Result<Mesh> {
    let settings = &settings.for_input(path);
    let mut mesh = if let Some(held) = Held::named(path, context) {
        let Held::Mesh(mesh) = held else { return Err(held.refusal(path, "a mesh")) };
        mesh.ensure_room(Mesh::COPY_BYTES).map(|()| mesh.shared())
    } else if holds_netcdf(path) {
        context.in_file(path, |context| read_netcdf_mesh(path, settings, context))
    } else if let Some(files) =
        suntans::Files::named(path).filter(|_| suntans::starts_with_numbers(path))
    {
        turned(suntans::read(&files, settings, context)?, true, settings)
    } else {
        load(path, context, |bytes, context| {
            read_text_mesh(text::decode(bytes)?, path, settings, context)
        })
    }?;
    settings.warn_of_other_coordinates(mesh.is_lonlat(), DECLARED, context);
    context.in_file(path, |_| mesh.take_stated_system(settings))?;
    mesh.adopt_system(settings, context)?;
    Ok(mesh)
}

/// Rewrites a file of values on the first mesh for the second.
pub(crate) fn remap_file(
    meshes: [&Mesh; 2],
    paths: [&Path; 2],
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    match holds_netcdf(paths[0]) {
        true => mpas::remap_state(meshes, paths, settings, context),
        false => nodal::remap_nodal(meshes, paths, settings, context),
    }
}

/// Whether a file is read, or by its name would be written, as fort.14 or gr3.
pub(crate) fn is_fort14(path: &Path) -> bool {
    let has_layout = |bytes, _: &Context| Ok(fort14::recognise(&text::decode(bytes)?).is_some());
    Format::named(path).is_some_and(Format::has_fort14_layout)
        || (path.is_file()
            && !holds_netcdf(path)
            && load(path, &Context::default(), has_layout).unwrap_or(false))
}

/// The features of a GeoJSON file or a shapefile, or else the text of a file in another format.
/// `window` gives the box, in the file's axes, outside which none is needed.
fn read_features(
    path: &Path,
    window: &dyn Fn(&Axes) -> Result<Option<Bounds>>,
    settings: &Settings,
    context: &Context,
) -> Result<std::result::Result<Features, Vec<u8>>> {
    let settings = &settings.for_input(path);
    match Held::named(path, context) {
        Some(Held::Shapes(shapes)) => {
            return context.in_file(path, |_| shapes.features(settings).map(Ok));
        }
        Some(other) => return Err(other.refusal(path, "shapes")),
        None => {}
    }
    let read = |context: &Context| {
        if magic_of(path) == Some(shapefile::MAGIC) {
            let file =
                std::fs::File::open(path).map_err(|cause| error!(Io, "cannot read it: {cause}"))?;
            return shapefile::read(path, BufReader::new(file), window, settings, context).map(Ok);
        }
        let bytes = read_whole(path, context)?;
        if bytes.starts_with(&shapefile::MAGIC) {
            return shapefile::read(path, std::io::Cursor::new(bytes), window, settings, context)
                .map(Ok);
        }
        let text = text::decode(bytes)?;
        if geojson::recognise(&text) {
            geojson::read(&text, settings, context).map(Ok)
        } else {
            Ok(Err(text))
        }
    };
    context.in_file(path, read)
}

/// A mesh in a model's format, if an input is one. A `.msh` file may hold an outline or a spacing besides.
fn serving_mesh(path: &Path, settings: &Settings, context: &Context) -> Result<Option<Mesh>> {
    let is_msh = || {
        Held::named(path, context).is_none()
            && grids::start_of(path).and_then(text::decode).is_ok_and(|text| msh::recognise(&text))
    };
    (holds_mesh(path, context) && !is_msh())
        .then(|| read_mesh(path, settings, &context.without_idle()))
        .transpose()
}

pub(crate) fn read_spacing(path: &Path, settings: &Settings, context: &Context) -> Result<Spacing> {
    let settings = &settings.for_input(path);
    if let Some(Held::Spacing(spacing)) = Held::named(path, context) {
        return Ok(spacing.clone());
    }
    if let Some(mesh) = serving_mesh(path, settings, context)? {
        return Spacing::like_mesh(mesh, context);
    }
    if grids::holds_grid(path, context) {
        return grids::read_spacing(path, settings, context);
    }
    let content = read_features(path, &|_| Ok(None), settings, context)?;
    context.in_file(path, |context| match content {
        Ok(features) => features.into_spacing(settings),
        Err(text) => match msh::File::parse(text, context)? {
            file if file.values.is_empty() && !file.triangles.rows.is_empty() => {
                Spacing::like_mesh(file.into_mesh(context)?, context)
            }
            file => Ok(file.into_spacing()?.stated_in(Axes::stated(settings)?)),
        },
    })
}

/// The outline of a job. A domain in memory cannot be converted, so it must be in the system that is asked for.
pub(crate) fn read_outline(path: &Path, settings: &Settings, context: &Context) -> Result<Domain> {
    if let Some(Held::Domain(domain)) = Held::named(path, context) {
        let asked = Axes::wanted(settings)?.or(Axes::stated(&settings.for_input(path))?);
        if let Some(other) = asked.filter(|axes| *axes != domain.axes()) {
            bail!(Argument, name: "crs", "{} is a domain in {}, and cannot change to {other}; give the system when you make it", path.display(), domain.axes());
        }
    }
    read_domain(path, settings, context)
}

pub(crate) fn read_domain(path: &Path, settings: &Settings, context: &Context) -> Result<Domain> {
    let settings = &settings.for_input(path);
    if let Some(Held::Domain(domain)) = Held::named(path, context) {
        return memory::ensure(domain.size(), Domain::SEGMENT_BYTES, "segments")
            .map(|()| Domain::clone(domain));
    }
    let content = match serving_mesh(path, settings, context)? {
        Some(mesh) => Ok(context.in_file(path, |_| Features::of_mesh(&mesh))?),
        None if grids::holds_grid(path, context) => bail!(
            Format, file: path,
            "{}: this is a grid, and no outline; give a grid of elevation as the bathymetry, whose coast is then the outline",
            path.display()
        ),
        None => read_features(path, &|_| Ok(None), settings, context)?,
    };
    let domain = context.in_file(path, |context| match content {
        Ok(features) => features.into_domain(settings, context),
        Err(text) => match msh::File::parse(text, context)? {
            file if file.is_mesh_alone() => {
                Features::of_mesh(&file.into_mesh(context)?)?.into_domain(settings, context)
            }
            file => file.into_domain(settings),
        },
    })?;
    if let Some([from, to]) = domain.date_line_crossing() {
        context.warn(warning!(MeaningAssumed, file: path, at: from, "the segment from {from} to {to} was taken to cross the date line; to go the long way round, give it a point in between"));
    }
    settings.warn_of_other_coordinates(domain.is_lonlat(), DECLARED, context);
    Ok(domain)
}

pub(crate) fn add_lines(
    domain: &mut Domain,
    path: &Path,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let features = read_features(path, &|_| Ok(None), settings, context)?;
    context.in_file(path, |context| match features {
        Ok(features) => features.add_to(domain, context),
        Err(_) => bail!(Format, "lines must be GeoJSON or a shapefile"),
    })
}
