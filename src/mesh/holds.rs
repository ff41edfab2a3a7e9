//! What an optimisation must leave in place for the boundary lists to survive it, and the lists
//! that result.

use std::collections::{BTreeMap, BTreeSet};

use super::{BoundaryList, Mesh};
use crate::context::Context;
use crate::error::{Result, error, warning};
use crate::options::{Boundary, Settings};
use crate::topology::{HalfEdge, Id, PerVertex, VertexId};

/// Vertices that stay, and edges between them that are not split.
#[derive(Clone, Default)]
pub(crate) struct Holds {
    pub vertices: BTreeSet<VertexId>,
    pub edges: BTreeSet<[VertexId; 2]>,
    /// Vertices that keep their weights and their triangles too.
    pub frozen: BTreeSet<VertexId>,
}

impl Holds {
    pub fn has_edge(&self, [a, b]: [VertexId; 2]) -> bool {
        self.edges.contains(&[a.min(b), a.max(b)])
    }

    /// The same for a mesh whose vertices have these origins.
    pub fn renamed(&self, origins: &PerVertex<VertexId>) -> Self {
        let held = origins.entries().filter(|(_, old)| self.vertices.contains(old));
        let names = BTreeMap::from_iter(held.map(|(new, &old)| (old, new)));
        let mut holds = Self { vertices: names.values().copied().collect(), ..Self::default() };
        for edge in &self.edges {
            holds.add(&Vec::from_iter(edge.iter().filter_map(|old| names.get(old).copied())));
        }
        holds
    }

    fn add(&mut self, path: &[VertexId]) {
        self.vertices.extend(path);
        self.edges.extend(path.windows(2).map(|pair| [pair[0].min(pair[1]), pair[0].max(pair[1])]));
    }
}

/// The rim's half-edges, by the vertex that they leave.
struct Rim<'a>(&'a Mesh, BTreeMap<VertexId, Vec<HalfEdge>>);

/// A part of a list that is one step off the rim, or follows the rim one way with no pinch inside.
struct Stretch<'a> {
    nodes: &'a [VertexId],
    /// Whether it has the mesh on its left; `None` off the rim.
    is_forward: Option<bool>,
}

impl<'a> Rim<'a> {
    fn of(mesh: &'a Mesh) -> Self {
        let mut leaving = BTreeMap::<_, Vec<_>>::new();
        mesh.topology()
            .rim()
            .for_each(|edge| leaving.entry(mesh.topology().origin(edge)).or_default().push(edge));
        Self(mesh, leaving)
    }

    fn leaving(&self, vertex: VertexId) -> &[HalfEdge] {
        self.1.get(&vertex).map_or(&[], Vec::as_slice)
    }

    fn stretches<'n>(&self, nodes: &'n [VertexId]) -> Vec<Stretch<'n>> {
        let has_edge =
            |from, to| self.leaving(from).iter().any(|&edge| self.0.topology().target(edge) == to);
        let sense = |k: usize| {
            [true, false].into_iter().find(|&is_forward| {
                if is_forward {
                    has_edge(nodes[k], nodes[k + 1])
                } else {
                    has_edge(nodes[k + 1], nodes[k])
                }
            })
        };
        let (mut stretches, mut start) = (Vec::new(), 0);
        for end in 1..nodes.len() {
            let is_forward = sense(end - 1);
            if end + 1 == nodes.len()
                || is_forward.is_none()
                || sense(end) != is_forward
                || self.leaving(nodes[end]).len() > 1
            {
                stretches.push(Stretch { nodes: &nodes[start..=end], is_forward });
                start = end;
            }
        }
        stretches
    }

    /// The vertices along the rim from one to another. At a pinch, it sets off towards `heading`.
    fn path(
        &self,
        [from, to]: [VertexId; 2],
        heading: crate::geometry::Point,
    ) -> Option<Vec<VertexId>> {
        let (mesh, topology) = (self.0, self.0.topology());
        let way = |point| mesh.surface().offset(mesh.point(from), point);
        let turn = |edge: &&HalfEdge| {
            way(heading).angle_to(way(mesh.point(topology.target(**edge)))).abs()
        };
        let mut edge = *self.leaving(from).iter().min_by(|a, b| turn(a).total_cmp(&turn(b)))?;
        let mut path = vec![from, topology.target(edge)];
        while topology.target(edge) != to {
            edge = topology.onward(edge, |_| false);
            path.push(topology.target(edge));
            if path.len() > 2 * self.1.len() {
                return None;
            }
        }
        Some(path)
    }
}

impl Mesh {
    pub(crate) fn holds(&self, settings: &Settings) -> Holds {
        let (mut holds, holds_forced) =
            (Holds::default(), settings.open_boundary == Boundary::Fixed);
        for &site in &self.attributes.land {
            holds.add(&[site]);
            self.topology().for_each_neighbour(site, |other| {
                if self.attributes.land.binary_search(&other).is_ok() {
                    holds.add(&[site, other]);
                }
            });
        }
        if self.attributes.boundaries.is_none() && !holds_forced {
            return holds;
        }
        let rim = Rim::of(self);
        for list in self.boundaries(settings.open_tag).iter() {
            for bank in list.banks() {
                if list.kind.is_barrier() || (holds_forced && list.kind.is_forced()) {
                    holds.add(&bank);
                } else if self.attributes.boundaries.is_some() {
                    holds.add(&bank[..1]);
                    for Stretch { nodes, is_forward } in rim.stretches(&bank) {
                        holds.add(if is_forward.is_some() {
                            &nodes[nodes.len() - 1..]
                        } else {
                            nodes
                        });
                    }
                }
            }
        }
        holds
    }

    /// The lists of the mesh that this one was made from, along its own rim. `renamed` gives the
    /// vertices that are still there.
    pub(super) fn carried_boundaries(
        &self,
        input: &Self,
        lists: &[BoundaryList],
        renamed: &PerVertex<VertexId>,
        context: &Context,
    ) -> Result<Vec<BoundaryList>> {
        let (old_rim, rim) = (Rim::of(input), Rim::of(self));
        let name = |old: VertexId| Some(renamed[old]).filter(|&new| new != VertexId::NONE);
        let follow = |list: &BoundaryList| {
            let Some(bank) = list.banks().next().filter(|_| !list.kind.is_barrier()) else {
                return list.renamed(name);
            };
            let mut nodes = vec![name(bank[0])?];
            for Stretch { nodes: old, is_forward } in old_rim.stretches(&bank) {
                let (last, ends) = (old.len() - 1, [name(old[0])?, name(old[old.len() - 1])?]);
                match is_forward {
                    None => nodes.push(ends[1]),
                    Some(true) => nodes.extend(&rim.path(ends, input.point(old[1]))?[1..]),
                    Some(false) => nodes.extend(
                        rim.path([ends[1], ends[0]], input.point(old[last - 1]))?
                            .iter()
                            .rev()
                            .skip(1),
                    ),
                }
            }
            nodes.truncate(nodes.len() - (bank.len() - list.nodes.len()));
            Some(BoundaryList::plain(list.kind, nodes))
        };
        let mut carried = Vec::new();
        for (index, list) in lists.iter().enumerate() {
            let title = || BoundaryList::name(lists, index);
            let new = follow(list).ok_or_else(|| {
                error!(
                    Mesh,
                    "{} has a node that is in no triangle; remove it from the list",
                    title()
                )
            })?;
            let is_same = new
                .nodes
                .iter()
                .map(|&v| self.point(v))
                .eq(list.nodes.iter().map(|&v| input.point(v)));
            if list.kind.is_forced() && !is_same {
                context.warn(warning!(BoundaryChanged, at: input.place(input.point(list.nodes[0])), "the nodes of {} have changed, from {} to {}, so its forcing must be remade; open_boundary=fixed keeps them",
                    title(), list.nodes.len(), new.nodes.len()
                ));
            }
            carried.push(new);
        }
        Ok(carried)
    }
}
