//! SUNTANS's files.

use std::fs;

use crate::common::{
    assert_close, assert_refused, codes, diagnosed, generated_aloud, ints, options, reals,
    rectangle, saved,
};
use covol::{Code, Domain, ErrorKind, Mesh, Options, Verdict};
use tempfile::TempDir;

fn table(folder: &TempDir, name: &str) -> Vec<Vec<f64>> {
    let text = fs::read_to_string(folder.path().join(name)).unwrap();
    text.lines().map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect()).collect()
}

#[test]
fn the_files_hold_the_power_centres_markers_and_depths_and_read_back() {
    let (folder, mut domain) = (tempfile::tempdir().unwrap(), Domain::new(&Options::default()));
    domain.add_ring(&rectangle([5e5, 5.07e5, 6e6, 6.004e6])[..4], Some(&[1, 2, 110, 122])).unwrap();
    let (mut mesh, _) = generated_aloud(&domain, 500.0, &[("model", "suntans")]);
    let depths = Vec::from_iter((0..mesh.vertex_count()).map(|k| 5.0 + k as f64));
    mesh.set_depths(&depths).unwrap();
    let ((), warnings) = diagnosed(&[("model", "suntans")], |options| {
        mesh.write(folder.path().join("points.dat"), options)
    });
    assert_eq!(codes(&warnings), []);

    let [points, edges, cells, beds] =
        ["points.dat", "edges.dat", "cells.dat", "depth.dat-voro"].map(|name| table(&folder, name));
    assert_eq!(
        Vec::from_iter(cells.iter().flat_map(|cell| [cell[0], cell[1]])),
        reals(&mesh, "dual_points")
    );
    assert_eq!(
        beds[0][2],
        cells[0][2..5].iter().map(|&corner| depths[corner as usize]).sum::<f64>() / 3.0
    );
    let mut lengths = [0.0; 5];
    for edge in &edges {
        let [a, b] = [0, 1].map(|k| &points[edge[k] as usize]);
        lengths[edge[2] as usize] += (a[0] - b[0]).hypot(a[1] - b[1]);
        let own = &cells[edge[3] as usize];
        assert!(
            own[2..5].contains(&edge[0])
                && own[2..5].contains(&edge[1])
                && own[5..].contains(&edge[4])
        );
        assert_eq!(edge[4] < 0.0, edge[2] > 0.0);
    }
    assert_eq!(
        (edges.len(), lengths.map(f64::round)[1..].to_vec()),
        (mesh.edge_count(), vec![7e3, 4e3, 4e3, 7e3])
    );

    let (read, warnings) =
        diagnosed(&[], |options| Mesh::read(folder.path().join("cells.dat"), options));
    assert_eq!(
        (codes(&warnings), ints(&read, "triangles"), reals(&read, "depths")),
        (vec![], ints(&mesh, "triangles"), depths)
    );
    assert!(reals(&mesh, "skew").iter().any(|&skew| skew > 1e-3));
    reals(&read, "dual_points")
        .into_iter()
        .zip(reals(&mesh, "dual_points"))
        .for_each(|(a, b)| assert_close(a, b, 1e-5));
    read.write(folder.path().join("again_points.dat"), &Options::default()).unwrap();
    assert_eq!(table(&folder, "again_edges.dat"), edges);
}

#[test]
fn other_tools_files_are_read_or_refused_by_their_line() {
    let folder = tempfile::tempdir().unwrap();
    let read = |edges: &str, cells: &str| {
        saved(&folder, "edges.dat", edges);
        saved(&folder, "cells.dat", cells);
        saved(&folder, "depth.dat-voro", "2 1.5 -7\r\n");
        Mesh::read(
            saved(&folder, "points.dat", "0 0 0\r\n4.0e+00 0 0\r\n0 3 0"),
            &Options::default(),
        )
    };
    let (edges, cell) = ("0 1 1 0 -1\n1 2 3 0 -1\n2 0 1 0 -1\n", "2 1.5 0 1 2 -1 -1 -1\n");
    let mesh = read(edges, &format!("3 {cell}")).unwrap();
    assert_eq!(
        (reals(&mesh, "weights"), ints(&mesh, "constraint_tags")),
        (vec![0.0; 3], vec![1, 2, 1])
    );
    reals(&mesh, "depths").into_iter().for_each(|depth| assert_close(depth, 7.0, 1e-12));
    assert_refused(
        read(edges, "2 1.5 0 1 3 -1 -1 -1"),
        ErrorKind::Format,
        &["cells.dat", "line 1", "no point 3"],
    );
    assert_refused(read(edges, "4 2 1.5 0 1 2 3 -1 -1 -1 -1"), ErrorKind::Format, &["triangles"]);
    assert_refused(read("0 1 5 0 -1", cell), ErrorKind::Unsupported, &["edges.dat", "marker 5"]);

    saved(&folder, "depth.dat-voro", "0 0 1\n1 1 1\n");
    saved(&folder, "edges.dat", edges);
    let (_, warnings) =
        diagnosed(&[], |options| Mesh::read(folder.path().join("points.dat"), options));
    assert_eq!(codes(&warnings), [Code::NotRead]);
}

#[test]
fn another_format_under_such_a_name_still_opens() {
    let (folder, globe) =
        (tempfile::tempdir().unwrap(), Mesh::icosahedron(1.0, 2, &Options::default()).unwrap());
    let path = folder.path().join("points.dat");
    globe.write(&path, &options(&[("format", "msh")])).unwrap();
    assert_eq!(Mesh::read(&path, &Options::default()).unwrap().vertex_count(), 42);
}

#[test]
fn a_sphere_or_another_name_is_refused() {
    let (folder, settings) = (tempfile::tempdir().unwrap(), options(&[("model", "suntans")]));
    let globe = Mesh::icosahedron(1.0, 2, &Options::default()).unwrap();
    assert_eq!(
        globe.checklist(&settings).unwrap().requirement("spherical_points").unwrap().verdict,
        Verdict::Failed
    );
    assert_refused(
        globe.write(folder.path().join("points.dat"), &settings),
        ErrorKind::Unsupported,
        &["plane"],
    );
    assert_refused(
        globe.write(folder.path().join("grid"), &settings),
        ErrorKind::Argument,
        &["points.dat"],
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
