//! A mesh as a model steps on it: co-volume arrays in MPAS's conventions.

mod exchange;
mod faults;
mod fetch;
mod layout;
mod paged;
mod part;
mod partition;
mod pieces;
pub(crate) mod table;
mod view;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use crate::context::Context;
use crate::error::{Result, bail};
use crate::mesh::{Mesh, check_length};
use crate::options::{Cells, Settings};
pub(crate) use fetch::has_array;
pub(crate) use layout::Layout;
use part::Part;
pub(crate) use pieces::Pieces;
pub(crate) use view::View;

/// MPAS's elements. A cell is a mesh's vertex, and a vertex is a mesh's triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Cell,
    Edge,
    Vertex,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Cell, Self::Edge, Self::Vertex];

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
        mesh.ensure_room_with_threads(Mesh::COPY_BYTES, context)?;
        context.progress("grid", 0.0)?;
        let mesh = Arc::new(match mesh.delivered(settings, context)? {
            Cow::Borrowed(mesh) => mesh.paced_copy(&context.pace("grid"))?,
            Cow::Owned(mesh) => mesh,
        });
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

    /// The part, from 0, that each cell belongs to. Their sizes differ by one cell at most, and
    /// each is in one piece if the grid allows.
    pub fn partition(&self, parts: usize) -> Result<Vec<i32>> {
        self.partition_from(parts, None, 0, &Context::default())
    }

    pub(crate) fn partition_from(
        &self,
        parts: usize,
        weights: Option<&[i32]>,
        base: i32,
        context: &Context,
    ) -> Result<Vec<i32>> {
        self.whole("partition")?.partition(parts, weights, base, context)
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
}
