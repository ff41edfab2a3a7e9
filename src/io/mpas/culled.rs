//! Puts back the sites that were culled next to the coast, so that the outer cells are whole.
//! Each is the mirror image of its neighbour in their common edge.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::geometry::Point;
use crate::io::contents::Contents;
use crate::io::netcdf::File;
use crate::mesh::LAND_TAG;
use crate::topology::{Groups, Id, VertexId};

/// An edge that has one cell, from 1, and its vertices, from 0.
struct Shore {
    edge: usize,
    cell: i32,
    vertices: [usize; 2],
}

/// Adds the sites, and writes them into the gaps of `cells_on_vertex`. False, with nothing changed,
/// if the file does not say enough, or its coast is not made of whole cells' edges.
pub(super) fn restore_sites(
    file: &File,
    contents: &mut Contents,
    cells_on_vertex: &mut [[i32; 3]],
    corners: &[Point],
) -> Result<bool> {
    if !["cellsOnEdge", "verticesOnEdge"].iter().all(|name| file.has(name))
        || corners.len() != cells_on_vertex.len()
    {
        return Ok(false);
    }
    let (cells, ends) = (file.table::<2>("cellsOnEdge")?, file.table::<2>("verticesOnEdge")?);
    let outer = cells.iter().zip(&ends).enumerate().filter(|(_, ([a, b], _))| (*a > 0) != (*b > 0));
    let shores = Vec::from_iter(outer.map(|(edge, (&[a, b], ends))| Shore {
        edge,
        cell: a.max(b),
        vertices: ends.map(|end| (end as usize).wrapping_sub(1)),
    }));
    let mut meeting = BTreeMap::<usize, Vec<VertexId>>::new();
    for (index, shore) in shores.iter().enumerate() {
        shore
            .vertices
            .into_iter()
            .for_each(|vertex| meeting.entry(vertex).or_default().push(VertexId::new(index)));
    }
    let gaps = |vertex: usize| {
        cells_on_vertex
            .get(vertex)
            .map_or(0, |cells| cells.iter().filter(|&&cell| cell <= 0).count())
    };
    let is_coast = meeting
        .iter()
        .all(|(&vertex, shores)| shores.len() == 2 && (1..=2).contains(&gaps(vertex)));
    if !is_coast
        || shores.is_empty()
        || shores.iter().any(|shore| shore.cell as usize > contents.points.len())
    {
        return Ok(false);
    }
    // Where only one cell is missing at a vertex, both edges there face it.
    let mut sites = Groups::new(shores.len());
    meeting
        .iter()
        .filter(|&(&vertex, _)| gaps(vertex) == 1)
        .for_each(|(_, pair)| _ = sites.join([pair[0], pair[1]]));
    let (halves, tags) = (
        file.optional("dcHalvesOnEdge", 2 * cells.len())?,
        file.optional_ints("tagOfEdge", cells.len())?,
    );
    let mut numbers = vec![0; shores.len()];
    for (index, shore) in shores.iter().enumerate() {
        let root = sites.root(VertexId::new(index)).index();
        if root == index {
            add_mirror_image(contents, shore, corners, halves.as_chunks().0.get(shore.edge));
            numbers[index] = contents.points.len() as i32;
            contents.land.push(VertexId::new(contents.points.len() - 1));
        }
        numbers[index] = numbers[root];
    }
    let mut coast = BTreeMap::new();
    for (vertex, pair) in meeting {
        let [a, b] = [0, 1].map(|k| numbers[pair[k].index()]);
        let filled = |mut sites: [i32; 2]| {
            cells_on_vertex[vertex].map(|cell| {
                let site = if cell > 0 { cell } else { sites[0] };
                sites.rotate_left(usize::from(cell <= 0));
                site
            })
        };
        // Counter-clockwise, so that the cell that is there keeps its place among the three.
        let places = filled([a, b]).map(|site| contents.points.get(site as usize - 1).copied());
        let is_clockwise = matches!(places, [Some(p), Some(q), Some(r)] if contents.surface.orientation(p, q, r).is_lt());
        cells_on_vertex[vertex] = filled(if is_clockwise { [b, a] } else { [a, b] });
        let tag = pair.iter().filter_map(|shore| tags.get(shores[shore.index()].edge)).min();
        coast.extend((a != b).then_some(([a.min(b), a.max(b)], tag.copied().unwrap_or(LAND_TAG))));
    }
    (contents.constraints, contents.constraint_tags) = coast.into_iter().unzip();
    Ok(true)
}

/// `halves` are the distances from the two sites to the edge, which weights make unequal.
fn add_mirror_image(
    contents: &mut Contents,
    shore: &Shore,
    corners: &[Point],
    halves: Option<&[f64; 2]>,
) {
    let (cell, surface) = (shore.cell as usize - 1, contents.surface);
    let (site, [near, far]) = (contents.points[cell], halves.copied().unwrap_or([1.0; 2]));
    let [a, b] = shore.vertices.map(|vertex| corners[vertex]);
    let image = match surface {
        crate::geometry::Surface::Sphere(sphere) => sphere.beyond(site, [a, b], far / near),
        _ => {
            let (start, along) = (surface.offset(site, a), surface.offset(a, b));
            surface.advance(
                site,
                (start - along * (start.dot(along) / along.squared())) * (1.0 + far / near),
            )
        }
    };
    contents.points.push(image);
    contents
        .weights
        .extend(contents.weights.get(cell).map(|weight| weight + far * far - near * near));
    contents.depths.extend(contents.depths.get(cell).copied());
    contents.vertex_tags.extend(contents.vertex_tags.get(cell).map(|_| 0));
}
