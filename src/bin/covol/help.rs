//! The help: `-h` fits one screen and has examples, and `--help` has every flag in groups.

use clap::{Arg, Command};

pub const OVERVIEW: &str = "\
Examples:
  covol mesh --outline bay.geojson --spacing 2km -o bay.msh --plot bay.png";

const MORE: &str = "Use --help to see every flag.";

/// A command's name, its usage, the flags that `-h` shows, and its examples.
type Brief = (&'static str, &'static str, &'static [(&'static str, &'static str)], &'static str);

const MESH: (&str, &str) = ("mesh", "A mesh file, in any format that covol reads");
const OUTPUT: (&str, &str) = ("output", "The file to write, in the format of its ending");
const MODEL: (&str, &str) = ("model", "The model, such as mpas, adcirc or schism");
const SPACING: (&str, &str) = ("spacing", "An edge length, such as 5km, or a file of them");
const WITHIN: (&str, &str) = ("within", "The region: a file of polygons, or a box");
const JOB: (&str, &str) = ("config", "The job's settings");

const BRIEFS: &[Brief] = &[
    (
        "mesh",
        "[FLAGS] -o OUT",
        &[
            OUTPUT,
            ("outline", "The sea's outline: GeoJSON, a shapefile or .msh"),
            ("bathymetry", "Elevations, for the coast, spacing and depths"),
            ("region", "The box to mesh: west, east, south, north"),
            SPACING,
            MODEL,
            ("report", "Also write the report, such as a .html page"),
        ],
        "  covol mesh --outline bay.geojson --spacing 2km -o bay.msh --report bay.html
  covol mesh --bathymetry coral-sea.nc --region 142,166,-36,-8 \\
      --h-min 20km --h-max 80km --model mpas -o sea.nc
  covol mesh --sphere 6371km --spacing 480km -o globe.msh",
    ),
    (
        "optimise",
        "MESH [FLAGS] -o OUT",
        &[
            MESH,
            OUTPUT,
            SPACING,
            MODEL,
            WITHIN,
            ("boundary", "Whether the vertices of the rim may move"),
            ("report", "Also write the report, with before and after"),
        ],
        "  covol optimise start.msh --spacing spacing.msh -o better.msh
  covol optimise start.msh --boundary fixed -o better.msh --report better.html",
    ),
    (
        "refine",
        "MESH --spacing FILE|LENGTH [FLAGS] -o OUT",
        &[
            MESH,
            OUTPUT,
            SPACING,
            WITHIN,
            MODEL,
            ("outline", "The true coast, for new vertices to follow"),
            ("bathymetry", "Elevations, for the depths of new vertices"),
        ],
        "  covol refine bay.msh --spacing 500 --within 3.4,3.7,53.85,54.05 -o finer.msh",
    ),
    (
        "cut",
        "MESH --within FILE|W,E,S,N [FLAGS] -o OUT",
        &[MESH, OUTPUT, WITHIN, ("map", "Also list each element's number in the input")],
        "  covol cut sea.nc --within 148,158,-30,-20 -o part.nc --map part.csv",
    ),
    (
        "report",
        "MESH [FLAGS]",
        &[
            MESH,
            SPACING,
            ("before", "An earlier mesh to set beside it"),
            ("output", "Write a .html page, .json or a table to a file"),
        ],
        "  covol report start.msh
  covol report start.msh --spacing spacing.msh -o start.html",
    ),
    (
        "check",
        "MESH --model NAME [FLAGS]",
        &[MESH, MODEL, ("json", "Give JSON, not a table")],
        "  covol check sea.nc --model mpas    # exits with 1 if the model would fail",
    ),
    (
        "plot",
        "MESH [FLAGS] -o PICTURE",
        &[
            MESH,
            ("output", "The picture: .png, .svg, or .vtu for ParaView"),
            ("window", "What to show: all, worst, or W,E,S,N"),
        ],
        "  covol plot start.msh -o start.png
  covol plot start.msh --window worst --colour quality -o worst.svg",
    ),
    (
        "convert",
        "MESH [FLAGS] -o OUT",
        &[MESH, OUTPUT, MODEL, ("bathymetry", "Elevations, from which it takes its depths")],
        "  covol convert bay.msh --format gmsh -o bay-gmsh.msh
  covol convert bay.msh --output-crs EPSG:32631 -o bay-utm.msh",
    ),
    (
        "remap",
        "FILE --from MESH --to MESH [FLAGS] -o OUT",
        &[
            ("values", "A fort.13, gr3 or MPAS file of values"),
            ("mesh", "The mesh that it belongs to"),
            ("to", "The mesh to rewrite it for"),
            ("output", "The file to write"),
        ],
        "  covol optimise fort.14 --coordinates lonlat --model adcirc -o new.14
  covol remap fort.13 --from fort.14 --to new.14 --coordinates lonlat -o new.13",
    ),
    ("jigsaw", "CONFIG.jig [FLAGS]", &[JOB], "  covol jigsaw job.jig"),
    ("marche", "CONFIG.jig", &[JOB], "  covol marche limit.jig"),
];

/// The groups of `--help`, in order. The flags that `-h` shows come before them all.
const GROUPS: &[(&str, &str)] = &[
    (
        "The sea",
        "land sphere box periodic lines passage pieces small_features sea_level floodplain variable open_tag",
    ),
    (
        "The spacing",
        "h_min h_max gradient beta h_land cells_per_slope time_step h_coast cells_across spacing_cover spacing_variable",
    ),
    (
        "Coordinates",
        "coordinates crs input_crs input_positive surface radius output_coordinates output_crs",
    ),
    (
        "What may change",
        "mode boundary open_boundary boundary_tolerance corner_angle split merge flip",
    ),
    (
        "The optimiser",
        "method effort centre_cells first_mesh ascent_rounds ascent_sweeps ascent_beta_face ascent_beta_edge",
    ),
    (
        "The output",
        "model format cells cull sea_ice_latitude numbering depth_min graph parts remap keep bathymetry report changes map json html",
    ),
    ("Pictures", "plot show colour coast window width title"),
    ("Running", "threads seed max_vertices"),
];

pub fn arranged(command: Command) -> Command {
    let brief = BRIEFS.iter().find(|brief| brief.0 == command.get_name());
    let &(name, usage, shown, examples) = brief.expect("every command has a brief");
    let group_of = |argument: &Arg| {
        let has_it =
            |(_, flags): &(_, &str)| flags.split(' ').any(|flag| argument.get_id() == flag);
        GROUPS.iter().position(has_it)
    };
    let arrange = |argument: Arg| match shown.iter().find(|flag| argument.get_id() == flag.0) {
        Some(&(id, short)) => {
            let long = argument.get_help().cloned().unwrap_or_default();
            let has_value = argument.get_action().takes_values();
            let argument = argument.long_help(long).help(short).hide_default_value(has_value);
            if id != "model" {
                return argument;
            }
            // Its values would make the line too long, so the help lists them.
            let names = argument
                .get_value_names()
                .into_iter()
                .flatten()
                .map(|names| names.replace('|', ", "));
            let long = format!(
                "One of {}. {}",
                String::from_iter(names),
                argument.get_long_help().cloned().unwrap_or_default()
            );
            argument.value_name("NAME").long_help(long)
        }
        None => {
            let heading = group_of(&argument).map(|group| GROUPS[group].0);
            argument.hide_short_help(true).help_heading(heading)
        }
    };
    let mut command = command
        .override_usage(format!("covol {name} {usage}"))
        .after_help(format!("Examples:\n{examples}\n\n{MORE}"))
        .after_long_help(format!("Examples:\n{examples}"));
    // A group stands where its first flag does, and a flag that is changed goes to the end.
    let mut flags =
        Vec::from_iter(command.get_arguments().map(|flag| (group_of(flag), flag.get_id().clone())));
    flags.sort_by_key(|&(group, _)| group);
    for (_, id) in flags {
        command = command.mut_arg(id, arrange);
    }
    command
}
