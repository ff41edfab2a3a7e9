//! Reads the file as Fortran's list-directed input would: leading fields count, and the rest is a remark.

use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::Point;
use crate::io::contents::{Contents, NodeNames};
use crate::io::text::Cursor;
use crate::io::title::declared;
use crate::mesh::{BoundaryKind, BoundaryList, Mesh};
use crate::options::Settings;
use crate::topology::VertexId;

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

pub(crate) fn read(
    title: &str,
    text: Cursor,
    is_named_lonlat: bool,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    let mut text = text.watched_by(context);
    let (mut contents, names) = contents(&mut text)?;
    let mut wrong_totals = 0;
    let (lists, is_whole) = boundaries(&mut text, &names, &mut wrong_totals, context)?;
    if !is_whole && declared(title, "coordinates").is_some() {
        return Err(
            text.error("the boundaries that covol wrote are missing; the file is cut short")
        );
    }
    if is_whole || !lists.is_empty() {
        contents.set_boundaries(lists, settings.open_tag);
    }
    contents.node_names = names.unless_plain();
    contents.interpret_titled(title, is_named_lonlat.then_some(true), settings, context)?;
    let mut mesh = contents.build(context)?;
    mesh.attributes.as_read.wrong_totals = Some(wrong_totals);
    Ok(mesh)
}

/// The nodes with their values, and the elements.
pub(crate) fn contents(text: &mut Cursor) -> Result<(Contents, NodeNames)> {
    let (line, element_count, node_count) =
        (text.line(), text.count("elements")?, text.count("nodes")?);
    let mut contents = Contents::default();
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
            bail!(Unsupported, line: text.line(), "element {name} has {corners} corners; give triangles only, and check the counts on line {line}");
        }
        let mut corner = || names.index(text.int()?, text.line());
        contents.triangles.push([corner()?, corner()?, corner()?]);
        Ok(())
    })?;
    Ok((contents, names))
}

/// The lists, and whether the file has both sections of them.
fn boundaries(
    text: &mut Cursor,
    names: &NodeNames,
    wrong_totals: &mut usize,
    context: &Context,
) -> Result<(Vec<BoundaryList>, bool)> {
    let (mut lists, mut total) = (Vec::new(), 0);
    for (what, is_open) in [("open boundaries", true), ("land boundaries", false)] {
        text.next_line();
        if !text.find_content() {
            return Ok((lists, false));
        }
        let (line, count) = (text.line(), text.count(what)?);
        if text.clone().int().is_ok() {
            return Err(text.error(format_args!(
                "expected the number of {what} alone; check the counts of what comes before"
            )));
        }
        text.next_line();
        if !text.find_content() && count == 0 {
            return Ok((lists, false));
        }
        total = text.int()?;
        text.rows(count, what, line, |text| {
            list(text, is_open, names, context).map(|list| lists.push(list))
        })?;
        let own = lists.iter().filter(|list| list.kind.is_open() == is_open);
        *wrong_totals +=
            usize::from(own.map(|list| list.nodes.len()).sum::<usize>() != total as usize);
    }
    text.next_line();
    if text.find_content() && text.clone().int().is_ok() {
        // The total is often wrong, but here it is all that tells a further section from a miscount.
        let land = || lists.iter().filter(|list| !list.kind.is_open());
        let rows: usize = land().map(|list| list.nodes.len()).sum();
        if ![rows, rows + land().map(|list| list.partners.len()).sum::<usize>()]
            .contains(&(total as usize))
        {
            return Err(text.error("numbers follow the last land boundary; check its count, and the number of boundaries"));
        }
        context.warn(warning!(NotRead, line: text.line(), "what follows the land boundaries was not read, and will not be written"
        ));
    }
    Ok((lists, true))
}

fn list(
    text: &mut Cursor,
    is_open: bool,
    names: &NodeNames,
    context: &Context,
) -> Result<BoundaryList> {
    let (line, length, number) =
        (text.line(), text.count("nodes")?, text.clone().int().unwrap_or(0));
    let kind = if is_open { BoundaryKind::Open(number) } else { BoundaryKind::Land(number) };
    if !kind.is_known() {
        context.warn(warning!(NotRead, line: line, "boundary type {number} is not known; its nodes are kept, but nothing else in its rows"));
    }
    let mut list = BoundaryList::plain(kind, Vec::new());
    let node = |text: &mut Cursor| {
        names.index(text.int()?, text.line()).map(|index| VertexId(index as u32 - 1))
    };
    text.rows(length, "nodes", line, |text| {
        list.nodes.push(node(text)?);
        list.partners.extend(kind.is_paired().then(|| node(text)).transpose()?);
        for _ in 0..kind.value_count() {
            let value = text.real()?;
            if !value.is_finite() {
                return Err(text.error("a barrier's heights and coefficients must be finite"));
            }
            list.values.push(value);
        }
        Ok(())
    })?;
    Ok(list)
}
