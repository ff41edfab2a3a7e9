//! What each subcommand does.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::ArgMatches;
use covol::{Mesh, Options, Spacing};

use crate::arguments;
use crate::progress::Progress;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub fn run(matches: &ArgMatches) -> Outcome<()> {
    let (name, matches) = matches.subcommand().expect("a subcommand is required");
    let mut options = arguments::options(matches)?;
    let progress = (!matches.get_flag("quiet")).then(|| Progress::attach(&mut options));
    let call = Call { matches, options };
    let results = match name {
        "optimise" => call.optimise(),
        _ => call.report(),
    }?;
    drop(progress);
    Ok(io::stdout().write_all(results.as_bytes())?)
}

struct Call<'a> {
    matches: &'a ArgMatches,
    options: Options,
}

impl Call<'_> {
    fn path(&self, name: &str) -> &PathBuf {
        self.matches.get_one(name).expect("the argument is required")
    }

    fn spacing(&self) -> covol::Result<Option<Spacing>> {
        let read = |path: &PathBuf| match path.to_str().and_then(|text| text.parse().ok()) {
            Some(length) => Spacing::constant(length),
            None => Spacing::read(path, &self.options),
        };
        self.matches.get_one("spacing").map(read).transpose()
    }

    fn optimise(&self) -> Outcome<String> {
        let mut mesh = Mesh::read(self.path("mesh"), &self.options)?;
        let spacing = self.spacing()?;
        let before = headline(&mesh)?;
        mesh.optimise(spacing.as_ref(), &self.options)?;
        mesh.write(self.path("output"), &self.options)?;
        let mut table = format!("{:<18}{:>10}{:>10}\n", "", "before", "after");
        for ((name, before), (_, after)) in before.iter().zip(headline(&mesh)?) {
            table += &format!("{name:<18}{before:>10}{after:>10}\n");
        }
        Ok(table)
    }

    fn report(&self) -> Outcome<String> {
        let report =
            Mesh::read(self.path("mesh"), &self.options)?.report(self.spacing()?.as_ref())?;
        Ok(match self.matches.get_flag("json") {
            true => report.to_json() + "\n",
            false => report.to_string(),
        })
    }
}

/// The few figures that say whether a mesh is usable, at a small part of a report's cost.
fn headline(mesh: &Mesh) -> covol::Result<[(&'static str, String); 5]> {
    let least = |name: &str| -> covol::Result<String> {
        Ok(format!("{:.4}", mesh.reals(name)?.values.into_iter().fold(1.0, f64::min)))
    };
    let outside = mesh.reals("inside")?.values.into_iter().filter(|&inside| inside <= 0.0);
    Ok([
        ("vertices", mesh.vertex_count().to_string()),
        ("triangles", mesh.triangle_count().to_string()),
        ("poorly_staggered", outside.count().to_string()),
        ("qd_min", least("qd")?),
        ("qt_min", least("qt")?),
    ])
}
