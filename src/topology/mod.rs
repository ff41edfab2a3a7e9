//! Connectivity in flat arrays. Nothing here sees a coordinate.

mod build;
mod chains;
mod check;
mod divide;
mod edit;
mod groups;
mod index;
mod journal;
mod narrows;
mod submesh;

use std::ops::Range;

use crate::context::Pace;
use crate::error::Result;
use crate::parallel;
pub(crate) use build::Clash;
pub(crate) use chains::trace;
pub(crate) use groups::Groups;
pub(crate) use index::{FaceId, HalfEdge, Id, IdVec, PerFace, PerVertex, VertexId, ids};
pub(crate) use journal::{Checkpoint, exchange};
pub(crate) use submesh::{Grouping, Seams, relocated};

/// No entry, in a table of plain numbers.
pub(crate) const NONE: u32 = u32::MAX;
/// Keeps half-edge numbers in 32 bits, and three entries a triangle in the C API's `int32_t`.
pub(crate) const MAX_FACES: usize = 500_000_000;

/// The line, if any, that a half-edge lies on, and whether it runs with the line or against it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Label(u32);

impl Label {
    pub const FREE: Self = Self(0);

    pub fn forward(line: usize) -> Self {
        Self(2 * (line as u32 + 1))
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ u32::from(self.0 != 0))
    }

    /// The same in a list of lines that has `count` others before its own.
    pub fn after(self, count: usize) -> Self {
        if self.is_free() { self } else { Self(self.0 + 2 * count as u32) }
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

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Face {
    /// Counter-clockwise.
    pub corners: [VertexId; 3],
    /// `NONE` at the rim.
    pub twins: [HalfEdge; 3],
    pub labels: [Label; 3],
    pub tag: i32,
}

impl Face {
    /// The content of a slot that holds no triangle.
    pub const VACANT: Self = Self {
        corners: [VertexId::NONE; 3],
        twins: [HalfEdge::NONE; 3],
        labels: [Label::FREE; 3],
        tag: 0,
    };

    pub fn is_live(&self) -> bool {
        self.corners[0] != VertexId::NONE
    }
}

#[inline(always)]
pub(crate) fn half_edge(face: FaceId, side: usize) -> HalfEdge {
    HalfEdge(4 * face.0 + side as u32)
}

#[inline(always)]
pub(crate) fn face_of(edge: HalfEdge) -> FaceId {
    FaceId(edge.0 / 4)
}

#[inline(always)]
pub(crate) fn side_of(edge: HalfEdge) -> usize {
    (edge.0 % 4) as usize
}

#[inline(always)]
pub(crate) fn next(edge: HalfEdge) -> HalfEdge {
    HalfEdge(if edge.0 % 4 == 2 { edge.0 - 2 } else { edge.0 + 1 })
}

#[inline(always)]
pub(crate) fn previous(edge: HalfEdge) -> HalfEdge {
    HalfEdge(if edge.0.is_multiple_of(4) { edge.0 + 2 } else { edge.0 - 1 })
}

pub(crate) fn sides(face: FaceId) -> [HalfEdge; 3] {
    [0, 1, 2].map(|side| half_edge(face, side))
}

#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Topology {
    pub faces: PerFace<Face>,
    /// A half-edge that leaves each vertex, or `NONE` for a vertex in no face.
    pub anchors: PerVertex<HalfEdge>,
    #[serde(skip)]
    journal: journal::Journal,
    /// Scratch space for `fill_cavity`.
    #[serde(skip)]
    wall: Vec<([VertexId; 2], edit::Side)>,
}

impl PerFace<Face> {
    /// The half-edge that leaves each vertex in the last of its faces. Grids are numbered from
    /// these, and restart files rely on that, so the rule must never change.
    fn last_spokes(&self, vertex_count: usize) -> PerVertex<HalfEdge> {
        let mut spokes = PerVertex::filled(HalfEdge::NONE, vertex_count);
        for (f, face) in self.entries().filter(|(_, face)| face.is_live()) {
            for (side, &corner) in face.corners.iter().enumerate() {
                spokes[corner] = half_edge(f, side);
            }
        }
        spokes
    }

    #[inline(always)]
    fn ends(&self, edge: HalfEdge) -> [VertexId; 2] {
        let corners = self[face_of(edge)].corners;
        [corners[side_of(edge)], corners[side_of(next(edge))]]
    }
}

impl Topology {
    /// Takes faces whose twins are already set.
    pub fn from_faces(faces: PerFace<Face>, vertex_count: usize) -> Self {
        Self { anchors: faces.last_spokes(vertex_count), faces, ..Default::default() }
    }

    /// The anchors that depend on the faces alone, and not on the edits that led to them.
    pub fn plain_anchors(&self) -> PerVertex<HalfEdge> {
        self.faces.last_spokes(self.anchors.len())
    }

    #[inline(always)]
    pub fn face(&self, face: FaceId) -> &Face {
        &self.faces[face]
    }

    #[inline(always)]
    pub fn origin(&self, edge: HalfEdge) -> VertexId {
        self.face(face_of(edge)).corners[side_of(edge)]
    }

    #[inline(always)]
    pub fn target(&self, edge: HalfEdge) -> VertexId {
        self.origin(next(edge))
    }

    #[inline(always)]
    pub fn ends(&self, edge: HalfEdge) -> [VertexId; 2] {
        self.faces.ends(edge)
    }

    /// Whether it is on the rim, and not just on the seam of a patch.
    pub fn is_rim(&self, edge: HalfEdge) -> bool {
        self.face(face_of(edge)).twins[side_of(edge)] == HalfEdge::NONE
    }

    /// The corner that faces the half-edge.
    #[inline(always)]
    pub fn apex(&self, edge: HalfEdge) -> VertexId {
        self.origin(previous(edge))
    }

    #[inline(always)]
    pub fn twin(&self, edge: HalfEdge) -> Option<HalfEdge> {
        let twin = self.face(face_of(edge)).twins[side_of(edge)];
        (twin < HalfEdge::SEAM).then_some(twin)
    }

    #[inline(always)]
    pub fn label(&self, edge: HalfEdge) -> Label {
        self.face(face_of(edge)).labels[side_of(edge)]
    }

    /// Labels a half-edge, and its twin the other way.
    pub fn set_label(&mut self, edge: HalfEdge, label: Label) {
        self.face_mut(face_of(edge)).labels[side_of(edge)] = label;
        if let Some(twin) = self.twin(edge) {
            self.face_mut(face_of(twin)).labels[side_of(twin)] = label.reversed();
        }
    }

    /// The twin of an edge that may be flipped: one on no line, between faces of one tag.
    #[inline]
    pub fn free_twin(&self, edge: HalfEdge) -> Option<HalfEdge> {
        self.twin(edge).filter(|&twin| {
            self.label(edge).is_free()
                && self.face(face_of(edge)).tag == self.face(face_of(twin)).tag
        })
    }

    #[inline(always)]
    pub fn is_used(&self, vertex: VertexId) -> bool {
        self.anchors[vertex] != HalfEdge::NONE
    }

    pub fn live_faces(&self) -> impl Iterator<Item = FaceId> + '_ {
        ids(0..self.faces.len()).filter(|&f| self.face(f).is_live())
    }

    pub fn half_edges(&self) -> impl Iterator<Item = HalfEdge> + '_ {
        self.live_faces().flat_map(sides)
    }

    /// The half-edges of some faces that pass a test, which is given each with its face and side.
    #[inline]
    fn sides_in(
        &self,
        faces: Range<usize>,
        wanted: impl Fn(HalfEdge, &Face, usize) -> bool,
    ) -> impl Iterator<Item = HalfEdge> {
        let (mut coming, mut current, mut found) =
            (ids(faces.clone()).zip(&self.faces.0[faces]), FaceId(0), 0u32);
        std::iter::from_fn(move || {
            while found == 0 {
                let (index, face) = coming.next()?;
                current = index;
                if face.is_live() {
                    found = (0..3).fold(0, |found, side| {
                        found | u32::from(wanted(half_edge(current, side), face, side)) << side
                    });
                }
            }
            let side = found.trailing_zeros();
            found &= found - 1;
            Some(half_edge(current, side as usize))
        })
    }

    pub fn sides_where(
        &self,
        threads: usize,
        wanted: impl Fn(HalfEdge, &Face, usize) -> bool + Sync,
    ) -> Vec<HalfEdge> {
        parallel::blocks(threads, self.faces.len(), |block| {
            Vec::from_iter(self.sides_in(block, &wanted))
        })
        .concat()
    }

    /// The same in a stage that can be cancelled.
    pub fn paced_sides_where(
        &self,
        pace: &Pace,
        wanted: impl Fn(HalfEdge, &Face, usize) -> bool + Sync,
    ) -> Result<Vec<HalfEdge>> {
        let of_block = |block| Vec::from_iter(self.sides_in(block, &wanted));
        Ok(pace.blocks(self.faces.len(), of_block)?.concat())
    }

    /// One half-edge of each edge.
    pub fn edges(&self) -> impl Iterator<Item = HalfEdge> + '_ {
        self.sides_in(0..self.faces.len(), |edge, face, side| edge < face.twins[side])
    }

    /// One half-edge of each edge that may not be flipped: on the rim, a line, or between two tags.
    pub fn bound_edges(&self, threads: usize) -> Vec<HalfEdge> {
        let is_tagged = parallel::blocks(threads, self.faces.len(), |block| {
            self.faces.0[block].iter().any(|face| face.tag != 0)
        })
        .contains(&true);
        self.sides_where(threads, |edge, face, side| {
            (is_tagged || face.twins[side] >= HalfEdge::SEAM || !face.labels[side].is_free())
                && edge < face.twins[side]
                && self.free_twin(edge).is_none()
        })
    }

    /// The half-edges without a twin. The mesh lies on their left.
    pub fn rim(&self) -> impl Iterator<Item = HalfEdge> + '_ {
        self.sides_in(0..self.faces.len(), |_, face, side| face.twins[side] >= HalfEdge::SEAM)
    }

    /// Turns clockwise about the origin of `edge` as far as the rim, or right round.
    #[inline]
    pub fn fan_start(&self, edge: HalfEdge) -> HalfEdge {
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
    pub fn fan_from(&self, start: HalfEdge) -> impl Iterator<Item = HalfEdge> + '_ {
        std::iter::successors(Some(start), move |&edge| {
            self.twin(previous(edge)).filter(|&turned| turned != start)
        })
    }

    /// One half-edge out of `vertex` for each face of its fan, counter-clockwise.
    #[inline]
    pub fn fan(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        self.fan_from(self.fan_start(self.anchors[vertex]))
    }

    /// One half-edge for each edge at `vertex`. All leave it, but for the last at the rim.
    pub fn spokes_from(&self, start: HalfEdge) -> impl Iterator<Item = HalfEdge> + '_ {
        self.fan_from(start).flat_map(|edge| {
            let back = previous(edge);
            [Some(edge), self.twin(back).is_none().then_some(back)].into_iter().flatten()
        })
    }

    /// Visits the same half-edges as `fan` in no set order, and in half the time.
    #[inline(always)]
    pub fn for_each_spoke(&self, vertex: VertexId, mut visit: impl FnMut(HalfEdge)) {
        let start = self.anchors[vertex];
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
    pub fn for_each_neighbour(&self, vertex: VertexId, mut visit: impl FnMut(VertexId)) {
        self.for_each_spoke(vertex, |edge| {
            visit(self.target(edge));
            if self.twin(previous(edge)).is_none() {
                visit(self.apex(edge));
            }
        });
    }

    pub fn is_on_rim(&self, vertex: VertexId) -> bool {
        self.twin(self.fan_start(self.anchors[vertex])).is_none()
    }

    /// Drops vacant face slots.
    pub fn compact(&mut self) {
        if !self.faces.iter().all(Face::is_live) {
            *self =
                self.renumbered(&Vec::from_iter(self.live_faces()), self.anchors.len(), |vertex| {
                    vertex
                });
        }
    }

    /// The same without a copy, by moving the last faces into them.
    pub fn fill_vacancies(&mut self) {
        let mut slot = 0;
        while let Some(gap) =
            self.faces.0[slot.min(self.faces.len())..].iter().position(|face| !face.is_live())
        {
            slot += gap;
            self.faces.swap_remove(slot);
            let Some(&face) = self.faces.get(slot).filter(|face| face.is_live()) else { continue };
            for (side, edge) in sides(FaceId::new(slot)).into_iter().enumerate() {
                let anchor = &mut self.anchors[face.corners[side]];
                if face_of(*anchor).index() == self.faces.len() {
                    *anchor = edge;
                }
                if let Some(twin) = self.twin(edge) {
                    self.faces[face_of(twin)].twins[side_of(twin)] = edge;
                }
            }
        }
    }

    /// A copy with only the faces in `order`, and the vertices renamed.
    pub fn renumbered(
        &self,
        order: &[FaceId],
        vertex_count: usize,
        rename: impl Fn(VertexId) -> VertexId + Sync,
    ) -> Self {
        Self::from_faces(order.iter().map(self.renumbering(order, rename)).collect(), vertex_count)
    }

    /// What each of these faces becomes in such a copy.
    pub fn renumbering(
        &self,
        order: &[FaceId],
        rename: impl Fn(VertexId) -> VertexId + Sync,
    ) -> impl Fn(&FaceId) -> Face + Sync {
        let mut slot = PerFace::filled(FaceId::NONE, self.faces.len());
        for (new, &old) in ids(0..order.len()).zip(order) {
            slot[old] = new;
        }
        move |&old| {
            let face = self.face(old);
            let moved = |twin: HalfEdge| match slot.get(face_of(twin).index()) {
                None | Some(&FaceId::NONE) => HalfEdge::NONE,
                Some(&face) => half_edge(face, side_of(twin)),
            };
            Face { corners: face.corners.map(&rename), twins: face.twins.map(moved), ..*face }
        }
    }
}
