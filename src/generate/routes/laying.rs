//! Makes constraints of the chains that routes have found.

use std::collections::BTreeMap;

use super::router::Chain;
use crate::domain::End;
use crate::geometry::Point;
use crate::mesh::{ChangeKind, Mesh};
use crate::topology::{HalfEdge, Label, VertexId, sides};

struct Laying<'a> {
    mesh: &'a mut Mesh,
    lines: BTreeMap<i32, usize>,
    /// How many edges each line has.
    counts: Vec<usize>,
    changes: Vec<(ChangeKind, Point)>,
}

/// Gives the changes that it made. Where chains share an edge, the earlier keeps it.
pub(super) fn lay(mesh: &mut Mesh, chains: &[Chain]) -> Vec<(ChangeKind, Point)> {
    let exact = mesh.attributes.line_tags.len();
    let mut laying =
        Laying { mesh, lines: BTreeMap::new(), counts: vec![0; exact], changes: Vec::new() };
    let constraints = || chains.iter().filter_map(|chain| Some((chain, chain.tag?)));
    constraints().for_each(|(chain, tag)| laying.lay_chain(chain, tag));
    constraints().for_each(|(chain, tag)| laying.join_ends(chain, tag));
    laying.open_loops(exact);
    laying.prune_twigs(chains, exact);
    constraints().for_each(|(chain, tag)| laying.keep_tag(chain, tag, exact));
    laying.changes
}

impl Laying<'_> {
    /// `None` on the rim, whose edges keep their own tags.
    fn inner_edge(&self, from: VertexId, to: VertexId) -> Option<HalfEdge> {
        let topology = self.mesh.topology();
        topology
            .fan(from)
            .find(|&edge| topology.target(edge) == to && topology.twin(edge).is_some())
    }

    fn edges<'c>(&'c self, chain: &'c Chain) -> impl Iterator<Item = Option<HalfEdge>> + 'c {
        let steps = chain.stops.windows(2).filter(|pair| pair[0].0 != pair[1].0);
        steps.map(|pair| self.inner_edge(pair[0].0, pair[1].0))
    }

    fn line_of(&self, edge: HalfEdge) -> Option<usize> {
        self.mesh.topology().label(edge).line()
    }

    fn label(&mut self, edge: HalfEdge, tag: Option<i32>) {
        if let Some(old) = self.line_of(edge) {
            self.counts[old] -= 1;
        }
        let label = tag.map_or(Label::FREE, |tag| {
            let line = *self.lines.entry(tag).or_insert_with(|| {
                self.mesh.attributes.line_tags.push(tag);
                self.counts.push(0);
                self.counts.len() - 1
            });
            self.counts[line] += 1;
            Label::forward(line)
        });
        self.mesh.edit().topology.set_label(edge, label);
    }

    fn lay_chain(&mut self, chain: &Chain, tag: i32) {
        let (edges, middle) =
            (Vec::from_iter(self.edges(chain)), chain.marks[chain.marks.len() / 2].point);
        let mut is_merged = false;
        for &edge in &edges {
            match edge.filter(|&edge| self.line_of(edge).is_none()) {
                Some(edge) => self.label(edge, Some(tag)),
                None => is_merged = true,
            }
        }
        self.changes.extend(is_merged.then_some((ChangeKind::LinesMerged, middle)));
    }

    fn lines_at(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        let topology = self.mesh.topology();
        topology
            .fan(vertex)
            .filter(|&edge| topology.twin(edge).is_some() && self.line_of(edge).is_some())
    }

    /// Adds the edge that an end lacks to reach the line that passes it.
    fn join_ends(&mut self, chain: &Chain, tag: i32) {
        let tips = [chain.stops[0].0, chain.stops[chain.stops.len() - 1].0];
        for side in [0, 1].into_iter().filter(|&side| chain.ends[side] == End::Passing) {
            let (topology, tip) = (self.mesh.topology(), tips[side]);
            let reaches_other = |&edge: &HalfEdge| {
                let other = topology.target(edge);
                topology.twin(edge).is_some()
                    && self.lines_at(other).next().is_some()
                    && chain.stops.iter().all(|stop| stop.0 != other)
            };
            let joins = topology.fan(tip).filter(reaches_other);
            let join = joins.min_by(|&a, &b| self.mesh.length(a).total_cmp(&self.mesh.length(b)));
            let directed =
                join.and_then(|edge| if side == 0 { topology.twin(edge) } else { Some(edge) });
            if let Some(edge) = directed.filter(|_| self.lines_at(tip).count() == 1) {
                self.label(edge, Some(tag));
            }
        }
    }

    /// A loop round one triangle is thinner than the mesh can show, so it loses its longest side.
    fn open_loops(&mut self, exact: usize) {
        for face in self.mesh.topology().faces.ids() {
            let is_line = |edge: HalfEdge| {
                self.line_of(edge).is_some() && self.mesh.topology().twin(edge).is_some()
            };
            if sides(face).into_iter().all(is_line) {
                let routed =
                    sides(face).into_iter().filter(|&edge| self.line_of(edge) >= Some(exact));
                if let Some(edge) =
                    routed.max_by(|&a, &b| self.mesh.length(a).total_cmp(&self.mesh.length(b)))
                {
                    self.changes.push((ChangeKind::LinesMerged, self.mesh.midpoint(edge)));
                    self.label(edge, None);
                }
            }
        }
    }

    /// A chain that turns back on itself leaves a twig, at which its line would seem to fork.
    fn prune_twigs(&mut self, chains: &[Chain], exact: usize) {
        let mut ends = BTreeMap::new();
        for chain in chains {
            for stop in [0, chain.stops.len() - 1] {
                *ends.entry((chain.stops[stop].0, chain.tag)).or_insert(0) += 1;
            }
        }
        for (&(tip, _), tag) in
            chains.iter().flat_map(|chain| chain.stops.iter().map(|stop| (stop, chain.tag)))
        {
            let topology = self.mesh.topology();
            let own = |at: VertexId| {
                self.lines_at(at).filter(|&edge| Some(self.mesh.edge_tag(edge)) == tag)
            };
            let Some(twig) = own(tip).next().filter(|_| own(tip).count() == 1) else { continue };
            let is_true_end = ends.get(&(tip, tag)).is_some_and(|count| count % 2 == 1)
                || topology.is_on_rim(tip);
            if is_true_end
                || self.line_of(twig) < Some(exact)
                || own(topology.target(twig)).count() < 3
            {
                continue;
            }
            // Another line that ends at the tip goes on along the twig.
            let other = self.lines_at(tip).find(|&edge| edge != twig);
            let leaves = other.is_some_and(|edge| topology.label(edge).is_forward());
            let directed = topology.twin(twig).filter(|_| leaves).unwrap_or(twig);
            self.label(directed, other.map(|edge| self.mesh.edge_tag(edge)));
        }
    }

    /// A tag that is left with no edge takes one that it shares, or one at its only vertex.
    fn keep_tag(&mut self, chain: &Chain, tag: i32, exact: usize) {
        let is_kept = self.lines.get(&tag).is_some_and(|&line| self.counts[line] > 0)
            || self.mesh.attributes.line_tags[..exact].contains(&tag);
        let (vertex, topology) = (chain.stops[0].0, self.mesh.topology());
        let has_vanished = chain.stops.iter().all(|stop| stop.0 == vertex)
            && self.lines_at(vertex).next().is_none();
        if is_kept && !has_vanished {
            return;
        }
        let last = chain.marks[chain.marks.len() - 1].point;
        let to_end = |&edge: &HalfEdge| {
            self.mesh.surface().distance(self.mesh.point(topology.target(edge)), last)
        };
        let mut spokes =
            Vec::from_iter(topology.fan(vertex).filter(|&edge| topology.twin(edge).is_some()));
        spokes.sort_by(|a, b| to_end(a).total_cmp(&to_end(b)));
        let can_spare =
            |&edge: &HalfEdge| self.line_of(edge).is_none_or(|line| self.counts[line] > 1);
        let spare = self.edges(chain).flatten().chain(spokes).find(can_spare);
        match spare {
            Some(edge) => self.label(edge, Some(tag)),
            None => self.changes.push((ChangeKind::LineDropped, last)),
        }
    }
}
