use super::star::{DualMetric, Star};
use super::{Ascent, Parameters};
use crate::geometry::{Triangle, Vector};
use crate::optimise::guarantee::Floors;
use crate::optimise::tests::task;
use crate::optimise::workspace::Workspace;
use crate::testing::lattice;
use crate::topology::face_of;
use crate::{Mesh, Options};

fn input() -> Mesh {
    lattice(12, 12, 0.35)
}

#[test]
fn no_accepted_step_lowers_the_worst_metric_in_its_star() {
    let (input, options) = (input(), Options::default());
    let (mut mesh, run) = task(&input, None, &options)
        .prepare(std::borrow::Cow::Borrowed(input.triangulation()))
        .unwrap();
    let mut ascent = Parameters::of(&run).ascent(&mut mesh, &run.lines);
    let mut accepted = [0; 2];
    for _ in 0..6 {
        for (kind, metric) in [Triangle::qt, Triangle::qd].into_iter().enumerate() {
            for vertex in ascent.mesh.vertices().collect::<Vec<_>>() {
                let worst = |mesh: &Workspace| {
                    mesh.star(vertex)
                        .map(|edge| metric(&mesh.triangle(face_of(edge))))
                        .fold(1.0, f64::min)
                };
                let (site, before) = (ascent.mesh.site(vertex), worst(ascent.mesh));
                [Ascent::improve_position, Ascent::improve_weight][kind](&mut ascent, vertex);
                if ascent.mesh.site(vertex) != site {
                    assert!(worst(ascent.mesh) > before);
                    accepted[kind] += 1;
                }
            }
        }
        ascent.flip_cascade();
    }
    assert!(accepted.iter().all(|&count| count > 500), "{accepted:?}");
}

#[test]
fn collapses_and_refinements_happen_and_never_lower_the_worst_qt() {
    let (input, options) = (input(), Options::default());
    let (mut mesh, run) = task(&input, None, &options)
        .prepare(std::borrow::Cow::Borrowed(input.triangulation()))
        .unwrap();
    let mut ascent = Parameters::of(&run).ascent(&mut mesh, &run.lines);
    let state = |mesh: &Workspace| {
        assert_eq!(mesh.topology.check(), Ok(()));
        (
            mesh.vertices().count(),
            Floors::of(mesh.topology.live_faces().map(|face| mesh.triangle(face))).qt,
        )
    };
    let first = state(ascent.mesh);
    ascent.collapse_edges();
    let second = state(ascent.mesh);
    ascent.refine_edges();
    let third = state(ascent.mesh);
    assert!(second.0 < first.0 && third.0 > second.0 && first.1 <= second.1 && second.1 <= third.1);
}

#[test]
fn the_gradients_match_finite_differences() {
    let (input, options) = (input(), Options::default());
    let (mut mesh, _) = task(&input, None, &options)
        .prepare(std::borrow::Cow::Borrowed(input.triangulation()))
        .unwrap();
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
