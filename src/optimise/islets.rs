//! Keeps some land in the smallest islands. One that is thinner than the lines' tolerance could
//! otherwise have all its corners on one shore, and be flat or inside out.

use super::workspace::Workspace;
use crate::geometry::{Point, Surface};
use crate::topology::HalfEdge;

/// An island's width, over its length, below which it may not get thinner.
const THINNEST: f64 = 0.05;
/// Below this it is a slit already, and has no inside.
const SLIT: f64 = 1e-9;

/// An island that is about to have three corners, of which two are known.
#[derive(Clone, Copy)]
pub(super) struct Islet {
    surface: Surface,
    /// The corners before and after the third, along the rim.
    known: [Point; 2],
    /// Twice its signed area so far.
    twice_area: f64,
}

impl Islet {
    /// Whether the third corner may be here.
    pub fn allows(&self, corner: Point) -> bool {
        let [before, after] = self.known.map(|point| self.surface.offset(corner, point));
        let squared_length = before.squared().max(after.squared()).max((after - before).squared());
        let least = self.twice_area.abs().min(THINNEST * squared_length);
        least < SLIT * squared_length || after.cross(before) * self.twice_area.signum() >= least
    }
}

impl Workspace {
    /// Whether an edge is on a ring of the rim that, for all that this patch shows, has at most so many.
    pub(super) fn may_be_short_ring(&self, edge: HalfEdge, most: usize) -> bool {
        let onward = |&at: &HalfEdge| {
            Some(self.topology.onward(at, |_| false))
                .filter(|&next| next != edge && self.topology.is_rim(next))
        };
        self.topology.is_rim(edge) && std::iter::successors(Some(edge), onward).nth(most).is_none()
    }

    /// The island that a slide of a rim edge's origin would change, if it may have three corners.
    pub(super) fn islet_at_origin(&self, edge: HalfEdge) -> Option<Islet> {
        let [origin, target] = self.topology.ends(edge).map(|end| self.point(end));
        self.may_be_short_ring(edge, 3).then(|| self.islet(edge, &[origin], target))?
    }

    /// The island that the collapse of an edge would change, if it may be left with three corners.
    pub(super) fn islet_at_edge(&self, edge: HalfEdge) -> Option<Islet> {
        self.may_be_short_ring(edge, 4).then(|| {
            let after = self.point(self.topology.target(self.topology.onward(edge, |_| false)));
            self.islet(edge, &self.topology.ends(edge).map(|end| self.point(end)), after)
        })?
    }

    /// The island with the corners `moving`, which start at an edge's origin, and one on each side of them.
    fn islet(&self, edge: HalfEdge, moving: &[Point], after: Point) -> Option<Islet> {
        let (surface, last) = (self.surface, self.topology.fan_from(edge).last()?);
        let before = self.point(self.topology.apex(last));
        let corners = || moving.iter().chain([&after]).map(|&point| surface.offset(before, point));
        let twice_area = corners().zip(corners().skip(1)).map(|(a, b)| a.cross(b)).sum();
        Some(Islet { surface, known: [before, after], twice_area })
    }
}
