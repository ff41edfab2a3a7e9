//! What a call has besides its settings: the caller's callbacks, the inputs that it holds, and threads.

mod pace;

use std::any::Any;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Code, Diagnostic, Result, bail};
use crate::memory;
pub(crate) use pace::Pace;

type Progress = dyn Fn(&str, f64) -> ControlFlow<()> + Send + Sync;
type Warning = dyn Fn(Diagnostic) + Send + Sync;
pub(crate) type Writer = dyn Fn(&Path, &[u8]) -> std::io::Result<()> + Send + Sync;

#[derive(Clone)]
pub(crate) struct Context {
    pub on_progress: Option<Arc<Progress>>,
    pub on_warning: Option<Arc<Warning>>,
    /// It takes the place of the disk for all that is written.
    pub on_write: Option<Arc<Writer>>,
    /// Inputs in memory, by the names that stand for them in place of paths. `io::held` has their type.
    pub held: Arc<BTreeMap<PathBuf, Arc<dyn Any + Send + Sync>>>,
    /// Zero means all cores.
    pub wanted_threads: usize,
}

impl Default for Context {
    fn default() -> Self {
        Self {
            on_progress: None,
            on_warning: None,
            on_write: None,
            held: Arc::default(),
            wanted_threads: 1,
        }
    }
}

impl Context {
    pub fn progress(&self, stage: &str, fraction: f64) -> Result<()> {
        if self.on_progress.as_ref().is_some_and(|report| report(stage, fraction).is_break()) {
            bail!(Cancelled, "cancelled by the progress callback in stage \"{stage}\"");
        }
        Ok(())
    }

    pub fn warn(&self, warning: Diagnostic) {
        debug_assert!(warning.code.kind().is_none(), "{:?} is for errors", warning.code);
        if let Some(warn) = &self.on_warning {
            warn(warning);
        }
    }

    /// Runs a step whose errors and warnings are about a file.
    pub fn in_file<T>(&self, path: &Path, step: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        step(&self.about(path)).map_err(|error| error.in_file(path))
    }

    /// The same context, whose warnings name a file unless they have one.
    pub fn about(&self, path: &Path) -> Self {
        let (outer, path) = (self.clone(), path.to_owned());
        let warn = move |mut warning: Diagnostic| {
            warning.place.file.get_or_insert_with(|| path.clone());
            outer.warn(warning);
        };
        Self { on_warning: Some(Arc::new(warn)), ..self.clone() }
    }

    /// The same without warnings, for a step that is repeated.
    pub fn muted(&self) -> Self {
        Self { on_warning: None, ..self.clone() }
    }

    /// The same for reading a mesh that only serves a job, whose options are not meant for it.
    pub fn without_idle(&self) -> Self {
        let outer = self.clone();
        let warn = move |warning: Diagnostic| {
            if ![Code::IdleOption, Code::EdgesFlipped].contains(&warning.code) {
                outer.warn(warning);
            }
        };
        Self { on_warning: Some(Arc::new(warn)), ..self.clone() }
    }

    /// The same for a step whose caller reports the progress.
    pub fn without_progress(&self) -> Self {
        Self { on_progress: None, ..self.clone() }
    }

    /// The same for a step that reports all its progress as one point of another stage.
    pub fn as_step_of(&self, stage: &'static str, done: f64) -> Self {
        let mut context = self.clone();
        if let Some(report) = self.on_progress.clone() {
            context.on_progress = Some(Arc::new(move |_: &str, _| report(stage, done)));
        }
        context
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
