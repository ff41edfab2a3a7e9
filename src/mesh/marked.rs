//! Lines that say something of the water along them, and the way that they take through a mesh.

use super::{Locator, Mesh, Placement};
use crate::geometry::{Point, Surface, longitude_near};
use crate::topology::sides;

/// Stations are at most this share of an edge apart, so that none of a cell's neighbours is skipped.
const STEP: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum LineRole {
    /// Water flows along it.
    Passage,
    /// It is widened for sea ice, but breaks no blockage.
    Strait,
    /// No water crosses it.
    Blockage,
    /// Edges follow it, and their nodes stand on its crest.
    Levee,
}

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct MarkedLine {
    pub role: LineRole,
    /// In the caller's coordinates. There is at least one.
    pub points: Vec<Point>,
    /// A passage's least depth, or a levee's height above sea level, in metres.
    pub level: Option<f64>,
}

impl Mesh {
    pub(crate) fn marked(&self, role: LineRole) -> impl Iterator<Item = &MarkedLine> {
        self.attributes.marked.iter().filter(move |line| line.role == role)
    }

    /// Points along a line that are in the mesh. Their number does not depend on how densely it is drawn.
    pub(crate) fn stations(&self, line: &MarkedLine, locator: &Locator) -> Vec<(Point, Placement)> {
        let (surface, mut stations) = (self.surface(), Vec::new());
        let (mut last, mut step, mut hint) = (None, 0.0, None);
        for (number, &from) in line.points.iter().enumerate() {
            let mut to = *line.points.get(number + 1).unwrap_or(&from);
            if self.is_lonlat() {
                to.x = longitude_near(to.x, from.x);
            }
            let at = |share: f64| self.point_at(Surface::Plane.between(from, to, share));
            let length = match self.is_lonlat() {
                true => surface.distance(at(0.0), at(0.5)) + surface.distance(at(0.5), at(1.0)),
                false => Surface::Plane.distance(from, to),
            };
            let mut share = 0.0;
            while share < 1.0 {
                let point = at(share);
                if last.is_none_or(|last| surface.distance(last, point) > 0.5 * step) {
                    let placement = self.placement(locator, point, hint);
                    let edge = sides(placement.face)[0];
                    step =
                        STEP * self.length(edge).max(surface.distance(self.midpoint(edge), point));
                    (last, hint) = (Some(point), Some(self.topology().origin(edge)));
                    stations.extend(placement.is_inside.then_some((point, placement)));
                }
                share += 0.6 * step / length;
            }
        }
        stations
    }
}
