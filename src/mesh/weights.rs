//! New weights on a mesh that is otherwise kept.

use super::{Mesh, MeshBuilder, Triangulation, check_length};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::options::{Key, Settings};
use crate::topology::{Id, VertexId};
use crate::triangulate::{irregular, regularise_from};

/// A dual vertex may be beyond the rim by this share of the edge there, as rounding leaves that of a right angle.
const ROUNDING: f64 = 1e-9;

impl Mesh {
    /// `base` numbers the vertices in messages.
    pub(crate) fn with_weights(
        &self,
        weights: &[f64],
        base: i32,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        check_length("weights", weights.len(), self.vertex_count(), "vertices")?;
        self.ensure_room_with_threads(2 * Self::COPY_BYTES, context)?;
        let (pace, points) = (
            &context.pace("check"),
            Vec::from_iter(self.sites().iter().map(|site| site.point.xyz())),
        );
        let checked = MeshBuilder {
            base,
            surface: self.surface(),
            ..Self::builder_3d(&points).weights(weights)
        }
        .sites(pace)?;
        let name = |vertex: VertexId| vertex.index() as i64 + i64::from(base);
        let mut mesh = self.clone();
        let Triangulation { surface, sites, topology } = mesh.edit();
        sites.iter_mut().zip(checked).for_each(|(site, new)| site.weight = new.weight);
        let site = |vertex: VertexId| sites[vertex];
        let pending = topology.paced_sides_where(pace, irregular(*surface, topology, site))?;
        if let Some(&edge) = pending.first() {
            let (place, [from, to]) =
                (self.place(self.midpoint(edge)), topology.ends(edge).map(name));
            if !settings.flip {
                bail!(Mesh, at: place, name: Key::Flip.name(), "with these weights {} edge(s) are not regular, and flip=no keeps them; the first joins vertices {from} and {to} at {place}", pending.len());
            }
            if let Err(vertex) =
                regularise_from(pending, *surface, topology, site, |_| false, context.threads())
            {
                let place = self.place(self.point(vertex));
                bail!(Mesh, at: place, name: "weights", "these weights hide vertex {} at {place}, which would be in no triangle; raise its weight of {:?}, or lower its neighbours'", name(vertex), weights[vertex.index()]);
            }
            mesh.check_room()?;
            mesh.anchor_plainly();
            mesh.spoil_file_numbering("edges were flipped for new weights");
            let origins = std::mem::replace(
                &mut mesh.attributes.input_vertices,
                self.sites().ids().collect(),
            );
            mesh.inherit(self, context)?;
            (mesh.attributes.input_vertices, mesh.attributes.descent) = (origins, None);
            context.warn(warning!(EdgesFlipped, at: place, "edges were flipped to keep the mesh regular, so its triangles and edges have changed; the first joined vertices {from} and {to} at {place}"));
        }
        if let Some(&first) = self.attributes.hidden.first() {
            let (count, place) = (self.attributes.hidden.len(), self.place(self.point(first)));
            context.warn(warning!(VerticesLeftOut, at: place, "{count} hidden vertices stay in no triangle, whatever their new weights; the first is vertex {} at {place}. Triangulate the points anew to let them in", name(first)));
        }
        mesh.warn_of_cells_beyond_rim(context);
        pace.reach(1.0)?;
        Ok(mesh)
    }

    /// Whether it has the same triangles as another, in the same order.
    pub(crate) fn has_triangles_of(&self, other: &Self) -> bool {
        let [own, others] =
            [self, other].map(|mesh| mesh.topology().faces.iter().map(|face| face.corners));
        own.eq(others)
    }

    pub(crate) fn warn_of_cells_beyond_rim(&self, context: &Context) {
        let is_overrun =
            |&edge: &_| self.half_dual_ratios(edge)[0] < -ROUNDING || self.skew(edge).abs() > 0.5;
        let mut edges = self.topology().rim().filter(is_overrun);
        if let Some(place) = edges.next().map(|edge| self.place(self.midpoint(edge))) {
            context.warn(warning!(CellsBeyondRim, at: place, "cells reach beyond the mesh at {} edge(s) of its rim, the first at {place}, so cell_areas and the other dual arrays are signed sums there; \
                 optimise the mesh, or for the true cells of these points make a diagram (covol_diagram_create)", 1 + edges.count()));
        }
    }
}
