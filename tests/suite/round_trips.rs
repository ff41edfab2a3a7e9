//! A modeller's own mesh comes back whole: what its file says is kept, or a warning names the loss.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use covol::{Domain, Elements, Grid, Mesh, Options, Spacing};
use proptest::prelude::*;

use crate::common::*;

fn read(path: &Path, settings: &[(&str, &str)]) -> (Mesh, String) {
    let mut options = options(settings);
    let warnings = listen(&mut options);
    (Mesh::read(path, &options).unwrap(), warnings())
}

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/meshes").join(name)
}

fn sample(name: &str) -> (Mesh, String) {
    read(&data(name), &[])
}

/// The file's text, the mesh that it reads as, and the warnings of writing it.
fn rewritten(mesh: &Mesh, format: &str) -> (String, Mesh, String) {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), options(&[("format", format)]));
    let (path, warnings) = (folder.path().join("mesh"), listen(&mut options));
    mesh.write(&path, &options).unwrap();
    (String::from_utf8_lossy(&fs::read(&path).unwrap()).into(), read(&path, &[]).0, warnings())
}

/// Each list's type, and for each row its node's place, its partner's and its values.
type Lists = Vec<(i32, Vec<([f64; 2], Option<[f64; 2]>, Vec<f64>)>)>;

fn lists(mesh: &Mesh) -> Lists {
    let (points, nodes, partners) =
        (pairs(mesh, "points"), ints(mesh, "boundary_vertices"), ints(mesh, "boundary_partners"));
    let values = reals(mesh, "boundary_values");
    let row = |k: usize| {
        (
            points[nodes[k] as usize],
            points.get(partners[k] as usize).copied(),
            values[6 * k..][..6].to_vec(),
        )
    };
    let offsets = ints(mesh, "boundary_offsets");
    ints(mesh, "boundary_types")
        .into_iter()
        .zip(offsets.windows(2))
        .map(|(kind, span)| (kind, (span[0] as usize..span[1] as usize).map(row).collect()))
        .collect()
}

fn sizes(mesh: &Mesh) -> Vec<(i32, usize)> {
    lists(mesh).into_iter().map(|(kind, rows)| (kind, rows.len())).collect()
}

#[test]
fn lists_keep_their_number_order_direction_and_type() {
    let through = |name: &str, format: &str| rewritten(&sample(name).0, format).1;
    assert_eq!(sizes(&through("open-boundaries-merged/hgrid.gr3", "gr3"))[..2], [(-1, 9), (-1, 7)]);
    assert_eq!(
        sizes(&through("open-boundaries-merged/rivers.14", "fort14"))[2..4],
        [(22, 4), (22, 4)]
    );
    let nodes = ints(&through("open-boundary-order/in.14", "fort14"), "boundary_vertices");
    assert_eq!([nodes[0], nodes[6], nodes[7], nodes[13]], [62, 8, 0, 54]);
    assert_eq!(sizes(&through("fort14-types/t152.14", "fort14")), [(-1, 5), (152, 5)]);
    assert_eq!(sizes(&through("fort14-types/one.14", "fort14")), [(-1, 1)]);
    assert_eq!(
        ints(&through("fort14-types/t94.14", "fort14"), "boundary_partners"),
        [4, 9, 14, 19]
    );
}

#[test]
fn a_weir_stays_in_place_or_a_warning_names_it() {
    let mut mesh = sample("weir-lost/in.14").0;
    let weir = lists(&mesh).pop().unwrap();
    mesh.optimise(None, &options(&[("mode", "primal")])).unwrap();
    assert!(weir.0 == 24 && weir.1[0].2[..3] == [1.5, 1.0, 1.0]);
    assert_eq!(lists(&rewritten(&mesh, "fort14").1).pop(), Some(weir));
    for format in ["gr3", "2dm", "gmsh"] {
        assert!(rewritten(&mesh, format).2.contains("land boundary 4 (type 24)"), "{format}");
    }
}

#[test]
fn ordinary_files_load() {
    let (mesh, warnings) = sample("fort14-trailing-section/in.14");
    assert!(
        mesh.triangle_count() > 0 && warnings.contains("follows the land boundaries"),
        "{warnings}"
    );
    assert_eq!(sample("netlink-only/in_net.nc").0.triangle_count(), 2);
    assert_eq!(sample("gmsh-parametric-22/in.msh").0.vertex_count(), 20);
    assert!(sample("gmsh-periodic/in.msh").1.contains("$Periodic"));
    let waves = read(&data("gmsh-depth-as-z/in.msh"), &[("coordinates", "lonlat")]).0;
    let (text, back, _) = rewritten(&waves, "gmsh");
    assert!(text.contains("\n2 3.1 50.0 6.0\n") && back.is_lonlat(), "{text}");
    assert_eq!((reals(&back, "depths"), sizes(&back)[0]), (vec![5.0, 6.0, 7.0, 8.0], (-1, 1)));
}

#[test]
fn longitudes_keep_their_convention_and_their_digits() {
    let mesh = read(&data("fort14-longitudes/fort.14"), &[("coordinates", "lonlat")]).0;
    for mesh in [&mesh, &rewritten(&mesh, "msh").1] {
        assert_eq!(rewritten(mesh, "fort14").0.lines().nth(2), Some("1 280.0 30.0 10.0"));
    }
}

#[test]
fn no_model_gets_a_node_that_is_in_no_element() {
    for (name, format) in
        [("order2", "gr3"), ("point", "fort14"), ("point", "2dm"), ("order2", "ugrid_triangles")]
    {
        let (_, back, warnings) = rewritten(&sample(&format!("orphan-nodes/{name}.msh")).0, format);
        assert_eq!((back.triangle_count(), back.vertex_count()), (26, 20));
        assert!(warnings.contains("in no triangle"), "{warnings}");
    }
}

#[test]
fn a_file_that_another_tool_changed_reads_as_what_it_now_holds() {
    assert_eq!(sample("stale-embedded-mesh/cut_cells.nc").0.vertex_count(), 59);
    assert_eq!(sample("stale-embedded-mesh/cut_mpas.nc").0.vertex_count(), 137);
    assert_eq!(sample("stale-constraints/cut_net.nc").0.triangle_count(), 99);
    let (mesh, warnings) = sample("stale-constraints/renumbered_net.nc");
    assert!(
        !ints(&mesh, "boundary_types").contains(&-1) && warnings.contains("renumbered"),
        "{warnings}"
    );
}

#[test]
fn a_ugrid_file_keeps_its_bed_and_system_and_names_its_network() {
    for (name, bed) in [("in_net.nc", "mesh2d_face_z"), ("depth_net.nc", "bathymetry")] {
        let (mut mesh, warnings) = sample(&format!("ugrid-data-dropped/{name}"));
        assert_eq!(warnings.contains("mesh1d"), name == "in_net.nc", "{warnings}");
        mesh.optimise(None, &options(&[("mode", "primal")])).unwrap();
        let (text, back, _) = rewritten(&mesh, "ugrid_triangles");
        assert!(text.contains("EPSG:28992") && back.has_depths());
        assert_eq!(reals(&back, bed), reals(&mesh, bed));
    }
}

#[test]
fn a_culled_grid_keeps_its_outer_cells_and_its_smallest_islands() {
    let (folder, primal) = (tempfile::tempdir().unwrap(), options(&[("model", "mpas")]));
    let globe = Mesh::generate(
        &Domain::sphere(1.0).unwrap(),
        Some(&Spacing::constant(0.12).unwrap()),
        &primal,
    )
    .unwrap();
    let lonlats = pairs(&globe, "lonlats");
    let mut land = Vec::from_iter(lonlats.iter().map(|&[x, y]| y > 30.0 + 20.0 * (x / 30.0).sin()));
    land[lonlats.iter().position(|&[_, y]| y < -40.0).unwrap()] = true;
    let (grid, path) =
        (Grid::new(&globe, Some(&land), &primal).unwrap(), folder.path().join("culled.nc"));
    grid.write(&path, &primal).unwrap();
    let area = |grid: &Grid| grid.reals("areaCell").unwrap().values.iter().sum::<f64>();
    let mut mesh = rewritten(&rewritten(&read(&path, &[]).0, "mpas").1, "msh").1;
    let again = Grid::new(&mesh, None, &primal).unwrap();
    assert_eq!(again.size("nCells").unwrap(), grid.size("nCells").unwrap());
    assert_close(area(&again), area(&grid), 1e-10);
    mesh.optimise(None, &primal).unwrap();
    assert_close(area(&Grid::new(&mesh, None, &primal).unwrap()) / area(&grid), 1.0, 0.01);
}

#[test]
fn mpas_tools_finds_the_points_of_a_msh_file() {
    let lattice = Mesh::generate(
        &Domain::periodic([9.0, 9.0], [true; 2]).unwrap(),
        None,
        &Options::default(),
    )
    .unwrap();
    let text = rewritten(&lattice, "msh").0;
    // It files a block under the first header since the last block.
    let before = text[..text.find("POINT=").unwrap()].lines().last().unwrap();
    assert!(text.contains("PERIODS=") && !before.contains('='), "{before}");
}

const SIDE: i32 = 10;

/// A fort.14 of a jittered square. `cuts` part its rim into lists, each with a type and a direction.
fn square_with_lists(seed: u64, cuts: &[(usize, i32, bool)]) -> String {
    let Arrays { points, triangles } =
        Arrays::squares(SIDE, SIDE, |_, _| true).jittered(0.12, seed);
    let mut text = format!("square\n{} {}\n", triangles.len(), points.len());
    (1..)
        .zip(&points)
        .for_each(|(node, [x, y])| _ = writeln!(text, "{node} {} {} 9", 100.0 * x, 100.0 * y));
    (1..)
        .zip(&triangles)
        .for_each(|(name, [a, b, c])| _ = writeln!(text, "{name} 3 {} {} {}", a + 1, b + 1, c + 1));
    let corner = |step: usize| {
        let (side, along) = (step as i32 / SIDE % 4, step as i32 % SIDE);
        let [i, j] =
            [[along, 0], [SIDE, along], [SIDE - along, SIDE], [0, SIDE - along]][side as usize];
        j * (SIDE + 1) + i + 1
    };
    let mut start = 0;
    let runs = Vec::from_iter(cuts.iter().map(|&(length, kind, is_reversed)| {
        let mut nodes = Vec::from_iter((start..=start + length).map(corner));
        start += length;
        is_reversed.then(|| nodes.reverse());
        (kind, nodes)
    }));
    for is_open in [true, false] {
        let chosen = || runs.iter().rev().filter(|run| (run.0 < 0) == is_open);
        _ = writeln!(text, "{}\n0", chosen().count());
        for (kind, nodes) in chosen() {
            _ = writeln!(text, "{} {}", nodes.len(), kind.max(&0));
            for (node, partner) in nodes.iter().zip(nodes.iter().rev()) {
                _ = match kind {
                    23 => writeln!(text, "{node} 0.{node} 1"),
                    24 => writeln!(text, "{node} {partner} 0.{node} 1 2"),
                    25 => writeln!(text, "{node} {partner} 0.{node} 1 2 3 4 5"),
                    _ => writeln!(text, "{node}"),
                };
            }
        }
    }
    text
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_lists_and_fields_survive_every_format_that_can_hold_them_and_optimising(
        seed: u64,
        cuts in prop::collection::vec((1..7usize, prop::sample::select(vec![-1, -1, 0, 20, 22, 152, 23, 24, 25]), any::<bool>()), 1..7),
        open_boundary in prop::sample::select(vec!["slide", "fixed"]),
    ) {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("in"), square_with_lists(seed, &cuts)).unwrap();
        let mut mesh = read(&folder.path().join("in"), &[]).0;
        let (given, slope) = (lists(&mesh), |&[x, y]: &[f64; 2]| x - 2.0 * y);
        prop_assert_eq!(given.len(), cuts.len());
        mesh.set_field("slope", Elements::Vertices, &Vec::from_iter(pairs(&mesh, "points").iter().map(slope))).unwrap();
        mesh.set_field("class", Elements::Triangles, &Vec::from_iter((0..200).map(|k| f64::from(k / 100)))).unwrap();
        for format in ["fort14", "msh", "mpas", "ugrid_triangles", "ugrid_cells", "gr3", "2dm"] {
            let (_, back, warnings) = rewritten(&mesh, format);
            let is_plain = |types: &[i32]| cuts.iter().all(|cut| types.contains(&cut.1));
            if (format != "gr3" || is_plain(&[-1, 0])) && (format != "2dm" || is_plain(&[-1, 0, 20, 22, 152])) {
                let mut kept = lists(&back);
                if format == "gr3" {
                    // SCHISM needs the whole rim listed, so the rest of it follows as land.
                    prop_assert!(kept.split_off(given.len()).iter().all(|list| list.0 == 0));
                }
                prop_assert_eq!(&kept, &given, "{}", format);
            }
            prop_assert_eq!(back.field_names().count() == 2, !warnings.contains("slope, class"), "{}", format);
        }

        let mut options = options(&[("mode", "primal"), ("open_boundary", open_boundary)]);
        let warnings = listen(&mut options);
        mesh.optimise(Some(&Spacing::constant(70.0).unwrap()), &options).unwrap();
        let mesh = rewritten(&mesh, "ugrid_triangles").1;
        let (rim, mut has_changed) = (rim(&mesh), false);
        prop_assert_eq!(lists(&mesh).len(), given.len());
        for ((kind, rows), (old_kind, old)) in lists(&mesh).iter().zip(&given) {
            prop_assert_eq!((kind, rows.first(), rows.last()), (old_kind, old.first(), old.last()));
            prop_assert!(rows.windows(2).all(|pair| rim.contains(&[pair[0].0, pair[1].0]) || rim.contains(&[pair[1].0, pair[0].0])));
            let is_forced = [-1, 22, 152].contains(kind);
            prop_assert!(rows == old || !((23..=25).contains(kind) || is_forced && open_boundary == "fixed"));
            has_changed |= is_forced && rows != old;
        }
        prop_assert_eq!(warnings().contains("forcing must be remade"), has_changed);
        prop_assert!(pairs(&mesh, "points").iter().zip(reals(&mesh, "slope")).all(|(point, value)| (slope(point) - value).abs() < 1e-6));
        prop_assert!(reals(&mesh, "class").iter().all(|class| [0.0, 1.0].contains(class)));
    }
}
