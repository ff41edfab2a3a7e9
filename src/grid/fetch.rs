//! Hands out a grid's sizes and arrays by name.

use std::ops::Range;

use super::exchange::{LISTS, List};
use super::table::{self, Columns, Entry, Row, Source};
use super::{Grid, Kind, View};
use crate::arrays::{self, Array, from_base};
use crate::error::{Code, Error, Result, bail};
use crate::memory;
use crate::topology::NONE;

fn names() -> impl Iterator<Item = &'static str> {
    table::all().map(|entry| entry.name).chain(LISTS.map(|list| list.0))
}

pub(crate) fn has_array(name: &str) -> bool {
    names().any(|known| known == name)
}

impl Grid {
    /// A size such as `"nCells"`, `"maxEdges"`, or `"nCellsSolve"` for the cells that a part owns.
    pub fn size(&self, name: &str) -> Result<usize> {
        let found = self.view().sizes().find(|size| size.0 == name).map(|size| size.1);
        found.ok_or_else(|| {
            Error::unknown(Code::UnknownName, "size", name, self.view().sizes().map(|size| size.0))
        })
    }

    /// The rows and columns of an array.
    pub fn shape(&self, name: &str) -> Result<[usize; 2]> {
        let view = self.view();
        if let Some(list) = List::named(name) {
            return Ok(list.shape(view.exchange()));
        }
        let entry = view.find(name)?;
        Ok([view.count(entry.rows), view.columns(entry)])
    }

    /// An array of real numbers, such as `"areaCell"` or `"weightsOnEdge"`.
    pub fn reals(&self, name: &str) -> Result<Array<f64>> {
        self.padded_reals(name, self.shape(name)?[1])
    }

    /// The same in rows of `columns` values, for a model whose `maxEdges` is larger than the grid's.
    pub fn padded_reals(&self, name: &str, columns: usize) -> Result<Array<f64>> {
        let (view, entry) = (self.view(), self.affordable(name, columns)?);
        let Some(&Entry { rows, source: Source::Reals(row), .. }) = entry else {
            bail!(Argument, name: name, "array \"{name}\" holds integers, not reals");
        };
        Ok(Array { columns, values: view.rows_of(rows, 0..view.count(rows), columns, row, 0.0) })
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
        let view = self.view();
        let array = match self.affordable(name, columns)? {
            None => List::named(name).map(|list| list.values(view, base)),
            Some(entry) => view
                .int_rows_of(entry, 0..view.count(entry.rows), columns, base)
                .map(|values| Array { columns, values }),
        };
        let Some(array) = array else {
            bail!(Argument, name: name, "array \"{name}\" holds reals, not integers");
        };
        Ok(array)
    }

    /// A list for halos has no entry.
    fn affordable(&self, name: &str, columns: usize) -> Result<Option<&'static Entry>> {
        self.check_columns(name, columns)?;
        memory::ensure(self.shape(name)?[0].saturating_mul(columns), size_of::<f64>(), "values")?;
        Ok(self.view().find(name).ok())
    }

    /// Checks that an array can be had with so many columns.
    pub(crate) fn check_columns(&self, name: &str, columns: usize) -> Result<()> {
        let ([_, own], entry) = (self.shape(name)?, self.view().find(name).ok());
        match entry.map(|entry| entry.columns) {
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
    /// Those of an MPAS file.
    pub fn dimensions(&self) -> [(&'static str, usize); 7] {
        [
            ("nCells", self.count(Kind::Cell)),
            ("nEdges", self.count(Kind::Edge)),
            ("nVertices", self.count(Kind::Vertex)),
            ("maxEdges", self.layout.max_edges),
            ("maxEdges2", 2 * self.layout.max_edges),
            ("TWO", 2),
            ("vertexDegree", 3),
        ]
    }

    pub(super) fn sizes(&self) -> impl Iterator<Item = (&'static str, usize)> + use<> {
        self.dimensions().into_iter().chain([
            ("nCellsSolve", self.owned_count(Kind::Cell)),
            ("nEdgesSolve", self.owned_count(Kind::Edge)),
            ("nVerticesSolve", self.owned_count(Kind::Vertex)),
            ("nNeighbours", self.exchange().neighbours.len()),
            ("nHaloLayers", self.exchange().halo as usize),
        ])
    }

    pub fn has(&self, entry: &Entry) -> bool {
        entry.name != "bottomDepth" || self.mesh.has_depths()
    }

    fn find(&self, name: &str) -> Result<&'static Entry> {
        match table::all().find(|entry| entry.name == name) {
            Some(entry) if self.has(entry) => Ok(entry),
            Some(_) => {
                bail!(Argument, name: name, "the grid has no \"{name}\"; give the mesh depths first")
            }
            None if arrays::Entry::find(name).is_ok() || self.mesh.field(name).is_some() => bail!(
                Argument, name: name,
                "\"{name}\" is an array of a mesh, and this is a grid; ask the mesh for it. \
                 A grid's arrays have MPAS's names, and meshVertexOfCell leads from its cells to the mesh's vertices"
            ),
            None => Err(Error::unknown(Code::UnknownName, "array", name, names())),
        }
    }

    fn columns(&self, entry: &Entry) -> usize {
        match entry.columns {
            Columns::One => 1,
            Columns::Two => 2,
            Columns::Three => 3,
            Columns::MaxEdges => self.layout.max_edges,
            Columns::MaxEdges2 => 2 * self.layout.max_edges,
        }
    }

    pub fn real_rows(&self, entry: &Entry, rows: Range<usize>, row: Row<f64>) -> Vec<f64> {
        self.rows_of(entry.rows, rows, self.columns(entry), row, 0.0)
    }

    pub fn int_rows(&self, entry: &Entry, rows: Range<usize>, base: i32) -> Option<Vec<i32>> {
        self.int_rows_of(entry, rows, self.columns(entry), base)
    }

    fn rows_of<T: Copy>(
        &self,
        kind: Kind,
        rows: Range<usize>,
        columns: usize,
        row: Row<T>,
        padding: T,
    ) -> Vec<T> {
        let (members, mut values) = (self.members(kind), vec![padding; rows.len() * columns]);
        for (local, slots) in rows.zip(values.chunks_exact_mut(columns)) {
            row(self, members.map_or(local as u32, |members| members.held[local].1), slots);
        }
        values
    }

    fn int_rows_of(
        &self,
        entry: &Entry,
        rows: Range<usize>,
        columns: usize,
        base: i32,
    ) -> Option<Vec<i32>> {
        let (row, linked) = match entry.source {
            Source::Reals(_) => return None,
            Source::Ints(row) => return Some(self.rows_of(entry.rows, rows, columns, row, 0)),
            Source::Indices(row) => (row, None),
            Source::Links(kind, row) => (row, Some(kind)),
        };
        let local =
            |index: u32| from_base(linked.map_or(index, |kind| self.local(kind, index)), base);
        Some(self.rows_of(entry.rows, rows, columns, row, NONE).into_iter().map(local).collect())
    }
}
