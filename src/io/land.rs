//! Land polygons, from a file that may hold the whole world.

use std::cell::RefCell;
use std::path::Path;

use super::features::{self, Shape};
use super::read_features;
use crate::context::Context;
use crate::crs::Axes;
use crate::domain::{Contour, Domain, united};
use crate::error::{Result, bail, error, warning};
use crate::geometry::{Bounds, is_clockwise};
use crate::options::Settings;

/// Land in another system is read this share of the region beyond it, and converted in steps of the second.
const MARGIN: f64 = 0.02;
const STEP: f64 = 0.002;

/// The box of a file's axes that a domain needs.
fn window(domain: &Domain, axes: &Axes, context: &Context) -> Result<Bounds> {
    window_in(&domain.axes(), domain.surroundings()?, axes, context)
}

/// The same for a box in `own` axes.
pub(super) fn window_in(
    own: &Axes,
    around: Bounds,
    axes: &Axes,
    context: &Context,
) -> Result<Bounds> {
    let Some(way) = own.way_to(axes, around, "the sea", context)? else {
        return Ok(around);
    };
    let earth = |y: f64| if way.from.is_lonlat { y.clamp(-90.0, 90.0) } else { y };
    let bounds = way.bounds(Bounds::of_region([
        around.low.x,
        around.high.x,
        earth(around.low.y),
        earth(around.high.y),
    ]))?;
    let room = if axes.is_lonlat { 0.25 * (360.0 - bounds.width()) } else { f64::MAX };
    Ok(bounds.grown((MARGIN * bounds.width()).min(room), MARGIN * bounds.height()))
}

/// The domain that `sea` makes for the file's axes, less the file's land.
fn cut_out(
    path: &Path,
    sea: impl Fn(&Axes) -> Result<Domain>,
    settings: &Settings,
    context: &Context,
) -> Result<Domain> {
    let (made, quiet) = (RefCell::new(None), Context::default());
    let needed = |axes: &Axes| window(made.borrow_mut().insert(sea(axes)?), axes, &quiet).map(Some);
    let features = read_features(path, &needed, settings, context)?;
    let features = features.map_err(
        |_| error!(Format, file: path, "{}: land must be GeoJSON or a shapefile", path.display()),
    )?;
    let (axes, mut domain) =
        (&features.axes, made.into_inner().map_or_else(|| sea(&features.axes), Ok)?);
    let mut rings = Vec::new();
    for feature in &features.list {
        let Shape::Area(own) = &feature.shape else {
            bail!(
                Domain, file: path,
                "{}: feature {} is no polygon; land needs polygons, which say on which side it is",
                path.display(),
                feature.number
            );
        };
        rings.extend(own.iter().map(|(ring, is_hole)| (&ring[..], *is_hole)));
    }
    let window = window(&domain, axes, &quiet)?;
    let mut land = united(rings.into_iter(), window, axes.is_lonlat)?;
    if let Some(way) = axes.way_to(&domain.axes(), window, "the land", context)? {
        let convert = |contour: &Contour| {
            features::converted(
                &[contour, &contour[..1]].concat(),
                Some(STEP * window.diagonal()),
                &way,
            )
        };
        let moved = land.iter().map(convert).collect::<Result<Vec<_>>>()?;
        land = united(
            moved.iter().map(Vec::as_slice).zip(land.iter().map(|contour| is_clockwise(contour))),
            domain.surroundings()?,
            domain.is_lonlat(),
        )?;
    }
    if land.is_empty() {
        context.warn(warning!(DoubtfulRegion, file: path, "{} has no land within {}",
            path.display(),
            Bounds::of_region(domain.region()?)
        ));
    }
    domain.cut(domain.surroundings()?, Some(&land), settings, context)?;
    Ok(domain)
}

pub(crate) fn without_land(
    domain: &Domain,
    path: &Path,
    settings: &Settings,
    context: &Context,
) -> Result<Domain> {
    cut_out(path, |_| Ok(domain.clone()), settings, context)
}

pub(crate) fn read_land(
    path: &Path,
    region: [f64; 4],
    settings: &Settings,
    context: &Context,
) -> Result<Domain> {
    let sea = |own: &Axes| {
        let looks_like_degrees = !own.is_lonlat
            && own.is_known()
            && Bounds::from_region(region, true).is_ok()
            && region.iter().all(|x| x.abs() <= 360.0);
        let axes = Axes::wanted(settings)?.unwrap_or_else(|| {
            if looks_like_degrees {
                context.warn(warning!(CoordinatesAssumed, "the land is in {own}, but the region was taken to be in degrees; the option crs says which it is in"));
            }
            if looks_like_degrees { Axes::plain(true) } else { own.clone() }
        });
        Domain::of_region(region, axes, settings)
    };
    cut_out(path, sea, settings, context)
}
