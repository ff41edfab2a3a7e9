//! Relaxes eight free vertices at once, one in each lane. None is the neighbour of another, so
//! this equals relaxing them in turn; but no lane waits for its own arithmetic.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*};

use super::Search;
use super::kernel::{Corner, Derivatives, Measures};
use super::relax::{MAX_STEP, OVER_RELAXATION, Reduced, SHORTENING};
use super::star::Frame;
use crate::geometry::{Site, Vector};
use crate::optimise::Mode;
use crate::optimise::workspace::{AWAKE, Mobility, Workspace};
use crate::topology::{PerVertex, VertexId, face_of, side_of};

const WIDTH: usize = 8;
const MOST_TRIANGLES: usize = 8;
/// Vertices are taken this many at a time, so that they stay in cache while they wait for a batch.
const WINDOW: usize = 512;
/// After this many steps have failed, a vertex goes on alone.
const ATTEMPTS: usize = 2;

#[derive(Default)]
pub(super) struct Batch {
    /// For each neighbour in turn, and then the first again: x, y, weight and spacing.
    corners: [[[f32; WIDTH]; 4]; MOST_TRIANGLES + 1],
    rings: [[VertexId; MOST_TRIANGLES]; WIDTH],
    vertices: [VertexId; WIDTH],
    triangles: [f32; WIDTH],
    most_triangles: usize,
    count: usize,
    /// For each vertex, the number of the last batch that held a neighbour of it.
    claims: PerVertex<u32>,
    number: u32,
    waiting: Vec<VertexId>,
}

impl Batch {
    /// False if the vertex has too many triangles.
    #[inline(always)]
    fn add(&mut self, mesh: &Workspace, vertex: VertexId) -> bool {
        let (frame, start, lane) =
            (Frame::new(mesh, vertex), mesh.topology.anchors[vertex], self.count % WIDTH);
        let mut edge = start;
        for slot in 0..MOST_TRIANGLES {
            let (face, back) = (mesh.topology.face(face_of(edge)), [2, 0, 1, 0][side_of(edge)]);
            let neighbour = face.corners[back];
            frame.put(&mut self.corners[slot], lane, mesh.node(neighbour));
            (self.rings[lane][slot], self.claims[neighbour]) = (neighbour, self.number);
            edge = face.twins[back];
            if edge == start {
                (0..4)
                    .for_each(|row| self.corners[slot + 1][row][lane] = self.corners[0][row][lane]);
                (self.vertices[lane], self.triangles[lane]) = (vertex, (slot + 1) as f32);
                (self.count, self.most_triangles) = (lane + 1, self.most_triangles.max(slot + 1));
                return true;
            }
        }
        false
    }

    #[inline(always)]
    fn measure<S: Simd>(
        &self,
        simd: S,
        slot: usize,
        [x, y, weight]: [f32x8<S>; 3],
    ) -> Measures<S, f32x8<S>> {
        let [first, second] = [&self.corners[slot], &self.corners[slot + 1]];
        Measures::new(
            Corner::load(simd, first, 0).from(x, y, weight),
            Corner::load(simd, second, 0).from(x, y, weight),
        )
    }
}

impl Search<'_> {
    /// Relaxes every vertex that is awake. One that gains enough wakes its neighbours.
    pub(super) fn sweep(&mut self, worthwhile: f32) -> bool {
        let (count, mut waiting) = (self.mesh.nodes.len(), std::mem::take(&mut self.batch.waiting));
        self.batch.claims.resize(count, 0);
        self.batch.number += 1;
        self.has_stirred = false;
        for first in (0..count).step_by(WINDOW) {
            waiting.extend(self.mesh.marked(AWAKE, first..count.min(first + WINDOW)));
            while !waiting.is_empty() {
                let number = self.batch.number;
                waiting.retain(|&vertex| !self.admit(vertex, worthwhile));
                if self.batch.number == number && !waiting.is_empty() {
                    // The next window can fill the batch.
                    if first + WINDOW < count && waiting.len() < 4 * WIDTH {
                        break;
                    }
                    self.flush(worthwhile);
                }
            }
        }
        self.flush(worthwhile);
        self.batch.waiting = waiting;
        self.has_stirred
    }

    /// Relaxes a vertex now or in the open batch. False if a neighbour in that makes it wait.
    #[inline(always)]
    fn admit(&mut self, vertex: VertexId, worthwhile: f32) -> bool {
        if self.batch.claims[vertex] == self.batch.number {
            return false;
        }
        let node = self.mesh.node(vertex);
        if node.frozen || !self.mesh.topology.is_used(vertex) {
            return true;
        }
        if node.mobility != Mobility::Free
            || self.guard.is_some()
            || self.pull_on(vertex).is_some()
            || !self.batch.add(self.mesh, vertex)
        {
            self.relax_alone(vertex, worthwhile);
        } else if self.batch.count == WIDTH {
            self.flush(worthwhile);
        }
        true
    }

    fn relax_alone(&mut self, vertex: VertexId, worthwhile: f32) {
        self.mesh.marks[vertex] &= !AWAKE;
        if self.relax(vertex, 0.3 * worthwhile) > worthwhile {
            self.has_stirred = true;
            self.star.ring.iter().chain([&vertex]).for_each(|&v| self.mesh.marks[v] |= AWAKE);
        }
    }

    #[inline(never)]
    fn flush(&mut self, worthwhile: f32) {
        let (mut steps, mut gains) = ([[0.0; WIDTH]; 3], [0.0; WIDTH]);
        if self.batch.count > 0 {
            self.batch.triangles[self.batch.count..].fill(0.0);
            (steps, gains) =
                dispatch!(self.level, simd => self.solve_batch(simd, 0.3 * worthwhile));
        }
        for lane in 0..self.batch.count {
            let (vertex, gain) = (self.batch.vertices[lane], gains[lane]);
            self.mesh.marks[vertex] &= !AWAKE;
            if gain < 0.0 {
                self.relax_alone(vertex, worthwhile);
            } else if gain > 0.0 {
                let (node, [x, y, weight]) =
                    (self.mesh.node(vertex), [0, 1, 2].map(|k| f64::from(steps[k][lane])));
                let site = Site {
                    point: self
                        .mesh
                        .surface
                        .advance(node.site.point, Vector::new(x, y) * node.spacing),
                    weight: node.site.weight + weight * node.spacing * node.spacing,
                };
                self.mesh.place(vertex, site, 0.0);
            }
            if gain > worthwhile {
                self.has_stirred = true;
                let ring = &self.batch.rings[lane][..self.batch.triangles[lane] as usize];
                ring.iter().chain([&vertex]).for_each(|&v| self.mesh.marks[v] |= AWAKE);
            }
        }
        (self.batch.count, self.batch.most_triangles) = (0, 0);
        self.batch.number += 1;
    }

    /// Each lane's step and gain. The gain is 0 if no step was worth trying, and negative if all failed.
    #[inline(always)]
    fn solve_batch<S: Simd>(&self, simd: S, worthwhile: f32) -> ([[f32; WIDTH]; 3], [f32; WIDTH]) {
        let (batch, energy, zero) = (&self.batch, &self.energy, f32x8::splat(simd, 0.0));
        let triangles = f32x8::from_slice(simd, &batch.triangles);
        let (mut before, mut model) =
            (zero, Derivatives { gradient: [zero; 3], hessian: [zero; 6] });
        for slot in 0..batch.most_triangles {
            let (measures, live) =
                (batch.measure(simd, slot, [zero; 3]), triangles.simd_gt(slot as f32));
            let is_strained = measures.is_strained(energy, live);
            before += live.select(measures.energy(energy, is_strained), zero);
            let terms = measures.derivatives(energy, is_strained);
            for k in 0..3 {
                model.gradient[k] += live.select(terms.gradient[k], zero);
            }
            for k in 0..6 {
                model.hessian[k] += live.select(terms.hessian[k], zero);
            }
        }
        let give = if self.mode == Mode::Primal { zero } else { -1.0 / model.hessian[5] };
        let model = Reduced::new(&model, give);
        let ([x, y], promise) = model.free_step();
        let mut pending = (promise + model.weight_gain).simd_gt(worthwhile);
        let mut share = (MAX_STEP / x.abs().max(y.abs())).min(OVER_RELAXATION);
        let (mut step, mut gain) = ([zero; 3], zero);
        for _ in 0..ATTEMPTS {
            if !pending.any_true() {
                break;
            }
            let moved = [x * share, y * share];
            step =
                [moved[0], moved[1], model.weight_step(moved, share).max(-MAX_STEP).min(MAX_STEP)];
            let mut after = zero;
            for slot in 0..batch.most_triangles {
                let (measures, live) =
                    (batch.measure(simd, slot, step), triangles.simd_gt(slot as f32) & pending);
                after +=
                    live.select(measures.energy(energy, measures.is_strained(energy, live)), zero);
            }
            gain = pending.select(before - after, gain);
            pending &= !gain.simd_gt(0.0);
            share = pending.select(share * SHORTENING, share);
        }
        ([*step[0], *step[1], *step[2]], *pending.select(zero - 1.0, gain))
    }
}
