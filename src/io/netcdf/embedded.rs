//! What covol adds to a NetCDF file so that it reads back whole. A file of cells lacks the rim
//! and the constraints, so it carries the mesh itself.

use std::collections::BTreeMap;

use super::{Attribute, Dataset, File};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::{Point, Projection};
use crate::io::contents::Contents;
use crate::io::stowed;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::topology::VertexId;

/// The layout of the variables and attributes whose names begin with `covol_`.
const VERSION: i32 = 2;

pub(crate) fn describe(mesh: &Mesh, settings: &Settings, dataset: &mut Dataset) {
    let source = format!("covol {}", env!("CARGO_PKG_VERSION"));
    let attributes = dataset.attributes.set("source", source.as_str()).set("covol_format", VERSION);
    attributes.set("history", mesh.provenance(settings).as_str());
    if let Some(code) = mesh.attributes.reference.epsg {
        attributes.set("covol_epsg", code);
    }
    if let Some(notation) = &mesh.attributes.reference.notation {
        attributes.set("covol_proj", notation.as_str());
    }
    if let Some(projection) = mesh.attributes.projection {
        attributes.set(
            "covol_stereographic_centre",
            Attribute::Reals(projection.centre.coordinates().into()),
        );
    }
}

/// Reads what `describe` wrote, if it did.
pub(crate) fn read_description(file: &File, contents: &mut Contents) -> Result<()> {
    if let Some(version) =
        file.number("", "covol_format").filter(|&version| version > f64::from(VERSION))
    {
        bail!(
            Unsupported,
            "a later covol wrote it, in format {version}; this one reads up to {VERSION}"
        );
    }
    contents.history = Mesh::history_in(&file.text("", "history"));
    contents.reference.epsg = file.number("", "covol_epsg").map(|code| code as i32);
    contents.reference.notation = Some(file.text("", "covol_proj")).filter(|text| !text.is_empty());
    if let [x @ -720.0..=720.0, y @ -90.0..=90.0] =
        file.numbers("", "covol_stereographic_centre")[..]
    {
        contents.projection = Some(Projection::about(Point::new(x, y)));
    }
    Ok(())
}

/// Constraints, pins and boundary lists, which no standard has a place for.
pub(crate) fn write_marks(mesh: &Mesh, dataset: &mut Dataset) {
    let rows = stowed::rows(mesh.attributes.boundaries.as_deref().unwrap_or_default());
    if !rows.is_empty() {
        dataset.dimension("covol_nBoundaryRows", rows.len());
        dataset.dimension("covol_boundary_columns", stowed::COLUMNS);
        dataset
            .variable(
                "covol_boundary_lists",
                &["covol_nBoundaryRows", "covol_boundary_columns"],
                rows.into_flattened(),
            )
            .set(
                "long_name",
                "list, 1 if open, ADCIRC type, mesh vertex and its partner from 1, barrier values",
            );
    }
    if !mesh.attributes.land.is_empty() {
        dataset.dimension("covol_nLand", mesh.attributes.land.len());
        let sites = Vec::from_iter(mesh.attributes.land.iter().map(|site| site.0 as i32 + 1));
        dataset
            .variable("covol_land", &["covol_nLand"], sites)
            .set("long_name", "mesh vertices whose cells are left out, from 1");
    }

    let constraints = mesh.constraints();
    if !constraints.is_empty() {
        dataset.dimension("covol_nConstraints", constraints.len());
        dataset.dimension("covol_constraint_columns", 3);
        let rows =
            constraints.into_iter().flat_map(|([a, b], tag)| [a.0 as i32 + 1, b.0 as i32 + 1, tag]);
        dataset
            .variable(
                "covol_constraints",
                &["covol_nConstraints", "covol_constraint_columns"],
                rows,
            )
            .set("long_name", "two mesh vertices, from 1, and a tag");
    }
    let pinned: Vec<i32> = (1..)
        .zip(&mesh.attributes.pinned)
        .filter(|&(_, &pinned)| pinned)
        .map(|(vertex, _)| vertex)
        .collect();
    if !pinned.is_empty() {
        dataset.dimension("covol_nPinned", pinned.len());
        dataset
            .variable("covol_pinned", &["covol_nPinned"], pinned)
            .set("long_name", "pinned mesh vertices, from 1");
    }
}

pub(crate) fn read_marks(file: &File, contents: &mut Contents) -> Result<()> {
    if file.has("covol_constraints") {
        let rows = file.table("covol_constraints")?;
        (contents.constraints, contents.constraint_tags) =
            rows.into_iter().map(|[a, b, tag]| ([a, b], tag)).unzip();
    }
    if file.has("covol_pinned") {
        contents.pinned =
            file.reals("covol_pinned")?.into_iter().map(|vertex| vertex as i32).collect();
    }
    if file.has("covol_land") {
        contents.land = file
            .reals("covol_land")?
            .into_iter()
            .map(|site| VertexId((site as u32).wrapping_sub(1)))
            .collect();
    }
    if file.has("covol_boundary_lists") {
        contents.boundaries = stowed::lists(file.reals("covol_boundary_lists")?.as_chunks().0)?;
    }
    Ok(())
}

/// Another tool may have cut or renumbered the nodes since the marks were written. `numbers` are
/// those that the nodes had then, if the file still has them.
pub(crate) fn reconcile_marks(contents: &mut Contents, numbers: &[i32], context: &Context) {
    let places = BTreeMap::from_iter(numbers.iter().copied().zip(1..));
    let count = contents.points.len() as i32;
    let now = |then: i32| {
        if numbers.is_empty() {
            (1..=count).contains(&then).then_some(then)
        } else {
            places.get(&then).copied()
        }
    };
    let edges =
        contents.edges_among(contents.constraints.iter().flatten().filter_map(|&end| now(end)));
    let edge = |(&[a, b], &tag): (&[i32; 2], &i32)| {
        Some(([now(a)?, now(b)?], tag)).filter(|&([a, b], _)| edges.contains(&[a.min(b), a.max(b)]))
    };
    let mut constraints =
        Vec::from_iter(contents.constraints.iter().zip(&contents.constraint_tags).filter_map(edge));
    let mut pinned = Vec::from_iter(contents.pinned.iter().filter_map(|&vertex| now(vertex)));
    let vertex =
        |then: VertexId| now((then.0 as i32).wrapping_add(1)).map(|now| VertexId(now as u32 - 1));
    let lists = contents
        .boundaries
        .as_ref()
        .map(|lists| lists.iter().map(|list| list.renamed(vertex)).collect::<Option<Vec<_>>>());
    let is_whole = constraints.len() == contents.constraints.len()
        && pinned.len() == contents.pinned.len()
        && lists != Some(None);
    let can_trust = is_whole || !numbers.is_empty();
    if !can_trust {
        (constraints, pinned) = Default::default();
    }
    if !is_whole {
        context.warn(warning!(StaleFile, "the mesh was cut or renumbered after covol wrote it, so {} constraint edge(s), with their tags, and {} pin(s) were left out{}",
            contents.constraints.len() - constraints.len(),
            contents.pinned.len() - pinned.len(),
            if lists.is_some() { ", and the boundary lists follow the tags that remain" } else { "" }
        ));
    }
    contents.land =
        contents.land.iter().filter_map(|&site| vertex(site)).filter(|_| can_trust).collect();
    (contents.constraints, contents.constraint_tags) = constraints.into_iter().unzip();
    (contents.pinned, contents.boundaries) = (pinned, lists.flatten().filter(|_| is_whole));
}

pub(crate) fn write_mesh<'a>(mesh: &'a Mesh, dataset: &mut Dataset<'a>) {
    dataset.dimension("covol_nSites", mesh.vertex_count());
    dataset.dimension("covol_nTriangles", mesh.triangle_count());
    dataset.dimension("covol_columns", 4);
    let sites = mesh
        .sites()
        .iter()
        .flat_map(|site| [site.point.x, site.point.y, site.point.z, site.weight]);
    dataset
        .variable("covol_sites", &["covol_nSites", "covol_columns"], sites)
        .set("long_name", "x, y, z and weight of each mesh vertex");
    dataset.variable(
        "covol_site_tags",
        &["covol_nSites"],
        mesh.attributes.vertex_tags.iter().copied(),
    );
    if mesh.has_depths() {
        dataset.variable("covol_depths", &["covol_nSites"], mesh.attributes.depths.iter().copied());
    }
    let triangles = mesh.topology().faces.iter().flat_map(|face| {
        let [a, b, c] = face.corners.map(|corner| corner.0 as i32 + 1);
        [a, b, c, face.tag]
    });
    dataset
        .variable("covol_triangles", &["covol_nTriangles", "covol_columns"], triangles)
        .set("long_name", "three mesh vertices, from 1, and a tag");
    write_marks(mesh, dataset);
}

/// The mesh that the cells in `cells` were made from, if the file has it and they still match it.
/// The variable `link` names each cell's mesh vertex.
pub(crate) fn read_mesh(
    file: &File,
    link: &str,
    cells: &Contents,
    context: &Context,
) -> Result<Option<Contents>> {
    if !["covol_sites", "covol_triangles", link].iter().all(|name| file.has(name)) {
        return Ok(None);
    }
    let sites = file.reals("covol_sites")?;
    let (points, weights): (Vec<_>, Vec<_>) =
        sites.as_chunks().0.iter().map(|&[x, y, z, weight]| (Point { x, y, z }, weight)).unzip();
    let mut contents = Contents {
        surface: cells.surface,
        projection: cells.projection,
        history: cells.history.clone(),
        reference: cells.reference.clone(),
        cells: cells.cells,
        vertex_tags: file.optional_ints("covol_site_tags", points.len())?,
        depths: file.optional("covol_depths", points.len())?,
        points,
        weights,
        ..Default::default()
    };
    let links = file.optional_ints(link, cells.points.len())?;
    for (cell, &vertex) in links.iter().enumerate() {
        let (vertex, centre) = ((vertex as usize).wrapping_sub(1), cells.points[cell]);
        let is_same = |site: &Point| {
            let is_near = site.plus(-1.0, centre).norm()
                <= 1e-12 * centre.norm() + if cells.projection.is_some() { 1e-6 } else { 0.0 };
            is_near && cells.weights.get(cell) == Some(&contents.weights[vertex])
        };
        if !contents.points.get(vertex).is_some_and(is_same) {
            context.warn(warning!(StaleFile, "cell {} has changed since covol wrote the file, so the mesh was rebuilt from the cells", cell + 1));
            return Ok(None);
        }
        if let Some((own, edited)) = contents.depths.get_mut(vertex).zip(cells.depths.get(cell)) {
            *own = *edited;
        }
    }
    (contents.triangles, contents.triangle_tags) =
        file.table("covol_triangles")?.into_iter().map(|[a, b, c, tag]| ([a, b, c], tag)).unzip();
    read_marks(file, &mut contents)?;
    context.progress("read", 0.0)?;
    if !are_all_cells(&links, &contents) {
        context.warn(warning!(StaleFile, "cells were cut out after covol wrote the file, so the mesh was rebuilt from those that are left"));
        return Ok(None);
    }
    Ok(Some(contents))
}

/// Whether some vertices are all the cells of a mesh, with those on its rim or without.
fn are_all_cells(vertices: &[i32], mesh: &Contents) -> bool {
    // Round a vertex off the rim, each neighbour starts one triangle and ends another.
    let mut balances = vec![None; mesh.points.len() + 1];
    for &[a, b, c] in &mesh.triangles {
        for [corner, start, end] in [[a, b, c], [b, c, a], [c, a, b]] {
            if let Some(balance) = balances.get_mut(corner as usize) {
                *balance.get_or_insert(0) += i64::from(end) - i64::from(start);
            }
        }
    }
    let (used, inner) = (
        balances.iter().flatten().count(),
        balances.iter().filter(|&&balance| balance == Some(0)).count(),
    );
    let are_inner = vertices.iter().all(|&vertex| balances[vertex as usize] == Some(0));
    vertices.len() == used || (are_inner && vertices.len() + mesh.land.len() >= inner)
}
