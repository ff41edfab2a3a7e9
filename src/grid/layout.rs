//! Which of a mesh's elements a grid keeps, their numbers, and the measures that its arrays share.

use super::paged::Paged;
use super::{Kind, Order, Pieces, faults};
use crate::context::{Context, Pace};
use crate::crs::Axes;
use crate::error::{Result, bail, warning};
use crate::geometry::hilbert::Curve;
use crate::mesh::{Lists, Mesh, density};
use crate::options::{self, Cells, Cull, Model, Settings};
use crate::topology::{
    FaceId, HalfEdge, Id, NONE, PerFace, PerVertex, Topology, VertexId, face_of, ids, side_of,
};

/// Elements between two reports of progress.
const BLOCK: usize = 1 << 16;
/// Marks a cell that is kept, until it has its number.
const UNNUMBERED: u32 = NONE - 1;
/// Cells count as one size if they are within this factor, but for this share at either end.
const ALIKE: f64 = 1.35;
const ODD_SHARE: f64 = 0.02;

pub(crate) struct Layout {
    /// The mesh vertex of each cell, and the mesh triangle of each vertex.
    pub cells: Vec<VertexId>,
    pub vertices: Vec<FaceId>,
    /// The half-edge along each edge's normal, or on the rim the only one.
    pub edges: Vec<HalfEdge>,
    /// The other way, or `NONE`.
    pub cell_of: PerVertex<u32>,
    pub vertex_of: PerFace<u32>,
    /// The edges of all cells, one cell after another, and where each cell's begin.
    cell_edges: Vec<u32>,
    cell_starts: Vec<u32>,
    pub max_edges: usize,
    pub rim_cells: Cells,
    /// Whether the caller culled cells.
    pub is_masked: bool,
    pub has_dropped_pieces: bool,
    /// Whether it does not follow the MPAS file that its mesh was read from.
    pub is_renumbered: bool,
    pub dv: Paged<f64>,
    /// Zero where the cell is not kept.
    pub kites: Paged<[f64; 3]>,
    /// For a mesh without densities: the spacing of its finest cells, unless all are much alike.
    least_spacing: Option<f64>,
    /// The model that it was made for, which may want further arrays.
    pub model: Option<Model>,
    /// The options `cull` and `sea_ice_latitude` that it was made with.
    pub culled_by: (Option<Cull>, Option<f64>),
    /// Each site's boundary layer, for a regional atmosphere.
    pub layers: PerVertex<u8>,
    /// Each site's cell in the grid that leaves out no land, if this one does.
    pub base_cells: PerVertex<u32>,
    /// If the mesh is planar and has a system.
    pub axes: Option<Axes>,
    /// The rim's tag at each mesh vertex on it, sorted.
    rim_tags: Vec<(VertexId, i32)>,
}

impl Layout {
    /// For each of a mesh's vertices and triangles, to which one edge falls.
    const ELEMENT_BYTES: usize =
        size_of::<(HalfEdge, f64)>() + size_of::<([f64; 3], [u32; 3])>() + 9 * size_of::<u32>();

    pub fn new(
        mesh: &Mesh,
        cull: Option<&[bool]>,
        order: Order,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let pace = &context.pace("grid");
        pace.reach(0.0)?;
        mesh.ensure_room_with_threads(Self::ELEMENT_BYTES, context)?;
        let (topology, rim_cells) = (mesh.topology(), order.rim_cells);
        let is_kept = |&vertex: &VertexId| {
            topology.is_used(vertex)
                && cull.is_none_or(|cull| !cull[vertex.index()])
                && (rim_cells == Cells::Closed
                    || !(topology.is_on_rim(vertex)
                        || mesh.attributes.land.binary_search(&vertex).is_ok()))
        };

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
        let Numbered { cells, cell_of, lists, has_same_cells } =
            Numbered::new(cells, mesh, &order, pace)?;
        let mut base_cells = PerVertex::default();
        if rim_cells == Cells::Whole && !mesh.attributes.land.is_empty() {
            let all = mesh
                .sites()
                .ids()
                .filter(|&site| topology.is_used(site) && !topology.is_on_rim(site));
            base_cells = Numbered::new(all.collect(), mesh, &order, pace)?.cell_of;
        }
        let mut layers = PerVertex::default();
        if settings.model == Some(Model::MpasAtmosphere)
            && cells.len() < mesh.sites().ids().filter(|&site| topology.is_used(site)).count()
        {
            layers = super::layers::of_sites(mesh, |site| cell_of[site] != NONE)?;
        }
        context.progress("grid", 0.15)?;
        let mut rim_tags: Vec<(VertexId, i32)> = topology
            .rim()
            .flat_map(|edge| topology.ends(edge).map(|end| (end, mesh.edge_tag(edge))))
            .collect();
        rim_tags.sort_unstable();

        let mut layout = Self {
            cells,
            is_renumbered: lists.is_none() && mesh.attributes.file_numbering.is_some(),
            vertices: Vec::with_capacity(mesh.triangle_count()),
            edges: Vec::with_capacity(mesh.triangle_count() + mesh.vertex_count()),
            cell_of,
            vertex_of: PerFace::filled(NONE, mesh.triangle_count()),
            cell_starts: vec![0],
            cell_edges: Vec::with_capacity(3 * mesh.triangle_count() + rim_tags.len()),
            max_edges: 0,
            rim_cells,
            is_masked: cull.is_some_and(|cull| cull.contains(&true)),
            has_dropped_pieces,
            dv: Paged::default(),
            kites: Paged::default(),
            least_spacing: None,
            model: settings.model,
            culled_by: (settings.cull, settings.sea_ice_latitude),
            layers,
            base_cells,
            axes: Some(mesh.axes()).filter(|axes| axes.is_known() && !axes.is_lonlat),
            rim_tags,
        };
        let listed = lists.map(|lists| layout.follow(lists, has_same_cells, mesh));
        layout.number(mesh, listed.as_ref(), context)?;
        layout.measure(mesh, &context.pace_from("grid", 0.5))?;
        Ok(layout)
    }

    /// Whether the cells are all that their mesh gives, so that the mesh can stand for them.
    pub fn is_complete(&self) -> bool {
        !self.is_masked && !self.has_dropped_pieces
    }

    /// Numbers the edges and vertices of a file that still have a cell, in the file's order.
    fn follow(&mut self, lists: &Lists, has_same_cells: bool, mesh: &Mesh) -> Listed {
        let (topology, cell_of) = (mesh.topology(), &self.cell_of);
        let has_cell = |sites: &[VertexId]| sites.iter().any(|&site| cell_of[site] != NONE);
        self.vertices
            .extend(lists.vertices.iter().filter(|&&face| has_cell(&topology.face(face).corners)));
        (0..).zip(&self.vertices).for_each(|(vertex, &face)| self.vertex_of[face] = vertex);
        let mut edges = PerFace::filled([NONE; 3], mesh.triangle_count());
        for &along in lists.edges.iter().filter(|&&edge| has_cell(&topology.ends(edge))) {
            let against = topology.twin(along).unwrap_or(along);
            for half in [along, against] {
                edges[face_of(half)][side_of(half)] = self.edges.len() as u32;
            }
            // As in any grid, the normal on a new boundary points out.
            let turns = !has_same_cells && cell_of[topology.origin(along)] == NONE;
            self.edges.push(if turns { against } else { along });
        }
        let cells = lists.cells.iter().zip(&lists.first_edges);
        let firsts = cells
            .filter(|&(&site, _)| cell_of[site] != NONE)
            .map(|(_, &first)| lists.edges[first as usize]);
        Listed {
            first_edges: firsts.map(|half| edges[face_of(half)][side_of(half)]).collect(),
            edges,
        }
    }

    /// Numbers the other edges and vertices as the cells first meet them, so that they follow the curve too.
    fn number(&mut self, mesh: &Mesh, listed: Option<&Listed>, context: &Context) -> Result<()> {
        let (topology, mut fans) = (mesh.topology(), Vec::new());
        for cell in 0..self.cells.len() {
            if cell.is_multiple_of(BLOCK) {
                context.progress("grid", 0.2 + 0.3 * cell as f64 / self.cells.len() as f64)?;
            }
            let (site, first) = (self.cells[cell], self.cell_edges.len());
            let heading = |&start: &HalfEdge| {
                let way =
                    mesh.surface().offset(mesh.point(site), mesh.point(topology.target(start)));
                libm::atan2(way.y, way.x)
            };
            mesh.fan_starts(site).clone_into(&mut fans);
            fans.sort_by(|a, b| heading(a).total_cmp(&heading(b)));
            for spoke in fans.iter().flat_map(|&start| topology.spokes_from(start)) {
                let face = face_of(spoke);
                if self.vertex_of[face] == NONE {
                    self.vertex_of[face] = self.vertices.len() as u32;
                    self.vertices.push(face);
                }
                let known = listed
                    .map(|listed| listed.edges[face][side_of(spoke)])
                    .filter(|&edge| edge != NONE);
                let edge = known.or_else(|| self.edge(topology, spoke)).unwrap_or_else(|| {
                    self.edges.push(spoke);
                    self.edges.len() as u32 - 1
                });
                self.cell_edges.push(edge);
            }
            if let Some(start) = listed.and_then(|listed| listed.first_edges.get(cell)) {
                let edges = &mut self.cell_edges[first..];
                let slot = edges.iter().position(|edge| edge == start).unwrap_or(0);
                edges.rotate_left(slot);
            }
            self.max_edges = self.max_edges.max(self.cell_edges.len() - first);
            self.cell_starts.push(self.cell_edges.len() as u32);
        }
        Ok(())
    }

    fn measure(&mut self, mesh: &Mesh, pace: &Pace) -> Result<()> {
        self.dv = Paged::new(pace, self.edges.len(), |edge| {
            mesh.half_dual_ratios(self.edges[edge]).iter().sum::<f64>() * self.dc(mesh, edge as u32)
        })?;
        pace.reach(0.8)?;
        self.kites = Paged::new(pace, self.vertices.len(), |vertex| {
            let face = self.vertices[vertex];
            let (kites, corners) = (mesh.kites(face), mesh.topology().face(face).corners);
            [0, 1, 2].map(|k| if self.cell_of[corners[k]] == NONE { 0.0 } else { kites[k] })
        })?;
        if mesh.attributes.densities.is_empty() {
            let mut spacings =
                pace.collect(self.cells.len(), |cell| self.spacing(mesh, cell as u32))?;
            let odd = (ODD_SHARE * spacings.len() as f64) as usize;
            let [least, most] = [odd, spacings.len() - 1 - odd]
                .map(|rank| *spacings.select_nth_unstable_by(rank, f64::total_cmp).1);
            self.least_spacing = (most > ALIKE * least).then_some(least);
        }
        pace.reach(1.0)
    }

    pub fn count(&self, kind: Kind) -> usize {
        match kind {
            Kind::Cell => self.cells.len(),
            Kind::Edge => self.edges.len(),
            Kind::Vertex => self.vertices.len(),
        }
    }

    /// Counter-clockwise.
    pub fn edges_on_cell(&self, cell: u32) -> &[u32] {
        let starts = &self.cell_starts[cell as usize..];
        &self.cell_edges[starts[0] as usize..starts[1] as usize]
    }

    /// The edge along a half-edge, if a cell that has been numbered is at one of its ends.
    pub fn edge(&self, topology: &Topology, half_edge: HalfEdge) -> Option<u32> {
        let [a, b] = topology.ends(half_edge).map(|site| self.cell_of[site]);
        let first = Some(a.min(b)).filter(|&cell| (cell as usize) < self.cell_starts.len() - 1)?;
        let halves = [half_edge, topology.twin(half_edge).unwrap_or(half_edge)];
        self.edges_on_cell(first)
            .iter()
            .copied()
            .find(|&edge| halves.contains(&self.edges[edge as usize]))
    }

    /// The distance between an edge's sites, which is too cheap to keep.
    pub fn dc(&self, mesh: &Mesh, edge: u32) -> f64 {
        mesh.length(self.edges[edge as usize])
    }

    /// The mean distance to a cell's neighbours.
    pub fn spacing(&self, mesh: &Mesh, cell: u32) -> f64 {
        let edges = self.edges_on_cell(cell);
        edges.iter().map(|&edge| self.dc(mesh, edge)).sum::<f64>() / edges.len() as f64
    }

    /// A mesh that does not know its spacing has only its cells to go by.
    pub fn density(&self, mesh: &Mesh, cell: u32) -> f64 {
        let known = mesh.attributes.densities.get(self.cells[cell as usize].index());
        let own = |least: f64| density(least, self.spacing(mesh, cell)).min(1.0);
        known.copied().or(self.least_spacing.map(own)).unwrap_or(1.0)
    }

    /// The spacing at which the density is one.
    pub fn nominal_spacing(&self, mesh: &Mesh) -> f64 {
        let mean = || {
            (0..self.cells.len() as u32).map(|cell| self.spacing(mesh, cell)).sum::<f64>()
                / self.cells.len() as f64
        };
        mesh.least_spacing().or(self.least_spacing).unwrap_or_else(mean)
    }

    /// The greater tag of the rim edges at a mesh vertex, if it has any.
    pub fn rim_tag(&self, site: VertexId) -> Option<i32> {
        let upto = &self.rim_tags[..self.rim_tags.partition_point(|&(vertex, _)| vertex <= site)];
        upto.last().filter(|&&(vertex, _)| vertex == site).map(|&(_, tag)| tag)
    }
}

/// Some sites in the order of their cells.
struct Numbered<'a> {
    cells: Vec<VertexId>,
    cell_of: PerVertex<u32>,
    /// Those of the file whose numbers it follows.
    lists: Option<&'a Lists>,
    has_same_cells: bool,
}

impl<'a> Numbered<'a> {
    fn new(mut cells: Vec<VertexId>, mesh: &Mesh, order: &Order<'a>, pace: &Pace) -> Result<Self> {
        let mut cell_of = PerVertex::filled(NONE, mesh.vertex_count());
        cells.iter().for_each(|&site| cell_of[site] = UNNUMBERED);
        let has_same_cells = order.lists.is_some_and(|lists| {
            lists.cells.len() == cells.len()
                && lists.cells.iter().all(|&site| cell_of[site] != NONE)
        });
        let lists = order.lists.filter(|_| has_same_cells || order.is_asked);
        let listed = lists.iter().flat_map(|lists| &lists.cells).copied();
        let mut listed = Vec::from_iter(listed.filter(|&site| cell_of[site] != NONE));
        (0..).zip(&listed).for_each(|(cell, &site)| cell_of[site] = cell);
        cells.retain(|&site| cell_of[site] == UNNUMBERED);
        let first_unlisted = listed.len() as u32;
        sort_along_curve(&mut cells, mesh, pace)?;
        (first_unlisted..).zip(&cells).for_each(|(cell, &site)| cell_of[site] = cell);
        listed.extend(cells);
        Ok(Self { cells: listed, cell_of, lists, has_same_cells })
    }
}

/// A file's numbers, as they are wanted while the cells' edges are gathered.
struct Listed {
    /// The edge along each side of each triangle, or `NONE`.
    edges: PerFace<[u32; 3]>,
    first_edges: Vec<u32>,
}

/// Restart files rely on this order, so it must never change.
fn sort_along_curve(sites: &mut [VertexId], mesh: &Mesh, pace: &Pace) -> Result<()> {
    if sites.is_empty() {
        return Ok(());
    }
    let place = |site: VertexId| mesh.surface().unfolded(mesh.point(site));
    let curve = Curve::covering(sites.iter().map(|&site| place(site)));
    let mut keyed = pace.collect(sites.len(), |k| (curve.place(place(sites[k])), sites[k]))?;
    keyed.sort_unstable();
    sites.iter_mut().zip(keyed).for_each(|(site, (_, sorted))| *site = sorted);
    Ok(())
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
    context.warn(warning!(CellsCutOff, at: mesh.place(mesh.point(dropped[0].site)), "pieces=largest dropped {} piece(s) with {} cell(s); the largest: {}",
        dropped.len(),
        before - cells.len(),
        faults::describe(&dropped, mesh)
    ));
    Ok(true)
}
