//! `covol_diagram`.

use std::ffi::c_char;

use super::arguments::{self, array, create, fill, handle, index_base, optional, put_shape, text};
use super::domain::covol_domain;
use super::guard::{self, guard, query};
use super::mesh::with_points;
use super::options::{covol_options, resolve};
use crate::{Diagram, MeshBuilder, Options};

/// The power diagram of weighted points, clipped to a domain.
pub struct covol_diagram(pub(super) Diagram);

/// Makes the cells of `points`, which is [count][dimensions], within a domain, which may be freed afterwards.
/// `weights` may be NULL. If the domain is in degrees, points of 2 dimensions are too, and points
/// of 3 lie on its sphere. `base` numbers points in messages. Free it with `covol_diagram_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_diagram_create(
    domain: *const covol_domain,
    count: i64,
    dimensions: i32,
    points: *const f64,
    weights: *const f64,
    base: i32,
    options: *const covol_options,
    diagram: *mut *mut covol_diagram,
) -> i32 {
    guard(|| unsafe {
        let (domain, Options { settings, context }) =
            (&handle("domain", domain)?.0, &resolve(options));
        let given = MeshBuilder {
            weights: optional("weights", weights, count)?,
            base: index_base(base)?,
            ..with_points(count, dimensions, points)?
        };
        create("diagram", diagram, || {
            Diagram::of(given, domain, settings, context).map(covol_diagram)
        })
    })
}

/// Makes the diagram whose weights give the `count` cells of `source` these areas, which must sum to the
/// domain's; pass 0 and NULL for equal ones. With the option move_sites, the sites also move to their centroids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_diagram_create_with_areas(
    source: *const covol_diagram,
    count: i64,
    areas: *const f64,
    options: *const covol_options,
    diagram: *mut *mut covol_diagram,
) -> i32 {
    guard(|| unsafe {
        let (source, areas) = (
            &handle("source", source)?.0,
            Some(array("areas", areas, count)?).filter(|_| !areas.is_null()),
        );
        create("diagram", diagram, || {
            source.with_areas(areas, &resolve(options)).map(covol_diagram)
        })
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_diagram_copy(
    diagram: *const covol_diagram,
    copy: *mut *mut covol_diagram,
) -> i32 {
    guard(|| unsafe {
        create("copy", copy, || Ok(covol_diagram(handle("diagram", diagram)?.0.clone())))
    })
}

/// Frees a diagram. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_diagram_free(diagram: *mut covol_diagram) {
    unsafe { guard::free(diagram) }
}

/// The size of a named array, such as "cell_areas": it is [rows][columns]. docs/diagrams.md lists the names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_diagram_get_shape(
    diagram: *const covol_diagram,
    name: *const c_char,
    rows: *mut i64,
    columns: *mut i64,
) -> i32 {
    query(|| unsafe {
        put_shape(handle("diagram", diagram)?.0.shape(text("name", name)?)?, rows, columns)
    })
}

/// Copies a named array of reals into a buffer of `length` values. Spare slots become 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_diagram_get_reals(
    diagram: *const covol_diagram,
    name: *const c_char,
    length: i64,
    values: *mut f64,
) -> i32 {
    query(|| unsafe {
        let name = text("name", name)?;
        fill(name, values, length, &handle("diagram", diagram)?.0.reals(name)?.values, 0.0)
    })
}

/// Copies a named array of integers into a buffer of `length` values. Indices and offsets count from
/// `base`; tags ignore it. "None" and spare slots are base - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_diagram_get_ints(
    diagram: *const covol_diagram,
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
            &handle("diagram", diagram)?.0.ints_from(name, base)?.values,
            base - 1,
        )
    })
}

/// Writes the cells as GeoJSON. A failure leaves an existing file as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_diagram_write(
    diagram: *const covol_diagram,
    path: *const c_char,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        handle("diagram", diagram)?.0.write(arguments::path(path)?, &resolve(options))
    })
}

/// Draws the cells as the path's extension says: .png or .svg.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_diagram_plot(
    diagram: *const covol_diagram,
    path: *const c_char,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        handle("diagram", diagram)?.0.plot(arguments::path(path)?, &resolve(options))
    })
}
