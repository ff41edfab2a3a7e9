//! Makes whole cells join up: puts a site in each channel that lacks one, and takes out those that cannot have a sound cell.

use crate::context::Context;
use crate::error::{Result, warning};
use crate::geometry::{Point, Site};
use crate::mesh::{Mesh, Triangulation};
use crate::topology::{Groups, HalfEdge, Id, PerVertex, VertexId, face_of, next, side_of};
use crate::triangulate::{remove, restore};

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
/// A group of cells that is cut off goes if it has under this share of them all.
const SMALL_GROUP: f64 = 0.02;

/// Takes out the sites whose cells are folded, and the small groups of cells that this or a shut
/// channel cuts off. Both happen only against a coast that was not cleaned or not optimised well.
pub(super) fn prune(mesh: &mut Mesh, context: &Context) -> Result<()> {
    if mesh.worst(context.threads()).poorly_staggered == 0 && mesh.topology().narrows().is_empty() {
        return Ok(());
    }
    let (mut removed, threads) = (Vec::new(), context.threads());
    loop {
        context.progress("cells", 0.0)?;
        let (count, mut suspects) = (removed.len(), Vec::from_iter(mesh.sites().ids()));
        while !suspects.is_empty() {
            suspects.retain(|&site| is_free(mesh, site) && is_folded(mesh, site));
            suspects = take_out(mesh, suspects, &mut removed, threads);
        }
        let mut doomed = cut_off(mesh);
        doomed.retain(|&site| is_free(mesh, site));
        take_out(mesh, doomed, &mut removed, threads);
        if removed.len() == count {
            break;
        }
    }
    if let Some(first) = removed.first().map(|&point| mesh.place(point)) {
        *mesh = mesh.without_unused(&context.muted())?.into_owned();
        context.warn(warning!(CellsCutOff, at: first, "{} site(s) against the coast were taken out, as their cells would be folded or cut off; the first is at {}; let the coast be cleaned to keep that water", removed.len(), first.brief()));
    }
    Ok(())
}

/// Pins, and vertices on lines, stay.
fn is_free(mesh: &Mesh, site: VertexId) -> bool {
    let topology = mesh.topology();
    topology.is_used(site)
        && !mesh.attributes.pinned[site]
        && topology.fan(site).all(|edge| topology.free_twin(edge).is_some())
}

fn is_folded(mesh: &Mesh, site: VertexId) -> bool {
    let half = |edge: HalfEdge| mesh.triangle(face_of(edge)).half_dual_ratios()[side_of(edge)];
    mesh.topology().fan(site).any(|edge| {
        mesh.kites(face_of(edge))[side_of(edge)] < LEAST_SHARE * mesh.area(face_of(edge))
            || mesh.topology().twin(edge).is_some_and(|twin| half(edge) + half(twin) < LEAST_SHARE)
    })
}

fn cut_off(mesh: &Mesh) -> Vec<VertexId> {
    let (topology, count) = (mesh.topology(), mesh.vertex_count());
    let is_on_rim = topology.rim_vertices();
    let (mut pieces, mut groups) = (Groups::new(count), Groups::new(count));
    for ends in topology.edges().map(|edge| topology.ends(edge)) {
        pieces.join(ends);
        if ends.iter().all(|&end| !is_on_rim[end]) {
            groups.join(ends);
        }
    }
    let mut cells =
        Vec::from_iter(mesh.sites().ids().filter(|&v| topology.is_used(v) && !is_on_rim[v]));
    let (mut sizes, mut largest) =
        (PerVertex::filled(0, count), PerVertex::filled((0, VertexId::NONE), count));
    for &cell in &cells {
        let (group, piece) = (groups.root(cell), pieces.root(cell));
        sizes[group] += 1;
        largest[piece] = largest[piece].max((sizes[group], group));
    }
    let small = SMALL_GROUP * cells.len() as f64;
    cells.retain(|&cell| {
        largest[pieces.root(cell)].1 != groups.root(cell)
            && f64::from(sizes[groups.root(cell)]) < small
    });
    cells
}

/// Adds the points of those that went to `removed`, and gives their neighbours.
fn take_out(
    mesh: &mut Mesh,
    doomed: Vec<VertexId>,
    removed: &mut Vec<Point>,
    threads: usize,
) -> Vec<VertexId> {
    let mut neighbours = Vec::new();
    if doomed.is_empty() {
        return neighbours;
    }
    let Triangulation { surface, sites, topology } = mesh.edit();
    for vertex in doomed {
        let around = Vec::from_iter(topology.fan(vertex).map(|edge| topology.target(edge)));
        if remove(*surface, topology, |v| sites[v], vertex, |_| true, &mut Vec::new()) {
            removed.push(sites[vertex].point);
            neighbours.extend(around);
        }
    }
    topology.fill_vacancies();
    mesh.make_regular(threads);
    neighbours.sort_unstable();
    neighbours.dedup();
    neighbours
}
