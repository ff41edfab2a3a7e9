//! Resolves a request, once, into the job that every later step works from.

use crate::context::Context;
use crate::domain::{Domain, PeriodicBox, SURVEY_BYTES, Shape};
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, EARTH_RADIUS, Point};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::{MeshSurface, Options, Settings};
use crate::quality::{self, Report};
use crate::spacing::{FittedSpacing, Spacing};

/// Without a spacing, this many edges span a domain.
const STANDARD_EDGES: f64 = 50.0;
/// And at least this many span a box's shorter side.
const LEAST_BOX_EDGES: f64 = 8.0;

/// A domain with the spacing that it is to be meshed at.
pub(crate) struct Job<'a> {
    pub(super) domain: &'a Domain,
    /// On the surface where the first mesh is made.
    pub(super) spacing: FittedSpacing,
    pub(super) settings: &'a Settings,
    pub(super) context: &'a Context,
}

impl<'a> Job<'a> {
    /// Works out the spacing, and warns of what the job will not use.
    pub fn new(domain: &'a Domain, given: Option<&Spacing>, options: &'a Options) -> Result<Self> {
        Self::resolve(domain, given, &options.settings, &options.context)
    }

    pub(crate) fn resolve(
        domain: &'a Domain,
        given: Option<&Spacing>,
        settings: &'a Settings,
        context: &'a Context,
    ) -> Result<Self> {
        domain.check_system()?;
        domain.warn_of_idle_settings(settings, context);
        domain.warn_of_lost_tags(context)?;
        Spacing::warn_of_idle_settings(given, settings, context);
        memory::ensure(domain.size(), SURVEY_BYTES, "segments and points")?;
        let wanted = wanted_spacing(domain, given, settings, context)?;
        Ok(Self {
            domain,
            spacing: fit(domain, wanted.as_ref(), settings, context)?,
            settings,
            context,
        })
    }

    pub(crate) fn into_spacing(self) -> Spacing {
        self.spacing.effective
    }

    /// Measures the job's mesh against the job's spacing.
    pub fn report(&self, mesh: &Mesh) -> Result<Report> {
        let spacing =
            if mesh.radius().is_some() { self.spacing.lifted() } else { self.spacing.clone() };
        quality::report(mesh, Some(&spacing), self.context)
    }
}

/// The lesser of the caller's spacing and the coast's own, in the domain's coordinates.
fn wanted_spacing(
    domain: &Domain,
    given: Option<&Spacing>,
    settings: &Settings,
    context: &Context,
) -> Result<Option<Spacing>> {
    let bounds = domain.bounds()?;
    let radius =
        if let Shape::Sphere(sphere) = domain.shape() { Some(sphere.radius) } else { None };
    let converted = given
        .map(|given| given.in_axes(&domain.axes(), bounds, radius, settings, context))
        .transpose()?;
    let Some(coastal) = domain.coastal_spacing(settings, context)? else { return Ok(converted) };
    let unit = if domain.is_lonlat() { EARTH_RADIUS.to_radians() } else { 1.0 };
    let most =
        settings.h_max.unwrap_or(unit * 0.5 * (bounds.width() + bounds.height()) / LEAST_BOX_EDGES);
    Ok(Some(Spacing::or_constant(converted.as_ref(), most)?.minimum(&coastal)))
}

/// Holds a spacing against the domain, or gives the domain its standard one.
fn fit(
    domain: &Domain,
    spacing: Option<&Spacing>,
    settings: &Settings,
    context: &Context,
) -> Result<FittedSpacing> {
    let or_standard = |length: f64| Spacing::or_constant(spacing, length);
    match domain.shape() {
        Shape::Sphere(sphere) => {
            let everywhere = sphere.icosahedron(8).into_iter().map(Point::lonlat);
            or_standard(2.0 * sphere.radius / STANDARD_EDGES)?
                .fitted_to_sphere(everywhere, sphere, settings, context)
        }
        Shape::Box(region @ PeriodicBox { size: [x, y], periods }) => {
            let standard = (0.5 * (x + y) / STANDARD_EDGES).min(x.min(y) / LEAST_BOX_EDGES);
            or_standard(standard)?.fitted_to_periods(region.samples(), periods, settings, context)
        }
        Shape::Outline(_) => {
            let (projection, outline) = (domain.projection(settings)?, domain.shores().flatten());
            let extent = match projection {
                Some(way) => Bounds::of(
                    outline.clone().chain(domain.coast()).map(|point| way.forward(point)),
                ),
                None => domain.bounds()?,
            };
            if extent.width().min(extent.height()) == 0.0 {
                bail!(NoSea, "the outline encloses no area: it spans {extent}");
            }
            let standard = 0.5 * (extent.width() + extent.height()) / STANDARD_EDGES;
            let mut spacing = or_standard(standard)?;
            if projection.is_some() && settings.surface == MeshSurface::Sphere {
                spacing = spacing.with_wrapped_callbacks();
                let beyond = outline.clone().find(|point| point.x.abs() > 180.0);
                if let Some(point) = beyond.filter(|_| spacing.has_callback()) {
                    context.warn(warning!(CoordinatesAssumed, at: point, "the outline reaches {point}, but the spacing's callback gets longitudes from -180 to 180"
                        ));
                }
            }
            spacing.fitted(outline, extent, projection, settings, context)
        }
    }
}
