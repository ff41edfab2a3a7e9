//! A domain's segments as straight strokes between points of the plane.

use std::ops::Range;

use super::{Domain, Hold, Segment, lonlat};
use crate::geometry::Point;
use crate::topology::{Id, PerVertex, VertexId};

/// A straight piece of a segment, in the plane.
#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub ends: [VertexId; 2],
    pub segment: u32,
}

impl Domain {
    pub(super) fn strokes(
        &self,
        project: impl Fn(Point) -> Point,
    ) -> (Vec<Point>, PerVertex<Hold>, Vec<Stroke>) {
        let seam =
            lonlat::seam_latitudes(self.features.segments.iter().flat_map(|segment| segment.ends));
        let (mut points, mut holds, mut strokes) = (Vec::new(), PerVertex::default(), Vec::new());
        for (segment, &Segment { ends, .. }) in (0..).zip(&self.features.segments) {
            let start = project(ends[0]);
            if points.last() != Some(&start) {
                points.push(start);
                holds.push(Hold::Plain);
            }
            let first = points.len() as u32;
            if self.is_lonlat() {
                points.extend(lonlat::course(ends, &seam).into_iter().map(&project));
                holds.resize(points.len(), Hold::Guide);
            }
            points.push(project(ends[1]));
            holds.push(Hold::Plain);
            strokes.extend(
                (first..points.len() as u32)
                    .map(|end| Stroke { ends: [end - 1, end].map(VertexId), segment }),
            );
        }
        (points, holds, strokes)
    }

    /// The runs of consecutive points that one coast passes through, with one tag.
    pub(super) fn coast_paths(&self, strokes: &[Stroke]) -> Vec<Range<usize>> {
        let kind = |stroke: &Stroke| {
            let segment = self.features.segments.get(stroke.segment as usize)?;
            self.bounds_sea(segment.polygon).then_some((segment.polygon, segment.tag))
        };
        let paths = strokes
            .chunk_by(|a, b| a.ends[1] == b.ends[0] && kind(a) == kind(b))
            .filter(|path| kind(&path[0]).is_some());
        paths
            .map(|path| path[0].ends[0].index()..path[path.len() - 1].ends[1].index() + 1)
            .collect()
    }
}

/// Drops the points that are not kept, and joins the strokes that met at them. Gives their number.
pub(super) fn thin_out(
    is_kept: &[bool],
    points: &mut Vec<Point>,
    holds: &mut PerVertex<Hold>,
    strokes: &mut Vec<Stroke>,
) -> usize {
    let kept = Vec::from_iter((0..points.len()).filter(|&index| is_kept[index]));
    strokes.retain(|stroke| is_kept[stroke.ends[0].index()]);
    for stroke in strokes {
        // A point that went gives way to the next that stayed.
        stroke.ends = stroke
            .ends
            .map(|end| VertexId::new(kept.partition_point(|&index| index < end.index())));
    }
    *points = kept.iter().map(|&index| points[index]).collect();
    *holds = kept.iter().map(|&index| holds.0[index]).collect();
    is_kept.len() - kept.len()
}
