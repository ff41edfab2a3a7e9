//! The optimiser's working copy of a mesh, or of one patch of it.

use crate::buckets::Buckets;
use crate::error::Result;
use crate::geometry::{Point, Site, Surface, Triangle, hilbert};
use crate::mesh::Mesh;
use crate::spacing::Spacing;
use crate::topology::{self, Label, NONE, Topology, face_of, side_of};

use super::lines::Lines;

/// How a vertex may move, freest first. Its weight may change in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Free,
    Sliding,
    Fixed,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub site: Site,
    pub spacing: f64,
    /// A sliding vertex's place on its curve.
    pub along: f64,
    /// Its index in the input, or `NONE`.
    pub input: u32,
    pub tag: i32,
    /// Where the rim touches itself, each fan has its own node, and they form a cycle through
    /// this field. Otherwise `NONE`.
    pub sibling: u32,
    pub role: Role,
    /// Not to be changed in any way, as a rule because another patch shares it.
    pub frozen: bool,
    /// Worth visiting in the next sweep.
    pub awake: bool,
    /// Has moved since its spacing was looked up.
    pub stale: bool,
    /// Has a spacing below the caller's, to ease away from a short fixed edge.
    pub graded: bool,
}

pub(crate) struct Workspace {
    pub surface: Surface,
    pub topology: Topology,
    pub nodes: Vec<Node>,
    /// For each face slot, the energy at which changing its connectivity last failed.
    pub failures: Vec<f32>,
    journal: Vec<(u32, Node)>,
}

#[derive(Clone, Copy)]
#[must_use]
pub(crate) struct Checkpoint {
    topology: topology::Checkpoint,
    entries: usize,
}

impl Workspace {
    pub fn new(surface: Surface, topology: Topology, nodes: Vec<Node>) -> Self {
        Self {
            surface,
            failures: vec![0.0; topology.faces.len()],
            topology,
            nodes,
            journal: Vec::new(),
        }
    }

    /// Copies the used part of a mesh, in the order of a space-filling curve.
    pub fn from_mesh(mesh: &Mesh) -> Self {
        let (order, topology) =
            along_curve(&mesh.topology, |v| mesh.surface.unfolded(mesh.point(v)), |v| v);
        let nodes = order.into_iter().map(|input| Node {
            site: mesh.site(input),
            spacing: f64::NAN,
            along: 0.0,
            input,
            tag: mesh.vertex_tags[input as usize],
            sibling: NONE,
            role: if mesh.pinned[input as usize] { Role::Fixed } else { Role::Free },
            frozen: false,
            awake: true,
            stale: true,
            graded: false,
        });
        let mut workspace = Self::new(mesh.surface, topology, nodes.collect());
        workspace.separate_pinches();
        workspace
    }

    fn separate_pinches(&mut self) {
        let mut has_fan = vec![false; self.nodes.len()];
        for edge in self.topology.rim().collect::<Vec<_>>() {
            let vertex = self.topology.origin(edge);
            if !std::mem::replace(&mut has_fan[vertex as usize], true) {
                self.topology.anchors[vertex as usize] = edge;
                continue;
            }
            let node = &mut self.nodes[vertex as usize];
            node.role = Role::Fixed;
            if node.sibling == NONE {
                node.sibling = vertex;
            }
            let copy = self.add_node(*self.node(vertex));
            self.nodes[vertex as usize].sibling = copy;
            self.topology.anchors[copy as usize] = edge;
            for spoke in self.topology.fan_from(edge).collect::<Vec<_>>() {
                self.topology.faces[face_of(spoke) as usize].corners[side_of(spoke)] = copy;
            }
        }
    }

    /// The result as a mesh. It keeps the input's numbering or takes a space-filling curve's.
    pub fn into_mesh(self, input: &Mesh, lines: &Lines, keep_numbering: bool) -> Mesh {
        let (order, mut topology) = if keep_numbering {
            let faces: Vec<u32> = self.topology.live_faces().collect();
            let rename = |v: u32| self.node(v).input;
            (Vec::new(), self.topology.renumbered(&faces, input.vertex_count(), rename))
        } else {
            let leader = |v: u32| self.siblings(v).min().unwrap_or(v);
            along_curve(&self.topology, |v| self.surface.unfolded(self.point(v)), leader)
        };
        drop(self.topology);
        for face in &mut topology.faces {
            face.labels =
                face.labels.map(|label| lines.as_constraint(label).unwrap_or(Label::FREE));
        }

        let mut mesh;
        if keep_numbering {
            mesh = Mesh::new(self.surface, input.sites.clone(), topology);
            for node in self.nodes.iter().filter(|node| node.input != NONE) {
                mesh.sites[node.input as usize] = node.site;
            }
            mesh.vertex_tags.clone_from(&input.vertex_tags);
            mesh.hidden.clone_from(&input.hidden);
        } else {
            let nodes = || order.iter().map(|&v| &self.nodes[v as usize]);
            mesh = Mesh::new(self.surface, nodes().map(|node| node.site).collect(), topology);
            mesh.input_vertices = nodes().map(|node| node.input).collect();
            mesh.vertex_tags = nodes().map(|node| node.tag).collect();
        }
        let was_pinned = |&v: &u32| v != NONE && input.pinned[v as usize];
        mesh.pinned = mesh.input_vertices.iter().map(was_pinned).collect();
        mesh.line_tags = lines.tags();
        mesh.projection = input.projection;
        mesh.changes.clone_from(&input.changes);
        mesh
    }

    /// Brings the spacing of each vertex that has moved up to date.
    pub fn look_up_spacing(&mut self, spacing: &Spacing) -> Result<()> {
        for (node, &anchor) in self.nodes.iter_mut().zip(&self.topology.anchors) {
            if node.stale && !node.graded && anchor != NONE {
                (node.spacing, node.stale) = (spacing.at(node.site.point)?, false);
            }
        }
        Ok(())
    }

    /// Only differences of weight matter, so this takes out their common drift.
    pub fn centre_weights(&mut self) {
        let finest = self.vertices().map(|v| self.node(v).spacing).fold(f64::MAX, f64::min);
        let (mut moment, mut mass) = (0.0, 0.0);
        for node in self.vertices().map(|v| self.node(v)) {
            // The shift that leaves the least sum of squared relative powers.
            let ratio = finest / node.spacing;
            let share = (ratio * ratio) * (ratio * ratio);
            (moment, mass) = (moment + share * node.site.weight, mass + share);
        }
        self.nodes.iter_mut().for_each(|node| node.site.weight -= moment / mass);
    }

    /// Lowers the spacing round short edges of lines, so that triangles grow away from them gently.
    pub fn grade_from_lines(&mut self) {
        const SLOPE: f64 = 0.3;
        let lines = self.topology.edges().filter(|&edge| !self.topology.label(edge).is_free());
        let mut pending = std::collections::VecDeque::new();
        for [a, b] in lines.map(|edge| self.topology.ends(edge)) {
            pending.extend(
                [a, b].map(|end| (end, 1.6 * self.surface.distance(self.point(a), self.point(b)))),
            );
        }
        while let Some((vertex, most)) = pending.pop_front() {
            let node = &mut self.nodes[vertex as usize];
            if most < 0.98 * node.spacing {
                (node.spacing, node.graded) = (most, true);
                let at = |other: u32| {
                    most + SLOPE * self.surface.distance(self.point(vertex), self.point(other))
                };
                self.topology
                    .for_each_neighbour(vertex, |other| pending.push_back((other, at(other))));
            }
        }
    }

    /// Takes as each vertex's spacing the side of an equilateral triangle of the mean area round
    /// it. The mean is taken twice, so that a flaw does not count as a size.
    pub fn adopt_own_sizes(&mut self) {
        let mut areas: Vec<f64> =
            self.topology.live_faces().map(|face| self.triangle(face).area).collect();
        for _ in 0..2 {
            let mean = |vertex: u32| {
                let faces = self.star(vertex).map(|edge| areas[face_of(edge) as usize]);
                let (sum, count) =
                    faces.fold((0.0, 0.0), |(sum, count), area| (sum + area, count + 1.0));
                sum / count
            };
            let means: Vec<f64> = self.vertices().map(mean).collect();
            for (area, face) in areas.iter_mut().zip(&self.topology.faces) {
                *area = face.corners.iter().map(|&v| means[v as usize]).sum::<f64>() / 3.0;
            }
            for (node, mean) in self.nodes.iter_mut().zip(means) {
                node.spacing = (mean * 4.0 / 3f64.sqrt()).sqrt();
            }
        }
    }

    #[inline(always)]
    pub fn node(&self, vertex: u32) -> &Node {
        &self.nodes[vertex as usize]
    }

    /// A node whose change `undo` will take back.
    #[inline(always)]
    pub fn node_mut(&mut self, vertex: u32) -> &mut Node {
        if self.topology.is_recording() {
            self.journal.push((vertex, *self.node(vertex)));
        }
        &mut self.nodes[vertex as usize]
    }

    pub fn add_node(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        self.topology.add_vertex()
    }

    #[inline(always)]
    pub fn site(&self, vertex: u32) -> Site {
        self.node(vertex).site
    }

    #[inline(always)]
    pub fn point(&self, vertex: u32) -> Point {
        self.site(vertex).point
    }

    #[inline]
    pub fn triangle(&self, face: u32) -> Triangle {
        self.surface.triangle(self.topology.face(face).corners.map(|v| self.site(v)))
    }

    /// An edge's length over the spacing.
    #[inline]
    pub fn relative_length(&self, edge: u32) -> f64 {
        let [a, b] = self.topology.ends(edge).map(|v| self.node(v));
        2.0 * self.surface.distance(a.site.point, b.site.point) / (a.spacing + b.spacing)
    }

    pub fn vertices(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.nodes.len() as u32).filter(|&v| self.topology.is_used(v))
    }

    /// The vertex, and then the other nodes at the same pinch.
    #[inline]
    pub fn siblings(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(vertex), move |&at| {
            Some(self.node(at).sibling).filter(|&next| next != NONE && next != vertex)
        })
    }

    /// One half-edge out of the vertex for each triangle at it, in all its fans.
    pub fn star(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        self.siblings(vertex).flat_map(|v| self.topology.fan(v))
    }

    /// Moves and reweighs a vertex. Siblings never move, and share the weight.
    #[inline]
    pub fn place(&mut self, vertex: u32, site: Site, along: f64) {
        let node = self.node_mut(vertex);
        (node.site, node.along, node.stale) = (site, along, true);
        let mut other = node.sibling;
        while other != NONE && other != vertex {
            let node = self.node_mut(other);
            node.site = site;
            other = node.sibling;
        }
    }

    /// Marks a vertex and its neighbours for the next sweep.
    pub fn wake_around(&mut self, vertex: u32) {
        let mut at = vertex;
        loop {
            let nodes = &mut self.nodes;
            nodes[at as usize].awake = true;
            self.topology.for_each_neighbour(at, |v| nodes[v as usize].awake = true);
            at = nodes[at as usize].sibling;
            if at == NONE || at == vertex {
                break;
            }
        }
    }

    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint { topology: self.topology.checkpoint(), entries: self.journal.len() }
    }

    pub fn undo(&mut self, to: Checkpoint) {
        for (vertex, node) in self.journal.drain(to.entries..).rev() {
            self.nodes[vertex as usize] = node;
        }
        self.topology.undo(to.topology);
        self.nodes.truncate(self.topology.anchors.len());
    }

    /// Goes back to a checkpoint for a look, or if `back` is false, returns from it.
    pub fn travel(&mut self, to: Checkpoint, back: bool) {
        self.topology.travel(to.topology, back);
        topology::exchange(&mut self.journal[to.entries..], &mut self.nodes, back);
    }

    pub fn keep(&mut self, since: Checkpoint) {
        self.topology.keep(since.topology);
        if !self.topology.is_recording() {
            self.journal.clear();
            self.failures.resize(self.topology.faces.len(), 0.0);
        }
    }
}

/// Renumbers used vertices and live faces along a Hilbert curve, merging each vertex into its
/// `leader`. Returns the old index of each new vertex too.
fn along_curve(
    topology: &Topology,
    point: impl Fn(u32) -> Point,
    leader: impl Fn(u32) -> u32,
) -> (Vec<u32>, Topology) {
    let used = || (0..topology.anchors.len() as u32).filter(|&v| topology.is_used(v));
    let curve = hilbert::Curve::covering(used().map(&point));
    let mut keyed: Vec<u64> = used()
        .filter(|&v| leader(v) == v)
        .map(|v| curve.place(point(v)) >> 28 << 28 | u64::from(v))
        .collect();
    keyed.sort_unstable();
    let order: Vec<u32> = keyed.into_iter().map(|key| key as u32 & ((1 << 28) - 1)).collect();
    let mut new_index = vec![NONE; topology.anchors.len()];
    for (new, &old) in (0..).zip(&order) {
        new_index[old as usize] = new;
    }
    for vertex in used() {
        new_index[vertex as usize] = new_index[leader(vertex) as usize];
    }
    let rename = |v: u32| new_index[v as usize];
    let faces = Buckets::new(order.len(), || {
        topology.live_faces().map(|face| {
            let [a, b, c] = topology.face(face).corners.map(rename);
            (a.min(b).min(c), face)
        })
    });
    let renumbered = topology.renumbered(faces.items(), order.len(), rename);
    (order, renumbered)
}
