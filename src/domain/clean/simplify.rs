//! Removes the vertices of short edges, those that matter least to the shape first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Cleaner;
use crate::domain::chart::{Chart, Hold};
use crate::error::Result;
use crate::geometry::{Point, SegmentIndex, Surface};
use crate::topology::{Face, HalfEdge, PerVertex, VertexId};

/// How far any point of the new coast may be from the old.
const MAX_STRAY: f64 = 0.42;
/// How far a constraint or a border may be moved.
pub(super) const LINE_TOLERANCE: f64 = 0.25;
/// Added to the importance of a vertex at which the tag changes.
const TAG_CHANGE: f64 = 0.5;

/// The coast before it was moved, to measure against.
pub(super) struct GivenCoast {
    segments: Vec<[Point; 2]>,
    index: SegmentIndex,
}

impl GivenCoast {
    pub fn of(chart: &Chart) -> Self {
        let lines =
            chart.mesh.topology.sides_where(1, |_, face, side| face.labels[side].is_forward());
        let segments = Vec::from_iter(lines.into_iter().map(|edge| chart.mesh.end_points(edge)));
        Self { index: SegmentIndex::new(Surface::Plane, segments.iter().copied()), segments }
    }

    fn gap(&self, point: Point, segment: usize) -> f64 {
        Surface::Plane.gap(point, self.segments[segment])
    }

    pub fn is_within(&self, point: Point, distance: f64) -> bool {
        self.index.near([point; 2], distance).any(|segment| self.gap(point, segment) <= distance)
    }

    pub fn nearest(&self, point: Point) -> Point {
        self.index.nearest(point, |segment| self.gap(point, segment)).map_or(point, |segment| {
            let [a, b] = self.segments[segment];
            let [along, across] = [b, point].map(|other| Surface::Plane.offset(a, other));
            Surface::Plane.between(a, b, (across.dot(along) / along.squared()).clamp(0.0, 1.0))
        })
    }
}

/// An edge of the line through a vertex: its other end, and its label's line.
#[derive(Clone, Copy, Default)]
struct Leg {
    end: VertexId,
    line: u32,
}

impl Cleaner<'_> {
    fn leg(&self, edge: HalfEdge) -> Leg {
        let topology = &self.chart.mesh.topology;
        let line = topology.label(edge).line().expect("a leg is on a line");
        Leg { end: topology.target(edge), line: line as u32 }
    }

    /// How much the shape would lose with a vertex, if it has an edge under `shortest` and may go.
    fn importance(&self, vertex: VertexId, legs: [Leg; 2], shortest: f64) -> Option<f64> {
        let (mesh, hold, state) = (&self.chart.mesh, self.hold(vertex), self.state(vertex));
        // A corner gives way only to another.
        let calls_for_it = |Leg { end, .. }| {
            let least = shortest * 0.5 * (state.spacing + self.state(end).spacing);
            Surface::Plane.offset(mesh.point(vertex), mesh.point(end)).squared() < least * least
                && (hold < Hold::Corner || self.hold(end) >= hold)
        };
        if state.lines != 2 || hold > Hold::Corner || !legs.into_iter().any(calls_for_it) {
            return None;
        }
        let [a, b] = legs.map(|leg| mesh.point(leg.end));
        let deviation = mesh.surface.gap(mesh.point(vertex), [a, b]) / state.spacing;
        // The span counts too. Else one edge would swallow neighbour after neighbour, in quadratic time.
        let span = (mesh.surface.distance(a, b) / self.state(vertex).spacing).min(2.0);
        let importance =
            if deviation > 1e-9 { deviation + 0.03 * span * span } else { 1e-10 * span };
        let changes_tag = legs[0].line != legs[1].line;
        match self.state(vertex).is_on_coast() {
            true => Some(importance + if changes_tag { TAG_CHANGE } else { 0.0 }),
            false => (deviation < LINE_TOLERANCE && !changes_tag).then_some(importance),
        }
    }

    /// The point of a straight edge that is too far from the given coast, if any is. The vertex `between` its ends is near it.
    pub(super) fn stray_point(
        &self,
        ends: [VertexId; 2],
        between: VertexId,
        given: &GivenCoast,
    ) -> Option<Point> {
        let [a, b] = ends.map(|v| self.chart.mesh.point(v));
        let limit = MAX_STRAY * self.state(ends[0]).spacing.min(self.state(ends[1]).spacing);
        // Homes are on the given coast, and save most searches of it.
        let homes = [ends[0], between, ends[1]].map(|v| self.state(v).home);
        let strays = |&point: &Point| {
            homes.iter().all(|&home| Surface::Plane.offset(point, home).squared() > limit * limit)
                && !given.is_within(point, limit)
        };
        let shares = [0.5, 0.35, 0.65, 0.2, 0.8].into_iter();
        shares.map(|share| Surface::Plane.between(a, b, share)).find(strays)
    }

    pub(super) fn cut_out(&mut self, vertex: VertexId) -> bool {
        let legs = self.chart.through(vertex).map(|edges| edges.map(|edge| self.leg(edge)));
        legs.and_then(|legs| self.cut_out_between(vertex, legs)).is_some()
    }

    /// Merges a vertex into a neighbour on its line. Gives the longer leg's line, which survives.
    fn cut_out_between(&mut self, vertex: VertexId, legs: [Leg; 2]) -> Option<u32> {
        if self
            .rules
            .least_island_sides
            .is_some_and(|sides| self.small_ring(vertex, sides).is_some())
        {
            return None;
        }
        let mesh = &mut self.chart.mesh;
        let [first, second] = legs
            .map(|leg| Surface::Plane.offset(mesh.point(vertex), mesh.point(leg.end)).squared());
        let [near, far] = if first <= second { legs } else { [legs[1], legs[0]] };
        let may_merge = |other| other == near.end || (near.line == far.line && other == far.end);
        mesh.remove(vertex, may_merge).then_some(far.line)
    }

    /// The two legs of each vertex that has just two. Fans are long here, so they are not walked for these.
    fn all_legs(&self) -> PerVertex<[Leg; 2]> {
        let topology = &self.chart.mesh.topology;
        let mut legs = PerVertex::filled([Leg::default(); 2], self.states.len());
        let is_line = |_, face: &Face, side: usize| !face.labels[side].is_free();
        for edge in topology.sides_where(self.context.threads(), is_line) {
            let own = &mut legs[topology.origin(edge)];
            *own = [self.leg(edge), own[0]];
        }
        legs
    }

    pub(super) fn simplify(&mut self, shortest: f64, given: Option<&GivenCoast>) -> Result<()> {
        // The bits of a positive number are in its order.
        let entry = |this: &Self, vertex: VertexId, legs: [Leg; 2]| {
            Some(Reverse((this.importance(vertex, legs, shortest)?.to_bits(), vertex)))
        };
        let mut legs = self.all_legs();
        let mut heap = BinaryHeap::from(self.judge(&Vec::from_iter(self.vertices()), |run| {
            run.iter().filter_map(|&vertex| entry(self, vertex, legs[vertex])).collect()
        }));
        let mut removed = 0u32;
        while let Some(first @ Reverse((_, vertex))) = heap.pop() {
            let ends @ [a, b] = legs[vertex].map(|leg| leg.end);
            let is_due = self.chart.mesh.topology.is_used(vertex)
                && entry(self, vertex, legs[vertex]) == Some(first)
                && given.is_none_or(|given| self.stray_point(ends, vertex, given).is_none());
            let Some(line) = is_due.then(|| self.cut_out_between(vertex, legs[vertex])).flatten()
            else {
                continue;
            };
            for (own, end) in [(a, b), (b, a)] {
                let broken = legs[own].iter_mut().filter(|leg| leg.end == vertex);
                broken.for_each(|leg| *leg = Leg { end, line });
                heap.extend(entry(self, own, legs[own]));
            }
            removed += 1;
            if removed.is_multiple_of(1 << 12) {
                self.go_on()?;
            }
        }
        Ok(())
    }
}
