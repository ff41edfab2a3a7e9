//! What was given is in the mesh, or a warning with a code and a place says that it is not.

use covol::{ChangeKind, Code, Domain, Mesh, Options};

use crate::common::*;

const LARGEST: [(&str, &str); 1] = [("pieces", "largest")];

fn sea_and_lagoon() -> Domain {
    planar_domain(&[rectangle([0.0, 20.0, 0.0, 20.0]), rectangle([30.0, 38.0, 0.0, 8.0])])
}

fn audited(domain: &Domain, settings: &[(&str, &str)]) -> (Mesh, Vec<covol::Diagnostic>) {
    diagnosed(settings, |options| Mesh::generate(domain, Some(&constant(1.0)), options))
}

fn count(mesh: &Mesh, kind: ChangeKind) -> usize {
    mesh.changes().iter().filter(|change| change.kind == kind).count()
}

#[test]
fn a_gauge_near_the_shore_keeps_its_lagoon() {
    let (mut domain, gauge) = (sea_and_lagoon(), [37.7, 4.0]);
    domain.add_fixed_points(&[gauge]).unwrap();
    let (mesh, warnings) = audited(&domain, &LARGEST);
    let (points, pins) = (pairs(&mesh, "points"), ints(&mesh, "pinned_vertices"));
    assert!(pins.iter().any(|&pin| distance(points[pin as usize], gauge) < 1.0));
    assert_eq!(position(&warnings, Code::PointMoved), gauge);
}

#[test]
fn a_levee_that_goes_with_its_lagoon_is_listed() {
    let (mut domain, levee) = (sea_and_lagoon(), [[32.0, 4.0], [36.0, 4.0]]);
    domain.add_constraint(&levee, 7).unwrap();
    let (mesh, warnings) = audited(&domain, &LARGEST);
    assert_eq!(count(&mesh, ChangeKind::LineDropped), 1);
    assert!(!ints(&mesh, "constraint_tags").contains(&7));
    assert!(gap(position(&warnings, Code::LineDropped), &[levee]) < 1e-9);
    assert_eq!(codes(&audited(&domain, &[]).1), []);
}

#[test]
fn a_passage_that_touches_no_sea_is_not_listed_as_opened() {
    let mut domain = sea_and_lagoon();
    domain.add_passage(&[[24.0, 12.0], [27.0, 18.0]]).unwrap();
    let (mesh, warnings) = audited(&domain, &[]);
    assert_eq!((count(&mesh, ChangeKind::PassageOpened), rim_count(&mesh)), (0, 2));
    assert!(distance(position(&warnings, Code::PassageClosed), [25.5, 15.0]) < 4.0);
}

#[test]
fn passages_that_share_a_stretch_give_one_mesh_however_densely_they_are_drawn() {
    let [sparse, dense] = [1, 300].map(|parts| {
        let mut domain = sea_and_lagoon();
        for end in [[33.0, 2.0], [33.0, 6.5]] {
            let corners = [[18.0, 3.0], [23.0, 5.0], [26.0, 4.0], end];
            let stops = corners.windows(2).flat_map(|ends| {
                let at = move |share: f64| {
                    [0, 1].map(|k| ends[0][k] + share * (ends[1][k] - ends[0][k]))
                };
                (0..parts).map(move |part| at(f64::from(part) / f64::from(parts)))
            });
            domain.add_passage(&Vec::from_iter(stops.chain([end]))).unwrap();
        }
        let (mesh, warnings) = audited(&domain, &LARGEST);
        assert!(mesh.region()[1] > 37.9 && warnings.is_empty(), "{warnings:?}");
        bits(&mesh)
    });
    assert!(sparse == dense);
}

#[test]
fn a_short_edge_that_must_stay_is_placed() {
    let domain = planar_domain(&[[[0.0, 0.0], [9.0, 0.0], [9.0, 8.7], [8.7, 9.0], [0.0, 9.0]]]);
    let (_, warnings) = audited(&domain, &[("boundary", "fixed")]);
    assert!(distance(position(&warnings, Code::ShortEdges), [8.85, 8.85]) < 0.3);
    assert_eq!(codes(&audited(&domain, &[]).1), []);
}

/// A strip that winds round a point once and a quarter, so that its ends cover each other.
fn winding_strip() -> (Vec<[f64; 2]>, Vec<[i32; 3]>) {
    let rung = |k: i32| {
        let (angle, widening) = (0.4 * f64::from(k), 0.02 * f64::from(k));
        [2.0, 3.0].map(|radius| {
            [angle.cos(), angle.sin()].map(|along| 10.0 + (radius + widening) * along)
        })
    };
    let pairs =
        (0..19).flat_map(|k| [[2 * k, 2 * k + 1, 2 * k + 3], [2 * k, 2 * k + 3, 2 * k + 2]]);
    ((0..20).flat_map(rung).collect(), pairs.collect())
}

#[test]
fn an_overlap_is_found_on_every_surface() {
    let (points, triangles) = winding_strip();
    let build = |options: &Options| Mesh::builder(&points).triangles(&triangles).build(options);
    assert_eq!(failure(build(&Options::default())).code, Code::MeshOverlaps);
    for settings in [[("radius", "6371000")], [("period_x", "30")]] {
        // Released programs could read such a mesh, so they still can.
        let (mesh, warnings) = diagnosed(&settings, build);
        let place = position(&warnings, Code::Overlap);
        assert!((1.9..3.5).contains(&distance(place, [10.0; 2])), "{place:?}");
        assert_eq!(failure(mesh.check()).code, Code::MeshOverlaps);
    }
}
