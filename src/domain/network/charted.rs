//! Takes the crowded lines and points out of a chart, before its coast is cleaned.

use std::sync::Arc;

use super::{Crowded, Kind, Network, Path, paths};
use crate::context::Context;
use crate::domain::{Chart, Hold, LAND};
use crate::error::Result;
use crate::geometry::Point;
use crate::options::Settings;
use crate::spacing::Spacing;
use crate::topology::{HalfEdge, Label, VertexId, face_of};
use crate::triangulate::Constrained;

/// The regions as they were drawn.
#[derive(Clone, Debug)]
pub(crate) struct Regions(Arc<Constrained>);

impl Regions {
    /// The tag at each point of the chart's plane, or `None` on land. Points should follow their neighbours.
    pub fn tags_at(&self, points: impl Iterator<Item = Point>) -> Vec<Option<i32>> {
        let mut near = self
            .0
            .topology
            .faces
            .iter()
            .find(|face| face.is_live())
            .expect("a chart has sea")
            .corners[0];
        let tag_at = |point: Point| {
            let face = self.0.topology.face(self.0.locate(point, near));
            near = face.corners[0];
            Some(face.tag).filter(|&tag| tag != LAND)
        };
        points.map(tag_at).collect()
    }

    /// Each triangle of the sea, as its tag and a point inside it.
    pub fn samples(&self) -> impl Iterator<Item = (i32, Point)> + '_ {
        let sea = self.0.topology.faces.iter().filter(|face| face.is_live() && face.tag != LAND);
        sea.map(|face| (face.tag, self.0.surface.centroid(face.corners.map(|v| self.0.point(v)))))
    }
}

impl Chart {
    pub(crate) fn take_crowded(
        &mut self,
        spacing: &Spacing,
        settings: &Settings,
        context: &Context,
    ) -> Result<Crowded> {
        let topology = &self.mesh.topology;
        let lines = topology.sides_where(1, |_, face, side| face.labels[side].is_forward());
        let inner = Vec::from_iter(lines.iter().copied().filter(|&edge| !self.is_coast(edge)));
        let fixed = Vec::from_iter(
            self.holds.ids().filter(|&v| self.holds[v] == Hold::Fixed && topology.is_used(v)),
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
            self.mesh
                .topology
                .faces
                .iter_mut()
                .filter(|face| face.tag != LAND)
                .for_each(|face| face.tag = 0);
        }
        if !crowded.routes.is_empty() {
            inner.iter().for_each(|&edge| self.mesh.topology.set_label(edge, Label::FREE));
            self.mesh.restore(inner);
            self.lay_exact(exact, near, context);
        }
        self.holds.resize(self.mesh.points.len(), Hold::Plain);
        for (vertex, point) in fixed.into_iter().zip(points) {
            if crowded.points.binary_search_by_key(&point.key(), |other| other.key()).is_ok() {
                self.holds[vertex] = Hold::Plain;
            }
        }
        self.remove_loose(self.holds.ids());
        Ok(crowded)
    }

    /// Draws the stretches of line that have room. The search for their points starts at `near`.
    fn lay_exact(&mut self, exact: Vec<Path>, mut near: VertexId, context: &Context) {
        let mut blocked = Vec::new();
        for path in exact {
            let Kind::Line(tag) = path.kind else { continue };
            let label = self.label_for(tag);
            let stops: Vec<VertexId> = Vec::from_iter(path.points.iter().map(|&point| {
                near = self.mesh.insert(point, near);
                near
            }));
            for (pair, &start) in stops.windows(2).zip(&path.points) {
                if !self.mesh.lay([pair[0], pair[1]], label) {
                    blocked.push(start);
                }
            }
        }
        if let Some(&first) = blocked.first() {
            context.warn(format_args!(
                "{} segment(s) of constraints or borders run into another line, and were left out in whole or in part; the first starts at {}",
                blocked.len(),
                self.place(first)
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::{Domain, Options};

    #[test]
    fn a_stretch_that_cannot_be_laid_is_named() {
        let (mut options, heard) = (Options::default(), Arc::new(Mutex::new(String::new())));
        let writer = Arc::clone(&heard);
        options.set_warning(move |warning| *writer.lock().unwrap() += warning);
        let mut domain = Domain::new(&options);
        domain.add_ring(&[[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [0.0, 9.0]], None).unwrap();
        let mut chart = domain.survey(None, &options.settings, &options.context).unwrap();
        let crossing = [[(2.0, 4.0), (7.0, 4.0)], [(5.0, 2.0), (5.0, 7.0)]].map(|ends| Path {
            points: ends.map(|(x, y)| Point::new(x, y)).into(),
            kind: Kind::Line(Some(1)),
        });
        chart.lay_exact(crossing.into(), VertexId(0), &options.context);
        let heard = heard.lock().unwrap();
        assert!(heard.starts_with("1 segment(s)") && heard.contains("starts at (5"), "{heard}");
    }
}
