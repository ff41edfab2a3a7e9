//! Spacings that follow a coast, a slope, shapes or a grid, and the one that a job resolves from them.

use covol::{Bathymetry, Domain, ErrorKind, Mesh, Options, Spacing};
use serde_json::json;
use tempfile::TempDir;

use crate::common::*;

/// The mean length of the edges whose middles pass a test.
fn mean_length(mesh: &Mesh, is_wanted: impl Fn([f64; 2]) -> bool) -> f64 {
    let points = pairs(mesh, "points");
    let edges = indices::<2>(mesh, "edges").into_iter().map(|ends| ends.map(|end| points[end]));
    let lengths = Vec::from_iter(
        edges
            .filter(|[a, b]| is_wanted([0, 1].map(|k| 0.5 * (a[k] + b[k]))))
            .map(|[a, b]| distance(a, b)),
    );
    lengths.iter().sum::<f64>() / lengths.len() as f64
}

#[test]
fn the_spacing_follows_the_coast_and_the_width_of_a_strait() {
    let mut domain = Domain::new(&options(&[]));
    let ring = [
        [0.0, 0.0],
        [40.0, 0.0],
        [40.0, 18.0],
        [60.0, 18.0],
        [60.0, 0.0],
        [100.0, 0.0],
        [100.0, 40.0],
        [60.0, 40.0],
        [60.0, 22.0],
        [40.0, 22.0],
        [40.0, 40.0],
        [0.0, 40.0],
    ];
    domain.add_ring(&ring, Some(&[2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2])).unwrap();
    let generated = |settings: &[(&str, &str)]| Mesh::generate(&domain, None, &options(settings));
    let graded = generated(&[("h_coast", "1"), ("h_max", "9"), ("gradient", "0.1")]).unwrap();
    assert_close(mean_length(&graded, |[x, _]| x == 100.0), 1.0, 0.08);
    assert_close(mean_length(&graded, |[x, _]| (17.0..23.0).contains(&x)), 3.0, 0.25);
    let strait = generated(&[("cells_across", "5"), ("h_min", "0.3"), ("h_max", "4")]).unwrap();
    assert_close(mean_length(&strait, |[x, _]| (42.0..58.0).contains(&x)), 0.8, 0.08);
    assert!(mean_length(&strait, |[x, _]| x < 8.0) > 3.3);
    assert_refused(generated(&[("cells_across", "5")]), ErrorKind::Option, &["h_min"]);
}

#[test]
fn the_spacing_follows_the_slope_and_keeps_to_a_time_step() {
    let x = Vec::from_iter((0..=100).map(|k| 1000.0 * f64::from(k)));
    let row = x.iter().map(|x| -100.0 - 0.09 * (x - 40e3).clamp(0.0, 10e3));
    let bathymetry = Bathymetry::from_grid(
        &x,
        &[0.0, 1000.0],
        &Vec::from_iter(row.clone().chain(row)),
        &options(&[]),
    )
    .unwrap();
    let spacing = |settings: &[(&str, &str)]| {
        Spacing::from_bathymetry(
            &bathymetry,
            options(settings)
                .set("h_min", 10)
                .unwrap()
                .set("h_max", 1e5)
                .unwrap()
                .set("gradient", 9)
                .unwrap(),
        )
        .unwrap()
    };
    let by_slope = spacing(&[("cells_per_slope", "10")]).evaluate(&[45e3, 0.0]).unwrap();
    assert_close(by_slope, std::f64::consts::TAU * 550.0 / 0.9, 1e-6);
    let floored = spacing(&[("time_step", "30")]).minimum(&Spacing::constant(1500.0).unwrap());
    assert_close(floored.evaluate(&[90e3, 0.0]).unwrap(), 30.0 * 9806.65f64.sqrt(), 1e-6);
    assert_eq!(floored.evaluate(&[10e3, 0.0]).unwrap(), 1500.0);
}

#[test]
fn a_spacing_comes_from_shapes_or_from_a_grid() {
    let (folder, plane) =
        (TempDir::new().unwrap(), options(&[("coordinates", "plane"), ("gradient", "0.2")]));
    let feature = |spacing: serde_json::Value, geometry| json!({"type": "Feature", "properties": {"spacing": spacing}, "geometry": geometry});
    let line = json!({"type": "LineString", "coordinates": [[200, 0], [200, 100]]});
    let features = [
        feature(
            json!(2),
            json!({"type": "Polygon", "coordinates": [rectangle([0.0, 100.0, 0.0, 100.0])]}),
        ),
        feature(json!(1), line.clone()),
    ];
    let spacing = Spacing::read(
        saved(&folder, "h.geojson", json!({"type": "FeatureCollection", "features": features})),
        &plane,
    )
    .unwrap();
    for (point, expected) in [
        ([37.0, 61.0], 2.0),
        ([1.0, 98.0], 2.0),
        ([121.0, 50.0], 6.0),
        ([200.0, 33.3], 1.0),
        ([250.5, 50.0], 11.0),
    ] {
        assert_close(spacing.evaluate(&point).unwrap(), expected, 0.01 * expected);
    }
    assert_refused(
        Spacing::read(saved(&folder, "no.geojson", feature(json!("fine"), line)), &plane),
        ErrorKind::Spacing,
        &["feature 0", "spacing"],
    );
    let grid = saved(
        &folder,
        "h.asc",
        "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 10\n3 5\n1 2\n",
    );
    assert_eq!(Spacing::read(grid, &plane).unwrap().evaluate(&[0.0, 5.0]).unwrap(), 2.0);
}

#[test]
fn a_spacing_polygon_may_cross_the_date_line() {
    let folder = tempfile::tempdir().unwrap();
    let spacing = |east: f64| {
        let shape = json!({"type": "Feature", "properties": {"spacing": 20e3}, "geometry":
            {"type": "Polygon", "coordinates": [rectangle([176.0, east, 10.0, 14.0])]}});
        Spacing::read(saved(&folder, "fine.geojson", shape), &Options::default()).unwrap()
    };
    let (jumping, steady) = (spacing(-176.0), spacing(184.0));
    for place in [[-178.0, 12.0], [178.0, 12.0], [0.0, 12.0], [90.0, 14.0]] {
        assert_eq!(jumping.evaluate(&place).unwrap(), steady.evaluate(&place).unwrap());
    }
    assert_eq!(jumping.evaluate(&[-178.0, 12.0]).unwrap(), 20e3);
}

#[test]
fn a_large_grid_is_limited_to_its_cones_on_any_number_of_threads() {
    let (x, y) = (Vec::from_iter((0..90).map(f64::from)), Vec::from_iter((0..500).map(f64::from)));
    let pits = [([10.0, 20.0], 1.0), ([70.0, 480.0], 3.0)];
    let value = |node: usize| {
        pits.iter().find(|pit| pit.0 == [x[node % 90], y[node / 90]]).map_or(1e3, |pit| pit.1)
    };
    let spacing = Spacing::from_grid(&x, &y, &Vec::from_iter((0..90 * 500).map(value))).unwrap();
    for threads in ["1", "3"] {
        let limited =
            spacing.limited(&options(&[("gradient", "0.1"), ("threads", threads)])).unwrap();
        for point in y.iter().map(|&y| [(y * 7.0) % 90.0, y]) {
            let cones = pits.map(|(place, value)| value + 0.1 * distance(place, point));
            assert_close(limited.evaluate(&point).unwrap(), cones[0].min(cones[1]), 1e-9);
        }
    }
}

#[test]
fn the_effective_spacing_is_the_one_that_the_mesh_follows() {
    let (domain, given) = (wavy_bay(), constant(4.0));
    let limits = options(&[("h_max", "1"), ("h_coast", "0.5"), ("gradient", "0.2")]);
    let effective = Spacing::for_domain(&domain, Some(&given), &limits).unwrap();
    assert_close(effective.evaluate(&[0.0, 0.0]).unwrap(), 1.0, 1e-9);
    assert_close(effective.evaluate(&[10.0, 0.0]).unwrap(), 0.5, 0.05);
    let figure =
        figures(&Mesh::generate(&domain, Some(&given), &limits).unwrap(), Some(&effective));
    assert_close(figure("hr_mean"), 1.0, 0.04);
    assert_eq!(figure("hr_short"), 0.0);
}

#[test]
fn a_report_holds_the_spacing_to_the_same_limits_as_the_mesh() {
    let (given, limits) = (constant(4.0), options(&[("h_max", "1")]));
    let mesh = Mesh::generate(&wavy_bay(), Some(&given), &limits).unwrap();
    assert_eq!(mesh.report_with(Some(&given), &limits).unwrap().figure("hr_short").unwrap(), 0.0);
}

#[test]
fn cells_across_takes_no_more_samples_for_a_tiny_least_spacing() {
    let domain = planar_domain(&[rectangle([0.0, 3e4, 0.0, 3e4]), rectangle([1e4, 2e4, 2e3, 2e4])]);
    // The points that sample the banks count against `max_vertices`.
    for least in ["100", "0.01"] {
        let options = options(&[("cells_across", "3"), ("h_min", least), ("max_vertices", "2000")]);
        let spacing = Spacing::for_domain(&domain, Some(&constant(3e3)), &options).unwrap();
        assert_close(spacing.evaluate(&[1.5e4, 1e3]).unwrap(), 2e3 / 3.0, 50.0);
    }
}

#[test]
fn missing_values_outside_the_outline_do_not_set_the_spacing() {
    let options = options(&[("h_min", "1km"), ("h_max", "10km"), ("model", "schism")]);
    let domain = Domain::read(data("jobs/nodata/sea.geojson"), &options).unwrap();
    let [whole, clipped] = ["whole", "clipped"].map(|name| {
        let grid = [data(&format!("jobs/nodata/{name}.nc"))];
        let bathymetry = Bathymetry::read_for_domain(&grid, &domain, &options).unwrap();
        let spacing = Spacing::from_bathymetry(&bathymetry, &options).unwrap();
        Mesh::generate(&domain, Some(&spacing), &options).unwrap().triangle_count() as f64
    });
    assert_close(clipped / whole, 1.0, 0.25);
}
