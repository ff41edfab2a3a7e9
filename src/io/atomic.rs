//! Writes a file completely or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::context::Context;
use crate::error::{Error, Result, error};

pub(crate) type Output<'a> = BufWriter<Watched<'a>>;

/// A file whose writing the caller can cancel.
pub(crate) struct Watched<'a> {
    file: File,
    context: &'a Context,
    is_cancelled: bool,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_cancelled {
            return Err(io::ErrorKind::Other.into());
        }
        self.context
            .progress("write", 0.0)
            .inspect_err(|_| self.is_cancelled = true)
            .map_err(io::Error::other)?;
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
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
    /// Where it is and where it goes; `None` once it is there.
    pending: Option<(PathBuf, PathBuf)>,
}

impl Draft {
    pub fn new(
        path: &Path,
        context: &Context,
        fill: impl FnOnce(&mut Output) -> io::Result<()>,
    ) -> Result<Self> {
        let mut draft = Self { name: path.to_owned(), pending: None };
        let filled = draft.open().and_then(|file| {
            let mut out =
                BufWriter::with_capacity(1 << 18, Watched { file, context, is_cancelled: false });
            fill(&mut out)?;
            close(out.into_inner()?.file)
        });
        filled.map_err(|cause| draft.failure(cause)).map(|()| draft)
    }

    fn open(&mut self) -> io::Result<File> {
        let existing = fs::metadata(&self.name).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            // A device or a pipe must be written, not replaced.
            return File::create(&self.name);
        }
        // Follows a link, so that the link survives.
        let target = fs::canonicalize(&self.name).unwrap_or_else(|_| self.name.clone());
        let (draft, file) = create_beside(&target)?;
        self.pending = Some((draft, target));
        if let Some(found) = existing {
            // Some file systems have no permissions to keep.
            _ = file.set_permissions(found.permissions());
        }
        Ok(file)
    }

    pub fn commit(mut self) -> Result<()> {
        if let Some((draft, target)) = &self.pending {
            fs::rename(draft, target).map_err(|cause| self.failure(cause))?;
        }
        self.pending = None;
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
        if let Some((draft, _)) = &self.pending {
            _ = fs::remove_file(draft);
        }
    }
}

/// Whether a path is a pipe or a device, beside which no other file belongs.
pub(super) fn is_stream(path: &Path) -> bool {
    path.exists() && !path.is_file()
}

/// Fails now if a file could not be written there later. It leaves everything as it was.
pub fn check_writable(path: &Path) -> Result<()> {
    let mut draft = Draft { name: path.to_owned(), pending: None };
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

fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0;
    loop {
        let draft = target.with_file_name(format!(".covol-{}-{attempt}.tmp", std::process::id()));
        match File::create_new(&draft) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists && attempt < 10_000 => {
                attempt += 1
            }
            result => return result.map(|file| (draft, file)),
        }
    }
}
