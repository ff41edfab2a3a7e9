//! Switches between the host's floating-point environment and the default one.
//!
//! Models run with traps on and denormals flushed; covol's results must depend on neither.

use std::cell::Cell;
use std::ffi::c_void;

/// Storage for a `fenv_t`.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Environment([u8; 64]);

unsafe extern "C" {
    fn covol_private_fenv_enter(host: *mut Environment);
    fn covol_private_fenv_leave(host: *const Environment);
}

thread_local! {
    /// The host's environment, while this thread is running covol's code.
    static HOST: Cell<Option<Environment>> = const { Cell::new(None) };
}

fn enter() {
    let mut host = Environment([0; 64]);
    // SAFETY: the shim asserts that the storage is large enough.
    unsafe { covol_private_fenv_enter(&mut host) };
    HOST.set(Some(host));
}

fn leave() {
    if let Some(host) = HOST.take() {
        // SAFETY: `enter` filled it.
        unsafe { covol_private_fenv_leave(&host) };
    }
}

/// Keeps the compiler from moving arithmetic across a switch.
#[inline(never)]
fn apart<T>(body: impl FnOnce() -> T) -> T {
    std::hint::black_box(body())
}

/// Whether this thread is running covol's code for a C caller.
pub(super) fn is_inside() -> bool {
    HOST.get().is_some()
}

/// Runs covol's code. `body` must not unwind.
pub(super) fn as_guest<T>(body: impl FnOnce() -> T) -> T {
    enter();
    let result = apart(body);
    leave();
    result
}

/// Runs the host's code, from within `as_guest` or outside it.
pub(super) fn as_host<T>(body: impl FnOnce() -> T) -> T {
    if !is_inside() {
        return body();
    }
    leave();
    let result = apart(body);
    enter();
    result
}

/// Called once with `user` when covol no longer needs it.
pub type covol_release_fn = Option<unsafe extern "C" fn(user: *mut c_void)>;

/// The caller's pointer for a callback.
pub(super) struct UserData {
    pointer: *mut c_void,
    release: covol_release_fn,
}

// SAFETY: covol only hands the pointer back, and only on a thread that has called it.
unsafe impl Send for UserData {}
unsafe impl Sync for UserData {}

impl UserData {
    pub fn new(pointer: *mut c_void, release: covol_release_fn) -> Self {
        Self { pointer, release }
    }

    pub fn get(&self) -> *mut c_void {
        self.pointer
    }
}

impl Drop for UserData {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: the caller gave this function for this pointer.
            as_host(|| unsafe { release(self.pointer) });
        }
    }
}
