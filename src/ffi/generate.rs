//! The calls that make a `covol_mesh` from a domain.

use std::ffi::c_char;

use super::arguments::{self, create, handle};
use super::bathymetry::optional_region;
use super::domain::covol_domain;
use super::guard::guard;
use super::mesh::covol_mesh;
use super::options::{covol_options, resolve};
use super::spacing::covol_spacing;
use crate::Mesh;

/// Cleans a domain, meshes it and optimises the mesh. With boundary = fixed nothing is cleaned.
/// A NULL `spacing` is a fiftieth of the domain's extent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_generate(
    domain: *const covol_domain,
    spacing: *const covol_spacing,
    options: *const covol_options,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        let (domain, spacing) = (&handle("domain", domain)?.0, spacing.as_ref().map(|s| &s.0));
        create("mesh", mesh, || Mesh::generate(domain, spacing, &resolve(options)).map(covol_mesh))
    })
}

/// Makes the first mesh of a domain as it stands: neither cleaned, unless `covol_domain_clean`
/// came before, nor optimised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_generate_unoptimised(
    domain: *const covol_domain,
    spacing: *const covol_spacing,
    options: *const covol_options,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        let (domain, spacing) = (&handle("domain", domain)?.0, spacing.as_ref().map(|s| &s.0));
        create("mesh", mesh, || {
            Mesh::generate_unoptimised(domain, spacing, &resolve(options)).map(covol_mesh)
        })
    })
}

/// Makes the coast, the spacing and the optimised mesh from one NetCDF grid of elevation.
/// `region` is as for `covol_bathymetry_read`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_generate_from_bathymetry(
    path: *const c_char,
    region: *const f64,
    options: *const covol_options,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        let (path, region) = (arguments::path(path)?, optional_region(region));
        create("mesh", mesh, || {
            Mesh::generate_from_bathymetry(path, region, &resolve(options)).map(covol_mesh)
        })
    })
}

/// Makes an icosahedron on a sphere, with each side divided into `parts`: 10 * parts^2 + 2 vertices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_create_icosahedron(
    radius: f64,
    parts: i32,
    options: *const covol_options,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        create("mesh", mesh, || {
            Mesh::icosahedron(radius, parts.max(0) as u32, &resolve(options)).map(covol_mesh)
        })
    })
}

/// Does what the jigsaw program does with a .jig file: makes the mesh and writes MESH_FILE. The
/// file's keys outrank `options`, and a warning names those that have no effect.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_run_jigsaw(
    path: *const c_char,
    options: *const covol_options,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        let path = arguments::path(path)?;
        create("mesh", mesh, || {
            Mesh::run_jigsaw(path, &resolve(options))
                .map(covol_mesh)
                .map_err(|failure| failure.error)
        })
    })
}
