//! The places that the web page can jump to: failed checks, the worst elements, and changes to the coast.

use std::collections::BTreeMap;

use super::colour::number;
use super::guides::Ground;
use crate::checklist::{self, Verdict};
use crate::context::Context;
use crate::error::{ErrorKind, Result};
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::quality::{Element, METRICS, Report, ranked};

/// The metrics whose worst elements are listed, and what those elements are.
const RANKED: [(&str, &str); 7] = [
    ("qd", "triangle"),
    ("qt", "triangle"),
    ("angle", "triangle"),
    ("dual_ratio", "edge"),
    ("hr", "edge"),
    ("skew", "edge"),
    ("valence", "vertex"),
];

pub(super) struct Place {
    pub label: String,
    /// A check of the mesh as a whole has none.
    pub point: Option<Point>,
}

#[derive(Default)]
pub(super) struct Group {
    pub title: String,
    pub note: String,
    pub places: Vec<Place>,
    /// That of a group of checks.
    pub verdict: Option<Verdict>,
}

/// What a metric measures, and its ideal.
pub(super) fn meaning(metric: &str) -> String {
    let found = METRICS.iter().find(|known| known.name == metric);
    found.map_or(String::new(), |metric| {
        format!("{}. Ideal: {}.", metric.meaning.replace('`', ""), metric.ideal)
    })
}

/// A point as its reader would give it.
pub(super) fn whereabouts(mesh: &Mesh, point: Point) -> String {
    let planar = || {
        format!(
            "x {}{unit}, y {}{unit}",
            number(point.x, 8),
            number(point.y, 8),
            unit = Ground::of(mesh).unit()
        )
    };
    match mesh.on_earth().map(|lonlat| lonlat(point)) {
        Some(Point { x, y, .. }) if mesh.is_lonlat() => {
            format!("longitude {x:.5}, latitude {y:.5}")
        }
        Some(Point { x, y, .. }) => format!("{} (longitude {x:.5}, latitude {y:.5})", planar()),
        None => planar(),
    }
}

pub(super) fn all(
    report: &Report,
    mesh: &Mesh,
    settings: &Settings,
    context: &Context,
) -> Result<Vec<Group>> {
    let mut groups = Vec::from_iter(failed_checks(mesh, settings, context)?);
    for (metric, element) in RANKED.into_iter().filter(|ranked| report.varies(ranked.0)) {
        let lists = match report.ends(metric) {
            Some([low, high]) => vec![("Lowest", &low[..]), ("Highest", &high[..])],
            None => vec![("Worst", report.worst(metric).unwrap_or_default())],
        };
        groups.extend(lists.into_iter().map(|(which, list)| Group {
            title: format!("{which} {metric}"),
            note: meaning(metric),
            places: list.iter().map(|found| place_of(found, element)).collect(),
            verdict: None,
        }));
    }
    groups.extend(
        [false, true].map(|is_high| edges(mesh, is_high, context)).into_iter().chain(changes(mesh)),
    );
    groups.retain(|group| !group.places.is_empty() || group.verdict.is_some());
    Ok(groups)
}

/// Those of the model that the settings name, or else of the one that the mesh was generated for.
fn failed_checks(mesh: &Mesh, settings: &Settings, context: &Context) -> Result<Option<Group>> {
    let mut known = std::iter::once(settings).chain(&mesh.attributes.generation);
    let Some((model, settings)) = known.find_map(|settings| Some((settings.model?, settings)))
    else {
        return Ok(None);
    };
    let place = |(label, position): (String, Option<[f64; 2]>)| Place {
        label,
        point: position.map(|[x, y]| mesh.point_at(Point::new(x, y))),
    };
    let (verdict, places) = match checklist::of_mesh(mesh, settings, &context.muted()) {
        Ok(list) => (list.verdict(), list.findings().map(place).collect()),
        // As when no whole cell is left.
        Err(error) if error.kind() == ErrorKind::Mesh => {
            (Verdict::Failed, vec![Place { label: error.to_string(), point: None }])
        }
        Err(error) => return Err(error),
    };
    let note = ["meets every requirement of", "goes against the advice of", "fails the checks for"]
        [verdict as usize];
    Ok(Some(Group {
        title: format!("Failed or doubtful checks for {}", model.word()),
        note: format!("This mesh {note} {}.", model.word()),
        places,
        verdict: Some(verdict),
    }))
}

fn place_of(found: &Element, element: &str) -> Place {
    let coordinate = |axis: usize| found.position.get(axis).copied().unwrap_or(0.0);
    Place {
        label: format!("{} at {element} {}", number(found.value, 4), found.index),
        point: Some(Point { x: coordinate(0), y: coordinate(1), z: coordinate(2) }),
    }
}

fn edges(mesh: &Mesh, is_high: bool, context: &Context) -> Group {
    let (edges, unit, pace) =
        (&mesh.edges().half_edges, Ground::of(mesh).unit(), context.pace("picture"));
    let lengths = pace.over(edges).map(|&edge| mesh.length(edge)).enumerate();
    let place = |(index, length)| Place {
        label: format!("{}{unit} at edge {index}", number(length, 4)),
        point: Some(mesh.midpoint(edges[index])),
    };
    let (title, places) = (
        if is_high { "Longest edges" } else { "Shortest edges" },
        ranked(is_high, lengths, &|_| true),
    );
    Group {
        title: title.into(),
        places: places.into_iter().map(place).collect(),
        ..Group::default()
    }
}

fn changes(mesh: &Mesh) -> impl Iterator<Item = Group> {
    let mut kinds = BTreeMap::<_, Vec<Place>>::new();
    for change in mesh.changes() {
        let at = Point::new(change.position[0], change.position[1]);
        kinds
            .entry(change.kind)
            .or_default()
            .push(Place { label: at.to_string(), point: Some(mesh.point_at(at)) });
    }
    kinds.into_iter().map(|(kind, places)| Group {
        title: format!("Change: {}", kind.name()),
        places,
        ..Group::default()
    })
}
