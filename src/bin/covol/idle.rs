//! Flags that no step of a command uses. The library cannot tell, as it sees one call at a time.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use clap::parser::ValueSource;
use covol::{Options, is_fort14};

use crate::arguments::{shapes_mesh, typed};

/// A path that the command takes and was given.
pub fn path<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a Path> {
    matches.try_get_one::<PathBuf>(name).ok()?.map(PathBuf::as_path)
}

fn ends_with(path: Option<&Path>, endings: &[&str]) -> bool {
    let ending = path.and_then(Path::extension).unwrap_or_default();
    endings.iter().any(|known| ending.eq_ignore_ascii_case(known))
}

pub fn picture<'a>(command: &str, matches: &'a ArgMatches) -> Option<&'a Path> {
    path(matches, if command == "plot" { "output" } else { "plot" })
}

fn makes_page(command: &str, matches: &ArgMatches) -> bool {
    let report = path(matches, if command == "report" { "output" } else { "report" });
    matches.try_contains_id("html").unwrap_or(false) || ends_with(report, &["html", "htm"])
}

/// Whether the command makes a picture or a page that can have a title.
pub fn draws(command: &str, matches: &ArgMatches) -> bool {
    match picture(command, matches) {
        None => makes_page(command, matches),
        picture => !ends_with(picture, &["vtu"]),
    }
}

pub fn warn_of_unused_flags(
    command: &str,
    matches: &ArgMatches,
    options: &Options,
) -> covol::Result<()> {
    let (input, output) = (path(matches, "mesh"), path(matches, "output"));
    let is_format =
        |formats: &[&str]| output.is_some_and(|path| formats.contains(&options.format_for(path)));
    if picture(command, matches).is_none() && !makes_page(command, matches) {
        options.warn_of_idle(
            &["show", "colour", "window", "width", "title"],
            "no picture or page is made",
        )?;
    }
    if command == "report" && !makes_page(command, matches) {
        options.warn_of_idle(
            &["model", "format", "open_tag"],
            "only the web page shows a model's checks",
        )?;
    }
    if path(matches, "bathymetry").is_none() {
        options.warn_of_idle(
            &["beta", "variable", "sea_level", "floodplain"],
            "it is for --bathymetry",
        )?;
    }
    if path(matches, "spacing")
        .or(path(matches, "bathymetry").filter(|_| command == "mesh"))
        .is_none()
    {
        options.warn_of_idle(&["spacing_cover", "spacing_variable"], "it is for --spacing")?;
    }
    if !matches!(command, "mesh" | "check")
        && !makes_page(command, matches)
        && !is_format(&["mpas", "ugrid_cells", "vtk_cells", "scrip"])
    {
        let keys: &[&str] = match command {
            "cut" => &[],
            "optimise" | "refine" => &["pieces"],
            _ => &["cells", "pieces"],
        };
        options.warn_of_idle(keys, "the output holds triangles, not cells")?;
    }
    if shapes_mesh(command)
        && typed(matches, "cells") == Some("closed")
        && !is_format(&["mpas", "ugrid_cells", "vtk_cells", "scrip"])
    {
        options.warn_of_idle(&["cells"], "the output holds triangles, not cells")?;
    }
    let uses_boundaries = || {
        is_format(&["fort14", "gr3", "gmsh", "2dm"])
            || command == "cut"
            || typed(matches, "open_boundary").is_some()
            || typed(matches, "model").is_some()
    };
    if typed(matches, "open_tag").is_some()
        && ["land", "h_coast", "cells_across", "region"].iter().all(|name| {
            !matches.try_contains_id(name).unwrap_or(false)
                || matches.value_source(name) == Some(ValueSource::DefaultValue)
        })
        && !uses_boundaries()
        && !input.is_some_and(is_fort14)
    {
        options.warn_of_idle(&["open_tag"], "no fort.14 or gr3 file is read or written")?;
    }
    Ok(())
}
