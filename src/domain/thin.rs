//! Thins an outline that is far finer than the spacing, before it is triangulated.
//!
//! A run of points gives way to its chord only if no other point lies between the two. Then no
//! lines cross that did not, and no strait or isthmus is lost.

use std::ops::Range;

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use crate::context::Context;
use crate::error::Result;
use crate::geometry::{Bounds, Point, Surface, Vector};
use crate::parallel;
use crate::spacing::FittedSpacing;

/// The longest chord, in spacings. Cleaning would remove shorter edges first of all.
const LONGEST: f64 = 0.15;
/// Thinning pays if the edges are on average shorter than this share of that.
const WORTHWHILE: f64 = 0.25;
/// The spacing is looked up at about so many points to judge that.
const SAMPLES: usize = 500;
/// Points are found by the boxes of so many in a row.
const RUN: usize = 32;
/// A path is thinned in stretches of at most so many points.
const STRETCH: usize = 1 << 14;
/// How far a passage may be dug from its path, in spacings.
const PATH_TOLERANCE: f64 = 0.1;

struct Thinner<'a> {
    points: &'a [Point],
    boxes: RTree<GeomWithData<rstar::primitives::Rectangle<[f64; 2]>, usize>>,
    spacing: &'a FittedSpacing,
}

fn envelope(points: &[Point]) -> AABB<[f64; 2]> {
    let Bounds { low, high } = Bounds::of(points.iter().copied());
    AABB::from_corners(low.coordinates(), high.coordinates())
}

/// The point between two that is furthest from their chord, and its squared distance.
fn furthest(points: &[Point], [first, last]: [usize; 2]) -> (usize, f64) {
    let to = |index: usize| Surface::Plane.offset(points[first], points[index]);
    let gap = |index: usize| match to(last) {
        chord if chord == Vector::default() => to(index).squared(),
        chord => to(index).squared_distance_to_segment(chord),
    };
    (first + 1..last)
        .map(|index| (index, gap(index)))
        .fold((first + 1, 0.0), |best, own| if own.1 > best.1 { own } else { best })
}

/// The points of a path without which it would stray, however densely it is drawn.
pub(super) fn outline_of(path: &[Point], spacing: &FittedSpacing) -> Result<Vec<Point>> {
    let (mut pending, mut kept) = (vec![path.len() - 1], vec![0]);
    while let Some(&last) = pending.last().filter(|&&last| last > 0) {
        let first = kept[kept.len() - 1];
        let (index, squared) = furthest(path, [first, last]);
        match squared.sqrt() > PATH_TOLERANCE * spacing.at(path[index])? {
            true => pending.push(index),
            false => kept.extend(pending.pop()),
        }
    }
    Ok(kept.into_iter().map(|index| path[index]).collect())
}

impl Thinner<'_> {
    /// Whether a point that is not of a run lies on it, on its chord or between them.
    fn is_in_the_way(&self, [first, last]: [usize; 2]) -> bool {
        let (run, window) = (&self.points[first..=last], envelope(&self.points[first..=last]));
        let is_near = |point: &&Point| {
            (0..2)
                .all(|k| (window.lower()[k]..=window.upper()[k]).contains(&point.coordinates()[k]))
        };
        let is_held = |&point: &Point| {
            let mut is_inside = false;
            for (&a, &b) in run.iter().zip(run[1..].iter().chain(&run[..1])) {
                if a.y.min(b.y) <= point.y && point.y <= a.y.max(b.y) {
                    let side = Surface::Plane.orientation(a, b, point);
                    if side.is_eq() && a.x.min(b.x) <= point.x && point.x <= a.x.max(b.x) {
                        return true;
                    }
                    is_inside ^= (a.y > point.y) != (b.y > point.y) && side.is_gt() == (b.y > a.y);
                }
            }
            is_inside
        };
        let near = self
            .boxes
            .locate_in_envelope_intersecting(window)
            .flat_map(|found| found.data..self.points.len().min(found.data + RUN));
        let others =
            near.filter(|index| !(first..=last).contains(index)).map(|index| &self.points[index]);
        others
            .filter(is_near)
            .filter(|&&point| point != run[0] && point != run[run.len() - 1])
            .any(is_held)
    }

    /// The runs of a stretch that become chords. It is split at its furthest points, so corners stay.
    fn chords(&self, stretch: [usize; 2]) -> Result<Vec<[usize; 2]>> {
        let (mut pending, mut chords) = (vec![stretch], Vec::new());
        while let Some([first, last]) = pending.pop() {
            if last - first < 2 {
                continue;
            }
            let chord = Surface::Plane.offset(self.points[first], self.points[last]);
            let (furthest, widest) = furthest(self.points, [first, last]);
            let longest = LONGEST * self.spacing.at(self.points[first])?;
            let is_slim = chord.squared() < longest * longest && 4.0 * widest < chord.squared();
            if is_slim && !self.is_in_the_way([first, last]) {
                chords.push([first, last]);
            } else {
                // Along a straight line the furthest point is only the worst rounded.
                let split =
                    if widest > 1e-18 * chord.squared() { furthest } else { (first + last) / 2 };
                pending.extend([[split, last], [first, split]]);
            }
        }
        Ok(chords)
    }
}

/// Which points to keep. Only those within `paths` may go, and all the others stand in the way.
pub(super) fn kept(
    points: &[Point],
    paths: &[Range<usize>],
    spacing: &FittedSpacing,
    context: &Context,
) -> Result<Option<Vec<bool>>> {
    let edges = || paths.iter().flat_map(|path| path.start..path.end - 1);
    let count = edges().count();
    let length = |k: usize| {
        Ok((Surface::Plane.distance(points[k], points[k + 1]) / spacing.at(points[k])?)
            .min(LONGEST))
    };
    let lengths = edges()
        .step_by(count.div_ceil(SAMPLES).max(1))
        .map(length)
        .collect::<Result<Vec<f64>>>()?;
    if count < SAMPLES || lengths.iter().sum::<f64>() > WORTHWHILE * LONGEST * lengths.len() as f64
    {
        return Ok(None);
    }
    context.ensure_room(points.len(), size_of::<Point>(), "points of the outline")?;
    let boxed = |(run, first): (&[Point], usize)| GeomWithData::new(envelope(run).into(), first);
    let thinner = Thinner {
        points,
        boxes: RTree::bulk_load(points.chunks(RUN).zip((0..).step_by(RUN)).map(boxed).collect()),
        spacing,
    };
    let cut = |path: &Range<usize>| {
        let last = path.end - 1;
        (path.start..last).step_by(STRETCH).map(move |first| [first, last.min(first + STRETCH)])
    };
    let (stretches, mut is_kept) =
        (Vec::from_iter(paths.iter().flat_map(cut)), vec![true; points.len()]);
    parallel::stream(
        spacing.threads(context.threads()),
        stretches.len(),
        |k| thinner.chords(stretches[k]),
        |k, chords| {
            chords?.into_iter().for_each(|[first, last]| is_kept[first + 1..last].fill(false));
            context.progress("outline", k as f64 / stretches.len() as f64)
        },
    )?;
    Ok(Some(is_kept))
}
