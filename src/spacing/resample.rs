//! Carries a raster to another coordinate system, and lays several over each other.

use super::{Raster, is_missing};
use crate::context::Context;
use crate::crs::Transform;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, Point, Surface, longitude_near};
use crate::parallel;

/// A converted raster reaches this many nodes beyond its region, as a cleaned coast may.
const MARGIN: f64 = 2.0;

impl Raster {
    /// A larger raster is averaged down to about this many nodes.
    pub const MOST_NODES: f64 = 16e6;

    pub fn is_lonlat(&self) -> Option<bool> {
        self.axes.as_ref().map(|axes| axes.is_lonlat)
    }

    /// A point with its longitude, if it has one, in the raster's convention.
    pub fn near(&self, point: Point) -> Point {
        match self.is_lonlat() {
            Some(true) => Point::new(longitude_near(point.x, self.bounds().centre().x), point.y),
            _ => point,
        }
    }

    /// NaN for a point that is over `cells` beyond the border.
    fn within(&self, point: Point, cells: f64) -> f64 {
        let [width, height] = self.cell();
        let reach = self.bounds().grown(cells * width, cells * height);
        let place = if reach.holds(point) { point } else { self.near(point) };
        if reach.holds(place) { self.known_at(place) } else { f64::NAN }
    }

    fn sampled(
        x: &[f64],
        y: &[f64],
        value: impl Fn(Point) -> f64 + Sync,
        context: &Context,
    ) -> Result<Self> {
        let count = x.len().saturating_mul(y.len());
        context.ensure_room(count, size_of::<f64>(), "grid nodes")?;
        let mut values = Vec::with_capacity(count);
        let of_block = |block: std::ops::Range<usize>| {
            Vec::from_iter(block.map(|k| value(Point::new(x[k % x.len()], y[k / x.len()]))))
        };
        parallel::stream_blocks(context.threads(), count, of_block, |block| {
            values.extend(block);
            context.progress("bathymetry", values.len() as f64 / count as f64)
        })?;
        Self::new(x, y, values)
    }

    /// The same values over a region of other axes, on nodes that are about as close. NaN where there are none.
    /// If it `is_alone`, its border's values hold a little further.
    pub fn converted(
        &self,
        way: &Transform,
        region: Bounds,
        is_alone: bool,
        context: &Context,
    ) -> Result<Self> {
        let (back, [width, height]) = (way.reversed(), self.cell());
        let small = 1e-3 * region.width().min(region.height());
        // How many of the old cells a small step along each new axis crosses. A pole would mislead.
        let probes =
            [0.3, 0.5, 0.7].map(|share| Surface::Plane.between(region.low, region.high, share));
        let step = |[east, north]: [f64; 2]| {
            let mut cells = probes.map(|probe| {
                let [from, to] =
                    [probe, Point::new(probe.x + small * east, probe.y + small * north)]
                        .map(|point| back.apply(point));
                let across = if way.from.is_lonlat {
                    longitude_near(to.x - from.x, 0.0)
                } else {
                    to.x - from.x
                };
                (across / width).abs().max(((to.y - from.y) / height).abs())
            });
            cells.sort_by(f64::total_cmp);
            small / cells[1]
        };
        let counts = [region.width() / step([1.0, 0.0]), region.height() / step([0.0, 1.0])];
        if !(counts[0] * counts[1]).is_finite() {
            bail!(
                Argument,
                "the region {region} of {} has no place in {}; check both systems",
                way.to,
                way.from
            );
        }
        let thinning = (counts[0] * counts[1] / Self::MOST_NODES).sqrt().max(1.0);
        let axis = |low: f64, high: f64, count: f64| {
            let count = (count / thinning).ceil().clamp(1.0, Self::MOST_NODES.sqrt() * 16.0);
            Vec::from_iter(
                (0..=(count + 2.0 * MARGIN) as u32)
                    .map(|k| low + (high - low) * (f64::from(k) - MARGIN) / count),
            )
        };
        let (x, mut y) = (
            axis(region.low.x, region.high.x, counts[0]),
            axis(region.low.y, region.high.y, counts[1]),
        );
        y.retain(|y| !way.to.is_lonlat || y.abs() <= 90.0);
        let raster = Self::sampled(
            &x,
            &y,
            |point| self.within(back.apply(point), if is_alone { 2.0 * MARGIN } else { 0.5 }),
            context,
        )?;
        Ok(Self { axes: Some(way.to.clone()), ..raster })
    }

    /// One raster over a region from several in the same axes. At each place the finest that has a
    /// value holds, and along each axis the nodes are those of the finest that reaches there.
    pub fn mosaic(mut layers: Vec<Self>, region: Bounds, context: &Context) -> Result<Self> {
        if layers.len() == 1 {
            return Ok(layers.remove(0));
        }
        layers
            .sort_by(|a, b| a.cell().iter().product::<f64>().total_cmp(&b.cell().iter().product()));
        let axis =
            |nodes_of: fn(&Self) -> &[f64], ends: [f64; 2]| {
                let (mut nodes, mut taken) = (Vec::new(), Vec::<[f64; 2]>::new());
                for own in layers.iter().map(nodes_of) {
                    nodes.extend(own.iter().filter(|&&node| {
                        taken.iter().all(|&[low, high]| node < low || high < node)
                    }));
                    let (first, last) = (own[0], own[own.len() - 1]);
                    let slack = 0.25 * (last - first) / (own.len() - 1) as f64;
                    taken.push([first - slack, last + slack]);
                }
                nodes.sort_by(f64::total_cmp);
                let (first, last): (f64, f64) = (nodes[0], nodes[nodes.len() - 1]);
                nodes.splice(..0, (ends[0] < first).then_some(ends[0]));
                nodes.extend((last < ends[1]).then_some(ends[1]));
                nodes
            };
        let x = axis(|layer| &layer.x.nodes, [region.low.x, region.high.x]);
        let y = axis(|layer| &layer.y.nodes, [region.low.y, region.high.y]);
        let value = |point| {
            let inside = layers.iter().map(|layer| layer.within(point, 0.0));
            inside
                .chain(layers.iter().map(|layer| layer.within(point, 1.0)))
                .find(|value| !value.is_nan())
                .unwrap_or(f64::NAN)
        };
        Ok(Self { axes: layers[0].axes.clone(), ..Self::sampled(&x, &y, value, context)? })
    }

    /// Visits the nodes in a triangle, each with the shares of its corners.
    pub fn scan(&self, mut corners: [Point; 3], mut visit: impl FnMut(usize, [f64; 3])) {
        let (is_lonlat, first) = (self.is_lonlat() == Some(true), self.near(corners[0]).x);
        if is_lonlat {
            corners.iter_mut().for_each(|corner| corner.x = longitude_near(corner.x, first));
        }
        let between = |nodes: &[f64], low: f64, high: f64| {
            nodes.partition_point(|&node| node < low)..nodes.partition_point(|&node| node <= high)
        };
        let Bounds { low, high } = Bounds::of(corners);
        for turn in if is_lonlat { &[0.0, -360.0, 360.0][..] } else { &[0.0] } {
            let columns = between(&self.x.nodes, low.x + turn, high.x + turn);
            for j in between(&self.y.nodes, low.y, high.y) {
                for i in columns.clone() {
                    let node = Point::new(self.x.nodes[i] - turn, self.y.nodes[j]);
                    let arms = corners.map(|corner| Surface::Plane.offset(node, corner));
                    let areas = [0, 1, 2].map(|k| arms[(k + 1) % 3].cross(arms[(k + 2) % 3]));
                    let shares = areas.map(|area| area / areas.iter().sum::<f64>());
                    if shares.iter().all(|&share| share >= 0.0) {
                        visit(j * self.x.nodes.len() + i, shares);
                    }
                }
            }
        }
    }

    /// Gives each of some missing nodes the elevation that is known nearest to it, if that is within so many `steps`.
    pub fn extend_into(&mut self, nodes: impl Iterator<Item = usize>, mut steps: usize) {
        let (width, count) = (self.x.nodes.len(), self.values.len());
        let beside = |node: usize| {
            let (west, east) = (!node.is_multiple_of(width), !(node + 1).is_multiple_of(width));
            [
                west.then(|| node - 1),
                east.then_some(node + 1),
                node.checked_sub(width),
                Some(node + width),
            ]
            .into_iter()
            .flatten()
            .filter(move |&other| other < count)
        };
        let (mut front, mut is_wanted) = (Vec::from_iter(nodes), vec![false; count]);
        front.iter().for_each(|&node| is_wanted[node] = true);
        while !front.is_empty() && steps > 0 {
            steps -= 1;
            let known = |node: usize| {
                beside(node).map(|other| self.values[other]).find(|&value| !is_missing(value))
            };
            let found = Vec::from_iter(front.iter().filter_map(|&node| Some((node, known(node)?))));
            for &(node, value) in &found {
                (self.values[node], is_wanted[node]) = (value, false);
            }
            front = found
                .iter()
                .flat_map(|&(node, _)| beside(node))
                .filter(|&node| is_wanted[node])
                .collect();
            front.sort_unstable();
            front.dedup();
        }
    }

    /// For a spacing, where a missing value asks for nothing.
    pub fn filled_with_greatest(mut self, context: &Context) -> Self {
        let greatest = self.values.iter().copied().fold(f64::NAN, f64::max);
        if let Some(first) = self.values.iter().position(|value| value.is_nan()) {
            let count = self.values.iter().filter(|value| value.is_nan()).count();
            context.warn(warning!(MissingValues, at: self.node(first), "{count} missing spacing(s) were taken as the greatest, {greatest:?}; the first is at {}", self.node(first)));
            self.values
                .iter_mut()
                .filter(|value| value.is_nan())
                .for_each(|value| *value = greatest);
        }
        self
    }
}
