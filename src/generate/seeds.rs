//! Starting points, which the first mesh takes in where there is room.

use std::cmp::Reverse;

use crate::domain::Chart;
use crate::error::Result;
use crate::geometry::Point;
use crate::geometry::hilbert::Curve;
use crate::spacing::FittedSpacing;
use crate::topology::{FaceId, HalfEdge, sides};

/// A seed stays this many spacings from every line and other vertex.
const CLEARANCE: f64 = 0.5;

pub(super) fn insert_seeds(
    chart: &mut Chart,
    mut seeds: Vec<Point>,
    spacing: &FittedSpacing,
) -> Result<()> {
    if seeds.is_empty() {
        return Ok(());
    }
    let surface = chart.mesh.surface;
    let curve = Curve::covering(seeds.iter().map(|&seed| surface.unfolded(seed)));
    seeds.sort_by_cached_key(|&seed| curve.place(surface.unfolded(seed)));
    // Coarse to fine: points in a row, taken in order, would each flip a whole fan.
    let mut ranked: Vec<(usize, Point)> = seeds.into_iter().enumerate().collect();
    ranked.sort_by_key(|&(rank, _)| Reverse(rank.trailing_zeros() / 2));
    let mut near = chart.mesh.topology.face(FaceId(0)).corners[0];
    for (_, seed) in ranked {
        let (mesh, face) = (&chart.mesh, chart.mesh.locate(seed, near));
        near = mesh.topology.face(face).corners[0];
        if !chart.is_sea(face) {
            continue;
        }
        let least = CLEARANCE * spacing.at(seed)?;
        let is_crowded = |edge: HalfEdge| {
            let [a, b] = mesh.end_points(edge);
            let gap = match mesh.topology.free_twin(edge) {
                Some(twin) => surface.distance(seed, mesh.point(mesh.topology.apex(twin))),
                None => {
                    surface.offset(a, seed).squared_distance_to_segment(surface.offset(a, b)).sqrt()
                }
            };
            gap.min(surface.distance(seed, a)) < least
        };
        if !sides(face).into_iter().any(is_crowded) {
            near = chart.mesh.insert(seed, near);
        }
    }
    Ok(())
}
