//! An option's value: read from text, checked, and turned into its setting's type.

use std::fmt;

use super::table::{OptionInfo, OptionValues, SWITCH};
use crate::error::{Result, error};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Auto,
    Text(String),
    Word(&'static str),
    Int(i64),
    Real(f64),
}

pub(super) trait FromValue: Sized {
    fn from_value(value: &Value) -> Option<Self>;
}

/// `auto` is `None`.
impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: &Value) -> Option<Self> {
        Some(T::from_value(value))
    }
}

macro_rules! from_value {
    ($($type:ty: $pattern:pat => $typed:expr;)*) => {$(
        impl FromValue for $type {
            fn from_value(value: &Value) -> Option<Self> {
                if let $pattern = value { $typed } else { None }
            }
        }
    )*};
}

from_value! {
    bool: Value::Word(word) => Some(*word == "yes");
    f64: Value::Real(real) => Some(*real);
    i32: Value::Int(int) => (*int).try_into().ok();
    u64: Value::Int(int) => (*int).try_into().ok();
    usize: Value::Int(int) => (*int).try_into().ok();
    String: Value::Text(text) => Some(text.clone());
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Text(text) => f.write_str(text),
            Self::Word(word) => f.write_str(word),
            Self::Int(int) => write!(f, "{int}"),
            Self::Real(f64::NEG_INFINITY) => f.write_str("none"),
            Self::Real(real) => write!(f, "{real:?}"),
        }
    }
}

/// Reads a number that may end in `m` or `km`.
pub(crate) fn parse_length(text: &str) -> Option<f64> {
    let (number, unit) = match text.strip_suffix("km") {
        Some(number) => (number, 1000.0),
        None => (text.strip_suffix('m').unwrap_or(text), 1.0),
    };
    Some(number.trim().parse::<f64>().ok()? * unit)
}

impl OptionInfo {
    pub(super) fn parse(&self, text: &str) -> Result<Value> {
        let text = text.trim();
        let value = match self.values {
            OptionValues::Words(words) => {
                let text = match text.to_ascii_lowercase().as_str() {
                    "true" | "1" if words == SWITCH => "yes",
                    "false" | "0" if words == SWITCH => "no",
                    _ => text,
                };
                let word = words.iter().find(|word| word.eq_ignore_ascii_case(text));
                word.map(|word| Value::Word(word))
            }
            _ if self.default == "auto" && text.eq_ignore_ascii_case("auto") => Some(Value::Auto),
            OptionValues::Text => Some(Value::Text(text.into())),
            OptionValues::Length => {
                parse_length(text).filter(|length| (1e-300..1e50).contains(length)).map(Value::Real)
            }
            OptionValues::LevelOrNone | OptionValues::RealOrNone(..)
                if text.eq_ignore_ascii_case("none") =>
            {
                Some(Value::Real(f64::NEG_INFINITY))
            }
            OptionValues::Level | OptionValues::LevelOrNone => {
                parse_length(text).filter(|level| level.abs() < 1e50).map(Value::Real)
            }
            OptionValues::Int(low, high) => {
                text.parse().ok().filter(|int| (low..=high).contains(int)).map(Value::Int)
            }
            OptionValues::Real(low, high) | OptionValues::RealOrNone(low, high) => {
                text.parse().ok().filter(|real| (low..=high).contains(real)).map(Value::Real)
            }
        };
        value.ok_or_else(|| {
            error!(Option, name: self.name, "option {} cannot be \"{text}\"; it takes {}", self.name, self.values)
        })
    }
}

impl fmt::Display for OptionValues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Words(words) => f.write_str(&words.join(" or ")),
            Self::Length => f.write_str("a positive length, such as 0.5 or 5km"),
            Self::Text => f.write_str("text"),
            Self::Level => f.write_str("metres, such as 5 or -2.5"),
            Self::LevelOrNone => f.write_str("metres, such as 5 or -2.5, or none"),
            Self::Int(low, i64::MAX) => write!(f, "a whole number from {low}"),
            Self::Int(low, high) => write!(f, "a whole number from {low} to {high}"),
            Self::RealOrNone(low, high) => write!(f, "{}, or none", Self::Real(low, high)),
            Self::Real(low, f64::MAX) => write!(f, "a number from {low}"),
            Self::Real(low, high) => write!(f, "a number from {low} to {high}"),
        }
    }
}
