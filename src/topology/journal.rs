//! Undo. Every edit writes through these methods.

use super::{Face, NONE, Topology};

#[derive(Clone, Debug, Default)]
pub(super) struct Journal {
    faces: Vec<(u32, Face)>,
    anchors: Vec<(u32, u32)>,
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
pub(crate) fn exchange<T>(entries: &mut [(u32, T)], slots: &mut [T], back: bool) {
    let swap = |(slot, value): &mut (u32, T)| std::mem::swap(value, &mut slots[*slot as usize]);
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
            self.faces[slot as usize] = face;
        }
        for (vertex, anchor) in self.journal.anchors.drain(to.anchor_entries..).rev() {
            self.anchors[vertex as usize] = anchor;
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

    pub fn add_vertex(&mut self) -> u32 {
        self.anchors.push(NONE);
        self.anchors.len() as u32 - 1
    }

    pub(super) fn add_face(&mut self) -> u32 {
        self.faces.push(Face::VACANT);
        self.faces.len() as u32 - 1
    }

    #[inline]
    pub(super) fn face_mut(&mut self, face: u32) -> &mut Face {
        if self.is_recording() {
            self.journal.faces.push((face, self.faces[face as usize]));
        }
        &mut self.faces[face as usize]
    }

    #[inline]
    pub(super) fn set_anchor(&mut self, vertex: u32, edge: u32) {
        let old = std::mem::replace(&mut self.anchors[vertex as usize], edge);
        if self.is_recording() {
            self.journal.anchors.push((vertex, old));
        }
    }
}
