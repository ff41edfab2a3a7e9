//! Removes the vertices of short edges, those that matter least to the shape first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rstar::RTree;
use rstar::primitives::Line;

use super::Cleaner;
use crate::domain::chart::{Chart, Hold};
use crate::error::Result;
use crate::geometry::Point;
use crate::topology::{HalfEdge, PerVertex, VertexId};

/// How far any point of the new coast may be from the old.
const MAX_STRAY: f64 = 0.42;
/// How far a constraint or a border may be moved.
pub(super) const LINE_TOLERANCE: f64 = 0.25;
/// Added to the importance of a vertex at which the tag changes.
const TAG_CHANGE: f64 = 0.5;

/// The coast before it was moved, to measure against.
pub(super) struct GivenCoast(RTree<Line<[f64; 2]>>);

impl GivenCoast {
    pub fn of(chart: &Chart) -> Self {
        let lines = chart.mesh.topology.edges().filter(|&edge| chart.is_line(edge)).map(|edge| {
            let [a, b] = chart.mesh.end_points(edge).map(Point::coordinates);
            Line::new(a, b)
        });
        Self(RTree::bulk_load(lines.collect()))
    }

    pub fn is_within(&self, point: Point, distance: f64) -> bool {
        self.0.locate_within_distance(point.coordinates(), distance * distance).next().is_some()
    }

    pub fn nearest(&self, point: Point) -> Point {
        let query = point.coordinates();
        let [x, y] =
            self.0.nearest_neighbor(query).map_or(query, |line| line.nearest_point(&query));
        Point::new(x, y)
    }
}

impl Cleaner<'_> {
    /// How much the shape would lose with a vertex, if it has an edge under `shortest` and may go.
    fn importance(&self, vertex: VertexId, edges: [HalfEdge; 2], shortest: f64) -> Option<f64> {
        let (mesh, hold) = (&self.chart.mesh, self.hold(vertex));
        // A corner gives way only to another.
        let calls_for_it = |edge: HalfEdge| {
            self.relative_length(edge) < shortest
                && (hold < Hold::Corner || self.hold(mesh.topology.target(edge)) >= hold)
        };
        if hold > Hold::Corner || !edges.into_iter().any(calls_for_it) {
            return None;
        }
        let [a, b] = edges.map(|edge| mesh.point(mesh.topology.target(edge)));
        let deviation = mesh.surface.gap(mesh.point(vertex), [a, b]) / self.state(vertex).spacing;
        // The span counts too. Else one edge would swallow neighbour after neighbour, in quadratic time.
        let span = (mesh.surface.distance(a, b) / self.state(vertex).spacing).min(2.0);
        let importance =
            if deviation > 1e-9 { deviation + 0.03 * span * span } else { 1e-10 * span };
        let changes_tag =
            mesh.topology.label(edges[0]).line() != mesh.topology.label(edges[1]).line();
        match self.state(vertex).is_on_coast {
            true => Some(importance + if changes_tag { TAG_CHANGE } else { 0.0 }),
            false => (deviation < LINE_TOLERANCE && !changes_tag).then_some(importance),
        }
    }

    /// The point of a straight edge that is too far from the given coast, if any is.
    pub(super) fn stray_point(&self, ends: [VertexId; 2], given: &GivenCoast) -> Option<Point> {
        let mesh = &self.chart.mesh;
        let [a, b] = ends.map(|v| mesh.point(v));
        let limit = MAX_STRAY * self.state(ends[0]).spacing.min(self.state(ends[1]).spacing);
        let [from, to] = ends.map(|v| mesh.surface.distance(mesh.point(v), self.state(v).home));
        let length = mesh.surface.distance(a, b);
        let may_stray =
            |&share: &f64| (from + share * length).min(to + (1.0 - share) * length) > limit;
        let probes = [0.5, 0.35, 0.65, 0.2, 0.8].into_iter().filter(may_stray);
        probes
            .map(|share| mesh.surface.between(a, b, share))
            .find(|&point| !given.is_within(point, limit))
    }

    /// Merges a vertex into a neighbour on its line, so that the longer edge's tag survives.
    pub(super) fn cut_out(&mut self, vertex: VertexId) -> bool {
        self.chart.through(vertex).is_some_and(|edges| self.cut_out_between(vertex, edges))
    }

    fn cut_out_between(&mut self, vertex: VertexId, edges: [HalfEdge; 2]) -> bool {
        if self
            .rules
            .least_island_sides
            .is_some_and(|sides| self.small_ring(vertex, sides).is_some())
        {
            return false;
        }
        let mesh = &mut self.chart.mesh;
        let [near, far] = if mesh.length(edges[0]) <= mesh.length(edges[1]) {
            edges
        } else {
            [edges[1], edges[0]]
        };
        let is_uniform = mesh.topology.label(near).line() == mesh.topology.label(far).line();
        let [near, far] = [near, far].map(|edge| mesh.topology.target(edge));
        mesh.remove(vertex, |neighbour| neighbour == near || (is_uniform && neighbour == far))
    }

    pub(super) fn simplify(&mut self, shortest: f64, given: Option<&GivenCoast>) -> Result<()> {
        // The bits of a positive number are in its order.
        let entry = |this: &Self, vertex: VertexId| {
            Some(Reverse((
                this.importance(vertex, this.chart.through(vertex)?, shortest)?.to_bits(),
                vertex,
            )))
        };
        let topology = &self.chart.mesh.topology;
        let mut is_wanted = PerVertex::filled(false, self.states.len());
        let is_short = |&edge: &HalfEdge| {
            topology.label(edge).is_forward() && self.relative_length(edge) < shortest
        };
        for edge in topology.half_edges().filter(is_short) {
            topology.ends(edge).into_iter().for_each(|end| is_wanted[end] = true);
        }
        let wanted = self.vertices().filter(|&vertex| is_wanted[vertex]);
        let mut heap: BinaryHeap<_> = wanted.filter_map(|vertex| entry(self, vertex)).collect();
        let mut removed = 0u32;
        while let Some(Reverse((importance, vertex))) = heap.pop() {
            let topology = &self.chart.mesh.topology;
            let Some(edges) =
                topology.is_used(vertex).then(|| self.chart.through(vertex)).flatten()
            else {
                continue;
            };
            if self.importance(vertex, edges, shortest).map(f64::to_bits) != Some(importance) {
                continue;
            }
            let neighbours = edges.map(|edge| topology.target(edge));
            if given.is_none_or(|given| self.stray_point(neighbours, given).is_none())
                && self.cut_out_between(vertex, edges)
            {
                heap.extend(neighbours.into_iter().filter_map(|neighbour| entry(self, neighbour)));
                removed += 1;
                if removed.is_multiple_of(1 << 12) {
                    self.pace.go_on()?;
                }
            }
        }
        Ok(())
    }
}
