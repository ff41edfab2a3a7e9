//! What all the parts of a grid have in common, from one pass over the owners.

use super::Kind;
use super::view::View;
use crate::context::Pace;
use crate::error::{Result, bail};
use crate::memory;
use crate::mesh::check_length;
use crate::topology::NONE;

pub(super) struct Shares {
    pub owners: Vec<i32>,
    /// The cells, part by part, and where each part's begin.
    cells: Vec<u32>,
    starts: Vec<u32>,
    /// For each kind, every element's index in the part that owns it.
    at_owner: [Vec<u32>; 3],
}

impl Shares {
    /// An owner, a place and a start, and the indices of a cell with its three edges and two vertices.
    const CELL_BYTES: usize = 10 * size_of::<u32>();

    /// `base` numbers the cells in messages.
    pub fn new(grid: View, owners: &[i32], base: i32, pace: &Pace) -> Result<Self> {
        let count = grid.count(Kind::Cell);
        check_length("owners", owners.len(), count, "cells")?;
        if let Some(cell) = owners.iter().position(|&owner| owner < 0 || owner as usize >= count) {
            let (name, owner) = (cell + base as usize, owners[cell]);
            bail!(
                Argument, name: "owners",
                "cell {name} has the owner {owner}; parts count from 0, and are no more than the cells"
            );
        }
        memory::ensure(count, Self::CELL_BYTES, "cells")?;
        let part_count = owners.iter().max().map_or(0, |&last| last as usize + 1);
        let (cells, starts, at_owner) =
            (vec![0; count], vec![0; part_count + 1], Default::default());
        let mut shares = Self { owners: owners.to_vec(), cells, starts, at_owner };
        for kind in Kind::ALL {
            let (mut counts, mut indices) =
                (vec![0; part_count], Vec::with_capacity(grid.count(kind)));
            for index in pace.over(0..grid.count(kind) as u32) {
                let count = &mut counts[shares.owner(&grid, kind, index) as usize];
                indices.push(std::mem::replace(count, *count + 1));
            }
            pace.go_on()?;
            shares.at_owner[kind as usize] = indices;
            if kind == Kind::Cell {
                (0..part_count)
                    .for_each(|part| shares.starts[part + 1] = shares.starts[part] + counts[part]);
            }
        }
        for ((cell, &owner), &index) in (0..).zip(owners).zip(&shares.at_owner[Kind::Cell as usize])
        {
            shares.cells[(shares.starts[owner as usize] + index) as usize] = cell;
        }
        Ok(shares)
    }

    /// One more than the highest owner.
    pub fn part_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The cells that a part owns, in order.
    pub fn cells_of(&self, part: i32) -> Result<&[u32]> {
        match usize::try_from(part).ok().and_then(|part| self.starts.get(part..part + 2)) {
            Some(&[start, end]) if start < end => Ok(&self.cells[start as usize..end as usize]),
            _ => {
                bail!(Argument, name: "part", "no cell has the owner {part}; parts count from 0, as MPI ranks do")
            }
        }
    }

    pub fn owner(&self, grid: &View, kind: Kind, index: u32) -> i32 {
        let cell = match kind {
            Kind::Cell => index,
            Kind::Edge => match grid.cells_on_edge(index) {
                [NONE, cell] | [cell, _] => cell,
            },
            Kind::Vertex => grid.cells_on_vertex(index).into_iter().fold(NONE, u32::min),
        };
        self.owners[cell as usize]
    }

    pub fn index_at_owner(&self, kind: Kind, index: u32) -> u32 {
        self.at_owner[kind as usize][index as usize]
    }
}
