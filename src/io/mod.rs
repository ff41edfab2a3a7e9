//! Files. One module a format.

mod atomic;
mod features;
mod geojson;
mod msh;
mod netcdf;
mod shapefile;
mod text;
mod vtk;

use std::path::Path;

use crate::domain::Domain;
use crate::error::{Result, bail, error};
use crate::mesh::Mesh;
use crate::options::{Key, Options};
use crate::spacing::{Bathymetry, Spacing};

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Msh,
    VtkTriangles,
    VtkCells,
}

/// Writes a file completely or not at all.
pub(crate) fn save(
    path: &Path,
    fill: impl FnOnce(&mut atomic::Output) -> std::io::Result<()>,
) -> Result<()> {
    atomic::write(path, fill)
        .map_err(|cause| error!(Io, "{}: cannot write it: {cause}", path.display()))
}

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

    /// Writes the mesh in the format that the option `format` or the path's extension names:
    /// JIGSAW `.msh` with weights, or VTK. A failure leaves an existing file as it was.
    pub fn write(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let path = path.as_ref();
        let format = match options.word(Key::Format) {
            "vtk_triangles" => Format::VtkTriangles,
            "vtk_cells" => Format::VtkCells,
            "auto" if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("vtu")) => {
                Format::VtkTriangles
            }
            _ => Format::Msh,
        };
        self.write_as(path, format, options)
    }

    pub(crate) fn write_as(&self, path: &Path, format: Format, options: &Options) -> Result<()> {
        let in_degrees = options.word(Key::OutputCoordinates) == "lonlat";
        if in_degrees && !self.is_lonlat() {
            bail!(
                Argument,
                "output_coordinates is lonlat, but the mesh was made from planar coordinates"
            );
        }
        let place = |point| if in_degrees { self.lonlat(point) } else { point };
        save(path, |out| match format {
            Format::Msh => msh::write(self, in_degrees, place, out),
            Format::VtkTriangles => vtk::write_triangles(self, place, out),
            Format::VtkCells => vtk::write_cells(self, place, out),
        })
    }
}

impl Spacing {
    /// Reads a JIGSAW `.msh` file with values on a grid or on a triangle mesh.
    pub fn read(path: impl AsRef<Path>, _options: &Options) -> Result<Self> {
        load(path.as_ref(), |bytes| msh::File::parse(bytes)?.into_spacing())
    }
}

impl Domain {
    /// Reads an outline: JIGSAW `.msh`, GeoJSON or a shapefile, recognised by its content.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        load(path.as_ref(), |bytes| {
            if bytes.starts_with(&shapefile::MAGIC) {
                return shapefile::read(path.as_ref(), bytes, options);
            }
            let text = text::decode(bytes)?;
            match text.trim_ascii_start().first() {
                Some(b'{') => geojson::read(&text, options),
                _ => msh::File::parse(text)?.into_domain(options),
            }
        })
    }
}

impl Bathymetry {
    /// Reads the part of a NetCDF grid that a region needs: west, east, south, north. Without a
    /// region, all of it.
    pub fn read(
        path: impl AsRef<Path>,
        region: Option<[f64; 4]>,
        options: &Options,
    ) -> Result<Self> {
        let path = path.as_ref();
        netcdf::read(path, region, options).map_err(|error| error.within(path.display()))
    }
}
