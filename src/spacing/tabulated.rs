//! A callback that takes many points at a time is sampled once over the region, as finely as its values ask for.

use std::sync::Arc;

use super::Function;
use crate::context::Context;
use crate::error::{Result, warning};
use crate::geometry::{Bounds, MAX_COORDINATE, Point, longitude_near};
use crate::memory;

pub(super) type Batch = dyn Fn(&[[f64; 2]], &mut [f64]) -> Result<()> + Send + Sync;

/// A tile has so many cells each way.
const CELLS: usize = 16;
const NODES: usize = (CELLS + 1) * (CELLS + 1);
/// Samples need never be closer than this share of the spacing.
const STEP_SHARE: f64 = 0.5;
/// Short of that, there are at least so many along the region, and more where every other one misses the rest by over this share.
const FEWEST_STEPS: f64 = 512.0;
const TOLERANCE: f64 = 2e-3;
const MOST_TILES: usize = 1 << 17;
const MOST_ROOTS: f64 = 256.0;
const TILES_A_CALL: usize = 1024;

struct Tile {
    values: [f64; NODES],
    /// The first of its four quarters, row by row, or 0 if it is not divided.
    quarters: usize,
}

fn is_length(value: &f64) -> bool {
    *value > 0.0 && *value <= MAX_COORDINATE
}

impl Tile {
    /// A callback need not give a length on land, so other values count only where there is no length near.
    fn at(&self, [u, v]: [f64; 2]) -> f64 {
        let [(i, s), (j, t)] = [u, v].map(|share| split(share, CELLS));
        let first = j * (CELLS + 1) + i;
        let corners = [0, 1, CELLS + 1, CELLS + 2].map(|step| self.values[first + step]);
        let Some(usable) = corners.into_iter().find(is_length) else { return corners[0] };
        let [a, b, c, d] = corners.map(|value| if is_length(&value) { value } else { usable });
        (a + s * (b - a)) * (1.0 - t) + (c + s * (d - c)) * t
    }

    fn is_rough(&self) -> bool {
        let bends = |node: usize, step: usize| {
            let [a, b, c] = [node - step, node, node + step].map(|node| self.values[node]);
            is_length(&a) != is_length(&b) || (0.5 * (a + c) - b).abs() > TOLERANCE * b.abs()
        };
        let pairs = (0..=CELLS).flat_map(|line| (1..CELLS).map(move |inner| (line, inner)));
        pairs.into_iter().any(|(line, inner)| {
            bends(line * (CELLS + 1) + inner, 1) || bends(inner * (CELLS + 1) + line, CELLS + 1)
        })
    }
}

/// Which of some equal parts a share of the whole lies in, and its share of that.
#[inline]
fn split(share: f64, parts: usize) -> (usize, f64) {
    let place = share * parts as f64;
    let part = (place as u32 as usize).min(parts - 1);
    (part, place - part as f64)
}

struct Table {
    region: Bounds,
    is_lonlat: bool,
    /// The first tiles cover the region in so many columns and rows.
    roots: [usize; 2],
    tiles: Vec<Tile>,
}

impl Table {
    /// Beyond the region, the nearest value holds.
    fn at(&self, point: Point) -> f64 {
        let region = self.region;
        let x = if self.is_lonlat { longitude_near(point.x, region.centre().x) } else { point.x };
        let shares =
            [(x - region.low.x) / region.width(), (point.y - region.low.y) / region.height()];
        let [(i, mut u), (j, mut v)] =
            [0, 1].map(|k| split(shares[k].clamp(0.0, 1.0), self.roots[k]));
        let mut tile = &self.tiles[j * self.roots[0] + i];
        while tile.quarters > 0 {
            let [(i, s), (j, t)] = [u, v].map(|share| split(share, 2));
            (tile, u, v) = (&self.tiles[tile.quarters + 2 * j + i], s, t);
        }
        tile.at([u, v])
    }

    /// Adds a tile for each corner. Corners and the size are in shares of the region.
    fn sample(&mut self, batch: &Batch, corners: &[[f64; 2]], size: [f64; 2]) -> Result<()> {
        let (Bounds { low, high }, mut points) =
            (self.region, Vec::with_capacity(corners.len() * NODES));
        for (corner, node) in
            corners.iter().flat_map(|corner| (0..NODES).map(move |node| (corner, node)))
        {
            let steps = [node % (CELLS + 1), node / (CELLS + 1)];
            let [u, v] = [0, 1].map(|k| corner[k] + size[k] * steps[k] as f64 / CELLS as f64);
            let [x, y] = [
                (low.x + u * (high.x - low.x)).min(high.x),
                (low.y + v * (high.y - low.y)).min(high.y),
            ];
            points.push([
                if self.is_lonlat && x.abs() > 180.0 { longitude_near(x, 0.0) } else { x },
                y,
            ]);
        }
        let mut values = vec![f64::NAN; points.len()];
        batch(&points, &mut values)?;
        self.tiles.extend(values.as_chunks().0.iter().map(|&values| Tile { values, quarters: 0 }));
        Ok(())
    }
}

/// `radius` is the sphere's, if the region is in degrees.
pub(super) fn tabulate(
    batch: &Batch,
    mut region: Bounds,
    radius: Option<f64>,
    context: &Context,
) -> Result<Function> {
    // So wide a rim may go round a pole.
    if radius.is_some() && region.width() > 180.0 {
        region = Bounds::of_region([-180.0, 180.0, -90.0, 90.0]);
    }
    let (sides, unit) = ([region.width(), region.height()], radius.map_or(1.0, f64::to_radians));
    let roots = [0, 1].map(|k| ((sides[k] / sides[1 - k]).round().min(MOST_ROOTS) as usize).max(1));
    let mut table = Table { region, is_lonlat: radius.is_some(), roots, tiles: Vec::new() };
    let mut size = roots.map(|count| 1.0 / count as f64);
    let mut level = Vec::from_iter(
        (0..roots[0] * roots[1])
            .map(|k| [(k % roots[0]) as f64 * size[0], (k / roots[0]) as f64 * size[1]]),
    );
    while !level.is_empty() {
        let first = table.tiles.len();
        memory::reserve(&mut table.tiles, level.len(), "samples of the spacing")?;
        for corners in level.chunks(TILES_A_CALL) {
            context.progress("spacing", 0.0)?;
            memory::ensure(corners.len() * NODES, size_of::<[f64; 3]>(), "samples of the spacing")?;
            table.sample(batch, corners, size)?;
        }
        let step = (size[0] * sides[0]).max(size[1] * sides[1]) / CELLS as f64;
        let is_coarse = FEWEST_STEPS * step > sides[0].max(sides[1]);
        let (count, mut next) = (table.tiles.len(), Vec::new());
        size = size.map(|side| 0.5 * side);
        for (tile, [u, v]) in table.tiles[first..].iter_mut().zip(level) {
            let least = tile.values.iter().copied().filter(is_length).reduce(f64::min);
            if !least.map_or(is_coarse, |least| {
                unit * step > STEP_SHARE * least && (is_coarse || tile.is_rough())
            }) {
                continue;
            }
            if count + next.len() >= MOST_TILES {
                let place = Point::new(region.low.x + u * sides[0], region.low.y + v * sides[1]);
                context.warn(warning!(GridAveraged, at: place, "the callback varies in too much detail to be sampled closer than {} near {place}; give the spacing as a mesh of values", (unit * step) as f32));
                break;
            }
            tile.quarters = count + next.len();
            next.extend([[u, v], [u + size[0], v], [u, v + size[1]], [u + size[0], v + size[1]]]);
        }
        level = next;
    }
    Ok(Function::of(Arc::new(move |point| table.at(point))))
}
