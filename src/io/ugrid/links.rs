//! Finds the faces of a net that lists only its links, as Delft3D FM does.

use crate::buckets::Buckets;
use crate::error::{Result, bail};
use crate::geometry::{Point, Surface};

/// A ring of more links than this is an island.
const LARGEST_FACE: usize = 6;

/// The triangles that links enclose. Nodes count from 1.
pub(super) fn triangles(
    surface: Surface,
    points: &[Point],
    links: &[[i32; 2]],
) -> Result<Vec<[i32; 3]>> {
    let ends = || {
        links
            .iter()
            .filter(|[a, b]| a != b)
            .flat_map(|&[a, b]| [(a as u32 - 1, b as u32 - 1), (b as u32 - 1, a as u32 - 1)])
    };
    let mut around = Buckets::new(points.len(), ends);
    let way = |from: u32, to: u32| surface.offset(points[from as usize], points[to as usize]);
    for node in 0..points.len() as u32 {
        let heading = |&other: &u32| libm::atan2(way(node, other).y, way(node, other).x);
        around.get_mut(node).sort_by(|a, b| heading(a).total_cmp(&heading(b)));
    }
    // The link that follows another with the same face on its left.
    let onward = |&(from, to): &(u32, u32)| {
        let others = around.get(to);
        let back = others.iter().position(|&other| other == from)?;
        Some((to, others[(back + others.len() - 1) % others.len()]))
    };
    let mut triangles = Vec::new();
    for start in ends() {
        let walk =
            std::iter::successors(Some(start), |link| onward(link).filter(|&next| next != start));
        let ring = Vec::from_iter(walk.take(LARGEST_FACE + 1).map(|link| link.0));
        let area: f64 =
            ring.windows(2).map(|pair| way(start.0, pair[0]).cross(way(start.0, pair[1]))).sum();
        if ring.len() > LARGEST_FACE || area <= 0.0 || ring.iter().any(|&node| node < start.0) {
            continue;
        }
        let Ok(corners) = <[u32; 3]>::try_from(&ring[..]) else {
            bail!(
                Unsupported,
                "the links at node {} enclose a face with {} corners; give triangles only",
                start.0 + 1,
                ring.len()
            );
        };
        triangles.push(corners.map(|corner| corner as i32 + 1));
    }
    triangles.sort_unstable();
    triangles.dedup();
    Ok(triangles)
}
