//! `covol_checklist`.

use std::ffi::c_char;

use super::arguments::{create, fill, handle, index_base, output, put_text, text};
use super::guard::{self, guard, query};
use super::mesh::covol_mesh;
use super::options::{covol_options, resolve};
use crate::error::bail;
use crate::{Checklist, Verdict};

/// The requirement is met.
pub const COVOL_VERDICT_MET: i32 = 0;
/// The model will run, but this is against its advice.
pub const COVOL_VERDICT_DOUBTFUL: i32 = 1;
/// The model would stop, or compute nonsense.
pub const COVOL_VERDICT_FAILED: i32 = 2;

const _: () = {
    assert!(COVOL_VERDICT_MET == Verdict::Met as i32);
    assert!(COVOL_VERDICT_DOUBTFUL == Verdict::Doubtful as i32);
    assert!(COVOL_VERDICT_FAILED == Verdict::Failed as i32);
};

/// A model's requirements, each with a mesh's figure.
pub struct covol_checklist(Checklist);

/// Holds a mesh against the requirements of the option model. Free it with `covol_checklist_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_checklist_create(
    mesh: *const covol_mesh,
    options: *const covol_options,
    checklist: *mut *mut covol_checklist,
) -> i32 {
    guard(|| unsafe {
        create("checklist", checklist, || {
            handle("mesh", mesh)?.0.checklist(&resolve(options)).map(covol_checklist)
        })
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_checklist_copy(
    checklist: *const covol_checklist,
    copy: *mut *mut covol_checklist,
) -> i32 {
    guard(|| unsafe {
        create("copy", copy, || Ok(covol_checklist(handle("checklist", checklist)?.0.clone())))
    })
}

/// Frees a checklist. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_checklist_free(checklist: *mut covol_checklist) {
    unsafe { guard::free(checklist) }
}

/// The worst verdict of all the requirements: one of COVOL_VERDICT_*.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_checklist_get_verdict(
    checklist: *const covol_checklist,
    verdict: *mut i32,
) -> i32 {
    query(|| unsafe {
        output("verdict", verdict)?.write(handle("checklist", checklist)?.0.verdict() as i32);
        Ok(())
    })
}

/// One requirement, such as "pieces"; docs/checking.md lists them. The two values of `position` get
/// the worst place, in degrees if the mesh has them, or zeros if the figure has no place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_checklist_get_requirement(
    checklist: *const covol_checklist,
    name: *const c_char,
    verdict: *mut i32,
    figure: *mut f64,
    limit: *mut f64,
    position: *mut f64,
) -> i32 {
    query(|| unsafe {
        let found = handle("checklist", checklist)?.0.requirement(text("name", name)?)?;
        let (verdict, figure, limit) =
            (output("verdict", verdict)?, output("figure", figure)?, output("limit", limit)?);
        fill("position", position, 2, &found.position.unwrap_or_default(), 0.0)?;
        verdict.write(found.verdict as i32);
        figure.write(found.figure);
        limit.write(found.limit);
        Ok(())
    })
}

/// The longest stable time step for long waves. The two values of `ends` get the mesh's vertices at
/// the edge that sets it. A mesh without water gives 0 seconds and base - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_checklist_get_time_step(
    checklist: *const covol_checklist,
    base: i32,
    seconds: *mut f64,
    ends: *mut i32,
) -> i32 {
    query(|| unsafe {
        let (step, base) = (handle("checklist", checklist)?.0.time_step(), index_base(base)?);
        let seconds = output("seconds", seconds)?;
        fill(
            "ends",
            ends,
            2,
            &step.map_or([base - 1; 2], |step| step.ends.map(|end| end as i32 + base)),
            0,
        )?;
        seconds.write(step.map_or(0.0, |step| step.seconds));
        Ok(())
    })
}

/// The checklist in the `format` "table" or "json", with vertices numbered from `base`. `needed` gets
/// its length with the final NUL. `buffer` holds `length` characters; pass 0 and NULL to ask first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_checklist_get_text(
    checklist: *const covol_checklist,
    format: *const c_char,
    base: i32,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    query(|| unsafe {
        let (checklist, base) = (&handle("checklist", checklist)?.0, index_base(base)? as usize);
        let mut written = String::new();
        match text("format", format)? {
            "table" => _ = checklist.write_table(&mut written, base),
            "json" => written = checklist.json(base) + "\n",
            other => {
                bail!(Argument, name: "format", "format is \"{other}\"; it must be \"table\" or \"json\"")
            }
        }
        put_text(written, needed, length, buffer)
    })
}
