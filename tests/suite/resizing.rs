//! The caller's mesh at another size.

use covol::{Code, Domain, Mesh, Options, Spacing};

use crate::common::*;

#[track_caller]
fn assert_follows(mesh: &Mesh, length: f64) {
    let figure = figures(mesh, Some(&constant(length)));
    assert_close(figure("hr_mean"), 1.0, 0.04);
    assert_eq!(figure("poorly_staggered"), 0.0);
}

#[test]
fn a_perfect_mesh_takes_another_size() {
    let globe = generated_aloud(&Domain::sphere(60.0).unwrap(), 10.0, &[]).0;
    for input in [hexagons(), globe] {
        for (length, mode) in
            [(5.0, "coupled"), (5.0, "primal"), (8.5, "coupled"), (17.0, "primal")]
        {
            let (mesh, warnings) = optimised_aloud(&input, Some(length), &[("mode", mode)]);
            assert_eq!(warnings, "");
            assert_follows(&mesh, length);
            assert!(mesh.extremes(&Options::default()).qt > 0.85);
        }
    }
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
fn the_published_method_takes_another_size_too() {
    let (mesh, warnings) = optimised_aloud(&hexagons(), Some(5.0), &[("method", "ascent")]);
    assert_eq!(warnings, "");
    // Its collapses look at shapes alone, so it keeps less close to a spacing.
    assert_close(figures(&mesh, Some(&constant(5.0)))("hr_mean"), 1.0, 0.08);
}

#[test]
fn a_result_that_misses_the_spacing_says_why() {
    for (name, value) in [("mode", "dual"), ("split", "no")] {
        let warnings = optimised_aloud(&hexagons(), Some(5.0), &[(name, value)]).1;
        assert!(warnings.contains("does not follow the spacing: its edges are 2.0"), "{warnings}");
        assert!(warnings.contains(&format!("{name}={value}")), "{warnings}");
    }
}

#[test]
fn a_mesh_that_cannot_be_improved_says_so() {
    let mut sliver =
        Mesh::builder(&[[0.0, 0.0], [4.0, 0.0], [2.0, 0.5]]).build(&Options::default()).unwrap();
    sliver.set_pinned(&[0, 1, 2]).unwrap();
    let warnings = optimised_aloud(&sliver, None, &[("mode", "primal"), ("boundary", "fixed")]).1;
    assert!(warnings.contains("could not be improved"), "{warnings}");
    let warnings = optimised_aloud(&hexagons(), None, &[("mode", "primal")]).1;
    assert!(warnings.contains("nothing could be improved"), "{warnings}");
}

#[test]
fn without_a_spacing_the_limits_apply_to_the_meshes_own_sizes() {
    for (name, length) in [("h_max", 6.0), ("h_min", 16.0)] {
        let (mesh, warnings) = optimised_aloud(&hexagons(), None, &[(name, &length.to_string())]);
        assert_eq!(warnings, "");
        assert_follows(&mesh, length);
    }
    let steep = Spacing::from_fn(|p| 0.3 + 0.4 * p[0].hypot(p[1]));
    let input = Mesh::generate(&wavy_bay(), Some(&steep), &Options::default()).unwrap();
    assert!(
        optimised_aloud(&input, None, &[("gradient", "0.05")]).0.vertex_count()
            > 3 * input.vertex_count()
    );
    let warnings = optimised_aloud(&input, None, &[("h_min", "3"), ("h_max", "2")]).1;
    assert!(warnings.contains("h_min is above h_max"), "{warnings}");
}

/// A bay with islets that have room at a spacing of 0.25, and not at 1.
fn fine_bay() -> Mesh {
    let mut domain = wavy_bay();
    for [x, y] in [[0.0, 0.0], [0.9, 0.1], [4.0, 3.0], [-5.0, 2.0]] {
        domain.add_ring(&rectangle([x, x + 0.4, y, y + 0.4]), None).unwrap();
    }
    Mesh::generate(&domain, Some(&constant(0.25)), &Options::default()).unwrap()
}

#[test]
fn coarsening_makes_room_for_every_island_unless_they_may_go() {
    let fine = fine_bay();
    assert_eq!(rim_count(&fine), 5);
    for (settings, rings) in [(&[][..], 5..=5), (&[("small_features", "drop")], 1..=4)] {
        let mut mesh = fine.clone();
        // Generating pins the islets' corners.
        mesh.set_pinned(&[]).unwrap();
        let ((), warnings) =
            diagnosed(settings, |options| mesh.optimise(Some(&constant(1.0)), options));
        assert_follows(&mesh, 1.0);
        assert!(figures(&mesh, Some(&constant(1.0)))("hr_min") >= 0.65);
        assert!(rings.contains(&rim_count(&mesh)), "{}", rim_count(&mesh));
        assert_eq!(codes(&warnings), [Code::CoastChanged]);
        let share = figures(&mesh, None)("area") / figures(&fine, None)("area");
        assert!(warnings[0].message.contains(&format!("{share:.2} times its old area")));
    }
}

#[test]
fn coarsening_carries_pins_and_depths() {
    let mut mesh = fine_bay();
    let points = pairs(&mesh, "points");
    let pin = points.iter().position(|&point| distance(point, [3.0, -4.0]) < 0.3).unwrap();
    mesh.set_pinned(&[pin as i32]).unwrap();
    mesh.set_depths(&Vec::from_iter(points.iter().map(|point| 50.0 + point[0]))).unwrap();
    mesh.optimise(Some(&constant(1.0)), &Options::default()).unwrap();
    let coarse = pairs(&mesh, "points");
    assert_eq!(
        Vec::from_iter(ints(&mesh, "pinned_vertices").iter().map(|&v| coarse[v as usize])),
        [points[pin]]
    );
    for (point, depth) in coarse.iter().zip(reals(&mesh, "depths")) {
        assert_close(depth, 50.0 + point[0], 0.6);
    }
}

#[test]
fn a_coast_that_may_not_move_far_keeps_its_short_edges_aloud() {
    let (fine, settings) = (fine_bay(), [("boundary_tolerance", "0.05")]);
    let mut mesh = fine.clone();
    let ((), warnings) =
        diagnosed(&settings, |options| mesh.optimise(Some(&constant(1.0)), options));
    assert!(widest_gap(&rim(&fine), &rim(&mesh)) <= 0.05 + 1e-9);
    assert!(codes(&warnings).contains(&Code::ShortEdges), "{warnings:?}");
}

#[test]
fn coarsening_to_too_many_vertices_is_refused() {
    let result = fine_bay().optimise(Some(&constant(1.0)), &options(&[("max_vertices", "3")]));
    assert_eq!(failure(result).code, Code::TooLarge);
}

#[test]
fn the_lists_of_plain_islands_do_not_hold_them_in_place() {
    let rings = [[0.0, 12.0, 0.0, 10.0], [5.5, 5.85, 5.0, 5.35], [6.15, 6.5, 5.0, 5.35]];
    let fine = primal_mesh(&planar_domain(&rings.map(rectangle)), 0.2);
    let folder = tempfile::tempdir().unwrap();
    let (path, planar) = (folder.path().join("fort.14"), options(&[("coordinates", "plane")]));
    fine.write(&path, &planar).unwrap();
    for (features, count) in [("keep", 3), ("drop", 1)] {
        let mut mesh = Mesh::read(&path, &planar).unwrap();
        let spacing = constant(1.0);
        mesh.optimise(Some(&spacing), &options(&[("small_features", features)])).unwrap();
        let lists = ints(&mesh, "boundary_offsets").len() - 1;
        assert_eq!((rim_count(&mesh), lists), (count, count), "{features}");
        assert!(
            mesh.relative_lengths(&spacing).unwrap().iter().all(|&length| length > 0.6),
            "{features}"
        );
    }
}

#[test]
fn a_region_of_one_new_spacing_leaves_no_right_triangles() {
    let mut bay = planar_domain(&[rectangle([0.0, 20.0, 0.0, 20.0])]);
    bay.add_region(&[[8.3, 10.0], [10.0, 8.3], [11.7, 10.0], [10.0, 11.7]], 5).unwrap();
    let mesh = optimised_aloud(&primal_mesh(&bay, 1.0), Some(2.0), &[("mode", "primal")]).0;
    assert!(figures(&mesh, None)("dual_ratio_min") > 0.05);
    assert_eq!(figures(&mesh, None)("poorly_staggered"), 0.0);
    assert!(ints(&mesh, "triangle_tags").contains(&5));
}
