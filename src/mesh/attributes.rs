//! What rides on a mesh, and how it passes to a mesh that is made from it.

use std::sync::Arc;

use super::descent::{Descent, inverted};
use super::unflipped::Unflipped;
use super::{
    BoundaryList, Change, Elements, Field, FileNumbering, MarkedLine, Mesh, Reference, Remapping,
};
use crate::context::Context;
use crate::error::Result;
use crate::geometry::{Point, Projection};
use crate::options::{Cells, Format, RemapMethod, Settings};
use crate::topology::{Id, PerVertex, VertexId, ids};

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Attributes {
    pub vertex_tags: PerVertex<i32>,
    pub pinned: PerVertex<bool>,
    /// The tag of each line that the labels name.
    pub line_tags: Vec<i32>,
    /// Each vertex's index before the last optimisation, or `NONE` if it is new.
    pub input_vertices: PerVertex<VertexId>,
    pub(super) descent: Option<Descent>,
    pub hidden: Vec<VertexId>,
    /// How longitude and latitude were mapped to the points, if they were.
    pub projection: Option<Projection>,
    /// What was done to the coast, if covol made the mesh.
    pub changes: Vec<Change>,
    /// The passages, blockages and levees that it was made or culled with.
    pub marked: Vec<MarkedLine>,
    /// The settings that it was generated with, if it was.
    pub generation: Option<Settings>,
    /// How it differs from the file that it was just read from.
    pub as_read: AsRead,
    /// What that file calls the vertices, if it does not count them from 1.
    pub node_names: Vec<i32>,
    pub(super) unflipped: Unflipped,
    /// Whether it comes from a mesh that was read from a file of whole cells.
    had_whole_cells: bool,
    pub file_numbering: Option<Arc<FileNumbering>>,
    /// Positive down; empty if there are none.
    pub depths: PerVertex<f64>,
    /// MPAS's `meshDensity`; empty if it is not known.
    pub densities: PerVertex<f64>,
    /// The spacing at which that is one, if it is known exactly.
    pub least_spacing: Option<f64>,
    /// The lists that came with it. Without them, the tags of its rim stand for lists.
    pub boundaries: Option<Vec<BoundaryList>>,
    pub fields: Vec<Field>,
    /// Sites off the rim whose cells are land, in order.
    pub land: Vec<VertexId>,
    pub reference: Reference,
    /// The calls that made it, as files record them.
    pub history: String,
}

/// What a model would meet in a file, but cannot be seen in the mesh that was read from it.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct AsRead {
    /// The format and kind of its cells, if it held cells.
    pub cells: Option<(Format, Cells)>,
    /// How many triangles flips have changed, and where the first is.
    pub flipped: Option<(usize, Point)>,
    /// The same for those that ran clockwise.
    pub clockwise: Option<(usize, Point)>,
    /// If it had the layout of a fort.14: how many of its two totals of boundary nodes are wrong.
    pub wrong_totals: Option<usize>,
}

impl Attributes {
    pub const VERTEX_BYTES: usize =
        size_of::<i32>() + size_of::<bool>() + size_of::<VertexId>() + 2 * size_of::<f64>();

    /// Whether the sea is what the cells off the rim cover, by how the mesh was made or read.
    pub fn is_of_whole_cells(&self) -> bool {
        self.had_whole_cells
            || matches!(self.as_read.cells, Some((_, Cells::Whole)))
            || self.generation.as_ref().is_some_and(Settings::is_for_cells)
    }

    pub(super) fn plain(vertex_count: usize) -> Self {
        Self {
            vertex_tags: PerVertex::filled(0, vertex_count),
            pinned: PerVertex::filled(false, vertex_count),
            line_tags: Vec::new(),
            input_vertices: ids(0..vertex_count).collect(),
            hidden: Vec::new(),
            projection: None,
            changes: Vec::new(),
            marked: Vec::new(),
            generation: None,
            as_read: AsRead::default(),
            node_names: Vec::new(),
            descent: None,
            unflipped: Unflipped::default(),
            had_whole_cells: false,
            file_numbering: None,
            depths: PerVertex::default(),
            densities: PerVertex::default(),
            least_spacing: None,
            history: String::new(),
            boundaries: None,
            fields: Vec::new(),
            land: Vec::new(),
            reference: Reference::default(),
        }
    }
}

impl Mesh {
    /// What a model's files call a vertex.
    pub(crate) fn node_name(&self, vertex: VertexId) -> i32 {
        self.attributes.node_names.get(vertex.index()).map_or(vertex.0 as i32 + 1, |&name| name)
    }

    /// Takes over what rode on the mesh that this one was made from. The edits that made it have
    /// set `input_vertices` and kept up the tags.
    pub(crate) fn inherit(&mut self, input: &Self, context: &Context) -> Result<()> {
        self.inherit_lists(input, context)?;
        self.inherit_values(input, context)
    }

    /// All of that but the depths and fields.
    pub(super) fn inherit_lists(&mut self, input: &Self, context: &Context) -> Result<()> {
        let renamed = self.inherit_labels(&input.attributes);
        let carry = |lists: &Vec<_>| self.carried_boundaries(input, lists, &renamed, context);
        self.attributes.boundaries = input.attributes.boundaries.as_ref().map(carry).transpose()?;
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
            descent: _,
            as_read: _,
            node_names: _,
            unflipped: _,
            had_whole_cells: _,
            file_numbering: _,
            boundaries: _,
            depths: _,
            densities: _,
            least_spacing,
            fields: _,
            land,
            reference,
            marked,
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
        let renamed = inverted(origins, pinned.len());
        let pinned = origins.iter().map(|&old| old != VertexId::NONE && pinned[old]).collect();
        let is_island =
            |&site: &VertexId| site != VertexId::NONE && !self.topology().is_on_rim(site);
        let mut land = Vec::from_iter(land.iter().map(|&old| renamed[old]).filter(is_island));
        land.sort_unstable();
        let own = &mut self.attributes;
        (own.hidden, own.pinned, own.land) = (hidden, pinned, land);
        own.had_whole_cells = old.is_of_whole_cells();
        (own.projection, own.reference) = (*projection, reference.clone());
        (own.changes, own.history) = (changes.clone(), history.clone());
        (own.marked, own.generation) = (marked.clone(), generation.clone());
        own.least_spacing = *least_spacing;
        renamed
    }

    /// Real values on vertices are interpolated. Any other is that of the element that was there.
    fn inherit_values(&mut self, input: &Self, context: &Context) -> Result<()> {
        let Attributes { depths, densities, fields, .. } = &input.attributes;
        if depths.is_empty() && densities.is_empty() && fields.is_empty() {
            return Ok(());
        }
        let (remapping, mut transfers) = (Remapping::new(input, self, true, context)?, Vec::new());
        let mut carry = |elements: Elements, values: &[f64], is_whole: bool| {
            let interpolates = elements == Elements::Vertices && !is_whole;
            let way =
                (elements, if interpolates { RemapMethod::Linear } else { RemapMethod::Nearest });
            let known = transfers.iter().position(|(known, _)| *known == way);
            if known.is_none() {
                transfers.push((way, remapping.transfer(way.0, way.1, None)?));
            }
            let (_, transfer) = &transfers[known.unwrap_or(transfers.len() - 1)];
            transfer.apply(values, 1, elements.word(), &context.pace("remap"))
        };
        let [depths, densities] = [depths, densities].map(|values| match values.is_empty() {
            true => Ok(Vec::new()),
            false => carry(Elements::Vertices, values, false),
        });
        let fields = fields.iter().map(|field| {
            Ok(Field {
                values: carry(field.elements, &field.values, field.is_whole)?,
                ..field.clone()
            })
        });
        let fields = fields.collect::<Result<_>>()?;
        let own = &mut self.attributes;
        (own.depths, own.densities, own.fields) = (depths?.into(), densities?.into(), fields);
        Ok(())
    }
}
