//! Pictures of a mesh, and the report as a web page.

mod colour;
mod html;
mod map;
mod png;
mod scene;
mod svg;

use std::io::Write;
use std::path::Path;

use crate::error::{Result, bail};
use crate::io::{Format, save};
use crate::mesh::Mesh;
use crate::options::{Key, Options};
use crate::quality::Report;

impl Mesh {
    /// Draws the mesh as the path's extension says: `.png`, `.svg`, or `.vtu` for ParaView.
    pub fn plot(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let path = path.as_ref();
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("png") => {
                let bytes = png::encode(&map::draw(self, options)?)?;
                save(path, options, |out| out.write_all(&bytes))
            }
            Some("svg") => {
                let scene = map::draw(self, options)?;
                save(path, options, |out| svg::write(&scene, out))
            }
            Some("vtu") if options.word(Key::Show) == "dual" => {
                self.write_as(path, Format::VtkCells, options)
            }
            Some("vtu") => self.write_as(path, Format::VtkTriangles, options),
            _ => bail!(
                Argument,
                "{}: a picture's name must end in .png, .svg or .vtu",
                path.display()
            ),
        }
    }
}

impl Report {
    /// One self-contained web page, with a map of `mesh`, the histograms and the table.
    pub fn to_html(&self, mesh: &Mesh, options: &Options) -> Result<String> {
        html::page(self, mesh, options)
    }

    /// Writes the report as the path's extension says: `.html`, `.json`, or else the table.
    pub fn write(&self, mesh: &Mesh, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let path = path.as_ref();
        let text = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("html" | "htm") => self.to_html(mesh, options)?,
            Some("json") => self.to_json() + "\n",
            _ => self.to_string(),
        };
        save(path, options, |out| out.write_all(text.as_bytes()))
    }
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
