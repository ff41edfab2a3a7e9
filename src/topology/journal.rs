//! Undo. Every edit writes through these methods.

use super::{Face, FaceId, HalfEdge, Id, IdVec, Topology, VertexId};

#[derive(Clone, Debug, Default)]
pub(super) struct Journal {
    faces: Vec<(FaceId, Face)>,
    anchors: Vec<(VertexId, HalfEdge)>,
    open: usize,
}

/// A state to return to. Checkpoints nest, and each ends in `undo` or `keep`.
#[derive(Clone, Copy)]
#[must_use]
pub(crate) struct Checkpoint {
    face_entries: usize,
    anchor_entries: usize,
    face_count: usize,
    vertex_count: usize,
}

/// Swaps journal entries with the slots that they record, newest first to go `back`.
pub(crate) fn exchange<I: Id, T>(entries: &mut [(I, T)], slots: &mut IdVec<I, T>, back: bool) {
    let swap = |(slot, value): &mut (I, T)| std::mem::swap(value, &mut slots[*slot]);
    if back {
        entries.iter_mut().rev().for_each(swap);
    } else {
        entries.iter_mut().for_each(swap);
    }
}

impl Topology {
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.journal.open += 1;
        Checkpoint {
            face_entries: self.journal.faces.len(),
            anchor_entries: self.journal.anchors.len(),
            face_count: self.faces.len(),
            vertex_count: self.anchors.len(),
        }
    }

    pub fn undo(&mut self, to: Checkpoint) {
        for (slot, face) in self.journal.faces.drain(to.face_entries..).rev() {
            self.faces[slot] = face;
        }
        for (vertex, anchor) in self.journal.anchors.drain(to.anchor_entries..).rev() {
            self.anchors[vertex] = anchor;
        }
        self.faces.truncate(to.face_count);
        self.anchors.truncate(to.vertex_count);
        self.journal.open -= 1;
    }

    /// Goes back to a checkpoint for a look, or if `back` is false, returns from it.
    pub fn travel(&mut self, to: Checkpoint, back: bool) {
        exchange(&mut self.journal.faces[to.face_entries..], &mut self.faces, back);
        exchange(&mut self.journal.anchors[to.anchor_entries..], &mut self.anchors, back);
    }

    pub fn keep(&mut self, _: Checkpoint) {
        self.journal.open -= 1;
        if self.journal.open == 0 {
            self.journal.faces.clear();
            self.journal.anchors.clear();
        }
    }

    #[inline]
    pub fn is_recording(&self) -> bool {
        self.journal.open > 0
    }

    pub fn add_vertex(&mut self) -> VertexId {
        self.anchors.add(HalfEdge::NONE)
    }

    pub(super) fn add_face(&mut self) -> FaceId {
        self.faces.add(Face::VACANT)
    }

    #[inline]
    pub(super) fn face_mut(&mut self, face: FaceId) -> &mut Face {
        if self.is_recording() {
            self.journal.faces.push((face, self.faces[face]));
        }
        &mut self.faces[face]
    }

    #[inline]
    pub(super) fn set_anchor(&mut self, vertex: VertexId, edge: HalfEdge) {
        let old = std::mem::replace(&mut self.anchors[vertex], edge);
        if self.is_recording() {
            self.journal.anchors.push((vertex, old));
        }
    }
}
