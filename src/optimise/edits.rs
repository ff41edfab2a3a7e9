//! Splits, collapses and slides that respect lines, pins and tags. Whether the triangles come out
//! well, or even upright, is for the caller to judge.

use super::islets::Islet;
use super::lines::{Lines, Stop};
use super::workspace::{Mobility, Node, Workspace};
use crate::geometry::Site;
use crate::topology::{HalfEdge, Id, Label, VertexId, previous};

/// The stretch of curve that a sliding vertex has between its two neighbours.
#[derive(Clone, Copy)]
pub(crate) struct Track {
    pub curve: usize,
    pub along: f64,
    behind: Stop,
    ahead: Stop,
    /// If the three may be all the corners of an island.
    islet: Option<Islet>,
}

impl Track {
    /// The place a signed distance from here, if the edges to both neighbours are allowed.
    pub fn slide(&self, lines: &Lines, distance: f64) -> Option<Stop> {
        let limit = if distance > 0.0 { self.ahead.along } else { self.behind.along };
        let along = lines.walk(self.curve, self.along, distance, limit)?;
        let spares_land = |stop: &Stop| self.islet.is_none_or(|islet| islet.allows(stop.point));
        self.admit(lines, lines.stop(self.curve, along)).filter(spares_land)
    }

    fn admit(&self, lines: &Lines, stop: Stop) -> Option<Stop> {
        let allowed = lines.allows_edge(self.curve, self.behind, stop)
            && lines.allows_edge(self.curve, stop, self.ahead);
        allowed.then(|| Stop { along: lines.wrapped(self.curve, stop.along), ..stop })
    }
}

impl Workspace {
    /// The ends of a line edge in the direction of its curve.
    fn forward_ends(&self, edge: HalfEdge) -> [VertexId; 2] {
        let [a, b] = self.topology.ends(edge);
        if self.topology.label(edge).is_forward() { [a, b] } else { [b, a] }
    }

    /// The stops at the ends of a line edge. On a ring the second may be in the next lap.
    fn span(&self, lines: &Lines, curve: usize, edge: HalfEdge) -> [Stop; 2] {
        let stop = |vertex: VertexId, fixed_place: f64| {
            let node = self.node(vertex);
            let along = if node.mobility == Mobility::Sliding { node.along } else { fixed_place };
            Stop { along, point: node.site.point }
        };
        let [a, b] = self.forward_ends(edge);
        let (from, mut to) = (stop(a, 0.0), stop(b, lines.end(curve)));
        if to.along <= from.along {
            to.along += lines.end(curve);
        }
        [from, to]
    }

    pub fn track(&self, lines: &Lines, vertex: VertexId) -> Option<Track> {
        let (track, rim) = self.stretch(lines, vertex)?;
        Some(Track { islet: rim.and_then(|edge| self.islet_at_origin(edge)), ..track })
    }

    /// A track that knows of no islet, and the edge of the rim that leaves its vertex.
    #[inline(always)]
    fn stretch(&self, lines: &Lines, vertex: VertexId) -> Option<(Track, Option<HalfEdge>)> {
        let (topology, Node { along, curve, .. }) = (&self.topology, *self.node(vertex));
        let (curve, mut behind, mut ahead) = (curve as usize, None, None);
        let mut note = |label: Label, leaves: bool, other: VertexId| {
            let node = self.node(other);
            let is_ahead = label.is_forward() == leaves;
            let place = if node.mobility == Mobility::Sliding {
                node.along
            } else if is_ahead {
                lines.end(curve)
            } else {
                0.0
            };
            // On a ring the neighbour may be in another lap.
            let stop = |laps: f64| {
                Some(Stop { along: place + laps * lines.end(curve), point: node.site.point })
            };
            match is_ahead {
                true => ahead = stop(if place <= along { 1.0 } else { 0.0 }),
                false => behind = stop(if place >= along { -1.0 } else { 0.0 }),
            }
        };
        let mut rim = None;
        topology.for_each_spoke(vertex, |edge| {
            rim = rim.or(topology.is_rim(edge).then_some(edge));
            if !topology.label(edge).is_free() {
                note(topology.label(edge), true, topology.target(edge));
            }
            if !topology.label(previous(edge)).is_free() {
                note(topology.label(previous(edge)), false, topology.apex(edge));
            }
        });
        Some((Track { curve, along, behind: behind?, ahead: ahead?, islet: None }, rim))
    }

    /// Whether no corner of the edge's triangles is frozen.
    pub fn is_editable(&self, edge: HalfEdge) -> bool {
        let topology = &self.topology;
        let far = topology.twin(edge).map(|twin| topology.apex(twin));
        let near = [topology.origin(edge), topology.target(edge), topology.apex(edge)];
        near.into_iter().chain(far).all(|v| !self.node(v).frozen)
    }

    /// A node half way between two, with their tag if they share one.
    pub fn halfway(&self, a: VertexId, b: VertexId) -> Node {
        let (a, b) = (self.node(a), self.node(b));
        Node {
            site: Site {
                point: self.surface.between(a.site.point, b.site.point, 0.5),
                weight: 0.5 * (a.site.weight + b.site.weight),
            },
            spacing: 0.5 * (a.spacing + b.spacing),
            along: 0.0,
            curve: 0,
            input: VertexId::NONE,
            // A negative tag would read back from a file as a pin.
            tag: if a.tag == b.tag { a.tag.max(0) } else { 0 },
            sibling: VertexId::NONE,
            mobility: Mobility::Free,
            is_on_rim: false,
            frozen: false,
            graded: a.graded || b.graded,
        }
    }

    /// Adds a vertex in the middle of an edge. Returns the half-edge to it from the origin.
    pub fn split(&mut self, lines: &Lines, edge: HalfEdge) -> Option<HalfEdge> {
        let [a, b] = self.topology.ends(edge);
        let mut node = self.halfway(a, b);
        if let Some(curve) = self.topology.label(edge).line() {
            if !lines.may_split(curve) {
                return None;
            }
            let [behind, ahead] = self.span(lines, curve, edge);
            let middle = lines.middle(curve, behind, ahead)?;
            let stop = Track { curve, along: middle.along, behind, ahead, islet: None }
                .admit(lines, middle)?;
            (node.site.point, node.along, node.mobility) =
                (stop.point, stop.along, Mobility::Sliding);
            (node.curve, node.is_on_rim) = (curve as u32, self.topology.twin(edge).is_none());
        }
        let vertex = self.add_node(node);
        Some(self.topology.split(edge, vertex))
    }

    /// Merges the ends of an edge and returns the survivor. On `None` nothing has changed.
    pub fn collapse(&mut self, lines: &Lines, edge: HalfEdge) -> Option<VertexId> {
        let [mut kept, mut removed] = self.topology.ends(edge);
        let claim = |v: VertexId| {
            (self.node(v).mobility, self.node(v).tag != 0, self.node(v).input != VertexId::NONE)
        };
        if claim(removed) > claim(kept) {
            (kept, removed) = (removed, kept);
        }
        let (survivor, victim) = (*self.node(kept), *self.node(removed));
        let on_line = !self.topology.label(edge).is_free();
        let allowed = victim.mobility == if on_line { Mobility::Sliding } else { Mobility::Free }
            && (victim.tag == 0 || victim.tag == survivor.tag)
            && self.topology.can_collapse(edge)
            && !self.closes_pinched_hole(kept, removed)
            && lines.least_island_sides.is_none_or(|sides| !self.may_be_short_ring(edge, sides));
        if !allowed {
            return None;
        }
        let mut merged = match survivor.mobility == victim.mobility {
            true => self.halfway(kept, removed),
            false => survivor,
        };
        if on_line {
            let stop = self.merged_stop(lines, edge, kept, removed)?;
            if self.islet_at_edge(edge).is_some_and(|islet| !islet.allows(stop.point)) {
                return None;
            }
            (merged.site.point, merged.along) = (stop.point, stop.along);
        }
        self.topology.collapse(edge, kept);
        self.place(kept, merged.site, merged.along);
        self.node_mut(kept).spacing = merged.spacing;
        Some(kept)
    }

    /// Whether an edge at a vertex crosses from rim to rim, which shuts a channel to whole cells.
    pub fn has_narrows_at(&self, vertex: VertexId) -> bool {
        let is_on_rim = |v: VertexId| self.node(v).is_on_rim;
        is_on_rim(vertex)
            && self.topology.is_used(vertex)
            && self.topology.fan(vertex).any(|edge| self.topology.is_narrows(edge, is_on_rim))
    }

    /// Where on its curve the survivor of a collapse can stand.
    fn merged_stop(
        &self,
        lines: &Lines,
        edge: HalfEdge,
        kept: VertexId,
        removed: VertexId,
    ) -> Option<Stop> {
        let [first, second] = self.forward_ends(edge);
        if self.node(kept).mobility == Mobility::Fixed {
            let track = self.stretch(lines, removed)?.0;
            let stay = Stop { along: 0.0, point: self.point(kept) };
            return lines.allows_edge(track.curve, track.behind, track.ahead).then_some(stay);
        }
        let (track, onward) = (self.stretch(lines, first)?.0, self.stretch(lines, second)?.0);
        let lap = if track.ahead.along > onward.along { lines.end(track.curve) } else { 0.0 };
        let ahead = Stop { along: onward.ahead.along + lap, ..onward.ahead };
        let (from, to) = (Stop { along: track.along, point: self.point(first) }, track.ahead);
        let joined = Track { ahead, ..track };
        let middle = lines.middle(track.curve, from, to);
        middle.into_iter().chain([from, to]).find_map(|stop| joined.admit(lines, stop))
    }

    /// Whether the merge would lay two edges on each other that meet only through a pinch,
    /// which the connectivity, seeing each fan as its own vertex, cannot tell.
    fn closes_pinched_hole(&self, kept: VertexId, removed: VertexId) -> bool {
        let mut closes = false;
        self.topology.for_each_neighbour(removed, |p| {
            let pinch = self.node(p);
            if p == kept
                || (pinch.sibling == VertexId::NONE && self.node(kept).sibling == VertexId::NONE)
            {
                return;
            }
            let is_copy = |q: VertexId| {
                q != p && pinch.sibling != VertexId::NONE && self.node(q).input == pinch.input
            };
            for own in self.siblings(kept) {
                closes |= is_copy(own);
                self.topology
                    .for_each_neighbour(own, |q| closes |= is_copy(q) || (q == p && own != kept));
            }
        });
        closes
    }
}
