//! The region to be meshed: outlines as the caller gives them, and their cleaning.

mod chart;
mod clean;
mod cleaned;
mod contour;
mod far_side;
mod islands;
mod lonlat;
mod marked;
mod network;
mod outline;
mod overlay;
mod placed;
mod repeats;
mod sea;
mod shape;
mod sizes;
mod strokes;
mod survey;
mod thin;
mod wetness;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt::Display;

pub(crate) use chart::{Chart, Hold, LAND};
pub(crate) use clean::{Fault, LONGEST_RIGID, Rules};
pub(crate) use cleaned::Cleaned;
pub(crate) use islands::Islands;
pub(crate) use lonlat::snapped;
pub(crate) use network::{Crowded, End, Kind, Network, Regions, Route};
pub(crate) use outline::{Outline, Polyline, divide};
pub(crate) use overlay::{Contour, united};
use repeats::Repeat;
pub(crate) use sea::{Ring, Sea};
use shape::{Coast, Source};
pub(crate) use shape::{PeriodicBox, Shape};

use crate::context::Context;
use crate::crs::{Axes, System};
use crate::error::{Error, Result, bail, warning};
use crate::geometry::{Bounds, MAX_COORDINATE, MIN_COORDINATE, Point, Surface, zero_below};
use crate::mesh::{Change, ChangeKind, LineRole, MarkedLine, Numbering, check_length};
use crate::options::{Key, Pieces, Settings};
use crate::spacing::FittedSpacing;
use crate::topology::{Id, NONE, VertexId};
use crate::{memory, triangulate};

/// The most that surveying and cleaning take for each point of an outline: its triangles, and its state.
pub(crate) const SURVEY_BYTES: usize = triangulate::point_bytes(Surface::Plane)
    + 2 * memory::growing::<(Point, f64, VertexId)>()
    + size_of::<Segment>();

/// How far the cells whose sites are on the rim reach into a regular mesh, in spacings: half a row.
pub(crate) const RIM_CELL_DEPTH: f64 = 0.433;

/// The polygon that rings and loose segments bound.
pub(crate) const SEA: u32 = 0;
/// As a segment's polygon: it bounds nothing, and is a constraint line.
pub(crate) const NO_POLYGON: u32 = NONE;

/// An area whose inside is decided by counting crossings of its segments.
#[derive(Clone, Copy, Debug)]
struct Polygon {
    tag: i32,
    /// Otherwise it only tags the sea that it covers, or with the tag `LAND` blocks it.
    is_sea: bool,
}

#[derive(Clone, Copy, Debug)]
struct Segment {
    ends: [Point; 2],
    tag: i32,
    polygon: u32,
    /// What messages call it.
    name: i64,
}

/// Tells the caller of segments of constraints that were dropped for lying in some `place`.
fn warn_of_left_out(
    mut segments: impl Iterator<Item = Segment>,
    place: impl Display,
    context: &Context,
) {
    let Some(Segment { ends: [start, _], tag, .. }) = segments.next() else { return };
    let count = 1 + segments.count();
    context.warn(warning!(LineDropped, at: start, "{count} segment(s) of constraints lie {place}, and were left out; the first has the tag {tag} and starts at {start}"
    ));
}

/// What the caller has added to a domain.
#[derive(Clone, Debug, Default)]
struct Features {
    segments: Vec<Segment>,
    fixed_points: Vec<Point>,
    marked: Vec<MarkedLine>,
    /// Those with another tag that were not added. Adding has no way to warn, so meshing does.
    repeats: Vec<Repeat>,
}

/// A region to be meshed: its outline, with any lines, points and sub-regions that the mesh must
/// respect. The parts may come in any order; they are checked together when the domain is used.
#[derive(Clone, Debug)]
pub struct Domain {
    shape: Shape,
    system: Option<System>,
    /// Why it has no system, if one was named for it that is not understood.
    pub(crate) refusal: Option<Error>,
    /// Changed only through `features_mut`.
    features: Features,
    polygons: Vec<Polygon>,
    /// Its outline before any land was taken out, if some was. A floodplain may reach that far.
    uncut: Vec<Segment>,
    /// Points of the surface that the first mesh starts from. They are free to move.
    pub(crate) seeds: Vec<Point>,
    /// What the caller counts points and segments from.
    pub(crate) base: i32,
    /// The outcome of `clean`, until something is added.
    cleaned: Option<Cleaned>,
}

impl Domain {
    pub(crate) const SEGMENT_BYTES: usize = size_of::<Segment>();

    fn of(shape: Shape) -> Self {
        let sea = Polygon { tag: 0, is_sea: true };
        Self {
            shape,
            system: None,
            refusal: None,
            features: Features::default(),
            polygons: vec![sea],
            uncut: Vec::new(),
            seeds: Vec::new(),
            base: 0,
            cleaned: None,
        }
    }

    pub(crate) fn empty(is_lonlat: bool) -> Self {
        Self::of(Shape::Outline(Coast { is_lonlat, source: Source::Drawn }))
    }

    pub(crate) fn in_axes(axes: Axes) -> Self {
        Self { system: axes.system, ..Self::empty(axes.is_lonlat) }
    }

    pub(crate) fn check_system(&self) -> Result<()> {
        self.refusal.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn axes(&self) -> Axes {
        Axes { is_lonlat: self.is_lonlat(), system: self.system.clone() }
    }

    /// Where the first segment is whose longitude jumps so far that it crosses the date line.
    pub(crate) fn date_line_crossing(&self) -> Option<[Point; 2]> {
        let mut all = self.features.segments.iter().map(|segment| segment.ends);
        all.find(|&[a, b]| {
            matches!(self.shape, Shape::Outline(Coast { is_lonlat: true, .. }))
                && a.y.abs() < 90.0
                && lonlat::eastward([a, b]) != b.x - a.x
        })
    }

    pub(crate) fn shape(&self) -> Shape {
        self.shape
    }

    fn features_mut(&mut self) -> &mut Features {
        self.cleaned = None;
        &mut self.features
    }

    pub(crate) fn cleaned(&self) -> Option<&Cleaned> {
        self.cleaned.as_ref()
    }

    pub(crate) fn keep(&mut self, cleaned: Cleaned) {
        self.cleaned = Some(cleaned);
    }

    /// Whether nothing has been added to it.
    pub(crate) fn is_bare(&self) -> bool {
        self.features.segments.is_empty() && self.features.fixed_points.is_empty()
    }

    fn source(&self) -> Source {
        if let Shape::Outline(coast) = self.shape { coast.source } else { Source::Drawn }
    }

    fn is_contour(&self) -> bool {
        matches!(self.source(), Source::Contour { .. })
    }

    /// Whether its coordinates are degrees of longitude and latitude.
    pub fn is_lonlat(&self) -> bool {
        match self.shape {
            Shape::Outline(coast) => coast.is_lonlat,
            Shape::Sphere(_) => true,
            Shape::Box(_) => false,
        }
    }

    pub(crate) fn warn_of_idle_settings(&self, settings: &Settings, context: &Context) {
        let reason = "a domain takes its coordinates when it is made or read";
        settings.warn_of_other_coordinates(self.is_lonlat(), reason, context);
        if !matches!(self.shape, Shape::Outline(Coast { is_lonlat: true, .. })) {
            settings.warn_of_idle(
                &[Key::Surface],
                "it is for an outline in longitude and latitude",
                context,
            );
        }
    }

    /// Adds a closed ring, in either direction. The sea is what lies inside an odd number of rings.
    /// `tags` has one tag for the segment after each point.
    pub fn add_ring(&mut self, points: &[[f64; 2]], tags: Option<&[i32]>) -> Result<()> {
        check_length("tags", tags.map_or(points.len(), <[i32]>::len), points.len(), "points")?;
        self.add_path(points, true, SEA, |k| tags.map_or(0, |tags| tags[k]))
    }

    /// Adds segments of the outline, in any order and direction. Together with the rest they must
    /// form closed rings. One that is repeated counts once, with its first tag.
    pub fn add_segments(
        &mut self,
        points: &[[f64; 2]],
        segments: &[[i32; 2]],
        tags: Option<&[i32]>,
    ) -> Result<()> {
        self.add_sides(points, segments, tags, |_| vec![SEA])
    }

    /// Adds sea that its own segments enclose, and gives its triangles a tag. Unlike rings, basins
    /// may share sides with each other.
    pub fn add_basin(
        &mut self,
        points: &[[f64; 2]],
        segments: &[[i32; 2]],
        tag: i32,
        tags: Option<&[i32]>,
    ) -> Result<()> {
        let polygon = self.add_polygon(tag, true)?;
        self.add_sides(points, segments, tags, |_| vec![polygon])
            .inspect_err(|_| _ = self.polygons.pop())
    }

    /// `polygons` gives the polygons that each segment bounds.
    pub(crate) fn add_sides(
        &mut self,
        points: &[[f64; 2]],
        segments: &[[i32; 2]],
        tags: Option<&[i32]>,
        polygons: impl Fn(usize) -> Vec<u32>,
    ) -> Result<()> {
        check_length(
            "tags",
            tags.map_or(segments.len(), <[i32]>::len),
            segments.len(),
            "segments",
        )?;
        let (points, numbering) =
            (self.checked(points)?, Numbering { base: self.base, vertex_count: points.len() });
        memory::ensure(
            segments.len(),
            memory::growing::<(Segment, [[u64; 3]; 2], u32, i32)>() + Self::SEGMENT_BYTES,
            "segments",
        )?;
        let (mut added, mut repeats, mut seen) = (Vec::new(), Vec::new(), BTreeMap::new());
        for (row, given) in segments.iter().enumerate() {
            let end =
                |k: usize| numbering.vertex("segment", row, given[k]).map(|v| points[v.index()]);
            let (ends, tag) = ([end(0)?, end(1)?], tags.map_or(0, |tags| tags[row]));
            let [a, b] = ends.map(Point::key);
            let name = numbering.name(self.features.segments.len() + row);
            for polygon in polygons(row) {
                self.check_may_hold(polygon)?;
                let segment = Segment { ends, tag, polygon, name };
                match seen.entry((a.min(b), a.max(b), polygon)) {
                    Entry::Vacant(first) => {
                        first.insert(tag);
                        added.push(segment);
                    }
                    Entry::Occupied(first) if *first.get() != tag => {
                        repeats.push((segment, *first.get()))
                    }
                    Entry::Occupied(_) => {}
                }
            }
        }
        memory::reserve(&mut self.features.segments, added.len(), "segments")?;
        self.features_mut().segments.append(&mut added);
        self.features.repeats.append(&mut repeats);
        Ok(())
    }

    /// Adds a line in the sea that edges of the mesh must follow. What lies on land is left out.
    pub fn add_constraint(&mut self, points: &[[f64; 2]], tag: i32) -> Result<()> {
        self.add_path(points, false, NO_POLYGON, |_| tag)
    }

    /// Gives a tag to the triangles inside a closed ring, whose course their edges will follow.
    /// Where regions overlap, the later one wins.
    pub fn add_region(&mut self, ring: &[[f64; 2]], tag: i32) -> Result<()> {
        let polygon = self.add_polygon(tag, false)?;
        self.add_path(ring, true, polygon, |_| 0).inspect_err(|_| _ = self.polygons.pop())
    }

    /// Adds points that become pinned vertices of the mesh.
    pub fn add_fixed_points(&mut self, points: &[[f64; 2]]) -> Result<()> {
        memory::reserve(&mut self.features.fixed_points, points.len(), "fixed points")?;
        let points = self.checked(points)?;
        self.features_mut().fixed_points.extend(points);
        Ok(())
    }

    /// The extent of the outline: west, east, south, north. Across 180°, east is above 180.
    pub fn region(&self) -> Result<[f64; 4]> {
        Ok(self.bounds()?.as_region())
    }

    /// What [`Domain::clean`] changed.
    pub fn changes(&self) -> &[Change] {
        self.cleaned.as_ref().map_or(&[], |cleaned| &cleaned.outline.changes)
    }

    /// The ends and tag of each segment of the outline and the constraints, as cleaned if it is.
    pub fn segments(&self) -> Vec<([[f64; 2]; 2], i32)> {
        let Some(Cleaned { outline, .. }) = &self.cleaned else {
            let listed = self
                .features
                .segments
                .iter()
                .filter(|s| s.polygon == NO_POLYGON || self.bounds_sea(s.polygon));
            return listed
                .map(|segment| (segment.ends.map(Point::coordinates), segment.tag))
                .collect();
        };
        let place = |point: Point| outline.place(point).coordinates();
        let listed =
            outline.polylines.iter().filter_map(|chain| Some((chain, outline.tag(chain)?)));
        let routes =
            outline.crowded.routes.iter().filter_map(|route| Some((&route.points, route.tag?)));
        listed
            .map(|(chain, tag)| (&chain.points, tag))
            .chain(routes)
            .flat_map(|(points, tag)| {
                points.windows(2).map(move |pair| ([place(pair[0]), place(pair[1])], tag))
            })
            .collect()
    }

    /// At least as many as `segments` gives, with the fixed points.
    pub(crate) fn size(&self) -> usize {
        self.features.segments.len()
            + self.features.fixed_points.len()
            + self.cleaned.iter().map(|cleaned| cleaned.outline.point_count()).sum::<usize>()
    }

    /// Cleans a chart of this domain.
    pub(crate) fn clean_chart(
        &self,
        chart: Chart,
        spacing: &FittedSpacing,
        settings: &Settings,
        context: &Context,
    ) -> Result<Outline> {
        let rules = Rules {
            drawn_tag: self.is_contour().then_some(contour::OPEN_TAG),
            // A coast that nobody drew has ponds that nobody asked for.
            keeps_largest_only: settings
                .pieces
                .map_or(self.source() != Source::Drawn, |pieces| pieces == Pieces::Largest),
            ..Rules::of(settings)
        };
        let passages = self.lines_of(LineRole::Passage);
        let is_wet = chart.wet_at(passages.clone().map(|line| line.points[0]));
        let passages =
            Vec::from_iter(passages.zip(is_wet).filter(|pair| pair.1).map(|pair| pair.0.clone()));
        let mut outline = chart.clean(rules, spacing, settings, context)?;
        let opened = |line: &MarkedLine| Change {
            kind: ChangeKind::PassageOpened,
            position: line.points[0].coordinates(),
        };
        let widened = |line: &MarkedLine| Change {
            kind: ChangeKind::StraitWidened,
            position: line.points[line.points.len() / 2].coordinates(),
        };
        outline.changes.extend(self.lines_of(LineRole::Strait).map(widened));
        outline.changes.extend(passages.iter().map(opened));
        Ok(Outline { passages, ..outline })
    }

    pub(crate) fn bounds(&self) -> Result<Bounds> {
        match self.shape {
            Shape::Sphere(_) => {
                return Ok(Bounds::of([Point::new(-180.0, -90.0), Point::new(180.0, 90.0)]));
            }
            Shape::Box(PeriodicBox { size: [x, y], .. }) => {
                return Ok(Bounds::of([Point::default(), Point::new(x, y)]));
            }
            Shape::Outline(_) => {}
        }
        if self.shores().next().is_none() {
            bail!(NoSea, "the domain has no outline; add a ring or segments");
        }
        Ok(match self.is_lonlat() {
            true => lonlat::bounds(self.shores()),
            false => Bounds::of(self.shores().flatten()),
        })
    }

    /// The ends of each segment that bounds the sea.
    pub(crate) fn shores(&self) -> impl Iterator<Item = [Point; 2]> + Clone + '_ {
        let bounding = self.features.segments.iter().filter(|s| self.bounds_sea(s.polygon));
        bounding.map(|segment| segment.ends)
    }

    fn bounds_sea(&self, polygon: u32) -> bool {
        self.polygons.get(polygon as usize).is_some_and(|polygon| polygon.is_sea)
    }

    pub(crate) fn add_polygon(&mut self, tag: i32, is_sea: bool) -> Result<u32> {
        if tag == LAND {
            bail!(Domain, "a region cannot have the tag {tag}; choose another");
        }
        self.polygons.push(Polygon { tag, is_sea });
        Ok(self.polygons.len() as u32 - 1)
    }

    pub(crate) fn add_path(
        &mut self,
        points: &[[f64; 2]],
        is_closed: bool,
        polygon: u32,
        tag: impl Fn(usize) -> i32,
    ) -> Result<()> {
        self.check_may_hold(polygon)?;
        let (kind, least) = if is_closed { ("ring", 3) } else { ("line", 2) };
        if points.len() < least {
            bail!(Domain, "a {kind} has {} point(s); it needs at least {least}", points.len());
        }
        let (points, first) =
            (self.checked(points)?, self.features.segments.len() as i64 + i64::from(self.base));
        memory::reserve(&mut self.features.segments, points.len(), "segments")?;
        self.features_mut().segments.extend((0..points.len() - usize::from(!is_closed)).map(|k| {
            Segment {
                ends: [points[k], points[(k + 1) % points.len()]],
                tag: tag(k),
                polygon,
                name: first + k as i64,
            }
        }));
        Ok(())
    }

    fn check_may_hold(&self, polygon: u32) -> Result<()> {
        match (self.shape, polygon) {
            (Shape::Outline(_), _) | (_, NO_POLYGON) | (Shape::Box(_), SEA) => Ok(()),
            (Shape::Sphere(_), _) => bail!(
                Unsupported,
                "a whole sphere cannot have outlines or regions; mesh a region instead"
            ),
            (Shape::Box(_), _) => bail!(
                Unsupported,
                "a periodic box cannot have regions or basins; give their borders as constraints"
            ),
        }
    }

    fn checked(&self, points: &[[f64; 2]]) -> Result<Vec<Point>> {
        memory::ensure(points.len(), size_of::<Point>(), "points")?;
        let (limits, rule) = match self.is_lonlat() {
            true => (
                [720.0, 90.0],
                "longitude and latitude are in degrees; if these are not, set coordinates to plane",
            ),
            false => ([MAX_COORDINATE; 2], "coordinates must be finite and within ±1e50"),
        };
        let check = |(index, &given): (i64, &[f64; 2])| {
            let [x, y] = if self.is_lonlat() { lonlat::snapped(given) } else { given };
            if !(x.abs() <= limits[0] && y.abs() <= limits[1]) {
                bail!(Domain, at: [x, y], "point {index} is at {}; {rule}", Point::new(x, y));
            }
            Ok(Point::new(zero_below(MIN_COORDINATE, x), zero_below(MIN_COORDINATE, y)))
        };
        (i64::from(self.base)..).zip(points).map(check).collect()
    }
}
