//! Cleans a coast at the scale of the spacing, so that a mesh of good triangles can follow it.
//!
//! All lengths in these modules are in local spacings.

mod corners;
mod fill;
mod junctions;
mod pockets;
mod settle;
mod simplify;
mod spread;

use super::chart::{Chart, Hold};
use super::outline::{Outline, divide};
use crate::error::{Result, bail};
use crate::geometry::Point;
use crate::memory;
use crate::options::Options;
use crate::spacing::Spacing;
use crate::topology::{HalfEdge, Id, IdVec, PerVertex, VertexId, face_of, ids};
use simplify::Shore;

/// Edges below this are removed before anything is judged.
const FINEST: f64 = 0.15;
/// Edges below this are removed in the end.
const SHORTEST: f64 = 0.66;
/// A line that turns by less than this many radians at a vertex is smooth there.
const SMOOTH_TURN: f64 = 0.2;

/// What cleaning did at one place. The numbers are those of the C API.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ChangeKind {
    /// An island too small for the spacing became sea.
    IsletDropped = 1,
    /// A narrow dead end became land.
    InletClosed = 2,
    /// A separate body of water became land.
    PondDropped = 3,
    /// The banks of a narrow channel were moved apart.
    StraitWidened = 4,
    /// The shores of thin land were moved apart.
    SpitThickened = 5,
    /// Coasts that touched at a point were joined by land.
    PinchClosed = 6,
    /// A passage that the caller marked was made wide enough.
    PassageOpened = 7,
}

impl ChangeKind {
    /// Its name in reports, such as `islet_dropped`.
    pub fn name(self) -> &'static str {
        match self {
            Self::IsletDropped => "islet_dropped",
            Self::InletClosed => "inlet_closed",
            Self::PondDropped => "pond_dropped",
            Self::StraitWidened => "strait_widened",
            Self::SpitThickened => "spit_thickened",
            Self::PinchClosed => "pinch_closed",
            Self::PassageOpened => "passage_opened",
        }
    }
}

/// A change that cleaning made to the coast.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// What was done.
    pub kind: ChangeKind,
    /// Where, in the coordinates that the domain was given in.
    pub position: [f64; 2],
}

/// What the cleaner knows of a vertex.
#[derive(Clone, Copy)]
struct Mark {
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
    marks: PerVertex<Mark>,
    spacing: &'a Spacing,
    changes: Vec<Change>,
}

/// What to clean for.
#[derive(Clone, Copy)]
pub(super) struct Brief {
    pub has_corners: bool,
    pub keeps_largest_only: bool,
    /// In radians.
    pub corner_angle: f64,
}

pub(super) fn clean(
    chart: Chart,
    spacing: &Spacing,
    brief: Brief,
    options: &Options,
) -> Result<Outline> {
    let mut cleaner = Cleaner { chart, marks: IdVec::default(), spacing, changes: Vec::new() };
    cleaner.mark_new_vertices()?;
    options.progress("clean", 0.0)?;
    cleaner.close_pinches()?;
    cleaner.drop_ponds(brief.keeps_largest_only);
    options.progress("clean", 0.05)?;
    let wedges = cleaner.find_corners(brief);
    cleaner.drop_islets();
    options.progress("clean", 0.1)?;

    // Widths are judged while the coast is still close to the original.
    cleaner.simplify(FINEST, None, options)?;
    cleaner.subdivide(options)?;
    cleaner.mark_wedges(&wedges);
    let area = cleaner.sea_area();
    cleaner.close_inlets();
    if cleaner.sea_area() < 0.5 * area {
        bail!(
            Spacing,
            "most of the sea is narrower than the spacing can resolve; lower the spacing, or check its unit"
        );
    }
    options.progress("clean", 0.2)?;
    cleaner.join_loose_ends();
    cleaner.spare_clean_junctions();
    cleaner.absorb_slivers();
    cleaner.note_narrows();
    options.progress("clean", 0.3)?;
    let shore = Shore::of(&cleaner.chart);

    // Each level makes room for the next: a bank cannot be straightened through the one opposite.
    for level in [0.4, 0.7, 1.0] {
        cleaner.simplify(level * SHORTEST, Some(&shore), options)?;
        cleaner.absorb_slivers();
        cleaner.spread(level);
        options.progress("clean", 0.9 * level)?;
    }
    cleaner.settle_conflicts(&shore, options)?;
    cleaner.mark_guides();
    Ok(Outline { changes: cleaner.changes, ..cleaner.chart.outline() })
}

impl Cleaner<'_> {
    fn note(&mut self, kind: ChangeKind, point: Point) {
        self.changes.push(Change { kind, position: self.chart.place(point).coordinates() });
    }

    fn mark(&self, vertex: VertexId) -> &Mark {
        &self.marks[vertex]
    }

    fn hold(&self, vertex: VertexId) -> Hold {
        self.chart.holds[vertex]
    }

    fn vertices(&self) -> impl Iterator<Item = VertexId> + '_ {
        ids(0..self.marks.len()).filter(|&vertex| self.chart.mesh.topology.is_used(vertex))
    }

    /// The spacing along an edge.
    #[inline(always)]
    fn scale(&self, edge: HalfEdge) -> f64 {
        let [a, b] = self.chart.mesh.topology.ends(edge);
        0.5 * (self.mark(a).spacing + self.mark(b).spacing)
    }

    #[inline(always)]
    fn relative_length(&self, edge: HalfEdge) -> f64 {
        self.chart.mesh.length(edge) / self.scale(edge)
    }

    fn mark_new_vertices(&mut self) -> Result<()> {
        self.chart.holds.resize(self.chart.mesh.points.len(), Hold::Plain);
        for vertex in ids(self.marks.len()..self.chart.mesh.points.len()) {
            let chart = &self.chart;
            let home = chart.mesh.point(vertex);
            let is_wet = chart.mesh.topology.is_used(vertex)
                && chart.mesh.spokes(vertex).any(|edge| chart.is_sea(face_of(edge)));
            let spacing = if is_wet { self.spacing.at(home)? } else { 0.0 };
            self.marks.push(Mark {
                home,
                spacing,
                is_on_line: false,
                is_on_coast: false,
                wedge: VertexId::NONE,
            });
            self.refresh_mark(vertex);
        }
        Ok(())
    }

    /// Notes which lines a vertex is on.
    fn refresh_mark(&mut self, vertex: VertexId) {
        let (chart, mark) = (&self.chart, &mut self.marks[vertex]);
        if chart.mesh.topology.is_used(vertex) {
            mark.is_on_line = chart.mesh.spokes(vertex).any(|edge| chart.is_line(edge));
            mark.is_on_coast = chart.mesh.spokes(vertex).any(|edge| chart.is_coast(edge));
        }
    }

    /// The area of the sea, in the plane.
    fn sea_area(&self) -> f64 {
        self.chart.sea_faces().map(|face| self.chart.mesh.triangle(face).area).sum()
    }

    /// Splits long lines, so that the triangles between two banks show how far apart they are.
    fn subdivide(&mut self, options: &Options) -> Result<()> {
        let topology = &self.chart.mesh.topology;
        let is_long =
            |&edge: &HalfEdge| self.chart.is_line(edge) && self.relative_length(edge) > 0.5;
        let long: Vec<[VertexId; 2]> =
            topology.edges().filter(is_long).map(|edge| topology.ends(edge)).collect();
        let spacings: f64 =
            topology.edges().filter(is_long).map(|edge| self.relative_length(edge)).sum();
        options.check_size(spacings)?;
        memory::ensure(
            (spacings / 0.35) as usize + self.marks.len(),
            super::SURVEY_BYTES,
            "points of the outline",
        )?;
        let mesh = &mut self.chart.mesh;
        for (number, ends) in long.into_iter().enumerate() {
            if number.is_multiple_of(1 << 12) {
                options.progress("clean", 0.1)?;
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
        self.mark_new_vertices()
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
            let has_moved = self.chart.mesh.point(vertex) != self.mark(vertex).home;
            self.chart.holds[vertex] = match self.hold(vertex) {
                Hold::Fixed => Hold::Fixed,
                Hold::Corner if !has_moved => Hold::Corner,
                _ if is_smooth => Hold::Guide,
                _ => Hold::Plain,
            };
        }
    }
}
