//! The commands that improve a mesh, change one place of it, or cut one out.

use std::fmt::Write;

use super::summary::Summary;
use super::{Outcome, Request, numbers_in};
use crate::error::{Result, bail};
use crate::options::{Format, Key};
use crate::{Domain, Grid, Local, Mesh, Options, Remap, io};

impl Request {
    /// The vertices that the input `within` chooses, if it is given.
    fn within(&self, mesh: &Mesh, options: &Options) -> Result<Option<Vec<bool>>> {
        let Some(path) = self.path("within") else { return Ok(self.mask.clone()) };
        match numbers_in(path).filter(|_| !path.exists()).map(<[f64; 4]>::try_from) {
            None => mesh.within(&Domain::read(path, options)?, options),
            Some(Ok(sides)) => mesh.within_box(sides, options),
            Some(Err(_)) => bail!(Option, name: "within", "within is \"{}\"; expected a file, or four numbers W,E,S,N", path.display()),
        }
        .map(Some)
    }

    /// Optimises or refines a mesh.
    pub(super) fn change(&self, options: &Options) -> Result<Outcome> {
        let (input, refines) =
            (Mesh::read(self.needed("mesh"), options)?, self.command == "refine");
        let (spacing, within) =
            (self.spacing(input.axes().is_in_metres(), options)?, self.within(&input, options)?);
        let coast = self.path("outline").map(|path| Domain::read(path, options)).transpose()?;
        let local = Local { within: within.as_deref(), coast: coast.as_ref(), bathymetry: None };
        let is_local = refines || within.is_some();
        // The rest of the mesh is not meant to follow the spacing of one place.
        let report =
            |mesh: &Mesh| mesh.report_with(spacing.as_ref().filter(|_| !is_local), options);
        let before = self.has("output").then(|| Summary::of(&input, options));
        let earlier = self.has("report").then(|| report(&input)).transpose()?;
        let mut mesh = match &spacing {
            Some(spacing) if refines => input.refined(spacing, local, options),
            _ if is_local => input.optimised_within(spacing.as_ref(), local, options),
            _ => input.optimised(spacing.as_ref(), options),
        }?;
        // A whole mesh's input is not kept without need, as it may be large.
        let input = (is_local || self.has("map")).then_some(input);
        match (&self.paths("bathymetry")[..], &input) {
            (paths @ [_, ..], Some(input)) if is_local => {
                mesh.renew_depths(input, paths, options)?
            }
            _ => self
                .bathymetry_under(&mesh, options)?
                .into_iter()
                .try_for_each(|bed| mesh.sample_depths_with(&bed, options))?,
        }
        let compared = || {
            let mut own = report(&mesh)?;
            earlier.iter().for_each(|earlier| own.set_before(earlier));
            Ok(own)
        };
        let after = self.deliver(&mesh, compared, options)?;
        input.iter().try_for_each(|input| self.write_map(input, &mesh, options))?;
        Ok(Outcome::of(mesh, before.zip(after).map(|(before, after)| after.beside(&before))))
    }

    pub(super) fn cut(&self, options: &Options) -> Result<Outcome> {
        let parent = Mesh::read(self.needed("mesh"), options)?;
        let Some(within) = self.within(&parent, options)? else {
            bail!(Option, name: "within", "cut needs the input within")
        };
        let mesh = parent.cut(&within, options)?;
        let summary = self.deliver(&mesh, || mesh.report_with(None, options), options)?;
        self.write_map(&parent, &mesh, options)?;
        Ok(Outcome::of(mesh, summary.map(|summary| summary.to_string())))
    }

    /// Lists the input's number for each element of the output, from 1.
    fn write_map(&self, input: &Mesh, mesh: &Mesh, options: &Options) -> Result<()> {
        let Some(path) = self.path("map") else { return Ok(()) };
        let mut text = String::from("element,number,input,sign\n");
        let mut list = |element: &str, origins: Vec<i32>, sign: &dyn Fn(usize) -> f64| {
            for (index, origin) in origins.into_iter().enumerate() {
                let sign = if origin < 0 { 0.0 } else { sign(index) };
                _ = writeln!(text, "{element},{},{},{sign}", index + 1, origin + 1);
            }
        };
        if self.writes(&[Format::Mpas], options) {
            // Writing the output has warned of all that concerns its grid.
            let mut quiet = Options { context: options.context.muted(), ..options.clone() };
            if !quiet.settings.is_given(Key::Numbering) {
                quiet.set("numbering", "file")?;
            }
            let remap = Remap::between_grids(
                &Grid::new(input, None, &quiet)?,
                &Grid::new(mesh, None, &quiet)?,
                &quiet,
            )?;
            let (offsets, weights) =
                (remap.ints("edge_offsets")?.values, remap.reals("edge_weights")?.values);
            list("cell", remap.ints("kept_cells")?.values, &|_| 1.0);
            list("edge", remap.ints("kept_edges")?.values, &|edge| weights[offsets[edge] as usize]);
        } else {
            list("vertex", mesh.ints("input_vertices")?.values, &|_| 1.0);
            list("triangle", mesh.ints("input_triangles")?.values, &|_| 1.0);
        }
        io::save_text(path, &text, &options.context)
    }
}
