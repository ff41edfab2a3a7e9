//! Inserts weighted points one by one, each replacing the triangles that it conflicts with.
//!
//! Every hull edge carries a ghost face to a vertex at infinity, so the outside is no special case.

use std::cmp::Ordering;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::error::{Result, bail};
use crate::geometry::{Point, Site, Sphere, Surface, hilbert, predicates};
use crate::topology::{Face, NONE, Topology, face_of, half_edge, next, previous, side_of, sides};

/// The regular triangulation of `sites`. Hidden and repeated sites are in no face.
pub(crate) fn triangulate(
    surface: Surface,
    sites: &[Site],
    mut progress: impl FnMut(f64) -> Result<()>,
) -> Result<Topology> {
    let mut order = insertion_order(surface, sites);
    let (mut builder, started) = match surface {
        Surface::Plane => {
            lead_with_a_triangle(surface, sites, &mut order)?;
            (Builder::new(surface, sites, order, sites.len() as u32), 3)
        }
        Surface::Periodic(periods) => {
            return super::periodic::triangulate_periodic(periods, sites, &mut progress);
        }
        Surface::Sphere(sphere) => {
            let order = (sites.len() as u32..).take(4).chain(order).collect();
            (Builder::new(surface, &[sites, &scaffold(sphere)].concat(), order, 3), 4)
        }
    };
    for vertex in started..builder.sites.len() as u32 {
        if vertex.is_multiple_of(1 << 16) {
            progress(f64::from(vertex) / builder.sites.len() as f64)?;
        }
        builder.insert(vertex);
    }
    let mut topology = builder.finish();
    if topology.anchors.drain(sites.len()..).any(|anchor| anchor != NONE) {
        bail!(
            Mesh,
            "the {} points lie in one hemisphere; spread them over the sphere, or give triangles",
            sites.len()
        );
    }
    Ok(topology)
}

/// A tetrahedron so light that any sites which surround the centre hide it.
fn scaffold(sphere: Sphere) -> [Site; 4] {
    [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]].map(|[x, y, z]| {
        Site { point: sphere.onto(Point { x, y, z }), weight: -1e9 * sphere.radius * sphere.radius }
    })
}

/// Rounds of growing size keep the expected work low; a curve through each keeps walks short.
fn insertion_order(surface: Surface, sites: &[Site]) -> Vec<u32> {
    let curve = hilbert::Curve::covering(sites.iter().map(|site| surface.unfolded(site.point)));
    let mut random = SplitMix64::seed_from_u64(0);
    let mut keyed: Vec<(u64, u32)> = (0..)
        .zip(sites)
        .map(|(index, site)| {
            let round = 15 - u64::from(random.next_u64().trailing_zeros() / 4).min(15);
            (round << 60 | curve.place(surface.unfolded(site.point)) >> 4, index)
        })
        .collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, index)| index).collect()
}

fn lead_with_a_triangle(surface: Surface, sites: &[Site], order: &mut [u32]) -> Result<()> {
    let point = |k: usize| sites[order[k] as usize].point;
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
    corners: [u32; 3],
    twins: [u32; 3],
}

struct Builder {
    surface: Surface,
    /// In insertion order, which is how the builder numbers vertices.
    sites: Vec<Site>,
    input_index: Vec<u32>,
    infinite: u32,
    cells: Vec<Cell>,
    vacant: Vec<u32>,
    /// A finite cell near the last insertion.
    recent: u32,
    /// For each vertex on the cavity's wall, the new cell whose first corner it is.
    cell_from: Vec<u32>,
    pending: Vec<u32>,
    /// The ends of each side of the cavity, and the half-edge beyond it.
    wall: Vec<[u32; 3]>,
}

impl Builder {
    /// Starts with a tetrahedron of the first three vertices and `fourth`.
    fn new(surface: Surface, sites: &[Site], order: Vec<u32>, fourth: u32) -> Self {
        let infinite = sites.len() as u32;
        let mut cells = Vec::with_capacity(2 * sites.len());
        cells.push(Cell { corners: [0, 1, 2], twins: [1, 2, 3].map(|ghost| half_edge(ghost, 0)) });
        cells.extend((0..3).map(|k| Cell {
            corners: [(k + 1) % 3, k, fourth],
            twins: [k, half_edge(1 + (k + 2) % 3, 2), half_edge(1 + (k + 1) % 3, 1)],
        }));
        Self {
            surface,
            sites: order.iter().map(|&index| sites[index as usize]).collect(),
            input_index: order,
            infinite,
            cells,
            vacant: Vec::new(),
            recent: 0,
            cell_from: vec![NONE; sites.len() + 1],
            pending: Vec::new(),
            wall: Vec::new(),
        }
    }

    fn origin(&self, edge: u32) -> u32 {
        self.cells[face_of(edge) as usize].corners[side_of(edge)]
    }

    fn twin(&self, edge: u32) -> u32 {
        self.cells[face_of(edge) as usize].twins[side_of(edge)]
    }

    fn is_ghost(&self, cell: u32) -> bool {
        self.cells[cell as usize].corners.contains(&self.infinite)
    }

    fn side_of_edge(&self, edge: u32, vertex: u32) -> Ordering {
        let [a, b, c] = [self.origin(edge), self.origin(next(edge)), vertex]
            .map(|v| self.sites[v as usize].point);
        self.surface.orientation(a, b, c)
    }

    /// The cell that holds the vertex. In a regular triangulation this walk cannot cycle.
    fn locate(&self, vertex: u32) -> u32 {
        let is_exit = |&edge: &u32| self.side_of_edge(edge, vertex).is_lt();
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

    fn conflicts(&self, cell: u32, vertex: u32) -> bool {
        let corners = self.cells[cell as usize].corners;
        let Some(far) = corners.iter().position(|&corner| corner == self.infinite) else {
            return self.conflicts_with_finite(corners, vertex);
        };
        let hull = next(half_edge(cell, far));
        match self.side_of_edge(hull, vertex) {
            // On the line of a hull edge, the triangle inside gives the one-dimensional answer.
            Ordering::Equal => {
                let inner = face_of(self.twin(hull));
                let corners = self.cells[inner as usize].corners;
                corners[0] == NONE || self.conflicts_with_finite(corners, vertex)
            }
            side => side.is_gt(),
        }
    }

    fn conflicts_with_finite(&self, corners: [u32; 3], vertex: u32) -> bool {
        let (triangle, site) =
            (corners.map(|v| self.sites[v as usize]), self.sites[vertex as usize]);
        match self.surface.conflict(triangle, site) {
            Ordering::Equal => {
                let ranks = [corners[0], corners[1], corners[2], vertex];
                let ranks = ranks.map(|v| self.input_index[v as usize]);
                predicates::wins_tie(self.surface, triangle.map(|s| s.point), site.point, ranks)
            }
            sign => sign.is_gt(),
        }
    }

    fn insert(&mut self, vertex: u32) {
        let first = self.locate(vertex);
        if self.conflicts(first, vertex) {
            self.dig_cavity(first, vertex);
            self.fill_cavity(vertex);
        }
    }

    fn dig_cavity(&mut self, first: u32, vertex: u32) {
        self.wall.clear();
        self.pending.extend(self.cells[first as usize].twins);
        self.vacate(first);
        while let Some(entry) = self.pending.pop() {
            let cell = face_of(entry);
            if self.cells[cell as usize].corners[0] == NONE {
                continue;
            }
            if self.conflicts(cell, vertex) {
                let onward = [self.twin(next(entry)), self.twin(previous(entry))];
                self.pending.extend(onward);
                self.vacate(cell);
            } else {
                self.wall.push([self.origin(next(entry)), self.origin(entry), entry]);
            }
        }
    }

    fn vacate(&mut self, cell: u32) {
        self.cells[cell as usize].corners[0] = NONE;
        self.vacant.push(cell);
    }

    fn fill_cavity(&mut self, vertex: u32) {
        for &[a, b, beyond] in &self.wall {
            let cell = Cell { corners: [a, b, vertex], twins: [beyond, NONE, NONE] };
            let slot = self.vacant.pop().unwrap_or_else(|| {
                self.cells.push(cell);
                self.cells.len() as u32 - 1
            });
            self.cells[slot as usize] = cell;
            self.cells[face_of(beyond) as usize].twins[side_of(beyond)] = half_edge(slot, 0);
            self.cell_from[a as usize] = slot;
            if a != self.infinite && b != self.infinite {
                self.recent = slot;
            }
        }
        for &[a, b, _] in &self.wall {
            let (this, after) = (self.cell_from[a as usize], self.cell_from[b as usize]);
            self.cells[this as usize].twins[1] = half_edge(after, 2);
            self.cells[after as usize].twins[2] = half_edge(this, 1);
        }
    }

    fn finish(self) -> Topology {
        let is_real =
            |&cell: &u32| self.cells[cell as usize].corners[0] != NONE && !self.is_ghost(cell);
        let real: Vec<u32> = (0..self.cells.len() as u32).filter(is_real).collect();
        let mut slot = vec![NONE; self.cells.len()];
        for (face, &cell) in (0..).zip(&real) {
            slot[cell as usize] = face;
        }
        let faces = real.iter().map(|&cell| {
            let cell = self.cells[cell as usize];
            Face {
                corners: cell.corners.map(|v| self.input_index[v as usize]),
                twins: cell.twins.map(|twin| match slot[face_of(twin) as usize] {
                    NONE => NONE,
                    face => half_edge(face, side_of(twin)),
                }),
                ..Face::VACANT
            }
        });
        Topology::from_faces(faces.collect(), self.sites.len())
    }
}
