//! Independent jobs on threads that end with the call.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Lets the panic hook tell covol's threads from the host's.
pub(crate) const WORKER_NAME: &str = "covol-worker";

/// Stated so that the standard library does not consult the environment.
const WORKER_STACK: usize = 1 << 20;

/// Returns `job(0) .. job(count - 1)` in order, whichever thread ran each.
pub(crate) fn map<T: Send>(
    threads: usize,
    count: usize,
    job: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    if threads.min(count) <= 1 {
        return (0..count).map(job).collect();
    }
    let next = AtomicUsize::new(0);
    let work = || -> Vec<(usize, T)> {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&index| index < count)
            .map(|index| (index, job(index)))
            .collect()
    };
    let mut done = thread::scope(|scope| {
        // A thread that the system refuses only makes the call slower.
        let workers: Vec<_> = (1..threads.min(count))
            .map_while(|_| {
                thread::Builder::new()
                    .name(WORKER_NAME.into())
                    .stack_size(WORKER_STACK)
                    .spawn_scoped(scope, work)
                    .ok()
            })
            .collect();
        let mut done = work();
        for worker in workers {
            match worker.join() {
                Ok(results) => done.extend(results),
                Err(panic) => std::panic::resume_unwind(panic),
            }
        }
        done
    });
    done.sort_unstable_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}
