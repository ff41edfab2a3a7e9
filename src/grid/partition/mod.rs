//! Shares the cells evenly among parts that are each in one piece, with few edges between them.

mod anneal;
mod balance;
mod graph;
mod multilevel;
mod owners;
mod parts;
mod refine;

use super::Kind;
use super::view::View;
use crate::context::{Context, Pace};
use crate::error::{Result, bail, warning};

use crate::mesh::check_length;
use crate::topology::NONE;
use graph::Graph;

/// The graphs that are held at one time come to this many of the finest.
const GRAPH_COPIES: usize = 3;

impl View<'_> {
    /// The part of each cell. `base` numbers the cells in messages.
    pub fn partition(
        &self,
        parts: usize,
        weights: Option<&[i32]>,
        base: i32,
        context: &Context,
    ) -> Result<Vec<i32>> {
        let (count, pace) = (self.layout.cells.len(), &context.pace("partition"));
        if !(1..=count).contains(&parts) {
            bail!(
                Argument, name: "parts",
                "{count} cells cannot be shared among {parts} parts; give from 1 to {count}"
            );
        }
        weights.map(|weights| check_weights(weights, count, base)).transpose()?;
        pace.reach(0.0)?;
        if parts == 1 {
            return Ok(vec![0; count]);
        }
        context.ensure_room(count, GRAPH_COPIES * Graph::NODE_BYTES, "cells")?;
        let mut cells = self.graph(weights, &[], pace)?;
        let bodies =
            Vec::from_iter(cells.pieces(|_, _| true, pace)?.into_iter().map(|body| body[0]));
        // Each further body of water hangs on the cell before it, which is near and in an earlier body.
        let mut bridges = Vec::from_iter(
            bodies[1..].iter().flat_map(|&cell| [[cell, cell - 1], [cell - 1, cell]]),
        );
        if !bridges.is_empty() {
            bridges.sort_unstable();
            drop(cells);
            cells = self.graph(weights, &bridges, pace)?;
        }
        let owners = multilevel::partition(&cells, parts, pace)?;
        let is_inner = |cell: u32, (other, size): graph::Link| {
            size > 0 && owners[cell as usize] == owners[other as usize]
        };
        self.warn_of_broken_parts(&cells.pieces(is_inner, pace)?, &owners, bodies.len(), context);
        Ok(owners.into_iter().map(|owner| owner as i32).collect())
    }

    /// The cells and their edges, with links that cost nothing to cut at the sorted `bridges`.
    fn graph(&self, weights: Option<&[i32]>, bridges: &[[u32; 2]], pace: &Pace) -> Result<Graph> {
        Graph::new(self.layout.cells.len(), pace, |cell, links| {
            let others = self.cells_on_cell(cell).filter(|&other| other != NONE);
            links.extend(others.map(|other| (other, 1)));
            let own = bridges[bridges.partition_point(|bridge| bridge[0] < cell)..].iter();
            links.extend(own.take_while(|bridge| bridge[0] == cell).map(|bridge| (bridge[1], 0)));
            weights.map_or(1, |weights| weights[cell as usize].into())
        })
    }

    fn warn_of_broken_parts(
        &self,
        pieces: &[Vec<u32>],
        owners: &[u32],
        bodies: usize,
        context: &Context,
    ) {
        let mut firsts =
            Vec::from_iter(pieces.iter().map(|piece| (owners[piece[0] as usize], piece[0])));
        firsts.sort_unstable();
        let mut broken = firsts.chunk_by(|a, b| a.0 == b.0).filter(|pieces| pieces.len() > 1);
        let Some(&[_, (part, cell), ..]) = broken.next() else { return };
        let cause = match bodies {
            1 => "narrow channels left no other way to balance them".into(),
            _ => format!("the grid itself is in {bodies} pieces"),
        };
        context.warn(warning!(PartInPieces, at: self.mesh.place(self.point(Kind::Cell, cell)), "{} part(s) are in several pieces, as {cause}; the first is part {part}, with a piece at {}",
            1 + broken.count(),
            self.mesh.place(self.point(Kind::Cell, cell))
        ));
    }
}

fn check_weights(weights: &[i32], count: usize, base: i32) -> Result<()> {
    check_length("weights", weights.len(), count, "cells")?;
    if let Some((cell, weight)) = (i64::from(base)..).zip(weights).find(|(_, weight)| **weight < 0)
    {
        bail!(Argument, name: "weights", "cell {cell} has the weight {weight}; a weight cannot be negative");
    }
    if weights.iter().all(|&weight| weight == 0) {
        bail!(
            Argument, name: "weights",
            "every cell has the weight 0; give some a positive weight, or give no weights"
        );
    }
    Ok(())
}
