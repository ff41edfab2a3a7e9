//! Fields on a `covol_mesh`, locating points in one, and remapping one field to another.

use std::ffi::c_char;

use super::arguments::{self, array, fill, handle, handle_mut, index_base, room, rows, text};
use super::guard::{guard, query};
use super::mesh::covol_mesh;
use super::options::{covol_options, resolve};
use crate::Elements;

/// Gives the mesh a field of `count` values, or replaces one. `elements` is "vertices" or "triangles".
/// Optimising carries it along, UGRID files of triangles hold it, and `covol_mesh_get_reals` gives it back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_set_field(
    mesh: *mut covol_mesh,
    name: *const c_char,
    elements: *const c_char,
    count: i64,
    values: *const f64,
) -> i32 {
    guard(|| unsafe {
        handle_mut("mesh", mesh)?.0.set_field(
            text("name", name)?,
            Elements::named(text("elements", elements)?)?,
            array("values", values, count)?,
        )
    })
}

/// Finds `count` points, which on a sphere are longitudes and latitudes in degrees. For each, `triangles`
/// gets the triangle that holds it, `shares` three weights for that triangle's corners, and `cells` the
/// vertex whose cell holds it. A point outside the mesh gets base - 1 and zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_locate(
    mesh: *const covol_mesh,
    count: i64,
    points: *const f64,
    base: i32,
    triangles: *mut i32,
    shares: *mut f64,
    cells: *mut i32,
) -> i32 {
    query(|| unsafe {
        let (points, base) = (rows("points", points, count)?, index_base(base)?);
        room("triangles", triangles, count, points.len())?;
        room("shares", shares, 3 * count, points.len())?;
        room("cells", cells, count, points.len())?;
        let found = handle("mesh", mesh)?.0.locate_from(points, base)?;
        let indices = |of: fn(crate::Location) -> usize| {
            Vec::from_iter(
                found.iter().map(|place| place.map_or(-1, |place| of(place) as i32) + base),
            )
        };
        fill("triangles", triangles, count, &indices(|place| place.triangle), 0)?;
        fill("cells", cells, count, &indices(|place| place.cell), 0)?;
        fill(
            "shares",
            shares,
            3 * count,
            &Vec::from_iter(
                found.iter().flat_map(|place| place.map_or([0.0; 3], |place| place.weights)),
            ),
            0.0,
        )
    })
}

/// Carries `count` values on the `elements` of `mesh`, "vertices" or "triangles", to those of `target`, by
/// the option remap. `remapped` holds `length` values; spare slots become 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_remap(
    mesh: *const covol_mesh,
    target: *const covol_mesh,
    elements: *const c_char,
    count: i64,
    values: *const f64,
    options: *const covol_options,
    length: i64,
    remapped: *mut f64,
) -> i32 {
    guard(|| unsafe {
        let (mesh, target, elements) = (
            &handle("mesh", mesh)?.0,
            &handle("target", target)?.0,
            Elements::named(text("elements", elements)?)?,
        );
        room("remapped", remapped, length, target.count(elements))?;
        let found =
            mesh.remap(target, elements, array("values", values, count)?, &resolve(options))?;
        fill("remapped", remapped, length, &found, 0.0)
    })
}

/// Rewrites a file of values on `mesh` for `target`: ADCIRC's fort.13, one of SCHISM's property gr3
/// files, or an MPAS file of fields, such as a restart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_remap_file(
    mesh: *const covol_mesh,
    target: *const covol_mesh,
    input: *const c_char,
    output: *const c_char,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        handle("mesh", mesh)?.0.remap_file(
            &handle("target", target)?.0,
            arguments::path(input)?,
            arguments::path(output)?,
            &resolve(options),
        )
    })
}
