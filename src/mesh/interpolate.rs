//! Linear interpolation of values at a mesh's vertices, on any surface.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Mesh;
use crate::context::Context;
use crate::error::Result;
use crate::geometry::Point;
use crate::memory;
use crate::parallel;
use crate::topology::{FaceId, Id, PerVertex, VertexId, face_of, half_edge, ids};

/// Finds where in a mesh to start looking for a point.
pub(crate) struct Locator(RTree<GeomWithData<[f64; 3], VertexId>>);

impl Locator {
    pub const VERTEX_BYTES: usize = memory::in_tree::<GeomWithData<[f64; 3], VertexId>>();
}

impl Mesh {
    pub(crate) fn locator(&self) -> Locator {
        let used = ids(0..self.vertex_count()).filter(|&vertex| self.topology().is_used(vertex));
        Locator(RTree::bulk_load(
            used.map(|vertex| GeomWithData::new(self.point(vertex).xyz(), vertex)).collect(),
        ))
    }

    /// Values at the vertices of the mesh that this one was made from, at its own. Empty stays empty.
    pub(super) fn carried_values(
        &self,
        input: &Self,
        values: &PerVertex<f64>,
        context: &Context,
    ) -> Result<PerVertex<f64>> {
        let (count, mut carried) = (self.vertex_count(), PerVertex::default());
        if values.is_empty() {
            return Ok(carried);
        }
        context.ensure_room(input.vertex_count() + count, Locator::VERTEX_BYTES, "vertices")?;
        let locator = input.locator();
        let value = |vertex: VertexId| match Some(self.attributes.input_vertices[vertex])
            .filter(|&old| old != VertexId::NONE)
        {
            Some(old) if input.point(old) == self.point(vertex) => values[old],
            hint => input.interpolate(&locator, values, self.point(vertex), hint),
        };
        let of_block = |block| Vec::from_iter(ids(block).map(value));
        parallel::stream_blocks(context.threads(), count, of_block, |block| {
            carried.extend(block);
            context.progress("depths", carried.len() as f64 / count as f64)
        })?;
        Ok(carried)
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
        for edge in starts.flat_map(|start| self.topology().fan(start)) {
            let (face, wedges) = self.walk(face_of(edge), point);
            let least = wedges.into_iter().fold(f64::MAX, f64::min) / wedges.iter().sum::<f64>();
            if least > best.0 {
                let (shares, corners) =
                    (wedges.map(|wedge| wedge.max(0.0)), self.topology().face(face).corners);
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
                .topology()
                .face(face)
                .corners
                .map(|corner| self.surface().offset(point, self.point(corner)));
            let wedges = [0, 1, 2].map(|k| ways[k].cross(ways[(k + 1) % 3]));
            match (0..3)
                .filter(|&k| wedges[k] < 0.0)
                .find_map(|k| self.topology().twin(half_edge(face, k)))
            {
                Some(twin) if steps < MOST_STEPS => (face, steps) = (face_of(twin), steps + 1),
                _ => return (face, wedges),
            }
        }
    }
}
