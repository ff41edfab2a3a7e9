//! Which of a mesh's elements were in the mesh that it was made from.

use super::Mesh;
use crate::topology::{FaceId, HalfEdge, Id, IdVec, PerFace, PerVertex, VertexId, face_of};

/// What `input_vertices` does not tell of the last change.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Descent {
    /// The input's triangle with the same corners, or `NONE`.
    pub input_triangles: PerFace<FaceId>,
    input_vertex_count: usize,
    input_triangle_count: usize,
}

/// For each of `count` old elements, the new one that names it, or `NONE`.
pub(crate) fn inverted<I: Id>(origins: &IdVec<I, I>, count: usize) -> IdVec<I, I> {
    let mut names = IdVec::filled(I::NONE, count);
    origins.entries().filter(|(_, old)| **old != I::NONE).for_each(|(new, &old)| names[old] = new);
    names
}

/// Elements in their old seats, as far as the count allows. Fresh ones take the empty seats, and then
/// follow. Seats that are left over go to the last elements.
pub(super) fn seated<T>(mut seats: Vec<Option<T>>, mut fresh: impl Iterator<Item = T>) -> Vec<T> {
    seats.iter_mut().filter(|seat| seat.is_none()).for_each(|seat| *seat = fresh.next());
    for seat in (0..seats.len()).rev() {
        if seats[seat].is_none() {
            seats.swap_remove(seat);
        }
    }
    seats.into_iter().flatten().chain(fresh).collect()
}

impl Mesh {
    /// Notes the triangles that it shares with the mesh that its `input_vertices` are from.
    pub(crate) fn trace_descent(&mut self, input: &Self, threads: usize) {
        self.attributes.descent = Some(Descent {
            input_triangles: self.triangles_in(input, threads),
            input_vertex_count: input.vertex_count(),
            input_triangle_count: input.triangle_count(),
        });
    }

    pub(super) fn triangles_in(&self, input: &Self, threads: usize) -> PerFace<FaceId> {
        let (origins, old) = (&self.attributes.input_vertices, input.topology());
        PerFace::collect(threads, self.triangle_count(), |face| {
            let corners @ [a, b, c] = self.topology().face(face).corners.map(|v| origins[v]);
            if corners.contains(&VertexId::NONE) {
                return FaceId::NONE;
            }
            if old.faces.get(face.index()).is_some_and(|same| same.corners == corners) {
                return face;
            }
            let is_same = |&edge: &HalfEdge| old.target(edge) == b && old.apex(edge) == c;
            // The search among the fans of the rim is the dearer part.
            let near = old.is_used(a).then(|| old.fan_from(old.anchors[a]).find(is_same)).flatten();
            near.or_else(|| input.star(a).find(is_same)).map_or(FaceId::NONE, face_of)
        })
    }

    /// Whether each vertex is new, or is not where it was in that mesh.
    pub(crate) fn moved_from(&self, input: &Self) -> PerVertex<bool> {
        let has_moved = |(vertex, &old): (VertexId, &VertexId)| {
            input.sites().get(old.index()).is_none_or(|was| was.point != self.point(vertex))
        };
        self.attributes.input_vertices.entries().map(has_moved).collect()
    }

    /// Empty unless the mesh was made from another.
    pub(crate) fn input_triangles(&self) -> &[FaceId] {
        self.attributes.descent.as_ref().map_or(&[], |descent| &descent.input_triangles)
    }

    /// What became of each of the input's vertices.
    pub(crate) fn output_vertices(&self) -> PerVertex<VertexId> {
        let origins = &self.attributes.input_vertices;
        let names = |descent: &Descent| inverted(origins, descent.input_vertex_count);
        self.attributes.descent.as_ref().map(names).unwrap_or_default()
    }

    pub(crate) fn output_triangles(&self) -> PerFace<FaceId> {
        let names =
            |descent: &Descent| inverted(&descent.input_triangles, descent.input_triangle_count);
        self.attributes.descent.as_ref().map(names).unwrap_or_default()
    }
}
