//! The optimiser's working copy of a mesh, or of one patch of it.

use std::ops::Range;

use crate::context::{Context, Pace};
use crate::error::Result;
use crate::geometry::{Point, Site, Surface, Triangle};
use crate::parallel;
use crate::spacing::{FittedSpacing, Limits};
use crate::topology::{
    self, Face, FaceId, HalfEdge, Id, PerFace, PerVertex, Topology, VertexId, face_of, ids,
};

/// How a vertex may move, freest first. Its weight may change in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mobility {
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
    pub curve: u32,
    /// Its index in the input, or `NONE`.
    pub input: VertexId,
    pub tag: i32,
    /// Where the rim touches itself, each fan has its own node, and they form a cycle through
    /// this field. Otherwise `NONE`.
    pub sibling: VertexId,
    pub mobility: Mobility,
    /// A patch's own connectivity cannot tell this.
    pub is_on_rim: bool,
    /// Not to be changed in any way: another patch shares it, or it is beyond the place that is to change.
    pub frozen: bool,
    /// Has a spacing below the caller's, to ease away from a short fixed edge.
    pub graded: bool,
}

/// Marks on a vertex. It is worth visiting in the next sweep.
pub(crate) const AWAKE: u8 = 1;
/// It has moved since its triangles were scored.
pub(crate) const MOVED: u8 = 2;
/// It has moved since its spacing was looked up.
pub(crate) const STALE: u8 = 4;
const FRESH: u8 = AWAKE | MOVED | STALE;

pub(crate) struct Workspace {
    pub surface: Surface,
    pub topology: Topology,
    pub nodes: PerVertex<Node>,
    /// Apart from the nodes, so that they are quick to search. Undoing leaves them set.
    pub marks: PerVertex<u8>,
    /// For each face slot, the energy at which changing its connectivity last failed.
    pub failures: PerFace<f32>,
    /// A node of each pinch. They are never removed, so keep their numbers.
    pub pinches: Vec<VertexId>,
    /// How many changes of connectivity have been tried.
    pub trials: usize,
    journal: Vec<(VertexId, Node)>,
}

#[derive(Clone, Copy)]
#[must_use]
pub(crate) struct Checkpoint {
    topology: topology::Checkpoint,
    entries: usize,
}

impl Workspace {
    /// With the half of a vertex that goes with a triangle.
    pub const TRIANGLE_BYTES: usize = size_of::<Face>()
        + size_of::<f32>()
        + (size_of::<Node>() + size_of::<HalfEdge>() + size_of::<u8>()) / 2;

    pub fn new(surface: Surface, topology: Topology, nodes: PerVertex<Node>) -> Self {
        Self {
            surface,
            failures: PerFace::filled(0.0, topology.faces.len()),
            marks: PerVertex::filled(FRESH, nodes.len()),
            topology,
            nodes,
            pinches: Vec::new(),
            trials: 0,
            journal: Vec::new(),
        }
    }

    /// Brings the spacing of each vertex that has moved up to date.
    pub fn look_up_spacing(&mut self, spacing: &FittedSpacing, threads: usize) -> Result<()> {
        let refresh = |node: &mut Node, marks: &mut u8| -> Result<()> {
            if !node.graded {
                node.spacing = spacing.at(node.site.point)?;
            }
            *marks &= !STALE;
            Ok(())
        };
        if spacing.threads(threads) > 1 {
            // A failure leaves the vertex stale, and is met again below.
            let anchors = &self.topology.anchors;
            parallel::update_pairs(
                threads,
                &mut self.nodes,
                &mut self.marks,
                |index, node, marks| {
                    if *marks & STALE != 0 && anchors.0[index] != HalfEdge::NONE {
                        _ = refresh(node, marks);
                    }
                },
            );
        }
        let stale = self.marked(STALE, 0..self.nodes.len()).filter(|&v| self.topology.is_used(v));
        for vertex in Vec::from_iter(stale) {
            refresh(&mut self.nodes[vertex], &mut self.marks[vertex])?;
        }
        Ok(())
    }

    /// Only differences of weight matter, so this takes out their common drift.
    pub fn centre_weights(&mut self, threads: usize) {
        let used = |block| ids(block).filter(|&v| self.topology.is_used(v)).map(|v| self.node(v));
        let finest = parallel::blocks(threads, self.nodes.len(), |block| {
            used(block).map(|node| node.spacing).fold(f64::MAX, f64::min)
        });
        let finest = finest.into_iter().fold(f64::MAX, f64::min);
        // The shift that leaves the least sum of squared relative powers.
        let terms = |node: &Node| {
            let ratio = finest / node.spacing;
            let share = (ratio * ratio) * (ratio * ratio);
            [share * node.site.weight, share]
        };
        let add = |sums: [f64; 2], terms: [f64; 2]| [sums[0] + terms[0], sums[1] + terms[1]];
        let sums = |block| used(block).map(terms).fold([0.0; 2], add);
        let [moment, mass] =
            parallel::blocks(threads, self.nodes.len(), sums).into_iter().fold([0.0; 2], add);
        parallel::update(threads, &mut self.nodes, |_, nodes| {
            nodes.iter_mut().for_each(|node| node.site.weight -= moment / mass)
        });
    }

    /// Lowers the spacing round short edges of lines that cannot lengthen, so that triangles grow away from them gently.
    pub fn grade_from_lines(&mut self) {
        const SLOPE: f64 = 0.3;
        let is_fixed = |vertex: VertexId| self.node(vertex).mobility == Mobility::Fixed;
        let rigid = self.topology.sides_where(1, |edge, face, side| {
            face.labels[side].is_forward() && self.topology.ends(edge).into_iter().all(is_fixed)
        });
        let mut pending = std::collections::VecDeque::new();
        for [a, b] in rigid.into_iter().map(|edge| self.topology.ends(edge)) {
            pending.extend(
                [a, b].map(|end| (end, 1.6 * self.surface.distance(self.point(a), self.point(b)))),
            );
        }
        while let Some((vertex, most)) = pending.pop_front() {
            let node = &mut self.nodes[vertex];
            if most < 0.98 * node.spacing {
                (node.spacing, node.graded) = (most, true);
                let at = |other: VertexId| {
                    most + SLOPE * self.surface.distance(self.point(vertex), self.point(other))
                };
                self.topology
                    .for_each_neighbour(vertex, |other| pending.push_back((other, at(other))));
            }
        }
    }

    /// Takes the input's own sizes as the spacing.
    pub fn adopt_sizes(
        &mut self,
        sizes: &PerVertex<f64>,
        limits: Option<Limits>,
        context: &Context,
    ) -> Result<()> {
        self.nodes.iter_mut().for_each(|node| node.spacing = sizes[node.input]);
        if let Some(limits) = limits {
            let mut sizes = self.nodes.iter().map(|node| node.spacing).collect();
            limits.apply_to_vertices(
                &mut sizes,
                &self.topology,
                |v| self.point(v).xyz(),
                if let Surface::Periodic(periods) = self.surface { periods.0 } else { [0.0; 2] },
                context,
            )?;
            self.nodes.iter_mut().zip(sizes).for_each(|(node, size)| node.spacing = size);
        }
        Ok(())
    }

    /// The least length of an edge over the spacing, with chords for arcs.
    pub fn shortest_relative_length(&self, pace: &Pace) -> Result<f64> {
        let squared = |face: &Face| {
            let nodes = face.corners.map(|corner| self.node(corner));
            let side = |k: usize| {
                let (a, b) = (nodes[k], nodes[(k + 1) % 3]);
                4.0 * self.surface.offset(a.site.point, b.site.point).squared()
                    / ((a.spacing + b.spacing) * (a.spacing + b.spacing))
            };
            side(0).min(side(1)).min(side(2))
        };
        let faces = &self.topology.faces.0;
        let least = pace.blocks(faces.len(), |block| {
            faces[block].iter().filter(|face| face.is_live()).map(squared).fold(f64::MAX, f64::min)
        })?;
        Ok(least.into_iter().fold(f64::MAX, f64::min).sqrt())
    }

    #[inline(always)]
    pub fn node(&self, vertex: VertexId) -> &Node {
        &self.nodes[vertex]
    }

    /// A node whose change `undo` will take back.
    #[inline(always)]
    pub fn node_mut(&mut self, vertex: VertexId) -> &mut Node {
        if self.topology.is_recording() {
            self.journal.push((vertex, *self.node(vertex)));
        }
        &mut self.nodes[vertex]
    }

    pub fn add_node(&mut self, node: Node) -> VertexId {
        self.nodes.push(node);
        self.marks.push(FRESH);
        self.topology.add_vertex()
    }

    #[inline(always)]
    pub fn site(&self, vertex: VertexId) -> Site {
        self.node(vertex).site
    }

    #[inline(always)]
    pub fn point(&self, vertex: VertexId) -> Point {
        self.site(vertex).point
    }

    #[inline]
    pub fn triangle(&self, face: FaceId) -> Triangle {
        self.surface.triangle(self.topology.face(face).corners.map(|v| self.site(v)))
    }

    /// An edge's length over the spacing.
    #[inline]
    pub fn relative_length(&self, edge: HalfEdge) -> f64 {
        let [a, b] = self.topology.ends(edge).map(|v| self.node(v));
        2.0 * self.surface.distance(a.site.point, b.site.point) / (a.spacing + b.spacing)
    }

    pub fn vertices(&self) -> impl Iterator<Item = VertexId> + '_ {
        ids(0..self.nodes.len()).filter(|&v| self.topology.is_used(v))
    }

    /// The vertex, and then the other nodes at the same pinch.
    #[inline]
    pub fn siblings(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> + '_ {
        std::iter::successors(Some(vertex), move |&at| {
            Some(self.node(at).sibling).filter(|&next| next != VertexId::NONE && next != vertex)
        })
    }

    /// One half-edge out of the vertex for each triangle at it, in all its fans.
    pub fn star(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        self.siblings(vertex).flat_map(|v| self.topology.fan(v))
    }

    /// Moves and reweighs a vertex. Siblings never move, and share the weight.
    #[inline]
    pub fn place(&mut self, vertex: VertexId, site: Site, along: f64) {
        self.marks[vertex] |= MOVED | STALE;
        let node = self.node_mut(vertex);
        (node.site, node.along) = (site, along);
        let mut other = node.sibling;
        while other != VertexId::NONE && other != vertex {
            self.marks[other] |= MOVED;
            let node = self.node_mut(other);
            node.site = site;
            other = node.sibling;
        }
    }

    /// Marks a vertex and its neighbours for the next sweep.
    pub fn wake_around(&mut self, vertex: VertexId) {
        let mut at = vertex;
        loop {
            self.marks[at] |= AWAKE | MOVED;
            self.topology.for_each_neighbour(at, |v| self.marks[v] |= AWAKE);
            at = self.node(at).sibling;
            if at == VertexId::NONE || at == vertex {
                break;
            }
        }
    }

    pub fn mark_all(&mut self, mark: u8) {
        self.marks.iter_mut().for_each(|marks| *marks |= mark);
    }

    /// Takes a mark off every vertex that is not frozen.
    pub fn unmark_unfrozen(&mut self, mark: u8) {
        for vertex in Vec::from_iter(self.marked(mark, 0..self.nodes.len())) {
            if !self.node(vertex).frozen {
                self.marks[vertex] &= !mark;
            }
        }
    }

    #[inline]
    pub fn marked(&self, mark: u8, among: Range<usize>) -> impl Iterator<Item = VertexId> + '_ {
        let has_any =
            move |(_, run): &(u32, &[u8])| run.iter().fold(0, |all, marks| all | marks) & mark != 0;
        let runs =
            (among.start as u32..).step_by(64).zip(self.marks.0[among].chunks(64)).filter(has_any);
        runs.flat_map(move |(first, run)| {
            (first..)
                .zip(run)
                .filter(move |(_, marks)| *marks & mark != 0)
                .map(|(vertex, _)| VertexId(vertex))
        })
    }

    /// The faces with a marked corner, in order.
    pub fn faces_at(&self, mark: u8) -> Vec<FaceId> {
        let (mut faces, is_marked) =
            (Vec::new(), |corner: &VertexId| self.marks[*corner] & mark != 0);
        if self.marks.iter().filter(|&marks| marks & mark != 0).count() > self.nodes.len() / 16 {
            let is_wanted = |face: &Face| face.is_live() && face.corners.iter().any(is_marked);
            return self
                .topology
                .faces
                .entries()
                .filter(|(_, face)| is_wanted(face))
                .map(|(index, _)| index)
                .collect();
        }
        for vertex in
            self.marked(mark, 0..self.nodes.len()).filter(|&vertex| self.topology.is_used(vertex))
        {
            self.topology.for_each_spoke(vertex, |edge| faces.push(face_of(edge)));
        }
        faces.sort_unstable();
        faces.dedup();
        faces
    }

    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint { topology: self.topology.checkpoint(), entries: self.journal.len() }
    }

    pub fn undo(&mut self, to: Checkpoint) {
        for (vertex, node) in self.journal.drain(to.entries..).rev() {
            self.nodes[vertex] = node;
        }
        self.topology.undo(to.topology);
        self.nodes.truncate(self.topology.anchors.len());
        self.marks.truncate(self.nodes.len());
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
