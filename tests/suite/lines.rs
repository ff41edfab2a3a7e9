//! Constraints, borders and fixed points that lack room, and faults that must stay local.

use covol::{ChangeKind, Domain, ErrorKind, Mesh, Options, Spacing};

use crate::common::*;

const BOX: [[f64; 2]; 4] = [[0.0, 0.0], [30.0, 0.0], [30.0, 20.0], [0.0, 20.0]];

fn basin() -> Domain {
    let mut domain = Domain::new(&options(&[]));
    domain.add_ring(&BOX, Some(&[1; 4])).unwrap();
    domain
}

fn meshed(domain: &Domain, length: f64, settings: &[(&str, &str)]) -> Mesh {
    let spacing = Spacing::constant(length).unwrap();
    let mesh =
        Mesh::generate(domain, Some(&spacing), options(settings).set("mode", "primal").unwrap())
            .unwrap();
    let figure = figures(&mesh, Some(&spacing));
    assert_eq!(figure("poorly_staggered"), 0.0);
    assert!(
        figure("hr_min") > 0.6 && figure("hr_max") < 1.6,
        "{} to {}",
        figure("hr_min"),
        figure("hr_max")
    );
    mesh
}

fn chains(mesh: &Mesh) -> Vec<(i32, Vec<i32>)> {
    let (offsets, vertices) = (ints(mesh, "line_offsets"), ints(mesh, "line_vertices"));
    let rows = offsets.windows(2).map(|pair| vertices[pair[0] as usize..pair[1] as usize].to_vec());
    ints(mesh, "line_tags").into_iter().zip(rows).collect()
}

fn course(mesh: &Mesh, tag: i32) -> Vec<[f64; 2]> {
    let (points, mut found) = (pairs(mesh, "points"), chains(mesh));
    found.retain(|chain| chain.0 == tag);
    assert_eq!(found.len(), 1, "the tag {tag} has {} chains", found.len());
    found[0].1.iter().map(|&vertex| points[vertex as usize]).collect()
}

fn segments(path: &[[f64; 2]]) -> Vec<Segment> {
    path.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

fn has(mesh: &Mesh, kind: ChangeKind) -> bool {
    mesh.changes().iter().any(|change| change.kind == kind)
}

/// From x = 5 to the east wall, in meanders shorter than the spacing.
fn river() -> Vec<[f64; 2]> {
    (50..=300)
        .map(|k| f64::from(k) / 10.0)
        .map(|x| [x, 10.0 + 2.0 * (0.3 * x).sin() + 0.3 * (7.0 * x).sin()])
        .collect()
}

#[test]
fn a_river_keeps_its_course_its_tributary_and_its_mouth() {
    let (mut domain, river) = (basin(), river());
    let levee = [[3.0, 17.0], [12.0, 16.0], [26.0, 18.0]];
    domain.add_constraint(&river, 7).unwrap();
    domain.add_constraint(&[[12.0, 3.0], river[150]], 8).unwrap();
    domain.add_constraint(&levee, 9).unwrap();
    let mesh = meshed(&domain, 1.0, &[]);
    let (main, tributary) = (course(&mesh, 7), course(&mesh, 8));
    assert!(widest_gap(&segments(&river), &segments(&main)) < 0.75);
    assert!(distance(main[0], river[0]) < 0.6 && main[main.len() - 1][0] == 30.0);
    assert_eq!(tributary[0], [12.0, 3.0]);
    assert!(main.contains(&tributary[tributary.len() - 1]));
    assert!(widest_gap(&segments(&course(&mesh, 9)), &segments(&levee)) < 1e-12);
    assert!(has(&mesh, ChangeKind::LineMoved));
    assert_eq!(bits(&mesh), bits(&meshed(&domain, 1.0, &[("threads", "2")])));

    let fixed = Mesh::generate(
        &domain,
        Some(&Spacing::constant(1.0).unwrap()),
        &options(&[("boundary", "fixed")]),
    )
    .unwrap();
    let mut kept = course(&fixed, 7);
    kept.retain(|point| river.contains(point));
    assert!(kept == river && fixed.changes().is_empty());
}

#[test]
fn two_banks_become_one_line_and_no_tag_is_lost() {
    let mut domain = basin();
    domain
        .add_constraint(&[[4.0, 5.0], [25.0, 9.0], [25.0, 9.1], [4.0, 5.1], [4.0, 5.0]], 3)
        .unwrap();
    domain.add_constraint(&[[10.0, 6.2], [13.0, 6.8]], 4).unwrap();
    domain.add_constraint(&[[10.0, 15.0], [10.1, 15.0]], 5).unwrap();
    let mesh = meshed(&domain, 1.0, &[]);
    assert!(has(&mesh, ChangeKind::LinesMerged));
    let edges = |tag| ints(&mesh, "constraint_tags").into_iter().filter(|&own| own == tag).count();
    assert!(
        (18..30).contains(&edges(3)) && edges(4) > 0 && edges(5) == 1,
        "{:?}",
        [3, 4, 5].map(edges)
    );
}

#[test]
fn lines_are_exact_wherever_they_have_room() {
    let mut domain = basin();
    let lines = [[[2.0, 10.0], [28.0, 12.0]], [[2.0, 10.0], [28.0, 8.0]]];
    lines.iter().zip(3..).for_each(|(line, tag)| domain.add_constraint(line, tag).unwrap());
    let mesh = meshed(&domain, 1.0, &[]);
    let inner = constraints(&mesh)
        .into_iter()
        .flatten()
        .filter(|&[x, y]| (11.0..29.0).contains(&x) && (1.0..19.0).contains(&y));
    let gaps = Vec::from_iter(inner.map(|point| gap(point, &lines)));
    assert!(gaps.len() > 60 && gaps.iter().all(|&gap| gap < 1e-12));
}

#[test]
fn crowded_regions_and_points_are_cleaned_and_listed() {
    let mut domain = basin();
    domain.add_region(&[[0.1, 0.1], [15.0, 0.1], [15.0, 12.0], [0.1, 12.0]], 5).unwrap();
    domain.add_region(&[[15.2, 3.0], [25.0, 3.0], [25.0, 9.0], [15.2, 9.0]], 6).unwrap();
    domain.add_region(&[[20.0, 15.0], [20.01, 15.0], [20.0, 15.01]], 7).unwrap();
    domain.add_fixed_points(&[[8.0, 16.0], [8.05, 16.0], [12.0, 19.97]]).unwrap();
    let mesh = meshed(&domain, 1.0, &[]);
    let area = |tag| -> f64 {
        let tagged = ints(&mesh, "triangle_tags").into_iter().zip(reals(&mesh, "triangle_areas"));
        tagged.filter(|pair| pair.0 == tag).map(|pair| pair.1).sum()
    };
    assert_close(area(5), 177.3, 5.0);
    assert_close(area(6), 58.8, 2.5);
    assert!(chains(&mesh).is_empty() && has(&mesh, ChangeKind::LineDropped));
    assert_eq!(
        mesh.changes().iter().filter(|change| change.kind == ChangeKind::PointMoved).count(),
        2
    );
    let pins = Vec::from_iter(
        ints(&mesh, "pinned_vertices").into_iter().map(|v| pairs(&mesh, "points")[v as usize]),
    );
    assert!(
        pins.contains(&[8.0, 16.0]) && pins.iter().any(|&pin| distance(pin, [12.0, 20.0]) < 0.3)
    );
}

#[test]
fn lines_that_cross_on_a_sphere_share_a_vertex() {
    let mut domain = Domain::sphere(1.0).unwrap();
    domain.add_constraint(&[[150.0, -30.0], [-150.0, 30.0]], 3).unwrap();
    domain.add_constraint(&[[150.0, 25.0], [-150.0, -20.0]], 4).unwrap();
    let found = chains(&meshed(&domain, 0.07, &[]));
    assert_eq!(Vec::from_iter(found.iter().map(|chain| chain.0)), [3, 4]);
    assert!(found[0].1.iter().any(|vertex| found[1].1.contains(vertex)));
}

#[test]
fn a_periodic_channel_takes_islands_lines_and_points_across_its_seam() {
    let mut domain = Domain::periodic([30.0, 20.0], [true, false]).unwrap();
    domain.add_ring(&[[27.0, 4.0], [34.0, 4.0], [34.0, 9.0], [27.0, 9.0]], Some(&[6; 4])).unwrap();
    domain.add_constraint(&[[20.0, 14.0], [38.0, 16.0]], 3).unwrap();
    domain.add_constraint(&[[14.3, -5.0], [14.3, 25.0]], 4).unwrap();
    domain.add_fixed_points(&[[-8.0, 7.0]]).unwrap();
    let mesh = meshed(&domain, 1.0, &[]);
    assert_close(figures(&mesh, None)("area"), 600.0 - 35.0, 1e-9);
    assert!(
        pairs(&mesh, "points").contains(&[22.0, 7.0])
            && ints(&mesh, "constraint_tags").contains(&6)
    );
    let (across, along) = (course(&mesh, 4), course(&mesh, 3));
    assert_eq!([across[0], across[across.len() - 1]], [[14.3, 0.0], [14.3, 20.0]]);
    assert_eq!([along[0], along[along.len() - 1]], [[20.0, 14.0], [8.0, 16.0]]);

    domain.add_ring(&[[5.0, 17.0], [9.0, 17.0], [9.0, 23.0], [5.0, 23.0]], None).unwrap();
    assert_refused(
        Mesh::generate(&domain, None, &options(&[])),
        ErrorKind::Domain,
        &["island", "wall"],
    );
}

#[test]
fn the_gradient_wraps_across_a_seam() {
    let axis = Vec::from_iter((0..=40).map(f64::from));
    let values = Vec::from_iter((0..41 * 41).map(|node| if node % 41 == 2 { 0.4 } else { 3.0 }));
    let spacing = Spacing::from_grid(&axis, &axis, &values).unwrap();
    let domain = Domain::periodic([40.0; 2], [true; 2]).unwrap();
    let mesh = Mesh::generate(&domain, Some(&spacing), &options(&[("gradient", "0.1")])).unwrap();
    let near = |x: f64| {
        pairs(&mesh, "points").iter().filter(|point| (point[0] - x).abs() < 3.0).count() as f64
    };
    assert_close(near(36.0) / near(8.0), 1.0, 0.2);
}

#[test]
fn a_needle_of_water_is_an_inlet_and_no_corner() {
    let mut domain = Domain::new(&options(&[]));
    let ring = [
        [0.0, 0.0],
        [30.0, 0.0],
        [30.0, 20.0],
        [16.0, 20.0],
        [15.8, 28.0],
        [15.0, 20.0],
        [0.0, 20.0],
    ];
    domain.add_ring(&ring, None).unwrap();
    assert!(has(&meshed(&domain, 2.0, &[]), ChangeKind::InletClosed));
}

#[test]
fn a_hopeless_strip_is_named_and_spoils_nothing_else() {
    let mut arrays = Arrays::squares(10, 8, |_, j| j != 6);
    arrays.points.iter_mut().filter(|point| point[1] == 8.0).for_each(|point| point[1] = 7.25);
    let mut mesh = arrays.build();
    mesh.set_pinned(&Vec::from_iter(77..99)).unwrap();
    let mut options = options(&[("mode", "primal"), ("split", "no")]);
    let heard = listen(&mut options);
    mesh.optimise(None, &options).unwrap();
    let points = pairs(&mesh, "points");
    let is_acute = |corners: [usize; 3]| {
        let mut sides =
            [0, 1, 2].map(|k| distance(points[corners[k]], points[corners[(k + 1) % 3]]).powi(2));
        sides.sort_by(f64::total_cmp);
        sides[0] + sides[1] > sides[2] + 1e-9
    };
    let left = Vec::from_iter(
        indices::<3>(&mesh, "triangles").into_iter().filter(|&corners| !is_acute(corners)),
    );
    assert!(
        left.iter().filter(|corners| points[corners[0]][1] < 6.5).count() <= 4,
        "{}",
        left.len()
    );
    assert!(
        heard().contains("still poorly staggered; ") && heard().contains(" at ("),
        "{}",
        heard()
    );
}

#[test]
fn a_periodic_box_with_an_island_gives_whole_cells_and_reads_back() {
    let mut domain = Domain::periodic([30.0, 26.0], [true; 2]).unwrap();
    let shore = (0..90)
        .map(|k| f64::from(4 * k).to_radians())
        .map(|angle| [1.0 + 6.0 * angle.cos(), 5.0 * angle.sin()]);
    domain.add_ring(&Vec::from_iter(shore), None).unwrap();
    let mesh = meshed(&domain, 1.0, &[("cells", "whole")]);
    let cells =
        covol::Grid::new(&mesh, None, &options(&[])).unwrap().reals("areaCell").unwrap().values;
    assert_close(cells.iter().sum(), 780.0 - 30.0 * std::f64::consts::PI, 4.0);
    let folder = tempfile::tempdir().unwrap();
    mesh.write(folder.path().join("a.msh"), &options(&[])).unwrap();
    assert_eq!(bits(&Mesh::read(folder.path().join("a.msh"), &options(&[])).unwrap()), bits(&mesh));
}

#[test]
fn regions_that_overlap_a_wall_are_cleaned_wherever_they_lie() {
    let mut random = uniform(5);
    for _ in 0..12 {
        let (mut domain, [x, y]) = (basin(), [30.0 * random(), 20.0 * random()]);
        let ring = (0..40)
            .map(|k| f64::from(9 * k).to_radians())
            .map(|angle| [x + 14.0 * angle.cos(), y + (4.0 + random()) * angle.sin()]);
        domain.add_region(&Vec::from_iter(ring), 3).unwrap();
        let tags = ints(&meshed(&domain, 1.3, &[]), "triangle_tags");
        assert!(tags.contains(&3) && tags.contains(&0));
    }
}

#[test]
fn a_line_that_is_out_of_reach_is_left_out_aloud() {
    let mut sea = Domain::new(&options(&[("coordinates", "lonlat")]));
    sea.add_ring(&[[0.0, 0.0], [60.0, 0.0], [60.0, 20.0], [0.0, 20.0]], None).unwrap();
    sea.add_constraint(&[[2.0, 2.0], [3.0, 3.0]], 6).unwrap();
    assert_eq!(heard(&[], |options| sea.clone().clip([1.0, 5.0, 1.0, 5.0], options)).1, "");
    sea.add_constraint(&[[50.0, 10.0], [51.0, 10.0], [52.0, 11.0]], 7).unwrap();
    let ((), warnings) = heard(&[], |options| sea.clip([1.0, 5.0, 1.0, 5.0], options));
    assert!(warnings.starts_with("2 segment(s)") && warnings.contains("tag 7 and starts at (50"));
    let has_tag = |tag: i32| sea.segments().iter().any(|segment| segment.1 == tag);
    assert!(has_tag(6) && !has_tag(7));

    let mut channel = Domain::periodic([100.0, 60.0], [true, false]).unwrap();
    channel.add_constraint(&[[10.0, 70.0], [40.0, 80.0]], 7).unwrap();
    let warnings = generated_aloud(&channel, 10.0, &[]).1;
    assert!(warnings.contains("1 segment(s) of constraints lie beyond the walls"), "{warnings}");
}

#[test]
fn a_segment_that_is_given_twice_keeps_its_first_tag_aloud() {
    let line = [[-4.0, 1.0], [4.0, 2.0]];
    for (domain, length, lap) in [
        (Domain::sphere(60.0).unwrap(), 6.0, 360.0),
        (Domain::periodic([20.0, 20.0], [true; 2]).unwrap(), 2.0, 20.0),
        (wavy_bay(), 2.0, 0.0),
    ] {
        for (boundary, second_tag) in [("slide", 8), ("fixed", 8), ("slide", 7)] {
            let mut domain = domain.clone();
            domain.add_constraint(&line, 7).unwrap();
            domain
                .add_constraint(&[line[1], line[0]].map(|[x, y]| [x + lap, y]), second_tag)
                .unwrap();
            let (mesh, warnings) = heard(&[("boundary", boundary)], |options| {
                Mesh::generate_unoptimised(&domain, Some(&constant(length)), options)
            });
            let tags = ints(&mesh, "constraint_tags");
            assert!(tags.contains(&7) && !tags.contains(&8), "{lap} {boundary}");
            assert_eq!(warnings.contains("keeps the tag 7"), second_tag == 8, "{warnings}");
        }
    }
    let mut sea = Domain::new(&Options::default());
    let (corners, sides) = ([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], [[0, 1], [1, 2], [2, 0], [1, 0]]);
    sea.add_segments(&corners, &sides, Some(&[1, 1, 1, 2])).unwrap();
    assert!(heard(&[], |options| sea.check(options)).1.contains("keeps the tag 1 and not 2"));
}
