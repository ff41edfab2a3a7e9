//! Writes nodes with depths, triangles, and the open and land boundaries.

use std::io::{self, Write};

use crate::geometry::Point;
use crate::io::text::{write_int, write_real};
use crate::io::title;
use crate::mesh::{BoundaryKind, BoundaryList, Mesh};
use crate::options::Settings;

/// SCHISM knows only mainland and islands, and wants each node of the rim in some boundary, but in none twice.
fn for_schism(mesh: &Mesh, lists: &[BoundaryList]) -> Vec<BoundaryList> {
    let mut plain = Vec::new();
    for list in lists.iter().chain(&mesh.land_for_unlisted(lists)) {
        let kind = if list.kind.is_open() {
            list.kind
        } else {
            BoundaryKind::Land(list.kind.is_island().into())
        };
        for mut nodes in [list.nodes.clone(), list.partners.clone()]
            .into_iter()
            .take(1 + usize::from(list.kind.is_paired()))
        {
            let is_closed = nodes.len() > 2 && nodes.first() == nodes.last();
            if is_closed && kind.is_island() {
                nodes.pop();
            } else if is_closed {
                plain.push(BoundaryList::plain(kind, nodes[..=nodes.len() / 2].into()));
                nodes.drain(..nodes.len() / 2);
            }
            plain.push(BoundaryList::plain(kind, nodes));
        }
    }
    plain
}

/// `values` has one for each node, or none for zeros.
pub(crate) fn write_nodes_and_elements(
    mesh: &Mesh,
    values: &[f64],
    place: impl Fn(Point) -> Point,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "{} {}", mesh.triangle_count(), mesh.vertex_count())?;
    for (vertex, site) in mesh.sites().iter().enumerate() {
        write_int(out, vertex + 1, b" ")?;
        place(site.point)
            .coordinates()
            .into_iter()
            .try_for_each(|coordinate| write_real(out, coordinate, b" "))?;
        write_real(out, values.get(vertex).copied().unwrap_or(0.0), b"\n")?;
    }
    for (name, face) in (1..).zip(&mesh.topology().faces) {
        let [a, b, c] = face.corners.map(|corner| corner.0 + 1);
        [name, 3, a, b].into_iter().try_for_each(|int| write_int(out, int, b" "))?;
        write_int(out, c, b"\n")?;
    }
    Ok(())
}

pub(crate) fn write(
    mesh: &Mesh,
    is_schism: bool,
    in_degrees: bool,
    place: impl Fn(Point) -> Point,
    settings: &Settings,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "{}", title::of(mesh, in_degrees, settings))?;
    write_nodes_and_elements(mesh, &mesh.attributes.depths, place, out)?;
    let own = mesh.boundaries(settings.open_tag);
    let all = if is_schism { for_schism(mesh, &own).into() } else { own };
    for (what, is_open) in [("open", true), ("land", false)] {
        let chosen = || all.iter().filter(|list| list.kind.is_open() == is_open);
        // ADCIRC counts both nodes of a weir's pair.
        let count = |list: &BoundaryList| {
            list.nodes.len() + if list.kind.value_count() > 0 { list.partners.len() } else { 0 }
        };
        writeln!(out, "{} ! {what} boundaries", chosen().count())?;
        writeln!(out, "{} ! nodes on them", chosen().map(count).sum::<usize>())?;
        for list in chosen() {
            match is_open && is_schism {
                true => writeln!(out, "{} ! nodes", list.nodes.len())?,
                false => {
                    writeln!(out, "{} {} ! nodes, type", list.nodes.len(), list.kind.number())?
                }
            }
            for (row, node) in list.nodes.iter().enumerate() {
                write!(out, "{}", node.0 + 1)?;
                list.partners
                    .get(row)
                    .iter()
                    .try_for_each(|partner| write!(out, " {}", partner.0 + 1))?;
                list.values_at(row).iter().try_for_each(|value| write!(out, " {value:?}"))?;
                writeln!(out)?;
            }
        }
    }
    Ok(())
}
