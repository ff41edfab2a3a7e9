//! Pictures of a mesh, and the report as a web page.

mod cells;
mod colour;
mod guides;
mod html;
mod legend;
mod map;
mod overlays;
mod places;
mod png;
mod scene;
mod shading;
mod svg;
mod view;
mod viewer;

use std::io::Write;
use std::path::Path;

use crate::error::{Result, bail, warning};
pub(crate) use html::page;

use crate::context::{Context, Pace};
use crate::diagram::Diagram;
use crate::io::{save, write_as};
use crate::mesh::Mesh;
use crate::options::{Format, Key, Settings, Show};
use crate::quality::Report;

enum Kind {
    Png,
    Svg,
    Vtk,
}

impl Kind {
    fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("png") => Ok(Self::Png),
            Some("svg") => Ok(Self::Svg),
            Some("vtu") => Ok(Self::Vtk),
            _ => bail!(
                Argument, file: path,
                "{}: a picture's name must end in .png, .svg or .vtu",
                path.display()
            ),
        }
    }
}

/// Fails now if no picture could have this name.
pub(crate) fn check_picture_name(path: &Path) -> Result<()> {
    Kind::of(path).map(drop)
}

pub(crate) fn plot(mesh: &Mesh, path: &Path, settings: &Settings, context: &Context) -> Result<()> {
    match Kind::of(path)? {
        Kind::Png | Kind::Svg => save_scene(path, context, |pace| {
            map::draw(mesh, &overlays::of(mesh, settings, pace)?, settings, pace)
        }),
        Kind::Vtk => {
            let keys = [Key::Colour, Key::Coast, Key::Window, Key::Width, Key::Title];
            settings.warn_of_idle(&keys, "a .vtu file holds data, not a picture", context);
            let format =
                if settings.show == Show::Dual { Format::VtkCells } else { Format::VtkTriangles };
            write_as(mesh, path, format, settings, context)
        }
    }
}

pub(crate) fn plot_diagram(
    diagram: &Diagram,
    path: &Path,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    if let Kind::Vtk = Kind::of(path)? {
        bail!(Argument, file: path, "{}: the name of a diagram's picture must end in .png or .svg", path.display());
    }
    save_scene(path, context, |pace| cells::draw(diagram, settings, pace))
}

fn save_scene(
    path: &Path,
    context: &Context,
    draw: impl FnOnce(&Pace) -> Result<scene::Scene>,
) -> Result<()> {
    let pace = &context.pace("picture");
    let scene = draw(pace)?;
    if let Kind::Svg = Kind::of(path)? {
        return save(path, context, |out| svg::write(&scene, out));
    }
    pace.reach(0.5)?;
    let bytes = png::encode(&scene, pace)?;
    save(path, context, |out| out.write_all(&bytes))
}

pub(crate) fn write_report(
    report: &Report,
    mesh: &Mesh,
    path: &Path,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let text = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("html" | "htm") => page(report, mesh, settings, context)?,
        Some("json") => report.to_json() + "\n",
        Some("" | "txt") => report.to_string(),
        _ => {
            context.warn(warning!(FormatChosen, file: path, "{} holds the plain table; a report's other endings are .html and .json",
                path.display()
            ));
            report.to_string()
        }
    };
    save(path, context, |out| out.write_all(text.as_bytes()))
}

/// Makes any text safe as the content or the attribute of an XML or HTML element.
fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => safe += &format!("&#{};", u32::from(character)),
            // XML has no way to write these.
            '\0'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => safe.push(char::REPLACEMENT_CHARACTER),
            _ => safe.push(character),
        }
    }
    safe
}
