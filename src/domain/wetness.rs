//! Which places are in a domain's sea, by counting the shores to their south.

use super::shape::Source;
use super::{Domain, Segment, Shape, lonlat};
use crate::geometry::{Point, longitude_near};

/// In degrees. Files put vertices on round meridians, whose two names could each count as a crossing.
const NUDGE: f64 = 1.234_567e-5;

impl Domain {
    /// Places are in the caller's coordinates. The outline counts as it was given, without its passages.
    pub(crate) fn wet_at(&self, places: &[Point]) -> Vec<bool> {
        if !matches!(self.shape, Shape::Outline(_)) {
            return vec![true; places.len()];
        }
        let is_lonlat = self.is_lonlat();
        let east = |x: f64| if is_lonlat { longitude_near(x + NUDGE, 180.0) } else { x };
        let mut sorted = Vec::from_iter(places.iter().map(|place| east(place.x)).zip(0..));
        sorted.sort_unstable_by(|a: &(f64, usize), b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut shores =
            Vec::from_iter(self.features.segments.iter().filter(|s| self.bounds_sea(s.polygon)));
        shores.sort_by_key(|segment| segment.polygon);
        let is_pole_wet = self.source() == Source::Contour { is_south_pole_wet: true };
        let (mut is_wet, mut is_inside) =
            (vec![false; places.len()], vec![is_pole_wet; places.len()]);
        for polygon in shores.chunk_by(|a, b| a.polygon == b.polygon) {
            for &&Segment { ends, .. } in polygon {
                let change = if is_lonlat { lonlat::eastward(ends) } else { ends[1].x - ends[0].x };
                let [from, to] = if change < 0.0 { [ends[1], ends[0]] } else { ends };
                let first = if is_lonlat { longitude_near(from.x, 180.0) } else { from.x };
                let last = if is_lonlat { first + change.abs() } else { to.x };
                for lap in [0.0, 360.0].into_iter().take(1 + usize::from(is_lonlat)) {
                    let [low, high] =
                        [first, last].map(|x| sorted.partition_point(|place| place.0 + lap < x));
                    for &(x, place) in &sorted[low..high] {
                        let y = from.y + (to.y - from.y) * (x + lap - first) / (last - first);
                        is_inside[place] ^= y <= places[place].y;
                    }
                }
            }
            // Polygons may overlap.
            is_wet
                .iter_mut()
                .zip(&mut is_inside)
                .for_each(|(wet, inside)| *wet |= std::mem::take(inside));
        }
        is_wet
    }
}
