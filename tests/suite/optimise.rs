//! What the optimiser promises.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use crate::common::*;
use covol::{ErrorKind, Mesh, Options, Spacing};
use proptest::prelude::*;

fn optimised(mesh: &Mesh, spacing: Option<&Spacing>, settings: &[(&str, &str)]) -> Mesh {
    let mut result = mesh.clone();
    result.optimise(spacing, &options(settings)).unwrap();
    result.check().unwrap();
    result
}

fn unit() -> Spacing {
    Spacing::constant(1.07).unwrap()
}

#[track_caller]
fn assert_no_worse(input: &Mesh, result: &Mesh) {
    let (before, after) = (figures(input, None), figures(result, None));
    assert!(after("qt_min") >= before("qt_min") - 1e-12);
    assert!(after("qd_min") >= before("qd_min") - 1e-12);
    assert!(after("poorly_staggered") <= before("poorly_staggered"));
    assert_same_shape(input, result);
}

#[track_caller]
fn assert_same_shape(input: &Mesh, result: &Mesh) {
    let (before, after) = (figures(input, None), figures(result, None));
    for name in ["euler", "pieces", "pinches", "site_outside_cell"] {
        assert_eq!(after(name), before(name), "{name}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_guarantee_holds_on_any_ragged_mesh(
        seed: u64,
        land in prop::collection::vec(prop::bool::weighted(0.2), 64),
        jitter in prop::sample::select(vec![0.0, 0.1, 0.24]),
        mode in prop::sample::select(vec!["coupled", "primal", "dual"]),
        boundary in prop::sample::select(vec!["slide", "fixed"]),
        method in prop::sample::select(vec!["energy", "energy", "ascent"]),
        length in prop::option::of(prop_oneof![0.5..2.5, 1.03..1.12]),
    ) {
        let input = Arrays::squares(8, 8, |i, j| !land[(8 * j + i) as usize]).jittered(jitter, seed).build();
        let spacing = length.map(|length| Spacing::constant(length).unwrap());
        // Without a tolerance of the caller's, coarsening may move the coast to make room.
        let settings = [("mode", mode), ("boundary", boundary), ("method", method), ("boundary_tolerance", "0.25")];
        let result = optimised(&input, spacing.as_ref(), &settings);
        assert_same_shape(&input, &optimised(&input, spacing.as_ref(), &settings[..3]));
        // A mesh of another size is a new one, and does not answer for the old one's triangles.
        if mode == "dual" || length.is_none_or(|length| (1.03..1.12).contains(&length)) {
            assert_no_worse(&input, &result);
        }
        assert_same_shape(&input, &result);
        prop_assert!(widest_gap(&rim(&result), &rim(&input)) < 1e-12);
        prop_assert!(widest_gap(&rim(&input), &rim(&result)) <= 0.25 * length.unwrap_or(1.5) + 1e-9);
        // A result is the hardest input: it has little left to gain.
        assert_no_worse(&result, &optimised(&result, None, &[("mode", mode)]));
    }

    #[test]
    fn the_guarantee_holds_on_random_weighted_points(seed: u64, count in 3..120usize, spread in 0.0..0.02) {
        let mut random = uniform(seed);
        let points: Vec<[f64; 2]> = (0..count).map(|_| [random(), random()]).collect();
        let weights: Vec<f64> = (0..count).map(|_| spread * random()).collect();
        let input = Mesh::builder(&points).weights(&weights).build(&Options::default()).unwrap();
        let (before, after) = (figures(&input, None), figures(&optimised(&input, None, &[]), None));
        prop_assert!(after("qt_min") >= before("qt_min") - 1e-12 && after("qd_min") >= before("qd_min") - 1e-12);
        prop_assert!(after("poorly_staggered") <= before("poorly_staggered"));
    }
}

#[test]
fn a_ragged_coast_comes_out_well_centred() {
    let input = Arrays::coast(40, 1).build();
    let before = figures(&input, None);
    assert!(
        before("poorly_staggered") > 300.0
            && before("pinches") > 0.0
            && before("unused_vertices") > 0.0
    );
    let after = figures(&optimised(&input, Some(&unit()), &[]), Some(&unit()));
    assert_eq!((after("poorly_staggered"), after("unused_vertices")), (0.0, 0.0));
    assert!(after("qd_min") > 0.9 && after("qd_mean") > 0.99 && after("dual_ratio_min") > 0.15);
    assert!(after("hr_min") > 0.6 && (after("hr_mean") - 1.0).abs() < 0.05);
}

#[test]
fn primal_mode_drops_the_weights() {
    let weighted = optimised(&Arrays::coast(24, 2).build(), None, &[]);
    assert!(reals(&weighted, "weights").iter().any(|&weight| weight != 0.0));
    let result = optimised(&weighted, None, &[("mode", "primal")]);
    assert!(reals(&result, "weights").iter().all(|&weight| weight == 0.0));
    assert_eq!(figures(&result, None)("poorly_staggered"), 0.0);
}

#[test]
fn dual_mode_keeps_every_point_in_its_place_and_order() {
    let input = optimised(&Arrays::coast(20, 3).build(), None, &[("mode", "primal")]);
    for input in [input, Arrays::coast(20, 3).build()] {
        let result = optimised(&input, None, &[("mode", "dual")]);
        assert_eq!(reals(&result, "points"), reals(&input, "points"));
        assert!(figures(&result, None)("qd_min") > figures(&input, None)("qd_min"));
    }
}

#[test]
fn a_fixed_boundary_comes_back_bit_for_bit() {
    let input = Arrays::coast(24, 4).build();
    let result = optimised(&input, Some(&unit()), &[("boundary", "fixed")]);
    let sorted = |mut rim: Vec<Segment>| {
        rim.sort_by(|a, b| a.partial_cmp(b).unwrap());
        rim
    };
    assert_eq!(sorted(rim(&result)), sorted(rim(&input)));
    assert!(figures(&result, None)("qd_mean") > 0.98);
}

#[test]
fn corners_pins_tags_and_constraints_survive() {
    let arrays = Arrays::squares(12, 12, |i, j| i < 8 || j < 8);
    let at = |i: i32, j: i32| 13 * j + i;
    let region =
        |corners: &[i32; 3]| if corners.iter().all(|corner| corner % 13 <= 3) { 5 } else { 6 };
    let triangle_tags: Vec<i32> = arrays.triangles.iter().map(region).collect();
    // The south side in two tags, and a dam that ends in open water.
    let south = (0..12).map(|i| ([at(i, 0), at(i + 1, 0)], if i < 7 { 1 } else { 2 }));
    let (edges, edge_tags): (Vec<_>, Vec<_>) =
        south.chain((5..10).map(|i| ([at(i, 4), at(i + 1, 4)], 9))).unzip();
    let builder =
        Mesh::builder(&arrays.points).triangles(&arrays.triangles).triangle_tags(&triangle_tags);
    let mut input =
        builder.constraints(&edges).constraint_tags(&edge_tags).build(&Options::default()).unwrap();
    input.set_pinned(&[at(6, 9), at(0, 5)]).unwrap();
    input
        .set_vertex_tags(&(0..169).map(|v| if v == at(6, 6) { 42 } else { 0 }).collect::<Vec<_>>())
        .unwrap();

    for length in [0.6, 1.07, 1.7] {
        let result = optimised(&input, Some(&Spacing::constant(length).unwrap()), &[]);
        let (points, sources) = (pairs(&result, "points"), ints(&result, "input_vertices"));
        let find = |vertex: i32| {
            sources.iter().position(|&source| source == vertex).expect("the vertex is kept")
        };
        for (i, j) in [
            (0, 0),
            (12, 0),
            (12, 8),
            (8, 8),
            (8, 12),
            (0, 12),
            (7, 0),
            (3, 0),
            (5, 4),
            (10, 4),
            (6, 9),
            (0, 5),
        ] {
            assert_eq!(points[find(at(i, j))], [f64::from(i), f64::from(j)]);
        }
        let mut pins = [find(at(6, 9)) as i32, find(at(0, 5)) as i32];
        pins.sort_unstable();
        assert_eq!(ints(&result, "pinned_vertices"), pins);
        assert_eq!(ints(&result, "vertex_tags")[find(at(6, 6))], 42);

        let (areas, tags) = (reals(&result, "triangle_areas"), ints(&result, "triangle_tags"));
        assert_close(
            areas.iter().zip(&tags).filter(|(_, tag)| **tag == 5).map(|(area, _)| area).sum(),
            36.0,
            1e-11,
        );
        for (tag, y, expected) in [(1, 0.0, 7.0), (2, 0.0, 5.0), (9, 4.0, 5.0)] {
            let tagged = constraints(&result).into_iter().zip(ints(&result, "constraint_tags"));
            let line: Vec<Segment> =
                tagged.filter(|edge| edge.1 == tag).map(|edge| edge.0).collect();
            assert!(line.iter().all(|[a, b]| a[1] == y && b[1] == y));
            assert_close(line.iter().map(|[a, b]| b[0] - a[0]).sum(), expected, 1e-12);
        }
        let after = figures(&result, Some(&Spacing::constant(length).unwrap()));
        assert_eq!(after("poorly_staggered"), 0.0, "{length}");
        assert_close(after("hr_mean"), 1.0, 0.12);
    }
}

#[test]
fn corner_angle_keeps_the_bends_of_a_coast() {
    let input = Arrays::coast(16, 5).build();
    let result = optimised(&input, Some(&unit()), &[("corner_angle", "0")]);
    assert!(widest_gap(&rim(&input), &rim(&result)) < 1e-3);
    assert!(widest_gap(&rim(&input), &rim(&optimised(&input, Some(&unit()), &[]))) > 0.1);
}

#[test]
fn a_thin_spit_is_not_overrun() {
    // A bent slit, 0.02 wide, which a short cut on its outer bank would cross.
    let mut arrays = Arrays::squares(10, 7, |i, j| j != 3 || i > 6);
    for point in &mut arrays.points {
        let closing = if point[1] > 3.5 { 0.98 * ((10.0 - point[0]) / 3.0).min(1.0) } else { 0.0 };
        point[1] += 0.12 * (point[0] % 2.0) - closing;
    }
    let input = arrays.build();
    let result = optimised(&input, Some(&Spacing::constant(1.4).unwrap()), &[]);
    assert!(result.triangle_count() < input.triangle_count());
}

#[test]
fn the_mesh_follows_a_spacing_far_from_its_sizes() {
    let input = Arrays::squares(16, 16, |_, _| true).build();
    for spacing in [
        Spacing::constant(0.3).unwrap(),
        Spacing::constant(2.4).unwrap(),
        Spacing::from_fn(|p| 0.4 + 0.1 * p[0]),
    ] {
        let after = figures(&optimised(&input, Some(&spacing), &[]), Some(&spacing));
        assert_eq!(after("poorly_staggered"), 0.0);
        assert_close(after("hr_mean"), 1.0, 0.07);
        let worst = ["hr_min", "hr_max", "qd_min"].map(&after);
        assert!(worst[0] > 0.6 && worst[1] < 1.5 && worst[2] > 0.9, "{spacing:?}: {worst:?}");
    }
}

#[test]
fn without_a_spacing_a_graded_mesh_keeps_its_sizes() {
    let spacing = Spacing::from_fn(|p| 0.3 + 0.08 * p[0]);
    let input = optimised(
        &Arrays::squares(16, 16, |_, _| true).build(),
        Some(&spacing),
        &[("mode", "primal")],
    );
    let result = optimised(&input, None, &[]);
    assert_close(result.triangle_count() as f64 / input.triangle_count() as f64, 1.0, 0.03);
    assert!(figures(&result, Some(&spacing))("hr_mad") < 0.09);
}

#[test]
fn quality_does_not_depend_on_place_attitude_or_scale() {
    let reference = figures(&optimised(&Arrays::coast(30, 6).build(), Some(&unit()), &[]), None);
    for (scale, angle, shift) in [(1e-6, 0.0f64, 0.0), (1e6, 1.0, 0.0), (100.0, 2.5, 5e6)] {
        let mut arrays = Arrays::coast(30, 6);
        let (sin, cos) = angle.sin_cos();
        arrays.points.iter_mut().for_each(|p| {
            *p = [cos * p[0] - sin * p[1], sin * p[0] + cos * p[1]].map(|x| scale * x + shift)
        });
        let moved = figures(
            &optimised(&arrays.build(), Some(&Spacing::constant(1.07 * scale).unwrap()), &[]),
            None,
        );
        assert_eq!(moved("poorly_staggered"), 0.0);
        assert_close(moved("qd_mean"), reference("qd_mean"), 1e-3);
        assert_close(moved("qt_mean"), reference("qt_mean"), 4e-3);
    }
}

#[test]
fn the_thread_count_changes_no_bit_and_callbacks_stay_on_the_calling_thread() {
    let (input, caller) = (Arrays::coast(200, 7).build(), std::thread::current().id());
    let spacing = Spacing::from_fn(move |p| {
        assert_eq!(std::thread::current().id(), caller);
        1.0 + 0.0007 * p[0]
    });
    let run = |threads: &str, seed: &str| {
        let mut options = options(&[("threads", threads), ("seed", seed), ("effort", "1")]);
        options.set_progress(move |_, _| {
            assert_eq!(std::thread::current().id(), caller);
            ControlFlow::Continue(())
        });
        let mut mesh = input.clone();
        mesh.optimise(Some(&spacing), &options).unwrap();
        mesh
    };
    let serial = run("1", "0");
    serial.check().unwrap();
    assert_eq!(figures(&serial, None)("poorly_staggered"), 0.0);
    assert!(bits(&run("2", "0")) == bits(&serial));
    assert!(bits(&run("7", "0")) == bits(&serial));
    assert!(bits(&run("2", "1")) != bits(&serial));
}

#[test]
fn more_effort_gives_a_better_mesh() {
    let input = Arrays::coast(40, 8).build();
    let [low, high] = ["1", "5"]
        .map(|effort| figures(&optimised(&input, Some(&unit()), &[("effort", effort)]), None));
    assert!(high("qt_mean") > low("qt_mean") && high("hexagon_share") > low("hexagon_share"));
}

#[test]
fn progress_rises_to_one_and_any_report_can_cancel() {
    let input = Arrays::coast(16, 9).build();
    let seen = Arc::new(Mutex::new(Vec::new()));
    let (mut options, record) = (Options::default(), Arc::clone(&seen));
    options.set_progress(move |_, fraction| {
        record.lock().unwrap().push(fraction);
        ControlFlow::Continue(())
    });
    input.clone().optimise(None, &options).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 3 && seen.is_sorted() && seen[0] == 0.0 && seen[seen.len() - 1] == 1.0);

    for last in 0..seen.len() {
        let calls = AtomicUsize::new(0);
        options.set_progress(move |_, _| match calls.fetch_add(1, Ordering::Relaxed) < last {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        });
        let mut mesh = input.clone();
        assert_refused(mesh.optimise(None, &options), ErrorKind::Cancelled, &["cancelled"]);
        assert!(bits(&mesh) == bits(&input));
    }
}

#[test]
fn a_bad_spacing_is_refused_and_the_mesh_is_as_it_was() {
    let input = Arrays::squares(4, 4, |_, _| true).build();
    let mut mesh = input.clone();
    let hole = Spacing::from_fn(|p| if p == [2.0, 3.0] { -1.0 } else { 1.0 });
    assert_refused(
        mesh.optimise(Some(&hole), &Options::default()),
        ErrorKind::Spacing,
        &["-1", "(2.0, 3.0)"],
    );
    let tiny = Spacing::constant(1e-5).unwrap();
    assert_refused(
        mesh.optimise(Some(&tiny), &Options::default()),
        ErrorKind::TooLarge,
        &["max_vertices"],
    );
    assert!(bits(&mesh) == bits(&input));
}

#[test]
fn the_published_method_improves_a_coast_in_each_mode() {
    let input = Arrays::coast(30, 1).build();
    let before = figures(&input, None);
    let run = |settings: &[(&str, &str)]| {
        optimised(&input, Some(&unit()), &[&[("method", "ascent")], settings].concat())
    };
    let [coupled, primal, dual] = ["coupled", "primal", "dual"].map(|mode| run(&[("mode", mode)]));
    let poor = |mesh: &Mesh| figures(mesh, None)("poorly_staggered");
    assert!(20.0 * poor(&coupled) < before("poorly_staggered") && poor(&coupled) < poor(&primal));
    assert!(
        poor(&dual) < before("poorly_staggered")
            && reals(&dual, "points") == reals(&input, "points")
    );
    assert!(
        figures(&primal, None)("skew_max") == 0.0
            && figures(&primal, None)("qt_mean") > before("qt_mean") + 0.04
    );

    let skew = |beta: &str| figures(&run(&[("ascent_beta_edge", beta)]), None)("skew_mean");
    assert!(skew("1") < skew("0.1"));
    let hasty = run(&[("ascent_rounds", "1"), ("ascent_sweeps", "1")]);
    assert!(figures(&hasty, None)("qd_mean") < figures(&coupled, None)("qd_mean"));
    assert!(bits(&run(&[("seed", "1")])) != bits(&coupled));
}

#[test]
fn the_published_method_gives_the_same_bits_on_any_threads() {
    let input = Arrays::coast(140, 7).build();
    let [one, three] = ["1", "3"].map(|threads| {
        optimised(
            &input,
            None,
            &[("method", "ascent"), ("ascent_rounds", "3"), ("threads", threads)],
        )
    });
    assert!(bits(&one) == bits(&three) && bits(&one) != bits(&input));
}

#[test]
fn each_effort_is_a_level_of_its_own() {
    for mode in ["coupled", "primal"] {
        let meshes = ["1", "2", "3", "4", "5"].map(|effort| {
            bits(&generated_aloud(&wavy_bay(), 0.5, &[("mode", mode), ("effort", effort)]).0)
        });
        assert!(meshes.windows(2).all(|pair| pair[0] != pair[1]), "{mode}");
    }
}
