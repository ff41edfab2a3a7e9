//! Writes the dialect that JIGSAW, jigsaw-python and MPAS-Tools all read: upper-case keys, no
//! blank lines and no empty blocks. Every number reads back to the same bits.

use std::io::{self, Write};

use crate::context::Context;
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
    match in_radians {
        Some(r) => writeln!(out, "MSHID=3;ELLIPSOID-MESH\nNDIMS=2\nRADII={r};{r};{r}")?,
        None => writeln!(out, "MSHID=3;EUCLIDEAN-MESH\nNDIMS={}", mesh.surface().dimensions())?,
    }
    let dimensions = if in_degrees { 2 } else { mesh.surface().dimensions() };
    if let periods @ [x, y] = mesh.periods()
        && periods != [0.0; 2]
    {
        writeln!(out, "PERIODS={x};{y}")?;
    }
    if let Some(projection) = mesh.attributes.projection {
        let ([x, y], points) =
            (projection.centre.coordinates(), if in_degrees { "LONLAT" } else { "PLANE" });
        writeln!(out, "PROJECTION=STEREOGRAPHIC;{x};{y};{points}")?;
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

    // Other readers do not know that a border between tags need not be regular.
    let topology = mesh.topology();
    let is_border = |edge: HalfEdge| {
        topology.label(edge).is_free()
            && topology.twin(edge).is_some()
            && topology.free_twin(edge).is_none()
    };
    let irregular = topology
        .bound_edges(threads)
        .into_iter()
        .filter(|&edge| is_border(edge) && mesh.half_dual_ratios(edge).iter().sum::<f64>() < 0.0);
    let mut constraints = mesh.constraints();
    let given = constraints.len();
    constraints.extend(irregular.map(|edge| (topology.ends(edge), 0)));
    if constraints.len() > given {
        writeln!(out, "BORDERS={}", constraints.len() - given)?;
    }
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

    if !tagged_pins.is_empty() {
        writeln!(out, "PINNED={}", tagged_pins.len())?;
        for vertex in tagged_pins {
            write_int(out, vertex.0, b"\n")?;
        }
    }

    // Last, so that a file that is cut short anywhere is known to be.
    writeln!(out, "TRIA3={}", mesh.triangle_count())?;
    write_rows(out, threads, mesh.triangle_count(), |out, face: FaceId| {
        element(out, &topology.faces[face].corners, topology.faces[face].tag)
    })?;
    Ok(())
}

#[inline]
fn element(out: &mut impl Write, vertices: &[VertexId], tag: i32) -> io::Result<()> {
    for &vertex in vertices {
        write_int(out, vertex.0, b";")?;
    }
    write_int(out, tag, b"\n")
}
