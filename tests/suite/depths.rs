//! Depths that a model can step on.

use covol::{Bathymetry, Domain, Grid, Mesh, Options, Spacing};

use crate::common::*;

/// On 0 to 10 both ways, at a twentieth of the meshes' spacing.
fn bathymetry(elevation: impl Fn(f64, f64) -> f64) -> Bathymetry {
    let axis = Vec::from_iter((0..=200).map(|k| 0.05 * f64::from(k)));
    let values = Vec::from_iter(
        axis.iter().flat_map(|&y| axis.iter().map(|&x| elevation(x, y)).collect::<Vec<_>>()),
    );
    Bathymetry::from_grid(&axis, &axis, &values, &Options::default()).unwrap()
}

fn generated(settings: &[(&str, &str)]) -> Mesh {
    let mut domain = Domain::new(&Options::default());
    domain.add_ring(&[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]], None).unwrap();
    Mesh::generate(&domain, Some(&Spacing::constant(1.0).unwrap()), &options(settings)).unwrap()
}

fn beach() -> Bathymetry {
    bathymetry(|x, _| 60.0 - 30.0 * x)
}

fn least(mesh: &Mesh) -> f64 {
    reals(mesh, "depths").into_iter().fold(f64::MAX, f64::min)
}

#[test]
fn a_depth_is_the_mean_over_its_cell() {
    let mut mesh = generated(&[]);
    mesh.sample_depths(&bathymetry(|x, y| -100.0 + 40.0 * (17.0 * x).sin() * (13.0 * y).cos()))
        .unwrap();
    assert!(reals(&mesh, "depths").iter().all(|depth| (depth - 100.0).abs() < 12.0));
}

#[test]
fn a_rock_in_a_cell_does_not_count() {
    let mut mesh = generated(&[]);
    let rock = pairs(&mesh, "points")
        .into_iter()
        .find(|&point| distance(point, [5.0, 5.0]) < 1.0)
        .unwrap();
    mesh.sample_depths(&bathymetry(
        |x, y| if distance([x, y], rock) < 0.2 { 500.0 } else { -40.0 },
    ))
    .unwrap();
    assert_close(least(&mesh), 40.0, 2.0);
}

#[test]
fn a_generated_mesh_is_wet_unless_the_caller_asks_otherwise() {
    for (settings, expected) in [
        (&[][..], 1.0),
        (&[("model", "adcirc")], 5.0),
        (&[("model", "mpas"), ("depth_min", "3m")], 3.0),
        (&[("depth_min", "-20")], -20.0),
    ] {
        let mut mesh = generated(settings);
        mesh.sample_depths(&beach()).unwrap();
        assert_eq!(least(&mesh), expected);
    }
    let mut mesh = generated(&[]);
    mesh.sample_depths_with(&beach(), &options(&[("depth_min", "none")])).unwrap();
    assert!(least(&mesh) < -50.0);
}

#[test]
fn a_warning_counts_the_raised_depths_unless_they_are_only_the_shore() {
    for (least, is_news) in [(7.0, false), (90.0, true)] {
        let mut mesh = generated(&[]);
        let bed = bathymetry(|x, _| 10.0 - 30.0 * x);
        let ((), warnings) = diagnosed(&[("depth_min", &least.to_string())], |options| {
            mesh.sample_depths_with(&bed, options)
        });
        let raised = reals(&mesh, "depths").iter().filter(|&&depth| depth == least).count();
        let count = format!("{raised} depth(s) were raised");
        assert!(raised > 5);
        assert_eq!(warnings.iter().any(|warning| warning.message.starts_with(&count)), is_news);
    }
}

#[test]
fn a_flume_keeps_its_bed() {
    let mut mesh = generated(&[]);
    mesh.sample_depths(&bathymetry(|_, _| -0.3)).unwrap();
    assert_close(least(&mesh), 0.3, 1e-12);
}

#[test]
fn depths_that_came_with_a_mesh_stay_unless_depth_min_is_given() {
    let mut mesh = Arrays::squares(4, 4, |_, _| true).jittered(0.1, 1).build();
    mesh.set_depths(&[-3.0; 25]).unwrap();
    let (folder, for_model) = (tempfile::tempdir().unwrap(), options(&[("model", "adcirc")]));
    mesh.optimise(None, &for_model).unwrap();
    for (settings, expected) in [(for_model, -3.0), (options(&[("depth_min", "2")]), 2.0)] {
        mesh.write(folder.path().join("fort.14"), &settings).unwrap();
        assert_close(
            least(&Mesh::read(folder.path().join("fort.14"), &Options::default()).unwrap()),
            expected,
            1e-12,
        );
        assert_close(
            Grid::new(&mesh, None, &settings).unwrap().reals("bottomDepth").unwrap().values[0],
            expected,
            1e-12,
        );
    }
}
