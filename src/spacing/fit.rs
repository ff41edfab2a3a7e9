//! Holds a spacing against the region that it is to be used on.

use std::sync::Arc;

use super::fitted::View;
use super::limit::Space;
use super::tabulated::tabulate;
use super::{Cones, FittedSpacing, Form, Function, Raster, Spacing};
use crate::context::Context;
use crate::crs::Axes;
use crate::error::{Result, bail};
use crate::geometry::{
    Bounds, EARTH_RADIUS, Periods, Point, Projection, Sphere, Surface, in_space, longitude_near,
};
use crate::mesh::Mesh;
use crate::options::{Cover, Settings};

impl Function {
    /// The same function of other axes, for a region of them.
    fn in_axes(
        &self,
        axes: &Axes,
        region: Bounds,
        radius: Option<f64>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        /// A region may reach this share of the function's extent beyond it.
        const SLACK: f64 = 0.25;
        if let Some(batch) = &self.batch {
            return tabulate(
                &**batch,
                region,
                axes.is_lonlat.then(|| radius.unwrap_or(EARTH_RADIUS)),
                context,
            );
        }
        let Some((own, extent)) = &self.frame else { return Ok(self.clone()) };
        let way = axes.way_to(own, region, "the region", context)?;
        let (covered, needed) = (
            extent.grown(SLACK * extent.width(), SLACK * extent.height()),
            way.as_ref().map_or(Ok(region), |way| way.bounds(region))?,
        );
        let is_covered = |Point { x, y, .. }| {
            covered.holds(Point::new(
                if own.is_lonlat { longitude_near(x, extent.centre().x) } else { x },
                y,
            ))
        };
        if settings.spacing_cover == Cover::Whole && !needed.corners().into_iter().all(is_covered) {
            bail!(
                BeyondSpacing,
                "the spacing's mesh spans {extent} in {own}, and the region {needed}; extend it, or set spacing_cover to any"
            );
        }
        let (Some(way), inner) = (way, Arc::clone(&self.at)) else { return Ok(self.clone()) };
        let at = move |point| inner(way.apply(point)) / way.unit_ratio();
        Ok(Self { at: Arc::new(at), frame: Some((axes.clone(), region)), ..self.clone() })
    }
}

impl Spacing {
    /// The spacing as a function of other axes, over a region of them. Only a part that knows its
    /// own system can differ. `radius` is that of a sphere that may not be the Earth.
    pub(crate) fn in_axes(
        &self,
        axes: &Axes,
        region: Bounds,
        radius: Option<f64>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let way_from = |own: &Axes, extent| own.way_to(axes, extent, "the spacing", context);
        let convert = |grid: &Arc<Raster>| {
            let own = grid.axes.as_ref().filter(|own| own.is_known() && axes.is_known());
            let Some(way) = own.map(|own| way_from(own, grid.bounds())).transpose()?.flatten()
            else {
                return Ok(Arc::clone(grid));
            };
            let mut converted = grid.converted(&way, region, true, context)?;
            if let Some(node) = converted
                .values
                .iter()
                .position(|value| value.is_nan())
                .filter(|_| settings.spacing_cover == Cover::Whole)
            {
                bail!(
                    BeyondSpacing, at: converted.node(node),
                    "the spacing does not cover the point {}: it spans {} in {}; extend it, or set spacing_cover to any",
                    converted.node(node),
                    grid.bounds(),
                    way.from
                );
            }
            let back = way.reversed();
            for node in 0..converted.values.len() {
                let nearest = || grid.at(grid.near(back.apply(converted.node(node))));
                converted.values[node] = way.unit_ratio()
                    * Some(converted.values[node])
                        .filter(|value| !value.is_nan())
                        .unwrap_or_else(nearest);
            }
            Ok(Arc::new(Raster { depth_rule: grid.depth_rule, ..converted }))
        };
        let moved = |cones: &Arc<Cones>| match way_from(&cones.axes, cones.extent())? {
            Some(way) => cones.converted(&way).map(Arc::new),
            None => Ok(Arc::clone(cones)),
        };
        let part = |part: &Self| {
            Ok(Self(match &part.0 {
                Form::Raster(grid) => Form::Raster(convert(grid)?),
                Form::Floor(grid) => Form::Floor(convert(grid)?),
                Form::Cones(cones) => Form::Cones(moved(cones)?),
                Form::FloorOfShapes(cones) => Form::FloorOfShapes(moved(cones)?),
                Form::Function(function) => {
                    Form::Function(function.in_axes(axes, region, radius, settings, context)?)
                }
                Form::Clamped(function, limits) => Form::Clamped(
                    function.in_axes(axes, region, radius, settings, context)?,
                    *limits,
                ),
                other => other.clone(),
            }))
        };
        match &self.0 {
            Form::Least(parts) => {
                Ok(Self(Form::Least(parts.iter().map(part).collect::<Result<_>>()?)))
            }
            _ => part(self),
        }
    }

    /// The spacing, limited as the options ask, as a function on the region's plane.
    /// `rim` is in the caller's coordinates, and `extent` in the plane's.
    pub(crate) fn fitted(
        &self,
        rim: impl Iterator<Item = Point> + Clone,
        extent: Bounds,
        projection: Option<Projection>,
        settings: &Settings,
        context: &Context,
    ) -> Result<FittedSpacing> {
        let is_lonlat = projection.is_some();
        self.parts()
            .iter()
            .try_for_each(|part| part.check_cover(rim.clone(), is_lonlat, settings))?;
        let meridian = projection.map_or(0.0, |projection| projection.centre.x);
        let space = if is_lonlat { Space::Lonlat(1.0) } else { Space::Plane };
        let limited = self.limited_over(rim.clone(), space, meridian, settings, context)?;
        let mut least = f64::MAX;
        for point in rim {
            least = least.min(limited.look_up(point, is_lonlat)?);
            if least <= 2.0 * extent.diagonal() {
                let view =
                    projection.map_or(View::Plane, |projection| View::Projected(projection, 1.0));
                return Ok(FittedSpacing::new(limited, view));
            }
        }
        bail!(
            SpacingTooCoarse,
            "the spacing is {least:?} or more, but the whole region is only {:?} across; give both in one unit",
            extent.diagonal() as f32
        )
    }

    /// The same for the surface of a mesh.
    pub(crate) fn fitted_to_mesh(
        &self,
        mesh: &Mesh,
        settings: &Settings,
        context: &Context,
    ) -> Result<FittedSpacing> {
        const SAMPLES: usize = 1000;
        self.check_demand()?;
        let (topology, projection) = (mesh.topology(), mesh.attributes.projection);
        let faces = topology.faces.iter().step_by(mesh.triangle_count().div_ceil(SAMPLES));
        let sample = faces.map(|face| mesh.point(face.corners[0]));
        let own = self.in_axes(
            &mesh.axes(),
            Bounds::of_region(mesh.region()),
            mesh.radius(),
            settings,
            context,
        )?;
        match mesh.surface() {
            Surface::Sphere(sphere) => {
                own.fitted_to_sphere(sample.map(Point::lonlat), sphere, settings, context)
            }
            Surface::Periodic(periods) => own.fitted_to_periods(sample, periods, settings, context),
            Surface::Plane => {
                let rim =
                    Vec::from_iter(topology.rim().map(|edge| mesh.point(topology.origin(edge))));
                let places = rim.iter().map(|&point| mesh.place(point));
                own.fitted(places, Bounds::of(rim.iter().copied()), projection, settings, context)
            }
        }
    }

    /// The same for a sphere, of which `lonlats` are to be covered.
    pub(crate) fn fitted_to_sphere(
        &self,
        lonlats: impl Iterator<Item = Point> + Clone,
        sphere: Sphere,
        settings: &Settings,
        context: &Context,
    ) -> Result<FittedSpacing> {
        self.parts()
            .iter()
            .try_for_each(|part| part.check_cover(lonlats.clone(), true, settings))?;
        let limited = self.limited_over(
            lonlats.clone(),
            Space::Lonlat(sphere.radius / EARTH_RADIUS),
            0.0,
            settings,
            context,
        )?;
        for point in lonlats {
            if limited.look_up(point, true)? <= 2.0 * sphere.radius {
                return Ok(FittedSpacing::new(limited, View::Sphere));
            }
        }
        bail!(
            SpacingTooCoarse,
            "the spacing is more than the sphere is across; give it in the unit of the radius, {:?}",
            sphere.radius
        )
    }

    /// The same for a periodic plane, of which `points` are to be covered.
    pub(crate) fn fitted_to_periods(
        &self,
        points: impl Iterator<Item = Point> + Clone,
        periods: Periods,
        settings: &Settings,
        context: &Context,
    ) -> Result<FittedSpacing> {
        self.parts()
            .iter()
            .try_for_each(|part| part.check_cover(points.clone(), false, settings))?;
        let limited =
            self.limited_over(points.clone(), Space::Periodic(periods), 0.0, settings, context)?;
        for point in points {
            let (length, period) = (limited.at(point)?, periods.shortest());
            if 5.0 * length > period {
                bail!(
                    SpacingTooCoarse, at: point,
                    "the spacing is {length:?} at {point}, over a fifth of the period {period:?}; make it finer"
                );
            }
        }
        Ok(FittedSpacing::new(limited, View::Periodic(periods)))
    }

    fn limited_over(
        &self,
        points: impl Iterator<Item = Point>,
        space: Space,
        meridian: f64,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        self.limited_as(space, settings, context)?.over_region(points, space, meridian, context)
    }

    fn check_cover(
        &self,
        mut rim: impl Iterator<Item = Point> + Clone,
        is_lonlat: bool,
        settings: &Settings,
    ) -> Result<()> {
        // A grid of cell centres stops half a cell short, and a coast may be cleaned past its edge.
        let (bounds, [x, y]) = match &self.0 {
            Form::Raster(grid) if grid.is_lonlat() == Some(true) && !is_lonlat => bail!(
                Spacing,
                "the spacing is in longitude and latitude, but the region is planar; \
                 if it is in degrees too, set coordinates to lonlat"
            ),
            Form::Raster(grid) => (grid.bounds(), grid.cell()),
            Form::Scattered(field) => (field.bounds, [0.0; 2]),
            _ => return Ok(()),
        };
        if is_lonlat
            && !Bounds::of([Point::new(-720.0, -91.0), Point::new(720.0, 91.0)]).holds(bounds.low)
                | (bounds.high.y > 91.0)
        {
            bail!(
                Spacing,
                "the region is in longitude and latitude, but the spacing spans {bounds}; give its axes in degrees"
            );
        }
        if settings.spacing_cover == Cover::Any {
            return Ok(());
        }
        let slack = |cell: f64, extent: f64| cell.clamp(0.02 * extent, 0.25 * extent);
        let (covered, whole) =
            (bounds.grown(slack(x, bounds.width()), slack(y, bounds.height())), rim.clone());
        let is_covered = |point: Point| {
            let east = if is_lonlat { longitude_near(point.x, bounds.centre().x) } else { point.x };
            let nearest = Point::new(
                east.clamp(bounds.low.x, bounds.high.x),
                point.y.clamp(bounds.low.y, bounds.high.y),
            );
            // Whole cells move the rim by up to a spacing, and near a pole that is many degrees.
            let is_within_a_spacing = || {
                let gap =
                    || Point::from(in_space(point)).plus(-1.0, in_space(nearest).into()).norm();
                is_lonlat && self.look_up(point, true).is_ok_and(|length| gap() < length)
            };
            covered.holds(Point::new(east, point.y)) || is_within_a_spacing()
        };
        if let Some(outside) = rim.find(|&point| !is_covered(point)) {
            bail!(
                BeyondSpacing, at: outside,
                "the spacing does not cover the point {outside}: it spans {bounds}, and the region {}; \
                 give both in one unit, extend it, or set spacing_cover to any",
                Bounds::of(whole)
            );
        }
        Ok(())
    }
}
