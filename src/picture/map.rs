//! Lays a mesh out as a scene: its colours, edges and marks.

use super::colour::{GREY, INK, LAND, RED, SHADES, WHITE};
use super::guides::Ground;
use super::legend;
use super::overlays::Overlay;
use super::scene::{Layer, Pixel, Scene, Style};
use super::shading::Shading;
use super::view::{View, faded, window};
use crate::arrays;
use crate::context::Pace;
use crate::error::Result;
use crate::memory;
use crate::mesh::Mesh;
use crate::options::{Settings, Show};
use crate::topology::{FaceId, VertexId, face_of};

/// The points that a vertex or triangle adds to the layers: its tiles, and its edges of both kinds.
const PIXELS_AN_ELEMENT: usize = 11;

pub(super) fn draw(
    mesh: &Mesh,
    overlays: &[Overlay],
    settings: &Settings,
    pace: &Pace,
) -> Result<Scene> {
    pace.go_on()?;
    mesh.ensure_room(arrays::ARRAY_BYTES + PIXELS_AN_ELEMENT * memory::growing::<Pixel>())?;
    memory::ensure(settings.width.pow(2), 2 * memory::growing::<[u8; 4]>(), "pixels")?;
    let window = window(mesh, settings, pace)?;
    pace.go_on()?;
    let view = View::new(window, mesh.periods(), settings.width as f32);
    let (show, topology) = (settings.show, mesh.topology());
    let site = |vertex: VertexId| view.pixel(mesh.point(vertex));
    let corners = |face: FaceId| topology.face(face).corners.map(site);
    // Under the cells, because those of a poorly staggered mesh need not cover it.
    let mut sea = Layer::new(Style::Tiles, WHITE);
    pace.over(topology.live_faces()).for_each(|face| view.add(&mut sea, &corners(face)));
    let mut layers = vec![view.land(), sea];

    let shading = Shading::of(mesh, settings, |point| view.shows(point), pace)?;
    if let Some(Shading { values, scale, by_triangle }) = &shading {
        let mut shades: Vec<Layer> =
            (0..SHADES).map(|shade| Layer::new(Style::Tiles, scale.colour(shade))).collect();
        let mut polygon = Vec::new();
        for (index, &value) in (0..).zip(pace.over(values)) {
            polygon.clear();
            match by_triangle {
                true => polygon.extend(corners(FaceId(index))),
                false => polygon.extend(mesh.cell(VertexId(index)).map(|point| view.pixel(point))),
            }
            view.add(&mut shades[scale.shade(value)], &polygon);
        }
        layers.extend(shades.into_iter().filter(|layer| layer.colour != WHITE));
    }

    let mut culled = Layer::new(Style::Tiles, LAND);
    for &site in pace.over(&mesh.attributes.land) {
        view.add(&mut culled, &Vec::from_iter(mesh.cell(site).map(|point| view.pixel(point))));
    }
    layers.push(culled);

    let (mut flawed, mut rings) =
        (Layer::new(Style::Tiles, RED), Layer::new(Style::Lines { width: 1.0, opacity: 1.0 }, RED));
    let mut flaw_count = 0;
    for (face, triangle) in mesh
        .topology()
        .faces
        .ids()
        .zip(pace.over(mesh.triangles()))
        .filter(|(_, triangle)| triangle.is_poorly_staggered())
    {
        flaw_count += 1;
        view.add(&mut flawed, &corners(face));
        // One that is too small to see gets a diamond round it.
        if triangle.area * view.scale * view.scale < 12.0 {
            let [x, y] = view.pixel(mesh.centroid(face));
            view.add(
                &mut rings,
                &[[x - 4.0, y], [x, y - 4.0], [x + 4.0, y], [x, y + 4.0], [x - 4.0, y]],
            );
        }
    }
    layers.push(flawed);

    let (mut primal, mut dual) = (
        faded(
            if show == Show::Both { GREY } else { INK },
            if show == Show::Both { 0.5 } else { 0.8 },
        ),
        faded(INK, 0.8),
    );
    for edge in pace.over(topology.edges()) {
        let ends = topology.ends(edge).map(site);
        let Some(fade) = view.fade(mesh.length(edge)) else { continue };
        if show != Show::Dual {
            view.add(&mut primal[fade], &ends);
        }
        if show != Show::Primal {
            let far = topology
                .twin(edge)
                .map_or_else(|| mesh.crossing(edge), |twin| mesh.dual_point(face_of(twin)));
            view.add(
                &mut dual[fade],
                &[mesh.dual_point(face_of(edge)), far].map(|point| view.pixel(point)),
            );
        }
    }
    layers.extend(primal.into_iter().chain(dual));
    let mut keys = vec![(RED, format!("poorly staggered: {flaw_count}"))];
    for Overlay { name, colour, width, segments } in overlays {
        let mut layer = Layer::new(Style::Lines { width: *width, opacity: 1.0 }, *colour);
        pace.over(segments).for_each(|ends| view.add(&mut layer, &ends.map(|end| view.pixel(end))));
        layers.push(layer);
        keys.extend(name.map(|name| (*colour, name.into())));
    }
    layers.push(rings);

    let sites = pace.over(mesh.sites().ids()).filter(|&vertex| topology.is_used(vertex));
    let mut scene = Ground::of(mesh).scene(&view, layers, sites.map(|vertex| mesh.point(vertex)));
    pace.go_on()?;
    legend::add(&mut scene, settings, shading.as_ref().map(|shading| &shading.scale), &keys);
    Ok(scene)
}
