//! Flip, split and collapse. Labels and tags follow the edges and faces they belong to.

use super::{
    Face, FaceId, HalfEdge, Id, Label, Topology, VertexId, face_of, half_edge, next, previous,
    side_of,
};

/// What lies along a side of a face.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    twin: HalfEdge,
    label: Label,
}

impl Side {
    fn inner(face: FaceId, side: usize) -> Self {
        Self { twin: half_edge(face, side), label: Label::FREE }
    }
}

impl Topology {
    #[inline(always)]
    fn side(&self, edge: HalfEdge) -> Side {
        let face = self.face(face_of(edge));
        Side { twin: face.twins[side_of(edge)], label: face.labels[side_of(edge)] }
    }

    fn set_side(&mut self, edge: HalfEdge, side: Side) {
        let face = self.face_mut(face_of(edge));
        face.twins[side_of(edge)] = side.twin;
        face.labels[side_of(edge)] = side.label;
    }

    /// Writes a face, and points its twins and its corners' anchors at it.
    #[inline(always)]
    fn set_face(&mut self, face: FaceId, corners: [VertexId; 3], sides: [Side; 3], tag: i32) {
        *self.face_mut(face) = Face {
            corners,
            twins: [sides[0].twin, sides[1].twin, sides[2].twin],
            labels: [sides[0].label, sides[1].label, sides[2].label],
            tag,
        };
        for (k, side) in sides.iter().enumerate() {
            self.set_anchor(corners[k], half_edge(face, k));
            if side.twin < HalfEdge::SEAM {
                self.face_mut(face_of(side.twin)).twins[side_of(side.twin)] = half_edge(face, k);
            }
        }
    }

    /// Replaces an interior edge by the other diagonal, and returns the half of that which
    /// ends at the apex of `edge`.
    pub fn flip(&mut self, edge: HalfEdge) -> HalfEdge {
        let twin = self.side(edge).twin;
        let (left, right) = (face_of(edge), face_of(twin));
        let ([a, b], c, d) = (self.ends(edge), self.apex(edge), self.apex(twin));
        let [bc, ca, ad, db] =
            [next(edge), previous(edge), next(twin), previous(twin)].map(|e| self.side(e));
        let tag = self.face(left).tag;
        self.set_face(left, [d, c, a], [Side::inner(right, 0), ca, ad], tag);
        self.set_face(right, [c, d, b], [Side::inner(left, 0), db, bc], tag);
        half_edge(left, 0)
    }

    /// Puts the unused `vertex` on an edge, and returns the half-edge to it from the origin.
    pub fn split(&mut self, edge: HalfEdge, vertex: VertexId) -> HalfEdge {
        let (left, left_new) = (face_of(edge), self.add_face());
        let mut across = [HalfEdge::NONE; 2];
        if let Some(twin) = self.twin(edge) {
            let right_new = self.add_face();
            across = [half_edge(right_new, 0), half_edge(face_of(twin), 0)];
            self.split_side(twin, vertex, right_new, [HalfEdge::NONE; 2]);
        }
        self.split_side(edge, vertex, left_new, across);
        half_edge(left, 0)
    }

    fn split_side(&mut self, edge: HalfEdge, vertex: VertexId, new: FaceId, across: [HalfEdge; 2]) {
        let old = face_of(edge);
        let ([a, b], c) = (self.ends(edge), self.apex(edge));
        let (bc, ca) = (self.side(next(edge)), self.side(previous(edge)));
        let (label, tag) = (self.label(edge), self.face(old).tag);
        let [first, second] = across.map(|twin| Side { twin, label });
        self.set_face(old, [a, vertex, c], [first, Side::inner(new, 2), ca], tag);
        self.set_face(new, [vertex, b, c], [second, bc, Side::inner(old, 1)], tag);
    }

    /// Replaces `faces` by a fan round the unused `vertex`. `wall` lists the sides round them,
    /// counter-clockwise; there must be two more than there are faces. `faces` becomes the fan.
    pub fn fill_cavity(&mut self, faces: &mut Vec<FaceId>, wall: &[HalfEdge], vertex: VertexId) {
        let tag = self.face(faces[0]).tag;
        let mut rest = std::mem::take(&mut self.wall);
        rest.extend(wall.iter().map(|&edge| (self.ends(edge), self.side(edge))));
        faces.extend([self.add_face(), self.add_face()]);
        for (k, ([a, b], outer)) in rest.drain(..).enumerate() {
            let (after, before) = (
                *faces.get(k + 1).unwrap_or(&faces[0]),
                faces[k.checked_sub(1).unwrap_or(wall.len() - 1)],
            );
            self.set_face(
                faces[k],
                [a, b, vertex],
                [outer, Side::inner(after, 2), Side::inner(before, 1)],
                tag,
            );
        }
        self.wall = rest;
    }

    /// Whether merging the ends of an edge leaves a manifold and keeps all lines apart.
    /// Each end must have a single fan.
    pub fn can_collapse(&self, edge: HalfEdge) -> bool {
        let [a, b] = self.ends(edge);
        let twin = self.twin(edge);
        if twin.is_some() && self.is_on_rim(a) && self.is_on_rim(b) {
            return false;
        }
        let is_bound = |e: HalfEdge| self.twin(e).is_none() || !self.label(e).is_free();
        let merges_lines = |e: HalfEdge| is_bound(next(e)) && is_bound(previous(e));
        if merges_lines(edge) || twin.is_some_and(merges_lines) {
            return false;
        }
        let mut shared = 0;
        self.for_each_neighbour(a, |p| {
            self.for_each_neighbour(b, |q| shared += usize::from(p == q));
        });
        shared == 1 + usize::from(twin.is_some())
    }

    /// Merges the ends of an edge into `kept`, which is one of them. See `can_collapse`.
    pub fn collapse(&mut self, edge: HalfEdge, kept: VertexId) {
        let [a, b] = self.ends(edge);
        let (removed, out) = if kept == b { (a, edge) } else { (b, next(edge)) };
        let start = self.fan_start(out);
        let mut at = Some(start);
        while let Some(spoke) = at {
            self.face_mut(face_of(spoke)).corners[side_of(spoke)] = kept;
            at = self.twin(previous(spoke)).filter(|&turned| turned != start);
        }
        let twin = self.twin(edge);
        self.dissolve(edge);
        if let Some(twin) = twin {
            self.dissolve(twin);
        }
        self.set_anchor(removed, HalfEdge::NONE);
    }

    /// Removes the face on a rim edge, whose apex must not be on the rim.
    pub fn peel(&mut self, edge: HalfEdge) {
        for twin in [next(edge), previous(edge)].map(|side| self.side(side).twin) {
            self.set_side(twin, Side { twin: HalfEdge::NONE, label: Label::FREE });
            self.set_anchor(self.origin(twin), twin);
            self.set_anchor(self.target(twin), next(twin));
        }
        *self.face_mut(face_of(edge)) = Face::VACANT;
    }

    /// Removes the face of a collapsed edge and joins what lay beyond its other two sides.
    fn dissolve(&mut self, edge: HalfEdge) {
        let (one, other) = (self.side(next(edge)), self.side(previous(edge)));
        for (near, far) in [(one, other), (other, one)] {
            if near.twin < HalfEdge::SEAM {
                let label = if far.label.is_free() { near.label.reversed() } else { far.label };
                self.set_side(near.twin, Side { twin: far.twin, label });
                self.set_anchor(self.origin(near.twin), near.twin);
                self.set_anchor(self.target(near.twin), next(near.twin));
            }
        }
        *self.face_mut(face_of(edge)) = Face::VACANT;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{lattice, seeded};

    fn euler(topology: &Topology) -> usize {
        let vertices = topology.anchors.iter().filter(|&&a| a != HalfEdge::NONE).count();
        vertices + topology.live_faces().count() - topology.edges().count()
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn edits_keep_the_invariants_and_undo_restores_every_slot(
            edits in prop::collection::vec((0..3u8, any::<prop::sample::Index>(), any::<bool>()), 1..60),
        ) {
            let mut topology = lattice(4, 4, 0.0).topology().clone();
            for (line, edge) in topology.rim().collect::<Vec<_>>().into_iter().enumerate() {
                topology.set_label(edge, Label::forward(line));
            }
            let before = topology.clone();
            let start = topology.checkpoint();
            for (kind, pick, end) in edits {
                let edge = *pick.get(&topology.half_edges().collect::<Vec<_>>());
                match (kind, topology.free_twin(edge)) {
                    (0, Some(twin)) => {
                        let mut joined = false;
                        topology.for_each_neighbour(topology.apex(edge), |v| joined |= v == topology.apex(twin));
                        if !joined {
                            topology.flip(edge);
                        }
                    }
                    (1, _) => {
                        let vertex = topology.add_vertex();
                        topology.split(edge, vertex);
                    }
                    (2, _) if topology.can_collapse(edge) && topology.live_faces().count() > 8 => {
                        topology.collapse(edge, topology.ends(edge)[usize::from(end)]);
                    }
                    _ => {}
                }
                prop_assert_eq!(topology.check(), Ok(()));
                prop_assert_eq!(euler(&topology), 1);
                prop_assert!(topology.rim().all(|edge| topology.label(edge).is_forward()));
            }
            topology.undo(start);
            prop_assert_eq!(&topology.faces, &before.faces);
            prop_assert_eq!(&topology.anchors, &before.anchors);
        }
    }
}
