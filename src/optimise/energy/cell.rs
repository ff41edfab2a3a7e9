//! The two defects of a cell that a co-volume scheme's error follows, and their gradients.
//!
//! The scheme carries values from a cell's corners to its site with the kites as weights, so the
//! *offset*, from the site to that mean of the corners, plays the part of γ_f. It builds kinetic
//! energy and divergence from the normal velocities at the crossings, which is exact for a uniform
//! flow only if the *strain*, the moment of γ_e round the cell, is zero.

use fearless_simd::prelude::*;

use super::kernel::{Corner, Lanes, Measures, Real};

/// A cell's offset and strain, each times its area; or the slopes of an energy in those.
#[derive(Clone, Copy)]
pub(super) struct Moments<V> {
    pub offset: [V; 2],
    pub strain: [V; 2],
}

/// One triangle's part of the cell at its shared corner.
#[derive(Clone, Copy)]
pub(super) struct Kite<V> {
    corners: [Corner<V>; 2],
    centre: [V; 2],
    per_squared: [V; 2],
    per_area: V,
    /// How far along each of the two sides the dual crosses it.
    crossings: [V; 2],
    /// Twice the area between each side and the orthocentre.
    wedges: [V; 2],
    pub area: V,
}

impl<V: Real> Kite<V> {
    #[inline(always)]
    pub fn of<S: Simd>(triangle: &Measures<S, V>) -> Self
    where
        V: Lanes<S>,
    {
        let ([u, v], [x, y]) = ([triangle.u, triangle.v], triangle.centre);
        let wedges = [u.x * y - u.y * x, x * v.y - y * v.x];
        let crossings = [triangle.skews[0] + 0.5, triangle.skews[1] + 0.5];
        Self {
            corners: [u, v],
            centre: triangle.centre,
            per_squared: [triangle.per_squared[0], triangle.per_squared[1]],
            per_area: triangle.per_area,
            crossings,
            wedges,
            area: (crossings[0] * wedges[0] + crossings[1] * wedges[1]) * 0.5,
        }
    }

    /// The part of a side's direction tensor that has no trace.
    #[inline(always)]
    fn direction(&self, side: usize) -> [V; 2] {
        let Corner { x, y, .. } = self.corners[side];
        [(x * x - y * y) * self.per_squared[side] * 0.5, x * y * self.per_squared[side]]
    }

    #[inline(always)]
    pub fn moments(&self) -> Moments<V> {
        let (first, second) = (self.direction(0), self.direction(1));
        let parts = [self.crossings[0] * self.wedges[0], self.crossings[1] * self.wedges[1]];
        Moments {
            offset: [self.area * self.centre[0], self.area * self.centre[1]],
            strain: [
                parts[0] * first[0] + parts[1] * second[0],
                parts[0] * first[1] + parts[1] * second[1],
            ],
        }
    }

    /// The gradient of an energy of the cell, in the position and weight of the two other corners.
    #[inline(always)]
    pub fn gradient(&self, Moments { offset, strain }: &Moments<V>) -> [[V; 3]; 2] {
        let ([u, v], [ox, oy]) = (self.corners, self.centre);
        let of_area = (offset[0] * ox + offset[1] * oy) * 0.5;
        let (first, of_first_wedge) = self.direct_gradient(0, of_area, strain);
        let (second, of_second_wedge) = self.direct_gradient(1, of_area, strain);
        let of_centre = [
            self.area * offset[0] - of_first_wedge * u.y + of_second_wedge * v.y,
            self.area * offset[1] + of_first_wedge * u.x - of_second_wedge * v.x,
        ];
        // The orthocentre solves one linear equation for each side; these are their multipliers.
        let along_u = (of_centre[0] * v.y - of_centre[1] * v.x) * self.per_area * 2.0;
        let along_v = (u.x * of_centre[1] - u.y * of_centre[0]) * self.per_area * 2.0;
        [
            [
                first[0] + of_first_wedge * oy + along_u * (u.x - ox),
                first[1] - of_first_wedge * ox + along_u * (u.y - oy),
                first[2] - along_u * 0.5,
            ],
            [
                second[0] - of_second_wedge * oy + along_v * (v.x - ox),
                second[1] + of_second_wedge * ox + along_v * (v.y - oy),
                second[2] - along_v * 0.5,
            ],
        ]
    }

    /// The gradient in one side's far corner with the wedge held, and the slope in that wedge.
    #[inline(always)]
    fn direct_gradient(&self, side: usize, of_area: V, strain: &[V; 2]) -> ([V; 3], V) {
        let (Corner { x, y, weight, .. }, direction) = (self.corners[side], self.direction(side));
        let of_strain = strain[0] * direction[0] + strain[1] * direction[1];
        let of_part = of_area + of_strain;
        let of_crossing = of_part * self.wedges[side] * self.per_squared[side];
        let turning = self.crossings[side] * self.wedges[side] * self.per_squared[side];
        let outward = of_crossing * weight * self.per_squared[side] - turning * of_strain * 2.0;
        let gradient = [
            turning * (strain[0] * x + strain[1] * y) + outward * x,
            turning * (strain[1] * x - strain[0] * y) + outward * y,
            of_crossing * -0.5,
        ];
        (gradient, of_part * self.crossings[side])
    }
}
