//! Reads the part of a grid that a region needs.

use super::Source;
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::Bounds;
use crate::io::stated::Meaning;
use crate::memory;
use crate::spacing::Raster;

/// The columns and rows that are read at a time, unless the file stores more together. A NetCDF-4 file's
/// chunks then stay in the reader's cache, whether they are squares or whole rows.
const TILE: [usize; 2] = [2048, 512];

/// No compression packs more nodes than this into a byte. A file may claim more and store none of them,
/// so that is believed only of a number that is quickly read.
const MOST_NODES_A_BYTE: f64 = 2000.0;
const FEW_NODES: f64 = 1e8;

/// The places in the file at the two ends of a run of nodes, in order.
fn span(run: &[(f64, usize)]) -> [usize; 2] {
    let (a, b) = (run[0].1, run[run.len() - 1].1);
    [a.min(b), a.max(b)]
}

impl Source<'_> {
    /// `wanted` has the file's longitudes plus `shift`. Missing values are NaN.
    pub(super) fn window(
        &mut self,
        meaning: &Meaning,
        wanted: Bounds,
        shift: f64,
        is_lonlat: bool,
        context: &Context,
    ) -> Result<Raster> {
        let (x, y) = (&self.x, &self.y);
        let period = x.period().filter(|_| is_lonlat);
        let width = if period.is_some() {
            wanted.width()
        } else {
            wanted.width().min(x.ends()[1] - x.ends()[0])
        };
        let nodes =
            (width / x.step()) * (wanted.height().min(y.ends()[1] - y.ends()[0]) / y.step());
        if nodes > FEW_NODES.max(MOST_NODES_A_BYTE * self.file_bytes as f64) {
            bail!(TooLarge, name: "region", "the region has {nodes:.1e} nodes, which a file of {} bytes cannot hold, so nearly all are absent; give a region round those that have values", self.file_bytes);
        }
        let block = ((nodes / Raster::MOST_NODES).sqrt().ceil() as usize).max(1);
        if block > 1 {
            context.warn(warning!(GridAveraged, "the region has {nodes:.1e} nodes, so they were averaged {block} by {block}; a strait that narrow needs a passage"
            ));
        }
        let margin = (2 * block) as f64;
        let columns =
            x.window(wanted.low.x - shift, wanted.high.x - shift, margin * x.step(), period);
        let rows = y.window(wanted.low.y, wanted.high.y, margin * y.step(), None);
        let [tile_width, strip] = [0, 1].map(|k| TILE[k].max(self.chunk[k]));
        let (width, strip) = (columns.len().div_ceil(block), strip.next_multiple_of(block));
        let count = width * rows.len().div_ceil(block);
        memory::ensure(
            count + strip.min(rows.len()) * (4 * tile_width.min(columns.len()) + 2 * width),
            size_of::<f64>(),
            "grid nodes",
        )?;
        let mut means = Vec::with_capacity(count);
        for (first_row, rows_now) in (0..).step_by(strip).zip(rows.chunks(strip)) {
            let (mut sums, mut first_column) =
                (vec![(0.0, 0.0); width * rows_now.len().div_ceil(block)], 0);
            for run in columns
                .chunk_by(|a, b| a.1.abs_diff(b.1) == 1)
                .flat_map(|run| run.chunks(tile_width))
            {
                context.progress("bathymetry", first_row as f64 / rows.len() as f64)?;
                let (across, down) = (span(run), span(rows_now));
                let values = (self.block)(across, down)?;
                let places = Vec::from_iter(
                    (first_column..).zip(run).map(|(i, node)| (i / block, node.1 - across[0])),
                );
                for (j, &(_, row)) in rows_now.iter().enumerate() {
                    let (sums, values) =
                        (&mut sums[j / block * width..], &values[(row - down[0]) * run.len()..]);
                    for &(sum, value) in
                        places.iter().filter(|place| !meaning.is_missing(values[place.1]))
                    {
                        sums[sum] = (sums[sum].0 + values[value], sums[sum].1 + 1.0);
                    }
                }
                first_column += run.len();
            }
            means.extend(
                sums.into_iter().map(|(sum, count)| meaning.scale * sum / count + meaning.offset),
            );
        }
        let centres = |nodes: &[(f64, usize)], shift: f64| -> Vec<f64> {
            let mean = |group: &[(f64, usize)]| {
                group.iter().map(|node| node.0).sum::<f64>() / group.len() as f64
            };
            nodes.chunks(block).map(|group| mean(group) + shift).collect()
        };
        let latitudes = centres(&rows, 0.0)
            .into_iter()
            .map(|y| if is_lonlat { y.clamp(-90.0, 90.0) } else { y });
        Raster::new(&centres(&columns, shift), &Vec::from_iter(latitudes), means)
    }
}
