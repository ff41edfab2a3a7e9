//! Holds a spacing against a domain, or gives the domain its standard one.

use super::{Domain, PeriodicBox, SURVEY_BYTES, Shape, lonlat};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::{Bounds, EARTH_RADIUS, Point};
use crate::memory;
use crate::options::{MeshSurface, Settings};
use crate::spacing::Spacing;

/// Without a spacing, this many edges span a domain.
const STANDARD_EDGES: f64 = 50.0;
/// And at least this many span a box's shorter side.
const LEAST_BOX_EDGES: f64 = 8.0;

impl Domain {
    /// The spacing that a job comes to, in the domain's coordinates and before it is limited: the
    /// lesser of the caller's and the coast's own.
    pub(crate) fn whole_spacing(
        &self,
        given: Option<&Spacing>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Option<Spacing>> {
        let converted = given
            .map(|given| given.in_axes(&self.axes(), self.bounds()?, settings, context))
            .transpose()?;
        let Some(coastal) = self.coastal_spacing(
            |spacing| self.fit(Some(spacing), settings, context),
            settings,
            context,
        )?
        else {
            return Ok(converted);
        };
        let bounds = self.bounds()?;
        let unit = if self.is_lonlat() { EARTH_RADIUS.to_radians() } else { 1.0 };
        let most = settings
            .h_max
            .unwrap_or(unit * 0.5 * (bounds.width() + bounds.height()) / LEAST_BOX_EDGES);
        Ok(Some(converted.map_or_else(|| Spacing::constant(most), Ok)?.minimum(&coastal)))
    }

    /// The spacing as a function on the domain's surface, once it is known to suit the domain.
    /// Every job asks for it once, so this also warns of what the job will not use.
    pub(crate) fn fitted_spacing(
        &self,
        given: Option<&Spacing>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Spacing> {
        self.warn_of_lost_tags(context)?;
        Spacing::warn_of_idle_settings(given, settings, context);
        self.fit(self.whole_spacing(given, settings, context)?.as_ref(), settings, context)
    }

    fn fit(
        &self,
        spacing: Option<&Spacing>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Spacing> {
        let count = self.features.segments.len() + self.features.fixed_points.len();
        memory::ensure(count, SURVEY_BYTES, "segments and points")?;
        let or_standard =
            |length: f64| spacing.cloned().map_or_else(|| Spacing::constant(length), Ok);
        match self.shape {
            Shape::Sphere(sphere) => {
                let everywhere = sphere.icosahedron(8).into_iter().map(Point::lonlat);
                or_standard(2.0 * sphere.radius / STANDARD_EDGES)?
                    .fitted_to_sphere(everywhere, sphere, settings, context)
            }
            Shape::Box(region @ PeriodicBox { size: [x, y], periods }) => {
                let standard = (0.5 * (x + y) / STANDARD_EDGES).min(x.min(y) / LEAST_BOX_EDGES);
                or_standard(standard)?.fitted_to_periods(
                    region.samples(),
                    periods,
                    settings,
                    context,
                )
            }
            Shape::Outline(_) => {
                let (projection, segments) =
                    (self.projection(settings)?, self.features.segments.iter());
                let coast = segments.clone().filter(|segment| self.bounds_sea(segment.polygon));
                let outline = coast.flat_map(|segment| segment.ends);
                let extent = match projection {
                    Some(projection) => {
                        let course = segments.flat_map(|segment| lonlat::course(segment.ends, &[]));
                        Bounds::of(
                            outline.clone().chain(course).map(|point| projection.forward(point)),
                        )
                    }
                    None => self.bounds()?,
                };
                if extent.width().min(extent.height()) == 0.0 {
                    bail!(Domain, "the outline encloses no area: it spans {extent}");
                }
                let standard = 0.5 * (extent.width() + extent.height()) / STANDARD_EDGES;
                let mut spacing = or_standard(standard)?;
                if projection.is_some() && settings.surface == MeshSurface::Sphere {
                    spacing = spacing.with_wrapped_callbacks();
                    let beyond = outline.clone().find(|point| point.x.abs() > 180.0);
                    if let Some(point) = beyond.filter(|_| spacing.has_callback()) {
                        context.warn(format_args!(
                            "the outline reaches {point}, but the spacing's callback gets longitudes from -180 to 180"
                        ));
                    }
                }
                spacing.fitted(outline, extent, projection, settings, context)
            }
        }
    }
}
