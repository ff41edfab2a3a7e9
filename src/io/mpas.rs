//! MPAS mesh files (mesh_spec 1.0), and the graph that goes with one.

use std::io::{self, Write};

use super::contents::Contents;
use super::netcdf::{Dataset, File, embedded};
use crate::context::Context;
use crate::error::{ErrorKind, Result, bail};
use crate::geometry::{Periods, Point, Sphere, Surface};
use crate::grid::table::{self, Source};
use crate::grid::{Kind, View};
use crate::mesh::Mesh;
use crate::options::{Cells, Format, Model, Settings};
use crate::topology::NONE;

pub(super) const ROWS_AT_ONCE: usize = 4096;

pub(super) fn write(grid: View, settings: &Settings, out: &mut impl Write) -> io::Result<()> {
    let (mesh, mut dataset) = (grid.mesh, Dataset::default());
    grid.sizes()
        .into_iter()
        .filter(|size| !size.0.ends_with("Solve"))
        .for_each(|(name, size)| dataset.dimension(name, size));
    dataset.dimension("Time", 0);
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
    for entry in table::MPAS.iter().chain(table::EXTRA).filter(|entry| grid.has(entry)) {
        let dimensions =
            Vec::from_iter([entry.rows.dimension()].into_iter().chain(entry.columns.dimension()));
        let count = grid.count(entry.rows);
        let blocks = (0..count)
            .step_by(ROWS_AT_ONCE)
            .map(move |first| first..count.min(first + ROWS_AT_ONCE));
        match entry.source {
            Source::Reals(row) => dataset.variable(
                entry.name,
                &dimensions,
                blocks.flat_map(move |rows| grid.rows(entry, rows, row, 0.0)),
            ),
            _ => dataset.variable(
                entry.name,
                &dimensions,
                blocks.flat_map(move |rows| grid.int_rows(entry, rows, 1).unwrap_or_default()),
            ),
        };
    }
    if grid.layout.is_complete() {
        embedded::write_mesh(mesh, &mut dataset);
    }
    dataset.write(out)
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
pub(super) fn write_graph(grid: View, out: &mut impl Write) -> io::Result<()> {
    let inner =
        (0..grid.count(Kind::Edge) as u32).filter(|&edge| grid.cells_on_edge(edge)[1] != NONE);
    writeln!(out, "{} {}", grid.count(Kind::Cell), inner.count())?;
    for cell in 0..grid.count(Kind::Cell) as u32 {
        for (slot, other) in grid.cells_on_cell(cell).filter(|&other| other != NONE).enumerate() {
            out.write_all(if slot == 0 { b"" } else { b" " })?;
            out.write_all(itoa::Buffer::new().format(other + 1).as_bytes())?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

fn points(file: &File, kind: &str) -> Result<Vec<Point>> {
    let x = file.reals(&format!("x{kind}"))?;
    let [y, z] = ["y", "z"].map(|axis| file.column(&format!("{axis}{kind}"), x.len()));
    Ok(x.into_iter().zip(y?).zip(z?).map(|((x, y), z)| Point { x, y, z }).collect())
}

fn surface(file: &File, points: &[Point]) -> Result<Surface> {
    let says_yes = |name: &str| file.text("", name).to_ascii_uppercase().contains("YES");
    let is_flat = points.iter().all(|point| point.z == points[0].z);
    if says_yes("on_a_sphere") || (file.text("", "on_a_sphere").is_empty() && !is_flat) {
        // Models rescale a mesh as they start, so the attribute may be out of date.
        let found = Sphere::through(points)?;
        let stated = file
            .number("", "sphere_radius")
            .filter(|radius| (radius - found.radius).abs() <= 1e-6 * found.radius);
        return Ok(Surface::Sphere(stated.map_or(found, |radius| Sphere { radius })));
    }
    if !is_flat {
        bail!(Format, "on_a_sphere is not YES, but zCell varies");
    }
    if !says_yes("is_periodic") {
        return Ok(Surface::Plane);
    }
    Periods::new(["x_period", "y_period"].map(|name| file.number("", name).unwrap_or(0.0)))
        .map(Surface::Periodic)
}

pub(super) fn read(file: &File, context: &Context) -> Result<Mesh> {
    let mut centres = points(file, "Cell")?;
    let (surface, count) = (surface(file, &centres)?, centres.len());
    if surface.dimensions() == 2 {
        centres.iter_mut().for_each(|centre| centre.z = 0.0);
    }
    let mut contents = Contents {
        surface,
        points: centres,
        weights: file.optional("powerOfCell", count)?,
        depths: file.optional("bottomDepth", count)?,
        vertex_tags: file.optional_ints("tagOfCell", count)?,
        ..Default::default()
    };
    embedded::read_description(file, &mut contents)?;
    let lacks_vertex = file.has("verticesOnEdge")
        && file.table::<2>("verticesOnEdge")?.iter().flatten().any(|&vertex| vertex <= 0);
    contents.cells = Some((Format::Mpas, if lacks_vertex { Cells::Closed } else { Cells::Whole }));
    if let Some(whole) = embedded::read_mesh(file, "meshVertexOfCell", &contents, context)? {
        return whole.build(context);
    }
    let all: Vec<[i32; 3]> = file.table("cellsOnVertex")?;
    let complete: Vec<usize> =
        (0..all.len()).filter(|&vertex| all[vertex].iter().all(|&cell| cell > 0)).collect();
    if complete.len() < all.len() {
        context.warn(format_args!(
            "{} vertices on the coast lack a cell, so the mesh ends at the centres of the outer cells; \
             set cells to closed to keep those cells in a grid",
            all.len() - complete.len()
        ));
    }
    contents.triangles = complete.iter().map(|&vertex| all[vertex]).collect();
    let tags = file.optional_ints("tagOfVertex", all.len())?;
    contents.triangle_tags =
        complete.iter().filter_map(|&vertex| tags.get(vertex).copied()).collect();
    // The corners are only compared, so a file may lack them.
    match points(file, "Vertex") {
        Ok(corners) if corners.len() == all.len() => {
            contents.check_corners(complete.iter().map(|&vertex| corners[vertex]), context)
        }
        Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
        _ => {}
    }
    contents.build(context)
}
