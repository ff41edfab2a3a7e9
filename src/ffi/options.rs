//! `covol_options`.

use std::ffi::{CString, c_char, c_void};
use std::fmt::Display;
use std::ops::ControlFlow;

use super::arguments::{create, handle_mut, text};
use super::guard::{self, guard};
use super::host::{self, UserData, covol_release_fn};
use crate::{Options, Result};

/// Settings for any call. NULL means the defaults.
pub struct covol_options(Options);

/// Told the name of a stage and the fraction of it done. Returns 0 to go on, anything else to cancel.
pub type covol_progress_fn =
    Option<unsafe extern "C" fn(stage: *const c_char, fraction: f64, user: *mut c_void) -> i32>;

/// A copy for one call, which a callback cannot change from under it.
pub(super) unsafe fn resolve(options: *const covol_options) -> Options {
    let mut copy =
        unsafe { options.as_ref() }.map_or_else(Options::default, |options| options.0.clone());
    copy.set_warning_handler(super::last::warn);
    copy
}

unsafe fn set(options: *mut covol_options, name: *const c_char, value: impl Display) -> Result<()> {
    unsafe { handle_mut("options", options)?.0.set(text("name", name)?, value).map(drop) }
}

/// Makes a set of options at their defaults. Free it with `covol_options_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_create(options: *mut *mut covol_options) -> i32 {
    guard(|| unsafe { create("options", options, || Ok(covol_options(Options::default()))) })
}

/// Makes an independent copy, which shares the progress callback. NULL gives the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_copy(
    options: *const covol_options,
    copy: *mut *mut covol_options,
) -> i32 {
    guard(|| unsafe { create("copy", copy, || Ok(covol_options(resolve(options)))) })
}

/// Frees options. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_free(options: *mut covol_options) {
    unsafe { guard::free(options) }
}

/// Sets any option from text, such as ("mode", "primal") or ("effort", "3").
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_set(
    options: *mut covol_options,
    name: *const c_char,
    value: *const c_char,
) -> i32 {
    guard(|| unsafe { set(options, name, text("value", value)?) })
}

/// Sets a numeric option from a whole number, or one that takes yes or no from 1 or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_set_int(
    options: *mut covol_options,
    name: *const c_char,
    value: i64,
) -> i32 {
    guard(|| unsafe { set(options, name, value) })
}

/// Sets a numeric option from a real number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_set_real(
    options: *mut covol_options,
    name: *const c_char,
    value: f64,
) -> i32 {
    guard(|| unsafe { set(options, name, value) })
}

/// Sets the progress callback; NULL removes it. `user` and `release` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_set_progress(
    options: *mut covol_options,
    progress: covol_progress_fn,
    user: *mut c_void,
    release: covol_release_fn,
) -> i32 {
    guard(|| {
        let options = unsafe { handle_mut("options", options) }?;
        let user = UserData::new(user, release);
        options.0.set_progress(move |stage, fraction| {
            let stage = CString::new(stage).unwrap_or_default();
            match progress.map(|report| {
                host::as_host(|| unsafe { report(stage.as_ptr(), fraction, user.get()) })
            }) {
                None | Some(0) => ControlFlow::Continue(()),
                Some(_) => ControlFlow::Break(()),
            }
        });
        Ok(())
    })
}
