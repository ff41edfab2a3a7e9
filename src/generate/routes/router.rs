//! Finds the chain of a mesh's edges that follows a line best.
//!
//! All lengths here are in local spacings.

use std::collections::{BTreeMap, VecDeque};

use crate::domain::{End, Route};
use crate::error::Result;
use crate::geometry::Point;
use crate::mesh::{Locator, Mesh};
use crate::spacing::FittedSpacing;
use crate::topology::{PerVertex, VertexId};

/// A point that is further than this from every vertex lies in water that became land.
const REACH: f64 = 1.1;
/// A vertex of an earlier route counts as this much nearer, so that lines side by side become one.
const MERGING: f64 = 0.12;
/// A vertex of the rim counts as this much further, so that a line along the coast keeps off it.
const SHYNESS: f64 = 0.45;
/// What an edge costs, against the squared gap summed along the line.
const EDGE_COST: f64 = 0.02;
/// A short cut passes at most this many of the vertices that were nearest.
const LONGEST_CUT: usize = 8;
/// A chain comes back to a vertex only if its line went further away than this.
const CURL: f64 = 0.95;
/// The search for a way round land gives up after this many vertices.
const MOST_SEARCHED: usize = 60;

/// A point of a line, and the spacing there.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub point: Point,
    pub spacing: f64,
}

/// The vertices that stand for a stretch of a route, each with the mark that it is nearest to.
pub(super) struct Chain {
    pub stops: Vec<(VertexId, usize)>,
    pub marks: Vec<Mark>,
    pub tag: Option<i32>,
    pub ends: [End; 2],
}

pub(super) struct Router<'a> {
    mesh: &'a Mesh,
    locator: Locator,
    spacing: &'a FittedSpacing,
    is_on_rim: PerVertex<bool>,
    is_on_exact_line: PerVertex<bool>,
    is_on_route: PerVertex<bool>,
    /// Where a route could not be followed.
    pub losses: Vec<Point>,
}

impl<'a> Router<'a> {
    pub fn new(mesh: &'a Mesh, spacing: &'a FittedSpacing) -> Self {
        let (topology, none) = (mesh.topology(), PerVertex::filled(false, mesh.vertex_count()));
        let (mut is_on_rim, mut is_on_exact_line) = (none.clone(), none.clone());
        for edge in topology.bound_edges(1) {
            let flags =
                if topology.twin(edge).is_none() { &mut is_on_rim } else { &mut is_on_exact_line };
            topology.ends(edge).into_iter().for_each(|end| flags[end] = true);
        }
        let locator = mesh.locator_of(|_| true);
        Self {
            mesh,
            locator,
            spacing,
            is_on_rim,
            is_on_exact_line,
            is_on_route: none,
            losses: Vec::new(),
        }
    }

    pub fn mark(&self, point: Point) -> Result<Mark> {
        Ok(Mark { point, spacing: self.spacing.at(point)? })
    }

    pub fn gap(&self, mark: Mark, vertex: VertexId) -> f64 {
        self.mesh.surface().offset(mark.point, self.mesh.point(vertex)).length() / mark.spacing
    }

    /// The neighbour at which `cost` is least, if it is less there.
    fn downhill(&self, from: VertexId, cost: impl Fn(VertexId) -> f64) -> Option<VertexId> {
        let mut best = (cost(from), from);
        self.mesh.topology().for_each_neighbour(from, |other| {
            best = Some((cost(other), other)).filter(|found| found.0 < best.0).unwrap_or(best);
        });
        Some(best.1).filter(|&vertex| vertex != from)
    }

    pub fn nearest(&self, mark: Mark) -> VertexId {
        let start = self.locator.nearest(mark.point);
        let steps =
            std::iter::successors(Some(start), |&at| self.downhill(at, |v| self.gap(mark, v)));
        steps.last().unwrap_or(start)
    }

    fn shy_gap(&self, mark: Mark, vertex: VertexId) -> f64 {
        self.gap(mark, vertex) + if self.is_on_rim[vertex] { SHYNESS } else { 0.0 }
    }

    /// It does not depend on earlier routes, so that all that end at one point meet.
    fn anchor(&self, mark: Mark, end: End) -> VertexId {
        let cost = |vertex: VertexId| {
            let is_right = match end {
                End::Coast => self.is_on_rim[vertex],
                End::ExactLine => self.is_on_exact_line[vertex],
                End::Open | End::Passing => return self.shy_gap(mark, vertex),
            };
            self.gap(mark, vertex) + if is_right { 0.0 } else { REACH }
        };
        let start = self.nearest(mark);
        self.downhill(start, cost).unwrap_or(start)
    }

    /// The fewest edges from one vertex to another nearby, without the first vertex.
    fn way(&self, from: VertexId, to: VertexId) -> Option<Vec<VertexId>> {
        let (mut onward, mut pending) = (BTreeMap::from([(to, to)]), VecDeque::from([to]));
        while !onward.contains_key(&from) {
            let at = pending.pop_front().filter(|_| onward.len() < MOST_SEARCHED)?;
            self.mesh.topology().for_each_neighbour(at, |other| {
                onward.entry(other).or_insert_with(|| {
                    pending.push_back(other);
                    at
                });
            });
        }
        Some(
            std::iter::successors(Some(from), |at| (*at != to).then(|| onward[at]))
                .skip(1)
                .collect(),
        )
    }

    pub fn chains(&mut self, route: &Route) -> Result<Vec<Chain>> {
        let marks =
            route.points.iter().map(|&point| self.mark(point)).collect::<Result<Vec<_>>>()?;
        let (mut chains, mut first) = (Vec::new(), 0);
        while first < marks.len() {
            let skipped = marks[first..]
                .iter()
                .take_while(|&&m| self.gap(m, self.nearest(m)) > REACH)
                .count();
            self.losses.extend((skipped > 0).then(|| marks[first + skipped / 2].point));
            first += skipped;
            if first < marks.len() {
                let start = if first == 0 { route.ends[0] } else { End::Coast };
                let chain = self.chain(&marks[first..], [start, route.ends[1]], route.tag);
                chain.stops.iter().for_each(|&(vertex, _)| self.is_on_route[vertex] = true);
                first += chain.marks.len();
                chains.push(chain);
            }
        }
        Ok(chains)
    }

    /// Follows the marks for as long as the mesh does.
    fn chain(&mut self, marks: &[Mark], mut ends: [End; 2], tag: Option<i32>) -> Chain {
        let mut visits = vec![(self.anchor(marks[0], ends[0]), 0)];
        let mut count = marks.len();
        for (index, &mark) in marks.iter().enumerate().skip(1) {
            let cost = |v: VertexId| {
                self.shy_gap(mark, v) - if self.is_on_route[v] { MERGING } else { 0.0 }
            };
            while let Some(vertex) = self.downhill(visits[visits.len() - 1].0, cost) {
                visits.push((vertex, index));
            }
            let last = visits.len() - 1;
            let (vertex, closest) = visits[last];
            if self.gap(mark, vertex) > REACH + SHYNESS {
                (count, ends[1]) = (index, End::Coast);
                self.losses.push(mark.point);
                break;
            }
            if last > 0 && self.gap(mark, vertex) < self.gap(marks[closest], vertex) {
                visits[last].1 = index;
            }
        }
        let (marks, last) = (&marks[..count], visits[visits.len() - 1].0);
        let way = self.way(last, self.anchor(marks[count - 1], ends[1]));
        self.losses.extend(way.is_none().then(|| marks[count - 1].point));
        visits.iter_mut().for_each(|visit| visit.1 = visit.1.min(count - 1));
        visits.extend(
            [last].into_iter().chain(way.unwrap_or_default()).map(|vertex| (vertex, count - 1)),
        );
        Chain {
            stops: self.without_curls(&self.straightened(&visits, marks), marks),
            marks: marks.to_vec(),
            tag,
            ends,
        }
    }

    /// A curl would make the line seem to fork, or to run against itself.
    fn without_curls(&self, stops: &[(VertexId, usize)], marks: &[Mark]) -> Vec<(VertexId, usize)> {
        let mut kept: Vec<(VertexId, usize)> = Vec::new();
        for &(vertex, last) in stops {
            let is_curl = |&k: &usize| {
                kept[k].0 == vertex
                    && marks[kept[k].1..=last].iter().all(|&mark| self.gap(mark, vertex) < CURL)
            };
            if let Some(start) = (kept.len().saturating_sub(LONGEST_CUT)..kept.len()).find(is_curl)
            {
                kept.truncate(start + 1);
            }
            kept.push((vertex, last));
        }
        kept
    }

    /// The cheapest chain through some of the vertices that were visited, in their order.
    fn straightened(&self, visits: &[(VertexId, usize)], marks: &[Mark]) -> Vec<(VertexId, usize)> {
        let (mesh, surface) = (self.mesh, self.mesh.surface());
        let cost = |(a, first): (VertexId, usize), (b, last): (VertexId, usize)| {
            let mut is_edge = false;
            mesh.topology().for_each_neighbour(a, |other| is_edge |= other == b);
            let edge = surface.offset(mesh.point(a), mesh.point(b));
            let strays = marks[first..=last].windows(2).map(|pair| {
                let (offset, spacing) =
                    (surface.offset(mesh.point(a), pair[1].point), pair[1].spacing);
                let squared = if a == b {
                    offset.squared()
                } else {
                    offset.squared_distance_to_segment(edge)
                };
                squared * surface.offset(pair[0].point, pair[1].point).length()
                    / (spacing * spacing * spacing)
            });
            (is_edge || a == b).then(|| strays.sum::<f64>() + if is_edge { EDGE_COST } else { 0.0 })
        };
        // For each visit, the least cost of reaching it and the visit before.
        let mut best = vec![(0.0, 0)];
        for to in 1..visits.len() {
            let ways = (to.saturating_sub(LONGEST_CUT)..to)
                .filter_map(|from| Some((best[from].0 + cost(visits[from], visits[to])?, from)));
            let cheapest = ways.min_by(|a: &(f64, usize), b| a.0.total_cmp(&b.0));
            best.push(cheapest.expect("each visit is next to the one before"));
        }
        let back =
            std::iter::successors(Some(visits.len() - 1), |&at| (at > 0).then(|| best[at].1));
        let mut stops = Vec::from_iter(back.map(|at| visits[at]));
        stops.reverse();
        stops
    }
}
