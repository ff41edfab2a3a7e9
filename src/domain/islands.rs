//! The islands of a periodic box. They are cleaned in the plane, inside a frame of open sea.

use super::{Domain, Hold, PeriodicBox, SEA};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::{Point, PointIndex, Surface};
use crate::mesh::Change;
use crate::options::{Boundary, Settings};
use crate::spacing::FittedSpacing;
use crate::topology::face_of;

/// The least distance from an island to a wall, or to land across a seam, in spacings.
const CLEARANCE: f64 = 0.7;

#[derive(Default)]
pub(crate) struct Islands {
    /// About a spacing long, with the sea on their left, and their tags.
    pub edges: Vec<([Point; 2], i32)>,
    pub corners: Vec<Point>,
    pub changes: Vec<Change>,
}

impl Domain {
    pub(crate) fn islands(
        &self,
        region: PeriodicBox,
        spacing: &FittedSpacing,
        settings: &Settings,
        context: &Context,
    ) -> Result<Islands> {
        let mut plane = Self::empty(false);
        plane.features.segments.extend(self.features.segments.iter().filter(|s| s.polygon == SEA));
        if plane.features.segments.is_empty() {
            return Ok(Islands::default());
        }
        let (bounds, margin) = (plane.bounds()?, region.periods.shortest());
        plane.add_ring(&bounds.grown(margin, margin).corners().map(Point::coordinates), None)?;
        let outline = match settings.boundary {
            Boundary::Slide => plane.clean_chart(
                plane.survey(Some(spacing), settings, context)?,
                spacing,
                settings,
                context,
            )?,
            Boundary::Fixed => plane.uncleaned_outline(settings, context)?,
        };
        let (chart, inner) =
            (outline.sample(spacing, context)?, bounds.grown(0.5 * margin, 0.5 * margin));
        let (mesh, mut islands) =
            (&chart.mesh, Islands { changes: outline.changes, ..Islands::default() });
        for edge in mesh
            .topology
            .half_edges()
            .filter(|&edge| chart.is_coast(edge) && chart.is_sea(face_of(edge)))
        {
            let (ends, line) = (mesh.end_points(edge), mesh.topology.label(edge).line());
            if inner.holds(ends[0]) {
                islands
                    .edges
                    .push((ends, line.and_then(|line| chart.line_tags[line]).unwrap_or(0)));
                islands.corners.extend(
                    (chart.holds[mesh.topology.origin(edge)] == Hold::Fixed).then_some(ends[0]),
                );
            }
        }
        check_clear(&Vec::from_iter(islands.edges.iter().map(|edge| edge.0[0])), region, spacing)?;
        let points =
            islands.edges.iter_mut().flat_map(|edge| &mut edge.0).chain(&mut islands.corners);
        points.for_each(|point| *point = region.periods.wrapped(*point));
        Ok(islands)
    }
}

/// Cleaning sees neither the walls nor the seams.
fn check_clear(points: &[Point], region: PeriodicBox, spacing: &FittedSpacing) -> Result<()> {
    let index = PointIndex::new(Surface::Periodic(region.periods), points.iter().copied());
    for &point in points {
        let room = CLEARANCE * spacing.at(point)?;
        let is_clear =
            |axis: usize| (room..=region.size[axis] - room).contains(&point.coordinates()[axis]);
        if !region.wall_axis().is_none_or(is_clear) {
            bail!(
                Domain, at: point,
                "the island at {} crosses a wall of the channel, or leaves no room for a triangle beside it; move it, or make the spacing finer",
                point
            );
        }
        let mut near = index.within(room, point).map(|other| points[other]);
        if let Some(other) = near.find(|&other| Surface::Plane.distance(point, other) > 2.0 * room)
        {
            bail!(
                Domain, at: point,
                "the coasts at {} and {} meet across a seam of the box; draw an island on a seam as one ring that reaches beyond the box, and close islands on the same side",
                point,
                other
            );
        }
    }
    Ok(())
}
