//! Writes a grid's arrays, and its graph.

use std::io::{self, Write};

use crate::grid::table::{self, Source};
use crate::grid::{Kind, View};
use crate::io::netcdf::{Dataset, embedded};
use crate::io::text::write_rows;
use crate::mesh::{Elements, Field};
use crate::options::{Model, Settings};
use crate::parallel;
use crate::topology::{Id, NONE, VertexId};

pub(crate) fn write(
    grid: View,
    settings: &Settings,
    threads: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    dataset(grid, settings, threads).write(out)
}

pub(super) fn dataset<'a>(grid: View<'a>, settings: &Settings, threads: usize) -> Dataset<'a> {
    let (mesh, mut dataset) = (grid.mesh, Dataset::default());
    grid.sizes().dimensions().into_iter().for_each(|(name, size)| dataset.dimension(name, size));
    dataset.record_dimension("Time", 0);
    if settings.model == Some(Model::Mpas) {
        // The shallow-water core wants these in its grid file. No variable uses them, so they bind no other core.
        dataset.dimension("nVertLevels", 1);
        dataset.dimension("nTracers", 1);
    }
    let (yes_or_no, [x_period, y_period]) =
        (|flag: bool| if flag { "YES" } else { "NO" }, mesh.periods());
    dataset
        .attributes
        .set("on_a_sphere", yes_or_no(mesh.radius().is_some()))
        .set("sphere_radius", mesh.radius().unwrap_or(0.0))
        .set("is_periodic", yes_or_no(mesh.periods() != [0.0; 2]))
        .set("x_period", x_period)
        .set("y_period", y_period)
        .set("mesh_spec", "1.0")
        .set("Conventions", "MPAS")
        .set("file_id", file_id(grid).as_str())
        .set("parent_id", "");
    embedded::describe(mesh, settings, &mut dataset);
    for entry in table::written().filter(|entry| grid.has(entry.name)) {
        let dimensions =
            Vec::from_iter([entry.rows.dimension()].into_iter().chain(entry.columns.dimension()));
        let columns = grid.sizes().columns(entry.columns);
        match entry.source {
            Source::Reals(row) => {
                dataset.computed_variable(entry.name, &dimensions, threads, move |rows| {
                    grid.rows(rows.start as u32..rows.end as u32, columns, row, 0.0)
                })
            }
            _ => dataset.computed_variable(entry.name, &dimensions, threads, move |rows| {
                grid.int_rows(entry, rows, columns, 1)
            }),
        };
    }
    if grid.layout.model == Some(Model::MpasAtmosphere) {
        dataset.variable(super::NOMINAL_SPACING, &[], [grid.layout.nominal_spacing(mesh)]);
    }
    mesh.attributes.fields.iter().for_each(|field| carry(field, grid, &mut dataset));
    if grid.layout.is_complete() {
        embedded::write_mesh(mesh, &mut dataset);
    }
    dataset
}

/// One of the caller's fields, on the cells or the vertices.
fn carry<'a>(field: &'a Field, grid: View<'a>, dataset: &mut Dataset<'a>) {
    // A bed level on the mesh's vertices is the depths again.
    if field.depth_factor.is_some() && field.elements == Elements::Vertices {
        return;
    }
    let kind = if field.elements == Elements::Vertices { Kind::Cell } else { Kind::Vertex };
    let index = move |row: usize| match kind {
        Kind::Cell => grid.layout.cells[row].index(),
        _ => grid.layout.vertices[row].index(),
    };
    let values = (0..grid.count(kind)).map(move |row| field.values[index(row)]);
    // These two are the caller's to choose. The others follow from the cells.
    if [table::DENSITIES, "fCell"].contains(&field.name.as_str()) && kind == Kind::Cell {
        dataset.remove(&field.name);
    }
    let name =
        if dataset.has(&field.name) { format!("{}_field", field.name) } else { field.name.clone() };
    // The models declare their masks as integers.
    let is_whole = (field.is_whole || name.ends_with("Mask"))
        && values.clone().all(|value| f64::from(value as i32) == value);
    let attributes = match is_whole {
        true => dataset.variable(&name, &[kind.dimension()], values.map(|value| value as i32)),
        false => dataset.variable(&name, &[kind.dimension()], values),
    };
    field.annotations.iter().for_each(|(key, value)| _ = attributes.set(key, value.clone()));
}

/// MPAS's tools draw this at random. A hash of the cells tells grids apart as well, and repeats.
fn file_id(grid: View) -> String {
    let sites = grid.layout.cells.iter().map(|&vertex| grid.mesh.site(vertex));
    let bytes = sites
        .flat_map(|site| [site.point.x, site.point.y, site.point.z, site.weight])
        .flat_map(f64::to_le_bytes);
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    format!("{:010x}", hash >> 24)
}

/// METIS's text format.
pub(crate) fn write_graph(grid: View, threads: usize, out: &mut impl Write) -> io::Result<()> {
    let inner = parallel::blocks(threads, grid.count(Kind::Edge), |edges| {
        edges.filter(|&edge| !grid.is_boundary(edge as u32)).count()
    });
    writeln!(out, "{} {}", grid.count(Kind::Cell), inner.iter().sum::<usize>())?;
    write_rows(out, threads, grid.count(Kind::Cell), |out, VertexId(cell)| {
        for (slot, other) in grid.cells_on_cell(cell).filter(|&other| other != NONE).enumerate() {
            out.write_all(if slot == 0 { b"" } else { b" " })?;
            out.write_all(itoa::Buffer::new().format(other + 1).as_bytes())?;
        }
        out.write_all(b"\n")
    })
}
