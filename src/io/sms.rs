//! SMS's `.2dm`: one card a line. A node's z is its elevation, and node strings are boundary lists.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::contents::{Contents, NodeNames};
use super::text::{Cursor, ROW_BYTES};
use super::title;
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::Point;
use crate::memory;
use crate::mesh::{BoundaryKind, BoundaryList, Mesh};
use crate::options::Settings;
use crate::topology::VertexId;

const NODES_A_LINE: usize = 10;
/// Cards are seldom under 16 bytes.
const EXPANSION: usize = ROW_BYTES.div_ceil(16);

/// Takes the word that starts a line.
fn card(text: &mut Cursor) -> String {
    let word = text
        .rest_of_line()
        .split(|&byte| byte.is_ascii_whitespace() || byte == 0xC2)
        .next()
        .unwrap_or_default();
    text.skip(word.len(), 0);
    String::from_utf8_lossy(word).to_ascii_uppercase()
}

pub(super) fn recognise(text: &[u8]) -> bool {
    let mut text = Cursor::new(text);
    text.find_content() && card(&mut text) == "MESH2D"
}

/// The kind in the name that covol gives a node string, such as `land_20`.
fn kind_named(name: &str) -> Option<BoundaryKind> {
    let (side, number) = name.split_whitespace().last()?.split_once('_')?;
    match (side.to_ascii_lowercase().as_str(), number.parse().ok()?) {
        ("open", number) => Some(BoundaryKind::Open(number)),
        ("land", number) => Some(BoundaryKind::Land(number)).filter(|kind| !kind.is_barrier()),
        _ => None,
    }
}

pub(super) fn read(text: &[u8], settings: &Settings, context: &Context) -> Result<Mesh> {
    memory::ensure(text.len(), EXPANSION, "bytes of text")?;
    let (mut text, mut contents) = (Cursor::new(text).watched_by(context), Contents::default());
    let (mut names, mut elements, mut strings, mut string) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (mut title, mut skipped) = (String::new(), BTreeSet::new());
    let mut overlong = Vec::new();
    while text.find_content() {
        let line = text.line();
        text.report(line)?;
        match card(&mut text).as_str() {
            "MESH2D" | "NUM_MATERIALS_PER_ELEM" => {}
            "MESHNAME" => {
                title = String::from_utf8_lossy(text.rest_of_line()).trim_matches('"').into()
            }
            "ND" => {
                names.push((text.int()?, line));
                contents.points.push(Point::new(text.real()?, text.real()?));
                contents.depths.push(0.0 - text.real()?);
                overlong.extend((!text.at_line_end()).then_some(line));
            }
            kind @ ("E3T" | "E6T") => {
                let nodes = (0..if kind == "E3T" { 4 } else { 7 })
                    .map(|_| text.int())
                    .collect::<Result<Vec<_>>>()?;
                let step = nodes.len() / 3;
                elements.push(([nodes[1], nodes[1 + step], nodes[1 + 2 * step]], line));
                contents.triangle_tags.push(if text.at_line_end() { 0 } else { text.int()? });
                overlong.extend((!text.at_line_end()).then_some(line));
                skipped.extend((kind == "E6T").then(|| "the midside nodes of E6T".into()));
            }
            kind @ ("E4Q" | "E8Q" | "E9Q") => bail!(
                Unsupported,
                line: line, "{kind} elements are not handled; give triangles only"
            ),
            "NS" => {
                while !text.at_line_end() {
                    let node = text.int()?;
                    string.push((node.saturating_abs(), line));
                    if node < 0 {
                        strings.push((
                            kind_named(&String::from_utf8_lossy(text.rest_of_line())),
                            std::mem::take(&mut string),
                        ));
                        break;
                    }
                }
            }
            other if matches!(other.split_once([',', ';']), Some(("ND" | "E3T" | "E6T", _))) => {
                bail!(
                    Format,
                    line: line, "separate the fields with blanks, not commas or semicolons"
                )
            }
            other => _ = skipped.insert(other.to_owned()),
        }
        text.next_line();
    }
    if let Some((_, line)) = string.first() {
        bail!(
            Format,
            line: *line, "this node string has no negative node to end it; the file may be cut short"
        );
    }
    let names = NodeNames::new(&names)?;
    for ([a, b, c], line) in elements {
        contents.triangles.push([
            names.index(a, line)?,
            names.index(b, line)?,
            names.index(c, line)?,
        ]);
    }
    if !skipped.is_empty() {
        context.warn(warning!(
            NotRead,
            "these were not read, and will not be written: {}",
            Vec::from_iter(skipped).join(", ")
        ));
    }
    if let Some(first) = overlong.first() {
        context.warn(warning!(NotRead, line: *first, "this card and {} more go on after a node's z or an element's material, and the rest was not read",
            overlong.len() - 1
        ));
    }
    if let unnamed @ 1.. = strings.iter().filter(|string| string.0.is_none()).count() {
        context.warn(warning!(
            MeaningAssumed,
            "{unnamed} node string(s) do not say what they are, and were taken as open boundaries"
        ));
    }
    let mut lists = Vec::new();
    for (kind, nodes) in strings {
        let nodes =
            nodes.into_iter().map(|(name, line)| Ok(VertexId(names.index(name, line)? as u32 - 1)));
        lists.push(BoundaryList::plain(
            kind.unwrap_or(BoundaryKind::Open(0)),
            nodes.collect::<Result<_>>()?,
        ));
    }
    if !lists.is_empty() {
        contents.lacks_land_lists = lists.iter().all(|list| list.kind.is_open());
        contents.set_boundaries(lists, settings.open_tag);
    }
    let depths = &contents.depths;
    if settings.stated_sense()?.is_none()
        && depths.iter().all(|&depth| depth <= 0.0)
        && depths.iter().any(|&depth| depth < 0.0)
    {
        context.warn(warning!(UnitAssumed, name: "z", "z was taken as the elevation, so every node is dry; if it is the depth, as for SCHISM, set input_positive to down"));
    }
    contents.node_names = names.unless_plain();
    contents.interpret_titled(&title, None, settings, context)?;
    contents.build(context)
}

pub(super) fn write(
    mesh: &Mesh,
    in_degrees: bool,
    place: impl Fn(Point) -> Point,
    settings: &Settings,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "MESH2D\nMESHNAME \"{}\"", title::of(mesh, in_degrees, settings))?;
    for (name, face) in (1..).zip(&mesh.topology().faces) {
        let [a, b, c] = face.corners.map(|corner| corner.0 + 1);
        writeln!(out, "E3T {name} {a} {b} {c} {}", face.tag)?;
    }
    for (vertex, site) in mesh.sites().iter().enumerate() {
        let ([x, y], depth) =
            (place(site.point).coordinates(), mesh.attributes.depths.get(vertex).unwrap_or(&0.0));
        writeln!(out, "ND {} {x:?} {y:?} {:?}", vertex + 1, 0.0 - depth)?;
    }
    let mut count = 0;
    for list in mesh.boundaries(settings.open_tag).iter() {
        let (side, number) = (
            if list.kind.is_open() { "open" } else { "land" },
            if list.kind.is_barrier() { 0 } else { list.kind.number() },
        );
        for (last, others) in
            [&list.nodes, &list.partners].into_iter().filter_map(|nodes| nodes.split_last())
        {
            count += 1;
            let mut words = Vec::from_iter(others.iter().map(|node| (node.0 + 1).to_string()));
            words.push(format!("-{} {count} {side}_{number}", last.0 + 1));
            words
                .chunks(NODES_A_LINE)
                .try_for_each(|line| writeln!(out, "NS {}", line.join(" ")))?;
        }
    }
    Ok(())
}
