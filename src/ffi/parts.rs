//! `covol_parts`, and the ways in which a part reaches another process.

use std::ffi::{c_char, c_void};
use std::io;

use super::arguments::{
    self, array, create, fill, handle, index_base, not_negative, optional, output,
};
use super::grid::covol_grid;
use super::guard::{self, guard, query};
use super::host;
use super::options::{covol_options, resolve};
use crate::error::bail;
use crate::grid::{Request, scatter};
use crate::{Grid, Parts, Sharing, Transport};

/// A whole grid with the owners of its cells, from which each part is made in a time that is in
/// proportion to its own size.
pub struct covol_parts(Parts);

/// Sends `length` bytes, from 1 to 2^30, to a rank. Returns 0 if it could.
pub type covol_send_fn = Option<
    unsafe extern "C" fn(rank: i32, length: i64, bytes: *const c_char, user: *mut c_void) -> i32,
>;

/// Waits for the next message from a rank, which has exactly `length` bytes. Returns 0 if it came.
pub type covol_receive_fn = Option<
    unsafe extern "C" fn(rank: i32, length: i64, bytes: *mut c_char, user: *mut c_void) -> i32,
>;

/// Reads the part of each cell from a file such as graph.info.part.128, into a buffer of `length`
/// values. Spare slots become -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_read_partition(
    grid: *const covol_grid,
    path: *const c_char,
    options: *const covol_options,
    length: i64,
    owners: *mut i32,
) -> i32 {
    guard(|| unsafe {
        let grid = &handle("grid", grid)?.0;
        arguments::room("owners", owners, length, grid.size("nCells")?)?;
        let found = grid.read_partition(arguments::path(path)?, &resolve(options))?;
        fill("owners", owners, length, &found, -1)
    })
}

/// Prepares to make parts with `halo` layers. `owners` has an entry for each of the `count` cells of
/// `whole`, which may be freed afterwards. `base` numbers cells in messages. Free it with `covol_parts_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_parts_create(
    whole: *const covol_grid,
    count: i64,
    owners: *const i32,
    halo: i32,
    base: i32,
    options: *const covol_options,
    parts: *mut *mut covol_parts,
) -> i32 {
    guard(|| unsafe {
        let (whole, owners) = (&handle("whole", whole)?.0, array("owners", owners, count)?);
        let (halo, base) = (not_negative("halo", halo)?, index_base(base)?);
        create("parts", parts, || {
            whole.parts_from(owners, halo, base, &resolve(options).context).map(covol_parts)
        })
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_parts_copy(
    parts: *const covol_parts,
    copy: *mut *mut covol_parts,
) -> i32 {
    guard(|| unsafe { create("copy", copy, || Ok(covol_parts(handle("parts", parts)?.0.clone()))) })
}

/// Frees parts. The grids that were made from them stay. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_parts_free(parts: *mut covol_parts) {
    unsafe { guard::free(parts) }
}

/// One more than the highest owner.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_parts_get_count(parts: *const covol_parts, count: *mut i64) -> i32 {
    query(|| unsafe {
        let found = handle("parts", parts)?.0.count();
        output("count", count)?.write(found as i64);
        Ok(())
    })
}

/// Makes one of the parts, which count from 0. It is the grid that `covol_grid_create_part` gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_create_from_parts(
    parts: *const covol_parts,
    part: i32,
    options: *const covol_options,
    grid: *mut *mut covol_grid,
) -> i32 {
    guard(|| unsafe {
        create("grid", grid, || {
            handle("parts", parts)?.0.part(part, &resolve(options)).map(covol_grid)
        })
    })
}

/// Gives the number of bytes that a part packs into, and copies them into a buffer of `length`
/// unless that is 0 and `bytes` is NULL. Spare slots become 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_pack(
    grid: *const covol_grid,
    needed: *mut i64,
    length: i64,
    bytes: *mut c_char,
) -> i32 {
    query(|| unsafe {
        arguments::put_bytes("bytes", handle("grid", grid)?.0.pack()?, needed, length, bytes)
    })
}

/// Makes a part from the `length` bytes that `covol_grid_pack` gave, on any machine. Damaged ones are refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_unpack(
    length: i64,
    bytes: *const c_char,
    options: *const covol_options,
    grid: *mut *mut covol_grid,
) -> i32 {
    guard(|| unsafe {
        let bytes = array("bytes", bytes.cast::<u8>(), length)?;
        create("grid", grid, || Grid::unpack(bytes, &resolve(options)).map(covol_grid))
    })
}

struct Callbacks {
    rank: usize,
    rank_count: usize,
    send: unsafe extern "C" fn(i32, i64, *const c_char, *mut c_void) -> i32,
    receive: unsafe extern "C" fn(i32, i64, *mut c_char, *mut c_void) -> i32,
    user: *mut c_void,
}

fn called(callback: impl FnOnce() -> i32) -> io::Result<()> {
    match host::as_host(callback) {
        0 => Ok(()),
        status => Err(io::Error::other(format!("the callback returned {status}"))),
    }
}

impl Transport for Callbacks {
    fn rank(&self) -> usize {
        self.rank
    }

    fn rank_count(&self) -> usize {
        self.rank_count
    }

    fn send(&mut self, to: usize, bytes: &[u8]) -> io::Result<()> {
        called(|| unsafe {
            (self.send)(to as i32, bytes.len() as i64, bytes.as_ptr().cast(), self.user)
        })
    }

    fn receive(&mut self, from: usize, bytes: &mut [u8]) -> io::Result<()> {
        called(|| unsafe {
            (self.receive)(from as i32, bytes.len() as i64, bytes.as_mut_ptr().cast(), self.user)
        })
    }
}

/// What `covol_scatter` in covol_mpi.h does, over any means of sending bytes. Each of the `rank_count`
/// ranks calls it, and gets its part or the same error as the others. `whole`, `count`, `weights` and
/// `owners` are read on `root` alone; give one of those two arrays, or NULL for both.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_grid_scatter(
    whole: *const covol_grid,
    count: i64,
    weights: *const i32,
    owners: *const i32,
    halo: i32,
    base: i32,
    root: i32,
    rank: i32,
    rank_count: i32,
    send: covol_send_fn,
    receive: covol_receive_fn,
    user: *mut c_void,
    options: *const covol_options,
    grid: *mut *mut covol_grid,
) -> i32 {
    guard(|| unsafe {
        let Some((send, receive)) = send.zip(receive) else {
            let name = if send.is_none() { "send" } else { "receive" };
            bail!(Argument, name: name, "{name} is NULL; pass a function");
        };
        let request = || {
            output("grid", grid)?;
            let (halo, base) = (not_negative("halo", halo)?, index_base(base)?);
            if rank != root {
                return Ok(Request { whole: None, sharing: Sharing::Even, halo, base });
            }
            let sharing = match (
                optional("weights", weights, count)?,
                optional("owners", owners, count)?,
            ) {
                (Some(weights), None) => Sharing::Weights(weights),
                (None, Some(owners)) => Sharing::Owners(owners),
                (None, None) if count == 0 => Sharing::Even,
                (None, None) => {
                    bail!(Argument, name: "count", "weights and owners are NULL, but count is {count}")
                }
                _ => {
                    bail!(Argument, name: "weights", "both weights and owners are given; give one, as owners leave nothing to weigh")
                }
            };
            Ok(Request { whole: whole.as_ref().map(|whole| &whole.0), sharing, halo, base })
        };
        let (rank, rank_count) = (
            not_negative("rank", rank)? as usize,
            not_negative("rank_count", rank_count)? as usize,
        );
        let (root, mut callbacks) = (
            usize::try_from(root).unwrap_or(usize::MAX),
            Callbacks { rank, rank_count, send, receive, user },
        );
        let part = scatter(request(), root, &mut callbacks, &resolve(options).context)?;
        create("grid", grid, || Ok(covol_grid(part)))
    })
}
