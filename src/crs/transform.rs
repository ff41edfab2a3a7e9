//! What a set of coordinates is, and the way from one such set to another.

use std::fmt;

use super::{System, WGS84};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, Point, longitude_near};
use crate::options::Settings;

/// Systems that differ by less than this many metres everywhere are one.
const SAME_PLACE: f64 = 1e-4;
const METRES_A_DEGREE: f64 = 111_195.0;
/// A box is converted through so many points each way.
const SAMPLES: u32 = 64;

/// What the numbers of an input mean. Degrees without a system are WGS 84's.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Axes {
    pub is_lonlat: bool,
    pub system: Option<System>,
}

impl fmt::Display for Axes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.system, self.is_lonlat) {
            (Some(system), _) => system.fmt(f),
            (None, true) => f.write_str("longitude and latitude"),
            (None, false) => f.write_str("planar coordinates of no named system"),
        }
    }
}

impl From<System> for Axes {
    fn from(system: System) -> Self {
        Self {
            is_lonlat: system.is_geographic(),
            system: Some(system).filter(|system| system.epsg() != Some(WGS84)),
        }
    }
}

impl Axes {
    pub const fn plain(is_lonlat: bool) -> Self {
        Self { is_lonlat, system: None }
    }

    /// Those of the option `crs`, if it is set.
    pub fn wanted(settings: &Settings) -> Result<Option<Self>> {
        let parsed = settings.crs.as_deref().map(System::parse).transpose();
        Ok(parsed.map_err(|error| error.in_option("crs"))?.map(Self::from))
    }

    /// Those that the option `input_crs` gives the input that the settings are for.
    pub fn stated(settings: &Settings) -> Result<Option<Self>> {
        let parsed = settings.stated_system().map(System::parse).transpose();
        Ok(parsed.map_err(|error| error.in_option("input_crs"))?.map(Self::from))
    }

    /// The axes of an input. The option `coordinates` outranks what it declares, and `crs` serves
    /// if it declares no system. `None` if nothing says.
    pub fn of_input(declared: Option<Self>, settings: &Settings) -> Result<Option<Self>> {
        let is_lonlat = settings.is_lonlat().or(declared.as_ref().map(|axes| axes.is_lonlat));
        let fits = |axes: &Self| is_lonlat.is_none_or(|is_lonlat| is_lonlat == axes.is_lonlat);
        let named = declared.filter(|axes| axes.is_known() && fits(axes));
        Ok(named.or(Self::wanted(settings)?.filter(fits)).or(is_lonlat.map(Self::plain)))
    }

    pub fn is_known(&self) -> bool {
        self.is_lonlat || self.system.is_some()
    }

    pub fn is_in_metres(&self) -> bool {
        self.is_known() && self.metres() == 1.0
    }

    /// The unit of lengths, in metres.
    pub fn metres(&self) -> f64 {
        self.system
            .as_ref()
            .filter(|_| !self.is_lonlat)
            .map_or(1.0, |system| system.0.proj.to_meter())
    }

    pub fn to_wgs84(&self, point: Point) -> Point {
        self.system.as_ref().map_or(point, |system| system.convert(point, true))
    }

    pub fn of_wgs84(&self, lonlat: Point) -> Point {
        self.system.as_ref().map_or(lonlat, |system| system.convert(lonlat, false))
    }

    /// The way to other axes, or `None` if the numbers stay as they are within `extent`. A plane of no
    /// named system is taken to be the other's. `what` names the input in messages.
    pub fn way_to(
        &self,
        to: &Self,
        extent: Bounds,
        what: &str,
        context: &Context,
    ) -> Result<Option<Transform>> {
        let are_known = self.is_known() && to.is_known();
        if !are_known && self.is_lonlat != to.is_lonlat {
            bail!(
                Argument,
                "{what} is in {self}, but is needed in {to}; name the planar system with the option crs, or if both are degrees, set coordinates to lonlat"
            );
        }
        if !are_known || self == to || self.is_same_but_for_shift(to, extent) {
            return Ok(None);
        }
        let transform = Transform::new(self.clone(), to.clone());
        let systems = || [self, to].into_iter().filter_map(|axes| axes.system.as_ref());
        let lacking = systems().filter(|system| system.0.lacks_datum).count();
        for system in systems().filter(|_| transform.unshifted.is_none()) {
            if system.0.lacks_datum && lacking == 1 {
                context.warn(warning!(CoordinatesAssumed, name: system, "the datum of {system} has no known shift, and was taken for WGS 84; {what} may be out by a few hundred metres"));
            }
            if let Some(caveat) = &system.0.caveat {
                context.warn(warning!(CoordinatesAssumed, name: system, "{system} {caveat}, so {what} may be out of place; to choose, give the system in PROJ's notation"));
            }
        }
        Ok((!transform.is_idle(extent)).then_some(transform))
    }

    /// A file may give its system without the shift of its datum, which the system's code has.
    fn is_same_but_for_shift(&self, to: &Self, extent: Bounds) -> bool {
        let (Some(one), Some(other)) = (&self.system, &to.system) else { return false };
        let is_idle =
            |(from, to): (System, System)| Transform::new(from.into(), to.into()).is_idle(extent);
        !self.is_lonlat
            && one.has_shift() != other.has_shift()
            && one.has_ellipsoid_of(other)
            && one.unshifted().zip(other.unshifted()).is_some_and(is_idle)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Transform {
    pub from: Axes,
    pub to: Axes,
    /// The two without their shifts, if they are on one datum.
    unshifted: Option<[System; 2]>,
}

impl Transform {
    fn new(from: Axes, to: Axes) -> Self {
        let pair = from.system.as_ref().zip(to.system.as_ref());
        let on_one_datum =
            pair.filter(|(one, other)| one.0.base.is_some() && one.0.base == other.0.base);
        let unshifted =
            on_one_datum.and_then(|(one, other)| Some([one.unshifted()?, other.unshifted()?]));
        Self { from, to, unshifted }
    }

    /// NaN for a point that is off either map.
    pub fn apply(&self, point: Point) -> Point {
        match &self.unshifted {
            Some([from, to]) => to.convert(from.convert(point, true), false),
            None => self.to.of_wgs84(self.from.to_wgs84(point)),
        }
    }

    fn is_idle(&self, extent: Bounds) -> bool {
        let to = &self.to;
        let unit = if to.is_lonlat { METRES_A_DEGREE } else { to.metres() };
        let stays = |point: Point| {
            let Point { x, y, .. } = self.apply(point).plus(-1.0, point);
            let east = if to.is_lonlat { longitude_near(x, 0.0) } else { x };
            unit * (east.abs() + y.abs()) < SAME_PLACE
        };
        self.from.is_lonlat == to.is_lonlat
            && extent.corners().into_iter().chain([extent.centre()]).all(stays)
    }

    pub fn checked(&self, point: Point) -> Result<Point> {
        let moved = self.apply(point);
        if !(moved.x + moved.y).is_finite() {
            bail!(
                Argument, at: point,
                "the point {point} of {} has no place in {}; check both systems",
                self.from,
                self.to
            );
        }
        Ok(moved)
    }

    pub fn reversed(&self) -> Self {
        Self::new(self.to.clone(), self.from.clone())
    }

    /// What a length is multiplied by.
    pub fn unit_ratio(&self) -> f64 {
        self.from.metres() / self.to.metres()
    }

    /// The box round what becomes of a box.
    pub fn bounds(&self, extent: Bounds) -> Result<Bounds> {
        let at =
            |k: u32, low: f64, high: f64| low + (high - low) * f64::from(k) / f64::from(SAMPLES);
        let row = |j| {
            (0..=SAMPLES).map(move |i| {
                Point::new(at(i, extent.low.x, extent.high.x), at(j, extent.low.y, extent.high.y))
            })
        };
        let centre = self.checked(extent.centre())?;
        let gathered = |point: Point| {
            Point::new(
                if self.to.is_lonlat { longitude_near(point.x, centre.x) } else { point.x },
                point.y,
            )
        };
        let moved = (0..=SAMPLES).flat_map(row).map(|point| self.apply(point));
        let mut bounds =
            Bounds::of(moved.filter(|point| (point.x + point.y).is_finite()).map(gathered));
        for pole in [-90.0, 90.0].into_iter().filter(|_| self.to.is_lonlat) {
            let mut place = self.reversed().apply(Point::new(centre.x, pole));
            place.x = if self.from.is_lonlat {
                longitude_near(place.x, extent.centre().x)
            } else {
                place.x
            };
            if extent.holds(place) {
                bounds = Bounds::of([
                    Point::new(-180.0, pole),
                    Point::new(180.0, bounds.low.y),
                    Point::new(0.0, bounds.high.y),
                ]);
            }
        }
        Ok(bounds)
    }
}
