//! A group of cells, laid out eight to a batch, and their energy as a function of the steps that
//! all their sites take. Steps are in each site's own tangent plane, in units of its spacing.

use fearless_simd::{Simd, f32x4, f32x8, prelude::*};
use rustc_hash::FxHashMap;

use super::cell::{Kite, Moments};
use super::kernel::{Corner, Energy, Measures};
use super::presets::Centring;
use super::star::Frame;
use crate::geometry::{Surface, Vector};
use crate::optimise::workspace::Workspace;
use crate::topology::{Grouping, Id, PerVertex, VertexId};

pub(super) const WIDTH: usize = 8;
pub(super) const MOST_SIDES: usize = 8;
/// A group also moves this many rings of its neighbours' sites, and then forgets their steps. That
/// makes its own steps fit those that the neighbours find.
const OVERLAP: u8 = 3;

/// What may happen at a vertex.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Freedom {
    /// It has no whole cell, or one with too many sides.
    NoCell,
    /// It stays, but its cell counts.
    Held,
    Free,
}

#[derive(Default)]
struct Batch {
    /// For each neighbour in turn, and then the first again: x, y, weight and spacing.
    corners: [[[f32; WIDTH]; 4]; MOST_SIDES + 1],
    /// The turn, with the change of unit, from each neighbour's plane into the site's.
    turns: [[[f32; WIDTH]; 2]; MOST_SIDES + 1],
    neighbours: [[u32; WIDTH]; MOST_SIDES + 1],
    /// The share of each triangle's energy that this site counts: one over its corners that move.
    shares: [[f32; WIDTH]; MOST_SIDES],
    sides: [f32; WIDTH],
    most_sides: usize,
}

pub(super) struct Cells {
    batches: Vec<Batch>,
    /// Its own sites come first. One more slot, which never moves, stands for all others.
    moves: Vec<bool>,
    is_flat: bool,
}

/// One value for each site's x, y and weight, and one of padding.
pub(super) type PerSite = [[f32; 4]];

impl Cells {
    pub fn of(
        mesh: &Workspace,
        groups: &Grouping<VertexId>,
        group: u32,
        freedom: &PerVertex<Freedom>,
    ) -> Self {
        let mut sites = Vec::from_iter(groups.members(group).iter().map(|&vertex| (vertex, 0)));
        let (mut guests, mut batches, mut done) =
            (FxHashMap::default(), Vec::with_capacity(sites.len() * 5 / 4 / WIDTH), 0);
        let is_moving =
            |(vertex, ring): (VertexId, u8)| ring <= OVERLAP && freedom[vertex] == Freedom::Free;
        let is_flat = !matches!(mesh.surface, Surface::Sphere(_));
        while let Some(&(vertex, ring)) = sites.get(done) {
            let lane = done % WIDTH;
            batches.extend((lane == 0).then(Batch::default));
            let (batch, frame) = (&mut batches[done / WIDTH], Frame::new(mesh, vertex));
            done += 1;
            if freedom[vertex] == Freedom::NoCell {
                continue;
            }
            let (mut moving, mut sides) = ([0.0; MOST_SIDES + 1], 0);
            for edge in mesh.topology.fan_from(mesh.topology.anchors[vertex]) {
                let other = mesh.topology.target(edge);
                let slot = if groups.homes[other] == group {
                    Some(groups.places[other].index())
                } else if ring <= OVERLAP {
                    Some(*guests.entry(other.0).or_insert_with(|| {
                        sites.push((other, ring + 1));
                        sites.len() - 1
                    }))
                } else {
                    guests.get(&other.0).copied()
                };
                frame.put(&mut batch.corners[sides], lane, mesh.node(other));
                batch.neighbours[sides][lane] = slot.map_or(u32::MAX, |slot| slot as u32);
                moving[sides] =
                    f32::from(u8::from(slot.is_some_and(|slot| is_moving(sites[slot]))));
                let [x, y, _, spacing] = [0, 1, 2, 3].map(|row| batch.corners[sides][row][lane]);
                let turn = match is_flat {
                    true => [1.0, 0.0],
                    false => turn_between(
                        mesh.surface.offset(mesh.point(other), mesh.point(vertex))
                            * (-1.0 / mesh.node(vertex).spacing),
                        [x, y],
                    ),
                };
                (0..2).for_each(|row| batch.turns[sides][row][lane] = turn[row] * spacing);
                sides += 1;
            }
            batch.close(lane, sides);
            moving[sides] = moving[0];
            if is_moving((vertex, ring)) {
                (0..sides).for_each(|side| {
                    batch.shares[side][lane] = 1.0 / (1.0 + moving[side] + moving[side + 1])
                });
            }
        }
        let mut moves = Vec::from_iter(sites.into_iter().map(is_moving));
        moves.resize(WIDTH * (batches.len() + 1), false);
        let still = (WIDTH * batches.len()) as u32;
        for slot in batches.iter_mut().flat_map(|batch| batch.neighbours.as_flattened_mut()) {
            *slot = still.min(*slot);
        }
        Self { batches, moves, is_flat }
    }

    /// Whether each slot's site may move.
    pub fn moves(&self) -> &[bool] {
        &self.moves
    }

    /// The energy after these steps, whose gradient is added to `gradient`. With `CURVATURE`, the
    /// second derivatives of the triangles' energy are written too.
    #[inline(always)]
    pub fn energy<S: Simd, const CURVATURE: bool>(
        &self,
        simd: S,
        (energy, centring): (&Energy, &Centring),
        steps: &PerSite,
        gradient: &mut PerSite,
        curvature: &mut PerSite,
    ) -> f64 {
        let (zero, mut total) = (f32x8::splat(simd, 0.0), 0.0);
        let mut corners =
            [Corner { x: zero, y: zero, weight: zero, spacing: zero }; MOST_SIDES + 1];
        let mut kites = [Kite::of(&Measures::new(corners[0], corners[1])); MOST_SIDES];
        for (number, batch) in self.batches.iter().enumerate() {
            let (own, sides) =
                (WIDTH * number..WIDTH * (number + 1), f32x8::from_slice(simd, &batch.sides));
            let [x, y, weight] = gather(simd, |lane| steps[own.start + lane]);
            for (slot, corner) in corners.iter_mut().enumerate().take(batch.most_sides + 1) {
                let [dx, dy, dw] =
                    gather(simd, |lane| steps[batch.neighbours[slot][lane] as usize]);
                let (base, [cos, sin]) = (
                    Corner::<f32x8<S>>::load(simd, &batch.corners[slot], 0),
                    self.turn(simd, batch, slot),
                );
                *corner = base.from(
                    x - (cos * dx - sin * dy),
                    y - (sin * dx + cos * dy),
                    weight - dw * base.spacing * base.spacing,
                );
            }
            let (mut value, mut slopes, mut bends) = (zero, [zero; 3], [zero; 3]);
            let mut cell = Moments { offset: [zero; 2], strain: [zero; 2] };
            for slot in 0..batch.most_sides {
                let (triangle, live) =
                    (Measures::new(corners[slot], corners[slot + 1]), sides.simd_gt(slot as f32));
                kites[slot] = Kite::of(&triangle);
                let (share, part) =
                    (f32x8::from_slice(simd, &batch.shares[slot]), kites[slot].moments());
                let counts = share.simd_gt(0.0);
                let is_strained = triangle.is_strained(energy, counts);
                value += counts.select(share * triangle.energy(energy, is_strained), zero);
                let terms = triangle.derivatives(energy, is_strained);
                for (axis, diagonal) in [0, 2, 5].into_iter().enumerate() {
                    slopes[axis] += counts.select(terms.gradient[axis], zero);
                    if CURVATURE {
                        bends[axis] += counts.select(terms.hessian[diagonal], zero);
                    }
                }
                for axis in 0..2 {
                    cell.offset[axis] += live.select(part.offset[axis], zero);
                    cell.strain[axis] += live.select(part.strain[axis], zero);
                }
            }
            for (moment, cost) in
                [(&mut cell.offset, centring.offset), (&mut cell.strain, centring.strain)]
            {
                value += (moment[0] * moment[0] + moment[1] * moment[1]) * cost;
                *moment = [moment[0] * (2.0 * cost), moment[1] * (2.0 * cost)];
            }
            let mut carried = [zero; 3];
            for slot in 0..=batch.most_sides {
                let mut pull = std::mem::replace(&mut carried, [zero; 3]);
                if slot < batch.most_sides {
                    let live = sides.simd_gt(slot as f32);
                    let [first, second] = kites[slot].gradient(&cell);
                    for axis in 0..3 {
                        pull[axis] += live.select(first[axis], zero);
                        carried[axis] = live.select(second[axis], zero);
                    }
                }
                for axis in 0..3 {
                    slopes[axis] -= pull[axis];
                }
                let ([cos, sin], spacing) = (self.turn(simd, batch, slot), corners[slot].spacing);
                let turned = [
                    cos * pull[0] + sin * pull[1],
                    cos * pull[1] - sin * pull[0],
                    pull[2] * spacing * spacing,
                ];
                scatter(turned, gradient, |lane| batch.neighbours[slot][lane] as usize);
            }
            scatter(slopes, gradient, |lane| own.start + lane);
            if CURVATURE {
                scatter(bends, curvature, |lane| own.start + lane);
            }
            total += f64::from(value.iter().sum::<f32>());
        }
        total
    }

    #[inline(always)]
    fn turn<S: Simd>(&self, simd: S, batch: &Batch, slot: usize) -> [f32x8<S>; 2] {
        let sin = if self.is_flat {
            f32x8::splat(simd, 0.0)
        } else {
            f32x8::from_slice(simd, &batch.turns[slot][1])
        };
        [f32x8::from_slice(simd, &batch.turns[slot][0]), sin]
    }
}

impl Batch {
    /// Repeats a lane's first neighbour after its last.
    fn close(&mut self, lane: usize, sides: usize) {
        (0..4).for_each(|row| self.corners[sides][row][lane] = self.corners[0][row][lane]);
        (0..2).for_each(|row| self.turns[sides][row][lane] = self.turns[0][row][lane]);
        self.neighbours[sides][lane] = self.neighbours[0][lane];
        (self.sides[lane], self.most_sides) = (sides as f32, self.most_sides.max(sides));
    }
}

/// The cosine and sine of the turn from one vector to another of the same length.
fn turn_between(from: Vector, [x, y]: [f32; 2]) -> [f32; 2] {
    let to = Vector::new(x.into(), y.into());
    [from.dot(to), from.cross(to)].map(|part| (part / from.squared()) as f32)
}

#[inline(always)]
fn gather<S: Simd>(simd: S, of_lane: impl Fn(usize) -> [f32; 4]) -> [f32x8<S>; 3] {
    let mut sites = [[0.0; 4]; WIDTH];
    (0..WIDTH).for_each(|lane| sites[lane] = of_lane(lane));
    let quarter =
        |k: usize| f32x8::from_slice(simd, &sites.as_flattened()[WIDTH * k..WIDTH * (k + 1)]);
    let ((even_low, odd_low), (even_high, odd_high)) =
        (quarter(0).deinterleave(quarter(1)), quarter(2).deinterleave(quarter(3)));
    let (x, weight) = even_low.deinterleave(even_high);
    [x, odd_low.deinterleave(odd_high).0, weight]
}

#[inline(always)]
fn scatter<S: Simd>(
    [x, y, weight]: [f32x8<S>; 3],
    sums: &mut PerSite,
    slot: impl Fn(usize) -> usize,
) {
    let ((even_low, even_high), (odd_low, odd_high)) =
        (x.interleave(weight), y.interleave(f32x8::splat(x.simd, 0.0)));
    let (low, high) = (even_low.interleave(odd_low), even_high.interleave(odd_high));
    let sites = [*low.0, *low.1, *high.0, *high.1];
    for (lane, site) in sites.as_flattened().as_chunks::<4>().0.iter().enumerate() {
        let sum = &mut sums[slot(lane)];
        *sum = *(f32x4::from_slice(x.simd, sum) + f32x4::from_slice(x.simd, site));
    }
}
