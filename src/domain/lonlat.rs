//! Outlines in longitude and latitude: their extent, and their course in the plane.

use crate::geometry::{self, Bounds, Point, Projection, longitude_near};

/// Segments are followed in steps of at most this many degrees.
const STEP: f64 = 0.25;

/// The change of longitude along a segment.
pub(super) fn eastward([a, b]: [Point; 2]) -> f64 {
    geometry::eastward(b.x - a.x)
}

/// The narrowest box round some segments. One that goes right round reaches the nearer pole.
pub(super) fn bounds(segments: impl Iterator<Item = [Point; 2]>) -> Bounds {
    let (mut spans, mut latitudes) = (Vec::new(), Vec::new());
    for ends @ [a, b] in segments {
        let change = eastward(ends);
        spans.push((longitude_near(if change < 0.0 { b.x } else { a.x }, 0.0), change.abs()));
        latitudes.extend([a, b]);
    }
    let mut bounds = Bounds::of(latitudes);
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut covered =
        spans.iter().map(|(west, width)| west + width - 360.0).fold(f64::MIN, f64::max);
    let (mut widest, mut west) = (0.0, 0.0);
    for (start, width) in spans {
        if start - covered > widest {
            (widest, west) = (start - covered, start);
        }
        covered = covered.max(start + width);
    }
    if widest > 1e-9 {
        // Keep the caller's convention where it holds the box.
        if (bounds.width() - (360.0 - widest)).abs() > 1e-9 {
            (bounds.low.x, bounds.high.x) = (west, west + 360.0 - widest);
        }
    } else if bounds.centre().y > 0.0 {
        (bounds.low.x, bounds.high) = (-180.0, Point::new(180.0, 90.0));
    } else {
        (bounds.low, bounds.high.x) = (Point::new(-180.0, -90.0), 180.0);
    }
    bounds
}

pub(super) fn projection(bounds: &Bounds) -> Projection {
    Projection::about(match bounds.width() >= 360.0 {
        true => Point::new(0.0, 90f64.copysign(bounds.centre().y)),
        false => bounds.centre(),
    })
}

fn is_on_seam(point: Point) -> bool {
    longitude_near(point.x, 0.0) == -180.0
}

/// The latitudes at which an outline has vertices on the meridian of 180°, where files cut it.
pub(super) fn seam_latitudes(points: impl Iterator<Item = Point>) -> Vec<f64> {
    let mut latitudes: Vec<f64> =
        points.filter(|&point| is_on_seam(point)).map(|point| point.y).collect();
    latitudes.sort_by(f64::total_cmp);
    latitudes.dedup();
    latitudes
}

/// The points between the ends of a segment that is straight in longitude and latitude. Two
/// segments along the same course get the very same points, so that they can cancel.
pub(super) fn course(ends @ [a, b]: [Point; 2], seam: &[f64]) -> Vec<Point> {
    if (b.y, b.x) < (a.y, a.x) {
        return course([b, a], seam).into_iter().rev().collect();
    }
    let change = eastward(ends);
    let mut stops = vec![a.y];
    if change == 0.0 && is_on_seam(a) {
        stops.extend(seam.iter().filter(|&&latitude| a.y < latitude && latitude < b.y));
    }
    stops.push(b.y);
    let pieces = stops.windows(2).flat_map(|stop| {
        let (from, rise) = (stop[0], stop[1] - stop[0]);
        let steps = (change.abs().max(rise) / STEP - 1e-6).ceil().max(1.0);
        (0..steps as u32).map(move |k| {
            Point::new(a.x + change * f64::from(k) / steps, from + rise * f64::from(k) / steps)
        })
    });
    pieces.skip(1).collect()
}

/// A point that rounding has left just beside the date line or a pole, on it.
pub(crate) fn snapped([x, y]: [f64; 2]) -> [f64; 2] {
    /// In degrees: a tenth of a metre.
    const ROUNDING: f64 = 1e-6;
    let onto = |at: f64, mark: f64| {
        if (at.abs() - mark).abs() < ROUNDING { mark.copysign(at) } else { at }
    };
    [onto(onto(x, 180.0), 360.0), onto(y, 90.0)]
}
