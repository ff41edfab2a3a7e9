//! Options, set by name, and the caller's progress and warning callbacks.

mod table;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::memory;
pub(crate) use table::Key;
use table::TABLE;
pub use table::{OptionInfo, OptionValues};

type Progress = dyn Fn(&str, f64) -> ControlFlow<()> + Send + Sync;
type Warning = dyn Fn(&str) + Send + Sync;

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Auto,
    Text(String),
    Word(&'static str),
    Int(i64),
    Real(f64),
}

/// Settings for any call. Callbacks run on the calling thread only.
#[derive(Clone)]
pub struct Options {
    values: Vec<Value>,
    progress: Option<Arc<Progress>>,
    warning: Option<Arc<Warning>>,
}

impl Default for Options {
    fn default() -> Self {
        let parsed = |info: &OptionInfo| info.parse(info.default).expect("defaults are in range");
        Self { values: TABLE.iter().map(parsed).collect(), progress: None, warning: None }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = TABLE.iter().map(|info| info.name);
        f.debug_map().entries(names.zip(&self.values)).finish()
    }
}

impl Options {
    /// Every option there is. For the program, and not promised.
    #[doc(hidden)]
    pub fn table() -> &'static [OptionInfo] {
        TABLE
    }

    /// Sets an option from a word or a number. On failure nothing changes.
    pub fn set(&mut self, name: &str, value: impl fmt::Display) -> Result<&mut Self> {
        let Some(row) = TABLE.iter().position(|info| info.name == name) else {
            let names = TABLE.iter().map(|info| info.name);
            return Err(Error::unknown(ErrorKind::Option, "option", name, names));
        };
        self.values[row] = TABLE[row].parse(&value.to_string())?;
        Ok(self)
    }

    /// Reads a number that may end in `m` or `km`, as the options that are lengths do.
    #[doc(hidden)]
    pub fn parse_length(text: &str) -> Option<f64> {
        let (number, unit) = match text.strip_suffix("km") {
            Some(number) => (number, 1000.0),
            None => (text.strip_suffix('m').unwrap_or(text), 1.0),
        };
        Some(number.trim().parse::<f64>().ok()? * unit)
    }

    /// Calls `callback` with a stage's name and the fraction of it done. `Break` cancels the call.
    pub fn set_progress(
        &mut self,
        callback: impl Fn(&str, f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> &mut Self {
        self.progress = Some(Arc::new(callback));
        self
    }

    /// Calls `callback` with each warning: something that was skipped, changed or out of reach.
    pub fn set_warning(&mut self, callback: impl Fn(&str) + Send + Sync + 'static) -> &mut Self {
        self.warning = Some(Arc::new(callback));
        self
    }

    pub(crate) fn progress(&self, stage: &str, fraction: f64) -> Result<()> {
        if self.progress.as_ref().is_some_and(|report| report(stage, fraction).is_break()) {
            bail!(Cancelled, "cancelled by the progress callback in stage \"{stage}\"");
        }
        Ok(())
    }

    pub(crate) fn warn(&self, message: fmt::Arguments) {
        if let Some(warn) = &self.warning {
            warn(&message.to_string());
        }
    }

    pub(crate) fn word(&self, key: Key) -> &'static str {
        match &self.values[key as usize] {
            Value::Word(word) => word,
            other => unreachable!("{other:?} is not a word"),
        }
    }

    pub(crate) fn int(&self, key: Key) -> i64 {
        match &self.values[key as usize] {
            Value::Int(int) => *int,
            other => unreachable!("{other:?} is not a whole number"),
        }
    }

    pub(crate) fn real(&self, key: Key) -> f64 {
        match &self.values[key as usize] {
            Value::Real(real) => *real,
            other => unreachable!("{other:?} is not a real number"),
        }
    }

    /// A number, or `None` for `auto`.
    pub(crate) fn chosen(&self, key: Key) -> Option<f64> {
        (!matches!(self.values[key as usize], Value::Auto)).then(|| self.real(key))
    }

    /// A text, or `None` for `auto`.
    pub(crate) fn text(&self, key: Key) -> Option<&str> {
        match &self.values[key as usize] {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The settings that shaped a call's result, each after a blank: the mode, and any that are not the default.
    pub(crate) fn summary(&self, call: &str) -> String {
        let rows = TABLE.iter().zip(&self.values).filter(|(info, value)| {
            let is_default = info.parse(info.default).is_ok_and(|default| default == **value);
            info.calls.contains(&call)
                && !["threads", "graph", "parts"].contains(&info.name)
                && (info.name == "mode" || !is_default)
        });
        let text = |value: &Value| match value {
            Value::Auto => "auto".into(),
            Value::Text(text) => text.clone(),
            Value::Word(word) => (*word).into(),
            Value::Int(int) => int.to_string(),
            Value::Real(real) => format!("{real:?}"),
        };
        rows.map(|(info, value)| format!(" {}={}", info.name, text(value))).collect()
    }

    pub(crate) fn check_size(&self, vertices: f64) -> Result<()> {
        let limit = self.int(Key::MaxVertices);
        if vertices > limit as f64 {
            bail!(
                TooLarge,
                "the spacing calls for {vertices:.1e} vertices or more, but max_vertices is {limit}; \
                 check that it is in the right unit, or raise max_vertices"
            );
        }
        Ok(())
    }

    /// The same, and that there is memory to make and optimise a mesh of that size.
    pub(crate) fn check_room(&self, vertices: f64) -> Result<()> {
        self.check_size(vertices)?;
        memory::ensure_with(self.threads(), vertices as usize, 520, "vertices")
    }

    pub(crate) fn threads(&self) -> usize {
        match self.int(Key::Threads) {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            count => count as usize,
        }
    }
}

impl OptionInfo {
    fn parse(&self, text: &str) -> Result<Value> {
        let text = text.trim();
        let value = match self.values {
            OptionValues::Words(words) => {
                let word = words.iter().find(|word| word.eq_ignore_ascii_case(text));
                word.map(|word| Value::Word(word))
            }
            _ if self.default == "auto" && text.eq_ignore_ascii_case("auto") => Some(Value::Auto),
            OptionValues::Text => Some(Value::Text(text.into())),
            OptionValues::Length => Options::parse_length(text)
                .filter(|length| (1e-300..1e50).contains(length))
                .map(Value::Real),
            OptionValues::Int(low, high) => {
                text.parse().ok().filter(|int| (low..=high).contains(int)).map(Value::Int)
            }
            OptionValues::Real(low, high) => {
                text.parse().ok().filter(|real| (low..=high).contains(real)).map(Value::Real)
            }
        };
        value.ok_or_else(|| {
            error!(Option, "option {} cannot be \"{text}\"; it takes {}", self.name, self.values)
        })
    }
}

impl fmt::Display for OptionValues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Words(words) => f.write_str(&words.join(" or ")),
            Self::Length => f.write_str("a positive length, such as 0.5 or 5km"),
            Self::Text => f.write_str("text"),
            Self::Int(low, i64::MAX) => write!(f, "a whole number from {low}"),
            Self::Int(low, high) => write!(f, "a whole number from {low} to {high}"),
            Self::Real(low, f64::MAX) => write!(f, "a number from {low}"),
            Self::Real(low, high) => write!(f, "a number from {low} to {high}"),
        }
    }
}
