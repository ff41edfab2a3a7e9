//! Files that each release wrote still open, whole. `COVOL_REGENERATE=1` adds the files of a new
//! version; a file that exists is never rewritten.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::common::{Arrays, indices, ints, options, reals};
use covol::{Mesh, Options};

const FILES: [(&str, &str); 6] = [
    ("a.msh", "msh"),
    ("mpas.nc", "mpas"),
    ("triangles.nc", "ugrid_triangles"),
    ("cells.nc", "ugrid_cells"),
    ("fort.14", "fort14"),
    ("hgrid.gr3", "gr3"),
];

/// Meshes from arrays alone, so that no change to the optimiser can change them.
fn originals() -> [(&'static str, Mesh); 3] {
    let points = [[0.0, 0.0], [4.0, 0.0], [4.5, 3.0], [0.0, 3.5], [2.0, 1.5]];
    let mut plane = Mesh::builder(&points)
        .weights(&[0.0, 0.25, 0.0, -0.25, 0.125])
        .triangles(&[[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]])
        .triangle_tags(&[1, 1, 2, 2])
        .constraints(&[[0, 1], [4, 2]])
        .constraint_tags(&[2, 7])
        .build(&Options::default())
        .unwrap();
    plane.set_vertex_tags(&[0, 3, 0, 0, 5]).unwrap();
    plane.set_pinned(&[4]).unwrap();
    plane.set_depths(&[1.0, 2.0, 3.5, -4.0, 50.0]).unwrap();
    let axes = [1.0, -1.0].map(|r| [[r, 0.0, 0.0], [0.0, r, 0.0], [0.0, 0.0, r]]);
    let sphere = Mesh::builder_3d(axes.as_flattened()).build(&Options::default()).unwrap();
    let lattice = Arrays::squares(4, 5, |_, _| true).points;
    let staggered = Vec::from_iter(lattice.iter().map(|&[x, y]| [x + 0.5 * (y % 2.0), y]));
    let periods = options(&[("period_x", "5"), ("period_y", "6")]);
    let periodic = Mesh::builder(&staggered).build(&periods).unwrap();
    [("plane", plane), ("sphere", sphere), ("periodic", periodic)]
}

fn triangles(mesh: &Mesh) -> BTreeSet<BTreeSet<usize>> {
    indices::<3>(mesh, "triangles").into_iter().map(BTreeSet::from).collect()
}

#[test]
fn every_released_file_opens_whole() {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    let current = releases.join(env!("CARGO_PKG_VERSION"));
    for (name, original) in originals() {
        // The text formats of models hold neither weights nor a closed surface.
        for &(file, format) in &FILES[..if name == "plane" { 6 } else { 4 }] {
            let file = format!("{name}-{file}");
            if std::env::var_os("COVOL_REGENERATE").is_some() && !current.join(&file).exists() {
                fs::create_dir_all(&current).unwrap();
                let settings =
                    options(&[("format", format), ("cells", "closed"), ("graph", "none")]);
                original.write(current.join(&file), &settings).unwrap();
            }
            assert!(current.exists(), "run COVOL_REGENERATE=1 cargo test released");
            for release in fs::read_dir(&releases).unwrap() {
                let path = release.unwrap().path().join(&file);
                let (read, at) = (Mesh::read(&path, &Options::default()).unwrap(), path.display());
                assert_eq!(triangles(&read), triangles(&original), "{at}");
                let depths = |mesh: &Mesh| mesh.has_depths().then(|| reals(mesh, "depths"));
                assert_eq!(depths(&read), depths(&original), "{at}");
                let pairs = reals(&read, "points").into_iter().zip(reals(&original, "points"));
                pairs.for_each(|(found, known)| assert!((found - known).abs() < 1e-14, "{at}"));
                if matches!(format, "fort14" | "gr3") {
                    assert!(ints(&read, "constraint_tags").contains(&2), "{at}");
                    continue;
                }
                for array in ["weights", "radius", "periods"] {
                    assert_eq!(reals(&read, array), reals(&original, array), "{at}: {array}");
                }
                for array in [
                    "vertex_tags",
                    "pinned_vertices",
                    "triangle_tags",
                    "constraints",
                    "constraint_tags",
                ] {
                    assert_eq!(ints(&read, array), ints(&original, array), "{at}: {array}");
                }
            }
        }
    }
}

/// Files have held these since 1.1.0, and `covol_format` 2.
#[test]
fn released_files_keep_their_boundary_lists_and_coordinate_system() {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let source = tests.join("data/meshes/weir-lost/in.14");
    let original = Mesh::read(source, &options(&[("crs", "EPSG:32632")])).unwrap();
    assert!(reals(&original, "boundary_values").iter().any(|&crest| crest != 0.0));
    for (file, format) in [
        ("weir-a.msh", "msh"),
        ("weir-mpas.nc", "mpas"),
        ("weir-triangles.nc", "ugrid_triangles"),
        ("weir-fort.14", "fort14"),
    ] {
        let current = tests.join("released").join(env!("CARGO_PKG_VERSION")).join(file);
        if std::env::var_os("COVOL_REGENERATE").is_some() && !current.exists() {
            fs::create_dir_all(current.with_file_name("")).unwrap();
            let settings = options(&[("format", format), ("cells", "closed"), ("graph", "none")]);
            original.write(&current, &settings).unwrap();
        }
        let releases =
            fs::read_dir(tests.join("released")).unwrap().map(|entry| entry.unwrap().path());
        let paths = Vec::from_iter(
            releases
                .filter(|release| !release.ends_with("1.0.0"))
                .map(|release| release.join(file)),
        );
        assert!(paths.contains(&current));
        for path in paths {
            let (read, at) = (Mesh::read(&path, &Options::default()).unwrap(), path.display());
            assert_eq!(read.crs(), original.crs(), "{at}");
            for array in ["points", "depths", "boundary_values"] {
                assert_eq!(reals(&read, array), reals(&original, array), "{at}: {array}");
            }
            for array in
                ["boundary_types", "boundary_offsets", "boundary_vertices", "boundary_partners"]
            {
                assert_eq!(ints(&read, array), ints(&original, array), "{at}: {array}");
            }
        }
    }
}
