//! `covol_remap`.

use std::ffi::c_char;

use super::arguments::{
    array, create, fill, handle, index_base, not_negative, put_shape, room, text,
};
use super::grid::covol_grid;
use super::guard::{self, guard, query};
use super::mesh::covol_mesh;
use super::options::{covol_options, resolve};
use crate::Remap;

/// Carries values from one mesh to another, or from one grid to another.
pub struct covol_remap(pub(super) Remap);

/// Works out how values on the cells and the triangles of `source` go to those of `target`, by the options
/// remap and keep. Both may be freed afterwards. Free it with `covol_remap_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_remap_create_for_meshes(
    source: *const covol_mesh,
    target: *const covol_mesh,
    options: *const covol_options,
    remap: *mut *mut covol_remap,
) -> i32 {
    guard(|| unsafe {
        let (from, to) = (&handle("source", source)?.0, &handle("target", target)?.0);
        create("remap", remap, || {
            Remap::between_meshes(from, to, &resolve(options)).map(covol_remap)
        })
    })
}

/// The same for values on the cells of two whole grids, and for normal velocities on their edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_remap_create_for_grids(
    source: *const covol_grid,
    target: *const covol_grid,
    options: *const covol_options,
    remap: *mut *mut covol_remap,
) -> i32 {
    guard(|| unsafe {
        let (from, to) = (&handle("source", source)?.0, &handle("target", target)?.0);
        create("remap", remap, || {
            Remap::between_grids(from, to, &resolve(options)).map(covol_remap)
        })
    })
}

/// Frees a remapping. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_remap_free(remap: *mut covol_remap) {
    unsafe { guard::free(remap) }
}

/// Carries `count` values, which are [old elements][layers], to the new elements. `elements` is "cells",
/// "triangles" between meshes, or "edges" for normal velocities between grids. `remapped` holds `length`
/// values; spare slots become 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_remap_apply(
    remap: *const covol_remap,
    elements: *const c_char,
    layers: i32,
    count: i64,
    values: *const f64,
    options: *const covol_options,
    length: i64,
    remapped: *mut f64,
) -> i32 {
    guard(|| unsafe {
        let (remap, elements) = (&handle("remap", remap)?.0, text("elements", elements)?);
        let layers = not_negative("layers", layers)? as usize;
        room("remapped", remapped, length, remap.count(elements)?.saturating_mul(layers))?;
        let found = remap.apply(
            elements,
            array("values", values, count)?,
            layers,
            &resolve(options).context,
        )?;
        fill("remapped", remapped, length, &found, 0.0)
    })
}

/// The size of a named array, such as "cell_weights": it is [rows][columns]. docs/remapping.md lists the names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_remap_get_shape(
    remap: *const covol_remap,
    name: *const c_char,
    rows: *mut i64,
    columns: *mut i64,
) -> i32 {
    query(|| unsafe {
        put_shape(handle("remap", remap)?.0.shape(text("name", name)?)?, rows, columns)
    })
}

/// Copies a named array of reals into a buffer of `length` values. Spare slots become 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_remap_get_reals(
    remap: *const covol_remap,
    name: *const c_char,
    length: i64,
    values: *mut f64,
) -> i32 {
    query(|| unsafe {
        let name = text("name", name)?;
        fill(name, values, length, &handle("remap", remap)?.0.reals(name)?.values, 0.0)
    })
}

/// Copies a named array of indices or offsets, which count from `base`, into a buffer of `length` values.
/// "None" and spare slots are base - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_remap_get_ints(
    remap: *const covol_remap,
    name: *const c_char,
    base: i32,
    length: i64,
    values: *mut i32,
) -> i32 {
    query(|| unsafe {
        let (name, base) = (text("name", name)?, index_base(base)?);
        fill(
            name,
            values,
            length,
            &handle("remap", remap)?.0.ints_from(name, base)?.values,
            base - 1,
        )
    })
}
