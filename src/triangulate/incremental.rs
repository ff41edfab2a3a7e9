//! Inserts weighted points one by one, each replacing the triangles that it conflicts with.
//!
//! Every hull edge carries a ghost face to a vertex at infinity, so the outside is no special case.

use std::cmp::Ordering;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use crate::error::{Result, bail};
use crate::geometry::{Site, Sphere, Surface, hilbert, predicates};
use crate::memory;
use crate::topology::{
    Face, FaceId, HalfEdge, Id, PerFace, PerVertex, Topology, VertexId, face_of, half_edge, ids,
    next, previous, side_of, sides,
};

/// Elements between two reports of progress.
const PROGRESS_STRIDE: usize = 1 << 16;

/// The most that triangulating takes for each point, with the result.
pub(crate) const fn point_bytes(surface: Surface) -> usize {
    let images = if matches!(surface, Surface::Periodic(_)) { 4 } else { 1 };
    let own = 3 * size_of::<Site>() + size_of::<(u64, VertexId)>() + 2 * size_of::<Cell>();
    images * (own + 2 * memory::growing::<Face>())
}

/// The regular triangulation of `sites`. Hidden and repeated sites are in no face.
pub(crate) fn triangulate(
    surface: Surface,
    sites: &PerVertex<Site>,
    mut progress: impl FnMut(f64) -> Result<()>,
) -> Result<Topology> {
    progress(0.0)?;
    match surface {
        Surface::Plane => {
            let mut order = insertion_order(surface, sites, &mut progress)?;
            lead_with_a_triangle(surface, sites, &mut order)?;
            Builder::new(surface, sites, order, VertexId::new(sites.len())).insert_from(3, progress)
        }
        Surface::Periodic(periods) => {
            super::periodic::triangulate_periodic(periods, sites, &mut progress)
        }
        Surface::Sphere(sphere) => {
            let weight = -1e9 * sphere.radius * sphere.radius;
            let scaffold = TETRAHEDRON.map(|way| Site { point: sphere.onto(way.into()), weight });
            let mut topology = triangulate_round(sphere, sites, scaffold, progress)?;
            if topology.anchors.drain(sites.len()..).any(|anchor| anchor != HalfEdge::NONE) {
                bail!(
                    Mesh,
                    "the {} points lie in one hemisphere; spread them over the sphere, or give triangles",
                    sites.len()
                );
            }
            Ok(topology)
        }
    }
}

/// The directions of a scaffold's corners, in the order that it needs.
pub(crate) const TETRAHEDRON: [[f64; 3]; 4] =
    [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];

/// On a sphere, with a scaffold whose four vertices follow the sites. It should be so light that any
/// sites which surround the centre hide it.
pub(crate) fn triangulate_round(
    sphere: Sphere,
    sites: &PerVertex<Site>,
    scaffold: [Site; 4],
    mut progress: impl FnMut(f64) -> Result<()>,
) -> Result<Topology> {
    let surface = Surface::Sphere(sphere);
    let order = insertion_order(surface, sites, &mut progress)?;
    let order = ids(sites.len()..sites.len() + 4).chain(order).collect();
    let builder =
        Builder::new(surface, &sites.iter().copied().chain(scaffold).collect(), order, VertexId(3));
    builder.insert_from(4, progress)
}

/// Rounds of growing size keep the expected work low; a curve through each keeps walks short.
fn insertion_order(
    surface: Surface,
    sites: &PerVertex<Site>,
    mut progress: impl FnMut(f64) -> Result<()>,
) -> Result<Vec<VertexId>> {
    let curve = hilbert::Curve::covering(sites.iter().map(|site| surface.unfolded(site.point)));
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut keyed: Vec<(u64, VertexId)> = sites
        .entries()
        .map(|(index, site)| {
            let round = 15 - u64::from(random.next_u64().trailing_zeros() / 4).min(15);
            (round << 60 | curve.place(surface.unfolded(site.point)) >> 4, index)
        })
        .collect();
    progress(0.0)?;
    keyed.sort_unstable();
    progress(0.0)?;
    Ok(keyed.into_iter().map(|(_, index)| index).collect())
}

fn lead_with_a_triangle(
    surface: Surface,
    sites: &PerVertex<Site>,
    order: &mut [VertexId],
) -> Result<()> {
    let point = |k: usize| sites[order[k]].point;
    let turn = |second, third| surface.orientation(point(0), point(second), point(third));
    let found = (1..order.len()).find(|&k| point(k) != point(0)).and_then(|second| {
        let third = (second..order.len()).find(|&k| turn(second, k).is_ne())?;
        Some((second, third, turn(second, third)))
    });
    let Some((second, third, turn)) = found else {
        bail!(
            Mesh,
            "the {} points span no area; a triangulation needs three that are not on one line",
            sites.len()
        );
    };
    order.swap(1, second);
    order.swap(2, third);
    if turn.is_lt() {
        order.swap(1, 2);
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Cell {
    corners: [VertexId; 3],
    twins: [HalfEdge; 3],
}

struct Builder {
    surface: Surface,
    /// In insertion order, which is how the builder numbers vertices.
    sites: PerVertex<Site>,
    input_index: PerVertex<VertexId>,
    infinite: VertexId,
    cells: PerFace<Cell>,
    vacant: Vec<FaceId>,
    /// A finite cell near the last insertion.
    recent: FaceId,
    /// For each vertex on the cavity's wall, the new cell whose first corner it is.
    cell_from: PerVertex<FaceId>,
    pending: Vec<HalfEdge>,
    /// The ends of each side of the cavity, and the half-edge beyond it.
    wall: Vec<([VertexId; 2], HalfEdge)>,
}

impl Builder {
    /// Starts with a tetrahedron of the first three vertices and `fourth`.
    fn new(
        surface: Surface,
        sites: &PerVertex<Site>,
        order: Vec<VertexId>,
        fourth: VertexId,
    ) -> Self {
        let infinite = VertexId::new(sites.len());
        let mut cells = Vec::with_capacity(2 * sites.len());
        let side = |cell: u32, side: usize| half_edge(FaceId(cell), side);
        cells.push(Cell {
            corners: [0, 1, 2].map(VertexId),
            twins: [1, 2, 3].map(|ghost| side(ghost, 0)),
        });
        cells.extend((0..3).map(|k| Cell {
            corners: [VertexId((k + 1) % 3), VertexId(k), fourth],
            twins: [side(0, k as usize), side(1 + (k + 2) % 3, 2), side(1 + (k + 1) % 3, 1)],
        }));
        Self {
            surface,
            sites: order.iter().map(|&index| sites[index]).collect(),
            input_index: order.into(),
            infinite,
            cells: cells.into(),
            vacant: Vec::new(),
            recent: FaceId(0),
            cell_from: PerVertex::filled(FaceId::NONE, sites.len() + 1),
            pending: Vec::new(),
            wall: Vec::new(),
        }
    }

    fn origin(&self, edge: HalfEdge) -> VertexId {
        self.cells[face_of(edge)].corners[side_of(edge)]
    }

    fn twin(&self, edge: HalfEdge) -> HalfEdge {
        self.cells[face_of(edge)].twins[side_of(edge)]
    }

    fn is_ghost(&self, cell: FaceId) -> bool {
        self.cells[cell].corners.contains(&self.infinite)
    }

    fn side_of_edge(&self, edge: HalfEdge, vertex: VertexId) -> Ordering {
        let [a, b, c] =
            [self.origin(edge), self.origin(next(edge)), vertex].map(|v| self.sites[v].point);
        self.surface.orientation(a, b, c)
    }

    /// The cell that holds the vertex. In a regular triangulation this walk cannot cycle.
    fn locate(&self, vertex: VertexId) -> FaceId {
        let is_exit = |&edge: &HalfEdge| self.side_of_edge(edge, vertex).is_lt();
        let mut cell = self.recent;
        let mut exit = sides(cell).into_iter().find(is_exit);
        while let Some(edge) = exit {
            let entry = self.twin(edge);
            cell = face_of(entry);
            if self.is_ghost(cell) {
                break;
            }
            exit = [next(entry), previous(entry)].into_iter().find(is_exit);
        }
        cell
    }

    fn conflicts(&self, cell: FaceId, vertex: VertexId) -> bool {
        let corners = self.cells[cell].corners;
        let Some(far) = corners.iter().position(|&corner| corner == self.infinite) else {
            return self.conflicts_with_finite(corners, vertex);
        };
        let hull = next(half_edge(cell, far));
        match self.side_of_edge(hull, vertex) {
            // On the line of a hull edge, the triangle inside gives the one-dimensional answer.
            Ordering::Equal => {
                let inner = face_of(self.twin(hull));
                let corners = self.cells[inner].corners;
                corners[0] == VertexId::NONE || self.conflicts_with_finite(corners, vertex)
            }
            side => side.is_gt(),
        }
    }

    fn conflicts_with_finite(&self, corners: [VertexId; 3], vertex: VertexId) -> bool {
        let (triangle, site) = (corners.map(|v| self.sites[v]), self.sites[vertex]);
        match self.surface.conflict(triangle, site) {
            Ordering::Equal => {
                let ranks = [corners[0], corners[1], corners[2], vertex];
                let ranks = ranks.map(|v| self.input_index[v].0);
                predicates::wins_tie(self.surface, triangle.map(|s| s.point), site.point, ranks)
            }
            sign => sign.is_gt(),
        }
    }

    fn insert_from(
        mut self,
        first: usize,
        mut progress: impl FnMut(f64) -> Result<()>,
    ) -> Result<Topology> {
        for vertex in first..self.sites.len() {
            if vertex.is_multiple_of(PROGRESS_STRIDE) {
                progress(vertex as f64 / self.sites.len() as f64)?;
            }
            self.insert(VertexId::new(vertex));
        }
        self.finish(progress)
    }

    fn insert(&mut self, vertex: VertexId) {
        let first = self.locate(vertex);
        if self.conflicts(first, vertex) {
            self.dig_cavity(first, vertex);
            self.fill_cavity(vertex);
        }
    }

    fn dig_cavity(&mut self, first: FaceId, vertex: VertexId) {
        self.wall.clear();
        self.pending.extend(self.cells[first].twins);
        self.vacate(first);
        while let Some(entry) = self.pending.pop() {
            let cell = face_of(entry);
            if self.cells[cell].corners[0] == VertexId::NONE {
                continue;
            }
            if self.conflicts(cell, vertex) {
                let onward = [self.twin(next(entry)), self.twin(previous(entry))];
                self.pending.extend(onward);
                self.vacate(cell);
            } else {
                self.wall.push(([self.origin(next(entry)), self.origin(entry)], entry));
            }
        }
    }

    fn vacate(&mut self, cell: FaceId) {
        self.cells[cell].corners[0] = VertexId::NONE;
        self.vacant.push(cell);
    }

    fn fill_cavity(&mut self, vertex: VertexId) {
        for &([a, b], beyond) in &self.wall {
            let cell =
                Cell { corners: [a, b, vertex], twins: [beyond, HalfEdge::NONE, HalfEdge::NONE] };
            let slot = self.vacant.pop().unwrap_or_else(|| self.cells.add(cell));
            self.cells[slot] = cell;
            self.cells[face_of(beyond)].twins[side_of(beyond)] = half_edge(slot, 0);
            self.cell_from[a] = slot;
            if a != self.infinite && b != self.infinite {
                self.recent = slot;
            }
        }
        for &([a, b], _) in &self.wall {
            let (this, after) = (self.cell_from[a], self.cell_from[b]);
            self.cells[this].twins[1] = half_edge(after, 2);
            self.cells[after].twins[2] = half_edge(this, 1);
        }
    }

    fn finish(self, mut progress: impl FnMut(f64) -> Result<()>) -> Result<Topology> {
        progress(1.0)?;
        let is_real =
            |&cell: &FaceId| self.cells[cell].corners[0] != VertexId::NONE && !self.is_ghost(cell);
        let real: Vec<FaceId> = ids(0..self.cells.len()).filter(is_real).collect();
        let mut slot = PerFace::filled(FaceId::NONE, self.cells.len());
        for (face, &cell) in ids(0..real.len()).zip(&real) {
            slot[cell] = face;
        }
        let face = |&cell: &FaceId| {
            let cell = self.cells[cell];
            Face {
                corners: cell.corners.map(|v| self.input_index[v]),
                twins: cell.twins.map(|twin| match slot[face_of(twin)] {
                    FaceId::NONE => HalfEdge::NONE,
                    face => half_edge(face, side_of(twin)),
                }),
                ..Face::VACANT
            }
        };
        let mut faces = Vec::with_capacity(real.len());
        for cells in real.chunks(PROGRESS_STRIDE) {
            progress(1.0)?;
            faces.extend(cells.iter().map(face));
        }
        Ok(Topology::from_faces(faces.into(), self.sites.len()))
    }
}
