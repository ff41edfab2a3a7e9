//! What GDAL notes of a grid's first band in XML: within a GeoTIFF, or in an `.aux.xml` file beside it or an ESRI grid.

use std::path::Path;

use roxmltree::{Document, Node};

use super::{Axis, Source};
use crate::context::Context;
use crate::crs::Vertical;
use crate::error::{Error, Result, bail, error, warning};
use crate::io::stated::Stated;
use crate::io::{prj, text};

const SIDE_FILE: &str = "its .aux.xml file";

/// GDAL too reads the grid without notes that are damaged.
fn parse<'a>(xml: &'a str, what: &str, context: &Context) -> Option<Document<'a>> {
    let warn = |cause: &_| {
        context.warn(warning!(
            NotRead,
            "{what} is no XML: {cause}; any unit, scale or nodata value in it was not used"
        ))
    };
    Some(xml)
        .filter(|xml| !xml.trim().is_empty())
        .and_then(|xml| Document::parse(xml).inspect_err(warn).ok())
}

fn content<'a>(node: Node<'a, '_>) -> &'a str {
    node.text().unwrap_or_default().trim()
}

fn number(what: &str, text: &str) -> Result<f64> {
    text.trim().parse().map_err(|_| error!(Format, "its {what} is \"{text}\", which is no number"))
}

/// A later note outranks an earlier one.
fn note(stated: &mut Stated, role: &str, text: &str) -> Result<()> {
    match role {
        "scale" => stated.scale = Some(number(role, text)?),
        "offset" => stated.offset = Some(number(role, text)?),
        "nodatavalue" => stated.missing.push(number("nodata value", text)?),
        "unittype" => stated.units.insert(0, text.into()),
        // CF's attributes, which rioxarray and gdal_translate carry over as plain items.
        "units" => stated.units.push(text.into()),
        "positive" if ["up", "down"].contains(&&*text.to_lowercase()) => {
            stated.is_down = Some(text.eq_ignore_ascii_case("down"))
        }
        _ => {}
    }
    Ok(())
}

/// What an item of metadata is for.
fn role_of<'a>(item: Node<'a, '_>) -> &'a str {
    let plain = item.attribute("name").or(item.attribute("key"));
    item.attribute("role")
        .or(plain.filter(|name| ["units", "positive"].contains(name)))
        .unwrap_or_default()
}

/// Takes the notes in a GeoTIFF's own tag, and gives the band's description.
pub(super) fn read_tag(xml: &str, stated: &mut Stated, context: &Context) -> Result<String> {
    let mut description = String::new();
    if let Some(document) = parse(xml, "its tag of GDAL's metadata", context) {
        for item in document
            .descendants()
            .filter(|item| item.attribute("sample").is_none_or(|band| band == "0"))
        {
            match role_of(item) {
                "description" => description = content(item).into(),
                role => note(stated, role, content(item))?,
            }
        }
    }
    Ok(description)
}

/// The side file outranks the grid's own, as it does for GDAL.
pub(super) fn read_side_file(path: &Path, source: &mut Source, context: &Context) -> Result<()> {
    let Some(bytes) = prj::contents(&[prj::appended(path, ".aux.xml")], path, context) else {
        return Ok(());
    };
    let read = || {
        let xml = String::from_utf8_lossy(&text::decode(bytes)?).into_owned();
        let Some(document) = parse(&xml, SIDE_FILE, context) else { return Ok(()) };
        for part in document.root_element().children() {
            match part.tag_name().name() {
                "PAMRasterBand" if part.attribute("band") == Some("1") => {
                    for item in part.descendants() {
                        let role = match item.tag_name().name() {
                            "MDI" => role_of(item).into(),
                            _ if item.parent() != Some(part) => continue,
                            name => name.to_lowercase(),
                        };
                        note(&mut source.stated, &role, content(item))?;
                    }
                }
                "SRS" if !content(part).is_empty() => {
                    source.declared = prj::declared_in(content(part));
                    source.stated.vertical =
                        Vertical::from_wkt(content(part)).or(source.stated.vertical);
                }
                "GeoTransform" => {
                    let numbers = content(part).split(',').map(|text| number("GeoTransform", text));
                    let [x, width, 0.0, y, 0.0, height] = numbers.collect::<Result<Vec<_>>>()?[..]
                    else {
                        bail!(
                            Unsupported,
                            "its rows do not run along the axes; resample it with gdalwarp"
                        )
                    };
                    source.x = Axis::even("x", x + 0.5 * width, width, source.x.nodes.len())?;
                    source.y = Axis::even("y", y + 0.5 * height, height, source.y.nodes.len())?;
                }
                _ => {}
            }
        }
        Ok(())
    };
    read().map_err(|error: Error| error.within(SIDE_FILE))
}
