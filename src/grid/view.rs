//! MPAS's relations and measures, element by element, in the whole grid's numbering.

use std::f64::consts::TAU;
use std::iter::Chain;
use std::slice::Iter;

use super::Kind;
use super::layout::Layout;

use crate::geometry::{Point, Surface, sum_in_any_order};
use crate::mesh::Mesh;
use crate::topology::{HalfEdge, NONE, VertexId, face_of, side_of, sides};

/// In radians a second.
const EARTH_ROTATION: f64 = 7.292_12e-5;

/// A grid over a borrowed mesh, so that writing one needs no copy.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub mesh: &'a Mesh,
    pub layout: &'a Layout,
}

impl View<'_> {
    fn half_edge(&self, edge: u32) -> HalfEdge {
        self.layout.edges[edge as usize]
    }

    /// Whether an edge runs against its half-edge, which then is on the rim and has no twin to do
    /// so. MPAS wants a missing vertex second, and never a missing cell first.
    fn is_reversed(&self, edge: u32) -> bool {
        let (topology, half_edge) = (self.mesh.topology(), self.half_edge(edge));
        topology.twin(half_edge).is_none()
            && self.layout.cell_of[topology.target(half_edge)] != NONE
    }

    /// The mesh vertices at an edge's ends, whether or not they are cells.
    #[inline]
    pub fn sites_on_edge(&self, edge: u32) -> [VertexId; 2] {
        let [a, b] = self.mesh.topology().ends(self.half_edge(edge));
        if self.is_reversed(edge) { [b, a] } else { [a, b] }
    }

    pub fn cells_on_edge(&self, edge: u32) -> [u32; 2] {
        self.sites_on_edge(edge).map(|site| self.layout.cell_of[site])
    }

    pub fn is_boundary(&self, edge: u32) -> bool {
        self.cells_on_edge(edge).contains(&NONE)
    }

    pub fn vertices_on_edge(&self, edge: u32) -> [u32; 2] {
        let half_edge = self.half_edge(edge);
        let vertex = |half: HalfEdge| self.layout.vertex_of[face_of(half)];
        let (left, right) =
            (vertex(half_edge), self.mesh.topology().twin(half_edge).map_or(NONE, vertex));
        if self.is_reversed(edge) { [left, right] } else { [right, left] }
    }

    pub fn cells_on_vertex(&self, vertex: u32) -> [u32; 3] {
        let corners = self.mesh.topology().face(self.layout.vertices[vertex as usize]).corners;
        corners.map(|site| self.layout.cell_of[site])
    }

    pub fn edges_on_vertex(&self, vertex: u32) -> [u32; 3] {
        let [a, b, c] = sides(self.layout.vertices[vertex as usize]);
        [c, a, b].map(|side| self.layout.edge(self.mesh.topology(), side).unwrap_or(NONE))
    }

    pub fn edges_on_cell(&self, cell: u32) -> impl Iterator<Item = u32> {
        self.layout.edges_on_cell(cell).iter().copied()
    }

    pub fn cells_on_cell(&self, cell: u32) -> impl Iterator<Item = u32> {
        let site = self.layout.cells[cell as usize];
        self.edges_on_cell(cell).map(move |edge| {
            let [a, b] = self.mesh.topology().ends(self.half_edge(edge));
            self.layout.cell_of[if a == site { b } else { a }]
        })
    }

    /// The vertex that follows an edge round its cell, and their kite. None at the rim.
    #[inline]
    fn corner(&self, cell: u32, edge: u32) -> (u32, f64) {
        let (topology, half_edge) = (self.mesh.topology(), self.half_edge(edge));
        let leaves = topology.origin(half_edge) == self.layout.cells[cell as usize];
        let spoke = if leaves { Some(half_edge) } else { topology.twin(half_edge) };
        spoke.map_or((NONE, 0.0), |spoke| {
            let vertex = self.layout.vertex_of[face_of(spoke)];
            (vertex, self.layout.kites[vertex as usize][side_of(spoke)])
        })
    }

    pub fn vertices_on_cell(&self, cell: u32) -> impl Iterator<Item = u32> {
        self.edges_on_cell(cell).map(move |edge| self.corner(cell, edge).0)
    }

    pub fn area(&self, cell: u32) -> f64 {
        sum_in_any_order(self.edges_on_cell(cell).map(|edge| self.corner(cell, edge).1))
    }

    pub fn dc(&self, edge: u32) -> f64 {
        self.layout.dc(self.mesh, edge)
    }

    pub fn spacing(&self, cell: u32) -> f64 {
        self.layout.spacing(self.mesh, cell)
    }

    /// Calls `visit` with each cell of an edge, and that cell's other edges counter-clockwise from it.
    fn round_edge(&self, edge: u32, mut visit: impl FnMut(u32, Chain<Iter<u32>, Iter<u32>>)) {
        for cell in self.cells_on_edge(edge).into_iter().filter(|&cell| cell != NONE) {
            let edges = self.layout.edges_on_cell(cell);
            let slot = edges.iter().position(|&own| own == edge).expect("a cell has its edges");
            visit(cell, edges[slot + 1..].iter().chain(&edges[..slot]));
        }
    }

    pub fn count_edges_on_edge(&self, edge: u32) -> usize {
        let mut count = 0;
        self.round_edge(edge, |_, others| count += others.count());
        count
    }

    pub fn put_edges_on_edge(&self, edge: u32, row: &mut [u32]) {
        let mut slots = row.iter_mut();
        self.round_edge(edge, |_, others| {
            others.zip(&mut slots).for_each(|(&other, slot)| *slot = other)
        });
    }

    /// The weights of Thuburn et al. (2009). They are antisymmetric on a power diagram too,
    /// because the kites meet at the true crossings and so sum to the cell.
    pub fn put_weights_on_edge(&self, edge: u32, row: &mut [f64]) {
        let (dc, mut slots) = (self.dc(edge), row.iter_mut());
        self.round_edge(edge, |cell, others| {
            let site = self.layout.cells[cell as usize];
            let outward = |edge: u32| if self.sites_on_edge(edge)[0] == site { 1.0 } else { -1.0 };
            let (area, scale) = (self.area(cell), outward(edge) / dc);
            let (mut before, mut passed) = (edge, 0.0);
            for (&other, slot) in others.zip(&mut slots) {
                passed += self.corner(cell, before).1 / area;
                *slot = scale * outward(other) * (0.5 - passed) * self.layout.dv[other as usize];
                before = other;
            }
        });
    }

    pub fn point(&self, kind: Kind, index: u32) -> Point {
        let (mesh, layout) = (self.mesh, self.layout);
        match kind {
            Kind::Cell => mesh.point(layout.cells[index as usize]),
            Kind::Vertex => mesh.dual_point(layout.vertices[index as usize]),
            Kind::Edge => {
                let crossing = mesh.crossing(self.half_edge(index));
                mesh.surface().image(crossing, mesh.point(self.sites_on_edge(index)[0]))
            }
        }
    }

    /// Longitude and latitude in radians; zeros on a plane that has none.
    pub fn angles(&self, kind: Kind, index: u32) -> [f64; 2] {
        let lonlat = match &self.layout.axes {
            Some(axes) => axes.to_wgs84(self.point(kind, index)),
            None if self.mesh.is_lonlat() => self.mesh.lonlat(self.point(kind, index)),
            None => return [0.0; 2],
        };
        [within_turn(lonlat.x.to_radians()), lonlat.y.to_radians()]
    }

    pub fn coriolis(&self, kind: Kind, index: u32) -> f64 {
        2.0 * EARTH_ROTATION * libm::sin(self.angles(kind, index)[1])
    }

    pub fn boundary_layer<const N: usize>(&self, cells: [u32; N]) -> i32 {
        let Layout { layers, cells: sites, .. } = self.layout;
        super::layers::between(cells.map(|cell| sites.get(cell as usize).map(|&site| layers[site])))
    }

    pub fn angle_edge(&self, edge: u32) -> f64 {
        let [a, b] = self.sites_on_edge(edge).map(|site| self.mesh.point(site));
        if !matches!(self.mesh.surface(), Surface::Sphere(_)) {
            let normal = self.mesh.surface().offset(a, b);
            return within_turn(libm::atan2(normal.y, normal.x));
        }
        // From the angles as handed out, so that east means the same to the model at a pole.
        let [(sin_lon, cos_lon), (sin_lat, cos_lat)] =
            self.angles(Kind::Edge, edge).map(libm::sincos);
        let chord = b.plus(-1.0, a);
        let north = chord.z * cos_lat - (chord.x * cos_lon + chord.y * sin_lon) * sin_lat;
        libm::atan2(north, chord.y * cos_lon - chord.x * sin_lon)
    }

    /// The signed distances from an edge's two sites to its crossing.
    pub fn halves(&self, edge: u32) -> [f64; 2] {
        let (dc, sign) = (self.dc(edge), if self.is_reversed(edge) { -1.0 } else { 1.0 });
        let skew = self.mesh.skew(self.half_edge(edge)) * sign;
        [(0.5 + skew) * dc, (0.5 - skew) * dc]
    }

    pub fn edge_tag(&self, edge: u32) -> i32 {
        let mut sites = self.sites_on_edge(edge).into_iter();
        let culled = sites.find(|&site| self.layout.cell_of[site] == NONE);
        let own = || self.mesh.edge_tag(self.half_edge(edge));
        culled.and_then(|site| self.layout.rim_tag(site)).unwrap_or_else(own)
    }
}

/// In [0, 2π).
fn within_turn(angle: f64) -> f64 {
    Some(angle.rem_euclid(TAU) + 0.0).filter(|&turned| turned < TAU).unwrap_or(0.0)
}
