//! JIGSAW `.msh` files.

use crate::common::*;
use covol::{ErrorKind, Mesh, Options, Spacing};

const SQUARE: &str = "# a square\nMSHID=3;EUCLIDEAN-MESH\nNDIMS=2\nPOINT=4\n0;0;0\n1.5e1;0;-1\n15;12.5;7\n0;12;0\n\
                      POWER=4;1\n0\n0.5\n0\n-0.25\nEDGE2=1\n0;1;3\nTRIA3=2\n0;1;2;1\n0;2;3;2\n";

fn with_file<T>(content: impl AsRef<[u8]>, read: impl Fn(&std::path::Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("côte ouest.msh");
    std::fs::write(&path, content).unwrap();
    read(&path)
}

fn read(content: impl AsRef<[u8]>) -> covol::Result<Mesh> {
    with_file(content, |path| Mesh::read(path, &Options::default()))
}

#[test]
fn a_file_reads_as_written() {
    let mesh = read(SQUARE).unwrap();
    assert_eq!(pairs(&mesh, "points"), [[0.0, 0.0], [15.0, 0.0], [15.0, 12.5], [0.0, 12.0]]);
    assert_eq!(reals(&mesh, "weights"), [0.0, 0.5, 0.0, -0.25]);
    assert_eq!(
        (ints(&mesh, "vertex_tags"), ints(&mesh, "pinned_vertices")),
        (vec![0, -1, 7, 0], vec![1])
    );
    assert_eq!(
        (ints(&mesh, "triangle_tags"), ints(&mesh, "constraint_tags")),
        (vec![1, 2], vec![3])
    );
}

#[test]
fn a_mesh_survives_a_round_trip_bit_for_bit() {
    let mut rough = read(SQUARE).unwrap();
    rough.set_pinned(&[0, 1, 2]).unwrap();
    let mut mesh = rough.clone();
    mesh.optimise(Some(&Spacing::constant(1.3).unwrap()), &Options::default()).unwrap();
    for mesh in [rough, mesh] {
        let copy = with_file("old", |path| {
            mesh.write(path, &Options::default()).unwrap();
            assert_eq!(path.parent().unwrap().read_dir().unwrap().count(), 1);
            Mesh::read(path, &Options::default()).unwrap()
        });
        assert!(bits(&copy) == bits(&mesh));
        assert!(ints(&copy, "vertex_tags").contains(&7));
    }
}

#[test]
fn files_as_people_save_them_give_the_same_mesh() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        "\u{FEFF}".encode_utf16().chain(SQUARE.encode_utf16()).flat_map(unit).collect()
    };
    let variants: [Vec<u8>; 13] = [
        format!("\u{FEFF}{SQUARE}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        SQUARE.replace('\n', "\r\n").into(),
        SQUARE.replace('\n', "\r").into(),
        SQUARE.to_lowercase().into(),
        SQUARE.replace(';', " ;\t").replace('=', " = ").into(),
        SQUARE.replace('\n', "\n\n  # a remark\n").into(),
        SQUARE.replace('\n', " ! why = because\n").into(),
        SQUARE.replace("e1", "D+01").into(),
        [b"# c\xF4te\n", SQUARE.as_bytes()].concat(),
        SQUARE.trim_end().into(),
        SQUARE.replace("EDGE2", "QUAD4=0\nSEEDS=1\n1;1;0\nVALUE=0;1\nEDGE2").into(),
    ];
    let expected = bits(&read(SQUARE).unwrap());
    for (index, variant) in variants.into_iter().enumerate() {
        assert!(bits(&read(variant).unwrap()) == expected, "variant {index}");
    }
}

#[test]
fn a_damaged_file_is_refused_by_line() {
    for (from, to, words) in [
        ("POINT=4", "POINT=5", &["ouest.msh", "line 9", "announces 5 rows but has 4"][..]),
        ("POINT=4", "POINT=3", &["line 8", "count of POINT on line 4"]),
        ("POINT=4", "POINT=2000000000", &["line 4", "more than the file can hold"]),
        ("12.5", "12,5", &["line 7", "comma"]),
        ("12.5", "12.x", &["line 7", "12.x"]),
        ("0;2;3;2\n", "0;2;3", &["line 18", "lacks a field"]),
        ("0;2;3;2\n", "", &["announces 2 rows but has 1"]),
        ("0;12;0", "0;12;0;0", &["line 8", "too many fields"]),
        ("0;1;2;1", "0;1.5;2;1", &["line 17", "whole number"]),
        ("4;1\n0\n", "3;1\n", &["line 9", "3 rows for 4 points"]),
        ("EDGE2=1", "TRIA3=0\nEDGE2=1", &["second TRIA3"]),
        ("TRIA3=2\n0;1;2;1\n0;2;3;2\n", "", &["no TRIA3"]),
    ] {
        assert_refused(read(SQUARE.replace(from, to)), ErrorKind::Format, words);
    }
    assert_refused(
        read(SQUARE.replace("EUCLIDEAN", "ELLIPSOID")),
        ErrorKind::Format,
        &["15", "radians"],
    );
    assert_refused(read(""), ErrorKind::Format, &["empty"]);
    assert_refused(Mesh::read("absent.msh", &Options::default()), ErrorKind::Io, &["absent.msh"]);
    assert_refused(
        read(SQUARE).unwrap().write("absent/out.msh", &Options::default()),
        ErrorKind::Io,
        &["absent/out.msh"],
    );
}

#[test]
fn spacing_files_hold_a_grid_with_y_fastest_or_a_mesh() {
    let at = |content: &str, point: [f64; 2]| {
        with_file(content, |path| Spacing::read(path, &Options::default())?.evaluate(&point))
    };
    let grid = "MSHID=3;EUCLIDEAN-GRID\nNDIMS=2\nCOORD=1;2\n0\n1\nCOORD=2;3\n0\n1\n2\nVALUE=6; 1\n1\n2\n3\n10\n20\n30\n";
    assert_eq!(at(grid, [0.0, 2.0]).unwrap(), 3.0);
    assert_eq!(at(grid, [1.0, 0.5]).unwrap(), 15.0);
    assert_eq!(at(&format!("{SQUARE}VALUE=4;1\n1\n3\n1\n1\n"), [7.5, 0.0]).unwrap(), 2.0);
    // A mesh without values gives its own sizes.
    assert!((7.0..15.0).contains(&at(SQUARE, [0.0; 2]).unwrap()));
    assert_refused(
        at(&grid.replace("6; 1\n1\n", "5;1\n"), [0.0; 2]),
        ErrorKind::Format,
        &["2 by 3"],
    );
}
