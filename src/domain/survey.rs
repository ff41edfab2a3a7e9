//! From a domain's segments to a chart: finds what is unclosed or crosses, and what is sea.

use super::chart::{Chart, Hold, LAND};
use super::marked::Strips;
use super::strokes::{Stroke, thin_out};
use super::thin;
use super::{Domain, NO_POLYGON, Outline, Polygon, SURVEY_BYTES, Segment, Shape};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::{Point, Surface};
use crate::memory;
use crate::mesh::{LineRole, MarkedLine};
use crate::options::Settings;
use crate::spacing::FittedSpacing;
use crate::topology::{FaceId, HalfEdge, Id, Label, NONE, PerFace, VertexId, face_of, ids, sides};
use crate::triangulate::{Constrained, Reached};

/// A crossing within this share of a segment's length from its end is a touch.
const TOUCH: f64 = 1e-9;
/// An overlap below this share of a segment's length is not held against the outline.
const GRAZE: f64 = 2e-3;

/// What lies along an edge: a segment, and the entry of any other that lies there too.
#[derive(Clone, Copy)]
struct Entry {
    segment: u32,
    also: u32,
}

struct Survey<'a> {
    domain: &'a Domain,
    /// The walls of the strips along marked lines, which are numbered after the domain's segments.
    walls: Vec<Segment>,
    polygons: Vec<Polygon>,

    chart: Chart,
    /// Indexed by the labels, until the regions are known.
    entries: Vec<Entry>,
    grazes: Vec<Point>,
}

impl Domain {
    pub(crate) fn check_outline(&self, settings: &Settings, context: &Context) -> Result<()> {
        match self.shape {
            Shape::Outline(_) => self.survey(None, settings, context).map(drop),
            Shape::Sphere(_) | Shape::Box(_) => Ok(()),
        }
    }

    pub(crate) fn uncleaned_outline(
        &self,
        settings: &Settings,
        context: &Context,
    ) -> Result<Outline> {
        // Whole cells are blocked afterwards.
        let is_idle = |line: &&MarkedLine| {
            line.role == LineRole::Passage
                || (line.role == LineRole::Blockage && !settings.is_for_cells())
        };
        if let Some(line) = self.features.marked.iter().find(is_idle) {
            context.warn(warning!(PassageClosed, at: line.points[0], "passages are dug by cleaning, and blockages built by it; that is not being done, so they have no effect"));
        }
        Ok(self.survey(None, settings, context)?.outline())
    }

    /// With a spacing, in the plane, marked lines get their strips, and a coast that is far finer is thinned.
    pub(crate) fn survey(
        &self,
        spacing: Option<&FittedSpacing>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Chart> {
        memory::ensure(self.features.segments.len(), SURVEY_BYTES, "segments")?;
        let projection = self.projection(settings)?;
        let project =
            |point: Point| projection.map_or(point, |projection| projection.forward(point));
        let (mut points, mut holds, mut strokes) = self.strokes(project);
        memory::ensure(
            points.len() + self.features.fixed_points.len(),
            SURVEY_BYTES,
            "points of the outline",
        )?;
        let first_fixed = points.len();
        points.extend(self.features.fixed_points.iter().copied().map(project));
        holds.resize(points.len(), Hold::Fixed);

        let (mut walls, mut polygons) = (Vec::new(), self.polygons.clone());
        let roles =
            [LineRole::Levee, LineRole::Strait, LineRole::Blockage, LineRole::Passage].into_iter();
        let present = roles.filter(|&role| self.lines_of(role).next().is_some());
        for (role, spacing) in present.filter_map(|role| Some((role, spacing?))) {
            let Strips { contours, middles } = self.strips(role, project, spacing, settings)?;
            let (tag, polygon) = (self.coast_tag(), polygons.len() as u32);
            for contour in contours {
                let (first, count) = (points.len(), contour.len());
                points.extend(contour.into_iter().map(|[x, y]| Point::new(x, y)));
                for side in 0..count {
                    let ends = [side, (side + 1) % count].map(|k| VertexId::new(first + k));
                    let segment = (self.features.segments.len() + walls.len()) as u32;
                    strokes.push(Stroke { ends, segment });
                    walls.push(Segment { ends: [points[first]; 2], tag, polygon, name: -1 });
                }
            }
            let is_sea = role != LineRole::Blockage;
            polygons.push(Polygon { tag: if is_sea { 0 } else { LAND }, is_sea });
            holds.resize(points.len(), Hold::Plain);
            points.extend(middles.into_iter().filter(|_| role == LineRole::Passage));
            holds.resize(points.len(), Hold::Passage);
        }
        let mut fixed = first_fixed..first_fixed + self.features.fixed_points.len();
        // The corners that `corner_angle` asks for are those of the coast as it was given.
        if let Some(spacing) = spacing.filter(|_| settings.corner_angle == 180.0)
            && let Some(is_kept) =
                thin::kept(&points, &self.coast_paths(&strokes), spacing, context)?
        {
            let removed = thin_out(&is_kept, &mut points, &mut holds, &mut strokes);
            fixed = fixed.start - removed..fixed.end - removed;
        }

        let (mesh, vertices) = Constrained::new(Surface::Plane, points.into(), |done| {
            context.progress("outline", done)
        })?;
        for (index, &vertex) in ids(0..vertices.len()).zip(&vertices) {
            holds[vertex] = holds[vertex].max(holds[index]);
        }
        strokes
            .iter_mut()
            .for_each(|stroke| stroke.ends = stroke.ends.map(|end| vertices[end.index()]));
        strokes.retain(|stroke| stroke.ends[0] != stroke.ends[1]);
        let chart = Chart { mesh, holds, line_tags: Vec::new(), projection };
        let mut survey = Survey {
            domain: self,
            walls,
            polygons,
            chart,
            entries: Vec::new(),
            grazes: Vec::new(),
        };
        survey.check_closed(&strokes)?;
        // The outline goes first, because only it may not be crossed.
        strokes.sort_by_key(|stroke| !survey.is_outline(stroke.segment));
        for batch in strokes.chunks(1 << 14) {
            context.progress("outline", 1.0)?;
            batch.iter().try_for_each(|&stroke| survey.draw(stroke))?;
        }
        if let Some(&first) = survey.grazes.first() {
            let (count, first) = (survey.grazes.len(), survey.chart.place(first));
            context.warn(warning!(OutlineGrazes, at: first, "the outline grazes itself in {count} place(s), taken as touching; the first is at {first}"));
        }
        survey.find_regions(context);
        context.progress("outline", 1.0)?;
        let mut chart = survey.keep_lines();
        if chart.sea_faces().next().is_none() {
            bail!(NoSea, "the outline encloses no area; check that no ring is given twice");
        }
        for (&given, &vertex) in self.features.fixed_points.iter().zip(&vertices[fixed]) {
            if !chart.is_wet(vertex) {
                context.warn(warning!(PointDropped, at: given, "the fixed point at {given} is not in the sea, and was left out"
                ));
                chart.holds[vertex] = Hold::Plain;
            }
        }
        let starts = || {
            self.lines_of(LineRole::Passage)
                .filter(|_| spacing.is_some())
                .map(|line| line.points[0])
        };
        for (start, _) in starts().zip(chart.wet_at(starts())).filter(|pair| !pair.1) {
            context.warn(warning!(PassageClosed, at: start, "the passage at {start} lies outside the domain, and touches no sea"));
        }
        chart.remove_loose(chart.holds.ids());
        Ok(chart)
    }

    /// The commonest tag of the outline, for coast that covol makes.
    fn coast_tag(&self) -> i32 {
        let mut tags: Vec<i32> = self
            .features
            .segments
            .iter()
            .filter(|s| self.bounds_sea(s.polygon))
            .map(|s| s.tag)
            .collect();
        tags.sort_unstable();
        if self.source() != super::shape::Source::Drawn {
            super::contour::COAST_TAG
        } else {
            tags.chunk_by(i32::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0])
        }
    }
}

impl Survey<'_> {
    fn segment(&self, index: u32) -> &Segment {
        let given = &self.domain.features.segments;
        given.get(index as usize).unwrap_or_else(|| &self.walls[index as usize - given.len()])
    }

    fn is_outline(&self, segment: u32) -> bool {
        self.domain.bounds_sea(self.segment(segment).polygon)
    }

    fn segments_along(&self, edge: HalfEdge) -> impl Iterator<Item = u32> + '_ {
        let first = self.chart.mesh.topology.label(edge).line().map(|line| self.entries[line]);
        std::iter::successors(first, |entry| self.entries.get(entry.also as usize).copied())
            .map(|entry| entry.segment)
    }

    fn check_closed(&self, strokes: &[Stroke]) -> Result<()> {
        let bounding = strokes
            .iter()
            .map(|s| (s, self.segment(s.segment).polygon))
            .filter(|&(_, polygon)| polygon != NO_POLYGON);
        let mut ends: Vec<_> = bounding
            .flat_map(|(s, polygon)| s.ends.map(|vertex| (polygon, vertex, s.segment)))
            .collect();
        ends.sort_unstable();
        let mut loose = ends
            .chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
            .filter(|run| run.len() % 2 == 1)
            .map(|run| {
                let (_, vertex, segment) = run[0];
                let place = self.chart.place(self.chart.mesh.point(vertex));
                (place, format!("segment {} at {place}", self.segment(segment).name))
            });
        if let (Some((place, one)), Some((_, other))) = (loose.next(), loose.next()) {
            bail!(
                OutlineNotClosed, at: place,
                "the outline is not closed: it stops at {one} and at {other}; join them, or give a line in the sea as a constraint"
            );
        }
        Ok(())
    }

    /// Makes a stroke a chain of labelled edges, through any vertex or line in its way.
    fn draw(&mut self, stroke: Stroke) -> Result<()> {
        let mut pending = vec![stroke];
        // Rounding could in principle send two lines round each other for ever.
        let mut detours = 0..self.chart.mesh.points.len() + 100;
        while let Some(Stroke { ends: [from, to], segment }) = pending.pop() {
            if from == to {
                continue;
            }
            match self.chart.mesh.reach(from, to) {
                Reached::Edge(edge) => {
                    let topology = &mut self.chart.mesh.topology;
                    let also = topology.label(edge).line().map_or(NONE, |line| line as u32);
                    topology.set_label(edge, Label::forward(self.entries.len()));
                    self.entries.push(Entry { segment, also });
                    pending.push(Stroke { ends: [topology.target(edge), to], segment });
                    self.chart.mesh.restore([]);
                }
                Reached::Obstacle(edge) => {
                    // The parts of the crossed line keep its direction.
                    let topology = &self.chart.mesh.topology;
                    let forward = topology
                        .twin(edge)
                        .filter(|_| !topology.label(edge).is_forward())
                        .unwrap_or(edge);
                    let (crossed, others): (_, Vec<u32>) =
                        (topology.ends(forward), self.segments_along(edge).collect());
                    let (point, touched) = self.crossing([from, to], crossed);
                    let outline = others
                        .iter()
                        .find(|&&other| self.is_outline(other) && self.is_outline(segment));
                    let is_fault = touched.is_none() && outline.is_some();
                    let is_graze = is_fault && self.is_graze([from, to], crossed);
                    self.grazes.extend(is_graze.then_some(point));
                    let place = self.chart.place(point);
                    if let Some(&other) = outline.filter(|_| is_fault && !is_graze) {
                        let [one, other] = [other, segment].map(|s| self.segment(s).name);
                        bail!(
                        OutlineCrosses, at: place,
                        "the outline crosses itself: segments {one} and {other} meet at {place}; move one, or split both there"
                        );
                    }
                    if detours.next().is_none() {
                        bail!(Domain, at: place, "lines or passages all but coincide at {place}; part them, or make them share their points");
                    }
                    self.chart.mesh.topology.set_label(edge, Label::FREE);
                    let via = touched.unwrap_or_else(|| self.chart.mesh.insert(point, from));
                    let lines = others.into_iter().map(|other| (crossed, other));
                    for ([a, b], segment) in std::iter::once(([from, to], segment)).chain(lines) {
                        pending.extend([[via, b], [a, via]].map(|ends| Stroke { ends, segment }));
                    }
                }
            }
        }
        Ok(())
    }

    /// Where two segments cross, and the end of either that is all but there.
    fn crossing(&self, [a, b]: [VertexId; 2], [c, d]: [VertexId; 2]) -> (Point, Option<VertexId>) {
        let mesh = &self.chart.mesh;
        let offset =
            |from: VertexId, to: VertexId| mesh.surface.offset(mesh.point(from), mesh.point(to));
        let (one, other, apart) = (offset(a, b), offset(c, d), offset(a, c));
        let [s, t] =
            [other, one].map(|side| (apart.cross(side) / one.cross(other)).clamp(0.0, 1.0));
        let ends = [(s, a), (1.0 - s, b), (t, c), (1.0 - t, d)];
        let touched = ends.into_iter().find(|&(share, _)| share < TOUCH || share.is_nan());
        (mesh.surface.between(mesh.point(a), mesh.point(b), s), touched.map(|end| end.1))
    }

    /// Whether an end of one crossing segment passes the other by no more than rounding in a file,
    /// or the bending of a projection, could cause.
    fn is_graze(&self, one: [VertexId; 2], other: [VertexId; 2]) -> bool {
        let mesh = &self.chart.mesh;
        let offset =
            |from: VertexId, to: VertexId| mesh.surface.offset(mesh.point(from), mesh.point(to));
        [(one, other), (other, one)].into_iter().any(|([a, b], [c, d])| {
            let (crossed, length) = (offset(a, b), offset(a, b).length());
            let depth =
                crossed.cross(offset(a, c)).abs().min(crossed.cross(offset(a, d)).abs()) / length;
            depth < GRAZE * length.min(10.0 * offset(c, d).length())
        })
    }

    /// Tags every face, going inwards from the frame and noting the polygons entered and left.
    fn find_regions(&mut self, context: &Context) {
        let (mut given_sea, mut overlap) = (Vec::new(), None);
        let mesh = &self.chart.mesh;
        let mut tags = PerFace::filled(None, mesh.topology.faces.len());
        let mut cells: Vec<(FaceId, Vec<u32>)> =
            Vec::from_iter(mesh.topology.rim().take(1).map(|edge| (face_of(edge), Vec::new())));
        while let Some((start, inside)) = cells.pop() {
            let polygons = || inside.iter().map(|&polygon| self.polygons[polygon as usize]);
            // The later polygon wins, so a passage goes through a blockage.
            let last = polygons().rfind(|polygon| polygon.is_sea || polygon.tag == LAND);
            let is_sea = last.is_some_and(|polygon| polygon.is_sea);
            let tag = polygons()
                .rfind(|polygon| polygon.tag != LAND && (polygon.tag != 0 || !polygon.is_sea))
                .map_or(0, |polygon| polygon.tag);
            let given =
                inside.iter().filter_map(|&polygon| self.domain.polygons.get(polygon as usize));
            let seas = Vec::from_iter(given.filter(|polygon| polygon.is_sea));
            given_sea.extend((!seas.is_empty()).then_some(start));
            if seas.windows(2).any(|pair| pair[0].tag == pair[1].tag) && self.grazes.is_empty() {
                overlap.get_or_insert(mesh.midpoint(sides(start)[0]));
            }
            let mut borders = Vec::new();
            mesh.flood(
                start,
                |edge| !self.chart.is_line(edge),
                |face| {
                    let is_new = tags[face].is_none();
                    if is_new {
                        tags[face] = Some(if is_sea { tag } else { LAND });
                        borders.extend(
                            sides(face).into_iter().filter(|&edge| self.chart.is_line(edge)),
                        );
                    }
                    is_new
                },
            );
            for edge in borders {
                let Some(beyond) =
                    mesh.topology.twin(edge).map(face_of).filter(|&f| tags[f].is_none())
                else {
                    continue;
                };
                let mut polygons = inside.clone();
                for polygon in self
                    .segments_along(edge)
                    .map(|s| self.segment(s).polygon)
                    .filter(|&polygon| polygon != NO_POLYGON)
                {
                    match polygons.binary_search(&polygon) {
                        Ok(place) => _ = polygons.remove(place),
                        Err(place) => polygons.insert(place, polygon),
                    }
                }
                cells.push((beyond, polygons));
            }
        }
        if let Some(point) = overlap {
            context.warn(warning!(MeaningAssumed, at: self.chart.place(point), "one polygon lies inside another at {}, and both are sea; give an island as a hole, or as land", self.chart.place(point)));
        }
        // A passage that leads to no sea is not dug.
        let mut is_joined = PerFace::filled(self.walls.is_empty(), tags.len());
        for start in given_sea {
            let is_new =
                |face| tags[face] != Some(LAND) && !std::mem::replace(&mut is_joined[face], true);
            mesh.flood(start, |_| true, is_new);
        }
        for (face, (tag, is_joined)) in
            self.chart.mesh.topology.faces.iter_mut().zip(tags.into_iter().zip(is_joined))
        {
            face.tag = tag.filter(|_| is_joined).unwrap_or(LAND);
        }
    }

    /// Relabels the edges that part two regions or are constraints in the sea, and frees the rest.
    fn keep_lines(mut self) -> Chart {
        let edges: Vec<HalfEdge> = self.chart.mesh.topology.edges().collect();
        for &edge in &edges {
            let topology = &self.chart.mesh.topology;
            let Some(twin) = topology.twin(edge).filter(|_| self.chart.is_line(edge)) else {
                continue;
            };
            let [left, right] = [edge, twin].map(|half| topology.face(face_of(half)).tag);
            let tag_of = |is_wanted: &dyn Fn(u32) -> bool| {
                self.segments_along(edge)
                    .map(|s| self.segment(s))
                    .filter(|s| is_wanted(s.polygon))
                    .last()
                    .map(|s| s.tag)
            };
            let constraint = tag_of(&|polygon| polygon == NO_POLYGON);
            let outline = tag_of(&|polygon| {
                self.polygons.get(polygon as usize).is_some_and(|own| own.is_sea || own.tag == LAND)
            });
            let is_forward = topology.label(edge).is_forward();
            let label = match (left == LAND, right == LAND) {
                (true, true) => Label::FREE,
                (false, false) if left == right && constraint.is_none() => Label::FREE,
                (false, false) => self.chart.label_for(constraint),
                _ => self.chart.label_for(constraint.or(outline)),
            };
            self.chart
                .mesh
                .topology
                .set_label(edge, if is_forward { label } else { label.reversed() });
        }
        self.chart.mesh.restore(edges);
        self.chart.holds.resize(self.chart.mesh.points.len(), Hold::Plain);
        self.chart
    }
}
