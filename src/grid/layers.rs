//! The boundary layers of a regional atmosphere: rings of cells round its interior, in which the model
//! is drawn to the flow that is given outside.

use std::collections::VecDeque;

use crate::error::{Result, bail};
use crate::mesh::Mesh;
use crate::options::Key;
use crate::topology::{PerVertex, VertexId};

/// MPAS-Atmosphere relaxes the flow in five layers, and sets it in two more.
pub(super) const OUTERMOST: u8 = 7;

/// The steps over cells from any of some sites, counted as far as one past the layers.
fn steps_from(
    mesh: &Mesh,
    is_start: impl Fn(VertexId) -> bool,
    is_cell: &impl Fn(VertexId) -> bool,
) -> PerVertex<u8> {
    let mut steps = PerVertex::filled(OUTERMOST + 1, mesh.vertex_count());
    let mut pending = VecDeque::from_iter(
        steps.ids().filter(|&site| mesh.topology().is_used(site) && is_start(site)),
    );
    pending.iter().for_each(|&site| steps[site] = 0);
    while let Some(site) = pending.pop_front() {
        mesh.topology().for_each_neighbour(site, |other| {
            if is_cell(other) && steps[other] > steps[site] + 1 {
                steps[other] = steps[site] + 1;
                pending.push_back(other);
            }
        });
    }
    steps
}

/// Each cell's distance from the interior, which is what has all the layers round it. The tip of a sharp corner is beyond them.
pub(super) fn of_sites(mesh: &Mesh, is_cell: impl Fn(VertexId) -> bool) -> Result<PerVertex<u8>> {
    let depths = steps_from(mesh, |site| !is_cell(site), &is_cell);
    let layers = steps_from(mesh, |site| depths[site] > OUTERMOST, &is_cell);
    if !layers.contains(&0) {
        bail!(SpacingTooCoarse, name: Key::Model.name(), "the region has no room for an interior within {OUTERMOST} boundary layers; enlarge it, or make the spacing finer");
    }
    Ok(layers)
}

/// That of an edge or a vertex, from those of its cells: the least, or the greatest if it lacks a cell.
pub(super) fn between<const N: usize>(cells: [Option<u8>; N]) -> i32 {
    let layers = cells.into_iter().flatten().map(|layer| layer.min(OUTERMOST));
    if cells.contains(&None) { layers.max() } else { layers.min() }.unwrap_or(0).into()
}
