//! A scene as PNG.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};
use tiny_skia::{Color, FillRule, Paint, PathBuilder, Pixmap, Stroke, Transform};

use super::colour::INK;
use super::scene::{Layer, Scene, Style, TEXT_ADVANCE, Text};
use crate::context::Pace;
use crate::error::{Result, error};

pub(super) fn encode(scene: &Scene, pace: &Pace) -> Result<Vec<u8>> {
    let [width, height] = scene.size;
    let mut canvas = Pixmap::new(width, height).ok_or_else(
        || error!(TooLarge, name: "width", "a picture of {width} by {height} pixels is too large"),
    )?;
    canvas.fill(Color::WHITE);
    scene.layers.iter().try_for_each(|layer| paint(&mut canvas, layer, pace))?;
    scene.texts.iter().for_each(|text| letter(&mut canvas, text));
    canvas
        .encode_png()
        .map_err(|cause| error!(Internal, "the picture could not be encoded: {cause}"))
}

fn paint(canvas: &mut Pixmap, layer: &Layer, pace: &Pace) -> Result<()> {
    let [red, green, blue] = layer.colour.0;
    let mut paint = Paint { anti_alias: !matches!(layer.style, Style::Tiles), ..Paint::default() };
    for batch in layer.batches() {
        pace.go_on()?;
        let mut builder = PathBuilder::new();
        for path in batch {
            builder.move_to(path[0][0], path[0][1]);
            path[1..].iter().for_each(|&[x, y]| builder.line_to(x, y));
        }
        let Some(path) = builder.finish() else { continue };
        match layer.style {
            Style::Tiles => {
                paint.set_color_rgba8(red, green, blue, 255);
                canvas.fill_path(&path, &paint, FillRule::Winding, Transform::identity(), None);
            }
            Style::Lines { width, opacity } => {
                paint.set_color_rgba8(red, green, blue, (255.0 * opacity) as u8);
                canvas.stroke_path(
                    &path,
                    &paint,
                    &Stroke { width, ..Stroke::default() },
                    Transform::identity(),
                    None,
                );
            }
        }
    }
    Ok(())
}

/// Writes in Latin-1; any other character becomes a question mark.
fn letter(canvas: &mut Pixmap, text: &Text) {
    let (width, [left, top]) = (canvas.width() as usize, text.top_left.map(|at| at as usize));
    let glyph = |character: char| get_raster(character, FontWeight::Regular, RasterHeight::Size20);
    for (place, glyph) in
        text.content.chars().filter_map(|c| glyph(c).or_else(|| glyph('?'))).enumerate()
    {
        for (y, row) in (top..).zip(glyph.rows()) {
            for (x, &ink) in (left + place * TEXT_ADVANCE as usize..width).zip(row) {
                let pixel = canvas.data_mut().iter_mut().skip(4 * (y * width + x));
                for (channel, dark) in pixel.zip(INK.0) {
                    *channel = ((u32::from(*channel) * u32::from(255 - ink)
                        + u32::from(dark) * u32::from(ink))
                        / 255) as u8;
                }
            }
        }
    }
}
