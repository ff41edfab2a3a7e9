//! Reads the file as Fortran's list-directed input would: leading fields count, and the rest is a remark.

use std::collections::BTreeSet;

use super::{LAND_TAG, PLAIN_TYPES, TYPED_TAG, is_island};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::{Point, Projection};
use crate::io::contents::{Contents, NodeNames};
use crate::io::text::Cursor;
use crate::mesh::Mesh;
use crate::options::Settings;

/// If the text has a title and then two counts: the title, and a cursor at the counts.
pub(crate) fn recognise(text: &[u8]) -> Option<(String, Cursor<'_>)> {
    let after_title = |skips_comments: bool| {
        let mut cursor = Cursor::listed(text);
        _ = skips_comments && cursor.find_content();
        let title = String::from_utf8_lossy(cursor.rest_of_line()).into_owned();
        cursor.next_line();
        cursor.find_content();
        let mut ahead = cursor.clone();
        ahead.int().and(ahead.int()).ok().filter(|_| !ahead.take(b';'))?;
        ahead.next_line();
        let has_node = ahead.find_content() && (0..4).all(|_| ahead.real().is_ok());
        Some((has_node, title, cursor))
    };
    let is_other = |title: &str| {
        ["POINT=", "$"].iter().any(|start| title.to_uppercase().replace(' ', "").starts_with(start))
    };
    let found = [true, false]
        .into_iter()
        .filter_map(after_title)
        .filter(|found| found.0 || !is_other(&found.1));
    found.max_by_key(|found| found.0).map(|(_, title, cursor)| (title, cursor))
}

/// What covol's own titles say of the coordinates.
fn declared<'a>(title: &'a str, name: &str) -> Option<&'a str> {
    let own = title.rsplit_once("; ").filter(|_| title.contains("covol "))?.1;
    own.split(' ').find_map(|word| word.strip_prefix(name)?.strip_prefix('='))
}

pub(crate) fn read(
    title: &str,
    text: Cursor,
    is_named_lonlat: bool,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    let mut text = text.watched_by(context);
    let (line, element_count, node_count) =
        (text.line(), text.count("elements")?, text.count("nodes")?);
    let mut contents = Contents { history: Mesh::history_in(title), ..Default::default() };
    let mut names = Vec::new();
    text.rows(node_count, "nodes", line, |text| {
        let has_comma = text.rest_of_line().contains(&b',');
        names.push((text.int()?, text.line()));
        contents.points.push(Point::new(text.real()?, text.real()?));
        contents.depths.push(text.real()?);
        if has_comma && text.clone().real().is_ok() {
            return Err(text
                .error("this node has commas and too many numbers; write decimals with a point"));
        }
        Ok(())
    })?;
    let names = NodeNames::new(&names)?;
    text.rows(element_count, "elements", line, |text| {
        let (name, corners) = (text.int()?, text.int()?);
        if corners != 3 {
            bail!(Unsupported, "line {}: element {name} has {corners} corners; give triangles only, and check the counts on line {line}", text.line());
        }
        let mut corner = || names.index(text.int()?, text.line());
        contents.triangles.push([corner()?, corner()?, corner()?]);
        Ok(())
    })?;
    if !boundaries(&mut text, &names, &mut contents, settings, context)?
        && declared(title, "coordinates").is_some()
    {
        return Err(
            text.error("the boundaries that covol wrote are missing; the file is cut short")
        );
    }

    if declared(title, "depths") == Some("none")
        && contents.depths.iter().all(|&depth| depth == 0.0)
    {
        contents.depths.clear();
    }
    let number = |name: &str| declared(title, name)?.parse::<f64>().ok();
    let centre = number("centre_lon")
        .zip(number("centre_lat"))
        .filter(|(x, y)| x.abs() <= 720.0 && y.abs() <= 90.0);
    contents.projection = centre.map(|(x, y)| Projection::about(Point::new(x, y)));
    let in_degrees = declared(title, "coordinates")
        .map(|word| word == "lonlat")
        .or(is_named_lonlat.then_some(true));
    contents.interpret(in_degrees, number("radius"), settings, context)?;
    contents.build(context)
}

/// Says whether the file has both lists.
fn boundaries(
    text: &mut Cursor,
    names: &NodeNames,
    contents: &mut Contents,
    settings: &Settings,
    context: &Context,
) -> Result<bool> {
    let mut listed = BTreeSet::new();
    for (what, is_open) in [("open boundaries", true), ("land boundaries", false)] {
        text.next_line();
        if !text.find_content() {
            return Ok(false);
        }
        let (line, count) = (text.line(), text.count(what)?);
        if text.clone().int().is_ok() {
            return Err(text.error(format_args!(
                "expected the number of {what} alone; check the counts of what comes before"
            )));
        }
        // The total is often wrong, and not needed.
        text.next_line();
        if !text.find_content() && count == 0 {
            return Ok(false);
        }
        text.int()?;
        text.rows(count, what, line, |text| {
            let (line, length, kind) = (text.line(), text.count("nodes")?, text.clone().int().unwrap_or(0));
            let tag = match kind {
                _ if is_open => settings.open_tag,
                0 | 1 => LAND_TAG,
                _ if PLAIN_TYPES.contains(&kind) => TYPED_TAG + kind,
                _ => {
                    context.warn(format_args!("line {line}: a boundary of type {kind} was read as land, without its heights and coefficients"));
                    LAND_TAG
                }
            };
            let mut banks = vec![Vec::new(); if !is_open && [4, 24, 64, 5, 25].contains(&kind) { 2 } else { 1 }];
            text.rows(length, "nodes", line, |text| {
                banks.iter_mut().try_for_each(|bank| names.index(text.int()?, text.line()).map(|node| bank.push(node)))
            })?;
            for mut bank in banks {
                bank.extend(bank.first().copied().filter(|_| !is_open && is_island(kind)));
                for pair in bank.windows(2).filter(|pair| pair[0] != pair[1]) {
                    if listed.insert((pair[0].min(pair[1]), pair[0].max(pair[1]))) {
                        contents.constraints.push([pair[0], pair[1]]);
                        contents.constraint_tags.push(tag);
                    }
                }
            }
            Ok(())
        })?;
    }
    text.next_line();
    if text.find_content() && text.clone().int().is_ok() {
        return Err(text.error(
            "numbers follow the last land boundary; check its count, and the number of boundaries",
        ));
    }
    Ok(true)
}
