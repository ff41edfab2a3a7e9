//! The `covol` program.
#![cfg(feature = "cli")]

use std::path::Path;
use std::process::Command;

/// Runs the program among the example data, and returns its exit code, output and errors.
fn covol(arguments: &str, folder: &Path) -> (i32, String, String) {
    let arguments = arguments.split(' ').map(|word| word.replace('@', &folder.to_string_lossy()));
    let data = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data");
    let done = Command::new(env!("CARGO_BIN_EXE_covol"))
        .args(arguments)
        .current_dir(data)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (done.status.code().unwrap(), text(done.stdout), text(done.stderr))
}

fn report(arguments: &str, folder: &Path) -> serde_json::Value {
    serde_json::from_str(&covol(&format!("report {arguments} --json"), folder).1).unwrap()
}

#[test]
fn optimise_cures_the_example_and_report_shows_it() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    assert!(report("start.msh", folder)["poorly_staggered"].as_i64().unwrap() > 50);
    let (code, table, errors) =
        covol("optimise start.msh --spacing spacing.msh -o @/out.msh", folder);
    assert_eq!((code, errors.as_str()), (0, ""));
    assert!(table.lines().any(|line| line.starts_with("poorly_staggered") && line.ends_with(" 0")));
    let figures = report("@/out.msh --spacing spacing.msh", folder);
    assert!(figures["qd_min"].as_f64().unwrap() > 0.9 && figures["hr_short"] == 0);
    assert_eq!(figures["worst"]["qd"][0]["value"], figures["qd_min"]);
    assert!(covol("report @/out.msh", folder).1.contains("worst elements"));

    covol(
        "optimise start.msh --spacing 3 --mode primal --boundary-tolerance 0.3 -o @/out.msh",
        folder,
    );
    let figures = report("@/out.msh --spacing 3", folder);
    assert!(
        figures["skew_max"] == 0.0 && (figures["hr_mean"].as_f64().unwrap() - 1.0).abs() < 0.06
    );
}

#[test]
fn bad_input_exits_with_1_and_bad_usage_with_2() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, expected, words) in [
        ("optimise absent.msh -o @/out.msh", 1, "absent.msh"),
        ("optimise start.msh --spacing -1 -o @/out.msh", 1, "positive"),
        ("optimise start.msh --spacing outline.msh -o @/out.msh", 1, "not a spacing"),
        ("optimise start.msh --mode both -o @/out.msh", 2, "coupled or primal or dual"),
        ("optimise start.msh", 2, "--output"),
    ] {
        let (code, output, errors) = covol(arguments, folder.path());
        assert!(
            code == expected && output.is_empty() && errors.contains(words),
            "{arguments}: {errors}"
        );
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn mesh_builds_the_coral_sea_from_bathymetry_alone() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let job = "mesh --bathymetry coral-sea.nc --region 142,166,-36,-8 --h-min 20km --h-max 90km -o @/out.msh";
    let (code, table, errors) =
        covol(&format!("{job} --passage 144,-20,147,-18 --changes @/changes.csv"), folder);
    assert!(code == 0 && table.contains("islet_dropped"), "{errors}");
    assert_eq!(errors, "");
    for row in ["shortest_edge", "least_depth              1 m", "at_least_depth", "time_step"] {
        assert!(table.contains(row), "{table}");
    }
    assert!(
        std::fs::read_to_string(folder.join("changes.csv"))
            .unwrap()
            .contains("\npassage_opened,144,-20\n")
    );
    let figures = report("@/out.msh --spacing 20km", folder);
    assert!(figures["poorly_staggered"] == 0 && figures["pieces"] == 1 && figures["hr_short"] == 0);

    let (code, _, errors) = covol("mesh --outline start.msh --spacing 2km -o @/out.msh", folder);
    assert!(code == 1 && errors.contains("planar"), "{errors}");
}

#[test]
fn pictures_pages_and_conversions_are_written() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let read = |name: &str| {
        String::from_utf8_lossy(&std::fs::read(folder.join(name)).unwrap()).into_owned()
    };
    covol(
        "optimise start.msh --method ascent -o @/a&b.msh --plot @/map.svg --report @/both.json",
        folder,
    );
    assert!(read("map.svg").contains(">a&#38;b.msh<"));
    let both: serde_json::Value = serde_json::from_str(&read("both.json")).unwrap();
    assert_eq!(both["before"]["qd_min"], report("start.msh", folder)["qd_min"]);
    assert_eq!(both["qd_min"], report("@/a&b.msh", folder)["qd_min"]);

    let page = covol("report @/a&b.msh --before start.msh --html", folder).1;
    covol("report @/a&b.msh --before start.msh --html @/page.html -o @/beside.json", folder);
    assert!(read("beside.json").starts_with('{'));
    assert!(page.contains("qd before") && page == read("page.html"));
    covol("plot start.msh -o @/map.png --show dual --window -10,10,5,20", folder);
    covol("convert start.msh -o @/grid.vtu", folder);
    assert!(read("map.png").contains("PNG") && read("grid.vtu").contains("poorly_staggered"));
}

#[test]
fn mesh_builds_spheres_and_periodic_boxes() {
    let folder = tempfile::tempdir().unwrap();
    for (sea, euler, area) in [
        ("--sphere 1km --spacing 200", 2, 4e6 * std::f64::consts::PI),
        ("--box 50,16 --periodic x --spacing 1", 0, 800.0),
    ] {
        assert_eq!(covol(&format!("mesh {sea} -o @/out.msh"), folder.path()).0, 0);
        let figures = report("@/out.msh", folder.path());
        assert_eq!(figures["euler"], euler);
        assert!((figures["area"].as_f64().unwrap() / area - 1.0).abs() < 1e-12);
    }
    for usage in ["--sphere big", "--box 50", "--sphere 1 --box 5,5"] {
        assert_eq!(covol(&format!("mesh {usage} -o @/out.msh"), folder.path()).0, 2, "{usage}");
    }
}

#[test]
fn a_flag_that_no_step_uses_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, flag) in [
        ("convert start.msh -o @/a.msh", "--parts 4"),
        ("convert start.msh -o @/a.msh", "--cells closed"),
        ("convert start.msh -o @/a.msh", "--open-tag 5"),
        ("convert start.msh -o @/a.msh", "--variable z"),
        ("optimise start.msh -o @/a.msh", "--width 700"),
        ("optimise start.msh -o @/a.msh", "--spacing-cover any"),
        ("mesh --box 90,60 -o @/a.msh", "--beta 50.0"),
        ("report start.msh", "--radius 2.0"),
        ("report start.msh", "--title sea"),
        ("plot start.msh -o @/a.vtu", "--colour none"),
    ] {
        assert_eq!(covol(arguments, folder.path()).2, "", "{arguments}");
        let (code, _, errors) = covol(&format!("{arguments} {flag}"), folder.path());
        let setting = flag[2..].replace('-', "_").replace(' ', "=");
        assert!(
            code == 0 && errors.contains(&format!("{setting} has no effect")),
            "{flag}: {errors}"
        );
    }
}

#[test]
fn a_report_takes_the_form_that_its_name_says() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("r.html", "<!DOCTYPE html>"), ("r.json", "{"), ("r.txt", "totals")] {
        assert_eq!(covol(&format!("report start.msh -o @/{name}"), folder.path()).2, "");
        assert!(std::fs::read_to_string(folder.path().join(name)).unwrap().starts_with(start));
    }
}

#[test]
fn a_file_for_mpas_is_made_for_its_cells_and_check_tells_it_from_one_that_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| covol(arguments, folder.path());
    let sea = "mesh --bathymetry coral-sea.nc --region 142,154,-24,-8 --h-min 20km --mode primal";
    assert_eq!(
        (run(&format!("{sea} -o @/a.nc")).0, run(&format!("{sea} --depth-min none -o @/b.msh")).0),
        (0, 0)
    );
    let (code, table, _) = run("check @/a.nc --model mpas");
    assert!(
        code == 0 && table.contains("longest stable time step") && !table.contains("doubtful"),
        "{table}"
    );
    let (code, json, errors) = run("check @/b.msh --model adcirc --json");
    let list: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(code == 1 && list["verdict"] == "failed" && errors.contains("would fail"), "{json}");
    assert_eq!(run("check @/a.nc").0, 2);
}

#[test]
fn short_help_fits_a_screen_and_long_help_has_every_flag_in_a_group() {
    let folder = Path::new(".");
    for command in [
        "",
        "mesh ",
        "optimise ",
        "report ",
        "check ",
        "refine ",
        "cut ",
        "plot ",
        "convert ",
        "remap ",
        "jigsaw ",
        "marche ",
    ] {
        let short = covol(&format!("{command}-h"), folder).1;
        assert!(short.lines().count() <= 24 && short.contains("Examples:"), "{short}");
        assert!(short.lines().all(|line| line.chars().count() <= 80), "{short}");
        let long = covol(&format!("{command}--help"), folder).1;
        let ungrouped = long.split_once("Options:").unwrap().1.lines().skip(1);
        let flags = ungrouped.take_while(|line| line.is_empty() || line.starts_with(' '));
        for flag in
            flags.filter(|line| !line.starts_with("       ")).flat_map(str::split_whitespace)
        {
            assert!(
                !flag.starts_with("--") || short.contains(flag),
                "{command}{flag} is in no group"
            );
        }
    }
    let long = covol("mesh --help", folder).1;
    let places =
        ["The sea:", "--passage <", "The spacing:", "--h-min <", "Pictures:", "--colour <"];
    assert!(places.map(|text| long.find(text).unwrap()).is_sorted(), "{long}");
}

#[test]
fn outputs_are_checked_before_the_work() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, cause) in [
        ("-o @/absent/a.msh", "there is no folder"),
        ("-o @", "it is a folder"),
        ("-o @/a.msh --report @/absent/a.html", "there is no folder"),
        ("-o @/a.msh --changes @/absent/a.csv", "there is no folder"),
        ("-o @/a.nc --graph absent/graph", "there is no folder"),
        ("-o @/a.nc --report @/graph.info", "report and graph both name"),
        ("-o @/a.msh --report absent.msh", "would replace the input absent.msh"),
        ("-o @/a.msh --plot @/a.jpg", "must end in .png"),
        ("-o @/a.msh --report @/./a.msh", "output and report both name"),
    ] {
        // Reading the outline is the first of the work, and would fail too.
        let (code, _, errors) = covol(&format!("mesh --outline absent.msh {flags}"), folder.path());
        assert!(code == 1 && errors.contains(cause), "{flags}: {errors}");
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
    }
}

#[test]
fn common_mistakes_are_named() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, cause) in [
        (
            "--bathymetry coral-sea.nc --region 142,-36,166,-8",
            "not west, south, east, north: 142,166,-36,-8",
        ),
        (
            "--outline bay.geojson --region 3.2,54.1,3.6,54.3",
            "not west, south, east, north: 3.2,3.6,54.1,54.3",
        ),
        ("--outline coral-sea.nc", "as the bathymetry"),
        ("--outline bay.geojson --spacing 5kms", "\"kms\" is no unit"),
        ("--outline bay.geojson --spacing 5e-1kms", "\"kms\" is no unit"),
        ("--sphere 6371kms", "\"kms\" is no unit"),
        ("--outline bay.geojson --h-min 5kms", "such as 0.5 or 5km"),
    ] {
        let errors = covol(&format!("mesh {flags} -o @/a.msh"), folder.path()).2;
        assert!(errors.contains(cause), "{flags}: {errors}");
    }
}

#[test]
fn a_report_is_against_the_spacing_that_the_mesh_was_made_for() {
    let folder = tempfile::tempdir().unwrap();
    let command =
        "mesh --outline bay.geojson --spacing 8km --h-max 2km -o @/a.msh --report @/a.json";
    assert_eq!(covol(command, folder.path()).0, 0);
    let figures: serde_json::Value =
        serde_json::from_slice(&std::fs::read(folder.path().join("a.json")).unwrap()).unwrap();
    assert!(figures["hr_short"] == 0 && figures["hr_mean"].as_f64().unwrap() > 0.9, "{figures}");
}

#[test]
fn the_output_replaces_no_input_of_another_kind() {
    let folder = tempfile::tempdir().unwrap();
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/data");
    for (input, command) in [
        ("coral-sea.nc", "mesh --bathymetry ? --h-min 100km -o ?"),
        ("bay.geojson", "mesh --outline ? --spacing 5km -o ?"),
        ("spacing.msh", "optimise start.msh --spacing ? -o ?"),
        ("fort.14", "remap fort.13 --from fort.14 --to ? -o ?"),
        ("fort.14", "remap fort.13 --from ? --to fort.14 -o ?"),
    ] {
        let bytes = std::fs::read(data.join(input)).unwrap();
        std::fs::write(folder.path().join(input), &bytes).unwrap();
        let (code, _, errors) = covol(&command.replace('?', &format!("@/{input}")), folder.path());
        assert!(code == 1 && errors.contains("would replace the input"), "{command}: {errors}");
        assert!(std::fs::read(folder.path().join(input)).unwrap() == bytes, "{command}");
    }
    assert_eq!(covol("convert @/fort.14 -o @/fort.14", folder.path()).0, 0);
}

#[test]
fn a_partition_of_an_earlier_mesh_is_pointed_out() {
    let folder = tempfile::tempdir().unwrap();
    let errors = |flags: &str| {
        covol(&format!("mesh --outline bay.geojson --model mpas -o @/a.nc {flags}"), folder.path())
            .2
    };
    assert!(!errors("--spacing 4km --parts 4").contains("stale_file"));
    let second = errors("--spacing 3km");
    assert!(second.contains("stale_file") && second.contains("graph.info.part.4"), "{second}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_error_is_no_crash() {
    let folder = tempfile::tempdir().unwrap();
    let start = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/start.msh");
    for (input, expected) in [(start, 0), ("absent.msh", 1)] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_covol"));
        command.args(["convert", input, "-o", "a.14"]).current_dir(folder.path());
        let done = command.stderr(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
        assert_eq!(done.status.code(), Some(expected));
    }
}

#[test]
fn the_summary_gives_the_verdict_of_the_whole_checklist() {
    let folder = tempfile::tempdir().unwrap();
    let job = "mesh --bathymetry world.nc --beta none --spacing 600km --model mpas";
    let (_, summary, _) = covol(&format!("{job} -o @/a.nc"), folder.path());
    let (_, checks, _) = covol("check @/a.nc --model mpas --json", folder.path());
    assert!(
        checks.contains("\"verdict\": \"doubtful\"") && summary.contains(" doubtful\n"),
        "{summary}"
    );

    // Continents are no pieces of sea that the rim has cut off.
    covol(&format!("{job} --sphere 6371km --cull land -o @/a.nc"), folder.path());
    let (code, _, warnings) = covol("convert @/a.nc --cull sea -o @/land.nc", folder.path());
    assert_eq!((code, warnings.as_str()), (0, ""));
    assert_eq!(covol("check @/land.nc --model mpas", folder.path()).0, 0);
}
