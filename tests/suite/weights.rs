//! New weights on a mesh, and optimising them without a flip.

use crate::common::{
    Arrays, assert_refused, bits, codes, diagnosed, figures, ints, options, reals, uniform,
};
use covol::{Code, Elements, ErrorKind, Mesh, Options};

fn sea() -> Mesh {
    Arrays::squares(8, 8, |_, _| true).jittered(0.2, 4).build()
}

#[test]
fn a_mesh_takes_new_weights_and_keeps_the_rest() {
    let (mut mesh, mut random) = (sea(), uniform(1));
    let depths = Vec::from_iter((0..81).map(f64::from));
    mesh.set_depths(&depths).unwrap();
    mesh.set_field("ones", Elements::Triangles, &[1.0; 128]).unwrap();
    let (before, weights) = (mesh.clone(), Vec::from_iter((0..81).map(|_| 0.3 * random())));
    assert_refused(
        mesh.set_weights(&weights, &options(&[("flip", "no")])),
        ErrorKind::Mesh,
        &["not regular"],
    );
    let mut hiding = weights.clone();
    hiding[40] = -9.0;
    assert_refused(
        mesh.set_weights(&hiding, &Options::default()),
        ErrorKind::Mesh,
        &["hide vertex 40"],
    );
    assert_refused(
        mesh.set_weights(&weights[1..], &Options::default()),
        ErrorKind::Argument,
        &["80"],
    );
    assert!(bits(&mesh) == bits(&before));

    let ((), warnings) = diagnosed(&[], |options| mesh.set_weights(&weights, options));
    assert!(codes(&warnings).contains(&Code::EdgesFlipped));
    mesh.check().unwrap();
    assert_eq!((reals(&mesh, "weights"), reals(&mesh, "depths")), (weights.clone(), depths));
    assert_eq!(
        (reals(&mesh, "points"), reals(&mesh, "ones")),
        (reals(&before, "points"), vec![1.0; 128])
    );
    let (triangles, shifted) =
        (ints(&mesh, "triangles"), Vec::from_iter(weights.iter().map(|weight| weight + 1.0)));
    mesh.set_weights(&shifted, &options(&[("flip", "no")])).unwrap();
    assert_eq!(ints(&mesh, "triangles"), triangles);
}

#[test]
fn a_vertex_that_was_hidden_stays_so_with_a_warning() {
    let points = [[0.0, 0.0], [2.0, 0.0], [1.0, 2.0], [1.0, 1.0]];
    let mut mesh =
        Mesh::builder(&points).weights(&[0.0, 0.0, 0.0, -9.0]).build(&Options::default()).unwrap();
    let ((), warnings) = diagnosed(&[], |options| mesh.set_weights(&[0.0; 4], options));
    assert_eq!((codes(&warnings), mesh.triangle_count()), (vec![Code::VerticesLeftOut], 1));
}

#[test]
fn the_dual_mode_keeps_the_triangles_if_it_may_not_flip() {
    for method in ["energy", "ascent"] {
        let optimised = |flip| {
            let mut mesh = sea();
            mesh.optimise(None, &options(&[("mode", "dual"), ("method", method), ("flip", flip)]))
                .unwrap();
            mesh
        };
        let (kept, free) = (optimised("no"), optimised("yes"));
        assert_eq!(ints(&kept, "triangles"), ints(&sea(), "triangles"));
        assert_ne!(ints(&free, "triangles"), ints(&sea(), "triangles"));
        assert!(figures(&kept, None)("qd_mean") > figures(&sea(), None)("qd_mean"), "{method}");
    }
}

#[test]
fn a_mesh_whose_cells_leave_it_says_so() {
    let warned = |y: f64| {
        let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.5, y]];
        diagnosed(&[], |options| Mesh::builder(&points).build(options)).1
    };
    assert_eq!((codes(&warned(0.5)), codes(&warned(0.01))), (vec![], vec![Code::CellsBeyondRim]));
    assert!(warned(0.01)[0].message.contains("covol_diagram_create"));
}
