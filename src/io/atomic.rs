//! Writes a file completely or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub(crate) type Output = BufWriter<File>;

/// Fills a file beside `path`, then renames it into place.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut Output) -> io::Result<()>,
) -> io::Result<()> {
    let fill = |file: File| {
        let mut out = BufWriter::with_capacity(1 << 18, file);
        fill(&mut out)?;
        out.flush()
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        // A device or a pipe must be written, not replaced.
        return fill(File::create(path)?);
    }
    // Follows a link, so that the link survives.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let (draft, file) = create_draft(&target)?;
    if let Some(found) = existing {
        // Some file systems have no permissions to keep.
        _ = file.set_permissions(found.permissions());
    }
    fill(file)
        .and_then(|()| fs::rename(&draft, &target))
        .inspect_err(|_| _ = fs::remove_file(&draft))
}

fn create_draft(target: &Path) -> io::Result<(PathBuf, File)> {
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
