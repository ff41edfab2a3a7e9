//! An option takes effect, or the caller hears why not.

use crate::common::*;
use covol::{Bathymetry, Grid, Mesh, Options, Spacing};

#[test]
fn a_setting_that_cannot_take_effect_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let (mesh, file) =
        (generated_aloud(&wavy_bay(), 2.0, &[("mode", "primal")]).0, |name: &str| {
            folder.path().join(name)
        });
    mesh.write(file("in.msh"), &Options::default()).unwrap();
    let grid = Grid::new(&mesh, None, &Options::default()).unwrap();
    let generate = |options: &Options| Mesh::generate(&wavy_bay(), None, options).map(drop);
    let optimise = |options: &Options| mesh.clone().optimise(None, options);
    type Case<'a> = (&'a [(&'a str, &'a str)], &'a dyn Fn(&Options) -> covol::Result<()>);
    let cases: &[Case] = &[
        (&[("coordinates", "lonlat")], &generate),
        (&[("surface", "stereographic")], &generate),
        (&[("pieces", "largest"), ("boundary", "fixed")], &generate),
        (&[("ascent_rounds", "3")], &optimise),
        (&[("effort", "3"), ("method", "ascent")], &optimise),
        (&[("corner_angle", "30.0"), ("boundary", "fixed")], &optimise),
        (&[("boundary_tolerance", "0.1"), ("mode", "dual")], &optimise),
        (&[("coordinates", "lonlat")], &|options| Mesh::read(file("in.msh"), options).map(drop)),
        (&[("coordinates", "lonlat")], &|options| {
            Mesh::builder(&pairs(&mesh, "points")).build(options).map(drop)
        }),
        (&[("parts", "4")], &|options| mesh.write(file("a.msh"), options)),
        (&[("graph", "g")], &|options| mesh.write(file("a_net.nc"), options)),
        (&[("radius", "2.0")], &|options| mesh.write(file("a.msh"), options)),
        (&[("open_tag", "7")], &|options| mesh.write(file("a.14"), options)),
        (&[("output_coordinates", "lonlat")], &|options| mesh.write(file("a.nc"), options)),
        (&[("cells", "whole"), ("format", "vtk_cells")], &|options| {
            mesh.write(file("a.vtu"), options)
        }),
        (&[("cells", "closed")], &|options| grid.write(file("a.nc"), options)),
        (&[("width", "700")], &|options| mesh.plot(file("a.vtu"), options)),
    ];
    for (settings, call) in cases {
        let (warnings, (name, value)) = (heard(settings, call).1, settings[0]);
        assert!(warnings.contains(&format!("{name}={value} has no effect")), "{name}: {warnings}");
    }
    for name in ["a.png", "a.vtk"] {
        assert!(heard(&[], |options| mesh.write(file(name), options)).1.contains("written as msh"));
        assert!(
            heard(&[], |options| grid.write(file(name), options)).1.contains("written as mpas")
        );
        let report = mesh.report(None).unwrap();
        assert!(
            heard(&[], |options| report.write(&mesh, file(name), options))
                .1
                .contains("plain table")
        );
    }
}

#[test]
fn one_set_of_options_serves_a_whole_job_quietly() {
    let folder = tempfile::tempdir().unwrap();
    let settings = [
        ("mode", "primal"),
        ("effort", "3"),
        ("h_max", "1.5"),
        ("beta", "90"),
        ("pieces", "largest"),
        ("coordinates", "plane"),
        ("cells", "whole"),
        ("parts", "2"),
        ("seed", "5"),
        ("width", "600"),
    ];
    let job = |options: &Options| {
        let (mut domain, spacing) = (wavy_bay(), constant(2.0));
        domain.clean(Some(&spacing), options)?;
        let mut mesh = Mesh::generate_unoptimised(&domain, Some(&spacing), options)?;
        mesh.optimise(Some(&spacing), options)?;
        Grid::new(&mesh, None, options)?.write(folder.path().join("a.nc"), options)?;
        Mesh::read(folder.path().join("a.nc"), options)?.plot(folder.path().join("a.png"), options)
    };
    assert_eq!(heard(&settings, job).1, "");
}

#[test]
fn another_seed_gives_another_small_grid() {
    assert_ne!(
        bits(&generated_aloud(&wavy_bay(), 1.0, &[]).0),
        bits(&generated_aloud(&wavy_bay(), 1.0, &[("seed", "1")]).0)
    );
}

#[test]
fn a_switch_takes_a_bool() {
    let mut switched = Options::default();
    switched.set("split", false).unwrap().set("merge", 0).unwrap();
    assert_eq!(
        format!("{switched:?}"),
        format!("{:?}", options(&[("split", "no"), ("merge", "no")]))
    );
}

#[test]
fn an_option_for_depths_that_comes_too_late_is_named() {
    let (axis, plain) = ([-20.0, 0.0, 20.0], Options::default());
    let bed = |options: &Options| Bathymetry::from_grid(&axis, &axis, &[-9.0; 9], options).unwrap();
    let limits = [("h_min", "2"), ("h_max", "3")];
    for option in [("cells_per_slope", "5.5"), ("time_step", "0.25")] {
        let settings = [limits[0], limits[1], option];
        let made = |settings| Spacing::from_bathymetry(&bed(&plain), &options(settings)).unwrap();
        let is_idle = |spacing: Option<Spacing>| {
            let mesh = |options: &Options| {
                Mesh::generate_unoptimised(&wavy_bay(), spacing.as_ref(), options)
            };
            heard(&settings, mesh).1.contains(&format!("{}={} has no effect", option.0, option.1))
        };
        assert!(is_idle(None) && is_idle(Some(constant(2.0))) && is_idle(Some(made(&limits))));
        let limited = made(&settings).limited(&options(&[("h_max", "2.5")])).unwrap();
        assert!(!is_idle(Some(limited.minimum(&constant(2.0)))));
        assert!(!is_idle(Some(Spacing::from_fn(|_| 2.0))));
    }
    let mut mesh = generated_aloud(&wavy_bay(), 2.0, &[]).0;
    for option in [("sea_level", "2"), ("floodplain", "3")] {
        for (bed, is_late) in [(bed(&plain), true), (bed(&options(&[option])), false)] {
            let spacing = heard(&[option], |options| Spacing::from_bathymetry(&bed, options)).1;
            let depths = heard(&[option], |options| mesh.sample_depths_with(&bed, options)).1;
            assert_eq!(
                [spacing, depths].map(|warnings| warnings.contains("no effect")),
                [is_late; 2]
            );
        }
    }
}
