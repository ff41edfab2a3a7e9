//! The figures of a mesh as a whole.

use super::Figure;
use crate::context::Pace;
use crate::mesh::Mesh;
use crate::topology::{Groups, PerVertex};

pub(super) fn totals(mesh: &Mesh, valences: &[f64], pace: &Pace) -> Vec<(&'static str, Figure)> {
    let mut rim_fans = PerVertex::filled(0u32, mesh.vertex_count());
    for edge in mesh.topology().rim() {
        rim_fans[mesh.topology().origin(edge)] += 1;
    }
    let used = valences.iter().filter(|&&valence| valence > 0.0).count();
    let interior =
        || valences.iter().zip(&rim_fans).filter(|&(&valence, &fans)| valence > 0.0 && fans == 0);
    let hexagons = interior().filter(|&(&valence, _)| valence == 6.0).count();
    let (mut poorly_staggered, mut overskewed) = (0, 0);
    let area = pace.over(mesh.topology().live_faces()).map(|face| mesh.area(face)).sum();
    for triangle in pace.over(mesh.triangles()) {
        poorly_staggered += usize::from(triangle.is_poorly_staggered());
        overskewed += usize::from(triangle.is_overskewed());
    }
    let count = |count: usize| Figure::Count(count as i64);
    vec![
        ("vertices", count(mesh.vertex_count())),
        ("unused_vertices", count(mesh.vertex_count() - used)),
        ("edges", count(mesh.edge_count())),
        ("triangles", count(mesh.triangle_count())),
        ("poorly_staggered", count(poorly_staggered)),
        ("site_outside_cell", count(overskewed)),
        ("pieces", count(pieces(mesh, pace) - (mesh.vertex_count() - used))),
        ("pinches", count(rim_fans.iter().filter(|&&fans| fans > 1).count())),
        ("euler", Figure::Count((used + mesh.triangle_count()) as i64 - mesh.edge_count() as i64)),
        ("area", Figure::Real(area)),
        ("hexagon_share", Figure::Real(hexagons as f64 / interior().count().max(1) as f64)),
    ]
}

/// The number of groups of vertices that edges join.
fn pieces(mesh: &Mesh, pace: &Pace) -> usize {
    let (topology, mut groups) = (mesh.topology(), Groups::new(mesh.vertex_count()));
    mesh.vertex_count()
        - pace.over(topology.edges()).filter_map(|edge| groups.join(topology.ends(edge))).count()
}
