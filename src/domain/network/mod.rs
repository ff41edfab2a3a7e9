//! Parts a domain's lines and fixed points into those that have room, which the first mesh holds
//! exactly, and the crowded ones, which are routed along the edges of the finished mesh.
//!
//! All lengths in these modules are in local spacings.

mod charted;
mod paths;
mod stations;
mod unbounded;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::error::Result;
use crate::geometry::{Point, Surface};
use crate::mesh::{Change, ChangeKind};
use crate::options::Settings;
use crate::spacing::FittedSpacing;
use crate::topology::{Groups, Id, VertexId};
pub(crate) use charted::Regions;
use paths::paths;
pub(crate) use paths::{Kind, Path};
use stations::{ROOM, Stations};

/// A crowded stretch reaches this far beyond where it lacks room, so that its route can part from the line.
const MARGIN: f64 = 1.0;
/// Between crowded stretches, less than this is not worth keeping exact.
const LEAST_EXACT: f64 = 4.0;
/// A shorter loop has no room for acute triangles between its corners.
const LEAST_LOOP: f64 = 6.0;
/// A line that ends this near the coast or another line was meant to reach it.
const NEAR_MISS: f64 = 0.35;
const STATIONS_A_WITNESS: usize = 8;

/// What a route must reach at one end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    /// Only the other routes that end at the same point.
    Open,
    Coast,
    ExactLine,
    /// A route that passes close by.
    Passing,
}

/// A crowded stretch of line.
#[derive(Clone, Debug)]
pub(crate) struct Route {
    /// A fraction of a spacing apart.
    pub points: Vec<Point>,
    /// `None` for the border of a region.
    pub tag: Option<i32>,
    pub ends: [End; 2],
}

/// What the first mesh leaves out, and what the finished one is held to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Crowded {
    pub routes: Vec<Route>,
    /// In the order of their keys.
    pub points: Vec<Point>,
    /// Present if a border is crowded. The first mesh then has no regions.
    pub regions: Option<Regions>,
    /// Points along every line, crowded or not, by which the audit knows that it is still there.
    pub witnesses: Vec<Vec<Point>>,
}

impl Crowded {
    pub fn is_empty(&self) -> bool {
        self.routes.is_empty() && self.points.is_empty()
    }

    /// `place` gives a point in the caller's coordinates.
    pub fn changes(&self, place: impl Fn(Point) -> Point) -> Vec<Change> {
        let lines = self
            .routes
            .iter()
            .map(|route| (ChangeKind::LineMoved, route.points[route.points.len() / 2]));
        let points = self.points.iter().map(|&point| (ChangeKind::PointMoved, point));
        lines
            .chain(points)
            .map(|(kind, point)| Change { kind, position: place(point).coordinates() })
            .collect()
    }
}

#[derive(Default)]
pub(crate) struct Network {
    pub exact: Vec<Path>,
    pub fixed_points: Vec<Point>,
    pub crowded: Crowded,
}

/// Consecutive stations of one path that all have room, or all lack it.
struct Run {
    stations: Range<usize>,
    is_crowded: bool,
}

impl Network {
    /// `given` has the coast's paths too.
    fn parted(
        given: Vec<Path>,
        fixed_points: &[Point],
        surface: Surface,
        spacing: &FittedSpacing,
        settings: &Settings,
    ) -> Result<Self> {
        let mut paths = Vec::new();
        for path in given {
            paths.extend(path.between_corners(surface, spacing, ROOM)?);
        }
        let mut seen = BTreeSet::new();
        let distinct = fixed_points.iter().filter(|point| seen.insert(point.key()));
        paths.extend(distinct.map(|&point| Path { points: vec![point], kind: Kind::FixedPoint }));
        let stations = Stations::along(&paths, surface, spacing, settings)?;
        let mut is_crowded = crowded_stations(&stations);
        crowd_short_stretches(&stations, &mut is_crowded);

        let (mut network, runs) = (Self::default(), runs(&stations, &is_crowded));
        for run in runs.iter().filter(|run| !run.is_crowded) {
            let [first, last] = [run.stations.start, run.stations.end - 1].map(|k| stations.all[k]);
            let Path { points, kind } = &paths[first.path];
            let mut points =
                [&[first.point], &points[first.passed..last.passed], &[last.point]].concat();
            points.dedup();
            network.exact.push(Path { points, kind: *kind });
        }
        let exact_ends =
            BTreeSet::from_iter(network.exact.iter().flat_map(Path::ends).map(Point::key));
        for run in runs.iter().filter(|run| run.is_crowded) {
            let Kind::Line(tag) = stations.kind(run.stations.start) else { continue };
            // It shares a station with the exact stretch at either end.
            let own = &stations.of_path[stations.all[run.stations.start].path];
            let first = run.stations.start.saturating_sub(1).max(own.start);
            let last = run.stations.end.min(own.end - 1);
            network.crowded.routes.push(Route {
                points: stations.all[first..=last].iter().map(|station| station.point).collect(),
                tag,
                ends: [first, last].map(|end| end_at(&stations, end, &exact_ends)),
            });
        }
        for station in (0..stations.all.len()).filter(|&k| stations.kind(k) == Kind::FixedPoint) {
            let list = if is_crowded[station] {
                &mut network.crowded.points
            } else {
                &mut network.fixed_points
            };
            list.push(stations.all[station].point);
        }
        for own in stations.of_path.iter().filter(|own| is_on_line(&stations, own.start)) {
            let first = (own.len() / 2) % STATIONS_A_WITNESS;
            let witnesses =
                stations.all[own.clone()].iter().skip(first).step_by(STATIONS_A_WITNESS);
            network.crowded.witnesses.push(witnesses.map(|station| station.point).collect());
        }
        network.crowded.points.sort_by_key(|point| point.key());
        Ok(network)
    }
}

fn is_on_line(stations: &Stations, station: usize) -> bool {
    matches!(stations.kind(station), Kind::Line(_))
}

fn crowded_stations(stations: &Stations) -> Vec<bool> {
    let all = 0..stations.all.len();
    let lacks_room =
        Vec::from_iter(all.clone().map(|k| is_on_line(stations, k) && stations.lacks_room(k)));
    let mut is_crowded = lacks_room.clone();
    // Each search ends at its first find, so a tangle of lines costs no more than its length.
    for station in all.filter(|&station| !lacks_room[station]) {
        is_crowded[station] = match stations.kind(station) {
            Kind::FixedPoint => stations.point_lacks_room(station, |other| !is_crowded[other]),
            Kind::Line(_) => stations.near(station, MARGIN).any(|other| lacks_room[other]),
            Kind::Coast => false,
        };
    }
    is_crowded
}

fn runs(stations: &Stations, is_crowded: &[bool]) -> Vec<Run> {
    let mut runs = Vec::new();
    for own in stations.of_path.iter().filter(|own| is_on_line(stations, own.start)) {
        let mut start = own.start;
        for alike in is_crowded[own.clone()].chunk_by(bool::eq) {
            runs.push(Run { stations: start..start + alike.len(), is_crowded: alike[0] });
            start += alike.len();
        }
    }
    runs
}

/// Gives up each stretch that is shorter than an edge, and each short group of them that closes or lies between crowded ones.
fn crowd_short_stretches(stations: &Stations, is_crowded: &mut [bool]) {
    let ends = |run: &Run| [run.stations.start, run.stations.end - 1].map(|k| stations.all[k]);
    let length = |run: &Run| ends(run)[1].along - ends(run)[0].along;
    for run in runs(stations, is_crowded).into_iter().filter(|run| length(run) < ROOM) {
        is_crowded[run.stations].fill(true);
    }
    let mut exact = runs(stations, is_crowded);
    exact.retain(|run| !run.is_crowded);
    let (mut groups, mut first_at) = (Groups::new(exact.len()), BTreeMap::new());
    for (run, id) in exact.iter().zip((0..).map(VertexId)) {
        for end in ends(run) {
            groups.join([id, *first_at.entry(end.point.key()).or_insert(id)]);
        }
    }
    let roots = Vec::from_iter((0..exact.len()).map(|k| groups.root(VertexId::new(k)).index()));
    let (mut lengths, mut is_cut) = (vec![0.0; exact.len()], vec![false; exact.len()]);
    // A group without a loop has more ends than stretches.
    let mut spare_ends = vec![0; exact.len()];
    first_at.values().for_each(|run| spare_ends[roots[run.index()]] += 1);
    for (run, &root) in exact.iter().zip(&roots) {
        spare_ends[root] -= 1;
        lengths[root] += length(run);
        is_cut[root] |= [run.stations.start, run.stations.end - 1].into_iter().any(|end| {
            stations
                .near(end, NEAR_MISS)
                .any(|other| is_crowded[other] && is_on_line(stations, other))
        });
    }
    for (run, root) in exact.into_iter().zip(roots) {
        let is_loop = spare_ends[root] <= 0;
        if (is_cut[root] && lengths[root] < LEAST_EXACT) || (is_loop && lengths[root] < LEAST_LOOP)
        {
            is_crowded[run.stations].fill(true);
        }
    }
}

fn end_at(stations: &Stations, end: usize, exact_ends: &BTreeSet<[u64; 3]>) -> End {
    let near = || stations.near(end, NEAR_MISS);
    let is_apart = |other: usize| stations.way_between([end, other]).is_none();
    if exact_ends.contains(&stations.all[end].point.key()) {
        End::ExactLine
    } else if near().any(|other| stations.kind(other) == Kind::Coast) {
        End::Coast
    } else if near().any(|other| is_on_line(stations, other) && is_apart(other)) {
        End::Passing
    } else {
        End::Open
    }
}
