//! Connectivity in flat arrays. Nothing here sees a coordinate.
//!
//! Half-edge `4·f + k` is side k of face f, and runs from corner k to corner k + 1.

mod build;
mod check;
mod edit;
mod journal;

use std::ops::Range;

use crate::parallel;
pub(crate) use build::Clash;
pub(crate) use journal::{Checkpoint, exchange};

/// No vertex, face or half-edge; as a twin, the rim.
pub(crate) const NONE: u32 = u32::MAX;
/// As a twin: the face beyond exists, but is held elsewhere.
pub(crate) const SEAM: u32 = u32::MAX - 1;
/// Keeps half-edge numbers in 32 bits, and three entries a triangle in the C API's `int32_t`.
pub(crate) const MAX_FACES: usize = 500_000_000;

/// The line, if any, that a half-edge lies on, and whether it runs with the line or against it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Label(u32);

impl Label {
    pub const FREE: Self = Self(0);

    pub fn forward(line: usize) -> Self {
        Self(2 * (line as u32 + 1))
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ u32::from(self.0 != 0))
    }

    pub fn is_free(self) -> bool {
        self.0 == 0
    }

    pub fn is_forward(self) -> bool {
        self.0 != 0 && self.0 & 1 == 0
    }

    pub fn line(self) -> Option<usize> {
        (self.0 as usize / 2).checked_sub(1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Face {
    /// Counter-clockwise.
    pub corners: [u32; 3],
    pub twins: [u32; 3],
    pub labels: [Label; 3],
    pub tag: i32,
}

impl Face {
    /// The content of a slot that holds no triangle.
    pub const VACANT: Self =
        Self { corners: [NONE; 3], twins: [NONE; 3], labels: [Label::FREE; 3], tag: 0 };

    pub fn is_live(&self) -> bool {
        self.corners[0] != NONE
    }
}

#[inline(always)]
pub(crate) fn half_edge(face: u32, side: usize) -> u32 {
    4 * face + side as u32
}

#[inline(always)]
pub(crate) fn face_of(edge: u32) -> u32 {
    edge / 4
}

#[inline(always)]
pub(crate) fn side_of(edge: u32) -> usize {
    (edge % 4) as usize
}

#[inline(always)]
pub(crate) fn next(edge: u32) -> u32 {
    if edge % 4 == 2 { edge - 2 } else { edge + 1 }
}

#[inline(always)]
pub(crate) fn previous(edge: u32) -> u32 {
    if edge.is_multiple_of(4) { edge + 2 } else { edge - 1 }
}

pub(crate) fn sides(face: u32) -> [u32; 3] {
    [0, 1, 2].map(|side| half_edge(face, side))
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Topology {
    pub faces: Vec<Face>,
    /// A half-edge that leaves each vertex, or `NONE` for a vertex in no face.
    pub anchors: Vec<u32>,
    journal: journal::Journal,
    /// Scratch space for `fill_cavity`.
    wall: Vec<([u32; 2], edit::Side)>,
}

impl Topology {
    /// Takes faces whose twins are already set.
    pub fn from_faces(faces: Vec<Face>, vertex_count: usize) -> Self {
        let mut anchors = vec![NONE; vertex_count];
        for (f, face) in (0..).zip(&faces).filter(|(_, face)| face.is_live()) {
            for (side, &corner) in face.corners.iter().enumerate() {
                anchors[corner as usize] = half_edge(f, side);
            }
        }
        Self { faces, anchors, ..Default::default() }
    }

    #[inline(always)]
    pub fn face(&self, face: u32) -> &Face {
        &self.faces[face as usize]
    }

    #[inline(always)]
    pub fn origin(&self, edge: u32) -> u32 {
        self.face(face_of(edge)).corners[side_of(edge)]
    }

    #[inline(always)]
    pub fn target(&self, edge: u32) -> u32 {
        self.origin(next(edge))
    }

    #[inline(always)]
    pub fn ends(&self, edge: u32) -> [u32; 2] {
        [self.origin(edge), self.target(edge)]
    }

    /// The corner that faces the half-edge.
    #[inline(always)]
    pub fn apex(&self, edge: u32) -> u32 {
        self.origin(previous(edge))
    }

    #[inline(always)]
    pub fn twin(&self, edge: u32) -> Option<u32> {
        let twin = self.face(face_of(edge)).twins[side_of(edge)];
        (twin < SEAM).then_some(twin)
    }

    #[inline(always)]
    pub fn label(&self, edge: u32) -> Label {
        self.face(face_of(edge)).labels[side_of(edge)]
    }

    /// Labels a half-edge, and its twin the other way.
    pub fn set_label(&mut self, edge: u32, label: Label) {
        self.face_mut(face_of(edge)).labels[side_of(edge)] = label;
        if let Some(twin) = self.twin(edge) {
            self.face_mut(face_of(twin)).labels[side_of(twin)] = label.reversed();
        }
    }

    /// The twin of an edge that may be flipped: one on no line, between faces of one tag.
    #[inline]
    pub fn free_twin(&self, edge: u32) -> Option<u32> {
        self.twin(edge).filter(|&twin| {
            self.label(edge).is_free()
                && self.face(face_of(edge)).tag == self.face(face_of(twin)).tag
        })
    }

    #[inline(always)]
    pub fn is_used(&self, vertex: u32) -> bool {
        self.anchors[vertex as usize] != NONE
    }

    pub fn live_faces(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.faces.len() as u32).filter(|&f| self.face(f).is_live())
    }

    pub fn half_edges(&self) -> impl Iterator<Item = u32> + '_ {
        self.live_faces().flat_map(sides)
    }

    /// The half-edges of some faces that pass a test, which is given each with its face and side.
    #[inline]
    fn sides_in(
        &self,
        faces: Range<usize>,
        wanted: impl Fn(u32, &Face, usize) -> bool,
    ) -> impl Iterator<Item = u32> {
        let (mut coming, mut first, mut found) = (faces.clone().zip(&self.faces[faces]), 0, 0u32);
        std::iter::from_fn(move || {
            while found == 0 {
                let (index, face) = coming.next()?;
                first = half_edge(index as u32, 0);
                if face.is_live() {
                    found = (0..3).fold(0, |found, side| {
                        found | u32::from(wanted(first + side as u32, face, side)) << side
                    });
                }
            }
            let side = found.trailing_zeros();
            found &= found - 1;
            Some(first + side)
        })
    }

    pub fn sides_where(
        &self,
        threads: usize,
        wanted: impl Fn(u32, &Face, usize) -> bool + Sync,
    ) -> Vec<u32> {
        parallel::blocks(threads, self.faces.len(), |block| {
            Vec::from_iter(self.sides_in(block, &wanted))
        })
        .concat()
    }

    /// One half-edge of each edge.
    pub fn edges(&self) -> impl Iterator<Item = u32> + '_ {
        self.sides_in(0..self.faces.len(), |edge, face, side| edge < face.twins[side])
    }

    /// One half-edge of each edge that may not be flipped: on the rim, a line, or between two tags.
    pub fn bound_edges(&self, threads: usize) -> Vec<u32> {
        let is_tagged = parallel::blocks(threads, self.faces.len(), |block| {
            self.faces[block].iter().any(|face| face.tag != 0)
        })
        .contains(&true);
        self.sides_where(threads, |edge, face, side| {
            (is_tagged || face.twins[side] >= SEAM || !face.labels[side].is_free())
                && edge < face.twins[side]
                && self.free_twin(edge).is_none()
        })
    }

    /// The half-edges without a twin. The mesh lies on their left.
    pub fn rim(&self) -> impl Iterator<Item = u32> + '_ {
        self.sides_in(0..self.faces.len(), |_, face, side| face.twins[side] >= SEAM)
    }

    /// Turns clockwise about the origin of `edge` as far as the rim, or right round.
    #[inline]
    pub fn fan_start(&self, edge: u32) -> u32 {
        let mut at = edge;
        while let Some(twin) = self.twin(at) {
            at = next(twin);
            if at == edge {
                break;
            }
        }
        at
    }

    /// The half-edges that leave the origin of `start`, counter-clockwise from it.
    #[inline(always)]
    pub fn fan_from(&self, start: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(start), move |&edge| {
            self.twin(previous(edge)).filter(|&turned| turned != start)
        })
    }

    /// One half-edge out of `vertex` for each face of its fan, counter-clockwise.
    #[inline]
    pub fn fan(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        self.fan_from(self.fan_start(self.anchors[vertex as usize]))
    }

    /// One half-edge for each edge at `vertex`. All leave it, but for the last at the rim.
    pub fn spokes_from(&self, start: u32) -> impl Iterator<Item = u32> + '_ {
        self.fan_from(start).flat_map(|edge| {
            let back = previous(edge);
            [Some(edge), self.twin(back).is_none().then_some(back)].into_iter().flatten()
        })
    }

    /// Visits the same half-edges as `fan` in no set order, and in half the time.
    #[inline(always)]
    pub fn for_each_spoke(&self, vertex: u32, mut visit: impl FnMut(u32)) {
        let start = self.anchors[vertex as usize];
        let mut edge = start;
        loop {
            visit(edge);
            match self.twin(previous(edge)) {
                Some(turned) if turned == start => return,
                Some(turned) => edge = turned,
                None => break,
            }
        }
        edge = start;
        while let Some(twin) = self.twin(edge) {
            edge = next(twin);
            visit(edge);
        }
    }

    #[inline]
    pub fn for_each_neighbour(&self, vertex: u32, mut visit: impl FnMut(u32)) {
        self.for_each_spoke(vertex, |edge| {
            visit(self.target(edge));
            if self.twin(previous(edge)).is_none() {
                visit(self.apex(edge));
            }
        });
    }

    pub fn is_on_rim(&self, vertex: u32) -> bool {
        self.twin(self.fan_start(self.anchors[vertex as usize])).is_none()
    }

    /// Drops vacant face slots.
    pub fn compact(&mut self) {
        if !self.faces.iter().all(Face::is_live) {
            *self = self.renumbered(
                &Vec::from_iter(self.live_faces()),
                self.anchors.len(),
                |vertex| vertex,
                1,
            );
        }
    }

    /// The same without a copy, by moving the last faces into them.
    pub fn fill_vacancies(&mut self) {
        let mut slot = 0;
        while let Some(gap) =
            self.faces[slot.min(self.faces.len())..].iter().position(|face| !face.is_live())
        {
            slot += gap;
            self.faces.swap_remove(slot);
            let Some(&face) = self.faces.get(slot).filter(|face| face.is_live()) else { continue };
            for (side, edge) in sides(slot as u32).into_iter().enumerate() {
                let anchor = &mut self.anchors[face.corners[side] as usize];
                if face_of(*anchor) as usize == self.faces.len() {
                    *anchor = edge;
                }
                if let Some(twin) = self.twin(edge) {
                    self.faces[face_of(twin) as usize].twins[side_of(twin)] = edge;
                }
            }
        }
    }

    /// A copy with the live faces in `order` and the vertices renamed.
    pub fn renumbered(
        &self,
        order: &[u32],
        vertex_count: usize,
        rename: impl Fn(u32) -> u32 + Sync,
        threads: usize,
    ) -> Self {
        let mut slot = vec![NONE; self.faces.len()];
        for (new, &old) in (0..).zip(order) {
            slot[old as usize] = new;
        }
        let moved = |twin: u32| match twin {
            NONE => NONE,
            _ => half_edge(slot[face_of(twin) as usize], side_of(twin)),
        };
        let faces = parallel::collect(threads, order.len(), |index| {
            let face = self.face(order[index]);
            Face { corners: face.corners.map(&rename), twins: face.twins.map(moved), ..*face }
        });
        Self::from_faces(faces, vertex_count)
    }
}
