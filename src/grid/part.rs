//! Makes the parts of a grid, each of which stands alone.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::exchange::{Exchange, LISTS};
use super::members::{Member, Members};
use super::packed::{Label, Packed};
use super::shares::Shares;
use super::sizes::Sizes;
use super::table::{self, Entry, Fact, Source};
use super::{Content, Grid, Kind, View, Whole};
use crate::context::Context;
use crate::error::Result;
use crate::parallel;
use crate::topology::NONE;

/// A whole grid with the owners of its cells, from which each part is made in a time that is in
/// proportion to its own size. It keeps the whole grid's memory, and the parts do not.
#[derive(Clone)]
pub struct Parts {
    pub(super) whole: Arc<Whole>,
    pub(super) shares: Arc<Shares>,
    pub(super) halo: u32,
}

impl fmt::Debug for Parts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parts").field("count", &self.count()).field("halo", &self.halo).finish()
    }
}

impl Parts {
    /// One more than the highest owner.
    pub fn count(&self) -> usize {
        self.shares.part_count()
    }

    pub(crate) fn make(&self, part: i32, context: &Context) -> Result<Grid> {
        let (grid, pace) = (self.whole.view(), context.pace("parts"));
        let halo = self.halo.min(grid.count(Kind::Cell) as u32);
        let members = Members::of_part(&grid, &self.shares, part, halo)?;
        let exchange = Exchange::new(&grid, &members, halo);
        let sizes = Sizes {
            held: members.each_ref().map(|members| members.held),
            owned: members.each_ref().map(|members| members.owned),
            neighbours: exchange.neighbours.len(),
            halo: halo as usize,
            ..grid.sizes()
        };
        context.ensure_room(sizes.held[Kind::Cell as usize], size_of::<f64>(), "cells")?;
        let labels = Label::all(sizes, |list| list.rows(&exchange));
        let labels = Vec::from_iter(labels.filter(|label| grid.has(label.name)));
        let (mut done, count) = (0, labels.len());
        let packed = Packed::new(sizes, labels, |label, bytes| {
            done += 1;
            if let Some((_, list)) = LISTS.iter().find(|list| list.0 == label.name) {
                bytes.extend(encoded(list.values(&exchange), u32::to_le_bytes));
                return Ok(());
            }
            let (entry, [rows, columns]) =
                (table::find(label.name).expect("it is no list"), label.shape);
            let block = |rows| self.encoded_rows(&grid, &members, entry, rows, columns);
            parallel::stream_blocks(context.threads(), rows, block, |block| {
                bytes.extend(block);
                pace.reach(done as f64 / count as f64)
            })
        })?;
        Ok(Grid(Content::Part(Arc::new(packed))))
    }

    fn encoded_rows(
        &self,
        grid: &View,
        members: &[Members; 3],
        entry: &Entry,
        rows: Range<usize>,
        columns: usize,
    ) -> Vec<u8> {
        let own = &members[entry.rows as usize].all[rows];
        let indices = own.iter().map(|member| member.index);
        match entry.source {
            Source::Reals(row) => encoded(grid.rows(indices, columns, row, 0.0), f64::to_le_bytes),
            Source::Ints(row) => encoded(grid.rows(indices, columns, row, 0), i32::to_le_bytes),
            Source::Indices(row) => {
                encoded(grid.rows(indices, columns, row, NONE), u32::to_le_bytes)
            }
            Source::Links(kind, row) => encoded(grid.rows(indices, columns, row, NONE), |index| {
                if index == NONE { NONE } else { members[kind as usize].local(index) }.to_le_bytes()
            }),
            Source::OfPart(fact) => {
                let value = |member: &Member| match fact {
                    Fact::Owner => member.owner as u32,
                    Fact::IndexAtOwner => self.shares.index_at_owner(entry.rows, member.index),
                    Fact::Layer => member.layer,
                };
                encoded(own.iter().map(value).collect(), u32::to_le_bytes)
            }
        }
    }
}

fn encoded<T, const N: usize>(values: Vec<T>, encode: impl Fn(T) -> [u8; N]) -> Vec<u8> {
    Vec::from_iter(values.into_iter().map(encode)).into_flattened()
}
