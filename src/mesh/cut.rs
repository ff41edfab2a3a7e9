//! Cuts a mesh to a region. The cut becomes an open boundary.

use std::collections::{BTreeMap, BTreeSet};

use super::{BoundaryKind, BoundaryList, Mesh};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::options::{Key, Pieces, Settings};
use crate::topology::{Groups, HalfEdge, Id, Label, PerVertex, VertexId, previous};

impl Mesh {
    /// The triangles with a corner that is `within`, so that the cells of those vertices stay whole.
    pub(crate) fn cut_to(
        &self,
        within: &[bool],
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        context.progress("cut", 0.0)?;
        self.ensure_room_with_threads(2 * Self::COPY_BYTES, context)?;
        let mut inside = self.mask(within)?;
        if settings.is_for_cells()
            || (settings.cells.is_none() && self.attributes.is_of_whole_cells())
        {
            let rim = self.topology().rim().map(|edge| self.topology().origin(edge));
            rim.chain(self.attributes.land.iter().copied()).for_each(|site| inside[site] = false);
            if !inside.contains(&true) {
                bail!(NoSea, name: "within", "the region holds no whole cell, only vertices of the rim; widen it");
            }
        }
        let weirs = Vec::from_iter(self.weir_pairs());
        for &[node, partner] in &weirs {
            (inside[node], inside[partner]) = [inside[node] || inside[partner]; 2].into();
        }
        if settings.pieces != Some(Pieces::All) {
            self.keep_largest_piece(&mut inside, &weirs, context);
        }
        self.fill_pinches(&mut inside);
        context.progress("cut", 0.5)?;

        let mut mesh = self.excerpt(|vertex| inside[vertex]).mesh;
        let cut = mesh.open_cut(self, settings.open_tag);
        mesh.trace_descent(self, context.threads());
        mesh.attributes.boundaries =
            self.attributes.boundaries.as_ref().map(|lists| mesh.cut_lists(self, lists, &cut));
        mesh.inherit_values(self, context)?;
        // They tell how the parent was made, and mostly lie elsewhere.
        (mesh.attributes.changes, mesh.attributes.passages) = Default::default();
        mesh.keep_unflipped(self);
        mesh.record("cut", settings);
        context.progress("cut", 1.0)?;
        Ok(mesh)
    }

    fn weir_pairs(&self) -> impl Iterator<Item = [VertexId; 2]> + '_ {
        let weirs =
            self.attributes.boundaries.iter().flatten().filter(|list| list.kind.value_count() > 0);
        weirs.flat_map(|list| list.nodes.iter().zip(&list.partners).map(|(&a, &b)| [a, b]))
    }

    /// Water crosses a weir, so that joins two pieces.
    fn keep_largest_piece(
        &self,
        inside: &mut PerVertex<bool>,
        weirs: &[[VertexId; 2]],
        context: &Context,
    ) {
        let (topology, mut pieces) = (self.topology(), Groups::new(inside.len()));
        let links = topology.edges().map(|edge| topology.ends(edge)).chain(weirs.iter().copied());
        links.filter(|&[a, b]| inside[a] && inside[b]).for_each(|ends| _ = pieces.join(ends));
        let mut sizes = BTreeMap::new();
        for vertex in inside.ids().filter(|&vertex| inside[vertex]) {
            *sizes.entry(pieces.root(vertex)).or_insert(0usize) += 1;
        }
        let mut sizes = Vec::from_iter(sizes);
        sizes.sort_by_key(|&(_, size)| std::cmp::Reverse(size));
        let [(largest, _), strays @ ..] = &sizes[..] else { return };
        let Some(&(first, _)) = strays.first() else { return };
        inside.ids().for_each(|vertex| inside[vertex] &= pieces.root(vertex) == *largest);
        let (place, count) =
            (self.place(self.point(first)), strays.iter().map(|piece| piece.1).sum::<usize>());
        context.warn(warning!(CellsCutOff, at: place, name: Key::Pieces.name(), "{} piece(s) with {count} vertices are cut off from the rest of the region, and were left out; the largest is at {}; pieces=all keeps them", strays.len(), place.brief()));
    }

    /// Takes in each vertex at which the kept triangles would only touch.
    fn fill_pinches(&self, inside: &mut PerVertex<bool>) {
        let topology = self.topology();
        let mut pending = Vec::from_iter(inside.ids().filter(|&vertex| inside[vertex]));
        while let Some(vertex) = pending.pop() {
            for other in self.spokes(vertex).flat_map(|edge| topology.ends(edge)) {
                let is_kept =
                    |edge: HalfEdge| inside[topology.target(edge)] || inside[topology.apex(edge)];
                let ends_a_fan = |&edge: &HalfEdge| {
                    is_kept(edge) && !topology.twin(previous(edge)).is_some_and(is_kept)
                };
                if !inside[other] && self.star(other).filter(ends_a_fan).count() > 1 {
                    inside[other] = true;
                    pending.push(other);
                }
            }
        }
    }

    /// Tags the edges of the rim that were not on the parent's, and gives their ends.
    fn open_cut(&mut self, parent: &Self, open_tag: i32) -> BTreeSet<[VertexId; 2]> {
        let (topology, origins) = (self.topology(), &self.attributes.input_vertices);
        let old = parent.topology();
        let old_rim = BTreeSet::from_iter(old.rim().map(|edge| old.ends(edge)));
        let is_cut = |&edge: &HalfEdge| !old_rim.contains(&topology.ends(edge).map(|v| origins[v]));
        let cut = Vec::from_iter(topology.rim().filter(is_cut));
        let ends = cut.iter().map(|&edge| topology.ends(edge)).collect();
        let label = Label::forward(self.attributes.line_tags.len());
        self.attributes.line_tags.push(open_tag);
        let topology = &mut self.edit().topology;
        cut.into_iter().for_each(|edge| topology.set_label(edge, label));
        ends
    }

    /// What is left of the parent's lists, in their order, with the cut after the open ones.
    fn cut_lists(
        &self,
        parent: &Self,
        lists: &[BoundaryList],
        cut: &BTreeSet<[VertexId; 2]>,
    ) -> Vec<BoundaryList> {
        let names = self.output_vertices();
        let has_edge = |mesh: &Self, [a, b]: [VertexId; 2]| {
            mesh.spokes(a).any(|edge| mesh.topology().ends(edge).contains(&b))
        };
        let is_left = |old: [VertexId; 2]| {
            let ends @ [a, b] = old.map(|end| names[end]);
            !ends.contains(&VertexId::NONE)
                && !cut.contains(&[a, b])
                && !cut.contains(&[b, a])
                && has_edge(self, ends) == has_edge(parent, old)
        };
        let stretches = lists.iter().flat_map(|list| list.stretches_where(is_left));
        let mut left =
            Vec::from_iter(stretches.filter_map(|list| list.renamed(|old| Some(names[old]))));
        // A weir's bank whose partner is gone is a plain shore.
        let listed = BTreeSet::from_iter(left.iter().flat_map(BoundaryList::steps));
        let had_list = BTreeSet::from_iter(
            lists.iter().flat_map(BoundaryList::steps).map(|ends| ends.map(|old| names[old])),
        );
        const UNLISTED: BoundaryKind = BoundaryKind::Open(i32::MIN);
        let added = self.boundaries_along_rim(|edge| match self.topology().ends(edge) {
            ends if cut.contains(&ends) => BoundaryKind::Open(0),
            ends if had_list.contains(&ends) && !listed.contains(&ends) => BoundaryKind::Land(0),
            _ => UNLISTED,
        });
        left.extend(added.into_iter().filter(|list| list.kind != UNLISTED));
        left.sort_by_key(|list| !list.kind.is_open());
        left
    }
}
