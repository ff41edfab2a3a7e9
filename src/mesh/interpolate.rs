//! Linear interpolation of values at a mesh's vertices, on any surface.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Mesh;
use crate::geometry::Point;
use crate::topology::{FaceId, PerVertex, VertexId, face_of, half_edge, ids};

/// Finds where in a mesh to start looking for a point.
pub(crate) struct Locator(RTree<GeomWithData<[f64; 3], VertexId>>);

impl Mesh {
    pub(crate) fn locator(&self) -> Locator {
        let used = ids(0..self.vertex_count()).filter(|&vertex| self.topology.is_used(vertex));
        Locator(RTree::bulk_load(
            used.map(|vertex| GeomWithData::new(self.point(vertex).xyz(), vertex)).collect(),
        ))
    }

    /// Outside the mesh, a value from the rim nearby. `hint` is a vertex to look from as well, as
    /// the nearest may lie across a spit.
    pub(crate) fn interpolate(
        &self,
        locator: &Locator,
        values: &PerVertex<f64>,
        point: Point,
        hint: Option<VertexId>,
    ) -> f64 {
        let starts = locator
            .0
            .nearest_neighbor(point.xyz())
            .map(|nearest| nearest.data)
            .into_iter()
            .chain(hint);
        let mut best = (f64::MIN, f64::NAN);
        for edge in starts.flat_map(|start| self.topology.fan(start)) {
            let (face, wedges) = self.walk(face_of(edge), point);
            let least = wedges.into_iter().fold(f64::MAX, f64::min) / wedges.iter().sum::<f64>();
            if least > best.0 {
                let (shares, corners) =
                    (wedges.map(|wedge| wedge.max(0.0)), self.topology.face(face).corners);
                // Side k faces corner k + 2.
                let sum: f64 = (0..3).map(|k| shares[k] * values[corners[(k + 2) % 3]]).sum();
                best = (least, sum / shares.iter().sum::<f64>());
            }
            if least >= 0.0 {
                break;
            }
        }
        best.1
    }

    /// Where a walk towards a point ends, and twice the area between the point and each side there.
    fn walk(&self, mut face: FaceId, point: Point) -> (FaceId, [f64; 3]) {
        const MOST_STEPS: usize = 1000;
        let mut steps = 0;
        loop {
            let ways = self
                .topology
                .face(face)
                .corners
                .map(|corner| self.surface.offset(point, self.point(corner)));
            let wedges = [0, 1, 2].map(|k| ways[k].cross(ways[(k + 1) % 3]));
            match (0..3)
                .filter(|&k| wedges[k] < 0.0)
                .find_map(|k| self.topology.twin(half_edge(face, k)))
            {
                Some(twin) if steps < MOST_STEPS => (face, steps) = (face_of(twin), steps + 1),
                _ => return (face, wedges),
            }
        }
    }
}
