//! Cleans a coast at the scale of the spacing, so that a mesh of good triangles can follow it.
//!
//! It first decides what is land, and then moves and simplifies the coast until nothing is too
//! close. All lengths in these modules are in local spacings.
//!
//! It works on a chart, one triangulation of land and sea, in which a vertex moves only if no
//! triangle turns over, so shores can never cross. Room is made in three steps of growing size, and
//! each vertex has a tether, which is how far it may go from its place on the given coast.

mod corners;
mod land;
mod pockets;
mod recede;
mod repair;
mod simplify;
mod spread;

use super::chart::{Chart, Hold};
use super::outline::{Outline, divide};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::Point;
use crate::mesh::{Change, ChangeKind};
use crate::options::{Mode, Settings, SmallFeatures};
use crate::spacing::FittedSpacing;
use crate::topology::{HalfEdge, Id, IdVec, PerVertex, VertexId, ids};
use crate::{memory, parallel};
pub(crate) use repair::{Fault, Violation};
use simplify::GivenCoast;
use spread::{Gaps, TETHER};

/// Edges below this are removed before anything is judged.
const FINEST: f64 = 0.15;
/// Edges below this are removed in the end.
const SHORTEST: f64 = 0.66;
/// Edges over this are divided, into parts of this length, before widths are judged.
const COARSEST: f64 = 0.5;
const PART: f64 = 0.35;
/// An edge between two rigid vertices stays whole if it is shorter than this.
pub(crate) const LONGEST_RIGID: f64 = 1.4;
/// The shares of every gap that are made in turn. Each makes room for the next: a bank cannot be
/// straightened through the one opposite.
const LEVELS: [f64; 3] = [0.4, 0.7, 1.0];
/// A line that turns by less than this many radians at a vertex is smooth there.
const SMOOTH_TURN: f64 = 0.2;
/// Fewer vertices than this are not worth a thread.
const JUDGED_AT_ONCE: usize = 1024;

/// What the cleaner knows of a vertex.
#[derive(Clone, Copy)]
struct VertexState {
    /// Where it was on the original coast.
    home: Point,
    spacing: f64,
    /// How many of its edges are on lines, and how many of those are coast. Only a change of land alters them.
    lines: u8,
    coasts: u8,
    /// The corner whose two legs it is between while they are still close, or `NONE`.
    wedge: VertexId,
    /// How far it may go from home, if it is on the coast.
    tether: f64,
    /// How many remedies it has had for each kind of fault.
    remedies: [u8; Fault::COUNT],
}

impl VertexState {
    fn is_on_coast(&self) -> bool {
        self.coasts > 0
    }
}

struct Cleaner<'a> {
    chart: Chart,
    states: PerVertex<VertexState>,
    spacing: &'a FittedSpacing,
    changes: Vec<Change>,
    gaps: Gaps,
    rules: Rules,
    context: &'a Context,
    /// The share of the work that is done.
    done: f64,
}

/// What to clean for.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// If there is one, the coast is a contour, and only lines with this tag have drawn corners.
    pub drawn_tag: Option<i32>,
    pub keeps_largest_only: bool,
    /// Whether islets and ponds are given room, and never dropped.
    pub keeps_small_features: bool,
    /// In radians.
    pub corner_angle: f64,
    /// Whether whole cells, and not triangles, are to cover the sea.
    pub is_for_cells: bool,
    pub is_unweighted: bool,
    /// Otherwise it is a mesh's rim, which is inland already for whole cells, and whose fixed points
    /// never give way.
    pub is_true_coast: bool,
    pub least_island_sides: Option<usize>,
}

impl Rules {
    /// For a coast that somebody drew.
    pub fn of(settings: &Settings) -> Self {
        Self {
            drawn_tag: None,
            keeps_largest_only: false,
            keeps_small_features: settings.small_features == Some(SmallFeatures::Keep),
            corner_angle: settings.corner_angle.to_radians(),
            is_for_cells: settings.is_for_cells(),
            is_unweighted: settings.mode == Mode::Primal,
            is_true_coast: true,
            least_island_sides: settings.least_island_sides(),
        }
    }
}

impl Chart {
    pub fn clean(
        mut self,
        rules: Rules,
        spacing: &FittedSpacing,
        settings: &Settings,
        context: &Context,
    ) -> Result<Outline> {
        let crowded = self.take_crowded(rules.is_true_coast, spacing, settings)?;
        let mut cleaner = Cleaner::new(self, rules, spacing, context)?;
        cleaner.decide_land(settings)?;
        let unresolved = cleaner.make_room()?;
        cleaner.mark_guides();
        cleaner.reach(1.0)?;
        let Cleaner { chart, mut changes, .. } = cleaner;
        changes.extend(crowded.changes(|point| chart.place(point)));
        Ok(Outline { changes, crowded, unresolved, ..chart.outline() })
    }
}

impl<'a> Cleaner<'a> {
    fn new(
        chart: Chart,
        rules: Rules,
        spacing: &'a FittedSpacing,
        context: &'a Context,
    ) -> Result<Self> {
        let mut cleaner = Self {
            chart,
            states: IdVec::default(),
            spacing,
            changes: Vec::new(),
            gaps: if rules.is_unweighted { Gaps::FOR_ACUTE_TRIANGLES } else { Gaps::FOR_TRIANGLES },
            rules,
            context,
            done: 0.0,
        };
        cleaner.add_new_states().map(|()| cleaner)
    }

    /// Widths are judged while the coast is still close to the given one.
    fn decide_land(&mut self, settings: &Settings) -> Result<()> {
        self.reach(0.0)?;
        self.close_pinches()?;
        self.drop_ponds();
        let wedges = self.find_corners();
        self.drop_islets();
        self.reach(0.1)?;
        self.simplify(FINEST, None)?;
        self.subdivide(settings)?;
        self.spare_wedges(&wedges);
        let area = self.sea_area();
        self.close_inlets();
        if self.sea_area() < 0.5 * area {
            bail!(
                SpacingTooCoarse,
                "most of the sea is narrower than the spacing can resolve; lower the spacing, or check its unit"
            );
        }
        self.reach(0.3)?;
        let markers = Vec::from_iter(self.vertices().filter(|&v| self.hold(v) == Hold::Marker));
        markers.iter().for_each(|&marker| self.chart.holds[marker] = Hold::Plain);
        self.chart.remove_loose(markers);
        self.spare_junctions();
        self.note_narrows();
        Ok(())
    }

    /// Gives what it could not mend.
    fn make_room(&mut self) -> Result<Vec<Violation>> {
        let mut given = GivenCoast::of(&self.chart);
        for level in LEVELS {
            self.simplify(level * SHORTEST, Some(&given))?;
            self.spread(level);
            self.reach(0.3 + 0.5 * level)?;
        }
        if self.rules.is_for_cells {
            given = self.widen_for_cells()?;
        }
        self.reach(0.9)?;
        self.repair(&given, self.vertices().collect())
    }
}

impl Cleaner<'_> {
    fn reach(&mut self, done: f64) -> Result<()> {
        self.done = done;
        self.go_on()
    }

    fn go_on(&self) -> Result<()> {
        self.context.progress("clean", self.done)
    }

    /// What is found in each run of some items, in order. Judging takes most of the time and changes nothing, so threads share it.
    fn judge<I: Sync, T: Send>(
        &self,
        items: &[I],
        judge: impl Fn(&[I]) -> Vec<T> + Sync,
    ) -> Vec<T> {
        let runs = Vec::from_iter(items.chunks(JUDGED_AT_ONCE));
        let threads = if runs.len() > 1 { self.context.threads() } else { 1 };
        parallel::jobs(threads, runs.len(), |run| judge(runs[run])).into_iter().flatten().collect()
    }

    fn note(&mut self, kind: ChangeKind, point: Point) {
        self.changes.push(Change { kind, position: self.chart.place(point).coordinates() });
    }

    fn state(&self, vertex: VertexId) -> &VertexState {
        &self.states[vertex]
    }

    fn hold(&self, vertex: VertexId) -> Hold {
        self.chart.holds[vertex]
    }

    fn vertices(&self) -> impl Iterator<Item = VertexId> + '_ {
        ids(0..self.states.len()).filter(|&vertex| self.chart.mesh.topology.is_used(vertex))
    }

    /// The spacing along an edge.
    #[inline(always)]
    fn scale(&self, edge: HalfEdge) -> f64 {
        let [a, b] = self.chart.mesh.topology.ends(edge);
        0.5 * (self.state(a).spacing + self.state(b).spacing)
    }

    #[inline(always)]
    fn relative_length(&self, edge: HalfEdge) -> f64 {
        self.chart.mesh.length(edge) / self.scale(edge)
    }

    fn add_new_states(&mut self) -> Result<()> {
        self.chart.holds.resize(self.chart.mesh.points.len(), Hold::Plain);
        for vertex in ids(self.states.len()..self.chart.mesh.points.len()) {
            let home = self.chart.mesh.point(vertex);
            self.states.push(VertexState {
                home,
                spacing: if self.chart.is_wet(vertex) { self.spacing.at(home)? } else { 0.0 },
                lines: 0,
                coasts: 0,
                wedge: VertexId::NONE,
                tether: TETHER,
                remedies: [0; Fault::COUNT],
            });
            self.refresh_state(vertex);
        }
        Ok(())
    }

    /// Notes which lines a vertex is on.
    fn refresh_state(&mut self, vertex: VertexId) {
        let (chart, state) = (&self.chart, &mut self.states[vertex]);
        if chart.mesh.topology.is_used(vertex) {
            (state.lines, state.coasts) = (0, 0);
            for edge in chart.mesh.spokes(vertex).filter(|&edge| chart.is_line(edge)) {
                state.lines = state.lines.saturating_add(1);
                state.coasts = state.coasts.saturating_add(chart.is_coast(edge).into());
            }
        }
    }

    /// The area of the sea, in the plane.
    fn sea_area(&self) -> f64 {
        self.chart.sea_faces().map(|face| self.chart.mesh.triangle(face).area).sum()
    }

    /// Splits long lines, so that the triangles between two banks show how far apart they are.
    fn subdivide(&mut self, settings: &Settings) -> Result<()> {
        let topology = &self.chart.mesh.topology;
        let is_long = |&edge: &HalfEdge| {
            let is_held = topology.ends(edge).map(|end| self.hold(end)) == [Hold::Rigid; 2];
            self.chart.is_line(edge)
                && self.relative_length(edge) > if is_held { LONGEST_RIGID } else { COARSEST }
        };
        let long = Vec::from_iter(topology.edges().filter(is_long));
        let spacings: f64 = long.iter().map(|&edge| self.relative_length(edge)).sum();
        settings.check_size(spacings)?;
        let count = (spacings / PART) as usize + self.states.len();
        memory::ensure(count, super::SURVEY_BYTES, "points of the outline")?;
        let long = Vec::from_iter(long.into_iter().map(|edge| topology.ends(edge)));
        for (number, ends) in long.into_iter().enumerate() {
            if number.is_multiple_of(1 << 12) {
                self.go_on()?;
            }
            let mesh = &mut self.chart.mesh;
            let stops = divide(mesh.surface, &ends.map(|v| mesh.point(v)), self.spacing, PART)?;
            // Halving keeps the flips few; working from one end would not.
            let mut pending = vec![(ends, &stops[..])];
            while let Some(([a, b], stops)) = pending.pop() {
                let half = stops.len() / 2;
                let edge = mesh.edge_between(a, b).filter(|_| !stops.is_empty());
                if let Some(middle) = edge.and_then(|edge| mesh.split(edge, stops[half])) {
                    pending
                        .extend([([a, middle], &stops[..half]), ([middle, b], &stops[half + 1..])]);
                }
            }
        }
        self.add_new_states()
    }

    /// How far a line turns at a vertex with these two edges, in radians.
    fn turn(&self, edges: [HalfEdge; 2]) -> f64 {
        let [back, ahead] = edges.map(|edge| {
            let [a, b] = self.chart.mesh.end_points(edge);
            self.chart.mesh.surface.offset(a, b)
        });
        (back * -1.0).angle_to(ahead).abs()
    }

    /// Lets the mesh place its own vertices along smooth stretches, unless that could leave an island
    /// too few sides.
    fn mark_guides(&mut self) {
        let hold_of = |&vertex: &VertexId| {
            let is_smooth =
                self.chart.through(vertex).is_some_and(|edges| self.turn(edges) < SMOOTH_TURN)
                    && self
                        .rules
                        .least_island_sides
                        .is_none_or(|sides| self.small_ring(vertex, 2 * sides).is_none());
            let has_moved = self.chart.mesh.point(vertex) != self.state(vertex).home;
            match self.hold(vertex) {
                Hold::Fixed | Hold::Rigid => Hold::Fixed,
                Hold::Corner if !has_moved => Hold::Corner,
                _ if is_smooth => Hold::Guide,
                _ => Hold::Plain,
            }
        };
        let vertices = Vec::from_iter(self.vertices());
        let holds = self.judge(&vertices, |run| run.iter().map(hold_of).collect());
        vertices.into_iter().zip(holds).for_each(|(vertex, hold)| self.chart.holds[vertex] = hold);
    }
}
