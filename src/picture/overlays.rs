//! The lines that are drawn over a mesh, in a picture and on the web page.

use std::path::Path;

use super::colour::{BROWN, GREEN, INK, MAGENTA, Rgb};
use crate::context::Pace;
use crate::error::Result;
use crate::geometry::{Point, Surface, longitude_near, subdivided};
use crate::io::read_domain;
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::topology::HalfEdge;

/// A coast is drawn with about so many segments at most, and at least with this many along its length.
const MOST_SEGMENTS: f64 = 2e5;
const FEWEST_SEGMENTS: f64 = 400.0;

pub(super) struct Overlay {
    /// What the legend calls it. The plain rim needs no word.
    pub name: Option<&'static str>,
    pub colour: Rgb,
    /// In pixels.
    pub width: f32,
    pub segments: Vec<[Point; 2]>,
}

/// The outline that the option `coast` names, on the mesh's surface.
fn given_coast(mesh: &Mesh, settings: &Settings, pace: &Pace) -> Result<Vec<[Point; 2]>> {
    let Some(name) = settings.coast.as_deref().filter(|&name| name != "none") else {
        return Ok(Vec::new());
    };
    let domain = read_domain(Path::new(name), settings, pace.context)?;
    let (axes, mut segments) = (domain.axes(), Vec::new());
    let way = axes.way_to(&mesh.axes(), domain.bounds()?, "the coast", &pace.context.muted())?;
    let point = |place| mesh.point_at(way.as_ref().map_or(place, |way| way.apply(place)));
    let shores = || {
        domain.shores().map(|[from, to]| match axes.is_lonlat {
            true => [from, Point::new(longitude_near(to.x, from.x), to.y)],
            false => [from, to],
        })
    };
    let length = |[from, to]: [Point; 2]| Surface::Plane.distance(from, to);
    let (total, mut skipped) = (shores().map(length).sum::<f64>(), None::<[Point; 2]>);
    memory::ensure(domain.size(), memory::growing::<[Point; 2]>(), "segments")?;
    for [from, to] in pace.over(shores()) {
        let ends =
            [skipped.take().filter(|short| short[1] == from).map_or(from, |short| short[0]), to];
        if MOST_SEGMENTS * length(ends) < total {
            skipped = Some(ends);
            continue;
        }
        let parts = (FEWEST_SEGMENTS * length(ends) / total).ceil() as u32;
        segments.extend(subdivided(ends, parts.max(1)).map(|ends| ends.map(point)));
    }
    Ok(segments)
}

/// From the lowest to the uppermost, without those that are empty.
pub(super) fn of(mesh: &Mesh, settings: &Settings, pace: &Pace) -> Result<Vec<Overlay>> {
    mesh.ensure_room(memory::growing::<[Point; 2]>())?;
    let topology = mesh.topology();
    let edges = |is_wanted: &dyn Fn(HalfEdge) -> bool| {
        let bound = pace
            .over(topology.edges())
            .filter(|&edge| topology.free_twin(edge).is_none() && is_wanted(edge));
        bound.map(|edge| mesh.end_points(edge)).collect()
    };
    let is_rim = |edge| topology.twin(edge).is_none();
    let is_open = |edge| {
        is_rim(edge) && mesh.edge_tag(edge) == settings.open_tag && mesh.periods() == [0.0; 2]
    };
    let overlays = [
        (Some("coast as given"), BROWN, 1.0, given_coast(mesh, settings, pace)?),
        (None, INK, 1.2, edges(&|edge| is_rim(edge) && !is_open(edge))),
        (Some("line"), GREEN, 2.2, edges(&|edge| !is_rim(edge))),
        (Some("open boundary"), MAGENTA, 3.0, edges(&is_open)),
    ];
    let drawn = overlays.into_iter().filter(|overlay| !overlay.3.is_empty());
    Ok(drawn
        .map(|(name, colour, width, segments)| Overlay { name, colour, width, segments })
        .collect())
}
