//! Checks the files that a command is to write, before it does its work.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use covol::{Options, check_picture_name, check_writable, is_stream};

use crate::arguments::{Region, makes_mesh, typed};
use crate::idle::{path, picture};

pub fn check(
    command: &str,
    matches: &ArgMatches,
    options: &Options,
) -> Result<(), Box<dyn std::error::Error>> {
    picture(command, matches).map(check_picture_name).transpose()?;
    let given = |flag: &'static str| Some((flag, path(matches, flag)?.to_owned()));
    let mut files = Vec::from_iter(
        ["output", "plot", "report", "changes", "map"].into_iter().filter_map(given),
    );
    // A page may be named by both --html and --output.
    files.extend(given("html").filter(|page| files.iter().all(|file| file.1 != page.1)));
    files.extend(graph(command, matches, options).map(|graph| ("graph", graph)));
    for (number, (flag, file)) in files.iter().enumerate() {
        check_writable(file)?;
        let is_stream = is_stream(file);
        let is_same = |other: &&(_, PathBuf)| !is_stream && in_full(&other.1) == in_full(file);
        // A mesh, or a file of values, may be rewritten in place. No other input is meant to be replaced.
        let rewritten = match (*flag, command) {
            ("output", "optimise" | "refine" | "convert") => "mesh",
            ("output", "remap") => "values",
            _ => "",
        };
        if let Some(input) =
            inputs(matches, rewritten).find(|input| !is_stream && in_full(input) == in_full(file))
        {
            return Err(format!(
                "--{flag} would replace the input {}; give it another name",
                input.display()
            )
            .into());
        }
        if let Some((other, _)) = files[..number].iter().find(is_same) {
            let name = file.display();
            return Err(
                format!("--{other} and --{flag} both name {name}; give each its own file").into()
            );
        }
    }
    Ok(())
}

fn inputs<'a>(matches: &'a ArgMatches, except: &'a str) -> impl Iterator<Item = &'a PathBuf> {
    let flags =
        ["mesh", "before", "outline", "land", "lines", "bathymetry", "spacing", "values", "to"];
    let region = matches.try_get_one("within").ok().flatten().and_then(|region| match region {
        Region::File(path) => Some(path),
        Region::Box(_) => None,
    });
    flags
        .into_iter()
        .filter(move |&flag| flag != except)
        .filter_map(|flag| matches.try_get_many(flag).ok()?)
        .flatten()
        .chain(region)
}

/// The graph that goes beside an MPAS file.
fn graph(command: &str, matches: &ArgMatches, options: &Options) -> Option<PathBuf> {
    let output = path(matches, "output").filter(|output| options.format_for(output) == "mpas")?;
    let name = match typed(matches, "graph") {
        _ if !makes_mesh(command) && command != "convert" => return None,
        Some("none") => return None,
        None | Some("auto") if is_stream(output) => return None,
        None | Some("auto") => "graph.info",
        Some(name) => name,
    };
    Some(output.with_file_name("").join(name))
}

fn in_full(file: &Path) -> PathBuf {
    file.canonicalize().or_else(|_| std::path::absolute(file)).unwrap_or_else(|_| file.to_owned())
}
