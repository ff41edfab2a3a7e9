//! The figures that models have requirements on, each with the point where it is worst.

use crate::context::Pace;
use crate::geometry::{Point, Triangle, Vector};
use crate::grid::{Ice, Kind, Pieces, View};
use crate::memory;
use crate::mesh::{AsRead, Mesh};
use crate::options::{Cells, Model};
use crate::topology::{FaceId, HalfEdge, NONE, VertexId, face_of};

pub(super) type Measure = (f64, Option<Point>);

/// For each vertex and triangle: its groups, its sums, and a place in a list.
pub(super) const ELEMENT_BYTES: usize =
    size_of::<([VertexId; 2], [f64; 3])>() + memory::growing::<HalfEdge>();

/// A mesh as one model gets it.
pub(super) struct Subject<'a> {
    pub mesh: &'a Mesh,
    pub model: Model,
    /// For a model that steps on MPAS's cells.
    pub grid: Option<View<'a>>,
    /// Whether the faces in the model's file are the cells.
    pub has_polygons: bool,
    pub file: AsRead,
    /// For a model that may have sea ice.
    pub ice: Option<Ice<'a>>,
    pub open_tag: i32,
    pub pace: &'a Pace<'a>,
}

pub(super) fn tally(found: Option<(usize, Point)>) -> Measure {
    found.map_or((0.0, None), |(count, first)| (count as f64, Some(first)))
}

pub(super) fn count(mut points: impl Iterator<Item = Point>) -> Measure {
    let first = points.next();
    ((usize::from(first.is_some()) + points.count()) as f64, first)
}

/// The least value, or `ideal` if there is none.
fn least<T>(
    values: impl Iterator<Item = (f64, T)>,
    ideal: f64,
    point: impl Fn(T) -> Point,
) -> Measure {
    values
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or((ideal, None), |(value, item)| (value, Some(point(item))))
}

/// The greatest value, or 0 if none is positive.
fn greatest<T>(values: impl Iterator<Item = (f64, T)>, point: impl Fn(T) -> Point) -> Measure {
    let (value, point) =
        least(values.filter(|value| value.0 > 0.0).map(|(value, item)| (-value, item)), 0.0, point);
    (value.abs(), point)
}

impl Subject<'_> {
    /// Whether the model has a value at a vertex.
    pub fn has_point(&self, vertex: VertexId) -> bool {
        self.grid.map_or(self.mesh.topology().is_used(vertex), |grid| {
            grid.layout.cell_of[vertex] != NONE
        })
    }

    fn vertices(&self) -> impl Iterator<Item = VertexId> {
        self.pace.over(self.mesh.sites().ids())
    }

    pub fn faces(&self) -> impl Iterator<Item = FaceId> {
        self.pace.over(self.mesh.topology().faces.ids())
    }

    pub fn edges(&self) -> impl Iterator<Item = HalfEdge> {
        self.pace.over(self.mesh.topology().edges())
    }

    fn count_where(&self, is_wanted: impl Fn(VertexId) -> bool) -> Measure {
        count(
            self.vertices()
                .filter(|&v| self.has_point(v) && is_wanted(v))
                .map(|v| self.mesh.point(v)),
        )
    }

    pub fn is_dry(&self, vertex: VertexId) -> bool {
        self.mesh.has_depths() && self.mesh.attributes.depths[vertex] <= 0.0
    }

    pub fn pieces(&self) -> Measure {
        let pieces = Pieces::of(self.mesh, |vertex| self.has_point(vertex), self.pace).list;
        (pieces.len() as f64, pieces.get(1).map(|piece| self.mesh.point(piece.site)))
    }

    pub fn cut_off_pieces(&self) -> Measure {
        let pieces = self.grid.iter().flat_map(|grid| grid.pieces(self.pace).list);
        count(pieces.filter(|piece| piece.is_cut_off).map(|piece| self.mesh.point(piece.site)))
    }

    pub fn shut_straits(&self) -> Measure {
        count(
            self.grid
                .iter()
                .flat_map(|grid| grid.shut_straits(self.pace))
                .map(|strait| strait.point(self.mesh)),
        )
    }

    pub fn closed_cells(&self) -> Measure {
        let are_closed = self.grid.is_some_and(|grid| grid.layout.rim_cells == Cells::Closed);
        self.count_where(|vertex| are_closed && self.mesh.topology().is_on_rim(vertex))
    }

    pub fn land_locked_cells(&self) -> Measure {
        self.count_where(|site| {
            self.ice.as_ref().is_some_and(|ice| ice.is_locked(site, |v| self.has_point(v)))
        })
    }

    pub fn dead_end_cells(&self) -> Measure {
        self.count_where(|site| {
            self.ice.as_ref().is_some_and(|ice| ice.is_dead_end(site, |v| self.has_point(v)))
        })
    }

    /// A cell that ice cannot leave has a row of its own.
    pub fn ice_pieces(&self) -> Measure {
        let Some(ice) = &self.ice else { return (0.0, None) };
        let (mut waters, mut met) = (
            Pieces::of(self.mesh, |site| self.has_point(site), self.pace),
            std::collections::BTreeSet::new(),
        );
        let pieces = ice.pieces(|site| self.has_point(site), self.pace).list.into_iter();
        count(
            pieces
                .filter(|piece| !met.insert(waters.root(piece.site)) && piece.cells > 1)
                .map(|piece| self.mesh.point(piece.site)),
        )
    }

    pub fn folds(&self) -> Measure {
        count(self.grid.iter().flat_map(View::folds))
    }

    pub fn dual_ratio(&self) -> Measure {
        let Some(grid) = self.grid else { return (1.0, None) };
        let ratios = grid.layout.dv.iter().zip(0..).map(|(dv, edge)| (dv / grid.dc(edge), edge));
        least(ratios, 1.0, |edge| grid.point(Kind::Edge, edge))
    }

    pub fn skew(&self) -> Measure {
        let mesh = self.mesh;
        greatest(self.edges().map(|edge| (mesh.skew(edge).abs(), edge)), |edge| mesh.midpoint(edge))
    }

    pub fn flipped_triangles(&self) -> Measure {
        tally(self.file.flipped)
    }

    pub fn missing_depths(&self) -> Measure {
        (self.count_where(|_| !self.mesh.has_depths()).0, None)
    }

    pub fn dry_points(&self) -> Measure {
        let depths = self
            .mesh
            .attributes
            .depths
            .entries()
            .filter(|&(v, _)| self.has_point(v) && self.is_dry(v));
        let highest = least(depths.map(|(vertex, &depth)| (depth, vertex)), 0.0, |vertex| {
            self.mesh.point(vertex)
        });
        (self.count_where(|vertex| self.is_dry(vertex)).0, highest.1)
    }

    pub fn dry_open_boundary(&self) -> Measure {
        let topology = self.mesh.topology();
        let open = topology.rim().filter(|&edge| self.mesh.edge_tag(edge) == self.open_tag);
        let nodes =
            std::collections::BTreeSet::from_iter(open.flat_map(|edge| topology.ends(edge)));
        count(nodes.into_iter().filter(|&node| self.is_dry(node)).map(|node| self.mesh.point(node)))
    }

    pub fn bank_height(&self) -> Measure {
        let (mesh, topology) = (self.mesh, self.mesh.topology());
        let shores = self
            .edges()
            .map(|edge| topology.ends(edge))
            .filter(|&[a, b]| self.is_dry(a) != self.is_dry(b));
        greatest(shores.flatten().map(|node| (-mesh.attributes.depths[node], node)), |node| {
            mesh.point(node)
        })
    }

    pub fn unused_nodes(&self) -> Measure {
        count(
            self.vertices()
                .filter(|&v| !self.mesh.topology().is_used(v))
                .map(|v| self.mesh.point(v)),
        )
    }

    pub fn pinches(&self) -> Measure {
        let topology = self.mesh.topology();
        let mut starts = Vec::from_iter(topology.rim().map(|edge| topology.origin(edge)));
        starts.sort_unstable();
        count(
            starts
                .chunk_by(VertexId::eq)
                .filter(|fans| fans.len() > 1)
                .map(|fans| self.mesh.point(fans[0])),
        )
    }

    pub fn periods(&self) -> Measure {
        (self.mesh.periods().iter().filter(|&&period| period > 0.0).count() as f64, None)
    }

    pub fn other_units(&self) -> Measure {
        (if self.mesh.metres() == 1.0 { 0.0 } else { 2.0 }, None)
    }

    pub fn angle(&self) -> Measure {
        let sharpest = self
            .pace
            .over(self.mesh.triangles())
            .map(|triangle| triangle.angles().into_iter().fold(180.0, f64::min));
        least(sharpest.zip(self.mesh.topology().faces.ids()), 60.0, |face| self.mesh.centroid(face))
    }

    pub fn large_faces(&self) -> Measure {
        let topology = self.mesh.topology();
        self.count_where(|site| {
            self.has_polygons && topology.fan(site).count() >= self.model.least_island_sides()
        })
    }

    pub fn small_islands(&self) -> Measure {
        let rings = self.mesh.topology().rim_rings().into_iter();
        let small = rings
            .filter(|ring| ring.len() < self.model.least_island_sides() && self.mesh.is_hole(ring));
        count(small.map(|ring| self.mesh.midpoint(ring[0])))
    }

    /// For each edge between two triangles: the edge as a vector, and the way between their centres.
    /// The model takes circumcentres, and pulls one that is outside its triangle onto the nearest side.
    fn links(&self) -> impl Iterator<Item = (HalfEdge, HalfEdge, [Vector; 2])> {
        let (mesh, topology) = (self.mesh, self.mesh.topology());
        let centre = |u: Vector, v: Vector| match [u.dot(v), u.dot(u - v), v.dot(v - u)]
            .map(|cosine| cosine < 0.0)
        {
            [true, ..] => (u + v) * 0.5,
            [_, true, _] => v * 0.5,
            [.., true] => u * 0.5,
            _ => Triangle::new(u, v, [0.0; 3]).centre,
        };
        self.edges().filter_map(move |edge| {
            let (twin, origin) = (topology.twin(edge)?, mesh.point(topology.origin(edge)));
            let [along, left, right] =
                [topology.target(edge), topology.apex(edge), topology.apex(twin)]
                    .map(|corner| mesh.surface().offset(origin, mesh.point(corner)));
            Some((edge, twin, [along, centre(along, left) - centre(right, along)]))
        })
    }

    pub fn flow_link(&self) -> Measure {
        let side = |half: HalfEdge| self.mesh.triangle(face_of(half)).area.sqrt();
        let ratios = self
            .links()
            .map(|(edge, twin, [_, link])| (link.length() / (side(edge) + side(twin)), edge));
        least(ratios, 1.0, |edge| self.mesh.midpoint(edge))
    }

    pub fn orthogonality(&self) -> Measure {
        let cosines = self.links().map(|(edge, _, [along, link])| {
            (along.dot(link).abs() / (along.length() * link.length()), edge)
        });
        greatest(cosines, |edge| self.mesh.midpoint(edge))
    }

    pub fn poorly_staggered(&self) -> Measure {
        let faces = self.faces().filter(|&face| self.mesh.triangle(face).is_poorly_staggered());
        count(faces.map(|face| self.mesh.centroid(face)))
    }

    pub fn spherical_points(&self) -> Measure {
        (self.mesh.radius().map_or(0.0, |_| self.mesh.vertex_count() as f64), None)
    }

    pub fn unprojected_weights(&self) -> Measure {
        self.count_where(|vertex| {
            self.mesh.radius().is_some() && self.mesh.site(vertex).weight != 0.0
        })
    }
}
