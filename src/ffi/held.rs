//! Inputs that options hold in memory.

use std::ffi::c_char;

use super::arguments::{array, handle, handle_mut, rows, text};
use super::domain::covol_domain;
use super::guard::guard;
use super::mesh::covol_mesh;
use super::options::covol_options;
use super::spacing::covol_spacing;
use crate::{Options, Result};

unsafe fn hold(
    options: *mut covol_options,
    name: *const c_char,
    put: impl FnOnce(&mut Options, &str) -> Result<()>,
) -> i32 {
    guard(|| unsafe {
        put(
            handle_mut("options", options)?.0.set_warning_handler(super::last::warn),
            text("name", name)?,
        )
    })
}

/// Keeps a copy of a grid under a `name`, which calls with these options take for the path of a bathymetry or a spacing.
/// Each axis rises or falls, `values` is [y_count][x_count], and NaN is missing. `attributes` is "" or says what the numbers
/// mean, as in "crs=EPSG:4326; unit=ft; positive=down"; it may also have axis_unit and variable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_hold_grid(
    options: *mut covol_options,
    name: *const c_char,
    x_count: i64,
    x: *const f64,
    y_count: i64,
    y: *const f64,
    values: *const f64,
    attributes: *const c_char,
) -> i32 {
    unsafe {
        hold(options, name, |options, name| {
            let (x, y) = (array("x", x, x_count)?, array("y", y, y_count)?);
            options.hold_grid(
                name,
                x,
                y,
                array("values", values, x_count.saturating_mul(y_count))?,
                text("attributes", attributes)?,
            )
        })
    }
}

/// The same for a bathymetry of scattered `soundings`, which is [count][3]: x, y and z.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_hold_soundings(
    options: *mut covol_options,
    name: *const c_char,
    count: i64,
    soundings: *const f64,
    attributes: *const c_char,
) -> i32 {
    unsafe {
        hold(options, name, |options, name| {
            options.hold_soundings(
                name,
                rows("soundings", soundings, count)?,
                text("attributes", attributes)?,
            )
        })
    }
}

/// Adds a shape to the outline, land, lines or spacing that a `name` stands for. `kind` is "polygon", "hole" in the last
/// polygon, "line" or "points", and `points` is [count][2]. `attributes` may have crs, which the first shape gives to all,
/// and those of a GeoJSON feature, as in "crs=EPSG:4326; role=levee; height=2".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_hold_shape(
    options: *mut covol_options,
    name: *const c_char,
    kind: *const c_char,
    count: i64,
    points: *const f64,
    attributes: *const c_char,
) -> i32 {
    unsafe {
        hold(options, name, |options, name| {
            options.hold_shape(
                name,
                text("kind", kind)?,
                rows("points", points, count)?,
                text("attributes", attributes)?,
            )
        })
    }
}

/// Keeps a copy of a mesh under a `name`. It also serves as an outline, a spacing or a bathymetry.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_hold_mesh(
    options: *mut covol_options,
    name: *const c_char,
    mesh: *const covol_mesh,
) -> i32 {
    unsafe {
        hold(options, name, |options, name| options.hold_mesh(name, &handle("mesh", mesh)?.0))
    }
}

/// Keeps a copy of a domain under a `name`, as an outline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_hold_domain(
    options: *mut covol_options,
    name: *const c_char,
    domain: *const covol_domain,
) -> i32 {
    unsafe {
        hold(options, name, |options, name| options.hold_domain(name, &handle("domain", domain)?.0))
    }
}

/// Keeps a copy of a spacing under a `name`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_options_hold_spacing(
    options: *mut covol_options,
    name: *const c_char,
    spacing: *const covol_spacing,
) -> i32 {
    unsafe {
        hold(options, name, |options, name| {
            handle("spacing", spacing).map(|spacing| options.hold_spacing(name, &spacing.0))
        })
    }
}
