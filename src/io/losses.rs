//! What a format cannot hold of a mesh.

use crate::context::Context;
use crate::mesh::{BoundaryList, Mesh};
use crate::options::{Format, Model, Settings};

impl Format {
    /// Whether it has a place for covol's own blocks or variables.
    fn holds_all_marks(self) -> bool {
        matches!(self, Self::Msh | Self::Mpas | Self::UgridTriangles | Self::UgridCells)
    }

    fn loses(self, list: &BoundaryList, mesh: &Mesh) -> bool {
        match self {
            Self::Gr3 => {
                !list.kind.is_open() && ![0, 1, 10, 11, 20, 21].contains(&list.kind.number())
            }
            Self::Sms => list.kind.is_barrier() || list.nodes.is_empty(),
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
        if matches!(self, Self::VtkTriangles | Self::VtkCells) {
            return;
        }
        let (own, lists) =
            (&mesh.attributes, mesh.attributes.boundaries.as_deref().unwrap_or_default());
        let lose = |what: &str, names: Vec<String>| {
            if !names.is_empty() {
                context.warn(format_args!(
                    "{} cannot hold {what}{}",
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
        if self != Self::UgridTriangles {
            // A bed level on the vertices is the depths again.
            let fields = own.fields.iter().filter(|field| {
                field.depth_sign.is_none() || field.elements != crate::mesh::Elements::Vertices
            });
            lose(
                "these fields, which ugrid_triangles can: ",
                fields.map(|field| field.name.clone()).collect(),
            );
        }
        if !matches!(self, Self::UgridTriangles | Self::UgridCells) {
            let unnamed = own.reference.mapping.iter().filter(|_| own.reference.epsg.is_none());
            lose(
                "the coordinate system that is described by ",
                unnamed.map(|(name, _)| name.clone()).collect(),
            );
            lose(
                "the unit of the coordinates, which is ",
                own.reference.unit.iter().filter(|unit| !unit.starts_with('m')).cloned().collect(),
            );
        }
        if !self.holds_all_marks() {
            lose(
                "islands of one or two cells, such as that at ",
                own.land.iter().take(1).map(|&site| mesh.place(mesh.point(site)).brief()).collect(),
            );
        }
    }

    fn warn_of_weights_and_depths(self, mesh: &Mesh, context: &Context) {
        let harm = match self {
            Self::Mpas => {
                "stock MPAS-Ocean and Omega assume that each dual edge bisects its primal edge"
            }
            Self::UgridTriangles | Self::UgridCells => {
                "Delft3D FM ignores them and recomputes circumcentres"
            }
            Self::Fort14 | Self::Gr3 | Self::Gmsh | Self::Sms => {
                "this format cannot hold them, and its models use circumcentres or centroids"
            }
            Self::Msh | Self::VtkTriangles | Self::VtkCells => return,
        };
        if mesh.has_weights() {
            context.warn(format_args!("the mesh has weights, but {harm}; for those models, mesh or optimise with mode=primal"));
        }
        if (self.lists_boundaries() || self == Self::Sms) && !mesh.has_depths() {
            context.warn(format_args!(
                "the mesh has no depths, so they were written as 0; take them from a bathymetry"
            ));
        }
    }
}
