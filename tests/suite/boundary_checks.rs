//! What ADCIRC and SCHISM ask of a file's elements and boundary lists.

use covol::{Mesh, Options, Verdict};

use crate::common::*;

const OPEN: &str = "1\n2\n2\n1\n2\n";
const LAND: &str = "1\n4\n4 0\n2\n3\n4\n1\n";

/// Four triangles round the middle of a square. Its first two nodes have these depths, and the rest are 10 m deep.
fn square([first, second]: [f64; 2], is_clockwise: bool, lists: &str) -> String {
    let nodes = format!(
        "1 5e5 6e6 {first}\n2 501e3 6e6 {second}\n3 501e3 6001e3 10\n4 5e5 6001e3 10\n5 500500 6000500 10\n"
    );
    let element = |k: usize| {
        let [a, b] = if is_clockwise { [k % 4 + 1, k] } else { [k, k % 4 + 1] };
        format!("{k} 3 {a} {b} 5\n")
    };
    format!("square\n4 5\n{nodes}{}{lists}", String::from_iter((1..=4).map(element)))
}

fn read(text: &str) -> Mesh {
    Mesh::read(saved(&tempfile::tempdir().unwrap(), "fort.14", text), &Options::default()).unwrap()
}

fn rows(mesh: &Mesh, model: &str, verdict: Verdict) -> Vec<&'static str> {
    let list = mesh.checklist(&options(&[("model", model)])).unwrap();
    list.requirements().iter().filter(|row| row.verdict == verdict).map(|row| row.name).collect()
}

#[test]
fn a_file_fails_where_its_model_would_stop() {
    let (wet, sound) = ([10.0; 2], format!("{OPEN}{LAND}"));
    let weir = format!("{OPEN}1\n4\n4 23\n2 1 1\n3 -12 1\n4 1 1\n1 1 1\n");
    let cases: [(String, &[&str], &[&str]); 9] = [
        (square(wet, false, &sound), &[], &[]),
        (square(wet, true, &sound), &["clockwise_elements"], &["clockwise_elements"]),
        (square(wet, false, &weir), &["sunken_crests"], &[]),
        (square(wet, false, &sound.replace("4 0", "4 40")), &["unknown_boundary_types"], &[]),
        (square(wet, false, "0\n0\n0\n0\n"), &[], &["unlisted_rim_nodes"]),
        (square(wet, false, "1\n5\n5\n1\n2\n3\n4\n1\n0\n0\n"), &[], &["closed_open_boundaries"]),
        (square(wet, false, &format!("1\n9\n2\n1\n2\n{LAND}")), &[], &["wrong_totals"]),
        (square([-1.0, 10.0], false, &sound), &["dry_open_boundary"], &[]),
        (square([-1.0, -1.0], false, &sound), &["dry_open_boundary"], &["dry_open_segments"]),
    ];
    for (text, adcirc, schism) in cases {
        assert_eq!(
            ["adcirc", "schism"].map(|model| rows(&read(&text), model, Verdict::Failed)),
            [adcirc, schism],
            "{text}"
        );
    }
}

#[test]
fn writing_mends_a_file_or_warns() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hgrid.gr3");
    for lists in ["0\n0\n0\n0\n", OPEN, "1\n9\n5\n1\n2\n3\n4\n1\n0\n0\n"] {
        let mesh = read(&square([10.0; 2], true, lists));
        assert_eq!(heard(&[("model", "schism")], |options| mesh.write(&path, options)).1, "");
        assert_eq!(
            rows(&Mesh::read(&path, &Options::default()).unwrap(), "schism", Verdict::Failed),
            [""; 0]
        );
    }
    let mesh = read(&square([10.0; 2], false, &format!("{OPEN}1\n2\n2 23\n3 -12 1\n4 1 1\n")));
    let warnings =
        heard(&[("model", "adcirc")], |options| mesh.write(folder.path().join("a.14"), options)).1;
    assert!(warnings.contains("adcirc would fail: sunken_crests"), "{warnings}");
}

#[test]
fn a_missing_open_boundary_is_doubtful() {
    let mesh = read(&square([10.0; 2], false, "0\n0\n1\n5\n5 0\n1\n2\n3\n4\n1\n"));
    assert_eq!(rows(&mesh, "adcirc", Verdict::Doubtful), ["open_boundaries"]);
}
