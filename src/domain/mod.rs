//! The region to be meshed: outlines as the caller gives them, and their cleaning.

mod chart;
mod clean;
mod contour;
mod far_side;
mod lonlat;
mod outline;
mod survey;
mod whole;

use std::collections::BTreeSet;

pub(crate) use chart::{Chart, Hold, LAND};
pub use clean::{Change, ChangeKind};
pub(crate) use outline::{Outline, divide};
pub(crate) use whole::{PeriodicBox, Whole};

use crate::error::{Result, bail};
use crate::geometry::{Bounds, MAX_COORDINATE, MIN_COORDINATE, Point, zero_below};
use crate::memory;
use crate::mesh::{Numbering, check_length};
use crate::options::{Key, Options};
use crate::spacing::Spacing;
use crate::topology::{Id, NONE};

/// The most that surveying and cleaning take for each point of an outline.
const SURVEY_BYTES: usize = 650;

/// The part that rings and loose segments bound.
pub(crate) const SEA: u32 = 0;
/// As a segment's part: it bounds nothing, and is a constraint line.
pub(crate) const NO_PART: u32 = NONE;

/// An area whose inside is decided by counting crossings of its segments.
#[derive(Clone, Copy, Debug)]
struct Part {
    tag: i32,
    /// Otherwise it only tags the sea that it covers.
    is_sea: bool,
}

#[derive(Clone, Copy, Debug)]
struct Segment {
    ends: [Point; 2],
    tag: i32,
    part: u32,
    /// What messages call it.
    name: i64,
}

/// A region to be meshed: its outline, with any lines, points and sub-regions that the mesh must
/// respect. The parts may come in any order; they are checked together when the domain is used.
#[derive(Clone, Debug)]
pub struct Domain {
    is_lonlat: bool,
    /// The domain is all of this, and has no outline.
    pub(crate) whole: Option<Whole>,
    segments: Vec<Segment>,
    parts: Vec<Part>,
    fixed_points: Vec<Point>,
    /// Points of the surface that the first mesh starts from. They are free to move.
    pub(crate) seeds: Vec<Point>,
    passages: Vec<Vec<Point>>,
    /// A depth contour has no engineered corners, and many ponds that nobody asked for.
    is_contour: bool,
    /// Rings alone cannot say which side of them is sea on a sphere; a contour knows.
    is_south_pole_wet: bool,
    /// The outcome of `clean`, until something is added.
    pub(crate) cleaned: Option<Outline>,
}

impl Domain {
    /// An empty domain. Its coordinates are planar unless the option `coordinates` is `lonlat`.
    pub fn new(options: &Options) -> Self {
        Self::empty(options.word(Key::Coordinates) == "lonlat")
    }

    pub(crate) fn empty(is_lonlat: bool) -> Self {
        Self {
            is_lonlat,
            whole: None,
            segments: Vec::new(),
            parts: vec![Part { tag: 0, is_sea: true }],
            fixed_points: Vec::new(),
            seeds: Vec::new(),
            passages: Vec::new(),
            is_contour: false,
            is_south_pole_wet: false,
            cleaned: None,
        }
    }

    /// Whether its coordinates are degrees of longitude and latitude.
    pub fn is_lonlat(&self) -> bool {
        self.is_lonlat
    }

    /// Adds a closed ring, in either direction. The sea is what lies inside an odd number of rings.
    /// `tags` has one tag for the segment after each point.
    pub fn add_ring(&mut self, points: &[[f64; 2]], tags: Option<&[i32]>) -> Result<()> {
        self.add_ring_from(points, tags, 0)
    }

    pub(crate) fn add_ring_from(
        &mut self,
        points: &[[f64; 2]],
        tags: Option<&[i32]>,
        base: i32,
    ) -> Result<()> {
        check_length("tags", tags.map_or(points.len(), <[i32]>::len), points.len(), "points")?;
        self.add_path(points, true, SEA, |k| tags.map_or(0, |tags| tags[k]), base)
    }

    /// Adds segments of the outline, in any order and direction. Together with the rest they must
    /// form closed rings. One that is repeated counts once.
    pub fn add_segments(
        &mut self,
        points: &[[f64; 2]],
        segments: &[[i32; 2]],
        tags: Option<&[i32]>,
    ) -> Result<()> {
        self.add_segments_from(points, segments, tags, 0, |_| vec![SEA])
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
        self.add_basin_from(points, segments, tag, tags, 0)
    }

    pub(crate) fn add_basin_from(
        &mut self,
        points: &[[f64; 2]],
        segments: &[[i32; 2]],
        tag: i32,
        tags: Option<&[i32]>,
        base: i32,
    ) -> Result<()> {
        let part = self.add_part(tag, true)?;
        self.add_segments_from(points, segments, tags, base, |_| vec![part])
            .inspect_err(|_| _ = self.parts.pop())
    }

    /// `parts` gives the parts that each segment bounds.
    pub(crate) fn add_segments_from(
        &mut self,
        points: &[[f64; 2]],
        segments: &[[i32; 2]],
        tags: Option<&[i32]>,
        base: i32,
        parts: impl Fn(usize) -> Vec<u32>,
    ) -> Result<()> {
        check_length(
            "tags",
            tags.map_or(segments.len(), <[i32]>::len),
            segments.len(),
            "segments",
        )?;
        let (points, numbering) =
            (self.checked(points, base)?, Numbering { base, vertex_count: points.len() });
        memory::ensure(segments.len(), 400, "segments")?;
        let (mut added, mut seen) = (Vec::new(), BTreeSet::new());
        for (row, given) in segments.iter().enumerate() {
            let end =
                |k: usize| numbering.vertex("segment", row, given[k]).map(|v| points[v.index()]);
            let (ends, tag) = ([end(0)?, end(1)?], tags.map_or(0, |tags| tags[row]));
            let [a, b] = ends.map(|end| end.coordinates().map(|x| (x + 0.0).to_bits()));
            let name = numbering.name(self.segments.len() + row);
            if parts(row) != [NO_PART] {
                self.check_may_bound()?;
            }
            let new_parts =
                parts(row).into_iter().filter(|&part| seen.insert((a.min(b), a.max(b), part)));
            added.extend(new_parts.map(|part| Segment { ends, tag, part, name }));
        }
        memory::reserve(&mut self.segments, added.len(), "segments")?;
        self.segments.append(&mut added);
        self.cleaned = None;
        Ok(())
    }

    /// Adds a line in the sea that edges of the mesh must follow. What lies on land is left out.
    pub fn add_constraint(&mut self, points: &[[f64; 2]], tag: i32) -> Result<()> {
        self.add_constraint_from(points, tag, 0)
    }

    pub(crate) fn add_constraint_from(
        &mut self,
        points: &[[f64; 2]],
        tag: i32,
        base: i32,
    ) -> Result<()> {
        self.add_path(points, false, NO_PART, |_| tag, base)
    }

    /// Gives a tag to the triangles inside a closed ring, whose course their edges will follow.
    /// Where regions overlap, the later one wins.
    pub fn add_region(&mut self, ring: &[[f64; 2]], tag: i32) -> Result<()> {
        self.add_region_from(ring, tag, 0)
    }

    pub(crate) fn add_region_from(&mut self, ring: &[[f64; 2]], tag: i32, base: i32) -> Result<()> {
        let part = self.add_part(tag, false)?;
        self.add_path(ring, true, part, |_| 0, base).inspect_err(|_| _ = self.parts.pop())
    }

    /// Adds points that become pinned vertices of the mesh.
    pub fn add_fixed_points(&mut self, points: &[[f64; 2]]) -> Result<()> {
        self.add_fixed_points_from(points, 0)
    }

    pub(crate) fn add_fixed_points_from(&mut self, points: &[[f64; 2]], base: i32) -> Result<()> {
        memory::reserve(&mut self.fixed_points, points.len(), "fixed points")?;
        self.fixed_points.extend(self.checked(points, base)?);
        self.cleaned = None;
        Ok(())
    }

    /// Marks a path, of one point or more, that cleaning keeps open. It is dug through any land.
    pub fn add_passage(&mut self, points: &[[f64; 2]]) -> Result<()> {
        self.add_passage_from(points, 0)
    }

    pub(crate) fn add_passage_from(&mut self, points: &[[f64; 2]], base: i32) -> Result<()> {
        self.check_may_bound()?;
        if points.is_empty() {
            bail!(Domain, "a passage has no points; give at least one");
        }
        self.passages.push(self.checked(points, base)?);
        self.cleaned = None;
        Ok(())
    }

    /// The extent of the outline: west, east, south, north. Across 180°, east is above 180.
    pub fn region(&self) -> Result<[f64; 4]> {
        Ok(self.bounds()?.as_region())
    }

    /// What [`Domain::clean`] changed.
    pub fn changes(&self) -> &[Change] {
        self.cleaned.as_ref().map_or(&[], |outline| &outline.changes)
    }

    /// The ends and tag of each segment of the outline and the constraints, as cleaned if it is.
    pub fn segments(&self) -> Vec<([[f64; 2]; 2], i32)> {
        let Some(outline) = &self.cleaned else {
            let listed =
                self.segments.iter().filter(|s| s.part == NO_PART || self.bounds_sea(s.part));
            return listed
                .map(|segment| (segment.ends.map(Point::coordinates), segment.tag))
                .collect();
        };
        let place = |point: Point| {
            outline.projection.map_or(point, |projection| projection.inverse(point)).coordinates()
        };
        let listed = outline.chains.iter().filter_map(|chain| Some((chain, outline.tag(chain)?)));
        listed
            .flat_map(|(chain, tag)| {
                chain.points.windows(2).map(move |pair| ([place(pair[0]), place(pair[1])], tag))
            })
            .collect()
    }

    /// At least as many as `segments` gives.
    pub(crate) fn size(&self) -> usize {
        self.segments.len()
            + self
                .cleaned
                .iter()
                .flat_map(|outline| &outline.chains)
                .map(|chain| chain.points.len())
                .sum::<usize>()
    }

    /// The spacing as a function on the domain's plane, once it is known to suit the domain.
    pub(crate) fn fitted_spacing(
        &self,
        spacing: Option<&Spacing>,
        options: &Options,
    ) -> Result<Spacing> {
        memory::ensure(
            self.segments.len() + self.fixed_points.len(),
            SURVEY_BYTES,
            "segments and points",
        )?;
        if let Some(whole) = self.whole {
            return whole.fitted_spacing(spacing, options);
        }
        let projection = self.projection(options)?;
        let outline = self
            .segments
            .iter()
            .filter(|segment| self.bounds_sea(segment.part))
            .flat_map(|segment| segment.ends);
        let extent = match projection {
            Some(projection) => {
                let course = self.segments.iter().flat_map(|s| lonlat::course(s.ends, &[]));
                Bounds::of(outline.clone().chain(course).map(|point| projection.forward(point)))
            }
            None => self.bounds()?,
        };
        if extent.width().min(extent.height()) == 0.0 {
            bail!(Domain, "the outline encloses no area: it spans {extent}");
        }
        let standard = Spacing::constant((extent.width() + extent.height()) / 100.0)?;
        spacing.unwrap_or(&standard).fitted(outline, extent, projection, options)
    }

    pub(crate) fn clean_chart(
        &self,
        chart: Chart,
        spacing: &Spacing,
        options: &Options,
    ) -> Result<Outline> {
        let brief = clean::Brief {
            has_corners: !self.is_contour,
            keeps_largest_only: match options.word(Key::Pieces) {
                "auto" => self.is_contour,
                word => word == "largest",
            },
            corner_angle: options.real(Key::CornerAngle).to_radians(),
        };
        let mut outline = clean::clean(chart, spacing, brief, options)?;
        let opened = |path: &Vec<Point>| Change {
            kind: ChangeKind::PassageOpened,
            position: path[0].coordinates(),
        };
        outline.changes.extend(self.passages.iter().map(opened));
        Ok(outline)
    }

    fn bounds(&self) -> Result<Bounds> {
        if let Some(whole) = self.whole {
            return Ok(whole.bounds());
        }
        let outline = || self.segments.iter().filter(|segment| self.bounds_sea(segment.part));
        if outline().next().is_none() {
            bail!(Domain, "the domain has no outline; add a ring or segments");
        }
        Ok(match self.is_lonlat {
            true => lonlat::bounds(outline().map(|segment| segment.ends)),
            false => Bounds::of(outline().flat_map(|segment| segment.ends)),
        })
    }

    fn bounds_sea(&self, part: u32) -> bool {
        self.parts.get(part as usize).is_some_and(|part| part.is_sea)
    }

    pub(crate) fn add_part(&mut self, tag: i32, is_sea: bool) -> Result<u32> {
        if tag == LAND {
            bail!(Domain, "a region cannot have the tag {tag}; choose another");
        }
        self.parts.push(Part { tag, is_sea });
        Ok(self.parts.len() as u32 - 1)
    }

    pub(crate) fn add_path(
        &mut self,
        points: &[[f64; 2]],
        is_closed: bool,
        part: u32,
        tag: impl Fn(usize) -> i32,
        base: i32,
    ) -> Result<()> {
        if is_closed {
            self.check_may_bound()?;
        }
        let (kind, least) = if is_closed { ("ring", 3) } else { ("line", 2) };
        if points.len() < least {
            bail!(Domain, "a {kind} has {} point(s); it needs at least {least}", points.len());
        }
        let (points, first) =
            (self.checked(points, base)?, self.segments.len() as i64 + i64::from(base));
        memory::reserve(&mut self.segments, points.len(), "segments")?;
        self.segments.extend((0..points.len() - usize::from(!is_closed)).map(|k| Segment {
            ends: [points[k], points[(k + 1) % points.len()]],
            tag: tag(k),
            part,
            name: first + k as i64,
        }));
        self.cleaned = None;
        Ok(())
    }

    fn check_may_bound(&self) -> Result<()> {
        if self.whole.is_some() {
            bail!(
                Unsupported,
                "a whole sphere or periodic box cannot have outlines, regions or passages; mesh a region instead"
            );
        }
        Ok(())
    }

    fn checked(&self, points: &[[f64; 2]], base: i32) -> Result<Vec<Point>> {
        memory::ensure(points.len(), 24, "points")?;
        if let Some(Whole::Box(_)) = self.whole {
            bail!(
                Unsupported,
                "a periodic box cannot have outlines, lines or points; mesh a region instead"
            );
        }
        let (limits, rule) = match self.is_lonlat {
            true => (
                [720.0, 90.0],
                "longitude and latitude are in degrees; if these are not, set coordinates to plane",
            ),
            false => ([MAX_COORDINATE; 2], "coordinates must be finite and within ±1e50"),
        };
        let check = |(index, &[x, y]): (i64, &[f64; 2])| {
            if !(x.abs() <= limits[0] && y.abs() <= limits[1]) {
                bail!(Domain, "point {index} is at {}; {rule}", Point::new(x, y));
            }
            Ok(Point::new(zero_below(MIN_COORDINATE, x), zero_below(MIN_COORDINATE, y)))
        };
        (i64::from(base)..).zip(points).map(check).collect()
    }
}
