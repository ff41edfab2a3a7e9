//! The mesh that callers hold: always a valid regular triangulation.

mod accounts;
mod attributes;
mod boundaries;
mod builder;
mod change;
mod check;
mod cut;
mod density;
mod depths;
mod descent;
mod dual;
mod edges;
mod excerpt;
mod extremes;
mod fields;
mod file_numbering;
mod history;
mod holds;
mod lines;
mod locate;
mod marked;
mod overlap;
mod overlay;
mod packed;
mod reference;
mod remap;
mod rim;
mod sizes;
mod state;
mod transfer;
mod unflipped;
mod weights;

use std::borrow::Cow;

pub(crate) use attributes::{AsRead, Attributes};
pub(crate) use boundaries::{BoundaryKind, BoundaryList, LAND_TAG, MOST_VALUES};
pub use builder::MeshBuilder;
pub use change::{Change, ChangeKind};
pub(crate) use density::density;
pub(crate) use edges::Edges;
pub(crate) use excerpt::Excerpt;
pub use extremes::Extremes;
pub use fields::Elements;
pub(crate) use fields::{Annotation, Field};
pub(crate) use file_numbering::{FileNumbering, Lists};
pub(crate) use holds::Holds;
pub use locate::Location;
pub(crate) use locate::{Locator, Placement};
pub(crate) use marked::{LineRole, MarkedLine};
pub(crate) use reference::Reference;
pub(crate) use remap::{Holders, Remapping};
pub use state::Mesh;
pub(crate) use state::Triangulation;
pub(crate) use transfer::{Term, Transfer, Weights, check_layers};

use crate::context::Context;
use crate::crs::Axes;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, Point, Projection, Site, Sphere, Surface, Triangle};
use crate::memory;
use crate::options::{Key, Settings};
use crate::topology::{Face, FaceId, HalfEdge, Id, PerVertex, VertexId, ids};
use crate::triangulate::regularise;

/// If weights still hide a vertex after so many places have been levelled, all are.
const MOST_LEVELLINGS: usize = 100;

impl Mesh {
    pub(crate) const VERTEX_BYTES: usize =
        size_of::<Site>() + size_of::<HalfEdge>() + Attributes::VERTEX_BYTES;
    /// With the half of a vertex that goes with a triangle.
    pub(crate) const TRIANGLE_BYTES: usize = size_of::<Face>() + Self::VERTEX_BYTES / 2;
    /// The most that a copy takes for each vertex and triangle, with its numbered edges.
    pub(crate) const COPY_BYTES: usize = Self::VERTEX_BYTES + Edges::TRIANGLE_BYTES;

    /// Checks that there is memory for a step that needs this many bytes an element.
    pub(crate) fn ensure_room(&self, each: usize) -> Result<()> {
        memory::ensure(self.vertex_count() + self.triangle_count(), each, "vertices and triangles")
    }

    /// The same for a step that runs on the call's threads.
    pub(crate) fn ensure_room_with_threads(&self, each: usize, context: &Context) -> Result<()> {
        context.ensure_room(
            self.vertex_count() + self.triangle_count(),
            each,
            "vertices and triangles",
        )
    }

    /// The number of vertices, with any that are in no triangle.
    pub fn vertex_count(&self) -> usize {
        self.sites().len()
    }

    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.topology().faces.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.edges().half_edges.len()
    }

    /// What cleaning did to the coast, if the mesh was generated or coarsened.
    pub fn changes(&self) -> &[Change] {
        &self.attributes.changes
    }

    /// The radius of the sphere that the mesh lies on, if it does.
    pub fn radius(&self) -> Option<f64> {
        match self.surface() {
            Surface::Plane | Surface::Periodic(_) => None,
            Surface::Sphere(sphere) => Some(sphere.radius),
        }
    }

    /// The periods along x and y; zero where the mesh does not repeat.
    pub fn periods(&self) -> [f64; 2] {
        if let Surface::Periodic(periods) = self.surface() { periods.0 } else { [0.0; 2] }
    }

    /// A point's longitude and latitude; on a plane that has none, NaN.
    pub(crate) fn lonlat(&self, point: Point) -> Point {
        match (self.surface(), self.attributes.projection) {
            (Surface::Sphere(_), _) => point.lonlat(),
            (_, Some(projection)) => projection.inverse(point),
            _ => Point::new(f64::NAN, f64::NAN),
        }
    }

    /// Gives the longitude and latitude of a point, if the mesh has those or a system that does.
    pub(crate) fn on_earth(&self) -> Option<impl Fn(Point) -> Point + '_> {
        let axes = self.axes();
        axes.is_known().then_some(move |point| {
            if axes.is_lonlat { self.lonlat(point) } else { axes.to_wgs84(point) }
        })
    }

    /// A point as a message should give it.
    pub(crate) fn place(&self, point: Point) -> Point {
        if self.is_lonlat() { self.lonlat(point) } else { point }
    }

    /// The point of the surface at a place in the caller's coordinates.
    pub(crate) fn point_at(&self, place: Point) -> Point {
        match (self.surface(), self.attributes.projection) {
            (Surface::Sphere(sphere), _) => sphere.at(place),
            (_, Some(projection)) => projection.forward(place),
            (Surface::Periodic(periods), _) => periods.wrapped(place),
            (Surface::Plane, _) => place,
        }
    }

    /// The mesh on a sphere of the setting `radius`, if that is set and it lies on another.
    fn scaled(&self, settings: &Settings, context: &Context) -> Result<Cow<'_, Self>> {
        if self.radius().is_none() {
            settings.warn_of_idle(&[Key::Radius], "the mesh is not on a sphere", context);
        }
        let Some((old, new)) =
            self.radius().zip(settings.delivered_radius()).filter(|(old, new)| old != new)
        else {
            return Ok(Cow::Borrowed(self));
        };
        let mut mesh = self.magnified(new / old)?;
        mesh.edit().surface = Surface::Sphere(Sphere::new(new)?);
        Ok(Cow::Owned(mesh))
    }

    /// A copy whose sites are so many times as far from the origin.
    fn magnified(&self, scale: f64) -> Result<Self> {
        self.ensure_room(Self::COPY_BYTES)?;
        let mut mesh = self.clone();
        mesh.attributes.least_spacing = self.attributes.least_spacing.map(|least| scale * least);
        for site in &mut mesh.edit().sites {
            *site = Site {
                point: Point::default().plus(scale, site.point),
                weight: site.weight * scale * scale,
            };
        }
        Ok(mesh)
    }

    /// The mesh without the vertices that are in no triangle. The rest keep their order.
    pub(crate) fn without_unused(&self, context: &Context) -> Result<Cow<'_, Self>> {
        let Some(first) = self.sites().ids().find(|&vertex| !self.topology().is_used(vertex))
        else {
            return Ok(Cow::Borrowed(self));
        };
        self.ensure_room(Self::COPY_BYTES)?;
        let mut mesh = self.excerpt(|_| true).mesh;
        context.warn(warning!(VerticesLeftOut, at: self.place(self.point(first)), "{} node(s) are in no triangle and were left out, so later ones have lower numbers; the first is node {} at {}", self.vertex_count() - mesh.vertex_count(), first.index() + 1, self.place(self.point(first))));
        mesh.inherit_lists(self, context)?;
        Ok(Cow::Owned(mesh))
    }

    /// Whether the weights differ, so that the dual is no Voronoi diagram.
    pub(crate) fn has_weights(&self) -> bool {
        self.sites().windows(2).any(|pair| pair[0].weight != pair[1].weight)
    }

    /// The mesh with every weight zero.
    pub(crate) fn without_weights(&self) -> Cow<'_, Self> {
        if self.sites().iter().all(|site| site.weight == 0.0) {
            return Cow::Borrowed(self);
        }
        let mut mesh = self.clone();
        mesh.edit().sites.iter_mut().for_each(|site| site.weight = 0.0);
        // Equal weights hide no vertex, so this cannot fail.
        mesh.flip_to_regular(1);
        mesh.attributes.file_numbering = None;
        Cow::Owned(mesh)
    }

    /// Flips edges until all are regular. False if the weights hide a vertex.
    pub(crate) fn flip_to_regular(&mut self, threads: usize) -> bool {
        let Triangulation { surface, sites, topology } = self.edit();
        regularise(*surface, topology, |v| sites[v], |_| false, threads).is_ok()
    }

    /// Flips edges until all are regular. Where weights hide a vertex, they are levelled round it.
    pub(crate) fn make_regular(&mut self, threads: usize) {
        // In a plane, only the edges of doubtful triangles can be irregular.
        if self.worst(threads).doubtful == 0 && self.radius().is_none() {
            return;
        }
        let Triangulation { surface, sites, topology } = self.edit();
        for tries in 0..=MOST_LEVELLINGS + 1 {
            let Err(hidden) = regularise(*surface, topology, |v| sites[v], |_| false, threads)
            else {
                break;
            };
            let weight = sites[hidden].weight;
            topology.for_each_neighbour(hidden, |other| sites[other].weight = weight);
            if tries == MOST_LEVELLINGS {
                // Equal weights hide no vertex, unless the mesh is tangled, which the audit refuses.
                sites.iter_mut().for_each(|site| site.weight = 0.0);
            }
        }
    }

    /// A copy, as the result of a call that changed nothing.
    pub(crate) fn unchanged(&self) -> Self {
        let mut copy = self.clone();
        copy.attributes.input_vertices = self.sites().ids().collect();
        copy
    }

    /// Whether every vertex is where it was in the mesh that this one was made from.
    pub(crate) fn is_copy_of(&self, input: &Self) -> bool {
        let origins = &self.attributes.input_vertices;
        self.triangle_count() == input.triangle_count()
            && origins
                .entries()
                .all(|(vertex, &old)| old != VertexId::NONE && self.site(vertex) == input.site(old))
    }

    /// Whether the mesh has longitude and latitude: on a sphere, or through a projection.
    pub fn is_lonlat(&self) -> bool {
        self.attributes.projection.is_some() || self.radius().is_some()
    }

    /// Points of the mesh's plane, as degrees of longitude and latitude.
    pub fn to_lonlat(&self, points: &[[f64; 2]]) -> Result<Vec<[f64; 2]>> {
        self.map_points(points, Projection::inverse, Axes::to_wgs84)
    }

    /// Degrees of longitude and latitude, as points of the mesh's plane.
    pub fn to_plane(&self, lonlats: &[[f64; 2]]) -> Result<Vec<[f64; 2]>> {
        self.map_points(lonlats, Projection::forward, Axes::of_wgs84)
    }

    fn map_points(
        &self,
        points: &[[f64; 2]],
        map: fn(&Projection, Point) -> Point,
        convert: fn(&Axes, Point) -> Point,
    ) -> Result<Vec<[f64; 2]>> {
        let (projection, axes) = (&self.attributes.projection, self.axes());
        if projection.is_none() && (axes.is_lonlat || !axes.is_known()) {
            bail!(
                Argument,
                "the mesh has no projection: it was made from planar coordinates of no named system, or is on a sphere, \
                 where the array lonlats gives degrees"
            );
        }
        memory::ensure(points.len(), size_of::<[f64; 2]>(), "points")?;
        let moved = |point| {
            projection
                .as_ref()
                .map_or_else(|| convert(&axes, point), |projection| map(projection, point))
        };
        Ok(points.iter().map(|&[x, y]| moved(Point::new(x, y)).coordinates()).collect())
    }

    /// Gives each vertex a tag.
    pub fn set_vertex_tags(&mut self, tags: &[i32]) -> Result<()> {
        check_length("vertex_tags", tags.len(), self.vertex_count(), "vertices")?;
        self.attributes.vertex_tags.copy_from_slice(tags);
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
        self.attributes.pinned = pinned;
        Ok(())
    }

    #[inline]
    pub(crate) fn site(&self, vertex: VertexId) -> Site {
        self.sites()[vertex]
    }

    #[inline]
    pub(crate) fn point(&self, vertex: VertexId) -> Point {
        self.site(vertex).point
    }

    #[inline(always)]
    pub(crate) fn triangle(&self, face: FaceId) -> Triangle {
        let [a, b, c] = self.topology().face(face).corners;
        self.surface().triangle([self.site(a), self.site(b), self.site(c)])
    }

    pub(crate) fn triangles(&self) -> impl Iterator<Item = Triangle> + '_ {
        ids(0..self.triangle_count()).map(|face| self.triangle(face))
    }

    pub(crate) fn centroid(&self, face: FaceId) -> Point {
        self.surface().centroid(self.topology().face(face).corners.map(|v| self.point(v)))
    }

    #[inline]
    pub(crate) fn end_points(&self, edge: HalfEdge) -> [Point; 2] {
        self.topology().ends(edge).map(|end| self.point(end))
    }

    pub(crate) fn midpoint(&self, edge: HalfEdge) -> Point {
        let [a, b] = self.end_points(edge);
        self.surface().between(a, b, 0.5)
    }

    pub(crate) fn length(&self, edge: HalfEdge) -> f64 {
        let [a, b] = self.end_points(edge);
        // On a sphere the two ways round differently, and the numbering must not decide.
        let [a, b] = if a.xyz() < b.xyz() { [a, b] } else { [b, a] };
        self.surface().distance(a, b)
    }

    /// A vertex, or a triangle's centroid.
    pub(crate) fn middle_of(&self, elements: Elements, index: usize) -> Point {
        match elements {
            Elements::Vertices => self.point(VertexId::new(index)),
            Elements::Triangles => self.centroid(FaceId::new(index)),
        }
    }

    /// The caller's choice of vertices, which must hold one that is in a triangle.
    pub(crate) fn mask(&self, within: &[bool]) -> Result<PerVertex<bool>> {
        check_length("within", within.len(), self.vertex_count(), "vertices")?;
        let is_chosen = |v: VertexId| within[v.index()] && self.topology().is_used(v);
        let mask = PerVertex::from_iter(self.sites().ids().map(is_chosen));
        if !mask.contains(&true) {
            let extent = Bounds::of_region(self.region());
            bail!(NoSea, name: "within", "the region holds no vertex of the mesh, which spans {extent}; widen it, or check its coordinates");
        }
        Ok(mask)
    }

    /// The tag of the constraint that a half-edge lies on, or 0.
    pub(crate) fn edge_tag(&self, edge: HalfEdge) -> i32 {
        self.topology().label(edge).line().map_or(0, |line| self.attributes.line_tags[line])
    }

    /// The constraint edges that are not on the rim.
    pub(crate) fn inner_constraints(&self) -> impl Iterator<Item = HalfEdge> {
        let topology = self.topology();
        topology
            .edges()
            .filter(|&edge| !topology.label(edge).is_free() && topology.twin(edge).is_some())
    }

    /// The ends and tag of each constraint edge, line by line.
    pub(crate) fn constraints(&self) -> Vec<([VertexId; 2], i32)> {
        let mut found: Vec<_> = self
            .topology()
            .sides_where(1, |edge, face, side| {
                !face.labels[side].is_free() && edge < face.twins[side]
            })
            .into_iter()
            .filter_map(|edge| {
                let (label, [a, b]) = (self.topology().label(edge), self.topology().ends(edge));
                Some((label.line()?, if label.is_forward() { [a, b] } else { [b, a] }))
            })
            .collect();
        found.sort_by_key(|&(line, _)| line);
        found.into_iter().map(|(line, ends)| (ends, self.attributes.line_tags[line])).collect()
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
                NoSuchVertex, name: table,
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
        bail!(Argument, name: array, "{array} has {length} entries for {expected} {things}; give one for each");
    }
    Ok(())
}
