//! Holds the committed files that are generated from the source equal to it.
//! `COVOL_REGENERATE=1 cargo test derived_files` rewrites them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::arrays::{Entry, POINT, Source};
use crate::{Code, Options};

const PREAMBLE: &str = "\
/* covol: orthogonal primal-dual grids for unstructured ocean models.
 * Generated from the Rust source; do not edit. Licence: MIT OR Apache-2.0.
 *
 * A call that returns int32_t returns COVOL_OK or an error status; covol_last_error() then says
 * why, and the call's handle and outputs are as they were. Each pointer must be NULL or valid for
 * the length passed with it. Arrays are the caller's, interleaved, and never kept. Callbacks run
 * on the calling thread. docs/conventions.md and docs/c.md have the rest.
 */";

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn assert_current(path: &str, content: &str) {
    if std::env::var_os("COVOL_REGENERATE").is_some() {
        fs::write(in_project(path), content).unwrap();
    }
    let is_current = fs::read_to_string(in_project(path)).unwrap() == content;
    assert!(is_current, "{path} is stale; run COVOL_REGENERATE=1 cargo test derived_files");
}

/// Checks the part of a file between two markers.
fn assert_part_current(path: &str, [start, end]: [&str; 2], part: &str) {
    let file = fs::read_to_string(in_project(path)).unwrap();
    let (before, rest) = file.split_once(start).unwrap();
    let (_, after) = rest.split_once(end).unwrap();
    assert_current(path, &format!("{before}{start}\n{part}{end}{after}"));
}

fn assert_table_current(path: &str, table: &str) {
    assert_part_current(path, ["<!-- generated -->", "<!-- end -->"], table);
}

fn header() -> String {
    let version = format!(
        "\n#define COVOL_VERSION_MAJOR {}\n#define COVOL_VERSION_MINOR {}\n#define COVOL_VERSION_PATCH {}",
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH")
    );
    let mut config = cbindgen::Config::default();
    (config.cpp_compat, config.style) = (true, cbindgen::Style::Both);
    config.documentation_style = cbindgen::DocumentationStyle::C99;
    let shim = ["Environment", "covol_private_fenv_enter", "covol_private_fenv_leave"];
    config.export.exclude = shim.map(String::from).into();
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(in_project("src/ffi/mod.rs"))
        .with_language(cbindgen::Language::C)
        .with_header(PREAMBLE)
        .with_include_guard("COVOL_H")
        .with_no_includes()
        .with_sys_include("stdint.h")
        .with_after_include(version)
        .generate()
        .unwrap()
        .write(&mut header);
    String::from_utf8(header).unwrap()
}

#[test]
fn the_header_is_current() {
    assert_current("include/covol.h", &header());
}

#[test]
fn the_page_of_options_is_current() {
    let mut table =
        String::from("| Option | Values | Default | Affects | Meaning |\n|---|---|---|---|---|\n");
    for info in Options::table() {
        let (name, calls) = (info.name, info.calls.join(", "));
        table += &format!(
            "| `{name}` | {} | {} | {calls} | {} |\n",
            info.values, info.default, info.help
        );
    }
    assert_table_current("docs/options.md", &table);
}

#[test]
fn the_page_of_codes_is_current() {
    let mut page = String::new();
    for (title, is_error) in [("Errors", true), ("Warnings", false)] {
        page += &format!("## {title}\n\n| Code | Meaning |\n|---|---|\n");
        for (code, meaning) in
            Code::MEANINGS.iter().filter(|row| row.0.kind().is_some() == is_error)
        {
            page += &format!("| `{}` | {meaning} |\n", code.name());
        }
        page += "\n";
    }
    assert_table_current("docs/codes.md", &page);
}

#[test]
fn the_page_of_arrays_is_current() {
    let mut table = String::new();
    for group in Entry::all().chunk_by(|a, b| a.rows == b.rows) {
        table += &format!(
            "## {:?}\n\n| Name | Type | Columns | Content |\n|---|---|---|---|\n",
            group[0].rows
        );
        for entry in group {
            let columns = if entry.columns == POINT {
                "x, y; z on a sphere".into()
            } else {
                entry.columns.to_string()
            };
            let kind = match entry.source {
                Source::Reals(_) | Source::Measures(_) => "real",
                Source::Indices(_) => "index",
                Source::Ints(_) => "integer",
            };
            table += &format!("| `{}` | {kind} | {} | {} |\n", entry.name, columns, entry.help);
        }
        table += "\n";
    }
    assert_table_current("docs/arrays.md", &table);
}

#[test]
fn the_page_of_diagrams_is_current() {
    use crate::diagram::arrays::{Source, TABLE};
    let mut page =
        String::from("| Name | Type | One row for each | Content |\n|---|---|---|---|\n");
    for (name, rows, source, help) in TABLE {
        let kind = match source {
            Source::Reals(_) => "real",
            Source::Points(_) => "x, y; z on a sphere",
            Source::Degrees(_) => "longitude, latitude",
            Source::Indices(_) => "index",
            Source::Ints(_) => "integer",
        };
        page += &format!("| `{name}` | {kind} | {rows} | {help} |\n");
    }
    assert_table_current("docs/diagrams.md", &(page + "\n"));
}

#[test]
fn the_page_of_requirements_is_current() {
    use crate::checklist::rules::{self, Rule};
    let choice = Options::table().iter().find(|info| info.name == "model").unwrap();
    let crate::OptionValues::Words(words) = choice.values else { panic!("models are words") };
    let models = words.iter().filter(|&&word| word != "none").map(|&word| {
        let settings = Options::default().set("model", word).unwrap().settings.clone();
        (word, rules::of(settings.model.unwrap()))
    });
    let all =
        Vec::from_iter(models.flat_map(|(word, rules)| rules.iter().map(move |rule| (word, rule))));
    let figures = BTreeMap::from_iter(all.iter().map(|(_, rule)| (rule.name, rule.meaning)));
    let mut table = String::from("| Name | Figure | Fails | Doubtful |\n|---|---|---|---|\n");
    for (name, meaning) in figures {
        let limits = |limit: fn(&Rule) -> Option<f64>| {
            let own = all.iter().filter(|(_, rule)| rule.name == name);
            let entries = own.filter_map(|(word, rule)| {
                let side = if rule.is_upper_limit { "over" } else { "under" };
                limit(rule).map(|limit| format!("`{word}`: {side} {limit}"))
            });
            Vec::from_iter(entries).join("; ")
        };
        let (required, advised) = (limits(|rule| rule.required), limits(|rule| rule.advised));
        table += &format!("| `{name}` | T{} | {required} | {advised} |\n", &meaning[1..]);
    }
    assert_table_current("docs/checking.md", &table);
}

#[test]
fn the_page_of_metrics_is_current() {
    let mut table = String::from("| Metric | Meaning | Ideal |\n|---|---|---|\n");
    for metric in crate::quality::METRICS {
        table += &format!("| `{}` | {} | {} |\n", metric.name, metric.meaning, metric.ideal);
    }
    assert_table_current("docs/quality.md", &table);
}

#[test]
fn the_page_of_grids_is_current() {
    use crate::grid::table;
    let mut page = String::new();
    let groups = [
        ("MPAS's arrays", table::MPAS),
        ("Further arrays", table::EXTRA),
        ("Arrays that only some grids have", table::OCCASIONAL),
        ("Arrays that MPAS-Ocean derives", table::DERIVED),
        ("Arrays for parts", table::PARALLEL),
    ];
    for (title, entries) in groups {
        page += &format!(
            "## {title}\n\n| Name | Type | Shape in Fortran | Content |\n|---|---|---|---|\n"
        );
        for alike in entries.chunk_by(|a, b| a.help == b.help && a.rows == b.rows) {
            let (entry, names) =
                (&alike[0], Vec::from_iter(alike.iter().map(|entry| entry.name)).join("`, `"));
            let kind = ["real", "index", "integer"][entry.source.values() as usize];
            let shape = Vec::from_iter(
                entry.columns.dimension().into_iter().chain([entry.rows.dimension()]),
            )
            .join(", ");
            page += &format!("| `{names}` | {kind} | {shape} | {} |\n", entry.help);
        }
        page += "\n";
    }
    assert_table_current("docs/grids.md", &page);
}

/// The Fortran declaration of a C parameter such as `const double *points`.
fn fortran_parameter(declaration: &str) -> (String, &'static str, String) {
    let (c_type, name) = declaration.split_at(declaration.rfind([' ', '*']).unwrap() + 1);
    let (is_const, stars) = (c_type.contains("const"), c_type.matches('*').count());
    let (kind, fortran_type) =
        match c_type.replace("const", "").replace("struct", "").trim_matches([' ', '*']) {
            "double" => ("c_double", "real(c_double)"),
            "int32_t" => ("c_int32_t", "integer(c_int32_t)"),
            "int64_t" => ("c_int64_t", "integer(c_int64_t)"),
            "char" => ("c_char", "character(kind=c_char, len=1)"),
            function if function.ends_with("_fn") => ("c_funptr", "type(c_funptr)"),
            _ => ("c_ptr", "type(c_ptr)"),
        };
    let rest = match (kind, stars) {
        (_, 0) | ("c_ptr", 1) => format!("{fortran_type}, value :: {name}"),
        ("c_ptr", _) => format!("{fortran_type}, intent(inout) :: {name}"),
        ("c_char", _) if is_const && name != "bytes" => {
            format!("{fortran_type}, intent(in) :: {name}(*)")
        }
        // By address, so that an absent array can be NULL.
        _ => return (name.into(), "c_ptr", format!("type(c_ptr), value :: {name}")),
    };
    (name.into(), kind, rest)
}

#[test]
fn the_fortran_bindings_are_current() {
    let header = header();
    let mut source = String::new();
    for line in header.lines().filter(|line| {
        line.starts_with("#define COVOL_OK")
            || line.contains("#define COVOL_ERROR")
            || line.contains("#define COVOL_CHANGE")
            || line.contains("#define COVOL_VERDICT")
            || line.contains("#define COVOL_THE_ERROR")
    }) {
        let [_, name, value] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        source += &format!("  integer, parameter :: {} = {value}\n", name.to_lowercase());
    }
    source += "\n  interface\n";
    let functions = header.split_once("#endif // __cplusplus").unwrap().1;
    let code: Vec<&str> =
        functions.lines().filter(|line| !line.starts_with(['/', '#', '}'])).collect();
    for (head, parameters) in
        code.concat().split(");").filter_map(|function| function.split_once('('))
    {
        let (returned, name) = head.split_at(head.rfind([' ', '*']).unwrap() + 1);
        let parameters: Vec<_> = parameters
            .split(',')
            .map(str::trim)
            .filter(|&p| p != "void")
            .map(fortran_parameter)
            .collect();
        let (unit, result, result_kind) = match returned.trim() {
            "void" => ("subroutine", "", None),
            "int32_t" => ("function", "integer(c_int32_t) ", Some("c_int32_t")),
            "int64_t" => ("function", "integer(c_int64_t) ", Some("c_int64_t")),
            _ => ("function", "type(c_ptr) ", Some("c_ptr")),
        };
        let kinds: std::collections::BTreeSet<&str> =
            parameters.iter().map(|p| p.1).chain(result_kind).collect();
        let names: Vec<String> = parameters
            .chunks(5)
            .map(|line| line.iter().map(|p| p.0.as_str()).collect::<Vec<_>>().join(", "))
            .collect();
        let opening = if parameters.len() > 2 { " &\n        " } else { "" };
        source += &format!(
            "    {result}{unit} {name}({opening}{}) bind(c)\n",
            names.join(", &\n        ")
        );
        source +=
            &format!("      import :: {}\n      implicit none\n", Vec::from_iter(kinds).join(", "));
        parameters.iter().for_each(|parameter| source += &format!("      {}\n", parameter.2));
        source += &format!("    end {unit} {name}\n\n");
    }
    let source = format!("{}\n  end interface\n", source.trim_end());
    assert_part_current("fortran/covol_c.f90", ["  ! generated", "  ! end"], &source);
}

#[test]
fn the_keywords_of_python_are_current() {
    use crate::OptionValues as Values;
    let (mut types, mut help) = (String::new(), String::new());
    for info in Options::table() {
        let kind = match info.values {
            Values::Words(["yes", "no"]) => "bool".into(),
            Values::Words(words) => format!("Literal{words:?}"),
            Values::Int(..) => "int".into(),
            Values::Real(..) if info.default != "auto" => "float".into(),
            Values::Text => "Any".into(),
            _ => "float | str".into(),
        };
        types += &format!("    {}: {kind} | None\n", info.name).replace("Any | None", "Any");
        let text = format!("{}. Values: {}. Default: {}.", info.help, info.values, info.default);
        help += &format!("    {:?}: {text:?},\n", info.name);
    }
    let source = format!("{types}\n\nHELP = {{\n{help}}}\n");
    assert_part_current("python/covol/_keywords.py", ["    # generated", "# end"], &source);
}
