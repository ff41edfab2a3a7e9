//! `covol_bathymetry`.

use std::ffi::c_char;

use super::arguments::{self, array, create, handle};
use super::domain::covol_domain;
use super::guard::{self, guard};
use super::options::{covol_options, resolve};
use crate::Bathymetry;
use crate::memory;

/// Elevation in metres, positive up, over a region. It gives a coast and a spacing.
pub struct covol_bathymetry(pub(super) Bathymetry);

pub(super) unsafe fn optional_region(region: *const f64) -> Option<[f64; 4]> {
    unsafe { region.cast::<[f64; 4]>().as_ref().copied() }
}

/// Makes a bathymetry from ascending axes and `elevation`, which is [y_count][x_count]. The axes are
/// metres unless the option coordinates is lonlat. Free it with `covol_bathymetry_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_bathymetry_create(
    x_count: i64,
    x: *const f64,
    y_count: i64,
    y: *const f64,
    elevation: *const f64,
    options: *const covol_options,
    bathymetry: *mut *mut covol_bathymetry,
) -> i32 {
    guard(|| unsafe {
        let (x, y) = (array("x", x, x_count)?, array("y", y, y_count)?);
        let elevation = array("elevation", elevation, x_count.saturating_mul(y_count))?;
        create("bathymetry", bathymetry, || {
            Bathymetry::from_grid(x, y, elevation, &resolve(options)).map(covol_bathymetry)
        })
    })
}

/// Reads the part of a grid, of soundings or of an older mesh that `region` needs: four values, west, east,
/// south and north, or NULL for all of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_bathymetry_read(
    path: *const c_char,
    region: *const f64,
    options: *const covol_options,
    bathymetry: *mut *mut covol_bathymetry,
) -> i32 {
    guard(|| unsafe {
        let (path, region) = (arguments::path(path)?, optional_region(region));
        create("bathymetry", bathymetry, || {
            Bathymetry::read(path, region, &resolve(options)).map(covol_bathymetry)
        })
    })
}

/// The same from several grids, whose paths are on one line each. Where they overlap, the finest that has
/// a value holds. The coordinates, and without a region the extent, are those of the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_bathymetry_read_several(
    paths: *const c_char,
    region: *const f64,
    options: *const covol_options,
    bathymetry: *mut *mut covol_bathymetry,
) -> i32 {
    guard(|| unsafe {
        let (paths, region) =
            (Vec::from_iter(arguments::text("paths", paths)?.lines()), optional_region(region));
        create("bathymetry", bathymetry, || {
            Bathymetry::read_several(&paths, region, &resolve(options)).map(covol_bathymetry)
        })
    })
}

/// The same over a domain, and in its coordinates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_bathymetry_read_for_domain(
    paths: *const c_char,
    domain: *const covol_domain,
    options: *const covol_options,
    bathymetry: *mut *mut covol_bathymetry,
) -> i32 {
    guard(|| unsafe {
        let (paths, domain) = (
            Vec::from_iter(arguments::text("paths", paths)?.lines()),
            &handle("domain", domain)?.0,
        );
        create("bathymetry", bathymetry, || {
            Bathymetry::read_for_domain(&paths, domain, &resolve(options)).map(covol_bathymetry)
        })
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_bathymetry_copy(
    bathymetry: *const covol_bathymetry,
    copy: *mut *mut covol_bathymetry,
) -> i32 {
    guard(|| unsafe {
        create("copy", copy, || {
            let bathymetry = &handle("bathymetry", bathymetry)?.0;
            memory::ensure(bathymetry.grid.values.len(), size_of::<f64>(), "grid nodes")?;
            Ok(covol_bathymetry(bathymetry.clone()))
        })
    })
}

/// Frees a bathymetry. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_bathymetry_free(bathymetry: *mut covol_bathymetry) {
    unsafe { guard::free(bathymetry) }
}
