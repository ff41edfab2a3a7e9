//! Reads a whole file into memory.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::context::Context;
use crate::error::{Error, Result, error};

/// The bytes between two chances to cancel.
const PORTION: usize = 1 << 21;

/// Reads a whole file and hands it to `parse`, whose errors and warnings get the file's name.
pub(crate) fn load<T>(
    path: &Path,
    context: &Context,
    parse: impl FnOnce(Vec<u8>, &Context) -> Result<T>,
) -> Result<T> {
    context.in_file(path, |context| parse(read_whole(path, context)?, context))
}

pub(super) fn read_whole(path: &Path, context: &Context) -> Result<Vec<u8>> {
    let mut file = File::open(path).map_err(failure)?;
    let size = file.metadata().ok().filter(|found| found.is_file()).map_or(0, |found| found.len());
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize).map_err(|cause| failure(cause.into()))?;
    #[cfg(unix)]
    if bytes.capacity() > PORTION {
        drop(bytes);
        bytes = read_on_threads(&mut file, size as usize, context)?;
    }
    while (&mut file).take(PORTION as u64).read_to_end(&mut bytes).map_err(failure)? > 0 {
        context.progress("read", 0.0)?;
    }
    if bytes.is_empty() { Err(error!(Format, "the file is empty")) } else { Ok(bytes) }
}

/// The first `size` bytes, for which there must be room. The file is left just after them.
#[cfg(unix)]
fn read_on_threads(file: &mut File, size: usize, context: &Context) -> Result<Vec<u8>> {
    use std::io::{Seek, SeekFrom};
    use std::os::unix::fs::FileExt;

    let mut bytes = vec![0; size];
    let fill = |start: usize, portion: &mut [u8]| file.read_exact_at(portion, start as u64);
    crate::parallel::stream_chunks(context.threads(), &mut bytes, PORTION, fill, |filled| {
        filled.map_err(failure).and_then(|()| context.progress("read", 0.0))
    })?;
    file.seek(SeekFrom::Start(size as u64)).map_err(failure)?;
    Ok(bytes)
}

fn failure(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::OutOfMemory => error!(OutOfMemory, "there is not enough memory to read it"),
        _ => error!(Io, "cannot read it: {cause}"),
    }
}
