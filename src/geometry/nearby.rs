//! Finds the points or segments that are near a place, on any surface and across its seams.

use super::boxes::{Block, BoxTree};
use super::{Point, Surface};

/// An arc of up to a third of a circle stays within this share of its length from its chord.
const BULGE: f64 = 0.3;

/// Points, which it names by their places in the list that it was made from.
pub(crate) struct PointIndex(Surface, BoxTree);

impl PointIndex {
    pub const ENTRY_BYTES: usize = BoxTree::ENTRY_BYTES;

    pub fn new(surface: Surface, points: impl Iterator<Item = Point>) -> Self {
        let entry = |point| (surface.unfolded(point), Block::at(surface.embedded(point)));
        Self(surface, BoxTree::new(points.map(entry).collect()))
    }

    pub fn nearest(&self, to: Point) -> Option<usize> {
        let to = Block::at(self.0.embedded(to));
        self.1.nearest(&to, |_, block| block.squared_gap(&to))
    }

    pub fn within(&self, reach: f64, of: Point) -> impl Iterator<Item = usize> + '_ {
        self.1.within(reach, Block::at(self.0.embedded(of)))
    }
}

/// The same for segments.
pub(crate) struct SegmentIndex(Surface, BoxTree);

fn envelope(surface: Surface, [a, b]: [Point; 2]) -> Block {
    let margin = if surface == Surface::Plane { 0.0 } else { BULGE * surface.distance(a, b) };
    Block::at(surface.embedded(a)).with(&Block::at(surface.embedded(b))).grown(margin)
}

impl SegmentIndex {
    pub const ENTRY_BYTES: usize = BoxTree::ENTRY_BYTES;

    pub fn new(surface: Surface, segments: impl Iterator<Item = [Point; 2]>) -> Self {
        let entry = |ends: [Point; 2]| (surface.unfolded(ends[0]), envelope(surface, ends));
        Self(surface, BoxTree::new(segments.map(entry).collect()))
    }

    /// All that come within `reach` of a segment, and a few more.
    pub fn near(&self, segment: [Point; 2], reach: f64) -> impl Iterator<Item = usize> + '_ {
        self.1.within(reach, envelope(self.0, segment))
    }

    /// The one whose `gap` from a point is least.
    pub fn nearest(&self, to: Point, gap: impl Fn(usize) -> f64) -> Option<usize> {
        self.1.nearest(&Block::at(self.0.embedded(to)), |segment, _| gap(segment) * gap(segment))
    }
}
