//! Reads Gmsh's text formats 2.2 and 4.1.

use std::collections::{BTreeMap, BTreeSet};

use super::{LINE, POINT, TRIANGLE};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, Point, Sphere, Surface};
use crate::io::contents::{Contents, NodeNames};
use crate::io::text::{Cursor, ROW_BYTES};
use crate::io::title::declared;
use crate::memory;
use crate::mesh::{BoundaryKind, BoundaryList, Mesh};
use crate::options::Settings;
use crate::topology::VertexId;

/// Values of z that differ by less than this share of the mesh's extent differ by rounding.
const ROUND_OFF: f64 = 1e-9;
/// Rows are seldom under 24 bytes.
const EXPANSION: usize = ROW_BYTES.div_ceil(24);

#[derive(Default)]
struct Reader {
    major: i32,
    /// The first physical group of each entity, by dimension and tag.
    groups: BTreeMap<(i32, i32), i32>,
    names: Option<NodeNames>,
    /// Format 2.2 lists an element once for each of its groups.
    listed: BTreeSet<[i32; 3]>,
    is_curved: bool,
    /// The nodes of the point elements, in order.
    marked: Vec<VertexId>,
    title: String,
    contents: Contents,
}

pub(crate) fn recognise(text: &[u8]) -> bool {
    let mut cursor = Cursor::new(text);
    cursor.find_content() && cursor.take(b'$')
}

fn section_name(text: &Cursor) -> String {
    let word = text.rest_of_line().split(u8::is_ascii_whitespace).next().unwrap_or_default();
    String::from_utf8_lossy(word).to_ascii_lowercase()
}

/// Fails if a row has more fields than were read.
fn end_row(text: &mut Cursor) -> Result<()> {
    if text.at_line_end() {
        Ok(())
    } else {
        Err(text
            .error(format_args!("this row has too many fields: {} is left over", text.excerpt())))
    }
}

pub(crate) fn read(text: &[u8], settings: &Settings, context: &Context) -> Result<Mesh> {
    // Its lists grow block by block.
    memory::ensure(text.len(), EXPANSION, "bytes of text")?;
    let (mut text, mut reader) = (Cursor::new(text).watched_by(context), Reader::default());
    while text.find_content() {
        let (line, heading, name) = (text.line(), text.excerpt(), section_name(&text));
        let Some(name) = name.strip_prefix('$') else {
            return Err(text.error(format_args!("expected a $Section, but found {heading}")));
        };
        text.next_line();
        text.find_content();
        let end = format!("$end{name}");
        match name {
            "meshformat" => reader.version(&mut text)?,
            "nod" | "nodes" | "parametricnodes" | "elements" | "entities" if reader.major == 0 => {
                bail!(
                    Unsupported,
                    line: line, "no $MeshFormat comes before {heading}; save the mesh as version 4.1 or 2.2"
                )
            }
            "partitionedentities" => {
                bail!(Unsupported, line: line, "the mesh is partitioned; save it whole")
            }
            "entities" => reader.entities(&mut text)?,
            "nodes" | "parametricnodes" => reader.nodes(&mut text, name != "nodes")?,
            "elements" => reader.elements(&mut text)?,
            _ => {
                match name { "comments" => reader.title = String::from_utf8_lossy(text.rest_of_line()).into(), "periodic" => context.warn(warning!(NotRead, line: line, "{heading} was not read, so the mesh does not repeat, and its matching sides may drift apart; boundary=fixed keeps their nodes")), _ if name.ends_with("data") => context.warn(warning!(NotRead, line: line, "the values in {heading} were not read, and will not be written")), _ => {} }
                while text.find_content() && section_name(&text) != end {
                    text.next_line();
                }
            }
        }
        if section_name(&text) != end {
            text.next_line();
        }
        if !text.find_content() || section_name(&text) != end {
            return Err(text.error(format_args!(
                "expected the end of {heading} from line {line}; it is cut short or miscounted"
            )));
        }
        text.next_line();
    }
    let Reader { mut contents, is_curved, marked, title, .. } = reader;
    if contents.triangles.is_empty() {
        bail!(
            Format,
            "there are no triangles; mesh in 2-D, and if there are physical groups, put the surface in one"
        );
    }
    if is_curved {
        context.warn(warning!(NotRead, "only the corners of second-order elements were used"));
    }
    // A sphere's model has its centre as a node.
    let corners = Vec::from_iter(
        contents.triangles.iter().flatten().map(|&node| contents.points[node as usize - 1]),
    );
    let (is_own, rounding) = (
        declared(&title, "coordinates").is_some(),
        ROUND_OFF * Bounds::of(corners.iter().copied()).diagonal(),
    );
    let has_depths = is_own && declared(&title, "depths").is_none();
    let is_level = corners.iter().all(|corner| (corner.z - corners[0].z).abs() <= rounding);
    if let Some(sphere) = Sphere::through(&corners)
        .ok()
        .filter(|_| !is_level && !has_depths && settings.is_lonlat().is_none())
    {
        (contents.surface, contents.history) = (Surface::Sphere(sphere), Mesh::history_in(&title));
        return contents.build(context);
    }
    let has_depths = has_depths || corners.iter().any(|corner| corner.z.abs() > rounding);
    let heights =
        Vec::from_iter(contents.points.iter_mut().map(|point| std::mem::take(&mut point.z)));
    if has_depths {
        if !is_own {
            context.warn(warning!(MeaningAssumed, "z was taken as the depth, positive down, and any point elements as the open boundary, as WAVEWATCH III has them"));
        }
        contents.depths = heights;
        let edges = contents.edges_among(marked.iter().map(|node| node.0 as i32 + 1));
        let follows = |a: &VertexId, b: &VertexId| {
            edges.contains(&[a.min(b), a.max(b)].map(|node| node.0 as i32 + 1))
        };
        let lists = Vec::from_iter(
            marked
                .chunk_by(follows)
                .map(|nodes| BoundaryList::plain(BoundaryKind::Open(0), nodes.into())),
        );
        if !lists.is_empty() {
            contents.set_boundaries(lists, settings.open_tag);
            contents.lacks_land_lists = true;
        }
    }
    contents.interpret_titled(&title, (!has_depths).then_some(false), settings, context)?;
    contents.build(context)
}

impl Reader {
    fn version(&mut self, text: &mut Cursor) -> Result<()> {
        let (line, version, is_binary) = (text.line(), text.real()?, text.int()? != 0);
        if is_binary {
            bail!(
                Unsupported,
                line: line, "the file is binary; save it as text, with Mesh.Binary = 0"
            );
        }
        if !(2.0..3.0).contains(&version) && version != 4.1 {
            bail!(
                Unsupported,
                line: line, "version {version} is not handled; save the mesh as 4.1 or 2.2"
            );
        }
        self.major = version as i32;
        Ok(())
    }

    fn entities(&mut self, text: &mut Cursor) -> Result<()> {
        let line = text.line();
        let counts = [
            text.count("points")?,
            text.count("curves")?,
            text.count("surfaces")?,
            text.count("volumes")?,
        ];
        for (dimension, count) in (0..).zip(counts) {
            text.rows(count, "entities", line, |text| {
                let tag = text.int()?;
                (0..if dimension == 0 { 3 } else { 6 }).try_for_each(|_| text.real().map(drop))?;
                if text.int()? > 0 {
                    self.groups.insert((dimension, tag), text.int()?.saturating_abs());
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    fn nodes(&mut self, text: &mut Cursor, has_parameters: bool) -> Result<()> {
        if self.names.is_some() {
            return Err(text.error("a second $Nodes section; join the meshes in Gmsh first"));
        }
        let (line, count, mut names, points) =
            (text.line(), text.count("rows")?, Vec::new(), &mut self.contents.points);
        let mut point = |text: &mut Cursor, parameters: i32| {
            points.push(Point { x: text.real()?, y: text.real()?, z: text.real()? });
            (0..parameters).try_for_each(|_| text.real().map(drop))?;
            while has_parameters && !text.at_line_end() {
                text.real()?;
            }
            end_row(text)
        };
        if self.major == 2 {
            text.rows(count, "nodes", line, |text| {
                names.push((text.int()?, text.line()));
                point(text, 0)
            })?;
        } else {
            let total = text.count("nodes")?;
            text.rows(count, "blocks", line, |text| {
                let (line, dimension, _, is_parametric) =
                    (text.line(), text.int()?, text.int()?, text.int()? != 0);
                let count = text.count("nodes")?;
                text.rows(count, "nodes", line, |text| {
                    names.push((text.int()?, text.line()));
                    end_row(text)
                })?;
                text.rows(count, "nodes", line, |text| {
                    point(text, if is_parametric { dimension } else { 0 })
                })
            })?;
            if total != names.len() {
                bail!(
                    Format,
                    line: line, "{total} nodes are announced, but the blocks hold {}",
                    names.len()
                );
            }
        }
        self.contents.vertex_tags = vec![0; names.len()];
        self.names = Some(NodeNames::new(&names)?);
        Ok(())
    }

    fn elements(&mut self, text: &mut Cursor) -> Result<()> {
        let (line, count) = (text.line(), text.count("rows")?);
        if self.major == 2 {
            return text.rows(count, "elements", line, |text| {
                let (_, kind, tags) = (text.int()?, text.int()?, text.int()?);
                let tags = (0..tags).map(|_| text.int()).collect::<Result<Vec<_>>>()?;
                self.element(text, kind, tags.first().copied().unwrap_or(0))
            });
        }
        let (total, mut found) = (text.count("elements")?, 0);
        text.rows(count, "blocks", line, |text| {
            let (line, entity, kind) = (text.line(), (text.int()?, text.int()?), text.int()?);
            let (count, group) =
                (text.count("elements")?, self.groups.get(&entity).copied().unwrap_or(0));
            found += count;
            text.rows(count, "elements", line, |text| {
                text.int().and_then(|_| self.element(text, kind, group))
            })
        })?;
        if total != found {
            bail!(
                Format,
                line: line, "{total} elements are announced, but the blocks hold {found}"
            );
        }
        Ok(())
    }

    fn element(&mut self, text: &mut Cursor, kind: i32, group: i32) -> Result<()> {
        let Some(names) = &self.names else {
            return Err(text.error("$Elements must come after $Nodes"));
        };
        let (corners, others) = match kind {
            POINT => (1, 0),
            LINE => (2, 0),
            TRIANGLE => (3, 0),
            8 => (2, 1),
            9 => (3, 3),
            _ => bail!(
                Unsupported,
                line: text.line(), "elements of type {kind} are not handled; give triangles only"
            ),
        };
        let mut nodes = [0; 6];
        for node in &mut nodes[..corners + others] {
            *node = names.index(text.int()?, text.line())?;
        }
        end_row(text)?;
        nodes[corners..].fill(0);
        let ([a, b, c, ..], contents) = (nodes, &mut self.contents);
        self.is_curved |= others > 0;
        let mut key = [a, b, c];
        key.sort_unstable();
        self.marked.extend((corners == 1).then(|| VertexId(a as u32 - 1)));
        match corners {
            _ if self.major == 2 && !self.listed.insert(key) => {}
            1 => contents.vertex_tags[a as usize - 1] = group,
            2 => {
                contents.constraints.push([a, b]);
                contents.constraint_tags.push(group);
            }
            _ => {
                contents.triangles.push([a, b, c]);
                contents.triangle_tags.push(group);
            }
        }
        Ok(())
    }
}
