//! What a format cannot hold of a mesh.

use std::collections::BTreeSet;

use super::formats::Capability;
use crate::context::Context;
use crate::error::warning;
use crate::geometry::Point;
use crate::mesh::{BoundaryKind, BoundaryList, Mesh};
use crate::options::{Format, Model, Settings};
use crate::topology::{HalfEdge, VertexId};

/// A warning lists no more.
const MOST_NAMES: usize = 12;
/// A rim that turns by fewer radians runs straight.
const STRAIGHT: f64 = 0.05;

impl Format {
    fn loses(self, list: &BoundaryList, mesh: &Mesh) -> bool {
        let is_typed = !matches!(list.kind, BoundaryKind::Open(_) | BoundaryKind::Land(0 | 1));
        match self {
            Self::Gr3 => is_typed,
            // It has markers for a wall without slip and for a given flux.
            Self::Suntans => is_typed && !matches!(list.kind, BoundaryKind::Land(10 | 11 | 22)),
            Self::Sms => list.kind.is_barrier() || list.nodes.is_empty(),
            Self::Gmsh => is_typed || (list.kind.is_open() && !mesh.has_depths()),
            _ => false,
        }
    }

    /// What only covol's own marks, or a format's tags, can say of the elements.
    fn warn_of_marks(self, mesh: &Mesh, settings: &Settings, context: &Context) {
        let (own, topology) = (&mesh.attributes, mesh.topology());
        let lose = |what: &str, points: &mut dyn Iterator<Item = Point>| {
            if let Some(first) = points.next().map(|point| mesh.place(point)) {
                context.warn(warning!(NotWritten, at: first, "{} cannot hold {what}: {} are lost, the first at {first}; msh keeps them", self.word(), 1 + points.count()));
            }
        };
        let vertices = |is_lost: &dyn Fn(VertexId) -> bool| {
            Vec::from_iter(
                mesh.sites()
                    .ids()
                    .filter(|&vertex| is_lost(vertex))
                    .map(|vertex| mesh.point(vertex)),
            )
            .into_iter()
        };
        lose("cells that are land", &mut own.land.iter().map(|&site| mesh.point(site)));
        let corners = rim_corners(mesh);
        lose(
            "the pins of vertices",
            &mut vertices(&|vertex| own.pinned[vertex] && !corners.contains(&vertex)),
        );
        if self != Self::Gmsh || mesh.has_depths() {
            lose("the tags of vertices", &mut vertices(&|vertex| own.vertex_tags[vertex] > 0));
        }
        if !self.has(Capability::Lines) {
            lose(
                "the edges of lines within the sea",
                &mut mesh.inner_constraints().map(|edge| mesh.midpoint(edge)),
            );
            let is_lost = |&edge: &HalfEdge| {
                let tag = mesh.edge_tag(edge);
                own.boundaries.is_none()
                    && tag != 0
                    && BoundaryKind::of_tag(tag, settings.open_tag).tag(settings.open_tag) != tag
            };
            lose(
                "the tags of edges that are neither open nor plain coast",
                &mut topology.rim().filter(is_lost).map(|edge| mesh.midpoint(edge)),
            );
        }
        if !self.has(Capability::Regions)
            && topology.faces.windows(2).any(|pair| pair[0].tag != pair[1].tag)
        {
            let tagged = topology.faces.entries().filter(|(_, face)| face.tag != 0);
            lose(
                "the tags of triangles in regions",
                &mut tagged.map(|(face, _)| mesh.centroid(face)),
            );
        }
    }

    pub(super) fn warn_of_losses(self, mesh: &Mesh, settings: &Settings, context: &Context) {
        // A model's checklist says these itself.
        if settings.model.map(Model::format) != Some(self) {
            self.warn_of_weights_and_depths(mesh, context);
        }
        if self.has(Capability::ViewOnly) {
            return;
        }
        if self.has(Capability::OpenBoundaries) {
            warn_of_deep_walls(mesh, settings, context);
        }
        let own = &mesh.attributes;
        let lists = &*match self.has(Capability::OpenBoundaries) {
            true => mesh.boundaries(settings.open_tag),
            false => own.boundaries.as_deref().unwrap_or_default().into(),
        };
        let lose = |what: &str, mut names: Vec<String>| {
            if names.len() > MOST_NAMES {
                names[MOST_NAMES - 1] = format!("and {} more", names.len() + 1 - MOST_NAMES);
                names.truncate(MOST_NAMES);
            }
            if !names.is_empty() {
                context.warn(warning!(NotWritten, name: &names[0], "{} cannot hold {what}{}", self.word(), names.join(", ")));
            }
        };
        let lost = (0..lists.len()).filter(|&index| self.loses(&lists[index], mesh));
        lose(
            "the kind, pairs and values of these, which are left as plain rim: ",
            lost.map(|index| BoundaryList::name(lists, index)).collect(),
        );
        if !self.has(Capability::Fields) {
            // A bed level on the vertices is the depths again.
            let fields = own.fields.iter().filter(|field| {
                field.depth_factor.is_none() || field.elements != crate::mesh::Elements::Vertices
            });
            lose(
                "these fields, which ugrid_triangles and mpas can: ",
                fields.map(|field| field.name.clone()).collect(),
            );
        }
        if !self.has(Capability::GridMapping) {
            let unnamed = own
                .reference
                .mapping
                .iter()
                .filter(|_| own.reference.epsg.is_none() && own.reference.notation.is_none());
            lose(
                "the coordinate system that is described by ",
                unnamed.map(|(name, _)| name.clone()).collect(),
            );
            lose(
                "the unit of the coordinates, which is ",
                own.reference
                    .unit
                    .iter()
                    .filter(|unit| !unit.starts_with('m') && !mesh.axes().is_known())
                    .cloned()
                    .collect(),
            );
        }
        if self == Self::Suntans {
            lose("the coordinate system, so keep a note of it: ", mesh.crs().into_iter().collect());
        }
        if !own.node_names.is_empty() {
            context.warn(warning!(Renumbered, "the nodes were numbered from 1, and not as in the file that the mesh was read from; remap any fort.13 to the new file"));
        }
        if self == Self::Msh && !mesh.has_plain_numbering() {
            context.warn(warning!(Renumbered, "a grid made from this msh file will have other numbers than one made from the mesh as it was read; to keep those, write it as mpas"));
        }
        if !self.has(Capability::OwnMarks) {
            self.warn_of_marks(mesh, settings, context);
        }
    }

    fn warn_of_weights_and_depths(self, mesh: &Mesh, context: &Context) {
        if let Some(harm) = self.harm_to_weights().filter(|_| mesh.has_weights()) {
            context.warn(warning!(UnfitForModel, name: "weights", "the mesh has weights, but {harm}; for those models, mesh or optimise with mode=primal"));
        }
        if self.has(Capability::DepthColumn) && !mesh.has_depths() {
            context.warn(warning!(MissingValues, name: "depths", "the mesh has no depths, so they were written as 0; take them from a bathymetry"
            ));
        }
    }
}

/// The angle by which the rim turns from one edge to the next.
fn turn(mesh: &Mesh, before: HalfEdge, after: HalfEdge) -> f64 {
    let topology = mesh.topology();
    let to = |vertex| mesh.surface().offset(mesh.point(topology.origin(after)), mesh.point(vertex));
    (to(topology.origin(before)) * -1.0).angle_to(to(topology.target(after))).abs()
}

/// Where the rim turns or changes its tag. covol pins such vertices itself, and any file still shows them.
fn rim_corners(mesh: &Mesh) -> BTreeSet<VertexId> {
    let mut corners = BTreeSet::new();
    for ring in mesh.topology().rim_rings() {
        let pairs = ring.iter().zip(ring.iter().cycle().skip(1));
        let bent = pairs.filter(|&(&before, &after)| {
            turn(mesh, before, after) > STRAIGHT || mesh.edge_tag(before) != mesh.edge_tag(after)
        });
        corners.extend(bent.map(|(_, &after)| mesh.topology().origin(after)));
    }
    corners
}

/// A straight rim in deep water is as a rule the side of a box that was meant to be open.
fn warn_of_deep_walls(mesh: &Mesh, settings: &Settings, context: &Context) {
    /// In metres and in edges.
    const DEEP: f64 = 10.0;
    const LONG: usize = 8;
    // A flume has walls, and a modeller's own lists or tags say what is meant.
    if !mesh.has_depths() || !mesh.axes().is_known() || mesh.attributes.boundaries.is_some() {
        return;
    }
    let topology = mesh.topology();
    let is_wall = |edge| {
        mesh.edge_tag(edge) == 0
            && settings.open_tag != 0
            && mesh.attributes.depths[topology.origin(edge)] > DEEP
    };
    let goes_on = |&before: &HalfEdge, &after: &HalfEdge| {
        is_wall(before) && is_wall(after) && turn(mesh, before, after) < STRAIGHT
    };
    let rings = topology.rim_rings();
    let mut walls =
        rings.iter().filter(|ring| !mesh.is_hole(ring)).flat_map(|ring| ring.chunk_by(goes_on));
    if let Some(wall) = walls.find(|run| run.len() >= LONG) {
        context.warn(warning!(DoubtfulRegion, at: mesh.place(mesh.midpoint(wall[wall.len() / 2])), "the rim runs straight through deep water at {}, but was written as land and not as an open boundary; mesh land and a region, or give that stretch the tag {}",
            mesh.place(mesh.midpoint(wall[wall.len() / 2])),
            settings.open_tag
        ));
    }
}
