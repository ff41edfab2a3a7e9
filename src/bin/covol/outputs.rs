//! Checks the files that a command is to write, before it does its work.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use covol::{Options, check_picture_name, check_writable};

use crate::arguments::typed;
use crate::idle::{path, picture};

pub fn check(
    command: &str,
    matches: &ArgMatches,
    options: &Options,
) -> Result<(), Box<dyn std::error::Error>> {
    picture(command, matches).map(check_picture_name).transpose()?;
    let given = |flag: &'static str| Some((flag, path(matches, flag)?.to_owned()));
    let mut files =
        Vec::from_iter(["output", "plot", "report", "changes"].into_iter().filter_map(given));
    // A page may be named by both --html and --output.
    files.extend(given("html").filter(|page| files.iter().all(|file| file.1 != page.1)));
    files.extend(graph(matches, options).map(|graph| ("graph", graph)));
    for (number, (flag, file)) in files.iter().enumerate() {
        check_writable(file)?;
        let is_stream = file.exists() && !file.is_file();
        let is_same = |other: &&(_, PathBuf)| !is_stream && in_full(&other.1) == in_full(file);
        if let Some((other, _)) = files[..number].iter().find(is_same) {
            let name = file.display();
            return Err(
                format!("--{other} and --{flag} both name {name}; give each its own file").into()
            );
        }
    }
    Ok(())
}

/// The graph that goes beside an MPAS file, if it was given a name.
fn graph(matches: &ArgMatches, options: &Options) -> Option<PathBuf> {
    let output = path(matches, "output").filter(|output| options.format_for(output) == "mpas")?;
    let name = typed(matches, "graph").filter(|name| !["none", "auto"].contains(name))?;
    Some(output.with_file_name("").join(name))
}

fn in_full(file: &Path) -> PathBuf {
    file.canonicalize().or_else(|_| std::path::absolute(file)).unwrap_or_else(|_| file.to_owned())
}
