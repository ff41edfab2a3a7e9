//! The mesh that callers hold: always a valid regular triangulation.

mod builder;
mod check;
mod depths;
mod edges;
mod history;
mod interpolate;
mod overlap;
mod rim;

use std::borrow::Cow;
use std::sync::OnceLock;

pub use builder::MeshBuilder;
pub(crate) use edges::Edges;

use crate::domain::Change;
use crate::error::{Result, bail};
use crate::geometry::{Bounds, Point, Projection, Site, Sphere, Surface, Triangle, longitude_near};
use crate::memory;
use crate::options::{Key, Options};
use crate::quality::Extremes;
use crate::spacing::Spacing;
use crate::topology::{FaceId, HalfEdge, PerVertex, Topology, VertexId, ids};

/// A regular triangulation of weighted points, and with it their power diagram.
///
/// Triangles run counter-clockwise and indices start at 0.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(crate) surface: Surface,
    pub(crate) sites: PerVertex<Site>,
    pub(crate) vertex_tags: PerVertex<i32>,
    pub(crate) pinned: PerVertex<bool>,
    /// Without vacant slots. A labelled edge is a constraint.
    pub(crate) topology: Topology,
    /// The tag of each line that the labels name.
    pub(crate) line_tags: Vec<i32>,
    /// Each vertex's index before the last optimisation, or `NONE` if it is new.
    pub(crate) input_vertices: PerVertex<VertexId>,
    pub(crate) hidden: Vec<VertexId>,
    /// How longitude and latitude were mapped to the points, if they were.
    pub(crate) projection: Option<Projection>,
    /// What was done to the coast, if covol made the mesh.
    pub(crate) changes: Vec<Change>,
    /// Positive down; empty if there are none.
    pub(crate) depths: PerVertex<f64>,
    /// The calls that made it, as files record them.
    pub(crate) history: String,
    edges: OnceLock<Edges>,
    /// Whatever changes a site or a triangle must empty this.
    pub(crate) extremes: OnceLock<Extremes>,
}

impl Mesh {
    /// A mesh with no tags, pins or history.
    pub(crate) fn new(surface: Surface, sites: PerVertex<Site>, topology: Topology) -> Self {
        Self {
            surface,
            vertex_tags: PerVertex::filled(0, sites.len()),
            pinned: PerVertex::filled(false, sites.len()),
            input_vertices: ids(0..sites.len()).collect(),
            sites,
            topology,
            line_tags: Vec::new(),
            hidden: Vec::new(),
            projection: None,
            changes: Vec::new(),
            depths: PerVertex::default(),
            history: String::new(),
            edges: OnceLock::new(),
            extremes: OnceLock::new(),
        }
    }

    /// Checks that there is memory for a step that needs this many bytes an element.
    pub(crate) fn ensure_room(&self, each: usize) -> Result<()> {
        memory::ensure(self.vertex_count() + self.triangle_count(), each, "vertices and triangles")
    }

    /// The number of vertices, with any that are in no triangle.
    pub fn vertex_count(&self) -> usize {
        self.sites.len()
    }

    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.topology.faces.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.edges().half_edges.len()
    }

    /// What cleaning did to the coast, if the mesh was generated.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// The radius of the sphere that the mesh lies on, if it does.
    pub fn radius(&self) -> Option<f64> {
        match self.surface {
            Surface::Plane | Surface::Periodic(_) => None,
            Surface::Sphere(sphere) => Some(sphere.radius),
        }
    }

    /// The periods along x and y; zero where the mesh does not repeat.
    pub fn periods(&self) -> [f64; 2] {
        if let Surface::Periodic(periods) = self.surface { periods.0 } else { [0.0; 2] }
    }

    /// A point's longitude and latitude; on a plane that has none, NaN.
    pub(crate) fn lonlat(&self, point: Point) -> Point {
        match (self.surface, self.projection) {
            (Surface::Sphere(_), _) => point.lonlat(),
            (_, Some(projection)) => projection.inverse(point),
            _ => Point::new(f64::NAN, f64::NAN),
        }
    }

    /// A point as a message should give it.
    pub(crate) fn place(&self, point: Point) -> Point {
        if self.is_lonlat() { self.lonlat(point) } else { point }
    }

    /// Gives points in degrees, from 0 to 360 if only that keeps the mesh from crossing the seam.
    pub(crate) fn in_degrees(&self) -> impl Fn(Point) -> Point + '_ {
        let longitudes: PerVertex<f64> =
            self.sites.iter().map(|site| self.lonlat(site.point).x).collect();
        let crosses = |centre: f64| {
            self.topology.edges().any(|edge| {
                let [a, b] =
                    self.topology.ends(edge).map(|end| longitude_near(longitudes[end], centre));
                (a - b).abs() > 180.0
            })
        };
        let is_shifted = self.projection.is_none() && crosses(0.0) && !crosses(180.0);
        move |point| {
            let lonlat = self.lonlat(point);
            if is_shifted { Point::new(longitude_near(lonlat.x, 180.0), lonlat.y) } else { lonlat }
        }
    }

    /// The mesh on a sphere of the option `radius`, if that is set and it lies on another.
    pub(crate) fn at_radius(&self, options: &Options) -> Result<Cow<'_, Self>> {
        let Some((old, new)) =
            self.radius().zip(options.chosen(Key::Radius)).filter(|(old, new)| old != new)
        else {
            return Ok(Cow::Borrowed(self));
        };
        self.ensure_room(90)?;
        let (mut mesh, scale) = (self.clone(), new / old);
        (mesh.surface, mesh.extremes) = (Surface::Sphere(Sphere::new(new)?), OnceLock::new());
        for site in &mut mesh.sites {
            *site = Site {
                point: Point::default().plus(scale, site.point),
                weight: site.weight * scale * scale,
            };
        }
        Ok(Cow::Owned(mesh))
    }

    /// Whether the mesh has longitude and latitude: on a sphere, or through a projection.
    pub fn is_lonlat(&self) -> bool {
        self.projection.is_some() || self.radius().is_some()
    }

    /// Points of the mesh's plane, as degrees of longitude and latitude.
    pub fn to_lonlat(&self, points: &[[f64; 2]]) -> Result<Vec<[f64; 2]>> {
        self.map_points(points, Projection::inverse)
    }

    /// Degrees of longitude and latitude, as points of the mesh's plane.
    pub fn to_plane(&self, lonlats: &[[f64; 2]]) -> Result<Vec<[f64; 2]>> {
        self.map_points(lonlats, Projection::forward)
    }

    fn map_points(
        &self,
        points: &[[f64; 2]],
        map: fn(&Projection, Point) -> Point,
    ) -> Result<Vec<[f64; 2]>> {
        let Some(projection) = &self.projection else {
            bail!(
                Argument,
                "the mesh has no projection: it was made from planar coordinates, or is on a sphere, \
                 where the array lonlats gives degrees"
            );
        };
        memory::ensure(points.len(), 16, "points")?;
        Ok(points.iter().map(|&[x, y]| map(projection, Point::new(x, y)).coordinates()).collect())
    }

    /// The spacing as a function on the mesh's plane, once it is known to suit the mesh.
    pub(crate) fn fitted_spacing(&self, spacing: &Spacing, options: &Options) -> Result<Spacing> {
        let faces = self.topology.faces.iter().step_by(self.triangle_count().div_ceil(1000));
        let sample = faces.map(|face| self.point(face.corners[0]));
        match self.surface {
            Surface::Sphere(sphere) => {
                return spacing.fitted_to_sphere(sample.map(Point::lonlat), sphere, options);
            }
            Surface::Periodic(periods) => {
                return spacing.fitted_to_periods(sample, periods, options);
            }
            Surface::Plane => {}
        }
        let rim: Vec<Point> =
            self.topology.rim().map(|edge| self.point(self.topology.origin(edge))).collect();
        let places = rim
            .iter()
            .map(|&point| self.projection.map_or(point, |projection| projection.inverse(point)));
        spacing.fitted(places, Bounds::of(rim.iter().copied()), self.projection, options)
    }

    /// Gives each vertex a tag.
    pub fn set_vertex_tags(&mut self, tags: &[i32]) -> Result<()> {
        check_length("vertex_tags", tags.len(), self.vertex_count(), "vertices")?;
        self.vertex_tags.copy_from_slice(tags);
        Ok(())
    }

    /// Pins these vertices and no others. The optimiser neither moves nor removes them.
    pub fn set_pinned(&mut self, vertices: &[i32]) -> Result<()> {
        self.set_pinned_from(vertices, 0)
    }

    pub(crate) fn set_pinned_from(&mut self, vertices: &[i32], base: i32) -> Result<()> {
        let numbering = Numbering { base, vertex_count: self.vertex_count() };
        let mut pinned = PerVertex::filled(false, self.vertex_count());
        for (row, &vertex) in vertices.iter().enumerate() {
            pinned[numbering.vertex("pinned entry", row, vertex)?] = true;
        }
        self.pinned = pinned.into();
        Ok(())
    }

    #[inline]
    pub(crate) fn site(&self, vertex: VertexId) -> Site {
        self.sites[vertex]
    }

    #[inline]
    pub(crate) fn point(&self, vertex: VertexId) -> Point {
        self.site(vertex).point
    }

    #[inline(always)]
    pub(crate) fn triangle(&self, face: FaceId) -> Triangle {
        let [a, b, c] = self.topology.face(face).corners;
        self.surface.triangle([self.site(a), self.site(b), self.site(c)])
    }

    pub(crate) fn triangles(&self) -> impl Iterator<Item = Triangle> + '_ {
        ids(0..self.triangle_count()).map(|face| self.triangle(face))
    }

    pub(crate) fn centroid(&self, face: FaceId) -> Point {
        self.surface.centroid(self.topology.face(face).corners.map(|v| self.point(v)))
    }

    pub(crate) fn midpoint(&self, edge: HalfEdge) -> Point {
        let [a, b] = self.topology.ends(edge);
        self.surface.between(self.point(a), self.point(b), 0.5)
    }

    pub(crate) fn length(&self, edge: HalfEdge) -> f64 {
        let [a, b] = self.topology.ends(edge);
        self.surface.distance(self.point(a), self.point(b))
    }

    pub(crate) fn edges(&self) -> &Edges {
        self.edges.get_or_init(|| Edges::number(&self.topology))
    }

    /// The tag of the constraint that a half-edge lies on, or 0.
    pub(crate) fn edge_tag(&self, edge: HalfEdge) -> i32 {
        self.topology.label(edge).line().map_or(0, |line| self.line_tags[line])
    }

    /// The ends and tag of each constraint edge, line by line.
    pub(crate) fn constraints(&self) -> Vec<([VertexId; 2], i32)> {
        let mut found: Vec<_> = self
            .topology
            .sides_where(1, |edge, face, side| {
                !face.labels[side].is_free() && edge < face.twins[side]
            })
            .into_iter()
            .filter_map(|edge| {
                let (label, [a, b]) = (self.topology.label(edge), self.topology.ends(edge));
                Some((label.line()?, if label.is_forward() { [a, b] } else { [b, a] }))
            })
            .collect();
        found.sort_by_key(|&(line, _)| line);
        found.into_iter().map(|(line, ends)| (ends, self.line_tags[line])).collect()
    }
}

/// How the caller numbers things, for reading indices and for naming elements in messages.
#[derive(Clone, Copy)]
pub(crate) struct Numbering {
    pub base: i32,
    pub vertex_count: usize,
}

impl Numbering {
    pub fn name(self, index: impl TryInto<i64>) -> i64 {
        index.try_into().unwrap_or(-1) + i64::from(self.base)
    }

    /// Reads the vertex `index` that is found in row `row` of some table.
    #[inline]
    pub fn vertex(self, table: &str, row: usize, index: i32) -> Result<VertexId> {
        let vertex = i64::from(index) - i64::from(self.base);
        if !(0..self.vertex_count as i64).contains(&vertex) {
            bail!(
                Mesh,
                "{table} {} names vertex {index}, but vertices run from {} to {}; check the index base",
                self.name(row),
                self.base,
                self.name(self.vertex_count) - 1
            );
        }
        Ok(VertexId(vertex as u32))
    }
}

pub(crate) fn check_length(
    array: &str,
    length: usize,
    expected: usize,
    things: &str,
) -> Result<()> {
    if length != expected {
        bail!(Argument, "{array} has {length} entries for {expected} {things}; give one for each");
    }
    Ok(())
}
