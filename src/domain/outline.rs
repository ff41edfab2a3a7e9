//! A chart's lines as plain chains of points, and a new chart from them with a vertex every spacing.

use super::chart::{Chart, Hold, LAND};
use super::clean::Violation;
use super::network::Crowded;
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::{Point, Projection, Surface};
use crate::mesh::{Change, MarkedLine};
use crate::spacing::FittedSpacing;
use crate::topology::{HalfEdge, Label, PerFace, PerVertex, VertexId, face_of, ids};
use crate::triangulate::{Constrained, Reached};

/// A stretch of line between two vertices that the mesh must have, through guide points.
#[derive(Clone, Debug)]
pub(crate) struct Polyline {
    pub points: Vec<Point>,
    pub label: Label,
    /// The tags of the faces on its left and right.
    pub regions: [i32; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub polylines: Vec<Polyline>,
    pub pinned: Vec<Point>,
    pub line_tags: Vec<Option<i32>>,
    pub projection: Option<Projection>,
    /// What cleaning did to arrive at it.
    pub changes: Vec<Change>,
    /// Those that it kept open.
    pub passages: Vec<MarkedLine>,
    pub crowded: Crowded,
    /// What cleaning could not mend.
    pub unresolved: Vec<Violation>,
}

impl Polyline {
    /// 1 for a coast with the sea on its left, −1 for one with the sea on its right, else 0.
    pub fn seaward(&self) -> f64 {
        f64::from(i8::from(self.regions[0] != LAND) - i8::from(self.regions[1] != LAND))
    }
}

impl Chart {
    pub fn outline(&self) -> Outline {
        let (mesh, topology) = (&self.mesh, &self.mesh.topology);
        let is_guide = |vertex: VertexId| {
            self.holds[vertex] == Hold::Guide
                && self
                    .through(vertex)
                    .is_some_and(|[a, b]| topology.label(a).line() == topology.label(b).line())
        };
        let lines = || topology.half_edges().filter(|&edge| self.is_line(edge));
        // Rings of guide points come last, and start anywhere.
        let starts = lines().filter(|&edge| !is_guide(topology.origin(edge))).chain(lines());
        let chain = |edges: Vec<HalfEdge>| {
            let (start, twin) = (edges[0], topology.twin(edges[0])?);
            let targets = edges.iter().map(|&edge| topology.target(edge));
            let vertices = std::iter::once(topology.origin(start)).chain(targets);
            Some(Polyline {
                points: vertices.map(|vertex| mesh.point(vertex)).collect(),
                label: topology.label(start),
                regions: [start, twin].map(|half| topology.face(face_of(half)).tag),
            })
        };
        let traced = topology.chains(starts, |edge| self.is_line(edge), |vertex| !is_guide(vertex));
        let is_pinned = |&v: &VertexId| {
            topology.is_used(v) && matches!(self.holds[v], Hold::Corner | Hold::Fixed | Hold::Rigid)
        };
        Outline {
            polylines: traced.into_iter().filter_map(chain).collect(),
            pinned: ids(0..self.holds.len()).filter(is_pinned).map(|v| mesh.point(v)).collect(),
            line_tags: self.line_tags.clone(),
            projection: self.projection,
            ..Outline::default()
        }
    }
}

/// The points that divide a path into parts of equal length in spacings, each near `part` of them.
pub(crate) fn divide(
    surface: Surface,
    path: &[Point],
    spacing: &FittedSpacing,
    part: f64,
) -> Result<Vec<Point>> {
    // For each small step: its segment, where along that it ends, and the spacings covered so far.
    let mut steps = vec![(0, 0.0, 0.0)];
    let mut total = 0.0;
    for (index, ends) in path.windows(2).enumerate() {
        let length = surface.distance(ends[0], ends[1]);
        let at = |share: f64| spacing.at(surface.between(ends[0], ends[1], share));
        let (mut share, mut here) = (0.0, at(0.0)?);
        while share < 1.0 {
            let reached = (share + (0.5 * here / length).max(1e-9)).min(1.0);
            let there = at(reached)?;
            total += (reached - share) * length * 2.0 / (here + there);
            steps.push((index, reached, total));
            (share, here) = (reached, there);
        }
    }
    let fewer = (total / part).floor().max(1.0);
    let least = if path[0] == path[path.len() - 1] { 3.0 } else { 1.0 };
    let count =
        (fewer + f64::from(u8::from(total > part * (fewer * (fewer + 1.0)).sqrt()))).max(least);
    let mut step = 1;
    let place = |k: u32| {
        let wanted = total * f64::from(k) / count;
        while steps[step].2 < wanted {
            step += 1;
        }
        let ((before, start, low), (index, end, high)) = (steps[step - 1], steps[step]);
        let start = if before == index { start } else { 0.0 };
        surface.between(
            path[index],
            path[index + 1],
            start + (end - start) * (wanted - low) / (high - low),
        )
    };
    Ok((1..count as u32).map(place).collect())
}

impl Outline {
    /// A point in the caller's coordinates.
    pub fn place(&self, point: Point) -> Point {
        self.projection.map_or(point, |projection| projection.inverse(point))
    }

    pub fn point_count(&self) -> usize {
        let routes = self.crowded.routes.iter().map(|route| route.points.len());
        self.polylines.iter().map(|chain| chain.points.len()).chain(routes).sum()
    }

    pub fn tag(&self, chain: &Polyline) -> Option<i32> {
        self.line_tags[chain.label.line()?]
    }

    /// A chart whose lines have a vertex about every spacing.
    pub fn sample(&self, spacing: &FittedSpacing, context: &Context) -> Result<Chart> {
        if let Some(chart) = self.try_sample(spacing, false, context)? {
            return Ok(chart);
        }
        match self.try_sample(spacing, true, context)? {
            Some(chart) => Ok(chart),
            None => bail!(
                Domain,
                "two lines of the domain all but coincide; part them, or make them share their points"
            ),
        }
    }

    /// `None` if edges cross, which they can where they cut across guide points.
    fn try_sample(
        &self,
        spacing: &FittedSpacing,
        keep_guides: bool,
        context: &Context,
    ) -> Result<Option<Chart>> {
        let mut points = self.pinned.clone();
        let mut spans = Vec::new();
        for chain in &self.polylines {
            let first = points.len();
            points.push(chain.points[0]);
            let step = if keep_guides { 1 } else { chain.points.len() - 1 };
            for path in chain.points.windows(step + 1) {
                points.extend(divide(Surface::Plane, path, spacing, 1.0)?);
                points.push(path[step]);
            }
            spans.push(first..points.len());
        }
        let (mut mesh, vertices) = Constrained::new(Surface::Plane, points.into(), |done| {
            context.progress("outline", done)
        })?;
        for (chain, span) in self.polylines.iter().zip(&spans) {
            for pair in vertices[span.clone()].windows(2).filter(|pair| pair[0] != pair[1]) {
                match mesh.reach(pair[0], pair[1]) {
                    Reached::Edge(edge)
                        if mesh.topology.target(edge) == pair[1]
                            && mesh.topology.label(edge).is_free() =>
                    {
                        mesh.topology.set_label(edge, chain.label);
                    }
                    _ => return Ok(None),
                }
                mesh.restore([]);
            }
        }

        let mut tags = PerFace::filled(None, mesh.topology.faces.len());
        let mut agree = true;
        for (chain, span) in self.polylines.iter().zip(spans) {
            let Some(edge) = mesh.edge_between(vertices[span.start], vertices[span.start + 1])
            else {
                continue;
            };
            for (half, tag) in
                std::iter::once(edge).chain(mesh.topology.twin(edge)).zip(chain.regions)
            {
                mesh.flood(
                    face_of(half),
                    |edge| mesh.topology.label(edge).is_free(),
                    |face| {
                        let known = tags[face].replace(tag);
                        agree &= known.is_none_or(|known| known == tag);
                        known.is_none()
                    },
                );
            }
        }
        for (face, tag) in mesh.topology.faces.iter_mut().zip(tags) {
            face.tag = tag.unwrap_or(LAND);
        }
        let mut holds = PerVertex::filled(Hold::Plain, mesh.points.len());
        vertices[..self.pinned.len()].iter().for_each(|&vertex| holds[vertex] = Hold::Fixed);
        Ok(agree.then(|| Chart {
            mesh,
            holds,
            line_tags: self.line_tags.clone(),
            projection: self.projection,
        }))
    }
}
