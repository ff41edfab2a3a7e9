//! One damped Newton step of one vertex, in position and weight together.

use fearless_simd::{Simd, dispatch};

use super::Search;
use super::kernel::Derivatives;
use crate::geometry::{Site, Vector};
use crate::optimise::Mode;
use crate::optimise::workspace::Role;

/// The longest step in position, in spacings, and in weight, in squared spacings.
const MAX_STEP: f32 = 0.3;
/// Neighbours will follow a move, so it pays to go past the minimum that they allow now.
const OVER_RELAXATION: f32 = 1.45;
/// How often a step that fails is tried again, shorter.
const RETRIES: usize = 4;

/// The quadratic model in position alone, with the weight following at its best value.
struct Reduced {
    gradient: [f32; 2],
    hessian: [f32; 3],
    /// The weight's step is `weight[2]` plus the other two times the step in position.
    weight: [f32; 3],
    /// What the weight gains without any move.
    weight_gain: f32,
}

impl Reduced {
    #[inline(always)]
    fn new(model: &Derivatives<f32>, weighted: bool) -> Self {
        let ([gx, gy, gw], [xx, xy, yy, xw, yw, ww]) = (model.gradient, model.hessian);
        let give = if weighted { -1.0 / ww } else { 0.0 };
        let weight = [xw * give, yw * give, gw * give];
        Self {
            gradient: [gx + gw * weight[0], gy + gw * weight[1]],
            hessian: [xx + xw * weight[0], xy + xw * weight[1], yy + yw * weight[1]],
            weight,
            weight_gain: -0.5 * gw * weight[2],
        }
    }

    #[inline(always)]
    fn free_step(&self) -> [f32; 2] {
        let ([gx, gy], [xx, xy, yy]) = (self.gradient, self.hessian);
        let scale = 1.0 / (xx * yy - xy * xy);
        [(xy * gy - yy * gx) * scale, (xy * gx - xx * gy) * scale]
    }

    /// The best distance along a unit direction, and what it gains.
    #[inline(always)]
    fn step_along(&self, direction: Vector) -> (f32, f32) {
        let ([gx, gy], [xx, xy, yy]) = (self.gradient, self.hessian);
        let (x, y) = (direction.x as f32, direction.y as f32);
        let slope = gx * x + gy * y;
        let distance = -slope / (xx * x * x + 2.0 * xy * x * y + yy * y * y);
        (distance, -0.5 * slope * distance)
    }

    /// The weight's step to go with a move, of which `share` of the weight's own step is taken.
    #[inline(always)]
    fn weight_step(&self, [x, y]: [f32; 2], share: f32) -> f32 {
        (self.weight[0] * x + self.weight[1] * y + self.weight[2] * share)
            .clamp(-MAX_STEP, MAX_STEP)
    }
}

impl Search<'_> {
    /// Improves a vertex if that promises more than `worthwhile`. Returns the fall in energy,
    /// and leaves the vertex's neighbours in `self.star.ring`.
    pub(super) fn relax(&mut self, vertex: u32, worthwhile: f32) -> f32 {
        dispatch!(self.level, simd => self.relax_with(simd, vertex, worthwhile))
    }

    #[inline(always)]
    fn relax_with<S: Simd>(&mut self, simd: S, vertex: u32, worthwhile: f32) -> f32 {
        self.star.gather(self.mesh, vertex);
        let (before, model) = self.star.model(simd, &self.energy);
        let model = Reduced::new(&model, self.mode != Mode::Primal);
        let node = *self.mesh.node(vertex);
        let surface = self.mesh.surface;

        let (mut step, mut distance, mut promise, mut track) = ([0.0; 2], 0.0, 0.0, None);
        match node.role {
            Role::Free => {
                step = model.free_step();
                promise = -0.5 * (step[0] * model.gradient[0] + step[1] * model.gradient[1]);
                distance = step[0].abs().max(step[1].abs());
            }
            Role::Sliding => {
                track = self.mesh.track(self.lines, vertex);
                // At a bend the two ways differ.
                for ahead in [true, false] {
                    let Some(track) = &track else { break };
                    let (length, gain) =
                        model.step_along(self.lines.direction(track.curve, track.along, ahead));
                    if (length > 0.0) == ahead && gain > promise {
                        (distance, promise) = (length, gain);
                    }
                }
            }
            Role::Fixed => {}
        }
        let is_promising = promise + model.weight_gain > worthwhile;
        if !is_promising {
            return 0.0;
        }

        let mut share = OVER_RELAXATION.min(MAX_STEP / distance.abs());
        for attempt in 0..=RETRIES {
            let (mut point, mut along, mut moved) = (node.site.point, node.along, [0.0; 2]);
            if node.role == Role::Free {
                moved = [step[0] * share, step[1] * share];
                point = surface
                    .advance(point, Vector::new(moved[0].into(), moved[1].into()) * node.spacing);
            } else if let Some(track) = track.filter(|_| distance != 0.0) {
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
                    share *= 0.4;
                    continue;
                }
            }
            let weight_step = model.weight_step(moved, share);
            let gain =
                before - self.star.energy(simd, &self.energy, [moved[0], moved[1], weight_step]);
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
            share *= 0.4;
        }
        0.0
    }

    /// Relaxes every vertex that is awake. One that gains enough wakes its neighbours.
    pub(super) fn sweep(&mut self, worthwhile: f32) -> bool {
        let mut any = false;
        for vertex in 0..self.mesh.nodes.len() as u32 {
            let node = self.mesh.node(vertex);
            if !node.awake || node.frozen || !self.mesh.topology.is_used(vertex) {
                continue;
            }
            let stirred = self.relax(vertex, 0.3 * worthwhile) > worthwhile;
            self.mesh.nodes[vertex as usize].awake = stirred;
            if stirred {
                any = true;
                for &neighbour in &self.star.ring {
                    self.mesh.nodes[neighbour as usize].awake = true;
                }
            }
        }
        any
    }
}
