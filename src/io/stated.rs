//! The one place that decides what an input's numbers mean, from all that its file and the caller state.

use crate::context::Context;
use crate::crs::{Axes, System, Vertical, is_same_unit, metres_in, unit_name};
use crate::error::{Error, Result, warning};
use crate::geometry::Bounds;
use crate::options::Settings;

/// Where degrees may lie, with room for rounding and for a grid that overlaps itself.
const DEGREES: [f64; 4] = [-360.001, 400.0, -90.001, 90.001];

/// What a file states of its coordinates.
#[derive(Clone, Debug, Default)]
pub(super) struct Declared {
    pub axes: Option<Axes>,
    /// Why the system that it names cannot be used. Alone, it can still be meshed.
    fault: Option<Error>,
    /// An array is planar unless the caller says otherwise, where a file might be in degrees.
    is_array: bool,
}

impl From<Option<Axes>> for Declared {
    fn from(axes: Option<Axes>) -> Self {
        Self { axes, ..Self::default() }
    }
}

impl Declared {
    pub fn of_array(axes: Option<Axes>) -> Self {
        Self { is_array: true, ..axes.into() }
    }

    /// `is_lonlat` is all that is known of a system that is not understood.
    pub fn system(system: Result<System>, is_lonlat: bool) -> Self {
        match system {
            Ok(system) => Some(system.into()).into(),
            Err(fault) => {
                Self { axes: Some(Axes::plain(is_lonlat)), fault: Some(fault), is_array: false }
            }
        }
    }

    /// The axes of an input whose coordinates span `extent`.
    pub fn axes(&self, extent: Bounds, settings: &Settings, context: &Context) -> Result<Axes> {
        if let Some(stated) = Axes::stated(settings)? {
            return Ok(stated);
        }
        let guess = || {
            let earth = Bounds::of_region(DEGREES);
            let is_lonlat =
                !self.is_array && extent.corners().into_iter().all(|corner| earth.holds(corner));
            if is_lonlat {
                context.warn(warning!(CoordinatesAssumed, "the file does not say what its coordinates are, and they were taken as degrees; if they are not, set coordinates to plane"));
            }
            Axes::plain(is_lonlat)
        };
        let axes = Axes::of_input(self.axes.clone(), settings)?.unwrap_or_else(guess);
        if let Some(other) = self.axes.as_ref().and_then(|axes| axes.system.as_ref()?.overruled()) {
            context.warn(warning!(CoordinatesAssumed, "the file's system is also stated to be {other}, which differs from its parameters; those were taken, and input_crs can name another"));
        }
        if let Some(fault) = &self.fault {
            context.warn(warning!(
                CoordinatesAssumed,
                "{fault}; the file was taken to be in {axes}, and input_crs can name another"
            ));
        }
        Ok(axes)
    }
}

/// What a file states of one variable's values.
#[derive(Clone, Debug, Default)]
pub(super) struct Stated {
    /// What messages call the variable.
    pub name: String,
    /// The names of its unit, the foremost first.
    pub units: Vec<String>,
    pub vertical: Option<Vertical>,
    /// Its own sense, which outranks that of its vertical system.
    pub is_down: Option<bool>,
    /// Why it may hold depths, though it does not say so.
    pub doubt: Option<&'static str>,
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    /// The values that mark a missing one, before they are scaled.
    pub missing: Vec<f64>,
}

/// A value in metres, positive up, is `scale` times one of the file's, plus `offset`.
pub(super) struct Meaning {
    pub scale: f64,
    pub offset: f64,
    pub has_unit: bool,
    missing: Vec<f64>,
}

impl Meaning {
    pub fn is_missing(&self, value: f64) -> bool {
        // A mark that is text may have more or fewer digits than a single-precision value.
        value.is_nan() || self.missing.iter().any(|&mark| mark as f32 == value as f32)
    }
}

impl Stated {
    /// The length of its unit, if it has one.
    pub fn metres(&self, context: &Context) -> Option<f64> {
        let (name, is_said) = (&self.name, |unit: &&String| {
            !["", "user_z_unit"].contains(&unit.to_lowercase().as_str())
        });
        let named = self.units.iter().filter_map(|unit| metres_in(unit));
        let lengths = Vec::from_iter(named.chain(self.vertical.map(|vertical| vertical.metres)));
        let metres = lengths.first().copied();
        if let Some(unit) = self.units.iter().filter(is_said).find(|unit| metres_in(unit).is_none())
        {
            let taken = metres.map_or("metres".into(), unit_name);
            context.warn(warning!(UnitAssumed, name: name, "{name} has the units \"{unit}\", and was taken to be in {taken}"));
        }
        if let Some(&other) = lengths.iter().find(|&&other| !is_same_unit(lengths[0], other)) {
            let [taken, other] = [lengths[0], other].map(unit_name);
            context.warn(warning!(UnitAssumed, name: name, "{name} is stated to be in {taken} and also in {other}, and was taken to be in {taken}"));
        }
        metres
    }

    pub fn meaning(mut self, settings: &Settings, context: &Context) -> Result<Meaning> {
        self.is_down = settings.stated_sense()?.or(self.is_down);
        let (name, metres) = (&self.name, self.metres(context));
        // Published elevations have named a system of depths, so that alone turns no sign.
        let of_depths = self
            .vertical
            .filter(|vertical| vertical.is_down)
            .map(|_| "its vertical system is one of depths");
        if let Some(doubt) = self.doubt.or(of_depths).filter(|_| self.is_down.is_none()) {
            context.warn(warning!(UnitAssumed, name: name, "{name} was taken as positive up, though {doubt}; if it holds depths, set input_positive to down"));
        }
        let factor = metres.unwrap_or(1.0) * if self.is_down == Some(true) { -1.0 } else { 1.0 };
        Ok(Meaning {
            scale: factor * self.scale.unwrap_or(1.0),
            offset: self.offset.map_or(0.0, |offset| factor * offset),
            has_unit: metres.is_some(),
            missing: self.missing,
        })
    }
}
