//! The energy of several triangles at once, each with its derivatives at one corner.
//!
//! Lengths are relative to that corner and in units of its spacing, so single precision is ample.
//! The lane count is fixed and nothing is fused: every instruction set gives the same bits.

use std::marker::PhantomData;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

use fearless_simd::prelude::*;

/// One number, or one in each lane.
pub(super) trait Real:
    Copy
    + Add<Output = Self>
    + AddAssign
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f32, Output = Self>
    + Div<Output = Self>
{
}

impl<T> Real for T where
    T: Copy
        + Add<Output = T>
        + AddAssign
        + Sub<Output = T>
        + Mul<Output = T>
        + Mul<f32, Output = T>
        + Div<Output = T>
{
}

pub(super) trait Lanes<S: Simd>: SimdFloat<S, Element = f32> {}

impl<S: Simd, V: SimdFloat<S, Element = f32>> Lanes<S> for V {}

#[inline(always)]
fn less<S: Simd, V: Lanes<S>>(from: f32, taken: V) -> V {
    V::splat(taken.token(), from) - taken
}

/// Beyond this defect a penalty grows linearly, so that slivers cannot overflow it.
const TAIL: f32 = 0.4;
/// A triangle with `qt` below this counts as inverted. It is far above the rounding error.
const FLATTEST: f32 = 2e-5;
/// From this squared skew on, a site is close to leaving its cell, and a barrier rises.
const SKEW_WALL: f32 = 0.09;

/// Below this l²/h² a side starts to count as short, and over this band it comes to in full.
const SHORT_FROM: f32 = 0.52;
const SHORT_BAND: f32 = 0.16;
/// Each side's misfit z = l²/h² + h²/l² − 2 costs z + 2z², and grows linearly past this.
const MISFIT_TAIL: f32 = 2.0;

/// The cost of a defect x: `linear`·x + `quartic`·x⁴, and a barrier past `wall`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Penalty {
    pub linear: f32,
    pub quartic: f32,
    pub wall: f32,
    /// The barrier's height, relative to the others.
    pub height: f32,
    /// The input's worst defect. Passing it costs more than any barrier can repay. That cost is
    /// left out of the derivatives: the barrier before it already pushes the right way.
    pub limit: f32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Energy {
    /// On 1 − `qd`.
    pub dual: Penalty,
    /// On 1 − `qt`.
    pub primal: Penalty,
    /// The weight of each side's misfit.
    pub size: f32,
    /// The cost of a side that is short enough to set a model's time step.
    pub short_cost: f32,
    /// No side should be shorter than this many spacings.
    pub shortest: f32,
    /// A side longer than this many spacings gets the polish, though no barrier stands there.
    pub longest: f32,
    /// The orthocentre should be this many side lengths inside each side. That keeps it in its
    /// triangle, and keeps every dual edge long and every edge regular.
    pub margin: f32,
    /// The height of all barriers.
    pub stiffness: f32,
    /// What a change of connectivity gains, besides energy, for each pentagon or heptagon that it removes.
    pub defect_cost: f32,
    /// And what it loses for each that it adds.
    pub new_defect_cost: f32,
}

/// A corner of each triangle, relative to the shared one.
#[derive(Clone, Copy)]
pub(super) struct Corner<V> {
    pub x: V,
    pub y: V,
    pub weight: V,
    pub spacing: V,
}

impl<V: Real> Corner<V> {
    #[inline(always)]
    pub fn load<S: Simd, const N: usize>(simd: S, rows: &[[f32; N]; 4], first: usize) -> Self
    where
        V: Lanes<S>,
    {
        let lanes = first..first + V::LEN;
        Self {
            x: V::from_slice(simd, &rows[0][lanes.clone()]),
            y: V::from_slice(simd, &rows[1][lanes.clone()]),
            weight: V::from_slice(simd, &rows[2][lanes.clone()]),
            spacing: V::from_slice(simd, &rows[3][lanes]),
        }
    }

    /// As seen after the shared corner has taken a step.
    #[inline(always)]
    pub fn from<T>(self, x: T, y: T, weight: T) -> Self
    where
        V: Sub<T, Output = V>,
    {
        Self { x: self.x - x, y: self.y - y, weight: self.weight - weight, spacing: self.spacing }
    }
}

/// A function's value and first two derivatives.
#[derive(Clone, Copy)]
struct Curve<V> {
    value: V,
    slope: V,
    bend: V,
}

impl<V: Real> Curve<V> {
    /// `height`·x² where x is positive.
    #[inline(always)]
    fn barrier<S: Simd>(x: V, height: f32) -> Self
    where
        V: Lanes<S>,
    {
        let bend =
            x.simd_gt(0.0).select(V::splat(x.token(), 2.0 * height), V::splat(x.token(), 0.0));
        Self { value: bend * x * x * 0.5, slope: bend * x, bend }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            slope: self.slope + other.slope,
            bend: self.bend + other.bend,
        }
    }
}

impl Penalty {
    #[inline(always)]
    fn smooth<S: Simd, V: Lanes<S>>(&self, defect: V) -> Curve<V> {
        let capped = defect.min(TAIL);
        let square = capped * capped * self.quartic;
        let cube = square * capped;
        Curve {
            value: defect * self.linear + cube * (defect * 4.0 - capped * 3.0),
            slope: cube * 4.0 + self.linear,
            bend: square * 12.0,
        }
    }

    #[inline(always)]
    fn barrier<S: Simd, V: Lanes<S>>(&self, defect: V, stiffness: f32) -> Curve<V> {
        let mut curve = Curve::barrier(defect - self.wall, stiffness * self.height);
        curve.value += (defect - self.limit).max(0.0) * (16.0 * stiffness);
        curve
    }
}

/// The gradient and an always positive-definite Hessian in (x, y, weight).
#[derive(Clone, Copy)]
pub(super) struct Derivatives<T> {
    pub gradient: [T; 3],
    /// xx, xy, yy, xw, yw, ww.
    pub hessian: [T; 6],
}

impl<V: Real> Derivatives<V> {
    /// Adds a term f(q), given f′, f″ and the gradient of q.
    #[inline(always)]
    fn add(&mut self, slope: V, bend: V, [x, y, w]: [V; 3]) {
        self.gradient[0] += slope * x;
        self.gradient[1] += slope * y;
        self.gradient[2] += slope * w;
        self.add_bend(bend, [x, y, w]);
    }

    #[inline(always)]
    fn add_bend(&mut self, bend: V, [x, y, w]: [V; 3]) {
        let (bx, by) = (bend * x, bend * y);
        self.hessian[0] += bx * x;
        self.hessian[1] += bx * y;
        self.hessian[2] += by * y;
        self.hessian[3] += bx * w;
        self.hessian[4] += by * w;
        self.hessian[5] += bend * w * w;
    }

    /// The same as `add`, for a q that does not depend on the weight.
    #[inline(always)]
    fn add_planar(&mut self, slope: V, bend: V, [x, y]: [V; 2]) {
        let bent = bend * x;
        self.gradient[0] += slope * x;
        self.gradient[1] += slope * y;
        self.hessian[0] += bent * x;
        self.hessian[1] += bent * y;
        self.hessian[2] += bend * y * y;
    }
}

/// Triangles (0, u, v), measured. Sides are in the order 0–u, 0–v, u–v.
pub(super) struct Measures<S, V> {
    level: PhantomData<S>,
    pub u: Corner<V>,
    pub v: Corner<V>,
    pub per_squared: [V; 3],
    per_sum: V,
    /// One over four times the area.
    pub per_area: V,
    pub centre: [V; 2],
    /// From the centroid to the orthocentre.
    defect: [V; 2],
    face_term: V,
    pub skews: [V; 3],
    /// l²/h² and its inverse.
    ratios: [[V; 2]; 3],
    /// The distance from each side to the orthocentre, in side lengths.
    pub depths: [V; 3],
    pub qt: V,
    /// 1 − `qd`.
    pub dual_defect: V,
}

impl<S: Simd, V: Lanes<S>> Measures<S, V> {
    #[inline(always)]
    pub fn new(u: Corner<V>, v: Corner<V>) -> Self {
        let (ex, ey, one) = (v.x - u.x, v.y - u.y, V::splat(u.x.token(), 1.0));
        let squared = [u.x * u.x + u.y * u.y, v.x * v.x + v.y * v.y, ex * ex + ey * ey];
        let per_squared = [one / squared[0], one / squared[1], one / squared[2]];
        let per_sum = one / (squared[0] + squared[1] + squared[2]);
        let cross = u.x * v.y - u.y * v.x;
        let per_area = one * 0.5 / cross;
        let (along_u, along_v) = (squared[0] - u.weight, squared[1] - v.weight);
        let ox = (along_u * v.y - along_v * u.y) * per_area;
        let oy = (along_v * u.x - along_u * v.x) * per_area;
        let defect = [ox - (u.x + v.x) * (1.0 / 3.0), oy - (u.y + v.y) * (1.0 / 3.0)];
        let face_term = (defect[0] * defect[0] + defect[1] * defect[1]) * per_sum * 6.0;
        let skews = [
            u.weight * per_squared[0] * -0.5,
            v.weight * per_squared[1] * -0.5,
            (u.weight - v.weight) * per_squared[2] * 0.5,
        ];
        let skew_term =
            (skews[0] * skews[0] + skews[1] * skews[1] + skews[2] * skews[2]) * (2.0 / 3.0);
        let wedges = [u.x * oy - u.y * ox, ox * v.y - oy * v.x];
        Self {
            level: PhantomData,
            u,
            v,
            per_squared,
            per_sum,
            per_area,
            centre: [ox, oy],
            defect,
            face_term,
            skews,
            ratios: [
                ratio(squared[0], per_squared[0], u.spacing + 1.0),
                ratio(squared[1], per_squared[1], v.spacing + 1.0),
                ratio(squared[2], per_squared[2], u.spacing + v.spacing),
            ],
            depths: [
                wedges[0] * per_squared[0],
                wedges[1] * per_squared[1],
                (cross - wedges[0] - wedges[1]) * per_squared[2],
            ],
            qt: cross * per_sum * 3.464_101_6,
            dual_defect: face_term + skew_term,
        }
    }

    /// Whether any live triangle is near enough to a barrier for those terms to count.
    /// In open water none is, and half the work is saved.
    #[inline(always)]
    pub fn is_strained(&self, energy: &Energy, live: V::Mask) -> bool {
        let shallowest = self.depths[0].min(self.depths[1]).min(self.depths[2]);
        let shortest = self.ratios[0][0].min(self.ratios[1][0]).min(self.ratios[2][0]);
        // One skew at its wall makes the dual defect at least two thirds of that.
        let dual_wall = energy.dual.wall.min(SKEW_WALL * (2.0 / 3.0));
        let is_calm = shallowest.simd_ge(energy.margin)
            & shortest.simd_ge(SHORT_FROM.max(energy.shortest * energy.shortest))
            & self.dual_defect.simd_le(dual_wall)
            & self.qt.simd_ge((1.0 - energy.primal.wall).max(0.1));
        (live & !is_calm).any_true()
    }

    /// Each triangle's energy: infinite if it is inverted or nearly flat.
    #[inline(always)]
    pub fn energy(&self, energy: &Energy, is_strained: bool) -> V {
        let (dual, primal) = (self.dual_defect, less(1.0, self.qt));
        let misfits = misfit(self.ratios[0]).value
            + misfit(self.ratios[1]).value
            + misfit(self.ratios[2]).value;
        let mut total = energy.dual.smooth(dual).value
            + energy.primal.smooth(primal).value
            + misfits * energy.size;
        if !is_strained {
            return total;
        }
        total += energy.dual.barrier(dual, energy.stiffness).value
            + energy.primal.barrier(primal, energy.stiffness).value;
        for side in 0..3 {
            total += self.depth_barrier(energy, side).value
                + self.skew_barrier(energy, side).value
                + self.shortness(energy, side).value;
        }
        let is_sound = self.qt.simd_gt(FLATTEST) & total.simd_lt(f32::MAX / 1024.0);
        is_sound.select(total, V::splat(total.token(), f32::INFINITY))
    }

    /// As a function of minus the depth.
    #[inline(always)]
    fn depth_barrier(&self, energy: &Energy, side: usize) -> Curve<V> {
        Curve::barrier(less(energy.margin, self.depths[side]), energy.stiffness)
    }

    /// As a function of the squared skew.
    #[inline(always)]
    fn skew_barrier(&self, energy: &Energy, side: usize) -> Curve<V> {
        Curve::barrier(self.skews[side] * self.skews[side] - SKEW_WALL, 16.0 * energy.stiffness)
    }

    /// A smooth step as a side becomes short, then a barrier; as a function of minus l²/h².
    #[inline(always)]
    fn shortness(&self, energy: &Energy, side: usize) -> Curve<V> {
        let (ratio, wall) = (self.ratios[side][0], energy.shortest * energy.shortest);
        let x = (less(SHORT_FROM, ratio) * (1.0 / SHORT_BAND)).max(0.0).min(1.0);
        let slope = x * less(1.0, x) * (6.0 / SHORT_BAND * energy.short_cost);
        let step = Curve {
            value: x * x * less(3.0, x * 2.0) * energy.short_cost,
            slope,
            bend: slope * (2.0 / SHORT_BAND),
        };
        step.plus(Curve::barrier(less(wall, ratio), 0.25 * energy.stiffness / (wall * wall)))
    }

    /// How far each triangle is past the nearest barrier, relative to where that stands;
    /// negative if it is clear of them all.
    #[inline(always)]
    pub fn excess(&self, energy: &Energy) -> V {
        let shallowest = self.depths[0].min(self.depths[1]).min(self.depths[2]);
        let shortest = self.ratios[0][0].min(self.ratios[1][0]).min(self.ratios[2][0]);
        let longest = self.ratios[0][0].max(self.ratios[1][0]).max(self.ratios[2][0]);
        (self.dual_defect * (1.0 / energy.dual.wall) - 1.0)
            .max(longest * (1.0 / (energy.longest * energy.longest)) - 1.0)
            .max(less(1.0, self.qt) * (1.0 / energy.primal.wall) - 1.0)
            .max(less(0.5, shallowest * (0.5 / energy.margin)))
            .max(less(1.5, shortest * (1.5 / (energy.shortest * energy.shortest))))
    }

    /// Derivatives of `energy` as the shared corner moves and gains weight. The gradient is exact;
    /// the Hessian keeps the Gauss-Newton terms.
    #[inline(always)]
    pub fn derivatives(&self, energy: &Energy, is_strained: bool) -> Derivatives<V> {
        let Self { u, v, per_sum, per_squared, .. } = *self;
        let zero = V::splat(per_sum.token(), 0.0);
        let mut sum = Derivatives { gradient: [zero; 3], hessian: [zero; 6] };
        // The orthocentre moves only along n, by σ·n with σ = lever · (dx, dy) + dw.
        let (ex, ey) = (v.x - u.x, v.y - u.y);
        let n = [ey * self.per_area, -ex * self.per_area];
        let [ox, oy] = self.centre;
        let lever = [ox * 2.0, oy * 2.0];
        // The relative shrinking of the sum of squared sides, and of each squared side.
        let shrink = [(u.x + v.x) * per_sum * 2.0, (u.y + v.y) * per_sum * 2.0];
        let pulls = [
            [u.x * per_squared[0] * 2.0, u.y * per_squared[0] * 2.0],
            [v.x * per_squared[1] * 2.0, v.y * per_squared[1] * 2.0],
            [zero; 2],
        ];
        let of_skews = [
            [self.skews[0] * pulls[0][0], self.skews[0] * pulls[0][1], per_squared[0] * 0.5],
            [self.skews[1] * pulls[1][0], self.skews[1] * pulls[1][1], per_squared[1] * 0.5],
        ];
        let of_defect = [
            [n[0] * lever[0] - 1.0 / 3.0, n[0] * lever[1], n[0]],
            [n[1] * lever[0], n[1] * lever[1] - 1.0 / 3.0, n[1]],
        ];

        let mut dual = energy.dual.smooth(self.dual_defect);
        let mut primal = energy.primal.smooth(less(1.0, self.qt));
        if is_strained {
            dual = dual.plus(energy.dual.barrier(self.dual_defect, energy.stiffness));
            primal = primal.plus(energy.primal.barrier(less(1.0, self.qt), energy.stiffness));
            let turns = [u.x * n[1] - u.y * n[0], n[0] * v.y - n[1] * v.x, ex * n[1] - ey * n[0]];
            let drifts = [[u.y - oy, ox - u.x], [oy - v.y, v.x - ox], [zero; 2]];
            for side in 0..3 {
                let (depth, scale) = (self.depths[side], per_squared[side]);
                let of_depth = [
                    (turns[side] * lever[0] + drifts[side][0]) * scale + depth * pulls[side][0],
                    (turns[side] * lever[1] + drifts[side][1]) * scale + depth * pulls[side][1],
                    turns[side] * scale,
                ];
                let barrier = self.depth_barrier(energy, side);
                sum.add(-barrier.slope, barrier.bend, of_depth);
            }
            for side in 0..2 {
                let (skew, barrier) = (self.skews[side] * 2.0, self.skew_barrier(energy, side));
                sum.add(barrier.slope * skew, barrier.bend * skew * skew, of_skews[side]);
                let (ratio, short) = (self.ratios[side][0], self.shortness(energy, side));
                sum.add_planar(short.slope * ratio, short.bend * ratio * ratio, pulls[side]);
            }
        }

        let face_scale = per_sum * 12.0;
        let mut of_dual = [self.face_term * shrink[0], self.face_term * shrink[1], zero];
        for k in 0..2 {
            let (of_face, of_side) = (face_scale * self.defect[k], self.skews[k] * (4.0 / 3.0));
            for axis in 0..3 {
                of_dual[axis] += of_face * of_defect[k][axis] + of_side * of_skews[k][axis];
            }
            sum.add_bend(dual.slope * face_scale, of_defect[k]);
            sum.add_bend(dual.slope * (4.0 / 3.0), of_skews[k]);

            let [ratio, inverse] = self.ratios[k];
            let (size, stretch) = (misfit([ratio, inverse]), inverse - ratio);
            let bend = size.bend * stretch * stretch + size.slope * (ratio + inverse);
            sum.add_planar(size.slope * stretch * energy.size, bend * energy.size, pulls[k]);
        }
        sum.add(dual.slope, dual.bend, of_dual);

        let of_primal = [self.qt * (n[0] * 2.0 - shrink[0]), self.qt * (n[1] * 2.0 - shrink[1])];
        sum.add_planar(primal.slope, primal.bend, of_primal);
        let roundness = primal.slope * per_sum * 4.0;
        sum.hessian[0] += roundness;
        sum.hessian[2] += roundness;
        sum
    }
}

#[inline(always)]
fn ratio<S: Simd, V: Lanes<S>>(squared: V, per_squared: V, twice_spacing: V) -> [V; 2] {
    let target = twice_spacing * twice_spacing * 0.25;
    [squared / target, target * per_squared]
}

/// The cost of a side's length, as a function of z.
#[inline(always)]
fn misfit<S: Simd, V: Lanes<S>>([ratio, inverse]: [V; 2]) -> Curve<V> {
    let z = ratio + inverse - 2.0;
    let capped = z.min(MISFIT_TAIL) * 2.0;
    Curve {
        value: z + capped * (z * 2.0 - capped * 0.5),
        slope: capped * 2.0 + 1.0,
        bend: z.simd_lt(MISFIT_TAIL).select(V::splat(z.token(), 4.0), V::splat(z.token(), 0.0)),
    }
}
