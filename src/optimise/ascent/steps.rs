//! The steps of one vertex. None lowers the worst value, in its star, of the metric that it serves.

use super::Ascent;
use super::star::Bar;
use crate::geometry::{Site, Triangle, Vector};
use crate::optimise::lines::Stop;
use crate::optimise::workspace::Mobility;
use crate::topology::VertexId;

/// The shares of a step that a line search tries.
const SHARES: [f64; 6] = [1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125];
/// While every skew is below a half, each site is in its own cell. Then no vertex is hidden, and
/// every edge that is not regular can be flipped.
const MAX_SKEW: f64 = 0.45;
/// A star whose worst triangle reaches these is good.
const GOOD_QD: f64 = 0.94;
const GOOD_QT: f64 = 0.8;
/// A smaller gain could be rounding.
const LEAST_GAIN: f64 = 1e-12;

/// Lifting the worst triangle of a star that is already good would only spread its defect to the
/// rest, so from `good` on a step must keep the mean as well.
fn bar(worst: f64, mean: f64, good: f64) -> Bar {
    Bar { worst: worst + LEAST_GAIN, mean: if worst < good { f64::NEG_INFINITY } else { mean } }
}

impl Ascent<'_> {
    /// Returns the rise in the star's worst dual metric.
    pub(super) fn improve_weight(&mut self, vertex: VertexId) -> f64 {
        self.star.gather(self.mesh, vertex);
        let dual = self.metric;
        let metric = |triangle: &Triangle| dual.of(triangle);
        let (wing, least, mean) = self.star.worst(metric);
        // To first order, this lifts the worst triangle to the mean.
        let goal = self.star.goal(mean, dual.face + dual.edge);
        let full = (goal - least) / dual.slope(&wing);
        let node = *self.mesh.node(vertex);
        for gain in SHARES.map(|share| share * full) {
            let Some(worst) =
                self.star.worst_after(bar(least, mean, GOOD_QD), Vector::default(), gain, metric)
            else {
                continue;
            };
            let site = Site { weight: node.site.weight + gain, ..node.site };
            if self.keeps_cell(Vector::default(), gain)
                && self.mesh.place_within(self.guard.as_ref(), vertex, site, node.along)
            {
                return worst - least;
            }
        }
        0.0
    }

    /// Returns the rise in the star's worst `qt`.
    pub(super) fn improve_position(&mut self, vertex: VertexId) -> f64 {
        if self.mesh.node(vertex).mobility == Mobility::Fixed {
            return 0.0;
        }
        self.star.gather(self.mesh, vertex);
        let (wing, least, mean) = self.star.worst(Triangle::qt);
        let (mut moment, mut mass) = (Vector::default(), 0.0);
        for wing in &self.star.wings {
            let triangle = wing.triangle(Vector::default(), 0.0);
            let share = triangle.area / (wing.spacing * wing.spacing);
            (moment, mass) = (moment + triangle.centre * share, mass + share);
        }
        let bar = bar(least, mean, GOOD_QT);
        let to_orthocentres = moment * (1.0 / mass);
        self.search_along(vertex, to_orthocentres, bar)
            .or_else(|| {
                let gradient = wing.qt_gradient();
                self.search_along(
                    vertex,
                    gradient * ((self.star.goal(mean, 1.0) - least) / gradient.squared()),
                    bar,
                )
            })
            .map_or(0.0, |worst| worst - least)
    }

    /// Takes the first share of a step that lifts the worst `qt` over the bar, and returns that.
    fn search_along(&mut self, vertex: VertexId, full: Vector, bar: Bar) -> Option<f64> {
        let (node, surface) = (*self.mesh.node(vertex), self.mesh.surface);
        let track = (node.mobility == Mobility::Sliding)
            .then(|| self.mesh.track(self.lines, vertex))
            .flatten();
        for step in SHARES.map(|share| full * share) {
            let (point, along) = match track {
                None => (surface.advance(node.site.point, step), node.along),
                Some(track) => {
                    let here = Stop { along: track.along, point: node.site.point };
                    let [ahead, behind] = self.lines.directions(track.curve, here);
                    let distance = if ahead.dot(step) > 0.0 { ahead } else { behind }.dot(step);
                    let Some(stop) = track.slide(self.lines, distance) else { continue };
                    (stop.point, stop.along)
                }
            };
            let step = surface.offset(node.site.point, point);
            let Some(worst) = self.star.worst_after(bar, step, 0.0, Triangle::qt) else {
                continue;
            };
            if self.keeps_cell(step, 0.0)
                && self.mesh.place_within(
                    self.guard.as_ref(),
                    vertex,
                    Site { point, ..node.site },
                    along,
                )
            {
                return Some(worst);
            }
        }
        None
    }

    fn keeps_cell(&self, step: Vector, gain: f64) -> bool {
        let skew = self.star.skew(step, gain);
        skew < MAX_SKEW || skew <= self.star.skew(Vector::default(), 0.0)
    }
}
