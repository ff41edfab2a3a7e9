//! Takes some of a mesh's triangles out as a mesh of their own, and grafts a changed copy back in.

use super::descent::{inverted, seated};
use super::{Elements, Field, Mesh};
use crate::context::Context;
use crate::error::Result;
use crate::topology::{
    Face, FaceId, HalfEdge, Id, PerFace, PerVertex, Seams, Topology, VertexId, face_of, half_edge,
    ids, side_of,
};
use crate::triangulate::is_regular;

/// Where an element of a grafted mesh comes from.
#[derive(Clone, Copy)]
enum Source<I> {
    Host(I),
    Patch(I),
}

impl<I: Id> Source<I> {
    fn pick<T: Copy>(self, [host, patch]: [&[T]; 2]) -> T {
        match self {
            Self::Host(element) => host[element.index()],
            Self::Patch(element) => patch[element.index()],
        }
    }
}

/// Some triangles of a host mesh, with all that rides on them but boundary lists. Its `input_vertices` are the host's.
pub(crate) struct Excerpt {
    pub mesh: Mesh,
    /// The host's number of each triangle.
    faces: PerFace<FaceId>,
}

impl Mesh {
    /// The triangles that have one of some vertices for a corner.
    pub(crate) fn excerpt(&self, has: impl Fn(VertexId) -> bool) -> Excerpt {
        self.excerpt_of(|face| self.topology().face(face).corners.into_iter().any(&has))
    }

    /// Everything keeps its order.
    pub(super) fn excerpt_of(&self, is_taken: impl Fn(FaceId) -> bool) -> Excerpt {
        let topology = self.topology();
        let faces = PerFace::from_iter(topology.faces.ids().filter(|&face| is_taken(face)));
        let mut is_corner = PerVertex::filled(false, self.vertex_count());
        faces
            .iter()
            .flat_map(|&face| topology.face(face).corners)
            .for_each(|v| is_corner[v] = true);
        let origins = PerVertex::from_iter(is_corner.ids().filter(|&vertex| is_corner[vertex]));
        let names = inverted(&origins, self.vertex_count());
        let mut mesh = Self::new(
            self.surface(),
            origins.iter().map(|&old| self.site(old)).collect(),
            topology.renumbered(&faces, origins.len(), |old| names[old]),
        );
        let (own, host) = (&mut mesh.attributes, &self.attributes);
        own.vertex_tags = origins.iter().map(|&old| host.vertex_tags[old]).collect();
        (own.line_tags, own.input_vertices) = (host.line_tags.clone(), origins.clone());
        mesh.inherit_labels(host);
        mesh.gather_values(
            [self; 2],
            |vertex| Source::Host(origins[vertex]),
            |face| Source::Host(faces[face]),
        );
        Excerpt { mesh, faces }
    }

    /// Takes its depths and fields, element by element, from a host and a patch that have the same ones.
    fn gather_values(
        &mut self,
        [host, patch]: [&Self; 2],
        vertex: impl Fn(VertexId) -> Source<VertexId>,
        face: impl Fn(FaceId) -> Source<FaceId>,
    ) {
        let gathered = |elements: Elements, values: [&[f64]; 2]| match elements {
            _ if values[0].is_empty() => Vec::new(),
            Elements::Vertices => self.sites().ids().map(|own| vertex(own).pick(values)).collect(),
            Elements::Triangles => {
                self.topology().faces.ids().map(|own| face(own).pick(values)).collect()
            }
        };
        let (host, patch) = (&host.attributes, &patch.attributes);
        let fields = host.fields.iter().zip(&patch.fields).map(|(field, other)| Field {
            values: gathered(field.elements, [&field.values, &other.values]),
            ..field.clone()
        });
        (self.attributes.depths, self.attributes.densities, self.attributes.fields) = (
            gathered(Elements::Vertices, [&host.depths, &patch.depths]).into(),
            gathered(Elements::Vertices, [&host.densities, &patch.densities]).into(),
            fields.collect(),
        );
    }

    /// This mesh with `patch` in the place of the excerpt that it was made from, and whose rim it has
    /// where that is not this mesh's. The patch has inherited the excerpt's values.
    pub(crate) fn grafted(
        &self,
        excerpt: &Excerpt,
        patch: &Self,
        context: &Context,
    ) -> Result<Self> {
        self.ensure_room_with_threads(2 * Self::COPY_BYTES, context)?;
        let (hosts, origins) =
            (&excerpt.mesh.attributes.input_vertices, &patch.attributes.input_vertices);
        let mut seats = Vec::from_iter(ids(0..self.vertex_count()).map(Source::Host).map(Some));
        for (&host, survivor) in hosts.iter().zip(inverted(origins, hosts.len())) {
            seats[host.index()] = (survivor != VertexId::NONE).then_some(Source::Patch(survivor));
        }
        let fresh = origins.ids().filter(|&vertex| origins[vertex] == VertexId::NONE);
        let vertices = PerVertex::from(seated(seats, fresh.map(Source::Patch)));
        let host_of = |source: &Source<VertexId>| match *source {
            Source::Host(vertex) => vertex,
            Source::Patch(vertex) => *hosts.get(origins[vertex].index()).unwrap_or(&VertexId::NONE),
        };
        let inputs = PerVertex::from_iter(vertices.iter().map(host_of));
        let host_names = inverted(&inputs, self.vertex_count());
        let mut patch_names = PerVertex::filled(VertexId::NONE, patch.vertex_count());
        for (vertex, source) in vertices.entries() {
            if let Source::Patch(own) = *source {
                patch_names[own] = vertex;
            }
        }

        let kept = patch.triangles_in(&excerpt.mesh, 1);
        let mut seats = Vec::from_iter(ids(0..self.triangle_count()).map(Source::Host).map(Some));
        for (&host, survivor) in excerpt.faces.iter().zip(inverted(&kept, excerpt.faces.len())) {
            seats[host.index()].take_if(|_| survivor == FaceId::NONE);
        }
        let fresh = kept.ids().filter(|&face| kept[face] == FaceId::NONE);
        let faces = PerFace::from(seated(seats, fresh.map(Source::Patch)));
        let host_of = |source: &Source<FaceId>| {
            if let Source::Host(face) = *source { face } else { FaceId::NONE }
        };
        let slots = inverted(&faces.iter().map(host_of).collect(), self.triangle_count());
        let (pace, line_count) = (&context.pace("graft"), self.attributes.line_tags.len());
        // The sides that have lost their twin, or are new, are marked as seams until they are joined.
        let twin = |old: HalfEdge| match slots.get(face_of(old).index()) {
            None => HalfEdge::NONE,
            Some(&FaceId::NONE) => HalfEdge::SEAM,
            Some(&face) => half_edge(face, side_of(old)),
        };
        let all = PerFace::paced(pace, faces.len(), |face| match faces[face] {
            Source::Host(old) => {
                let own = self.topology().face(old);
                Face {
                    corners: own.corners.map(|v| host_names[v]),
                    twins: own.twins.map(twin),
                    ..*own
                }
            }
            Source::Patch(new) => {
                let own = patch.topology().face(new);
                Face {
                    corners: own.corners.map(|v| patch_names[v]),
                    twins: own.twins.map(|twin| twin.max(HalfEdge::SEAM)),
                    labels: own.labels.map(|label| label.after(line_count)),
                    tag: own.tag,
                }
            }
        })?;
        let (mut topology, mut seams) =
            (Topology::from_faces(all, vertices.len()), Seams::default());
        let loose =
            topology.paced_sides_where(pace, |_, face, side| face.twins[side] == HalfEdge::SEAM)?;
        loose.into_iter().for_each(|side| seams.add(&topology, side));
        let fresh_sides = seams.close(&mut topology);
        fresh_sides.iter().for_each(|&side| topology.set_label(side, topology.label(side)));

        let sites =
            vertices.iter().map(|source| source.pick([self.sites(), patch.sites()])).collect();
        let tags = [&self.attributes.vertex_tags.0[..], &patch.attributes.vertex_tags];
        let tags = vertices.iter().map(|source| source.pick(tags)).collect();
        let mut mesh = Self::new(self.surface(), sites, topology);
        let own = &mut mesh.attributes;
        (own.vertex_tags, own.input_vertices) = (tags, inputs);
        own.line_tags = [&self.attributes.line_tags[..], &patch.attributes.line_tags].concat();
        // The patch is regular in itself, and has the triangles along the seam as they were unless flips reached them.
        let is_sound =
            |&side: &_| is_regular(mesh.surface(), mesh.topology(), |v| mesh.site(v), side);
        if !fresh_sides.iter().all(is_sound) {
            mesh.make_regular(context.threads());
            mesh.anchor_plainly();
        }
        mesh.inherit_lists(self, context)?;
        mesh.gather_values([self, patch], |vertex| vertices[vertex], |face| faces[face]);
        Ok(mesh)
    }
}
