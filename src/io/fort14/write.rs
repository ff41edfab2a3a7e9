//! Writes nodes with depths, triangles, and the rim as open and land boundaries.

use std::io::{self, Write};

use super::{PLAIN_TYPES, TYPED_TAG, is_island};
use crate::geometry::Point;
use crate::io::text::{write_int, write_real};
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::topology::{HalfEdge, VertexId};

struct Boundary {
    /// The ADCIRC type, or `None` if it is open.
    kind: Option<i32>,
    nodes: Vec<VertexId>,
}

/// With the mesh on the left: the outer rim counter-clockwise, then the islands clockwise.
fn boundaries(mesh: &Mesh, is_schism: bool, open_tag: i32) -> Vec<Boundary> {
    let kind_of = |edge: HalfEdge| match mesh.edge_tag(edge) {
        tag if tag == open_tag => None,
        tag => Some(tag.saturating_sub(TYPED_TAG))
            .filter(|kind| PLAIN_TYPES.contains(kind) && !is_schism)
            .or(Some(0)),
    };
    let (mut outer, mut islands) = (Vec::new(), Vec::new());
    for mut ring in mesh.topology().rim_rings() {
        let is_hole = mesh.is_hole(&ring);
        let change = (0..ring.len())
            .find(|&k| kind_of(ring[k]) != kind_of(ring[(k + ring.len() - 1) % ring.len()]));
        ring.rotate_left(change.unwrap_or(0));
        for run in ring.chunk_by(|&a, &b| kind_of(a) == kind_of(b)) {
            let ends = run.iter().map(|&edge| mesh.topology().target(edge));
            let mut nodes: Vec<VertexId> =
                std::iter::once(mesh.topology().origin(run[0])).chain(ends).collect();
            let is_whole_island = is_hole && change.is_none();
            let kind = kind_of(run[0]).map(|kind| match kind {
                0 | 10 | 20 if is_whole_island => kind + 1,
                _ if is_island(kind) && !is_whole_island => kind - 1,
                _ => kind,
            });
            let list = if is_hole { &mut islands } else { &mut outer };
            // SCHISM wants no node twice in one boundary.
            if is_schism && kind.is_some_and(is_island) {
                nodes.pop();
            } else if is_schism && change.is_none() {
                let second = nodes.split_off(nodes.len() / 2);
                nodes.push(second[0]);
                list.push(Boundary { kind, nodes: std::mem::replace(&mut nodes, second) });
            }
            list.push(Boundary { kind, nodes });
        }
    }
    outer.into_iter().chain(islands).collect()
}

pub(crate) fn write(
    mesh: &Mesh,
    is_schism: bool,
    in_degrees: bool,
    place: impl Fn(Point) -> Point,
    settings: &Settings,
    out: &mut impl Write,
) -> io::Result<()> {
    // The format has nowhere but its title to say what the numbers are.
    write!(
        out,
        "{}; coordinates={}",
        mesh.provenance(settings),
        if in_degrees { "lonlat" } else { "plane" }
    )?;
    if let Some(radius) = mesh.radius() {
        write!(out, " radius={radius}")?;
    }
    if let Some(projection) = mesh.attributes.projection {
        write!(out, " centre_lon={} centre_lat={}", projection.centre.x, projection.centre.y)?;
    }
    writeln!(out, "{}", if mesh.has_depths() { "" } else { " depths=none" })?;
    writeln!(out, "{} {}", mesh.triangle_count(), mesh.vertex_count())?;
    for (vertex, site) in mesh.sites().iter().enumerate() {
        write_int(out, vertex + 1, b" ")?;
        place(site.point)
            .coordinates()
            .into_iter()
            .try_for_each(|coordinate| write_real(out, coordinate, b" "))?;
        write_real(out, mesh.attributes.depths.get(vertex).copied().unwrap_or(0.0), b"\n")?;
    }
    for (name, face) in (1..).zip(&mesh.topology().faces) {
        let [a, b, c] = face.corners.map(|corner| corner.0 + 1);
        [name, 3, a, b].into_iter().try_for_each(|int| write_int(out, int, b" "))?;
        write_int(out, c, b"\n")?;
    }
    let all = boundaries(mesh, is_schism, settings.open_tag);
    for (what, is_open) in [("open", true), ("land", false)] {
        let chosen = || all.iter().filter(|boundary| boundary.kind.is_none() == is_open);
        writeln!(out, "{} ! {what} boundaries", chosen().count())?;
        writeln!(
            out,
            "{} ! nodes on them",
            chosen().map(|boundary| boundary.nodes.len()).sum::<usize>()
        )?;
        for Boundary { kind, nodes } in chosen() {
            match kind {
                None if is_schism => writeln!(out, "{} ! nodes", nodes.len())?,
                _ => writeln!(out, "{} {} ! nodes, type", nodes.len(), kind.unwrap_or(0))?,
            }
            nodes.iter().try_for_each(|node| write_int(out, node.0 + 1, b"\n"))?;
        }
    }
    Ok(())
}
