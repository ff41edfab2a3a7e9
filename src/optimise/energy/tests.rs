use fearless_simd::{Level, dispatch};

use super::cells::{Cells, Freedom};
use super::kernel::Energy;
use super::presets::Centring;
use super::star::Star;
use crate::optimise::guarantee::Floors;
use crate::optimise::tests::task;
use crate::optimise::{Task, patches};
use crate::testing::lattice;
use crate::{Options, Spacing};

#[test]
fn the_gradient_matches_finite_differences_with_and_without_barriers() {
    let (input, options) = (lattice(12, 12, 0.25), Options::default());
    let spacing = Spacing::from_fn(|p| 0.9 + 0.05 * p[0]);
    let floors = Floors { qt: 0.0, qd: -9.0, ..Floors::of(input.triangles()) };
    let (mut mesh, run) = Task { floors, ..task(&input, Some(&spacing), &options) }
        .prepare(std::borrow::Cow::Borrowed(input.triangulation()))
        .unwrap();
    for (index, node) in mesh.nodes.iter_mut().enumerate() {
        node.site.weight = 0.09 * (index * 7 % 5) as f64;
    }
    let strict = Energy { shortest: 0.65, ..Energy::for_run(&run) };
    let mut star = Star::default();
    for energy in [strict, Energy { stiffness: 0.0, short_cost: 0.0, ..strict }] {
        for vertex in mesh.vertices() {
            star.gather(&mesh, vertex);
            let at = |step| dispatch!(Level::new(), simd => star.energy(simd, &energy, step));
            let (value, model) = dispatch!(Level::new(), simd => star.model(simd, &energy));
            assert_eq!(value, at([0.0; 3]));
            let size = model.gradient.iter().fold(0.0f32, |size, slope| size.max(slope.abs()));
            for axis in 0..3 {
                let step = |length: f32| [0, 1, 2].map(|k| if k == axis { length } else { 0.0 });
                let slope = (at(step(4e-4)) - at(step(-4e-4))) / 8e-4;
                let error = (slope - model.gradient[axis]).abs();
                assert!(
                    error < 4e-3 * (size + value),
                    "vertex {vertex}, axis {axis}: {slope} and {:?}",
                    model.gradient
                );
            }
        }
    }
}

#[test]
fn the_kernel_agrees_with_the_reported_figures() {
    let (input, options) = (lattice(6, 6, 0.3), Options::default());
    let (mut mesh, run) = task(&input, None, &options)
        .prepare(std::borrow::Cow::Borrowed(input.triangulation()))
        .unwrap();
    for (index, node) in mesh.nodes.iter_mut().enumerate() {
        node.site.weight = 0.05 * (index % 4) as f64;
    }
    let mut energy = Energy { size: 0.0, short_cost: 0.0, stiffness: 0.0, ..Energy::for_run(&run) };
    (energy.dual.quartic, energy.primal.quartic, energy.primal.linear) = (0.0, 0.0, 2.0);
    let mut search = super::Search::new(&mut mesh, &run.lines, &run.task.plan, energy);
    let scores = search.select(|_| true);
    assert_eq!(scores.len(), 72);
    for score in scores {
        let triangle = search.mesh.triangle(score.face);
        let expected = (1.0 - triangle.qd()) + 2.0 * (1.0 - triangle.qt());
        assert!((f64::from(score.energy) - expected).abs() < 1e-5);
    }
}

#[test]
fn the_gradient_of_the_cells_matches_finite_differences_in_the_plane_and_on_a_sphere() {
    let options = Options::default();
    for input in [lattice(9, 9, 0.15), crate::Mesh::icosahedron(6.0, 6, &options).unwrap()] {
        let spacing = Spacing::from_fn(|p| 1.1 + 0.02 * p[0]);
        let floors = Floors { qt: 0.0, qd: -9.0, ..Floors::of(input.triangles()) };
        let (mesh, run) = Task { floors, ..task(&input, Some(&spacing), &options) }
            .prepare(std::borrow::Cow::Borrowed(input.triangulation()))
            .unwrap();
        let freedom = mesh.nodes.entries().map(|(vertex, node)| match vertex.0 % 7 {
            _ if node.is_on_rim => Freedom::NoCell,
            0 => Freedom::Held,
            _ => Freedom::Free,
        });
        let cells = Cells::of(
            &mesh,
            &patches::vertex_groups(&mesh, run.direction(0), &run.pace(0.0)).unwrap().0,
            0,
            &freedom.collect(),
        );
        let energy = Energy { stiffness: 0.0, short_cost: 0.0, ..Energy::for_run(&run) };
        let at = |steps: &[[f32; 4]]| {
            let (mut gradient, terms) = (
                vec![[0.0; 4]; steps.len()],
                (&energy, &Centring::for_icosahedral(&run.task.plan)),
            );
            (
                dispatch!(Level::new(), simd => cells.energy::<_, false>(simd, terms, steps, &mut gradient, &mut [])),
                gradient,
            )
        };
        let start = |(slot, &moves): (usize, &bool)| {
            [0.0, 0.0, if moves { 0.01 * (slot % 5) as f32 } else { 0.0 }, 0.0]
        };
        let steps = Vec::from_iter(cells.moves().iter().enumerate().map(start));
        let gradient = at(&steps).1;
        for (slot, axis) in (0..60).filter(|&slot| cells.moves()[slot]).map(|slot| (slot, slot % 3))
        {
            let moved = |by: f32| {
                let mut steps = steps.clone();
                steps[slot][axis] += by;
                at(&steps).0
            };
            let (slope, found) =
                (((moved(2e-3) - moved(-2e-3)) / 4e-3) as f32, gradient[slot][axis]);
            assert!(
                (slope - found).abs() < 0.3 + 0.02 * found.abs(),
                "{slot}, {axis}: {slope} and {found}"
            );
        }
    }
}
