//! Strings a domain's edges into paths between junctions and corners.

use std::collections::{BTreeMap, BTreeSet};

use crate::buckets::Buckets;
use crate::corners::{SHARP, Turns};
use crate::error::Result;
use crate::geometry::{Point, Surface};
use crate::spacing::FittedSpacing;
use crate::topology::trace;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Coast,
    /// A constraint with its tag, or else the border of a region.
    Line(Option<i32>),
    FixedPoint,
}

#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub points: Vec<Point>,
    pub kind: Kind,
}

impl Path {
    pub fn ends(&self) -> [Point; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    /// Its stretches between sharp turns whose legs are at least so many spacings long.
    pub fn between_corners(
        self,
        surface: Surface,
        spacing: &FittedSpacing,
        least_leg: f64,
    ) -> Result<Vec<Self>> {
        let points = &self.points;
        let turn = |k: usize| {
            let [back, ahead] =
                [k.saturating_sub(1), k + 1].map(|other| surface.offset(points[k], points[other]));
            (back * -1.0).angle_to(ahead).abs()
        };
        let length = |pair: &[Point]| Ok(surface.distance(pair[0], pair[1]) / spacing.at(pair[0])?);
        let turns = Turns {
            turns: (0..points.len() - 1).map(turn).collect(),
            lengths: points.windows(2).map(length).collect::<Result<_>>()?,
            is_ring: false,
        };
        let corners = turns.bends(SHARP).into_iter().filter(|bend| bend.leg >= least_leg);
        let inner = corners.map(|corner| corner.edge);
        let stops = Vec::from_iter([0].into_iter().chain(inner).chain([points.len() - 1]));
        let stretch =
            |pair: &[usize]| Self { points: points[pair[0]..=pair[1]].to_vec(), kind: self.kind };
        Ok(stops.windows(2).map(stretch).collect())
    }
}

/// The paths through some edges. They end where the kind changes, at junctions and at `stops`, and
/// run the way that most of their edges do.
pub(crate) fn paths(edges: impl Iterator<Item = ([Point; 2], Kind)>, stops: &[Point]) -> Vec<Path> {
    let (mut points, mut known) = (Vec::new(), BTreeMap::new());
    let mut index = |point: Point| {
        *known.entry(point.key()).or_insert_with(|| {
            points.push(point);
            points.len() as u32 - 1
        })
    };
    let stop_count = stops.iter().map(|&point| index(point) + 1).max().unwrap_or(0);
    let mut edges = Vec::from_iter(edges.map(|(ends, kind)| (ends.map(&mut index), kind)));
    let mut seen = BTreeSet::new();
    edges.retain(|&([a, b], _)| a != b && seen.insert([a.min(b), a.max(b)]));
    let at = Buckets::new(points.len(), || {
        (0..).zip(&edges).flat_map(|(edge, (ends, _))| ends.map(|end| (end, edge)))
    });
    let passes = |point: u32| {
        point >= stop_count && matches!(*at.get(point), [a, b] if edges[a].1 == edges[b].1)
    };
    // A step is an edge and the point that it leaves.
    let target = |(edge, from): (usize, u32)| from ^ edges[edge].0[0] ^ edges[edge].0[1];
    let onward = |step: (usize, u32)| {
        let end = target(step);
        passes(end).then(|| (step.0 ^ at.get(end)[0] ^ at.get(end)[1], end))
    };
    let (all, mut is_taken) = (0..points.len() as u32, vec![false; edges.len()]);
    let starts = all.clone().filter(|&point| !passes(point)).chain(all);
    let steps = starts.flat_map(|start| at.get(start).iter().map(move |&edge| (edge, start)));
    let path = |chain: Vec<(usize, u32)>| {
        let stops = std::iter::once(chain[0].1).chain(chain.iter().copied().map(target));
        let mut points = Vec::from_iter(stops.map(|stop| points[stop as usize]));
        if 2 * chain.iter().filter(|&&(edge, from)| edges[edge].0[0] == from).count() < chain.len()
        {
            points.reverse();
        }
        Path { points, kind: edges[chain[0].0].1 }
    };
    let claim = |(edge, _): (usize, u32)| !std::mem::replace(&mut is_taken[edge], true);
    trace(steps, claim, onward).into_iter().map(path).collect()
}
