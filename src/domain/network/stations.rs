//! Points at short, even steps along paths, which show where lines lack room.
//!
//! All lengths here are in local spacings.

use std::ops::Range;

use super::paths::{Kind, Path};
use crate::error::Result;
use crate::geometry::{Point, PointIndex, Surface};
use crate::memory;
use crate::options::Settings;
use crate::spacing::FittedSpacing;

/// The longest step from one station to the next.
const STEP: f64 = 0.2;
/// Lines that are this far apart hold a row of good triangles.
pub(super) const ROOM: f64 = 0.8;
/// Cleaning may bring a ragged coast nearer.
const ROOM_FROM_RAGGED_COAST: f64 = 1.5;
/// A fixed point needs room for one short edge only.
const ROOM_FOR_POINT: f64 = 0.62;
/// The sine of half the sharpest angle, 40°, at which lines may meet.
const FAIR_ANGLE: f64 = 0.34;
/// A path is ragged where it strays this far from the chord of one spacing.
const RAGGED: f64 = 0.08;

#[derive(Clone, Copy)]
pub(super) struct Station {
    pub point: Point,
    pub path: usize,
    /// How many of the path's own points come before it.
    pub passed: usize,
    /// From the start of the path.
    pub along: f64,
    spacing: f64,
}

pub(super) struct Stations<'a> {
    surface: Surface,
    paths: &'a [Path],
    pub all: Vec<Station>,
    pub of_path: Vec<Range<usize>>,
    index: PointIndex,
}

impl<'a> Stations<'a> {
    pub fn along(
        paths: &'a [Path],
        surface: Surface,
        spacing: &FittedSpacing,
        settings: &Settings,
    ) -> Result<Self> {
        let (mut all, mut of_path) = (Vec::<Station>::new(), Vec::new());
        for (path, Path { points, .. }) in paths.iter().enumerate() {
            let (first, point) = (all.len(), points[0]);
            let mut here =
                Station { point, path, passed: 0, along: 0.0, spacing: spacing.at(point)? };
            all.push(here);
            for (passed, pair) in (1..).zip(points.windows(2)) {
                let (length, mut share) = (surface.distance(pair[0], pair[1]), 0.0);
                while share < 1.0 {
                    let reached = (share + (STEP * here.spacing / length).max(1e-9)).min(1.0);
                    let point = if reached < 1.0 {
                        surface.between(pair[0], pair[1], reached)
                    } else {
                        pair[1]
                    };
                    let along = here.along + (reached - share) * length / here.spacing;
                    here = Station { point, path, passed, along, spacing: spacing.at(point)? };
                    share = reached;
                    let is_last = share == 1.0 && passed + 1 == points.len();
                    if is_last || along - all[all.len() - 1].along > 0.6 * STEP {
                        settings.check_size(STEP * along)?;
                        memory::reserve(&mut all, 1, "points on lines")?;
                        all.push(here);
                    }
                }
            }
            of_path.push(first..all.len());
        }
        memory::ensure(all.len(), PointIndex::ENTRY_BYTES + size_of::<Point>(), "points on lines")?;
        let index = PointIndex::new(surface, all.iter().map(|station| station.point));
        Ok(Self { surface, paths, all, of_path, index })
    }

    pub fn kind(&self, station: usize) -> Kind {
        self.paths[self.all[station].path].kind
    }

    pub fn near(&self, station: usize, reach: f64) -> impl Iterator<Item = usize> + '_ {
        let Station { point, spacing, .. } = self.all[station];
        self.index.within(reach * spacing, point)
    }

    fn is_ragged(&self, station: usize) -> bool {
        let Station { point, path, along, spacing, .. } = self.all[station];
        let own = &self.all[self.of_path[path].clone()];
        let [back, ahead] = [-0.5, 0.5].map(|shift| {
            own[own.partition_point(|other| other.along < along + shift).min(own.len() - 1)].point
        });
        let chord = self.surface.offset(back, ahead);
        let stray = self.surface.offset(back, point).squared_distance_to_segment(chord).sqrt();
        stray > RAGGED * spacing || stray.is_nan()
    }

    /// The way from one station to another along their paths, if those are one or meet.
    pub fn way_between(&self, stations: [usize; 2]) -> Option<f64> {
        let [a, b] = stations.map(|station| self.all[station]);
        let [from, to] = [a, b].map(|station| {
            let [first, last] = self.paths[station.path].ends();
            let length = self.all[self.of_path[station.path].end - 1].along;
            [(first, station.along), (last, length - station.along)]
        });
        let by_ends = from.into_iter().flat_map(|(one, out)| {
            to.into_iter().filter(move |&(other, _)| one == other).map(move |(_, back)| out + back)
        });
        by_ends.chain((a.path == b.path).then(|| (a.along - b.along).abs())).min_by(f64::total_cmp)
    }

    fn crowds(&self, other: usize, station: usize) -> bool {
        let [a, b] = [station, other].map(|k| self.all[k]);
        let gap = self.surface.distance(a.point, b.point) / a.spacing;
        gap < ROOM
            && self.way_between([station, other]).is_none_or(|way| gap < FAIR_ANGLE * way - 1e-9)
    }

    /// Whether good triangles could not follow a line through a station.
    pub fn lacks_room(&self, station: usize) -> bool {
        let is_ragged_coast = |other| self.kind(other) == Kind::Coast && self.is_ragged(other);
        self.is_ragged(station)
            || self.near(station, ROOM).any(|other| self.crowds(other, station))
            || self.near(station, ROOM_FROM_RAGGED_COAST).any(is_ragged_coast)
    }

    /// Whether a fixed point is too near the coast, or an earlier one that `stays`. Lines give way to it.
    pub fn point_lacks_room(&self, station: usize, stays: impl Fn(usize) -> bool) -> bool {
        self.near(station, ROOM_FOR_POINT).any(|other| match self.kind(other) {
            Kind::Coast => self.way_between([station, other]).is_none(),
            Kind::FixedPoint => other < station && stays(other),
            Kind::Line(_) => false,
        })
    }
}
