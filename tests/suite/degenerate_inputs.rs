//! Inputs that trouble other meshers. Each gives a valid mesh, or a message with the cause and the place.

use crate::common::{
    Arrays, assert_close, assert_refused, bits, figures, ints, listen, options, pairs, reals,
};
use covol::{Domain, ErrorKind, Grid, Mesh, Options, Spacing};

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]];

fn joined(points: &[[f64; 2]]) -> Mesh {
    Mesh::builder(points).build(&Options::default()).unwrap()
}

fn optimised(mut mesh: Mesh, length: Option<f64>) -> Mesh {
    mesh.optimise(
        length.map(|length| Spacing::constant(length).unwrap()).as_ref(),
        &Options::default(),
    )
    .unwrap();
    mesh.check().unwrap();
    mesh
}

#[track_caller]
fn assert_sound(mesh: &Mesh, shortest: f64) {
    mesh.check().unwrap();
    let figure = figures(mesh, Some(&Spacing::constant(1.0).unwrap()));
    let worst = ["poorly_staggered", "dual_ratio_min", "hr_min"].map(&figure);
    assert!(worst[0] == 0.0 && worst[1] > 0.1 && worst[2] > shortest, "{worst:?}");
}

#[test]
fn an_obtuse_triangle_is_reported_and_its_kites_are_signed() {
    let mesh = joined(&[[0.0, 0.0], [1.0, 0.0], [0.5, 0.2]]);
    assert_eq!(figures(&mesh, None)("poorly_staggered"), 1.0);
    reals(&mesh, "cell_areas")
        .into_iter()
        .zip([-0.040625, -0.040625, 0.18125])
        .for_each(|(kite, known)| assert_close(kite, known, 1e-15));
    assert_close(reals(&mesh, "kite_areas").iter().sum(), 0.1, 1e-15);
}

#[test]
fn a_light_point_is_hidden_and_its_cell_is_empty() {
    let (points, weights) =
        ([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.25, 0.25]], [0.0, 0.0, 0.0, -10.0]);
    let builder = Mesh::builder(&points).weights(&weights);
    for builder in [builder, builder.triangles(&[[0, 1, 3], [1, 2, 3], [2, 0, 3]])] {
        let mut heard = Options::default();
        let warnings = listen(&mut heard);
        let mesh = builder.build(&heard).unwrap();
        assert_eq!(
            (mesh.triangle_count(), ints(&mesh, "hidden_vertices"), reals(&mesh, "cell_areas")),
            (1, vec![3], vec![0.25, 0.125, 0.125, 0.0])
        );
        assert!(warnings().contains("vertex 3 at (0.25, 0.25)"));
    }
}

#[test]
fn dual_edges_of_no_length_are_found_and_cured() {
    for side in [1, 2, 12] {
        for length in [None, Some(1.0)] {
            let mesh = joined(&Arrays::squares(side, side, |_, _| true).points);
            assert_eq!(figures(&mesh, None)("dual_ratio_min"), 0.0);
            let mesh = optimised(mesh, length);
            assert_sound(&mesh, 0.6);
            assert_close(figures(&mesh, None)("area"), f64::from(side * side), 1e-12);
        }
    }
}

#[test]
fn a_hexagonal_lattice_heals() {
    let node = |i: i32, j: i32| [f64::from(i) + 0.5 * f64::from(j), 0.75f64.sqrt() * f64::from(j)];
    let points = Vec::from_iter((0..=14).flat_map(|j| (0..=14).map(move |i| node(i, j))));
    let perfect = joined(&points);
    let (crowded, mut holed) =
        ([&points[..], &[[node(7, 7)[0] + 0.3, node(7, 7)[1]]]].concat(), points.clone());
    holed.remove(7 * 15 + 7);
    let shaken = Arrays {
        points: points.clone(),
        triangles: ints(&perfect, "triangles").as_chunks().0.to_vec(),
    }
    .jittered(0.2, 4);
    for (mesh, least) in [(joined(&crowded), 0.98), (joined(&holed), 0.98), (shaken.build(), 0.95)]
    {
        let mesh = optimised(mesh, Some(1.0));
        assert_sound(&mesh, 0.7);
        assert!(figures(&mesh, None)("qd_min") > least, "{}", figures(&mesh, None)("qd_min"));
    }
    assert_eq!(optimised(joined(&crowded), Some(1.0)).vertex_count(), points.len());
}

fn meshed(build: impl FnOnce(&mut Domain) -> covol::Result<()>) -> covol::Result<Mesh> {
    let mut domain = Domain::new(&Options::default());
    build(&mut domain)?;
    Mesh::generate(&domain, Some(&Spacing::constant(1.0)?), &Options::default())
}

#[test]
fn repeats_in_an_outline_change_nothing() {
    let ([a, b, c, d], clean) = (SQUARE, meshed(|sea| sea.add_ring(&SQUARE, None)).unwrap());
    assert!(bits(&meshed(|sea| sea.add_ring(&[a, b, b, c, d, a], None)).unwrap()) == bits(&clean));
    let twice = meshed(|sea| {
        sea.add_segments(&SQUARE, &[[0, 1], [1, 2], [2, 1], [2, 3], [3, 0], [0, 1]], None)
    })
    .unwrap();
    assert!(bits(&twice) == bits(&clean));
    for near in [
        [10.0 + 1e-9, 0.0],
        [10.0, 1e-9],
        [10.0 - 1e-9, 1e-9],
        [10.0 - 1e-9, -1e-9],
        [10.0 + 1e-9, -1e-9],
    ] {
        let mesh = meshed(|sea| sea.add_ring(&[a, b, near, c, d], None)).unwrap();
        assert_sound(&mesh, 0.6);
        assert_close(figures(&mesh, None)("area"), 100.0, 1e-6);
    }
    assert_refused(
        meshed(|sea| sea.add_ring(&[a, c, b, d], None)),
        ErrorKind::Domain,
        &["segments 0 and 2", "(5.0, 5.0)"],
    );
}

#[test]
fn thin_and_touching_shapes_give_a_sound_mesh() {
    let [a, b, c, d] = SQUARE;
    let spit = meshed(|sea| {
        sea.add_ring(&[a, [4.9, 0.0], [4.9, 6.0], [5.1, 6.0], [5.1, 0.0], b, c, d], None)
    })
    .unwrap();
    assert_sound(&spit, 0.55);
    assert_close(figures(&spit, None)("area"), 98.8, 1.5);

    let touching = meshed(|sea| {
        sea.add_ring(&SQUARE, None).and(sea.add_ring(&[[5.0, 0.0], [7.0, 3.0], [3.0, 3.0]], None))
    })
    .unwrap();
    assert_sound(&touching, 0.55);
    assert_eq!(["pinches", "pieces"].map(figures(&touching, None)), [0.0, 1.0]);
    assert_close(figures(&touching, None)("area"), 94.0, 1.0);

    let (sin, cos) = 5f64.to_radians().sin_cos();
    let wedge =
        meshed(|sea| sea.add_ring(&[a, [60.0, 0.0], [60.0 * cos, 60.0 * sin]], None)).unwrap();
    wedge.check().unwrap();
    assert!(pairs(&wedge, "points").contains(&a));
    assert_eq!(figures(&wedge, None)("poorly_staggered"), 0.0);
    assert_close(figures(&wedge, None)("area"), 1800.0 * sin, 1e-9);

    let dams = meshed(|sea| {
        sea.add_ring(&SQUARE, None)?;
        sea.add_constraint(&[[2.0, 5.0], [8.0, 5.0]], 1)?;
        sea.add_constraint(&[[2.0, 5.2], [8.0, 5.2]], 2)
    })
    .unwrap();
    dams.check().unwrap();
    assert_eq!(figures(&dams, None)("poorly_staggered"), 0.0);
    assert_sound(&dams, 0.55);
    assert!([1, 2].iter().all(|tag| ints(&dams, "line_tags").contains(tag)));
}

#[test]
fn the_smallest_meshes_go_through_everything() {
    let (folder, closed) = (tempfile::tempdir().unwrap(), options(&[("cells", "closed")]));
    let points = [[0.0, 0.0], [1.0, 0.0], [0.5, 0.8], [1.0, 1.6], [0.0, 1.6]];
    for triangles in [&[[0, 1, 2]][..], &[[0, 1, 2], [2, 3, 4]]] {
        let (mesh, area) = (
            Mesh::builder(&points).triangles(triangles).build(&closed).unwrap(),
            0.4 * triangles.len() as f64,
        );
        for mesh in [optimised(mesh.clone(), None), optimised(mesh, Some(0.2))] {
            assert_eq!(
                ["pinches", "poorly_staggered"].map(figures(&mesh, None)),
                [triangles.len() as f64 - 1.0, 0.0]
            );
            assert_close(
                Grid::new(&mesh, None, &closed)
                    .unwrap()
                    .reals("areaCell")
                    .unwrap()
                    .values
                    .iter()
                    .sum(),
                area,
                1e-14,
            );
            for name in ["a.msh", "a.nc", "a_net.nc", "fort.14", "hgrid.gr3"] {
                mesh.write(folder.path().join(name), &closed).unwrap();
                assert_close(
                    figures(&Mesh::read(folder.path().join(name), &closed).unwrap(), None)("area"),
                    area,
                    1e-14,
                );
            }
        }
    }
    assert_refused(
        Mesh::builder(&points).triangles(&[]).build(&closed),
        ErrorKind::Mesh,
        &["no triangles"],
    );
    assert_refused(Mesh::builder(&[]).build(&closed), ErrorKind::Mesh, &["0 points"]);
}

#[test]
fn unusable_spacings_are_refused_by_place() {
    for value in [0.0, f64::NAN, -1.0, -9999.0, 1e20, 9.969_209_968_386_869e36, f64::INFINITY] {
        let values = [1.0, 1.0, value, 1.0];
        assert_refused(
            Spacing::from_grid(&[0.0, 10.0], &[0.0, 10.0], &values),
            ErrorKind::Spacing,
            &["(0.0, 10.0)"],
        );
        assert_refused(
            Spacing::from_mesh(&SQUARE, &[[0, 1, 2], [0, 2, 3]], &values),
            ErrorKind::Spacing,
            &["vertex 2"],
        );
    }

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        "MSHID=3;ELLIPSOID-GRID\nCOORD=1;2\n-180\n180\nCOORD=2;2\n-90\n90\nVALUE=4;1\n9\n9\n9\n9\n",
    )
    .unwrap();
    assert_refused(
        Spacing::read(&file, &Options::default()),
        ErrorKind::Format,
        &["-180", "radians"],
    );
    let on_earth = |radius: f64, spacing: covol::Result<Spacing>| {
        Mesh::generate(&Domain::sphere(radius)?, Some(&spacing?), &Options::default())
    };
    assert_refused(
        on_earth(6371.0, Spacing::from_grid(&[-3.2, 3.2], &[-1.6, 1.6], &[900.0; 4])),
        ErrorKind::Spacing,
        &["does not cover", "unit"],
    );
    assert_refused(
        on_earth(6371e3, Spacing::constant(120.0)),
        ErrorKind::TooLarge,
        &["unit", "max_vertices"],
    );
    assert_refused(
        on_earth(6371.0, Spacing::constant(120e3)),
        ErrorKind::Spacing,
        &["unit", "6371"],
    );
}

#[test]
fn coordinates_that_would_underflow_count_as_zero() {
    let [_, b, c, d] = SQUARE;
    let ring = [[0.0, 4e-317], [1.6e-319, 0.0], [6e-145, -6e-145], b, c, d];
    let clean = meshed(|sea| sea.add_ring(&SQUARE, None)).unwrap();
    assert_eq!(
        pairs(&meshed(|sea| sea.add_ring(&ring, None)).unwrap(), "points"),
        pairs(&clean, "points")
    );
    assert_eq!(ints(&joined(&ring), "hidden_vertices"), [1, 2]);
    let speck = [ring[0], ring[1], ring[2]];
    assert_refused(meshed(|sea| sea.add_ring(&speck, None)), ErrorKind::Domain, &[]);
}
