//! Connectivity in flat arrays. Nothing here sees a coordinate.
//!
//! Half-edge `4·f + k` is side k of face f, and runs from corner k to corner k + 1.

mod build;
mod check;
mod edit;
mod journal;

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

    /// One half-edge of each edge.
    pub fn edges(&self) -> impl Iterator<Item = u32> + '_ {
        self.half_edges().filter(|&edge| self.twin(edge).is_none_or(|twin| edge < twin))
    }

    /// The half-edges without a twin. The mesh lies on their left.
    pub fn rim(&self) -> impl Iterator<Item = u32> + '_ {
        self.half_edges().filter(|&edge| self.twin(edge).is_none())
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

    #[inline]
    pub fn for_each_neighbour(&self, vertex: u32, mut visit: impl FnMut(u32)) {
        for edge in self.fan(vertex) {
            visit(self.target(edge));
            if self.twin(previous(edge)).is_none() {
                visit(self.apex(edge));
            }
        }
    }

    pub fn is_on_rim(&self, vertex: u32) -> bool {
        self.twin(self.fan_start(self.anchors[vertex as usize])).is_none()
    }

    /// Drops vacant face slots.
    pub fn compact(&mut self) {
        let order: Vec<u32> = self.live_faces().collect();
        if order.len() < self.faces.len() {
            *self = self.renumbered(&order, self.anchors.len(), |vertex| vertex);
        }
    }

    /// A copy with the live faces in `order` and the vertices renamed.
    pub fn renumbered(
        &self,
        order: &[u32],
        vertex_count: usize,
        rename: impl Fn(u32) -> u32,
    ) -> Self {
        let mut slot = vec![NONE; self.faces.len()];
        for (new, &old) in (0..).zip(order) {
            slot[old as usize] = new;
        }
        let moved = |twin: u32| match twin {
            NONE => NONE,
            _ => half_edge(slot[face_of(twin) as usize], side_of(twin)),
        };
        let faces = order.iter().map(|&f| {
            let face = self.face(f);
            Face { corners: face.corners.map(&rename), twins: face.twins.map(moved), ..*face }
        });
        Self::from_faces(faces.collect(), vertex_count)
    }
}
