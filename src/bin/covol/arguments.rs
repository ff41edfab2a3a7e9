//! The command line. Option flags come from the library's table.

use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use covol::{OptionInfo, OptionValues, Options};

use crate::help;

/// A library is a guest, but the program has the machine to itself.
const ALL_CORES: &str = "0";
/// In the help, after a command's own flags.
const LAST: usize = 900;

pub fn command() -> Command {
    let extras = || {
        [
            path("plot", "PICTURE", "Also draw the result, as .png, .svg or .vtu").long("plot"),
            path("report", "FILE", "Also write the full report, as .html, .json or a table")
                .long("report"),
        ]
    };
    let generate = Command::new("mesh")
        .about("Build a grid from an outline, from bathymetry, or from both")
        .args([
            output("The mesh to write"),
            path("outline", "FILE", "The sea's outline: GeoJSON, a shapefile, .msh or an older mesh")
                .long("outline"),
            path(
                "bathymetry",
                "FILE",
                "A grid, soundings or an older mesh, for the spacing, the depths and, if no outline, the coast; repeatable",
            )
            .long("bathymetry")
            .action(ArgAction::Append),
            land("to cut out of --region or --outline, or to cull --sphere by"),
            lines("Constraints, passages, blockages and levees"),
            numbers("sphere", "RADIUS", "Mesh a whole sphere, such as 6371km"),
            numbers("box", "WIDTH,HEIGHT", "Mesh a periodic box"),
            path("periodic", "x|y|xy", "Where the box repeats; elsewhere it has walls [default: xy]").long("periodic"),
            spacing("Of several, and with --bathymetry, the least holds"),
            numbers("region", "W,E,S,N", "The box to mesh, whose sides are open boundaries"),
            numbers("passage", "X,Y,...", "A path to keep open, dug through any land; repeatable")
                .action(ArgAction::Append),
            path("changes", "FILE", "List the changes made to the coast in this CSV file")
                .long("changes"),
        ])
        .args(extras())
        .args(flags(&["mesh", "write", "plot"]));
    let optimise = Command::new("optimise")
        .alias("optimize")
        .about("Improve a triangle mesh until every triangle holds its dual vertex")
        .args([
            mesh(),
            output("The mesh to write"),
            spacing("Without it, the mesh keeps its sizes"),
            depths(),
            within("Change only this region and a few rings round it"),
            map(),
        ])
        .args(extras())
        .args(flags(&["read", "bathymetry", "optimise", "write", "plot"]));
    let refine = Command::new("refine")
        .about("Make one place of a mesh finer, and keep the rest as it is")
        .args([
            mesh(),
            output("The mesh to write"),
            spacing("Where it is coarser than the mesh, nothing changes").required(true),
            within("Refine only in this region"),
            path("outline", "FILE", "The true coast, which new vertices of the rim follow")
                .long("outline"),
            depths()
                .help("A grid of elevation, from which new vertices take their depths; repeatable"),
            map(),
        ])
        .args(extras())
        .args(flags(&["read", "bathymetry", "optimise", "write", "plot"]));
    let cut = Command::new("cut")
        .about("Cut a region out of a mesh, with the cut as an open boundary")
        .args([
            mesh(),
            output("The mesh to write"),
            within("The region to keep").required(true),
            map(),
        ])
        .args(extras())
        .args(flags(&["read", "cut", "write", "plot"]));
    let report = Command::new("report")
        .about("Measure a mesh")
        .args([
            mesh(),
            spacing("Adds the hr figures"),
            path("before", "MESH", "An earlier mesh to set beside it").long("before"),
            switch("json", "Give JSON, not a table"),
            path("html", "FILE", "Give one self-contained web page")
                .long("html")
                .num_args(0..=1)
                .conflicts_with("json"),
            output("Write to this file, as .html, .json or a table, not to standard output")
                .required(false),
        ])
        .args(flags(&["read", "plot", "check"]));
    let plot = Command::new("plot")
        .about("Draw a mesh")
        .args([mesh(), output("The picture: .png, .svg, or .vtu for ParaView")])
        .args(flags(&["read", "plot"]));
    let convert = Command::new("convert")
        .about("Write a mesh in another format, or in other coordinates")
        .args([
            mesh(),
            output("The file to write"),
            depths(),
            land("to cull the cells by"),
            lines("Passages and blockages for culling"),
        ])
        .args(flags(&["read", "bathymetry", "write"]));
    let check = Command::new("check")
        .about("Hold a mesh against an ocean model's requirements")
        .args([mesh(), switch("json", "Give JSON, not a table")])
        .args(flags(&["read", "check"]))
        .mut_arg("model", |model| model.default_value(None).required(true));
    let remap = Command::new("remap")
        .about("Rewrite a fort.13, a property gr3 or a restart for another mesh")
        .args([
            path("values", "FILE", "The file of values").required(true),
            path("mesh", "MESH", "The mesh that it belongs to").long("from").required(true),
            path("to", "MESH", "The mesh to rewrite it for").long("to").required(true),
            output("The file to write"),
        ])
        .args(flags(&["read", "remap"]));
    let passed_on =
        ["method", "boundary", "boundary_tolerance", "effort", "seed", "max_vertices", "threads"];
    let jigsaw = Command::new("jigsaw")
        .about("Run a JIGSAW job, as the jigsaw program would")
        .arg(path("config", "CONFIG.jig", "The job's settings").required(true))
        .args(Options::table().iter().filter(|info| passed_on.contains(&info.name)).map(flag));
    let marche = Command::new("marche")
        .about("Limit the gradient of a JIGSAW spacing, as the marche program would")
        .arg(path("config", "CONFIG.jig", "The job's settings").required(true));
    Command::new("covol")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Orthogonal primal-dual grids for unstructured ocean models")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(
            switch("quiet", "Show no progress or warnings")
                .short('q')
                .global(true)
                .display_order(LAST),
        )
        .after_help(help::OVERVIEW)
        // Without the usual gap under the first line, it fits a screen.
        .help_template("{about}\n{usage-heading} {usage}\n\n{all-args}{after-help}")
        .subcommands(
            [generate, optimise, refine, cut, report, check, plot, convert, remap, jigsaw, marche]
                .map(help::arranged),
        )
}

fn path(name: &'static str, value_name: &'static str, help: &str) -> Arg {
    Arg::new(name).value_name(value_name).value_parser(value_parser!(PathBuf)).help(help.to_owned())
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

fn numbers(name: &'static str, value_name: &'static str, help: &str) -> Arg {
    path(name, value_name, help).long(name).allow_hyphen_values(true)
}

fn mesh() -> Arg {
    path("mesh", "MESH", "A JIGSAW, MPAS, UGRID, fort.14, gr3, Gmsh or 2dm file").required(true)
}

fn within(effect: &str) -> Arg {
    numbers(
        "within",
        "FILE|W,E,S,N",
        &format!("{effect}: polygons in GeoJSON, a shapefile or .msh, or a box"),
    )
}

fn map() -> Arg {
    path("map", "FILE", "List the input's number for each element of the result in this CSV file")
        .long("map")
}

fn land(purpose: &str) -> Arg {
    path("land", "FILE", &format!("Land polygons, {purpose}; repeatable"))
        .long("land")
        .action(ArgAction::Append)
}

fn lines(what: &str) -> Arg {
    let help = format!("{what}: GeoJSON or a shapefile, with the attribute role; repeatable");
    path("lines", "FILE", &help).long("lines").action(ArgAction::Append)
}

fn depths() -> Arg {
    path(
        "bathymetry",
        "FILE",
        "A grid, soundings or an older mesh, from which the result takes its depths; repeatable",
    )
    .long("bathymetry")
    .action(ArgAction::Append)
}

fn output(help: &str) -> Arg {
    path("output", "OUT", help).short('o').long("output").required(true)
}

fn spacing(effect: &str) -> Arg {
    let help = format!(
        "The wanted edge length: one length, such as 0.5 or 5km, a grid or mesh of values, an older mesh, or shapes with the attribute spacing. {effect}"
    );
    path("spacing", "FILE|LENGTH", &help)
        .long("spacing")
        .allow_negative_numbers(true)
        .action(ArgAction::Append)
}

fn flags(calls: &[&str]) -> Vec<Arg> {
    let applies = |info: &&OptionInfo| info.calls.iter().any(|call| calls.contains(call));
    Options::table().iter().filter(applies).map(flag).collect()
}

fn flag(info: &OptionInfo) -> Arg {
    let default = if info.name == "threads" { ALL_CORES } else { info.default };
    let value_name = match info.values {
        OptionValues::Words(words) => words.join("|"),
        OptionValues::Int(..) => "N".into(),
        OptionValues::Length | OptionValues::Level | OptionValues::LevelOrNone => "LENGTH".into(),
        OptionValues::Text => "TEXT".into(),
        _ => "X".into(),
    };
    Arg::new(info.name)
        .long(info.name.replace('_', "-"))
        .value_name(value_name)
        .allow_hyphen_values(true)
        .action(if info.name.starts_with("input_") { ArgAction::Append } else { ArgAction::Set })
        .default_value(default)
        .help(info.help)
}

/// The options that a subcommand's flags set.
pub fn options(matches: &ArgMatches) -> covol::Result<Options> {
    let mut options = Options::default();
    options.set("threads", ALL_CORES)?;
    for name in Options::table().iter().map(|info| info.name) {
        let values = matches.try_get_many::<String>(name).ok().flatten();
        if let Some(values) =
            values.filter(|_| matches.value_source(name) == Some(ValueSource::CommandLine))
        {
            options.set(name, Vec::from_iter(values.map(String::as_str)).join("; "))?;
        }
    }
    Ok(options)
}
