//! The longest time step at which long waves stay stable.
//!
//! The forward-backward scheme is stable up to 2/ω, where ω is the grid's highest frequency.
//! Gershgorin's theorem bounds ω² edge by edge, which also says where the bound is set.

use crate::context::Pace;
use crate::grid::View;
use crate::mesh::Mesh;
use crate::spacing::GRAVITY;
use crate::topology::{HalfEdge, Id, NONE, PerVertex};

/// The longest stable step of an explicit scheme for long waves, and the edge that sets it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TimeStep {
    /// In seconds. A plane of no named system is taken to be in metres.
    pub seconds: f64,
    /// The mesh's vertices at the ends of the edge.
    pub ends: [usize; 2],
    /// The middle of the edge, in degrees if the mesh has them.
    pub position: [f64; 2],
    /// The edge's length in metres.
    pub length: f64,
    /// The mean depth of its ends.
    pub depth: f64,
}

/// For a model on the cells of a `grid`, or else on the triangles.
pub(crate) fn longest(mesh: &Mesh, grid: Option<View>, pace: &Pace) -> Option<TimeStep> {
    let (topology, has_point) =
        (mesh.topology(), |site| grid.is_none_or(|grid| grid.layout.cell_of[site] != NONE));
    if !mesh.has_depths() {
        return None;
    }
    let depth = |edge: HalfEdge| {
        topology
            .ends(edge)
            .iter()
            .map(|&end| 0.5 * mesh.attributes.depths[end].max(0.0))
            .sum::<f64>()
    };
    let wet = || {
        pace.over(topology.edges())
            .filter(|&edge| depth(edge) > 0.0 && topology.ends(edge).into_iter().all(has_point))
    };
    // A model on triangles lumps a third of each at a node.
    let mut areas = PerVertex::filled(0.0, mesh.vertex_count());
    for index in pace.over(topology.faces.ids()) {
        let shares = if grid.is_some() { mesh.kites(index) } else { [mesh.area(index) / 3.0; 3] };
        topology
            .face(index)
            .corners
            .iter()
            .zip(shares)
            .for_each(|(&corner, share)| areas[corner] += share);
    }
    let mut sections = PerVertex::filled(0.0, mesh.vertex_count());
    for edge in wet() {
        let width = mesh.half_dual_ratios(edge).iter().sum::<f64>().abs() * mesh.length(edge);
        topology.ends(edge).into_iter().for_each(|end| sections[end] += width * depth(edge));
    }
    let frequency_squared = |edge: HalfEdge| {
        GRAVITY / mesh.length(edge)
            * topology.ends(edge).iter().map(|&end| sections[end] / areas[end].abs()).sum::<f64>()
    };
    let (highest, edge) =
        wet().map(|edge| (frequency_squared(edge), edge)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let metres = mesh.metres();
    Some(TimeStep {
        seconds: 2.0 * metres / highest.sqrt(),
        ends: topology.ends(edge).map(Id::index),
        position: mesh.place(mesh.midpoint(edge)).coordinates(),
        length: metres * mesh.length(edge),
        depth: depth(edge),
    })
}
