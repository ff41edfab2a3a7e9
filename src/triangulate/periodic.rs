//! The regular triangulation of a periodic plane, cut from that of the points and their images.

use super::{regularise, triangulate};
use crate::context::Context;
use crate::error::{Result, error};
use crate::geometry::{Periods, Point, Site, Surface};
use crate::topology::{Face, PerVertex, Topology, VertexId};

/// A coordinate and, if it repeats, its image within half a period of the box. They are rounded so
/// that the sum is exact, and ties fall the same way at every image.
fn images(at: f64, period: f64) -> impl Iterator<Item = f64> + Clone {
    let grain = f64::from_bits(period.to_bits() & (0x7ff << 52)) / (1u64 << 44) as f64;
    let snap = |x: f64| if period == 0.0 { x } else { (x / grain).round() * grain };
    let (at, period) = (snap(at), snap(period));
    let image = if at < 0.5 * period { at + period } else { at - period };
    std::iter::once(at).chain((period > 0.0).then_some(image))
}

pub(super) fn triangulate_periodic(
    periods: Periods,
    sites: &PerVertex<Site>,
    progress: &mut dyn FnMut(f64) -> Result<()>,
) -> Result<Topology> {
    let [width, height] = periods.0;
    let copies = if width > 0.0 && height > 0.0 { 4 } else { 2 };
    let tiled: PerVertex<Site> = sites
        .iter()
        .flat_map(|&Site { point, weight }| {
            images(point.x, width).flat_map(move |x| {
                images(point.y, height).map(move |y| Site { point: Point::new(x, y), weight })
            })
        })
        .collect();
    let too_sparse = |place: Point| {
        error!(
            Mesh, at: place,
            "the points are too sparse near {place}: no edge may span a third of a period; add \
             points there, and along the walls of a channel"
        )
    };

    let (surface, mut faces) = (Surface::Periodic(periods), Vec::new());
    for face in triangulate(Surface::Plane, &tiled, progress)?.faces {
        // Of a triangle's images, keep the one whose lowest corner is in the box.
        if face.corners.iter().min().is_some_and(|lowest| lowest.0 % copies == 0) {
            let corners = face.corners.map(|corner| VertexId(corner.0 / copies));
            let [a, b, c] = face.corners.map(|v| tiled[v].point);
            let fits = |(from, to)| periods.allow_edge(Surface::Plane.offset(from, to));
            if ![(a, b), (b, c), (c, a)].into_iter().all(fits) {
                return Err(too_sparse(sites[corners[0]].point));
            }
            faces.push(Face { corners, ..Face::VACANT });
        }
    }
    let mut topology = Topology::link(faces.into(), sites.len(), &Context::default().pace(""))?
        .map_err(|_| too_sparse(sites.0[0].point))?;
    if let Some(edge) = topology.rim().next().filter(|_| copies == 4) {
        return Err(too_sparse(sites[topology.origin(edge)].point));
    }
    // Only ties that the rounding broke are left to flip.
    regularise(surface, &mut topology, |v| sites[v], |_| true, 1)
        .map_err(|_| too_sparse(sites.0[0].point))?;
    Ok(topology)
}
