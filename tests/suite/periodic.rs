//! Meshes of a plane that repeats.

use std::f64::consts::TAU;

use crate::common::*;
use covol::{Domain, ErrorKind, Mesh, Options, Spacing};
use proptest::prelude::*;

const SIZE: [f64; 2] = [30.0, 20.0];
const SHAPES: [[bool; 2]; 3] = [[true, true], [true, false], [false, true]];

/// Finest on both seams.
fn wavy() -> Spacing {
    Spacing::from_fn(|p| {
        1.0 - 0.25 * (TAU * p[0] / SIZE[0]).cos() - 0.2 * (TAU * p[1] / SIZE[1]).cos()
    })
}

fn meshed(size: [f64; 2], repeats: [bool; 2], spacing: &Spacing, mode: &str) -> Mesh {
    let domain = Domain::periodic(size, repeats).unwrap();
    Mesh::generate(&domain, Some(spacing), &options(&[("mode", mode)])).unwrap()
}

fn torus() -> Options {
    options(&[("period_x", "30"), ("period_y", "20")])
}

fn scattered(count: usize, seed: u64) -> Vec<[f64; 2]> {
    let mut random = uniform(seed);
    (0..count).map(|_| SIZE.map(|side| side * (random() - 0.3))).collect()
}

#[track_caller]
fn assert_tiles(mesh: &Mesh, [width, height]: [f64; 2]) {
    mesh.check().unwrap();
    assert_eq!(figures(mesh, None)("euler"), 0.0);
    for name in ["cell_areas", "triangle_areas", "kite_areas"] {
        assert_close(reals(mesh, name).iter().sum::<f64>() / (width * height), 1.0, 1e-12);
    }
}

#[test]
fn a_spacing_that_fits_gives_perfect_hexagons() {
    let (along, across) = (12.0 * 0.7, 10.0 * 0.7 * 0.75f64.sqrt());
    for repeats in SHAPES {
        let size = if repeats[0] { [along, across] } else { [across, along] };
        let mesh = meshed(size, repeats, &Spacing::constant(0.7).unwrap(), "coupled");
        assert_tiles(&mesh, size);
        assert_eq!((mesh.triangle_count(), figures(&mesh, None)("hexagon_share")), (240, 1.0));
        reals(&mesh, "edge_lengths").iter().for_each(|&length| assert_close(length, 0.7, 1e-13));
    }
}

#[test]
fn a_varying_spacing_is_followed_across_the_seams() {
    for (repeats, mode) in SHAPES.into_iter().flat_map(|r| [(r, "coupled"), (r, "primal")]) {
        let mesh = meshed(SIZE, repeats, &wavy(), mode);
        assert_tiles(&mesh, SIZE);
        let figure = figures(&mesh, Some(&wavy()));
        assert_eq!(figure("poorly_staggered"), 0.0, "{repeats:?} {mode}");
        assert!(figure("hr_min") > 0.65 && figure("hr_mad") < 0.07, "{repeats:?} {mode}");
        assert_eq!(rim(&mesh).len(), constraints(&mesh).len());
        let across = usize::from(repeats[0]);
        for (ends, tag) in constraints(&mesh).iter().zip(ints(&mesh, "constraint_tags")) {
            assert_eq!(ends.map(|end| end[across]), [f64::from(tag - 1) * SIZE[across]; 2]);
        }
    }
}

#[test]
fn narrow_channels_and_coarse_boxes_are_tiled() {
    for (size, repeats, length) in [
        ([40.0, 0.9], [true, false], 1.0),
        ([40.0, 3.0], [true, false], 1.0),
        ([60.0, 5.0], [false, true], 1.0),
        ([5.0, 5.0], [true, true], 1.0),
        ([7.0, 50.0], [true, true], 1.0),
    ] {
        for spacing in [Spacing::constant(length).unwrap(), Spacing::from_fn(move |_| length)] {
            let mesh = meshed(size, repeats, &spacing, "coupled");
            assert_tiles(&mesh, size);
            let figure = figures(&mesh, Some(&spacing));
            assert_eq!(figure("poorly_staggered"), 0.0, "{size:?} {spacing:?}");
            assert!((figure("hr_mean") - 1.0).abs() < 0.15, "{size:?} {spacing:?}");
        }
    }
}

#[test]
fn a_small_box_is_graded_too() {
    let spacing = Spacing::from_fn(|p| 0.8 - 0.25 * (TAU * p[1] / 22.0).cos());
    let figure = figures(&meshed([9.0, 22.0], [true; 2], &spacing, "coupled"), Some(&spacing));
    assert_close(figure("hr_mean"), 1.0, 0.1);
    assert_eq!(figure("poorly_staggered"), 0.0);
}

#[test]
fn a_square_lattice_is_all_ties_and_still_closes() {
    let points =
        Vec::from_iter((0..100).map(|k| [0.1 * f64::from(k % 10), 0.07 * f64::from(k / 10)]));
    let periods = options(&[("period_x", "1"), ("period_y", "0.7")]);
    assert_tiles(&Mesh::builder(&points).build(&periods).unwrap(), [1.0, 0.7]);
}

#[test]
fn both_optimisers_improve_scattered_points() {
    let start = Mesh::builder(&scattered(800, 3)).build(&torus()).unwrap();
    let before = figures(&start, None)("poorly_staggered");
    for method in ["energy", "ascent"] {
        let mut mesh = start.clone();
        mesh.optimise(Some(&wavy()), &options(&[("method", method)])).unwrap();
        assert_tiles(&mesh, SIZE);
        assert!(figures(&mesh, None)("poorly_staggered") < 0.02 * before, "{method}");
    }
}

#[test]
fn files_keep_the_periods_and_cells_stay_whole() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for repeats in SHAPES {
        let mesh = meshed(SIZE, repeats, &wavy(), "coupled");
        mesh.write(&file, &Options::default()).unwrap();
        let copy = Mesh::read(&file, &Options::default()).unwrap();
        assert!(copy.periods() == mesh.periods() && bits(&copy) == bits(&mesh));
        let (corners, starts) = (pairs(&mesh, "cell_points"), ints(&mesh, "cell_offsets"));
        for (site, range) in pairs(&mesh, "points").into_iter().zip(starts.windows(2)) {
            let cell = &corners[range[0] as usize..range[1] as usize];
            assert!(cell.iter().all(|&corner| distance(site, corner) < 1.5));
        }
    }
}

#[test]
fn what_is_too_coarse_for_the_period_is_refused() {
    let (domain, coarse) = (Domain::periodic(SIZE, [true; 2]).unwrap(), Spacing::constant(5.0));
    let result = Mesh::generate(&domain, Some(&coarse.unwrap()), &Options::default());
    assert_refused(result, ErrorKind::Spacing, &["period 20"]);
    assert_refused(Mesh::builder(&scattered(6, 1)).build(&torus()), ErrorKind::Mesh, &["sparse"]);
    let wide = Mesh::builder(&[[0.0, 0.0], [12.0, 0.0], [0.0, 1.0]]).triangles(&[[0, 1, 2]]);
    assert_refused(wide.build(&torus()), ErrorKind::Mesh, &["third of a period"]);
    assert_refused(Domain::periodic(SIZE, [false; 2]), ErrorKind::Argument, &["neither"]);
    assert_refused(Domain::periodic([0.0, 1.0], [true; 2]), ErrorKind::Argument, &["width"]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_weighted_points_tile_the_box(count in 400..800usize, seed: u64) {
        let (points, mut random) = (scattered(count, seed), uniform(!seed));
        let weights = Vec::from_iter(points.iter().map(|_| random()));
        assert_tiles(&Mesh::builder(&points).weights(&weights).build(&torus()).unwrap(), SIZE);
    }
}

#[test]
fn a_small_box_follows_a_varying_spacing() {
    let spacing = Spacing::from_fn(|at| 0.8 - 0.17 * (at[0] * std::f64::consts::TAU / 8.0).cos());
    for repeats in SHAPES {
        let mesh = meshed([8.0, 9.0], repeats, &spacing, "coupled");
        assert_close(figures(&mesh, Some(&spacing))("hr_mean"), 1.0, 0.07);
    }
}

#[test]
fn a_flip_that_spans_a_third_of_the_period_is_refused() {
    let points = [[1.0, 1.0], [2.0, 0.0], [3.0, 1.0], [2.0, 2.0]];
    let build = |weights: &[f64]| {
        let builder = Mesh::builder(&points).weights(weights).triangles(&[[0, 1, 3], [1, 2, 3]]);
        builder.build(&crate::common::options(&[("period_x", "5")]))
    };
    assert_eq!(build(&[0.0, 0.1, 0.0, 0.1]).unwrap().triangle_count(), 2);
    crate::common::assert_refused(
        build(&[0.1, 0.0, 0.1, 0.0]),
        covol::ErrorKind::Mesh,
        &["a third of a period"],
    );
}
