//! One part of a grid: what it owns, then its halo, in its own numbering.

use super::Kind;
use super::view::View;
use crate::error::{Result, bail};
use crate::memory;
use crate::mesh::check_length;
use crate::topology::NONE;

/// The elements of one kind that a part holds.
#[derive(Default)]
pub(crate) struct Members {
    /// Each one's halo layer and index in the whole grid, sorted.
    pub held: Vec<(u32, u32)>,
    /// For each element of the whole grid: its index here or `NONE`, and its index where it is owned.
    pub local: Vec<u32>,
    at_owner: Vec<u32>,
}

pub(crate) struct Part {
    owners: Vec<i32>,
    pub members: [Members; 3],
}

impl Part {
    pub fn new(grid: View, owners: &[i32], part: i32, halo: u32, base: i32) -> Result<Self> {
        grid.mesh.ensure_room(2 * (memory::growing::<(u32, u32)>() + 3 * size_of::<u32>()))?;
        let count = grid.layout.cells.len();
        check_length("owners", owners.len(), count, "cells")?;
        if let Some(cell) = owners.iter().position(|&owner| owner < 0 || owner as usize >= count) {
            let (name, owner) = (cell + base as usize, owners[cell]);
            bail!(
                Argument,
                "cell {name} has the owner {owner}; parts count from 0, and are no more than the cells"
            );
        }
        let mut cells: Vec<(u32, u32)> = (0..)
            .zip(owners)
            .filter(|&(_, &owner)| owner == part)
            .map(|(cell, _)| (0, cell))
            .collect();
        if cells.is_empty() {
            bail!(Argument, "no cell has the owner {part}; parts count from 0, as MPI ranks do");
        }
        let mut is_held: Vec<bool> = owners.iter().map(|&owner| owner == part).collect();
        let mut next = 0;
        while let Some(&(layer, cell)) = cells.get(next).filter(|&&(layer, _)| layer < halo) {
            for other in grid.cells_on_cell(cell).filter(|&other| other != NONE) {
                if !std::mem::replace(&mut is_held[other as usize], true) {
                    cells.push((layer + 1, other));
                }
            }
            next += 1;
        }

        let mut made = Self { owners: owners.to_vec(), members: Default::default() };
        for kind in [Kind::Cell, Kind::Edge, Kind::Vertex] {
            let owner = |index: u32| made.owner(&grid, kind, index);
            let (mut local, mut held) = (vec![NONE; grid.layout.count(kind)], Vec::new());
            let mut hold = |layer: u32, index: u32| {
                if index != NONE && std::mem::replace(&mut local[index as usize], 0) == NONE {
                    held.push((if owner(index) == part { 0 } else { layer }, index));
                }
            };
            for &(layer, cell) in &cells {
                match kind {
                    Kind::Cell => hold(layer, cell),
                    Kind::Edge => {
                        grid.layout.edges_on_cell(cell).for_each(|edge| hold(layer + 1, edge))
                    }
                    Kind::Vertex => {
                        grid.vertices_on_cell(cell).for_each(|vertex| hold(layer + 1, vertex))
                    }
                }
            }
            held.sort_unstable();
            (0..).zip(&held).for_each(|(here, &(_, index))| local[index as usize] = here);
            let mut counts = vec![0; count];
            let at_owner = (0..local.len() as u32).map(|index| {
                let count = &mut counts[owner(index) as usize];
                std::mem::replace(count, *count + 1)
            });
            made.members[kind as usize] = Members { held, at_owner: at_owner.collect(), local };
        }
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
    pub fn members(&self, kind: Kind) -> Option<&Members> {
        self.part.map(|part| &part.members[kind as usize])
    }

    pub fn owner(&self, kind: Kind, index: u32) -> i32 {
        self.part.map_or(0, |part| part.owner(self, kind, index))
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
