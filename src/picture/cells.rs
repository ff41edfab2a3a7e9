//! Lays a diagram out as a scene: its cells, coloured by their areas, and its sites.

use super::colour::{INK, SHADES, Scale, WHITE, labelled};
use super::guides::Ground;
use super::legend;
use super::scene::{Layer, Pixel, Scene, Style};
use super::shading::SPACING_COLOURS;
use super::view::{View, faded, window_on};
use crate::context::Pace;
use crate::diagram::Diagram;
use crate::error::Result;
use crate::geometry::{Point, Surface, arc_stops};
use crate::memory;
use crate::options::{Colour, Key, Settings};

/// On a sphere, sides are followed in steps of this many radians.
const STEP: f64 = 0.03;
/// The points that a side adds to the layers: in its cell's tile and outline, and its share of the site's mark.
const PIXELS_A_SIDE: usize = 4;
/// Half the width of the mark at a site, in pixels.
const MARK: f32 = 1.0;

pub(super) fn draw(diagram: &Diagram, settings: &Settings, pace: &Pace) -> Result<Scene> {
    diagram.ensure_room(PIXELS_A_SIDE * memory::growing::<Pixel>())?;
    memory::ensure(settings.width.pow(2), 2 * memory::growing::<[u8; 4]>(), "pixels")?;
    settings.warn_of_idle(
        &[Key::Show, Key::Coast],
        "a diagram has no triangles, and its coast is as it was given",
        pace.context,
    );
    if settings.colour != Colour::None {
        settings.warn_of_idle(&[Key::Colour], "a diagram is coloured by area", pace.context);
    }
    let (surface, points) = (diagram.surface(), 0..diagram.cell_count());
    let sphere = if let Surface::Sphere(sphere) = surface { Some(sphere) } else { None };
    let corners =
        || pace.over(points.clone()).flat_map(|point| diagram.polygons(point)).flatten().flatten();
    let window = window_on(corners, sphere, None, settings)?;
    pace.go_on()?;
    let view = View::new(window, [0.0; 2], settings.width as f32);
    let ground = Ground::new(surface, None, diagram.axes());
    let path = |ring: &[Point]| {
        let stops = Vec::from_iter(arc_stops(surface, ring, STEP).chain([ring[0]]));
        seen_part(&stops, window.1).map(|point| view.pixel(point)).collect::<Vec<_>>()
    };

    let areas = points.clone().map(|point| diagram.cell(point).1).filter(|&area| area > 0.0);
    let (low, high) =
        areas.fold((f64::MAX, 0.0f64), |(low, high), area| (low.min(area), high.max(area)));
    let scale = Scale {
        label: labelled("cell area", ground.metres.map(|_| ground.unit() + "²")),
        low,
        high: high.max(1.01 * low),
        is_logarithmic: true,
        colours: SPACING_COLOURS,
    };
    let scale = Some(scale).filter(|_| settings.colour != Colour::None);
    let colour = |shade| scale.as_ref().map_or(WHITE, |scale| scale.colour(shade));
    let mut shades =
        Vec::from_iter((0..SHADES).map(|shade| Layer::new(Style::Tiles, colour(shade))));
    let (mut outlines, mut sites) = (faded(INK, 0.8), Layer::new(Style::Tiles, INK));
    for point in pace.over(points.clone()) {
        let (site, area) = diagram.cell(point);
        for rings in diagram.polygons(point) {
            let paths =
                Vec::from_iter(rings.iter().map(|ring| path(ring)).filter(|path| !path.is_empty()));
            // Each hole hangs on the first corner by a line without width.
            let tile = Vec::from_iter(
                paths.iter().flat_map(|path| path.iter().chain(&paths[0][..1]).copied()),
            );
            view.add(&mut shades[scale.as_ref().map_or(0, |scale| scale.shade(area))], &tile);
            if let Some(fade) = view.fade(area.sqrt()) {
                paths.iter().for_each(|path| view.add(&mut outlines[fade], path));
            }
        }
        if view.fade(area.sqrt()) > Some(1) {
            let [x, y] = view.pixel(site.point);
            view.add(
                &mut sites,
                &[
                    [x - MARK, y - MARK],
                    [x + MARK, y - MARK],
                    [x + MARK, y + MARK],
                    [x - MARK, y + MARK],
                ],
            );
        }
    }
    pace.go_on()?;
    let layers = [view.land()].into_iter().chain(shades).chain(outlines).chain([sites]).collect();
    let mut scene = ground.scene(&view, layers, corners());
    legend::add(&mut scene, settings, scale.as_ref(), &[]);
    pace.go_on().map(|()| scene)
}

/// A path, with what is behind the globe drawn to just within its edge. Nothing, if all is.
fn seen_part(path: &[Point], eye: Option<Point>) -> impl Iterator<Item = Point> {
    let height = move |point: Point| eye.map_or(0.0, |eye| point.dot(eye) / eye.dot(eye));
    let shows = path.iter().any(|&point| height(point) >= 0.0);
    path.iter().filter(move |_| shows).map(move |&point| {
        match eye.filter(|_| height(point) < 0.0) {
            Some(eye) => {
                let flat = point.plus(-(1.0 + 1e-6) * height(point), eye);
                flat.times(point.norm() / flat.norm())
            }
            None => point,
        }
    })
}
