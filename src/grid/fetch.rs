//! Hands out a grid's sizes and arrays by name.

use std::ops::Range;

use super::exchange::LISTS;
use super::packed::Label;
use super::sizes::Sizes;
use super::table::{self, Columns, Entry, Fact, Row, Source, Type};
use super::{Content, Grid, Kind, View};
use crate::arrays::{self, Array};
use crate::error::{Code, Error, Result, bail};
use crate::memory;
use crate::topology::NONE;

fn names() -> impl Iterator<Item = &'static str> {
    table::all().map(|entry| entry.name).chain(LISTS.map(|list| list.0))
}

pub(crate) fn has_array(name: &str) -> bool {
    names().any(|known| known == name)
}

/// An index as the caller counts. `NONE` becomes one less than the base.
fn counted_from(base: i32) -> impl Fn(u32) -> i32 {
    move |index| (index as i32).wrapping_add(base)
}

impl Grid {
    pub(super) fn sizes(&self) -> Sizes {
        match &self.0 {
            Content::Whole(whole) => whole.view().sizes(),
            Content::Part(packed) => packed.sizes,
        }
    }

    /// A size such as `"nCells"`, `"maxEdges"`, or `"nCellsSolve"` for the cells that a part owns.
    pub fn size(&self, name: &str) -> Result<usize> {
        let found = self.sizes().named().find(|size| size.0 == name).map(|size| size.1);
        found.ok_or_else(|| {
            Error::unknown(Code::UnknownName, "size", name, self.sizes().named().map(|size| size.0))
        })
    }

    /// The names of its arrays of `"reals"` or of `"ints"`, or of its `"sizes"`.
    pub fn names(&self, kind: &str) -> Result<Vec<String>> {
        if kind == "sizes" {
            return Ok(self.sizes().named().map(|size| size.0.into()).collect());
        }
        let labels = names().filter_map(|name| self.label(name).ok());
        arrays::names_of(
            kind,
            &["sizes"],
            labels.map(|label| (label.name, label.values == Type::Real)),
        )
    }

    /// The rows and columns of an array.
    pub fn shape(&self, name: &str) -> Result<[usize; 2]> {
        Ok(self.label(name)?.shape)
    }

    /// An array of real numbers, such as `"areaCell"` or `"weightsOnEdge"`.
    pub fn reals(&self, name: &str) -> Result<Array<f64>> {
        self.padded_reals(name, self.shape(name)?[1])
    }

    /// The same in rows of `columns` values, for a model whose `maxEdges` is larger than the grid's.
    pub fn padded_reals(&self, name: &str, columns: usize) -> Result<Array<f64>> {
        let label = self.affordable(name, columns)?;
        let values = match (&self.0, table::find(name).map(|entry| entry.source)) {
            (Content::Whole(whole), Some(Source::Reals(row))) => {
                whole.view().rows(0..label.shape[0] as u32, columns, row, 0.0)
            }
            (_, Some(Source::Reals(_))) => self.stored_rows(name, columns, f64::from_le_bytes, 0.0),
            _ => bail!(Argument, name: name, "array \"{name}\" holds integers, not reals"),
        };
        Ok(Array { columns, values })
    }

    /// An array of indices, counts or tags, such as `"cellsOnEdge"`. Indices start at 0, and "none" is −1.
    pub fn ints(&self, name: &str) -> Result<Array<i32>> {
        self.padded_ints(name, self.shape(name)?[1])
    }

    /// The same in rows of `columns` values, for a model whose `maxEdges` is larger than the grid's.
    pub fn padded_ints(&self, name: &str, columns: usize) -> Result<Array<i32>> {
        self.ints_from(name, columns, 0)
    }

    pub(crate) fn ints_from(&self, name: &str, columns: usize, base: i32) -> Result<Array<i32>> {
        let label = self.affordable(name, columns)?;
        let values = match (label.values, &self.0, table::find(name)) {
            (Type::Real, ..) => {
                bail!(Argument, name: name, "array \"{name}\" holds reals, not integers")
            }
            (_, Content::Whole(whole), Some(entry)) => {
                whole.view().int_rows(entry, 0..label.shape[0], columns, base)
            }
            (Type::Integer, ..) => self.stored_rows(name, columns, i32::from_le_bytes, 0),
            (Type::Index, ..) => self.stored_rows(
                name,
                columns,
                |bytes| counted_from(base)(u32::from_le_bytes(bytes)),
                base - 1,
            ),
        };
        Ok(Array { columns, values })
    }

    /// An array that a part holds. A whole grid's lists are empty.
    fn stored_rows<T: Copy, const N: usize>(
        &self,
        name: &str,
        columns: usize,
        decode: impl Fn([u8; N]) -> T,
        padding: T,
    ) -> Vec<T> {
        let Content::Part(packed) = &self.0 else { return Vec::new() };
        let (Label { shape: [rows, own], .. }, bytes) = packed.array(name).expect("it has a label");
        let mut values = Vec::with_capacity(rows * columns);
        for row in bytes.as_chunks().0.chunks_exact(own) {
            values.extend(row.iter().map(|&value| decode(value)));
            values.extend(std::iter::repeat_n(padding, columns - own));
        }
        values
    }

    fn label(&self, name: &str) -> Result<Label> {
        let (found, is_field) = match &self.0 {
            Content::Whole(whole) => {
                let (grid, mut all) = (whole.view(), Label::all(self.sizes(), |_| 0));
                (
                    all.find(|label| label.name == name && grid.has(name)),
                    grid.mesh.field(name).is_some(),
                )
            }
            Content::Part(packed) => (packed.array(name).map(|array| array.0), false),
        };
        match found {
            Some(label) => Ok(label),
            None if has_array(name) => {
                let remedy = table::condition(name).map_or("", |condition| condition.remedy);
                bail!(Argument, name: name, "the grid has no \"{name}\"; {remedy}")
            }
            None if arrays::Entry::find(name).is_ok() || is_field => bail!(
                Argument, name: name,
                "\"{name}\" is an array of a mesh, and this is a grid; ask the mesh for it. \
                 A grid's arrays have MPAS's names, and meshVertexOfCell leads from its cells to the mesh's vertices"
            ),
            None => Err(Error::unknown(Code::UnknownName, "array", name, names())),
        }
    }

    fn affordable(&self, name: &str, columns: usize) -> Result<Label> {
        self.check_columns(name, columns)?;
        let label = self.label(name)?;
        memory::ensure(label.shape[0].saturating_mul(columns), size_of::<f64>(), "values")?;
        Ok(label)
    }

    /// Checks that an array can be had with so many columns.
    pub(crate) fn check_columns(&self, name: &str, columns: usize) -> Result<()> {
        let [_, own] = self.shape(name)?;
        match table::find(name).map(|entry| entry.columns) {
            Some(size @ (Columns::MaxEdges | Columns::MaxEdges2)) if columns < own => bail!(
                Argument, name: name,
                "array \"{name}\" does not fit in {columns} columns: the grid's {} is {own}",
                size.dimension().unwrap_or_default()
            ),
            Some(Columns::MaxEdges | Columns::MaxEdges2) => {}
            _ if columns == own => {}
            _ => bail!(
                Argument, name: name,
                "array \"{name}\" has {own} column(s), not {columns}; only maxEdges and maxEdges2 may be larger than the grid's"
            ),
        }
        Ok(())
    }
}

impl View<'_> {
    pub fn count(&self, kind: Kind) -> usize {
        self.layout.count(kind)
    }

    pub fn sizes(&self) -> Sizes {
        let held = Kind::ALL.map(|kind| self.count(kind));
        Sizes { held, owned: held, max_edges: self.layout.max_edges, ..Sizes::default() }
    }

    pub fn has(&self, name: &str) -> bool {
        table::condition(name).is_none_or(|condition| (condition.is_met)(self))
    }

    /// The rows of some elements.
    pub fn rows<T: Copy>(
        &self,
        indices: impl ExactSizeIterator<Item = u32>,
        columns: usize,
        row: Row<T>,
        padding: T,
    ) -> Vec<T> {
        let mut values = vec![padding; indices.len() * columns];
        indices
            .zip(values.chunks_exact_mut(columns))
            .for_each(|(index, slots)| row(self, index, slots));
        values
    }

    /// Rows of an array that is not of reals. A whole grid is its own part 0.
    pub fn int_rows(
        &self,
        entry: &Entry,
        rows: Range<usize>,
        columns: usize,
        base: i32,
    ) -> Vec<i32> {
        let indices = rows.start as u32..rows.end as u32;
        match entry.source {
            Source::Ints(row) => self.rows(indices, columns, row, 0),
            Source::Indices(row) | Source::Links(_, row) => {
                self.rows(indices, columns, row, NONE).into_iter().map(counted_from(base)).collect()
            }
            Source::OfPart(Fact::IndexAtOwner) => indices.map(counted_from(base)).collect(),
            Source::OfPart(Fact::Owner | Fact::Layer) => vec![0; rows.len()],
            Source::Reals(_) => unreachable!("{} holds reals", entry.name),
        }
    }
}
