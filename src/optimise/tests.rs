use fearless_simd::Level;

use super::guarantee::Floors;
use super::strategy::{Strategy, best_outcome};
use super::{Input, Origin, Task, optimise, optimise_first_mesh};
use crate::geometry::Point;
use crate::testing::lattice;
use crate::topology::FaceId;
use crate::{Mesh, Options, Spacing};

pub(super) fn task<'a>(
    input: &'a Mesh,
    spacing: Option<&'a Spacing>,
    options: &'a Options,
) -> Task<'a> {
    Task::new(
        Input::new(input, &input.attributes, &options.settings, &options.context).unwrap(),
        Box::leak(Box::default()),
        Origin::Given,
        spacing,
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
        let mesh = best_outcome(&task, &input).unwrap().mesh;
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
    let result = attempt(Strategy::Guarded, &input, &task(&input, None, &options));
    assert_eq!(result.triangle_count(), input.triangle_count());
    result.check().unwrap();
    let after = Floors::of(result.triangles());
    assert!(floors.are_met_by(&after));
    assert!(
        after.qd > floors.qd && 2 * after.poorly_staggered < floors.poorly_staggered,
        "{after:?}"
    );
}

fn attempt(strategy: Strategy, input: &Mesh, task: &Task) -> Mesh {
    strategy.attempt(task, input).unwrap().expect("it keeps the floors").mesh
}

fn is_in(point: Point, mesh: &Mesh) -> bool {
    mesh.sites().iter().any(|site| site.point == point)
}

#[test]
fn only_small_meshes_at_low_effort_get_a_thorough_attempt() {
    use Strategy::{Free, Spared, Thorough, WorstFrozen};
    let (input, mut options) = (lattice(4, 4, 0.2), Options::default());
    let ladder = |options: &Options| Vec::from_iter(Strategy::ladder(&task(&input, None, options)));
    assert_eq!(ladder(&options), [Free, Thorough, Spared, WorstFrozen]);
    assert_eq!(ladder(options.set("effort", 4).unwrap()), [Free, Spared, WorstFrozen]);
}

#[test]
fn a_thorough_attempt_is_a_free_one_with_more_effort() {
    let (input, mut options) = (lattice(12, 12, 0.3), Options::default());
    let [free, thorough] = [Strategy::Free, Strategy::Thorough]
        .map(|strategy| attempt(strategy, &input, &task(&input, None, &options)));
    assert_ne!(free.sites(), thorough.sites());
    let harder =
        attempt(Strategy::Free, &input, &task(&input, None, options.set("effort", 4).unwrap()));
    assert_eq!(harder.sites(), thorough.sites());
}

#[test]
fn freezing_keeps_the_worst_triangle_and_moves_others() {
    let (input, options) = (lattice(10, 10, 0.35), Options::default());
    let qt = |face: FaceId| input.triangle(face).qt();
    let worst = input.topology().live_faces().min_by(|&a, &b| qt(a).total_cmp(&qt(b))).unwrap();
    let result = attempt(Strategy::WorstFrozen, &input, &task(&input, None, &options));
    assert!(input.topology().face(worst).corners.iter().all(|&v| is_in(input.point(v), &result)));
    assert!(2 * result.worst(1).poorly_staggered < input.worst(1).poorly_staggered);
}

#[test]
fn weights_alone_move_no_point() {
    let (input, options) = (lattice(8, 8, 0.3), Options::default());
    let result = attempt(Strategy::WeightsOnly, &input, &task(&input, None, &options));
    assert!(input.sites().iter().all(|site| is_in(site.point, &result)));
    assert!(result.worst(1).poorly_staggered < input.worst(1).poorly_staggered);
}

#[test]
fn the_last_resort_is_the_input() {
    let (input, options) = (lattice(5, 5, 0.3), Options::default());
    let result = attempt(Strategy::Unchanged, &input, &task(&input, None, &options));
    assert_eq!(result.sites(), input.sites());
    assert_eq!(result.triangle_count(), input.triangle_count());
}

#[test]
fn resizing_meets_a_spacing_that_is_only_a_little_off() {
    let (input, options) = (lattice(30, 30, 0.1), Options::default());
    let spacing = Spacing::constant(1.02).unwrap();
    let outcome = Strategy::Resized
        .attempt(&task(&input, Some(&spacing), &options), &input)
        .unwrap()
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
fn a_first_mesh_is_made_again_only_if_the_first_attempt_fails() {
    let (mut options, mut remade) = (Options::default(), Vec::new());
    let kinds = [("energy", "coupled"), ("energy", "primal"), ("ascent", "coupled")];
    for ((method, mode), size) in
        kinds.into_iter().flat_map(|kind| [0.3, 1.0, 4.0].map(|size| (kind, size)))
    {
        let Options { settings, context, .. } =
            options.set("method", method).unwrap().set("mode", mode).unwrap();
        let spacing = Spacing::from_fn(move |point| size * (1.0 + 3.0 * point[0].abs()));
        for first in [
            lattice(3, 2, 0.3),
            lattice(6, 6, 0.45),
            Mesh::icosahedron(2.0, 2, &Options::default()).unwrap(),
        ] {
            let mut is_remade = false;
            let remake = || {
                is_remade = true;
                Ok(first.clone())
            };
            let lean =
                optimise_first_mesh(first.clone(), remake, &spacing, settings, context).unwrap();
            let kept = optimise(&first, Origin::Front, Some(&spacing), settings, context).unwrap();
            assert_eq!(lean.sites(), kept.sites());
            remade.push(is_remade);
        }
    }
    assert!(remade.contains(&true) && remade.contains(&false), "{remade:?}");
}
