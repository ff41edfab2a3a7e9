//! Finds a mesh that covers some place twice, though each of its edges looks sound.
//!
//! With every triangle counter-clockwise, the number of triangles over a point is the number of
//! times that the rim winds round it, so only the rim needs searching.

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree, RTreeObject};

use super::Mesh;
use crate::error::{Result, bail};
use crate::geometry::{Bounds, Point, Surface};
use crate::memory;
use crate::topology::{HalfEdge, face_of};

type RimEdge = GeomWithData<Line<[f64; 2]>, HalfEdge>;

/// Rims that meet by less than this share of an edge's length are taken to touch, not cross:
/// the two banks of a slit lie on one line only up to rounding.
const TOUCH: f64 = 1e-7;

impl Mesh {
    pub(super) fn check_overlap(&self, base: i32) -> Result<()> {
        match self.surface() {
            Surface::Plane => self.check_rim(base),
            Surface::Sphere(sphere) => self.check_area(sphere.total_area()),
            Surface::Periodic(periods) => {
                for edge in self.topology().edges() {
                    let [a, b] = self.topology().ends(edge).map(|v| self.point(v));
                    if !periods.allow_edge(self.surface().offset(a, b)) {
                        bail!(
                            Mesh,
                            "the edge from {a} to {b} spans a third of a period or more; use a finer mesh"
                        );
                    }
                }
                let extent = Bounds::of(self.sites().iter().map(|site| site.point));
                let [width, height] = periods.0;
                self.check_area(width.max(extent.width()) * height.max(extent.height()))
            }
        }
    }

    fn check_area(&self, available: f64) -> Result<()> {
        let area: f64 = self.topology().live_faces().map(|face| self.area(face)).sum();
        if area > (1.0 + 1e-6) * available {
            bail!(
                Mesh,
                "the mesh is folded: its triangles have {:.6} times the area of their surface; remove those that overlap",
                area / available
            );
        }
        Ok(())
    }

    fn check_rim(&self, base: i32) -> Result<()> {
        let topology = self.topology();
        let ends = |edge: HalfEdge| topology.ends(edge).map(|v| self.point(v));
        let rim_edge = |edge: HalfEdge| {
            let [a, b] = ends(edge).map(Point::coordinates);
            RimEdge::new(Line::new(a, b), edge)
        };
        let name = |edge: HalfEdge| i64::from(face_of(edge)) + i64::from(base);
        let rim: Vec<HalfEdge> = topology.rim().collect();
        memory::ensure(
            rim.len(),
            memory::in_tree::<RimEdge>() + 2 * memory::growing::<HalfEdge>(),
            "rim edges",
        )?;
        let tree = RTree::bulk_load(rim.iter().map(|&edge| rim_edge(edge)).collect());

        for &edge in &rim {
            for other in tree.locate_in_envelope_intersecting(rim_edge(edge).envelope()) {
                let (p, q) = (ends(edge), ends(other.data));
                if edge < other.data && self.straddles(p, q) && self.straddles(q, p) {
                    bail!(
                        Mesh,
                        "the mesh is folded: rim edges of triangles {} and {} cross near {}; \
                         move or remove one of them",
                        name(edge),
                        name(other.data),
                        self.midpoint(edge)
                    );
                }
            }
        }

        for ring in self.topology().rim_rings() {
            let face = face_of(ring[0]);
            let inside = self.centroid(face);
            let ray = AABB::from_corners(inside.coordinates(), [f64::MAX, inside.y]);
            let crossings = tree.locate_in_envelope_intersecting(ray);
            if crossings.map(|other| self.winding(ends(other.data), inside)).sum::<i32>() > 1 {
                bail!(
                    Mesh,
                    "the mesh is folded: triangle {} at {inside} lies on top of another; remove one layer",
                    name(ring[0])
                );
            }
        }
        Ok(())
    }

    /// Whether the ends of `other` lie well to either side of the line through `edge`.
    fn straddles(&self, [a, b]: [Point; 2], other: [Point; 2]) -> bool {
        let along = self.surface().offset(a, b);
        let [p, q] = other.map(|end| along.cross(self.surface().offset(a, end)) / along.squared());
        p.min(q) < -TOUCH && p.max(q) > TOUCH
    }

    /// What an edge adds to the winding number of a point, seen along a ray towards +x.
    fn winding(&self, [a, b]: [Point; 2], point: Point) -> i32 {
        let side = self.surface().orientation(a, b, point);
        i32::from(a.y <= point.y && point.y < b.y && side.is_gt())
            - i32::from(b.y <= point.y && point.y < a.y && side.is_lt())
    }
}
