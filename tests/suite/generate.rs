//! Domains, their cleaning, and the meshes made of them.

use std::collections::{BTreeMap, BTreeSet};

use crate::common::*;
use covol::ChangeKind::*;
use covol::{ChangeKind, Domain, ErrorKind, Mesh, Options, Spacing};
use proptest::prelude::*;

const BOX: [[f64; 2]; 4] = [[0.0, 0.0], [20.0, 0.0], [20.0, 10.0], [0.0, 10.0]];

fn of_rings(rings: &[&[[f64; 2]]]) -> Domain {
    let mut domain = Domain::new(&Options::default());
    rings.iter().for_each(|ring| domain.add_ring(ring, None).unwrap());
    domain
}

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> [[f64; 2]; 4] {
    [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
}

/// `BOX`, with a detour in its east side.
fn box_with(detour: &[[f64; 2]]) -> Vec<[f64; 2]> {
    [&BOX[..2], detour, &BOX[2..]].concat()
}

fn unit() -> Spacing {
    Spacing::constant(1.0).unwrap()
}

fn generated(domain: &Domain, spacing: &Spacing, settings: &[(&str, &str)]) -> Mesh {
    let mesh = Mesh::generate(domain, Some(spacing), &options(settings)).unwrap();
    mesh.check().unwrap();
    mesh
}

#[track_caller]
fn assert_fit_for_a_model(mesh: &Mesh, spacing: &Spacing) {
    let figure = figures(mesh, Some(spacing));
    assert_eq!(["pieces", "pinches", "poorly_staggered"].map(&figure), [1.0, 0.0, 0.0]);
    assert!(
        figure("hr_min") >= 0.5 && figure("qt_min") >= 0.7,
        "{} {}",
        figure("hr_min"),
        figure("qt_min")
    );
}

fn kinds(mesh: &Mesh) -> Vec<ChangeKind> {
    mesh.changes().iter().map(|change| change.kind).collect()
}

fn has_vertices(mesh: &Mesh, wanted: &[[f64; 2]]) -> bool {
    let points = pairs(mesh, "points");
    wanted.iter().all(|point| points.contains(point))
}

/// A star-shaped ring with detail at every scale.
fn ragged(centre: [f64; 2], radius: f64, count: u32, seed: u64) -> Vec<[f64; 2]> {
    let mut random = uniform(seed);
    let waves: Vec<[f64; 2]> = (2..count / 4).map(|k| [f64::from(k), 6.3 * random()]).collect();
    let point = |k: u32| {
        let angle = std::f64::consts::TAU * f64::from(k) / f64::from(count);
        let reach = radius
            * (0.13
                * waves
                    .iter()
                    .map(|[k, phase]| (k * angle + phase).sin() / k.powf(0.9))
                    .sum::<f64>())
            .exp();
        [centre[0] + reach * angle.cos(), centre[1] + reach * angle.sin()]
    };
    (0..count).map(point).collect()
}

fn ragged_sea(seed: u64) -> Vec<Vec<[f64; 2]>> {
    let mut random = uniform(seed);
    let islands = (0..16).map(|k| {
        ragged(
            [k % 4, k / 4].map(|i| 2.2 * f64::from(i) - 3.3),
            0.1 + 0.65 * random(),
            40,
            seed ^ k as u64,
        )
    });
    islands.chain([ragged([0.0; 2], 12.0, 600, seed)]).collect()
}

fn as_segments(rings: &[Vec<[f64; 2]>]) -> Vec<Segment> {
    rings
        .iter()
        .flat_map(|ring| (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]]))
        .collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_ragged_sea_is_fit_for_a_model(seed: u64, length in 0.5..1.6f64, mode in prop::sample::select(vec!["coupled", "primal"])) {
        let (rings, spacing) = (ragged_sea(seed), Spacing::constant(length).unwrap());
        let mesh = generated(&of_rings(&Vec::from_iter(rings.iter().map(Vec::as_slice))), &spacing, &[("mode", mode)]);
        assert_fit_for_a_model(&mesh, &spacing);
        prop_assert!(widest_gap(&rim(&mesh), &as_segments(&rings)) <= 0.5 * length);
    }

    #[test]
    fn a_fixed_boundary_keeps_every_vertex_and_segment(seed: u64, count in 3..40u32, length in 0.1..3.0) {
        // Spikes of any sharpness, which refinement must get through.
        let mut random = uniform(seed);
        let spoke = |k: u32| {
            let (angle, reach) = (std::f64::consts::TAU * (f64::from(k) + 0.4 * random()) / f64::from(count), 0.1 + 4.0 * random());
            [reach * angle.cos(), reach * angle.sin()]
        };
        let ring: Vec<[f64; 2]> = (0..count).map(spoke).collect();
        let mesh = generated(&of_rings(&[&ring]), &Spacing::constant(length).unwrap(), &[("boundary", "fixed")]);
        prop_assert!(has_vertices(&mesh, &ring) && mesh.changes().is_empty());
        let given = as_segments(&[ring]);
        prop_assert!(widest_gap(&rim(&mesh), &given) < 1e-12);
        assert_close(figures(&mesh, None)("area"), given.iter().map(|[a, b]| 0.5 * (a[0] * b[1] - a[1] * b[0])).sum(), 1e-11);
    }
}

#[test]
fn quality_does_not_depend_on_offset_or_scale() {
    let quality = |scale: f64, offset: f64| {
        let mut domain = Domain::new(&Options::default());
        for ring in ragged_sea(1) {
            domain
                .add_ring(&Vec::from_iter(ring.iter().map(|p| p.map(|x| x * scale + offset))), None)
                .unwrap();
        }
        let spacing = Spacing::constant(0.5 * scale).unwrap();
        let mesh = generated(&domain, &spacing, &[]);
        assert_fit_for_a_model(&mesh, &spacing);
        (mesh.triangle_count() as f64, figures(&mesh, None)("qd_mean"))
    };
    let reference = quality(1.0, 0.0);
    for other in [quality(1e-6, 0.0), quality(1e6, 0.0), quality(10.0, 5e6)] {
        assert_close(other.0, reference.0, 0.01 * reference.0);
        assert_close(other.1, reference.1, 3e-4);
    }
}

#[test]
fn a_narrow_strait_is_widened_and_a_narrow_inlet_closed() {
    let with_basin = [
        [20.0, 5.0],
        [26.0, 5.0],
        [26.0, 1.0],
        [34.0, 1.0],
        [34.0, 9.0],
        [26.0, 9.0],
        [26.0, 5.02],
        [20.0, 5.02],
    ];
    let mesh = generated(&of_rings(&[&box_with(&with_basin)]), &unit(), &[]);
    assert_fit_for_a_model(&mesh, &unit());
    assert_eq!(kinds(&mesh), [StraitWidened]);
    assert!(
        (20.0..=26.0).contains(&mesh.changes()[0].position[0])
            && has_vertices(&mesh, &with_basin[2..6])
    );

    let mut dead_end =
        of_rings(&[&box_with(&[[20.0, 5.0], [26.0, 5.0], [26.0, 5.1], [20.0, 5.1]])]);
    let mesh = generated(&dead_end, &unit(), &[]);
    assert_eq!(kinds(&mesh), [InletClosed]);
    assert_close(figures(&mesh, None)("area"), 200.0, 0.05);

    dead_end.add_passage(&[[25.8, 5.05]]).unwrap();
    let mesh = generated(&dead_end, &unit(), &[]);
    assert_fit_for_a_model(&mesh, &unit());
    assert!(figures(&mesh, None)("area") > 203.0);
}

#[test]
fn a_passage_is_dug_through_land_and_ponds_are_dropped() {
    let mut domain =
        of_rings(&[&BOX, &rectangle(23.0, 0.0, 6.0, 6.0), &rectangle(40.0, 0.0, 0.8, 0.8)]);
    let mesh = generated(&domain, &unit(), &[]);
    assert_eq!((figures(&mesh, None)("pieces"), kinds(&mesh)), (2.0, vec![PondDropped]));
    assert_close(
        figures(&generated(&domain, &unit(), &[("pieces", "largest")]), None)("area"),
        200.0,
        1e-9,
    );
    domain.add_passage(&[[18.0, 2.0], [21.5, 4.0], [25.0, 3.0]]).unwrap();
    assert_fit_for_a_model(&generated(&domain, &unit(), &[("pieces", "largest")]), &unit());
}

#[test]
fn islets_go_and_spits_and_touching_islands_stay() {
    let spit = box_with(&[[20.0, 5.0], [14.0, 5.0], [14.0, 5.03], [20.0, 5.03]]);
    let touching = [[5.0, 0.0], [7.0, 3.0], [3.0, 3.0]];
    let mesh = generated(
        &of_rings(&[
            &spit,
            &touching,
            &rectangle(9.0, 7.0, 0.3, 0.3),
            &rectangle(3.0, 7.0, 0.8, 0.6),
        ]),
        &unit(),
        &[],
    );
    assert_fit_for_a_model(&mesh, &unit());
    assert_eq!(kinds(&mesh), [PinchClosed, IsletDropped, SpitThickened]);
    assert_eq!(figures(&mesh, None)("euler"), 0.0);
    assert!(gap([14.0, 5.0], &rim(&mesh)) < 0.5);
}

#[test]
fn islands_thinner_than_the_boundary_tolerance_keep_some_land() {
    let (mut random, mut domain) = (uniform(5), of_rings(&[&rectangle(-2.0, -2.0, 40.0, 40.0)]));
    for k in 0..256 {
        let [x, y] = [k % 16, k / 16].map(|place| 2.4 * f64::from(place));
        let [u, v] = [0; 2].map(|_| 2.1 * (random() - 0.5));
        let lens = [[-1.0, 0.0], [-0.4, 0.1], [0.4, 0.1], [1.0, 0.0], [0.0, 0.15 * random() - 0.1]];
        domain.add_ring(&lens.map(|[a, b]| [x + a * u - b * v, y + a * v + b * u]), None).unwrap();
    }
    for mode in ["coupled", "primal"] {
        let mesh = generated(&domain, &unit(), &[("mode", mode)]);
        let points = pairs(&mesh, "points");
        let sides = indices::<3>(&mesh, "triangles").into_iter();
        let sides = BTreeSet::from_iter(sides.flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]));
        let on_rim = sides.iter().copied().filter(|&(a, b)| !sides.contains(&(b, a)));
        let onward = BTreeMap::from_iter(on_rim);
        let islets = Vec::from_iter(onward.iter().filter(|&(a, b)| onward[&onward[b]] == *a));
        assert!(islets.len() > 200, "too few to test: {}", islets.len());
        for (&a, &b) in islets {
            let [a, b, c] = [a, b, onward[&b]].map(|corner| points[corner]);
            // The sea is on the left, so an island runs clockwise.
            let twice_area = (c[0] - a[0]) * (b[1] - a[1]) - (c[1] - a[1]) * (b[0] - a[0]);
            assert!(twice_area > 0.04 * distance(a, b).powi(2), "{twice_area} at {a:?}");
        }
    }
}

#[test]
fn sharp_corners_of_engineered_outlines_are_kept() {
    let wedge = [[0.0, 0.0], [40.0, 0.0], [40.0, 3.5]];
    let stubby = [[0.0, 0.0], [8.0, 0.0], [8.0, 0.7]];
    assert!(has_vertices(&generated(&of_rings(&[&stubby]), &unit(), &[]), &stubby[..1]));
    // A wing: smooth, but for its trailing edge.
    let wing: Vec<[f64; 2]> = (0..200)
        .map(|k| f64::from(k) * std::f64::consts::TAU / 200.0)
        .map(|t| [10.0 + 6.0 * t.cos(), 5.0 + t.sin() * (0.5 * t).sin()])
        .collect();
    for boundary in ["slide", "fixed"] {
        let mesh = generated(&of_rings(&[&wedge]), &unit(), &[("boundary", boundary)]);
        assert!(has_vertices(&mesh, &wedge) && mesh.changes().is_empty());
        assert_close(figures(&mesh, None)("area"), 70.0, 1e-9);
        let mesh = generated(&of_rings(&[&BOX, &wing]), &unit(), &[("boundary", boundary)]);
        assert!(has_vertices(&mesh, &BOX) && has_vertices(&mesh, &wing[..1]));
    }
}

#[test]
fn tags_regions_constraints_and_fixed_points_reach_the_mesh() {
    let mut options = Options::default();
    let warnings = listen(&mut options);
    let mut domain = Domain::new(&options);
    // Out of order, in both directions, and one twice.
    domain
        .add_segments(&BOX, &[[2, 1], [3, 0], [0, 1], [2, 3], [1, 2]], Some(&[2, 1, 1, 1, 2]))
        .unwrap();
    domain.add_region(&rectangle(-3.0, -3.0, 9.0, 8.0), 4).unwrap();
    domain.add_constraint(&[[3.0, 2.5], [12.0, 2.5], [12.0, -5.0]], 9).unwrap();
    domain.add_fixed_points(&[[15.3, 7.1], [30.0, 30.0]]).unwrap();
    let mesh = Mesh::generate(&domain, Some(&unit()), &options).unwrap();
    assert_fit_for_a_model(&mesh, &unit());
    assert!(warnings().contains("(30.0, 30.0)"));

    let (areas, regions) = (reals(&mesh, "triangle_areas"), ints(&mesh, "triangle_tags"));
    assert_close(
        areas.iter().zip(regions).filter(|(_, tag)| *tag == 4).map(|(area, _)| area).sum(),
        30.0,
        1e-9,
    );
    let lines: Vec<_> =
        constraints(&mesh).into_iter().zip(ints(&mesh, "constraint_tags")).collect();
    for (tag, expected) in [(1, 50.0), (2, 10.0), (9, 11.5), (0, 0.0)] {
        assert_close(
            lines.iter().filter(|line| line.1 == tag).map(|([a, b], _)| distance(*a, *b)).sum(),
            expected,
            1e-9,
        );
    }
    let points = pairs(&mesh, "points");
    assert!(ints(&mesh, "pinned_vertices").iter().any(|&v| points[v as usize] == [15.3, 7.1]));
}

#[test]
fn the_first_mesh_alone_follows_the_spacing() {
    let spacing = Spacing::from_fn(|p| 0.2 + 0.04 * p[0]);
    let mesh = Mesh::generate_unoptimised(&of_rings(&[&BOX]), Some(&spacing), &Options::default())
        .unwrap();
    mesh.check().unwrap();
    let figure = figures(&mesh, Some(&spacing));
    assert!(figure("angle_min") > 25.0 && figure("hr_mad") < 0.07 && figure("skew_max") == 0.0);
    assert_close(figure("hr_mean"), 1.0, 0.03);
}

#[test]
fn lonlat_domains_cross_the_date_line_and_hold_a_pole() {
    let lonlat = options(&[("coordinates", "lonlat")]);
    let spacing = Spacing::constant(1e5).unwrap();
    let across: &[&[[f64; 2]]] = &[&[[170.0, -20.0], [-170.0, -20.0], [-170.0, 0.0], [170.0, 0.0]]];
    let cut: &[&[[f64; 2]]] = &[
        &rectangle(170.0, -20.0, 10.0, 20.0),
        &[[-180.0, -20.0], [-170.0, -20.0], [-170.0, 0.0], [-180.0, 0.0], [-180.0, -7.1]],
    ];
    let cap: &[&[[f64; 2]]] = &[&rectangle(-180.0, 75.0, 360.0, 15.0)];
    let band = |degrees: f64, south: f64, north: f64| {
        degrees.to_radians() * (north.to_radians().sin() - south.to_radians().sin())
    };
    let cases = [
        (across, band(20.0, -20.0, 0.0)),
        (cut, band(20.0, -20.0, 0.0)),
        (cap, band(360.0, 75.0, 90.0)),
    ];
    let both = cases.into_iter().flat_map(|case| [(case, "sphere"), (case, "stereographic")]);
    for ((rings, solid_angle), surface) in both {
        let mut domain = Domain::new(&lonlat);
        rings.iter().for_each(|ring| domain.add_ring(ring, None).unwrap());
        let mesh = generated(&domain, &spacing, &[("surface", surface)]);
        assert_eq!(mesh.radius(), (surface == "sphere").then_some(6371e3));
        assert_fit_for_a_model(&mesh, &spacing);
        assert_eq!(figures(&mesh, None)("euler"), 1.0);
        let expected = solid_angle * 6371e3f64.powi(2) / (0.25 * 3f64.sqrt() * 1e10);
        assert_close(mesh.triangle_count() as f64, expected, 0.04 * expected);
        let [west, east, south, north] = domain.region().unwrap();
        for [x, y] in pairs(&mesh, "lonlats") {
            let x = if x < west - 1.0 { x + 360.0 } else { x };
            assert!(west - 0.02 <= x && x <= east + 0.02 && south - 0.02 <= y && y <= north + 0.02);
        }
    }
}

#[test]
fn bad_domains_and_spacings_are_refused() {
    let attempt = |domain: &Domain, spacing: &Spacing| {
        Mesh::generate(domain, Some(spacing), &Options::default())
    };
    let bow_tie = of_rings(&[&[BOX[0], BOX[2], BOX[1], BOX[3]]]);
    assert_refused(
        attempt(&bow_tie, &unit()),
        ErrorKind::Domain,
        &["segments 0 and 2", "(10.0, 5.0)"],
    );
    let mut open = Domain::new(&Options::default());
    assert_refused(attempt(&open, &unit()), ErrorKind::Domain, &["no outline"]);
    open.add_segments(&BOX, &[[0, 1], [1, 2], [2, 3]], None).unwrap();
    assert_refused(
        attempt(&open, &unit()),
        ErrorKind::Domain,
        &["segment 0 at (0.0, 0.0)", "segment 2 at (0.0, 10.0)"],
    );
    assert_refused(attempt(&of_rings(&[&BOX, &BOX]), &unit()), ErrorKind::Domain, &["no area"]);
    assert_refused(
        open.add_ring(&[[0.0, 0.0], [f64::NAN, 0.0], [1.0, 1.0]], None),
        ErrorKind::Domain,
        &["point 1", "NaN"],
    );

    let domain = of_rings(&[&BOX]);
    let short = Spacing::from_grid(&[0.0, 10.0], &[0.0, 10.0], &[1.0; 4]).unwrap();
    assert_refused(
        attempt(&domain, &short),
        ErrorKind::Spacing,
        &["does not cover", "(20.0, 0.0)"],
    );
    assert_refused(
        attempt(&domain, &Spacing::constant(1000.0).unwrap()),
        ErrorKind::Spacing,
        &["one unit"],
    );
    for boundary in ["slide", "fixed"] {
        for length in [1e-3, 1e-12] {
            let attempt = Mesh::generate(
                &domain,
                Some(&Spacing::constant(length).unwrap()),
                &options(&[("boundary", boundary)]),
            );
            assert_refused(attempt, ErrorKind::TooLarge, &["max_vertices"]);
        }
    }
}

#[test]
fn a_channel_that_is_nearly_resolved_is_widened_and_a_thread_is_refused() {
    let mesh = generated(&of_rings(&[&rectangle(0.0, 0.0, 50.0, 0.35)]), &unit(), &[]);
    assert_fit_for_a_model(&mesh, &unit());
    assert!(gap([2.0, 0.0], &rim(&mesh)) < 0.5 && gap([48.0, 0.0], &rim(&mesh)) < 0.5);
    let thread = of_rings(&[&rectangle(0.0, 0.0, 50.0, 0.05)]);
    assert_refused(
        Mesh::generate(&thread, Some(&unit()), &Options::default()),
        ErrorKind::Spacing,
        &["narrower"],
    );
}

#[test]
fn lines_may_cross_a_ragged_coast_anywhere() {
    for seed in 0..40 {
        let mut domain = of_rings(&[&ragged([0.0; 2], 12.0, 600, seed)]);
        let mut random = uniform(seed);
        let [a, b, c] = [(); 3].map(|()| 16.0 * random() - 8.0);
        domain.add_region(&[[-20.0, a], [20.0, b], [0.0, 40.0]], 3).unwrap();
        domain.add_constraint(&[[c, -20.0], [c, 20.0]], 7).unwrap();
        let figure = figures(&generated(&domain, &unit(), &[]), Some(&unit()));
        assert!(
            figure("poorly_staggered") == 0.0 && figure("hr_min") > 0.4,
            "seed {seed}: {}",
            figure("hr_min")
        );
    }
}

#[test]
fn a_slanting_dam_bends_neither_itself_nor_a_straight_wall() {
    let mut domain = of_rings(&[&BOX]);
    domain.add_constraint(&[[2.0, -1.0], [9.0, 6.0]], 7).unwrap();
    let mesh = generated(&domain, &unit(), &[]);
    assert_fit_for_a_model(&mesh, &unit());
    let given = [as_segments(&[BOX.to_vec()]), vec![[[3.0, 0.0], [9.0, 6.0]]]].concat();
    assert!(widest_gap(&constraints(&mesh), &given) < 1e-12);
}

#[test]
fn a_dam_that_just_misses_the_coast_reaches_it() {
    let mut domain = of_rings(&[&BOX]);
    domain.add_constraint(&[[7.0, 6.0], [7.0, 0.01]], 7).unwrap();
    let mesh = generated(&domain, &unit(), &[]);
    assert_fit_for_a_model(&mesh, &unit());
    let dam = constraints(&mesh)
        .into_iter()
        .zip(ints(&mesh, "constraint_tags"))
        .filter(|line| line.1 == 7);
    assert!(dam.flat_map(|line| line.0).any(|end| end[1] == 0.0));
}
