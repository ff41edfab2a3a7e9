//! The three kinds of domain: an outline, a whole sphere, and a periodic box or channel.

use std::collections::BTreeMap;

use super::Domain;
use crate::buckets::Buckets;
use crate::error::{Result, bail};
use crate::geometry::{Periods, Point, Sphere};
use crate::topology::trace;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Outline(Coast),
    Sphere(Sphere),
    Box(PeriodicBox),
}

/// What an outline's segments are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coast {
    pub is_lonlat: bool,
    pub source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    Drawn,
    /// A depth contour has no engineered corners, and many ponds that nobody asked for. Rings
    /// alone cannot say which side of them is sea on a sphere, but it knows.
    Contour {
        is_south_pole_wet: bool,
    },
}

/// From the origin to `size`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PeriodicBox {
    pub size: [f64; 2],
    pub periods: Periods,
}

impl PeriodicBox {
    pub fn samples(self) -> impl Iterator<Item = Point> + Clone {
        const SIDE: u32 = 128;
        let at =
            move |k: u32, axis: usize| self.size[axis] * (f64::from(k) + 0.5) / f64::from(SIDE);
        (0..SIDE * SIDE).map(move |k| Point::new(at(k % SIDE, 0), at(k / SIDE, 1)))
    }
}

impl Domain {
    /// A whole sphere. Spacings on it are in the unit of the radius. It takes constraints and fixed
    /// points, in degrees.
    pub fn sphere(radius: f64) -> Result<Self> {
        Ok(Self::of(Shape::Sphere(Sphere::new(radius)?)))
    }

    /// The box from the origin to `size`, repeating along x, y or both. Where it does not repeat it
    /// has walls, the lower with tag 1 and the upper with tag 2. Nothing can be added to it.
    pub fn periodic(size: [f64; 2], repeats: [bool; 2]) -> Result<Self> {
        if !size.iter().all(|side| (1e-30..=1e30).contains(side)) {
            bail!(Argument, "the box is {size:?}; its width and height must be positive lengths");
        }
        if repeats == [false; 2] {
            bail!(Argument, "the box repeats in neither direction; for four walls, give a ring");
        }
        let periods = Periods::new([0, 1].map(|k| if repeats[k] { size[k] } else { 0.0 }))?;
        Ok(Self::of(Shape::Box(PeriodicBox { size, periods })))
    }

    /// The fixed points on a sphere, and the constraints as tagged paths between their junctions.
    pub(crate) fn marks_on(&self, sphere: Sphere) -> (Vec<Point>, Vec<(Vec<Point>, i32)>) {
        let (mut points, mut known) = (Vec::new(), BTreeMap::new());
        let mut index = |lonlat: Point| {
            *known.entry(sphere.at(lonlat).xyz().map(|x| (x + 0.0).to_bits())).or_insert_with(
                || {
                    points.push(sphere.at(lonlat));
                    points.len() as u32 - 1
                },
            )
        };
        let fixed_count =
            self.features.fixed_points.iter().map(|&point| index(point) + 1).max().unwrap_or(0);
        let mut edges: Vec<([u32; 2], i32)> = self
            .features
            .segments
            .iter()
            .map(|segment| (segment.ends.map(&mut index), segment.tag))
            .collect();
        edges.retain(|([a, b], _)| a != b);
        let at = Buckets::new(points.len(), || {
            (0..).zip(&edges).flat_map(|(edge, (ends, _))| ends.map(|end| (end, edge)))
        });
        let passes = |point: u32| {
            point >= fixed_count && matches!(*at.get(point), [a, b] if edges[a].1 == edges[b].1)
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
            (stops.map(|stop| points[stop as usize]).collect(), edges[chain[0].0].1)
        };
        let chains =
            trace(steps, |(edge, _)| !std::mem::replace(&mut is_taken[edge], true), onward);
        let paths = chains.into_iter().map(path).collect();
        points.truncate(fixed_count as usize);
        (points, paths)
    }
}
