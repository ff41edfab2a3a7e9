//! The chart of a surface without an outline, a sphere or a periodic plane, with its exact lines.

use std::collections::BTreeMap;

use super::draft::Draft;
use crate::context::Context;
use crate::domain::{Chart, Crowded, Hold, Kind, Network, divide};
use crate::error::{Result, warning};
use crate::geometry::{Point, Surface};
use crate::mesh::Mesh;
use crate::spacing::FittedSpacing;
use crate::topology::{PerVertex, VertexId};
use crate::triangulate::Constrained;

/// The vertices and lines that a first mesh must have.
pub(super) struct Marks {
    /// Each has a vertex about every spacing.
    lines: Vec<(Vec<Point>, i32)>,
    fixed_points: Vec<Point>,

    crowded: Crowded,
}

impl Marks {
    pub fn new(network: Network, surface: Surface, spacing: &FittedSpacing) -> Result<Self> {
        let Network { exact, fixed_points, crowded } = network;
        let mut marks = Self { lines: Vec::new(), fixed_points, crowded };
        for path in exact {
            let (Kind::Line(Some(tag)), [first, last]) = (path.kind, path.ends()) else { continue };
            let stops = divide(surface, &path.points, spacing, 1.0)?;
            marks.lines.push(([&[first][..], &stops, &[last]].concat(), tag));
        }
        Ok(marks)
    }

    pub fn points(&self) -> impl Iterator<Item = Point> + Clone + '_ {
        self.fixed_points.iter().chain(self.lines.iter().flat_map(|line| &line.0)).copied()
    }

    /// Triangulates the marks and other points, and gives the vertex of each by its key.
    pub fn chart(
        &self,
        surface: Surface,
        others: Vec<Point>,
        context: &Context,
    ) -> Result<(Chart, BTreeMap<[u64; 3], VertexId>)> {
        let (mut points, mut vertices) = (PerVertex::default(), BTreeMap::new());
        for point in others.into_iter().chain(self.points()) {
            vertices.entry(point.key()).or_insert_with(|| points.add(point));
        }
        let mut holds = PerVertex::filled(Hold::Plain, points.len());
        self.fixed_points.iter().for_each(|point| holds[vertices[&point.key()]] = Hold::Fixed);
        let mesh = Constrained::closed(surface, points)?;
        let mut chart = Chart { mesh, holds, line_tags: Vec::new(), projection: None };
        let mut lost = Vec::new();
        for (line, tag) in &self.lines {
            let label = chart.label_for(Some(*tag));
            let laid = line
                .windows(2)
                .filter(|pair| chart.mesh.lay([0, 1].map(|k| vertices[&pair[k].key()]), label));
            lost.extend((laid.count() + 1 < line.len()).then(|| surface.place(line[0])));
        }
        if let Some(&first) = lost.first() {
            context.warn(warning!(LineDropped, at: first, "{} segment(s) of constraints cross another, and were left out in whole or in part; the first starts at {}; give them a common point there, or leave boundary at slide", lost.len(), first
            ));
        }
        Ok((chart, vertices))
    }

    /// Lists on the first mesh what was left out of it.
    pub fn defer(self, mut mesh: Mesh) -> Draft {
        let changes = self.crowded.changes(|point| mesh.place(point));
        mesh.attributes.changes.extend(changes);
        Draft { mesh, crowded: self.crowded, lifting: None, border_tag: None }
    }
}
