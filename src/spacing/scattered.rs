//! Values at the vertices of a triangle mesh.

use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, RTree};

use super::{check_fill, check_value};
use crate::context::Context;
use crate::error::Result;
use crate::geometry::{Bounds, Point};
use crate::memory;
use crate::mesh::{Mesh, MeshBuilder, check_length};
use crate::topology::{FaceId, Id, PerVertex, VertexId};

#[derive(Clone)]
pub(crate) struct Scattered {
    pub bounds: Bounds,
    /// As it was given: flips would change the interpolant.
    pub mesh: Mesh,
    pub values: PerVertex<f64>,
    faces: RTree<GeomWithData<Rectangle<[f64; 2]>, FaceId>>,
    rim: RTree<GeomWithData<Line<[f64; 2]>, [VertexId; 2]>>,
}

impl Scattered {
    /// For each point and triangle.
    pub const ELEMENT_BYTES: usize =
        Mesh::COPY_BYTES + memory::in_tree::<GeomWithData<Rectangle<[f64; 2]>, FaceId>>();

    pub fn new(
        points: &[[f64; 2]],
        triangles: &[[i32; 3]],
        values: &[f64],
        base: i32,
    ) -> Result<Self> {
        check_length("values", values.len(), points.len(), "points")?;
        let mesh =
            MeshBuilder { base, ..Mesh::builder(points) }.link(triangles, &Context::default())?;
        for (vertex, &value) in
            mesh.sites().ids().zip(values).filter(|&(v, _)| mesh.topology().is_used(v))
        {
            check_value(value, Some(mesh.point(vertex)), || {
                format!("at vertex {}, {}", i64::from(vertex) + i64::from(base), mesh.point(vertex))
            })?;
        }
        let used = Vec::from_iter(
            mesh.sites()
                .ids()
                .zip(values)
                .map(|(v, &value)| if mesh.topology().is_used(v) { value } else { 0.0 }),
        );
        check_fill(&used, |vertex| {
            let point = mesh.point(VertexId::new(vertex));
            (point, format!("at vertex {}, {point}", vertex + base as usize))
        })?;
        let faces = mesh.topology().faces.entries().map(|(index, face)| {
            let corners = face.corners.map(|v| points[v.index()]);
            GeomWithData::new(Rectangle::from_aabb(AABB::from_points(&corners)), index)
        });
        let rim = mesh.topology().rim().map(|edge| {
            let [a, b] = mesh.topology().ends(edge);
            GeomWithData::new(Line::new(points[a.index()], points[b.index()]), [a, b])
        });
        let (faces, rim) = (RTree::bulk_load(faces.collect()), RTree::bulk_load(rim.collect()));
        let bounds =
            Bounds::of(mesh.topology().rim().map(|edge| mesh.point(mesh.topology().origin(edge))));
        Ok(Self { bounds, mesh, values: values.to_vec().into(), faces, rim })
    }

    pub fn at(&self, point: Point) -> f64 {
        self.faces
            .locate_all_at_point(point.coordinates())
            .find_map(|face| self.inside(face.data, point))
            .unwrap_or_else(|| self.at_rim(point))
    }

    fn inside(&self, face: FaceId, point: Point) -> Option<f64> {
        let (surface, corners) = (self.mesh.surface(), self.mesh.topology().face(face).corners);
        let (mut sum, mut total) = (0.0, 0.0);
        for k in 0..3 {
            let [a, b] = [1, 2].map(|step| self.mesh.point(corners[(k + step) % 3]));
            if surface.orientation(point, a, b).is_lt() {
                return None;
            }
            let share = surface.offset(point, a).cross(surface.offset(point, b)).max(0.0);
            sum += share * self.values[corners[k]];
            total += share;
        }
        (total > 0.0).then(|| sum / total)
    }

    fn at_rim(&self, point: Point) -> f64 {
        let Some(edge) = self.rim.nearest_neighbor(point.coordinates()) else {
            return f64::NAN;
        };
        let [a, b] = edge.data.map(|v| self.mesh.point(v));
        let [from, to] = edge.data.map(|v| self.values[v]);
        let along = self.mesh.surface().offset(a, b);
        let t = (self.mesh.surface().offset(a, point).dot(along) / along.squared()).clamp(0.0, 1.0);
        from * (1.0 - t) + to * t
    }
}
