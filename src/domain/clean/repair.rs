//! The worklist that mends what spreading leaves. Each fault has its remedies, which a vertex gets
//! in turn, and only the surroundings of a change are looked at again.
//!
//! The mildest remedy comes first, and a vertex gets each at most once, so the worklist ends.
//!
//! - An island has too few sides for the model: its longest side is divided.
//! - An edge strays from the given coast: it is drawn back, or divided.
//! - A wedge of sea is too sharp: its tip is drawn in, or cut off.
//! - An edge between two fixed points is too short: it is bent out into the sea.
//! - A narrow slot ends in two right angles, and the mesh has no weights: one corner is drawn back.
//! - An edge is too short, or water or land is too narrow: corners give way, a vertex is cut out,
//!   an islet is dropped, and at last the tether grows.

use std::collections::BTreeSet;

use super::Cleaner;
use super::simplify::GivenCoast;
use super::spread::TETHER;
use crate::domain::chart::Hold;
use crate::error::Result;
use crate::geometry::{Point, Vector};
use crate::topology::{HalfEdge, Id, VertexId, face_of, previous};

/// A gap that lacks more than this share is a fault.
const TOLERATED: f64 = 0.1;
/// In radians: a wedge of sea that is sharper holds no good triangle. It is opened to the second.
const SHARPEST_TIP: f64 = 0.66;
const BLUNT_TIP: f64 = 0.73;
/// The sides of a tip stay this long.
const SHORTEST_SIDE: f64 = 0.66;
/// A shorter edge has no room for another vertex.
const LEAST_DIVIDED: f64 = 1.25;
/// The share of the way to the given coast by which the ends of an edge, or its new vertex, are drawn.
const DRAWN_ENDS: f64 = 0.15;
const DRAWN_MIDDLE: f64 = 0.3;
/// What a tether gains each time that it is lengthened, and the most that it can be.
const SLACK: f64 = 0.15;
const LONGEST_TETHER: f64 = 1.0;
/// The edges between fixed points that are bent, if the sea spans so many radians at each, and their new sides.
const BULGED: std::ops::Range<f64> = 0.25..0.6;
const JUTTING: f64 = 3.0;
const BULGE_SIDE: f64 = 0.72;
/// A slot is square if it is narrower than this and its corners span so many radians. The blunter is drawn back so far.
const SLOT_WIDTH: f64 = 1.05;
const RIGHT_ANGLES: [std::ops::Range<f64>; 2] = [1.5..1.7, 1.5..2.1];
const SKEW: f64 = 0.15;
const SKEW_STEPS: u32 = 8;

/// In the order in which they are seen to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fault {
    /// An island has too few sides for the model.
    FewSides,
    /// An edge is too far from the given coast.
    Stray,
    /// A wedge of sea is too sharp.
    Sharp,
    /// An edge between two fixed points is too short.
    Pinned,
    /// A slot ends in two right angles, between which no triangle without weights holds its dual vertex.
    Square,
    /// An edge is too short, or water or land too narrow.
    Narrow,
}

#[derive(Clone, Copy)]
enum Remedy {
    Divide,
    DrawIn,
    Blunt,
    /// Spreads again, with corners giving way too.
    Push,
    /// Takes a vertex out. At a narrows that takes land away, which cannot close a strait.
    Cut,
    CutOrDropIslet,
    DropIsletOrCut,
    /// Makes plain vertices of corners.
    Release,
    /// Bends an edge out into the sea, so that land parts its ends.
    Bulge,
    /// Draws one corner back along its side.
    Skew,
    /// Lets the coast go further from where it was.
    Slacken,
}

impl Fault {
    pub(super) const COUNT: usize = 6;

    fn remedies(self) -> &'static [Remedy] {
        use Remedy::*;
        match self {
            Self::FewSides => &[Divide; 8],
            Self::Stray => &[DrawIn; 4],
            Self::Sharp => &[Blunt; 4],
            Self::Pinned => &[Bulge],
            Self::Square => &[Skew; 2],
            Self::Narrow => &[
                Push,
                Cut,
                CutOrDropIslet,
                DropIsletOrCut,
                Release,
                Slacken,
                DropIsletOrCut,
                Slacken,
                Slacken,
                DropIsletOrCut,
                Slacken,
                Slacken,
            ],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Violation {
    pub fault: Fault,
    /// In the chart's plane.
    pub point: Point,
    vertex: VertexId,
    /// The other end of the edge, or the vertex across the gap.
    other: VertexId,
    severity: f64,
}

impl Cleaner<'_> {
    /// Mends the faults at these vertices, and those that mending makes. Gives those that are left.
    pub(super) fn repair(
        &mut self,
        given: &GivenCoast,
        mut dirty: Vec<VertexId>,
    ) -> Result<Vec<Violation>> {
        let mut given_up = BTreeSet::new();
        while !dirty.is_empty() {
            let mut violations =
                self.judge(&dirty, |run| self.violations(run.iter().copied(), given));
            violations
                .sort_by(|a, b| a.fault.cmp(&b.fault).then(b.severity.total_cmp(&a.severity)));
            let mut disturbed = BTreeSet::new();
            for violation @ Violation { fault, vertex, other, .. } in violations {
                // What has just changed is judged again first.
                if disturbed.contains(&vertex) || disturbed.contains(&other) {
                    disturbed.insert(vertex);
                    continue;
                }
                let used = &mut self.states[vertex].remedies[fault as usize];
                let Some(&remedy) = fault.remedies().get(usize::from(*used)) else {
                    given_up.insert(vertex);
                    continue;
                };
                *used += 1;
                let (topology, known) = (&self.chart.mesh.topology, self.states.len());
                for centre in [vertex, other].into_iter().filter(|&v| topology.is_used(v)) {
                    disturbed.insert(centre);
                    topology.for_each_neighbour(centre, |near| _ = disturbed.insert(near));
                }
                self.apply(remedy, violation, given)?;
                disturbed.extend((known..self.states.len()).map(VertexId::new));
            }
            dirty = self.spread_from(disturbed.into_iter().collect(), 1.0, true);
            self.go_on()?;
        }
        Ok(self.violations(given_up, given))
    }

    pub(super) fn violations(
        &self,
        vertices: impl IntoIterator<Item = VertexId>,
        given: &GivenCoast,
    ) -> Vec<Violation> {
        let (mesh, mut found) = (&self.chart.mesh, Vec::new());
        for vertex in vertices.into_iter().filter(|&vertex| mesh.topology.is_used(vertex)) {
            let (state, here) = (self.state(vertex), mesh.point(vertex));
            let mut note = |fault, other, point, severity| {
                found.push(Violation { fault, point, vertex, other, severity })
            };
            let load = self.load(vertex, 1.0, true);
            if load.shortfall > TOLERATED && self.is_movable(vertex) {
                note(Fault::Narrow, load.rival, here, load.shortfall);
            }
            let Some(edge) = self.coast_from(vertex) else { continue };
            let ahead = mesh.topology.target(edge);
            // A longer tether is leave to stray.
            if state.tether.max(self.state(ahead).tether) == TETHER
                && let Some(point) = self.stray_point([vertex, ahead], vertex, given)
            {
                note(Fault::Stray, ahead, point, 0.0);
            }
            if self.chart.is_coast(previous(edge))
                && state.wedge == VertexId::NONE
                && self.angle_at(here, [ahead, mesh.topology.apex(edge)]) < SHARPEST_TIP
                && self.is_plain(vertex)
            {
                note(Fault::Sharp, ahead, here, 0.0);
            }
            if let Some(point) = self.bulge_of(edge) {
                note(Fault::Pinned, ahead, point, 0.0);
            }
            if let Some(point) = self.skew_of(edge) {
                note(Fault::Square, ahead, point, 0.0);
            }
            let ring =
                self.rules.least_island_sides.and_then(|least| self.small_ring(vertex, least - 1));
            if ring.is_some_and(|ring| {
                self.is_island(&ring)
                    && ring.iter().all(|&side| mesh.length(side) <= mesh.length(edge))
            }) {
                note(Fault::FewSides, ahead, mesh.midpoint(edge), 0.0);
            }
        }
        found
    }

    fn middle(&self, ends: [VertexId; 2]) -> Point {
        let [a, b] = ends.map(|end| self.chart.mesh.point(end));
        self.chart.mesh.surface.between(a, b, 0.5)
    }

    /// The tip that would lengthen a short edge of the coast between fixed points, as at the end of a pier.
    fn bulge_of(&self, edge: HalfEdge) -> Option<Point> {
        let (mesh, ends) = (&self.chart.mesh, self.chart.mesh.topology.ends(edge));
        if ends.map(|end| self.hold(end)) != [Hold::Fixed; 2]
            || !BULGED.contains(&self.relative_length(edge))
        {
            return None;
        }
        let ([a, b], length) = (mesh.end_points(edge), self.relative_length(edge));
        let along = mesh.surface.offset(a, b);
        let height = (BULGE_SIDE * BULGE_SIDE / (length * length) - 0.25).sqrt();
        let juts_out = |end: &VertexId| self.sea_angle(*end) > JUTTING;
        ends.iter().all(juts_out).then(|| {
            mesh.surface.advance(self.middle(ends), Vector::new(-along.y, along.x) * height)
        })
    }

    /// Where the blunter corner should go, if an edge of the coast is the square end of a slot.
    fn skew_of(&self, edge: HalfEdge) -> Option<Point> {
        let (mesh, length) = (&self.chart.mesh, self.relative_length(edge));
        let ends = mesh.topology.ends(edge);
        if !self.rules.is_unweighted
            || length >= SLOT_WIDTH
            || !ends.iter().all(|&end| self.is_movable(end))
        {
            return None;
        }
        let first =
            Some(self.sea_angle(ends[0])).filter(|angle| RIGHT_ANGLES[1].contains(angle))?;
        let (second, [a, b]) = (self.sea_angle(ends[1]), mesh.end_points(edge));
        let along = mesh.surface.offset(a, b) * (SKEW / length);
        (RIGHT_ANGLES[0].contains(&first.min(second)) && RIGHT_ANGLES[1].contains(&second)).then(
            || {
                mesh.surface
                    .advance(if first < second { b } else { a }, Vector::new(-along.y, along.x))
            },
        )
    }

    /// In radians.
    fn sea_angle(&self, vertex: VertexId) -> f64 {
        let faces = self.chart.mesh.spokes(vertex).filter(|&edge| self.chart.is_sea(face_of(edge)));
        let topology = &self.chart.mesh.topology;
        faces
            .map(|edge| {
                self.angle_at(
                    self.chart.mesh.point(vertex),
                    [topology.target(edge), topology.apex(edge)],
                )
            })
            .sum()
    }

    fn is_plain(&self, vertex: VertexId) -> bool {
        self.is_movable(vertex) && self.hold(vertex) < Hold::Corner
    }

    fn angle_at(&self, point: Point, ends: [VertexId; 2]) -> f64 {
        let mesh = &self.chart.mesh;
        let [a, b] = ends.map(|end| mesh.surface.offset(point, mesh.point(end)));
        a.angle_to(b)
    }

    fn apply(&mut self, remedy: Remedy, violation: Violation, given: &GivenCoast) -> Result<()> {
        let pair = [violation.vertex, violation.other];
        match remedy {
            Remedy::Divide => {
                self.divide(pair, violation.point)?;
                self.slacken(pair);
            }
            Remedy::DrawIn => self.draw_in(pair, violation.point, given)?,
            Remedy::Blunt => _ = self.blunt(violation.vertex, given),
            Remedy::Push => {}
            Remedy::Cut => _ = self.cut_cheaper(pair),
            Remedy::CutOrDropIslet => _ = self.cut_cheaper(pair) || self.drop_smaller_islet(pair),
            Remedy::DropIsletOrCut => _ = self.drop_smaller_islet(pair) || self.cut_cheaper(pair),
            Remedy::Release => {
                for vertex in pair {
                    if self.hold(vertex) == Hold::Corner {
                        self.chart.holds[vertex] = Hold::Plain;
                    }
                }
            }
            Remedy::Bulge => {
                if let Some(vertex) = self.divide(pair, self.middle(pair))? {
                    self.chart.mesh.move_to(vertex, violation.point);
                    self.states[vertex].home = violation.point;
                }
            }
            Remedy::Skew => {
                let mesh = &mut self.chart.mesh;
                let [own, other] =
                    pair.map(|end| mesh.surface.distance(mesh.point(end), violation.point));
                let corner = pair[usize::from(other < own)];
                let start = mesh.point(corner);
                // The flips after each step clear the way for the next.
                for step in 1..=SKEW_STEPS {
                    let share = f64::from(step) / f64::from(SKEW_STEPS);
                    mesh.move_to(corner, mesh.surface.between(start, violation.point, share));
                }
                self.states[corner].home = mesh.point(corner);
            }
            Remedy::Slacken => self.slacken(pair),
        }
        Ok(())
    }

    /// The new vertex counts its neighbour's remedies as its own, so that the worklist ends.
    fn divide(&mut self, [a, b]: [VertexId; 2], point: Point) -> Result<Option<VertexId>> {
        let mesh = &mut self.chart.mesh;
        let edge = mesh.topology.is_used(a).then(|| mesh.edge_between(a, b)).flatten();
        let vertex = edge.and_then(|edge| mesh.split(edge, point));
        self.add_new_states()?;
        Ok(vertex.inspect(|&vertex| {
            let parent = self.states[a];
            (self.states[vertex].remedies, self.states[vertex].tether) =
                (parent.remedies, parent.tether);
        }))
    }

    fn draw_in(
        &mut self,
        ends @ [a, b]: [VertexId; 2],
        point: Point,
        given: &GivenCoast,
    ) -> Result<()> {
        let (mesh, home) = (&self.chart.mesh, given.nearest(point));
        let (inward, length) =
            (mesh.surface.offset(point, home), mesh.surface.distance(mesh.point(a), mesh.point(b)));
        if length < LEAST_DIVIDED * 0.5 * (self.state(a).spacing + self.state(b).spacing) {
            for end in ends {
                _ = self.is_plain(end) && self.nudge(end, inward * DRAWN_ENDS);
            }
        } else if let Some(vertex) = self.divide(ends, point)? {
            self.states[vertex].home = home;
            self.nudge(vertex, inward * DRAWN_MIDDLE);
        }
        Ok(())
    }

    /// Draws the tip of a wedge in, or else cuts it off.
    fn blunt(&mut self, tip: VertexId, given: &GivenCoast) -> Option<()> {
        let (mesh, spacing) = (&self.chart.mesh, self.state(tip).spacing);
        let edge = mesh.topology.is_used(tip).then(|| self.coast_from(tip))??;
        let (ends, surface) =
            ([mesh.topology.target(edge), mesh.topology.apex(edge)], mesh.surface);
        let middle = self.middle(ends);
        let steps =
            (1..10).map(|step| surface.between(mesh.point(tip), middle, 0.1 * f64::from(step)));
        let has_room = |&point: &Point| {
            ends.iter()
                .all(|&end| surface.distance(point, mesh.point(end)) >= SHORTEST_SIDE * spacing)
        };
        let place =
            steps.take_while(has_room).find(|&point| self.angle_at(point, ends) >= BLUNT_TIP);
        match place.filter(|&point| given.is_within(point, TETHER * spacing)) {
            Some(point) if self.chart.mesh.move_to(tip, point) => {
                self.states[tip].home = given.nearest(point)
            }
            _ => _ = self.cut_out(tip),
        }
        Some(())
    }

    /// Takes out whichever changes the area less. False if neither can go.
    fn cut_cheaper(&mut self, pair: [VertexId; 2]) -> bool {
        let mesh = &self.chart.mesh;
        let cost = |&vertex: &VertexId| {
            let spans = |edges: [_; 2]| {
                edges.map(|edge| mesh.surface.offset(mesh.point(vertex), mesh.end_points(edge)[1]))
            };
            self.chart.through(vertex).map(spans).map_or(0.0, |[a, b]| a.cross(b).abs())
        };
        let mut plain = Vec::from_iter(pair.into_iter().filter(|&vertex| self.is_plain(vertex)));
        plain.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        plain.into_iter().any(|vertex| self.cut_out(vertex))
    }

    /// False if neither is on an islet that may go.
    fn drop_smaller_islet(&mut self, pair: [VertexId; 2]) -> bool {
        let most_sides = self.rules.least_island_sides.unwrap_or(3) + 1;
        let plain = pair.into_iter().filter(|&vertex| self.is_plain(vertex));
        let smallest = plain
            .filter_map(|vertex| self.small_ring(vertex, most_sides))
            .filter_map(|ring| Some((self.islet_width(&ring)?, ring[0])))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        smallest.map(|(_, edge)| self.drop_islet(self.chart.mesh.topology.ends(edge))).is_some()
    }

    /// Their neighbours may be what holds them back, so those get it too.
    fn slacken(&mut self, pair: [VertexId; 2]) {
        let (topology, mut near) = (&self.chart.mesh.topology, BTreeSet::from(pair));
        for centre in pair.into_iter().filter(|&vertex| topology.is_used(vertex)) {
            let is_close = |other: VertexId| {
                let [a, b] = [centre, other].map(|vertex| self.chart.mesh.point(vertex));
                self.chart.mesh.surface.distance(a, b) < LEAST_DIVIDED * self.state(centre).spacing
            };
            topology
                .for_each_neighbour(centre, |other| near.extend(is_close(other).then_some(other)));
        }
        for vertex in near {
            let tether = &mut self.states[vertex].tether;
            *tether = (*tether + SLACK).min(LONGEST_TETHER);
        }
    }
}
