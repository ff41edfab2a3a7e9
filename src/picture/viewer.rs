//! The part of the web page that can be panned and zoomed: its markup, and the mesh for its script.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::colour::{GREY, INK, LAND, RED, SHADES};
use super::guides::Ground;
use super::overlays::Overlay;
use super::places::{Group, Place, whereabouts};
use super::shading::Shading;
use super::{escaped, view};
use crate::context::Pace;
use crate::error::Result;
use crate::geometry::Point;
use crate::memory;
use crate::mesh::Mesh;
use crate::options::{Settings, Show};
use crate::topology::{FaceId, Id, NONE, PerFace, PerVertex, VertexId, face_of, sides};

/// A page holds at most about this many triangles, which take up to 45 bytes each.
const MOST_TRIANGLES: usize = 1_000_000;
/// A triangle's numbers as they are gathered, encoded, and copied into the page.
const TRIANGLE_BYTES: usize = 5 * 45;
/// Coordinates are whole numbers up to this, in units that the script need not know.
const SPAN: f64 = (1 << 30) as f64;
/// A triangle's marks are a bit for each corner whose cell is land, and then this one.
const POORLY_STAGGERED: u8 = 8;

/// Turns points into the script's whole numbers.
struct Frame {
    centre: Point,
    scale: f64,
    dimensions: usize,
}

impl Frame {
    fn of(mesh: &Mesh) -> Self {
        let used =
            || mesh.sites().ids().filter(|&v| mesh.topology().is_used(v)).map(|v| mesh.point(v));
        let centre = used().next().filter(|_| mesh.radius().is_none()).unwrap_or_default();
        let reach = used().map(|point| point.plus(-1.0, centre).norm()).fold(0.0, f64::max);
        Self { centre, scale: SPAN / reach, dimensions: mesh.surface().dimensions() }
    }

    fn coordinates(&self, point: Point) -> impl Iterator<Item = i32> {
        let moved = point.plus(-1.0, self.centre).xyz();
        moved.map(|coordinate| (coordinate * self.scale) as i32).into_iter().take(self.dimensions)
    }

    fn encoded(&self, points: impl Iterator<Item = Point>) -> String {
        encoded(points.flat_map(|point| self.coordinates(point)).flat_map(i32::to_le_bytes))
    }
}

fn encoded(bytes: impl Iterator<Item = u8>) -> String {
    BASE64_STANDARD.encode(Vec::from_iter(bytes))
}

/// All the triangles, or of a mesh that is too large those nearest to the places.
fn held_faces(mesh: &Mesh, groups: &[Group], most: usize) -> Vec<FaceId> {
    let topology = mesh.topology();
    if mesh.triangle_count() <= most {
        return topology.faces.ids().collect();
    }
    let (locator, mut is_held) = (mesh.locator(), PerFace::filled(false, mesh.triangle_count()));
    let points = groups.iter().flat_map(|group| &group.places).filter_map(|place| place.point);
    let mut is_new = |face: &FaceId| !std::mem::replace(&mut is_held[*face], true);
    let starts = points.map(|point| mesh.placement(&locator, point, None).face);
    let (mut held, mut next) = (Vec::from_iter(starts.filter(&mut is_new)), 0);
    while let Some(&face) = held.get(next).filter(|_| held.len() < most) {
        let beside = sides(face).into_iter().filter_map(|side| topology.twin(side)).map(face_of);
        held.extend(beside.filter(&mut is_new));
        next += 1;
    }
    held.sort_unstable();
    held
}

fn data(
    mesh: &Mesh,
    faces: &[FaceId],
    overlays: &[Overlay],
    frame: &Frame,
    settings: &Settings,
    pace: &Pace,
) -> Result<Value> {
    let topology = mesh.topology();
    let (mut names, mut vertices) = (PerVertex::filled(NONE, mesh.vertex_count()), Vec::new());
    let mut name = |vertex: VertexId| {
        if names[vertex] == NONE {
            names[vertex] = vertices.len() as u32;
            vertices.push(vertex);
        }
        names[vertex]
    };
    let corners = pace.over(faces).flat_map(|&face| topology.face(face).corners).map(&mut name);
    let triangles = encoded(corners.flat_map(u32::to_le_bytes));
    let marks = |&face: &FaceId| {
        let land = (0..)
            .zip(topology.face(face).corners)
            .filter(|(_, site)| mesh.attributes.land.binary_search(site).is_ok());
        let flaw = if mesh.triangle(face).is_poorly_staggered() { POORLY_STAGGERED } else { 0 };
        land.fold(flaw, |marks, (bit, _)| marks | 1 << bit)
    };
    let shading = Shading::of(mesh, settings, |_| true, pace)?.map(|Shading { values, scale, by_triangle }| {
        let shade = |index: usize| scale.shade(values[index]) as u8;
        let shades = match by_triangle {
            true => encoded(faces.iter().map(|face| shade(face.index()))),
            false => encoded(vertices.iter().map(|vertex| shade(vertex.index()))),
        };
        let palette = Vec::from_iter((0..SHADES).map(|shade| scale.colour(shade).0));
        json!({"shades": shades, "palette": palette, "byTriangle": by_triangle, "label": scale.label, "ticks": scale.ticks()})
    });
    let (window, eye) = view::window(mesh, settings, pace)?;
    let middle = match (eye, mesh.radius()) {
        (Some(eye), Some(radius)) => Point::default().plus(radius / eye.norm(), eye),
        _ => window.centre(),
    };
    let offset = eye.map_or([0.0; 2], |_| window.centre().coordinates().map(f64::abs));
    let size = [window.width() + 2.0 * offset[0], window.height() + 2.0 * offset[1]];
    let overlay = |Overlay { name, colour, width, segments }: &Overlay| json!({"name": name, "colour": colour.0, "width": width, "ends": frame.encoded(segments.iter().flatten().copied())});
    let ground = Ground::of(mesh);
    let data = json!({
        "dimensions": frame.dimensions,
        "frame": {"origin": frame.centre.coordinates(), "scale": frame.scale, "unit": ground.unit(), "metres": ground.metres},
        "overlays": Vec::from_iter(overlays.iter().map(overlay)),
        "periods": mesh.periods().map(|period| period * frame.scale),
        "start": {"centre": Vec::from_iter(frame.coordinates(middle)), "size": size.map(|side| side * frame.scale)},
        "edges": {"primal": settings.show != Show::Dual, "dual": settings.show != Show::Primal},
        "colours": {"land": LAND.0, "ink": INK.0, "grey": GREY.0, "flaw": RED.0},
        "sites": frame.encoded(pace.over(&vertices).map(|&vertex| mesh.point(vertex))),
        "duals": frame.encoded(pace.over(faces).map(|&face| mesh.dual_point(face))),
        "triangles": triangles,
        "marks": encoded(pace.over(faces).map(marks)),
        "shading": shading,
    });
    pace.go_on().map(|()| data)
}

fn list(group: &Group, mesh: &Mesh, frame: &Frame) -> String {
    let item = |place: &Place| match place.point {
        Some(point) => {
            let at =
                Vec::from_iter(frame.coordinates(point).map(|value| value.to_string())).join(",");
            format!(
                "<li><button data-at=\"{at}\" data-place=\"{}\">{}</button></li>\n",
                whereabouts(mesh, point),
                escaped(&place.label)
            )
        }
        None => format!("<li>{}</li>\n", escaped(&place.label)),
    };
    let (title, count) = (escaped(&group.title), group.places.len());
    let items = String::from_iter(group.places.iter().map(item));
    let (open, note) =
        (if group.verdict.is_some() && count > 0 { " open" } else { "" }, escaped(&group.note));
    format!(
        "<details{open}><summary>{title} ({count})</summary><p class=\"note\">{note}</p><ol>{items}</ol></details>\n"
    )
}

/// The viewer, and whether it holds every triangle.
pub(super) fn section(
    mesh: &Mesh,
    groups: &[Group],
    overlays: &[Overlay],
    settings: &Settings,
    pace: &Pace,
) -> Result<(String, bool)> {
    memory::ensure(mesh.triangle_count().min(MOST_TRIANGLES), TRIANGLE_BYTES, "triangles")?;
    let (frame, faces) = (Frame::of(mesh), held_faces(mesh, groups, MOST_TRIANGLES));
    let data = data(mesh, &faces, overlays, &frame, settings, pace)?;
    let lists = String::from_iter(groups.iter().map(|group| list(group, mesh, &frame)));
    let markup = include_str!("viewer/markup.html").replace("<!-- places -->", &lists);
    let script = concat!(
        include_str!("viewer/view.js"),
        include_str!("viewer/paint.js"),
        include_str!("viewer/guides.js"),
        include_str!("viewer/controls.js")
    );
    let section = format!(
        "{markup}<script type=\"application/json\" id=\"mesh\">{data}</script>\n<script>\n{script}</script>\n"
    );
    Ok((section, faces.len() == mesh.triangle_count()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_a_mesh_that_is_too_large_the_page_holds_the_triangles_round_its_places() {
        let mesh = crate::testing::lattice(40, 40, 0.2);
        let points = [Point::new(5.0, 5.0), Point::new(30.0, 20.0)];
        let places = points.map(|point| Place { label: String::new(), point: Some(point) }).into();
        let held = held_faces(&mesh, &[Group { places, ..Group::default() }], 200);
        assert!((200..204).contains(&held.len()));
        for point in points {
            let is_near =
                |face: &FaceId| mesh.surface().distance(mesh.centroid(*face), point) < 2.0;
            assert!(mesh.topology().faces.ids().filter(is_near).all(|face| held.contains(&face)));
        }
    }
}
