//! Changing one place of a `covol_mesh`, and cutting one out.

use super::arguments::{array, create, fill, flags, handle, handle_mut, room};
use super::bathymetry::covol_bathymetry;
use super::domain::covol_domain;
use super::guard::guard;
use super::mesh::covol_mesh;
use super::options::{covol_options, resolve};
use super::spacing::covol_spacing;
use crate::error::Result;
use crate::{Local, Mesh};

unsafe fn put_mask(
    mesh: *const covol_mesh,
    length: i64,
    within: *mut i32,
    select: impl FnOnce(&Mesh) -> Result<Vec<bool>>,
) -> Result<()> {
    // SAFETY: the caller's contract.
    unsafe {
        let mesh = &handle("mesh", mesh)?.0;
        room("within", within, length, mesh.vertex_count())?;
        fill("within", within, length, &Vec::from_iter(select(mesh)?.into_iter().map(i32::from)), 0)
    }
}

/// Makes a mask for the calls below: 1 for each vertex in the sea of `region`, which may be in other
/// coordinates, and else 0. `within` holds `length` values; spare slots become 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_get_within(
    mesh: *const covol_mesh,
    region: *const covol_domain,
    options: *const covol_options,
    length: i64,
    within: *mut i32,
) -> i32 {
    guard(|| unsafe {
        put_mask(mesh, length, within, |mesh| {
            mesh.within(&handle("region", region)?.0, &resolve(options))
        })
    })
}

/// The same for a box of four numbers: west, east, south, north, in degrees if the mesh has them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_get_within_box(
    mesh: *const covol_mesh,
    region: *const f64,
    options: *const covol_options,
    length: i64,
    within: *mut i32,
) -> i32 {
    guard(|| unsafe {
        let region = array("region", region, 4)?.as_chunks().0[0];
        put_mask(mesh, length, within, |mesh| mesh.within_box(region, &resolve(options)))
    })
}

/// Makes the mesh finer where `spacing` asks for that. Everything beyond a few rings keeps its bits.
/// `within` has an entry for each of the `count` vertices, not 0 where the mesh may change; pass 0 and NULL
/// for anywhere. New vertices follow `coast` and take their depths from `bathymetry`; each may be NULL.
/// The arrays "input_vertices" and "output_vertices" map between the new vertices and the old.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_refine(
    mesh: *mut covol_mesh,
    spacing: *const covol_spacing,
    count: i64,
    within: *const i32,
    coast: *const covol_domain,
    bathymetry: *const covol_bathymetry,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        let mask = flags("within", within, count)?;
        let (coast, bathymetry) = (coast.as_ref().map(|c| &c.0), bathymetry.as_ref().map(|b| &b.0));
        let local = Local { within: mask.as_deref(), coast, bathymetry };
        // Borrowed for reading only while callbacks can run, so that they may read it too.
        let result = handle("mesh", mesh)?.0.refined(
            &handle("spacing", spacing)?.0,
            local,
            &resolve(options),
        )?;
        handle_mut("mesh", mesh)?.0 = result;
        Ok(())
    })
}

/// Does what `covol_mesh_optimise` does, but only `within`, and keeps the rest as `covol_mesh_refine` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_optimise_within(
    mesh: *mut covol_mesh,
    spacing: *const covol_spacing,
    count: i64,
    within: *const i32,
    bathymetry: *const covol_bathymetry,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        let (mask, spacing) =
            (flags("within", within, count)?.unwrap_or_default(), spacing.as_ref().map(|s| &s.0));
        let local = Local { bathymetry: bathymetry.as_ref().map(|b| &b.0), ..Local::within(&mask) };
        let result = handle("mesh", mesh)?.0.optimised_within(spacing, local, &resolve(options))?;
        handle_mut("mesh", mesh)?.0 = result;
        Ok(())
    })
}

/// Makes a mesh of the triangles that have a corner `within`. The cut is an open boundary, and the arrays
/// "input_vertices" and "input_triangles" lead back to `mesh`. Free it with `covol_mesh_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_cut(
    mesh: *const covol_mesh,
    count: i64,
    within: *const i32,
    options: *const covol_options,
    cut: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        let (mesh, mask) =
            (&handle("mesh", mesh)?.0, flags("within", within, count)?.unwrap_or_default());
        create("cut", cut, || mesh.cut(&mask, &resolve(options)).map(covol_mesh))
    })
}
