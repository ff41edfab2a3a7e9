//! Cleans a coast at the scale of the spacing, so that a mesh of good triangles can follow it.
//!
//! All lengths in these modules are in local spacings.

mod corners;
mod fill;
mod islands;
mod junctions;
mod pockets;
mod recede;
mod settle;
mod simplify;
mod spread;

use super::chart::{Chart, Hold};
use super::outline::{Outline, divide};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::Point;
use crate::memory;
use crate::mesh::{Change, ChangeKind};
use crate::options::Settings;
use crate::spacing::Spacing;
use crate::topology::{HalfEdge, Id, IdVec, PerVertex, VertexId, face_of, ids};
use simplify::Shore;
use spread::Gaps;

/// Edges below this are removed before anything is judged.
const FINEST: f64 = 0.15;
/// Edges below this are removed in the end.
const SHORTEST: f64 = 0.66;
/// A line that turns by less than this many radians at a vertex is smooth there.
const SMOOTH_TURN: f64 = 0.2;

/// What the cleaner knows of a vertex.
#[derive(Clone, Copy)]
struct VertexState {
    /// Where it was on the original coast.
    home: Point,
    spacing: f64,
    is_on_line: bool,
    is_on_coast: bool,
    /// The corner whose two legs it is between while they are still close, or `NONE`.
    wedge: VertexId,
}

struct Cleaner<'a> {
    chart: Chart,
    states: PerVertex<VertexState>,
    spacing: &'a Spacing,
    changes: Vec<Change>,
    gaps: Gaps,
    /// An island keeps at least this many edges, once it has them.
    least_island_sides: Option<usize>,
}

/// What to clean for.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub has_corners: bool,
    pub keeps_largest_only: bool,
    /// In radians.
    pub corner_angle: f64,
    /// Whether whole cells, and not triangles, are to cover the sea.
    pub is_for_cells: bool,
    pub least_island_sides: Option<usize>,
}

pub(super) fn clean(
    chart: Chart,
    spacing: &Spacing,
    rules: Rules,
    settings: &Settings,
    context: &Context,
) -> Result<Outline> {
    let mut cleaner = Cleaner {
        chart,
        states: IdVec::default(),
        spacing,
        changes: Vec::new(),
        gaps: Gaps::FOR_TRIANGLES,
        least_island_sides: None,
    };
    cleaner.add_new_states()?;
    context.progress("clean", 0.0)?;
    cleaner.close_pinches()?;
    cleaner.drop_ponds(rules.keeps_largest_only);
    context.progress("clean", 0.05)?;
    let wedges = cleaner.find_corners(rules);
    cleaner.drop_islets(rules.least_island_sides);
    context.progress("clean", 0.1)?;

    // Widths are judged while the coast is still close to the original.
    cleaner.simplify(FINEST, None, context)?;
    cleaner.subdivide(settings, context)?;
    cleaner.mark_wedges(&wedges);
    let area = cleaner.sea_area();
    cleaner.close_inlets();
    if cleaner.sea_area() < 0.5 * area {
        bail!(
            Spacing,
            "most of the sea is narrower than the spacing can resolve; lower the spacing, or check its unit"
        );
    }
    context.progress("clean", 0.2)?;

    cleaner.spare_junctions();

    cleaner.note_narrows();
    context.progress("clean", 0.3)?;
    let shore = Shore::of(&cleaner.chart);

    // Each level makes room for the next: a bank cannot be straightened through the one opposite.
    for level in [0.4, 0.7, 1.0] {
        cleaner.simplify(level * SHORTEST, Some(&shore), context)?;

        cleaner.spread(level);
        context.progress("clean", 0.9 * level)?;
    }
    cleaner.settle_conflicts(&shore, context)?;
    if rules.is_for_cells {
        cleaner.recede(context)?;
    }
    if let Some(sides) = rules.least_island_sides {
        cleaner.enlarge_islands(sides, context)?;
    }
    cleaner.mark_guides();
    cleaner.hold_small_islands();
    Ok(Outline { changes: cleaner.changes, ..cleaner.chart.outline() })
}

impl Cleaner<'_> {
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
            let chart = &self.chart;
            let home = chart.mesh.point(vertex);
            let is_wet = chart.mesh.topology.is_used(vertex)
                && chart.mesh.spokes(vertex).any(|edge| chart.is_sea(face_of(edge)));
            let spacing = if is_wet { self.spacing.at(home)? } else { 0.0 };
            self.states.push(VertexState {
                home,
                spacing,
                is_on_line: false,
                is_on_coast: false,
                wedge: VertexId::NONE,
            });
            self.refresh_state(vertex);
        }
        Ok(())
    }

    /// Takes the coast as it now is for the one to stay near.
    fn adopt_coast(&mut self) -> Shore {
        for (state, &point) in self.states.iter_mut().zip(&self.chart.mesh.points) {
            state.home = point;
        }
        Shore::of(&self.chart)
    }

    /// Notes which lines a vertex is on.
    fn refresh_state(&mut self, vertex: VertexId) {
        let (chart, state) = (&self.chart, &mut self.states[vertex]);
        if chart.mesh.topology.is_used(vertex) {
            state.is_on_line = chart.mesh.spokes(vertex).any(|edge| chart.is_line(edge));
            state.is_on_coast = chart.mesh.spokes(vertex).any(|edge| chart.is_coast(edge));
        }
    }

    /// The area of the sea, in the plane.
    fn sea_area(&self) -> f64 {
        self.chart.sea_faces().map(|face| self.chart.mesh.triangle(face).area).sum()
    }

    /// Splits long lines, so that the triangles between two banks show how far apart they are.
    fn subdivide(&mut self, settings: &Settings, context: &Context) -> Result<()> {
        let topology = &self.chart.mesh.topology;
        let is_long =
            |&edge: &HalfEdge| self.chart.is_line(edge) && self.relative_length(edge) > 0.5;
        let long: Vec<[VertexId; 2]> =
            topology.edges().filter(is_long).map(|edge| topology.ends(edge)).collect();
        let spacings: f64 =
            topology.edges().filter(is_long).map(|edge| self.relative_length(edge)).sum();
        settings.check_size(spacings)?;
        memory::ensure(
            (spacings / 0.35) as usize + self.states.len(),
            super::SURVEY_BYTES,
            "points of the outline",
        )?;
        let mesh = &mut self.chart.mesh;
        for (number, ends) in long.into_iter().enumerate() {
            if number.is_multiple_of(1 << 12) {
                context.progress("clean", 0.1)?;
            }
            let stops = divide(mesh.surface, &ends.map(|v| mesh.point(v)), self.spacing, 0.35)?;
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

    /// Lets the mesh place its own vertices along smooth stretches.
    fn mark_guides(&mut self) {
        for vertex in self.vertices().collect::<Vec<_>>() {
            let is_smooth =
                self.chart.through(vertex).is_some_and(|edges| self.turn(edges) < SMOOTH_TURN);
            let has_moved = self.chart.mesh.point(vertex) != self.state(vertex).home;
            self.chart.holds[vertex] = match self.hold(vertex) {
                Hold::Fixed => Hold::Fixed,
                Hold::Corner if !has_moved => Hold::Corner,
                _ if is_smooth => Hold::Guide,
                _ => Hold::Plain,
            };
        }
    }
}
