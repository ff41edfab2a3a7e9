//! Reads a UGRID mesh of triangles, or one of polygons that meet three at a node.

use super::variables::Variables;
use super::{NODE_NUMBERS, links};
use crate::buckets::Buckets;
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::{Periods, Point, Surface};
use crate::io::contents::Contents;
use crate::io::netcdf::{File, embedded};
use crate::mesh::{Elements, Mesh};
use crate::options::{Cells, Format, Settings};

/// The variables that describe two-dimensional meshes, or else one that has only the links of one.
pub(crate) fn topologies(file: &File) -> Result<Vec<&str>> {
    let of = |dimension: f64| -> Result<Vec<&str>> {
        let is_mesh = |name: &&str| {
            file.text(name, "cf_role") == "mesh_topology"
                && file.number(name, "topology_dimension") == Some(dimension)
        };
        Ok(file.names()?.into_iter().filter(is_mesh).collect())
    };
    let planes = of(2.0)?;
    Ok(if planes.is_empty() {
        of(1.0)?.into_iter().filter(|name| name.to_lowercase().contains("2d")).collect()
    } else {
        planes
    })
}

/// The names of a mesh's variables.
struct Names {
    nodes: String,
    faces: String,
    links: String,
    face_dimension: String,
    centres: String,
}

impl Names {
    fn of(file: &File, mesh: Option<&str>) -> Result<Self> {
        let Some(mesh) = mesh else {
            // Delft3D FM's layout from before UGRID.
            let (nodes, faces) = ("NetNode_x NetNode_y".into(), "NetElemNode".into());
            return Ok(Self {
                nodes,
                faces,
                links: "NetLink".into(),
                face_dimension: String::new(),
                centres: String::new(),
            });
        };
        let [nodes, faces, links, face_dimension, centres] = [
            "node_coordinates",
            "face_node_connectivity",
            "edge_node_connectivity",
            "face_dimension",
            "face_coordinates",
        ]
        .map(|name| file.text(mesh, name));
        if nodes.is_empty() || (faces.is_empty() && links.is_empty()) {
            bail!(
                Format,
                "{mesh} needs the attributes node_coordinates and face_node_connectivity"
            );
        }
        Ok(Self { nodes, faces, links, face_dimension, centres })
    }
}

/// The points in some coordinate variables, and whether they are degrees if the file says.
fn points(file: &File, names: &str) -> Result<(Vec<Point>, Option<bool>)> {
    let names: Vec<&str> = names.split_whitespace().collect();
    let described = |name: &str| {
        format!("{} {}", file.text(name, "standard_name"), file.text(name, "units")).to_lowercase()
    };
    let find = |words: [&str; 2]| {
        names.iter().copied().find(|name| words.iter().any(|word| described(name).contains(word)))
    };
    let planar =
        find(["projection_x"; 2]).zip(find(["projection_y"; 2])).map(|pair| (pair, Some(false)));
    let angles = find(["longitude", "_east"])
        .zip(find(["latitude", "_north"]))
        .map(|pair| (pair, Some(true)));
    let ((x, y), in_degrees) = match (planar.or(angles), &names[..]) {
        (Some(found), _) => found,
        (None, &[x, y, ..]) => {
            let units = file.text(x, "units");
            ((x, y), (!units.is_empty()).then(|| units.starts_with("degree")))
        }
        _ => bail!(Format, "the coordinates {names:?} must be two variables"),
    };
    let unit = |name: &str| {
        if file.text(name, "units").starts_with("rad") { 1f64.to_degrees() } else { 1.0 }
    };
    let (scale, x) = ([unit(x), unit(y)], file.reals(x)?);
    let y = file.column(y, x.len())?;
    Ok((
        x.into_iter().zip(y).map(|(x, y)| Point::new(x * scale[0], y * scale[1])).collect(),
        in_degrees,
    ))
}

/// The nodes in each row of a table of faces or links, from 1, and the dimension of its rows.
fn connectivity<'a>(
    file: &'a File,
    name: &str,
    row_dimension: &str,
    node_count: usize,
) -> Result<(Buckets<i32>, &'a str)> {
    let [(first_name, first), (second_name, second)] = file.dimensions(name)?[..] else {
        bail!(Format, name: name, "{name} must have two dimensions")
    };
    let is_transposed = second_name == row_dimension;
    let values = file.reals(name)?;
    let used = || values.iter().enumerate().filter(|&(_, &node)| node >= 0.0);
    // Some writers count from 1 and do not say so.
    let looks_one_based =
        || used().any(|(_, &node)| node == node_count as f64) || name.starts_with("Net");
    let start = file
        .number(name, "start_index")
        .unwrap_or_else(|| if looks_one_based() { 1.0 } else { 0.0 });
    let face = |slot: usize| if is_transposed { slot % second } else { slot / second };
    let corners = || {
        used()
            .filter(|&(_, &node)| node >= start)
            .map(|(slot, &node)| (face(slot) as u32, node - start + 1.0))
    };
    if let Some((face, node)) =
        corners().find(|&(_, node)| node > node_count as f64 || node.fract() != 0.0)
    {
        bail!(
            Format, name: name,
            "row {} of {name} names node {}, but there are {node_count}, from {start}",
            face + 1,
            node - 1.0 + start
        );
    }
    let (rows, dimension) = if is_transposed { (second, second_name) } else { (first, first_name) };
    Ok((Buckets::new(rows, || corners().map(|(face, node)| (face, node as i32))), dimension))
}

struct Reader<'a> {
    variables: Variables<'a>,
    names: Names,
    in_degrees: Option<bool>,
    settings: &'a Settings,
    context: &'a Context,
}

pub(crate) fn read(file: &File, settings: &Settings, context: &Context) -> Result<Mesh> {
    let mesh = topologies(file)?.first().copied();
    let names = Names::of(file, mesh)?;
    let (nodes, in_degrees) = points(file, &names.nodes)?;
    let reader = Reader {
        variables: Variables { file, mesh: mesh.unwrap_or_default(), settings, context },
        names,
        in_degrees,
        settings,
        context,
    };
    let Names { faces, face_dimension, .. } = &reader.names;
    if !file.has(faces) && file.has(&reader.names.links) {
        return reader.triangles(nodes, None);
    }
    let (faces, dimension) = connectivity(file, faces, face_dimension, nodes.len())?;
    match (0..faces.len() as u32).find(|&face| faces.get(face).len() != 3) {
        None => reader.triangles(nodes, Some((&faces, dimension))),
        Some(polygon) => reader.cells(nodes, (&faces, dimension), polygon),
    }
}

impl Reader<'_> {
    fn first_coordinate(&self) -> &str {
        self.names.nodes.split_whitespace().next().unwrap_or_default()
    }

    /// Points with the weights and tags that covol gives them at a location.
    fn sites(&self, location: &str, points: Vec<Point>, context: &Context) -> Result<Contents> {
        let Variables { file, mesh, .. } = self.variables;
        let mut contents = Contents {
            weights: file.optional(&format!("{mesh}_{location}_weight"), points.len())?,
            vertex_tags: file.optional_ints(&format!("{mesh}_{location}_tag"), points.len())?,
            points,
            ..Default::default()
        };
        embedded::read_description(file, &mut contents)?;
        contents.reference =
            self.variables.reference(self.first_coordinate(), self.in_degrees == Some(true))?;
        if let [x, y] = file.numbers("", "covol_periods")[..] {
            contents.surface = Surface::Periodic(Periods::new([x, y])?);
        }
        contents.interpret(
            self.in_degrees,
            file.number("", "covol_radius"),
            self.settings,
            context,
        )?;
        Ok(contents)
    }

    /// The links of the 2-D net.
    fn links(&self, node_count: usize) -> Result<Vec<[i32; 2]>> {
        const ONE_DIMENSIONAL: [i32; 2] = [1, 3];
        let Variables { file, mesh, .. } = self.variables;
        let (links, _) =
            connectivity(file, &self.names.links, &file.text(mesh, "edge_dimension"), node_count)?;
        let kinds = file.optional_ints("NetLinkType", links.len())?;
        let is_channel =
            |link: u32| kinds.get(link as usize).is_some_and(|kind| ONE_DIMENSIONAL.contains(kind));
        if let channels @ 1.. = (0..links.len() as u32).filter(|&link| is_channel(link)).count() {
            self.context.warn(warning!(
                NotRead,
                "the {channels} link(s) of the 1-D network were not read, and will not be written"
            ));
        }
        Ok((0..links.len() as u32)
            .filter(|&link| !is_channel(link))
            .filter_map(|link| links.get(link).try_into().ok())
            .collect())
    }

    fn triangles(&self, nodes: Vec<Point>, faces: Option<(&Buckets<i32>, &str)>) -> Result<Mesh> {
        let (variables @ &Variables { file, mesh, .. }, count) = (&self.variables, nodes.len());
        let mut contents = self.sites("node", nodes, self.context)?;
        let node_dimension =
            file.dimensions(self.first_coordinate())?.first().map_or("", |dimension| dimension.0);
        let (depths, bed) = variables.depths(node_dimension)?;
        (contents.depths, contents.fields) =
            (depths, variables.fields(node_dimension, Elements::Vertices, bed)?);
        if let Some((faces, dimension)) = faces {
            contents.triangles = faces.items().as_chunks().0.to_vec();
            contents.triangle_tags =
                file.optional_ints(&format!("{mesh}_face_tag"), faces.len())?;
            contents.fields.extend(variables.fields(dimension, Elements::Triangles, bed)?);
            if file.has("NetLinkType") && file.has(&self.names.links) {
                self.links(count)?;
            }
        } else {
            contents.triangles =
                links::triangles(contents.surface, &contents.points, &self.links(count)?)?;
        }
        let kept =
            Vec::from_iter(contents.fields.iter().map(|field| field.name.as_str()).chain([bed]));
        variables.warn_of_rest(&kept, self.context)?;
        embedded::read_marks(file, &mut contents)?;
        embedded::reconcile_marks(
            &mut contents,
            &file.optional_ints(NODE_NUMBERS, count)?,
            self.context,
        );
        contents.build(self.context)
    }

    /// `polygon` is a face that is no triangle.
    fn cells(
        &self,
        nodes: Vec<Point>,
        (faces, dimension): (&Buckets<i32>, &str),
        polygon: u32,
    ) -> Result<Mesh> {
        let (Variables { file, mesh, .. }, context) = (self.variables, self.context);
        let round_node = Buckets::new(nodes.len(), || {
            (0..faces.len() as u32).flat_map(|face| {
                faces.get(face).iter().map(move |&node| (node as u32 - 1, face as i32 + 1))
            })
        });
        let meeting = |node: &u32| round_node.get(*node).len();
        let inner: Vec<u32> = (0..nodes.len() as u32).filter(|node| meeting(node) >= 3).collect();
        let is_dual = !inner.is_empty() && inner.iter().all(|node| meeting(node) == 3);
        if !(is_dual || file.has("covol_sites")) || self.names.centres.is_empty() {
            bail!(
                Unsupported,
                "face {} has {} corners; give only triangles, or cells that meet three at a node and have face_coordinates",
                polygon + 1,
                faces.get(polygon).len()
            );
        }
        let mut contents = self.sites("face", points(file, &self.names.centres)?.0, context)?;
        let (depths, bed) = self.variables.depths(dimension)?;
        (contents.depths, contents.cells) = (depths, Some((Format::UgridCells, Cells::Whole)));
        self.variables.warn_of_rest(&[bed], context)?;
        if let Some(whole) =
            embedded::read_mesh(file, &format!("{mesh}_face_site"), &contents, context)?
        {
            return whole.build(context);
        }
        contents.triangles =
            inner.iter().map(|&node| [0, 1, 2].map(|k| round_node.get(node)[k])).collect();
        let corners = self.sites("corner", nodes, &Context::default())?.points;
        contents.check_corners(inner.iter().map(|&node| corners[node as usize]), context);
        contents.build(context)
    }
}
