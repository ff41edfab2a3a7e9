//! Reads a partition as METIS writes it: the part of each cell, one a line.

use std::path::Path;

use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::grid::{Kind, View};
use crate::io::load;
use crate::io::text::{Cursor, decode};
use crate::memory;
use crate::options::Key;

pub(crate) fn read_partition(grid: View, path: &Path, context: &Context) -> Result<Vec<i32>> {
    let count = grid.count(Kind::Cell);
    load(path, context, |bytes, context| {
        memory::ensure(count, size_of::<i32>(), "cells")?;
        let (text, mut owners) = (decode(bytes)?, Vec::with_capacity(count));
        let (mut cursor, mut found) = (Cursor::new(&text).watched_by(context), 0);
        while cursor.find_content() {
            cursor.report(found)?;
            let owner = cursor.int()?;
            if !cursor.at_line_end() {
                return Err(
                    cursor.error("a partition has one number a line, and this line has more")
                );
            }
            if !(0..count as i64).contains(&owner.into()) {
                return Err(cursor.error(format_args!(
                    "there is no part {owner}; parts count from 0, and are no more than the {count} cells"
                )));
            }
            owners.extend((found < count).then_some(owner));
            found += 1;
            cursor.next_line();
        }
        if found != count {
            bail!(
                Format,
                "it has {found} owners, but the grid has {count} cells; it belongs to another grid, or is cut short"
            );
        }
        if grid.layout.is_renumbered {
            context.warn(warning!(Renumbered, name: Key::Numbering.name(), "the grid does not have the numbers of the MPAS file that it came from, so that file's partitions do not fit it; set numbering to file"));
        }
        Ok(owners)
    })
}
