//! The values in an MPAS file that its mesh keeps: the density, and any fields.

use std::collections::VecDeque;

use crate::context::Context;
use crate::error::{Result, warning};
use crate::grid::{Kind, table};
use crate::io::netcdf::File;
use crate::mesh::{Annotation, Elements, Field, Mesh};
use crate::topology::{PerVertex, VertexId};

const TRIANGLES: &str = "meshTriangleOfVertex";
/// Reading has applied these.
const SPENT: [&str; 4] = ["_FillValue", "missing_value", "scale_factor", "add_offset"];

/// Only a file that `is_embedded` tells which triangle each of its vertices is.
pub(super) fn read(
    file: &File,
    is_embedded: bool,
    mesh: &mut Mesh,
    context: &Context,
) -> Result<()> {
    let count = file.dimensions("xCell")?.iter().map(|size| size.1).product();
    let sites: Vec<VertexId> = match is_embedded {
        true => file
            .optional_ints("meshVertexOfCell", count)?
            .into_iter()
            .map(|site| VertexId(site as u32 - 1))
            .collect(),
        false => mesh.sites().ids().take(count).collect(),
    };
    let (sources, mut unread) = (nearest_cells(mesh, &sites), Vec::new());
    let on_vertices = |name: &str| -> Result<Vec<f64>> {
        let values = file.column(name, sites.len())?;
        Ok(Vec::from_iter(sources.iter().map(|&cell| values[cell.unwrap_or(0) as usize])))
    };
    let on_triangles = |name: &str| -> Result<Vec<f64>> {
        let mut values = vec![f64::NAN; mesh.triangle_count()];
        for (face, value) in file.reals(TRIANGLES)?.into_iter().zip(file.reals(name)?) {
            values
                .get_mut((face as usize).wrapping_sub(1))
                .into_iter()
                .for_each(|own| *own = value);
        }
        Ok(values)
    };
    let is_ours = file.number("", "covol_format").is_some();
    let (mut densities, mut fields) = (Vec::new(), Vec::new());
    for name in file.names()? {
        // Another tool's Coriolis parameter or layers need not be those that covol would work out.
        let is_derived = table::written().any(|entry| entry.name.eq_ignore_ascii_case(name))
            && (is_ours || table::OCCASIONAL.iter().all(|entry| entry.name != name));
        let elements = match file.dimensions(name)?[..] {
            [(only, 1..)] if only.eq_ignore_ascii_case(Kind::Cell.dimension()) => {
                Some(Elements::Vertices)
            }
            [(only, _)]
                if only == Kind::Vertex.dimension() && is_embedded && file.has(TRIANGLES) =>
            {
                Some(Elements::Triangles)
            }
            _ => None,
        };
        match elements.zip(file.is_whole(name)) {
            Some((Elements::Vertices, _)) if name.eq_ignore_ascii_case(table::DENSITIES) => {
                densities = on_vertices(name)?
            }
            _ if is_derived || name.starts_with("covol_") || name == super::NOMINAL_SPACING => {}
            Some((elements, is_whole)) => {
                let mut annotations: Vec<(String, Annotation)> = file.annotations(name);
                annotations.retain(|(key, _)| !SPENT.contains(&key.as_str()));
                let values = if elements == Elements::Vertices {
                    on_vertices(name)
                } else {
                    on_triangles(name)
                }?;
                fields.push(Field {
                    name: name.into(),
                    elements,
                    values,
                    is_whole,
                    depth_factor: None,
                    annotations,
                });
            }
            None => unread.push(name),
        }
    }
    if !densities.iter().all(|&density| density > 0.0 && density.is_finite()) {
        densities.clear();
        unread.push(table::DENSITIES);
    }
    if let Some(&first) = unread.first() {
        context.warn(warning!(NotRead, name: first, "these variables were not read, and will not be written: {}", unread.join(", ")));
    }
    let nominal =
        file.has(super::NOMINAL_SPACING).then(|| file.reals(super::NOMINAL_SPACING)).transpose()?;
    let own = &mut mesh.attributes;
    own.least_spacing = nominal
        .and_then(|values| values.first().copied())
        .filter(|&least| least > 0.0 && !densities.is_empty());
    (own.densities, own.fields) = (densities.into(), fields);
    Ok(())
}

/// For each vertex, its own cell, or one that is fewest edges away.
fn nearest_cells(mesh: &Mesh, sites: &[VertexId]) -> PerVertex<Option<u32>> {
    let mut cells = PerVertex::filled(None, mesh.vertex_count());
    (0..).zip(sites).for_each(|(cell, &site)| cells[site] = Some(cell));
    let mut pending =
        VecDeque::from_iter(sites.iter().copied().filter(|&site| mesh.topology().is_used(site)));
    while let Some(site) = pending.pop_front() {
        mesh.topology().for_each_neighbour(site, |other| {
            if cells[other].is_none() {
                cells[other] = cells[site];
                pending.push_back(other);
            }
        });
    }
    cells
}
