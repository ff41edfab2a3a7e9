//! Weights that give cells their areas.

use crate::common::{assert_refused, codes, diagnosed, failure, options, planar_domain, uniform};
use crate::diagram::{block, cells_of, coast, reals};
use covol::{Code, Diagram, Domain, ErrorKind, Options};

/// Each with a box for its points, many of which then lie on land.
fn domains() -> Vec<(Domain, [f64; 4])> {
    let mut region = Domain::new(&options(&[("coordinates", "lonlat")]));
    region.add_ring(&[[160.0, -10.0], [200.0, -10.0], [180.0, 30.0]], None).unwrap();
    let mut channel = Domain::periodic([8.0, 6.0], [true, false]).unwrap();
    channel.add_ring(&block([7.0, 9.5, 2.0, 3.0]), None).unwrap();
    vec![
        (planar_domain(&[block([0.0, 1.0, 0.0, 1.0])]), [0.0, 1.0, 0.0, 1.0]),
        (planar_domain(&coast()[..3]), [-2.0, 9.0, 0.0, 12.0]),
        (Domain::sphere(6371.0).unwrap(), [-180.0, 180.0, -90.0, 90.0]),
        (region, [160.0, 200.0, -10.0, 30.0]),
        (Domain::periodic([8.0, 6.0], [true, true]).unwrap(), [0.0, 3.0, 0.0, 6.0]),
        (channel, [0.0, 8.0, -1.0, 7.0]),
    ]
}

fn scattered(count: usize, [west, east, south, north]: [f64; 4], seed: u64) -> Vec<[f64; 2]> {
    let mut random = uniform(seed);
    (0..count)
        .map(|_| [west + (east - west) * random(), south + (north - south) * random()])
        .collect()
}

fn worst_miss(diagram: &Diagram, wanted: &[f64]) -> f64 {
    reals(diagram, "cell_areas")
        .iter()
        .zip(wanted)
        .map(|(area, wanted)| (area / wanted - 1.0).abs())
        .fold(0.0, f64::max)
}

#[test]
fn cells_get_equal_or_given_areas_in_every_kind_of_domain() {
    for (kind, (domain, bounds)) in domains().into_iter().enumerate() {
        for count in [1, 20, 300] {
            let (points, mut random) = (scattered(count, bounds, 7), uniform(8));
            let start = cells_of(&domain, &points, None);
            let shares = Vec::from_iter((0..count).map(|_| 0.1 + random()));
            let given = Vec::from_iter(
                shares.iter().map(|share| start.area() * share / shares.iter().sum::<f64>()),
            );
            for areas in [None, Some(&given[..])] {
                let (found, warnings) = diagnosed(&[], |options| start.with_areas(areas, options));
                assert_eq!(codes(&warnings), [], "{kind}, {count}");
                // The weights alone give those cells again.
                let again = cells_of(&domain, &points, Some(&reals(&found, "weights")));
                let wanted =
                    areas.map_or(vec![start.area() / count as f64; count], <[f64]>::to_vec);
                assert!(
                    worst_miss(&found, &wanted).max(worst_miss(&again, &wanted)) < 1e-9,
                    "{kind}, {count}"
                );
            }
        }
    }
}

#[test]
fn sites_move_to_their_centroids_if_asked() {
    for (kind, (domain, bounds)) in domains().into_iter().enumerate() {
        let start = cells_of(&domain, &scattered(60, bounds, 3), None);
        let (moved, warnings) =
            diagnosed(&[("move_sites", "yes")], |options| start.with_areas(None, options));
        let area = start.area() / 60.0;
        assert!(warnings.is_empty() && worst_miss(&moved, &[area; 60]) < 1e-9, "{kind}");
        let offsets = reals(&moved, "points").into_iter().zip(reals(&moved, "centroids"));
        assert!(
            offsets.map(|(site, centroid)| (site - centroid).abs()).fold(0.0, f64::max)
                <= 2e-3 * area.sqrt(),
            "{kind}"
        );
    }
}

#[test]
fn areas_that_cannot_be_met_are_refused_with_the_reason() {
    let (ponds, plain) = (
        planar_domain(&[block([0.0, 1.0, 0.0, 1.0]), block([5.0, 7.0, 0.0, 1.0])]),
        Options::default(),
    );
    let start = cells_of(&ponds, &[[0.2, 0.5], [0.7, 0.5], [6.0, 0.5]], None);
    assert!(
        worst_miss(&start.with_areas(Some(&[0.3, 0.7, 2.0]), &plain).unwrap(), &[0.3, 0.7, 2.0])
            < 1e-9
    );
    let refusal = failure(start.with_areas(None, &plain));
    assert!(
        refusal.code == Code::AreasUnmet
            && refusal.message.contains("in pieces")
            && refusal.place.position.is_some()
    );
    assert_refused(
        start.with_areas(Some(&[1.0, 1.0, 2.0]), &plain),
        ErrorKind::Argument,
        &["sum to 4.0", "0.75"],
    );
    assert_refused(
        start.with_areas(Some(&[1.0, 0.0, 2.0]), &plain),
        ErrorKind::Argument,
        &["point 1", "positive"],
    );
    assert_refused(start.with_areas(Some(&[3.0]), &plain), ErrorKind::Argument, &["areas"]);
    let repeated = cells_of(&ponds, &[[0.2, 0.5], [6.0, 0.5], [6.0, 0.5]], None);
    assert_refused(repeated.with_areas(None, &plain), ErrorKind::Argument, &["point 2", "repeats"]);
}
