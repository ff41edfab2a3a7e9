//! Cuts submeshes out of a topology, so that threads can change them, and joins them again.

use super::{
    Face, FaceId, HalfEdge, Id, IdVec, NONE, PerFace, Topology, VertexId, face_of, half_edge, ids,
    side_of, sides,
};
use crate::buckets::Buckets;

/// Elements of one kind, shared out among submeshes.
pub(crate) struct Grouping<I> {
    /// Each element's submesh. A number past the last stands for none.
    pub homes: IdVec<I, u32>,
    /// Its index there.
    pub places: IdVec<I, I>,
    members: Buckets<I>,
}

impl<I: Id + Default> Grouping<I> {
    pub fn new(count: usize, homes: IdVec<I, u32>) -> Self {
        let members = Buckets::new(count, || {
            homes
                .entries()
                .filter(|&(_, &home)| (home as usize) < count)
                .map(|(id, &home)| (home, id))
        });
        let mut places = IdVec::filled(I::NONE, homes.len());
        for own in (0..count as u32).map(|home| members.get(home)) {
            ids(0..own.len()).zip(own).for_each(|(place, &id)| places[id] = place);
        }
        Self { homes, places, members }
    }

    pub fn members(&self, submesh: u32) -> &[I] {
        self.members.get(submesh)
    }
}

impl Grouping<FaceId> {
    /// A copy of one submesh, with its vertices renamed. Its sides on another have the twin
    /// `SEAM`, and those on faces that are in none become rim.
    pub fn cut(
        &self,
        whole: &Topology,
        submesh: u32,
        vertex_count: usize,
        rename: impl Fn(VertexId) -> VertexId,
    ) -> Topology {
        let local_twin = |twin: HalfEdge| match self.homes.get(face_of(twin).index()) {
            None | Some(&NONE) => HalfEdge::NONE,
            Some(&home) if home == submesh => half_edge(self.places[face_of(twin)], side_of(twin)),
            Some(_) => HalfEdge::SEAM,
        };
        let faces = self.members(submesh).iter().map(|&face| {
            let face = whole.face(face);
            Face { corners: face.corners.map(&rename), twins: face.twins.map(local_twin), ..*face }
        });
        Topology::from_faces(faces.collect(), vertex_count)
    }
}

/// The half-edges at which submeshes have yet to be joined, each after its sorted ends.
#[derive(Default)]
pub(crate) struct Seams(Vec<([VertexId; 2], HalfEdge)>);

/// The name that a submesh's half-edge has in the whole.
pub(crate) fn relocated(edge: HalfEdge, slot: impl Fn(FaceId) -> FaceId) -> HalfEdge {
    if edge < HalfEdge::SEAM { half_edge(slot(face_of(edge)), side_of(edge)) } else { edge }
}

impl Seams {
    /// Notes a side of a face that stayed in the whole.
    pub fn add(&mut self, whole: &Topology, edge: HalfEdge) {
        let [a, b] = whole.ends(edge);
        self.0.push(([a.min(b), a.max(b)], edge));
    }

    /// Writes a submesh's faces into their slots of the whole.
    pub fn paste(
        &mut self,
        whole: &mut PerFace<Face>,
        submesh: &Topology,
        slot: impl Fn(FaceId) -> FaceId,
        rename: impl Fn(VertexId) -> VertexId,
    ) {
        for (local, face) in submesh.faces.entries().filter(|(_, face)| face.is_live()) {
            let corners = face.corners.map(&rename);
            whole[slot(local)] =
                Face { corners, twins: face.twins.map(|twin| relocated(twin, &slot)), ..*face };
            for side in (0..3).filter(|&side| face.twins[side] == HalfEdge::SEAM) {
                let (a, b) = (corners[side], corners[(side + 1) % 3]);
                self.0.push(([a.min(b), a.max(b)], sides(slot(local))[side]));
            }
        }
    }

    /// Joins the submeshes, once all are pasted. Returns the half-edges along the joins.
    pub fn close(mut self, whole: &mut Topology) -> Vec<HalfEdge> {
        self.0.sort_unstable();
        for &[(_, a), (_, b)] in self.0.as_chunks().0 {
            whole.faces[face_of(a)].twins[side_of(a)] = b;
            whole.faces[face_of(b)].twins[side_of(b)] = a;
        }
        self.0.into_iter().map(|(_, edge)| edge).collect()
    }
}
