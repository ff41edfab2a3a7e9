//! Items grouped by a small integer key, in one flat array.

use std::marker::PhantomData;

/// A small number, or an index that wraps one.
pub(crate) trait Key: Copy {
    fn slot(self) -> usize;
}

impl Key for u32 {
    #[inline(always)]
    fn slot(self) -> usize {
        self as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Buckets<T, K = u32> {
    key: PhantomData<fn(K)>,
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default, K: Key> Buckets<T, K> {
    /// Groups what `entries` yields, keeping the order within each key. It is called twice.
    pub fn new<I: Iterator<Item = (K, T)>>(key_count: usize, entries: impl Fn() -> I) -> Self {
        let mut starts = vec![0; key_count + 2];
        entries().for_each(|(key, _)| starts[key.slot() + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[key_count + 1] as usize];
        entries().for_each(|(key, item)| {
            let free = &mut starts[key.slot() + 1];
            items[*free as usize] = item;
            *free += 1;
        });
        starts.pop();
        Self { key: PhantomData, starts, items }
    }

    pub fn get(&self, key: K) -> &[T] {
        &self.items[self.starts[key.slot()] as usize..self.starts[key.slot() + 1] as usize]
    }

    pub fn get_mut(&mut self, key: K) -> &mut [T] {
        &mut self.items[self.starts[key.slot()] as usize..self.starts[key.slot() + 1] as usize]
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }
}
