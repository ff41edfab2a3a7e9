//! Decides whose numbers a grid gets: those of a curve, or those of the file that its mesh came from.

use super::Layout;
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::mesh::{Lists, Mesh};
use crate::options::{Cells, Key, Numbering, Settings};

#[derive(Clone, Copy)]
pub(crate) struct Order<'a> {
    pub rim_cells: Cells,
    pub(super) lists: Option<&'a Lists>,
    /// Whether a grid with other cells than the file's still follows its lists as far as it can.
    pub(super) is_asked: bool,
}

impl<'a> Order<'a> {
    pub fn along_curve(rim_cells: Cells) -> Self {
        Self { rim_cells, lists: None, is_asked: false }
    }

    /// The order of any MPAS file that the mesh was read from, unless an option says otherwise. The fields of a model are in that.
    pub fn as_filed(
        mesh: &'a Mesh,
        usual: Cells,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let mut settings = settings.clone();
        if settings.numbering.is_none() && mesh.attributes.file_numbering.is_some() {
            settings.overrule(Key::Numbering, Numbering::File.word(), "", context)?;
        }
        Self::new(mesh, usual, &settings, &context.muted())
    }

    /// The rim's cells are as `usual`, unless an option or the file that is followed says otherwise.
    pub fn new(
        mesh: &'a Mesh,
        usual: Cells,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let curve = Self::along_curve(settings.cells.unwrap_or(usual));
        let Some(file) = &mesh.attributes.file_numbering else {
            if settings.numbering == Some(Numbering::File) {
                let reason = "the mesh is not as it was read from an MPAS file";
                settings.warn_of_idle(&[Key::Numbering], reason, context);
            }
            return Ok(curve);
        };
        let (name, held) =
            (Key::Numbering.name(), mesh.attributes.as_read.cells.map(|cells| cells.1));
        let reason = match (settings.numbering.or(file.asked), &file.lists) {
            (Some(Numbering::Curve), _) => return Ok(curve),
            (Some(Numbering::File), Ok(lists)) => {
                let rim_cells = settings.cells.or(held).unwrap_or(usual);
                return Ok(Self { rim_cells, lists: Some(lists), is_asked: true });
            }
            (Some(Numbering::File), Err(reason)) => bail!(
                Unsupported, name: name,
                "the file's numbering cannot be kept, as {reason}; set numbering to curve"
            ),
            (None, Err(reason)) => &format!("its own cannot be kept, as {reason}"),
            (None, Ok(_)) if !file.is_ours => "set numbering to file to keep them",
            (None, Ok(_))
                if (settings.cells, usual, held) == (None, Cells::Whole, Some(Cells::Closed)) =>
            {
                "it has the cells on the rim too; set numbering to file to keep them"
            }
            (None, Ok(lists)) => return Ok(Self { lists: Some(lists), ..curve }),
        };
        context.warn(warning!(Renumbered, name: name, "the cells, edges and vertices have other numbers than in the MPAS file, so its fields and partitions do not fit them; {reason}"));
        Ok(curve)
    }
}

/// After a change to one place, keeps the numbers of the rest of a grid of whole cells: those of the MPAS
/// file that `input` came from, or on request those of the curve.
pub(crate) fn keep_numbering(
    mesh: &mut Mesh,
    input: &Mesh,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let file = input.attributes.file_numbering.as_deref();
    let held = input.attributes.as_read.cells.map(|cells| cells.1);
    match (settings.numbering.or(file.and_then(|file| file.asked)), file.map(|file| &file.lists)) {
        _ if settings.cells.or(held) == Some(Cells::Closed) => {}
        (None | Some(Numbering::File), Some(Ok(lists))) => mesh.keep_numbering(input, lists),
        (Some(Numbering::File), _) => {
            let quiet = &context.muted();
            let layout = Layout::new(
                input,
                None,
                Order::new(input, Cells::Whole, settings, quiet)?,
                settings,
                quiet,
            )?;
            let first_edges =
                (0..layout.cells.len() as u32).map(|cell| layout.edges_on_cell(cell)[0]).collect();
            let Layout { cells, vertices, edges, .. } = layout;
            mesh.keep_numbering(input, &Lists { cells, vertices, edges, first_edges });
        }
        _ => {}
    }
    Ok(())
}
