//! `covol_domain`.

use std::ffi::c_char;

use super::arguments::{
    self, create, fill, handle, handle_mut, index_base, optional, output, room, rows,
};
use super::bathymetry::covol_bathymetry;
use super::guard::{self, guard, query};
use super::options::{covol_options, resolve};
use super::spacing::covol_spacing;
use crate::memory;
use crate::{ChangeKind, Domain, Result};

/// An island too small for the spacing became sea.
pub const COVOL_CHANGE_ISLET_DROPPED: i32 = 1;
/// A narrow dead end became land.
pub const COVOL_CHANGE_INLET_CLOSED: i32 = 2;
/// A separate body of water became land.
pub const COVOL_CHANGE_POND_DROPPED: i32 = 3;
/// The banks of a narrow channel were moved apart.
pub const COVOL_CHANGE_STRAIT_WIDENED: i32 = 4;
/// The shores of thin land were moved apart.
pub const COVOL_CHANGE_SPIT_THICKENED: i32 = 5;
/// Coasts that touched at a point were joined by land.
pub const COVOL_CHANGE_PINCH_CLOSED: i32 = 6;
/// A passage that the caller marked was made wide enough.
pub const COVOL_CHANGE_PASSAGE_OPENED: i32 = 7;
/// A line without room follows nearby edges.
pub const COVOL_CHANGE_LINE_MOVED: i32 = 8;
/// A line shares edges with another line or the coast.
pub const COVOL_CHANGE_LINES_MERGED: i32 = 9;
/// A line or region is too small for the spacing, or lies in water that became land.
pub const COVOL_CHANGE_LINE_DROPPED: i32 = 10;
/// A fixed point was too near the coast or another, and the nearest vertex stands for it.
pub const COVOL_CHANGE_POINT_MOVED: i32 = 11;

const _: () = {
    assert!(COVOL_CHANGE_ISLET_DROPPED == ChangeKind::IsletDropped as i32);
    assert!(COVOL_CHANGE_INLET_CLOSED == ChangeKind::InletClosed as i32);
    assert!(COVOL_CHANGE_POND_DROPPED == ChangeKind::PondDropped as i32);
    assert!(COVOL_CHANGE_STRAIT_WIDENED == ChangeKind::StraitWidened as i32);
    assert!(COVOL_CHANGE_SPIT_THICKENED == ChangeKind::SpitThickened as i32);
    assert!(COVOL_CHANGE_PINCH_CLOSED == ChangeKind::PinchClosed as i32);
    assert!(COVOL_CHANGE_PASSAGE_OPENED == ChangeKind::PassageOpened as i32);
    assert!(COVOL_CHANGE_LINE_MOVED == ChangeKind::LineMoved as i32);
    assert!(COVOL_CHANGE_LINES_MERGED == ChangeKind::LinesMerged as i32);
    assert!(COVOL_CHANGE_LINE_DROPPED == ChangeKind::LineDropped as i32);
    assert!(COVOL_CHANGE_POINT_MOVED == ChangeKind::PointMoved as i32);
};

/// A region to be meshed. Its parts may be added in any order, and are checked together when it is
/// used. In the calls that add them, `points` is [count][2] and `base` numbers things in messages.
pub struct covol_domain(pub(super) Domain);

/// Makes an empty domain, planar unless the option coordinates is lonlat. Free it with `covol_domain_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_create(
    options: *const covol_options,
    domain: *mut *mut covol_domain,
) -> i32 {
    guard(|| unsafe {
        create("domain", domain, || {
            let empty = Domain::new(&resolve(options));
            empty.check_system().map(|()| covol_domain(empty))
        })
    })
}

/// Makes the domain of a box from the origin, which repeats along each axis whose flag is not 0.
/// Otherwise it has walls there, the lower with tag 1 and the upper with tag 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_create_periodic(
    width: f64,
    height: f64,
    repeats_x: i32,
    repeats_y: i32,
    domain: *mut *mut covol_domain,
) -> i32 {
    let make = || Domain::periodic([width, height], [repeats_x != 0, repeats_y != 0]);
    guard(|| unsafe { create("domain", domain, || make().map(covol_domain)) })
}

/// Makes the domain of a whole sphere. It takes constraints and fixed points, in degrees.
/// Spacings on it are in the unit of the radius.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_create_sphere(
    radius: f64,
    domain: *mut *mut covol_domain,
) -> i32 {
    guard(|| unsafe { create("domain", domain, || Domain::sphere(radius).map(covol_domain)) })
}

/// Makes the domain that is below sea level. Its coast has the tag 1 and its open boundary the tag 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_create_from_bathymetry(
    bathymetry: *const covol_bathymetry,
    domain: *mut *mut covol_domain,
) -> i32 {
    guard(|| unsafe {
        create("domain", domain, || {
            Domain::from_bathymetry(&handle("bathymetry", bathymetry)?.0).map(covol_domain)
        })
    })
}

/// Reads an outline: JIGSAW .msh, GeoJSON, a shapefile, or the rim and the lines of an older mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_read(
    path: *const c_char,
    options: *const covol_options,
    domain: *mut *mut covol_domain,
) -> i32 {
    guard(|| unsafe {
        create("domain", domain, || {
            Domain::read(arguments::path(path)?, &resolve(options)).map(covol_domain)
        })
    })
}

/// Works on a copy, so that callbacks may read the domain meanwhile.
unsafe fn change(
    domain: *mut covol_domain,
    edit: impl FnOnce(&mut Domain) -> Result<()>,
) -> Result<()> {
    let mut copy = unsafe { handle("domain", domain) }?.0.clone();
    edit(&mut copy)?;
    unsafe { handle_mut("domain", domain) }?.0 = copy;
    Ok(())
}

unsafe fn needed_region(region: *const f64) -> Result<[f64; 4]> {
    Ok(unsafe { rows("region", region, 1) }?[0])
}

/// Makes the sea of `region`, less the land polygons of a GeoJSON file or a shapefile. `region` is west, east,
/// south and north. The coast has the tag 1, and the region's sides the option open_tag.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_read_land(
    path: *const c_char,
    region: *const f64,
    options: *const covol_options,
    domain: *mut *mut covol_domain,
) -> i32 {
    guard(|| unsafe {
        create("domain", domain, || {
            Domain::read_land(arguments::path(path)?, needed_region(region)?, &resolve(options))
                .map(covol_domain)
        })
    })
}

/// Takes the land polygons of a file out of the sea. What remains of an outline without tags is open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_remove_land(
    domain: *mut covol_domain,
    path: *const c_char,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        change(domain, |domain| domain.remove_land(arguments::path(path)?, &resolve(options)))
    })
}

/// Keeps the sea within `region`: west, east, south and north. Where its sides cut the sea, that is open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_clip(
    domain: *mut covol_domain,
    region: *const f64,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        change(domain, |domain| domain.clip(needed_region(region)?, &resolve(options)))
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_copy(
    domain: *const covol_domain,
    copy: *mut *mut covol_domain,
) -> i32 {
    guard(|| unsafe {
        create("copy", copy, || {
            let domain = &handle("domain", domain)?.0;
            memory::ensure(domain.size(), Domain::SEGMENT_BYTES, "segments")?;
            Ok(covol_domain(domain.clone()))
        })
    })
}

/// Frees a domain. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_free(domain: *mut covol_domain) {
    unsafe { guard::free(domain) }
}

/// Adds a closed ring, in either direction. The sea is what lies inside an odd number of rings.
/// `tags` is NULL, or has a tag for the segment after each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_add_ring(
    domain: *mut covol_domain,
    count: i64,
    points: *const f64,
    tags: *const i32,
    base: i32,
) -> i32 {
    guard(|| unsafe {
        counting_from(base, domain)?
            .add_ring(rows("points", points, count)?, optional("tags", tags, count)?)
    })
}

/// Adds `segments` of the outline, [segment_count][2], in any order and direction. `tags` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_add_segments(
    domain: *mut covol_domain,
    count: i64,
    points: *const f64,
    segment_count: i64,
    segments: *const i32,
    tags: *const i32,
    base: i32,
) -> i32 {
    guard(|| unsafe {
        let (points, segments) =
            (rows("points", points, count)?, rows("segments", segments, segment_count)?);
        let tags = optional("tags", tags, segment_count)?;
        counting_from(base, domain)?.add_segments(points, segments, tags)
    })
}

/// Adds sea that its own `segments` enclose, and gives its triangles `tag`. Unlike rings, basins may
/// share sides with each other. The other arguments are as for `covol_domain_add_segments`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_add_basin(
    domain: *mut covol_domain,
    count: i64,
    points: *const f64,
    segment_count: i64,
    segments: *const i32,
    tag: i32,
    tags: *const i32,
    base: i32,
) -> i32 {
    guard(|| unsafe {
        let (points, segments) =
            (rows("points", points, count)?, rows("segments", segments, segment_count)?);
        let tags = optional("tags", tags, segment_count)?;
        counting_from(base, domain)?.add_basin(points, segments, tag, tags)
    })
}

/// Adds a line in the sea that edges of the mesh must follow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_add_constraint(
    domain: *mut covol_domain,
    count: i64,
    points: *const f64,
    tag: i32,
    base: i32,
) -> i32 {
    guard(|| unsafe {
        counting_from(base, domain)?.add_constraint(rows("points", points, count)?, tag)
    })
}

/// Gives a tag to the triangles inside a closed ring. Where regions overlap, the later one wins.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_add_region(
    domain: *mut covol_domain,
    count: i64,
    points: *const f64,
    tag: i32,
    base: i32,
) -> i32 {
    guard(|| unsafe {
        counting_from(base, domain)?.add_region(rows("points", points, count)?, tag)
    })
}

/// Adds points that become pinned vertices of the mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_add_fixed_points(
    domain: *mut covol_domain,
    count: i64,
    points: *const f64,
    base: i32,
) -> i32 {
    guard(|| unsafe {
        counting_from(base, domain)?.add_fixed_points(rows("points", points, count)?)
    })
}

/// Marks a path, of one point or more, that cleaning keeps open. It is dug through any land.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_add_passage(
    domain: *mut covol_domain,
    count: i64,
    points: *const f64,
    base: i32,
) -> i32 {
    guard(|| unsafe { counting_from(base, domain)?.add_passage(rows("points", points, count)?) })
}

/// Adds a line whose `role` is "constraint", "passage", "blockage" or "levee". The edges along a constraint or a levee get the `tag`.
/// `level` points to a passage's least depth or a levee's height above sea level, in metres, or is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_add_line(
    domain: *mut covol_domain,
    role: *const c_char,
    count: i64,
    points: *const f64,
    tag: i32,
    level: *const f64,
    base: i32,
) -> i32 {
    guard(|| unsafe {
        let (role, level) =
            (arguments::text("role", role)?, (!level.is_null()).then(|| level.read_unaligned()));
        counting_from(base, domain)?.add_line(role, rows("points", points, count)?, tag, level)
    })
}

/// Adds the features of a GeoJSON file or a shapefile, each by its attribute role. A line without one is a constraint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_add_lines(
    domain: *mut covol_domain,
    path: *const c_char,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        change(domain, |domain| domain.add_lines(arguments::path(path)?, &resolve(options)))
    })
}

/// Gives back to the sea the land that was taken out of it, as far as that is below the bathymetry's floodplain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_add_floodplain(
    domain: *mut covol_domain,
    bathymetry: *const covol_bathymetry,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        change(domain, |domain| {
            domain.add_floodplain(&handle("bathymetry", bathymetry)?.0, &resolve(options))
        })
    })
}

/// Checks that the outline is closed, does not cross itself and holds some sea.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_check(
    domain: *const covol_domain,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe { handle("domain", domain)?.0.check(&resolve(options)) })
}

/// Cleans the coast at the scale of a spacing. What was given is kept, so cleaning again,
/// adding to the domain, or meshing it with another spacing starts from that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_clean(
    domain: *mut covol_domain,
    spacing: *const covol_spacing,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        change(domain, |domain| domain.clean(spacing.as_ref().map(|s| &s.0), &resolve(options)))
    })
}

/// Writes the outline's extent to the four values of `region`: west, east, south and north.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_get_region(
    domain: *const covol_domain,
    region: *mut f64,
) -> i32 {
    query(|| unsafe { fill("region", region, 4, &handle("domain", domain)?.0.region()?, 0.0) })
}

/// Hands out rows of reals with an integer each. With no room offered, only their number.
unsafe fn list<T: Copy + Default>(
    items: &[(T, i32)],
    count: *mut i64,
    capacity: i64,
    reals: *mut T,
    ints: *mut i32,
) -> Result<()> {
    unsafe { output("count", count) }?;
    if capacity != 0 || !reals.is_null() {
        let (first, second): (Vec<T>, Vec<i32>) = items.iter().copied().unzip();
        room("the integers", ints, capacity, items.len())?;
        unsafe { fill("the coordinates", reals, capacity, &first, T::default()) }?;
        unsafe { fill("the integers", ints, capacity, &second, 0) }?;
    }
    unsafe { output("count", count) }?.write(items.len() as i64);
    Ok(())
}

/// The segments of the outline and the constraints, as cleaned if it is. `ends` is [capacity][2][2]
/// and `tags` is [capacity]; pass 0 and NULLs to ask for `count` first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_get_segments(
    domain: *const covol_domain,
    count: *mut i64,
    capacity: i64,
    ends: *mut f64,
    tags: *mut i32,
) -> i32 {
    query(|| unsafe {
        let domain = &handle("domain", domain)?.0;
        memory::ensure(domain.size(), 4 * size_of::<([[f64; 2]; 2], i32)>(), "segments")?;
        list(&domain.segments(), count, capacity, ends.cast(), tags)
    })
}

/// What `covol_domain_clean` changed. `positions` is [capacity][2], and `kinds` is [capacity] of
/// COVOL_CHANGE_*; pass 0 and NULLs to ask for `count` first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_domain_get_changes(
    domain: *const covol_domain,
    count: *mut i64,
    capacity: i64,
    positions: *mut f64,
    kinds: *mut i32,
) -> i32 {
    query(|| unsafe {
        let changes = handle("domain", domain)?
            .0
            .changes()
            .iter()
            .map(|change| (change.position, change.kind as i32));
        list(&Vec::from_iter(changes), count, capacity, positions.cast(), kinds)
    })
}

/// The domain, ready for arrays whose indices count from `base`.
unsafe fn counting_from<'a>(base: i32, domain: *mut covol_domain) -> Result<&'a mut Domain> {
    let domain = &mut unsafe { handle_mut("domain", domain) }?.0;
    domain.base = index_base(base)?;
    Ok(domain)
}
