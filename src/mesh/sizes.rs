//! The spacing that a mesh has.

use super::Triangulation;
use crate::context::Pace;
use crate::error::Result;
use crate::topology::{PerFace, PerVertex};

impl Triangulation {
    /// At each vertex, the side of an equilateral triangle of the mean area round it. The mean is
    /// taken twice, so that a flaw does not count as a size. NaN for a vertex in no triangle.
    pub fn own_sizes(&self, pace: &Pace) -> Result<PerVertex<f64>> {
        let faces = &self.topology.faces;
        let means = |areas: PerFace<f64>| {
            let mut sums = PerVertex::filled([0.0; 2], self.sites.len());
            for (face, area) in pace.over(faces.iter().zip(areas)) {
                face.corners.iter().for_each(|&v| sums[v] = [sums[v][0] + area, sums[v][1] + 1.0]);
            }
            PerVertex::from_iter(sums.into_iter().map(|[sum, count]| sum / count))
        };
        let first = means(PerFace::paced(pace, faces.len(), |face| {
            let [u, v] = self.surface.sides(faces[face].corners.map(|v| self.sites[v].point));
            0.5 * u.cross(v)
        })?);
        let second = means(PerFace::paced(pace, faces.len(), |face| {
            faces[face].corners.iter().map(|&v| first[v]).sum::<f64>() / 3.0
        })?);
        PerVertex::paced(pace, second.len(), |vertex| (second[vertex] * 4.0 / 3f64.sqrt()).sqrt())
    }
}
