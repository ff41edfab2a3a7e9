//! The calls that make a `covol_mesh` from a domain.

use std::ffi::c_char;

use super::arguments::{self, create, flags, handle, text};
use super::bathymetry::optional_region;
use super::domain::covol_domain;
use super::guard::guard;
use super::mesh::covol_mesh;
use super::options::{covol_options, resolve};
use super::spacing::covol_spacing;
use crate::error::{bail, error};
use crate::{Mesh, Request};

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

/// Does what the program's `command` does, with the same result: "mesh", "optimise", "refine", "cut" or "convert". `inputs`
/// has a line for each of its flags that is no option, such as "bathymetry=gebco.nc", "region=146,166,-36,-20" or
/// "output=sea.nc". `within` may give that input as a flag for each of `count` vertices; else pass 0 and NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_run(
    command: *const c_char,
    inputs: *const c_char,
    count: i64,
    within: *const i32,
    options: *const covol_options,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        let mut request = Request::new(text("command", command)?)?;
        if !request.gives_mesh() {
            bail!(Argument, name: "command", "the command gives no mesh; it must be mesh, optimise, refine, cut or convert");
        }
        for line in text("inputs", inputs)?.lines().filter(|line| !line.is_empty()) {
            let parts = line.split_once('=');
            let (name, value) = parts.ok_or_else(|| error!(Argument, name: "inputs", "the input \"{line}\" needs a name, as in spacing=5km"))?;
            request.add(name.trim(), value)?;
        }
        flags("within", within, count)?.map(|mask| request.add_within(mask)).transpose()?;
        create("mesh", mesh, || {
            Ok(covol_mesh(request.run(&resolve(options))?.mesh.expect("the command gives one")))
        })
    })
}
