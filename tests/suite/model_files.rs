//! MPAS, UGRID, fort.14 and Gmsh files. ctests/outside_readers.py holds them against other programs.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::common::{assert_close, assert_refused, bits, ints, listen, options, pairs, reals};
use covol::{Domain, ErrorKind, Grid, Mesh, Options, Spacing};

/// A bay with an island, an open side with tag 2, a pinned vertex and depths of 10 + x.
fn bay(settings: &[(&str, &str)]) -> Mesh {
    let options = options(settings);
    let mut domain = Domain::new(&options);
    domain
        .add_ring(&[[0.0, 0.0], [8.0, 0.0], [8.0, 6.0], [0.0, 6.0]], Some(&[1, 2, 1, 1]))
        .unwrap();
    domain.add_ring(&[[2.0, 2.0], [4.0, 2.0], [3.0, 4.0]], Some(&[1; 3])).unwrap();
    domain.add_fixed_points(&[[6.0, 3.0]]).unwrap();
    let length = if domain.is_lonlat() { 6e4 } else { 0.5 };
    let mut mesh =
        Mesh::generate(&domain, Some(&Spacing::constant(length).unwrap()), &options).unwrap();
    let places = pairs(&mesh, if mesh.is_lonlat() { "lonlats" } else { "points" });
    mesh.set_depths(&Vec::from_iter(places.iter().map(|place| 10.0 + place[0]))).unwrap();
    mesh
}

fn read(text: impl AsRef<[u8]>) -> covol::Result<Mesh> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    Mesh::read(&file, &Options::default())
}

fn from_cdl(folder: &Path, cdl: &str, options: &Options) -> covol::Result<Mesh> {
    fs::write(folder.join("in.cdl"), cdl).unwrap();
    assert!(
        Command::new("ncgen")
            .args(["-k", "nc4", "-o", "in.nc", "in.cdl"])
            .current_dir(folder)
            .status()
            .unwrap()
            .success()
    );
    Mesh::read(folder.join("in.nc"), options)
}

fn area(mesh: &Mesh) -> f64 {
    reals(mesh, "triangle_areas").iter().sum()
}

#[test]
fn weights_depths_tags_and_pins_survive_every_format_that_can_hold_them() {
    let (folder, defaults) = (tempfile::tempdir().unwrap(), Options::default());
    let wavy = Spacing::from_fn(|at| 0.6 + 0.1 * (at[0] * std::f64::consts::PI / 4.0).sin());
    let channel = Mesh::generate(
        &Domain::periodic([8.0, 6.0], [true, false]).unwrap(),
        Some(&wavy),
        &defaults,
    )
    .unwrap();
    let lonlat = ("coordinates", "lonlat");
    for mesh in [bay(&[]), bay(&[lonlat]), bay(&[lonlat, ("surface", "stereographic")]), channel] {
        for format in ["msh", "mpas", "ugrid_triangles", "ugrid_cells"] {
            let (path, mut heard) = (folder.path().join("any name"), Options::default());
            let warnings = listen(&mut heard);
            mesh.write(&path, &options(&[("format", format)])).unwrap();
            let back = Mesh::read(&path, &heard).unwrap();
            assert_eq!(
                (warnings().as_str(), back.radius(), back.periods()),
                ("", mesh.radius(), mesh.periods())
            );
            assert_eq!(
                (bits(&back).1, reals(&back, "weights")),
                (bits(&mesh).1, reals(&mesh, "weights")),
                "{format}"
            );
            assert_eq!(
                (back.reals("depths").ok(), back.is_lonlat()),
                (mesh.reals("depths").ok(), mesh.is_lonlat())
            );
            let rounding =
                if mesh.radius().is_some() && format == "ugrid_triangles" { 1e-8 } else { 0.0 };
            reals(&back, "points")
                .into_iter()
                .zip(reals(&mesh, "points"))
                .for_each(|(a, b)| assert_close(a, b, rounding));
        }
    }
}

#[test]
fn files_record_what_made_them_and_nothing_else_varies() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.msh", "a.nc", "a_net.nc", "fort.14", "hgrid.gr3", "a.vtu"] {
        let written = |threads: &str| {
            let settings = [("mode", "primal"), ("seed", "7"), ("threads", threads)];
            bay(&settings).write(folder.path().join(name), &options(&settings)).unwrap();
            fs::read(folder.path().join(name)).unwrap()
        };
        let (bytes, record) = (
            written("1"),
            format!("covol {} mesh mode=primal seed=7; ", env!("CARGO_PKG_VERSION")),
        );
        assert!(
            bytes == written("2") && String::from_utf8_lossy(&bytes).contains(&record),
            "{name}"
        );
        // covol does not read VTK files.
        if name != "a.vtu" {
            let mut mesh = Mesh::read(folder.path().join(name), &Options::default()).unwrap();
            mesh.optimise(None, &options(&[("effort", "1")])).unwrap();
            mesh.write(folder.path().join("b.msh"), &Options::default()).unwrap();
            let text = fs::read_to_string(folder.path().join("b.msh")).unwrap();
            assert!(
                text.contains(&record) && text.contains("optimise mode=coupled effort=1"),
                "{name}"
            );
        }
    }
}

#[test]
fn weights_are_warned_of_where_a_model_would_misuse_them() {
    let folder = tempfile::tempdir().unwrap();
    let (weighted, mut plain) = (bay(&[]), bay(&[("mode", "primal")]));
    plain.set_pinned(&[]).unwrap();
    for (name, words) in [
        ("a.nc", "MPAS-Ocean"),
        ("a_net.nc", "Delft3D FM"),
        ("fort.14", "cannot hold"),
        ("a.msh", ""),
    ] {
        let mut heard = Options::default();
        let warnings = listen(&mut heard);
        plain.write(folder.path().join(name), &heard).unwrap();
        assert_eq!(warnings(), "");
        weighted.write(folder.path().join(name), &heard).unwrap();
        assert!(
            warnings().contains(words) && warnings().contains("mode=primal") != words.is_empty()
        );
    }
}

#[test]
fn a_culled_grid_reads_back_from_its_cells_and_its_graph_matches() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), bay(&[]));
    let cull = Vec::from_iter(pairs(&mesh, "points").iter().map(|point| point[0] < 5.0));
    let grid = Grid::new(&mesh, Some(&cull), &Options::default()).unwrap();
    for format in ["mpas", "ugrid_cells"] {
        grid.write(folder.path().join("a.nc"), &options(&[("format", format), ("parts", "3")]))
            .unwrap();
        let mut heard = Options::default();
        let warnings = listen(&mut heard);
        let back = Mesh::read(folder.path().join("a.nc"), &heard).unwrap();
        assert!(!warnings().contains("recomputed") && !warnings().contains("flipped"));
        // Only an MPAS file shows where the culled sites were.
        let (cells, has_rim) = (grid.size("nCells").unwrap(), format == "mpas");
        assert_eq!(reals(&back, "weights")[..cells], grid.reals("powerOfCell").unwrap().values);
        assert_eq!(reals(&back, "depths")[..cells], grid.reals("bottomDepth").unwrap().values);
        assert_eq!(
            back.triangle_count(),
            grid.ints("boundaryVertex")
                .unwrap()
                .values
                .iter()
                .filter(|&&flag| flag == 0 || has_rim)
                .count()
        );
    }
    let rows = |name: &str| -> Vec<Vec<i32>> {
        let text = fs::read_to_string(folder.path().join(name)).unwrap();
        text.lines()
            .map(|line| line.split_whitespace().map(|word| word.parse().unwrap()).collect())
            .collect()
    };
    let (graph, neighbours) = (rows("graph.info"), grid.ints("cellsOnCell").unwrap());
    let expected = Vec::from_iter(
        neighbours
            .rows()
            .map(|row| Vec::from_iter(row.iter().filter(|&&cell| cell >= 0).map(|cell| cell + 1))),
    );
    assert_eq!(
        (&graph[0][..], &graph[1..]),
        (&[expected.len() as i32, expected.concat().len() as i32 / 2][..], &expected[..])
    );
    assert_eq!(rows("graph.info.part.3").concat(), grid.partition(3).unwrap());
}

#[test]
fn a_graph_that_cannot_be_written_leaves_the_old_mesh_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.nc");
    fs::write(&path, "old").unwrap();
    assert_refused(
        bay(&[]).write(&path, &options(&[("graph", "absent/graph.info")])),
        ErrorKind::Io,
        &["absent"],
    );
    assert_eq!(
        (fs::read(&path).unwrap(), fs::read_dir(&folder).unwrap().count()),
        (b"old".to_vec(), 1)
    );
}

#[test]
fn cells_that_were_moved_outrank_the_mesh_stored_beside_them() {
    let (folder, mut heard) = (tempfile::tempdir().unwrap(), options(&[("cells", "closed")]));
    let mesh = bay(&[]);
    mesh.write(folder.path().join("a.nc"), &heard).unwrap();
    let dump = Command::new("ncdump")
        .args(["-p", "9,17", "a.nc"])
        .current_dir(&folder)
        .output()
        .unwrap()
        .stdout;
    let scaled = "\txCell:scale_factor = 2. ; yCell:scale_factor = 2. ;\n// global";
    let warnings = listen(&mut heard);
    let back = from_cdl(
        folder.path(),
        &String::from_utf8(dump).unwrap().replace("// global", scaled),
        &heard,
    )
    .unwrap();
    assert_close(area(&back), 4.0 * area(&mesh), 1e-9);
    assert!(warnings().contains("rebuilt from the cells"));
}

#[test]
fn boundaries_are_listed_as_each_model_wants_and_depths_follow_the_optimiser() {
    let (folder, defaults, mesh) =
        (tempfile::tempdir().unwrap(), Options::default(), bay(&[("mode", "primal")]));
    for (name, is_island_closed) in [("fort.14", true), ("hgrid.gr3", false)] {
        mesh.write(folder.path().join(name), &defaults).unwrap();
        let text = fs::read_to_string(folder.path().join(name)).unwrap();
        let numbers = |line: &str| {
            Vec::from_iter(line.split(' ').map_while(|word| word.parse::<usize>().ok()))
        };
        let mut rows =
            text.lines().skip(2 + mesh.vertex_count() + mesh.triangle_count()).map(numbers);
        let mut block = || {
            let (count, total) = (rows.next().unwrap()[0], rows.next().unwrap()[0]);
            let lists = Vec::from_iter((0..count).map(|_| {
                let header = rows.next().unwrap();
                (
                    header.get(1).copied(),
                    Vec::from_iter(
                        rows.by_ref().take(header[0]).map(|row| pairs(&mesh, "points")[row[0] - 1]),
                    ),
                )
            }));
            assert_eq!(lists.iter().map(|list| list.1.len()).sum::<usize>(), total);
            lists
        };
        let (open, land) = (block(), block());
        let ends = |list: &[[f64; 2]]| [list[0], list[list.len() - 1]];
        assert_eq!((open.len(), ends(&open[0].1)), (1, [[8.0, 0.0], [8.0, 6.0]]));
        assert_eq!(
            (land.len(), land[0].0, ends(&land[0].1), land[1].0),
            (2, Some(0), [[8.0, 6.0], [8.0, 0.0]], Some(1))
        );
        assert_eq!(ends(&land[1].1)[0] == ends(&land[1].1)[1], is_island_closed);

        let mut back = Mesh::read(folder.path().join(name), &defaults).unwrap();
        let open_edges =
            |mesh: &Mesh| ints(mesh, "constraint_tags").iter().filter(|&&tag| tag == 2).count();
        assert_eq!(
            (bits(&back).0, open_edges(&back), ints(&back, "constraints").len()),
            (bits(&mesh).0, open_edges(&mesh), ints(&mesh, "constraints").len())
        );
        back.optimise(Some(&Spacing::constant(0.3).unwrap()), &defaults).unwrap();
        pairs(&back, "points")
            .iter()
            .zip(reals(&back, "depths"))
            .for_each(|(point, depth)| assert_close(depth, 10.0 + point[0], 1e-9));
    }
    let sphere = bay(&[("coordinates", "lonlat"), ("mode", "primal")]);
    sphere.write(folder.path().join("fort.14"), &defaults).unwrap();
    assert_close(
        area(&Mesh::read(folder.path().join("fort.14"), &defaults).unwrap()) / area(&sphere),
        1.0,
        1e-12,
    );
}

const FORT: &str = "2 4\n2 4 = elements, nodes\n10 0 0 1.5D+01\n20,400.0,0.0,2.5-100\n40\t0 300 -1 ! dry\n30 500 400 4\n\
1 3 10 20 40\n2 3 20 40 30\n1 = open\n9\n2 = Number of nodes for open boundary 1\n20\n30\n1\n4\n4 22 river\n30\n40\n10\n20";

#[test]
fn fort14_is_read_as_fortran_would() {
    for text in [
        FORT.into(),
        FORT.replace('\n', "\r\n\r\n"),
        format!("# note\n\n{FORT}"),
        FORT.replacen("2 4", "", 1),
    ] {
        let mesh = read(text).unwrap();
        assert_eq!((reals(&mesh, "depths"), area(&mesh)), (vec![15.0, 2.5e-100, -1.0, 4.0], 155e3));
        assert_eq!(ints(&mesh, "constraint_tags"), [2, 122, 122, 122]);
    }
    for (old, new, words) in [
        ("2 3 20 40 30", "2 3 20 40 31", "line 8: there is no node 31"),
        ("2 4 =", "2 2000000000 =", "line 2"),
        ("2 4 =", "1 4 =", "line 8"),
        ("30 500", "20 500", "line 6: node 20 is listed again"),
        ("30 500 400 4", "30 500,5 400,5 4,0", "line 6"),
        ("\n10\n20", "\n10", "cut short"),
        ("4 22", "3 22", "line 20"),
    ] {
        assert_refused(read(FORT.replace(old, new)), ErrorKind::Format, &[words]);
    }
    assert_refused(
        read(FORT.replace("2 3 20", "2 4 10 20")),
        ErrorKind::Unsupported,
        &["line 8", "4 corners"],
    );
}

const GMSH_2: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 5 \"deep sea\"\n$EndPhysicalNames\n\
$Nodes\n4\n7 0 0 0\n9 4 0 0\n3 0 3 0\n4 5 4 0\n$EndNodes\n\
$Elements\n4\n1 1 2 8 1 7 9\n2 2 2 5 1 7 3 9\n3 2 2 5 1 9 3 4\n4 2 2 6 1 9 3 4\n$EndElements\n";
const GMSH_4: &str = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 1 1 0\n1 0 0 0 4 0 0 1 8 0\n1 0 0 0 5 4 0 1 5 0\n$EndEntities\n\
$Nodes\n3 4 3 9\n1 1 1 2\n7\n9\n0 0 0 0\n4 0 0 1\n0 1 0 0\n2 1 0 2\n3\n4\n0 3 0\n5 4 0\n$EndNodes\n\
$Elements\n2 3 1 3\n1 1 1 1\n1 7 9\n2 1 2 2\n2 7 3 9\n3 9 3 4\n$EndElements\n";

#[test]
fn both_gmsh_versions_give_one_mesh_and_faults_are_placed() {
    let mesh = read(GMSH_2).unwrap();
    assert_eq!(
        (area(&mesh), ints(&mesh, "triangle_tags"), ints(&mesh, "constraint_tags")),
        (15.5, vec![5, 5], vec![8])
    );
    assert_eq!(bits(&read(GMSH_4).unwrap()), bits(&mesh));
    for text in [GMSH_2, GMSH_4] {
        (0..text.len() - 1).for_each(|length| assert!(read(&text[..length]).is_err(), "{length}"));
        assert_refused(read(text.replace(" 0 8\n", " 1 8\n")), ErrorKind::Unsupported, &["binary"]);
    }
    assert_refused(read(GMSH_4.replace("4.1", "4")), ErrorKind::Unsupported, &["version 4 "]);
    assert_refused(
        read(GMSH_2.replace("$Elements\n4", "$Elements\n3")),
        ErrorKind::Format,
        &["line 20", "miscounted"],
    );
    assert_refused(
        read(GMSH_2.replace("4 2 2 6 1", "4 3 2 6 1 7")),
        ErrorKind::Unsupported,
        &["line 20", "type 3"],
    );
}

const UGRID: &str = "netcdf in { dimensions: n = 4; f = 2; c = 3; variables:
  int m; m:cf_role = \"mesh_topology\"; m:topology_dimension = \"2\"; m:node_coordinates = \"b a\";
    m:face_node_connectivity = \"nv\"; m:face_dimension = \"f\";
  float a(n); a:standard_name = \"longitude\"; float b(n); b:units = \"degrees_north\"; int64 nv(c, f);
  float h(n); h:mesh = \"m\"; h:location = \"node\"; h:standard_name = \"sea_floor_depth_below_geoid\";
  data: a = 179, 183, 179, 184; b = 0, 0, 3, 4; nv = 1, 2, 3, 3, 2, 4; h = 5, 6, 7, 8; }";

#[test]
fn ugrid_is_read_by_its_attributes_in_any_layout() {
    let (folder, defaults) = (tempfile::tempdir().unwrap(), Options::default());
    let mesh = from_cdl(folder.path(), UGRID, &defaults).unwrap();
    assert_eq!(
        (mesh.radius(), mesh.triangle_count(), reals(&mesh, "depths")),
        (Some(6371e3), 2, vec![5.0, 6.0, 7.0, 8.0])
    );
    mesh.region()
        .into_iter()
        .zip([179.0, 184.0, 0.0, 4.0])
        .for_each(|(found, given)| assert_close(found, given, 1e-12));
    let legacy = "netcdf in { dimensions: n = 3; f = 1; variables: double NetNode_x(n), NetNode_y(n), NetNode_z(n); int NetElemNode(f, n);
      data: NetNode_x = 0, 400, 0; NetNode_y = 0, 0, 300; NetNode_z = -1, -2, _; NetElemNode = 1, 2, 3; }";
    let mesh = from_cdl(folder.path(), legacy, &defaults).unwrap();
    assert_eq!((area(&mesh), reals(&mesh, "depths")), (6e4, vec![1.0, 2.0, 0.0]));
    assert_refused(
        from_cdl(folder.path(), &UGRID.replace("2, 4; h", "4, 9; h"), &defaults),
        ErrorKind::Format,
        &["row 2", "node 9"],
    );
    let square =
        UGRID.replace("f = 2; c = 3", "f = 1; c = 4").replace("1, 2, 3, 3, 2, 4", "1, 2, 4, 3");
    assert_refused(
        from_cdl(folder.path(), &square, &defaults),
        ErrorKind::Unsupported,
        &["4 corners"],
    );
    assert_refused(
        Mesh::read("examples/data/coral-sea.nc", &defaults),
        ErrorKind::Format,
        &["not a mesh"],
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_is_being_written_has_no_name_to_leave_behind() {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), Options::default());
    let path = folder.path().to_owned();
    let looks = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let writer = looks.clone();
    options.set_progress(move |_, done| {
        writer.lock().unwrap().extend((done < 1.0).then(|| path.read_dir().unwrap().count()));
        std::ops::ControlFlow::Continue(())
    });
    bay(&[]).write(folder.path().join("a.msh"), &options).unwrap();
    assert_eq!(looks.lock().unwrap().iter().max(), Some(&0));
}
