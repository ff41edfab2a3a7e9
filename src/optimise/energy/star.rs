//! Gathers triangles from a workspace into the kernel's lanes.

use fearless_simd::{f32x8, mask32x8, prelude::*};

use super::kernel::{Corner, Derivatives, Energy, Measures};
use crate::geometry::Surface;
use crate::optimise::workspace::{Mobility, Node, Workspace};
use crate::topology::{FaceId, HalfEdge, Id, VertexId, face_of, side_of};

const LANES: usize = 8;

/// x, y, weight and spacing, a row each, for `N` corners.
type Rows<const N: usize> = [[f32; N]; 4];

/// Measures other nodes from one, in units of its spacing.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    surface: Surface,
    centre: &'a Node,
    scale: f64,
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub fn new(mesh: &'a Workspace, vertex: VertexId) -> Self {
        let centre = mesh.node(vertex);
        Self { surface: mesh.surface, centre, scale: 1.0 / centre.spacing }
    }

    #[inline(always)]
    pub fn put<const N: usize>(self, rows: &mut Rows<N>, lane: usize, node: &Node) {
        let offset = self.surface.offset(self.centre.site.point, node.site.point) * self.scale;
        rows[0][lane] = offset.x as f32;
        rows[1][lane] = offset.y as f32;
        rows[2][lane] =
            ((node.site.weight - self.centre.site.weight) * (self.scale * self.scale)) as f32;
        rows[3][lane] = (node.spacing * self.scale) as f32;
    }
}

#[inline(always)]
fn load<S: Simd, const N: usize>(
    simd: S,
    rows: &Rows<N>,
    first: usize,
    [x, y, weight]: [f32; 3],
) -> Corner<f32x8<S>> {
    Corner::load(simd, rows, first).from(x, y, weight)
}

/// Up to eight consecutive triangles round a vertex: triangle k has corners k and k + 1.
#[derive(Clone, Copy, Default)]
struct Arc {
    corners: Rows<{ LANES + 1 }>,
    triangles: usize,
}

impl Arc {
    #[inline(always)]
    fn measure<S: Simd>(&self, simd: S, step: [f32; 3]) -> (Measures<S, f32x8<S>>, mask32x8<S>) {
        let lanes = f32x8::from_slice(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let measures =
            Measures::new(load(simd, &self.corners, 0, step), load(simd, &self.corners, 1, step));
        (measures, lanes.simd_lt(self.triangles as f32))
    }
}

/// All the triangles at one vertex.
#[derive(Default)]
pub(super) struct Star {
    arcs: Vec<Arc>,
    used: usize,
    /// The vertices round it; the first may come again.
    pub ring: Vec<VertexId>,
}

impl Star {
    #[inline(always)]
    pub fn gather(&mut self, mesh: &Workspace, vertex: VertexId) {
        let (topology, frame) = (&mesh.topology, Frame::new(mesh, vertex));
        self.used = 0;
        self.ring.clear();
        let mut owner = vertex;
        loop {
            let mut start = topology.anchors[owner];
            if frame.centre.mobility != Mobility::Free {
                start = topology.fan_start(start);
            }
            let mut edge = start;
            loop {
                if self.used == self.arcs.len() {
                    self.arcs.push(Arc::default());
                }
                let arc = &mut self.arcs[self.used];
                self.used += 1;
                let first = topology.target(edge);
                self.ring.push(first);
                frame.put(&mut arc.corners, 0, mesh.node(first));
                for lane in 1..=LANES {
                    let (face, back) = (topology.face(face_of(edge)), [2, 0, 1, 0][side_of(edge)]);
                    self.ring.push(face.corners[back]);
                    frame.put(&mut arc.corners, lane, mesh.node(face.corners[back]));
                    arc.triangles = lane;
                    edge = face.twins[back];
                    if edge == start || edge >= HalfEdge::SEAM {
                        break;
                    }
                }
                if edge == start || edge >= HalfEdge::SEAM {
                    break;
                }
            }
            owner = mesh.node(owner).sibling;
            if owner == VertexId::NONE || owner == vertex {
                return;
            }
        }
    }

    /// The star's energy after its vertex takes a step.
    #[inline(always)]
    pub fn energy<S: Simd>(&self, simd: S, energy: &Energy, step: [f32; 3]) -> f32 {
        let mut total = 0.0;
        for arc in &self.arcs[..self.used] {
            let (measures, live) = arc.measure(simd, step);
            total += sum(measures.energy(energy, measures.is_strained(energy, live)), live);
        }
        total
    }

    /// The star's energy, and its derivatives with respect to a step.
    #[inline(always)]
    pub fn model<S: Simd>(&self, simd: S, energy: &Energy) -> (f32, Derivatives<f32>) {
        let mut value = 0.0;
        let mut total = Derivatives { gradient: [0.0; 3], hessian: [0.0; 6] };
        for arc in &self.arcs[..self.used] {
            let (measures, live) = arc.measure(simd, [0.0; 3]);
            let is_strained = measures.is_strained(energy, live);
            value += sum(measures.energy(energy, is_strained), live);
            let lanes = measures.derivatives(energy, is_strained);
            for k in 0..3 {
                total.gradient[k] += sum(lanes.gradient[k], live);
            }
            for k in 0..6 {
                total.hessian[k] += sum(lanes.hessian[k], live);
            }
        }
        (value, total)
    }
}

#[inline(always)]
fn sum<S: Simd>(values: f32x8<S>, live: mask32x8<S>) -> f32 {
    live.select(values, f32x8::splat(values.simd, 0.0)).reduce_sum()
}

/// How one triangle stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Score {
    pub face: FaceId,
    pub energy: f32,
    /// Positive if the triangle is past a barrier.
    pub excess: f32,
}

/// Scores any triangles, eight at a time.
#[inline(always)]
pub(super) fn score<S: Simd>(
    simd: S,
    mesh: &Workspace,
    energy: &Energy,
    faces: &[FaceId],
    mut visit: impl FnMut(Score),
) {
    let mut rows = [[[0.0; LANES]; 4]; 2];
    for batch in faces.chunks(LANES) {
        for (lane, &face) in batch.iter().enumerate() {
            let [a, b, c] = mesh.topology.face(face).corners;
            let frame = Frame::new(mesh, a);
            frame.put(&mut rows[0], lane, mesh.node(b));
            frame.put(&mut rows[1], lane, mesh.node(c));
        }
        let measures =
            Measures::new(load(simd, &rows[0], 0, [0.0; 3]), load(simd, &rows[1], 0, [0.0; 3]));
        let (energies, excesses) = (measures.energy(energy, true), measures.excess(energy));
        for (lane, &face) in batch.iter().enumerate() {
            visit(Score { face, energy: energies[lane], excess: excesses[lane] });
        }
    }
}
