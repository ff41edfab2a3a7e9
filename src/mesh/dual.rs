//! The power diagram and the co-volume metrics. Lengths and areas of the dual are signed, so
//! their identities hold on a poorly staggered mesh too.

use crate::buckets::Buckets;
use crate::geometry::{Point, Site, Surface, Vector};
use crate::mesh::Mesh;
use crate::topology::{
    FaceId, HalfEdge, PerVertex, VertexId, face_of, ids, previous, side_of, sides,
};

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
        [0, 1, 2].map(|k| {
            sphere.area([corners[k], crossings[k], centre])
                + sphere.area([corners[k], centre, crossings[(k + 2) % 3]])
        })
    }

    pub(crate) fn cell_areas(&self) -> Vec<f64> {
        let mut areas = PerVertex::filled(0.0, self.vertex_count());
        for (index, face) in self.topology().faces.entries() {
            for (&corner, kite) in face.corners.iter().zip(self.kites(index)) {
                areas[corner] += kite;
            }
        }
        areas.0
    }

    /// The half-edge that starts each of a vertex's fans: one as a rule, more at a pinch.
    pub(crate) fn fan_starts(&self) -> Buckets<HalfEdge, VertexId> {
        let topology = self.topology();
        let inner = |&v: &VertexId| topology.is_used(v) && !topology.is_on_rim(v);
        Buckets::new(self.vertex_count(), || {
            let closed =
                ids(0..self.vertex_count()).filter(inner).map(|v| (v, topology.anchors[v]));
            closed.chain(topology.rim().map(|edge| (topology.origin(edge), edge)))
        })
    }

    /// The corners of a cell, counter-clockwise. At the rim each fan runs from the site along
    /// the rim to the crossing, through the dual vertices, and back to the rim.
    pub(crate) fn cell<'a>(
        &'a self,
        fan_starts: &'a [HalfEdge],
    ) -> impl Iterator<Item = Point> + 'a {
        let topology = self.topology();
        fan_starts.iter().flat_map(move |&start| {
            let on_rim = |edge: HalfEdge| topology.twin(edge).is_none();
            let opening =
                on_rim(start).then(|| [self.point(topology.origin(start)), self.crossing(start)]);
            let fan = topology.fan_from(start).flat_map(move |edge| {
                let closing = on_rim(previous(edge)).then(|| self.crossing(previous(edge)));
                std::iter::once(self.dual_point(face_of(edge))).chain(closing)
            });
            let site = self.point(topology.origin(start));
            opening.into_iter().flatten().chain(fan).map(move |p| self.surface().image(p, site))
        })
    }

    /// The distance from each site to the centroid of its cell; zero where there is no cell.
    pub(crate) fn cell_defects(&self) -> Vec<f64> {
        let fans = self.fan_starts();
        let defect = |vertex: VertexId| {
            let corners = || {
                self.cell(fans.get(vertex)).map(|p| self.surface().offset(self.point(vertex), p))
            };
            let (mut moment, mut area) = (Vector::default(), 0.0);
            for (a, b) in corners().zip(corners().skip(1).chain(corners().take(1))) {
                moment = moment + (a + b) * a.cross(b);
                area += a.cross(b);
            }
            if area == 0.0 { 0.0 } else { (moment * (1.0 / (3.0 * area))).length() }
        };
        ids(0..self.vertex_count()).map(defect).collect()
    }
}
