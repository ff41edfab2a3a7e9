//! One damped Newton step of one vertex, in position and weight together.

use fearless_simd::{Simd, dispatch};

use super::Search;
use super::kernel::{Derivatives, Real};
use crate::geometry::{Site, Vector};
use crate::optimise::Mode;
use crate::optimise::lines::Stop;
use crate::optimise::workspace::Mobility;
use crate::topology::VertexId;

/// The longest step in position, in spacings, and in weight, in squared spacings.
pub(super) const MAX_STEP: f32 = 0.3;
/// Neighbours will follow a move, so it pays to go past the minimum that they allow now.
pub(super) const OVER_RELAXATION: f32 = 1.45;
/// How often a step that fails is tried again, shorter.
const RETRIES: usize = 4;
pub(super) const SHORTENING: f32 = 0.4;

/// The quadratic model in position alone, with the weight following at its best value.
pub(super) struct Reduced<T> {
    gradient: [T; 2],
    hessian: [T; 3],
    /// The weight's step is `weight[2]` plus the other two times the step in position.
    weight: [T; 3],
    /// What the weight gains without any move.
    pub weight_gain: T,
}

impl<T: Real> Reduced<T> {
    /// `give` is minus one over the weight's own curvature, or 0 if the weight must stay.
    #[inline(always)]
    pub fn new(model: &Derivatives<T>, give: T) -> Self {
        let ([gx, gy, gw], [xx, xy, yy, xw, yw, _]) = (model.gradient, model.hessian);
        let weight = [xw * give, yw * give, gw * give];
        Self {
            gradient: [gx + gw * weight[0], gy + gw * weight[1]],
            hessian: [xx + xw * weight[0], xy + xw * weight[1], yy + yw * weight[1]],
            weight,
            weight_gain: gw * weight[2] * -0.5,
        }
    }

    /// The best step, and what it gains.
    #[inline(always)]
    pub fn free_step(&self) -> ([T; 2], T) {
        let ([gx, gy], [xx, xy, yy]) = (self.gradient, self.hessian);
        let determinant = xx * yy - xy * xy;
        let step = [(xy * gy - yy * gx) / determinant, (xy * gx - xx * gy) / determinant];
        (step, (step[0] * gx + step[1] * gy) * -0.5)
    }

    /// The weight's step to go with a move, of which `share` of the weight's own step is taken.
    #[inline(always)]
    pub fn weight_step(&self, [x, y]: [T; 2], share: T) -> T {
        self.weight[0] * x + self.weight[1] * y + self.weight[2] * share
    }
}

impl Reduced<f32> {
    /// The best distance along a unit direction, and what it gains.
    #[inline(always)]
    fn step_along(&self, direction: Vector) -> (f32, f32) {
        let ([gx, gy], [xx, xy, yy]) = (self.gradient, self.hessian);
        let (x, y) = (direction.x as f32, direction.y as f32);
        let slope = gx * x + gy * y;
        let distance = -slope / (xx * x * x + 2.0 * xy * x * y + yy * y * y);
        (distance, -0.5 * slope * distance)
    }
}

impl Search<'_> {
    /// Improves a vertex if that promises more than `worthwhile`. Returns the fall in energy,
    /// and leaves the vertex's neighbours in `self.star.ring`.
    pub(super) fn relax(&mut self, vertex: VertexId, worthwhile: f32) -> f32 {
        dispatch!(self.level, simd => self.relax_with(simd, vertex, worthwhile))
    }

    #[inline(always)]
    fn relax_with<S: Simd>(&mut self, simd: S, vertex: VertexId, worthwhile: f32) -> f32 {
        self.star.gather(self.mesh, vertex);
        let (before, mut model) = self.star.model(simd, &self.energy);
        let pull = self.pull_on(vertex);
        pull.inspect(|pull| pull.add_to(&mut model));
        let model = Reduced::new(
            &model,
            if self.mode == Mode::Primal { 0.0 } else { -1.0 / model.hessian[5] },
        );
        let node = *self.mesh.node(vertex);
        let surface = self.mesh.surface;

        let (mut step, mut distance, mut promise) = ([0.0; 2], 0.0, 0.0);
        match node.mobility {
            Mobility::Free => {
                (step, promise) = model.free_step();
                distance = step[0].abs().max(step[1].abs());
            }
            Mobility::Sliding => {
                let here = Stop { along: node.along, point: node.site.point };
                let directions = self.lines.directions(node.curve as usize, here);
                for (direction, ahead) in directions.into_iter().zip([true, false]) {
                    let (length, gain) = model.step_along(direction);
                    if (length > 0.0) == ahead && gain > promise {
                        (distance, promise) = (length, gain);
                    }
                }
            }
            Mobility::Fixed => {}
        }
        let is_promising = promise + model.weight_gain > worthwhile;
        if !is_promising {
            return 0.0;
        }

        let slides = node.mobility == Mobility::Sliding && distance != 0.0;
        let track = slides.then(|| self.mesh.track(self.lines, vertex)).flatten();
        let mut share = OVER_RELAXATION.min(MAX_STEP / distance.abs());
        for attempt in 0..=RETRIES {
            let (mut point, mut along, mut moved) = (node.site.point, node.along, [0.0; 2]);
            if node.mobility == Mobility::Free {
                moved = [step[0] * share, step[1] * share];
                point = surface
                    .advance(point, Vector::new(moved[0].into(), moved[1].into()) * node.spacing);
            } else if let Some(track) = track {
                if attempt == RETRIES {
                    // The curve blocks every move, but the weight may still gain.
                    share = 1.0;
                } else if let Some(stop) =
                    track.slide(self.lines, f64::from(distance * share) * node.spacing)
                {
                    let offset = surface.offset(point, stop.point) * (1.0 / node.spacing);
                    (point, along, moved) =
                        (stop.point, stop.along, [offset.x as f32, offset.y as f32]);
                } else {
                    share *= SHORTENING;
                    continue;
                }
            }
            let weight_step = model.weight_step(moved, share).clamp(-MAX_STEP, MAX_STEP);
            let gain = before
                - self.star.energy(simd, &self.energy, [moved[0], moved[1], weight_step])
                - pull.map_or(0.0, |pull| pull.rise(moved));
            if gain > 0.0 {
                let weight =
                    node.site.weight + f64::from(weight_step) * node.spacing * node.spacing;
                if self.mesh.place_within(
                    self.guard.as_ref(),
                    vertex,
                    Site { point, weight },
                    along,
                ) {
                    return gain;
                }
            }
            share *= SHORTENING;
        }
        0.0
    }
}
