//! The ways out: identities that a wrong dual would break, and the report.

use crate::common::*;
use covol::{ErrorKind, Mesh, Options, Spacing};

/// A rough mesh with weights, holes, a pinch and unused points, and its optimised form.
fn meshes() -> [Mesh; 2] {
    let arrays = Arrays::coast(14, 1);
    let mut random = uniform(2);
    let weights: Vec<f64> = arrays.points.iter().map(|_| 0.15 * random()).collect();
    let builder = Mesh::builder(&arrays.points).weights(&weights).triangles(&arrays.triangles);
    let rough = builder.build(&Options::default()).unwrap();
    let mut smooth = rough.clone();
    smooth.optimise(None, &Options::default()).unwrap();
    [rough, smooth]
}

#[test]
fn dual_edges_cross_primal_edges_at_right_angles() {
    for mesh in meshes() {
        let (points, centres, weights) =
            (pairs(&mesh, "points"), pairs(&mesh, "dual_points"), reals(&mesh, "weights"));
        let (crossings, halves) =
            (pairs(&mesh, "crossing_points"), pairs(&mesh, "edge_half_lengths"));
        let (lengths, duals) = (reals(&mesh, "edge_lengths"), reals(&mesh, "dual_lengths"));
        let (dual_halves, sides) =
            (pairs(&mesh, "dual_half_lengths"), indices::<2>(&mesh, "edge_triangles"));
        for (e, [a, b]) in indices(&mesh, "edges").into_iter().enumerate() {
            let [left, right] =
                sides[e].map(|side| centres.get(side).copied().unwrap_or(crossings[e]));
            let along = [0, 1].map(|k| (points[b][k] - points[a][k]) / lengths[e]);
            let leftward = [-along[1], along[0]];
            for k in 0..2 {
                assert_close(left[k] - right[k], duals[e] * leftward[k], 1e-12);
                assert_close(left[k] - crossings[e][k], dual_halves[e][0] * leftward[k], 1e-12);
                assert_close(points[a][k] + halves[e][0] * along[k], crossings[e][k], 1e-12);
            }
            assert_close(halves[e][0] + halves[e][1], distance(points[a], points[b]), 1e-12);
            assert_close(
                halves[e][0].powi(2) - weights[a],
                halves[e][1].powi(2) - weights[b],
                1e-12,
            );
        }
    }
}

#[test]
fn kites_sum_to_triangles_and_to_the_cell_polygons() {
    for mesh in meshes() {
        let (kites, cells) = (reals(&mesh, "kite_areas"), reals(&mesh, "cell_areas"));
        for (kites, area) in kites.chunks(3).zip(reals(&mesh, "triangle_areas")) {
            assert_close(kites.iter().sum(), area, 1e-13);
        }
        let (corners, offsets) = (pairs(&mesh, "cell_points"), ints(&mesh, "cell_offsets"));
        let (points, defects) = (pairs(&mesh, "points"), reals(&mesh, "gamma_f"));
        assert_eq!(offsets.len(), cells.len() + 1);
        for (v, range) in offsets.windows(2).enumerate() {
            let polygon = &corners[range[0] as usize..range[1] as usize];
            let sides = || polygon.iter().zip(polygon.iter().cycle().skip(1));
            let cross = |(a, b): (&[f64; 2], &[f64; 2])| a[0] * b[1] - a[1] * b[0];
            assert_close(0.5 * sides().map(cross).sum::<f64>(), cells[v], 1e-12);
            let centroid = [0, 1].map(|k| {
                sides().map(|s| (s.0[k] + s.1[k]) * cross(s)).sum::<f64>() / (6.0 * cells[v])
            });
            assert_close(
                defects[v],
                if polygon.is_empty() { 0.0 } else { distance(centroid, points[v]) },
                1e-9,
            );
        }
    }
}

#[test]
fn the_adjacency_arrays_agree() {
    for mesh in meshes() {
        let (edges, sides) = (indices::<2>(&mesh, "edges"), indices::<2>(&mesh, "edge_triangles"));
        let (own, across) =
            (indices::<3>(&mesh, "triangle_edges"), indices::<3>(&mesh, "triangle_neighbours"));
        for (t, corners) in indices::<3>(&mesh, "triangles").into_iter().enumerate() {
            for k in 0..3 {
                let (a, b, edge) = (corners[k], corners[(k + 1) % 3], own[t][k]);
                let found = (edges[edge], sides[edge]);
                assert!(
                    found == ([a, b], [t, across[t][k]]) || found == ([b, a], [across[t][k], t])
                );
            }
        }
        let (offsets, spokes) = (ints(&mesh, "vertex_edge_offsets"), ints(&mesh, "vertex_edges"));
        for (v, valence) in ints(&mesh, "valence").into_iter().enumerate() {
            let spokes = &spokes[offsets[v] as usize..offsets[v + 1] as usize];
            assert_eq!(spokes.len(), valence as usize);
            assert!(spokes.iter().all(|&edge| edges[edge as usize].contains(&v)));
        }
        assert_eq!(mesh.shape("vertex_edges").unwrap(), [2 * mesh.edge_count(), 1]);
    }
}

#[test]
fn the_report_has_the_known_figures_of_a_square() {
    let mesh = Arrays::squares(1, 1, |_, _| true).build();
    let figure = figures(&mesh, Some(&Spacing::constant(2.0).unwrap()));
    let exact = [
        ("poorly_staggered", 2.0),
        ("euler", 1.0),
        ("dual_ratio_min", 0.0),
        ("hr_short", 4.0),
        ("hr_min", 0.5),
    ];
    let rounded = [
        ("qt_min", 0.75f64.sqrt()),
        ("qd_mean", 11.0 / 12.0),
        ("angle_mad", 20.0),
        ("angle_max", 90.0),
    ];
    for (name, expected) in exact.into_iter().chain(rounded) {
        assert_close(figure(name), expected, 1e-13);
    }
}

#[test]
fn the_report_finds_the_worst_elements_and_counts_them_all() {
    let [mesh, _] = meshes();
    let report = mesh.report(None).unwrap();
    let (worst, qd) = (report.worst("qd").unwrap(), reals(&mesh, "qd"));
    let mut sorted = qd.clone();
    sorted.sort_by(f64::total_cmp);
    assert_eq!(worst.iter().map(|element| qd[element.index]).collect::<Vec<_>>(), sorted[..10]);
    let (points, corners) =
        (pairs(&mesh, "points"), indices::<3>(&mesh, "triangles")[worst[0].index]);
    assert_close(worst[0].position[1], corners.iter().map(|&v| points[v][1] / 3.0).sum(), 1e-12);
    let histogram = report.histogram("qd").unwrap();
    assert_eq!(histogram.counts.iter().sum::<u64>(), qd.len() as u64);
    assert_eq!(
        histogram.counts[90..].iter().sum::<u64>(),
        qd.iter().filter(|&&q| q >= 0.9).count() as u64
    );
    assert_refused(report.figure("qd_minimum"), ErrorKind::Argument, &["nearest is \"qd_min\""]);
    assert_refused(report.figure("hr_min"), ErrorKind::Argument, &["needs a spacing"]);
    assert_refused(mesh.reals("cell_area"), ErrorKind::Argument, &["nearest is \"cell_areas\""]);
    assert_refused(mesh.reals("edges"), ErrorKind::Argument, &["holds integers"]);
}
