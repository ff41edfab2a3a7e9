//! Shares the cells evenly among parts that are each in one piece, with few edges between them.

mod balance;
mod graph;
mod multilevel;
mod parts;
mod refine;

use super::Kind;
use super::view::View;
use crate::context::{Context, Pace};
use crate::error::{Result, bail, warning};
use crate::memory;
use crate::mesh::check_length;
use crate::topology::NONE;
use graph::{Graph, Link};

/// The graphs that are held at one time come to this many of the finest, as they grow.
const GRAPH_COPIES: usize = 5;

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
        memory::ensure(count, GRAPH_COPIES * Graph::NODE_BYTES, "cells")?;
        let cells = self.graph(weights, &[], pace)?;
        let bodies = cells.pieces(&vec![0; count], pace)?;
        // Each further body of water hangs on the cell before it, which is near and in an earlier body.
        let firsts = bodies[1..].iter().map(|body| body[0]);
        let mut bridges =
            Vec::from_iter(firsts.flat_map(|cell| [[cell, cell - 1], [cell - 1, cell]]));
        bridges.sort_unstable();
        let owners = match bridges.is_empty() {
            true => multilevel::partition(&cells, parts, pace)?,
            false => multilevel::partition(&self.graph(weights, &bridges, pace)?, parts, pace)?,
        };
        self.warn_of_broken_parts(&cells.pieces(&owners, pace)?, &owners, bodies.len(), context);
        Ok(owners.into_iter().map(|owner| owner as i32).collect())
    }

    /// The cells and their edges, with links that cost nothing to cut at the sorted `bridges`.
    fn graph(&self, weights: Option<&[i32]>, bridges: &[[u32; 2]], pace: &Pace) -> Result<Graph> {
        let (mut graph, mut bridges) = (Graph::new(), bridges.iter().peekable());
        for cell in pace.over(0..self.layout.cells.len() as u32) {
            let edges = self.cells_on_cell(cell).filter(|&other| other != NONE);
            let own = std::iter::from_fn(|| bridges.next_if(|bridge| bridge[0] == cell));
            let links =
                edges.map(|other| (other, 1)).chain(own.map(|bridge| -> Link { (bridge[1], 0) }));
            graph.add(weights.map_or(1, |weights| weights[cell as usize].into()), links);
        }
        pace.go_on()?;
        Ok(graph)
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
            self.mesh.place(self.point(Kind::Cell, cell)).brief()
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
