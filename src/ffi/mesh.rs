//! `covol_mesh`.

use std::ffi::c_char;

use super::arguments::{
    self, array, create, fill, handle, handle_mut, index_base, optional, output, put_shape, rows,
    text,
};
use super::bathymetry::covol_bathymetry;
use super::domain::covol_domain;
use super::guard::{self, guard, query};
use super::options::{covol_options, resolve};
use super::spacing::covol_spacing;
use crate::error::{Result, bail};
use crate::{Mesh, MeshBuilder, Options, depths};

/// A regular triangulation of weighted points, and with it their power diagram.
pub struct covol_mesh(pub(super) Mesh);

pub(super) unsafe fn with_points<'a>(
    count: i64,
    dimensions: i32,
    points: *const f64,
) -> Result<MeshBuilder<'a>> {
    match dimensions {
        2 => unsafe { rows("points", points, count).map(Mesh::builder) },
        3 => unsafe { rows("points", points, count).map(Mesh::builder_3d) },
        _ => {
            bail!(Argument, name: "dimensions", "dimensions is {dimensions}; points have 2 coordinates or 3")
        }
    }
}

/// Makes a mesh from arrays, which are copied. Free it with `covol_mesh_free`.
///
/// `points` is [vertex_count][dimensions], `triangles` is [triangle_count][3] in either orientation, and
/// `constraints` is [constraint_count][2]. `weights` and the tags may be NULL, for zeros.
/// Points of 3 dimensions lie on a sphere about the origin, or have z = 0. With the option
/// radius, points of 2 are longitudes and latitudes on that sphere.
/// With period_x or period_y, the plane repeats.
/// Edges are flipped until the mesh is regular, except constraints and those between two tags.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_create(
    vertex_count: i64,
    dimensions: i32,
    points: *const f64,
    weights: *const f64,
    triangle_count: i64,
    triangles: *const i32,
    triangle_tags: *const i32,
    constraint_count: i64,
    constraints: *const i32,
    constraint_tags: *const i32,
    base: i32,
    options: *const covol_options,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        let builder = MeshBuilder {
            weights: optional("weights", weights, vertex_count)?,
            triangles: Some(rows("triangles", triangles, triangle_count)?),
            triangle_tags: optional("triangle_tags", triangle_tags, triangle_count)?,
            constraints: rows("constraints", constraints, constraint_count)?,
            constraint_tags: optional("constraint_tags", constraint_tags, constraint_count)?,
            base: index_base(base)?,
            ..with_points(vertex_count, dimensions, points)?
        };
        create("mesh", mesh, || builder.build(&resolve(options)).map(covol_mesh))
    })
}

/// Makes the regular triangulation of `points`, which is [vertex_count][dimensions]. `weights` may be NULL.
/// The array "hidden_vertices" lists the points left out; `base` numbers them in messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_triangulate(
    vertex_count: i64,
    dimensions: i32,
    points: *const f64,
    weights: *const f64,
    base: i32,
    options: *const covol_options,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        let builder = MeshBuilder {
            weights: optional("weights", weights, vertex_count)?,
            base: index_base(base)?,
            ..with_points(vertex_count, dimensions, points)?
        };
        create("mesh", mesh, || builder.build(&resolve(options)).map(covol_mesh))
    })
}

/// Reads a JIGSAW, MPAS, UGRID, fort.14, gr3 or Gmsh file, recognised by its content.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_read(
    path: *const c_char,
    options: *const covol_options,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        create("mesh", mesh, || {
            Mesh::read(arguments::path(path)?, &resolve(options)).map(covol_mesh)
        })
    })
}

/// Gives the number of bytes that the whole mesh packs into, with all that rides on it, and copies them into a buffer of
/// `length` unless that is 0 and `bytes` is NULL. Spare slots become 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_pack(
    mesh: *const covol_mesh,
    options: *const covol_options,
    needed: *mut i64,
    length: i64,
    bytes: *mut c_char,
) -> i32 {
    guard(|| unsafe {
        arguments::put_bytes(
            "the mesh",
            &handle("mesh", mesh)?.0.pack(&resolve(options))?,
            needed,
            length,
            bytes,
        )
    })
}

/// Makes a mesh from the `length` bytes that `covol_mesh_pack` gave, on any machine. Damaged ones are refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_unpack(
    length: i64,
    bytes: *const c_char,
    options: *const covol_options,
    mesh: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        let bytes = array("bytes", bytes.cast(), length)?;
        create("mesh", mesh, || Mesh::unpack(bytes, &resolve(options)).map(covol_mesh))
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_copy(
    mesh: *const covol_mesh,
    copy: *mut *mut covol_mesh,
) -> i32 {
    guard(|| unsafe {
        create("copy", copy, || {
            let mesh = &handle("mesh", mesh)?.0;
            mesh.ensure_room(Mesh::COPY_BYTES).map(|()| covol_mesh(mesh.clone()))
        })
    })
}

/// Frees a mesh. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_free(mesh: *mut covol_mesh) {
    unsafe { guard::free(mesh) }
}

/// Gives each of the mesh's `count` vertices a tag.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_set_vertex_tags(
    mesh: *mut covol_mesh,
    count: i64,
    tags: *const i32,
) -> i32 {
    guard(|| unsafe { handle_mut("mesh", mesh)?.0.set_vertex_tags(array("tags", tags, count)?) })
}

/// Gives each of the mesh's `count` vertices a depth in metres, positive down. Optimising interpolates them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_set_depths(
    mesh: *mut covol_mesh,
    count: i64,
    depths: *const f64,
) -> i32 {
    guard(|| unsafe { handle_mut("mesh", mesh)?.0.set_depths(array("depths", depths, count)?) })
}

/// Gives each vertex the mean depth of a bathymetry over the wet part of its cell. A generated mesh
/// gets the least depth that its options called for, and a warning says how many were raised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_sample_depths(
    mesh: *mut covol_mesh,
    bathymetry: *const covol_bathymetry,
) -> i32 {
    unsafe { covol_mesh_sample_depths_with(mesh, bathymetry, std::ptr::null()) }
}

/// The same with the options depth_min and model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_sample_depths_with(
    mesh: *mut covol_mesh,
    bathymetry: *const covol_bathymetry,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        // Borrowed for reading only while callbacks can run, so that they may read it too.
        let (read, Options { settings, context }) = (&handle("mesh", mesh)?.0, &resolve(options));
        let sampled =
            depths::sampled(read, &handle("bathymetry", bathymetry)?.0, settings, context)?;
        handle_mut("mesh", mesh)?.0.take_depths(sampled);
        Ok(())
    })
}

/// Marks the cells that are not in a `sea` as land, which grids and files of cells then leave out, or with the option cull
/// keep alone. The passages and blockages of the mesh and of the sea count, and so do sea_ice_latitude and pieces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_mark_land(
    mesh: *mut covol_mesh,
    sea: *const covol_domain,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        let (read, Options { settings, context }) = (&handle("mesh", mesh)?.0, &resolve(options));
        let marked = crate::generate::with_land(read, &handle("sea", sea)?.0, settings, context)?;
        handle_mut("mesh", mesh)?.0 = marked;
        Ok(())
    })
}

/// Gives each of the `count` vertices a new weight, and keeps all else. Edges that are then not regular are
/// flipped, unless the option flip is no. `base` numbers vertices in messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_set_weights(
    mesh: *mut covol_mesh,
    count: i64,
    weights: *const f64,
    base: i32,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        let (read, Options { settings, context }) = (&handle("mesh", mesh)?.0, &resolve(options));
        let weighted = read.with_weights(
            array("weights", weights, count)?,
            index_base(base)?,
            settings,
            context,
        )?;
        handle_mut("mesh", mesh)?.0 = weighted;
        Ok(())
    })
}

/// Writes the mesh's extent to the four values of `region`: west, east, south and north, in degrees if it has them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_get_region(mesh: *const covol_mesh, region: *mut f64) -> i32 {
    query(|| unsafe {
        let found = handle("mesh", mesh)?.0.region();
        output("region", region.cast())?.write(found);
        Ok(())
    })
}

/// Pins these vertices and no others. The optimiser neither moves nor removes them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_set_pinned(
    mesh: *mut covol_mesh,
    count: i64,
    vertices: *const i32,
    base: i32,
) -> i32 {
    guard(|| unsafe {
        handle_mut("mesh", mesh)?
            .0
            .set_pinned_from(array("vertices", vertices, count)?, index_base(base)?)
    })
}

/// Improves the mesh towards `spacing`; NULL keeps its present sizes. Unless it is asked for at
/// another size, the worst qt, the worst qd and the count of poorly staggered triangles do not get
/// worse. The array "input_vertices" maps the new vertices to the old.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_optimise(
    mesh: *mut covol_mesh,
    spacing: *const covol_spacing,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        // Borrowed for reading only while callbacks can run, so that they may read it too.
        let result =
            handle("mesh", mesh)?.0.optimised(spacing.as_ref().map(|s| &s.0), &resolve(options))?;
        handle_mut("mesh", mesh)?.0 = result;
        Ok(())
    })
}

/// Writes the mesh in the format that the option format, or else the path's ending, names. A failure
/// leaves an existing file as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_write(
    mesh: *const covol_mesh,
    path: *const c_char,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe { handle("mesh", mesh)?.0.write(arguments::path(path)?, &resolve(options)) })
}

/// Draws the mesh as the extension of `path` says: .png, .svg, or .vtu for ParaView.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_plot(
    mesh: *const covol_mesh,
    path: *const c_char,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe { handle("mesh", mesh)?.0.plot(arguments::path(path)?, &resolve(options)) })
}

/// Verifies with exact arithmetic that the mesh is a valid regular triangulation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_check(mesh: *const covol_mesh) -> i32 {
    guard(|| unsafe { handle("mesh", mesh)?.0.check() })
}

/// The size of a named array, such as "points", "triangles" or "edges": it is [rows][columns].
/// docs/arrays.md lists the names. One that the mesh lacks, such as "depths", has no rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_get_shape(
    mesh: *const covol_mesh,
    name: *const c_char,
    rows: *mut i64,
    columns: *mut i64,
) -> i32 {
    query(|| unsafe {
        put_shape(handle("mesh", mesh)?.0.shape(text("name", name)?)?, rows, columns)
    })
}

/// Copies a named array of reals into a buffer of `length` values. Spare slots become 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_get_reals(
    mesh: *const covol_mesh,
    name: *const c_char,
    length: i64,
    values: *mut f64,
) -> i32 {
    query(|| unsafe {
        let name = text("name", name)?;
        fill(name, values, length, &handle("mesh", mesh)?.0.reals(name)?.values, 0.0)
    })
}

/// Copies a named array of integers into a buffer of `length` values. Indices count from `base`;
/// tags and counts ignore it. "None" and spare slots are base - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_get_ints(
    mesh: *const covol_mesh,
    name: *const c_char,
    base: i32,
    length: i64,
    values: *mut i32,
) -> i32 {
    query(|| unsafe {
        let (name, base) = (text("name", name)?, index_base(base)?);
        fill(name, values, length, &handle("mesh", mesh)?.0.ints_from(name, base)?.values, base - 1)
    })
}

/// Copies hr, each edge's length over the spacing at its midpoint, into a buffer of `length` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_get_relative_lengths(
    mesh: *const covol_mesh,
    spacing: *const covol_spacing,
    length: i64,
    values: *mut f64,
) -> i32 {
    query(|| unsafe {
        let lengths = handle("mesh", mesh)?.0.relative_lengths(&handle("spacing", spacing)?.0)?;
        fill("relative lengths", values, length, &lengths, 0.0)
    })
}

/// Converts `points` of the mesh's plane, which is [count][2], to degrees of longitude and
/// latitude. The two arrays may be one. It fails unless the mesh is planar, and has a named system or was made with surface=stereographic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_to_lonlat(
    mesh: *const covol_mesh,
    count: i64,
    points: *const f64,
    lonlats: *mut f64,
) -> i32 {
    query(|| unsafe {
        let converted = handle("mesh", mesh)?.0.to_lonlat(rows("points", points, count)?)?;
        fill("lonlats", lonlats.cast(), count, &converted, [0.0; 2])
    })
}

/// The reverse of `covol_mesh_to_lonlat`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_to_plane(
    mesh: *const covol_mesh,
    count: i64,
    lonlats: *const f64,
    points: *mut f64,
) -> i32 {
    query(|| unsafe {
        let converted = handle("mesh", mesh)?.0.to_plane(rows("lonlats", lonlats, count)?)?;
        fill("points", points.cast(), count, &converted, [0.0; 2])
    })
}

/// Gives the mesh's coordinate system as text: an EPSG code such as EPSG:32632, PROJ's notation, or nothing
/// if it is not known. `needed` is its length with the final NUL; with a NULL buffer, only that is given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_mesh_get_crs(
    mesh: *const covol_mesh,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    query(|| unsafe {
        arguments::put_text(
            handle("mesh", mesh)?.0.crs().unwrap_or_default(),
            needed,
            length,
            buffer,
        )
    })
}
