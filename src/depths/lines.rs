//! The depths that marked lines ask for. A cell's mean would shoal a strait, and halve a levee.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use crate::geometry::Point;
use crate::mesh::{LineRole, Mesh};
use crate::topology::{HalfEdge, PerVertex, VertexId, sides};

/// A crest is sought within this share of an edge from its line.
const CREST_REACH: f64 = 0.25;

/// Gives the cells that a passage runs through its least depth.
pub(super) fn deepen_passages(mesh: &Mesh, depths: &mut PerVertex<f64>) {
    let (locator, topology) = (LazyCell::new(|| mesh.locator()), mesh.topology());
    let has_rim_cells = !mesh.attributes.is_of_whole_cells();
    for (passage, least) in
        mesh.marked(LineRole::Passage).filter_map(|line| Some((line, line.level?)))
    {
        for (point, placement) in mesh.stations(passage, &locator) {
            let gap = |&site: &VertexId| mesh.surface().distance(point, mesh.point(site));
            let corners = topology.face(placement.face).corners.into_iter();
            let cells = corners.filter(|&site| has_rim_cells || !topology.is_on_rim(site));
            // A missing depth stays missing.
            if let Some(site) =
                cells.min_by(|a, b| gap(a).total_cmp(&gap(b))).filter(|&site| depths[site] < least)
            {
                depths[site] = least;
            }
        }
    }
}

/// The depth of each node along a levee. `highest_near` gives the greatest elevation within a distance of a point.
pub(super) fn crests(
    mesh: &Mesh,
    highest_near: impl Fn(Point, f64) -> f64,
) -> BTreeMap<VertexId, f64> {
    let (locator, topology, mut crests) =
        (LazyCell::new(|| mesh.locator()), mesh.topology(), BTreeMap::new());
    for levee in mesh.marked(LineRole::Levee) {
        for (point, placement) in mesh.stations(levee, &locator) {
            // A crowded line was laid along the nearest edges, which may be those of the next triangle.
            let spokes = topology
                .face(placement.face)
                .corners
                .into_iter()
                .flat_map(|corner| topology.fan(corner));
            let is_its_line =
                |&edge: &HalfEdge| topology.twin(edge).is_some() && !topology.label(edge).is_free();
            let gap = |&edge: &HalfEdge| mesh.surface().gap(point, mesh.end_points(edge));
            let Some(edge) = spokes.filter(is_its_line).min_by(|a, b| gap(a).total_cmp(&gap(b)))
            else {
                continue;
            };
            let reach = CREST_REACH * mesh.length(sides(placement.face)[0]);
            let height = levee.level.unwrap_or_else(|| highest_near(point, reach));
            // Both ends, so that the crest has no notch between two nodes.
            for node in topology.ends(edge).into_iter().filter(|_| !height.is_nan()) {
                let depth = crests.entry(node).or_insert(f64::MAX);
                *depth = depth.min(0.0 - height);
            }
        }
    }
    crests
}
