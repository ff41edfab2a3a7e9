//! The cells of the caller's own points, held against clipping by half-planes.

use std::f64::consts::PI;

use crate::common::{
    assert_close, assert_refused, codes, diagnosed, options, planar_domain, rectangle, uniform,
};
use covol::{Code, Diagram, Domain, ErrorKind, Options};

type Point = [f64; 2];
type Ring = Vec<Point>;

pub fn block(bounds: [f64; 4]) -> Ring {
    rectangle(bounds)[..4].to_vec()
}

pub fn reals(diagram: &Diagram, name: &str) -> Vec<f64> {
    diagram.reals(name).unwrap().values
}

fn ints(diagram: &Diagram, name: &str) -> Vec<i32> {
    diagram.ints(name).unwrap().values
}

pub fn cells_of(domain: &Domain, points: &[Point], weights: Option<&[f64]>) -> Diagram {
    Diagram::new(domain, points, weights, &Options::default()).unwrap()
}

/// A shore with a fjord, two islands that touch, a lake on one of them, and a separate sea. Holes run clockwise.
pub fn coast() -> Vec<Ring> {
    let shore =
        vec![[0., 0.], [8., 0.], [8., 8.], [4.5, 8.], [4.5, 3.], [4., 3.], [4., 8.], [0., 8.]];
    let hole = |bounds| block(bounds).into_iter().rev().collect();
    vec![
        shore,
        hole([1., 3., 1., 3.]),
        hole([3., 3.5, 3., 4.]),
        block([1.5, 2., 1.5, 2.]),
        vec![[9., 1.], [10., 1.], [9., 5.]],
    ]
}

/// Seeded points in and round a box from the origin: at random, or in one of the degenerate ways.
fn sites(seed: u64, size: Point) -> (Ring, Vec<f64>) {
    let mut random = uniform(seed);
    let count = [1, 2, 3, 5, 12, 40, 150][seed as usize / 6 % 7];
    let point = |k: usize, a: f64, b: f64| match seed % 6 {
        0 | 1 => [size[0] * (1.4 * a - 0.2), size[1] * (1.4 * b - 0.2)],
        2 => [(1.2 * size[0] * a).floor() - 0.5, (1.2 * size[1] * b).floor() - 0.5],
        3 => [(size[0] * a).round(), (size[1] * b).round()],
        4 => [0.31 * k as f64, 0.1 * k as f64 * (seed / 42 % 2) as f64 + 3.0],
        _ => [
            4.0 + 2.9 * (2.0 * PI * k as f64 / count as f64).cos(),
            4.0 + 2.9 * (2.0 * PI * k as f64 / count as f64).sin(),
        ],
    };
    let points = Vec::from_iter((0..count).map(|k| point(k, random(), random())));
    let weight = |draw: f64| match seed / 84 % 3 {
        0 => 0.0,
        1 => (3.0 * draw).floor(),
        _ => 40.0 * draw / count as f64,
    };
    (points, (0..count).map(|_| weight(random())).collect())
}

/// Sutherland and Hodgman's clipping, which keeps the signed area of any ring.
fn clipped<const N: usize>(ring: Vec<[f64; N]>, depth: impl Fn([f64; N]) -> f64) -> Vec<[f64; N]> {
    let mut kept = Vec::new();
    for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let (near, far) = (depth(a), depth(b));
        kept.extend((near >= 0.0).then_some(a));
        kept.extend(
            ((near >= 0.0) != (far >= 0.0))
                .then(|| std::array::from_fn(|k| a[k] + (b[k] - a[k]) * near / (near - far))),
        );
    }
    kept
}

/// The area and the two first moments.
fn moments(ring: &[Point]) -> [f64; 3] {
    ring.iter().zip(ring.iter().cycle().skip(1)).fold([0.0; 3], |sum, (a, b)| {
        let area = 0.5 * (a[0] * b[1] - a[1] * b[0]);
        [sum[0] + area, sum[1] + area * (a[0] + b[0]) / 3.0, sum[2] + area * (a[1] + b[1]) / 3.0]
    })
}

/// The moments of a cell among `rivals`. Of two equal sites, the earlier has the cell.
fn true_moments(rings: &[Ring], own: usize, rivals: &[(Point, f64)]) -> [f64; 3] {
    let power = |(site, weight): (Point, f64), at: Point| {
        (at[0] - site[0]).powi(2) + (at[1] - site[1]).powi(2) - weight
    };
    if rivals[..own].contains(&rivals[own]) {
        return [0.0; 3];
    }
    let clip = |ring, &rival| clipped(ring, |at| power(rival, at) - power(rivals[own], at));
    let parts = rings.iter().map(|ring| moments(&rivals.iter().fold(ring.clone(), clip)));
    parts.fold([0.0; 3], |sum, part| [0, 1, 2].map(|k| sum[k] + part[k]))
}

fn groups<T>(diagram: &Diagram, offsets: &str, mut items: Vec<T>) -> Vec<Vec<T>> {
    let starts = ints(diagram, offsets);
    assert_eq!(starts[starts.len() - 1] as usize, items.len());
    let mut groups =
        Vec::from_iter(starts.iter().rev().skip(1).map(|&start| items.split_off(start as usize)));
    groups.reverse();
    groups
}

fn by_polygon<T>(diagram: &Diagram, corners: Vec<T>) -> Vec<Vec<Vec<Vec<T>>>> {
    groups(
        diagram,
        "polygon_offsets",
        groups(diagram, "ring_offsets", groups(diagram, "corner_offsets", corners)),
    )
}

fn polygons(diagram: &Diagram) -> Vec<Vec<Vec<Ring>>> {
    by_polygon(diagram, reals(diagram, "corners").as_chunks().0.to_vec())
}

/// The length of the coast, after checking that neighbours agree on what they share.
fn coast_length(diagram: &Diagram, seed: u64) -> f64 {
    let shared = ints(diagram, "neighbours").into_iter().zip(reals(diagram, "shared_lengths"));
    let shared = groups(diagram, "neighbour_offsets", shared.collect());
    for (cell, own) in (0..).zip(&shared) {
        for &(other, length) in own {
            let back = shared[other as usize]
                .iter()
                .find(|pair| pair.0 == cell)
                .map_or(0.0, |pair| pair.1);
            assert!(
                length > 0.0 && (length - back).abs() < 1e-9,
                "seed {seed}: {cell} and {other} share {length} and {back}"
            );
        }
    }
    let sides = ints(diagram, "side_neighbours").into_iter().zip(reals(diagram, "side_lengths"));
    sides.filter(|side| side.0 < 0).map(|side| side.1).sum()
}

fn perimeter(rings: &[Ring]) -> f64 {
    let sides = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    sides.map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1])).sum()
}

fn assert_cells(diagram: &Diagram, expected: impl Fn(usize) -> [f64; 3], whole: f64, seed: u64) {
    let (areas, centroids) = (reals(diagram, "cell_areas"), reals(diagram, "centroids"));
    assert!((areas.iter().sum::<f64>() / whole - 1.0).abs() < 1e-12, "seed {seed}");
    for (cell, polygons) in polygons(diagram).iter().enumerate() {
        let found =
            [1.0, centroids[2 * cell], centroids[2 * cell + 1]].map(|factor| factor * areas[cell]);
        let expected = expected(cell);
        assert!(
            (0..3).all(|k| (found[k] - expected[k]).abs() < 1e-9),
            "seed {seed}, cell {cell}: {found:?}, not {expected:?}"
        );
        assert_close(
            polygons.iter().flatten().map(|ring| moments(ring)[0]).sum(),
            areas[cell],
            1e-9,
        );
        assert!(
            polygons.iter().all(|rings| rings[1..].iter().all(|hole| moments(hole)[0] < 0.0)),
            "seed {seed}"
        );
    }
}

#[test]
fn cells_in_a_box_and_within_a_coast_are_those_of_half_planes() {
    for rings in [vec![block([0.0, 8.0, 0.0, 8.0])], coast()] {
        let (domain, whole) =
            (planar_domain(&rings), rings.iter().map(|ring| moments(ring)[0]).sum());
        for seed in 0..756 {
            let (points, weights) = sites(seed, [8.0, 8.0]);
            let (diagram, rivals) = (
                cells_of(&domain, &points, Some(&weights)),
                Vec::from_iter(points.iter().copied().zip(weights.clone())),
            );
            assert_cells(&diagram, |cell| true_moments(&rings, cell, &rivals), whole, seed);
            assert!((coast_length(&diagram, seed) - perimeter(&rings)).abs() < 1e-9, "seed {seed}");
        }
    }
}

#[test]
fn cells_in_a_periodic_box_and_a_channel_are_those_of_all_images() {
    let (size, island) = ([8.0, 6.0], block([7.0, 9.5, 2.0, 3.0]));
    for repeats in [[true, true], [true, false]] {
        let mut domain = Domain::periodic(size, repeats).unwrap();
        domain.add_ring(&island, None).unwrap();
        let rows = if repeats[1] { -2..=2 } else { 0..=0 };
        let laps = Vec::from_iter(
            (-2..=2)
                .flat_map(|x| rows.clone().map(move |y| [8.0 * f64::from(x), 6.0 * f64::from(y)])),
        );
        let frame =
            block(if repeats[1] { [-20.0, 30.0, -20.0, 30.0] } else { [-20.0, 30.0, 0.0, 6.0] });
        let holes = laps
            .iter()
            .map(|lap| island.iter().rev().map(|at| [at[0] + lap[0], at[1] + lap[1]]).collect());
        let rings = Vec::from_iter(holes.chain([frame]));
        for seed in (0..252).step_by(if repeats[1] { 5 } else { 1 }) {
            let (points, weights) = sites(seed, size);
            let diagram = cells_of(&domain, &points, Some(&weights));
            let own = Vec::from_iter(
                reals(&diagram, "points").as_chunks::<2>().0.iter().copied().zip(weights),
            );
            let images = laps.iter().flat_map(|lap| {
                own.iter().map(move |&([x, y], weight)| ([x + lap[0], y + lap[1]], weight))
            });
            let rivals = Vec::from_iter(own.iter().copied().chain(images));
            assert_cells(&diagram, |cell| true_moments(&rings, cell, &rivals), 45.5, seed);
            assert!(
                (coast_length(&diagram, seed) - if repeats[1] { 7.0 } else { 23.0 }).abs() < 1e-9,
                "seed {seed}"
            );
        }
    }
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Of a ring on the unit sphere that is smaller than a hemisphere, given by any points in its corners' directions.
fn spherical_area(ring: &[[f64; 3]]) -> f64 {
    let ring = Vec::from_iter(ring.iter().map(|&p| p.map(|x| x / dot(p, p).sqrt())));
    let triangle = |pair: &[[f64; 3]]| {
        let (a, b, c) = (ring[0], pair[0], pair[1]);
        let volume = dot(a, [[1, 2], [2, 0], [0, 1]].map(|[j, k]| b[j] * c[k] - b[k] * c[j]));
        2.0 * volume.atan2(1.0 + dot(a, b) + dot(b, c) + dot(c, a))
    };
    ring.windows(2).map(triangle).sum()
}

#[test]
fn cells_on_the_sphere_and_in_a_region_are_those_of_half_spaces() {
    let octant = |k: u32| {
        let [x, y, z] = [1, 2, 4].map(|bit| if k & bit == 0 { 1.0 } else { -1.0 });
        vec![[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]]
            .into_iter()
            .cycle()
            .step_by(if x * y * z > 0.0 { 1 } else { 2 })
            .take(3)
            .collect()
    };
    let mut region = Domain::new(&options(&[("coordinates", "lonlat")]));
    region.add_ring(&[[0.0, 0.0], [90.0, 0.0], [90.0, 90.0], [0.0, 90.0]], None).unwrap();
    for (domain, octants, coast) in [(Domain::sphere(1.0).unwrap(), 8, 0.0), (region, 1, 1.5 * PI)]
    {
        let rings: Vec<Vec<[f64; 3]>> = (0..octants).map(octant).collect();
        for seed in (0..252).step_by(if octants == 8 { 1 } else { 5 }) {
            let (points, weights) = sites(seed, [8.0, 8.0]);
            let scale = [[45.0, 22.5], [10.0, 10.0]][seed as usize / 42 % 2];
            let points = Vec::from_iter(
                points
                    .iter()
                    .map(|at| [scale[0] * at[0], (scale[1] * (at[1] - 3.0)).clamp(-90.0, 90.0)]),
            );
            let weights = Vec::from_iter(weights.iter().map(|weight| 0.02 * weight));
            let diagram =
                Diagram::new(&domain, &points, Some(&weights), &options(&[("radius", "1")]))
                    .unwrap();
            let sites = reals(&diagram, "points");
            let lifted = Vec::from_iter(
                sites
                    .as_chunks::<3>()
                    .0
                    .iter()
                    .zip(&weights)
                    .map(|(p, w)| p.map(|x| x / (1.0 - 0.5 * w))),
            );
            let areas = reals(&diagram, "cell_areas");
            assert!(
                (areas.iter().sum::<f64>() / (0.5 * PI * f64::from(octants)) - 1.0).abs() < 1e-12,
                "seed {seed}"
            );
            for (cell, &own) in lifted.iter().enumerate() {
                let clip = |ring, rival: &[f64; 3]| {
                    clipped(ring, |at| dot(at, [0, 1, 2].map(|k| own[k] - rival[k])))
                };
                let expected: f64 = rings
                    .iter()
                    .map(|ring| spherical_area(&lifted.iter().fold(ring.clone(), clip)))
                    .sum();
                let expected = if lifted[..cell].contains(&own) { 0.0 } else { expected };
                assert!(
                    (areas[cell] - expected).abs() < 1e-9,
                    "seed {seed}, cell {cell}: {}, not {expected}",
                    areas[cell]
                );
            }
            assert!((coast_length(&diagram, seed) - coast).abs() < 1e-9, "seed {seed}");
        }
    }
}

#[test]
fn a_point_near_the_rim_of_a_square_has_its_true_cell() {
    let points = [block([0.0, 1.0, 0.0, 1.0]), vec![[0.5, 0.01]]].concat();
    let mut areas = reals(&cells_of(&planar_domain(&[&points[..4]]), &points, None), "cell_areas");
    areas.sort_by(f64::total_cmp);
    areas
        .into_iter()
        .zip([0.1226, 0.1226, 0.2329, 0.2329, 0.2890])
        .for_each(|(found, known)| assert_close(found, known, 5e-4));
}

#[test]
fn a_cell_has_its_pieces_and_holes_and_the_coast_its_tags() {
    let whole = cells_of(&planar_domain(&coast()), &[[20.0, 20.0]], None);
    // The two islands touch, so one ring goes round both.
    assert_eq!(Vec::from_iter(polygons(&whole)[0].iter().map(Vec::len)), [2, 1, 1]);

    let mut domain = Domain::new(&Options::default());
    domain.add_ring(&block([0.0, 2.0, 0.0, 1.0]), Some(&[11, 12, 13, 14])).unwrap();
    // The last two lie beyond the coast, and their cells end exactly on it. The third repeats the first.
    let diagram =
        cells_of(&domain, &[[0.5, 0.5], [1.5, 0.5], [0.5, 0.5], [2.5, 0.5], [0.5, -0.5]], None);
    assert_eq!(ints(&diagram, "empty_cells"), [2, 3, 4]);
    assert_eq!(
        (ints(&diagram, "neighbours"), reals(&diagram, "shared_lengths")),
        (vec![1, 0], vec![1.0; 2])
    );
    let tags = by_polygon(&diagram, ints(&diagram, "side_tags"));
    for (cell, expected) in [[0, 11, 13, 14], [0, 11, 12, 13]].into_iter().enumerate() {
        let mut own = tags[cell].concat().concat();
        own.sort_unstable();
        assert_eq!(own, expected);
    }
}

#[test]
fn threads_do_not_change_the_bits() {
    let mut random = uniform(2);
    let points = Vec::from_iter((0..40_000).map(|_| [10.0 * random(), 8.0 * random()]));
    let [one, three] = ["1", "3"].map(|threads| {
        Diagram::new(&planar_domain(&coast()), &points, None, &options(&[("threads", threads)]))
            .unwrap()
    });
    assert!(reals(&one, "centroids") == reals(&three, "centroids"));
    assert_close(one.area(), 59.25, 1e-11);
}

#[test]
fn bad_input_is_named_and_what_has_no_effect_is_said() {
    let (mut domain, plain) = (planar_domain(&coast()), Options::default());
    let new = |points: &[Point], weights| Diagram::new(&domain, points, weights, &plain);
    assert_refused(new(&[], None), ErrorKind::Argument, &["no points"]);
    assert_refused(new(&[[0.0; 2], [f64::NAN, 0.0]], None), ErrorKind::Mesh, &["1 is at"]);
    assert_refused(new(&[[0.0; 2]], Some(&[1.0, 2.0])), ErrorKind::Argument, &["weights"]);
    assert_refused(
        new(&[[0.0; 2]], None).unwrap().reals("cell_area"),
        ErrorKind::Argument,
        &["cell_areas"],
    );
    assert_refused(
        Diagram::new_3d(&Domain::sphere(1.0).unwrap(), &[[2.0, 0.0, 0.0]], None, &plain),
        ErrorKind::Argument,
        &["radius"],
    );
    domain.add_constraint(&[[5.0, 1.0], [6.0, 2.0]], 3).unwrap();
    let (_, warnings) = diagnosed(&[], |options| Diagram::new(&domain, &[[0.0; 2]], None, options));
    assert_eq!(codes(&warnings), [Code::LineDropped]);
}

#[test]
fn geojson_holds_each_cell_and_a_picture_is_drawn() {
    let (folder, plain) = (tempfile::tempdir().unwrap(), Options::default());
    let written = |diagram: &Diagram| {
        let path = folder.path().join("cells.geojson");
        diagram.write(&path, &plain).unwrap();
        let file: serde_json::Value =
            serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        let rings = |feature: &serde_json::Value| -> Vec<Ring> {
            let corners = feature["geometry"]["coordinates"].clone();
            match feature["geometry"]["type"].as_str() {
                Some("Polygon") => serde_json::from_value(corners).unwrap(),
                Some(_) => serde_json::from_value::<Vec<Vec<Ring>>>(corners).unwrap().concat(),
                None => Vec::new(),
            }
        };
        Vec::from_iter(
            file["features"]
                .as_array()
                .unwrap()
                .iter()
                .map(|feature| rings(feature).iter().map(|ring| moments(ring)[0]).sum::<f64>()),
        )
    };
    let (points, weights) = sites(204, [8.0, 8.0]);
    let plane = cells_of(&planar_domain(&coast()), &points, Some(&weights));
    written(&plane)
        .into_iter()
        .zip(reals(&plane, "cell_areas"))
        .for_each(|(found, area)| assert_close(found, area, 1e-12));
    // In degrees, cells over the poles and the date line still tile the map.
    let globe = cells_of(
        &Domain::sphere(1.0).unwrap(),
        &[[10., 80.], [175., 0.], [60., -5.], [-70., 10.], [0., -85.]],
        None,
    );
    assert_close(written(&globe).into_iter().sum(), 360.0 * 180.0, 1e-6);

    plane.plot(folder.path().join("cells.svg"), &plain).unwrap();
    assert!(
        std::fs::read_to_string(folder.path().join("cells.svg")).unwrap().contains("cell area")
    );
    assert_refused(
        globe.write(folder.path().join("cells.nc"), &plain),
        ErrorKind::Argument,
        &[".geojson"],
    );
}
