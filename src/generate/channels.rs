//! Makes whole cells join up, by putting a site in each channel that lacks one.

use crate::geometry::Site;
use crate::mesh::{Mesh, Triangulation};
use crate::topology::{Id, VertexId, next};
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
