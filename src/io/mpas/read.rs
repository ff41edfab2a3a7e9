//! Reads the cells of an MPAS file as a mesh's vertices.

use std::collections::BTreeMap;

use super::{culled, fields, numbering};
use crate::context::Context;
use crate::error::{ErrorKind, Result, bail, warning};
use crate::geometry::{Periods, Point, Sphere, Surface};
use crate::io::contents::Contents;
use crate::io::netcdf::{File, embedded};
use crate::mesh::{FileNumbering, Mesh};
use crate::options::{Cells, Format, Settings};

/// Stands for a cell that a vertex names, but that another tool has cut out.
const CUT: i32 = -1;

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

/// The three cells at each vertex, from 1; 0 for one that was culled. A tool that only selects or sorts
/// cells leaves their old numbers in this table, and `indexToCellID` then tells where they went.
fn cells_on_vertex(file: &File, contents: &Contents) -> Result<Vec<[i32; 3]>> {
    let (given, count) = (file.table::<3>("cellsOnVertex")?, contents.points.len());
    let numbers = file.optional_ints("indexToCellID", count)?;
    let renamed =
        |name: &dyn Fn(i32) -> Option<i32>| {
            Vec::from_iter(given.iter().map(|cells| {
                cells.map(|cell| if cell <= 0 { 0 } else { name(cell).unwrap_or(CUT) })
            }))
        };
    let by_row = renamed(&|cell| (cell as usize <= count).then_some(cell));
    if numbers.iter().zip(1..).all(|(&number, row)| number == row) {
        return Ok(by_row);
    }
    let rows = BTreeMap::from_iter(numbers.into_iter().zip(1..));
    let by_number = renamed(&|cell| rows.get(&cell).copied());
    let mean_side = |table: &[[i32; 3]]| {
        let sides = table.iter().filter(|[a, b, _]| *a > 0 && *b > 0).map(|&[a, b, _]| {
            contents
                .surface
                .distance(contents.points[a as usize - 1], contents.points[b as usize - 1])
        });
        sides.clone().sum::<f64>() / sides.count() as f64
    };
    Ok(if mean_side(&by_number) < mean_side(&by_row) { by_number } else { by_row })
}

pub(crate) fn read(file: &File, settings: &Settings, context: &Context) -> Result<Mesh> {
    let (mut mesh, is_embedded) = read_mesh(file, context)?;
    fields::read(file, is_embedded, &mut mesh, context)?;
    // A culled grid of ours carries no mesh. One that does, but not its own, has been cut or moved.
    let is_ours =
        file.number("", "covol_format").is_some() && is_embedded == file.has("covol_sites");
    let lists = numbering::read(file, &mesh, is_embedded)?;
    mesh.attributes.file_numbering =
        Some(FileNumbering { is_ours, asked: settings.numbering, lists }.into());
    Ok(mesh)
}

/// The mesh, and whether the file carried it beside its cells.
fn read_mesh(file: &File, context: &Context) -> Result<(Mesh, bool)> {
    let mut centres = points(file, "Cell")?;
    let (surface, count) = (surface(file, &centres)?, centres.len());
    if surface.dimensions() == 2 {
        centres.iter_mut().for_each(|centre| centre.z = 0.0);
    }
    let is_closed = file.has("verticesOnEdge")
        && file.table::<2>("verticesOnEdge")?.iter().flatten().any(|&vertex| vertex <= 0);
    let mut contents = Contents {
        surface,
        points: centres,
        weights: file.optional("powerOfCell", count)?,
        depths: file.optional("bottomDepth", count)?,
        vertex_tags: file.optional_ints("tagOfCell", count)?,
        cells: Some((Format::Mpas, if is_closed { Cells::Closed } else { Cells::Whole })),
        ..Default::default()
    };
    embedded::read_description(file, &mut contents)?;
    if let Some(whole) = embedded::read_mesh(file, "meshVertexOfCell", &contents, context)? {
        return Ok((whole.build(context)?, true));
    }
    let mut all = cells_on_vertex(file, &contents)?;
    // The corners are only compared and mirrored in, so a file may lack them.
    let corners = match points(file, "Vertex") {
        Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
        corners => corners.unwrap_or_default(),
    };
    if all.iter().flatten().any(|&cell| cell == 0) && !all.iter().flatten().any(|&cell| cell == CUT)
    {
        culled::restore_sites(file, &mut contents, &mut all, &corners)?;
    }
    let complete: Vec<usize> =
        (0..all.len()).filter(|&vertex| all[vertex].iter().all(|&cell| cell > 0)).collect();
    if complete.len() < all.len() {
        context.warn(warning!(MeaningAssumed, "{} vertices lack a cell, and the file does not show where it was, so the mesh ends at the centres of the outer cells; \
             set cells to closed to keep those cells in a grid",
            all.len() - complete.len()
        ));
    }
    contents.triangles = complete.iter().map(|&vertex| all[vertex]).collect();
    let tags = file.optional_ints("tagOfVertex", all.len())?;
    contents.triangle_tags =
        complete.iter().filter_map(|&vertex| tags.get(vertex).copied()).collect();
    if corners.len() == all.len() {
        contents.check_corners(complete.iter().map(|&vertex| corners[vertex]), context);
    }
    Ok((contents.build(context)?, false))
}
