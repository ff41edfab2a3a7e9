//! How a mesh's sizes compare with the spacing.

use std::ops::Range;

use super::workspace::Workspace;
use crate::context::Pace;
use crate::error::Result;
use crate::geometry::Point;

/// A triangle whose area is outside these multiples of the wanted one is a misfit.
const FAIR_AREA: Range<f64> = 0.45..2.0;

/// In spacings.
const SPLIT_LENGTH: f64 = 1.5;

/// How far a mesh may be from the spacing.
struct Tolerance {
    /// Of the wanted number of triangles over the actual one.
    count: Range<f64>,
    misfit_share: f64,
    /// In spacings.
    longest: f64,
}

/// Within this, splits and collapses one at a time can bring a mesh to the spacing.
const WITHIN_REACH: Tolerance = Tolerance { count: 0.87..1.15, misfit_share: 0.05, longest: 3.0 };
/// Within this, a result follows the spacing.
const FOLLOWS: Tolerance = Tolerance { count: 0.87..1.15, misfit_share: 0.03, longest: 1.9 };

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fit {
    pub faces: f64,
    /// The number of equilateral triangles of the wanted size that cover the mesh.
    pub wanted: f64,
    misfits: f64,
    /// The longest edge, in spacings.
    pub longest: f64,
    /// The size, in spacings, of the triangle that is furthest from its own, and where it is.
    pub worst_length: f64,
    pub worst_place: Point,
}

impl Fit {
    pub fn of(mesh: &Workspace, pace: &Pace) -> Result<Self> {
        let fits = pace.blocks(mesh.topology.faces.len(), |block| Self::of_faces(mesh, block))?;
        Ok(fits.into_iter().reduce(Self::with).unwrap_or_default())
    }

    pub fn of_faces(mesh: &Workspace, block: Range<usize>) -> Self {
        // Lengths stay squared until the end.
        let fits = mesh.topology.faces.0[block].iter().filter(|face| face.is_live()).map(|face| {
            let [a, b, c] = face.corners.map(|v| mesh.node(v));
            let [u, v] = [b, c].map(|other| mesh.surface.offset(a.site.point, other.site.point));
            let spacing = (a.spacing + b.spacing + c.spacing) / 3.0;
            let per_squared = 1.0 / (spacing * spacing);
            let size = u.cross(v) * per_squared / 0.75f64.sqrt();
            Self {
                faces: 1.0,
                wanted: size,
                misfits: f64::from(u8::from(!FAIR_AREA.contains(&size))),
                longest: u.squared().max(v.squared()).max((v - u).squared()) * per_squared,
                worst_length: size,
                worst_place: a.site.point,
            }
        });
        let fit = fits.fold(Self { worst_length: 1.0, ..Self::default() }, Self::with);
        Self { longest: fit.longest.sqrt(), worst_length: fit.worst_length.sqrt(), ..fit }
    }

    #[inline]
    fn with(self, other: Self) -> Self {
        let (own, others) = (self.worst_length, other.worst_length);
        // Whichever is further from one, as a ratio.
        let worst = if (others - own) * (others * own - 1.0) > 0.0 { other } else { self };
        Self {
            faces: self.faces + other.faces,
            wanted: self.wanted + other.wanted,
            misfits: self.misfits + other.misfits,
            longest: self.longest.max(other.longest),
            ..worst
        }
    }

    /// The typical edge, in spacings.
    pub fn mean_length(&self) -> f64 {
        (self.wanted / self.faces).sqrt()
    }

    fn is_within(&self, tolerance: &Tolerance) -> bool {
        tolerance.count.contains(&(self.wanted / self.faces))
            && self.misfits < tolerance.misfit_share * self.faces
            && self.longest < tolerance.longest
    }

    /// Whether the spacing asks for a mesh of another size.
    pub fn is_far(&self) -> bool {
        !self.is_within(&WITHIN_REACH)
    }

    /// Whether it asks for another number of triangles, and not just for a more even mesh.
    pub fn is_another_size(&self) -> bool {
        !WITHIN_REACH.count.contains(&(self.wanted / self.faces))
    }

    pub fn misses(&self) -> bool {
        !self.is_within(&FOLLOWS)
    }

    /// Whether an edge is so long that it would be split if the floors allowed.
    pub fn wants_split(&self) -> bool {
        self.longest > SPLIT_LENGTH
    }

    pub fn needs_more_faces(&self) -> bool {
        self.wanted > WITHIN_REACH.count.end * self.faces
    }

    pub fn has_long_edges(&self) -> bool {
        self.longest >= WITHIN_REACH.longest
    }
}
