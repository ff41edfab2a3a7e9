//! Pushes apart the vertices and edges of a coast that are too close: across water, across land,
//! or along the coast itself.

use super::Cleaner;
use super::simplify::LINE_TOLERANCE;
use crate::domain::chart::{Hold, LAND};
use crate::geometry::{Surface, Vector};
use crate::topology::{FaceId, HalfEdge, Id, Label, PerVertex, VertexId, face_of, next, previous};

/// The least distances between the parts of a coast.
#[derive(Clone, Copy)]
pub(super) struct Gaps {
    coast_edge: f64,
    sea: Clearance,
    /// Inside a triangle with two sides on the coast.
    corner: Clearance,
    land: Clearance,
}

#[derive(Clone, Copy)]
struct Clearance {
    to_vertex: f64,
    to_edge: f64,
}

impl Clearance {
    const ONE_TRIANGLE: Self = Self { to_vertex: 0.74, to_edge: 0.65 };
    const ONE_ACUTE_TRIANGLE: Self = Self { to_vertex: 0.85, to_edge: 0.72 };

    const fn of(width: f64) -> Self {
        Self { to_vertex: width, to_edge: width }
    }
}

impl Gaps {
    /// No edge of the mesh will lie across land, so that may be thin.
    pub const FOR_TRIANGLES: Self = Self {
        coast_edge: 0.72,
        sea: Clearance::ONE_TRIANGLE,
        corner: Clearance::ONE_TRIANGLE,
        land: Clearance::of(0.2),
    };
    /// Without weights, a triangle holds its dual vertex only if it is acute.
    pub const FOR_ACUTE_TRIANGLES: Self = Self {
        sea: Clearance::ONE_ACUTE_TRIANGLE,
        corner: Clearance::ONE_ACUTE_TRIANGLE,
        ..Self::FOR_TRIANGLES
    };
    /// Every channel holds a row of sites. The cells dropped on its two shores widen the land.
    pub const FOR_CELLS: Self = Self {
        sea: Clearance { to_vertex: 1.3, to_edge: 1.2 },
        land: Clearance::of(0.1),
        ..Self::FOR_TRIANGLES
    };
    pub const WHILE_RECEDING: Self = Self {
        coast_edge: 0.25,
        sea: Clearance::of(0.0),
        corner: Clearance::of(0.0),
        land: Clearance::of(0.12),
    };

    fn widest(&self) -> f64 {
        self.sea.to_vertex.max(self.corner.to_vertex).max(self.land.to_vertex)
    }
}

/// How far a vertex may move from where it was.
pub(super) const TETHER: f64 = 0.4;
const PASSES: u8 = 40;
/// No gap is as wide as this.
const REACH: f64 = 1.5;
const LONGEST_STEP: f64 = 0.15;
/// A vertex rests once its step is below this.
const LEAST_STEP: f64 = 0.008;
/// A pass moves its vertices in so many waves, each by loads that are all found beforehand. Neighbours
/// along a coast are mostly in different waves, so one sees what the other has done.
const WAVES: u32 = 3;

/// What acts on a vertex.
#[derive(Default)]
pub(super) struct Load {
    push: Vector,
    /// The largest share by which a gap is too small, and the vertex across that gap.
    pub shortfall: f64,
    pub rival: VertexId,
}

impl Cleaner<'_> {
    #[inline]
    fn clearance(&self, face: FaceId) -> Clearance {
        let face = self.chart.mesh.topology.face(face);
        match face.labels.iter().filter(|label| !label.is_free()).count() {
            _ if face.tag == LAND => self.gaps.land,
            0 | 1 => self.gaps.sea,
            _ => self.gaps.corner,
        }
    }

    pub(super) fn load(&self, vertex: VertexId, level: f64, corners_yield: bool) -> Load {
        let (chart, mesh, topology) = (&self.chart, &self.chart.mesh, &self.chart.mesh.topology);
        let (state, mut load, here) = (self.state(vertex), Load::default(), mesh.point(vertex));
        let to = |other: VertexId| Surface::Plane.offset(here, mesh.point(other));
        let widest = level * self.gaps.widest();
        // `away` runs from the other side of the gap to this one; `share` of the gap moves with the vertex.
        let mut press = |away: Vector, need: f64, share: f64, rival: VertexId| {
            let other = self.state(rival);
            let need = level * need * 0.5 * (state.spacing + other.spacing);
            if !(other.lines > 0 || self.hold(rival) >= Hold::Fixed)
                || !(state.is_on_coast() || other.is_on_coast())
                || away.squared() >= need * need
            {
                return;
            }
            let gap = away.length();
            if 1.0 - gap / need > load.shortfall {
                (load.shortfall, load.rival) = (1.0 - gap / need, rival);
            }
            if !self.is_firm(vertex) || self.is_firm(rival) || corners_yield {
                load.push = load.push + away * (0.55 * share * (1.02 * need - gap) / gap);
            }
        };
        let is_exempt = |other: VertexId| {
            state.wedge != VertexId::NONE && state.wedge == self.state(other).wedge
        };
        for edge in mesh.spokes(vertex) {
            let (u, w) = (topology.target(edge), topology.apex(edge));
            let (to_u, to_w) = (to(u), to(w));
            let reach =
                widest * 0.5 * (state.spacing + self.state(u).spacing.max(self.state(w).spacing));
            let is_walled = topology.face(face_of(edge)).labels != [Label::FREE; 3];
            // Most of a fan is long, thin triangles across open water or land.
            if !is_walled && to_u.squared() >= reach * reach {
                continue;
            }
            let Clearance { to_vertex, to_edge: width } = self.clearance(face_of(edge));
            if chart.is_line(edge) {
                press(to_u * -1.0, self.gaps.coast_edge, 1.0, u);
            } else if !is_exempt(u) {
                let beyond = topology
                    .twin(edge)
                    .map_or(to_vertex, |twin| self.clearance(face_of(twin)).to_vertex);
                press(to_u * -1.0, to_vertex.min(beyond), 1.0, u);
            }
            if chart.is_line(next(edge)) && !is_exempt(u) && !is_exempt(w) {
                let (start, along) = (to_u, to_w - to_u);
                let share = -start.dot(along) / along.squared();
                if 0.0 < share && share < 1.0 {
                    press(
                        (start + along * share) * -1.0,
                        width,
                        1.0,
                        if share < 0.5 { u } else { w },
                    );
                }
            }
            for (own, [end, facing], [along, across]) in
                [(edge, [u, w], [to_u, to_w]), (previous(edge), [w, u], [to_w, to_u])]
            {
                if !chart.is_line(own) {
                    continue;
                }
                let share = across.dot(along) / along.squared();
                let is_wedge = self.state(facing).wedge != VertexId::NONE
                    && self.state(facing).wedge == self.state(end).wedge;
                if 0.0 < share && share < 1.0 && !is_exempt(facing) && !is_wedge {
                    press(along * share - across, width, 1.0 - share, facing);
                }
            }
        }
        load
    }

    /// Corners and junctions give way only to each other, or as a last resort.
    fn is_firm(&self, vertex: VertexId) -> bool {
        self.hold(vertex) >= Hold::Corner || self.state(vertex).lines != 2
    }

    /// A vertex may move if one coast passes through it, or one other line and nothing else.
    pub(super) fn is_movable(&self, vertex: VertexId) -> bool {
        let state = self.state(vertex);
        self.chart.mesh.topology.is_used(vertex)
            && self.hold(vertex) <= Hold::Corner
            && (if state.is_on_coast() { state.coasts } else { state.lines }) == 2
    }

    /// Moves a vertex by as much of a step as its tether and the triangulation allow.
    pub(super) fn nudge(&mut self, vertex: VertexId, step: Vector) -> bool {
        let (state, mesh) = (self.states[vertex], &mut self.chart.mesh);
        let capped =
            |vector: Vector, most: f64| vector * (most * state.spacing / vector.length()).min(1.0);
        let (start, surface) = (mesh.point(vertex), mesh.surface);
        let from_home =
            surface.offset(state.home, surface.advance(start, capped(step, LONGEST_STEP)));
        let step = surface.offset(
            start,
            surface.advance(
                state.home,
                capped(from_home, if state.is_on_coast() { state.tether } else { LINE_TOLERANCE }),
            ),
        );
        let is_worthwhile = step.length() > LEAST_STEP * state.spacing;
        is_worthwhile
            && [1.0, 0.4, 0.1]
                .into_iter()
                .any(|share| mesh.move_to(vertex, surface.advance(start, step * share)))
    }

    /// All the vertices that have a load, and few more. Faces lie in order in memory, and fans do not.
    fn tight_vertices(&self, level: f64) -> Vec<VertexId> {
        let (mesh, mut is_tight) = (&self.chart.mesh, PerVertex::filled(false, self.states.len()));
        for face in mesh.topology.faces.iter().filter(|face| face.is_live()) {
            let [a, b, c] = face.corners;
            let [u, v] = mesh.surface.sides([mesh.point(a), mesh.point(b), mesh.point(c)]);
            let reach =
                level * self.state(a).spacing.max(self.state(b).spacing).max(self.state(c).spacing);
            let Clearance { to_vertex: gap, to_edge: width } =
                if face.tag == LAND { self.gaps.land } else { self.gaps.sea };
            for (side, (along, across)) in
                [(u, v), (v - u, u * -1.0), (v * -1.0, u - v)].into_iter().enumerate()
            {
                let is_line = !face.labels[side].is_free();
                let least = reach * if is_line { self.gaps.coast_edge } else { gap };
                let is_short = along.squared() < least * least;
                let is_thin = is_line
                    && across.squared_distance_to_segment(along)
                        < (reach * width) * (reach * width);
                is_tight[face.corners[side]] |= is_short || is_thin;
                is_tight[face.corners[(side + 1) % 3]] |= is_short || is_thin;
                is_tight[face.corners[(side + 2) % 3]] |= is_thin;
            }
        }
        self.vertices().filter(|&vertex| is_tight[vertex]).collect()
    }

    pub(super) fn spread(&mut self, level: f64) {
        self.spread_from(self.tight_vertices(level), level, false);
    }

    /// Gives the vertices that it looked at.
    pub(super) fn spread_from(
        &mut self,
        mut active: Vec<VertexId>,
        level: f64,
        corners_yield: bool,
    ) -> Vec<VertexId> {
        // The last pass for which each vertex was listed, counted from one.
        let (mut listed, mut seen) = (PerVertex::filled(0, self.states.len()), active.clone());
        active.iter().for_each(|&vertex| listed[vertex] = 1);
        for pass in 1..=PASSES {
            active.retain(|&vertex| self.is_movable(vertex));
            active.sort_unstable_by_key(|vertex| (vertex.0 % WAVES, vertex.0));
            let mut stirred = Vec::new();
            for wave in active.chunk_by(|a, b| a.0 % WAVES == b.0 % WAVES) {
                let push = |&vertex: &VertexId| self.load(vertex, level, corners_yield).push;
                let pushes = self.judge(wave, |run| run.iter().map(push).collect());
                for (&vertex, push) in wave.iter().zip(pushes) {
                    if push == Vector::default() || !self.nudge(vertex, push) {
                        continue;
                    }
                    for near in self.within_reach_of(vertex) {
                        let last = std::mem::replace(&mut listed[near], pass + 1);
                        seen.extend((last == 0).then_some(near));
                        stirred.extend((last <= pass).then_some(near));
                    }
                }
            }
            active = stirred;
        }
        seen
    }

    /// A vertex, and those whose loads change if it moves.
    fn within_reach_of(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> {
        let (mesh, reach) = (&self.chart.mesh, REACH * self.state(vertex).spacing);
        let is_near = move |&edge: &HalfEdge| {
            let [here, there] = mesh.end_points(edge);
            self.chart.is_line(edge) || Surface::Plane.offset(here, there).squared() < reach * reach
        };
        mesh.spokes(vertex).filter(is_near).map(|edge| mesh.topology.target(edge)).chain([vertex])
    }
}
