//! `covol_jigsaw`, on which the stand-in for libjigsaw in `libjigsaw.c` is built.

use std::ffi::c_char;

use super::arguments::{array, create, fill, handle, handle_mut, not_negative, output, text};
use super::guard::{self, guard};
use super::mesh::covol_mesh;
use super::options::{covol_options, resolve};
use crate::error::Result;
use crate::jigsaw::ArrayJob;
use crate::{JigsawError, Options};

/// A JIGSAW job whose keys and files are in memory. The stand-in for libjigsaw is built on it.
pub struct covol_jigsaw(ArrayJob);

/// Makes a job with no keys and no inputs. Free it with `covol_jigsaw_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_jigsaw_create(job: *mut *mut covol_jigsaw) -> i32 {
    guard(|| unsafe { create("job", job, || Ok(covol_jigsaw(ArrayJob::default()))) })
}

/// Frees a job. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_jigsaw_free(job: *mut covol_jigsaw) {
    unsafe { guard::free(job) }
}

/// Sets a key, as a line of a .jig file would. It is checked when the job runs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_jigsaw_set(
    job: *mut covol_jigsaw,
    key: *const c_char,
    value: *const c_char,
) -> i32 {
    guard(|| unsafe {
        handle_mut("job", job)?.0.set(text("key", key)?, text("value", value)?);
        Ok(())
    })
}

/// The same for a number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_jigsaw_set_real(
    job: *mut covol_jigsaw,
    key: *const c_char,
    value: f64,
) -> i32 {
    guard(|| unsafe {
        handle_mut("job", job)?.0.set(text("key", key)?, &format!("{value:?}"));
        Ok(())
    })
}

/// Gives the `input` GEOM, INIT or HFUN a `block` of a .msh file: POINT, POWER, EDGE2, TRIA3, BOUND, VALUE,
/// SLOPE, RADII, COORD1 or COORD2. `values` is [count][columns], with the tags. The block ELLIPSOID has no rows,
/// and says that the coordinates are radians.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_jigsaw_set_block(
    job: *mut covol_jigsaw,
    input: *const c_char,
    block: *const c_char,
    count: i64,
    columns: i32,
    values: *const f64,
) -> i32 {
    guard(|| unsafe {
        let (input, block, width) =
            (text("input", input)?, text("block", block)?, not_negative("columns", columns)?);
        let values = array("values", values, count.saturating_mul(width.into()))?;
        handle_mut("job", job)?.0.set_block(input, block, width as usize, values)
    })
}

/// Runs a step, and gives its caller JIGSAW's code even if it fails.
unsafe fn with_code<T>(
    code: *mut i32,
    step: impl FnOnce() -> std::result::Result<T, JigsawError>,
) -> Result<T> {
    let code = unsafe { output("code", code) }?;
    let outcome = step();
    code.write(outcome.as_ref().map_or_else(|failure| failure.code.into(), |_| 0));
    outcome.map_err(|failure| failure.error)
}

/// Makes the job's mesh. `code` becomes 0, or on a failure the code that the jigsaw program would exit with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_jigsaw_run(
    job: *const covol_jigsaw,
    options: *const covol_options,
    code: *mut i32,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        let (job, Options { settings, context }) = (&handle("job", job)?.0, &resolve(options));
        create("mesh", mesh, || with_code(code, || job.mesh(settings, context)).map(covol_mesh))
    })
}

/// Does what marche does: lowers the values of HFUN until they keep to its slopes, and copies them into a
/// buffer of `length` values. `code` is as for `covol_jigsaw_run`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_jigsaw_run_marche(
    job: *const covol_jigsaw,
    options: *const covol_options,
    code: *mut i32,
    length: i64,
    values: *mut f64,
) -> i32 {
    guard(|| unsafe {
        let job = &handle("job", job)?.0;
        fill(
            "values",
            values,
            length,
            &with_code(code, || job.limited(&resolve(options).context))?,
            0.0,
        )
    })
}
