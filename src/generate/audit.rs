//! The audit that ends every job. It holds the finished mesh against what was given and promised,
//! whichever step may have let something slip. All lengths here are in local spacings.

use crate::context::Context;
use crate::domain::Crowded;
use crate::error::{Result, error, warning};
use crate::geometry::{Point, PointIndex, SegmentIndex};
use crate::mesh::{Change, ChangeKind, LineRole, Mesh};
use crate::options::{Boundary, Mode, Settings};
use crate::spacing::{FittedSpacing, SHORT_EDGE, Spacing};
use crate::topology::{FaceId, HalfEdge, VertexId, ids};

/// A line or a fixed point is there if something stands for it within this distance.
pub(super) const REACH: f64 = 1.5;
/// An edge that is under this at its ends is measured at its middle.
const SUSPECT_EDGE: f64 = 0.72;
/// A share of the mesh is judged from about so many elements.
const SAMPLES: usize = 1000;

pub(super) fn of_generated(
    mesh: &mut Mesh,
    given: &Crowded,
    spacing: &FittedSpacing,
    context: &Context,
) -> Result<()> {
    check_overlap(mesh)?;
    list_lost_lines(mesh, &given.witnesses, spacing)?;
    let places = |kind: ChangeKind| {
        let alike = mesh.changes().iter().filter(|change| change.kind == kind);
        Vec::from_iter(alike.map(|change| Point::new(change.position[0], change.position[1])))
    };
    if let dropped @ [first, ..] = &places(ChangeKind::LineDropped)[..] {
        context.warn(warning!(LineDropped, at: *first, "{} stretch(es) of line or region are too small for the spacing, or in water that became land, and were left out; the first is at {}", dropped.len(), first));
    }
    if let moved @ [first, ..] = &places(ChangeKind::PointMoved)[..] {
        context.warn(warning!(PointMoved, at: *first, "{} fixed point(s) are too near the coast or another, so the nearest vertex stands for each; the first is at {}; boundary=fixed keeps them", moved.len(), first));
    }
    let pins = mesh.sites().ids().filter(|&vertex| mesh.attributes.pinned[vertex]);
    let pins = PointIndex::new(mesh.surface(), pins.map(|vertex| mesh.point(vertex)));
    for &point in &given.points {
        if pins.within(REACH * spacing.at(point)?, point).next().is_none() {
            let place = mesh.place(point);
            context.warn(warning!(PointDropped, at: place, "the fixed point at {} is in water that became land, and was left out; give it a passage", place));
        }
    }
    warn_of_closed_passages(mesh, spacing, context)
}

/// The same for the caller's own mesh, whose lines the optimiser cannot lose. Only the vertices `among` some have changed.
pub(super) fn of_improved(
    mesh: &Mesh,
    input: &Mesh,
    among: impl Fn(VertexId) -> bool + Sync,
    spacing: Option<&FittedSpacing>,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    // The caller has been warned of an input that overlaps.
    check_overlap(mesh).or_else(|error| input.overlap(0)?.map(drop).ok_or(error))?;
    spacing.map_or(Ok(()), |spacing| warn_of_short_edges(mesh, among, spacing, settings, context))
}

/// Far from its shapes such a spacing grows without bound, which their author seldom has in mind.
pub(super) fn warn_if_mostly_coarsened(mesh: &Mesh, input: &Mesh, context: &Context) -> Result<()> {
    /// A triangle of so many times the old one's area is coarser.
    const COARSER: f64 = 1.3;
    let faces = input.topology().faces.ids().step_by(input.triangle_count().div_ceil(SAMPLES));
    let (locator, sizes) =
        (mesh.locator(), input.triangulation().own_sizes(&context.pace("audit"))?);
    let is_coarser = |&face: &FaceId| {
        let size = sizes[input.topology().face(face).corners[0]];
        let there = mesh.placement(&locator, input.centroid(face), None).face;
        mesh.area(there) > COARSER * 0.25 * 3f64.sqrt() * size * size
    };
    let share = faces.clone().filter(is_coarser).count() as f64 / faces.count() as f64;
    if share > 0.5 {
        context.warn(warning!(MostlyCoarsened, name: "spacing", "{:.0}% of the mesh was coarsened, since a spacing of shapes grows with the distance from them; to make it finer there and keep the rest, use refine", 100.0 * share));
    }
    Ok(())
}

/// Whoever gives a spacing beside a bathymetry seldom means the depth to decide it.
pub(super) fn warn_if_overruled(mesh: &Mesh, spacing: &Spacing, context: &Context) -> Result<()> {
    if !spacing.follows_depth() {
        return Ok(());
    }
    let (sample, mut overruled) =
        (mesh.sites().iter().step_by(mesh.vertex_count().div_ceil(SAMPLES)), 0);
    for site in sample.clone() {
        overruled +=
            usize::from(spacing.is_overruled_by_depth(mesh.place(site.point), mesh.is_lonlat())?);
    }
    let share = overruled as f64 / sample.count() as f64;
    if share > 0.5 {
        context.warn(warning!(SpacingOverruled, name: "beta", "at {:.0}% of the vertices the depth asks for a finer spacing than the one that was given; set beta to none to take only the coast and the depths from the bathymetry", 100.0 * share));
    }
    Ok(())
}

fn check_overlap(mesh: &Mesh) -> Result<()> {
    let Some([x, y]) = mesh.overlap(0)?.and_then(|overlap| overlap.place.position) else {
        return Ok(());
    };
    let place = Point::new(x, y);
    Err(
        error!(MeshOverlaps, at: place, "the mesh would overlap itself at {}, where the land is too thin; make the spacing finer there", place),
    )
}

/// The edges of a mesh's rim and lines.
pub(super) struct LineEdges<'a> {
    mesh: &'a Mesh,
    edges: Vec<HalfEdge>,
    index: SegmentIndex,
}

impl<'a> LineEdges<'a> {
    pub fn of(mesh: &'a Mesh) -> Self {
        let edges = mesh.topology().bound_edges(1);
        let index =
            SegmentIndex::new(mesh.surface(), edges.iter().map(|&edge| mesh.end_points(edge)));
        Self { mesh, edges, index }
    }

    pub fn within(&self, reach: f64, of: Point) -> impl Iterator<Item = HalfEdge> {
        let near = self.index.near([of; 2], reach).map(|found| self.edges[found]);
        near.filter(move |&edge| self.mesh.surface().gap(of, self.mesh.end_points(edge)) <= reach)
    }
}

/// Lists each stretch of line that is missing, unless the line is listed already.
fn list_lost_lines(mesh: &mut Mesh, lines: &[Vec<Point>], spacing: &FittedSpacing) -> Result<()> {
    if lines.is_empty() {
        return Ok(());
    }
    let listed = |kinds: &[ChangeKind]| {
        let alike = mesh.changes().iter().filter(|change| kinds.contains(&change.kind));
        let points = alike.map(|Change { position: [x, y], .. }| mesh.point_at(Point::new(*x, *y)));
        PointIndex::new(mesh.surface(), points)
    };
    let (edges, mut lost) = (LineEdges::of(mesh), Vec::new());
    let [dropped, moved] = [&[ChangeKind::LineDropped][..], &[ChangeKind::LineMoved]].map(listed);
    for line in lines {
        let reaches = line.iter().map(|&point| Ok((point, REACH * spacing.at(point)?)));
        let witnesses = reaches.collect::<Result<Vec<_>>>()?;
        let is_in = |list: &PointIndex| {
            witnesses.iter().any(|&(point, reach)| list.within(reach, point).next().is_some())
        };
        // The rim can stand for a line only if that had no room beside it.
        let is_moved = is_in(&moved);
        let stands_for_it = |edge| is_moved || mesh.topology().twin(edge).is_some();
        let missing = witnesses
            .iter()
            .filter(|&&(point, reach)| !edges.within(reach, point).any(stands_for_it));
        lost.extend(missing.map(|witness| witness.0).next().filter(|_| !is_in(&dropped)));
    }
    let change =
        |point| Change { kind: ChangeKind::LineDropped, position: mesh.place(point).coordinates() };
    let changes = Vec::from_iter(lost.into_iter().map(change));
    mesh.attributes.changes.extend(changes);
    Ok(())
}

fn warn_of_closed_passages(mesh: &Mesh, spacing: &FittedSpacing, context: &Context) -> Result<()> {
    if mesh.marked(LineRole::Passage).next().is_none() {
        return Ok(());
    }
    let (locator, edges) = (mesh.locator(), LineEdges::of(mesh));
    for passage in mesh.marked(LineRole::Passage) {
        for (&place, point) in passage.points.iter().map(|place| (place, mesh.point_at(*place))) {
            let is_near_rim = edges.within(spacing.at(point)?, point).next().is_some();
            if !is_near_rim && !mesh.placement(&locator, point, None).is_inside {
                context.warn(warning!(PassageClosed, at: place, "the passage is not open at {}; make the spacing finer there", place));
                break;
            }
        }
    }
    Ok(())
}

/// The shortest edge sets a model's time step.
pub(super) fn warn_of_short_edges(
    mesh: &Mesh,
    among: impl Fn(VertexId) -> bool + Sync,
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let (surface, topology) = (mesh.surface(), mesh.topology());
    let of_block = |vertices| -> Result<Vec<(f64, Point)>> {
        let mut short = Vec::new();
        for vertex in
            ids::<VertexId>(vertices).filter(|&vertex| topology.is_used(vertex) && among(vertex))
        {
            let point = mesh.point(vertex);
            let (least, mut suspects) = (SUSPECT_EDGE * spacing.at(point)?, Vec::new());
            topology.for_each_neighbour(vertex, |other| {
                let is_suspect = (vertex < other || !among(other))
                    && mesh.surface().offset(point, mesh.point(other)).squared() < least * least;
                suspects.extend(is_suspect.then(|| mesh.point(other)));
            });
            for end in suspects {
                let middle = surface.between(point, end, 0.5);
                let length = surface.distance(point, end) / spacing.at(middle)?;
                short.extend((length < SHORT_EDGE).then_some((length, middle)));
            }
        }
        Ok(short)
    };
    let blocks = spacing.confined(context).pace("audit").blocks(mesh.vertex_count(), of_block)?;
    let short = blocks.into_iter().collect::<Result<Vec<_>>>()?.concat();
    let Some(&(length, middle)) = short.iter().min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return Ok(());
    };
    let remedy = match (settings.mode, settings.boundary) {
        (Mode::Dual, _) => "with mode=dual no vertex moves",
        (_, Boundary::Fixed) => "with boundary=fixed the edges of lines keep their lengths",
        (_, Boundary::Slide) => {
            "look there for close lines, corners or pins, or make the spacing finer"
        }
    };
    let place = mesh.place(middle);
    context.warn(warning!(ShortEdges, at: place, "{} edge(s) are under {SHORT_EDGE} times the spacing, and may set a model's time step; the shortest is {length:.3} times it, at {}; {remedy}", short.len(), place));
    Ok(())
}
