//! The elements that one part holds: what it owns, then its halo. All work here is in proportion to them.

use rustc_hash::FxHashMap;

use super::Kind;
use super::shares::Shares;
use super::view::View;
use crate::error::Result;
use crate::memory;
use crate::topology::NONE;

/// The most that the lists and tables here take for a cell, with its edges and vertices.
const CELL_BYTES: usize = 7 * (memory::growing::<Member>() + memory::growing::<[u32; 3]>());

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub layer: u32,
    /// In the whole grid.
    pub index: u32,
    pub owner: i32,
}

/// Elements of one kind, by layer and then by index.
#[derive(Default)]
pub(super) struct Members {
    pub all: Vec<Member>,
    /// How many of them the part owns, and how many it holds.
    pub owned: usize,
    pub held: usize,
    places: FxHashMap<u32, u32>,
}

impl Members {
    /// Those of each kind. The cells go on for one layer that is not held, as a part there may still
    /// hold this one's edges and vertices.
    pub fn of_part(grid: &View, shares: &Shares, part: i32, halo: u32) -> Result<[Self; 3]> {
        let (mut cells, owned) = (Self::default(), shares.cells_of(part)?);
        cells.make_room(owned.len())?;
        owned.iter().for_each(|&cell| cells.add(cell, || (0, part)));
        let mut inner = 0;
        for layer in 1..=halo + 1 {
            let outer = cells.all.len();
            for place in inner..outer {
                for cell in grid.cells_on_cell(cells.all[place].index) {
                    cells.add(cell, || (layer, shares.owners[cell as usize]));
                }
            }
            if cells.all.len() == outer {
                break;
            }
            memory::ensure(cells.all.len(), CELL_BYTES, "cells")?;
            inner = outer;
        }
        cells.sort(halo);
        let [mut edges, mut vertices] = [Self::default(), Self::default()];
        edges.make_room(7 * cells.held / 2)?;
        vertices.make_room(5 * cells.held / 2)?;
        for cell in &cells.all[..cells.held] {
            let describe = |kind, index| match shares.owner(grid, kind, index) {
                owner if owner == part => (0, owner),
                owner => (cell.layer + 1, owner),
            };
            grid.edges_on_cell(cell.index)
                .for_each(|edge| edges.add(edge, || describe(Kind::Edge, edge)));
            for vertex in grid.vertices_on_cell(cell.index) {
                vertices.add(vertex, || describe(Kind::Vertex, vertex));
            }
        }
        edges.sort(halo + 1);
        vertices.sort(halo + 1);
        Ok([cells, edges, vertices])
    }

    fn make_room(&mut self, count: usize) -> Result<()> {
        memory::ensure(count, CELL_BYTES / 7, "elements")?;
        self.all.reserve(count);
        self.places.reserve(count);
        Ok(())
    }

    /// `describe` gives the layer and the owner of an element that is new.
    #[inline]
    fn add(&mut self, index: u32, describe: impl FnOnce() -> (u32, i32)) {
        if index != NONE && self.places.insert(index, NONE).is_none() {
            let (layer, owner) = describe();
            self.all.push(Member { layer, index, owner });
        }
    }

    fn sort(&mut self, last_layer: u32) {
        self.all
            .sort_unstable_by_key(|member| u64::from(member.layer) << 32 | u64::from(member.index));
        self.places.extend(self.all.iter().map(|member| member.index).zip(0..));
        [self.owned, self.held] =
            [0, last_layer].map(|last| self.all.partition_point(|member| member.layer <= last));
    }

    /// The place in `all` of an element of the whole grid, or `NONE`.
    #[inline]
    pub fn place(&self, index: u32) -> u32 {
        self.places.get(&index).copied().unwrap_or(NONE)
    }

    /// The same if the part holds it.
    #[inline]
    pub fn local(&self, index: u32) -> u32 {
        Some(self.place(index)).filter(|&place| (place as usize) < self.held).unwrap_or(NONE)
    }
}
