//! The one place that decides what a variable's values mean, from all that its file states.

use crate::context::Context;
use crate::crs::{Vertical, is_same_unit, metres_in, unit_name};
use crate::error::warning;

#[derive(Clone, Debug, Default)]
pub(super) struct Stated {
    /// What messages call the variable.
    pub name: String,
    /// The names of its unit, the foremost first.
    pub units: Vec<String>,
    pub vertical: Option<Vertical>,
    /// Its own sense, which outranks that of its vertical system.
    pub is_down: Option<bool>,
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

    pub fn meaning(self, context: &Context) -> Meaning {
        let (name, metres) = (&self.name, self.metres(context));
        // Published elevations have named a system of depths, so that alone turns no sign.
        if self.is_down.is_none() && self.vertical.is_some_and(|vertical| vertical.is_down) {
            context.warn(warning!(UnitAssumed, name: name, "{name} was taken as positive up, though its vertical system is one of depths; if it holds depths, turn their sign, as with gdal_edit -scale -1"));
        }
        let factor = metres.unwrap_or(1.0) * if self.is_down == Some(true) { -1.0 } else { 1.0 };
        Meaning {
            scale: factor * self.scale.unwrap_or(1.0),
            offset: self.offset.map_or(0.0, |offset| factor * offset),
            has_unit: metres.is_some(),
            missing: self.missing,
        }
    }
}
