//! Cuts land out of a sea, and a sea down to a region. `i_overlay` is named here only.

use std::collections::BTreeMap;

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::ShapeType;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::float::overlay::{FloatOverlay, OverlayOptions};
use i_overlay::i_float::adapter::FloatPointAdapter;
use rstar::primitives::{GeomWithData, Line};
use rstar::{PointDistance, RTree};

use super::contour::COAST_TAG;
use super::shape::{Coast, Source};
use super::{Domain, NO_POLYGON, Segment, Shape, lonlat, warn_of_left_out};
use crate::context::Context;
use crate::crs::Axes;
use crate::error::{Result, bail};
use crate::geometry::{
    Bounds, Point, Surface, is_clockwise, longitude_near, subdivided, unwrap_longitudes,
};
use crate::memory;
use crate::options::Settings;

/// Points that are closer than this share of the region's diagonal are one.
const ROUNDING: f64 = 1e-11;
/// A longer segment could be taken to cross the date line.
const MOST_DEGREES: f64 = 90.0;
/// What the overlay takes for each point.
const POINT_BYTES: usize = 40 * size_of::<f64>();

/// The first point is not repeated.
pub(crate) type Contour = Vec<[f64; 2]>;

/// `scope` holds all points. With the same scope, the same two edges cross at the same point.
fn combine(
    subject: &[Contour],
    clip: &[Contour],
    rule: OverlayRule,
    fill: FillRule,
    scope: Bounds,
) -> Result<Vec<Contour>> {
    let count = subject.iter().chain(clip).map(Vec::len).sum();
    memory::ensure(count, POINT_BYTES, "points of the coast")?;
    let adapter = FloatPointAdapter::<[f64; 2], i64>::with_iter(
        [scope.low, scope.high].map(Point::coordinates).iter(),
    );
    let mut options = OverlayOptions::default();
    (options.preserve_input_collinear, options.preserve_output_collinear) = (true, true);
    let mut overlay = FloatOverlay::new_custom(adapter, options, Solver::default(), count);
    for (contours, kind) in [(subject, ShapeType::Subject), (clip, ShapeType::Clip)] {
        overlay = contours
            .iter()
            .fold(overlay, |overlay, contour| overlay.unsafe_add_contour(contour, kind));
    }
    Ok(overlay.overlay(rule, fill).into_iter().flatten().collect())
}

fn scope_of<'a>(contours: impl Iterator<Item = &'a Contour>, window: Bounds) -> Bounds {
    let bounds =
        Bounds::of(contours.flatten().map(|&[x, y]| Point::new(x, y)).chain(window.corners()));
    bounds.grown(window.diagonal(), window.diagonal())
}

fn frame(window: Bounds) -> [Contour; 1] {
    [window.corners().map(Point::coordinates).into()]
}

/// A ring without jumps of longitude. One that goes round the Earth is closed over the nearer pole.
fn unwrapped(ring: &[[f64; 2]]) -> Contour {
    let mut contour = [ring, &ring[..1]].concat();
    unwrap_longitudes(contour.iter_mut().map(|[x, _]| x));
    let (first, last) = (contour[0][0], contour[contour.len() - 1][0]);
    if (first - last).abs() > 180.0 {
        let pole = 90f64.copysign(ring.iter().map(|point| point[1]).sum());
        contour.extend([[last, pole], [first, pole]]);
    }
    contour
}

/// Adds what matters of a ring within a window. Of a run of points beyond one side, only the ends do.
fn add_near(ring: &[[f64; 2]], window: Bounds, is_lonlat: bool, contours: &mut Vec<Contour>) {
    let whole = if is_lonlat && !ring.is_empty() { unwrapped(ring) } else { ring.to_vec() };
    for lap in if is_lonlat { -3..=3 } else { 0..=0 } {
        let shifted = |&[x, y]: &[f64; 2]| [x + 360.0 * f64::from(lap), y];
        let beyond = |[x, y]: [f64; 2]| {
            u8::from(x < window.low.x)
                | u8::from(x > window.high.x) << 1
                | u8::from(y < window.low.y) << 2
                | u8::from(y > window.high.y) << 3
        };
        if whole.iter().fold(u8::MAX, |all, point| all & beyond(shifted(point))) != 0 {
            continue;
        }
        let mut kept: Contour = Vec::new();
        for point in whole.iter().map(shifted) {
            if let [.., before, last] = kept[..]
                && beyond(before) & beyond(last) & beyond(point) != 0
            {
                kept.pop();
            }
            kept.push(point);
        }
        contours.push(kept);
    }
}

/// The land within a window, from rings that may overlap. The flag marks a lake.
pub(crate) fn united<'a>(
    rings: impl Iterator<Item = (&'a [[f64; 2]], bool)>,
    window: Bounds,
    is_lonlat: bool,
) -> Result<Vec<Contour>> {
    let mut contours = Vec::new();
    for (ring, is_hole) in rings.filter(|ring| ring.0.len() > 2) {
        let (first, whole) =
            (contours.len(), if is_lonlat { unwrapped(ring) } else { ring.to_vec() });
        add_near(ring, window, is_lonlat, &mut contours);
        if is_clockwise(&whole) != is_hole {
            contours[first..].iter_mut().for_each(|contour| contour.reverse());
        }
    }
    combine(
        &contours,
        &frame(window),
        OverlayRule::Intersect,
        FillRule::NonZero,
        scope_of(contours.iter(), window),
    )
}

/// What counter-clockwise contours cover, within a `frame` if there is one.
pub(super) fn united_within(contours: &[Contour], frame: Option<Contour>) -> Result<Vec<Contour>> {
    let Some(&[x, y]) = contours.iter().flatten().next() else { return Ok(Vec::new()) };
    let rule = if frame.is_some() { OverlayRule::Intersect } else { OverlayRule::Subject };
    let scope = scope_of(contours.iter().chain(&frame), Bounds::of([Point::new(x, y)]));
    combine(contours, frame.as_slice(), rule, FillRule::NonZero, scope)
}

impl Domain {
    /// The sea of a box, whose sides are open.
    pub(crate) fn of_region(region: [f64; 4], axes: Axes, settings: &Settings) -> Result<Self> {
        let corners = Bounds::from_region(region, axes.is_lonlat)?.corners();
        let mut domain = Self::in_axes(axes);
        let sides =
            (0..4).map(|k| ([corners[k], corners[(k + 1) % 4]], settings.open_tag, super::SEA));
        domain.replace_outline(sides.collect());
        Ok(domain)
    }

    fn replace_outline(&mut self, sides: Vec<([Point; 2], i32, u32)>) {
        let mut segments = std::mem::take(&mut self.features_mut().segments);
        segments.retain(|segment| !self.bounds_sea(segment.polygon));
        for ([a, b], tag, polygon) in sides {
            let parts = if self.is_lonlat() {
                ((b.x - a.x).abs() / MOST_DEGREES).ceil().max(1.0)
            } else {
                1.0
            };
            for ends in subdivided([a, b], parts as u32) {
                segments.push(Segment { ends, tag, polygon, name: segments.len() as i64 });
            }
        }
        self.features.segments = segments;
    }

    /// The closed walks along the segments of each polygon of sea.
    fn sea_rings(&self) -> Result<Vec<(u32, Contour)>> {
        let sea = Vec::from_iter(
            self.features.segments.iter().filter(|segment| self.bounds_sea(segment.polygon)),
        );
        let mut unused = BTreeMap::<_, Vec<usize>>::new();
        for (index, segment) in sea.iter().enumerate().rev() {
            segment.ends.iter().for_each(|end| {
                unused.entry((segment.polygon, end.key())).or_default().push(index)
            });
        }
        let (mut is_taken, mut rings) = (vec![false; sea.len()], Vec::new());
        let laps: &[f64] = if self.is_lonlat() { &[0.0, 360.0, -360.0] } else { &[0.0] };
        for (index, &&Segment { ends: [start, mut at], polygon, .. }) in sea.iter().enumerate() {
            if std::mem::replace(&mut is_taken[index], true) {
                continue;
            }
            let mut ring = vec![start.coordinates()];
            while at != start {
                let mut names = laps.iter().map(|lap| Point::new(at.x + lap, at.y));
                let untaken = |name: Point| {
                    Some((
                        name,
                        *unused.get(&(polygon, name.key()))?.iter().find(|&&k| !is_taken[k])?,
                    ))
                };
                ring.push(at.coordinates());
                match names.clone().find_map(untaken) {
                    Some((name, next)) => {
                        (is_taken[next], at) =
                            (true, sea[next].ends[usize::from(sea[next].ends[0] == name)])
                    }
                    None if names.any(|name| name == start) => break,
                    None => bail!(
                        OutlineNotClosed, at: at,
                        "the outline is not closed: it stops at {at}; join it before it is cut"
                    ),
                }
            }
            rings.push((polygon, ring));
        }
        Ok(rings)
    }

    /// Keeps the sea that is inside a window and outside some land. Where a side of the window cuts
    /// it, it is open. So is what remains of an outline without tags, if there is land.
    pub(crate) fn cut(
        &mut self,
        window: Bounds,
        land: Option<&[Contour]>,
        settings: &Settings,
        context: &Context,
    ) -> Result<()> {
        let Shape::Outline(Coast { is_lonlat, source }) = self.shape else {
            bail!(
                Unsupported,
                "a whole sphere or periodic box cannot be cut; start from a region instead"
            );
        };
        // A floodplain is cut down with its sea.
        if let Some(mut whole) = self.without_land().filter(|_| land.is_none()) {
            whole.uncut.clear();
            whole.cut(window, None, settings, &context.muted())?;
            whole.features.segments.retain(|segment| self.bounds_sea(segment.polygon));
            self.uncut = whole.features.segments;
        }
        let mut seas = BTreeMap::<_, Vec<Contour>>::new();
        for (polygon, ring) in self.sea_rings()? {
            add_near(&ring, window, is_lonlat, seas.entry(polygon).or_default());
        }
        let scope = scope_of(seas.values().flatten().chain(land.unwrap_or_default()), window);
        let water = combine(
            &frame(window),
            land.unwrap_or_default(),
            OverlayRule::Difference,
            FillRule::EvenOdd,
            scope,
        )?;

        let near = |point: Point, x: f64| {
            Point::new(if is_lonlat { longitude_near(point.x, x) } else { point.x }, point.y)
        };
        let kept_tag = |segment: &Segment| match segment.tag {
            0 if land.is_some() && source == Source::Drawn => settings.open_tag,
            tag => tag,
        };
        let tagged = |segment: &Segment| {
            let middle = segment.ends[0].x
                + 0.5 * if is_lonlat { lonlat::eastward(segment.ends) } else { 0.0 };
            let middle = near(Point::new(middle, 0.0), window.centre().x).x;
            let [a, b] = segment.ends.map(|end| near(end, middle).coordinates());
            (a != b).then(|| GeomWithData::new(Line::new(a, b), kept_tag(segment)))
        };
        let old = RTree::bulk_load(
            self.features
                .segments
                .iter()
                .filter(|s| self.bounds_sea(s.polygon))
                .filter_map(tagged)
                .collect(),
        );
        let rounding = ROUNDING * window.diagonal();
        let snapped = |[x, y]: [f64; 2]| {
            let onto = |at: f64, sides: [f64; 2]| {
                sides.into_iter().find(|side| (side - at).abs() < rounding).unwrap_or(at)
            };
            Point::new(
                onto(x, [window.low.x, window.high.x]),
                onto(y, [window.low.y, window.high.y]),
            )
        };
        let mut sides = Vec::new();
        for (&polygon, contours) in &seas {
            for contour in
                combine(contours, &water, OverlayRule::Intersect, FillRule::EvenOdd, scope)?
            {
                for ends in contour
                    .iter()
                    .zip(contour.iter().cycle().skip(1))
                    .map(|(&a, &b)| [a, b].map(snapped))
                {
                    let middle = Surface::Plane.between(ends[0], ends[1], 0.5);
                    let was = old.nearest_neighbor(middle.coordinates()).filter(|line| {
                        line.distance_2(&middle.coordinates()) < rounding * rounding
                    });
                    let is_on_side = [window.low, window.high]
                        .iter()
                        .any(|corner| corner.x == middle.x || corner.y == middle.y);
                    sides.push((
                        ends,
                        was.map_or(
                            if is_on_side { settings.open_tag } else { COAST_TAG },
                            |line| line.data,
                        ),
                        polygon,
                    ));
                }
            }
        }
        if sides.is_empty() {
            let region = if land.is_some() { self.bounds()? } else { window };
            bail!(
                NoSea,
                "no sea is left in the region {region}; check the region, and that the land is not the sea"
            );
        }
        let is_shore = |segment: &&Segment| self.bounds_sea(segment.polygon);
        if land.is_some() && self.uncut.is_empty() {
            let tagged = |segment: &Segment| Segment { tag: kept_tag(segment), ..*segment };
            self.uncut = self.features.segments.iter().filter(is_shore).map(tagged).collect();
        }
        self.replace_outline(sides);
        // A line on the far side of the Earth has no place in the region's projection.
        let reach = window.grown(window.width(), window.height());
        let is_far = |&Segment { ends: ends @ [a, b], .. }: &Segment| {
            let is_short = lonlat::eastward(ends).abs() <= window.width()
                && (a.y - b.y).abs() <= window.height();
            is_lonlat
                && is_short
                && ends.iter().all(|&end| !reach.holds(near(end, window.centre().x)))
        };
        let segments = &mut self.features.segments;
        let far =
            segments.extract_if(.., |segment| segment.polygon == NO_POLYGON && is_far(segment));
        warn_of_left_out(far, format_args!("far outside the region {window}"), context);
        let source = if land.is_some() || source != Source::Drawn { Source::Cut } else { source };
        self.shape = Shape::Outline(Coast { is_lonlat, source });
        Ok(())
    }

    /// The domain as it was before land was taken out of it, but with what has been added since.
    pub(crate) fn without_land(&self) -> Option<Self> {
        let mut whole = (!self.uncut.is_empty()).then(|| self.clone())?;
        whole.replace_outline(
            self.uncut.iter().map(|side| (side.ends, side.tag, side.polygon)).collect(),
        );
        Some(whole)
    }

    /// Gives back to the sea those parts of the land that was taken out which `low` covers. False if none was taken out.
    pub(crate) fn flood(
        &mut self,
        low: &Self,
        settings: &Settings,
        context: &Context,
    ) -> Result<bool> {
        let Some(mut whole) = self.without_land() else { return Ok(false) };
        let window = whole.surroundings()?;
        let mut land = Vec::from(frame(window));
        for water in [&*self, low] {
            let mut contours = Vec::new();
            for (_, ring) in water.sea_rings()? {
                add_near(&ring, window, self.is_lonlat(), &mut contours);
            }
            let scope = scope_of(contours.iter(), window);
            land = combine(&land, &contours, OverlayRule::Difference, FillRule::EvenOdd, scope)?;
        }
        whole.cut(window, Some(&land), settings, context)?;
        *self = whole;
        Ok(true)
    }

    /// The surroundings of its outline with any land, unless it has none.
    pub(crate) fn extent(&self) -> Result<Option<Bounds>> {
        let has_outline = matches!(self.shape, Shape::Outline(_)) && self.shores().next().is_some();
        has_outline.then(|| self.without_land().as_ref().unwrap_or(self).surroundings()).transpose()
    }

    /// A box with all of the sea strictly inside, unless that goes right round the Earth.
    pub(crate) fn surroundings(&self) -> Result<Bounds> {
        let bounds = self.bounds()?;
        let margin = 0.01 * bounds.diagonal();
        let room = if self.is_lonlat() { 0.25 * (360.0 - bounds.width()) } else { margin };
        Ok(bounds.grown(margin.min(room), margin))
    }
}
