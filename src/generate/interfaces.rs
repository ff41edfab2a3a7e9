//! Divides a large sea by rows of vertices, so that its subdomains fit in cache and can be filled by
//! different threads. Where the rows go depends on the sea alone.

use super::seeds::insert_seeds;
use crate::bisection::{Bisection, Split};
use crate::domain::{Chart, divide};
use crate::error::{Error, Result};
use crate::geometry::{Point, Sphere, Surface};
use crate::spacing::FittedSpacing;

/// A subdomain has at most about this many vertices. Each interface costs some hexagons.
const SUBDOMAIN_VERTICES: f64 = 80_000.0;

/// A box in space, between its lower and upper bound on each axis.
#[derive(Clone, Copy)]
struct Cell([[f64; 2]; 3]);

impl Cell {
    fn holds(&self, point: Point, except: usize) -> bool {
        (0..3).all(|k| k == except || (self.0[k][0]..=self.0[k][1]).contains(&point.xyz()[k]))
    }
}

/// Each cut is an axis and a position on it.
pub(super) struct Interfaces(Bisection<(usize, f64)>);

impl Interfaces {
    /// `samples` are points of the sea, each with the number of vertices that it stands for.
    pub fn lay(
        chart: &mut Chart,
        samples: &mut [(Point, f64)],
        spacing: &FittedSpacing,
    ) -> Result<Self> {
        let mut stops = Vec::new();
        let tree = Bisection::new(samples, Cell([[f64::MIN, f64::MAX]; 3]), |samples, cell| {
            let total: f64 = samples.iter().map(|sample| sample.1).sum();
            if total <= SUBDOMAIN_VERTICES || samples.len() < 4 {
                return Ok::<_, Error>(None);
            }
            let (axis, at, below) = halve(samples, total);
            let paths = match chart.mesh.surface {
                Surface::Sphere(sphere) => arcs(sphere, cell, axis, at),
                _ => stretches(chart, cell, axis, at),
            };
            for path in paths {
                stops.extend(divide(chart.mesh.surface, &path, spacing, 1.0)?);
            }
            let mut halves = [cell; 2];
            (halves[0].0[axis][1], halves[1].0[axis][0]) = (at, at);
            Ok(Some(Split { cut: (axis, at), below, halves }))
        })?;
        insert_seeds(chart, stops, spacing)?;
        Ok(Self(tree))
    }

    pub fn subdomain_count(&self) -> usize {
        self.0.leaf_count
    }

    pub fn subdomain_at(&self, point: Point) -> u32 {
        self.0.leaf(|&(axis, at)| point.xyz()[axis] >= at)
    }
}

/// Sorts the samples along the axis of their greatest spread. Gives that axis, the place on it that
/// halves their weight, and how many are below.
fn halve(samples: &mut [(Point, f64)], total: f64) -> (usize, f64, usize) {
    let spread = |axis: usize| {
        let mean =
            samples.iter().map(|(point, weight)| point.xyz()[axis] * weight).sum::<f64>() / total;
        samples.iter().map(|(point, weight)| (point.xyz()[axis] - mean).abs() * weight).sum::<f64>()
    };
    let axis = (0..3).max_by(|&a, &b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
    samples.sort_by(|a, b| a.0.xyz()[axis].total_cmp(&b.0.xyz()[axis]));
    let mut passed = 0.0;
    let is_lower = |sample: &&(Point, f64)| {
        passed += sample.1;
        passed < 0.5 * total
    };
    let below = samples.iter().take_while(is_lower).count().clamp(1, samples.len() - 1);
    (axis, 0.5 * (samples[below - 1].0.xyz()[axis] + samples[below].0.xyz()[axis]), below)
}

/// Where a cut through a cell of the plane runs over sea.
fn stretches(chart: &Chart, cell: Cell, axis: usize, at: f64) -> Vec<Vec<Point>> {
    let (along, mut crossings) = (1 - axis, Vec::new());
    for edge in chart.mesh.topology.edges().filter(|&edge| chart.is_coast(edge)) {
        let [a, b] = chart.mesh.end_points(edge).map(Point::xyz);
        if (a[axis] < at) != (b[axis] < at) {
            crossings.push(a[along] + (b[along] - a[along]) * (at - a[axis]) / (b[axis] - a[axis]));
        }
    }
    crossings.sort_by(f64::total_cmp);
    let point = |place: f64| if axis == 0 { Point::new(at, place) } else { Point::new(place, at) };
    let within = crossings
        .as_chunks()
        .0
        .iter()
        .map(|&[from, to]: &[f64; 2]| [from.max(cell.0[along][0]), to.min(cell.0[along][1])]);
    within.filter(|[from, to]| from < to).map(|ends| ends.map(point).into()).collect()
}

/// The parts of a cut's circle that are in a cell.
fn arcs(sphere: Sphere, cell: Cell, axis: usize, at: f64) -> Vec<Vec<Point>> {
    const STEPS: u32 = 1 << 14;
    let radius = (sphere.radius * sphere.radius - at * at).sqrt();
    let point = |step: u32| {
        let (sin, cos) = libm::sincos(f64::from(step) * std::f64::consts::TAU / f64::from(STEPS));
        let mut place = [at, radius * cos, radius * sin];
        place.rotate_right(axis);
        Point { x: place[0], y: place[1], z: place[2] }
    };
    let circle: Vec<Point> = (0..=STEPS).map(point).collect();
    circle
        .split(|&point| !cell.holds(point, axis))
        .filter(|arc| arc.len() > 1)
        .map(<[Point]>::to_vec)
        .collect()
}
