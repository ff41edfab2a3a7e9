//! One part of a grid: what it owns, then its halo, in its own numbering.

use std::collections::BTreeSet;

use super::Kind;
use super::exchange::{Exchange, NO_EXCHANGE};
use super::view::View;
use crate::error::{Result, bail};
use crate::memory;
use crate::mesh::check_length;
use crate::topology::NONE;

/// An element's halo layer, and its index in the whole grid.
pub(super) type Layered = (u32, u32);

/// The elements of one kind that a part holds.
#[derive(Default)]
pub(crate) struct Members {
    /// Sorted.
    pub held: Vec<Layered>,
    /// For each element of the whole grid: its index here or `NONE`, and its index where it is owned.
    pub local: Vec<u32>,
    at_owner: Vec<u32>,
}

pub(crate) struct Part {
    owners: Vec<i32>,
    pub members: [Members; 3],
    pub exchange: Exchange,
}

impl Part {
    pub fn new(grid: View, owners: &[i32], part: i32, halo: u32, base: i32) -> Result<Self> {
        grid.mesh.ensure_room(2 * (3 * memory::growing::<Layered>() + 3 * size_of::<u32>()))?;
        let count = grid.layout.cells.len();
        check_length("owners", owners.len(), count, "cells")?;
        if let Some(cell) = owners.iter().position(|&owner| owner < 0 || owner as usize >= count) {
            let (name, owner) = (cell + base as usize, owners[cell]);
            bail!(
                Argument, name: "owners",
                "cell {name} has the owner {owner}; parts count from 0, and are no more than the cells"
            );
        }
        let owned = (0..).zip(owners).filter(|&(_, &owner)| owner == part).map(|(cell, _)| cell);
        let halo = halo.min(count as u32);
        // A part that is one layer beyond the halo may still hold this one's edges and vertices.
        let around = grid.layers(owned, halo + 1, |cell| owners[cell as usize] == part);
        if around.is_empty() {
            bail!(Argument, name: "part", "no cell has the owner {part}; parts count from 0, as MPI ranks do");
        }
        let cells = &around[..around.partition_point(|&(layer, _)| layer <= halo)];

        let mut made = Self {
            owners: owners.to_vec(),
            members: Default::default(),
            exchange: Default::default(),
        };
        for kind in Kind::ALL {
            let owner = |index: u32| made.owner(&grid, kind, index);
            let mut held = grid.elements_of(kind, cells);
            held.iter_mut()
                .filter(|(_, index)| owner(*index) == part)
                .for_each(|(layer, _)| *layer = 0);
            held.sort_unstable();
            let mut local = vec![NONE; grid.layout.count(kind)];
            (0..).zip(&held).for_each(|(here, &(_, index))| local[index as usize] = here);
            let mut counts = vec![0; count];
            let at_owner = (0..local.len() as u32).map(|index| {
                let count = &mut counts[owner(index) as usize];
                std::mem::replace(count, *count + 1)
            });
            made.members[kind as usize] = Members { held, at_owner: at_owner.collect(), local };
        }
        made.exchange = Exchange::new(View { part: Some(&made), ..grid }, part, halo, &around);
        Ok(made)
    }

    fn owner(&self, grid: &View, kind: Kind, index: u32) -> i32 {
        let cell = match kind {
            Kind::Cell => index,
            Kind::Edge => grid.cells_on_edge(index)[0],
            Kind::Vertex => grid.cells_on_vertex(index).into_iter().fold(NONE, u32::min),
        };
        self.owners[cell as usize]
    }
}

/// A whole grid is its own part 0.
impl View<'_> {
    /// Some cells as layer 0, and so many layers round them of those that are not `is_inner`.
    pub(super) fn layers(
        &self,
        start: impl Iterator<Item = u32>,
        depth: u32,
        is_inner: impl Fn(u32) -> bool,
    ) -> Vec<Layered> {
        let mut cells = Vec::from_iter(start.map(|cell| (0, cell)));
        let (mut outer, mut next) = (BTreeSet::new(), 0);
        while let Some(&(layer, cell)) = cells.get(next).filter(|&&(layer, _)| layer < depth) {
            let others =
                self.cells_on_cell(cell).filter(|&other| other != NONE && !is_inner(other));
            cells.extend(
                others.filter(|&other| outer.insert(other)).map(|other| (layer + 1, other)),
            );
            next += 1;
        }
        cells
    }

    /// These cells, or their edges or vertices, each in the layer after that of its innermost cell.
    pub(super) fn elements_of(&self, kind: Kind, cells: &[Layered]) -> Vec<Layered> {
        let mut found = Vec::new();
        for &(layer, cell) in cells {
            let beyond = |index: u32| (layer + 1, index);
            match kind {
                Kind::Cell => found.push((layer, cell)),
                Kind::Edge => found.extend(self.edges_on_cell(cell).map(beyond)),
                Kind::Vertex => {
                    found.extend(self.vertices_on_cell(cell).filter(|&v| v != NONE).map(beyond))
                }
            }
        }
        found.sort_unstable_by_key(|&(layer, index)| (index, layer));
        found.dedup_by_key(|&mut (_, index)| index);
        found
    }

    pub fn members(&self, kind: Kind) -> Option<&Members> {
        self.part.map(|part| &part.members[kind as usize])
    }

    pub fn owner(&self, kind: Kind, index: u32) -> i32 {
        self.part.map_or(0, |part| part.owner(self, kind, index))
    }

    pub fn exchange(&self) -> &Exchange {
        self.part.map_or(&NO_EXCHANGE, |part| &part.exchange)
    }

    /// The index here of an element of the whole grid, or `NONE`.
    pub fn local(&self, kind: Kind, index: u32) -> u32 {
        let members = self.members(kind).filter(|_| index != NONE);
        members.map_or(index, |members| members.local[index as usize])
    }

    pub fn index_at_owner(&self, kind: Kind, index: u32) -> u32 {
        self.members(kind).map_or(index, |members| members.at_owner[index as usize])
    }

    pub fn halo(&self, kind: Kind, index: u32) -> i32 {
        self.members(kind)
            .map_or(0, |members| members.held[members.local[index as usize] as usize].0 as i32)
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.members(kind).map_or(self.layout.count(kind), |members| members.held.len())
    }

    pub fn owned_count(&self, kind: Kind) -> usize {
        let owned = |members: &Members| members.held.partition_point(|&(layer, _)| layer == 0);
        self.members(kind).map_or(self.layout.count(kind), owned)
    }
}
