//! Holds the imports between modules to the table in docs/architecture.md.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// Each module's row in the table.
fn rows(project: &Path) -> BTreeMap<String, usize> {
    let page = fs::read_to_string(project.join("docs/architecture.md")).unwrap();
    let table = page
        .lines()
        .skip_while(|line| !line.starts_with("| Module"))
        .take_while(|line| !line.is_empty());
    let names = |(row, line): (usize, &str)| {
        let first = line.split('|').nth(1).unwrap();
        Vec::from_iter(first.split('`').skip(1).step_by(2).map(|name| (name.to_owned(), row)))
    };
    table.enumerate().flat_map(names).collect()
}

/// The code in a file or folder, without comments or tests.
fn code(path: &Path) -> String {
    if path.is_dir() {
        let files = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
        return files.filter(|file| !file.ends_with("tests.rs")).map(|file| code(&file)).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).collect()
}

/// The first name of each path that starts at the crate's root.
fn imports(code: &str) -> Vec<&str> {
    fn name(text: &str) -> &str {
        text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
    }
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(name).collect(),
        None => vec![name(rest)],
    });
    paths.filter(|name| !name.is_empty()).collect()
}

#[test]
fn every_module_imports_only_from_rows_below_its_own() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (rows, mut found) = (rows(project), Vec::new());
    for path in fs::read_dir(project.join("src")).unwrap().map(|entry| entry.unwrap().path()) {
        let module = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if ["lib", "derived_files", "testing"].contains(&module.as_str()) {
            continue;
        }
        let row = *rows.get(&module).unwrap_or_else(|| panic!("{module} is not in the table"));
        for import in imports(&code(&path)).into_iter().filter(|&import| import != module) {
            // A type from the root is the public API, which has the row of `api`.
            let is_below = rows.get(import).map_or(rows["api"] >= row, |&other| other > row);
            assert!(is_below, "{module} imports {import}");
        }
        found.push(module);
    }
    found.sort();
    assert_eq!(found, Vec::from_iter(rows.into_keys()));
}

#[test]
fn lists_and_single_paths_are_both_seen() {
    assert_eq!(imports("use crate::{io, Mesh,}; crate::grid::View"), ["io", "Mesh", "grid"]);
}
