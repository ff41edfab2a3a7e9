//! A long list that is kept in short pages. Those fit into the memory that earlier stages have
//! freed, where one large block would come on top of it.

use std::ops::Index;

use crate::context::Pace;
use crate::error::Result;
use crate::parallel::BLOCK;

#[derive(Default)]
pub(crate) struct Paged<T>(Vec<Box<[T]>>);

impl<T: Send> Paged<T> {
    /// `item(0) .. item(count - 1)`, from the call's threads.
    pub fn new(pace: &Pace, count: usize, item: impl Fn(usize) -> T + Sync) -> Result<Self> {
        pace.blocks(count, |page| page.map(&item).collect()).map(Self)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flatten()
    }
}

impl<T> Index<usize> for Paged<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        &self.0[index / BLOCK][index % BLOCK]
    }
}
