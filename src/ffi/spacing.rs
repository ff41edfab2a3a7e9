//! `covol_spacing`.

use std::ffi::{c_char, c_void};
use std::ops::ControlFlow;

use super::arguments::{self, array, create, fill, handle, index_base, rows};
use super::bathymetry::covol_bathymetry;
use super::domain::covol_domain;
use super::guard::{self, guard, query};
use super::host::{self, UserData, covol_release_fn};
use super::options::{covol_options, resolve};
use crate::Spacing;
use crate::error::{Result, error};
use crate::memory;

/// The wanted edge length at each point, in the unit of the coordinates. On a domain or mesh in
/// longitude and latitude, it is a function of those degrees, and its values are metres.
pub struct covol_spacing(pub(super) Spacing);

/// Returns the spacing at `point`, which has `dimensions` coordinates.
pub type covol_spacing_fn =
    Option<unsafe extern "C" fn(dimensions: i32, point: *const f64, user: *mut c_void) -> f64>;

/// Writes the spacing at each row of `points`, which is [count][2], to `values`. Returns 0, or anything else to fail the call.
pub type covol_spacing_batch_fn = Option<
    unsafe extern "C" fn(
        count: i64,
        points: *const f64,
        values: *mut f64,
        user: *mut c_void,
    ) -> i32,
>;

unsafe fn create_spacing(
    place: *mut *mut covol_spacing,
    make: impl FnOnce() -> Result<Spacing>,
) -> i32 {
    guard(|| unsafe { create("spacing", place, || make().map(covol_spacing)) })
}

fn present<T>(function: Option<T>) -> Result<T> {
    function.ok_or_else(|| error!(Argument, name: "function", "function is NULL; pass a function"))
}

/// Makes a spacing that is the same everywhere. Free it with `covol_spacing_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_create_constant(
    length: f64,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe { create_spacing(spacing, || Spacing::constant(length)) }
}

/// Makes a bilinear spacing from a grid with ascending axes. `values` is [y_count][x_count].
/// Outside the grid, the nearest value on its border holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_create_grid(
    x_count: i64,
    x: *const f64,
    y_count: i64,
    y: *const f64,
    values: *const f64,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe {
        create_spacing(spacing, || {
            let (x, y) = (array("x", x, x_count)?, array("y", y, y_count)?);
            Spacing::from_grid(x, y, array("values", values, x_count.saturating_mul(y_count))?)
        })
    }
}

/// Makes a spacing that is linear in each triangle of a mesh, from one value at each vertex.
/// Outside the triangles, the nearest value on their rim holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_create_mesh(
    vertex_count: i64,
    points: *const f64,
    triangle_count: i64,
    triangles: *const i32,
    values: *const f64,
    base: i32,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe {
        create_spacing(spacing, || {
            Spacing::from_mesh_with_base(
                rows("points", points, vertex_count)?,
                rows("triangles", triangles, triangle_count)?,
                array("values", values, vertex_count)?,
                index_base(base)?,
            )
        })
    }
}

/// Makes a spacing that calls `function`. `user` and `release` may be NULL; if this call fails,
/// `release` is not called.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_create_callback(
    function: covol_spacing_fn,
    user: *mut c_void,
    release: covol_release_fn,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe {
        create_spacing(spacing, || {
            let (function, user) = (present(function)?, UserData::new(user, release));
            Ok(Spacing::from_fn(move |point| {
                host::as_host(|| function(point.len() as i32, point.as_ptr(), user.get()))
            }))
        })
    }
}

/// The same for a function of many points. A job samples it over the box round its region, and then uses all its
/// threads. Values on land need not be lengths.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_create_batch_callback(
    function: covol_spacing_batch_fn,
    user: *mut c_void,
    release: covol_release_fn,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe {
        create_spacing(spacing, || {
            let (function, user) = (present(function)?, UserData::new(user, release));
            Ok(Spacing::from_batch_fn(move |points, values| {
                match host::as_host(|| {
                    function(
                        points.len() as i64,
                        points.as_ptr().cast(),
                        values.as_mut_ptr(),
                        user.get(),
                    )
                }) {
                    0 => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                }
            }))
        })
    }
}

/// Makes the spacing beta * sqrt(g * depth), within the options h_min, h_max and gradient.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_create_from_bathymetry(
    bathymetry: *const covol_bathymetry,
    options: *const covol_options,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe {
        create_spacing(spacing, || {
            Spacing::from_bathymetry(&handle("bathymetry", bathymetry)?.0, &resolve(options))
        })
    }
}

/// Makes the spacing at which `covol_mesh_generate` would mesh a domain: `given`, or the standard one
/// if that is NULL, with what the options h_coast, cells_across, h_min, h_max and gradient make of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_create_for_domain(
    domain: *const covol_domain,
    given: *const covol_spacing,
    options: *const covol_options,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe {
        create_spacing(spacing, || {
            Spacing::for_domain(
                &handle("domain", domain)?.0,
                given.as_ref().map(|s| &s.0),
                &resolve(options),
            )
        })
    }
}

/// Makes the lesser of two spacings at each point. They may be freed afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_create_minimum(
    one: *const covol_spacing,
    other: *const covol_spacing,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe {
        create_spacing(spacing, || Ok(handle("one", one)?.0.minimum(&handle("other", other)?.0)))
    }
}

/// Makes a copy of `source` that keeps to the options h_min, h_max and gradient.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_create_limited(
    source: *const covol_spacing,
    options: *const covol_options,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe { create_spacing(spacing, || handle("source", source)?.0.limited(&resolve(options))) }
}

/// Does what JIGSAW's marche does with a .jig file: limits the gradient of HFUN_FILE's values to its
/// SLOPE, and writes them back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_run_marche(
    path: *const c_char,
    options: *const covol_options,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe {
        create_spacing(spacing, || {
            Spacing::run_marche(arguments::path(path)?, &resolve(options))
                .map_err(|failure| failure.error)
        })
    }
}

/// Reads values on a grid or a triangle mesh from JIGSAW .msh, a grid from NetCDF, GeoTIFF or ESRI ASCII,
/// shapes with the attribute spacing from GeoJSON or a shapefile, or the sizes of an older mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_read(
    path: *const c_char,
    options: *const covol_options,
    spacing: *mut *mut covol_spacing,
) -> i32 {
    unsafe { create_spacing(spacing, || Spacing::read(arguments::path(path)?, &resolve(options))) }
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_copy(
    spacing: *const covol_spacing,
    copy: *mut *mut covol_spacing,
) -> i32 {
    guard(|| unsafe {
        create("copy", copy, || Ok(covol_spacing(handle("spacing", spacing)?.0.clone())))
    })
}

/// Frees a spacing. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_free(spacing: *mut covol_spacing) {
    unsafe { guard::free(spacing) }
}

/// Writes the spacing at each row of `points`, which is [count][2], to `values`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_spacing_evaluate(
    spacing: *const covol_spacing,
    count: i64,
    points: *const f64,
    values: *mut f64,
) -> i32 {
    query(|| unsafe {
        let (spacing, points) =
            (handle("spacing", spacing)?, rows::<_, 2>("points", points, count)?);
        memory::ensure(points.len(), memory::growing::<f64>(), "points")?;
        let found: Result<Vec<f64>> =
            points.iter().map(|point| spacing.0.evaluate(point)).collect();
        fill("values", values, count, &found?, 0.0)
    })
}
