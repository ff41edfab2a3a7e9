//! The numbers that a file of cells gave its cells, edges and vertices.

use super::Mesh;
use crate::options::Numbering;
use crate::topology::{FaceId, HalfEdge, VertexId};

#[derive(Debug)]
pub(crate) struct FileNumbering {
    /// Whether covol wrote the file, and nothing has cut or moved its cells since.
    pub is_ours: bool,
    /// The option `numbering` when it was read.
    pub asked: Option<Numbering>,
    /// The numbers, or why they do not fit the mesh.
    pub lists: Result<Lists, String>,
}

#[derive(Debug)]
pub(crate) struct Lists {
    pub cells: Vec<VertexId>,
    pub vertices: Vec<FaceId>,
    /// Each runs along its edge's normal, unless it is on the rim.
    pub edges: Vec<HalfEdge>,
    /// The edge with which each cell's list starts.
    pub first_edges: Vec<u32>,
}

impl Mesh {
    /// Notes that edges were flipped, so that a file's numbers no longer fit.
    pub(crate) fn spoil_file_numbering(&mut self, reason: &str) {
        if let Some(old) = &mut self.attributes.file_numbering {
            *old = FileNumbering { lists: Err(reason.into()), ..**old }.into();
        }
    }

    /// Whether its grid has the numbers that its points and triangles alone would give.
    pub(crate) fn has_plain_numbering(&self) -> bool {
        let topology = self.topology();
        let kept = self
            .attributes
            .file_numbering
            .as_deref()
            .filter(|file| file.asked.map_or(file.is_ours, |asked| asked == Numbering::File));
        let Some((is_ours, Ok(lists))) = kept.map(|file| (file.is_ours, &file.lists)) else {
            let anchors = topology.plain_anchors();
            return anchors
                .entries()
                .all(|(site, &plain)| topology.anchors[site] == plain || topology.is_on_rim(site));
        };
        let starts_plainly = |(&site, &first): (&VertexId, &u32)| {
            let (first, anchor) = (lists.edges[first as usize], topology.anchors[site]);
            first == anchor || topology.twin(first) == Some(anchor) || topology.is_on_rim(site)
        };
        is_ours && lists.cells.iter().zip(&lists.first_edges).all(starts_plainly)
    }
}
