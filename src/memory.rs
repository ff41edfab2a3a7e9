//! Rust aborts when an allocation fails. So before each large step, covol asks for as much as the
//! step can need, and gives it back; if that fails, the caller gets an error instead.

use rstar::{RTreeNode, RTreeObject};

use crate::error::{Result, bail};
use crate::parallel::WORKER_STACK;

/// For buffers, small lists, and the steps in which an allocator grows.
const HEADROOM: usize = 8 << 20;
/// The address space that glibc sets aside for each thread's heap.
const THREAD_HEAP: usize = 128 << 20;
/// A step that needs less than this draws on the headroom of the call that it is part of.
const SMALL: usize = 64 << 10;

/// Address space that is never touched.
struct Claim(Vec<u8>);

impl Claim {
    fn new(bytes: usize) -> Option<Self> {
        let mut space = Vec::new();
        space.try_reserve_exact(bytes).ok()?;
        Some(Self(std::hint::black_box(space)))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        // Freeing a large block would teach glibc to keep such blocks, and raise the peak.
        self.0.shrink_to(1);
    }
}

/// The bytes for each item of an R-tree while it is loaded: the list, a copy in parts, and the nodes.
pub(crate) const fn in_tree<T: RTreeObject>() -> usize {
    2 * size_of::<T>() + size_of::<RTreeNode<T>>() * 3 / 2
}

/// The bytes for each item of a list that grows by doubling, at the moment that it is moved.
pub(crate) const fn growing<T>() -> usize {
    3 * size_of::<T>()
}

/// Checks that there is room for `count` things of `each` bytes. `what` names them.
pub(crate) fn ensure(count: usize, each: usize, what: &str) -> Result<()> {
    ensure_with(1, count, each, what)
}

/// The same for a step that starts threads.
pub(crate) fn ensure_with(threads: usize, count: usize, each: usize, what: &str) -> Result<()> {
    let bytes = count.saturating_mul(each);
    if bytes < SMALL {
        return Ok(());
    }
    let (bytes, megabytes) = (bytes.saturating_add(HEADROOM), bytes.saturating_add(HEADROOM) >> 20);
    let Some(_job) = Claim::new(bytes) else {
        bail!(
            OutOfMemory,
            "there is not enough memory: {count} {what} may need {megabytes} MB more; raise the limit, or make the job smaller"
        );
    };
    let heaps: Option<Vec<Claim>> =
        (1..threads).map(|_| Claim::new(THREAD_HEAP + WORKER_STACK)).collect();
    if heaps.is_none() {
        bail!(
            OutOfMemory,
            "there is not enough address space for {threads} threads; raise the limit, or lower threads"
        );
    }
    Ok(())
}

/// Appends to a list that may already be large.
pub(crate) fn reserve<T>(list: &mut Vec<T>, more: usize, what: &str) -> Result<()> {
    if list.try_reserve(more).is_err() {
        bail!(
            OutOfMemory,
            "there is not enough memory for {} {what}; raise the limit, or make the job smaller",
            list.len() + more
        );
    }
    Ok(())
}
