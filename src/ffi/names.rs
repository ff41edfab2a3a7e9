//! The names that each handle knows.

use std::ffi::c_char;

use super::arguments::{handle, put_text, text};
use super::diagram::covol_diagram;
use super::grid::covol_grid;
use super::guard::query;
use super::mesh::covol_mesh;
use super::remap::covol_remap;
use super::report::covol_report;
use crate::{Options, Result};

unsafe fn put_names<Name: AsRef<str>>(
    kind: *const c_char,
    names: impl FnOnce(&str) -> Result<Vec<Name>>,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    query(|| unsafe {
        let lines =
            names(text("kind", kind)?)?.iter().map(|name| format!("{}\n", name.as_ref())).collect();
        put_text(lines, needed, length, buffer)
    })
}

/// The names of the options that affect a `kind` of call, such as "mesh" or "write", or with "all" of every option, one a
/// line. `needed` gets their length with the final NUL. `buffer` holds `length` characters; pass 0 and NULL to ask first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_get_names(
    kind: *const c_char,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    unsafe { put_names(kind, Options::names, needed, length, buffer) }
}

/// The names of its arrays of "reals" or of "ints", or its "fields", as `covol_options_get_names` gives them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_get_names(
    mesh: *const covol_mesh,
    kind: *const c_char,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    unsafe { put_names(kind, |kind| handle("mesh", mesh)?.0.names(kind), needed, length, buffer) }
}

/// The names of its arrays of "reals" or of "ints", or its "sizes", as `covol_options_get_names` gives them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_get_names(
    grid: *const covol_grid,
    kind: *const c_char,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    unsafe { put_names(kind, |kind| handle("grid", grid)?.0.names(kind), needed, length, buffer) }
}

/// The names of its arrays of "reals" or of "ints", as `covol_options_get_names` gives them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_diagram_get_names(
    diagram: *const covol_diagram,
    kind: *const c_char,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    unsafe {
        put_names(kind, |kind| handle("diagram", diagram)?.0.names(kind), needed, length, buffer)
    }
}

/// The names of its arrays of "reals" or of "ints", as `covol_options_get_names` gives them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_remap_get_names(
    remap: *const covol_remap,
    kind: *const c_char,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    unsafe { put_names(kind, |kind| handle("remap", remap)?.0.names(kind), needed, length, buffer) }
}

/// The names of its "figures" or its "metrics", as `covol_options_get_names` gives them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_get_names(
    report: *const covol_report,
    kind: *const c_char,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    unsafe {
        put_names(kind, |kind| handle("report", report)?.0.names(kind), needed, length, buffer)
    }
}
