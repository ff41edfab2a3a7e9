//! Independent jobs on threads that end with the call. Results always arrive in order, on the
//! calling thread, so none depends on the number of threads.
//!
//! Work is cut up by rules that ignore the thread count:
//!
//! - First mesh: rows of vertices, called interfaces, are laid across open water first. They part a
//!   large sea into subdomains.
//! - Optimising and annealing: each patch is improved as a copy, in which the vertices that it
//!   shares are frozen. The cuts change direction between passes, so no vertex stays frozen.
//! - The last rounds of the polish: each cluster of bad triangles gets a small patch, called a
//!   spot.
//! - Limiting a grid's gradient: bands of rows are swept until they settle. The even bands run
//!   together, and then the odd ones.
//! - Thinning a coast: stretches of each ring.
//! - Cleaning a coast: threads judge runs of vertices: their loads, their faults and how much the
//!   shape needs them. The calling thread makes the changes.
//! - Centring the cells: each group of sites is solved together with three rings of sites round it,
//!   so that it fits its neighbours. Only the steps of its own sites are kept.
//! - Reading, linking triangles, checks, a grid's measures, writing: blocks of rows.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// Lets the panic hook tell covol's threads from the host's.
pub(crate) const WORKER_NAME: &str = "covol-worker";

/// Stated so that the standard library does not consult the environment.
pub(crate) const WORKER_STACK: usize = 1 << 20;
/// Items in one job, where each is cheap.
pub(crate) const BLOCK: usize = 1 << 13;

struct State {
    started: usize,
    /// Jobs from here on must wait, so that few results are held at once.
    allowed: usize,
    /// No job from here on will start.
    end: usize,
    done: BTreeMap<usize, thread::Result<()>>,
}

struct Board {
    state: Mutex<State>,
    changed: Condvar,
}

impl Board {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs jobs, or waits for others to, until a condition holds.
    fn work_until(
        &self,
        produce: &dyn Fn(usize),
        is_over: impl Fn(&State) -> bool,
    ) -> MutexGuard<'_, State> {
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
struct Dismissal<'a>(&'a Board);

impl Drop for Dismissal<'_> {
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
    consume: impl FnMut(usize, T) -> Result<(), E>,
) -> Result<(), E> {
    stream_ahead(threads, count, 2 * threads, produce, consume)
}

/// At most `lead` jobs are started beyond the one that is to be consumed next.
fn stream_ahead<T: Send, E>(
    threads: usize,
    count: usize,
    lead: usize,
    produce: impl Fn(usize) -> T + Sync,
    mut consume: impl FnMut(usize, T) -> Result<(), E>,
) -> Result<(), E> {
    // One more than the lead, as a job may start while the oldest result is being taken.
    let places = if threads <= 1 { 1 } else { count.min(lead + 1) };
    let (slots, mut outcome) = (Vec::from_iter((0..places).map(|_| Mutex::new(None))), Ok(()));
    let slot = |index: usize| slots[index % places].lock().expect("no job panics with it");
    let produce = |index: usize| {
        let result = produce(index);
        *slot(index) = Some(result);
    };
    schedule(threads, count, lead, &produce, &mut |index| {
        let result = slot(index).take().expect("it is done");
        outcome = consume(index, result);
        outcome.is_ok()
    });
    outcome
}

/// Stops when `consume` gives false. It is not generic, as a copy for each caller would be a third
/// of the code that the compiler has to optimise.
#[inline(never)]
fn schedule(
    threads: usize,
    count: usize,
    lead: usize,
    produce: &(dyn Fn(usize) + Sync),
    consume: &mut dyn FnMut(usize) -> bool,
) {
    if threads.min(count) <= 1 {
        _ = (0..count).inspect(|&index| produce(index)).all(consume);
        return;
    }
    let state = State { started: 0, allowed: lead, end: count, done: BTreeMap::new() };
    let board = Board { state: Mutex::new(state), changed: Condvar::new() };
    thread::scope(|scope| {
        let _dismissal = Dismissal(&board);
        for _ in 1..threads.min(count) {
            let worker = thread::Builder::new().name(WORKER_NAME.into()).stack_size(WORKER_STACK);
            // A thread that the system refuses only makes the call slower.
            _ = worker.spawn_scoped(scope, || {
                drop(board.work_until(produce, |state| state.started >= state.end))
            });
        }
        (0..count).all(|index| {
            let mut state = board.work_until(produce, |state| state.done.contains_key(&index));
            let result = state.done.remove(&index).expect("it is done");
            state.allowed += 1;
            drop(state);
            board.changed.notify_all();
            result.unwrap_or_else(|panic| resume_unwind(panic));
            consume(index)
        });
    })
}

/// `job(0) .. job(count - 1)`, where each is worth a thread's while.
pub(crate) fn jobs<T: Send>(
    threads: usize,
    count: usize,
    job: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let mut results = Vec::with_capacity(count);
    let Ok(()) = stream_ahead(threads, count, count, job, |_, result| {
        results.push(result);
        Ok::<(), Infallible>(())
    });
    results
}

/// The same with one job on each item of a slice.
pub(crate) fn jobs_on<I: Send, T: Send>(
    threads: usize,
    items: &mut [I],
    job: impl Fn(usize, &mut I) -> T + Sync,
) -> Vec<T> {
    let items = Vec::from_iter(items.iter_mut().map(Mutex::new));
    jobs(threads, items.len(), |index| {
        job(index, &mut items[index].lock().expect("one job has it"))
    })
}

/// Streams many cheap items, which go in blocks of a fixed size.
pub(crate) fn stream_blocks<T: Send, E>(
    threads: usize,
    count: usize,
    produce: impl Fn(Range<usize>) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let block = |index: usize| produce(index * BLOCK..count.min((index + 1) * BLOCK));
    stream(threads, count.div_ceil(BLOCK), block, |_, result| consume(result))
}

/// Streams the results of a job on each chunk of a slice, which is given the index of its first item.
pub(crate) fn stream_chunks<I: Send, T: Send, E>(
    threads: usize,
    items: &mut [I],
    length: usize,
    job: impl Fn(usize, &mut [I]) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let chunks = Vec::from_iter(items.chunks_mut(length).map(Mutex::new));
    let produce =
        |index: usize| job(index * length, &mut chunks[index].lock().expect("one job has it"));
    stream(threads, chunks.len(), produce, |_, result| consume(result))
}

/// One result for each block of items.
pub(crate) fn blocks<T: Send>(
    threads: usize,
    count: usize,
    produce: impl Fn(Range<usize>) -> T + Sync,
) -> Vec<T> {
    let block = |index: usize| produce(index * BLOCK..count.min((index + 1) * BLOCK));
    jobs(threads, count.div_ceil(BLOCK), block)
}

/// Room to grow a little costs nothing until it is used, and saves a copy if it is.
fn room_for<T>(count: usize) -> Vec<T> {
    Vec::with_capacity(count + count / 32)
}

/// `item(0) .. item(count - 1)`.
pub(crate) fn collect<T: Send>(
    threads: usize,
    count: usize,
    item: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let Ok(items) = collect_while(threads, count, item, || Ok::<(), Infallible>(()));
    items
}

/// The same, unless `go_on` fails, which is asked after each block. Threads write the items in
/// place, because the first touch of fresh memory costs more than most items do.
pub(crate) fn collect_while<T: Send, E>(
    threads: usize,
    count: usize,
    item: impl Fn(usize) -> T + Sync,
    mut go_on: impl FnMut() -> Result<(), E>,
) -> Result<Vec<T>, E> {
    let mut items = room_for(count);
    let fill = |first: usize, slots: &mut [MaybeUninit<T>]| {
        slots.iter_mut().zip(first..).for_each(|(slot, index)| _ = slot.write(item(index)))
    };
    stream_chunks(threads, &mut items.spare_capacity_mut()[..count], BLOCK, fill, |()| go_on())?;
    // SAFETY: the stream succeeds only once every job has returned, and together they wrote each slot.
    #[allow(unsafe_code)]
    unsafe {
        items.set_len(count)
    };
    Ok(items)
}

/// Runs a job on each block of a slice, with the index of its first item.
pub(crate) fn update<T: Send>(
    threads: usize,
    items: &mut [T],
    job: impl Fn(usize, &mut [T]) + Sync,
) {
    let Ok(()) = stream_chunks(threads, items, BLOCK, job, Ok::<(), Infallible>);
}

/// Runs a job on each index of two slices, with the items there.
pub(crate) fn update_pairs<A: Send, B: Send>(
    threads: usize,
    first: &mut [A],
    second: &mut [B],
    job: impl Fn(usize, &mut A, &mut B) + Sync,
) {
    let mut blocks = Vec::from_iter(first.chunks_mut(BLOCK).zip(second.chunks_mut(BLOCK)));
    jobs_on(threads, &mut blocks, |block, (first, second)| {
        let pairs = first.iter_mut().zip(second.iter_mut());
        (block * BLOCK..).zip(pairs).for_each(|(index, (a, b))| job(index, a, b))
    });
}

/// Sorts distinct keys, as two halves if there are threads for them.
pub(crate) fn sort(threads: usize, keys: &mut [u64]) {
    if threads <= 1 || keys.len() < 4 * BLOCK {
        return keys.sort_unstable();
    }
    let (low, _, high) = keys.select_nth_unstable(keys.len() / 2);
    jobs_on(2, &mut [low, high], |_, half| sort(threads / 2, half));
}
