//! A constrained Delaunay triangulation inside a frame, which points and edges join and leave.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::ops::Range;

use super::regularise::{can_flip, remove, restore};
use super::triangulate;
use crate::error::Result;
use crate::geometry::{Bounds, Point, Site, Surface, Triangle};
use crate::topology::{
    FaceId, HalfEdge, Id, Label, PerVertex, Topology, VertexId, face_of, ids, next, previous, sides,
};

#[derive(Clone, Debug)]
pub(crate) struct Constrained {
    pub surface: Surface,
    pub topology: Topology,
    pub points: PerVertex<Point>,
    /// Only these vertices can be on the rim.
    outer: Range<VertexId>,
    pending: Vec<HalfEdge>,
}

/// What a straight path from one vertex to another comes to first.
pub(crate) enum Reached {
    /// The path is now this half-edge, which ends at the goal or at a vertex on the way.
    Edge(HalfEdge),
    /// A labelled half-edge crosses the path.
    Obstacle(HalfEdge),
}

fn unweighted(points: &PerVertex<Point>) -> impl Fn(VertexId) -> Site + Copy + '_ {
    |vertex| Site { point: points[vertex], weight: 0.0 }
}

impl Constrained {
    /// Triangulates points, and four more far round them. Returns each point's vertex too, which
    /// is its own index unless it repeats an earlier point.
    pub fn new(
        surface: Surface,
        mut points: PerVertex<Point>,
        progress: impl FnMut(f64) -> Result<()>,
    ) -> Result<(Self, Vec<VertexId>)> {
        let (count, bounds) = (points.len(), Bounds::of(points.iter().copied()));
        points.extend(bounds.grown(4.0 * bounds.diagonal(), 4.0 * bounds.diagonal()).corners());
        let sites: PerVertex<Site> = ids(0..points.len()).map(unweighted(&points)).collect();
        let topology = triangulate(surface, &sites, progress)?;
        let this = Self {
            surface,
            topology,
            points,
            outer: VertexId::new(count)..VertexId::new(count + 4),
            pending: Vec::new(),
        };
        let mut vertices: Vec<VertexId> = ids(0..count).collect();
        let mut near = VertexId::new(count);
        for vertex in &mut vertices {
            if !this.topology.is_used(*vertex) {
                let point = this.point(*vertex);
                let corners = this.topology.face(this.locate(point, near)).corners;
                *vertex =
                    corners.into_iter().find(|&v| this.point(v) == point).unwrap_or(corners[0]);
            }
            near = *vertex;
        }
        Ok((this, vertices))
    }

    /// Triangulates distinct points that cover a sphere or a periodic plane, which need no frame.
    pub fn closed(surface: Surface, points: PerVertex<Point>) -> Result<Self> {
        let sites: PerVertex<Site> = ids(0..points.len()).map(unweighted(&points)).collect();
        Ok(Self {
            surface,
            topology: triangulate(surface, &sites, |_| Ok(()))?,
            points,
            outer: if matches!(surface, Surface::Sphere(_)) {
                Range::default()
            } else {
                VertexId(0)..VertexId::NONE
            },
            pending: Vec::new(),
        })
    }

    #[inline]
    pub fn point(&self, vertex: VertexId) -> Point {
        self.points[vertex]
    }

    #[inline(always)]
    pub fn end_points(&self, edge: HalfEdge) -> [Point; 2] {
        let [a, b] = self.topology.ends(edge);
        [self.point(a), self.point(b)]
    }

    #[inline(always)]
    pub fn length(&self, edge: HalfEdge) -> f64 {
        let [a, b] = self.end_points(edge);
        self.surface.distance(a, b)
    }

    pub fn midpoint(&self, edge: HalfEdge) -> Point {
        let [a, b] = self.end_points(edge);
        self.surface.between(a, b, 0.5)
    }

    #[inline]
    pub fn triangle(&self, face: FaceId) -> Triangle {
        self.surface.triangle(self.topology.face(face).corners.map(unweighted(&self.points)))
    }

    /// `Greater` if the point is to the left of the half-edge.
    #[inline]
    pub fn side(&self, edge: HalfEdge, point: Point) -> Ordering {
        let [a, b] = self.end_points(edge);
        self.surface.orientation(a, b, point)
    }

    /// The half-edges that leave a vertex.
    #[inline]
    pub fn spokes(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        let anchor = self.topology.anchors[vertex];
        self.topology.fan_from(if self.outer.contains(&vertex) {
            self.topology.fan_start(anchor)
        } else {
            anchor
        })
    }

    pub fn edge_between(&self, from: VertexId, to: VertexId) -> Option<HalfEdge> {
        self.spokes(from).find(|&edge| self.topology.target(edge) == to)
    }

    /// The face that holds a point within the frame, found by walking from a vertex.
    pub fn locate(&self, point: Point, near: VertexId) -> FaceId {
        let mut face = face_of(self.topology.anchors[near]);
        // Among constraints a walk that always prefers one side can cycle, so the choice varies.
        let mut dice = 1u32;
        loop {
            dice = dice.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let mut exits = (0..3).map(|k| sides(face)[(k + (dice >> 16) as usize) % 3]);
            match exits
                .find(|&edge| self.side(edge, point).is_lt())
                .and_then(|edge| self.topology.twin(edge))
            {
                Some(entry) => face = face_of(entry),
                None => return face,
            }
        }
    }

    /// The tag of the face at each point. Points should follow their neighbours.
    pub fn tags_at(&self, points: impl Iterator<Item = Point>) -> impl Iterator<Item = i32> {
        let first = self.topology.faces.iter().find(|face| face.is_live());
        let mut near = first.expect("it has a frame, or covers its surface").corners[0];
        points.map(move |point| {
            let face = self.topology.face(self.locate(point, near));
            near = face.corners[0];
            face.tag
        })
    }

    pub fn add_point(&mut self, point: Point) -> VertexId {
        self.points.push(point);
        self.topology.add_vertex()
    }

    /// The vertex at a point, new if there is none.
    pub fn insert(&mut self, point: Point, near: VertexId) -> VertexId {
        let face = self.locate(point, near);
        if let Some(&vertex) =
            self.topology.face(face).corners.iter().find(|&&v| self.point(v) == point)
        {
            return vertex;
        }
        let vertex = self.add_point(point);
        match sides(face).into_iter().find(|&edge| self.side(edge, point).is_eq()) {
            Some(edge) => _ = self.topology.split(edge, vertex),
            None => self.topology.fill_cavity(&mut vec![face], &sides(face), vertex),
        }
        self.restore_around(vertex);
        vertex
    }

    /// Splits an edge at a point on it or near it, unless that would turn a triangle over.
    pub fn split(&mut self, edge: HalfEdge, point: Point) -> Option<VertexId> {
        let wall =
            [edge, self.topology.twin(edge)?].into_iter().flat_map(|e| [next(e), previous(e)]);
        if !wall.into_iter().all(|side| self.side(side, point).is_gt()) {
            return None;
        }
        let vertex = self.add_point(point);
        self.topology.split(edge, vertex);
        self.restore_around(vertex);
        Some(vertex)
    }

    /// Moves a vertex, unless that would turn a triangle over.
    pub fn move_to(&mut self, vertex: VertexId, point: Point) -> bool {
        let is_possible = self.spokes(vertex).all(|edge| self.side(next(edge), point).is_gt());
        if is_possible {
            self.points[vertex] = point;
            self.restore_around(vertex);
        }
        is_possible
    }

    /// Takes a vertex out by merging it into a neighbour that `may_merge` allows, if it can be.
    pub fn remove(&mut self, vertex: VertexId, may_merge: impl Fn(VertexId) -> bool) -> bool {
        let site = unweighted(&self.points);
        let is_removed =
            remove(self.surface, &mut self.topology, site, vertex, may_merge, &mut self.pending);
        self.restore([]);
        is_removed
    }

    fn restore_around(&mut self, vertex: VertexId) {
        self.topology.for_each_spoke(vertex, |edge| self.pending.extend([edge, next(edge)]));
        self.restore([]);
    }

    /// Flips until these edges, and any that the flips disturb, are Delaunay.
    pub fn restore(&mut self, edges: impl IntoIterator<Item = HalfEdge>) {
        self.pending.extend(edges);
        restore(self.surface, &mut self.topology, unweighted(&self.points), &mut self.pending);
    }

    /// Flips a way clear from `from` towards `to`. Once the edge is labelled, call `restore`.
    pub fn reach(&mut self, from: VertexId, to: VertexId) -> Reached {
        let (start, goal) = (self.point(from), self.point(to));
        let side = |this: &Self, vertex: VertexId| {
            this.surface.orientation(start, goal, this.point(vertex))
        };
        let mut edge = HalfEdge::NONE;
        for spoke in self.spokes(from) {
            let (right, left) = (self.topology.target(spoke), self.topology.apex(spoke));
            match (side(self, right), side(self, left)) {
                (Ordering::Equal, Ordering::Greater) => return Reached::Edge(spoke),
                (Ordering::Less, Ordering::Greater) => edge = next(spoke),
                _ => {}
            }
        }
        let mut crossing = VecDeque::new();
        let end = loop {
            let Some(twin) = self.topology.free_twin(edge) else { return Reached::Obstacle(edge) };
            crossing.push_back(self.topology.ends(edge));
            match side(self, self.topology.apex(twin)) {
                Ordering::Equal => break self.topology.apex(twin),
                Ordering::Greater => edge = next(twin),
                Ordering::Less => edge = previous(twin),
            }
        };
        // One of the crossing edges can always flip, so this ends.
        while let Some([a, b]) = crossing.pop_front() {
            let edge = self.edge_between(a, b).expect("an edge lasts until it is flipped");
            if !can_flip(self.surface, &self.topology, unweighted(&self.points), edge) {
                crossing.push_back([a, b]);
                continue;
            }
            let diagonal = self.topology.flip(edge);
            let halves = std::iter::once(diagonal).chain(self.topology.twin(diagonal));
            self.pending.extend(halves.map(face_of).flat_map(sides));
            let [c, d] = self.topology.ends(diagonal);
            if side(self, c).is_ne() && side(self, c) == side(self, d).reverse() {
                crossing.push_back([c, d]);
            }
        }
        Reached::Edge(self.edge_between(from, end).expect("the way is clear"))
    }

    /// Makes the straight way between two vertices a line, unless another is in the way.
    pub fn lay(&mut self, [mut from, to]: [VertexId; 2], label: Label) -> bool {
        while from != to && self.topology.is_used(from) && self.topology.is_used(to) {
            let Reached::Edge(edge) = self.reach(from, to) else { return false };
            from = self.topology.target(edge);
            self.topology.set_label(edge, label);
            self.restore([]);
        }
        from == to
    }

    /// Visits the faces that can be reached from `start` over edges that are `open`.
    /// `visit` says whether a face is new.
    pub fn flood(
        &self,
        start: FaceId,
        open: impl Fn(HalfEdge) -> bool,
        mut visit: impl FnMut(FaceId) -> bool,
    ) {
        let mut stack = vec![start];
        while let Some(face) = stack.pop() {
            if visit(face) {
                let beyond = sides(face)
                    .into_iter()
                    .filter(|&edge| open(edge))
                    .filter_map(|e| self.topology.twin(e));
                stack.extend(beyond.map(face_of));
            }
        }
    }
}
