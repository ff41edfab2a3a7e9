//! Values on a rectilinear grid.

use std::borrow::Cow;
use std::ops::Range;

use super::bathymetry::DepthRule;
use crate::context::Context;
use crate::crs::Axes;
use crate::error::{Result, bail};
use crate::geometry::{Bounds, Point};
use crate::mesh::check_length;
use crate::parallel;

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub nodes: Vec<f64>,
    cells_per_unit: f64,
}

impl Axis {
    fn new(name: &str, nodes: &[f64]) -> Result<Self> {
        if nodes.len() < 2 {
            bail!(
                Spacing,
                "the grid's {name} axis has {} node(s); it needs at least two",
                nodes.len()
            );
        }
        let ascends = |pair: &[f64]| pair[0] < pair[1] && (pair[1] - pair[0]).is_finite();
        if let Some(pair) = nodes.windows(2).find(|pair| !ascends(pair)) {
            bail!(
                Spacing,
                "the grid's {name} axis goes from {:?} to {:?}; it must be finite and ascend",
                pair[0],
                pair[1]
            );
        }
        let cells = nodes.len() - 1;
        Ok(Self { nodes: nodes.to_vec(), cells_per_unit: cells as f64 / (nodes[cells] - nodes[0]) })
    }

    /// The cell that holds `at`, or the nearest, and how far across it `at` lies.
    #[inline(always)]
    fn locate(&self, at: f64) -> (usize, f64) {
        let last = self.nodes.len() - 2;
        // The guess is right on an even axis, which most are.
        let mut cell = (((at - self.nodes[0]) * self.cells_per_unit) as u32 as usize).min(last);
        if at < self.nodes[cell] || at > self.nodes[cell + 1] {
            cell = self.nodes[1..=last].partition_point(|&node| node <= at);
        }
        let across = (at - self.nodes[cell]) / (self.nodes[cell + 1] - self.nodes[cell]);
        (cell, across.clamp(0.0, 1.0))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Raster {
    pub x: Axis,
    pub y: Axis,
    /// With x varying fastest.
    pub values: Vec<f64>,
    /// What x and y are, if that is known.
    pub axes: Option<Axes>,
    /// The gradient that the values are known to keep to.
    pub gradient: f64,
    /// How its values followed from depths, if they did.
    pub depth_rule: Option<DepthRule>,
}

/// A box of a raster's nodes.
pub(crate) struct Block {
    columns: Range<usize>,
    rows: Range<usize>,
    width: usize,
}

impl Block {
    fn len(&self) -> usize {
        self.columns.len() * self.rows.len()
    }

    #[inline]
    pub fn indices(&self) -> impl Iterator<Item = usize> + '_ {
        self.rows
            .clone()
            .flat_map(|j| j * self.width + self.columns.start..j * self.width + self.columns.end)
    }
}

impl Raster {
    pub fn new(x: &[f64], y: &[f64], values: Vec<f64>) -> Result<Self> {
        let (x, y) = (Axis::new("x", x)?, Axis::new("y", y)?);
        check_length(
            "values",
            values.len(),
            x.nodes.len().saturating_mul(y.nodes.len()),
            "grid nodes",
        )?;
        Ok(Self { x, y, values, axes: None, gradient: f64::INFINITY, depth_rule: None })
    }

    pub fn node(&self, index: usize) -> Point {
        let columns = self.x.nodes.len();
        Point::new(self.x.nodes[index % columns], self.y.nodes[index / columns])
    }

    #[inline]
    /// The nodes round a point, or round the nearest point of the grid.
    pub fn corners_at(&self, point: Point) -> [usize; 4] {
        let width = self.x.nodes.len();
        let first = self.y.locate(point.y).0 * width + self.x.locate(point.x).0;
        [first, first + 1, first + width, first + width + 1]
    }

    pub fn bounds(&self) -> Bounds {
        let (x, y) = (&self.x.nodes, &self.y.nodes);
        Bounds { low: Point::new(x[0], y[0]), high: Point::new(x[x.len() - 1], y[y.len() - 1]) }
    }

    /// About every `stride`th node each way, with the mean of those round it. The extent stays.
    pub fn thinned(&self, stride: usize, context: &Context) -> Result<Cow<'_, Self>> {
        if stride <= 1 {
            return Ok(Cow::Borrowed(self));
        }
        let mean = |nodes: Block| {
            nodes.indices().map(|node| self.values[node]).sum::<f64>() / nodes.len() as f64
        };
        self.pooled(stride, mean, context).map(Cow::Owned)
    }

    /// The same with any value of the nodes round it.
    pub fn pooled(
        &self,
        stride: usize,
        value: impl Fn(Block) -> f64 + Sync,
        context: &Context,
    ) -> Result<Self> {
        let (columns, rows) = (self.x.nodes.len(), self.y.nodes.len());
        let stride = stride.min(columns.min(rows) / 8).max(1);
        let kept = |count: usize| -> Vec<usize> {
            (0..count - 1).step_by(stride).chain([count - 1]).collect()
        };
        let near =
            |k: usize, count: usize| k.saturating_sub(stride / 2)..(k + stride / 2 + 1).min(count);
        let (across, down) = (kept(columns), kept(rows));
        let block = |node: usize| Block {
            columns: near(across[node % across.len()], columns),
            rows: near(down[node / across.len()], rows),
            width: columns,
        };
        let values = parallel::collect(context.threads(), across.len() * down.len(), |node| {
            value(block(node))
        });
        let nodes =
            |kept: &[usize], axis: &Axis| Vec::from_iter(kept.iter().map(|&k| axis.nodes[k]));
        Ok(Self {
            axes: self.axes.clone(),
            ..Self::new(&nodes(&across, &self.x), &nodes(&down, &self.y), values)?
        })
    }

    /// The greatest value at the corners of the cells that a box touches.
    pub fn highest_in(&self, window: Bounds) -> f64 {
        let nodes = |axis: &Axis, low: f64, high: f64| axis.locate(low).0..axis.locate(high).0 + 2;
        let (columns, rows) = (
            nodes(&self.x, window.low.x, window.high.x),
            nodes(&self.y, window.low.y, window.high.y),
        );
        let block = Block { columns, rows, width: self.x.nodes.len() };
        block.indices().map(|node| self.values[node]).fold(f64::NAN, f64::max)
    }

    /// The mean width and height of a cell.
    pub fn cell(&self) -> [f64; 2] {
        [1.0 / self.x.cells_per_unit, 1.0 / self.y.cells_per_unit]
    }

    #[inline]
    /// The same as `at`, from the nodes that are not NaN, if the nearest is one of them.
    pub fn known_at(&self, point: Point) -> f64 {
        let ((i, s), (j, t)) = (self.x.locate(point.x), self.y.locate(point.y));
        let value = |right: bool, above: bool| {
            self.values[(j + usize::from(above)) * self.x.nodes.len() + i + usize::from(right)]
        };
        let shares = [(false, 1.0 - s), (true, s)].into_iter().flat_map(|(right, across)| {
            [(false, 1.0 - t), (true, t)].map(|(above, up)| (value(right, above), across * up))
        });
        let known = shares.filter(|share| !share.0.is_nan());
        let (sum, total) = known
            .fold((0.0, 0.0), |(sum, total), (value, share)| (sum + value * share, total + share));
        if value(s > 0.5, t > 0.5).is_nan() { f64::NAN } else { sum / total }
    }

    pub fn at(&self, point: Point) -> f64 {
        let ((i, s), (j, t)) = (self.x.locate(point.x), self.y.locate(point.y));
        let along_row = |j: usize| {
            let pair = &self.values[j * self.x.nodes.len() + i..][..2];
            pair[0] * (1.0 - s) + pair[1] * s
        };
        along_row(j) * (1.0 - t) + along_row(j + 1) * t
    }
}
