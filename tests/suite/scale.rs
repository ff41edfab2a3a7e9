//! Meshes large enough to be cut into pieces and patches, and read and written by several threads.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::common::{Arrays, assert_close, assert_refused, bits, figures, options};
use covol::{Domain, Elements, ErrorKind, Grid, Mesh, Options, Spacing};

#[test]
fn pieces_join_without_a_trace_and_threads_change_no_bit() {
    let mut coast = Domain::new(&Options::default());
    coast.add_ring(&[[0.0, 0.0], [100.0, 0.0], [100.0, 60.0], [0.0, 60.0]], None).unwrap();
    coast.add_ring(&[[20.0, 20.0], [70.0, 25.0], [40.0, 40.0]], None).unwrap();
    coast.add_constraint(&[[5.0, 5.0], [95.0, 12.0]], 3).unwrap();
    let spacing =
        Spacing::from_grid(&[-180.0, 180.0], &[-90.0, 90.0], &[0.1, 0.1, 0.22, 0.22]).unwrap();
    for domain in [coast, Domain::sphere(13.0).unwrap()] {
        let [one, three] = ["1", "3"].map(|threads| {
            Mesh::generate(&domain, Some(&spacing), &options(&[("threads", threads)])).unwrap()
        });
        assert!(one.vertex_count() > 90_000 && bits(&one) == bits(&three));
        one.check().unwrap();
        let figure = figures(&one, Some(&spacing));
        assert!(
            figure("poorly_staggered") == 0.0 && figure("hr_min") > 0.65 && figure("hr_max") < 1.5
        );
        assert_close(
            figure("area"),
            if one.is_lonlat() { 676.0 * std::f64::consts::PI } else { 5550.0 },
            0.5,
        );
    }
}

#[test]
fn threads_read_and_write_a_long_file_as_one_does() {
    let (folder, many) = (tempfile::tempdir().unwrap(), options(&[("threads", "3")]));
    let (path, mesh) = (folder.path().join("a.msh"), Mesh::icosahedron(2.0, 60, &many).unwrap());
    mesh.write(&path, &many).unwrap();
    assert!(bits(&Mesh::read(&path, &many).unwrap()) == bits(&mesh));

    let text = std::fs::read_to_string(&path).unwrap();
    for (line, damage) in [(20_000, "1;2;x;0"), (text.lines().count() - 1, "1;2;3;4;5")] {
        let mut lines: Vec<&str> = text.lines().collect();
        lines[line - 1] = damage;
        std::fs::write(&path, lines.join("\n")).unwrap();
        assert_refused(Mesh::read(&path, &many), ErrorKind::Format, &[&format!("line {line}:")]);
    }
}

#[test]
fn threads_write_the_same_mpas_file_and_graph_as_one_does() {
    let mesh = Mesh::icosahedron(2.0, 60, &Options::default()).unwrap();
    let [one, three] = ["1", "3"].map(|threads| {
        let folder = tempfile::tempdir().unwrap();
        mesh.write(folder.path().join("a.nc"), &options(&[("threads", threads)])).unwrap();
        ["a.nc", "graph.info"].map(|name| std::fs::read(folder.path().join(name)).unwrap())
    });
    assert!(one[1].starts_with(b"36002 108000\n") && one == three);
}

#[test]
fn the_first_of_several_faults_is_named_on_any_number_of_threads() {
    let sound = Arrays::squares(200, 200, |_, _| true);
    let (mut flat, mut doubled, mut lost) = (sound.clone(), sound.clone(), sound.clone());
    (flat.triangles[30_000], flat.triangles[70_000]) = ([0, 1, 2], [0, 1, -5]);
    doubled.triangles.extend([sound.triangles[70_000], sound.triangles[30_002]]);
    (lost.points[10_000], lost.points[39_000]) = ([f64::NAN; 2], [f64::NAN; 2]);
    for threads in ["1", "3"] {
        let build = |Arrays { points, triangles }: &Arrays| {
            Mesh::builder(points).triangles(triangles).build(&options(&[("threads", threads)]))
        };
        assert_refused(build(&flat), ErrorKind::Mesh, &["triangle 30000", "no area"]);
        assert_refused(build(&doubled), ErrorKind::Mesh, &["manifold", "30002", "80001"]);
        assert_refused(build(&lost), ErrorKind::Mesh, &["vertex 10000", "finite"]);
    }
}

#[test]
fn every_long_call_reports_progress_and_stops_when_asked() {
    let (folder, mesh) =
        (tempfile::tempdir().unwrap(), Mesh::icosahedron(2.0, 60, &Options::default()).unwrap());
    let (picture, values) = (folder.path().join("a.png"), vec![1.0; mesh.vertex_count()]);
    let grid = Grid::new(&mesh, None, &Options::default()).unwrap();
    type Call<'a> = &'a dyn Fn(&Options) -> covol::Result<()>;
    let calls: [Call; 7] = [
        &|options| {
            let folder = tempfile::tempdir().unwrap();
            let written = grid.write(folder.path().join("a.nc"), options);
            assert_eq!(folder.path().read_dir().unwrap().count() > 0, written.is_ok());
            written
        },
        &|options| grid.partition_with(3, None, options).map(drop),
        &|options| mesh.report_with(None, options).map(drop),
        &|options| mesh.plot(&picture, options),
        &|options| mesh.checklist(options).map(drop),
        &|options| Grid::new(&mesh, None, options).map(drop),
        &|options| mesh.remap(&mesh, Elements::Vertices, &values, options).map(drop),
    ];
    for call in calls {
        let run = |stop_at: usize| {
            let (mut options, count) =
                (options(&[("model", "mpas")]), Arc::new(AtomicUsize::new(0)));
            let counter = Arc::clone(&count);
            options.set_progress(move |_, _| match counter.fetch_add(1, Ordering::Relaxed) + 1 {
                heard if heard == stop_at => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            });
            (call(&options), count.load(Ordering::Relaxed))
        };
        let (result, total) = run(0);
        assert!(result.is_ok() && total >= 5, "{result:?} after {total}");
        for stop_at in [1, total / 3, total / 2, total - 1, total] {
            let (result, heard) = run(stop_at);
            assert_refused(result, ErrorKind::Cancelled, &["cancelled"]);
            assert_eq!(heard, stop_at);
        }
    }
}

#[test]
fn points_are_found_in_a_mesh_too_large_to_index_whole() {
    let is_sea = |i: i32, j: i32| i % 50 != 49 || j == 0;
    let mesh = Arrays::squares(500, 420, is_sea).build();
    let middles = (0..500).flat_map(|i| (0..420).step_by(7).map(move |j| (i, j)));
    let points =
        Vec::from_iter(middles.clone().map(|(i, j)| [f64::from(i) + 0.3, f64::from(j) + 0.6]));
    for (found, (i, j)) in mesh.locate(&points).unwrap().into_iter().zip(middles) {
        assert_eq!(found.map(|found| found.cell as i32), is_sea(i, j).then_some((j + 1) * 501 + i));
    }
}
