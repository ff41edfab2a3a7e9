//! Elevation on a grid, and the spacing that follows from it.

use std::borrow::Cow;
use std::f64::consts::TAU;
use std::sync::Arc;

use super::raster::Block;
use super::{Form, Limits, Raster, Space, Spacing};
use crate::context::Context;
use crate::crs::Axes;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, EARTH_RADIUS, Point};
use crate::options::{Key, Settings};

pub(crate) const GRAVITY: f64 = 9.80665;
/// No place on Earth is this many metres from sea level, so such a value is an undeclared fill.
const OFF_EARTH: f64 = 2e4;
/// Depths are averaged until their nodes are this share of the least spacing apart. The spacing is
/// then kept on nodes as far apart as the second, each with the least of those round it.
const DEPTH_NODES: f64 = 0.25;
const SPACING_NODES: f64 = 0.7;
/// Shallower water, in metres, counts as this deep beside its slope. Else every beach would be refined.
const LEAST_SLOPE_DEPTH: f64 = 50.0;

/// No edge on the Earth is so many metres long.
const LONGEST: f64 = 2.0 * EARTH_RADIUS;
/// A spacing from depth overrules another where it is under this share of it.
const OVERRULING: f64 = 0.8;

/// The options that add a demand to a spacing from depth, and that meshing alone cannot meet.
const DEPTH_KEYS: [Key; 3] = [Key::CellsPerSlope, Key::TimeStep, Key::HLand];

pub(crate) fn is_missing(elevation: f64) -> bool {
    elevation.is_nan() || elevation.abs() > OFF_EARTH
}

impl Limits {
    /// For a spacing from a grid of depths whose cells have this size.
    pub fn for_depth(cell: f64, settings: &Settings) -> Self {
        let least = settings.h_min.unwrap_or(cell.min(settings.h_max.unwrap_or(cell)));
        let gradient = settings.gradient.unwrap_or(Self::USUAL_GRADIENT);
        let usual = if settings.crossing_time().is_some() { 10.0 * least } else { LONGEST };
        Self { least, most: settings.h_max.unwrap_or(usual), gradient }
    }
}

/// The values of `DEPTH_KEYS`.
pub(crate) type DepthRule = [Option<f64>; DEPTH_KEYS.len()];

fn depth_rule(settings: &Settings) -> DepthRule {
    [settings.cells_per_slope, settings.time_step, settings.h_land]
}

/// Elevation in metres, positive up, over a region. It gives a coast and a spacing.
#[derive(Clone, Debug)]
pub struct Bathymetry {
    /// Above sea level. A missing value is that of the shore, which is land.
    pub(crate) grid: Raster,
    /// The part that was asked for. The grid may reach a little further.
    pub(crate) region: Bounds,
    /// How far above sea level the coast is drawn.
    pub(crate) shore: f64,
    /// What was taken off the elevations that were given.
    sea_level: f64,
}

impl Bathymetry {
    /// The grid's axes are known.
    pub(crate) fn new(
        mut grid: Raster,
        region: Option<Bounds>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let (bounds, is_lonlat, shore) =
            (grid.bounds(), grid.is_lonlat() == Some(true), settings.floodplain.unwrap_or(0.0));
        if is_lonlat && (bounds.low.y < -90.0 || bounds.high.y > 90.0 || bounds.width() > 720.0) {
            bail!(
                Argument,
                "the grid spans {bounds}, which is not longitude and latitude; set coordinates to plane"
            );
        }

        if let Some(first) = grid.values.iter().position(|&value| is_missing(value)) {
            let count = grid.values.iter().filter(|&&value| is_missing(value)).count();
            context.warn(warning!(MissingValues, at: grid.node(first), "{count} missing elevation(s) were taken as land; the first is at {}",
                grid.node(first)
            ));
        }
        grid.values.iter_mut().for_each(|value| {
            *value = if is_missing(*value) { shore } else { *value - settings.sea_level }
        });
        let whole = if is_lonlat { bounds.closed_round_earth(grid.cell()) } else { bounds };
        Ok(Self { grid, region: region.unwrap_or(whole), shore, sea_level: settings.sea_level })
    }

    /// Warns of options that ask for other levels than it was made with.
    pub(crate) fn warn_of_late_settings(&self, settings: &Settings, context: &Context) {
        let reason = "a bathymetry takes it when it is made or read";
        if settings.sea_level != self.sea_level {
            settings.warn_of_idle(&[Key::SeaLevel], reason, context);
        }
        if settings.floodplain != Some(self.shore) {
            settings.warn_of_idle(&[Key::Floodplain], reason, context);
        }
    }

    pub(crate) fn axes(&self) -> Axes {
        self.grid.axes.clone().unwrap_or_default()
    }

    /// Its grid in other axes, over as much of a region as it covers.
    pub(crate) fn grid_in(
        &self,
        axes: &Axes,
        region: Bounds,
        context: &Context,
    ) -> Result<Cow<'_, Raster>> {
        let Some(way) = self.axes().way_to(axes, self.region, "the bathymetry", context)? else {
            return Ok(Cow::Borrowed(&self.grid));
        };
        Ok(Cow::Owned(self.grid.converted(&way, region, true, context)?))
    }
}

/// The slope of the bed at a node.
fn slope(grid: &Raster, node: usize, axes: &Axes) -> f64 {
    let (columns, rows) = (grid.x.nodes.len(), grid.y.nodes.len());
    let (i, j) = (node % columns, node / columns);
    let metres = if axes.is_lonlat { EARTH_RADIUS.to_radians() } else { axes.metres() };
    let narrowing =
        if axes.is_lonlat { libm::cos(grid.y.nodes[j].to_radians()).max(1e-3) } else { 1.0 };
    let (west, east, south, north) =
        (i.saturating_sub(1), (i + 1).min(columns - 1), j.saturating_sub(1), (j + 1).min(rows - 1));
    let bed = |i: usize, j: usize| grid.values[j * columns + i].min(0.0);
    let along =
        (bed(east, j) - bed(west, j)) / ((grid.x.nodes[east] - grid.x.nodes[west]) * narrowing);
    let across = (bed(i, north) - bed(i, south)) / (grid.y.nodes[north] - grid.y.nodes[south]);
    (along * along + across * across).sqrt() / metres
}

impl Spacing {
    /// Warns of the options for a spacing from depth that no part of a job's spacing was made with.
    pub(crate) fn warn_of_idle_settings(
        given: Option<&Self>,
        settings: &Settings,
        context: &Context,
    ) {
        for (index, (key, wanted)) in DEPTH_KEYS.into_iter().zip(depth_rule(settings)).enumerate() {
            let may_follow = |part: &Self| match &part.0 {
                Form::Raster(grid) | Form::Floor(grid) => {
                    grid.depth_rule.is_some_and(|rule| rule[index] == wanted)
                }
                // A callback may consult any spacing.
                _ => part.has_callback(),
            };
            if !given.is_some_and(|given| given.parts().iter().any(may_follow)) {
                let reason = "a spacing takes it when it is made from a bathymetry";
                settings.warn_of_idle(&[key], reason, context);
            }
        }
    }

    /// Whether at a place its part from depth asks for much less than a length or a field that is joined to it.
    pub(crate) fn is_overruled_by_depth(&self, place: Point, is_lonlat: bool) -> Result<bool> {
        let (mut from_depth, mut given) = (None, None);
        for part in self.parts() {
            let least: &mut Option<f64> = match &part.0 {
                Form::Raster(grid) if grid.depth_rule.is_some() => &mut from_depth,
                // Shapes ask for something near them alone.
                Form::Cones(_) | Form::Floor(_) | Form::FloorOfShapes(_) => continue,
                _ => &mut given,
            };
            *least = Some(part.look_up(place, is_lonlat)?.min(least.unwrap_or(f64::MAX)));
        }
        Ok(from_depth.zip(given).is_some_and(|(own, given)| own < OVERRULING * given))
    }

    pub(crate) fn follows_depth(&self) -> bool {
        self.parts()
            .iter()
            .any(|part| matches!(&part.0, Form::Raster(grid) if grid.depth_rule.is_some()))
    }

    /// The spacing that a long wave crosses in `beta` seconds, or that resolves the slope, limited.
    pub(crate) fn following_depth(
        bathymetry: &Bathymetry,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        bathymetry.warn_of_late_settings(settings, context);
        context.ensure_room(bathymetry.grid.values.len(), 3 * size_of::<f64>(), "grid nodes")?;
        let (grid, axes) = (&bathymetry.grid, bathymetry.axes());
        let cell = grid.cell()[1] * if axes.is_lonlat { EARTH_RADIUS.to_radians() } else { 1.0 };
        let limits @ Limits { least, gradient, .. } =
            Limits::for_depth(cell, settings).checked()?;
        let demands =
            [settings.crossing_time(), settings.cells_per_slope, settings.h_land] != [None; 3];
        if !demands && settings.time_step.is_none() {
            return Ok(Self(Form::Least(Vec::new())));
        }
        // Where no land is meshed, it counts as the shore does, so that a steep coast is resolved too.
        let is_land_meshed = bathymetry.shore > 0.0 || settings.meshes_land();
        let on_land = settings.h_land.or(is_land_meshed.then_some(f64::MAX));
        let bed = grid.thinned((DEPTH_NODES * least / cell) as usize, context)?;
        let stride = (SPACING_NODES * least / (cell * bed.cell()[1] / grid.cell()[1])) as usize;
        let depth = |node: usize| (-bed.values[node]).max(0.0);
        let crossed_in =
            |seconds: f64, depth: f64| seconds * (GRAVITY * depth).sqrt() / axes.metres();
        let wanted = |nodes: Block| {
            let by_slope = |node: usize, cells: f64| {
                TAU * depth(node).max(LEAST_SLOPE_DEPTH)
                    / (cells * slope(&bed, node, &axes) * axes.metres())
            };
            let by_slopes = settings.cells_per_slope.map_or(f64::MAX, |cells| {
                nodes.indices().map(|node| by_slope(node, cells)).fold(f64::MAX, f64::min)
            });
            let shallowest = nodes.indices().map(depth).fold(f64::MAX, f64::min);
            let is_dry = || nodes.indices().all(|node| depth(node) == 0.0);
            let by_depth = || {
                settings.crossing_time().map_or(f64::MAX, |seconds| crossed_in(seconds, shallowest))
            };
            on_land.filter(|_| is_dry()).unwrap_or_else(|| by_depth().min(by_slopes))
        };
        let floor = |step: f64| {
            bed.pooled(
                stride,
                |nodes| crossed_in(step, nodes.indices().map(depth).fold(0.0, f64::max)),
                context,
            )
        };
        let wanted = demands.then(|| bed.pooled(stride, wanted, context)).transpose()?;
        let floor = settings.time_step.map(floor).transpose()?;
        drop(bed);
        let ruled =
            |grid: Raster| Arc::new(Raster { depth_rule: Some(depth_rule(settings)), ..grid });
        let mut spacing = Self(Form::Least(Vec::new()));
        if let Some(wanted) = wanted {
            spacing = Self(Form::Raster(ruled(wanted.limited(limits, Space::Plane, context)?)));
        }
        if let Some(floor) = floor {
            spacing = spacing.minimum(&Self(Form::Floor(ruled(floor.raised(gradient, context)?))));
        }
        Ok(spacing)
    }
}
