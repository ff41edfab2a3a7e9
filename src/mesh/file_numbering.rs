//! The numbers that a file of cells gave its cells, edges and vertices.

use super::Mesh;
use super::descent::seated;
use crate::options::Numbering;
use crate::topology::{FaceId, HalfEdge, Id, NONE, PerFace, VertexId, face_of, side_of, sides};

#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct FileNumbering {
    /// Whether covol wrote the file, and nothing has cut or moved its cells since.
    pub is_ours: bool,
    /// The option `numbering` when it was read.
    pub asked: Option<Numbering>,
    /// The numbers, or why they do not fit the mesh.
    pub lists: Result<Lists, String>,
}

#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Lists {
    pub cells: Vec<VertexId>,
    pub vertices: Vec<FaceId>,
    /// Each runs along its edge's normal, unless it is on the rim.
    pub edges: Vec<HalfEdge>,
    /// The edge with which each cell's list starts.
    pub first_edges: Vec<u32>,
}

/// `seats` with those of `all` that have none yet. `key` tells elements apart.
fn completed<T: Copy>(
    seats: Vec<Option<T>>,
    all: impl Iterator<Item = T>,
    key: impl Fn(T) -> usize,
) -> Vec<T> {
    let keys = || seats.iter().flatten().map(|&element| key(element));
    let mut is_seated = vec![false; keys().max().map_or(0, |most| most + 1)];
    keys().for_each(|key| is_seated[key] = true);
    seated(seats, all.filter(|&element| is_seated.get(key(element)) != Some(&true)))
}

impl Mesh {
    /// Gives its whole cells, and their edges and vertices, the numbers that they have in the grid of `input`
    /// as far as the counts allow. Its descent from that mesh is traced.
    pub(crate) fn keep_numbering(&mut self, input: &Self, old: &Lists) {
        let (topology, was) = (self.topology(), input.topology());
        let (sites, faces, is_on_rim) =
            (self.output_vertices(), self.output_triangles(), topology.rim_vertices());
        let is_cell = |site: VertexId| {
            site != VertexId::NONE
                && topology.is_used(site)
                && !is_on_rim[site]
                && self.attributes.land.binary_search(&site).is_err()
        };
        let has_cell = |sites: &[VertexId]| sites.iter().any(|&site| is_cell(site));
        let is_vertex =
            |&face: &FaceId| face != FaceId::NONE && has_cell(&topology.face(face).corners);
        let half_edge = |old: HalfEdge| {
            let (face, ends) = (faces[face_of(old)], was.ends(old).map(|end| sites[end]));
            let mut own = (face != FaceId::NONE).then(|| sides(face)).into_iter().flatten();
            own.find(|&side| topology.ends(side) == ends && has_cell(&ends))
        };
        let edge =
            |&old: &HalfEdge| half_edge(old).or_else(|| topology.twin(half_edge(was.twin(old)?)?));

        let seats = Vec::from_iter(
            old.cells.iter().map(|&site| Some(sites[site]).filter(|&new| is_cell(new))),
        );
        let cells = completed(seats, self.sites().ids().filter(|&site| is_cell(site)), Id::index);
        let seats =
            Vec::from_iter(old.vertices.iter().map(|&face| Some(faces[face]).filter(is_vertex)));
        let vertices = completed(seats, topology.faces.ids().filter(is_vertex), Id::index);
        let both = |half: HalfEdge| [half, topology.twin(half).unwrap_or(half)];
        let all = topology.edges().filter(|&half| has_cell(&topology.ends(half)));
        // On the boundary a normal points out.
        let all = all.map(|half| both(half)[usize::from(!is_cell(topology.origin(half)))]);
        let edges = completed(old.edges.iter().map(edge).collect(), all, |half| {
            both(half)[1].min(half).index()
        });

        let mut numbers = PerFace::filled([NONE; 3], self.triangle_count());
        for (number, &own) in (0..).zip(&edges) {
            both(own).into_iter().for_each(|half| numbers[face_of(half)][side_of(half)] = number);
        }
        let mut firsts = topology.anchors.clone();
        for (&site, &first) in
            old.cells.iter().zip(&old.first_edges).filter(|pair| is_cell(sites[*pair.0]))
        {
            firsts[sites[site]] = edge(&old.edges[first as usize]).unwrap_or(firsts[sites[site]]);
        }
        let first_edges = cells
            .iter()
            .map(|&site| numbers[face_of(firsts[site])][side_of(firsts[site])])
            .collect();
        let lists = Ok(Lists { cells, vertices, edges, first_edges });
        self.attributes.file_numbering =
            Some(FileNumbering { is_ours: false, asked: Some(Numbering::File), lists }.into());
    }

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
