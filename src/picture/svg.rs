//! A scene as SVG.

use std::io::{self, Write};

use super::colour::INK;
use super::escaped;
use super::scene::{Scene, Style, TEXT_ADVANCE, TEXT_HEIGHT};

pub(super) fn write(scene: &Scene, out: &mut impl Write) -> io::Result<()> {
    let [width, height] = scene.size;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    )?;
    // Whole hundredths of a pixel are short to write and quick to format.
    writeln!(out, r#"<g transform="scale(0.01)">"#)?;
    let mut digits = itoa::Buffer::new();
    for layer in &scene.layers {
        let look = match layer.style {
            Style::Tiles => format!(r#"fill="{}" shape-rendering="crispEdges""#, layer.colour),
            Style::Lines { width, opacity } => {
                format!(
                    r#"fill="none" stroke="{}" stroke-width="{:.0}" stroke-opacity="{opacity}""#,
                    layer.colour,
                    100.0 * width
                )
            }
        };
        for batch in layer.batches() {
            write!(out, r#"<path {look} d=""#)?;
            for path in batch {
                for (index, coordinate) in path.as_flattened().iter().enumerate() {
                    out.write_all(if index == 0 { b"M" } else { b" " })?;
                    out.write_all(digits.format((100.0 * coordinate) as i32).as_bytes())?;
                }
            }
            writeln!(out, r#""/>"#)?;
        }
    }
    writeln!(
        out,
        r#"</g><g font-family="monospace" font-size="{}" fill="{INK}">"#,
        (TEXT_ADVANCE / 0.6).round()
    )?;
    for text in &scene.texts {
        let [x, y] = text.top_left;
        writeln!(
            out,
            r#"<text x="{x}" y="{}">{}</text>"#,
            y + 0.75 * TEXT_HEIGHT,
            escaped(&text.content)
        )?;
    }
    writeln!(out, "</g></svg>")
}
