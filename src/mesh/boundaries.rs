//! Boundary lists, as ADCIRC and SCHISM have them. Forcing files go by position in these lists, so
//! their number, order, direction, type and ends belong to the mesh.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::Mesh;
use crate::options::Settings;
use crate::topology::{HalfEdge, Label, VertexId};

/// The tag of a plain land boundary.
pub(crate) const LAND_TAG: i32 = 1;
/// A land boundary of another ADCIRC type has this plus its type as its tag.
const TYPED_TAG: i32 = 100;
/// The most numbers in a row of a barrier: a crest and two coefficients, and the same for a pipe.
pub(crate) const MOST_VALUES: usize = 6;

const PLAIN_ISLAND: BoundaryKind = BoundaryKind::Land(1);

/// What a boundary is, with its type in ADCIRC's numbering.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum BoundaryKind {
    Open(i32),
    Land(i32),
}

impl BoundaryKind {
    /// The ADCIRC types whose rows hold a node and nothing more.
    const PLAIN: [i32; 18] =
        [0, 10, 20, 1, 11, 21, 2, 12, 22, 102, 112, 122, 152, 30, 32, 40, 41, 52];

    pub fn is_open(self) -> bool {
        matches!(self, Self::Open(_))
    }

    pub fn number(self) -> i32 {
        let (Self::Open(number) | Self::Land(number)) = self;
        number
    }

    pub fn is_island(self) -> bool {
        matches!(self, Self::Land(1 | 11 | 21))
    }

    /// Whether a file gives a level or a flux for each of its nodes.
    pub fn is_forced(self) -> bool {
        matches!(self, Self::Open(_) | Self::Land(2 | 12 | 22 | 32 | 52 | 102 | 112 | 122 | 152))
    }

    /// Whether each node has a partner: across a weir, or at the other end of a periodic domain.
    pub fn is_paired(self) -> bool {
        matches!(self, Self::Land(4 | 24 | 64 | 5 | 25 | 94))
    }

    /// How many heights and coefficients each node has.
    pub fn value_count(self) -> usize {
        match self {
            Self::Land(3 | 13 | 23) => 2,
            Self::Land(4 | 24 | 64) => 3,
            Self::Land(5 | 25) => MOST_VALUES,
            _ => 0,
        }
    }

    pub fn is_barrier(self) -> bool {
        self.is_paired() || self.value_count() > 0
    }

    pub fn is_known(self) -> bool {
        self.is_open() || self.is_barrier() || Self::PLAIN.contains(&self.number())
    }

    /// Today's ADCIRC stops at types 40 and 41, which its manual still lists.
    pub fn is_read_by_adcirc(self) -> bool {
        self.is_known() && !matches!(self, Self::Land(40 | 41))
    }

    /// The tag of its edges.
    pub fn tag(self, open_tag: i32) -> i32 {
        match self {
            Self::Open(_) => open_tag,
            Self::Land(0 | 1) => LAND_TAG,
            Self::Land(number) => TYPED_TAG.saturating_add(number),
        }
    }

    pub fn of_tag(tag: i32, open_tag: i32) -> Self {
        let number =
            Some(tag.saturating_sub(TYPED_TAG)).filter(|number| Self::PLAIN.contains(number));
        if tag == open_tag { Self::Open(0) } else { Self::Land(number.unwrap_or(0)) }
    }
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct BoundaryList {
    pub kind: BoundaryKind,
    pub nodes: Vec<VertexId>,
    /// One for each node, if the kind is paired.
    pub partners: Vec<VertexId>,
    /// The kind's count for each node in turn.
    pub values: Vec<f64>,
}

impl BoundaryList {
    pub fn plain(kind: BoundaryKind, nodes: Vec<VertexId>) -> Self {
        Self { kind, nodes, partners: Vec::new(), values: Vec::new() }
    }

    pub fn nodes_of(lists: &[Self]) -> BTreeSet<VertexId> {
        lists.iter().flat_map(|list| list.nodes.iter().chain(&list.partners)).copied().collect()
    }

    pub fn values_at(&self, row: usize) -> &[f64] {
        &self.values[row * self.kind.value_count()..][..self.kind.value_count()]
    }

    /// Its nodes, then any partners. An island's come round to the first again.
    pub fn banks(&self) -> impl Iterator<Item = Vec<VertexId>> {
        let closing = self
            .nodes
            .first()
            .filter(|&first| self.kind.is_island() && self.nodes.last() != Some(first));
        [self.nodes.iter().chain(closing).copied().collect(), self.partners.clone()]
            .into_iter()
            .filter(|bank: &Vec<_>| !bank.is_empty())
    }

    /// Each two nodes that follow each other on a bank, both ways round.
    pub fn steps(&self) -> impl Iterator<Item = [VertexId; 2]> {
        let both_ways = |pair: &[VertexId]| [[pair[0], pair[1]], [pair[1], pair[0]]];
        self.banks().flat_map(move |bank| Vec::from_iter(bank.windows(2).flat_map(both_ways)))
    }

    /// The lists that are left if only some steps are. A part of an island's shore is mainland.
    pub fn stretches_where(&self, is_left: impl Fn([VertexId; 2]) -> bool) -> Vec<Self> {
        let (count, mut rows) = (self.nodes.len(), Vec::from_iter(0..self.nodes.len()));
        let is_repeated = count > 1 && self.nodes.first() == self.nodes.last();
        rows.extend(
            (count == 1 || (count > 1 && self.kind.is_island() && !is_repeated)).then_some(0),
        );
        let is_joined = |&a: &usize, &b: &usize| {
            let step = |bank: &[VertexId]| bank.is_empty() || is_left([bank[a], bank[b]]);
            step(&self.nodes) && step(&self.partners)
        };
        let mut runs = Vec::from_iter(rows.chunk_by(is_joined).map(<[usize]>::to_vec));
        if runs.len() == 1 {
            return vec![self.clone()];
        }
        if runs.len() > 1 && (is_repeated || self.kind.is_island()) {
            let first = runs.remove(0);
            runs.last_mut().into_iter().for_each(|last| last.extend(&first[1..]));
        }
        let stretch = |rows: &Vec<usize>| Self {
            kind: match self.kind.is_island() {
                true => BoundaryKind::Land(self.kind.number() - 1),
                false => self.kind,
            },
            nodes: rows.iter().map(|&row| self.nodes[row]).collect(),
            partners: rows.iter().filter_map(|&row| self.partners.get(row)).copied().collect(),
            values: rows.iter().flat_map(|&row| self.values_at(row)).copied().collect(),
        };
        runs.iter().filter(|rows| rows.len() > 1).map(stretch).collect()
    }

    /// The same list with other numbers for its vertices, if each has one.
    pub fn renamed(&self, name: impl Fn(VertexId) -> Option<VertexId>) -> Option<Self> {
        let all = |vertices: &[VertexId]| {
            vertices.iter().map(|&vertex| name(vertex)).collect::<Option<_>>()
        };
        Some(Self { nodes: all(&self.nodes)?, partners: all(&self.partners)?, ..self.clone() })
    }

    /// How messages call one of several lists, such as "open boundary 2".
    pub fn name(lists: &[Self], index: usize) -> String {
        let is_open = lists[index].kind.is_open();
        let number = lists[..=index].iter().filter(|list| list.kind.is_open() == is_open).count();
        match lists[index].kind {
            BoundaryKind::Open(_) => format!("open boundary {number}"),
            BoundaryKind::Land(kind) => format!("land boundary {number} (type {kind})"),
        }
    }
}

impl Mesh {
    /// The lists that came with the mesh, or else those that its rim's tags stand for.
    pub(crate) fn boundaries(&self, open_tag: i32) -> Cow<'_, [BoundaryList]> {
        self.attributes.boundaries.as_deref().map_or_else(
            || {
                Cow::Owned(self.boundaries_along_rim(|edge| {
                    BoundaryKind::of_tag(self.edge_tag(edge), open_tag)
                }))
            },
            Cow::Borrowed,
        )
    }

    /// The same for a call that has no options.
    pub(crate) fn usual_boundaries(&self) -> Cow<'_, [BoundaryList]> {
        self.boundaries(
            self.attributes
                .generation
                .as_ref()
                .map_or_else(|| Settings::default().open_tag, |then| then.open_tag),
        )
    }

    /// The open edges of a generated mesh that have a dry end.
    pub(crate) fn dry_open_edges(&self, is_dry: impl Fn(VertexId) -> bool) -> Vec<HalfEdge> {
        let (own, topology) = (&self.attributes, self.topology());
        let open_tag =
            own.generation.as_ref().filter(|_| own.boundaries.is_none()).map(|then| then.open_tag);
        let is_wanted = |&edge: &HalfEdge| {
            Some(self.edge_tag(edge)) == open_tag && topology.ends(edge).into_iter().any(&is_dry)
        };
        topology.rim().filter(is_wanted).collect()
    }

    pub(crate) fn tag_as_land(&mut self, edges: &[HalfEdge]) {
        if !edges.is_empty() {
            let label = Label::forward(self.attributes.line_tags.len());
            self.attributes.line_tags.push(LAND_TAG);
            let topology = &mut self.edit().topology;
            edges.iter().for_each(|&edge| topology.set_label(edge, label));
        }
    }

    /// Land boundaries for the parts of the rim that some open ones leave over.
    pub(crate) fn land_between(&self, open: &[BoundaryList]) -> Vec<BoundaryList> {
        let listed = BTreeSet::from_iter(open.iter().flat_map(BoundaryList::steps));
        let mut lists = self.boundaries_along_rim(|edge| {
            if listed.contains(&self.topology().ends(edge)) {
                BoundaryKind::Open(0)
            } else {
                BoundaryKind::Land(0)
            }
        });
        lists.retain(|list| !list.kind.is_open());
        lists
    }

    /// Those of them that have a node which is in no list.
    pub(crate) fn land_for_unlisted(&self, lists: &[BoundaryList]) -> Vec<BoundaryList> {
        let (listed, mut land) = (BoundaryList::nodes_of(lists), self.land_between(lists));
        land.retain(|list| list.nodes.iter().any(|node| !listed.contains(node)));
        land
    }

    /// The islands that no list touches.
    fn unlisted_islands(&self, lists: &[BoundaryList]) -> Vec<BoundaryList> {
        let mut islands = self.land_between(lists);
        islands.retain(|list| list.kind == PLAIN_ISLAND);
        islands
    }

    /// Takes out the lists of plain islands, provided that the rim alone would give them again.
    pub(crate) fn take_island_lists(&mut self) -> Vec<BoundaryList> {
        let lists = self.attributes.boundaries.iter().flatten().cloned();
        let (islands, others): (Vec<_>, Vec<_>) = lists.partition(|list| list.kind == PLAIN_ISLAND);
        if islands.is_empty() || self.unlisted_islands(&others).len() != islands.len() {
            return Vec::new();
        }
        self.attributes.boundaries = Some(others);
        islands
    }

    /// Lists the islands that have no list. Each repeats its first node if `model` does.
    pub(crate) fn list_islands_like(&mut self, model: &BoundaryList) {
        let mut lists = self.attributes.boundaries.take().unwrap_or_default();
        for mut island in self.unlisted_islands(&lists) {
            island.nodes.truncate(
                island.nodes.len() - usize::from(model.nodes.first() != model.nodes.last()),
            );
            lists.push(island);
        }
        self.attributes.boundaries = Some(lists);
    }

    /// The open ones first. With the mesh on the left: the outer rim counter-clockwise, then the
    /// islands clockwise.
    pub(super) fn boundaries_along_rim(
        &self,
        kind_of: impl Fn(HalfEdge) -> BoundaryKind,
    ) -> Vec<BoundaryList> {
        let (topology, mut lists) = (self.topology(), Vec::new());
        for mut ring in topology.rim_rings() {
            let is_hole = self.is_hole(&ring);
            let change = (0..ring.len())
                .find(|&k| kind_of(ring[k]) != kind_of(ring[(k + ring.len() - 1) % ring.len()]));
            ring.rotate_left(change.unwrap_or(0));
            for run in ring.chunk_by(|&a, &b| kind_of(a) == kind_of(b)) {
                let nodes = std::iter::once(topology.origin(run[0]))
                    .chain(run.iter().map(|&edge| topology.target(edge)));
                let kind = match (kind_of(run[0]), is_hole && change.is_none()) {
                    (BoundaryKind::Land(number @ (0 | 10 | 20)), true) => {
                        BoundaryKind::Land(number + 1)
                    }
                    (kind, false) if kind.is_island() => BoundaryKind::Land(kind.number() - 1),
                    (kind, _) => kind,
                };
                lists.push((is_hole, BoundaryList::plain(kind, nodes.collect())));
            }
        }
        lists.sort_by_key(|(is_hole, list)| (!list.kind.is_open(), *is_hole));
        lists.into_iter().map(|(_, list)| list).collect()
    }
}
