//! Finds the points or segments that are near a place, on any surface and across its seams.

use std::ops::ControlFlow;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::{Point, Surface};

type Embedded = [f64; 4];

/// An arc of up to a third of a circle stays within this share of its length from its chord.
const BULGE: f64 = 0.3;

/// Points, which it names by their places in the list that it was made from.
pub(crate) struct PointIndex(Surface, RTree<GeomWithData<Embedded, usize>>);

impl PointIndex {
    pub const ENTRY_BYTES: usize = crate::memory::in_tree::<GeomWithData<Embedded, usize>>();

    pub fn new(surface: Surface, points: impl Iterator<Item = Point>) -> Self {
        let entry = |(index, point)| GeomWithData::new(surface.embedded(point), index);
        Self(surface, RTree::bulk_load(points.enumerate().map(entry).collect()))
    }

    pub fn nearest(&self, to: Point) -> Option<usize> {
        self.1.nearest_neighbor(self.0.embedded(to)).map(|entry| entry.data)
    }

    pub fn within(&self, reach: f64, of: Point) -> impl Iterator<Item = usize> + '_ {
        self.1.locate_within_distance(self.0.embedded(of), reach * reach).map(|entry| entry.data)
    }

    /// Visits those and a few more, in a fraction of the time.
    pub fn for_each_near(&self, reach: f64, of: Point, mut visit: impl FnMut(usize)) {
        let [low, high] = [-reach, reach].map(|step| self.0.embedded(of).map(|at| at + step));
        _ = self.1.locate_in_envelope_int(AABB::from_corners(low, high), |entry| {
            visit(entry.data);
            ControlFlow::<()>::Continue(())
        });
    }
}

/// The same for segments.
pub(crate) struct SegmentIndex(Surface, RTree<GeomWithData<Rectangle<Embedded>, usize>>);

fn envelope(surface: Surface, [a, b]: [Point; 2], margin: f64) -> AABB<Embedded> {
    let margin =
        margin + if surface == Surface::Plane { 0.0 } else { BULGE * surface.distance(a, b) };
    let [a, b] = [a, b].map(|end| surface.embedded(end));
    AABB::from_corners(
        std::array::from_fn(|k| a[k].min(b[k]) - margin),
        std::array::from_fn(|k| a[k].max(b[k]) + margin),
    )
}

impl SegmentIndex {
    pub const ENTRY_BYTES: usize =
        crate::memory::in_tree::<GeomWithData<Rectangle<Embedded>, usize>>();

    pub fn new(surface: Surface, segments: impl Iterator<Item = [Point; 2]>) -> Self {
        let entry = |(index, ends)| GeomWithData::new(envelope(surface, ends, 0.0).into(), index);
        Self(surface, RTree::bulk_load(segments.enumerate().map(entry).collect()))
    }

    /// All that come within `reach` of a segment, and a few more.
    pub fn near(&self, segment: [Point; 2], reach: f64) -> impl Iterator<Item = usize> + '_ {
        let window = envelope(self.0, segment, reach);
        self.1.locate_in_envelope_intersecting(window).map(|entry| entry.data)
    }
}
