//! Finds an MPAS file's cells, edges and vertices in the mesh that was read from it.

use crate::error::{ErrorKind, Result, bail, error};
use crate::io::netcdf::File;
use crate::mesh::{Lists, Mesh};
use crate::topology::{FaceId, Id, PerFace, VertexId, face_of, side_of, sides};

/// `Ok(Err(..))` says why they cannot be found. Only a grid needs them, so that stops no reading.
pub(super) fn read(
    file: &File,
    mesh: &Mesh,
    is_embedded: bool,
) -> Result<std::result::Result<Lists, String>> {
    match find(file, mesh, is_embedded) {
        Err(error) if matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::OutOfMemory) => {
            Err(error)
        }
        found => Ok(found.map_err(|error| error.to_string())),
    }
}

/// The mesh's element for each of the file's. Without a variable that links them, their numbers agree.
fn elements<I: Id>(file: &File, rows: &str, link: Option<&str>, limit: usize) -> Result<Vec<I>> {
    let count = file.dimensions(rows)?.first().map_or(0, |dimension| dimension.1);
    let numbers = match link {
        Some(link) => Vec::from_iter(file.column(link, count)?.into_iter().map(|n| n as usize)),
        None if count > limit => bail!(Format, "the mesh lacks some of the rows of {rows}"),
        None => Vec::from_iter(1..=count),
    };
    let mut is_free = vec![true; limit];
    let take = |(row, number): (usize, usize)| {
        let free = is_free.get_mut(number.wrapping_sub(1)).is_some_and(std::mem::take);
        free.then(|| I::new(number - 1)).ok_or_else(|| {
            error!(
                Format,
                "row {} of {} is repeated or out of range",
                row + 1,
                link.unwrap_or(rows)
            )
        })
    };
    numbers.into_iter().enumerate().map(take).collect()
}

/// `Some(None)` for MPAS's "none", and `None` for a number that names nothing.
fn named<I: Copy>(elements: &[I], number: i32) -> Option<Option<I>> {
    if number <= 0 { Some(None) } else { elements.get(number as usize - 1).copied().map(Some) }
}

fn find(file: &File, mesh: &Mesh, is_embedded: bool) -> Result<Lists> {
    let (topology, link) = (mesh.topology(), |name| is_embedded.then_some(name));
    if mesh.attributes.as_read.flipped.is_some() {
        bail!(Format, "edges had to be flipped to make the mesh regular");
    }
    let cells: Vec<VertexId> =
        elements(file, "xCell", link("meshVertexOfCell"), mesh.vertex_count())?;
    let vertices: Vec<FaceId> =
        elements(file, "cellsOnVertex", link("meshTriangleOfVertex"), mesh.triangle_count())?;
    let (cell_pairs, vertex_pairs) =
        (file.table::<2>("cellsOnEdge")?, file.table::<2>("verticesOnEdge")?);

    let mut is_taken = PerFace::filled([false; 3], mesh.triangle_count());
    let mut half_edge = |[from, to]: [i32; 2], [p, q]: [i32; 2]| {
        let (from, to) = (named(&cells, from)?, named(&cells, to)?);
        let (face, beyond) = (named(&vertices, p.max(q))??, named(&vertices, p.min(q))?);
        let side = sides(face).into_iter().find(|&side| {
            topology.twin(side).map(face_of) == beyond
                && [from, to].iter().flatten().all(|site| topology.ends(side).contains(site))
        })?;
        let is_along = from.or(to).is_some_and(|_| {
            from == Some(topology.origin(side)) || to == Some(topology.target(side))
        });
        let twin = topology.twin(side).unwrap_or(side);
        let lower = side.min(twin);
        let is_new = !std::mem::replace(&mut is_taken[face_of(lower)][side_of(lower)], true);
        (is_new && from != to).then_some(if is_along { side } else { twin })
    };
    let edge = |(row, (&cells, &vertices)): (usize, _)| {
        half_edge(cells, vertices).ok_or_else(|| {
            error!(
                Format,
                "cellsOnEdge and verticesOnEdge do not agree with cellsOnVertex at edge {}",
                row + 1
            )
        })
    };
    let edges =
        cell_pairs.iter().zip(&vertex_pairs).enumerate().map(edge).collect::<Result<Vec<_>>>()?;

    let lists = file.reals("edgesOnCell")?;
    let columns = (lists.len() / cells.len().max(1)).max(1);
    let first = |(cell, &site): (usize, &VertexId)| {
        let edge = (*lists.get(cell * columns).unwrap_or(&0.0) as u32).wrapping_sub(1);
        let is_own =
            edges.get(edge as usize).is_some_and(|&half| topology.ends(half).contains(&site));
        is_own.then_some(edge).ok_or_else(|| {
            error!(Format, "edgesOnCell does not agree with cellsOnEdge at cell {}", cell + 1)
        })
    };
    let first_edges = cells.iter().enumerate().map(first).collect::<Result<_>>()?;
    Ok(Lists { cells, vertices, edges, first_edges })
}
