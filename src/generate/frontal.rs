//! Frontal Delaunay refinement.
//!
//! The front runs between triangles that are small enough and those that are not. A new point goes
//! on the bisector of a front edge, a spacing from its ends, but never past the circumcentre of the
//! large triangle. Those ends are then its nearest vertices, and lines are never split, so points
//! stay apart and the refinement ends whatever the angles.

use std::collections::VecDeque;

use super::subdomains::Subdomain;
use crate::error::Result;
use crate::geometry::{Point, Site, Surface, Vector};
use crate::spacing::FittedSpacing;
use crate::topology::{
    FaceId, HalfEdge, Id, PerFace, VertexId, face_of, ids, next, previous, side_of, sides,
};

/// Sizes grow by at most this factor from one vertex to the next, away from short fixed edges.
const GROWTH: f64 = 1.25;
/// A triangle is large if its circumcircle is this many times that of an ideal one.
const LARGE: f64 = 1.35;
/// Front edges whose misfits agree to one part in this many take their turns in order of age.
const MISFIT_CLASSES: usize = 1024;
/// A new point stays this many sizes away from every line.
const CLEARANCE: f64 = 0.4;

/// An edge of the front, and its ends, by which to tell that it has since been replaced.
#[derive(Clone, Copy)]
struct Turn {
    /// On the finished side, which changes less. At the rim there is only the open one.
    half_edge: HalfEdge,
    ends: [VertexId; 2],
}

/// Edges that fit the spacing best go first, so that regular patches spread furthest.
struct Queue {
    classes: Vec<VecDeque<Turn>>,
    /// A bit for each class that has an edge.
    occupied: [u64; MISFIT_CLASSES / 64],
}

impl Queue {
    #[inline]
    fn push(&mut self, misfit: f64, half_edge: HalfEdge, ends: [VertexId; 2]) {
        let class = ((misfit * MISFIT_CLASSES as f64) as u32 as usize).min(MISFIT_CLASSES - 1);
        self.classes[class].push_back(Turn { half_edge, ends });
        self.occupied[class / 64] |= 1 << (class % 64);
    }

    #[inline]
    fn pop(&mut self) -> Option<Turn> {
        let word = self.occupied.iter().position(|&bits| bits != 0)?;
        let class = &mut self.classes[64 * word + self.occupied[word].trailing_zeros() as usize];
        if class.len() == 1 {
            self.occupied[word] &= self.occupied[word] - 1;
        }
        class.pop_front()
    }
}

/// The plane has its own copy of the code, with no choice of surface in its loops.
struct Front<'a, const IS_PLANE: bool> {
    subdomain: &'a mut Subdomain,
    spacing: &'a FittedSpacing,
    /// Whether each face still wants a point.
    is_open: PerFace<bool>,
    queue: Queue,
    /// The faces of the cavity being dug, the sides round it, and the sides yet to be looked over.
    cavity: Vec<FaceId>,
    wall: Vec<HalfEdge>,
    pending: Vec<HalfEdge>,
    /// For each face, the number of the last cavity that held it.
    dug: PerFace<u32>,
    attempts: u32,
}

/// Fills a subdomain. Now and then `check` is told its number of vertices, and may stop the work.
pub(super) fn refine(
    subdomain: &mut Subdomain,
    spacing: &FittedSpacing,
    check: &dyn Fn(usize) -> Result<()>,
) -> Result<()> {
    match subdomain.surface {
        Surface::Plane => Front::<true>::new(subdomain, spacing).run(check),
        _ => Front::<false>::new(subdomain, spacing).run(check),
    }
}

impl<'a, const IS_PLANE: bool> Front<'a, IS_PLANE> {
    fn new(subdomain: &'a mut Subdomain, spacing: &'a FittedSpacing) -> Self {
        let faces = subdomain.topology.faces.len();
        Self {
            subdomain,
            spacing,
            is_open: PerFace::filled(false, faces),
            queue: Queue { classes: vec![VecDeque::new(); MISFIT_CLASSES], occupied: [0; _] },
            cavity: ids(0..faces).collect(),
            wall: Vec::new(),
            pending: Vec::new(),
            dug: PerFace::filled(0, faces),
            attempts: 0,
        }
    }

    fn run(mut self, check: &dyn Fn(usize) -> Result<()>) -> Result<()> {
        self.review_cavity(3);
        if self.queue.occupied == [0; _] && self.is_open.first() == Some(&true) {
            self.close(FaceId(0));
        }
        while let Some(Turn { half_edge, ends }) = self.queue.pop() {
            let topology = &self.subdomain.topology;
            let edge = topology.twin(half_edge).unwrap_or(half_edge);
            if self.is_open[face_of(edge)] && topology.ends(half_edge) == ends {
                self.advance(edge)?;
                if self.attempts.is_multiple_of(1 << 14) {
                    check(self.subdomain.points.len())?;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn surface(&self) -> Surface {
        if IS_PLANE { Surface::Plane } else { self.subdomain.surface }
    }

    #[inline(always)]
    fn point(&self, vertex: VertexId) -> Point {
        self.subdomain.points[vertex]
    }

    #[inline(always)]
    fn size(&self, vertex: VertexId) -> f64 {
        self.subdomain.sizes[vertex]
    }

    #[inline(always)]
    fn end_points(&self, edge: HalfEdge) -> [Point; 2] {
        let [a, b] = self.subdomain.topology.ends(edge);
        [self.point(a), self.point(b)]
    }

    #[inline(always)]
    fn sites(&self, face: FaceId) -> [Site; 3] {
        let (site, [a, b, c]) = (
            |vertex: VertexId| Site { point: self.point(vertex), weight: 0.0 },
            self.subdomain.topology.face(face).corners,
        );
        [site(a), site(b), site(c)]
    }

    #[inline(always)]
    fn is_line(&self, edge: HalfEdge) -> bool {
        let face = self.subdomain.topology.face(face_of(edge));
        !face.labels[side_of(edge)].is_free() || self.subdomain.topology.twin(edge).is_none()
    }

    #[inline(always)]
    fn is_large(&self, face: FaceId) -> bool {
        let [a, b, c] = self.subdomain.topology.face(face).corners;
        let size = (LARGE / 3.0) * (self.size(a) + self.size(b) + self.size(c));
        let [u, v] = self.surface().sides([self.point(a), self.point(b), self.point(c)]);
        // The circumradius is the product of the sides over four times the area.
        let (per_size, area) = (1.0 / (size * size), u.cross(v));
        0.75 * (u.squared() * per_size) * v.squared() * (v - u).squared() > area * area
    }

    /// Judges the faces in `self.cavity`, and queues those of their first `side_count` sides that
    /// are on the front. In a new fan each face's third side is the second of another.
    #[inline(always)]
    fn review_cavity(&mut self, side_count: usize) {
        for &face in &self.cavity {
            self.is_open[face] = self.is_large(face);
        }
        for &face in &self.cavity {
            let here = self.is_open[face];
            for &edge in &sides(face)[..side_count] {
                let twin = self.subdomain.topology.twin(edge);
                let beyond = twin.is_some_and(|twin| self.is_open[face_of(twin)]);
                if here == beyond && !(here && self.is_line(edge)) {
                    continue;
                }
                let [a, b] = self.subdomain.topology.ends(edge);
                let length = self.surface().offset(self.point(a), self.point(b)).length();
                let misfit = (2.0 * length / (self.size(a) + self.size(b)) - 1.0).abs();
                if here {
                    self.queue.push(
                        misfit,
                        twin.unwrap_or(edge),
                        if twin.is_some() { [b, a] } else { [a, b] },
                    );
                }
                if beyond {
                    self.queue.push(misfit, edge, [a, b]);
                }
            }
        }
    }

    /// Adds a point before a front edge, or else closes the face there.
    fn advance(&mut self, edge: HalfEdge) -> Result<()> {
        self.attempts += 1;
        let (surface, face, [from, to]) =
            (self.surface(), face_of(edge), self.subdomain.topology.ends(edge));
        let [a, b] = self.end_points(edge);
        let middle = surface.between(a, b, 0.5);
        let along = surface.offset_at(middle, a, b);
        let (length, size) = (along.length(), 0.5 * (self.size(from) + self.size(to)));
        let inward = Vector::new(-along.y, along.x) * (1.0 / length);
        // The distance to the circumcentre.
        let [u, v] = surface.sides([self.point(self.subdomain.topology.apex(edge)), a, b]);
        let furthest = 0.5 * length * u.dot(v) / u.cross(v);
        let place = |side: f64| {
            let height = (side * side - 0.25 * length * length).max(0.25 * length * length).sqrt();
            surface.advance(middle, inward * height.min(furthest))
        };
        if furthest < CLEARANCE * size {
            // The face is large on another side, which will have its turn unless that is a line.
            if !self.is_line(next(edge)) || !self.is_line(previous(edge)) {
                return Ok(());
            }
        } else if self.is_in_sight(edge, place(size)) {
            let there = self.spacing.at(place(size))?.min(GROWTH * size);
            let point = place(0.5 * (size + there));
            if self.dig(face, point, there.min(size)) {
                let subdomain = &mut *self.subdomain;
                subdomain.points.push(point);
                subdomain.sizes.push(there);
                let vertex = subdomain.topology.add_vertex();
                subdomain.topology.fill_cavity(&mut self.cavity, &self.wall, vertex);
                self.is_open.extend([false; 2]);
                self.dug.extend([0; 2]);
                self.review_cavity(2);
                return Ok(());
            }
        }
        self.close(face);
        Ok(())
    }

    /// Gives up on a face, which puts its other sides on the front.
    fn close(&mut self, face: FaceId) {
        self.is_open[face] = false;
        for edge in sides(face) {
            self.queue.push(1.0, edge, self.subdomain.topology.ends(edge));
        }
    }

    /// Whether a point to the left of a half-edge can be reached from it without crossing a line.
    #[inline(always)]
    fn is_in_sight(&self, mut entry: HalfEdge, point: Point) -> bool {
        // The point is a spacing away, so a long walk is a lost one.
        for _ in 0..1000 {
            let (mut onward, mut is_outside) = (HalfEdge::NONE, false);
            for edge in [previous(entry), next(entry)] {
                let [a, b] = self.end_points(edge);
                if self.surface().orientation(a, b, point).is_lt() {
                    is_outside = true;
                    onward = self.subdomain.topology.free_twin(edge).unwrap_or(onward);
                }
            }
            if onward == HalfEdge::NONE {
                return !is_outside;
            }
            entry = onward;
        }
        false
    }

    /// Finds the faces that a point replaces. False if it is too near a line or cannot see them all.
    #[inline(always)]
    fn dig(&mut self, first: FaceId, point: Point, size: f64) -> bool {
        let surface = self.surface();
        self.cavity.clear();
        self.wall.clear();
        self.pending.clear();
        self.cavity.push(first);
        self.dug[first] = self.attempts;
        // Depth first, so that the wall comes out in order.
        self.pending.extend(sides(first).into_iter().rev());
        while let Some(edge) = self.pending.pop() {
            match self.subdomain.topology.free_twin(edge) {
                Some(twin) if self.dug[face_of(twin)] == self.attempts => return false,
                Some(twin)
                    if surface
                        .conflict(self.sites(face_of(twin)), Site { point, weight: 0.0 })
                        .is_gt() =>
                {
                    self.cavity.push(face_of(twin));
                    self.dug[face_of(twin)] = self.attempts;
                    self.pending.extend([previous(twin), next(twin)]);
                }
                twin => {
                    let [a, b] = self.end_points(edge);
                    let gap = || {
                        surface.offset(a, point).squared_distance_to_segment(surface.offset(a, b))
                    };
                    if surface.orientation(a, b, point).is_le()
                        || (twin.is_none() && gap() < (CLEARANCE * size) * (CLEARANCE * size))
                    {
                        return false;
                    }
                    self.wall.push(edge);
                }
            }
        }
        true
    }
}
