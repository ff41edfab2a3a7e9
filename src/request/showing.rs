//! The commands that make no mesh.

use std::path::Path;

use super::{Outcome, Request};
use crate::error::Result;
use crate::options::Key;
use crate::{Mesh, Options, Verdict, io};

fn saying(text: String) -> Result<Outcome> {
    Ok(Outcome { text, ..Outcome::default() })
}

impl Request {
    /// Reads a mesh that will not be written, and so not be scaled.
    fn read_to_show(&self, options: &Options) -> Result<Mesh> {
        let (mesh, settings) = (Mesh::read(self.needed("mesh"), options)?, &options.settings);
        if settings.radius != mesh.radius() {
            settings.warn_of_idle(
                &[Key::Radius],
                "here it is for a file in degrees that states no radius",
                &options.context,
            );
        }
        Ok(mesh)
    }

    pub(super) fn report(&self, options: &Options) -> Result<Outcome> {
        let mesh = self.read_to_show(options)?;
        let spacing = self.spacing(mesh.axes().is_in_metres(), options)?;
        let mut report = mesh.report_with(spacing.as_ref(), options)?;
        let measure =
            |path: &Path| Mesh::read(path, options)?.report_with(spacing.as_ref(), options);
        self.path("before")
            .map(measure)
            .transpose()?
            .iter()
            .for_each(|before| report.set_before(before));
        let (page, output) = (self.path("html"), self.path("output"));
        let text = match (self.has("html"), self.has("json")) {
            (true, _) => Some(report.to_html(&mesh, options)?),
            (_, true) => Some(report.to_json() + "\n"),
            _ => None,
        };
        match (page.or(output), text) {
            (None, text) => return saying(text.unwrap_or_else(|| report.to_string())),
            (Some(path), Some(text)) => io::save_text(path, &text, &options.context)?,
            (Some(path), None) => report.write(&mesh, path, options)?,
        }
        let besides = output.filter(|&output| page.is_some_and(|page| page != output));
        besides.map(|output| report.write(&mesh, output, options)).transpose()?;
        saying(String::new())
    }

    pub(super) fn check(&self, options: &Options) -> Result<Outcome> {
        let list = self.read_to_show(options)?.checklist(options)?;
        let text = if self.has("json") { list.to_json() + "\n" } else { list.to_string() };
        let failure = (list.verdict() == Verdict::Failed).then(|| {
            format!("{}: the model would fail on this mesh", self.needed("mesh").display())
        });
        Ok(Outcome { text, failure, mesh: None })
    }

    pub(super) fn plot(&self, options: &Options) -> Result<Outcome> {
        self.read_to_show(options)?.plot(self.needed("output"), options)?;
        saying(String::new())
    }

    pub(super) fn remap(&self, options: &Options) -> Result<Outcome> {
        let (from, to) = (self.read_to_show(options)?, Mesh::read(self.needed("to"), options)?);
        from.remap_file(&to, self.needed("values"), self.needed("output"), options)?;
        saying(String::new())
    }
}
