//! Which of a mesh's elements a grid keeps, their numbers, and the measures that its arrays share.

use super::{Kind, Pieces, faults};
use crate::context::{Context, Pace};
use crate::error::{Result, bail};
use crate::geometry::hilbert::Curve;
use crate::mesh::Mesh;
use crate::options::{self, Cells, Settings};
use crate::topology::{
    FaceId, HalfEdge, Id, NONE, PerFace, PerVertex, VertexId, face_of, ids, side_of,
};

/// Elements between two reports of progress.
const BLOCK: usize = 1 << 16;

/// A mesh edge, directed from the first cell to the second.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub half_edge: HalfEdge,
    /// Only on the rim, where the half-edge has no twin to run the other way.
    pub is_reversed: bool,
}

pub(crate) struct Layout {
    /// The mesh vertex of each cell, and the mesh triangle of each vertex.
    pub cells: Vec<VertexId>,
    pub vertices: Vec<FaceId>,
    pub edges: Vec<Edge>,
    /// The other way, or `NONE`.
    pub cell_of: PerVertex<u32>,
    pub vertex_of: PerFace<u32>,
    edge_of: PerFace<[u32; 3]>,
    spoke_starts: Vec<u32>,
    spokes: Vec<HalfEdge>,
    pub max_edges: usize,
    pub rim_cells: Cells,
    /// Whether the caller culled cells.
    pub is_masked: bool,
    pub has_dropped_pieces: bool,
    pub dc: Vec<f64>,
    pub dv: Vec<f64>,
    /// Zero where the cell is not kept.
    pub kites: Vec<[f64; 3]>,
    pub least_spacing: f64,
    /// The rim's tag at each mesh vertex on it, sorted.
    rim_tags: Vec<(VertexId, i32)>,
}

impl Layout {
    /// For each of a mesh's vertices and triangles, to which one edge falls.
    const ELEMENT_BYTES: usize = size_of::<(Edge, [f64; 2])>()
        + size_of::<([f64; 3], [u32; 3], [HalfEdge; 3])>()
        + 7 * size_of::<u32>();

    pub fn new(
        mesh: &Mesh,
        cull: Option<&[bool]>,
        rim_cells: Cells,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let pace = &context.pace("grid");
        pace.reach(0.0)?;
        let count = mesh.vertex_count() + mesh.triangle_count();
        context.ensure_room(count, Self::ELEMENT_BYTES, "vertices and triangles")?;
        let topology = mesh.topology();
        let is_kept = |&vertex: &VertexId| {
            topology.is_used(vertex)
                && cull.is_none_or(|cull| !cull[vertex.index()])
                && (rim_cells == Cells::Closed
                    || !(topology.is_on_rim(vertex)
                        || mesh.attributes.land.binary_search(&vertex).is_ok()))
        };
        let place = |vertex: VertexId| mesh.surface().unfolded(mesh.point(vertex));
        let mut cells: Vec<VertexId> =
            pace.over(ids(0..mesh.vertex_count())).filter(is_kept).collect();
        pace.go_on()?;
        if cells.is_empty() {
            bail!(
                Mesh,
                "no cell is left: every vertex is culled or on the rim; use a finer mesh, or set cells to closed"
            );
        }
        let has_dropped_pieces = settings.pieces == Some(options::Pieces::Largest)
            && keep_largest(&mut cells, mesh, is_kept, context)?;
        pace.reach(0.05)?;
        let curve = Curve::covering(cells.iter().map(|&vertex| place(vertex)));
        let mut keyed = pace.collect(cells.len(), |k| (curve.place(place(cells[k])), cells[k]))?;
        keyed.sort_unstable();
        cells = keyed.into_iter().map(|(_, vertex)| vertex).collect();
        cells.shrink_to_fit();
        context.progress("grid", 0.15)?;
        let mut cell_of = PerVertex::filled(NONE, mesh.vertex_count());
        (0..).zip(&cells).for_each(|(cell, &vertex)| cell_of[vertex] = cell);
        let mut rim_tags: Vec<(VertexId, i32)> = topology
            .rim()
            .flat_map(|edge| topology.ends(edge).map(|end| (end, mesh.edge_tag(edge))))
            .collect();
        rim_tags.sort_unstable();

        let mut layout = Self {
            cells,
            vertices: Vec::with_capacity(mesh.triangle_count()),
            edges: Vec::with_capacity(mesh.triangle_count() + mesh.vertex_count()),
            cell_of,
            vertex_of: PerFace::filled(NONE, mesh.triangle_count()),
            edge_of: PerFace::filled([NONE; 3], mesh.triangle_count()),
            spoke_starts: vec![0],
            spokes: Vec::with_capacity(3 * mesh.triangle_count() + rim_tags.len()),
            max_edges: 0,
            rim_cells,
            is_masked: cull.is_some_and(|cull| cull.contains(&true)),
            has_dropped_pieces,
            dc: Vec::new(),
            dv: Vec::new(),
            kites: Vec::new(),
            least_spacing: 0.0,
            rim_tags,
        };
        layout.number(mesh, context)?;
        layout.measure(mesh, &context.pace_from("grid", 0.5))?;
        Ok(layout)
    }

    /// Whether the cells are all that their mesh gives, so that the mesh can stand for them.
    pub fn is_complete(&self) -> bool {
        !self.is_masked && !self.has_dropped_pieces
    }

    /// Numbers edges and vertices as the cells first meet them, so that they follow the curve too.
    fn number(&mut self, mesh: &Mesh, context: &Context) -> Result<()> {
        let (topology, mut fans) = (mesh.topology(), Vec::new());
        for cell in 0..self.cells.len() {
            if cell.is_multiple_of(BLOCK) {
                context.progress("grid", 0.2 + 0.3 * cell as f64 / self.cells.len() as f64)?;
            }
            let (site, first) = (self.cells[cell], self.spokes.len());
            let heading = |&start: &HalfEdge| {
                let way =
                    mesh.surface().offset(mesh.point(site), mesh.point(topology.target(start)));
                libm::atan2(way.y, way.x)
            };
            mesh.fan_starts(site).clone_into(&mut fans);
            fans.sort_by(|a, b| heading(a).total_cmp(&heading(b)));
            for spoke in fans.iter().flat_map(|&start| topology.spokes_from(start)) {
                self.spokes.push(spoke);
                let (face, twin) = (face_of(spoke), topology.twin(spoke));
                if self.vertex_of[face] == NONE {
                    self.vertex_of[face] = self.vertices.len() as u32;
                    self.vertices.push(face);
                }
                if self.edge(spoke) == NONE {
                    for half in std::iter::once(spoke).chain(twin) {
                        self.edge_of[face_of(half)][side_of(half)] = self.edges.len() as u32;
                    }
                    // MPAS wants a missing vertex second, and never a missing cell first.
                    let is_reversed =
                        twin.is_none() && self.cell_of[topology.target(spoke)] != NONE;
                    self.edges.push(Edge { half_edge: spoke, is_reversed });
                }
            }
            self.max_edges = self.max_edges.max(self.spokes.len() - first);
            self.spoke_starts.push(self.spokes.len() as u32);
        }
        Ok(())
    }

    fn measure(&mut self, mesh: &Mesh, pace: &Pace) -> Result<()> {
        let edges = &self.edges;
        self.dc = pace.collect(edges.len(), |edge| mesh.length(edges[edge].half_edge))?;
        pace.reach(0.6)?;
        self.dv = pace.collect(edges.len(), |edge| {
            mesh.half_dual_ratios(edges[edge].half_edge).iter().sum::<f64>() * self.dc[edge]
        })?;
        pace.reach(0.8)?;
        self.kites = pace.collect(self.vertices.len(), |vertex| {
            let face = self.vertices[vertex];
            let (kites, corners) = (mesh.kites(face), mesh.topology().face(face).corners);
            [0, 1, 2].map(|k| if self.cell_of[corners[k]] == NONE { 0.0 } else { kites[k] })
        })?;
        let least = pace.blocks(self.cells.len(), |cells| {
            cells.map(|cell| self.spacing(cell as u32)).fold(f64::MAX, f64::min)
        })?;
        self.least_spacing = least.into_iter().fold(f64::MAX, f64::min);
        pace.reach(1.0)
    }

    pub fn count(&self, kind: Kind) -> usize {
        match kind {
            Kind::Cell => self.cells.len(),
            Kind::Edge => self.edges.len(),
            Kind::Vertex => self.vertices.len(),
        }
    }

    /// A half-edge for each of a cell's edges, counter-clockwise. All leave its site, but for the
    /// last of a fan at the rim.
    pub fn spokes(&self, cell: u32) -> &[HalfEdge] {
        &self.spokes[self.spoke_starts[cell as usize] as usize
            ..self.spoke_starts[cell as usize + 1] as usize]
    }

    pub fn edge(&self, half_edge: HalfEdge) -> u32 {
        self.edge_of[face_of(half_edge)][side_of(half_edge)]
    }

    pub fn edges_on_cell(&self, cell: u32) -> impl Iterator<Item = u32> + '_ {
        self.spokes(cell).iter().map(|&spoke| self.edge(spoke))
    }

    /// The mean distance to a cell's neighbours.
    pub fn spacing(&self, cell: u32) -> f64 {
        self.edges_on_cell(cell).map(|edge| self.dc[edge as usize]).sum::<f64>()
            / self.spokes(cell).len() as f64
    }

    /// The greater tag of the rim edges at a mesh vertex, if it has any.
    pub fn rim_tag(&self, site: VertexId) -> Option<i32> {
        let upto = &self.rim_tags[..self.rim_tags.partition_point(|&(vertex, _)| vertex <= site)];
        upto.last().filter(|&&(vertex, _)| vertex == site).map(|&(_, tag)| tag)
    }
}

/// Drops the cells that are not in the largest piece, and says whether there were any. A body of
/// water that cleaning kept despite `pieces=largest` has a passage or a fixed point, and stays.
fn keep_largest(
    cells: &mut Vec<VertexId>,
    mesh: &Mesh,
    is_cell: impl Fn(&VertexId) -> bool,
    context: &Context,
) -> Result<bool> {
    let pace = &context.pace("grid");
    let mut pieces = Pieces::of(mesh, |site| is_cell(&site), pace);
    pace.go_on()?;
    let keeps_bodies = mesh
        .attributes
        .generation
        .as_ref()
        .is_some_and(|then| then.pieces == Some(options::Pieces::Largest));
    let dropped = Vec::from_iter(
        pieces.list.iter().skip(1).filter(|piece| piece.is_cut_off || !keeps_bodies).copied(),
    );
    if dropped.is_empty() {
        return Ok(false);
    }
    let (roots, before) = (
        std::collections::BTreeSet::from_iter(dropped.iter().map(|piece| piece.site)),
        cells.len(),
    );
    cells.retain(|&site| !roots.contains(&pieces.root(site)));
    context.warn(format_args!(
        "pieces=largest dropped {} piece(s) with {} cell(s); the largest: {}",
        dropped.len(),
        before - cells.len(),
        faults::describe(&dropped, mesh)
    ));
    Ok(true)
}
