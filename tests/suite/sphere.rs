//! Meshes of the whole sphere, and of oceans that cover most of it.

use std::f64::consts::PI;

use crate::common::*;
use covol::{Bathymetry, Domain, ErrorKind, Mesh, Options, Spacing};
use proptest::prelude::*;

const RADIUS: f64 = 6371.0;

type Position = [f64; 3];

fn dot(a: Position, b: Position) -> f64 {
    (0..3).map(|k| a[k] * b[k]).sum()
}

/// The unit normal of the great circle from `a` through `b`.
fn pole(a: Position, b: Position) -> Position {
    let chord = [0, 1, 2].map(|k| b[k] - a[k]);
    let normal = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * chord[j] - a[j] * chord[i]);
    normal.map(|x| x / dot(normal, normal).sqrt())
}

fn positions(mesh: &Mesh, name: &str) -> Vec<Position> {
    reals(mesh, name).as_chunks().0.to_vec()
}

/// Finest on the date line, where it is half as long as on the far side. `west` starts the grid.
fn graded(west: f64) -> Spacing {
    let axis = |from: f64, steps| Vec::from_iter((0..=steps).map(|k| from + 10.0 * f64::from(k)));
    let (x, y) = (axis(west, 36), axis(-90.0, 18));
    let at = |x: f64, y: f64| 600.0 + 200.0 * x.to_radians().cos() * y.to_radians().cos();
    let values = Vec::from_iter(y.iter().flat_map(|&y| x.iter().map(move |&x| at(x, y))));
    Spacing::from_grid(&x, &y, &values).unwrap()
}

fn globe(spacing: &Spacing, settings: &[(&str, &str)]) -> Mesh {
    Mesh::generate(&Domain::sphere(RADIUS).unwrap(), Some(spacing), &options(settings)).unwrap()
}

fn on_sphere(lonlats: &[[f64; 2]]) -> covol::Result<Mesh> {
    Mesh::builder(lonlats).build(&options(&[("radius", "6371")]))
}

fn scattered(count: usize, seed: u64) -> Vec<[f64; 2]> {
    let mut random = uniform(seed);
    let mut point = || [360.0 * random(), (2.0 * random() - 1.0).asin().to_degrees()];
    (0..count).map(|_| point()).collect()
}

#[track_caller]
fn assert_tiles_the_sphere(mesh: &Mesh) {
    mesh.check().unwrap();
    assert_eq!(figures(mesh, None)("euler"), 2.0);
    for name in ["cell_areas", "triangle_areas", "kite_areas"] {
        let total: f64 = reals(mesh, name).iter().sum();
        assert_close(total / (4.0 * PI * RADIUS * RADIUS), 1.0, 1e-12);
    }
}

#[test]
fn a_graded_globe_is_well_staggered_in_either_convention_and_mode() {
    for (west, mode) in [(-180.0, "coupled"), (0.0, "coupled"), (0.0, "primal")] {
        let mesh = globe(&graded(west), &[("mode", mode)]);
        assert_tiles_the_sphere(&mesh);
        let figure = figures(&mesh, Some(&graded(-180.0)));
        assert_eq!(figure("poorly_staggered"), 0.0);
        assert!(figure("hr_min") > 0.75 && figure("hr_max") < 1.45 && figure("qt_min") > 0.85);
        assert_eq!(figure("skew_max") == 0.0, mode == "primal");
    }
}

#[test]
fn weighted_arcs_cross_at_right_angles_where_the_arrays_say() {
    let mesh = globe(&graded(0.0), &[]);
    assert!(figures(&mesh, None)("skew_max") > 0.01);
    let [points, duals, crossings] =
        ["points", "dual_points", "crossing_points"].map(|name| positions(&mesh, name));
    let [lengths, dual_lengths] = ["edge_lengths", "dual_lengths"].map(|name| reals(&mesh, name));
    let (sides, halves) = (indices(&mesh, "edge_triangles"), pairs(&mesh, "edge_half_lengths"));
    let arc = |a, b| RADIUS * (dot(a, b) / (RADIUS * RADIUS)).acos();
    for (edge, ends) in indices(&mesh, "edges").into_iter().enumerate() {
        let ([a, b], [left, right]) = (ends.map(|v| points[v]), sides[edge].map(|f| duals[f]));
        assert_close(dot(pole(a, b), pole(left, right)), 0.0, 1e-9);
        assert_close(dot(pole(a, b), crossings[edge]), 0.0, 1e-8);
        assert_close(dot(pole(left, right), crossings[edge]), 0.0, 1e-8);
        assert_close(lengths[edge], arc(a, b), 1e-8);
        assert_close(dual_lengths[edge], arc(left, right), 1e-8);
        assert_close(halves[edge][0], arc(a, crossings[edge]), 1e-8);
    }
    for [a, b, c] in indices(&mesh, "triangles") {
        assert!(dot(pole(points[a], points[b]), points[c]) > 0.0, "a triangle faces inward");
    }
}

#[test]
fn threads_do_not_change_the_bits() {
    let spacing = Spacing::constant(170.0).unwrap();
    let [one, three] = ["1", "3"].map(|threads| globe(&spacing, &[("threads", threads)]));
    assert!(one.vertex_count() > 16_384 && bits(&one) == bits(&three));
}

#[test]
fn coarse_spacings_still_close_the_sphere() {
    for length in [1500.0, 3000.0, 4000.0, 7000.0, 12_000.0] {
        let mesh = globe(&Spacing::constant(length).unwrap(), &[]);
        assert_tiles_the_sphere(&mesh);
        assert_eq!(figures(&mesh, None)("poorly_staggered"), 0.0, "at {length}");
    }
}

#[test]
fn an_icosahedron_keeps_its_twelve_pentagons() {
    let mut mesh = Mesh::icosahedron(RADIUS, 12, &Options::default()).unwrap();
    mesh.optimise(None, &Options::default()).unwrap();
    assert_tiles_the_sphere(&mesh);
    let count = |wanted| ints(&mesh, "valence").iter().filter(|&&found| found == wanted).count();
    assert_eq!([mesh.vertex_count(), count(5), count(6)], [1442, 12, 1430]);
}

#[test]
fn both_optimisers_improve_scattered_points() {
    let start = on_sphere(&scattered(600, 1)).unwrap();
    let before = figures(&start, None)("poorly_staggered");
    for method in ["energy", "ascent"] {
        let (mut mesh, spacing) = (start.clone(), Spacing::constant(1000.0).unwrap());
        mesh.optimise(Some(&spacing), &options(&[("method", method)])).unwrap();
        assert_tiles_the_sphere(&mesh);
        assert!(figures(&mesh, None)("poorly_staggered") < 0.02 * before, "{method}");
    }
}

#[test]
fn a_longitude_latitude_grid_with_repeated_poles_triangulates() {
    let row = |j: i32| (0..=12).map(move |i| [f64::from(30 * i), f64::from(30 * j)]);
    let mesh = on_sphere(&Vec::from_iter((-3..=3).flat_map(row))).unwrap();
    assert_tiles_the_sphere(&mesh);
    assert_eq!(mesh.triangle_count(), 2 * (5 * 12 + 2) - 4);
}

#[test]
fn files_keep_the_sphere() {
    let (mesh, folder) = (globe(&graded(0.0), &[]), tempfile::tempdir().unwrap());
    let path = folder.path().join("globe.msh");
    mesh.write(&path, &Options::default()).unwrap();
    let same = Mesh::read(&path, &Options::default()).unwrap();
    assert!(same.radius() == Some(RADIUS) && bits(&same) == bits(&mesh));

    mesh.write(&path, &options(&[("output_coordinates", "lonlat")])).unwrap();
    let near = Mesh::read(&path, &Options::default()).unwrap();
    for (found, expected) in reals(&near, "dual_points").iter().zip(reals(&mesh, "dual_points")) {
        assert_close(*found, expected, 1e-8);
    }
}

#[test]
fn triangles_of_mixed_orientation_are_turned_outward() {
    let mesh = Mesh::icosahedron(RADIUS, 3, &Options::default()).unwrap();
    let mut triangles: Vec<[i32; 3]> = ints(&mesh, "triangles").as_chunks().0.to_vec();
    triangles.iter_mut().step_by(2).for_each(|corners| corners.swap(0, 1));
    let lonlats = pairs(&mesh, "lonlats");
    let builder = Mesh::builder(&lonlats).triangles(&triangles);
    assert_tiles_the_sphere(&builder.build(&options(&[("radius", "6371")])).unwrap());
}

#[test]
fn what_is_no_sphere_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("earth.msh");
    std::fs::write(&path, "MSHID=3;ELLIPSOID-MESH\nRADII=6378;6378;6357\n").unwrap();
    let defaults = Options::default();
    assert_refused(Domain::read(&path, &defaults), ErrorKind::Unsupported, &["line 2", "6357"]);
    assert_refused(Domain::sphere(f64::NAN), ErrorKind::Argument, &["radius"]);
    assert_refused(
        Mesh::icosahedron(1.0, u32::MAX, &defaults),
        ErrorKind::TooLarge,
        &["max_vertices"],
    );
    let north = [[0.0, 10.0], [120.0, 10.0], [240.0, 10.0], [0.0, 90.0]];
    assert_refused(on_sphere(&north), ErrorKind::Mesh, &["hemisphere"]);
    assert_refused(
        on_sphere(&[[0.0, 0.0], [9.0, 95.0], [5.0, 5.0]]),
        ErrorKind::Mesh,
        &["vertex 1"],
    );

    let (domain, metres) = (Domain::sphere(RADIUS).unwrap(), Spacing::constant(6e4).unwrap());
    assert_refused(
        Mesh::generate(&domain, Some(&metres), &defaults),
        ErrorKind::Spacing,
        &["unit"],
    );
}

/// The ocean round circular lands, each a longitude, latitude and radius in degrees. The grid is
/// of cell centres, so it names neither a pole nor one meridian twice.
fn ocean(lands: &[[f64; 3]]) -> Domain {
    let centres = |from: f64, count| Vec::from_iter((0..count).map(|k| from + 0.5 + f64::from(k)));
    let (x, y) = (centres(0.0, 360), centres(-90.0, 180));
    let direction = |x: f64, y: f64| {
        let (x, y) = (x.to_radians(), y.to_radians());
        [y.cos() * x.cos(), y.cos() * x.sin(), y.sin()]
    };
    let height = |x: f64, y: f64| {
        let inland = |&[lon, lat, radius]: &[f64; 3]| {
            radius - dot(direction(x, y), direction(lon, lat)).min(1.0).acos().to_degrees()
        };
        lands.iter().map(inland).fold(-9.0, f64::max)
    };
    let elevation = Vec::from_iter(y.iter().flat_map(|&y| x.iter().map(move |&x| height(x, y))));
    let lonlat = options(&[("coordinates", "lonlat")]);
    Domain::from_bathymetry(&Bathymetry::from_grid(&x, &y, &elevation, &lonlat).unwrap()).unwrap()
}

#[test]
fn a_world_ocean_covers_all_but_its_lands() {
    let spacing = Spacing::constant(3e5).unwrap();
    let worlds: [&[[f64; 3]]; 5] = [
        &[],
        &[[40.0, 10.0, 6.0]],
        &[[0.0, 90.0, 20.0]],
        &[[0.0, 0.0, 30.0], [180.0, 40.0, 15.0]],
        &[[0.0, -90.0, 20.0], [100.0, 30.0, 35.0], [-90.0, 0.0, 10.0]],
    ];
    for lands in worlds {
        let mesh = Mesh::generate(&ocean(lands), Some(&spacing), &Options::default()).unwrap();
        mesh.check().unwrap();
        let figure = figures(&mesh, Some(&spacing));
        let dry: f64 = lands.iter().map(|land| 0.5 * (1.0 - land[2].to_radians().cos())).sum();
        assert_close(figure("area") / (4.0 * PI * 6371e3 * 6371e3), 1.0 - dry, 1e-3);
        assert_eq!(figure("euler"), 2.0 - lands.len() as f64, "{lands:?}");
        assert_eq!([figure("pieces"), figure("poorly_staggered")], [1.0, 0.0], "{lands:?}");
        assert!(figure("hr_min") > 0.65 && figure("hr_mad") < 0.05, "{lands:?}");
    }
}

#[test]
fn a_world_outline_needs_the_sphere() {
    let mut domain = Domain::new(&options(&[("coordinates", "lonlat")]));
    let sea = [[-180.0, -60.0], [180.0, -60.0], [180.0, 90.0], [-180.0, 90.0]];
    domain.add_ring(&sea, None).unwrap();
    domain.add_ring(&[[0.0, 0.0], [90.0, 0.0], [90.0, 60.0], [0.0, 60.0]], None).unwrap();
    let spacing = Spacing::constant(4e5).unwrap();
    let mesh = Mesh::generate(&domain, Some(&spacing), &Options::default()).unwrap();
    let (figure, rise) = (figures(&mesh, None), 0.75f64.sqrt());
    assert_close(figure("area") / (PI * 6371e3 * 6371e3), 2.0 + 1.5 * rise, 3e-3);
    assert_eq!([figure("euler"), figure("poorly_staggered")], [0.0, 0.0]);
    let flat = Mesh::generate(&domain, Some(&spacing), &options(&[("surface", "stereographic")]));
    assert_refused(flat, ErrorKind::Unsupported, &["120°", "surface"]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_weighted_points_tile_the_sphere(count in 40..400usize, seed: u64) {
        let (lonlats, mut random) = (scattered(count, seed), uniform(!seed));
        let weights = Vec::from_iter(lonlats.iter().map(|_| 5e5 * random()));
        let builder = Mesh::builder(&lonlats).weights(&weights);
        assert_tiles_the_sphere(&builder.build(&options(&[("radius", "6371")])).unwrap());
    }
}
