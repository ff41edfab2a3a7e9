//! A mesh as a model steps on it: co-volume arrays in MPAS's conventions.

mod culling;
mod exchange;
mod faults;
mod fetch;
mod ice;
mod layers;
mod layout;
mod members;
mod order;
mod packed;
mod paged;
mod part;
mod partition;
mod pieces;
mod scatter;
mod shares;
mod sizes;
pub(crate) mod table;
mod view;

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use crate::context::Context;
use crate::error::{Result, bail};
use crate::memory;
use crate::mesh::{Attributes, Mesh, check_length};
use crate::options::{Cells, Settings};
pub(crate) use culling::{cull_generated, delivered, land_of_base};
pub(crate) use fetch::has_array;
pub(crate) use ice::Ice;
pub(crate) use layout::Layout;
pub(crate) use order::{Order, keep_numbering};
use packed::Packed;
pub use part::Parts;
pub(crate) use pieces::Pieces;
pub(crate) use scatter::{Request, scatter};
pub use scatter::{Sharing, Transport};
use shares::Shares;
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

/// The cells, edges and vertices of a mesh, under MPAS's names and in its conventions, or one
/// part of those. It is independent of the mesh or the grid that it was made from.
#[derive(Clone)]
pub struct Grid(Content);

#[derive(Clone)]
enum Content {
    /// Its arrays are computed when they are asked for.
    Whole(Arc<Whole>),
    Part(Arc<Packed>),
}

struct Whole {
    mesh: Mesh,
    layout: Layout,
    /// Those of the owners that [`Grid::part`] was last given, which are likely to come again.
    last_shares: Mutex<Option<Arc<Shares>>>,
}

impl Whole {
    fn view(&self) -> View<'_> {
        View { mesh: &self.mesh, layout: &self.layout }
    }
}

impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.sizes().named()).finish()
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
        context.ensure_room(
            count,
            Attributes::VERTEX_BYTES + mesh.attributes.fields.len() * 2 * size_of::<f64>(),
            "vertices",
        )?;
        context.progress("grid", 0.0)?;
        let mesh = match delivered(mesh, settings, context)? {
            Cow::Borrowed(mesh) => mesh.shared(),
            Cow::Owned(mesh) => mesh,
        };
        let order = Order::new(&mesh, Cells::Whole, settings, context)?;
        let layout = Layout::new(&mesh, cull, order, settings, context)?;
        let whole = Whole { mesh, layout, last_shares: Mutex::default() };
        whole.view().warn_of_faults(context)?;
        Ok(Self(Content::Whole(Arc::new(whole))))
    }

    fn as_whole(&self, verb: &str) -> Result<&Arc<Whole>> {
        match &self.0 {
            Content::Whole(whole) => Ok(whole),
            Content::Part(_) => bail!(Argument, "cannot {verb} a part; use the whole grid"),
        }
    }

    pub(crate) fn whole(&self, verb: &str) -> Result<View<'_>> {
        Ok(self.as_whole(verb)?.view())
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
    /// Each call reads all the owners, which [`Grid::parts`] does once for any number of parts.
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
        let (whole, context) = (self.as_whole("take a part of")?, &Context::default());
        let last = || whole.last_shares.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last().clone().filter(|shares| shares.owners == owners);
        let parts = match known {
            Some(shares) => Parts { whole: Arc::clone(whole), shares, halo },
            None => self.parts_from(owners, halo, base, context)?,
        };
        *last() = Some(Arc::clone(&parts.shares));
        parts.make(part, context)
    }

    pub(crate) fn parts_from(
        &self,
        owners: &[i32],
        halo: u32,
        base: i32,
        context: &Context,
    ) -> Result<Parts> {
        let whole = Arc::clone(self.as_whole("take a part of")?);
        let shares = Arc::new(Shares::new(whole.view(), owners, base, &context.pace("parts"))?);
        Ok(Parts { whole, shares, halo })
    }

    /// The bytes of a part, with all its arrays, a version and a checksum. They are the same on every machine.
    pub fn pack(&self) -> Result<&[u8]> {
        match &self.0 {
            Content::Part(packed) => Ok(packed.bytes()),
            Content::Whole(_) => bail!(
                Argument,
                "only a part can be packed; take one, or write the whole grid to a file"
            ),
        }
    }

    pub(crate) fn from_bytes(bytes: &[u8], context: &Context) -> Result<Self> {
        context.progress("read", 0.0)?;
        let mut own = Vec::new();
        memory::reserve(&mut own, bytes.len(), "bytes of a part")?;
        own.extend(bytes);
        Self::from_packed(own)
    }

    fn from_packed(bytes: Vec<u8>) -> Result<Self> {
        Ok(Self(Content::Part(Arc::new(Packed::read(bytes)?))))
    }
}
