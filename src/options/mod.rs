//! Options, set by name, and the typed settings that they become.

mod models;
mod settings;
mod statements;
mod table;
mod value;
mod words;

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

pub(crate) use statements::statements;
pub(crate) use table::{Key, Settings};
pub use table::{OptionInfo, OptionValues};
pub(crate) use value::parse_length;
pub(crate) use words::*;

use crate::context::Context;
use crate::error::{Code, Diagnostic, Error, Result};

/// Settings for any call. Callbacks run on the calling thread only.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) settings: Settings,
    pub(crate) context: Context,
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings.fmt(f)
    }
}

impl Options {
    /// Every option there is. For the program, and not promised.
    #[doc(hidden)]
    pub fn table() -> &'static [OptionInfo] {
        table::TABLE
    }

    /// Sets an option from a word, a number or a `bool`. On failure nothing changes.
    pub fn set(&mut self, name: &str, value: impl fmt::Display) -> Result<&mut Self> {
        self.settings.give(Key::named(name)?, &value.to_string())?;
        self.context.wanted_threads = self.settings.threads;
        Ok(self)
    }

    /// An option's value, as a text that [`Options::set`] takes.
    pub fn get(&self, name: &str) -> Result<String> {
        Ok(self.settings.text_of(Key::named(name)?))
    }

    /// The names of the options that affect a call, such as `"mesh"` or `"write"`, or with `"all"` of every option.
    pub fn names(call: &str) -> Result<Vec<&'static str>> {
        let affecting =
            table::TABLE.iter().filter(|info| call == "all" || info.calls.contains(&call));
        let calls = table::TABLE.iter().flat_map(|info| info.calls).copied().chain(["all"]);
        let names = Vec::from_iter(affecting.map(|info| info.name));
        if names.is_empty() {
            Err(Error::unknown(Code::UnknownName, "kind of call", call, calls))
        } else {
            Ok(names)
        }
    }

    /// Gives `writer` the name and the bytes of each file that a call writes, piece by piece, and leaves the disk alone.
    pub fn set_writer(
        &mut self,
        writer: impl Fn(&Path, &[u8]) -> std::io::Result<()> + Send + Sync + 'static,
    ) -> &mut Self {
        self.context.on_write = Some(Arc::new(writer));
        self
    }

    /// Calls `callback` with a stage's name and the fraction of it done. `Break` cancels the call.
    pub fn set_progress(
        &mut self,
        callback: impl Fn(&str, f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> &mut Self {
        self.context.on_progress = Some(Arc::new(callback));
        self
    }

    /// Calls `callback` with each warning: something that was skipped, changed or out of reach.
    pub fn set_warning(&mut self, callback: impl Fn(&str) + Send + Sync + 'static) -> &mut Self {
        self.set_warning_handler(move |warning| callback(&warning.message))
    }

    /// The same with each warning's code and place. It takes the place of `set_warning`'s callback.
    pub fn set_warning_handler(
        &mut self,
        callback: impl Fn(Diagnostic) + Send + Sync + 'static,
    ) -> &mut Self {
        self.context.on_warning = Some(Arc::new(callback));
        self
    }
}
