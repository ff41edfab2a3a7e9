//! Takes some of a mesh's triangles out as a mesh of their own, and grafts a changed copy back in.

use super::Mesh;
use super::descent::{inverted, seated};
use crate::context::Context;
use crate::error::{Result, error};
use crate::topology::{Face, FaceId, Id, PerFace, PerVertex, Topology, VertexId, ids, sides};
use crate::triangulate::is_regular;

/// Where an element of a grafted mesh comes from.
#[derive(Clone, Copy)]
enum Source<I> {
    Host(I),
    Patch(I),
}

/// Some triangles of a host mesh, with their tags and pins. Its `input_vertices` are the host's.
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
        (own.line_tags, own.input_vertices) = (host.line_tags.clone(), origins);
        mesh.inherit_labels(host);
        Excerpt { mesh, faces }
    }

    /// This mesh with `patch` in the place of the excerpt that it was made from, and whose rim it has
    /// where that is not this mesh's. The result has yet to inherit.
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
        let line_count = self.attributes.line_tags.len();
        let face = |source: &Source<FaceId>| {
            let (mesh, names, face) = match *source {
                Source::Host(face) => (self, &host_names, face),
                Source::Patch(face) => (patch, &patch_names, face),
            };
            let face = mesh.topology().face(face);
            Face { corners: face.corners.map(|corner| names[corner]), ..*face }
        };
        let pace = &context.pace("graft");
        let mut topology = Topology::link(faces.iter().map(face).collect(), vertices.len(), pace)?
            .map_err(|clash| error!(Internal, "the patch does not fit its mesh: {clash:?}"))?;
        let mut fresh_sides = Vec::new();
        for (face, source) in faces.entries() {
            let Source::Patch(own) = *source else { continue };
            for (side, label) in sides(face).into_iter().zip(patch.topology().face(own).labels) {
                topology.set_label(side, label.after(line_count));
                fresh_sides.push(side);
            }
        }

        let of_vertex = |source: &Source<VertexId>| match *source {
            Source::Host(vertex) => (self.site(vertex), self.attributes.vertex_tags[vertex]),
            Source::Patch(vertex) => (patch.site(vertex), patch.attributes.vertex_tags[vertex]),
        };
        let (sites, tags): (Vec<_>, Vec<_>) = vertices.iter().map(of_vertex).unzip();
        let mut mesh = Self::new(self.surface(), sites.into(), topology);
        let own = &mut mesh.attributes;
        (own.vertex_tags, own.input_vertices) = (tags.into(), inputs);
        own.line_tags = [&self.attributes.line_tags[..], &patch.attributes.line_tags].concat();
        // The patch is regular in itself, and has the triangles along the seam as they were unless flips reached them.
        let is_sound =
            |&side: &_| is_regular(mesh.surface(), mesh.topology(), |v| mesh.site(v), side);
        if !fresh_sides.iter().all(is_sound) {
            mesh.make_regular(context.threads());
            mesh.anchor_plainly();
        }
        Ok(mesh)
    }
}
