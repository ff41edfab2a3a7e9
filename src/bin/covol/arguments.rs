//! The command line. Option flags come from the library's table.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use covol::{OptionInfo, OptionValues, Options};

pub fn command() -> Command {
    Command::new("covol")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Orthogonal primal-dual grids for unstructured ocean models")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(
            Command::new("optimise")
                .alias("optimize")
                .about("Improve a triangle mesh until every triangle holds its dual vertex")
                .args([
                    mesh(),
                    output("The mesh to write"),
                    spacing("Without it, the mesh keeps its sizes"),
                    quiet(),
                ])
                .args(flags(&["optimise"])),
        )
        .subcommand(Command::new("report").about("Measure a mesh").args([
            mesh(),
            spacing("Adds the hr figures"),
            switch("json", "Print JSON, not a table"),
            quiet(),
        ]))
}

fn path(name: &'static str, value_name: &'static str, help: &str) -> Arg {
    Arg::new(name).value_name(value_name).value_parser(value_parser!(PathBuf)).help(help.to_owned())
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

fn mesh() -> Arg {
    path("mesh", "MESH", "A JIGSAW .msh file").required(true)
}

fn output(help: &str) -> Arg {
    path("output", "OUT", help).short('o').long("output").required(true)
}

fn spacing(effect: &str) -> Arg {
    let help =
        format!("The wanted edge length: a .msh grid or mesh of values, or one length. {effect}");
    path("spacing", "FILE|LENGTH", &help).long("spacing").allow_negative_numbers(true)
}

fn quiet() -> Arg {
    switch("quiet", "Show no progress or warnings").short('q')
}

fn flags(calls: &[&str]) -> Vec<Arg> {
    let applies = |info: &&OptionInfo| info.calls.iter().any(|call| calls.contains(call));
    Options::table().iter().filter(applies).map(flag).collect()
}

fn flag(info: &OptionInfo) -> Arg {
    // A library is a guest, but the program has the machine to itself.
    let default = if info.name == "threads" { "0" } else { info.default };
    let value_name = match info.values {
        OptionValues::Words(words) => words.join("|"),
        OptionValues::Int(..) => "N".into(),
        _ => "X".into(),
    };
    Arg::new(info.name)
        .long(info.name.replace('_', "-"))
        .value_name(value_name)
        .allow_negative_numbers(true)
        .default_value(default)
        .help(info.help)
        .help_heading("Settings")
}

/// The options that a subcommand's flags set.
pub fn options(matches: &ArgMatches) -> covol::Result<Options> {
    let mut options = Options::default();
    for info in Options::table() {
        if let Ok(Some(value)) = matches.try_get_one::<String>(info.name) {
            options.set(info.name, value)?;
        }
    }
    Ok(options)
}
