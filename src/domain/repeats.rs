//! Segments that are given twice. An edge has one tag, so the first holds.

use std::collections::BTreeMap;

use super::{Domain, NO_POLYGON, Segment, Shape};
use crate::context::Context;
use crate::error::{Result, warning};
use crate::geometry::{Point, longitude_near};
use crate::memory;

/// Equal for segments that take the same course, in either direction.
type Course = [[u64; 3]; 2];

/// A segment that repeats an earlier one, and the tag of that.
pub(super) type Repeat = (Segment, i32);

impl Domain {
    fn course_of(&self, [a, b]: [Point; 2]) -> Course {
        let place = |end: Point| match end.y.abs() == 90.0 {
            true => Point::new(0.0, end.y),
            false => Point::new(longitude_near(end.x, 0.0), end.y),
        };
        let onward = |[from, to]: [Point; 2]| match self.shape {
            Shape::Sphere(_) => [from, to].map(place),
            Shape::Box(region) => [region.periods.wrapped(from), to.plus(-1.0, from)],
            Shape::Outline(_) => [from, to],
        };
        onward([a, b]).map(Point::key).min(onward([b, a]).map(Point::key))
    }

    /// Each segment of the constraints, with the tag of any earlier one that it repeats.
    pub(super) fn constraint_segments(&self) -> impl Iterator<Item = (Segment, Option<i32>)> + '_ {
        let mut tags = BTreeMap::new();
        let constraints =
            self.features.segments.iter().filter(|segment| segment.polygon == NO_POLYGON);
        constraints.map(move |&segment| {
            let course = self.course_of(segment.ends);
            let earlier = tags.get(&course).copied();
            tags.entry(course).or_insert(segment.tag);
            (segment, earlier)
        })
    }

    pub(crate) fn warn_of_lost_tags(&self, context: &Context) -> Result<()> {
        memory::ensure(
            self.features.segments.len(),
            memory::growing::<(Course, i32)>(),
            "segments",
        )?;
        let constraints =
            self.constraint_segments().filter_map(|(segment, earlier)| Some((segment, earlier?)));
        let mut lost = (self.features.repeats.iter().copied().chain(constraints))
            .filter(|(segment, kept)| segment.tag != *kept && segment.ends[0] != segment.ends[1]);
        if let Some((Segment { ends: [from, to], tag, .. }, kept)) = lost.next() {
            let count = 1 + lost.count();
            context.warn(warning!(LineDropped, at: from, "{count} segment(s) repeat an earlier one with another tag, and were left out; the first, from {from} to {to}, keeps the tag {kept} and not {tag}"
            ));
        }
        Ok(())
    }
}
