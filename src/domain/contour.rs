//! The sea of a region, from the zero contour of its bathymetry, by marching squares.

use super::{Coast, Domain, SEA, Segment, Shape, Source};
use crate::error::{Result, bail};
use crate::geometry::{EARTH_RADIUS, Point};
use crate::memory;
use crate::spacing::Bathymetry;

/// The tag of a coast that comes from bathymetry.
pub(super) const COAST_TAG: i32 = 1;
/// The tag of the stretches where such a sea meets the edge of its region.
pub(super) const OPEN_TAG: i32 = 2;

/// The contour keeps this share of a cell away from the nodes, so that it never touches itself.
const MARGIN: f64 = 0.02;

/// The ends of a range, and the nodes well inside it.
fn stops(nodes: &[f64], low: f64, high: f64, cell: f64) -> Vec<f64> {
    let inner =
        nodes.iter().copied().filter(|&node| low + 0.1 * cell < node && node < high - 0.1 * cell);
    std::iter::once(low).chain(inner).chain([high]).collect()
}

impl Domain {
    /// The part of a bathymetry's region that is below sea level. Its coast has the tag 1, and its
    /// open boundary, along the edge of the region, the tag 2.
    pub fn from_bathymetry(bathymetry: &Bathymetry) -> Result<Self> {
        let (grid, region, is_lonlat) =
            (&bathymetry.grid, bathymetry.region, bathymetry.axes().is_lonlat);
        let x = stops(&grid.x.nodes, region.low.x, region.high.x, grid.cell()[0]);
        let y = stops(&grid.y.nodes, region.low.y, region.high.y, grid.cell()[1]);
        let (last_i, last_j) = (x.len() - 1, y.len() - 1);
        let goes_round = is_lonlat && region.width() >= 360.0;
        let is_pole = |j: usize| is_lonlat && y[j].abs() == 90.0;
        // One place has one elevation, however many nodes name it.
        let node = |(i, j): (usize, usize)| {
            let first = is_pole(j) || (goes_round && i == last_i);
            (
                Point::new(x[i], y[j]),
                grid.at(Point::new(x[if first { 0 } else { i }], y[j])) - bathymetry.shore,
            )
        };
        let crossing = |one: (usize, usize), other: (usize, usize)| {
            let ((a, from), (b, to)) = (node(one.min(other)), node(one.max(other)));
            let share = (from / (from - to)).clamp(MARGIN, 1.0 - MARGIN);
            Point::new(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y))
        };

        let is_south_pole_wet = goes_round && is_pole(0) && node((0, 0)).1 < 0.0;
        let mut domain = Self::of(Shape::Outline(Coast {
            is_lonlat,
            source: Source::Contour { is_south_pole_wet },
        }));
        domain.system = bathymetry.axes().system;
        let segments = std::cell::RefCell::new(Vec::new());
        let add = |ends: [Point; 2], tag: i32| {
            // The same meridian by its two names could differ in the last bit.
            let ends = ends.map(|end| {
                if goes_round && end.x == x[last_i] { Point::new(x[0], end.y) } else { end }
            });
            let mut segments = segments.borrow_mut();
            let name = segments.len() as i64;
            segments.push(Segment { ends, tag, polygon: SEA, name });
        };
        let row = |j: usize| -> Vec<f64> { (0..=last_i).map(|i| node((i, j)).1).collect() };
        let mut above = row(0);
        for j in 0..last_j {
            memory::reserve(&mut segments.borrow_mut(), 6 * x.len(), "segments")?;
            let below = std::mem::replace(&mut above, row(j + 1));
            for i in 0..last_i {
                let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
                let heights = [below[i], below[i + 1], above[i + 1], above[i]];
                let is_wet = |k: usize| heights[k % 4] < 0.0;
                let on_side = |k: usize| crossing(corners[k % 4], corners[(k + 1) % 4]);
                // At a saddle, the cell's mean says whether the water joins up.
                let turn = if heights.iter().sum::<f64>() < 0.0 { [1, 2, 3] } else { [3, 2, 1] };
                for k in (0..4).filter(|&k| is_wet(k) && !is_wet(k + 1)) {
                    if let Some(step) =
                        turn.into_iter().find(|&step| !is_wet(k + step) && is_wet(k + step + 1))
                    {
                        add([on_side(k), on_side(k + step)], COAST_TAG);
                    }
                }
                let is_edge = [
                    j == 0 && !is_pole(0),
                    i + 1 == last_i && !goes_round,
                    j + 1 == last_j && !is_pole(last_j),
                    i == 0 && !goes_round,
                ];
                for k in (0..4).filter(|&k| is_edge[k] && (is_wet(k) || is_wet(k + 1))) {
                    add(
                        [k, k + 1].map(|end| {
                            if is_wet(end) { node(corners[end % 4]).0 } else { on_side(k) }
                        }),
                        OPEN_TAG,
                    );
                }
            }
        }
        domain.features_mut().segments = segments.into_inner();
        if domain.features.segments.is_empty() && is_south_pole_wet {
            return Self::sphere(EARTH_RADIUS);
        }
        if domain.features.segments.is_empty() {
            bail!(
                NoSea, at: region.centre(),
                "there is no sea in the region {region}: no elevation is below sea_level; it must be positive up"
            );
        }
        Ok(domain)
    }
}
