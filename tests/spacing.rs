//! The kinds of spacing.

mod common;

use common::*;
use covol::{ErrorKind, Spacing};

fn plane([x, y]: [f64; 2]) -> f64 {
    1.0 + 0.5 * x + 0.25 * y
}

#[test]
fn grids_and_meshes_reproduce_a_plane_and_hold_their_border_value() {
    let (x, y) = ([0.0, 0.1, 0.3, 4.0], [0.0, 2.5, 3.0]);
    let values: Vec<f64> = y.iter().flat_map(|&y| x.map(|x| plane([x, y]))).collect();
    let arrays = Arrays::squares(4, 3, |_, _| true);
    let at_points: Vec<f64> = arrays.points.iter().copied().map(plane).collect();
    let mut random = uniform(1);
    for spacing in [
        Spacing::from_grid(&x, &y, &values),
        Spacing::from_mesh(&arrays.points, &arrays.triangles, &at_points),
    ] {
        let spacing = spacing.unwrap();
        for point in (0..500)
            .map(|_| [6.0 * random() - 1.0, 5.0 * random() - 1.0])
            .chain(arrays.points.clone())
        {
            let nearest = [point[0].clamp(0.0, 4.0), point[1].clamp(0.0, 3.0)];
            assert_close(spacing.evaluate(&point).unwrap(), plane(nearest), 1e-13);
        }
    }
}

#[test]
fn bad_spacings_are_refused_by_place() {
    let kind = ErrorKind::Spacing;
    assert_refused(Spacing::constant(0.0), kind, &["0.0", "positive"]);
    assert_refused(
        Spacing::from_grid(&[0.0, 1.0], &[5.0, 6.0], &[1.0, 1.0, f64::NAN, 1.0]),
        kind,
        &["NaN", "(0.0, 6.0)"],
    );
    assert_refused(
        Spacing::from_grid(&[1.0, 0.0], &[5.0, 6.0], &[1.0; 4]),
        kind,
        &["x axis", "ascend"],
    );
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    assert_refused(
        Spacing::from_mesh(&points, &[[0, 1, 2]], &[1.0, -2.0, 1.0]),
        kind,
        &["-2.0", "vertex 1"],
    );
    assert_refused(Spacing::from_fn(|_| f64::NAN).evaluate(&[3.0, 4.0]), kind, &["(3.0, 4.0)"]);
}
