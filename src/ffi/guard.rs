//! The guard round every entry point, and the statuses that it produces.

use std::ffi::c_char;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::{host, last};
use crate::error::{Code, Diagnostic, Error, ErrorKind, Result};
use crate::parallel::WORKER_NAME;

/// Success.
pub const COVOL_OK: i32 = 0;
/// A pointer is NULL, a length is wrong, a buffer is too short, or a name is unknown.
pub const COVOL_ERROR_ARGUMENT: i32 = 1;
/// The points or triangles do not form a usable mesh.
pub const COVOL_ERROR_MESH: i32 = 2;
/// The spacing is not positive and finite, or does not fit the mesh.
pub const COVOL_ERROR_SPACING: i32 = 3;
/// An option is unknown, or its value is not allowed.
pub const COVOL_ERROR_OPTION: i32 = 4;
/// A file could not be read or written.
pub const COVOL_ERROR_IO: i32 = 5;
/// A file's content is malformed.
pub const COVOL_ERROR_FORMAT: i32 = 6;
/// The input is well formed, but of a kind that covol does not handle.
pub const COVOL_ERROR_UNSUPPORTED: i32 = 7;
/// The job is larger than a limit allows.
pub const COVOL_ERROR_TOO_LARGE: i32 = 8;
/// The progress callback asked to stop.
pub const COVOL_ERROR_CANCELLED: i32 = 9;
/// A defect in covol.
pub const COVOL_ERROR_INTERNAL: i32 = 10;
/// The outline is not closed, crosses itself or holds no sea.
pub const COVOL_ERROR_DOMAIN: i32 = 11;
/// The system would not give the memory that the job may need.
pub const COVOL_ERROR_OUT_OF_MEMORY: i32 = 12;

/// Runs the body of an entry point in the default floating-point environment, and turns its error
/// or panic into a status.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> i32 {
    let mut body = Some(body);
    enter(&mut || body.take().map_or(Ok(()), |body| body()), last::publish_warnings)
}

/// The same for a call that only looks at a handle. It has no warnings, and leaves the last ones.
pub(super) fn query(body: impl FnOnce() -> Result<()>) -> i32 {
    let mut body = Some(body);
    enter(&mut || body.take().map_or(Ok(()), |body| body()), |warnings| {
        debug_assert!(warnings.is_empty())
    })
}

/// It is not generic, so that all entry points share one copy.
fn enter(body: &mut dyn FnMut() -> Result<()>, deliver: fn(Vec<Diagnostic>)) -> i32 {
    host::as_guest(|| {
        // A callback may have called back in, and the outer call's warnings must outlast this one.
        let outer = last::swap_warnings(Vec::new());
        let result = catch(body);
        deliver(last::swap_warnings(outer));
        last::publish_error(result.as_ref().err());
        result.map_or_else(|error| status(error.kind()), |()| COVOL_OK)
    })
}

/// Frees a handle. It leaves the last messages alone, so that they survive a clean-up.
pub(super) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: the handle came from `Box::into_raw`.
        let boxed = unsafe { Box::from_raw(handle) };
        _ = host::as_guest(|| {
            catch(|| {
                drop(boxed);
                Ok(())
            })
        });
    }
}

fn catch(body: impl FnOnce() -> Result<()>) -> Result<()> {
    static SILENCE: Once = Once::new();
    SILENCE.call_once(|| {
        let others = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !host::is_inside() && std::thread::current().name() != Some(WORKER_NAME) {
                others(info);
            }
        }));
    });
    panic::catch_unwind(AssertUnwindSafe(body))
        .unwrap_or_else(|panic| Err(Error::of_panic(&*panic)))
}

/// Each status, with the code of its errors that have no more particular one.
const STATUSES: [(i32, Code); 12] = [
    (COVOL_ERROR_ARGUMENT, Code::Argument),
    (COVOL_ERROR_MESH, Code::Mesh),
    (COVOL_ERROR_DOMAIN, Code::Domain),
    (COVOL_ERROR_SPACING, Code::Spacing),
    (COVOL_ERROR_OPTION, Code::Option),
    (COVOL_ERROR_IO, Code::Io),
    (COVOL_ERROR_FORMAT, Code::Format),
    (COVOL_ERROR_UNSUPPORTED, Code::Unsupported),
    (COVOL_ERROR_TOO_LARGE, Code::TooLarge),
    (COVOL_ERROR_OUT_OF_MEMORY, Code::OutOfMemory),
    (COVOL_ERROR_CANCELLED, Code::Cancelled),
    (COVOL_ERROR_INTERNAL, Code::Internal),
];

fn status(kind: ErrorKind) -> i32 {
    STATUSES.iter().find(|row| row.1.kind() == Some(kind)).map_or(COVOL_ERROR_INTERNAL, |row| row.0)
}

pub(super) fn general_code(status: i32) -> Code {
    STATUSES.iter().find(|row| row.0 == status).map_or(Code::Internal, |row| row.1)
}

/// The library's version, such as "1.2.3".
#[unsafe(no_mangle)]
pub extern "C" fn covol_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    #[test]
    fn a_panic_on_any_thread_becomes_a_status() {
        let status = guard(|| {
            crate::parallel::stream(3, 9, |job| assert_ne!(job, 7, "job seven"), |_, ()| Ok(()))
        });
        assert_eq!(status, COVOL_ERROR_INTERNAL);
        assert!(
            unsafe { CStr::from_ptr(last::covol_last_error()) }
                .to_string_lossy()
                .contains("job seven")
        );
        assert!(!host::is_inside());
    }
}
