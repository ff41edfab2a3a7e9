//! What a caller asks for takes effect, or the caller hears why not.

use crate::common::*;
use covol::{Bathymetry, Domain, Grid, Mesh, Options, Spacing};

/// The warnings of a call with these options.
fn heard<T>(
    settings: &[(&str, &str)],
    call: impl FnOnce(&Options) -> covol::Result<T>,
) -> (T, String) {
    let mut options = options(settings);
    let warnings = listen(&mut options);
    (call(&options).unwrap(), warnings())
}

fn optimised(input: &Mesh, length: Option<f64>, settings: &[(&str, &str)]) -> (Mesh, String) {
    let (mut mesh, spacing) = (input.clone(), length.map(constant));
    let ((), warnings) = heard(settings, |options| mesh.optimise(spacing.as_ref(), options));
    (mesh, warnings)
}

fn constant(length: f64) -> Spacing {
    Spacing::constant(length).unwrap()
}

fn generated(domain: &Domain, length: f64, settings: &[(&str, &str)]) -> (Mesh, String) {
    heard(settings, |options| Mesh::generate(domain, Some(&constant(length)), options))
}

fn hexagons() -> Mesh {
    generated(&Domain::periodic([250.0, 160.0], [true; 2]).unwrap(), 10.0, &[]).0
}

fn bay() -> Domain {
    let coast = (0..400).map(|k| {
        let angle = f64::from(k) * std::f64::consts::TAU / 400.0;
        let radius = 10.0 + (7.0 * angle).sin() + 0.3 * (31.0 * angle).sin();
        [radius * angle.cos(), radius * angle.sin()]
    });
    let mut domain = Domain::new(&Options::default());
    domain.add_ring(&Vec::from_iter(coast), None).unwrap();
    domain
}

#[track_caller]
fn assert_follows(mesh: &Mesh, length: f64) {
    let figure = figures(mesh, Some(&constant(length)));
    assert_close(figure("hr_mean"), 1.0, 0.04);
    assert_eq!(figure("poorly_staggered"), 0.0);
}

#[test]
fn a_perfect_mesh_takes_another_size() {
    let globe = generated(&Domain::sphere(60.0).unwrap(), 10.0, &[]).0;
    for input in [hexagons(), globe] {
        for (length, mode) in
            [(5.0, "coupled"), (5.0, "primal"), (8.5, "coupled"), (17.0, "primal")]
        {
            let (mesh, warnings) = optimised(&input, Some(length), &[("mode", mode)]);
            assert_eq!(warnings, "");
            assert_follows(&mesh, length);
            assert!(mesh.extremes(&Options::default()).qt > 0.85);
        }
    }
}

#[test]
fn the_published_method_takes_another_size_too() {
    let (mesh, warnings) = optimised(&hexagons(), Some(5.0), &[("method", "ascent")]);
    assert_eq!(warnings, "");
    // Its collapses look at shapes alone, so it keeps less close to a spacing.
    assert_close(figures(&mesh, Some(&constant(5.0)))("hr_mean"), 1.0, 0.08);
}

#[test]
fn a_perfect_mesh_is_refined_in_one_spot() {
    let spacing =
        Spacing::from_fn(|p| (4.5 + 0.25 * distance([p[0], p[1]], [120.0, 80.0])).min(10.0));
    let mut mesh = hexagons();
    assert_eq!(heard(&[], |options| mesh.optimise(Some(&spacing), options)).1, "");
    assert!(figures(&mesh, Some(&spacing))("hr_max") < 1.4);
}

#[test]
fn a_result_that_misses_the_spacing_says_why() {
    for (name, value) in [("mode", "dual"), ("split", "no")] {
        let warnings = optimised(&hexagons(), Some(5.0), &[(name, value)]).1;
        assert!(warnings.contains("does not follow the spacing: its edges are 2.0"), "{warnings}");
        assert!(warnings.contains(&format!("{name}={value}")), "{warnings}");
    }
}

#[test]
fn a_mesh_that_cannot_be_improved_says_so() {
    let mut sliver =
        Mesh::builder(&[[0.0, 0.0], [4.0, 0.0], [2.0, 0.5]]).build(&Options::default()).unwrap();
    sliver.set_pinned(&[0, 1, 2]).unwrap();
    let warnings = optimised(&sliver, None, &[("mode", "primal"), ("boundary", "fixed")]).1;
    assert!(warnings.contains("could not be improved"), "{warnings}");
    let warnings = optimised(&hexagons(), None, &[("mode", "primal")]).1;
    assert!(warnings.contains("nothing could be improved"), "{warnings}");
}

#[test]
fn without_a_spacing_the_limits_apply_to_the_meshes_own_sizes() {
    for (name, length) in [("h_max", 6.0), ("h_min", 16.0)] {
        let (mesh, warnings) = optimised(&hexagons(), None, &[(name, &length.to_string())]);
        assert_eq!(warnings, "");
        assert_follows(&mesh, length);
    }
    let steep = Spacing::from_fn(|p| 0.3 + 0.4 * p[0].hypot(p[1]));
    let input = Mesh::generate(&bay(), Some(&steep), &Options::default()).unwrap();
    assert!(
        optimised(&input, None, &[("gradient", "0.05")]).0.vertex_count()
            > 3 * input.vertex_count()
    );
    let warnings = optimised(&input, None, &[("h_min", "3"), ("h_max", "2")]).1;
    assert!(warnings.contains("h_min is above h_max"), "{warnings}");
}

#[test]
fn a_coast_that_was_cleaned_for_another_spacing_is_not_reused() {
    let mut cleaned = bay();
    cleaned.clean(Some(&constant(3.0)), &Options::default()).unwrap();
    for boundary in ["slide", "fixed"] {
        let (mesh, warnings) = generated(&cleaned, 0.5, &[("boundary", boundary)]);
        assert!(warnings.contains("cleaned for another spacing"), "{warnings}");
        assert_eq!(bits(&mesh), bits(&generated(&bay(), 0.5, &[("boundary", boundary)]).0));
    }
    let (mesh, warnings) = generated(&cleaned, 3.0, &[("boundary", "fixed")]);
    assert!(!warnings.contains("cleaned"), "{warnings}");
    assert!(rim(&mesh).len() < 50);
    assert!(generated(&cleaned, 3.0, &[("corner_angle", "30")]).1.contains("another corner_angle"));
}

#[test]
fn a_setting_that_cannot_take_effect_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let (mesh, file) =
        (generated(&bay(), 2.0, &[("mode", "primal")]).0, |name: &str| folder.path().join(name));
    mesh.write(file("in.msh"), &Options::default()).unwrap();
    let grid = Grid::new(&mesh, None, &Options::default()).unwrap();
    let generate = |options: &Options| Mesh::generate(&bay(), None, options).map(drop);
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
        let (mut domain, spacing) = (bay(), constant(2.0));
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
        bits(&generated(&bay(), 1.0, &[]).0),
        bits(&generated(&bay(), 1.0, &[("seed", "1")]).0)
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
fn cleaning_and_optimising_keep_the_same_corners() {
    // A quay between two straight walls on a ragged coast, and a kink in a smooth curve.
    let mut random = uniform(3);
    let ragged = (0..=200).map(|k| [20.0 - 0.1 * f64::from(k), 12.0 + 0.3 * random()]);
    let quay = Vec::from_iter([[0.0, 0.0], [9.0, -3.0], [20.0, 0.0]].into_iter().chain(ragged));
    let drop = Vec::from_iter((0..300).map(|k| {
        let angle = f64::from(k) * std::f64::consts::PI / 300.0;
        [30.0 * angle.sin(), 12.0 * (2.0 * angle).sin()]
    }));
    for (ring, corner) in [(quay, [9.0, -3.0]), (drop, [0.0, 0.0])] {
        let mut domain = Domain::new(&Options::default());
        domain.add_ring(&ring, None).unwrap();
        let mut mesh = generated(&domain, 0.7, &[]).0;
        let points = pairs(&mesh, "points");
        assert!(ints(&mesh, "pinned_vertices").iter().any(|&v| points[v as usize] == corner));
        mesh.set_pinned(&[]).unwrap();
        assert!(pairs(&optimised(&mesh, Some(1.1), &[]).0, "points").contains(&corner));
    }
}

#[test]
fn a_line_that_is_out_of_reach_is_left_out_aloud() {
    let mut sea = Domain::new(&options(&[("coordinates", "lonlat")]));
    sea.add_ring(&[[0.0, 0.0], [60.0, 0.0], [60.0, 20.0], [0.0, 20.0]], None).unwrap();
    sea.add_constraint(&[[2.0, 2.0], [3.0, 3.0]], 6).unwrap();
    assert_eq!(heard(&[], |options| sea.clone().clip([1.0, 5.0, 1.0, 5.0], options)).1, "");
    sea.add_constraint(&[[50.0, 10.0], [51.0, 10.0], [52.0, 11.0]], 7).unwrap();
    let ((), warnings) = heard(&[], |options| sea.clip([1.0, 5.0, 1.0, 5.0], options));
    assert!(warnings.starts_with("2 segment(s)") && warnings.contains("tag 7 and starts at (50"));
    let has_tag = |tag: i32| sea.segments().iter().any(|segment| segment.1 == tag);
    assert!(has_tag(6) && !has_tag(7));

    let mut channel = Domain::periodic([100.0, 60.0], [true, false]).unwrap();
    channel.add_constraint(&[[10.0, 70.0], [40.0, 80.0]], 7).unwrap();
    let warnings = generated(&channel, 10.0, &[]).1;
    assert!(warnings.contains("1 segment(s) of constraints lie beyond the walls"), "{warnings}");
}

#[test]
fn a_segment_that_is_given_twice_keeps_its_first_tag_aloud() {
    let line = [[-4.0, 1.0], [4.0, 2.0]];
    for (domain, length, lap) in [
        (Domain::sphere(60.0).unwrap(), 6.0, 360.0),
        (Domain::periodic([20.0, 20.0], [true; 2]).unwrap(), 2.0, 20.0),
        (bay(), 2.0, 0.0),
    ] {
        for (boundary, second_tag) in [("slide", 8), ("fixed", 8), ("slide", 7)] {
            let mut domain = domain.clone();
            domain.add_constraint(&line, 7).unwrap();
            domain
                .add_constraint(&[line[1], line[0]].map(|[x, y]| [x + lap, y]), second_tag)
                .unwrap();
            let (mesh, warnings) = heard(&[("boundary", boundary)], |options| {
                Mesh::generate_unoptimised(&domain, Some(&constant(length)), options)
            });
            let tags = ints(&mesh, "constraint_tags");
            assert!(tags.contains(&7) && !tags.contains(&8), "{lap} {boundary}");
            assert_eq!(warnings.contains("keeps the tag 7"), second_tag == 8, "{warnings}");
        }
    }
    let mut sea = Domain::new(&Options::default());
    let (corners, sides) = ([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], [[0, 1], [1, 2], [2, 0], [1, 0]]);
    sea.add_segments(&corners, &sides, Some(&[1, 1, 1, 2])).unwrap();
    assert!(heard(&[], |options| sea.check(options)).1.contains("keeps the tag 1 and not 2"));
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
            let mesh =
                |options: &Options| Mesh::generate_unoptimised(&bay(), spacing.as_ref(), options);
            heard(&settings, mesh).1.contains(&format!("{}={} has no effect", option.0, option.1))
        };
        assert!(is_idle(None) && is_idle(Some(constant(2.0))) && is_idle(Some(made(&limits))));
        let limited = made(&settings).limited(&options(&[("h_max", "2.5")])).unwrap();
        assert!(!is_idle(Some(limited.minimum(&constant(2.0)))));
        assert!(!is_idle(Some(Spacing::from_fn(|_| 2.0))));
    }
    let mut mesh = generated(&bay(), 2.0, &[]).0;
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
