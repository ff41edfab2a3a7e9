//! A mesh as a model steps on it: co-volume arrays in MPAS's conventions.

mod faults;
mod layout;
mod part;
mod partition;
mod pieces;
pub(crate) mod table;
mod view;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::arrays::{Array, from_base};
use crate::context::Context;
use crate::error::{Error, ErrorKind, Result, bail};
use crate::memory;
use crate::mesh::{Mesh, check_length};
use crate::options::{Cells, Settings};
use crate::topology::NONE;
pub(crate) use layout::Layout;
use part::Part;
pub(crate) use pieces::Pieces;
use table::{Columns, Entry, Row, Source};
pub(crate) use view::View;

/// MPAS's elements. A cell is a mesh's vertex, and a vertex is a mesh's triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Cell,
    Edge,
    Vertex,
}

impl Kind {
    pub fn dimension(self) -> &'static str {
        ["nCells", "nEdges", "nVertices"][self as usize]
    }
}

/// The cells, edges and vertices of a mesh, under MPAS's names and in its conventions, numbered
/// along a space-filling curve. It is independent of the mesh that it was made from.
#[derive(Clone)]
pub struct Grid {
    mesh: Arc<Mesh>,
    layout: Arc<Layout>,
    part: Option<Arc<Part>>,
}

impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.view().sizes()).finish()
    }
}

impl Grid {
    pub(crate) fn of(
        mesh: &Mesh,
        cull: Option<&[bool]>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let count = mesh.vertex_count();
        check_length("cull", cull.map_or(count, <[bool]>::len), count, "vertices")?;
        mesh.ensure_room(Mesh::COPY_BYTES)?;
        context.progress("grid", 0.0)?;
        let mesh = Arc::new(mesh.delivered(settings, context)?.into_owned());
        let layout = Arc::new(Layout::new(
            &mesh,
            cull,
            settings.cells.unwrap_or(Cells::Whole),
            settings,
            context,
        )?);
        let grid = Self { mesh, layout, part: None };
        grid.view().warn_of_faults(context)?;
        Ok(grid)
    }

    pub(crate) fn view(&self) -> View<'_> {
        View { mesh: &self.mesh, layout: &self.layout, part: self.part.as_deref() }
    }

    pub(crate) fn whole(&self, verb: &str) -> Result<View<'_>> {
        if self.part.is_some() {
            bail!(Argument, "cannot {verb} a part; use the whole grid");
        }
        Ok(self.view())
    }

    /// The part, from 0, that each cell belongs to. Their sizes differ by one cell at most.
    pub fn partition(&self, parts: usize) -> Result<Vec<i32>> {
        self.whole("partition")?.partition(parts)
    }

    /// The cells whose entry in `owners` is `part`, then `halo` layers of cells round them, with
    /// their edges and vertices, in their own numbering. Every value is that of the whole grid.
    pub fn part(&self, owners: &[i32], part: i32, halo: u32) -> Result<Self> {
        self.part_from(owners, part, halo, 0)
    }

    pub(crate) fn part_from(
        &self,
        owners: &[i32],
        part: i32,
        halo: u32,
        base: i32,
    ) -> Result<Self> {
        let part = Part::new(self.whole("take a part of")?, owners, part, halo, base)?;
        Ok(Self { part: Some(Arc::new(part)), ..self.clone() })
    }

    /// A size such as `"nCells"`, `"maxEdges"`, or `"nCellsSolve"` for the cells that a part owns.
    pub fn size(&self, name: &str) -> Result<usize> {
        let sizes = self.view().sizes();
        let found = sizes.iter().find(|size| size.0 == name).map(|size| size.1);
        found.ok_or_else(|| {
            Error::unknown(ErrorKind::Argument, "size", name, sizes.map(|size| size.0))
        })
    }

    /// The rows and columns of an array.
    pub fn shape(&self, name: &str) -> Result<[usize; 2]> {
        let (view, entry) = (self.view(), self.view().find(name)?);
        Ok([view.count(entry.rows), view.columns(entry)])
    }

    fn affordable(&self, name: &str) -> Result<&'static Entry> {
        let [rows, columns] = self.shape(name)?;
        memory::ensure(rows * columns, size_of::<f64>(), "values")?;
        self.view().find(name)
    }

    /// An array of real numbers, such as `"areaCell"` or `"weightsOnEdge"`.
    pub fn reals(&self, name: &str) -> Result<Array<f64>> {
        let (view, entry) = (self.view(), self.affordable(name)?);
        let Source::Reals(row) = entry.source else {
            bail!(Argument, "array \"{name}\" holds integers, not reals");
        };
        Ok(Array {
            columns: view.columns(entry),
            values: view.rows(entry, 0..view.count(entry.rows), row, 0.0),
        })
    }

    /// An array of indices, counts or tags, such as `"cellsOnEdge"`. Indices start at 0, and "none" is −1.
    pub fn ints(&self, name: &str) -> Result<Array<i32>> {
        self.ints_from(name, 0)
    }

    pub(crate) fn ints_from(&self, name: &str, base: i32) -> Result<Array<i32>> {
        let (view, entry) = (self.view(), self.affordable(name)?);
        match view.int_rows(entry, 0..view.count(entry.rows), base) {
            Some(values) => Ok(Array { columns: view.columns(entry), values }),
            None => bail!(Argument, "array \"{name}\" holds reals, not integers"),
        }
    }
}

impl View<'_> {
    /// The dimensions of an MPAS file come first.
    pub fn sizes(&self) -> [(&'static str, usize); 10] {
        [
            ("nCells", self.count(Kind::Cell)),
            ("nEdges", self.count(Kind::Edge)),
            ("nVertices", self.count(Kind::Vertex)),
            ("maxEdges", self.layout.max_edges),
            ("maxEdges2", 2 * self.layout.max_edges),
            ("TWO", 2),
            ("vertexDegree", 3),
            ("nCellsSolve", self.owned_count(Kind::Cell)),
            ("nEdgesSolve", self.owned_count(Kind::Edge)),
            ("nVerticesSolve", self.owned_count(Kind::Vertex)),
        ]
    }

    pub fn has(&self, entry: &Entry) -> bool {
        entry.name != "bottomDepth" || self.mesh.has_depths()
    }

    fn find(&self, name: &str) -> Result<&'static Entry> {
        let entries = || [table::MPAS, table::EXTRA, table::PARALLEL].into_iter().flatten();
        match entries().find(|entry| entry.name == name) {
            Some(entry) if self.has(entry) => Ok(entry),
            Some(_) => bail!(Argument, "the grid has no \"{name}\"; give the mesh depths first"),
            None => Err(Error::unknown(
                ErrorKind::Argument,
                "array",
                name,
                entries().map(|entry| entry.name),
            )),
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

    pub fn rows<T: Copy>(
        &self,
        entry: &Entry,
        rows: Range<usize>,
        row: Row<T>,
        padding: T,
    ) -> Vec<T> {
        let (columns, members) = (self.columns(entry), self.members(entry.rows));
        let mut values = vec![padding; rows.len() * columns];
        for (local, slots) in rows.zip(values.chunks_exact_mut(columns)) {
            row(self, members.map_or(local as u32, |members| members.held[local].1), slots);
        }
        values
    }

    pub fn int_rows(&self, entry: &Entry, rows: Range<usize>, base: i32) -> Option<Vec<i32>> {
        let (row, members) = match entry.source {
            Source::Reals(_) => return None,
            Source::Ints(row) => return Some(self.rows(entry, rows, row, 0)),
            Source::Indices(row) => (row, None),
            Source::Links(kind, row) => (row, self.members(kind)),
        };
        let local = |index: u32| {
            members.filter(|_| index != NONE).map_or(index, |members| members.local[index as usize])
        };
        Some(
            self.rows(entry, rows, row, NONE)
                .into_iter()
                .map(|index| from_base(local(index), base))
                .collect(),
        )
    }
}
