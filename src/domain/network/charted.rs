//! Takes the crowded lines and points out of a chart, before its coast is cleaned.

use std::sync::Arc;

use super::{Crowded, Kind, Network, Path, paths};
use crate::domain::{Chart, Hold, LAND};
use crate::error::Result;
use crate::geometry::Point;
use crate::options::Settings;
use crate::spacing::FittedSpacing;
use crate::topology::{HalfEdge, Label, VertexId, face_of};
use crate::triangulate::Constrained;

/// The regions as they were drawn.
#[derive(Clone, Debug)]
pub(crate) struct Regions(Arc<Constrained>);

impl Regions {
    /// The tag at each point of the chart's plane, or `None` on land. Points should follow their neighbours.
    pub fn tags_at(&self, points: impl Iterator<Item = Point>) -> Vec<Option<i32>> {
        self.0.tags_at(points).map(|tag| (tag != LAND).then_some(tag)).collect()
    }

    /// Each triangle of the sea, as its tag and a point inside it.
    pub fn samples(&self) -> impl Iterator<Item = (i32, Point)> + '_ {
        let sea = self.0.topology.faces.iter().filter(|face| face.is_live() && face.tag != LAND);
        sea.map(|face| (face.tag, self.0.surface.centroid(face.corners.map(|v| self.0.point(v)))))
    }
}

impl Chart {
    /// Fixed points are taken too if they `give_way`.
    pub(crate) fn take_crowded(
        &mut self,
        give_way: bool,
        spacing: &FittedSpacing,
        settings: &Settings,
    ) -> Result<Crowded> {
        let topology = &self.mesh.topology;
        let lines = topology.sides_where(1, |_, face, side| face.labels[side].is_forward());
        let inner = Vec::from_iter(lines.iter().copied().filter(|&edge| !self.is_coast(edge)));
        let fixed = Vec::from_iter(
            self.holds
                .ids()
                .filter(|&v| give_way && self.holds[v] == Hold::Fixed && topology.is_used(v)),
        );
        if inner.is_empty() && fixed.is_empty() {
            return Ok(Crowded::default());
        }
        let kind = |edge: HalfEdge| match topology.label(edge).line() {
            Some(line) if !self.is_coast(edge) => Kind::Line(self.line_tags[line]),
            _ => Kind::Coast,
        };
        let points = Vec::from_iter(fixed.iter().map(|&vertex| self.mesh.point(vertex)));
        let given =
            paths(lines.iter().map(|&edge| (self.mesh.end_points(edge), kind(edge))), &points);
        let Network { exact, mut crowded, .. } =
            Network::parted(given, &points, self.mesh.surface, spacing, settings)?;
        if crowded.is_empty() {
            return Ok(crowded);
        }
        let tag_left_of = |edge: HalfEdge| topology.face(face_of(edge)).tag;
        let has_regions = inner
            .iter()
            .any(|&edge| topology.twin(edge).map(tag_left_of) != Some(tag_left_of(edge)));
        let near = topology.origin(lines[0]);
        if has_regions && !crowded.routes.is_empty() {
            crowded.regions = Some(Regions(Arc::new(self.mesh.clone())));
            self.merge_regions();
        }
        if !crowded.routes.is_empty() {
            inner.iter().for_each(|&edge| self.mesh.topology.set_label(edge, Label::FREE));
            self.mesh.restore(inner);
            self.lay_exact(exact, near);
        }
        self.holds.resize(self.mesh.points.len(), Hold::Plain);
        for (vertex, point) in fixed.into_iter().zip(points) {
            if crowded.points.binary_search_by_key(&point.key(), |other| other.key()).is_ok() {
                self.holds[vertex] = Hold::Marker;
            }
        }
        self.remove_loose(self.holds.ids());
        Ok(crowded)
    }

    /// Draws the stretches of line that have room. The search for their points starts at `near`.
    fn lay_exact(&mut self, exact: Vec<Path>, mut near: VertexId) {
        for path in exact {
            let Kind::Line(tag) = path.kind else { continue };
            let (label, mut last) = (self.label_for(tag), None);
            for &point in &path.points {
                near = self.mesh.insert(point, near);
                // Should another line be in the way, the audit tells of it.
                if let Some(last) = last.replace(near) {
                    self.mesh.lay([last, near], label);
                }
            }
        }
    }
}
