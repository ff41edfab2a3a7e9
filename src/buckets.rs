//! Items grouped by a small integer key, in one flat array.

#[derive(Clone, Debug, Default)]
pub(crate) struct Buckets<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Buckets<T> {
    /// Groups what `entries` yields, keeping the order within each key. It is called twice.
    pub fn new<I: Iterator<Item = (u32, T)>>(key_count: usize, entries: impl Fn() -> I) -> Self {
        let mut starts = vec![0; key_count + 2];
        entries().for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[key_count + 1] as usize];
        entries().for_each(|(key, item)| {
            let free = &mut starts[key as usize + 1];
            items[*free as usize] = item;
            *free += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    pub fn get(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    pub fn get_mut(&mut self, key: u32) -> &mut [T] {
        &mut self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }
}
