//! The kinds of spacing.

use crate::common::*;
use covol::{Domain, ErrorKind, Mesh, Options, Spacing};

fn plane([x, y]: [f64; 2]) -> f64 {
    1.0 + 0.5 * x + 0.25 * y
}

#[test]
fn grids_and_meshes_reproduce_a_plane_and_hold_their_border_value() {
    let (x, y) = ([0.0, 0.1, 0.3, 4.0], [0.0, 2.5, 3.0]);
    let values: Vec<f64> = y.iter().flat_map(|&y| x.map(|x| plane([x, y]))).collect();
    let arrays = Arrays::squares(4, 3, |_, _| true);
    let at_points: Vec<f64> = arrays.points.iter().copied().map(plane).collect();
    let mut random = uniform(1);
    for spacing in [
        Spacing::from_grid(&x, &y, &values),
        Spacing::from_mesh(&arrays.points, &arrays.triangles, &at_points),
    ] {
        let spacing = spacing.unwrap();
        for point in (0..500)
            .map(|_| [6.0 * random() - 1.0, 5.0 * random() - 1.0])
            .chain(arrays.points.clone())
        {
            let nearest = [point[0].clamp(0.0, 4.0), point[1].clamp(0.0, 3.0)];
            assert_close(spacing.evaluate(&point).unwrap(), plane(nearest), 1e-13);
        }
    }
}

#[test]
fn bad_spacings_are_refused_by_place() {
    let kind = ErrorKind::Spacing;
    assert_refused(Spacing::constant(0.0), kind, &["0.0", "positive"]);
    assert_refused(
        Spacing::from_grid(&[0.0, 1.0], &[5.0, 6.0], &[1.0, 1.0, f64::NAN, 1.0]),
        kind,
        &["NaN", "(0.0, 6.0)"],
    );
    assert_refused(
        Spacing::from_grid(&[1.0, 0.0], &[5.0, 6.0], &[1.0; 4]),
        kind,
        &["x axis", "ascend"],
    );
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    assert_refused(
        Spacing::from_mesh(&points, &[[0, 1, 2]], &[1.0, -2.0, 1.0]),
        kind,
        &["-2.0", "vertex 1"],
    );
    assert_refused(Spacing::from_fn(|_| f64::NAN).evaluate(&[3.0, 4.0]), kind, &["(3.0, 4.0)"]);
}

#[test]
fn limiting_gives_the_exact_cones() {
    let sources = [([7.0, 5.0], 1.0), ([22.0, 16.0], 2.5)];
    let arrays = Arrays::squares(30, 20, |_, _| true);
    let given = |point: &[f64; 2]| {
        sources.iter().find(|source| source.0 == *point).map_or(50.0, |source| source.1)
    };
    let values: Vec<f64> = arrays.points.iter().map(given).collect();
    let [x, y] = [30, 20].map(|last| Vec::from_iter((0..=last).map(f64::from)));
    let limits = options(&[("gradient", "0.3"), ("h_max", "5")]);
    for spacing in [
        Spacing::from_grid(&x, &y, &values),
        Spacing::from_mesh(&arrays.points, &arrays.triangles, &values),
    ] {
        let limited = spacing.unwrap().limited(&limits).unwrap();
        for &point in &arrays.points {
            let cones = sources.map(|(apex, base)| base + 0.3 * distance(apex, point));
            assert_close(limited.evaluate(&point).unwrap(), cones[0].min(cones[1]).min(5.0), 1e-12);
        }
    }
}

#[test]
fn the_gradient_of_a_callback_is_limited_on_every_surface() {
    let mut plane = Domain::new(&Options::default());
    plane
        .add_ring(&[[-30.0, -30.0], [30.0, -30.0], [30.0, 30.0], [0.0, 5.0], [-30.0, 30.0]], None)
        .unwrap();
    let mut pacific = Domain::new(&options(&[("coordinates", "lonlat")]));
    pacific
        .add_ring(&[[165.0, -20.0], [-165.0, -20.0], [-165.0, 20.0], [165.0, 20.0]], None)
        .unwrap();
    let degree = 6_371_000f64.to_radians();
    // Each domain has the place of its fine patch, and the length of one unit of its coordinates.
    let domains = [
        (plane, [0.0f64, -12.0], 1.0),
        (Domain::periodic([60.0, 60.0], [true, true]).unwrap(), [4.0, 30.0], 1.0),
        (Domain::sphere(1f64.to_degrees()).unwrap(), [176.0, 0.0], 1.0),
        (pacific, [176.0, 0.0], degree),
    ];
    for (domain, patch, unit) in domains {
        let stepped = Spacing::from_fn(move |at| {
            match distance([at[0].rem_euclid(360.0), at[1]], patch)
                .min(distance([at[0], at[1]], patch))
            {
                // On the plane's land there is no length.
                _ if patch[1] < 0.0 && at[1] > 15.0 + at[0].abs() => f64::NAN,
                ..3.0 => 0.5 * unit,
                _ => 4.0 * unit,
            }
        });
        let limits = options(&[("gradient", "0.15")]);
        let mesh = Mesh::generate(&domain, Some(&stepped), &limits).unwrap();
        let places = pairs(&mesh, if mesh.is_lonlat() { "lonlats" } else { "points" });
        let period = if mesh.is_lonlat() { 360.0 } else { 60.0 };
        for (place, length) in places.into_iter().zip(reals(&mesh, "mean_edge_lengths")) {
            let east = (place[0] - patch[0] + 0.5 * period).rem_euclid(period) - 0.5 * period;
            let cone = 0.5 + 0.15 * (east.hypot(place[1] - patch[1]) - 3.0).max(0.0);
            if cone < 2.5 {
                assert_close(length / (cone * unit), 1.0, 0.3);
            }
        }

        let limited = stepped.limited(&limits).unwrap();
        assert_refused(limited.evaluate(&patch), ErrorKind::Spacing, &["callback", "region"]);
        let again = Mesh::generate(&domain, Some(&limited), &options(&[])).unwrap();
        assert!(bits(&again) == bits(&mesh));
    }
}

#[test]
fn limiting_on_the_globe_measures_metres_across_the_date_line() {
    let (x, y) = (Vec::from_iter((-180..180).map(f64::from)), [59.0, 60.0, 61.0]);
    let values: Vec<f64> = (0..3 * 360).map(|node| if node == 360 { 1e4 } else { 1e6 }).collect();
    let limits = options(&[("gradient", "0.1"), ("coordinates", "lonlat")]);
    let limited = Spacing::from_grid(&x, &y, &values).unwrap().limited(&limits).unwrap();
    assert_close(limited.evaluate(&[178.0, 60.0]).unwrap(), 1e4 + 0.1 * 111_195.0, 2.0);
}

#[test]
fn depth_gives_the_wave_speed_within_limits_and_spacings_combine() {
    let settings =
        options(&[("beta", "100"), ("h_min", "2km"), ("h_max", "20km"), ("gradient", "1")]);
    let elevation = [10.0, -1000.0, -9000.0].repeat(2);
    let bathymetry =
        covol::Bathymetry::from_grid(&[0.0, 1e5, 2e5], &[0.0, 1e5], &elevation, &settings).unwrap();
    let spacing = Spacing::from_bathymetry(&bathymetry, &settings).unwrap();
    let along =
        |spacing: &Spacing| [0.0, 1e5, 2e5].map(|x| spacing.evaluate(&[x, 0.0]).unwrap().round());
    assert_eq!(along(&spacing), [2000.0, 9903.0, 20000.0]);
    assert_eq!(
        along(&spacing.minimum(&Spacing::from_fn(|p| 9000.0 + 0.01 * p[0]))),
        [2000.0, 9903.0, 11000.0]
    );
}

#[test]
fn a_callback_gets_its_longitudes_in_one_convention() {
    let mut domain = Domain::new(&options(&[("coordinates", "lonlat")]));
    domain.add_ring(&[[200.0, 0.0], [210.0, 0.0], [210.0, 8.0], [200.0, 8.0]], None).unwrap();
    for (surface, middle) in [("sphere", -155.0), ("stereographic", 205.0)] {
        let spacing = Spacing::from_fn(move |at| {
            assert_close(at[0], middle, 7.0);
            1e5
        });
        for gradient in ["auto", "0.1"] {
            let mut settings = options(&[("surface", surface), ("gradient", gradient)]);
            let warnings = listen(&mut settings);
            Mesh::generate(&domain, Some(&spacing), &settings).unwrap();
            assert_eq!(warnings().contains("from -180 to 180"), surface == "sphere");
        }
    }
}
