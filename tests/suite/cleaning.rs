//! What cleaning promises, on a corpus of small hard coasts. The spacing is 1 throughout it.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use covol::{Code, Domain, Mesh, Options};

use crate::common::*;

type Ring = Vec<[f64; 2]>;

/// A square sea whose southern shore takes this course, between x = 0 and 12.
fn shore(course: impl IntoIterator<Item = [f64; 2]>) -> Ring {
    [[0.0, 0.0]].into_iter().chain(course).chain([[12.0, 0.0], [12.0, 12.0], [0.0, 12.0]]).collect()
}

/// A finger of land that juts into the sea, or of sea if its length is negative.
fn finger(x: f64, width: f64, length: f64) -> [[f64; 2]; 4] {
    [[x, 0.0], [x, length], [x + width, length], [x + width, 0.0]]
}

fn islet([x, y]: [f64; 2], radius: f64) -> Ring {
    let angles = (0..9).map(|k| f64::from(k) * std::f64::consts::TAU / 9.0);
    angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()]).collect()
}

fn snowflake(depth: usize) -> Ring {
    let bend = |ring: Ring, _| {
        let sides = ring.iter().zip(ring.iter().cycle().skip(1));
        let bent = sides.flat_map(|(a, b)| {
            let [x, y] = [b[0] - a[0], b[1] - a[1]];
            [(0.0, 0.0), (1.0 / 3.0, 0.0), (0.5, 0.288), (2.0 / 3.0, 0.0)]
                .map(|(along, out)| [a[0] + along * x + out * y, a[1] + along * y - out * x])
        });
        bent.collect()
    };
    (0..depth).fold(vec![[0.0, 0.0], [14.0, 0.0], [7.0, 12.1]], bend)
}

fn corpus() -> Vec<(&'static str, Vec<Ring>)> {
    let with = |islands: Vec<Ring>| [vec![shore([])], islands].concat();
    let block = |bounds| rectangle(bounds)[..4].to_vec();
    let row = |count: i32, step: f64| (0..count).map(move |k| 2.0 + step * f64::from(k));
    let (mut random, mut rough) = (uniform(5), uniform(6));
    let lattice = row(5, 1.9).flat_map(|x| row(5, 1.9).map(move |y| [x, y]));
    let skerries = lattice.map(|[x, y]| islet([x + 0.4 * random(), y], 0.15 + 0.5 * random()));
    vec![
        ("thin spit", vec![shore(finger(6.0, 0.03, 7.0))]),
        ("close piers", vec![shore(row(5, 1.1).flat_map(|x| finger(x, 0.3, 3.0)))]),
        (
            "comb of fjords",
            vec![shore(row(6, 1.3).flat_map(|x| finger(x, 0.15 * x, -5.0)).take(16))],
        ),
        ("sharp inlet", vec![shore([[5.0, 0.0], [6.0, -8.0], [6.8, 0.0]])]),
        ("saw teeth", vec![shore(row(20, 0.4).flat_map(|x| [[x, 0.0], [x + 0.2, 0.9]]))]),
        ("rough shore", vec![shore(row(160, 0.05).map(|x| [x, 1.2 * rough()]))]),
        ("snowflake", vec![snowflake(4)]),
        ("snowflake island", vec![block([-4.0, 18.0, -5.0, 14.0]), snowflake(3)]),
        (
            "hairline strait",
            with(vec![block([2.0, 5.98, 3.0, 9.0]), block([6.02, 10.0, 3.0, 9.0])]),
        ),
        ("island against the shore", with(vec![islet([6.0, 2.05], 2.0)])),
        ("thin island", with(vec![block([2.0, 10.0, 6.0, 6.05])])),
        ("chain of islets", with(row(8, 1.1).map(|x| islet([x, 6.0], 0.45)).collect())),
        ("skerries", with(skerries.collect())),
        (
            "islet in a strait",
            with(vec![
                block([2.0, 5.2, 3.0, 9.0]),
                islet([6.0, 6.0], 0.5),
                block([6.8, 10.0, 3.0, 9.0]),
            ]),
        ),
        (
            "lagoon behind a neck",
            vec![shore([
                [5.9, 0.0],
                [5.9, -1.0],
                [3.0, -1.0],
                [3.0, -6.0],
                [9.0, -6.0],
                [9.0, -1.0],
                [6.1, -1.0],
                [6.1, 0.0],
            ])],
        ),
    ]
}

/// Each coast as it is and turned, for triangles and for whole cells.
fn for_each_coast(check: impl Fn(&str, Domain, &[(&str, &str)])) {
    for (name, rings) in corpus() {
        for (angle, settings) in [(0.0, &[][..]), (1.0, &[]), (2.5, &[("cells", "whole")])] {
            let (sin, cos) = f64::sin_cos(angle);
            let turn = |&[x, y]: &[f64; 2]| [x * cos - y * sin, x * sin + y * cos];
            let turned =
                Vec::from_iter(rings.iter().map(|ring| Vec::from_iter(ring.iter().map(turn))));
            check(&format!("{name}, turned by {angle}"), planar_domain(&turned), settings);
        }
    }
}

#[test]
fn a_cleaned_coast_has_room_for_a_triangle_everywhere() {
    for_each_coast(|name, mut domain, settings| {
        let ((), warnings) =
            diagnosed(settings, |options| domain.clean(Some(&constant(1.0)), options));
        assert_eq!(codes(&warnings), [], "{name}");
        let sides = Vec::from_iter(domain.segments().into_iter().map(|side| side.0));
        let is_sea = |[x, y]: [f64; 2]| {
            let crossed = sides.iter().filter(|[a, b]| {
                (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
            });
            crossed.count() % 2 == 1
        };
        for &[point, _] in &sides {
            // Land may be thinner than water, the more so if it is to gain the cells on its shores.
            let is_across_water = |&[a, b]: &Segment| {
                let (way, to) = ([0, 1].map(|k| b[k] - a[k]), [0, 1].map(|k| point[k] - a[k]));
                let along =
                    ((way[0] * to[0] + way[1] * to[1]) / distance(a, b).powi(2)).clamp(0.0, 1.0);
                is_sea([0, 1].map(|k| 0.5 * (point[k] + a[k] + along * way[k])))
            };
            let others = sides.iter().copied().filter(|side| !side.contains(&point));
            let (water, land): (Vec<_>, Vec<_>) = others.partition(is_across_water);
            let gaps = [gap(point, &water), gap(point, &land)];
            let thinnest = if settings.is_empty() { 0.1 } else { 0.05 };
            assert!(gaps[0] > 0.5 && gaps[1] > thinnest, "{name}: {gaps:?} at {point:?}");
        }
    });
}

#[test]
fn its_mesh_holds_every_dual_vertex_and_has_no_short_edge() {
    for_each_coast(|name, domain, settings| {
        let (mesh, warnings) =
            diagnosed(settings, |options| Mesh::generate(&domain, Some(&constant(1.0)), options));
        mesh.check().unwrap();
        let worst = ["poorly_staggered", "hr_min"].map(figures(&mesh, Some(&constant(1.0))));
        assert!(worst[0] == 0.0 && worst[1] >= 0.65, "{name}: {worst:?}");
        // Between skerries the edges are all on the short side, and the caller is told.
        let excused = |code: &Code| name.starts_with("skerries") && *code == Code::SpacingMissed;
        assert!(codes(&warnings).iter().all(excused), "{name}: {warnings:?}");
    });
}

#[test]
fn cleaning_names_the_place_that_it_could_not_mend() {
    let mut domain = planar_domain(&[shore([]), islet([6.0, 6.0], 0.2), islet([6.5, 6.0], 0.2)]);
    let ring = (0..6).map(|k| islet([6.25, 6.0], 0.9)[k]);
    for centre in ring {
        domain.add_ring(&islet(centre, 0.2), None).unwrap();
    }
    let keep = [("small_features", "keep")];
    let ((), warnings) = diagnosed(&keep, |options| domain.clean(Some(&constant(2.0)), options));
    assert!(distance(position(&warnings, Code::NotCleaned), [6.25, 6.0]) < 3.0);
}

#[test]
fn no_stage_reports_less_progress_than_before() {
    let (mut options, reports) = (options(&[("cells", "whole")]), Arc::new(Mutex::new(Vec::new())));
    let writer = Arc::clone(&reports);
    options.set_progress(move |stage, done| {
        writer.lock().unwrap().push((stage.to_owned(), done));
        ControlFlow::Continue(())
    });
    Mesh::generate(&planar_domain(&[snowflake(5)]), Some(&constant(0.2)), &options).unwrap();
    let smooth = covol::Spacing::from_fn(|p| 5.0 + p[1].to_radians().sin());
    Mesh::generate(&Domain::sphere(100.0).unwrap(), Some(&smooth), &options).unwrap();
    let reports = reports.lock().unwrap();
    for stage in ["clean", "lattice"] {
        assert!(reports.iter().filter(|report| report.0 == stage).count() > 3, "{stage}");
    }
    for pair in reports.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        assert!(pair[0].1 <= pair[1].1, "{pair:?}");
    }
}

fn real_coast(name: &str, region: [f64; 4], km: f64, settings: &[(&str, &str)]) -> Mesh {
    let length = format!("{km}km");
    let options = options(&[&[("h_min", &*length), ("h_max", &length)], settings].concat());
    let mesh = Mesh::generate_from_bathymetry(data(name), Some(region), &options).unwrap();
    mesh.check().unwrap();
    mesh
}

#[test]
fn a_real_ragged_coast_gets_no_short_edge() {
    let mesh =
        real_coast("jobs/chile.nc", [-76.0, -72.0, -54.0, -50.0], 29.0, &[("model", "adcirc")]);
    let worst = ["poorly_staggered", "hr_min"].map(figures(&mesh, Some(&constant(29e3))));
    assert!(worst[0] == 0.0 && worst[1] >= 0.65, "{worst:?}");
}

#[test]
fn a_low_corner_angle_leaves_land_between_two_shores() {
    for (km, surface) in [(50.0, "stereographic"), (48.0, "sphere")] {
        let settings = [("corner_angle", "60"), ("surface", surface)];
        let mesh = real_coast("jobs/lofoten.nc", [10.0, 18.0, 66.0, 70.0], km, &settings);
        assert_eq!(figures(&mesh, None)("poorly_staggered"), 0.0);
    }
}

#[test]
fn whole_cells_in_the_arctic_may_reach_beyond_the_region() {
    let mesh = real_coast("jobs/barents.nc", [40.0, 60.0, 73.0, 81.0], 45.0, &[("model", "mpas")]);
    assert!(mesh.region()[1] > 60.2 && reals(&mesh, "depths").iter().all(|&depth| depth >= 10.0));
}

#[test]
fn the_corners_of_a_region_in_open_water_stay() {
    let mesh =
        real_coast("jobs/region-corners.nc", [0.0, 10.0, 0.0, 10.0], 40.0, &[("model", "adcirc")]);
    let nodes = pairs(&mesh, "lonlats");
    for corner in rectangle([0.0, 10.0, 0.0, 10.0]) {
        assert!(nodes.iter().any(|&node| distance(node, corner) < 1e-6), "{corner:?}");
    }
    assert!(nodes.iter().flatten().all(|degrees| (-0.01..10.01).contains(degrees)));
}

#[test]
fn a_coast_far_finer_than_the_spacing_keeps_its_corners_and_its_isthmus() {
    // Two basins, parted by land a five-hundredth of the spacing wide.
    let basin = |side: f64| {
        let shore = (0..=8000)
            .map(|k| f64::from(k) / 800.0)
            .map(|y| [0.02 * (60.0 * y).sin() * (y * (10.0 - y)).min(1.0) + 0.001 * side, y]);
        let top = (1..=4000).map(|k| [side * (0.001 + f64::from(k) / 400.0), 10.0]);
        Vec::from_iter(shore.chain(top).chain([[10.001 * side, 0.0]]))
    };
    let mut domain = Domain::new(&options(&[]));
    [1.0, -1.0].into_iter().for_each(|side| domain.add_ring(&basin(side), None).unwrap());
    let mesh = primal_mesh(&domain, 1.0);
    assert_eq!(figures(&mesh, None)("pieces"), 2.0);
    assert!([10.001, -10.001].iter().all(|&x| pairs(&mesh, "points").contains(&[x, 10.0])));
}

#[test]
fn a_coast_that_was_cleaned_for_another_spacing_is_not_reused() {
    let mut cleaned = wavy_bay();
    cleaned.clean(Some(&constant(3.0)), &Options::default()).unwrap();
    for boundary in ["slide", "fixed"] {
        let (mesh, warnings) = generated_aloud(&cleaned, 0.5, &[("boundary", boundary)]);
        assert!(warnings.contains("cleaned for another spacing"), "{warnings}");
        assert_eq!(
            bits(&mesh),
            bits(&generated_aloud(&wavy_bay(), 0.5, &[("boundary", boundary)]).0)
        );
    }
    let (mesh, warnings) = generated_aloud(&cleaned, 3.0, &[("boundary", "fixed")]);
    assert!(!warnings.contains("cleaned"), "{warnings}");
    assert!(rim(&mesh).len() < 50);
    assert!(
        generated_aloud(&cleaned, 3.0, &[("corner_angle", "30")])
            .1
            .contains("another corner_angle")
    );
}

#[test]
fn cleaning_and_optimising_keep_the_same_corners() {
    // A quay between two straight walls on a ragged coast, and a kink in a smooth curve.
    let mut random = uniform(3);
    let ragged = (0..=200).map(|k| [20.0 - 0.1 * f64::from(k), 12.0 + 0.3 * random()]);
    let quay = Vec::from_iter([[0.0, 0.0], [9.0, -3.0], [20.0, 0.0]].into_iter().chain(ragged));
    let drop = Vec::from_iter((0..300).map(|k| {
        let angle = f64::from(k) * std::f64::consts::PI / 300.0;
        [30.0 * angle.sin(), 12.0 * (2.0 * angle).sin()]
    }));
    for (ring, corner) in [(quay, [9.0, -3.0]), (drop, [0.0, 0.0])] {
        let mut domain = Domain::new(&Options::default());
        domain.add_ring(&ring, None).unwrap();
        let mut mesh = generated_aloud(&domain, 0.7, &[]).0;
        let points = pairs(&mesh, "points");
        assert!(ints(&mesh, "pinned_vertices").iter().any(|&v| points[v as usize] == corner));
        mesh.set_pinned(&[]).unwrap();
        assert!(pairs(&optimised_aloud(&mesh, Some(1.1), &[]).0, "points").contains(&corner));
    }
}

#[test]
fn a_long_coast_is_cleaned_to_the_same_bits_on_any_number_of_threads() {
    let [one, three] = ["1", "3"].map(|threads| {
        let mut domain = planar_domain(&[snowflake(6)]);
        domain.clean(Some(&constant(0.03)), &options(&[("threads", threads)])).unwrap();
        domain.segments()
    });
    assert!(one.len() > 4000 && one == three, "{} and {}", one.len(), three.len());
}

#[test]
fn the_square_end_of_a_slot_holds_its_circumcentre() {
    for (width, depth) in [(0.5, 3.1), (0.75, 2.0), (0.75, 6.0), (0.9, 2.0)] {
        let domain = planar_domain(&[shore(finger(5.0, width, -depth))]);
        let warnings = generated_aloud(&domain, 1.0, &[("mode", "primal")]).1;
        assert!(!warnings.contains("poorly staggered"), "{width} by {depth}: {warnings}");
    }
}
