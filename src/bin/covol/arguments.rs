//! The command line. Option flags come from the library's table.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command, value_parser};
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
            path("outline", "FILE", "The sea's outline: .msh, GeoJSON or a shapefile")
                .long("outline"),
            path(
                "bathymetry",
                "FILE",
                "A grid of elevation, for the spacing, the depths and, if no outline, the coast; repeatable",
            )
            .long("bathymetry")
            .action(ArgAction::Append),
            land("to cut out of --region or --outline, or to cull --sphere by").requires("extent").conflicts_with("box"),
            lines("Constraints, passages, blockages and levees"),
            Arg::new("sphere")
                .long("sphere")
                .value_name("RADIUS")
                .value_parser(|text: &str| {
                    let fault = || unknown_unit(text).unwrap_or_else(|| "expected a length".into());
                    Options::parse_length(text).ok_or_else(fault)
                })
                .help("Mesh a whole sphere, such as 6371km")
                .conflicts_with_all(["outline", "region"]),
            numbers("box", "WIDTH,HEIGHT", "Mesh a periodic box").conflicts_with_all([
                "outline",
                "region",
                "sphere",
                "bathymetry",
            ]),
            Arg::new("periodic")
                .long("periodic")
                .value_name("AXES")
                .value_parser(["x", "y", "xy"])
                .help("Where the box repeats; elsewhere it has walls [default: xy]")
                .requires("box"),
            spacing("Of several, and with --bathymetry, the least holds"),
            numbers("region", "W,E,S,N", "The box to mesh, whose sides are open boundaries"),
            numbers("passage", "X,Y,...", "A path to keep open, dug through any land; repeatable")
                .action(ArgAction::Append),
            path("changes", "FILE", "List the changes made to the coast in this CSV file")
                .long("changes"),
        ])
        .args(extras())
        .group(
            ArgGroup::new("sea")
                .args(["outline", "land", "bathymetry", "sphere", "box"])
                .multiple(true)
                .required(true),
        )
        .group(ArgGroup::new("extent").args(["region", "outline", "sphere"]).multiple(true))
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

fn numbers(name: &'static str, value_name: &'static str, help: &'static str) -> Arg {
    let is_right_count = move |count: usize| match value_name.ends_with("...") {
        true => count.is_multiple_of(2),
        false => count == value_name.split(',').count(),
    };
    let parse = move |text: &str| match text
        .split(',')
        .map(|part| part.trim().parse())
        .collect::<Result<Vec<f64>, _>>()
    {
        Ok(numbers) if is_right_count(numbers.len()) => Ok(numbers),
        _ => Err(format!("expected numbers of the form {value_name}")),
    };
    Arg::new(name)
        .long(name)
        .value_name(value_name)
        .allow_hyphen_values(true)
        .value_parser(parse)
        .help(help)
}

fn mesh() -> Arg {
    path("mesh", "MESH", "A JIGSAW, MPAS, UGRID, fort.14, gr3, Gmsh or 2dm file").required(true)
}

/// What `--within` names.
#[derive(Clone)]
pub enum Region {
    Box([f64; 4]),
    File(PathBuf),
}

fn within(effect: &str) -> Arg {
    let parse = |path: PathBuf| {
        let parts = path.to_str().filter(|_| !path.exists()).map(|text| text.split(','));
        let numbers = parts.and_then(|parts| {
            parts.map(|part| part.trim().parse().ok()).collect::<Option<Vec<f64>>>()
        });
        match numbers.map(<[f64; 4]>::try_from) {
            Some(sides) => {
                sides.map(Region::Box).map_err(|_| "expected a file, or four numbers W,E,S,N")
            }
            None => Ok(Region::File(path)),
        }
    };
    Arg::new("within")
        .long("within")
        .value_name("FILE|W,E,S,N")
        .allow_hyphen_values(true)
        .value_parser(PathBufValueParser::new().try_map(parse))
        .help(format!("{effect}: polygons in GeoJSON, a shapefile or .msh, or a box"))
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
        "A grid of elevation, from which the result takes its depths; repeatable",
    )
    .long("bathymetry")
    .action(ArgAction::Append)
}

fn output(help: &str) -> Arg {
    path("output", "OUT", help).short('o').long("output").required(true)
}

fn spacing(effect: &str) -> Arg {
    let help = format!(
        "The wanted edge length: one length, such as 0.5 or 5km, a grid or mesh of values, or shapes with the attribute spacing. {effect}"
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
        .default_value(default)
        .help(info.help)
}

/// What is wrong with a text that is a number followed by letters.
pub fn unknown_unit(text: &str) -> Option<String> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[number.len()..];
    (!unit.is_empty() && number.trim().parse::<f64>().is_ok() && !number.ends_with('.'))
        .then(|| format!("\"{unit}\" is no unit; a length may end in m or km"))
}

/// Whether a command places vertices.
pub fn shapes_mesh(command: &str) -> bool {
    matches!(command, "mesh" | "optimise" | "refine")
}

/// Whether its result is a new mesh.
pub fn makes_mesh(command: &str) -> bool {
    shapes_mesh(command) || command == "cut"
}

/// The text of a flag, if it was typed.
pub fn typed<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a str> {
    let text = matches.try_get_one::<String>(name).ok()??;
    (matches.value_source(name) == Some(ValueSource::CommandLine)).then_some(text)
}

/// The options that a subcommand's flags set.
pub fn options(matches: &ArgMatches) -> covol::Result<Options> {
    let mut options = Options::default();
    options.set("threads", ALL_CORES)?;
    for info in Options::table() {
        if let Some(value) = typed(matches, info.name) {
            options.set(info.name, value)?;
        }
    }
    Ok(options)
}
