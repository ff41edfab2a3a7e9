//! Bathymetry grids in NetCDF-3 and -4, as GEBCO, ETOPO and GMT write them.

use std::path::Path;

use netcdf_reader::{NcFile, NcSliceInfo, NcSliceInfoElem, NcVariable};

use super::read::{VALUE_COPIES, damaged};
use crate::context::Context;
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::geometry::{Bounds, Point, longitude_near};
use crate::memory;
use crate::options::Settings;
use crate::spacing::{Bathymetry, Raster};

const USUAL_NAMES: [&str; 8] =
    ["elevation", "z", "band1", "altitude", "topo", "rose", "depth", "bathymetry"];
/// A larger window is averaged down to about this many nodes.
const MAX_NODES: f64 = 16e6;
/// Values read at a time.
const STRIP: usize = 1 << 22;

fn attribute(variable: &NcVariable, name: &str) -> String {
    variable
        .attribute(name)
        .and_then(|found| found.value.as_string())
        .unwrap_or_default()
        .trim()
        .to_lowercase()
}

/// The factor that turns a variable's values into metres, positive up.
fn to_elevation(variable: &NcVariable, context: &Context) -> f64 {
    let name = &variable.name;
    let metres = match attribute(variable, "units").trim_end_matches('s') {
        "" | "m" | "meter" | "metre" | "user_z_unit" => 1.0,
        "km" | "kilometer" | "kilometre" => 1000.0,
        "ft" | "foot" | "feet" => 0.3048,
        "fathom" => 1.8288,
        other => {
            context.warn(format_args!(
                "{name} has the units \"{other}\", and was taken to be in metres"
            ));
            1.0
        }
    };
    match attribute(variable, "positive").as_str() {
        "down" => -metres,
        "" if attribute(variable, "standard_name").contains("depth") => -metres,
        "" if name.to_lowercase().contains("depth") => {
            context.warn(format_args!("{name} was taken as positive up; if it is not, give it the attribute positive = \"down\""));
            metres
        }
        _ => metres,
    }
}

/// An axis of the file, ascending.
struct Axis {
    nodes: Vec<f64>,
    is_reversed: bool,
    /// Whether it is x, and whether it is in degrees, if the file says.
    is_x: Option<bool>,
    is_degrees: Option<bool>,
}

impl Axis {
    fn read(file: &NcFile, name: &str) -> Result<Self> {
        let Ok(variable) = file.variable(name) else {
            bail!(Format, "dimension {name} has no variable of its coordinates");
        };
        memory::ensure(
            variable.num_elements().map_err(damaged)? as usize,
            VALUE_COPIES * size_of::<(f64, usize)>(),
            "coordinates",
        )?;
        let mut nodes: Vec<f64> =
            file.read_variable_unpacked(name).map_err(damaged)?.into_iter().collect();
        let units = attribute(variable, "units");
        // Longitudes may jump at the date line.
        for k in (1..nodes.len()).filter(|_| units.starts_with("degree")) {
            if (nodes[k] - nodes[k - 1]).abs() > 270.0 {
                nodes[k] = longitude_near(nodes[k], nodes[k - 1]);
            }
        }
        let is_reversed = nodes.first() > nodes.last();
        if is_reversed {
            nodes.reverse();
        }
        if nodes.len() < 2 || !nodes.windows(2).all(|pair| pair[0] < pair[1]) {
            bail!(Format, "the coordinates of {name} must rise or fall, and be two or more");
        }
        if ["km", "kilomet", "rad"].iter().any(|unit| units.starts_with(unit)) {
            bail!(Unsupported, "the coordinates of {name} are in {units}; give degrees or metres");
        }
        let names = [
            attribute(variable, "standard_name"),
            attribute(variable, "axis"),
            name.to_lowercase(),
        ];
        let is_named = |words: [&str; 3]| {
            names.iter().any(|name| {
                name.starts_with(words[0]) || name == words[1] || name.contains(words[2])
            })
        };
        let direction =
            units.strip_prefix("degree").map(|rest| rest.trim_start_matches(['s', '_']));
        let is_x = match direction {
            Some("e" | "east") => Some(true),
            Some("n" | "north") => Some(false),
            _ if is_named(["lon", "x", "_x"]) => Some(true),
            _ => is_named(["lat", "y", "_y"]).then_some(false),
        };
        let is_degrees = match direction {
            None if !units.is_empty() => Some(false),
            None => names
                .iter()
                .any(|name| name.starts_with("lon") || name.starts_with("lat"))
                .then_some(true),
            Some(_) => Some(true),
        };
        Ok(Self { nodes, is_reversed, is_x, is_degrees })
    }

    /// One from a range and a count, as in the flat grids of GMT 3.
    fn even(range: &[f64], count: usize, of_centres: bool, is_reversed: bool) -> Self {
        let (half, steps) = if of_centres { (0.5, count) } else { (0.0, count - 1) };
        let nodes =
            (0..count).map(|k| range[0] + (range[1] - range[0]) * (k as f64 + half) / steps as f64);
        Self { nodes: nodes.collect(), is_reversed, is_x: None, is_degrees: None }
    }

    fn step(&self) -> f64 {
        (self.nodes[self.nodes.len() - 1] - self.nodes[0]) / (self.nodes.len() - 1) as f64
    }

    /// The number of distinct nodes, if the axis goes right round the Earth.
    fn period(&self) -> Option<usize> {
        let count = (360.0 / self.step()).round() as usize;
        (count <= self.nodes.len()
            && (count as f64 * self.step() - 360.0).abs() < 0.5 * self.step())
        .then_some(count)
    }

    /// The nodes from `margin` before a range to `margin` after it, with their places in the file.
    fn window(&self, low: f64, high: f64, margin: f64, period: Option<usize>) -> Vec<(f64, usize)> {
        let (count, laps) = period.map_or((self.nodes.len(), 0..=0), |count| (count, -2..=2));
        let in_file = |k: usize| if self.is_reversed { self.nodes.len() - 1 - k } else { k };
        let all = laps.flat_map(|lap| {
            (0..count).map(move |k| (self.nodes[k] + 360.0 * f64::from(lap), in_file(k)))
        });
        let all: Vec<_> = all.collect();
        let first = all.partition_point(|node| node.0 <= low - margin).saturating_sub(1);
        all[first..(all.partition_point(|node| node.0 < high + margin) + 1).min(all.len())].to_vec()
    }
}

/// The elevation variable, and how it is laid out.
struct Source<'a> {
    file: &'a NcFile,
    variable: &'a NcVariable,
    x: Axis,
    y: Axis,
    /// Which of its dimensions are x and y; `None` for a flat grid.
    dimensions: Option<[usize; 2]>,
}

impl<'a> Source<'a> {
    fn find(file: &'a NcFile, settings: &Settings) -> Result<Self> {
        let variables = file.variables().map_err(damaged)?;
        let long = |variable: &NcVariable| -> Vec<usize> {
            (0..variable.dimensions.len()).filter(|&k| variable.dimensions[k].size > 1).collect()
        };
        let is_flat =
            |variable: &NcVariable| variable.name == "z" && file.variable("x_range").is_ok();
        let grids: Vec<&NcVariable> =
            variables.iter().filter(|v| long(v).len() == 2 || is_flat(v)).collect();
        let names = || grids.iter().map(|variable| variable.name.as_str());
        let usual = || {
            USUAL_NAMES
                .iter()
                .find_map(|name| grids.iter().find(|v| v.name.eq_ignore_ascii_case(name)))
        };
        let variable = match settings.variable.as_deref() {
            Some(name) => grids.iter().find(|v| v.name == name).ok_or_else(|| Error::unknown(ErrorKind::Format, "grid variable", name, names()))?,
            None => usual().or(grids.first().filter(|_| grids.len() == 1)).ok_or_else(|| {
                error!(Format, "it is not clear which of the grids {:?} is the elevation; set the option variable", Vec::from_iter(names()))
            })?,
        };
        if let [first, second] = long(variable)[..] {
            let [one, other] =
                [first, second].map(|k| Axis::read(file, &variable.dimensions[k].name));
            let (one, other) = (one?, other?);
            let is_transposed = one.is_x == Some(true) || other.is_x == Some(false);
            let (x, y, dimensions) = if is_transposed {
                (one, other, [first, second])
            } else {
                (other, one, [second, first])
            };
            return Ok(Self { file, variable, x, y, dimensions: Some(dimensions) });
        }
        let pair = |name: &str| -> Result<[f64; 2]> {
            let values: Vec<f64> =
                file.read_variable_as_f64(name).map_err(damaged)?.into_iter().collect();
            values.try_into().map_err(|_| damaged(format_args!("{name} must hold two values")))
        };
        let [columns, rows] = pair("dimension")?.map(|count| count as usize);
        if columns.min(rows) < 2
            || variable.shape() != [(columns as u64).saturating_mul(rows as u64)]
        {
            bail!(Format, "z does not hold the {columns} by {rows} values that the file announces");
        }
        let of_centres =
            variable.attribute("node_offset").and_then(|offset| offset.value.as_f64()) == Some(1.0);
        let (x, y) = (
            Axis::even(&pair("x_range")?, columns, of_centres, false),
            Axis::even(&pair("y_range")?, rows, of_centres, true),
        );
        Ok(Self { file, variable, x, y, dimensions: None })
    }

    /// Reads a block by its places in the file, row by row. Missing values are NaN.
    fn block(&self, columns: [usize; 2], rows: [usize; 2]) -> Result<Vec<f64>> {
        let range = |[first, last]: [usize; 2]| NcSliceInfoElem::Slice {
            start: first as u64,
            end: last as u64 + 1,
            step: 1,
        };
        let read = |selections| {
            self.file
                .read_variable_slice_unpacked_masked(
                    &self.variable.name,
                    &NcSliceInfo { selections },
                )
                .map_err(damaged)
        };
        let Some([x, y]) = self.dimensions else {
            let row = |row: usize| {
                read(vec![range(columns.map(|column| row * self.x.nodes.len() + column))])
            };
            return Ok((rows[0]..=rows[1])
                .map(row)
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .flatten()
                .collect());
        };
        let mut selections = vec![NcSliceInfoElem::Index(0); self.variable.dimensions.len()];
        (selections[x], selections[y]) = (range(columns), range(rows));
        let block = read(selections)?;
        Ok(if x < y { block.t().iter().copied().collect() } else { block.into_iter().collect() })
    }
}

/// The places in the file at the two ends of a run of nodes, in order.
fn span(run: &[(f64, usize)]) -> [usize; 2] {
    let (a, b) = (run[0].1, run[run.len() - 1].1);
    [a.min(b), a.max(b)]
}

pub(crate) fn read(
    path: &Path,
    region: Option<[f64; 4]>,
    settings: &Settings,
    context: &Context,
) -> Result<Bathymetry> {
    std::fs::File::open(path).map_err(|cause| error!(Io, "cannot read it: {cause}"))?;
    let file = NcFile::open(path).map_err(damaged)?;
    let source = Source::find(&file, settings)?;
    let (x, y) = (&source.x, &source.y);
    let last = |axis: &Axis| axis.nodes[axis.nodes.len() - 1];
    let extent =
        Bounds { low: Point::new(x.nodes[0], y.nodes[0]), high: Point::new(last(x), last(y)) };
    let is_lonlat = settings.is_lonlat().or(x.is_degrees).unwrap_or(
        extent.low.y >= -90.0
            && extent.high.y <= 90.0
            && extent.low.x >= -360.0
            && extent.high.x <= 400.0,
    );
    let period = x.period().filter(|_| is_lonlat);
    let region = region.map(|region| Bounds::from_region(region, is_lonlat)).transpose()?;
    let whole = period.map_or(extent, |_| extent.closed_round_earth([x.step(), y.step()]));
    let wanted = region.unwrap_or(whole);
    // The file's longitudes, in the region's convention.
    let shift = if is_lonlat {
        wanted.centre().x - longitude_near(wanted.centre().x, extent.centre().x)
    } else {
        0.0
    };
    let (west, east) = (wanted.low.x - shift, wanted.high.x - shift);
    let reach = extent.grown(if period.is_some() { f64::MAX } else { x.step() }, y.step());
    if !(reach.holds(Point::new(west, wanted.low.y))
        && reach.holds(Point::new(east, wanted.high.y)))
    {
        bail!(
            Argument,
            "the region {wanted} is not within the grid, which spans {extent}; are both in the same coordinates?"
        );
    }

    let nodes = (wanted.width() / x.step()) * (wanted.height() / y.step());
    let block = ((nodes / MAX_NODES).sqrt().ceil() as usize).max(1);
    if block > 1 {
        context.warn(format_args!(
            "the region has {nodes:.1e} nodes, so they were averaged {block} by {block}; a strait that narrow needs a passage"
        ));
    }
    let margin = |axis: &Axis| (2 * block) as f64 * axis.step();
    let (columns, rows) = (
        x.window(west, east, margin(x), period),
        y.window(wanted.low.y, wanted.high.y, margin(y), None),
    );

    let width = columns.len().div_ceil(block);
    memory::ensure(
        width * rows.len().div_ceil(block) + STRIP.min(columns.len() * rows.len()),
        size_of::<(f64, f64)>() + memory::growing::<f64>(),
        "grid nodes",
    )?;
    let mut sums = vec![(0.0, 0.0); width * rows.len().div_ceil(block)];
    let strip = (STRIP / columns.len()).max(1);
    for (first_row, rows_now) in (0..).step_by(strip).zip(rows.chunks(strip)) {
        context.progress("bathymetry", first_row as f64 / rows.len() as f64)?;
        let mut first_column = 0;
        for run in columns.chunk_by(|a, b| a.1.abs_diff(b.1) == 1) {
            let (across, down) = (span(run), span(rows_now));
            let values = source.block(across, down)?;
            for (j, &(_, row)) in rows_now.iter().enumerate() {
                for (i, &(_, column)) in run.iter().enumerate() {
                    let value = values[(row - down[0]) * run.len() + column - across[0]];
                    let sum =
                        &mut sums[(first_row + j) / block * width + (first_column + i) / block];
                    if !value.is_nan() {
                        *sum = (sum.0 + value, sum.1 + 1.0);
                    }
                }
            }
            first_column += run.len();
        }
    }
    let to_elevation = to_elevation(source.variable, context);
    let centres = |nodes: &[(f64, usize)], shift: f64| -> Vec<f64> {
        nodes
            .chunks(block)
            .map(|group| group.iter().map(|node| node.0).sum::<f64>() / group.len() as f64 + shift)
            .collect()
    };
    let values = sums.into_iter().map(|(sum, count)| to_elevation * sum / count).collect();
    let latitudes =
        centres(&rows, 0.0).into_iter().map(|y| if is_lonlat { y.clamp(-90.0, 90.0) } else { y });
    Bathymetry::new(
        Raster::new(&centres(&columns, shift), &Vec::from_iter(latitudes), values)?,
        is_lonlat,
        Some(wanted),
        context,
    )
}
