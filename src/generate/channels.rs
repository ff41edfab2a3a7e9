//! Makes whole cells join up: puts a site in each channel that lacks one, and makes land of the cells that cannot be sound.

use std::collections::BTreeSet;

use crate::context::Context;
use crate::error::{Result, warning};
use crate::geometry::Site;
use crate::grid::{Piece, Pieces};
use crate::mesh::{Mesh, Triangulation};
use crate::options::{self, Settings};
use crate::topology::{HalfEdge, Id, PerVertex, VertexId, face_of, next, side_of};
use crate::triangulate::restore;

/// Splits the edges that cross from rim to rim, the longest first, as that has most room for a
/// cell. False if there were none.
pub(super) fn open(mesh: &mut Mesh) -> bool {
    let mut narrows = mesh.topology().narrows();
    if narrows.is_empty() {
        return false;
    }
    narrows.sort_by(|&a, &b| mesh.length(b).total_cmp(&mesh.length(a)));
    let crossings = Vec::from_iter(narrows.into_iter().map(|edge| mesh.topology().ends(edge)));
    let Triangulation { surface, sites, topology } = mesh.edit();
    for [a, b] in crossings {
        // An earlier site may have taken this edge away.
        let Some(edge) = topology.fan(a).find(|&edge| topology.target(edge) == b) else { continue };
        let (point, weight) = (
            surface.between(sites[a].point, sites[b].point, 0.5),
            0.5 * (sites[a].weight + sites[b].weight),
        );
        sites.push(Site { point, weight });
        let vertex = topology.add_vertex();
        topology.split(edge, vertex);
        let mut around = Vec::from_iter(topology.fan(vertex).map(next));
        restore(*surface, topology, |v| sites[v], &mut around);
    }
    let (count, attributes) = (mesh.vertex_count(), &mut mesh.attributes);
    attributes.vertex_tags.resize(count, 0);
    attributes.pinned.resize(count, false);
    attributes.input_vertices.resize(count, VertexId::NONE);
    true
}

/// A kite or a dual edge that is under this share of its triangle or its primal edge is all but folded.
const LEAST_SHARE: f64 = 1e-3;

/// Makes land of the cells that are folded, and unless all `pieces` are asked for, of those that this or a
/// shut channel cuts off. Both happen only against a coast that was not cleaned or not optimised well.
pub(super) fn prune(mesh: &mut Mesh, settings: &Settings, context: &Context) -> Result<()> {
    if mesh.worst(context.threads()).poorly_staggered == 0 && mesh.topology().narrows().is_empty() {
        return Ok(());
    }
    let (pace, topology) = (&context.pace("cells"), mesh.topology());
    let is_on_rim = topology.rim_vertices();
    let is_inner = |site: VertexId| topology.is_used(site) && !is_on_rim[site];
    let is_sound = PerVertex::paced(pace, mesh.vertex_count(), |site| {
        is_inner(site) && !is_folded(mesh, site)
    })?;
    let mut pieces = Pieces::of(mesh, |site| is_sound[site], pace);
    pace.go_on()?;
    let stays = |piece: &&Piece| !piece.is_cut_off || settings.pieces == Some(options::Pieces::All);
    let kept = BTreeSet::from_iter(pieces.list.iter().filter(stays).map(|piece| piece.site));
    let inner = mesh.sites().ids().filter(|&site| is_inner(site));
    let land = Vec::from_iter(inner.filter(|&site| !kept.contains(&pieces.root(site))));
    // With no cell left there would be no grid, and no word of why.
    if let Some(first) = land.first().filter(|_| !kept.is_empty()) {
        let first = mesh.place(mesh.point(*first));
        context.warn(warning!(CellsCutOff, at: first, "{} cell(s) became land, as they would be folded or cut off; the first is at {}; let the coast and lines be cleaned to keep that water", land.len(), first.brief()));
        mesh.attributes.land = land;
    }
    Ok(())
}

fn is_folded(mesh: &Mesh, site: VertexId) -> bool {
    let half = |edge: HalfEdge| mesh.triangle(face_of(edge)).half_dual_ratios()[side_of(edge)];
    mesh.topology().fan(site).any(|edge| {
        mesh.kites(face_of(edge))[side_of(edge)] < LEAST_SHARE * mesh.area(face_of(edge))
            || mesh.topology().twin(edge).is_some_and(|twin| half(edge) + half(twin) < LEAST_SHARE)
    })
}
