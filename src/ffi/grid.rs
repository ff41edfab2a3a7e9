//! `covol_grid`.

use std::ffi::c_char;

use super::arguments::{
    self, array, create, fill, flags, handle, index_base, not_negative, output, put_shape, text,
};
use super::guard::{self, guard, query};
use super::mesh::covol_mesh;
use super::options::{covol_options, resolve};
use crate::Grid;
use crate::error::Result;

/// A mesh as a model steps on it: cells, edges and vertices in MPAS's conventions.
pub struct covol_grid(pub(super) Grid);

/// Makes the grid of a mesh, which may be freed afterwards. `cull` has an entry for each of the
/// mesh's `count` vertices, not 0 to leave that cell out; pass 0 and NULL to keep all. The option
/// cells says whether those on the rim are left out too. Free it with `covol_grid_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_create(
    mesh: *const covol_mesh,
    count: i64,
    cull: *const i32,
    options: *const covol_options,
    grid: *mut *mut covol_grid,
) -> i32 {
    guard(|| unsafe {
        let (mask, mesh) = (flags("cull", cull, count)?, &handle("mesh", mesh)?.0);
        create("grid", grid, || Grid::new(mesh, mask.as_deref(), &resolve(options)).map(covol_grid))
    })
}

/// Shares the cells evenly among `parts` connected parts, and copies each cell's part, from 0, into a buffer
/// of `length` values. Spare slots become -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_get_partition(
    grid: *const covol_grid,
    parts: i32,
    length: i64,
    owners: *mut i32,
) -> i32 {
    query(|| unsafe {
        let found = handle("grid", grid)?.0.partition(not_negative("parts", parts)? as usize)?;
        fill("owners", owners, length, &found, -1)
    })
}

/// The same with `weights`, such as numbers of layers, for each of the `count` cells; pass 0 and NULL
/// for none. It reports progress, and warns of a part that had to be in several pieces. `base`
/// numbers cells in messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_get_partition_with(
    grid: *const covol_grid,
    parts: i32,
    count: i64,
    weights: *const i32,
    base: i32,
    options: *const covol_options,
    length: i64,
    owners: *mut i32,
) -> i32 {
    guard(|| unsafe {
        let (grid, parts) = (&handle("grid", grid)?.0, not_negative("parts", parts)? as usize);
        let weights = Some(array("weights", weights, count)?).filter(|_| !weights.is_null());
        arguments::room("owners", owners, length, grid.size("nCells")?)?;
        let found =
            grid.partition_from(parts, weights, index_base(base)?, &resolve(options).context)?;
        fill("owners", owners, length, &found, -1)
    })
}

/// Makes the grid of the cells whose entry in `owners` is `part`, then `halo` layers of cells round
/// them, with their edges and vertices, in its own numbering. `owners` has an entry for each of the
/// `count` cells of `whole`, which may be freed afterwards. `base` numbers cells in messages.
/// Each call reads all the owners, which `covol_parts_create` does once for any number of parts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_create_part(
    whole: *const covol_grid,
    count: i64,
    owners: *const i32,
    part: i32,
    halo: i32,
    base: i32,
    grid: *mut *mut covol_grid,
) -> i32 {
    guard(|| unsafe {
        let (whole, owners) = (&handle("whole", whole)?.0, array("owners", owners, count)?);
        let (halo, base) = (not_negative("halo", halo)?, index_base(base)?);
        create("grid", grid, || whole.part_from(owners, part, halo, base).map(covol_grid))
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_copy(
    grid: *const covol_grid,
    copy: *mut *mut covol_grid,
) -> i32 {
    guard(|| unsafe { create("copy", copy, || Ok(covol_grid(handle("grid", grid)?.0.clone()))) })
}

/// Frees a grid. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_free(grid: *mut covol_grid) {
    unsafe { guard::free(grid) }
}

/// A size such as "nCells", "maxEdges", or "nCellsSolve" for the cells that a part owns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_get_size(
    grid: *const covol_grid,
    name: *const c_char,
    size: *mut i64,
) -> i32 {
    query(|| unsafe {
        let found = handle("grid", grid)?.0.size(text("name", name)?)?;
        output("size", size)?.write(found as i64);
        Ok(())
    })
}

/// The size of a named array, such as "cellsOnEdge": it is [rows][columns]. docs/grids.md lists the names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_get_shape(
    grid: *const covol_grid,
    name: *const c_char,
    rows: *mut i64,
    columns: *mut i64,
) -> i32 {
    query(|| unsafe {
        put_shape(handle("grid", grid)?.0.shape(text("name", name)?)?, rows, columns)
    })
}

/// Copies a named array of reals into a buffer of `length` values. Spare slots become 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_get_reals(
    grid: *const covol_grid,
    name: *const c_char,
    length: i64,
    values: *mut f64,
) -> i32 {
    query(|| unsafe {
        let name = text("name", name)?;
        fill(name, values, length, &handle("grid", grid)?.0.reals(name)?.values, 0.0)
    })
}

/// Copies a named array of integers into a buffer of `length` values. Indices count from `base`;
/// tags, counts and parts ignore it. "None" and spare slots are base - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_get_ints(
    grid: *const covol_grid,
    name: *const c_char,
    base: i32,
    length: i64,
    values: *mut i32,
) -> i32 {
    query(|| unsafe {
        let (name, base) = (text("name", name)?, index_base(base)?);
        let grid = &handle("grid", grid)?.0;
        fill(
            name,
            values,
            length,
            &grid.ints_from(name, grid.shape(name)?[1], base)?.values,
            base - 1,
        )
    })
}

/// Checks that a buffer holds an array's rows when each has `columns` values.
fn padded<T>(grid: &Grid, name: &str, columns: i32, length: i64, values: *mut T) -> Result<usize> {
    let columns = not_negative("columns", columns)? as usize;
    grid.check_columns(name, columns)?;
    arguments::room(name, values, length, grid.shape(name)?[0].saturating_mul(columns))?;
    Ok(columns)
}

/// Like `covol_grid_get_reals`, but in rows of `columns` values, for a model whose maxEdges is larger
/// than the grid's. The spare columns become 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_get_padded_reals(
    grid: *const covol_grid,
    name: *const c_char,
    columns: i32,
    length: i64,
    values: *mut f64,
) -> i32 {
    query(|| unsafe {
        let (grid, name) = (&handle("grid", grid)?.0, text("name", name)?);
        let columns = padded(grid, name, columns, length, values)?;
        fill(name, values, length, &grid.padded_reals(name, columns)?.values, 0.0)
    })
}

/// The same for integers. The spare columns become "none" in an array of indices, and 0 in any other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_get_padded_ints(
    grid: *const covol_grid,
    name: *const c_char,
    base: i32,
    columns: i32,
    length: i64,
    values: *mut i32,
) -> i32 {
    query(|| unsafe {
        let (grid, name, base) = (&handle("grid", grid)?.0, text("name", name)?, index_base(base)?);
        let columns = padded(grid, name, columns, length, values)?;
        fill(name, values, length, &grid.ints_from(name, columns, base)?.values, base - 1)
    })
}

/// Writes the cells as MPAS NetCDF with its graph, or as UGRID if the option format is ugrid_cells.
/// A failure leaves existing files as they were.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_write(
    grid: *const covol_grid,
    path: *const c_char,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe { handle("grid", grid)?.0.write(arguments::path(path)?, &resolve(options)) })
}
