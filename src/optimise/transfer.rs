//! From a mesh to a workspace, and back.

use std::borrow::Cow;

use super::lines::Lines;
use super::workspace::{Mobility, Node, Workspace};
use crate::buckets::Buckets;
use crate::context::Pace;
use crate::error::Result;
use crate::geometry::{Bounds, Point, Site, hilbert};
use crate::mesh::{Attributes, Mesh, Triangulation};
use crate::parallel;
use crate::topology::{
    HalfEdge, Id, PerFace, PerVertex, Topology, VertexId, face_of, ids, side_of,
};

/// The vertices that are wanted, along a Hilbert curve, and each vertex's place among them.
fn along_curve(
    count: usize,
    point: impl Fn(VertexId) -> Point + Sync,
    is_wanted: impl Fn(VertexId) -> bool + Sync,
    start: u64,
    pace: &Pace,
) -> Result<(PerVertex<VertexId>, PerVertex<VertexId>)> {
    const INDEX_BITS: u32 = 28;
    let extents =
        pace.blocks(count, |block| Bounds::of(ids(block).filter(|&v| is_wanted(v)).map(&point)))?;
    let curve = hilbert::Curve::covering(
        extents
            .iter()
            .filter(|extent| extent.width() >= 0.0)
            .flat_map(|extent| [extent.low, extent.high]),
    );
    let key = |vertex: VertexId| {
        if is_wanted(vertex) {
            curve.place(point(vertex)) >> INDEX_BITS << INDEX_BITS | u64::from(vertex.0)
        } else {
            u64::MAX
        }
    };
    let mut keys = PerVertex::paced(pace, count, key)?;
    keys.retain(|&key| key != u64::MAX);
    parallel::sort(pace.context.threads(), &mut keys);
    pace.go_on()?;
    let first = start % keys.len() as u64;
    keys.rotate_left(first as usize);
    let order: PerVertex<VertexId> =
        keys.iter().map(|&key| VertexId(key as u32 & ((1 << INDEX_BITS) - 1))).collect();
    let mut places = PerVertex::filled(VertexId::NONE, count);
    order.entries().for_each(|(place, &vertex)| places[vertex] = place);
    Ok((order, places))
}

impl Workspace {
    /// Copies the used part of a mesh, in the order of a space-filling curve. The seed says where
    /// on the curve that starts, so that another gives another grid even without patches.
    /// A triangulation that is handed over is freed as the copy grows.
    pub fn from_mesh(
        mut mesh: Cow<Triangulation>,
        attributes: &Attributes,
        seed: u64,
        pace: &Pace,
    ) -> Result<Self> {
        let old = &mesh.topology;
        let (order, places) = along_curve(
            mesh.sites.len(),
            |v| mesh.surface.unfolded(mesh.sites[v].point),
            |v| old.is_used(v),
            seed,
            pace,
        )?;
        // Faces need only be near their vertices, and fewer buckets stay in cache.
        const VERTICES_A_BUCKET: u32 = 16;
        let buckets = PerFace::paced(pace, old.faces.len(), |face| {
            places[old.faces[face].corners[0]].0 / VERTICES_A_BUCKET
        })?;
        let faces = Buckets::new(order.len() / VERTICES_A_BUCKET as usize + 1, || {
            buckets.iter().copied().zip(buckets.ids())
        });
        drop(buckets);
        pace.go_on()?;
        let renumbered = old.renumbering(faces.items(), |vertex| places[vertex]);
        let copies = pace.collect(old.faces.len(), |index| renumbered(&faces.items()[index]))?;
        let topology = Topology::from_faces(copies.into(), order.len());
        drop(renumbered);
        drop((faces, places));
        if let Cow::Owned(mesh) = &mut mesh {
            mesh.topology = Default::default();
        }
        pace.go_on()?;
        let node = |vertex: VertexId| {
            let input = order[vertex];
            Node {
                site: mesh.sites[input],
                spacing: f64::NAN,
                along: 0.0,
                curve: 0,
                input,
                tag: attributes.vertex_tags[input],
                sibling: VertexId::NONE,
                mobility: Mobility::Free,
                is_on_rim: false,
                frozen: false,
                graded: false,
            }
        };
        let mut workspace =
            Self::new(mesh.surface, topology, PerVertex::paced(pace, order.len(), node)?);
        workspace.separate_pinches(pace.context.threads());
        Ok(workspace)
    }

    fn separate_pinches(&mut self, threads: usize) {
        let mut has_fan = PerVertex::filled(false, self.nodes.len());
        for edge in
            self.topology.sides_where(threads, |_, face, side| face.twins[side] == HalfEdge::NONE)
        {
            let vertex = self.topology.origin(edge);
            self.nodes[vertex].is_on_rim = true;
            if !std::mem::replace(&mut has_fan[vertex], true) {
                self.topology.anchors[vertex] = edge;
                continue;
            }
            let node = &mut self.nodes[vertex];
            if node.sibling == VertexId::NONE {
                node.sibling = vertex;
                self.pinches.push(vertex);
            }
            let copy = self.add_node(*self.node(vertex));
            self.nodes[vertex].sibling = copy;
            self.topology.anchors[copy] = edge;
            for spoke in self.topology.fan_from(edge).collect::<Vec<_>>() {
                self.topology.faces[face_of(spoke)].corners[side_of(spoke)] = copy;
            }
        }
    }

    /// The result as a mesh, in the workspace's own memory as far as it can be. It keeps the
    /// numbering of the input, if that is given, or takes a space-filling curve's.
    pub fn into_mesh(
        mut self,
        numbered_as: Option<&Mesh>,
        lines: &Lines,
        pace: &Pace,
    ) -> Result<Mesh> {
        (self.failures, self.marks) = Default::default();
        let leader = |vertex: VertexId| self.siblings(vertex).min().unwrap_or(vertex);
        let (order, places) = if numbered_as.is_some() {
            (PerVertex::default(), self.nodes.iter().map(|node| node.input).collect())
        } else {
            let is_wanted =
                |vertex: VertexId| self.topology.is_used(vertex) && leader(vertex) == vertex;
            let (order, mut places) = along_curve(
                self.nodes.len(),
                |v| self.surface.unfolded(self.nodes[v].site.point),
                is_wanted,
                0,
                pace,
            )?;
            for vertex in self.pinches.iter().flat_map(|&pinch| self.siblings(pinch)) {
                places[vertex] = places[leader(vertex)];
            }
            (order, places)
        };
        let (mut tags, mut inputs): (PerVertex<i32>, PerVertex<VertexId>) = (
            order.iter().map(|&vertex| self.node(vertex).tag).collect(),
            order.iter().map(|&vertex| self.node(vertex).input).collect(),
        );
        pace.go_on()?;
        // This reuses the nodes' memory, and gives half of it back before more is needed.
        let mut unordered: PerVertex<Site> = self.nodes.into_iter().map(|node| node.site).collect();
        unordered.shrink_to_fit();
        let mut sites = PerVertex::paced(pace, order.len(), |vertex| unordered[order[vertex]])?;
        if let Some(input) = numbered_as {
            (sites, tags, inputs) = (
                input.sites().clone(),
                input.attributes.vertex_tags.clone(),
                ids(0..input.vertex_count()).collect(),
            );
            places.iter().zip(&unordered).for_each(|(&place, &site)| sites[place] = site);
        }
        drop((unordered, order));
        self.topology.fill_vacancies();
        parallel::update(pace.context.threads(), &mut self.topology.faces, |_, faces| {
            for face in faces {
                face.corners = face.corners.map(|corner| places[corner]);
                lines.relabel(face);
            }
        });
        let mut anchors = PerVertex::filled(HalfEdge::NONE, sites.len());
        for (&place, &anchor) in places
            .iter()
            .zip(&self.topology.anchors)
            .filter(|&(_, &anchor)| anchor != HalfEdge::NONE)
        {
            anchors[place] = anchor;
        }
        self.topology.anchors = anchors;

        let mut mesh = Mesh::new(self.surface, sites, self.topology);
        let attributes = &mut mesh.attributes;
        (attributes.vertex_tags, attributes.input_vertices) = (tags, inputs);
        attributes.line_tags = lines.tags();
        Ok(mesh)
    }
}
