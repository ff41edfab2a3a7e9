//! The ways in: arrays, and weighted points alone.

use std::collections::BTreeSet;

use crate::common::*;
use covol::{ErrorKind, Mesh, Options};
use proptest::prelude::*;
use spade::{DelaunayTriangulation, Point2, Triangulation};

fn triangulated(points: &[[f64; 2]], weights: &[f64]) -> Mesh {
    let mesh = Mesh::builder(points).weights(weights).build(&Options::default()).unwrap();
    mesh.check().unwrap();
    mesh
}

fn edge_set(mesh: &Mesh) -> BTreeSet<[usize; 2]> {
    indices(mesh, "edges").into_iter().map(|[a, b]| [a.min(b), a.max(b)]).collect()
}

/// No site, hidden or not, has less power at a dual vertex than that triangle's corners.
fn assert_globally_regular(mesh: &Mesh) {
    let (points, weights) = (pairs(mesh, "points"), reals(mesh, "weights"));
    for (centre, [corner, ..]) in
        pairs(mesh, "dual_points").into_iter().zip(indices::<3>(mesh, "triangles"))
    {
        let power = |v: usize| distance(centre, points[v]).powi(2) - weights[v];
        assert!(
            (0..points.len())
                .all(|v| power(v) >= power(corner) - 1e-9 * (1.0 + power(corner).abs()))
        );
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn unweighted_points_give_the_delaunay_triangulation(seed: u64, count in 3..200usize) {
        let mut random = uniform(seed);
        let points: Vec<[f64; 2]> = (0..count).map(|_| [random(), random()]).collect();
        let mut oracle = DelaunayTriangulation::<Point2<f64>>::new();
        points.iter().for_each(|p| _ = oracle.insert(Point2::new(p[0], p[1])).unwrap());
        let ends = oracle.undirected_edges().map(|edge| edge.vertices().map(|v| v.fix().index()));
        let expected: BTreeSet<_> = ends.map(|[a, b]| [a.min(b), a.max(b)]).collect();
        prop_assert_eq!(edge_set(&triangulated(&points, &vec![0.0; count])), expected);
    }

    #[test]
    fn ties_repeats_and_hidden_points_on_a_lattice(sites in prop::collection::vec((0..6, 0..6, -2..3), 0..60)) {
        let frame = [(0, 0, 0), (5, 0, 0), (5, 5, 0), (0, 5, 0)];
        let (points, weights): (Vec<_>, Vec<_>) =
            sites.iter().chain(&frame).map(|&(x, y, w)| ([f64::from(x), f64::from(y)], f64::from(w))).unzip();
        let mesh = triangulated(&points, &weights);
        assert_globally_regular(&mesh);
        let figure = figures(&mesh, None);
        prop_assert_eq!((figure("area"), figure("euler")), (25.0, 1.0));
        prop_assert_eq!(ints(&mesh, "hidden_vertices").len() as f64, figure("unused_vertices"));
    }

    #[test]
    fn flips_reach_the_regular_triangulation_from_any_other(seed: u64, spread in 0.0..3.0f64) {
        let mut arrays = Arrays::squares(7, 7, |_, _| true);
        let mut random = uniform(seed);
        let mut weights = Vec::new();
        for point in &mut arrays.points {
            let is_inner = point.iter().all(|x| x % 7.0 != 0.0);
            weights.push(if is_inner { -spread * random() } else { 0.01 * random() });
            *point = point.map(|x| if is_inner { x + 0.4 * (random() - 0.5) } else { x });
        }
        let builder = Mesh::builder(&arrays.points).weights(&weights);
        let flipped = builder.triangles(&arrays.triangles).build(&Options::default()).unwrap();
        flipped.check().unwrap();
        let direct = triangulated(&arrays.points, &weights);
        prop_assert_eq!(edge_set(&flipped), edge_set(&direct));
        prop_assert_eq!(ints(&flipped, "hidden_vertices"), ints(&direct, "hidden_vertices"));
    }
}

#[test]
fn hidden_and_repeated_points_are_reported() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.25, 0.25], [1.0, 0.0]];
    let mut options = Options::default();
    let warnings = listen(&mut options);
    let mesh =
        Mesh::builder(&points).weights(&[0.0, 0.0, 0.0, -10.0, 0.0]).build(&options).unwrap();
    assert_eq!((mesh.triangle_count(), ints(&mesh, "hidden_vertices")), (1, vec![3, 4]));
    assert_eq!(reals(&mesh, "cell_areas")[3], 0.0);
    assert!(warnings().contains("vertex 3 at (0.25, 0.25)"), "{}", warnings());
}

#[test]
fn points_on_a_circle_or_nearly_all_on_a_line() {
    let circle: Vec<[f64; 2]> = (0..500).map(|k| (f64::from(k) / 80.0).sin_cos().into()).collect();
    assert_eq!(triangulated(&circle, &[0.0; 500]).triangle_count(), 498);
    let mut line: Vec<[f64; 2]> = (0..500).map(|k| [f64::from(k), f64::from(2 * k)]).collect();
    assert_refused(Mesh::builder(&line).build(&Options::default()), ErrorKind::Mesh, &["one line"]);
    line[7][1] = 0.0;
    assert_eq!(triangulated(&line, &[0.0; 500]).triangle_count(), 498);
    assert_refused(Mesh::builder(&[]).build(&Options::default()), ErrorKind::Mesh, &["0 points"]);
}

#[test]
fn an_untidy_mesh_loads_and_a_constraint_is_not_flipped() {
    // A flat rhombus cut the long way, one half clockwise; a stray point; a stray constraint.
    let points = [[0.0, 0.0], [4.0, 0.0], [2.0, 1.0], [2.0, -1.0], [9.0, 9.0]];
    let builder = Mesh::builder(&points).triangles(&[[0, 1, 2], [0, 1, 3]]);
    let mut options = Options::default();
    let warnings = listen(&mut options);
    assert!(edge_set(&builder.build(&options).unwrap()).contains(&[2, 3]));
    assert!(edge_set(&builder.triangle_tags(&[1, 2]).build(&options).unwrap()).contains(&[0, 1]));
    assert_eq!(warnings(), "");
    let mesh = builder.constraints(&[[1, 0], [2, 4], [0, 1]]).build(&options).unwrap();
    mesh.check().unwrap();
    assert_eq!((ints(&mesh, "constraints"), mesh.vertex_count()), (vec![1, 0], 5));
    assert!(warnings().contains("constraint 1 at (2.0, 1.0)"), "{}", warnings());
}

#[test]
fn bad_arrays_are_refused_by_element() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.5, -1.0], [2.0, 0.0]];
    let refuse = |builder: covol::MeshBuilder, words: &[&str]| {
        assert_refused(builder.build(&Options::default()), ErrorKind::Mesh, words);
    };
    let with = |triangles| Mesh::builder(&points).triangles(triangles);
    refuse(with(&[[0, 1, 2], [1, 6, 2]]), &["triangle 1", "vertex 6"]);
    refuse(with(&[[0, 1, 2], [0, 1, 5]]), &["triangle 1", "no area"]);
    refuse(with(&[[0, 1, 2], [0, 1, 3]]), &["folded", "triangles 0 and 1"]);
    refuse(with(&[[0, 1, 2], [0, 1, 3], [0, 4, 1]]), &["manifold", "vertex 0", "vertex 1"]);
    refuse(with(&[[0, 1, 2], [0, 5, 3]]), &["folded", "cross"]);
    refuse(with(&[]), &["no triangles"]);
    refuse(with(&[[0, 1, 2]]).constraints(&[[0, -1]]), &["constraint 0", "vertex -1"]);
    refuse(
        with(&[[0, 1, 2]]).constraints(&[[0, 1], [1, 0]]).constraint_tags(&[1, 2]),
        &["constraints 0 and 1"],
    );
    refuse(with(&[[0, 1, 2]]).weights(&[0.0, f64::NAN, 0.0, 0.0, 0.0, 0.0]), &["vertex 1", "NaN"]);
    refuse(
        with(&[[0, 1, 2], [1, 5, 2]]).weights(&[0.0, -9.0, 0.0, 0.0, 0.0, 0.0]),
        &["hide vertex 1"],
    );
    refuse(Mesh::builder(&[[0.0, 0.0], [f64::INFINITY, 0.0]]), &["vertex 1", "inf"]);
    let nested = [[0.0, 0.0], [9.0, 0.0], [0.0, 9.0], [1.0, 1.0], [2.0, 1.0], [1.0, 2.0]];
    refuse(Mesh::builder(&nested).triangles(&[[0, 1, 2], [3, 4, 5]]), &["on top of"]);
    let short = with(&[[0, 1, 2]]).weights(&[0.0]).build(&Options::default());
    assert_refused(short, ErrorKind::Argument, &["weights has 1", "6 points"]);
}

#[test]
fn bad_options_are_refused_with_the_remedy() {
    let mut options = Options::default();
    assert_refused(
        options.set("boundry", "fixed"),
        ErrorKind::Option,
        &["nearest is \"boundary\""],
    );
    assert_refused(options.set("mode", "both"), ErrorKind::Option, &["coupled or primal or dual"]);
    assert_refused(options.set("effort", 2.5), ErrorKind::Option, &["whole number from 1 to 5"]);
    assert_refused(options.set("boundary_tolerance", f64::NAN), ErrorKind::Option, &["NaN"]);
    assert_eq!(format!("{options:?}"), format!("{:?}", Options::default()));
}

#[test]
fn a_turned_lattice_has_no_flat_triangles_along_its_hull() {
    for angle in [0.3f64, 0.5, 1.1] {
        let (sin, cos) = angle.sin_cos();
        let lattice = Arrays::squares(9, 9, |_, _| true).points;
        let points: Vec<[f64; 2]> =
            lattice.iter().map(|[x, y]| [cos * x - sin * y, sin * x + cos * y]).collect();
        let figure = figures(&triangulated(&points, &[0.0; 100]), None);
        assert!(figure("triangles") == 162.0 && figure("qt_min") > 0.86);
    }
}
