use super::star::{DualMetric, Star};
use super::{Climber, Settings};
use crate::Options;
use crate::geometry::{Triangle, Vector};
use crate::optimise::guarantee::Floors;
use crate::optimise::workspace::Workspace;
use crate::optimise::{Job, Plan};
use crate::testing::lattice;
use crate::topology::face_of;

fn prepared(options: &Options) -> (Workspace, Job<'_>) {
    let input = lattice(12, 12, 0.35);
    input.prepare(Plan::new(options), None, options, Floors::of(input.triangles())).unwrap()
}

#[test]
fn no_accepted_step_lowers_the_worst_metric_in_its_star() {
    let options = Options::default();
    let (mut mesh, job) = prepared(&options);
    let mut climber = Settings::of(&job).climber(&mut mesh, &job.lines);
    let mut accepted = [0; 2];
    for _ in 0..6 {
        for (kind, metric) in [Triangle::qt, Triangle::qd].into_iter().enumerate() {
            for vertex in climber.mesh.vertices().collect::<Vec<_>>() {
                let worst = |mesh: &Workspace| {
                    mesh.star(vertex)
                        .map(|edge| metric(&mesh.triangle(face_of(edge))))
                        .fold(1.0, f64::min)
                };
                let (site, before) = (climber.mesh.site(vertex), worst(climber.mesh));
                [Climber::improve_position, Climber::improve_weight][kind](&mut climber, vertex);
                if climber.mesh.site(vertex) != site {
                    assert!(worst(climber.mesh) > before);
                    accepted[kind] += 1;
                }
            }
        }
        climber.flip_cascade();
    }
    assert!(accepted.iter().all(|&count| count > 500), "{accepted:?}");
}

#[test]
fn collapses_and_refinements_happen_and_never_lower_the_worst_qt() {
    let options = Options::default();
    let (mut mesh, job) = prepared(&options);
    let mut climber = Settings::of(&job).climber(&mut mesh, &job.lines);
    let state = |mesh: &Workspace| {
        assert_eq!(mesh.topology.check(), Ok(()));
        (
            mesh.vertices().count(),
            Floors::of(mesh.topology.live_faces().map(|face| mesh.triangle(face))).qt,
        )
    };
    let first = state(climber.mesh);
    climber.collapse_edges();
    let second = state(climber.mesh);
    climber.refine_edges();
    let third = state(climber.mesh);
    assert!(second.0 < first.0 && third.0 > second.0 && first.1 <= second.1 && second.1 <= third.1);
}

#[test]
fn the_gradients_match_finite_differences() {
    let options = Options::default();
    let (mut mesh, _) = prepared(&options);
    for (index, node) in mesh.nodes.iter_mut().enumerate() {
        node.site.weight = 0.04 * (index % 5) as f64;
    }
    let (metric, mut star, still) =
        (DualMetric { face: 0.7, edge: 0.3 }, Star::default(), Vector::default());
    for vertex in mesh.vertices() {
        star.gather(&mesh, vertex);
        for wing in &star.wings {
            let slope = |at: &dyn Fn(f64) -> f64| (at(1e-6) - at(-1e-6)) / 2e-6;
            let by_weight = slope(&|gain| metric.of(&wing.triangle(still, gain)));
            assert!((by_weight - metric.slope(wing)).abs() < 1e-6 * (1.0 + by_weight.abs()));
            for axis in [Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)] {
                assert!(
                    (slope(&|length| wing.triangle(axis * length, 0.0).qt())
                        - wing.qt_gradient().dot(axis))
                    .abs()
                        < 1e-7
                );
            }
        }
    }
}
