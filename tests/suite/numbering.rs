//! The numbers of cells, edges and vertices last, as restart files depend on them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{assert_refused, codes, diagnosed, options, saved};
use crate::grid::{globe, grids};
use covol::{Code, ErrorKind, Grid, Mesh, Options};
use netcdf_reader::NcFile;

const LINKS: [&str; 8] = [
    "cellsOnEdge",
    "verticesOnEdge",
    "edgesOnCell",
    "cellsOnCell",
    "verticesOnCell",
    "cellsOnVertex",
    "edgesOnVertex",
    "edgesOnEdge",
];

fn released(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

fn numbers(grid: &Grid) -> (Vec<Vec<i32>>, Vec<i32>) {
    (LINKS.map(|name| grid.ints(name).unwrap().values).into(), grid.partition(3).unwrap())
}

fn grid_of(path: &Path, settings: &[(&str, &str)]) -> Grid {
    Grid::new(&Mesh::read(path, &Options::default()).unwrap(), None, &options(settings)).unwrap()
}

fn has_numbers_of(grid: &Grid, path: &Path) -> bool {
    let file = NcFile::open(path).unwrap();
    LINKS.iter().all(|name| {
        let stored = file.read_variable::<i32>(name).unwrap();
        stored.iter().map(|number| number - 1).eq(grid.ints(name).unwrap().values)
    })
}

#[test]
fn a_mesh_gives_one_grid_whether_made_copied_or_read() {
    let folder = tempfile::tempdir().unwrap();
    for (mesh, _) in grids().into_iter().step_by(4) {
        for cells in ["whole", "closed"] {
            let settings = [("cells", cells), ("graph", "none")];
            let made = numbers(&Grid::new(&mesh, None, &options(&settings)).unwrap());
            assert!(numbers(&Grid::new(&mesh.clone(), None, &options(&settings)).unwrap()) == made);
            for name in ["a.msh", "a.nc", "a_net.nc"] {
                let path = folder.path().join(name);
                mesh.write(&path, &options(&settings)).unwrap();
                assert!(numbers(&grid_of(&path, &settings)) == made, "{name}, {cells}");
            }
        }
    }
}

#[test]
fn a_culled_grid_comes_back_from_its_file_with_its_numbers() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), globe());
    let heights = mesh.reals("points").unwrap();
    let land = Vec::from_iter(heights.rows().map(|point| point[2] > 1.2));
    let (grid, path) =
        (Grid::new(&mesh, Some(&land), &Options::default()).unwrap(), folder.path().join("a.nc"));
    grid.write(&path, &Options::default()).unwrap();
    assert!(numbers(&grid_of(&path, &[])) == numbers(&grid));
}

#[test]
fn released_mpas_files_give_the_numbers_that_they_hold() {
    for release in fs::read_dir(released("")).unwrap() {
        for name in ["plane-mpas.nc", "sphere-mpas.nc", "periodic-mpas.nc"] {
            let path = release.as_ref().unwrap().path().join(name);
            assert!(has_numbers_of(&grid_of(&path, &[("cells", "closed")]), &path), "{path:?}");
        }
    }
    // Its mesh had just been generated, which 1.1.0 numbered otherwise than one that was read.
    let path = released("1.1.0/bay-mpas.nc");
    assert!(has_numbers_of(&grid_of(&path, &[]), &path));
    assert!(!has_numbers_of(&grid_of(&path, &[("numbering", "curve")]), &path));
}

#[test]
fn a_released_msh_file_gives_the_numbers_that_its_release_gave() {
    for name in ["plane", "sphere", "periodic"] {
        let grid = grid_of(&released(&format!("1.0.0/{name}-a.msh")), &[("cells", "closed")]);
        assert!(has_numbers_of(&grid, &released(&format!("1.0.0/{name}-mpas.nc"))), "{name}");
    }
    let grid = grid_of(&released("1.1.0/bay-a.msh"), &[]);
    assert!(has_numbers_of(&grid, &released("1.1.0/bay-from-msh-mpas.nc")));
}

#[test]
fn a_format_that_cannot_keep_the_numbers_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name| Mesh::read(released(name), &Options::default()).unwrap();
    for (source, target, is_lost) in [
        ("1.1.0/bay-mpas.nc", "a.msh", true),
        ("1.1.0/bay-mpas.nc", "a.nc", false),
        ("1.1.0/bay-from-msh-mpas.nc", "a.msh", false),
    ] {
        let (mesh, path) = (read(source), folder.path().join(target));
        let (_, warnings) = diagnosed(&[], |options| mesh.write(&path, options));
        assert_eq!(codes(&warnings).contains(&Code::Renumbered), is_lost, "{source} as {target}");
        assert_eq!(has_numbers_of(&grid_of(&path, &[]), &released(source)), !is_lost);
    }
}

#[test]
fn a_partition_is_read_as_metis_or_an_editor_saves_it() {
    let (folder, plain) = (tempfile::tempdir().unwrap(), Options::default());
    let grid = Grid::new(&Mesh::icosahedron(1.0, 1, &plain).unwrap(), None, &plain).unwrap();
    let read = |text: &str| grid.read_partition(saved(&folder, "graph.info.part.3", text), &plain);
    let clean = "0\n1\n2\n".repeat(4);
    for text in
        [&clean, clean.trim_end(), &clean.replace('\n', " \r\n"), &format!("\u{FEFF}{clean}\n\n")]
    {
        assert_eq!(read(text).unwrap(), [0, 1, 2].repeat(4));
    }
    assert_refused(read(&clean[2..]), ErrorKind::Format, &["11 owners", "12 cells"]);
    assert_refused(read(&format!("{clean}0\n")), ErrorKind::Format, &["13 owners"]);
    assert_refused(
        read(&clean.replacen('1', "-1", 1)),
        ErrorKind::Format,
        &["line 2", "no part -1"],
    );
    assert_refused(read("12 30\n2 3 4 5 6\n"), ErrorKind::Format, &["one number a line"]);
}
