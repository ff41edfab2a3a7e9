//! What rides on a mesh, and how it passes to a mesh that is made from it.

use std::sync::Arc;

use super::{BoundaryList, Change, Elements, Field, FileNumbering, Mesh, Reference, Remapping};
use crate::context::Context;
use crate::error::Result;
use crate::geometry::{Point, Projection};
use crate::options::{Cells, Format, Remap, Settings};
use crate::topology::{Id, PerVertex, VertexId, ids};

#[derive(Clone, Debug)]
pub(crate) struct Attributes {
    pub vertex_tags: PerVertex<i32>,
    pub pinned: PerVertex<bool>,
    /// The tag of each line that the labels name.
    pub line_tags: Vec<i32>,
    /// Each vertex's index before the last optimisation, or `NONE` if it is new.
    pub input_vertices: PerVertex<VertexId>,
    pub hidden: Vec<VertexId>,
    /// How longitude and latitude were mapped to the points, if they were.
    pub projection: Option<Projection>,
    /// What was done to the coast, if covol made the mesh.
    pub changes: Vec<Change>,
    /// The paths that were to stay open, in the caller's coordinates.
    pub passages: Vec<Vec<Point>>,
    /// The settings that it was generated with, if it was.
    pub generation: Option<Settings>,
    /// How it differs from the file that it was just read from.
    pub as_read: AsRead,
    pub file_numbering: Option<Arc<FileNumbering>>,
    /// Positive down; empty if there are none.
    pub depths: PerVertex<f64>,
    /// The lists that came with it. Without them, the tags of its rim stand for lists.
    pub boundaries: Option<Vec<BoundaryList>>,
    pub fields: Vec<Field>,
    /// Sites off the rim that stand for islands of one or two cells in a culled grid, in order.
    pub land: Vec<VertexId>,
    pub reference: Reference,
    /// The calls that made it, as files record them.
    pub history: String,
}

/// What a model would meet in a file, but cannot be seen in the mesh that was read from it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct AsRead {
    /// The format and kind of its cells, if it held cells.
    pub cells: Option<(Format, Cells)>,
    /// How many triangles flips have changed, and where the first is.
    pub flipped: Option<(usize, Point)>,
}

impl Attributes {
    pub const VERTEX_BYTES: usize =
        size_of::<i32>() + size_of::<bool>() + size_of::<VertexId>() + size_of::<f64>();

    pub(super) fn plain(vertex_count: usize) -> Self {
        Self {
            vertex_tags: PerVertex::filled(0, vertex_count),
            pinned: PerVertex::filled(false, vertex_count),
            line_tags: Vec::new(),
            input_vertices: ids(0..vertex_count).collect(),
            hidden: Vec::new(),
            projection: None,
            changes: Vec::new(),
            passages: Vec::new(),
            generation: None,
            as_read: AsRead::default(),
            file_numbering: None,
            depths: PerVertex::default(),
            history: String::new(),
            boundaries: None,
            fields: Vec::new(),
            land: Vec::new(),
            reference: Reference::default(),
        }
    }
}

impl Mesh {
    /// Takes over what rode on the mesh that this one was made from. The edits that made it have
    /// set `input_vertices` and kept up the tags.
    pub(crate) fn inherit(&mut self, input: &Self, context: &Context) -> Result<()> {
        let Attributes { boundaries, depths, fields, .. } = &input.attributes;
        let renamed = self.inherit_labels(&input.attributes);
        self.attributes.boundaries = boundaries
            .as_ref()
            .map(|lists| self.carried_boundaries(input, lists, &renamed, context))
            .transpose()?;
        (self.attributes.depths, self.attributes.fields) =
            self.carried_values(input, depths, fields, context)?;
        Ok(())
    }

    /// The part of inheriting that needs none of the old triangles, which is all that a first mesh
    /// has. Gives each old vertex's new name.
    pub(crate) fn inherit_labels(&mut self, old: &Attributes) -> PerVertex<VertexId> {
        // Every field is named, so that a new one cannot be forgotten.
        let Attributes {
            vertex_tags: _,
            line_tags: _,
            input_vertices: _,
            as_read: _,
            file_numbering: _,
            boundaries: _,
            depths: _,
            fields: _,
            land,
            reference,
            passages,
            generation,
            pinned,
            hidden,
            projection,
            changes,
            history,
        } = old;
        let origins = &self.attributes.input_vertices;
        let is_still_hidden = |&&vertex: &&VertexId| {
            origins.get(vertex.index()) == Some(&vertex) && !self.topology().is_used(vertex)
        };
        let hidden = hidden.iter().filter(is_still_hidden).copied().collect();
        let mut renamed = PerVertex::filled(VertexId::NONE, pinned.len());
        let pinned = origins.iter().map(|&old| old != VertexId::NONE && pinned[old]).collect();
        origins
            .entries()
            .filter(|&(_, &old)| old != VertexId::NONE)
            .for_each(|(new, &old)| renamed[old] = new);
        let mut land = Vec::from_iter(land.iter().map(|&old| renamed[old]));
        land.sort_unstable();
        let own = &mut self.attributes;
        (own.hidden, own.pinned, own.land) = (hidden, pinned, land);
        (own.projection, own.reference) = (*projection, reference.clone());
        (own.changes, own.history) = (changes.clone(), history.clone());
        (own.passages, own.generation) = (passages.clone(), generation.clone());
        renamed
    }

    /// Real values on vertices are interpolated. Any other is that of the element that was there.
    fn carried_values(
        &self,
        input: &Self,
        depths: &PerVertex<f64>,
        fields: &[Field],
        context: &Context,
    ) -> Result<(PerVertex<f64>, Vec<Field>)> {
        if depths.is_empty() && fields.is_empty() {
            return Ok(Default::default());
        }
        let remapping = Remapping::new(input, self, true, context)?;
        let carry = |field: &Field| {
            let method = if field.is_whole || field.elements == Elements::Triangles {
                Remap::Nearest
            } else {
                Remap::Linear
            };
            Ok(Field {
                values: remapping.apply(field.elements, &field.values, method)?,
                ..field.clone()
            })
        };
        let depths = if depths.is_empty() {
            Vec::new()
        } else {
            remapping.apply(Elements::Vertices, depths, Remap::Linear)?
        };
        Ok((depths.into(), fields.iter().map(carry).collect::<Result<_>>()?))
    }
}
