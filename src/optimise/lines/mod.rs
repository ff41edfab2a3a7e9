//! The input's rim, constraints and region borders, as curves for vertices to slide along.
//!
//! A place on a curve is a segment's number plus the fraction of the way along it.

mod trace;

pub(crate) use trace::LineRules;

use crate::buckets::Buckets;
use crate::geometry::{Point, Surface, Vector};
use crate::options::Mode;
use crate::topology::{Face, Label};

/// A stretch of line between two fixed vertices, or a ring with none.
#[derive(Clone, Copy, Debug)]
struct Curve {
    /// Where its points start in `Lines::points`. There is one more than it has segments.
    start: usize,
    segments: usize,
    is_ring: bool,
    /// Whether it is one edge that must not be split.
    is_rigid: bool,
    /// Its tag and direction, if the caller listed it as a constraint.
    constraint: Option<(i32, bool)>,
}

pub(crate) struct Lines {
    surface: Surface,
    curves: Vec<Curve>,
    points: Vec<Point>,
    /// The unit direction and the length of the segment after each point.
    steps: Vec<(Vector, f64)>,
    /// How far an edge may pass from each point.
    slack: Vec<f64>,
    /// For the segment after each point, the other points that a short cut might overrun.
    nearby: Buckets<u32>,
    are_frozen: bool,
    pub can_slide: bool,
    pub least_island_sides: Option<usize>,
}

/// A vertex on a curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub along: f64,
    pub point: Point,
}

impl Curve {
    /// The index of the curve's point `number`, which on a ring may be a lap ahead or behind.
    #[inline]
    fn index(&self, number: isize) -> usize {
        let count = self.segments as isize;
        self.start
            + match self.is_ring {
                true if (0..count).contains(&number) => number,
                true => number.rem_euclid(count),
                false => number.clamp(0, count),
            } as usize
    }
}

/// Rounds down without the library call that the baseline instruction set needs for `floor`.
#[inline]
fn floor(along: f64) -> isize {
    let truncated = along as isize;
    truncated - isize::from(truncated as f64 > along)
}

impl Lines {
    pub fn are_held(&self, mode: Mode) -> bool {
        !self.can_slide && !self.is_empty() && mode != Mode::Dual
    }

    /// Whether there is none, but for those that are frozen.
    pub fn is_empty(&self) -> bool {
        self.are_frozen
    }

    pub fn may_split(&self, curve: usize) -> bool {
        self.can_slide && !self.curves[curve].is_rigid
    }

    /// The place at which a curve ends. On a ring it is the same as place 0.
    pub fn end(&self, curve: usize) -> f64 {
        self.curves[curve].segments as f64
    }

    /// Brings a place on a ring into the first lap.
    pub fn wrapped(&self, curve: usize, along: f64) -> f64 {
        let end = self.end(curve);
        match along {
            _ if !self.curves[curve].is_ring => along,
            ..0.0 => along + end,
            _ if along >= end => along - end,
            _ => along,
        }
    }

    #[inline(always)]
    fn segment(&self, curve: usize, number: isize) -> [Point; 2] {
        let curve = &self.curves[curve];
        [self.points[curve.index(number)], self.points[curve.index(number + 1)]]
    }

    #[inline]
    pub fn stop(&self, curve: usize, along: f64) -> Stop {
        let number = floor(along);
        let [a, b] = self.segment(curve, number);
        let point = self.surface.between(a, b, along - number as f64);
        Stop { along, point }
    }

    /// The curve's unit directions just ahead of a stop and just behind it. They differ only at a bend.
    #[inline]
    pub fn directions(&self, curve: usize, Stop { along, point }: Stop) -> [Vector; 2] {
        let of = |number: isize| {
            if !matches!(self.surface, Surface::Sphere(_)) {
                return self.steps[self.curves[curve].index(number)].0;
            }
            let [a, b] = self.segment(curve, number);
            let offset = self.surface.offset_at(point, a, b);
            offset * (1.0 / offset.length())
        };
        let (number, ahead) = (floor(along), of(floor(along)));
        [ahead, if number as f64 == along { of(number - 1) } else { ahead }]
    }

    /// The place a signed distance along the curve, if it comes before `limit`.
    pub fn walk(&self, curve: usize, from: f64, distance: f64, limit: f64) -> Option<f64> {
        let (sense, mut left) = (distance.signum(), distance.abs());
        let mut at = from;
        while (limit - at) * sense > 0.0 {
            let number = if sense > 0.0 { floor(at) } else { -floor(-at) - 1 };
            let length = self.steps[self.curves[curve].index(number)].1;
            let bend = (number + isize::from(sense > 0.0)) as f64;
            let room = (bend - at).abs() * length;
            if left <= room {
                let reached = at + sense * left / length;
                return ((limit - reached) * sense > 0.0).then_some(reached);
            }
            (at, left) = (bend, left - room);
        }
        None
    }

    /// The place half way, by distance along the curve, between two stops.
    pub fn middle(&self, curve: usize, from: Stop, to: Stop) -> Option<Stop> {
        let (mut length, mut last) = (0.0, from.point);
        for point in self.passed(curve, from, to).map(|index| self.points[index]).chain([to.point])
        {
            length += self.surface.distance(std::mem::replace(&mut last, point), point);
        }
        let along = self.walk(curve, from.along, 0.5 * length, to.along)?;
        Some(self.stop(curve, along))
    }

    /// The indices of the curve's points strictly between two stops.
    #[inline]
    fn passed(&self, curve: usize, from: Stop, to: Stop) -> impl Iterator<Item = usize> + Clone {
        let curve = self.curves[curve];
        (floor(from.along) + 1..-floor(-to.along)).map(move |number| curve.index(number))
    }

    /// Whether one edge may stand for the curve between two stops: it stays within tolerance,
    /// and does not cut across another line.
    pub fn allows_edge(&self, curve: usize, from: Stop, to: Stop) -> bool {
        let (numbers, own) = (floor(from.along) + 1..-floor(-to.along), &self.curves[curve]);
        let offset = |index: usize| self.surface.offset(from.point, self.points[index]);
        let chord = self.surface.offset(from.point, to.point);
        let mut is_alone = self.nearby.get(own.index(numbers.start - 1) as u32).is_empty();
        for index in numbers.clone().map(|number| own.index(number)) {
            // The allowance lets a straight stretch slide at a tolerance of zero.
            let limit = self.slack[index] * self.slack[index] + 1e-24 * chord.squared();
            if !offset(index).squared_distance_to_segment(chord).le(&limit) {
                return false;
            }
            is_alone &= self.nearby.get(index as u32).is_empty();
        }
        if is_alone || numbers.is_empty() {
            return true;
        }
        let passed = self.passed(curve, from, to);
        let is_held = |&other: &u32| {
            !passed.clone().any(|index| index == other as usize)
                && pocket_holds(passed.clone().map(offset), chord, offset(other as usize))
        };
        !(numbers.start - 1..numbers.end)
            .any(|number| self.nearby.get(own.index(number) as u32).iter().any(is_held))
    }

    /// Gives a face the labels that it has in a finished mesh, where only constraints have one.
    pub fn relabel(&self, face: &mut Face) {
        let as_constraint = |label: Label| {
            let (_, is_forward) = self.curves[label.line()?].constraint?;
            Some(if is_forward { label } else { label.reversed() })
        };
        face.labels = face.labels.map(|label| as_constraint(label).unwrap_or(Label::FREE));
    }

    pub fn tags(&self) -> Vec<i32> {
        self.curves.iter().map(|curve| curve.constraint.map_or(0, |(tag, _)| tag)).collect()
    }
}

/// Whether `point` is in the pocket between the chord from the origin and a path through `bends`.
fn pocket_holds(bends: impl Iterator<Item = Vector>, chord: Vector, point: Vector) -> bool {
    let (along, across) = (chord.dot(point), chord.cross(point));
    let mut last = (0.0, 0.0);
    let mut inside = false;
    for bend in bends.chain([chord]) {
        let this = (chord.dot(bend), chord.cross(bend));
        if (last.0 <= along) != (this.0 <= along) {
            let height = last.1 + (this.1 - last.1) * (along - last.0) / (this.0 - last.0);
            // A point on the path itself, as on the other bank of a slit, counts as held.
            inside ^= across.abs() > 1e-9 * chord.squared() && height / across > 1.0 - 1e-6;
        }
        last = this;
    }
    inside
}
