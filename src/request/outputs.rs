//! The files that a job writes. They are checked before it does its work.

use std::path::{Path, PathBuf};

use super::summary::Summary;
use super::{READ, Request};
use crate::error::{Result, bail};
use crate::io::{self, check_writable, is_stream};
use crate::options::Format;
use crate::picture::check_picture_name;
use crate::{Mesh, Options, Report};

fn in_full(file: &Path) -> PathBuf {
    file.canonicalize().or_else(|_| std::path::absolute(file)).unwrap_or_else(|_| file.to_owned())
}

impl Request {
    pub(super) fn check_outputs(&self, options: &Options) -> Result<()> {
        self.picture().map(check_picture_name).transpose()?;
        if options.context.on_write.is_some() {
            return Ok(());
        }
        let given = |name: &'static str| Some((name, self.path(name)?.to_owned()));
        let mut files = Vec::from_iter(
            ["output", "plot", "report", "changes", "map"].into_iter().filter_map(given),
        );
        // A page may be named by both html and output.
        files.extend(given("html").filter(|page| files.iter().all(|file| file.1 != page.1)));
        files.extend(self.graph(options).map(|graph| ("graph", graph)));
        for (number, (name, file)) in files.iter().enumerate() {
            check_writable(file)?;
            let is_same = |other: &Path| !is_stream(file) && in_full(other) == in_full(file);
            // A mesh, or a file of values, may be rewritten in place. No other input is meant to be replaced.
            let rewritten = match (*name, self.command) {
                ("output", "optimise" | "refine" | "convert") => "mesh",
                ("output", "remap") => "values",
                _ => "",
            };
            let mut inputs = READ
                .iter()
                .filter(|&&input| input != rewritten)
                .flat_map(|input| self.paths(input));
            if let Some(input) = inputs.find(|input| is_same(input)) {
                bail!(Argument, file: input, name: name, "{name} would replace the input {}; give it another name", input.display());
            }
            if let Some((other, _)) = files[..number].iter().find(|other| is_same(&other.1)) {
                bail!(Argument, file: file, name: name, "{other} and {name} both name {}; give each its own file", file.display());
            }
        }
        Ok(())
    }

    /// The graph that goes beside an MPAS file.
    fn graph(&self, options: &Options) -> Option<PathBuf> {
        let has_graph = self.gives_mesh() && self.writes(&[Format::Mpas], options);
        io::graph_beside(self.path("output").filter(|_| has_graph)?, &options.settings)
    }

    /// Writes a result, and the picture and the report that were asked for. One that is written is summed up.
    pub(super) fn deliver(
        &self,
        mesh: &Mesh,
        report: impl FnOnce() -> Result<Report>,
        options: &Options,
    ) -> Result<Option<Summary>> {
        let mut rows = None;
        if let Some(path) = self.path("output") {
            let Options { settings, context } = options;
            io::write_mesh(
                mesh,
                path,
                &mut |mesh, grid, list| {
                    Summary::for_model(mesh, grid, list, options).map(|found| rows = Some(found))
                },
                settings,
                context,
            )?;
        }
        self.path("plot").into_iter().try_for_each(|path| mesh.plot(path, options))?;
        if let Some(path) = self.path("report") {
            report()?.write(mesh, path, options)?;
        }
        Ok(rows.map(|rows| Summary::of(mesh, options).and(rows)))
    }
}
