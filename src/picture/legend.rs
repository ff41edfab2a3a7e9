//! The bands above and below a picture's map: its title, its colour scale and its keys.

use super::colour::{GREY, Rgb, SHADES, Scale, WHITE};
use super::scene::{Layer, Scene, Style, TEXT_ADVANCE, TEXT_HEIGHT, Text};
use super::view::HEAD;
use crate::options::Settings;

/// The band below the map, in pixels. It has room for four keys.
const FOOT: f32 = 92.0;

/// Blanks the bands, which also trims the map, and fills them.
pub(super) fn add(
    scene: &mut Scene,
    settings: &Settings,
    scale: Option<&Scale>,
    keys: &[(Rgb, String)],
) {
    scene.size[1] += FOOT as u32;
    let [width, height] = scene.size.map(|pixels| pixels as f32);
    let (top, bar) = (height - FOOT + 8.0, (0.45 * width).min(420.0));
    let mut bands = Layer::new(Style::Tiles, WHITE);
    bands.add_box([0.0, 0.0], [width, HEAD]);
    bands.add_box([0.0, height - FOOT], [width, height]);
    scene.layers.push(bands);
    let mut write =
        |x: f32, y: f32, content: String| scene.texts.push(Text { top_left: [x, y], content });
    write(10.0, 6.0, settings.title.clone().unwrap_or_default());
    let left =
        width - 10.0 - TEXT_ADVANCE * keys.iter().map(|key| key.1.len()).max().unwrap_or(0) as f32;
    for (row, (colour, name)) in keys.iter().enumerate() {
        let (mut key, y) = (Layer::new(Style::Tiles, *colour), top + TEXT_HEIGHT * row as f32);
        key.add_box([left - 22.0, y + 3.0], [left - 8.0, y + 17.0]);
        scene.layers.push(key);
        write(left, y, name.clone());
    }

    let Some(scale) = scale else { return };
    write(10.0, top, scale.label.clone());
    for (k, tick) in scale.ticks().into_iter().enumerate() {
        let share = 0.5 * k as f32;
        write(10.0 + share * (bar - TEXT_ADVANCE * tick.len() as f32), top + 46.0, tick);
    }
    let along = |shade: usize| 10.0 + bar * shade as f32 / SHADES as f32;
    for shade in 0..SHADES {
        let mut layer = Layer::new(Style::Tiles, scale.colour(shade));
        layer.add_box([along(shade), top + 25.0], [along(shade + 1), top + 43.0]);
        scene.layers.push(layer);
    }
    let mut frame = Layer::new(Style::Lines { width: 1.0, opacity: 1.0 }, GREY);
    frame.add_box([10.0, top + 25.0], [10.0 + bar, top + 43.0]);
    scene.layers.push(frame);
}
