//! The few figures that say whether a mesh is usable.

use super::Mesh;
use crate::context::Pace;
use crate::error::Result;
use crate::geometry::Triangle;
use crate::topology::ids;

/// The worst figures of a mesh's triangles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extremes {
    /// The least `qt`.
    pub qt: f64,
    /// The least `qd`.
    pub qd: f64,
    /// The number of triangles that do not hold their dual vertex.
    pub poorly_staggered: usize,
    /// Triangles with a side that its dual edge misses, so that a site is outside its cell.
    pub(crate) overskewed: usize,
    /// Triangles that are nearly flat or poorly staggered. In a plane, only their edges can be irregular.
    pub(crate) doubtful: usize,
}

impl Extremes {
    const NONE: Self = Self { qt: 1.0, qd: 1.0, poorly_staggered: 0, overskewed: 0, doubtful: 0 };

    pub(crate) fn of(triangles: impl Iterator<Item = Triangle>) -> Self {
        triangles.fold(Self::NONE, |so_far, triangle| {
            so_far.with(Self {
                qt: triangle.qt(),
                qd: triangle.qd(),
                poorly_staggered: triangle.is_poorly_staggered().into(),
                overskewed: triangle.is_overskewed().into(),
                doubtful: (!(triangle.inside() > 1e-4 && triangle.qt() > 1e-4)).into(),
            })
        })
    }

    pub(super) fn of_mesh(mesh: &Mesh, pace: &Pace) -> Result<Self> {
        let of_block = |faces| Self::of(ids(faces).map(|face| mesh.triangle(face)));
        Ok(pace.blocks(mesh.triangle_count(), of_block)?.into_iter().fold(Self::NONE, Self::with))
    }

    #[inline]
    fn with(self, other: Self) -> Self {
        Self {
            qt: self.qt.min(other.qt),
            qd: self.qd.min(other.qd),
            poorly_staggered: self.poorly_staggered + other.poorly_staggered,
            overskewed: self.overskewed + other.overskewed,
            doubtful: self.doubtful + other.doubtful,
        }
    }
}
