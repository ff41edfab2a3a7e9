//! What a call has besides its settings: the caller's callbacks, and threads.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::{Error, Result, bail};
use crate::memory;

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

    pub fn pace(&self, stage: &'static str) -> Pace<'_> {
        Pace { context: self, stage, done: Cell::new(0.0), cancellation: RefCell::new(None) }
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

/// Keeps the progress callback informed through a stage that is a row of passes over a mesh.
pub(crate) struct Pace<'a> {
    pub context: &'a Context,
    stage: &'static str,
    done: Cell<f64>,
    cancellation: RefCell<Option<Error>>,
}

impl Pace<'_> {
    /// Items between two calls of the callback.
    const STRIDE: usize = 1 << 16;

    /// The items of a pass. They end early if the call is cancelled, so `reach` must follow before
    /// a result is trusted.
    pub fn over<I: IntoIterator>(&self, items: I) -> impl Iterator<Item = I::Item> {
        let goes_on = |number: usize| !(number + 1).is_multiple_of(Self::STRIDE) || self.ask();
        items.into_iter().enumerate().take_while(move |item| goes_on(item.0)).map(|item| item.1)
    }

    /// Notes how much of the stage is done, and fails if it has been cancelled.
    pub fn reach(&self, fraction: f64) -> Result<()> {
        self.done.set(fraction);
        self.go_on()
    }

    /// The same without an advance.
    pub fn go_on(&self) -> Result<()> {
        self.ask();
        self.cancellation.borrow().clone().map_or(Ok(()), Err)
    }

    fn ask(&self) -> bool {
        if self.cancellation.borrow().is_none() {
            self.cancellation.replace(self.context.progress(self.stage, self.done.get()).err());
        }
        self.cancellation.borrow().is_none()
    }
}
