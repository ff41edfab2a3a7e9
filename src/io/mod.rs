//! Files. One module a format.

mod atomic;
mod msh;
mod text;

use std::path::Path;

use crate::error::{Result, error};
use crate::mesh::Mesh;
use crate::options::Options;
use crate::spacing::Spacing;

/// Reads a whole file and hands it to `parse`, whose errors get the file's name.
fn load<T>(path: &Path, parse: impl FnOnce(Vec<u8>) -> Result<T>) -> Result<T> {
    std::fs::read(path)
        .map_err(|cause| error!(Io, "cannot read it: {cause}"))
        .and_then(parse)
        .map_err(|error| error.within(path.display()))
}

impl Mesh {
    /// Reads a JIGSAW `.msh` file. One that holds only points gives their regular triangulation.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        load(path.as_ref(), |bytes| msh::File::parse(bytes)?.into_mesh(options))
    }

    /// Writes a JIGSAW `.msh` file with weights. A failure leaves an existing file as it was.
    pub fn write(&self, path: impl AsRef<Path>, _options: &Options) -> Result<()> {
        let path = path.as_ref();
        atomic::write(path, |out| msh::write(self, out))
            .map_err(|cause| error!(Io, "{}: cannot write it: {cause}", path.display()))
    }
}

impl Spacing {
    /// Reads a JIGSAW `.msh` file with values on a grid or on a triangle mesh.
    pub fn read(path: impl AsRef<Path>, _options: &Options) -> Result<Self> {
        load(path.as_ref(), |bytes| msh::File::parse(bytes)?.into_spacing())
    }
}
