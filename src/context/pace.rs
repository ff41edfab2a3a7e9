//! Keeps the progress callback informed through a stage that is a row of passes over a mesh.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Context;
use crate::error::{Error, Result};
use crate::parallel;

impl Context {
    pub fn pace(&self, stage: &'static str) -> Pace<'_> {
        self.pace_from(stage, 0.0)
    }

    /// For a stage of which this fraction is done.
    pub fn pace_from(&self, stage: &'static str, done: f64) -> Pace<'_> {
        Pace { context: self, stage, done: Cell::new(done), cancellation: RefCell::new(None) }
    }
}

pub(crate) struct Pace<'a> {
    pub context: &'a Context,
    stage: &'static str,
    done: Cell<f64>,
    cancellation: RefCell<Option<Error>>,
}

impl Pace<'_> {
    /// Items between two calls of the callback.
    const STRIDE: usize = 1 << 16;

    /// The same stage with other threads.
    pub fn within<'a>(&self, context: &'a Context) -> Pace<'a> {
        context.pace_from(self.stage, self.done.get())
    }

    /// The items of a pass. They end early if the call is cancelled, so `reach` must follow before
    /// a result is trusted.
    pub fn over<I: IntoIterator>(&self, items: I) -> impl Iterator<Item = I::Item> {
        let goes_on = |number: usize| !(number + 1).is_multiple_of(Self::STRIDE) || self.ask();
        items.into_iter().enumerate().take_while(move |item| goes_on(item.0)).map(|item| item.1)
    }

    /// One result for each block of items, from the call's threads.
    pub fn blocks<T: Send>(
        &self,
        count: usize,
        produce: impl Fn(Range<usize>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let mut results = Vec::new();
        parallel::stream_blocks(self.context.threads(), count, produce, |result| {
            results.push(result);
            self.go_on()
        })?;
        Ok(results)
    }

    /// `item(0) .. item(count - 1)`, from the call's threads.
    pub fn collect<T: Send>(
        &self,
        count: usize,
        item: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>> {
        parallel::collect_while(self.context.threads(), count, item, || self.go_on())
    }

    /// The same for items that can fail, with the error of the first that does. `blank` fills their places meanwhile.
    pub fn try_collect<T: Copy + Send + Sync>(
        &self,
        count: usize,
        blank: T,
        item: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let first_faulty = AtomicUsize::new(count);
        let items = self.collect(count, |index| {
            item(index).inspect_err(|_| _ = first_faulty.fetch_min(index, Relaxed)).unwrap_or(blank)
        })?;
        (first_faulty.into_inner()..count).try_for_each(|index| item(index).map(drop))?;
        Ok(items)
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
