//! Elevation on a grid, and the spacing that follows from it.

use std::sync::Arc;

use super::limit::Limits;
use super::{Field, Raster, Spacing};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::{Bounds, EARTH_RADIUS};
use crate::memory;
use crate::options::Settings;

pub(crate) const GRAVITY: f64 = 9.80665;

/// Elevation in metres, positive up, over a region. It gives a coast and a spacing.
#[derive(Clone, Debug)]
pub struct Bathymetry {
    /// A missing value is 0, which is land.
    pub(crate) grid: Raster,
    /// The part that was asked for. The grid may reach a little further.
    pub(crate) region: Bounds,
}

impl Bathymetry {
    pub(crate) fn new(
        mut grid: Raster,
        is_lonlat: bool,
        region: Option<Bounds>,
        context: &Context,
    ) -> Result<Self> {
        let bounds = grid.bounds();
        if is_lonlat && (bounds.low.y < -90.0 || bounds.high.y > 90.0 || bounds.width() > 720.0) {
            bail!(
                Argument,
                "the grid spans {bounds}, which is not longitude and latitude; set coordinates to plane"
            );
        }
        // No place on Earth is 20 km from sea level, so such a value is an undeclared fill.
        let is_missing = |value: f64| value.is_nan() || value.abs() > 2e4;
        if let Some(first) = grid.values.iter().position(|&value| is_missing(value)) {
            let count = grid.values.iter().filter(|&&value| is_missing(value)).count();
            context.warn(format_args!(
                "{count} missing elevation(s) were taken as land; the first is at {}",
                grid.node(first)
            ));
            grid.values
                .iter_mut()
                .filter(|value| is_missing(**value))
                .for_each(|value| *value = 0.0);
        }
        grid.is_lonlat = Some(is_lonlat);
        let whole = if is_lonlat { bounds.closed_round_earth(grid.cell()) } else { bounds };
        Ok(Self { grid, region: region.unwrap_or(whole) })
    }

    pub(crate) fn is_lonlat(&self) -> bool {
        self.grid.is_lonlat == Some(true)
    }
}

impl Spacing {
    /// The spacing that a long wave crosses in `beta` seconds, limited.
    pub(crate) fn following_depth(
        bathymetry: &Bathymetry,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        memory::ensure(bathymetry.grid.values.len(), 2 * size_of::<f64>(), "grid nodes")?;
        let grid = &bathymetry.grid;
        let cell =
            grid.cell()[1] * if bathymetry.is_lonlat() { EARTH_RADIUS.to_radians() } else { 1.0 };
        let most = settings.h_max;
        let least = settings.h_min.unwrap_or(cell.min(most.unwrap_or(cell)));
        let gradient = settings.gradient.unwrap_or(0.1);
        let limits = Limits { least, most: most.unwrap_or(10.0 * least), gradient }.checked()?;
        // Detail far below the least spacing would only cost time.
        let mut grid = grid.thinned((least / (4.0 * cell)) as usize)?;
        let beta = settings.beta;
        grid.values
            .iter_mut()
            .for_each(|value| *value = beta * (GRAVITY * (-*value).max(0.0)).sqrt());
        Ok(Self(Field::Raster(Arc::new(grid.limited(limits, super::Space::Plane, context)?))))
    }
}
