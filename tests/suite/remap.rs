//! Locating points, and carrying fields from one mesh to another.

use std::fs;

use covol::{Domain, Elements, ErrorKind, Mesh, Options, Spacing};

use crate::common::*;

/// A bay with an island, a periodic box and a sphere, at a spacing.
fn meshes(length: f64) -> [Mesh; 3] {
    let mut bay = Domain::new(&Options::default());
    bay.add_ring(&[[0.0, 0.0], [20.0, 0.0], [20.0, 20.0], [0.0, 20.0]], None).unwrap();
    bay.add_ring(&[[8.0, 8.0], [12.0, 8.0], [12.0, 12.0], [8.0, 12.0]], None).unwrap();
    [bay, Domain::periodic([20.0; 2], [true; 2]).unwrap(), Domain::sphere(6.0).unwrap()].map(
        |domain| {
            Mesh::generate(&domain, Some(&Spacing::constant(length).unwrap()), &Options::default())
                .unwrap()
        },
    )
}

fn places(mesh: &Mesh, name: &str) -> Vec<[f64; 2]> {
    pairs(mesh, &if mesh.is_lonlat() { name.replace("points", "lonlats") } else { name.into() })
}

#[test]
fn a_point_is_found_in_its_triangle_and_its_cell() {
    for mesh in meshes(1.3) {
        for (triangle, found) in
            mesh.locate(&places(&mesh, "dual_points")).unwrap().into_iter().enumerate()
        {
            assert_eq!(found.unwrap().triangle, triangle);
            assert_close(found.unwrap().weights.iter().sum(), 1.0, 1e-12);
        }
        let corners = indices::<3>(&mesh, "triangles");
        for (vertex, found) in mesh
            .locate(&places(&mesh, "points"))
            .unwrap()
            .into_iter()
            .map(Option::unwrap)
            .enumerate()
        {
            assert_eq!(found.cell, vertex);
            assert_close(
                found.weights
                    [corners[found.triangle].iter().position(|&corner| corner == vertex).unwrap()],
                1.0,
                1e-9,
            );
        }
    }
    let [bay, ..] = meshes(2.0);
    assert_eq!(bay.locate(&[[10.0, 10.0], [-0.1, 3.0]]).unwrap(), [None, None]);
    assert_refused(bay.locate(&[[f64::NAN, 0.0]]), ErrorKind::Argument, &["point 0"]);
}

#[test]
fn each_method_keeps_what_it_promises_on_every_surface() {
    let wave = |&[_, y]: &[f64; 2]| 2.0 + (y * std::f64::consts::TAU / 20.0).sin();
    for (from, to) in meshes(0.9).iter().zip(&meshes(1.4)) {
        let smooth = |mesh: &Mesh, name: &str| {
            Vec::from_iter(
                places(mesh, name)
                    .iter()
                    .map(|&[x, y]| wave(&[x, if mesh.is_lonlat() { y / 18.0 } else { y }])),
            )
        };
        for (elements, points, areas) in [
            (Elements::Vertices, "points", "cell_areas"),
            (Elements::Triangles, "dual_points", "triangle_areas"),
        ] {
            let (values, exact) = (smooth(from, points), smooth(to, points));
            let by = |method: &str| {
                from.remap(to, elements, &values, &options(&[("remap", method)])).unwrap()
            };
            let error = |found: &[f64]| {
                found.iter().zip(&exact).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
            };
            let integral = |mesh: &Mesh, values: &[f64]| {
                reals(mesh, areas).iter().zip(values).map(|(area, value)| area * value).sum::<f64>()
            };
            assert!(
                error(&by("linear")) < if elements == Elements::Vertices { 0.03 } else { 0.15 }
            );
            assert!(
                by("nearest").iter().all(|value| values.contains(value))
                    && error(&by("nearest")) < 0.3
            );
            assert!(error(&by("conservative")) < 0.2);
            assert_close(integral(to, &by("conservative")) / integral(from, &values), 1.0, 1e-12);
        }
    }
}

#[test]
fn nodal_attributes_and_properties_are_rewritten_for_the_new_mesh() {
    let (folder, [mut from, ..], [to, ..]) =
        (tempfile::tempdir().unwrap(), meshes(2.0), meshes(1.1));
    let (input, output) = (folder.path().join("in"), folder.path().join("out"));
    let rewrite = || {
        from.remap_file(&to, &input, &output, &Options::default())
            .map(|()| fs::read_to_string(&output).unwrap())
    };
    let east = Vec::from_iter(pairs(&from, "points").iter().map(|point| point[0]));
    let rows = |value: fn(f64) -> f64| {
        String::from_iter((1..).zip(&east).map(|(node, &x)| format!("{node} {}\n", value(x))))
    };
    let (count, names) = (east.len(), ["mannings_n_at_sea_floor", "surface_submergence_state"]);
    let head = format!("attributes\n{count}\n2\n{}\n1\n1\n-1\n{}\n1\n1\n-1\n", names[0], names[1]);
    let text = format!(
        "{head}{}\n{count}\n{}{}\n{count}\n{}",
        names[0],
        rows(|x| x),
        names[1],
        rows(|x| (x > 10.0).into())
    );
    fs::write(&input, &text).unwrap();
    let written = rewrite().unwrap();
    let values = Vec::from_iter(
        written.lines().filter_map(|line| line.split_once(' ')?.1.parse::<f64>().ok()),
    );
    let (friction, flags) = values.split_at(to.vertex_count());
    assert!(
        friction.iter().zip(pairs(&to, "points")).all(|(value, [x, _])| (value - x).abs() < 1e-9)
    );
    assert!(flags.len() == friction.len() && flags.iter().all(|flag| [0.0, 1.0].contains(flag)));
    fs::write(&input, &text[..text.len() - 40]).unwrap();
    assert_refused(rewrite(), ErrorKind::Format, &["line"]);

    from.set_depths(&east).unwrap();
    from.write(&input, &options(&[("format", "gr3")])).unwrap();
    from.remap_file(&to, &input, &output, &Options::default()).unwrap();
    let text = fs::read_to_string(&output).unwrap();
    let nodes = text
        .lines()
        .skip(2)
        .take(to.vertex_count())
        .map(|line| Vec::from_iter(line.split(' ').map(|word| word.parse::<f64>().unwrap())));
    assert!(nodes.into_iter().all(|node| (node[1] - node[3]).abs() < 1e-9));
    assert_refused(
        to.remap_file(&from, &input, &output, &Options::default()),
        ErrorKind::Format,
        &["nodes"],
    );
}
