//! The lower envelope of cones over a raster, by sweeps. Rows lie in order in memory, where a
//! heap would leap about, and bands of them can go to different threads.

use std::ops::Range;

use super::{Raster, Space};
use crate::context::Context;
use crate::error::Result;
use crate::geometry::EARTH_RADIUS;
use crate::parallel;

const BAND_ROWS: usize = 128;
/// A node is lowered only by more than this share, so that the sweeps end.
const LEAST_FALL: f64 = 1e-12;

/// The cone that gives a node its value.
#[derive(Clone, Copy)]
struct Node {
    value: f64,
    base: f64,
    apex: [u32; 2],
}

struct Lattice<'a> {
    raster: &'a Raster,
    gradient: f64,
    periods: [f64; 2],
    /// The sine and cosine of each column and row, if they are degrees.
    angles: Option<[Vec<(f64, f64)>; 2]>,
    /// Along each axis, the two nodes that meet across a seam.
    seams: [Option<[usize; 2]>; 2],
}

/// The first and last node of an axis that bear on one period from 0, if it has one.
fn seam(nodes: &[f64], period: f64) -> Option<[usize; 2]> {
    let first = nodes.partition_point(|&node| node <= 0.0).saturating_sub(1);
    (period > 0.0)
        .then(|| [first, nodes.partition_point(|&node| node < period).min(nodes.len() - 1)])
}

impl Lattice<'_> {
    #[inline]
    fn distance(&self, from: [usize; 2], to: [usize; 2]) -> f64 {
        let squared = match &self.angles {
            Some([columns, rows]) => {
                let [a, b] = [from, to]
                    .map(|[i, j]| [rows[j].1 * columns[i].1, rows[j].1 * columns[i].0, rows[j].0]);
                EARTH_RADIUS
                    * EARTH_RADIUS
                    * (0..3).map(|k| (a[k] - b[k]) * (a[k] - b[k])).sum::<f64>()
            }
            None => {
                let apart = |k: usize, nodes: &[f64]| match (
                    nodes[from[k]] - nodes[to[k]],
                    self.periods[k],
                ) {
                    (apart, 0.0) => apart,
                    (apart, period) => apart - period * (apart / period).round(),
                };
                let (x, y) = (apart(0, &self.raster.x.nodes), apart(1, &self.raster.y.nodes));
                x * x + y * y
            }
        };
        squared.sqrt()
    }

    /// Lets a neighbour's cone reach a node. True if that lowers it.
    #[inline(always)]
    fn offer(&self, from: Node, to: &mut Node, place: [usize; 2]) -> bool {
        if from.value >= to.value || from.apex == to.apex {
            return false;
        }
        let value = from.base + self.gradient * self.distance(from.apex.map(|k| k as usize), place);
        let is_lower = value < to.value * (1.0 - LEAST_FALL);
        if is_lower {
            *to = Node { value, ..from };
        }
        is_lower
    }

    fn offer_row(&self, from: &[Node], row: &mut [Node], j: usize) -> bool {
        let mut has_fallen = false;
        for (i, node) in row.iter_mut().enumerate() {
            for &neighbour in &from[i.saturating_sub(1)..from.len().min(i + 2)] {
                has_fallen |= self.offer(neighbour, node, [i, j]);
            }
        }
        has_fallen
    }

    fn along_row(&self, row: &mut [Node], j: usize) {
        for _ in 0..2 {
            (1..row.len()).for_each(|i| _ = self.offer(row[i - 1], &mut row[i], [i, j]));
            (1..row.len()).rev().for_each(|i| _ = self.offer(row[i], &mut row[i - 1], [i - 1, j]));
            let across = |[a, b]: [usize; 2]| {
                self.offer(row[a], &mut row[b], [b, j]) | self.offer(row[b], &mut row[a], [a, j])
            };
            if !self.seams[0].is_some_and(across) {
                return;
            }
        }
    }

    /// A band once nothing in it or beside it can lower it, or `None` if nothing could.
    fn settled(&self, nodes: &[Node], rows: Range<usize>, is_first: bool) -> Option<Vec<Node>> {
        let (width, height) = (self.raster.x.nodes.len(), self.raster.y.nodes.len());
        let mut band = nodes[rows.start * width..rows.end * width].to_vec();
        let [first, last] = self.seams[1].unwrap_or([height; 2]);
        let beside = [
            (rows.start.wrapping_sub(1), rows.start),
            (rows.end, rows.end - 1),
            (first, last),
            (last, first),
        ];
        let mut is_fresh = vec![is_first; rows.len()];
        for (from, to) in
            beside.into_iter().filter(|(from, to)| *from < height && rows.contains(to))
        {
            is_fresh[to - rows.start] |= self.offer_row(
                &nodes[from * width..][..width],
                &mut band[(to - rows.start) * width..][..width],
                to,
            );
        }
        let (has_changed, mut order) = (is_fresh.contains(&true), Vec::from_iter(0..rows.len()));
        while is_fresh.contains(&true) {
            for &k in &order {
                if !std::mem::take(&mut is_fresh[k]) {
                    continue;
                }
                let (below, rest) = band.split_at_mut(k * width);
                let (row, above) = rest.split_at_mut(width);
                self.along_row(row, rows.start + k);
                if let Some(previous) = below.rchunks_exact_mut(width).next() {
                    is_fresh[k - 1] |= self.offer_row(row, previous, rows.start + k - 1);
                }
                if let Some(next) = above.chunks_exact_mut(width).next() {
                    is_fresh[k + 1] |= self.offer_row(row, next, rows.start + k + 1);
                }
            }
            order.reverse();
        }
        has_changed.then_some(band)
    }
}

/// Lowers positive values until their slope is nowhere above `gradient`.
pub(super) fn lower(
    raster: &mut Raster,
    gradient: f64,
    space: Space,
    context: &Context,
) -> Result<()> {
    let (width, height, periods) = (raster.x.nodes.len(), raster.y.nodes.len(), space.periods());
    context.ensure_room(raster.values.len(), 2 * size_of::<Node>(), "grid nodes")?;
    let sines =
        |nodes: &[f64]| Vec::from_iter(nodes.iter().map(|angle| libm::sincos(angle.to_radians())));
    let angles =
        matches!(space, Space::Lonlat(_)).then(|| [sines(&raster.x.nodes), sines(&raster.y.nodes)]);
    let is_global = angles.is_some() && raster.bounds().width() + 1.5 * raster.cell()[0] >= 360.0;
    // A global raster may go on past its own start.
    let round =
        || [0, raster.x.nodes.partition_point(|&x| x < raster.x.nodes[0] + 360.0).min(width - 1)];
    let seams = [
        is_global.then(round).or(seam(&raster.x.nodes, periods[0])),
        seam(&raster.y.nodes, periods[1]),
    ];
    let lattice = Lattice { raster, gradient, periods, angles, seams };
    let node = |(k, &value): (usize, &f64)| Node {
        value,
        base: value,
        apex: [k % width, k / width].map(|k| k as u32),
    };
    let mut nodes = Vec::from_iter(raster.values.iter().enumerate().map(node));
    let count = height.div_ceil(BAND_ROWS);
    let (mut is_due, mut round) = (vec![true; count], 0);
    while is_due.contains(&true) {
        // Bands that go at the same time do not touch, unless across a seam.
        let bands = Vec::from_iter(
            (round % 2..count).step_by(2).filter(|&band| std::mem::take(&mut is_due[band])),
        );
        let rows = |band: usize| band * BAND_ROWS..height.min((band + 1) * BAND_ROWS);
        let mut changed = Vec::new();
        parallel::stream(
            context.threads(),
            bands.len(),
            |k| lattice.settled(&nodes, rows(bands[k]), round < 2),
            |k, band| {
                changed.extend(band.map(|band| (bands[k], band)));
                context.progress(
                    "spacing",
                    1.0 - (1.0 - 0.5 * k as f64 / bands.len() as f64) / libm::exp2(round as f64),
                )
            },
        )?;
        for (band, settled) in changed {
            nodes[rows(band).start * width..][..settled.len()].copy_from_slice(&settled);
            let across =
                lattice.seams[1].filter(|ends| ends.iter().any(|end| rows(band).contains(end)));
            let beside = [band.wrapping_sub(1), band + 1]
                .into_iter()
                .chain(across.into_iter().flatten().map(|row| row / BAND_ROWS));
            beside.filter(|&other| other < count).for_each(|other| is_due[other] = true);
        }
        round += 1;
    }
    raster.values.iter_mut().zip(nodes).for_each(|(value, node)| *value = node.value);
    Ok(())
}
