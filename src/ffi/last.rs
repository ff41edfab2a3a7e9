//! The error and the warnings of each thread's last call.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};

use super::guard::general_code;
use crate::error::{Diagnostic, Error};

/// As `which`: the error of this thread's last call that returned a status. Its warnings count from 0.
pub const COVOL_THE_ERROR: i64 = -1;

/// A diagnostic, with texts that C can keep until the next call.
struct Entry {
    code: CString,
    message: CString,
    file: CString,
    name: CString,
    line: i64,
    position: Option<[f64; 2]>,
}

#[derive(Default)]
struct Last {
    error: Option<Entry>,
    warnings: Vec<Entry>,
    warning_lines: CString,
}

// `try_with` throughout: a host may call covol from an exit handler, after these are gone.
thread_local! {
    static LAST: RefCell<Last> = RefCell::default();
    /// The warnings of the call under way.
    static PENDING: RefCell<Vec<Diagnostic>> = RefCell::default();
}

fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

impl Entry {
    fn of(Diagnostic { code, message, place }: &Diagnostic) -> Self {
        let file = place.file.as_ref().map(|file| file.as_os_str().as_encoded_bytes());
        Self {
            code: c_text(code.name()),
            message: c_text(message),
            file: CString::new(file.unwrap_or_default()).unwrap_or_default(),
            name: c_text(place.name.as_deref().unwrap_or_default()),
            line: place.line.unwrap_or(0) as i64,
            position: place.position,
        }
    }
}

pub(super) fn warn(warning: Diagnostic) {
    _ = PENDING.try_with(|pending| pending.borrow_mut().push(warning));
}

pub(super) fn swap_warnings(new: Vec<Diagnostic>) -> Vec<Diagnostic> {
    PENDING.try_with(|pending| pending.replace(new)).unwrap_or_default()
}

pub(super) fn publish_error(error: Option<&Error>) {
    _ = LAST.try_with(|last| last.borrow_mut().error = error.map(Error::diagnostic).map(Entry::of));
}

pub(super) fn publish_warnings(warnings: Vec<Diagnostic>) {
    let lines = Vec::from_iter(warnings.iter().map(|warning| warning.message.as_str())).join("\n");
    _ = LAST.try_with(|last| {
        let last = &mut *last.borrow_mut();
        (last.warnings, last.warning_lines) =
            (warnings.iter().map(Entry::of).collect(), c_text(&lines));
    });
}

fn look_up<T>(which: i64, part: impl FnOnce(&Entry) -> T) -> Option<T> {
    let find = |last: &RefCell<Last>| match which {
        COVOL_THE_ERROR => last.borrow().error.as_ref().map(part),
        _ => last.borrow().warnings.get(usize::try_from(which).ok()?).map(part),
    };
    LAST.try_with(find).ok()?
}

fn text(which: i64, part: fn(&Entry) -> &CString) -> *const c_char {
    look_up(which, |entry| part(entry).as_ptr()).unwrap_or(c"".as_ptr())
}

/// Why this thread's last call that returned a status failed, or "" if it succeeded.
/// The text lasts until the thread's next such call, as do those of the calls below.
#[unsafe(no_mangle)]
pub extern "C" fn covol_last_error() -> *const c_char {
    covol_last_message(COVOL_THE_ERROR)
}

/// The warnings of this thread's last call that returned a status, one a line, or "". Calls that
/// only fetch values, such as every `covol_*_get_*`, do not count.
#[unsafe(no_mangle)]
pub extern "C" fn covol_last_warnings() -> *const c_char {
    LAST.try_with(|last| last.borrow().warning_lines.as_ptr()).unwrap_or(c"".as_ptr())
}

/// The number of those warnings.
#[unsafe(no_mangle)]
pub extern "C" fn covol_last_warning_count() -> i64 {
    LAST.try_with(|last| last.borrow().warnings.len() as i64).unwrap_or(0)
}

/// The code of COVOL_THE_ERROR or of a warning, such as "outline_crosses", or "" if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn covol_last_code(which: i64) -> *const c_char {
    text(which, |entry| &entry.code)
}

/// Its message, or "".
#[unsafe(no_mangle)]
pub extern "C" fn covol_last_message(which: i64) -> *const c_char {
    text(which, |entry| &entry.message)
}

/// The file that it is about, or "".
#[unsafe(no_mangle)]
pub extern "C" fn covol_last_file(which: i64) -> *const c_char {
    text(which, |entry| &entry.file)
}

/// The line of that file, counted from 1, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn covol_last_line(which: i64) -> i64 {
    look_up(which, |entry| entry.line).unwrap_or(0)
}

/// The option, argument, array, variable or requirement that it is about, or "".
#[unsafe(no_mangle)]
pub extern "C" fn covol_last_name(which: i64) -> *const c_char {
    text(which, |entry| &entry.name)
}

/// The two coordinates of its place, which on a sphere are degrees, or NULL if it has none.
#[unsafe(no_mangle)]
pub extern "C" fn covol_last_position(which: i64) -> *const f64 {
    let position = |entry: &Entry| entry.position.as_ref().map(|position| position.as_ptr());
    look_up(which, position).flatten().unwrap_or(std::ptr::null())
}

/// For a wrapper in another language: makes a fault that it found itself this thread's last error.
/// `status` is one of COVOL_ERROR_*. The texts are copied, and either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_set_last_error(
    status: i32,
    name: *const c_char,
    message: *const c_char,
) {
    // SAFETY: a text that is not NULL ends with a zero.
    let [name, message] = [name, message].map(|text| {
        (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
    });
    let mut diagnostic = Diagnostic::new(general_code(status), message.unwrap_or_default());
    diagnostic.place.name = name;
    publish_error(Some(&diagnostic.into()));
}
