//! The places that the web page can jump to: failed checks, the worst elements, and changes to the coast.

use std::collections::BTreeMap;

use crate::checklist;
use crate::context::Context;
use crate::error::{ErrorKind, Result};
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::quality::{Element, Report};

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

pub(super) struct Group {
    pub title: String,
    pub places: Vec<Place>,
}

pub(super) fn all(
    report: &Report,
    mesh: &Mesh,
    settings: &Settings,
    context: &Context,
) -> Result<Vec<Group>> {
    let mut groups = Vec::from_iter(failed_checks(mesh, settings, context)?);
    groups.extend(RANKED.iter().filter_map(|&(metric, element)| worst(report, metric, element)));
    groups.extend(changes(mesh));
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
    let places = match checklist::of_mesh(mesh, settings, &context.muted()) {
        Ok(list) => list.findings().map(place).collect(),
        // As when no whole cell is left.
        Err(error) if error.kind() == ErrorKind::Mesh => {
            vec![Place { label: error.to_string(), point: None }]
        }
        Err(error) => return Err(error),
    };
    Ok(Some(Group { title: format!("Failed or doubtful checks for {}", model.word()), places }))
}

fn worst(report: &Report, metric: &str, element: &str) -> Option<Group> {
    let place = |found: &Element| {
        let coordinate = |axis: usize| found.position.get(axis).copied().unwrap_or(0.0);
        Place {
            label: format!("{} at {element} {}", (found.value * 1e4).round() / 1e4, found.index),
            point: Some(Point { x: coordinate(0), y: coordinate(1), z: coordinate(2) }),
        }
    };
    let places =
        report.worst(metric).ok().filter(|_| report.varies(metric))?.iter().map(place).collect();
    Some(Group { title: format!("Worst {metric}"), places })
}

fn changes(mesh: &Mesh) -> impl Iterator<Item = Group> {
    let mut kinds = BTreeMap::<_, Vec<Place>>::new();
    for change in mesh.changes() {
        let at = Point::new(change.position[0], change.position[1]);
        let place = Place { label: at.brief(), point: Some(mesh.point_at(at)) };
        kinds.entry(change.kind).or_default().push(place);
    }
    kinds
        .into_iter()
        .map(|(kind, places)| Group { title: format!("Change: {}", kind.name()), places })
}
