//! Independent jobs on threads that end with the call. Results always arrive in order, on the
//! calling thread, so none depends on the number of threads.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// Lets the panic hook tell covol's threads from the host's.
pub(crate) const WORKER_NAME: &str = "covol-worker";

/// Stated so that the standard library does not consult the environment.
pub(crate) const WORKER_STACK: usize = 1 << 20;
/// Items in one job, where each is cheap.
const BLOCK: usize = 1 << 13;

struct State<T> {
    started: usize,
    /// Jobs from here on must wait, so that few results are held at once.
    allowed: usize,
    /// No job from here on will start.
    end: usize,
    done: BTreeMap<usize, thread::Result<T>>,
}

struct Board<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
}

impl<T> Board<T> {
    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs jobs, or waits for others to, until a condition holds.
    fn work_until(
        &self,
        produce: &impl Fn(usize) -> T,
        is_over: impl Fn(&State<T>) -> bool,
    ) -> MutexGuard<'_, State<T>> {
        let mut state = self.lock();
        while !is_over(&state) {
            let index = state.started;
            if index >= state.allowed.min(state.end) {
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            }
            state.started += 1;
            drop(state);
            let result = catch_unwind(AssertUnwindSafe(|| produce(index)));
            state = self.lock();
            state.done.insert(index, result);
            self.changed.notify_all();
        }
        state
    }
}

/// Sends the workers home, however the calling thread leaves.
struct Dismissal<'a, T>(&'a Board<T>);

impl<T> Drop for Dismissal<'_, T> {
    fn drop(&mut self) {
        self.0.lock().end = 0;
        self.0.changed.notify_all();
    }
}

/// Hands `produce(0) .. produce(count - 1)` to `consume`, while later ones are being produced.
pub(crate) fn stream<T: Send, E>(
    threads: usize,
    count: usize,
    produce: impl Fn(usize) -> T + Sync,
    mut consume: impl FnMut(usize, T) -> Result<(), E>,
) -> Result<(), E> {
    if threads.min(count) <= 1 {
        return (0..count).try_for_each(|index| consume(index, produce(index)));
    }
    let state = State { started: 0, allowed: 2 * threads, end: count, done: BTreeMap::new() };
    let board = Board { state: Mutex::new(state), changed: Condvar::new() };
    thread::scope(|scope| {
        let _dismissal = Dismissal(&board);
        for _ in 1..threads.min(count) {
            let worker = thread::Builder::new().name(WORKER_NAME.into()).stack_size(WORKER_STACK);
            // A thread that the system refuses only makes the call slower.
            _ = worker.spawn_scoped(scope, || {
                drop(board.work_until(&produce, |state| state.started >= state.end))
            });
        }
        (0..count).try_for_each(|index| {
            let mut state = board.work_until(&produce, |state| state.done.contains_key(&index));
            let result = state.done.remove(&index).expect("it is done");
            state.allowed += 1;
            drop(state);
            board.changed.notify_all();
            consume(index, result.unwrap_or_else(|panic| resume_unwind(panic)))
        })
    })
}

/// The same for many cheap items, which go in blocks of a fixed size.
pub(crate) fn stream_blocks<T: Send, E>(
    threads: usize,
    count: usize,
    produce: impl Fn(Range<usize>) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let block = |index: usize| produce(index * BLOCK..count.min((index + 1) * BLOCK));
    stream(threads, count.div_ceil(BLOCK), block, |_, result| consume(result))
}

/// One result for each block of items.
pub(crate) fn blocks<T: Send>(
    threads: usize,
    count: usize,
    produce: impl Fn(Range<usize>) -> T + Sync,
) -> Vec<T> {
    let mut results = Vec::new();
    let Ok(()) = stream_blocks(threads, count, produce, |result| {
        results.push(result);
        Ok::<(), Infallible>(())
    });
    results
}

/// `item(0) .. item(count - 1)`.
pub(crate) fn collect<T: Send>(
    threads: usize,
    count: usize,
    item: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    // Room to grow a little costs nothing until it is used, and saves a copy if it is.
    let mut items = Vec::with_capacity(count + count / 32);
    if threads <= 1 {
        items.extend((0..count).map(item));
        return items;
    }
    let Ok(()) = stream_blocks(
        threads,
        count,
        |block| Vec::from_iter(block.map(&item)),
        |block| {
            items.extend(block);
            Ok::<(), Infallible>(())
        },
    );
    items
}

/// Runs a job on each block of a slice, with the index of its first item.
pub(crate) fn update<T: Send>(
    threads: usize,
    items: &mut [T],
    job: impl Fn(usize, &mut [T]) + Sync,
) {
    let count = items.len();
    let parts: Vec<Mutex<&mut [T]>> = items.chunks_mut(BLOCK).map(Mutex::new).collect();
    blocks(threads, count, |block| {
        job(block.start, &mut parts[block.start / BLOCK].lock().expect("one job has it"))
    });
}

/// Sorts distinct keys, as two halves if there are threads for them.
pub(crate) fn sort(threads: usize, keys: &mut [u64]) {
    if threads <= 1 || keys.len() < 4 * BLOCK {
        return keys.sort_unstable();
    }
    let (low, _, high) = keys.select_nth_unstable(keys.len() / 2);
    let halves = [low, high].map(Mutex::new);
    let half = |index: usize| sort(threads / 2, &mut halves[index].lock().expect("one job has it"));
    let Ok(()) = stream(2, 2, half, |_, ()| Ok::<(), Infallible>(()));
}
