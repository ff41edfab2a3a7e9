//! What a call has besides its settings: the caller's callbacks, and threads.

mod pace;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::{Result, bail};
use crate::memory;
pub(crate) use pace::Pace;

type Progress = dyn Fn(&str, f64) -> ControlFlow<()> + Send + Sync;
type Warning = dyn Fn(&str) + Send + Sync;

#[derive(Clone)]
pub(crate) struct Context {
    pub on_progress: Option<Arc<Progress>>,
    pub on_warning: Option<Arc<Warning>>,
    /// Zero means all cores.
    pub wanted_threads: usize,
}

impl Default for Context {
    fn default() -> Self {
        Self { on_progress: None, on_warning: None, wanted_threads: 1 }
    }
}

impl Context {
    pub fn progress(&self, stage: &str, fraction: f64) -> Result<()> {
        if self.on_progress.as_ref().is_some_and(|report| report(stage, fraction).is_break()) {
            bail!(Cancelled, "cancelled by the progress callback in stage \"{stage}\"");
        }
        Ok(())
    }

    pub fn warn(&self, message: fmt::Arguments) {
        if let Some(warn) = &self.on_warning {
            warn(&message.to_string());
        }
    }

    /// The same without warnings, for a step that is repeated.
    pub fn muted(&self) -> Self {
        Self { on_warning: None, ..self.clone() }
    }

    pub fn threads(&self) -> usize {
        match self.wanted_threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            count => count,
        }
    }

    /// Checks that there is room for `count` things of `each` bytes, and for the threads.
    pub fn ensure_room(&self, count: usize, each: usize, what: &str) -> Result<()> {
        memory::ensure_with(self.threads(), count, each, what)
    }
}
