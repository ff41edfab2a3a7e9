//! Chooses the format to write, and says what it cannot hold.

use super::formats::Capability;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::atomic::{Draft, is_stream};
use super::{fort14, gmsh, mpas, msh, save, scrip, sms, suntans, ugrid, vtk};
use crate::checklist::{self, Checklist};
use crate::context::Context;
use crate::crs::{Axes, System, unit_name};
use crate::error::{Result, bail, warning};
use crate::grid::{Kind, Layout, Order, View};
use crate::mesh::Mesh;
use crate::options::{Cells, Format, Key, Model, Numbering, OutputCoordinates, Pieces, Settings};

impl Format {
    /// The format that a file's name stands for.
    pub(super) fn named(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        Some(match name.rsplit_once('.')?.1 {
            "dat" if suntans::Files::named(path).is_some() => Self::Suntans,
            "nc" if name.ends_with("_net.nc") => Self::UgridTriangles,
            "nc" => Self::Mpas,
            "14" | "grd" => Self::Fort14,
            "gr3" | "ll" => Self::Gr3,
            "vtu" => Self::VtkTriangles,
            "msh" => Self::Msh,
            "2dm" => Self::Sms,
            _ => return None,
        })
    }

    /// Whether a name that stands for one of two formats would suit the other as well.
    fn is_named_like(self, other: Self) -> bool {
        let is_netcdf = |format: Self| matches!(format, Self::Mpas | Self::UgridTriangles);
        (is_netcdf(self) && is_netcdf(other))
            || (self.has_fort14_layout() && other.has_fort14_layout())
    }

    pub(super) fn has_fort14_layout(self) -> bool {
        matches!(self, Self::Fort14 | Self::Gr3)
    }

    fn warn_of_idle_settings(self, mesh: &Mesh, settings: &Settings, context: &Context) {
        let idle = |keys: &[Key], reason: &str| settings.warn_of_idle(keys, reason, context);
        if self != Self::Mpas {
            idle(
                &[Key::Parts, Key::Graph],
                &format!("only mpas has a graph, and the format is {}", self.word()),
            );
        } else if !mesh.is_lonlat() {
            idle(&[Key::OutputCoordinates], "the mesh was made from planar coordinates");
        }
        if !self.has(Capability::Grid) {
            idle(&[Key::Numbering], &format!("{} holds a mesh, and not its grid", self.word()));
        }
        if self == Self::VtkCells && settings.cells == Some(Cells::Whole) {
            idle(&[Key::Cells], "vtk_cells always has the cells on the rim");
        }
        if self.has_fort14_layout()
            && mesh.attributes.boundaries.is_none()
            && !mesh.topology().rim().any(|edge| mesh.edge_tag(edge) == settings.open_tag)
        {
            idle(&[Key::OpenTag], "no edge of the rim has that tag, so all are land");
        }
    }
}

/// The format that was asked for, or else the one that the model or the name stands for.
pub(crate) fn format_for(path: &Path, settings: &Settings) -> Option<Format> {
    settings.format.or(match (Format::named(path), settings.model.map(Model::format)) {
        (Some(named), Some(own)) if named.is_named_like(own) => Some(own),
        (named, own) => named.or(own),
    })
}

/// The format to write. If nothing chooses one that is `possible`, it is `usual`.
fn chosen(
    path: &Path,
    usual: Format,
    possible: impl Fn(&Format) -> bool,
    settings: &Settings,
    context: &Context,
) -> Format {
    let format = settings.format.or(format_for(path, settings).filter(possible)).unwrap_or_else(|| {
        if let Some(ending) = path.extension().filter(|_| Format::named(path) != Some(usual)) {
            context.warn(warning!(FormatChosen, "{} was written as {}, not as its ending .{} suggests; set format to choose another",
                path.display(), usual.word(), ending.display()
            ));
        }
        usual
    });
    if let Some(model) =
        settings.model.filter(|model| settings.format.is_none() && model.format() != format)
    {
        context.warn(warning!(
            FormatChosen,
            "{} was written as {}, but {} reads {}; convert it, or set format",
            path.display(),
            format.word(),
            model.word(),
            model.format().word()
        ));
    }
    format
}

/// Looks at a mesh as it is about to be written, with its grid and its checklist if it has those.
pub(crate) type Inspector<'a> =
    &'a mut dyn FnMut(&Mesh, Option<View>, Option<&Checklist>) -> Result<()>;

pub(crate) fn write_mesh(
    mesh: &Mesh,
    path: &Path,
    inspect: Inspector,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let context = &context.about(path);
    let format = chosen(path, Format::Msh, |_| true, settings, context);
    let mut delivered = crate::grid::delivered(mesh, settings, context)?;
    let wants_degrees = settings.output_coordinates == OutputCoordinates::Lonlat
        || (format.has_fort14_layout() && super::is_named_lonlat(path));
    if wants_degrees
        && !matches!(format, Format::Mpas | Format::Scrip)
        && !delivered.is_lonlat()
        && delivered.axes().is_known()
    {
        delivered = std::borrow::Cow::Owned(delivered.converted(Axes::plain(true), context)?);
    }
    write_inspected(&delivered, path, format, inspect, settings, context)?;
    format.warn_of_idle_settings(mesh, settings, context);
    Ok(())
}

pub(crate) fn write_as(
    mesh: &Mesh,
    path: &Path,
    format: Format,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    write_inspected(mesh, path, format, &mut |_, _, _| Ok(()), settings, context)
}

fn write_inspected(
    mesh: &Mesh,
    path: &Path,
    format: Format,
    inspect: Inspector,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    mesh.ensure_room_with_threads(format.bytes(), context)?;
    if format.has(Capability::Grid) {
        let usual = if format == Format::UgridCells { Cells::Closed } else { Cells::Whole };
        let order = Order::new(mesh, usual, settings, context)?;
        let layout = Layout::new(mesh, None, order, settings, context)?;
        let grid = View { mesh, layout: &layout };
        grid.warn_of_faults(context)?;
        return write_cells(grid, path, format, inspect, settings, context);
    }
    if !format.has(Capability::Periods) && mesh.periods() != [0.0; 2] {
        bail!(
            Unsupported, file: path,
            "{} cannot hold a periodic mesh; write it as mpas, ugrid_triangles or msh",
            format.word()
        );
    }
    let unflipped = if format == Format::VtkCells { None } else { mesh.unflipped(context)? };
    let mesh = unflipped.as_ref().unwrap_or(mesh);
    let mesh = &*if format.has(Capability::UnusedVertices) {
        std::borrow::Cow::Borrowed(mesh)
    } else {
        mesh.without_unused(context)?
    };
    let has_z_for_sphere = format == Format::Gmsh && !mesh.has_depths();
    let needs_degrees =
        (mesh.radius().is_some() && !format.has(Capability::Cartesian) && !has_z_for_sphere)
            || (format.has_fort14_layout() && super::is_named_lonlat(path));
    let in_degrees = is_written_in_degrees(mesh, needs_degrees, settings)?;
    let draft = |path: &Path, in_degrees: bool| {
        let (degrees, axes) =
            ((in_degrees && mesh.is_lonlat()).then(|| mesh.in_degrees()), mesh.axes());
        let place = |point| match &degrees {
            Some(degrees) => degrees(point),
            None if in_degrees => axes.to_wgs84(point),
            None => point,
        };
        Draft::new(path, context, |out| match format {
            Format::Msh => msh::write(mesh, in_degrees, settings, context, out),
            Format::UgridTriangles => {
                ugrid::write_triangles(mesh, in_degrees, place, settings, out)
            }
            Format::VtkTriangles => vtk::write_triangles(mesh, place, settings, out),
            Format::VtkCells => vtk::write_cells(mesh, place, settings, out),
            Format::Gmsh => gmsh::write(mesh, in_degrees, place, settings, out),
            Format::Sms => sms::write(mesh, in_degrees, place, settings, out),
            _ => fort14::write(mesh, format == Format::Gr3, in_degrees, place, settings, out),
        })
    };
    let findings = checklist::of_written(mesh, None, format, settings, context)?;
    inspect(mesh, None, findings.as_ref())?;
    let mut drafts = match format {
        Format::Suntans => suntans::drafts(mesh, path, in_degrees, settings, context)?,
        _ => vec![draft(path, in_degrees)?],
    };
    // SCHISM reads the same mesh in degrees from a second file.
    if settings.model == Some(Model::Schism)
        && format == Format::Gr3
        && mesh.axes().is_known()
        && !super::is_named_lonlat(path)
        && !is_stream(path)
    {
        drafts.push(draft(&path.with_extension("ll"), true)?);
    }
    drafts.into_iter().try_for_each(Draft::commit)?;
    findings.iter().for_each(|list| list.warn(context));
    format.warn_of_losses(mesh, settings, context);
    Ok(())
}

fn is_written_in_degrees(mesh: &Mesh, is_needed: bool, settings: &Settings) -> Result<bool> {
    let is_preset = settings.model == Some(Model::Compas)
        && mesh.is_lonlat()
        && !settings.is_given(Key::OutputCoordinates);
    let in_degrees =
        is_needed || is_preset || settings.output_coordinates == OutputCoordinates::Lonlat;
    if in_degrees && !mesh.is_lonlat() {
        bail!(Argument, name: Key::OutputCoordinates.name(), "cannot write it as lonlat: the mesh was made from planar coordinates");
    }
    Ok(in_degrees)
}

pub(crate) fn write_grid(
    grid: View,
    path: &Path,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let context = &context.about(path);
    let format = chosen(path, Format::Mpas, |&format| format == Format::Mpas, settings, context);
    if !format.has(Capability::Grid) {
        bail!(
            Option, name: Key::Format.name(),
            "a grid cannot be written as {}; use mpas, scrip or ugrid_cells, or write the mesh",
            format.word()
        );
    }
    // Before the file is written, as this can be cancelled.
    let pace = &context.pace("grid");
    let keeps_pieces = settings.pieces == Some(Pieces::Largest)
        && grid.pieces(pace).list.iter().any(|piece| piece.is_cut_off);
    pace.go_on()?;
    write_cells(grid, path, format, &mut |_, _, _| Ok(()), settings, context)?;
    format.warn_of_idle_settings(grid.mesh, settings, context);
    let too_late = "set it when the grid is made";
    if settings.output_crs.is_some()
        && grid.mesh.crs()
            != settings
                .output_crs
                .as_deref()
                .and_then(|name| System::parse(name).ok())
                .map(|system| system.to_string())
    {
        settings.warn_of_idle(&[Key::OutputCrs], too_late, context);
    }
    if settings.radius != grid.mesh.radius() {
        settings.warn_of_idle(&[Key::Radius], too_late, context);
    }
    if settings.depth_min.is_some_and(|least| grid.mesh.has_depth_below(least)) {
        settings.warn_of_idle(&[Key::DepthMin], too_late, context);
    }
    if settings.numbering == Some(Numbering::File) && grid.layout.is_renumbered {
        settings.warn_of_idle(&[Key::Numbering], too_late, context);
    }
    if matches!(settings.model, Some(Model::MpasAtmosphere | Model::Omega))
        && settings.model != grid.layout.model
    {
        settings.warn_of_idle(&[Key::Model], too_late, context);
    }
    if settings.cull != grid.layout.culled_by.0 {
        settings.warn_of_idle(&[Key::Cull], too_late, context);
    }
    if settings.sea_ice_latitude != grid.layout.culled_by.1 {
        settings.warn_of_idle(&[Key::SeaIceLatitude], too_late, context);
    }
    if keeps_pieces {
        settings.warn_of_idle(&[Key::Pieces], too_late, context);
    }
    if settings.cells != Some(grid.layout.rim_cells) {
        settings.warn_of_idle(&[Key::Cells], too_late, context);
    }
    Ok(())
}

fn write_cells(
    grid: View,
    path: &Path,
    format: Format,
    inspect: Inspector,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let mesh = grid.mesh;
    let findings = checklist::of_written(mesh, Some(grid), format, settings, context)?;
    inspect(mesh, Some(grid), findings.as_ref())?;
    if format == Format::UgridCells {
        mesh.ensure_room_with_threads(format.bytes(), context)?;
        let in_degrees = is_written_in_degrees(mesh, mesh.radius().is_some(), settings)?;
        let degrees = in_degrees.then(|| mesh.in_degrees());
        let place = |point| degrees.as_ref().map_or(point, |degrees| degrees(point));
        save(path, context, |out| ugrid::write_cells(grid, in_degrees, place, settings, out))?;
    } else if format == Format::Scrip {
        scrip::check(grid)?;
        save(path, context, |out| scrip::write(grid, settings, context.threads(), out))?;
    } else {
        if grid.layout.model == Some(Model::Omega) && !mesh.axes().is_known() {
            context.warn(warning!(UnfitForModel, name: "fCell", "the mesh has no latitudes, so the Coriolis parameter was written as 0; name its system with crs"));
        }
        write_mpas(grid, path, settings, context)?;
        if settings.model.is_none() && mesh.metres() != 1.0 {
            context.warn(warning!(UnfitForModel, name: "dcEdge", "MPAS takes lengths for metres, but these are in {}; set model to convert them", unit_name(mesh.metres())));
        }
        if grid.layout.rim_cells == Cells::Closed
            && grid.layout.edges.iter().any(|&edge| mesh.topology().twin(edge).is_none())
        {
            context.warn(warning!(UnfitForModel, name: Key::Cells.name(), "MPAS cannot run on cells=closed, as the edges along the rim lack a vertex; use cells=whole"));
        }
    }
    findings.iter().for_each(|list| list.warn(context));
    format.warn_of_losses(mesh, settings, context);
    Ok(())
}

/// Where the graph of an MPAS file goes, if it has one.
pub(crate) fn graph_beside(path: &Path, settings: &Settings) -> Option<PathBuf> {
    match settings.graph.as_deref() {
        Some("none") => None,
        None if is_stream(path) => None,
        name => Some(path.with_file_name("").join(name.unwrap_or("graph.info"))),
    }
}

/// The files belong together, so none is put in place until all are complete.
fn write_mpas(grid: View, path: &Path, settings: &Settings, context: &Context) -> Result<()> {
    let graph = graph_beside(path, settings);
    let (parts, threads) = (settings.parts, context.threads());
    context.ensure_room(grid.count(Kind::Cell), Format::Mpas.bytes(), "cells")?;
    if graph.as_deref() == Some(path) || (graph.is_none() && parts > 1) {
        bail!(Option, name: Key::Graph.name(), "the graph needs a name of its own; set the option graph");
    }
    let owners = (parts > 1).then(|| grid.partition(parts, None, 0, context)).transpose()?;
    let mut drafts =
        vec![Draft::new(path, context, |out| mpas::write(grid, settings, threads, out))?];
    if let Some(graph) = &graph {
        drafts.push(Draft::new(graph, context, |out| mpas::write_graph(grid, threads, out))?);
        if let Some(owners) = owners {
            let mut name = graph.clone().into_os_string();
            name.push(format!(".part.{parts}"));
            drafts.push(Draft::new(&PathBuf::from(name), context, |out| {
                owners.iter().try_for_each(|owner| writeln!(out, "{owner}"))
            })?);
        }
    }
    let stale = graph
        .filter(|_| context.on_write.is_none())
        .map(|graph| (other_partitions(&graph, parts), graph));
    let is_new = |graph: &Path| {
        let mut new = Vec::new();
        mpas::write_graph(grid, threads, &mut new).is_err()
            || std::fs::read(graph).ok() != Some(new)
    };
    let stale =
        stale.filter(|(files, graph)| !files.is_empty() && !is_stream(graph) && is_new(graph));
    drafts.into_iter().try_for_each(Draft::commit)?;
    for file in stale.iter().flat_map(|stale| &stale.0) {
        context.warn(warning!(StaleFile, file: file, "{} is a partition of another mesh; remove it, or set parts to write it anew", file.display()));
    }
    Ok(())
}

/// The files beside a graph that hold its partitions, but for the one into `parts` that is being written.
fn other_partitions(graph: &Path, parts: usize) -> Vec<PathBuf> {
    let stem = format!("{}.part.", graph.file_name().unwrap_or_default().display());
    let folder = Path::new(".").join(graph.with_file_name(""));
    let names =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
    let is_other = |name: &std::ffi::OsString| {
        let count = name.to_str().and_then(|name| name.strip_prefix(&stem)?.parse::<usize>().ok());
        count.is_some_and(|count| count != parts || parts == 1)
    };
    let mut files = Vec::from_iter(names.filter(is_other).map(|name| graph.with_file_name(name)));
    files.sort();
    files
}
