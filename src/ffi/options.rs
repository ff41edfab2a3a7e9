//! `covol_options`.

use std::ffi::{CString, c_char, c_void};
use std::fmt::Display;
use std::ops::ControlFlow;

use super::arguments::{create, handle_mut, put_text, text};
use super::guard::{self, guard, query};
use super::host::{self, UserData, covol_release_fn};
use crate::{Options, Result};

/// Settings for any call. NULL means the defaults.
pub struct covol_options(pub(super) Options);

/// Told the name of a stage and the fraction of it done. Returns 0 to go on, anything else to cancel.
pub type covol_progress_fn =
    Option<unsafe extern "C" fn(stage: *const c_char, fraction: f64, user: *mut c_void) -> i32>;

/// Given the next `length` bytes of the file `path`. Returns 0 to go on, anything else to fail the call.
pub type covol_write_fn = Option<
    unsafe extern "C" fn(
        path: *const c_char,
        length: i64,
        bytes: *const c_char,
        user: *mut c_void,
    ) -> i32,
>;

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

/// Makes an independent copy, which shares the callbacks. NULL gives the defaults.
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

/// Gives `writer` every file that a call writes, piece by piece, and leaves the disk alone; NULL removes it.
/// `user` and `release` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_set_writer(
    options: *mut covol_options,
    writer: covol_write_fn,
    user: *mut c_void,
    release: covol_release_fn,
) -> i32 {
    guard(|| {
        let options = &mut unsafe { handle_mut("options", options) }?.0;
        let (user, Some(writer)) = (UserData::new(user, release), writer) else {
            options.context.on_write = None;
            return Ok(());
        };
        options.set_writer(move |path, bytes| {
            let path = CString::new(path.as_os_str().as_encoded_bytes())?;
            match host::as_host(|| unsafe {
                writer(path.as_ptr(), bytes.len() as i64, bytes.as_ptr().cast(), user.get())
            }) {
                0 => Ok(()),
                status => Err(std::io::Error::other(format!("the writer returned {status}"))),
            }
        });
        Ok(())
    })
}

/// An option's value, as a text that `covol_options_set` takes. `needed` gets its length with the final NUL.
/// `buffer` holds `length` characters; pass 0 and NULL to ask first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_get_text(
    options: *const covol_options,
    name: *const c_char,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    query(|| unsafe {
        put_text(resolve(options).get(text("name", name)?)?, needed, length, buffer)
    })
}
