use fearless_simd::Level;

use std::borrow::Cow;

use super::attempt::{Attempt, Tally, best_outcome};
use super::guarantee::Floors;
use super::{Input, Origin, Task};
use crate::geometry::Point;
use crate::spacing::FittedSpacing;
use crate::testing::lattice;
use crate::topology::FaceId;
use crate::{Domain, Mesh, Options, Spacing};

pub(super) fn task<'a>(
    input: &'a Mesh,
    spacing: Option<&Spacing>,
    options: &'a Options,
) -> Task<'a> {
    Task::new(
        Input::new(input, &input.attributes, &options.settings, &options.context).unwrap(),
        Box::leak(Box::default()),
        Origin::Given,
        spacing.map(|spacing| &*Box::leak(Box::new(FittedSpacing::in_plane(spacing.clone())))),
        &options.settings,
        &options.context,
    )
}

/// Every instruction set that this machine runs.
fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let narrower = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let narrower: [Option<Level>; 0] = [];
    [best, Level::baseline()].into_iter().chain(narrower.into_iter().flatten()).collect()
}

#[test]
fn every_vector_width_gives_the_same_bits() {
    let (input, options) = (lattice(24, 20, 0.3), Options::default());
    let spacing = Spacing::from_fn(|p| 0.8 + 0.02 * p[0]);
    let optimised = |level: Level| {
        let mut task = task(&input, Some(&spacing), &options);
        task.plan.level = level;
        let mesh = best_outcome(&task, &input, &mut Tally::default()).unwrap().mesh;
        (mesh.sites().clone(), mesh.topology().faces.clone())
    };
    let reference = optimised(Level::baseline());
    assert_ne!(&reference.0, input.sites());
    for level in levels() {
        assert!(optimised(level) == reference, "{level:?}");
    }
}

#[test]
fn the_guarded_run_improves_a_mesh_and_keeps_it_regular() {
    let (input, options) = (lattice(10, 10, 0.35), Options::default());
    let floors = Floors::of(input.triangles());
    let result = attempt(
        Attempt { is_guarded: true, ..Attempt::default() },
        &input,
        &task(&input, None, &options),
    );
    assert_eq!(result.triangle_count(), input.triangle_count());
    result.check().unwrap();
    let after = Floors::of(result.triangles());
    assert!(floors.are_met_by(&after));
    assert!(
        after.qd > floors.qd && 2 * after.poorly_staggered < floors.poorly_staggered,
        "{after:?}"
    );
}

fn attempt(attempt: Attempt, input: &Mesh, task: &Task) -> Mesh {
    attempt
        .run(task, Cow::Borrowed(input.triangulation()), Some(input), &mut Tally::default())
        .unwrap()
        .mesh
}

fn is_in(point: Point, mesh: &Mesh) -> bool {
    mesh.sites().iter().any(|site| site.point == point)
}

#[test]
fn freezing_keeps_the_worst_triangle_and_moves_others() {
    let (input, options) = (lattice(10, 10, 0.35), Options::default());
    let qt = |face: FaceId| input.triangle(face).qt();
    let worst = input.topology().live_faces().min_by(|&a, &b| qt(a).total_cmp(&qt(b))).unwrap();
    let frozen = input.topology().face(worst).corners.into();
    let result =
        attempt(Attempt { frozen, ..Attempt::default() }, &input, &task(&input, None, &options));
    assert!(input.topology().face(worst).corners.iter().all(|&v| is_in(input.point(v), &result)));
    assert!(2 * result.worst(1).poorly_staggered < input.worst(1).poorly_staggered);
}

#[test]
fn weights_alone_move_no_point() {
    let (input, options) = (lattice(8, 8, 0.3), Options::default());
    let result = attempt(
        Attempt { is_weights_only: true, ..Attempt::default() },
        &input,
        &task(&input, None, &options),
    );
    assert!(input.sites().iter().all(|site| is_in(site.point, &result)));
    assert!(result.worst(1).poorly_staggered < input.worst(1).poorly_staggered);
}

#[test]
fn resizing_meets_a_spacing_that_is_only_a_little_off() {
    let (input, options) = (lattice(30, 30, 0.1), Options::default());
    let spacing = Spacing::constant(1.02).unwrap();
    let outcome = Attempt { must_resize: true, ..Attempt::default() }
        .run(
            &task(&input, Some(&spacing), &options),
            Cow::Borrowed(input.triangulation()),
            None,
            &mut Tally::default(),
        )
        .unwrap();
    assert!((outcome.fit.unwrap().mean_length() - 1.0).abs() < 0.02);
}

#[test]
fn a_breach_of_the_floors_is_placed_at_its_own_triangle() {
    let mesh = lattice(10, 10, 0.35);
    let (own, qt) = (mesh.worst(1), |face: FaceId| mesh.triangle(face).qt());
    let worst = mesh.topology().live_faces().min_by(|&a, &b| qt(a).total_cmp(&qt(b))).unwrap();
    assert_eq!(own.breaches(&mesh), []);
    assert_eq!(Floors { qt: own.qt + 1e-9, ..own }.breaches(&mesh), [mesh.centroid(worst)]);
    assert_eq!(Floors { poorly_staggered: 0, ..own }.breaches(&mesh).len(), own.poorly_staggered);
}

#[test]
fn no_mesh_gets_more_than_six_attempts_or_one_of_them_twice() {
    let (mut options, mut most) = (Options::default(), 0);
    for (method, mode) in [("energy", "coupled"), ("energy", "primal"), ("ascent", "coupled")] {
        options.set("method", method).unwrap().set("mode", mode).unwrap();
        let inputs =
            [lattice(2, 2, 0.0), lattice(3, 2, 0.3), lattice(6, 6, 0.45), lattice(9, 9, 0.02)];
        for (input, size) in
            inputs.iter().flat_map(|input| [0.6, 0.95, 1.1].map(|size| (input, size)))
        {
            let spacing = Spacing::from_fn(move |point| size * (1.0 + 0.04 * point[0].abs()));
            let mut tally = Tally::default();
            best_outcome(&task(input, Some(&spacing), &options), input, &mut tally).unwrap();
            let attempts = &tally.attempts;
            assert!((0..attempts.len()).all(|k| !attempts[..k].contains(&attempts[k])));
            most = most.max(attempts.len());
        }
    }
    assert!((2..=6).contains(&most), "{most}");
}

#[test]
fn a_held_ragged_rim_costs_a_bounded_search_for_each_triangle() {
    let mut options = Options::default();
    options.set("boundary", "fixed").unwrap();
    let ragged = (0..600).map(|k| {
        let (angle, tooth) = (
            f64::from(k) * std::f64::consts::TAU / 600.0,
            f64::from(k * k % 101 * 7919 % 101) / 101.0,
        );
        [libm::cos(angle), libm::sin(angle)].map(|along| along * (8.0 + 0.8 * tooth))
    });
    let mut domain = Domain::new(&options);
    domain.add_ring(&Vec::from_iter(ragged), None).unwrap();
    let spacing = Spacing::constant(1.0).unwrap();
    let input = Mesh::generate_unoptimised(&domain, Some(&spacing), &options).unwrap();
    let mut tally = Tally::default();
    let task = Task { origin: Origin::Front, ..task(&input, Some(&spacing), &options) };
    let outcome = Attempt::default()
        .run(&task, Cow::Borrowed(input.triangulation()), None, &mut tally)
        .unwrap();
    let left = outcome.mesh.worst(1).poorly_staggered;
    assert!(left > 10, "the rim must leave some that cannot be mended, and not {left}");
    let each = tally.trials / input.triangle_count();
    assert!(each < 20, "{each} trials a triangle");
}
