//! Fits a callback to the region that is to be meshed: its longitudes, and samples to limit its gradient.

use std::sync::Arc;

use super::limit::Space;
use super::{Form, Function, Limits, Raster, Spacing};
use crate::context::Context;
use crate::error::{Result, warning};
use crate::geometry::{Bounds, EARTH_RADIUS, MAX_COORDINATE, Point, longitude_near};
use crate::memory;

/// The samples along the region's longer side, at first and at most.
const FEWEST_SAMPLES: f64 = 128.0;
const MOST_SAMPLES: f64 = 2048.0;
/// Samples are at most this share of the least spacing apart.
const STEP_SHARE: f64 = 0.5;
/// A cleaned coast, or a mesh of which only some points were seen, reaches this share beyond its bounds.
const MARGIN: f64 = 0.02;

impl Spacing {
    /// Whether it is a callback with a gradient to keep to.
    pub(super) fn awaits_region(&self) -> bool {
        matches!(&self.0, Form::Clamped(_, limits) if limits.gradient.is_finite())
    }

    /// Its callbacks get longitudes from −180 to 180, as they do from a mesh on the sphere.
    pub(crate) fn with_wrapped_callbacks(&self) -> Self {
        let wrapped = |function: &Function| {
            let inner = Arc::clone(&function.at);
            let at = move |point: Point| inner(Point::new(longitude_near(point.x, 0.0), point.y));
            Function { at: Arc::new(at), ..function.clone() }
        };
        Self(match &self.0 {
            Form::Function(function) => Form::Function(wrapped(function)),
            Form::Clamped(function, limits) => Form::Clamped(wrapped(function), *limits),
            Form::Least(parts) => {
                Form::Least(parts.iter().map(Self::with_wrapped_callbacks).collect())
            }
            other => other.clone(),
        })
    }

    /// Each callback that awaits a region becomes the least of itself and of its limited samples, so
    /// that what lies between two samples still counts. It gets longitudes within 180° of `meridian`.
    pub(super) fn over_region(
        self,
        points: impl Iterator<Item = Point>,
        space: Space,
        meridian: f64,
        context: &Context,
    ) -> Result<Self> {
        if !self.parts().iter().any(Self::awaits_region) {
            return Ok(self);
        }
        let (region, mut parts) = (region(points, space), Vec::new());
        for part in self.parts() {
            let (Form::Clamped(function, limits), true) = (&part.0, part.awaits_region()) else {
                parts.push(part.clone());
                continue;
            };
            let at = |point: Point| match space {
                Space::Lonlat(_) => {
                    (function.at)(Point::new(longitude_near(point.x, meridian), point.y))
                }
                _ => (function.at)(point),
            };
            if let Some(samples) = samples(&at, *limits, region, space, context)? {
                let limited = samples.limited(limits.in_space(space), space, context)?;
                parts.push(Self(Form::Raster(Arc::new(limited))));
            }
            let clamps = Limits { gradient: f64::INFINITY, ..*limits };
            parts.push(Self(Form::Clamped(function.clone(), clamps)));
        }
        Ok(Self(Form::Least(parts)))
    }
}

/// The box to sample, for a region with these points on its rim or spread over it.
fn region(points: impl Iterator<Item = Point>, space: Space) -> Bounds {
    let (mut points, is_lonlat) = (points.peekable(), matches!(space, Space::Lonlat(_)));
    let meridian = points.peek().map_or(0.0, |first| first.x);
    let bounds = Bounds::of(points.map(|point| match is_lonlat {
        true => Point::new(longitude_near(point.x, meridian), point.y),
        false => point,
    }));
    let mut bounds = bounds.grown(MARGIN * bounds.width(), MARGIN * bounds.height());
    if is_lonlat {
        (bounds.low.y, bounds.high.y) = (bounds.low.y.max(-90.0), bounds.high.y.min(90.0));
        // So wide a rim may go round a pole.
        if bounds.width() > 180.0 {
            return Bounds::of_region([-180.0, 180.0, -90.0, 90.0]);
        }
    }
    let [width, height] = space.periods();
    if width > 0.0 {
        (bounds.low.x, bounds.high.x) = (0.0, width);
    }
    if height > 0.0 {
        (bounds.low.y, bounds.high.y) = (0.0, height);
    }
    bounds
}

/// A callback's values on a grid as fine as they ask for. The box holds land too, where a callback
/// need not give a length, so those values count for nothing. `None` if all are such.
fn samples(
    function: &dyn Fn(Point) -> f64,
    limits: Limits,
    region: Bounds,
    space: Space,
    context: &Context,
) -> Result<Option<Raster>> {
    let (side, mut count) = (region.width().max(region.height()), FEWEST_SAMPLES);
    let unit =
        if let Space::Lonlat(earths) = space { earths * EARTH_RADIUS.to_radians() } else { 1.0 };
    loop {
        let axis = |low: f64, extent: f64| {
            let cells = (count * extent / side).ceil().max(1.0) as u32;
            Vec::from_iter((0..=cells).map(|k| low + extent * f64::from(k) / f64::from(cells)))
        };
        let (x, y) = (axis(region.low.x, region.width()), axis(region.low.y, region.height()));
        memory::ensure(x.len() * y.len(), size_of::<f64>(), "samples of the spacing")?;
        let mut values = Vec::with_capacity(x.len() * y.len());
        for &north in &y {
            context.progress("spacing", values.len() as f64 / values.capacity() as f64)?;
            values.extend(x.iter().map(|&east| function(Point::new(east, north))));
        }
        let is_length = |value: &f64| *value > 0.0 && *value <= MAX_COORDINATE;
        let lengths = || values.iter().copied().filter(is_length);
        let Some((least, most)) = lengths().reduce(f64::min).zip(lengths().reduce(f64::max)) else {
            return Ok(None);
        };
        let (step, least) = (unit * side / count, least.clamp(limits.least, limits.most));
        if step > STEP_SHARE * least && count < MOST_SAMPLES {
            count = (2.0 * count).max(count * step / (STEP_SHARE * least)).ceil().min(MOST_SAMPLES);
            continue;
        }
        if step > least {
            context.warn(warning!(GradientNotLimited, name: "gradient", "the gradient of the callback was limited on samples {} apart, but it falls to {}, so it may be steeper between them; \
                 give the spacing as a mesh of values to limit it everywhere",
                step as f32, least as f32
            ));
        }
        values.iter_mut().filter(|value| !is_length(value)).for_each(|value| *value = most);
        return Raster::new(&x, &y, values).map(Some);
    }
}
