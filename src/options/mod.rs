//! Options, set by name, and the typed settings that they become.

mod models;
mod settings;
mod statements;
mod table;
mod value;
mod words;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

pub(crate) use table::{Key, Settings};
pub use table::{OptionInfo, OptionValues};
pub(crate) use words::*;

use crate::context::Context;
use crate::error::{Diagnostic, Result};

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

    /// Reads a number that may end in `m` or `km`, as the options that are lengths do.
    #[doc(hidden)]
    pub fn parse_length(text: &str) -> Option<f64> {
        value::parse_length(text)
    }

    /// Warns that options have no effect, if they are not at their defaults. For the program,
    /// which knows all the calls of a job, and not promised.
    #[doc(hidden)]
    pub fn warn_of_idle(&self, names: &[&str], reason: &str) -> Result<()> {
        let keys = names.iter().map(|name| Key::named(name)).collect::<Result<Vec<_>>>()?;
        self.settings.warn_of_idle(&keys, reason, &self.context);
        Ok(())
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
