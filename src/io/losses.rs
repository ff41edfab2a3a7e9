//! What a format cannot hold of a mesh.

use super::formats::Capability;
use crate::context::Context;
use crate::error::warning;
use crate::mesh::{BoundaryList, Mesh};
use crate::options::{Format, Model, Settings};
use crate::topology::HalfEdge;

impl Format {
    fn loses(self, list: &BoundaryList, mesh: &Mesh) -> bool {
        match self {
            Self::Gr3 => {
                !list.kind.is_open() && ![0, 1, 10, 11, 20, 21].contains(&list.kind.number())
            }
            Self::Sms => list.kind.is_barrier() || list.nodes.is_empty(),
            Self::Suntans => list.kind.is_barrier(),
            Self::Gmsh => {
                !(list.kind.is_open() && mesh.has_depths())
                    && (list.kind.is_forced() || list.kind.is_barrier())
            }

            _ => false,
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
        let (own, lists) =
            (&mesh.attributes, mesh.attributes.boundaries.as_deref().unwrap_or_default());
        let lose = |what: &str, names: Vec<String>| {
            if !names.is_empty() {
                context.warn(warning!(NotWritten, name: &names[0], "{} cannot hold {what}{}",
                    self.word(),
                    names.join(", ")
                ));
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
        if self == Self::Msh && !mesh.has_plain_numbering() {
            context.warn(warning!(Renumbered, "a grid made from this msh file will have other numbers than one made from the mesh as it was read; to keep those, write it as mpas"));
        }
        if !self.has(Capability::OwnMarks) {
            lose(
                "cells that are land, such as that at ",
                own.land.iter().take(1).map(|&site| mesh.place(mesh.point(site)).brief()).collect(),
            );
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

/// A straight rim in deep water is as a rule the side of a box that was meant to be open.
fn warn_of_deep_walls(mesh: &Mesh, settings: &Settings, context: &Context) {
    /// In metres, in radians and in edges.
    const DEEP: f64 = 10.0;
    const STRAIGHT: f64 = 0.05;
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
        let to =
            |vertex| mesh.surface().offset(mesh.point(topology.origin(after)), mesh.point(vertex));
        is_wall(before)
            && is_wall(after)
            && (to(topology.origin(before)) * -1.0).angle_to(to(topology.target(after))).abs()
                < STRAIGHT
    };
    let rings = topology.rim_rings();
    let mut walls =
        rings.iter().filter(|ring| !mesh.is_hole(ring)).flat_map(|ring| ring.chunk_by(goes_on));
    if let Some(wall) = walls.find(|run| run.len() >= LONG) {
        context.warn(warning!(DoubtfulRegion, at: mesh.place(mesh.midpoint(wall[wall.len() / 2])), "the rim runs straight through deep water at {}, but was written as land and not as an open boundary; mesh land and a region, or give that stretch the tag {}",
            mesh.place(mesh.midpoint(wall[wall.len() / 2])).brief(),
            settings.open_tag
        ));
    }
}
