//! Reads a UGRID mesh of triangles, or one of polygons that meet three at a node.

use crate::buckets::Buckets;
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::{Periods, Point, Surface};
use crate::io::contents::Contents;
use crate::io::netcdf::{File, embedded};
use crate::mesh::Mesh;
use crate::options::{Cells, Format, Settings};

/// The variables that describe two-dimensional meshes.
pub(crate) fn topologies(file: &File) -> Result<Vec<&str>> {
    let is_mesh = |name: &&str| {
        file.text(name, "cf_role") == "mesh_topology"
            && file.number(name, "topology_dimension") == Some(2.0)
    };
    Ok(file.names()?.into_iter().filter(is_mesh).collect())
}

/// The names of a mesh's variables.
struct Names {
    nodes: String,
    faces: String,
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
                face_dimension: String::new(),
                centres: String::new(),
            });
        };
        let [nodes, faces, face_dimension, centres] =
            ["node_coordinates", "face_node_connectivity", "face_dimension", "face_coordinates"]
                .map(|name| file.text(mesh, name));
        if nodes.is_empty() || faces.is_empty() {
            bail!(
                Format,
                "{mesh} needs the attributes node_coordinates and face_node_connectivity"
            );
        }
        Ok(Self { nodes, faces, face_dimension, centres })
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

/// The nodes of each face, from 1.
fn faces(file: &File, names: &Names, node_count: usize) -> Result<Buckets<i32>> {
    let name = &names.faces;
    let [(_, first), (second_name, second)] = file.dimensions(name)?[..] else {
        bail!(Format, "{name} must have two dimensions")
    };
    let is_transposed = second_name == names.face_dimension;
    let values = file.reals(name)?;
    let used = || values.iter().enumerate().filter(|&(_, &node)| node >= 0.0);
    // Some writers count from 1 and do not say so.
    let looks_one_based =
        || used().any(|(_, &node)| node == node_count as f64) || name == "NetElemNode";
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
            Format,
            "face {} of {name} names node {}, but there are {node_count}, from {start}",
            face + 1,
            node - 1.0 + start
        );
    }
    Ok(Buckets::new(if is_transposed { second } else { first }, || {
        corners().map(|(face, node)| (face, node as i32))
    }))
}

/// Depths from the bed level at a location, if the file has it.
fn depths(file: &File, mesh: &str, location: &str, count: usize) -> Result<Vec<f64>> {
    let (names, own) = (file.names()?, format!("{mesh}_{location}_z"));
    let is_bed = |name: &&str| {
        let standard_name = file.text(name, "standard_name");
        (file.text(name, "mesh") == mesh && file.text(name, "location") == location)
            && (standard_name == "altitude" || standard_name.starts_with("sea_floor_depth"))
            && file.dimensions(name).is_ok_and(|dimensions| dimensions.len() == 1)
    };
    let named = names
        .iter()
        .copied()
        .find(|&name| name == own || (name == "NetNode_z" && location == "node"));
    let Some(name) = named.or(names.iter().copied().find(is_bed)) else { return Ok(Vec::new()) };
    let is_down = match file.text(name, "positive").to_lowercase().as_str() {
        "" => named.is_none() && file.text(name, "standard_name").contains("depth"),
        direction => direction == "down",
    };
    Ok(file
        .column(name, count)?
        .into_iter()
        .map(|value| if is_down { value } else { 0.0 - value })
        .collect())
}

pub(crate) fn read(file: &File, settings: &Settings, context: &Context) -> Result<Mesh> {
    let meshes = topologies(file)?;
    if let [first, _, ..] = meshes[..] {
        context.warn(format_args!("the file holds the meshes {meshes:?}; only {first} was read"));
    }
    let (names, mesh) =
        (Names::of(file, meshes.first().copied())?, meshes.first().copied().unwrap_or_default());
    let (nodes, in_degrees) = points(file, &names.nodes)?;
    let faces = faces(file, &names, nodes.len())?;
    let sites_at = |location: &str, points: Vec<Point>| -> Result<Contents> {
        let mut contents = Contents {
            weights: file.optional(&format!("{mesh}_{location}_weight"), points.len())?,
            vertex_tags: file.optional_ints(&format!("{mesh}_{location}_tag"), points.len())?,
            depths: depths(file, mesh, location, points.len())?,
            points,
            ..Default::default()
        };
        embedded::read_description(file, &mut contents)?;
        if let [x, y] = file.numbers("", "covol_periods")[..] {
            contents.surface = Surface::Periodic(Periods::new([x, y])?);
        }
        contents.interpret(in_degrees, file.number("", "covol_radius"), settings, context)?;
        Ok(contents)
    };

    let all = || (0..faces.len() as u32).map(|face| faces.get(face));
    let Some(polygon) = all().position(|corners| corners.len() != 3) else {
        let mut contents = sites_at("node", nodes)?;
        contents.triangles = faces.items().as_chunks().0.to_vec();
        contents.triangle_tags = file.optional_ints(&format!("{mesh}_face_tag"), faces.len())?;
        embedded::read_marks(file, &mut contents)?;
        return contents.build(context);
    };
    let round_node = Buckets::new(nodes.len(), || {
        (1..)
            .zip(all())
            .flat_map(|(face, corners)| corners.iter().map(move |&node| (node as u32 - 1, face)))
    });
    let meeting = |node: &u32| round_node.get(*node).len();
    let inner: Vec<u32> = (0..nodes.len() as u32).filter(|node| meeting(node) >= 3).collect();
    let is_dual = !inner.is_empty() && inner.iter().all(|node| meeting(node) == 3);
    if !(is_dual || file.has("covol_sites")) || names.centres.is_empty() {
        bail!(
            Unsupported,
            "face {} has {} corners; give only triangles, or cells that meet three at a node and have face_coordinates",
            polygon + 1,
            faces.get(polygon as u32).len()
        );
    }
    let mut contents = sites_at("face", points(file, &names.centres)?.0)?;
    contents.cells = Some((Format::UgridCells, Cells::Whole));
    if let Some(whole) =
        embedded::read_mesh(file, &format!("{mesh}_face_site"), &contents, context)?
    {
        return whole.build(context);
    }
    contents.triangles =
        inner.iter().map(|&node| [0, 1, 2].map(|k| round_node.get(node)[k])).collect();
    let corners = sites_at("corner", nodes)?.points;
    contents.check_corners(inner.iter().map(|&node| corners[node as usize]), context);
    contents.build(context)
}
