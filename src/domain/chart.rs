//! Land and sea in one constrained triangulation. Cleaning and meshing both work on it: while it
//! stays a valid triangulation, no two lines can cross.

use crate::geometry::{Point, Projection};
use crate::topology::{Label, face_of, next, sides};
use crate::triangulate::Constrained;

/// The tag of faces that are not sea.
pub(crate) const LAND: i32 = i32::MIN;

/// How firmly a vertex holds its place, weakest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hold {
    /// Only shows the course of a smooth line; the mesh need not have a vertex here.
    #[default]
    Guide,
    Plain,
    /// A corner of an engineered outline.
    Corner,
    /// Marks a passage while it is cleaned.
    Buoy,
    /// The caller's fixed point.
    Fixed,
}

/// Every labelled edge is a line: coast, constraint or the border of a region.
pub(crate) struct Chart {
    pub mesh: Constrained,
    pub holds: Vec<Hold>,
    /// The tag of each label, which no other has. `None` for a border that is no constraint.
    pub line_tags: Vec<Option<i32>>,
    pub projection: Option<Projection>,
}

impl Chart {
    /// A point in the caller's coordinates.
    pub fn place(&self, point: Point) -> Point {
        self.projection.map_or(point, |projection| projection.inverse(point))
    }

    #[inline]
    pub fn is_sea(&self, face: u32) -> bool {
        self.mesh.topology.face(face).tag != LAND
    }

    #[inline]
    pub fn is_line(&self, edge: u32) -> bool {
        !self.mesh.topology.label(edge).is_free()
    }

    /// Whether the edge has sea on one side only.
    #[inline]
    pub fn is_coast(&self, edge: u32) -> bool {
        self.is_line(edge)
            && self
                .mesh
                .topology
                .twin(edge)
                .is_some_and(|twin| self.is_sea(face_of(edge)) != self.is_sea(face_of(twin)))
    }

    pub fn sea_faces(&self) -> impl Iterator<Item = u32> + '_ {
        self.mesh.topology.live_faces().filter(|&face| self.is_sea(face))
    }

    /// The two line edges that leave a vertex, if it has just two.
    #[inline]
    pub fn through(&self, vertex: u32) -> Option<[u32; 2]> {
        let mut lines = self.mesh.spokes(vertex).filter(|&edge| self.is_line(edge));
        let pair = [lines.next()?, lines.next()?];
        lines.next().is_none().then_some(pair)
    }

    /// The line half-edge that follows `edge` with the same region on its left.
    pub fn onward(&self, edge: u32, is_wanted: impl Fn(u32) -> bool) -> u32 {
        let mut at = next(edge);
        while let Some(twin) = self.mesh.topology.twin(at).filter(|_| !is_wanted(at)) {
            at = next(twin);
        }
        at
    }

    /// The closed coasts, as half-edges with the sea on their left.
    pub fn rings(&self) -> Vec<Vec<u32>> {
        let mut seen = vec![false; 4 * self.mesh.topology.faces.len()];
        let mut rings = Vec::new();
        for start in self.sea_faces().flat_map(sides).filter(|&edge| self.is_coast(edge)) {
            let (mut ring, mut at) = (Vec::new(), start);
            while !std::mem::replace(&mut seen[at as usize], true) {
                ring.push(at);
                at = self.onward(at, |edge| self.is_coast(edge));
            }
            if !ring.is_empty() {
                rings.push(ring);
            }
        }
        rings
    }

    /// The label for lines of a tag.
    pub fn label_for(&mut self, tag: Option<i32>) -> Label {
        // Neighbouring segments share their tag as a rule, so the newest is tried first.
        Label::forward(self.line_tags.iter().rposition(|&known| known == tag).unwrap_or_else(
            || {
                self.line_tags.push(tag);
                self.line_tags.len() - 1
            },
        ))
    }

    /// Takes out those of these vertices that are on no line and mark nothing.
    pub fn remove_loose(&mut self, vertices: impl IntoIterator<Item = u32>) {
        for vertex in vertices {
            let is_loose = self.mesh.topology.is_used(vertex)
                && self.holds[vertex as usize] < Hold::Buoy
                && self
                    .mesh
                    .spokes(vertex)
                    .all(|edge| self.mesh.topology.free_twin(edge).is_some())
                && !self.mesh.topology.is_on_rim(vertex);
            if is_loose {
                self.mesh.remove(vertex, |_| true);
            }
        }
    }
}
