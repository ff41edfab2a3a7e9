//! From a mesh to a workspace, and back.

use super::lines::Lines;
use super::workspace::{Node, Role, Workspace};
use crate::buckets::Buckets;
use crate::error::Result;
use crate::geometry::{Bounds, Point, Site, hilbert};
use crate::mesh::Mesh;
use crate::parallel;
use crate::topology::{Label, NONE, face_of, side_of};

/// The vertices that are wanted, along a Hilbert curve, and each vertex's place among them.
fn along_curve(
    count: usize,
    point: impl Fn(usize) -> Point + Sync,
    is_wanted: impl Fn(usize) -> bool + Sync,
    threads: usize,
) -> (Vec<u32>, Vec<u32>) {
    const INDEX_BITS: u32 = 28;
    let extents = parallel::blocks(threads, count, |block| {
        Bounds::of(block.filter(|&v| is_wanted(v)).map(&point))
    });
    let curve = hilbert::Curve::covering(
        extents
            .iter()
            .filter(|extent| extent.width() >= 0.0)
            .flat_map(|extent| [extent.low, extent.high]),
    );
    let key = |vertex: usize| {
        if is_wanted(vertex) {
            curve.place(point(vertex)) >> INDEX_BITS << INDEX_BITS | vertex as u64
        } else {
            u64::MAX
        }
    };
    let mut keys = parallel::collect(threads, count, key);
    keys.retain(|&key| key != u64::MAX);
    parallel::sort(threads, &mut keys);
    let order: Vec<u32> = keys.iter().map(|&key| key as u32 & ((1 << INDEX_BITS) - 1)).collect();
    let mut places = vec![NONE; count];
    (0..).zip(&order).for_each(|(place, &vertex)| places[vertex as usize] = place);
    (order, places)
}

impl Workspace {
    /// Copies the used part of a mesh, in the order of a space-filling curve.
    pub fn from_mesh(mesh: &Mesh, threads: usize, pause: impl Fn() -> Result<()>) -> Result<Self> {
        let old = &mesh.topology;
        let (order, places) = along_curve(
            mesh.vertex_count(),
            |v| mesh.surface.unfolded(mesh.sites[v].point),
            |v| old.is_used(v as u32),
            threads,
        );
        pause()?;
        // Faces need only be near their vertices, and fewer buckets stay in cache.
        const VERTICES_A_BUCKET: u32 = 16;
        let buckets = parallel::collect(threads, old.faces.len(), |face| {
            places[old.faces[face].corners[0] as usize] / VERTICES_A_BUCKET
        });
        let faces = Buckets::new(order.len() / VERTICES_A_BUCKET as usize + 1, || {
            buckets.iter().copied().zip(0..)
        });
        drop(buckets);
        pause()?;
        let topology =
            old.renumbered(faces.items(), order.len(), |vertex| places[vertex as usize], threads);
        drop((faces, places));
        pause()?;
        let node = |vertex: usize| {
            let input = order[vertex];
            Node {
                site: mesh.site(input),
                spacing: f64::NAN,
                along: 0.0,
                curve: 0,
                input,
                tag: mesh.vertex_tags[input as usize],
                sibling: NONE,
                role: if mesh.pinned[input as usize] { Role::Fixed } else { Role::Free },
                frozen: false,
                graded: false,
            }
        };
        let mut workspace =
            Self::new(mesh.surface, topology, parallel::collect(threads, order.len(), node));
        workspace.separate_pinches(threads);
        Ok(workspace)
    }

    fn separate_pinches(&mut self, threads: usize) {
        let mut has_fan = vec![false; self.nodes.len()];
        for edge in self.topology.sides_where(threads, |_, face, side| face.twins[side] == NONE) {
            let vertex = self.topology.origin(edge);
            if !std::mem::replace(&mut has_fan[vertex as usize], true) {
                self.topology.anchors[vertex as usize] = edge;
                continue;
            }
            let node = &mut self.nodes[vertex as usize];
            node.role = Role::Fixed;
            if node.sibling == NONE {
                node.sibling = vertex;
                self.pinches.push(vertex);
            }
            let copy = self.add_node(*self.node(vertex));
            self.nodes[vertex as usize].sibling = copy;
            self.topology.anchors[copy as usize] = edge;
            for spoke in self.topology.fan_from(edge).collect::<Vec<_>>() {
                self.topology.faces[face_of(spoke) as usize].corners[side_of(spoke)] = copy;
            }
        }
    }

    /// The result as a mesh, in the workspace's own memory as far as it can be. It keeps the
    /// input's numbering or takes a space-filling curve's.
    pub fn into_mesh(
        mut self,
        input: &Mesh,
        lines: &Lines,
        keep_numbering: bool,
        threads: usize,
    ) -> Mesh {
        (self.failures, self.marks) = Default::default();
        let leader = |vertex: usize| self.siblings(vertex as u32).min().unwrap_or(NONE) as usize;
        let (order, places) = if keep_numbering {
            (Vec::new(), self.nodes.iter().map(|node| node.input).collect())
        } else {
            let is_wanted =
                |vertex: usize| self.topology.is_used(vertex as u32) && leader(vertex) == vertex;
            let (order, mut places) = along_curve(
                self.nodes.len(),
                |v| self.surface.unfolded(self.nodes[v].site.point),
                is_wanted,
                threads,
            );
            for vertex in self.pinches.iter().flat_map(|&pinch| self.siblings(pinch)) {
                places[vertex as usize] = places[leader(vertex as usize)];
            }
            (order, places)
        };
        let (mut tags, mut inputs): (Vec<i32>, Vec<u32>) =
            order.iter().map(|&vertex| (self.node(vertex).tag, self.node(vertex).input)).unzip();
        // This reuses the nodes' memory, and gives half of it back before more is needed.
        let mut unordered: Vec<Site> = self.nodes.into_iter().map(|node| node.site).collect();
        unordered.shrink_to_fit();
        let mut sites =
            parallel::collect(threads, order.len(), |vertex| unordered[order[vertex] as usize]);
        if keep_numbering {
            (sites, tags, inputs) = (
                input.sites.clone(),
                input.vertex_tags.clone(),
                (0..input.vertex_count() as u32).collect(),
            );
            places.iter().zip(&unordered).for_each(|(&place, &site)| sites[place as usize] = site);
        }
        drop((unordered, order));
        self.topology.fill_vacancies();
        parallel::update(threads, &mut self.topology.faces, |_, faces| {
            for face in faces {
                face.corners = face.corners.map(|corner| places[corner as usize]);
                if face.labels != [Label::FREE; 3] {
                    face.labels =
                        face.labels.map(|label| lines.as_constraint(label).unwrap_or(Label::FREE));
                }
            }
        });
        let mut anchors = vec![NONE; sites.len()];
        for (&place, &anchor) in
            places.iter().zip(&self.topology.anchors).filter(|&(_, &anchor)| anchor != NONE)
        {
            anchors[place as usize] = anchor;
        }
        self.topology.anchors = anchors;

        let mut mesh = Mesh::new(self.surface, sites, self.topology);
        mesh.pinned = inputs.iter().map(|&v| v != NONE && input.pinned[v as usize]).collect();
        (mesh.vertex_tags, mesh.input_vertices) = (tags, inputs);
        mesh.hidden = if keep_numbering { input.hidden.clone() } else { Vec::new() };
        (mesh.line_tags, mesh.projection) = (lines.tags(), input.projection);
        mesh.changes.clone_from(&input.changes);
        mesh
    }
}
