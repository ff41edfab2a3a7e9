//! Writes version 2.2.

use std::io::{self, Write};

use super::{LINE, POINT, TRIANGLE};
use crate::geometry::Point;
use crate::io::title;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::topology::VertexId;

pub(crate) fn write(
    mesh: &Mesh,
    in_degrees: bool,
    place: impl Fn(Point) -> Point,
    settings: &Settings,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}", mesh.vertex_count())?;
    for (vertex, site) in mesh.sites().iter().enumerate() {
        let Point { x, y, z } = place(site.point);
        writeln!(
            out,
            "{} {x:?} {y:?} {:?}",
            vertex + 1,
            mesh.attributes.depths.get(vertex).unwrap_or(&z)
        )?;
    }
    let tags = &mesh.attributes.vertex_tags;
    let points: Vec<VertexId> = match mesh.has_depths() {
        true => mesh
            .boundaries(settings.open_tag)
            .iter()
            .filter(|list| list.kind.is_open())
            .flat_map(|list| list.nodes.clone())
            .collect(),
        false => tags.ids().filter(|&vertex| tags[vertex] != 0).collect(),
    };
    let (lines, mut count) = (mesh.constraints(), 0);
    writeln!(out, "$EndNodes\n$Elements\n{}", points.len() + lines.len() + mesh.triangle_count())?;
    let mut element = |kind: i32, tag: i32, nodes: &[VertexId]| {
        count += 1;
        write!(out, "{count} {kind} 2 {tag} {tag}")?;
        nodes.iter().try_for_each(|node| write!(out, " {}", node.0 + 1))?;
        writeln!(out)
    };
    points.into_iter().try_for_each(|vertex| element(POINT, tags[vertex], &[vertex]))?;
    lines.into_iter().try_for_each(|(ends, tag)| element(LINE, tag, &ends))?;
    mesh.topology().faces.iter().try_for_each(|face| element(TRIANGLE, face.tag, &face.corners))?;
    // Last, as WAVEWATCH III reads the sections by their place.
    writeln!(
        out,
        "$EndElements\n$Comments\n{}\n$EndComments",
        title::of(mesh, in_degrees, settings)
    )
}
