//! Writes the triangles or the cells as the faces of a UGRID mesh.

use std::io::{self, Write};

use super::NODE_NUMBERS;
use crate::crs::{System, WGS84};
use crate::geometry::EARTH_RADIUS;
use crate::geometry::Point;
use crate::grid::{Kind, View};
use crate::io::netcdf::{Attribute, Attributes, Dataset, Number, embedded};
use crate::mesh::{Elements, Field, Mesh};
use crate::options::Settings;
use crate::topology::{NONE, VertexId, face_of};

const FILL: i32 = -999;

#[derive(Clone, Copy)]
enum Location {
    Node,
    Edge,
    Face,
}

impl Location {
    fn name(self) -> &'static str {
        ["node", "edge", "face"][self as usize]
    }

    fn dimension(self) -> &'static str {
        ["mesh2d_nNodes", "mesh2d_nEdges", "mesh2d_nFaces"][self as usize]
    }
}

struct Writer<'a> {
    dataset: Dataset<'a>,
    in_degrees: bool,
    /// The name of the variable that describes the coordinate system.
    mapping: String,
    unit: String,
}

impl<'a> Writer<'a> {
    /// `counts` are of nodes, edges, faces, and the corners of the largest face.
    fn new(mesh: &Mesh, counts: [usize; 4], in_degrees: bool, settings: &Settings) -> Self {
        let mut dataset = Dataset::default();
        for location in [Location::Node, Location::Edge, Location::Face] {
            dataset.dimension(location.dimension(), counts[location as usize]);
        }
        dataset.dimension("mesh2d_nMax_face_nodes", counts[3]);
        dataset.dimension("Two", 2);
        dataset.attributes.set("Conventions", "CF-1.8 UGRID-1.0 Deltares-0.10");
        embedded::describe(mesh, settings, &mut dataset);
        if let Some(radius) = mesh.radius() {
            dataset.attributes.set("covol_radius", radius);
        }
        if mesh.periods() != [0.0; 2] {
            dataset.attributes.set("covol_periods", Attribute::Reals(mesh.periods().into()));
        }
        dataset
            .variable("mesh2d", &[], [0])
            .set("cf_role", "mesh_topology")
            .set("topology_dimension", 2)
            .set("node_coordinates", "mesh2d_node_x mesh2d_node_y")
            .set("edge_coordinates", "mesh2d_edge_x mesh2d_edge_y")
            .set("face_coordinates", "mesh2d_face_x mesh2d_face_y")
            .set("node_dimension", "mesh2d_nNodes")
            .set("edge_dimension", "mesh2d_nEdges")
            .set("face_dimension", "mesh2d_nFaces")
            .set("max_face_nodes_dimension", "mesh2d_nMax_face_nodes")
            .set("edge_node_connectivity", "mesh2d_edge_nodes")
            .set("face_node_connectivity", "mesh2d_face_nodes")
            .set("edge_face_connectivity", "mesh2d_edge_faces");
        let mapping = describe_system(mesh, in_degrees, &mut dataset);
        Self {
            dataset,
            in_degrees,
            mapping,
            unit: mesh.attributes.reference.unit.clone().unwrap_or("m".into()),
        }
    }

    /// One of the caller's own fields.
    fn carry(&mut self, field: &'a Field) {
        let location =
            if field.elements == Elements::Vertices { Location::Node } else { Location::Face };
        let name = if self.dataset.has(&field.name) {
            format!("{}_field", field.name)
        } else {
            field.name.clone()
        };
        let values = field.values.iter().copied();
        let attributes = match field.is_whole
            && values.clone().all(|value| value.is_nan() || value.abs() < f64::from(i32::MAX))
        {
            true => self
                .variable(
                    location,
                    &name,
                    values.map(|value| if value.is_nan() { i32::MIN } else { value as i32 }),
                )
                .set("_FillValue", i32::MIN),
            false => self.variable(location, &name, values).set("_FillValue", f64::NAN),
        };
        field.annotations.iter().for_each(|(key, value)| _ = attributes.set(key, value.clone()));
    }

    fn coordinates(
        &mut self,
        location: Location,
        points: impl Iterator<Item = Point> + Clone + 'a,
    ) {
        let axes = match self.in_degrees {
            true => [("x", "longitude", "degrees_east"), ("y", "latitude", "degrees_north")],
            false => [
                ("x", "projection_x_coordinate", &*self.unit),
                ("y", "projection_y_coordinate", &*self.unit),
            ],
        };
        for (k, (axis, standard_name, units)) in axes.into_iter().enumerate() {
            let (name, values) = (
                format!("mesh2d_{}_{axis}", location.name()),
                points.clone().map(move |point| point.coordinates()[k]),
            );
            self.dataset
                .variable(&name, &[location.dimension()], values)
                .set("standard_name", standard_name)
                .set("units", units);
        }
    }

    fn table(&mut self, rows: Location, of: Location, indices: impl Iterator<Item = u32> + 'a) {
        let columns = if matches!(rows, Location::Face) { "mesh2d_nMax_face_nodes" } else { "Two" };
        let role = format!("{}_{}", rows.name(), of.name());
        let values = indices.map(|index| if index == NONE { FILL } else { index as i32 + 1 });
        let attributes =
            self.dataset.variable(&format!("mesh2d_{role}s"), &[rows.dimension(), columns], values);
        attributes.set("cf_role", format!("{role}_connectivity").as_str()).set("start_index", 1);
        if role != "edge_node" {
            attributes.set("_FillValue", FILL);
        }
    }

    fn field<T: Number>(
        &mut self,
        location: Location,
        name: &str,
        meaning: &str,
        values: impl Iterator<Item = T> + 'a,
    ) -> &mut Attributes {
        self.variable(location, &format!("mesh2d_{}_{name}", location.name()), values)
            .set("long_name", meaning)
    }

    fn variable<T: Number>(
        &mut self,
        location: Location,
        name: &str,
        values: impl Iterator<Item = T> + 'a,
    ) -> &mut Attributes {
        let at = location.name();
        self.dataset
            .variable(name, &[location.dimension()], values)
            .set("mesh", "mesh2d")
            .set("location", at)
            .set("coordinates", format!("mesh2d_{at}_x mesh2d_{at}_y").as_str())
            .set("grid_mapping", self.mapping.as_str())
    }

    /// What belongs to the mesh's vertices, which are the nodes or the faces.
    fn site_fields(
        &mut self,
        location: Location,
        mesh: &'a Mesh,
        sites: impl Iterator<Item = VertexId> + Clone + 'a,
    ) {
        self.field(
            location,
            "weight",
            "w in the power distance |x - p|^2 - w",
            sites.clone().map(|site| mesh.site(site).weight),
        );
        self.field(
            location,
            "tag",
            "tag",
            sites.clone().map(|site| mesh.attributes.vertex_tags[site]),
        );
        if mesh.has_depths() {
            let levels = sites.map(|site| 0.0 - mesh.attributes.depths[site]);
            self.field(location, "z", "bed level", levels)
                .set("standard_name", "altitude")
                .set("units", "m");
        }
    }
}

/// Writes the variable that describes the coordinate system, and gives its name.
fn describe_system(mesh: &Mesh, in_degrees: bool, dataset: &mut Dataset) -> String {
    let reference = &mesh.attributes.reference;
    if let Some((name, annotations)) = &reference.mapping {
        let attributes = dataset.variable(name, &[], [0]);
        annotations.iter().for_each(|(key, value)| _ = attributes.set(key, value.clone()));
        return name.clone();
    }
    if let Some(projection) = mesh.attributes.projection.filter(|_| !in_degrees) {
        let (name, centre) = ("projected_coordinate_system", projection.centre);
        dataset
            .variable(name, &[], [0])
            .set("grid_mapping_name", "stereographic")
            .set("longitude_of_projection_origin", centre.x)
            .set("latitude_of_projection_origin", centre.y)
            .set("scale_factor_at_projection_origin", 1.0)
            .set("false_easting", 0.0)
            .set("false_northing", 0.0)
            .set("earth_radius", EARTH_RADIUS)
            .set("proj4_params", System::of_projection(projection).notation());
        return name.into();
    }
    let (name, code, mapping) = match in_degrees {
        true => ("wgs84", reference.epsg.unwrap_or(WGS84), "latitude_longitude"),
        false => ("projected_coordinate_system", reference.epsg.unwrap_or(0), "Unknown projected"),
    };
    let attributes = dataset.variable(name, &[], [0]);
    let system = reference.system();
    if let Some(notation) = system.as_ref().map(System::notation).or(reference.notation.as_deref())
    {
        attributes.set("proj4_params", notation);
    }
    attributes
        .set("epsg", code)
        .set("EPSG_code", format!("EPSG:{code}").as_str())
        .set("grid_mapping_name", mapping);
    let system = system.or_else(|| System::from_epsg(code).ok());
    if let Some((major, minor)) = system.map(|system| system.ellipsoid()) {
        attributes
            .set("semi_major_axis", major)
            .set("semi_minor_axis", minor)
            .set("inverse_flattening", if major == minor { 0.0 } else { major / (major - minor) });
    }
    name.into()
}

pub(crate) fn write_triangles(
    mesh: &Mesh,
    in_degrees: bool,
    place: impl Fn(Point) -> Point + Copy,
    settings: &Settings,
    out: &mut impl Write,
) -> io::Result<()> {
    let (topology, edges) = (mesh.topology(), mesh.edges().half_edges.iter().copied());
    let (sites, faces) = (mesh.sites().ids(), topology.faces.ids());
    let mut file =
        Writer::new(mesh, [sites.len(), edges.len(), faces.len(), 3], in_degrees, settings);
    file.coordinates(Location::Node, sites.clone().map(|site| place(mesh.point(site))));
    file.coordinates(Location::Edge, edges.clone().map(|edge| place(mesh.crossing(edge))));
    file.coordinates(Location::Face, faces.clone().map(|face| place(mesh.dual_point(face))));
    file.table(
        Location::Face,
        Location::Node,
        topology.faces.iter().flat_map(|face| face.corners.map(|corner| corner.0)),
    );
    file.table(
        Location::Edge,
        Location::Node,
        edges.clone().flat_map(|edge| topology.ends(edge).map(|end| end.0)),
    );
    file.table(
        Location::Edge,
        Location::Face,
        edges.flat_map(|edge| {
            [face_of(edge).0, topology.twin(edge).map_or(NONE, |twin| face_of(twin).0)]
        }),
    );
    file.site_fields(Location::Node, mesh, sites);
    file.field(Location::Face, "tag", "tag", topology.faces.iter().map(|face| face.tag));
    file.field(Location::Face, "area", "area", faces.map(|face| mesh.area(face)));
    mesh.attributes.fields.iter().for_each(|field| file.carry(field));
    file.variable(Location::Node, NODE_NUMBERS, 1..=mesh.vertex_count() as i32)
        .set("long_name", "the number by which covol's other variables know the node");
    embedded::write_marks(mesh, &mut file.dataset);
    file.dataset.write(out)
}

/// The cells as polygons that share their nodes. The grid's vertices come first among those.
struct Polygons {
    nodes: Vec<Point>,
    rings: Vec<Vec<u32>>,
}

impl Polygons {
    fn of(grid: View) -> Self {
        let mut nodes: Vec<Point> = (0..grid.count(Kind::Vertex) as u32)
            .map(|vertex| grid.point(Kind::Vertex, vertex))
            .collect();
        let mut crossings = std::collections::BTreeMap::new();
        let ring = |cell: u32| {
            let (edges, mut ring) = (grid.layout.edges_on_cell(cell), Vec::new());
            for (slot, vertex) in grid.vertices_on_cell(cell).enumerate() {
                if vertex != NONE {
                    ring.push(vertex);
                    continue;
                }
                // A closed cell goes to the rim, along it through its site, and in again.
                let mut add = |kind: Kind, index: u32| {
                    nodes.push(grid.point(kind, index));
                    nodes.len() as u32 - 1
                };
                let site = add(Kind::Cell, cell);
                let [out, back] = [edges[slot], edges[(slot + 1) % edges.len()]]
                    .map(|edge| *crossings.entry(edge).or_insert_with(|| add(Kind::Edge, edge)));
                ring.extend([out, site, back]);
            }
            ring
        };
        let rings = (0..grid.count(Kind::Cell) as u32).map(ring).collect();
        Self { nodes, rings }
    }

    /// The two nodes of each side, then the faces on its left and right.
    fn sides(&self) -> Vec<[u32; 4]> {
        let mut halves = Vec::new();
        for (face, ring) in (0..).zip(&self.rings) {
            halves
                .extend(ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| [a, b, face]));
        }
        let key = |&[a, b, _]: &[u32; 3]| (a.min(b), a.max(b));
        halves.sort_by_key(key);
        let joined = |pair: &[[u32; 3]]| {
            [pair[0][0], pair[0][1], pair[0][2], pair.get(1).map_or(NONE, |other| other[2])]
        };
        halves.chunk_by(|a, b| key(a) == key(b)).map(joined).collect()
    }
}

pub(crate) fn write_cells(
    grid: View,
    in_degrees: bool,
    place: impl Fn(Point) -> Point + Copy,
    settings: &Settings,
    out: &mut impl Write,
) -> io::Result<()> {
    let (mesh, polygons) = (grid.mesh, Polygons::of(grid));
    let (Polygons { nodes, rings }, sides) = (&polygons, polygons.sides());
    let (corners, sites) =
        (rings.iter().map(Vec::len).max().unwrap_or(0), grid.layout.cells.iter().copied());
    let mut file =
        Writer::new(mesh, [nodes.len(), sides.len(), rings.len(), corners], in_degrees, settings);
    file.coordinates(Location::Node, nodes.iter().map(|&node| place(node)));
    let midpoint = |side: &[u32; 4]| {
        place(mesh.surface().between(nodes[side[0] as usize], nodes[side[1] as usize], 0.5))
    };
    file.coordinates(Location::Edge, sides.iter().map(midpoint));
    file.coordinates(Location::Face, sites.clone().map(|site| place(mesh.point(site))));
    let padded = rings
        .iter()
        .flat_map(|ring| ring.iter().copied().chain(std::iter::repeat(NONE)).take(corners));
    file.table(Location::Face, Location::Node, padded);
    file.table(Location::Edge, Location::Node, sides.iter().flat_map(|side| [side[0], side[1]]));
    file.table(Location::Edge, Location::Face, sides.iter().flat_map(|side| [side[2], side[3]]));
    file.site_fields(Location::Face, mesh, sites.clone());
    file.field(Location::Face, "area", "area", (0..rings.len() as u32).map(|cell| grid.area(cell)));
    file.field(Location::Face, "site", "mesh vertex, from 1", sites.map(|site| site.0 as i32 + 1));
    if grid.layout.is_complete() {
        embedded::write_mesh(mesh, &mut file.dataset);
    }
    file.dataset.write(out)
}
