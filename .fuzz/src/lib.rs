//! What the fuzz targets share.

use std::path::PathBuf;
use std::sync::LazyLock;

use covol::{ErrorKind, Options};
use tempfile::TempDir;

/// Writes a file in the run's own folder.
pub fn saved(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// Options that keep each job small.
pub fn options() -> Options {
    let mut options = Options::default();
    options.set("max_vertices", "300").unwrap();
    options
}

/// Any refusal is fine, except one that blames covol.
pub fn unless_refused<T>(result: covol::Result<T>) -> Option<T> {
    result.inspect_err(|error| assert_ne!(error.kind(), ErrorKind::Internal, "{error}")).ok()
}
