//! Changes that turn land into sea or sea into land: pinches, ponds, islets and inlets.

use std::collections::BTreeSet;

use super::{ChangeKind, Cleaner};
use crate::domain::chart::{Hold, LAND};
use crate::error::Result;
use crate::geometry::{Bounds, Vector};
use crate::topology::{FaceId, HalfEdge, Label, PerFace, VertexId, face_of, next, previous, sides};

/// A separate body of water smaller than this is dropped.
const LEAST_POND: f64 = 1.5;
/// An island narrower than this both ways, for each side that it must have, is dropped.
const LEAST_ISLET_A_SIDE: f64 = 0.5 / 3.0;

impl Cleaner<'_> {
    /// Gives faces a tag, and takes away the lines and vertices that then part nothing.
    pub(super) fn retag(&mut self, faces: &[FaceId], tag: i32, coast: Label) {
        let topology = &mut self.chart.mesh.topology;
        faces.iter().for_each(|&face| topology.faces[face].tag = tag);
        let edges = || faces.iter().flat_map(|&face| sides(face));
        for edge in edges() {
            let beyond = topology.twin(edge).map_or(LAND, |twin| topology.face(face_of(twin)).tag);
            if beyond == tag {
                topology.set_label(edge, Label::FREE);
            } else if tag == LAND || topology.label(edge).is_free() {
                topology.set_label(edge, coast);
            }
        }
        let mut corners: Vec<VertexId> = edges().map(|edge| topology.origin(edge)).collect();
        corners.sort_unstable();
        corners.dedup();
        self.chart.mesh.restore(edges());
        for &vertex in &corners {
            self.refresh_state(vertex);
        }
        self.chart.remove_loose(corners);
    }

    pub(super) fn faces_from(&self, start: FaceId, open: impl Fn(HalfEdge) -> bool) -> Vec<FaceId> {
        let mut faces = BTreeSet::new();
        self.chart.mesh.flood(start, open, |face| faces.insert(face));
        faces.into_iter().collect()
    }

    /// Turns into land what lies to the left of a free edge, if that leads nowhere else.
    pub(super) fn close_behind(&mut self, [a, b]: [VertexId; 2]) -> bool {
        let (chart, topology) = (&self.chart, &self.chart.mesh.topology);
        let is_there = topology.is_used(a) && topology.is_used(b);
        let Some(mouth) = is_there.then(|| chart.mesh.edge_between(a, b)).flatten() else {
            return false;
        };
        let Some(coast) = chart.mesh.spokes(a).find(|&edge| chart.is_coast(edge)) else {
            return false;
        };
        let (faces, coast) = (
            self.faces_from(face_of(mouth), |edge| edge != mouth && !chart.is_coast(edge)),
            topology.label(coast),
        );
        self.retag(&faces, LAND, coast);
        true
    }

    /// Where coasts touch, cuts the tip off each wedge of sea but the widest.
    pub(super) fn close_pinches(&mut self) -> Result<()> {
        for vertex in self.vertices().collect::<Vec<_>>() {
            let mut wedges = self.sea_wedges(vertex);
            if wedges.len() < 2 || self.hold(vertex) > Hold::Marker {
                continue;
            }
            wedges.sort_by(|a, b| a.0.total_cmp(&b.0));
            for &(_, ends) in &wedges[..wedges.len() - 1] {
                let mesh = &mut self.chart.mesh;
                let tip = mesh.point(vertex);
                // Short of every other vertex and edge, so that the cut meets nothing.
                let room = mesh
                    .spokes(vertex)
                    .map(|edge| mesh.surface.gap(tip, mesh.end_points(next(edge))));
                let reach = 0.25 * room.fold(self.states[vertex].spacing, f64::min);
                let [from, to] = ends.map(|end| {
                    let edge = mesh.edge_between(vertex, end)?;
                    mesh.split(
                        edge,
                        mesh.surface.between(tip, mesh.point(end), reach / mesh.length(edge)),
                    )
                });
                self.add_new_states()?;
                if let (Some(from), Some(to)) = (from, to) {
                    let is_tip = |edge: HalfEdge| {
                        self.chart.mesh.topology.apex(edge) == vertex
                            && self.chart.is_sea(face_of(edge))
                    };
                    if self.chart.mesh.edge_between(from, to).is_some_and(is_tip) {
                        self.close_behind([from, to]);
                    }
                }
            }
            self.note(ChangeKind::PinchClosed, self.state(vertex).home);
        }
        Ok(())
    }

    /// The angle of each wedge of sea at a vertex, and the neighbours on its two sides.
    fn sea_wedges(&self, vertex: VertexId) -> Vec<(f64, [VertexId; 2])> {
        let (chart, topology) = (&self.chart, &self.chart.mesh.topology);
        let direction = |to: VertexId| {
            chart.mesh.surface.offset(chart.mesh.point(vertex), chart.mesh.point(to))
        };
        let opens = |&edge: &HalfEdge| chart.is_sea(face_of(edge)) && chart.is_coast(edge);
        if chart.mesh.spokes(vertex).filter(opens).nth(1).is_none() {
            return Vec::new();
        }
        let wedge = |first: HalfEdge| {
            let last = topology.fan_from(first).find(|&edge| chart.is_coast(previous(edge)))?;
            let ends = [topology.target(first), topology.apex(last)];
            Some((
                Vector::angle_to(direction(ends[0]), direction(ends[1]))
                    .rem_euclid(std::f64::consts::TAU),
                ends,
            ))
        };
        chart.mesh.spokes(vertex).filter(opens).filter_map(wedge).collect()
    }

    pub(super) fn relative_area(&self, face: FaceId) -> f64 {
        let spacings = self.chart.mesh.topology.face(face).corners.map(|v| self.state(v).spacing);
        let spacing = spacings.iter().sum::<f64>() / 3.0;
        self.chart.mesh.triangle(face).area / (spacing * spacing)
    }

    pub(super) fn drop_ponds(&mut self) {
        let (chart, topology) = (&self.chart, &self.chart.mesh.topology);
        let mut seen = PerFace::filled(false, topology.faces.len());
        // For each body: its area, its area in spacings, whether it is marked, and one coast edge.
        let mut bodies = Vec::new();
        for edge in chart.sea_faces().flat_map(sides).filter(|&edge| chart.is_coast(edge)) {
            let (mut area, mut relative, mut is_marked) = (0.0, 0.0, false);
            chart.mesh.flood(
                face_of(edge),
                |edge| !chart.is_coast(edge),
                |face| {
                    let is_new = !std::mem::replace(&mut seen[face], true);
                    if is_new {
                        area += chart.mesh.triangle(face).area;
                        relative += self.relative_area(face);
                        is_marked |= topology
                            .face(face)
                            .corners
                            .iter()
                            .any(|&v| self.hold(v) >= Hold::Marker);
                    }
                    is_new
                },
            );
            if area > 0.0 {
                bodies.push((area, relative, is_marked, topology.ends(edge)));
            }
        }
        bodies.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, relative, is_marked, [a, b]) in bodies.iter().skip(1) {
            if !is_marked
                && (self.rules.keeps_largest_only
                    || (relative < LEAST_POND && !self.rules.keeps_small_features))
                && let Some(edge) = self.chart.mesh.edge_between(a, b)
            {
                self.note(ChangeKind::PondDropped, self.chart.mesh.midpoint(edge));
                let faces = self.faces_from(face_of(edge), |edge| !self.chart.is_coast(edge));
                self.retag(&faces, LAND, Label::FREE);
            }
        }
    }

    /// Up to `most` half-edges of the coast through a vertex, if they close.
    pub(super) fn small_ring(&self, vertex: VertexId, most: usize) -> Option<Vec<HalfEdge>> {
        let (chart, topology) = (&self.chart, &self.chart.mesh.topology);
        let start = self.coast_from(vertex)?;
        let onward = |&edge: &HalfEdge| {
            Some(topology.onward(edge, |edge| chart.is_coast(edge))).filter(|&edge| edge != start)
        };
        let ring = Vec::from_iter(std::iter::successors(Some(start), onward).take(most + 1));
        (ring.len() <= most).then_some(ring)
    }

    /// The half-edge that leaves a vertex with land on its right.
    pub(super) fn coast_from(&self, vertex: VertexId) -> Option<HalfEdge> {
        let chart = &self.chart;
        chart.mesh.spokes(vertex).find(|&edge| chart.is_coast(edge) && chart.is_sea(face_of(edge)))
    }

    /// Whether a ring of coast goes round land.
    pub(super) fn is_island(&self, ring: &[HalfEdge]) -> bool {
        let mesh = &self.chart.mesh;
        let origin = mesh.end_points(ring[0])[0];
        let swept = |&edge: &HalfEdge| {
            let [a, b] = mesh.end_points(edge).map(|end| mesh.surface.offset(origin, end));
            a.cross(b)
        };
        ring.iter().map(swept).sum::<f64>() < 0.0
    }

    /// The width of the island that a ring goes round, if nothing on it forbids dropping it.
    pub(super) fn islet_width(&self, ring: &[HalfEdge]) -> Option<f64> {
        let mesh = &self.chart.mesh;
        let is_plain = |&edge: &HalfEdge| {
            let vertex = mesh.topology.origin(edge);
            self.hold(vertex) < Hold::Corner && self.state(vertex).lines == 2
        };
        let bounds = Bounds::of(ring.iter().map(|&edge| mesh.end_points(edge)[0]));
        let width = bounds.width().max(bounds.height()) / self.scale(ring[0]);
        (!self.rules.keeps_small_features && self.is_island(ring) && ring.iter().all(is_plain))
            .then_some(width)
    }

    /// Drops the island on the right of a coast edge.
    pub(super) fn drop_islet(&mut self, [a, b]: [VertexId; 2]) {
        let (chart, topology) = (&self.chart, &self.chart.mesh.topology);
        let edge = topology
            .is_used(a)
            .then(|| chart.mesh.edge_between(a, b))
            .flatten()
            .filter(|&edge| chart.is_coast(edge));
        if let Some((edge, inland)) = edge.and_then(|edge| Some((edge, topology.twin(edge)?))) {
            let (faces, tag) = (
                self.faces_from(face_of(inland), |edge| !chart.is_line(edge)),
                topology.face(face_of(edge)).tag,
            );
            self.note(ChangeKind::IsletDropped, chart.mesh.midpoint(edge));
            self.retag(&faces, tag, Label::FREE);
        }
    }

    pub(super) fn drop_islets(&mut self) {
        let least = LEAST_ISLET_A_SIDE * self.rules.least_island_sides.unwrap_or(3) as f64;
        let is_small =
            |ring: &Vec<HalfEdge>| self.islet_width(ring).is_some_and(|width| width < least);
        let small = self.chart.rings().into_iter().filter(is_small);
        for ends in small.map(|ring| self.chart.mesh.topology.ends(ring[0])).collect::<Vec<_>>() {
            self.drop_islet(ends);
        }
    }
}
