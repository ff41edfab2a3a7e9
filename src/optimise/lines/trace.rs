//! Finds a mesh's lines, and the vertices on them that must stay.

use super::{Curve, Lines};
use crate::buckets::Buckets;
use crate::corners::{SHARP, Turns};
use crate::error::Result;
use crate::geometry::{Point, PointIndex, Vector};
use crate::memory;
use crate::mesh::Holds;
use crate::optimise::workspace::{Mobility, Workspace};
use crate::topology::{HalfEdge, Label, VertexId};

/// With so few edges on lines, a mesh has no coast: every sharp turn is a corner.
const FEW_EDGES: usize = 8;

/// For each edge on a line: its point, step and slack, its ends' tags, and its place in a tree.
const EDGE_BYTES: usize = memory::growing::<(Point, (Vector, f64), f64)>()
    + memory::growing::<[(VertexId, Option<i32>); 2]>()
    + PointIndex::ENTRY_BYTES;

/// What the caller allows the lines to do.
#[derive(Clone, Copy)]
pub(crate) struct LineRules {
    pub can_slide: bool,
    /// In local spacings.
    pub tolerance: f64,
    /// In radians.
    pub corner_angle: f64,
    pub least_island_sides: Option<usize>,
}

impl Lines {
    /// Labels each line edge with its curve and gives the vertices on lines their roles.
    /// On entry the labels index `tags`.
    pub fn trace(
        mesh: &mut Workspace,
        tags: &[i32],
        holds: &Holds,
        rules: LineRules,
        threads: usize,
    ) -> Result<Self> {
        let topology = &mesh.topology;
        let edges = topology.bound_edges(threads);
        memory::ensure(edges.len(), EDGE_BYTES, "edges on lines")?;
        let tag_of = |edge: HalfEdge| topology.label(edge).line().map(|line| tags[line]);

        let mut meetings: Vec<_> =
            edges.iter().flat_map(|&e| topology.ends(e).map(|v| (v, tag_of(e)))).collect();
        meetings.sort_unstable();
        for at_vertex in meetings.chunk_by(|a, b| a.0 == b.0) {
            let passes_through = matches!(at_vertex, [a, b] if a.1 == b.1);
            let mobility = &mut mesh.nodes[at_vertex[0].0].mobility;
            *mobility =
                (*mobility).max(if passes_through { Mobility::Sliding } else { Mobility::Fixed });
        }
        let corner_angle = match edges.len() {
            ..=FEW_EDGES => rules.corner_angle.min(SHARP),
            _ => rules.corner_angle,
        };
        for chain in chains(mesh, &edges) {
            for vertex in corners(mesh, &chain, corner_angle) {
                mesh.nodes[vertex].mobility = Mobility::Fixed;
            }
        }

        let mut lines = Self {
            surface: mesh.surface,
            curves: Vec::new(),
            points: Vec::new(),
            slack: Vec::new(),
            steps: Vec::new(),
            nearby: Buckets::default(),
            are_frozen: meetings.iter().all(|&(vertex, _)| mesh.node(vertex).frozen),
            can_slide: rules.can_slide,
            least_island_sides: rules.least_island_sides,
        };
        for chain in chains(mesh, &edges) {
            let is_rigid =
                holds.has_edge(mesh.topology.ends(chain[0]).map(|end| mesh.node(end).input));
            lines.add_curve(mesh, &chain, tags, is_rigid, rules.tolerance);
        }
        if rules.can_slide {
            lines.find_nearby();
        } else {
            meetings.iter().for_each(|&(v, _)| mesh.nodes[v].mobility = Mobility::Fixed);
        }
        Ok(lines)
    }

    fn add_curve(
        &mut self,
        mesh: &mut Workspace,
        chain: &[HalfEdge],
        tags: &[i32],
        is_rigid: bool,
        tolerance: f64,
    ) {
        let (first, given) = (mesh.topology.origin(chain[0]), mesh.topology.label(chain[0]));
        let label = Label::forward(self.curves.len());
        self.curves.push(Curve {
            start: self.points.len(),
            segments: chain.len(),
            is_rigid,
            is_ring: mesh.node(first).mobility == Mobility::Sliding,
            constraint: given.line().map(|line| (tags[line], given.is_forward())),
        });
        for (number, &edge) in chain.iter().enumerate() {
            mesh.topology.set_label(edge, label);
            let node = &mut mesh.nodes[mesh.topology.origin(edge)];
            (node.along, node.curve) = (number as f64, self.curves.len() as u32 - 1);
        }
        let targets = chain.iter().map(|&edge| mesh.topology.target(edge));
        for node in std::iter::once(first).chain(targets).map(|v| mesh.node(v)) {
            self.points.push(node.site.point);
            self.slack.push(tolerance * node.spacing);
        }
        for pair in self.points[self.steps.len()..].windows(2) {
            let offset = self.surface.offset(pair[0], pair[1]);
            self.steps
                .push((offset * (1.0 / offset.length()), self.surface.distance(pair[0], pair[1])));
        }
        self.steps.push(Default::default());
    }

    fn find_nearby(&mut self) {
        let distinct =
            |curve: &Curve| curve.start..curve.start + curve.segments + usize::from(!curve.is_ring);
        let distinct = Vec::from_iter(self.curves.iter().flat_map(distinct));
        let points =
            PointIndex::new(self.surface, distinct.iter().map(|&index| self.points[index]));
        let mut pairs = Vec::new();
        for index in self.curves.iter().flat_map(|curve| curve.start..curve.start + curve.segments)
        {
            let (a, b) = (self.points[index], self.points[index + 1]);
            let reach = 1.5 * self.slack[index].max(self.slack[index + 1]);
            let middle = self.surface.between(a, b, 0.5);
            for found in points.within(reach + 0.5 * self.steps[index].1, middle) {
                let other = distinct[found];
                // A point on top of an end matters only if it is another vertex.
                let is_near = other != index
                    && other != index + 1
                    && self.surface.gap(self.points[other], [a, b]) <= reach;
                pairs.extend(is_near.then_some((index as u32, other as u32)));
            }
        }
        self.nearby = Buckets::new(self.points.len(), || pairs.iter().copied());
    }
}

/// Strings the line edges together: from fixed vertex to fixed vertex, and then the rings.
fn chains(mesh: &Workspace, edges: &[HalfEdge]) -> Vec<Vec<HalfEdge>> {
    let topology = &mesh.topology;
    let is_fixed = |vertex: VertexId| mesh.node(vertex).mobility == Mobility::Fixed;

    let both_ways = edges.iter().flat_map(|&edge| std::iter::once(edge).chain(topology.twin(edge)));
    let starts = both_ways.filter(|&edge| is_fixed(topology.origin(edge)));
    topology.chains(
        starts.chain(edges.iter().copied()),
        |edge| topology.free_twin(edge).is_none(),
        is_fixed,
    )
}

fn corners(mesh: &Workspace, chain: &[HalfEdge], corner_angle: f64) -> Vec<VertexId> {
    let (count, topology) = (chain.len(), &mesh.topology);
    let is_ring = mesh.node(topology.origin(chain[0])).mobility == Mobility::Sliding;
    let step = |k: usize| {
        let [a, b] = topology.ends(chain[k % count]).map(|v| mesh.point(v));
        mesh.surface.offset(a, b)
    };
    let turn = |k: usize| {
        let [from, here] = topology.ends(chain[(k + count - 1) % count]).map(|v| mesh.point(v));
        (mesh.surface.offset(here, from) * -1.0).angle_to(step(k)).abs()
    };
    let lengths = chain.iter().map(|&edge| mesh.relative_length(edge)).collect();
    let turns = Turns { turns: (0..count).map(turn).collect(), lengths, is_ring };
    // The edges of a mesh are as long as its owner wanted, so every right angle counts.
    let corners = turns.bends(corner_angle).into_iter().chain(turns.corners(0.0));
    corners.map(|corner| topology.origin(chain[corner.edge])).collect()
}
