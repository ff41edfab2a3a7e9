//! Writes a file completely or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::context::Context;
use crate::error::{Error, Result, error};

pub(crate) type Output<'a> = BufWriter<Watched<'a>>;

/// A file whose writing the caller can cancel.
pub(crate) struct Watched<'a> {
    /// `None` if the caller's writer takes the bytes.
    file: Option<File>,
    name: &'a Path,
    context: &'a Context,
    has_stopped: bool,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.has_stopped {
            return Err(io::ErrorKind::Other.into());
        }
        let taken = self.context.progress("write", 0.0).map_err(io::Error::other).and_then(|()| {
            self.context.on_write.iter().try_for_each(|write| write(self.name, bytes))
        });
        taken.inspect_err(|_| self.has_stopped = true)?;
        self.file.as_mut().map_or(Ok(bytes.len()), |file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_mut().map_or(Ok(()), File::flush)
    }
}

/// A network file system may tell of a full disk only now, and dropping a file would ignore that.
fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    {
        let descriptor = std::os::fd::IntoRawFd::into_raw_fd(file);
        // SAFETY: the descriptor is open, and nothing else owns it.
        #[allow(unsafe_code)]
        let status = unsafe { libc::close(descriptor) };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
    #[cfg(not(unix))]
    file.sync_data()
}

/// A complete file beside its target. Unless it is committed, it is removed.
pub(crate) struct Draft {
    name: PathBuf,
    target: PathBuf,
    state: State,
}

enum State {
    /// It is in place, or was written straight to a pipe or a device.
    Done,
    /// It has no name yet, so it goes with the process, however that ends.
    Unnamed(File),
    Hidden(PathBuf),
}

impl Draft {
    fn of(path: &Path) -> Self {
        // Follows a link, so that the link survives.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        Self { name: path.to_owned(), target, state: State::Done }
    }

    pub fn new(
        path: &Path,
        context: &Context,
        fill: impl FnOnce(&mut Output) -> io::Result<()>,
    ) -> Result<Self> {
        let mut draft = Self::of(path);
        let file = context.on_write.is_none().then(|| draft.open()).transpose();
        let filled = file.and_then(|file| {
            let mut out = BufWriter::with_capacity(
                1 << 18,
                Watched { file, name: path, context, has_stopped: false },
            );
            fill(&mut out)?;
            out.into_inner()?.file.map_or(Ok(()), close)
        });
        filled.map_err(|cause| draft.failure(cause)).map(|()| draft)
    }

    fn open(&mut self) -> io::Result<File> {
        if is_stream(&self.name) {
            // A device or a pipe must be written, not replaced.
            return File::create(&self.name);
        }
        let file = if let Some(file) = unnamed::create_beside(&self.target) {
            self.state = State::Unnamed(file.try_clone()?);
            file
        } else {
            let (hidden, file) = hide_beside(&self.target, |name| File::create_new(name))?;
            self.state = State::Hidden(hidden);
            file
        };
        if let Ok(existing) = fs::metadata(&self.target) {
            // Some file systems have no permissions to keep.
            _ = file.set_permissions(existing.permissions());
        }
        Ok(file)
    }

    pub fn commit(mut self) -> Result<()> {
        if let State::Unnamed(file) = &self.state {
            let linked = hide_beside(&self.target, |name| unnamed::link(file, name));
            self.state = State::Hidden(linked.map_err(|cause| self.failure(cause))?.0);
        }
        if let State::Hidden(hidden) = &self.state {
            fs::rename(hidden, &self.target).map_err(|cause| self.failure(cause))?;
        }
        self.state = State::Done;
        Ok(())
    }

    fn failure(&self, cause: io::Error) -> Error {
        cause
            .downcast()
            .unwrap_or_else(|cause| error!(Io, file: &self.name, "{}: cannot write it: {cause}", self.name.display()))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let State::Hidden(hidden) = &self.state {
            _ = fs::remove_file(hidden);
        }
    }
}

/// Whether a path is a pipe or a device, beside which no other file belongs.
pub(crate) fn is_stream(path: &Path) -> bool {
    path.exists() && !path.is_file()
}

/// Fails now if a file could not be written there later. It leaves everything as it was.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    let mut draft = Draft::of(path);
    let is_folder = path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/");
    let opened = match path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        _ if is_folder => Err(io::Error::other("it is a folder; name a file")),
        // Opening a pipe would tell its reader that all has been written.
        _ if is_stream(path) => Ok(()),
        Some(folder) if !folder.exists() => {
            Err(io::Error::other(format!("there is no folder {}", folder.display())))
        }
        _ => draft.open().map(drop),
    };
    opened.map_err(|cause| draft.failure(cause))
}

/// Makes a file under the first hidden name that is free.
fn hide_beside<T>(
    target: &Path,
    make: impl Fn(&Path) -> io::Result<T>,
) -> io::Result<(PathBuf, T)> {
    let mut attempt = 0;
    loop {
        let draft = target.with_file_name(format!(".covol-{}-{attempt}.tmp", std::process::id()));
        match make(&draft) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists && attempt < 10_000 => {
                attempt += 1
            }
            result => return result.map(|file| (draft, file)),
        }
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::ffi::CString;
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::Path;

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    /// `None` where the file system, as a network one may, has no such files.
    pub fn create_beside(target: &Path) -> Option<File> {
        let folder = Path::new(".").join(target.parent()?);
        let file = File::options().write(true).custom_flags(libc::O_TMPFILE).open(folder).ok()?;
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let (from, to) =
            (CString::new(handle(file))?, CString::new(name.as_os_str().as_encoded_bytes())?);
        let here = libc::AT_FDCWD;
        // SAFETY: both texts end with a zero, and outlive the call.
        #[allow(unsafe_code)]
        let status = unsafe {
            libc::linkat(here, from.as_ptr(), here, to.as_ptr(), libc::AT_SYMLINK_FOLLOW)
        };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, Path, io};

    pub fn create_beside(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
