//! Chooses the format to write, and says what it cannot hold.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::atomic::Draft;
use super::{fort14, mpas, msh, save, ugrid, vtk};
use crate::error::{Result, bail};
use crate::grid::{Grid, Layout, View};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::{Key, Options};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Msh,
    Mpas,
    UgridTriangles,
    UgridCells,
    Fort14,
    Gr3,
    VtkTriangles,
    VtkCells,
}

impl Format {
    fn chosen(path: &Path, options: &Options) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        match (
            options.word(Key::Format),
            name.rsplit_once('.').map_or("", |(_, extension)| extension),
        ) {
            ("auto", _) if name.ends_with("_net.nc") => Self::UgridTriangles,
            ("mpas", _) | ("auto", "nc") => Self::Mpas,
            ("ugrid_triangles", _) => Self::UgridTriangles,
            ("ugrid_cells", _) => Self::UgridCells,
            ("fort14", _) | ("auto", "14" | "grd") => Self::Fort14,
            ("gr3", _) | ("auto", "gr3" | "ll") => Self::Gr3,
            ("vtk_triangles", _) | ("auto", "vtu") => Self::VtkTriangles,
            ("vtk_cells", _) => Self::VtkCells,
            _ => Self::Msh,
        }
    }

    fn warn_of_losses(self, mesh: &Mesh, options: &Options) {
        let harm = match self {
            Self::Mpas => {
                "stock MPAS-Ocean and Omega assume that each dual edge bisects its primal edge"
            }
            Self::UgridTriangles | Self::UgridCells => {
                "Delft3D FM ignores them and recomputes circumcentres"
            }
            Self::Fort14 | Self::Gr3 => {
                "this format cannot hold them, and its models use circumcentres or centroids"
            }
            _ => return,
        };
        if mesh.sites.iter().any(|site| site.weight != mesh.sites.0[0].weight) {
            options.warn(format_args!("the mesh has weights, but {harm}; for those models, mesh or optimise with mode=primal"));
        }
        if matches!(self, Self::Fort14 | Self::Gr3) && !mesh.has_depths() {
            options.warn(format_args!(
                "the mesh has no depths, so they were written as 0; take them from a bathymetry"
            ));
        }
    }
}

impl Mesh {
    /// Writes the mesh in the format that the option `format`, or else the path's ending, names.
    /// A failure leaves an existing file as it was.
    pub fn write(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let path = path.as_ref();
        self.at_radius(options)?.write_as(path, Format::chosen(path, options), options)
    }

    pub(crate) fn write_as(&self, path: &Path, format: Format, options: &Options) -> Result<()> {
        let each = match format {
            Format::Msh | Format::Mpas => 8,
            Format::Fort14 | Format::Gr3 | Format::UgridTriangles => 60,
            _ => 400,
        };
        memory::ensure_with(
            options.threads(),
            self.vertex_count() + self.triangle_count(),
            each,
            "vertices and triangles",
        )?;
        if matches!(format, Format::Mpas | Format::UgridCells) {
            let usual = if format == Format::Mpas { "whole" } else { "closed" };
            let cells =
                Some(options.word(Key::Cells)).filter(|&word| word != "auto").unwrap_or(usual);
            let grid = View {
                mesh: self,
                layout: &Layout::new(self, None, cells == "closed", options)?,
                part: None,
            };
            grid.warn_of_faults(options);
            return grid.write(path, format, options);
        }
        let is_listed = matches!(format, Format::Fort14 | Format::Gr3);
        if is_listed && self.periods() != [0.0; 2] {
            bail!(
                Unsupported,
                "fort.14 and gr3 cannot hold a periodic mesh; write it as mpas, ugrid_triangles or msh"
            );
        }
        let needs_degrees = (self.radius().is_some()
            && (is_listed || format == Format::UgridTriangles))
            || (is_listed && super::is_named_lonlat(path));
        let in_degrees = self.is_written_in_degrees(needs_degrees, options)?;
        let degrees = in_degrees.then(|| self.in_degrees());
        let place = |point| degrees.as_ref().map_or(point, |degrees| degrees(point));
        save(path, options, |out| match format {
            Format::Msh => msh::write(self, in_degrees, options, out),
            Format::UgridTriangles => ugrid::write_triangles(self, in_degrees, place, options, out),
            Format::VtkTriangles => vtk::write_triangles(self, place, options, out),
            Format::VtkCells => vtk::write_cells(self, place, options, out),
            _ => fort14::write(self, format == Format::Gr3, in_degrees, place, options, out),
        })?;
        format.warn_of_losses(self, options);
        Ok(())
    }

    fn is_written_in_degrees(&self, is_needed: bool, options: &Options) -> Result<bool> {
        let in_degrees = is_needed || options.word(Key::OutputCoordinates) == "lonlat";
        if in_degrees && !self.is_lonlat() {
            bail!(Argument, "cannot write it as lonlat: the mesh was made from planar coordinates");
        }
        Ok(in_degrees)
    }
}

impl Grid {
    /// Writes the cells as MPAS NetCDF with its graph, or as UGRID if the option `format` is
    /// `ugrid_cells`. A failure leaves existing files as they were.
    pub fn write(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let format = match options.word(Key::Format) {
            "auto" | "mpas" => Format::Mpas,
            "ugrid_cells" => Format::UgridCells,
            other => bail!(
                Option,
                "a grid cannot be written as {other}; use mpas or ugrid_cells, or write the mesh"
            ),
        };
        self.whole("write")?.write(path.as_ref(), format, options)
    }
}

impl View<'_> {
    fn write(self, path: &Path, format: Format, options: &Options) -> Result<()> {
        let mesh = self.mesh;
        if format == Format::UgridCells {
            mesh.ensure_room(200)?;
            let in_degrees = mesh.is_written_in_degrees(mesh.radius().is_some(), options)?;
            let degrees = in_degrees.then(|| mesh.in_degrees());
            let place = |point| degrees.as_ref().map_or(point, |degrees| degrees(point));
            save(path, options, |out| ugrid::write_cells(self, in_degrees, place, options, out))?;
        } else {
            self.write_mpas(path, options)?;
        }
        format.warn_of_losses(mesh, options);
        Ok(())
    }

    /// The files belong together, so none is put in place until all are complete.
    fn write_mpas(self, path: &Path, options: &Options) -> Result<()> {
        let graph = match options.text(Key::Graph) {
            Some("none") => None,
            None if path.exists() && !path.is_file() => None,
            name => Some(path.with_file_name("").join(name.unwrap_or("graph.info"))),
        };
        memory::ensure(self.layout.max_edges, 16 * mpas::ROWS_AT_ONCE, "sides to a cell")?;
        let parts = options.int(Key::Parts) as usize;
        if graph.as_deref() == Some(path) || (graph.is_none() && parts > 1) {
            bail!(Option, "the graph needs a name of its own; set the option graph");
        }
        let owners = (parts > 1).then(|| self.partition(parts)).transpose()?;
        let mut drafts = vec![Draft::new(path, options, |out| mpas::write(self, options, out))?];
        if let Some(graph) = graph {
            drafts.push(Draft::new(&graph, options, |out| mpas::write_graph(self, out))?);
            if let Some(owners) = owners {
                let mut name = graph.into_os_string();
                name.push(format!(".part.{parts}"));
                drafts.push(Draft::new(&PathBuf::from(name), options, |out| {
                    owners.iter().try_for_each(|owner| writeln!(out, "{owner}"))
                })?);
            }
        }
        drafts.into_iter().try_for_each(Draft::commit)
    }
}
