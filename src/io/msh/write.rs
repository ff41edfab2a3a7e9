//! Writes the dialect that JIGSAW, jigsaw-python and MPAS-Tools all read: upper-case keys, no
//! blank lines and no empty blocks. Every number reads back to the same bits.

use std::io::{self, Write};

use crate::context::Context;
use crate::geometry::Projection;
use crate::io::stowed;
use crate::io::text::{write_int, write_real, write_rows};
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::topology::{FaceId, HalfEdge, VertexId, ids};

pub(crate) fn write(
    mesh: &Mesh,
    in_degrees: bool,
    settings: &Settings,
    context: &Context,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "# {}", mesh.provenance(settings))?;
    let place = |point| if in_degrees { mesh.lonlat(point) } else { point };
    let threads = context.threads();
    let in_radians = mesh.radius().filter(|_| in_degrees);
    let dimensions = if in_degrees { 2 } else { mesh.surface().dimensions() };
    let kind = if in_radians.is_some() { "ELLIPSOID" } else { "EUCLIDEAN" };
    writeln!(out, "MSHID=3;{kind}-MESH\nNDIMS={dimensions}")?;
    let (own, borders) = (&mesh.attributes, irregular_borders(mesh, threads));
    let headers = [
        in_radians.map(|r| format!("RADII={r};{r};{r}")),
        Some(mesh.periods())
            .filter(|&periods| periods != [0.0; 2])
            .map(|[x, y]| format!("PERIODS={x};{y}")),
        own.projection.map(|Projection { centre, .. }| {
            format!(
                "PROJECTION=STEREOGRAPHIC;{};{};{}",
                centre.x,
                centre.y,
                if in_degrees { "LONLAT" } else { "PLANE" }
            )
        }),
        own.reference.epsg.map(|code| format!("EPSG={code}")),
        own.reference.packed_notation().map(|word| format!("PROJ={word}")),
        own.reference.longitude_centre.map(|centre| format!("LONGITUDES={centre};")),
        (!borders.is_empty()).then(|| format!("BORDERS={}", borders.len())),
    ];
    if headers.iter().any(Option::is_some) {
        // MPAS-Tools files a block under the first header since the last block, so these get one.
        writeln!(
            out,
            "{}\nHEADERS_END=1\n0",
            Vec::from_iter(headers.into_iter().flatten()).join("\n")
        )?;
    }
    writeln!(out, "POINT={}", mesh.vertex_count())?;
    write_rows(out, threads, mesh.vertex_count(), |out, vertex: VertexId| {
        for &coordinate in &place(mesh.sites()[vertex].point).xyz()[..dimensions] {
            write_real(
                out,
                if in_radians.is_some() { coordinate.to_radians() } else { coordinate },
                b";",
            )?;
        }
        // JIGSAW's mark for a pinned vertex is a negative tag.
        let tag = mesh.attributes.vertex_tags[vertex];
        write_int(out, if tag == 0 && mesh.attributes.pinned[vertex] { -1 } else { tag }, b"\n")
    })?;
    let tagged_pins = Vec::from_iter(
        ids::<VertexId>(0..mesh.vertex_count())
            .filter(|&v| mesh.attributes.pinned[v] && mesh.attributes.vertex_tags[v] > 0),
    );

    writeln!(out, "POWER={};1", mesh.vertex_count())?;
    write_rows(out, threads, mesh.vertex_count(), |out, vertex: VertexId| {
        write_real(out, mesh.sites()[vertex].weight, b"\n")
    })?;

    let (topology, mut constraints) = (mesh.topology(), mesh.constraints());
    constraints.extend(borders.into_iter().map(|edge| (topology.ends(edge), 0)));
    if !constraints.is_empty() {
        writeln!(out, "EDGE2={}", constraints.len())?;
        for (ends, tag) in constraints {
            element(out, &ends, tag)?;
        }
    }

    if mesh.has_depths() {
        writeln!(out, "DEPTH={};1", mesh.vertex_count())?;
        mesh.attributes.depths.iter().try_for_each(|&depth| write_real(out, depth, b"\n"))?;
    }

    if !own.densities.is_empty() {
        writeln!(out, "DENSITY={};1", mesh.vertex_count())?;
        write_rows(out, threads, mesh.vertex_count(), |out, vertex: VertexId| {
            write_real(out, own.densities[vertex], b"\n")
        })?;
    }

    for (key, vertices) in [("PINNED", &tagged_pins), ("LAND", &own.land)]
        .into_iter()
        .filter(|block| !block.1.is_empty())
    {
        writeln!(out, "{key}={}", vertices.len())?;
        vertices.iter().try_for_each(|vertex| write_int(out, vertex.0, b"\n"))?;
    }
    let rows = stowed::rows(own.boundaries.as_deref().unwrap_or_default());
    if !rows.is_empty() {
        writeln!(out, "BOUNDARY_LISTS={}", rows.len())?;
        rows.iter().try_for_each(|row| {
            writeln!(out, "{}", row.map(|value| value.to_string()).join(";"))
        })?;
    }

    // Last, so that a file that is cut short anywhere is known to be.
    writeln!(out, "TRIA3={}", mesh.triangle_count())?;
    write_rows(out, threads, mesh.triangle_count(), |out, face: FaceId| {
        element(out, &topology.faces[face].corners, topology.faces[face].tag)
    })?;
    Ok(())
}

/// Other readers do not know that a border between tags need not be regular, so these are listed.
fn irregular_borders(mesh: &Mesh, threads: usize) -> Vec<HalfEdge> {
    let topology = mesh.topology();
    let mut edges = topology.bound_edges(threads);
    edges.retain(|&edge| {
        topology.label(edge).is_free()
            && topology.twin(edge).is_some()
            && mesh.half_dual_ratios(edge).iter().sum::<f64>() < 0.0
    });
    edges
}

#[inline]
fn element(out: &mut impl Write, vertices: &[VertexId], tag: i32) -> io::Result<()> {
    for &vertex in vertices {
        write_int(out, vertex.0, b";")?;
    }
    write_int(out, tag, b"\n")
}
