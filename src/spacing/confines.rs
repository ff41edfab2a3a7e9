//! The sizes that a mesh can take in one place and still fit what is round it.

use std::fmt;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::march;
use crate::context::Context;
use crate::error::Result;
use crate::geometry::Point;
use crate::mesh::{Locator, Mesh};
use crate::topology::{FaceId, Id, PerVertex, VertexId};

/// A walk over so many edges is quicker than a search of the tree.
const NEAR: f64 = 6.0;

/// A least and a greatest spacing, each linear in the triangles of a mesh.
pub(crate) struct Confines {
    mesh: Mesh,
    locator: Locator,
    least: PerVertex<f64>,
    most: PerVertex<f64>,
    /// The triangle that was found last. It only shortens the next search, so threads may share it.
    last: AtomicU32,
}

impl fmt::Debug for Confines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Confines")
    }
}

/// Lowers positive values at the vertices until none rises faster than a gradient.
fn lower(values: &mut [f64], mesh: &Mesh, gradient: f64, context: &Context) -> Result<()> {
    let positions = Vec::from_iter(mesh.sites().iter().map(|site| site.point.xyz()));
    let neighbours = |vertex: usize| {
        let ends = mesh.spokes(VertexId::new(vertex)).flat_map(|edge| mesh.topology().ends(edge));
        ends.map(Id::index).filter(move |&end| end != vertex)
    };
    march(values, &positions, mesh.periods(), |_| gradient, neighbours, context)
}

impl Confines {
    /// The spacing departs by at most `gradient` from the sizes that some vertices must keep.
    /// If there is a `most`, that is its only upper bound.
    pub fn new(
        mesh: &Mesh,
        kept: &PerVertex<Option<f64>>,
        most: Option<PerVertex<f64>>,
        gradient: f64,
        context: &Context,
    ) -> Result<Self> {
        // Mirrored, so that raising is lowering. Far below zero it is still linear between two vertices.
        let greatest = kept.iter().flatten().copied().fold(f64::MIN_POSITIVE, f64::max);
        let (top, bottom) = (2.0 * greatest, -greatest);
        let mut least = Vec::from_iter(kept.iter().map(|size| top - size.unwrap_or(bottom)));
        lower(&mut least, mesh, gradient, context)?;
        let most = match most {
            Some(most) => most,
            None => {
                let mut most =
                    Vec::from_iter(kept.iter().map(|size| size.unwrap_or(f64::MAX / 4.0)));
                lower(&mut most, mesh, gradient, context)?;
                most.into()
            }
        };
        let least = least.into_iter().map(|mirrored| top - mirrored).collect();
        Ok(Self {
            mesh: mesh.shared(),
            locator: mesh.locator(),
            least,
            most,
            last: AtomicU32::new(0),
        })
    }

    pub fn apply(&self, point: Point, wanted: f64) -> f64 {
        let (mesh, last) = (&self.mesh, FaceId(self.last.load(Relaxed)));
        let [a, b, _] = mesh.topology().face(last).corners.map(|corner| mesh.point(corner));
        let is_near = point.minus(a).norm() < NEAR * b.minus(a).norm();
        let placement = (is_near.then(|| mesh.clear_placement(last, point)).flatten())
            .unwrap_or_else(|| mesh.placement(&self.locator, point, None));
        self.last.store(placement.face.0, Relaxed);
        let [least, most] =
            [&self.least, &self.most].map(|bound| self.mesh.blend(placement, bound));
        wanted.max(least).min(most)
    }
}
