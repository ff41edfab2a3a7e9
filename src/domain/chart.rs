//! Land and sea in one constrained triangulation. Cleaning and meshing both work on it: while it
//! stays a valid triangulation, no two lines can cross.

use crate::geometry::{Point, Projection};
use crate::topology::{FaceId, HalfEdge, Label, PerVertex, VertexId, face_of, sides};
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
    /// Keeps its water from becoming land, and then goes.
    Marker,
    /// Marks a passage while it is cleaned.
    Passage,
    /// The caller's fixed point.
    Fixed,
    /// A fixed point whose edges to others of its kind stay whole.
    Rigid,
}

/// Every labelled edge is a line: coast, constraint or the border of a region.
pub(crate) struct Chart {
    pub mesh: Constrained,
    pub holds: PerVertex<Hold>,
    /// The tag of each label, which no other has. `None` for a border that is no constraint.
    pub line_tags: Vec<Option<i32>>,
    pub projection: Option<Projection>,
}

impl Chart {
    /// A point in the caller's coordinates.
    pub fn place(&self, point: Point) -> Point {
        self.projection.map_or(point, |projection| projection.inverse(point))
    }

    /// Whether each of some places, in the caller's coordinates, is in the sea.
    pub fn wet_at(&self, places: impl Iterator<Item = Point>) -> Vec<bool> {
        let points = places.map(|place| self.projection.map_or(place, |way| way.forward(place)));
        self.mesh.tags_at(points).map(|tag| tag != LAND).collect()
    }

    #[inline]
    pub fn is_sea(&self, face: FaceId) -> bool {
        self.mesh.topology.face(face).tag != LAND
    }

    #[inline]
    pub fn is_line(&self, edge: HalfEdge) -> bool {
        !self.mesh.topology.label(edge).is_free()
    }

    /// Whether any face at a vertex is sea.
    pub fn is_wet(&self, vertex: VertexId) -> bool {
        self.mesh.topology.is_used(vertex)
            && self.mesh.spokes(vertex).any(|edge| self.is_sea(face_of(edge)))
    }

    /// Whether the edge has sea on one side only.
    #[inline]
    pub fn is_coast(&self, edge: HalfEdge) -> bool {
        self.is_line(edge)
            && self
                .mesh
                .topology
                .twin(edge)
                .is_some_and(|twin| self.is_sea(face_of(edge)) != self.is_sea(face_of(twin)))
    }

    pub fn sea_faces(&self) -> impl Iterator<Item = FaceId> + '_ {
        self.mesh.topology.live_faces().filter(|&face| self.is_sea(face))
    }

    /// The two line edges that leave a vertex, if it has just two.
    #[inline]
    pub fn through(&self, vertex: VertexId) -> Option<[HalfEdge; 2]> {
        let mut lines = self.mesh.spokes(vertex).filter(|&edge| self.is_line(edge));
        let pair = [lines.next()?, lines.next()?];
        lines.next().is_none().then_some(pair)
    }

    /// The closed coasts, as half-edges with the sea on their left.
    pub fn rings(&self) -> Vec<Vec<HalfEdge>> {
        let is_coast = |edge: HalfEdge| self.is_coast(edge);
        let starts = self.sea_faces().flat_map(sides).filter(|&edge| is_coast(edge));
        self.mesh.topology.chains(starts, is_coast, |_| false)
    }

    /// The tag of the line that an edge is on, if that has one.
    pub fn tag(&self, edge: HalfEdge) -> Option<i32> {
        self.line_tags[self.mesh.topology.label(edge).line()?]
    }

    /// Makes all the sea one region.
    pub fn merge_regions(&mut self) {
        let sea = self.mesh.topology.faces.iter_mut().filter(|face| face.tag != LAND);
        sea.for_each(|face| face.tag = 0);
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

    /// Makes constraints of the borders, under a tag that no line has, and gives that.
    pub fn tag_borders(&mut self) -> i32 {
        let is_unused = |&tag: &i32| !self.line_tags.contains(&Some(tag));
        let unused = (i32::MIN..i32::MAX).find(is_unused).expect("there are fewer lines than tags");
        self.line_tags.iter_mut().for_each(|tag| _ = tag.get_or_insert(unused));
        unused
    }

    /// Takes out those of these vertices that are on no line and mark nothing.
    pub fn remove_loose(&mut self, vertices: impl IntoIterator<Item = VertexId>) {
        for vertex in vertices {
            let is_loose = self.mesh.topology.is_used(vertex)
                && self.holds[vertex] <= Hold::Corner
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
