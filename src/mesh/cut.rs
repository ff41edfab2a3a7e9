//! Cuts a mesh to a region. The cut becomes an open boundary.

use std::collections::{BTreeMap, BTreeSet};

use super::{BoundaryKind, BoundaryList, LAND_TAG, Mesh};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::options::{Key, Model, Pieces, Settings};
use crate::topology::{Groups, HalfEdge, Id, Label, PerVertex, VertexId};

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
        let mut mesh = self.excerpt_without_pinches(inside, context)?;
        let cut = mesh.tag_cut(self, settings, context);
        mesh.trace_descent(self, context.threads());
        mesh.attributes.boundaries =
            self.attributes.boundaries.as_ref().map(|lists| mesh.cut_lists(self, lists, &cut));
        // They tell how the parent was made, and mostly lie elsewhere.
        (mesh.attributes.changes, mesh.attributes.marked) = Default::default();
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
        context.warn(warning!(CellsCutOff, at: place, name: Key::Pieces.name(), "{} piece(s) with {count} vertices are cut off from the rest of the region, and were left out; the largest is at {}; pieces=all keeps them", strays.len(), place));
    }

    /// It takes in each vertex at which the kept triangles would only touch.
    fn excerpt_without_pinches(
        &self,
        mut inside: PerVertex<bool>,
        context: &Context,
    ) -> Result<Self> {
        loop {
            context.progress("cut", 0.5)?;
            let faces = self.topology().faces.iter();
            let mut is_taken = faces.map(|face| face.corners.iter().any(|&v| inside[v])).collect();
            self.complete_clusters(&mut is_taken);
            let mesh = self.excerpt_of(|face| is_taken[face]).mesh;
            let rim = mesh.topology().rim().map(|edge| mesh.topology().origin(edge));
            let pinches = rim.filter(|&vertex| mesh.fan_starts(vertex).len() > 1);
            let added = pinches.filter(|&vertex| {
                !std::mem::replace(&mut inside[mesh.attributes.input_vertices[vertex]], true)
            });
            if added.count() == 0 {
                return Ok(mesh);
            }
        }
    }

    /// Tags the edges of the rim that were not on the parent's, and gives the kind of each by its ends.
    fn tag_cut(
        &mut self,
        parent: &Self,
        settings: &Settings,
        context: &Context,
    ) -> BTreeMap<[VertexId; 2], BoundaryKind> {
        let (topology, origins, old) =
            (self.topology(), &self.attributes.input_vertices, parent.topology());
        let old_rim = BTreeSet::from_iter(old.rim().map(|edge| old.ends(edge)));
        let is_cut = |&edge: &HalfEdge| !old_rim.contains(&topology.ends(edge).map(|v| origins[v]));
        let is_dry = |end: VertexId| {
            matches!(settings.model, Some(Model::Adcirc | Model::Schism))
                && parent
                    .attributes
                    .depths
                    .get(origins[end].index())
                    .is_some_and(|&depth| depth <= 0.0)
        };
        let kind = |edge| match topology.ends(edge).into_iter().any(is_dry) {
            true => BoundaryKind::Land(0),
            false => BoundaryKind::Open(0),
        };
        let cut = Vec::from_iter(topology.rim().filter(is_cut).map(|edge| (edge, kind(edge))));
        let mut dry = cut.iter().filter(|(_, kind)| !kind.is_open());
        if let Some(place) = dry.next().map(|&(edge, _)| self.place(self.midpoint(edge))) {
            context.warn(warning!(MeaningAssumed, at: place, "{} edge(s) of the cut cross dry land, where the model cannot have an open boundary, so they are land; the first is at {}", 1 + dry.count(), place));
        }
        let kinds = cut.iter().map(|&(edge, kind)| (topology.ends(edge), kind)).collect();
        let first_line = self.attributes.line_tags.len();
        self.attributes.line_tags.extend([LAND_TAG, settings.open_tag]);
        let topology = &mut self.edit().topology;
        for (edge, kind) in cut {
            topology.set_label(edge, Label::forward(first_line + usize::from(kind.is_open())));
        }
        kinds
    }

    /// What is left of the parent's lists, in their order, with the cut after the open ones.
    fn cut_lists(
        &self,
        parent: &Self,
        lists: &[BoundaryList],
        cut: &BTreeMap<[VertexId; 2], BoundaryKind>,
    ) -> Vec<BoundaryList> {
        let names = self.output_vertices();
        let has_edge = |mesh: &Self, [a, b]: [VertexId; 2]| {
            mesh.spokes(a).any(|edge| mesh.topology().ends(edge).contains(&b))
        };
        let is_left = |old: [VertexId; 2]| {
            let ends @ [a, b] = old.map(|end| names[end]);
            !ends.contains(&VertexId::NONE)
                && !cut.contains_key(&[a, b])
                && !cut.contains_key(&[b, a])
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
            ends if cut.contains_key(&ends) => cut[&ends],
            ends if had_list.contains(&ends) && !listed.contains(&ends) => BoundaryKind::Land(0),
            _ => UNLISTED,
        });
        left.extend(added.into_iter().filter(|list| list.kind != UNLISTED));
        left.sort_by_key(|list| !list.kind.is_open());
        left
    }
}
