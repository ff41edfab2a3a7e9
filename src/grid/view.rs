//! MPAS's relations and measures, element by element, in the whole grid's numbering.

use std::f64::consts::TAU;

use super::Kind;
use super::layout::Layout;
use super::part::Part;
use crate::geometry::{Point, Surface};
use crate::mesh::Mesh;
use crate::topology::{HalfEdge, NONE, VertexId, face_of, side_of, sides};

/// A grid over a borrowed mesh, so that writing one needs no copy.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub mesh: &'a Mesh,
    pub layout: &'a Layout,
    pub part: Option<&'a Part>,
}

impl View<'_> {
    /// The mesh vertices at an edge's ends, whether or not they are cells.
    pub fn sites_on_edge(&self, edge: u32) -> [VertexId; 2] {
        let edge = self.layout.edges[edge as usize];
        let [a, b] = self.mesh.topology().ends(edge.half_edge);
        if edge.is_reversed { [b, a] } else { [a, b] }
    }

    pub fn cells_on_edge(&self, edge: u32) -> [u32; 2] {
        self.sites_on_edge(edge).map(|site| self.layout.cell_of[site])
    }

    pub fn is_boundary(&self, edge: u32) -> bool {
        self.cells_on_edge(edge).contains(&NONE)
    }

    pub fn vertices_on_edge(&self, edge: u32) -> [u32; 2] {
        let edge = self.layout.edges[edge as usize];
        let vertex = |half: HalfEdge| self.layout.vertex_of[face_of(half)];
        let (left, right) = (
            vertex(edge.half_edge),
            self.mesh.topology().twin(edge.half_edge).map_or(NONE, vertex),
        );
        if edge.is_reversed { [left, right] } else { [right, left] }
    }

    pub fn cells_on_vertex(&self, vertex: u32) -> [u32; 3] {
        let corners = self.mesh.topology().face(self.layout.vertices[vertex as usize]).corners;
        corners.map(|site| self.layout.cell_of[site])
    }

    pub fn edges_on_vertex(&self, vertex: u32) -> [u32; 3] {
        let [a, b, c] = sides(self.layout.vertices[vertex as usize]);
        [c, a, b].map(|side| self.layout.edge(side))
    }

    pub fn cells_on_cell(&self, cell: u32) -> impl Iterator<Item = u32> {
        let site = self.layout.cells[cell as usize];
        self.layout.spokes(cell).iter().map(move |&spoke| {
            let [a, b] = self.mesh.topology().ends(spoke);
            self.layout.cell_of[if a == site { b } else { a }]
        })
    }

    /// The vertex that follows a spoke round its cell, and their kite. None at the rim.
    fn corner(&self, cell: u32, spoke: HalfEdge) -> (u32, f64) {
        if self.mesh.topology().origin(spoke) != self.layout.cells[cell as usize] {
            return (NONE, 0.0);
        }
        let vertex = self.layout.vertex_of[face_of(spoke)];
        (vertex, self.layout.kites[vertex as usize][side_of(spoke)])
    }

    pub fn vertices_on_cell(&self, cell: u32) -> impl Iterator<Item = u32> {
        self.layout.spokes(cell).iter().map(move |&spoke| self.corner(cell, spoke).0)
    }

    pub fn area(&self, cell: u32) -> f64 {
        self.layout.spokes(cell).iter().map(|&spoke| self.corner(cell, spoke).1).sum()
    }

    /// Each cell of an edge, with the spokes before and after that edge's, counter-clockwise from it.
    fn round_edge(
        &self,
        edge: u32,
    ) -> impl Iterator<Item = (u32, impl Iterator<Item = [HalfEdge; 2]>)> {
        self.cells_on_edge(edge).into_iter().filter(|&cell| cell != NONE).map(move |cell| {
            let spokes = self.layout.spokes(cell);
            let slot = self
                .layout
                .edges_on_cell(cell)
                .position(|own| own == edge)
                .expect("a cell has its edges");
            let turned = spokes[slot..].iter().chain(&spokes[..slot]);
            (cell, turned.clone().zip(turned.skip(1)).map(|(&before, &after)| [before, after]))
        })
    }

    pub fn edges_on_edge(&self, edge: u32) -> impl Iterator<Item = u32> {
        self.round_edge(edge).flat_map(|(_, pairs)| pairs.map(|[_, spoke]| self.layout.edge(spoke)))
    }

    /// The weights of Thuburn et al. (2009). They are antisymmetric on a power diagram too,
    /// because the kites meet at the true crossings and so sum to the cell.
    pub fn weights_on_edge(&self, edge: u32) -> impl Iterator<Item = f64> {
        let outward =
            |cell: u32, edge: u32| if self.cells_on_edge(edge)[0] == cell { 1.0 } else { -1.0 };
        self.round_edge(edge).flat_map(move |(cell, pairs)| {
            let (area, scale) =
                (self.area(cell), outward(cell, edge) / self.layout.dc[edge as usize]);
            pairs.scan(0.0, move |passed, [before, spoke]| {
                *passed += self.corner(cell, before).1 / area;
                let other = self.layout.edge(spoke);
                Some(
                    scale * outward(cell, other) * (0.5 - *passed) * self.layout.dv[other as usize],
                )
            })
        })
    }

    pub fn point(&self, kind: Kind, index: u32) -> Point {
        let (mesh, layout) = (self.mesh, self.layout);
        match kind {
            Kind::Cell => mesh.point(layout.cells[index as usize]),
            Kind::Vertex => mesh.dual_point(layout.vertices[index as usize]),
            Kind::Edge => {
                let crossing = mesh.crossing(layout.edges[index as usize].half_edge);
                mesh.surface().image(crossing, mesh.point(self.sites_on_edge(index)[0]))
            }
        }
    }

    /// Longitude and latitude in radians; zeros on a plane that has none.
    pub fn angles(&self, kind: Kind, index: u32) -> [f64; 2] {
        if !self.mesh.is_lonlat() {
            return [0.0; 2];
        }
        let lonlat = self.mesh.lonlat(self.point(kind, index));
        [within_turn(lonlat.x.to_radians()), lonlat.y.to_radians()]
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
        let (dc, edge) = (self.layout.dc[edge as usize], self.layout.edges[edge as usize]);
        let skew = self.mesh.skew(edge.half_edge) * if edge.is_reversed { -1.0 } else { 1.0 };
        [(0.5 + skew) * dc, (0.5 - skew) * dc]
    }

    pub fn edge_tag(&self, edge: u32) -> i32 {
        let beyond = self.sites_on_edge(edge)[1];
        let is_culled = self.layout.cell_of[beyond] == NONE;
        let own = || self.mesh.edge_tag(self.layout.edges[edge as usize].half_edge);
        is_culled.then(|| self.layout.rim_tag(beyond)).flatten().unwrap_or_else(own)
    }
}

/// In [0, 2π).
fn within_turn(angle: f64) -> f64 {
    Some(angle.rem_euclid(TAU) + 0.0).filter(|&turned| turned < TAU).unwrap_or(0.0)
}
