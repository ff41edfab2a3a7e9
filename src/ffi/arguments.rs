//! Every pointer from C is checked and converted here.

use std::ffi::{CStr, c_char};

use std::path::Path;
use std::slice;

use crate::error::{Result, bail, error};

pub(super) unsafe fn handle<'a, T>(name: &str, pointer: *const T) -> Result<&'a T> {
    // SAFETY: the caller's contract.
    unsafe { pointer.as_ref() }
        .ok_or_else(|| error!(Argument, name: name, "{name} is NULL; create it first"))
}

pub(super) unsafe fn handle_mut<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T> {
    // SAFETY: the caller's contract.
    unsafe { handle(name, pointer).map(|_| &mut *pointer) }
}

/// A place for one result. It is no reference, as C may give the same place for several.
pub(super) struct Output<T>(*mut T);

impl<T> Output<T> {
    pub fn write(self, value: T) {
        // SAFETY: the contract of `output`.
        unsafe { self.0.write_unaligned(value) }
    }
}

pub(super) unsafe fn output<T>(name: &str, pointer: *mut T) -> Result<Output<T>> {
    if pointer.is_null() {
        bail!(Argument, name: name, "{name} is NULL; pass the address of a variable for the result");
    }
    Ok(Output(pointer))
}

/// Makes a new handle and stores it, once the place for it is known to be sound.
pub(super) unsafe fn create<T>(
    name: &str,
    place: *mut *mut T,
    make: impl FnOnce() -> Result<T>,
) -> Result<()> {
    // SAFETY: the caller's contract.
    let place = unsafe { output(name, place) }?;
    place.write(Box::into_raw(Box::new(make()?)));
    Ok(())
}

/// The number of items in an array, if it can be one.
fn checked_count<T>(name: &str, pointer: *const T, count: i64) -> Result<usize> {
    let fits = |count: &usize| {
        count.checked_mul(size_of::<T>()).is_some_and(|bytes| bytes <= isize::MAX as usize)
    };
    let Some(count) = usize::try_from(count).ok().filter(fits) else {
        bail!(Argument, name: name, "the length of {name} is {count}; pass its true length");
    };
    if count > 0 && pointer.is_null() {
        bail!(Argument, name: name, "{name} is NULL, but its length is {count}");
    }
    if count > 0 && !pointer.is_aligned() {
        bail!(Argument, name: name, "{name} is not aligned for its type");
    }
    Ok(count)
}

pub(super) unsafe fn array<'a, T>(name: &str, pointer: *const T, count: i64) -> Result<&'a [T]> {
    Ok(match checked_count(name, pointer, count)? {
        0 => &[],
        // SAFETY: checked as far as it can be; the rest is the caller's contract.
        count => unsafe { slice::from_raw_parts(pointer, count) },
    })
}

/// An interleaved array of `count` rows.
pub(super) unsafe fn rows<'a, T, const N: usize>(
    name: &str,
    pointer: *const T,
    count: i64,
) -> Result<&'a [[T; N]]> {
    // SAFETY: `[T; N]` is laid out as N values of `T`.
    unsafe { array(name, pointer.cast(), count) }
}

pub(super) unsafe fn optional<'a, T>(
    name: &str,
    pointer: *const T,
    count: i64,
) -> Result<Option<&'a [T]>> {
    // SAFETY: the caller's contract.
    (!pointer.is_null()).then(|| unsafe { array(name, pointer, count) }).transpose()
}

/// A mask, which may be NULL with a count of 0.
pub(super) unsafe fn flags(
    name: &str,
    pointer: *const i32,
    count: i64,
) -> Result<Option<Vec<bool>>> {
    // SAFETY: the caller's contract.
    let given = unsafe { array(name, pointer, count) }?;
    crate::memory::ensure(given.len(), size_of::<bool>(), "flags")?;
    Ok((!pointer.is_null()).then(|| given.iter().map(|&flag| flag != 0).collect()))
}

/// Checks that a buffer can take `needed` values, and returns how many it holds.
pub(super) fn room<T>(name: &str, buffer: *mut T, length: i64, needed: usize) -> Result<usize> {
    let length = checked_count(name, buffer, length)?;
    if length < needed {
        bail!(Argument, name: name, "the buffer for {name} holds {length} values, but {needed} are needed");
    }
    Ok(length)
}

/// Copies `values` to the caller's buffer, and pads the rest of it.
pub(super) unsafe fn fill<T: Copy>(
    name: &str,
    buffer: *mut T,
    length: i64,
    values: &[T],
    padding: T,
) -> Result<()> {
    let length = room(name, buffer, length, values.len())?;
    if length > 0 {
        // SAFETY: every slot is below the length that the caller gave, and `values` is covol's own.
        unsafe {
            buffer.copy_from_nonoverlapping(values.as_ptr(), values.len());
            (values.len()..length).for_each(|index| buffer.add(index).write(padding));
        }
    }
    Ok(())
}

pub(super) unsafe fn put_shape(shape: [usize; 2], rows: *mut i64, columns: *mut i64) -> Result<()> {
    // SAFETY: the caller's contract.
    unsafe {
        output("columns", columns)?;
        output("rows", rows)?.write(shape[0] as i64);
        output("columns", columns)?.write(shape[1] as i64);
    }
    Ok(())
}

/// Gives the length of a text with its final NUL, and the text too unless there is no buffer.
pub(super) unsafe fn put_text(
    mut text: String,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> Result<()> {
    text.push('\0');
    // SAFETY: the caller's contract.
    unsafe { put_bytes("the text", text.as_bytes(), needed, length, buffer) }
}

/// Gives the number of some bytes, and those too unless there is no buffer.
pub(super) unsafe fn put_bytes(
    name: &str,
    bytes: &[u8],
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> Result<()> {
    // SAFETY: the caller's contract.
    unsafe {
        let needed = output("needed", needed)?;
        if length != 0 || !buffer.is_null() {
            fill(name, buffer.cast(), length, bytes, 0)?;
        }
        needed.write(bytes.len() as i64);
    }
    Ok(())
}

pub(super) fn not_negative(name: &str, value: i32) -> Result<u32> {
    u32::try_from(value)
        .map_err(|_| error!(Argument, name: name, "{name} is {value}; it cannot be negative"))
}

pub(super) fn index_base(base: i32) -> Result<i32> {
    if base != 0 && base != 1 {
        bail!(Argument, name: "base", "the index base is {base}; it must be 0 or 1");
    }
    Ok(base)
}

unsafe fn bytes<'a>(name: &str, pointer: *const c_char) -> Result<&'a CStr> {
    if pointer.is_null() {
        bail!(Argument, name: name, "{name} is NULL; pass a string");
    }
    // SAFETY: the caller's contract.
    Ok(unsafe { CStr::from_ptr(pointer) })
}

pub(super) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<&'a str> {
    // SAFETY: the caller's contract.
    let bytes = unsafe { bytes(name, pointer) }?;
    bytes.to_str().map_err(|_| error!(Argument, name: name, "{name} {bytes:?} is not UTF-8"))
}

pub(super) unsafe fn path<'a>(pointer: *const c_char) -> Result<&'a Path> {
    // SAFETY: the caller's contract.
    #[cfg(unix)]
    let path: &std::ffi::OsStr =
        std::os::unix::ffi::OsStrExt::from_bytes(unsafe { bytes("path", pointer) }?.to_bytes());
    // SAFETY: as above.
    #[cfg(not(unix))]
    let path = unsafe { text("path", pointer) }?;
    Ok(Path::new(path))
}
