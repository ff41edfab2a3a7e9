//! The power diagram and the co-volume metrics. Lengths and areas of the dual are signed, so
//! their identities hold on a poorly staggered mesh too.

use crate::geometry::{Point, Site, Surface, Vector, sum_in_any_order};
use crate::mesh::Mesh;
use crate::topology::{FaceId, HalfEdge, Topology, VertexId, face_of, previous, side_of, sides};

/// The half-edge that starts each fan at the rim, in the order of their origins.
#[derive(Clone, Debug)]
pub(super) struct RimFans {
    origins: Vec<VertexId>,
    starts: Vec<HalfEdge>,
}

impl RimFans {
    pub fn of(topology: &Topology) -> Self {
        let mut starts = Vec::from_iter(topology.rim());
        starts.sort_by_key(|&edge| topology.origin(edge));
        Self { origins: starts.iter().map(|&edge| topology.origin(edge)).collect(), starts }
    }
}

impl Mesh {
    fn corner_sites(&self, face: FaceId) -> [Site; 3] {
        self.topology().face(face).corners.map(|v| self.site(v))
    }

    pub(crate) fn dual_point(&self, face: FaceId) -> Point {
        let sites = self.corner_sites(face);
        match self.surface() {
            Surface::Plane | Surface::Periodic(_) => {
                self.surface().advance(sites[0].point, self.triangle(face).centre)
            }
            Surface::Sphere(sphere) => sphere.orthocentre(sites),
        }
    }

    /// How far past its midpoint the dual crosses a half-edge, in edge lengths.
    pub(crate) fn skew(&self, edge: HalfEdge) -> f64 {
        let [a, b] = self.topology().ends(edge).map(|v| self.site(v));
        match self.surface() {
            Surface::Sphere(sphere) if a.weight != b.weight => {
                sphere.to_crossing(a, b) / self.length(edge) - 0.5
            }
            _ => (a.weight - b.weight) / (2.0 * self.surface().offset(a.point, b.point).squared()),
        }
    }

    /// Where the line of the dual edge crosses the line of the primal one.
    pub(crate) fn crossing(&self, edge: HalfEdge) -> Point {
        let [a, b] = self.topology().ends(edge).map(|v| self.site(v));
        match self.surface() {
            Surface::Plane | Surface::Periodic(_) => {
                self.surface().between(a.point, b.point, 0.5 + self.skew(edge))
            }
            Surface::Sphere(sphere) => sphere.along(a.point, b.point, sphere.to_crossing(a, b)),
        }
    }

    /// From the crossing to the dual vertex on the left, and to that on the right, in edge
    /// lengths. Each is positive on its own side; beyond the rim it is zero.
    pub(crate) fn half_dual_ratios(&self, edge: HalfEdge) -> [f64; 2] {
        let ratio = |half: HalfEdge| match self.surface() {
            Surface::Plane | Surface::Periodic(_) => {
                self.triangle(face_of(half)).half_dual_ratios()[side_of(half)]
            }
            Surface::Sphere(sphere) => {
                let [a, b] = self.topology().ends(half).map(|v| self.point(v));
                sphere.left_of(a, b, self.dual_point(face_of(half))) / self.length(half)
            }
        };
        [ratio(edge), self.topology().twin(edge).map_or(0.0, ratio)]
    }

    pub(crate) fn area(&self, face: FaceId) -> f64 {
        match self.surface() {
            Surface::Plane | Surface::Periodic(_) => self.triangle(face).area,
            Surface::Sphere(sphere) => sphere.area(self.corner_sites(face).map(|site| site.point)),
        }
    }

    /// The signed part of a triangle that lies in each corner's cell.
    pub(crate) fn kites(&self, face: FaceId) -> [f64; 3] {
        let Surface::Sphere(sphere) = self.surface() else { return self.triangle(face).kites() };
        let (centre, crossings) =
            (self.dual_point(face), sides(face).map(|edge| self.crossing(edge)));
        let corners = self.corner_sites(face).map(|site| site.point);
        [0, 1, 2].map(|k| sphere.kite([corners[k], crossings[k], centre, crossings[(k + 2) % 3]]))
    }

    /// The sum of a vertex's kites.
    pub(crate) fn cell_area(&self, vertex: VertexId) -> f64 {
        let kite = |edge: HalfEdge| self.kite(face_of(edge), side_of(edge));
        sum_in_any_order(self.star(vertex).map(kite))
    }

    fn kite(&self, face: FaceId, corner: usize) -> f64 {
        let Surface::Sphere(sphere) = self.surface() else { return self.kites(face)[corner] };
        let (centre, edge) = (self.dual_point(face), sides(face)[corner]);
        let site = self.point(self.topology().origin(edge));
        sphere.kite([site, self.crossing(edge), centre, self.crossing(previous(edge))])
    }

    /// The half-edge that starts each of a vertex's fans: one as a rule, more at a pinch.
    pub(crate) fn fan_starts(&self, vertex: VertexId) -> &[HalfEdge] {
        let RimFans { origins, starts } = self.rim_fans();
        let first = origins.partition_point(|&origin| origin < vertex);
        match origins[first..].iter().take_while(|&&origin| origin == vertex).count() {
            0 if self.topology().is_used(vertex) => {
                std::slice::from_ref(&self.topology().anchors[vertex])
            }
            count => &starts[first..first + count],
        }
    }

    /// The half-edge out of a vertex in each of its triangles.
    pub(crate) fn star(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        self.fan_starts(vertex).iter().flat_map(|&start| self.topology().fan_from(start))
    }

    /// A half-edge for each edge at a vertex, counter-clockwise from rim to rim.
    pub(crate) fn spokes(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        self.fan_starts(vertex).iter().flat_map(|&start| self.topology().spokes_from(start))
    }

    /// The corners of a cell, counter-clockwise.
    pub(crate) fn cell(&self, vertex: VertexId) -> impl Iterator<Item = Point> + '_ {
        self.fan_starts(vertex).iter().flat_map(|&start| self.fan_corners(start))
    }

    /// Those in one fan. At the rim they run from the site along the rim to the crossing, through
    /// the dual vertices, and back to the rim.
    pub(crate) fn fan_corners(&self, start: HalfEdge) -> impl Iterator<Item = Point> + '_ {
        let topology = self.topology();
        let site = self.point(topology.origin(start));
        let on_rim = |edge: HalfEdge| topology.twin(edge).is_none();
        let opening = on_rim(start).then(|| [site, self.crossing(start)]);
        let fan = topology.fan_from(start).flat_map(move |edge| {
            let closing = on_rim(previous(edge)).then(|| self.crossing(previous(edge)));
            std::iter::once(self.dual_point(face_of(edge))).chain(closing)
        });
        opening.into_iter().flatten().chain(fan).map(move |p| self.surface().image(p, site))
    }

    /// The distance from a site to the centroid of its cell; zero if it has none.
    pub(crate) fn cell_defect(&self, vertex: VertexId) -> f64 {
        let mut corners = self.cell(vertex).map(|p| self.surface().offset(self.point(vertex), p));
        let Some(first) = corners.next() else { return 0.0 };
        let (mut moment, mut area, mut last) = (Vector::default(), 0.0, first);
        for corner in corners.chain([first]) {
            moment = moment + (last + corner) * last.cross(corner);
            area += last.cross(corner);
            last = corner;
        }
        if area == 0.0 { 0.0 } else { (moment * (1.0 / (3.0 * area))).length() }
    }
}
