//! Finds the straits of a first mesh that are too narrow for sea ice, so that they are widened and the seas behind them kept.

use std::collections::{BTreeSet, VecDeque};

use crate::context::Context;
use crate::error::Result;
use crate::geometry::Point;
use crate::grid::{Ice, Pieces};
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::topology::{Groups, Id, PerVertex, VertexId};

/// Water with fewer open cells than this is a dead end, and no sea.
const LEAST_BASIN: usize = 7;

/// The shortest paths, in the caller's coordinates, that join all basins. A basin's cells are open:
/// outside the ice, or away from the rim. Optimising could narrow any other water to one cell.
pub(super) fn too_narrow_for_ice(
    mesh: &Mesh,
    settings: &Settings,
    context: &Context,
) -> Result<Vec<Vec<Point>>> {
    let Some(ice) = Ice::of(mesh, settings.sea_ice_latitude)? else { return Ok(Vec::new()) };
    let (topology, is_on_rim, pace) =
        (mesh.topology(), mesh.topology().rim_vertices(), &context.pace("ice"));
    let is_open = PerVertex::paced(pace, mesh.vertex_count(), |site| {
        let is_inner = || topology.fan(site).all(|edge| !is_on_rim[topology.target(edge)]);
        topology.is_used(site) && !is_on_rim[site] && (!ice.covers(site) || is_inner())
    })?;
    let mut pieces = Pieces::of(mesh, |site| is_open[site], pace);
    pace.go_on()?;
    let basins = BTreeSet::from_iter(
        pieces.list.iter().filter(|piece| piece.cells >= LEAST_BASIN).map(|piece| piece.site),
    );

    // Each cell learns its nearest basin, and its next step towards that.
    let (mut ways, mut pending) =
        (PerVertex::filled([VertexId::NONE; 2], mesh.vertex_count()), VecDeque::new());
    for site in mesh.sites().ids().filter(|&site| is_open[site]) {
        if basins.contains(&pieces.root(site)) {
            ways[site][0] = pieces.root(site);
            pending.push_back(site);
        }
    }
    let (mut joined, mut meetings) = (Groups::new(mesh.vertex_count()), Vec::new());
    while let Some(site) = pending.pop_front() {
        for other in
            topology.fan(site).map(|edge| topology.target(edge)).filter(|&other| !is_on_rim[other])
        {
            let [own, theirs] = [ways[site][0], ways[other][0]];
            if theirs == VertexId::NONE {
                ways[other] = [own, site];
                pending.push_back(other);
            } else if joined.root(own) != joined.root(theirs) {
                joined.join([own, theirs]);
                meetings.push([site, other]);
            }
        }
    }
    let path = |ends: [VertexId; 2]| {
        let onward = |&site: &VertexId| Some(ways[site][1]).filter(|&next| next != VertexId::NONE);
        let [back, ahead] =
            ends.map(|end| Vec::from_iter(std::iter::successors(Some(end), onward)));
        back.into_iter().rev().chain(ahead).map(|site| mesh.place(mesh.point(site))).collect()
    };
    Ok(meetings.into_iter().map(path).collect())
}
