//! Meshes large enough to be cut into pieces and patches, and read and written by several threads.

use crate::common::{assert_close, assert_refused, bits, figures, options};
use covol::{Domain, ErrorKind, Mesh, Options, Spacing};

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
