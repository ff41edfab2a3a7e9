//! Finds a mesh that covers some place twice, though each of its edges looks sound.
//!
//! With every triangle counter-clockwise, the number of triangles over a point changes only across
//! the rim, so only the rim needs searching.

use super::Mesh;
use crate::error::{Code, Diagnostic, Result, bail, warning};
use crate::geometry::{Bounds, Point, SegmentIndex, Surface, hilbert};
use crate::memory;
use crate::topology::{HalfEdge, face_of};

/// Rims that meet by less than this share of an edge's length are taken to touch, not cross:
/// the two banks of a slit lie on one line only up to rounding.
const TOUCH: f64 = 1e-7;
/// The way from one ring to the next is taken in this many steps, so that each is short on any surface.
const STEPS: u32 = 7;
/// Where in a triangle a ring is probed. No step from there ends on a vertex of a lattice.
const PROBE: [f64; 2] = [0.314_159_265, 0.371_828_183];

struct Rim<'a> {
    mesh: &'a Mesh,
    edges: Vec<HalfEdge>,
    index: SegmentIndex,
}

impl Mesh {
    /// Refuses a mesh that has no room on its surface.
    pub(super) fn check_room(&self) -> Result<()> {
        let available = match self.surface() {
            Surface::Plane => return Ok(()),
            Surface::Sphere(sphere) => sphere.total_area(),
            Surface::Periodic(periods) => {
                for [a, b] in self.topology().edges().map(|edge| self.end_points(edge)) {
                    if !periods.allow_edge(self.surface().offset(a, b)) {
                        bail!(
                            Mesh, at: a,
                            "the edge from {a} to {b} spans a third of a period or more; use a finer mesh"
                        );
                    }
                }
                let extent = Bounds::of(self.sites().iter().map(|site| site.point));
                let [width, height] = periods.0;
                width.max(extent.width()) * height.max(extent.height())
            }
        };
        let area: f64 = self.topology().live_faces().map(|face| self.area(face)).sum();
        if area > (1.0 + 1e-6) * available {
            bail!(
                MeshOverlaps,
                "the mesh is folded: its triangles have {:.6} times the area of their surface; remove those that overlap",
                area / available
            );
        }
        Ok(())
    }

    /// A warning of the first place that is covered twice. Triangles are numbered from `base`.
    pub(crate) fn overlap(&self, base: i32) -> Result<Option<Diagnostic>> {
        let edges = Vec::from_iter(self.topology().rim());
        let each = SegmentIndex::ENTRY_BYTES + 2 * memory::growing::<HalfEdge>();
        memory::ensure(edges.len(), each, "rim edges")?;
        let index =
            SegmentIndex::new(self.surface(), edges.iter().map(|&edge| self.end_points(edge)));
        let rim = Rim { mesh: self, edges, index };
        let name = |edge: HalfEdge| i64::from(face_of(edge)) + i64::from(base);
        if let Some([one, other]) = rim.crossing() {
            let place = self.place(self.midpoint(one));
            return Ok(Some(warning!(
                Overlap, at: place,
                "the mesh is folded: rim edges of triangles {} and {} cross near {place}; move or remove one of them",
                name(one),
                name(other)
            )));
        }
        Ok(rim.upper_layer().map(|edge| {
            let place = self.place(self.centroid(face_of(edge)));
            warning!(
                Overlap, at: place,
                "the mesh is folded: triangle {} at {place} lies on top of another; remove one layer",
                name(edge)
            )
        }))
    }

    /// The same as an error.
    pub(crate) fn check_overlap(&self, base: i32) -> Result<()> {
        let refusal = |overlap| Err(Diagnostic { code: Code::MeshOverlaps, ..overlap }.into());
        self.overlap(base)?.map_or(Ok(()), refusal)
    }
}

impl Rim<'_> {
    fn near(&self, segment: [Point; 2]) -> impl Iterator<Item = HalfEdge> + '_ {
        self.index.near(segment, 0.0).map(|found| self.edges[found])
    }

    fn crossing(&self) -> Option<[HalfEdge; 2]> {
        self.edges.iter().find_map(|&edge| {
            let own = self.mesh.end_points(edge);
            let crosses = |&other: &HalfEdge| {
                let others = self.mesh.end_points(other);
                edge < other && self.straddles(own, others) && self.straddles(others, own)
            };
            self.near(own).filter(crosses).min().map(|other| [edge, other])
        })
    }

    /// Whether the ends of `other` lie well to either side of the line through `edge`.
    fn straddles(&self, [a, b]: [Point; 2], other: [Point; 2]) -> bool {
        let surface = self.mesh.surface();
        let along = surface.offset(a, b);
        let to_first = surface.offset(a, other[0]);
        // On a periodic plane, both ends must be of one image.
        let to_second = match surface {
            Surface::Periodic(_) => to_first + surface.offset(other[0], other[1]),
            _ => surface.offset(a, other[1]),
        };
        let [p, q] = [to_first, to_second].map(|end| along.cross(end) / along.squared());
        p.min(q) < -TOUCH && p.max(q) > TOUCH
    }

    /// An edge of a ring whose triangles lie on others. A tour of the rings counts the layers at each.
    fn upper_layer(&self) -> Option<HalfEdge> {
        let (mesh, surface) = (self.mesh, self.mesh.surface());
        let probe = |ring: Vec<HalfEdge>| {
            let [a, b, c] = mesh.topology().face(face_of(ring[0])).corners.map(|v| mesh.point(v));
            let step = surface.offset(a, b) * PROBE[0] + surface.offset(a, c) * PROBE[1];
            (surface.advance(a, step), ring[0])
        };
        let mut tour = Vec::from_iter(mesh.topology().rim_rings().into_iter().map(probe));
        let mut layers = vec![(0, tour.first()?.1)];
        let curve = hilbert::Curve::covering(tour.iter().map(|stop| surface.unfolded(stop.0)));
        tour[1..].sort_by_cached_key(|stop| curve.place(surface.unfolded(stop.0)));
        for pair in tour.windows(2) {
            let (mut from, (goal, edge), mut count) =
                (pair[0].0, pair[1], layers[layers.len() - 1].0);
            for left in (1..=STEPS).rev() {
                let to = if left == 1 {
                    goal
                } else {
                    surface.between(from, goal, 1.0 / f64::from(left))
                };
                count += self
                    .near([from, to])
                    .map(|edge| self.layers_entered([from, to], edge))
                    .sum::<i32>();
                from = to;
            }
            layers.push((count, edge));
        }
        let (lowest, highest) = (layers.iter().min()?, layers.iter().max()?);
        (lowest.0 < highest.0).then_some(highest.1)
    }

    /// 1 if a step enters the mesh across an edge of the rim, and −1 if it leaves.
    fn layers_entered(&self, [from, to]: [Point; 2], edge: HalfEdge) -> i32 {
        let (mut surface, mut points) =
            (self.mesh.surface(), [[from, to], self.mesh.end_points(edge)]);
        if let Surface::Periodic(_) = surface {
            // All four must be of one image.
            let (a, near) =
                (surface.image(points[1][0], from), |point, of| surface.image(point, of));
            (points, surface) =
                ([[from, near(to, from)], [a, near(points[1][1], a)]], Surface::Plane);
        }
        let [[from, to], [a, b]] = points;
        let is_left = |a, b, point| surface.orientation(a, b, point).is_gt();
        let (was_inside, is_inside) = (is_left(a, b, from), is_left(a, b, to));
        let crosses = is_left(from, to, a) == is_inside && is_left(from, to, b) == was_inside;
        i32::from(crosses) * (i32::from(is_inside) - i32::from(was_inside))
    }
}
