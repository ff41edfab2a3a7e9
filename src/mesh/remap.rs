//! Carries a field from one mesh to another.

use super::locate::{Locator, Placement};
use super::{Elements, Mesh, check_length, overlay};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::Point;
use crate::options::Remap;
use crate::parallel;
use crate::topology::{FaceId, Id, PerVertex, VertexId, ids};

/// Two meshes of the same sea.
pub(crate) struct Remapping<'a> {
    pub(super) from: &'a Mesh,
    pub(super) to: &'a Mesh,
    pub(super) context: &'a Context,
    locator: Locator,
    /// Whether `to` was made from `from`, so that its `input_vertices` are that mesh's.
    is_descendant: bool,
}

impl<'a> Remapping<'a> {
    pub fn new(
        from: &'a Mesh,
        to: &'a Mesh,
        is_descendant: bool,
        context: &'a Context,
    ) -> Result<Self> {
        if from.radius().is_some() != to.radius().is_some() && !(from.is_lonlat() && to.is_lonlat())
        {
            bail!(
                Argument,
                "only one of the two meshes has longitude and latitude; read both with the same option coordinates"
            );
        }
        context.ensure_room(
            from.vertex_count() + to.vertex_count() + to.triangle_count(),
            Locator::VERTEX_BYTES,
            "vertices",
        )?;
        Ok(Self { from, to, context, locator: from.locator(), is_descendant })
    }

    /// A point of the new mesh's surface, on the old mesh's.
    pub(super) fn point(&self, point: Point) -> Point {
        let is_same = self.from.surface() == self.to.surface()
            && self.from.attributes.projection == self.to.attributes.projection;
        if !is_same && self.from.is_lonlat() && self.to.is_lonlat() {
            self.from.point_at(self.to.lonlat(point))
        } else {
            point
        }
    }

    /// The old vertex that a vertex of the new mesh was.
    fn origin(&self, vertex: VertexId) -> Option<VertexId> {
        Some(self.to.attributes.input_vertices[vertex])
            .filter(|&old| self.is_descendant && old != VertexId::NONE)
    }

    /// Where an element of the new mesh lies in the old. The two banks of a slit are at one place,
    /// so a vertex on the rim is sought from just inside its own triangle.
    pub(super) fn placement(&self, elements: Elements, index: usize) -> (Placement, Point) {
        const INWARD: f64 = 1e-7;
        let (to, topology) = (self.to, self.to.topology());
        let (point, hint) = match elements {
            Elements::Triangles => {
                (to.centroid(FaceId::new(index)), self.origin(topology.faces.0[index].corners[0]))
            }
            Elements::Vertices => {
                (to.point(VertexId::new(index)), self.origin(VertexId::new(index)))
            }
        };
        let find = |point: Point| {
            self.from.placement(
                &self.locator,
                self.point(point),
                hint.filter(|&hint| self.from.topology().is_used(hint)),
            )
        };
        let vertex = VertexId::new(index);
        if elements == Elements::Vertices && topology.is_used(vertex) && topology.is_on_rim(vertex)
        {
            let inside = find(to.surface().between(
                point,
                to.centroid(crate::topology::face_of(topology.anchors[vertex])),
                INWARD,
            ));

            if inside.is_inside {
                return (self.from.walk(inside.face, self.point(point)), self.point(point));
            }
        }
        (find(point), self.point(point))
    }

    pub(super) fn spot_at(&self, point: Point) -> Placement {
        self.from.placement(&self.locator, self.point(point), None)
    }

    pub fn apply(&self, elements: Elements, values: &[f64], method: Remap) -> Result<Vec<f64>> {
        check_length("values", values.len(), self.from.count(elements), elements.word())?;
        let at_vertices = (elements == Elements::Triangles && method == Remap::Linear)
            .then(|| self.from.vertex_means(values));
        let value = |index: usize| {
            let vertex = VertexId::new(index);
            let unmoved = (elements == Elements::Vertices).then(|| self.origin(vertex)).flatten();
            if let Some(old) = unmoved.filter(|&old| self.from.point(old) == self.to.point(vertex))
            {
                return values[old.index()];
            }
            let (placement, point) = self.placement(elements, index);
            match (elements, method) {
                (_, Remap::Linear) => {
                    self.from.blend(placement, at_vertices.as_deref().map_or(values, Vec::as_slice))
                }
                (Elements::Vertices, _) => values[self.from.cell_at(placement, point).index()],
                (Elements::Triangles, _) => values[placement.face.index()],
            }
        };
        let (count, mut remapped) = (self.to.count(elements), Vec::new());
        parallel::stream_blocks(
            self.context.threads(),
            count,
            |block| Vec::from_iter(block.map(value)),
            |block| {
                remapped.extend(block);
                self.context.progress("remap", remapped.len() as f64 / count as f64)
            },
        )?;
        if method == Remap::Conservative {
            overlay::average(self, elements, values, &mut remapped)?;
        }
        Ok(remapped)
    }

    /// Says so if the new mesh reaches well beyond the old, where values can only be guessed.
    pub fn warn_of_overhang(&self) -> Result<()> {
        let is_outside = |&face: &FaceId| {
            let corners = self.to.topology().face(face).corners.map(|corner| self.to.point(corner));
            [self.to.centroid(face)]
                .into_iter()
                .chain(corners)
                .all(|point| !self.spot_at(point).is_inside)
        };
        let (mut outside, faces) = (Vec::new(), self.to.triangle_count());
        let of_block = |block| Vec::from_iter(ids(block).filter(is_outside));
        parallel::stream_blocks(self.context.threads(), faces, of_block, |block| {
            outside.extend(block);
            self.context.progress("remap", 1.0)
        })?;
        if let Some(&first) = outside.first() {
            self.context.warn(warning!(MeshesDiffer, at: self.to.place(self.to.centroid(first)), "{} triangle(s) lie outside the mesh that has the values, and got those of its rim; the first is at {}",
                outside.len(), self.to.place(self.to.centroid(first))
            ));
        }
        Ok(())
    }
}

impl Mesh {
    /// At each vertex, the mean by area of the values on its triangles that are not missing.
    pub(crate) fn vertex_means(&self, values: &[f64]) -> PerVertex<f64> {
        let mut sums = PerVertex::filled([0.0; 2], self.vertex_count());
        for ((index, face), value) in
            self.topology().faces.entries().zip(values).filter(|(_, value)| !value.is_nan())
        {
            let area = self.area(index);
            face.corners.iter().for_each(|&corner| {
                sums[corner] = [sums[corner][0] + area * value, sums[corner][1] + area]
            });
        }
        sums.into_iter().map(|[volume, area]| volume / area).collect()
    }
}
