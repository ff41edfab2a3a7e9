//! Segments, paths and rings that are straight in their coordinates.

use super::{Point, Surface, longitude_near};

/// A greater change of longitude between neighbouring points is a crossing of the date line.
pub(crate) const DATE_LINE_JUMP: f64 = 270.0;

/// Whether a change of longitude is such a crossing. A whole circle is not.
pub(crate) fn crosses_date_line(jump: f64) -> bool {
    jump.abs() > DATE_LINE_JUMP && jump.abs() != 360.0
}

/// The change of longitude that a difference of longitudes stands for.
pub(crate) fn eastward(jump: f64) -> f64 {
    if crosses_date_line(jump) { longitude_near(jump, 0.0) } else { jump }
}

/// Takes the jumps at the date line out of a path's longitudes. The first stays.
pub(crate) fn unwrap_longitudes<'a>(longitudes: impl IntoIterator<Item = &'a mut f64>) {
    let mut longitudes = longitudes.into_iter();
    let Some(&mut first) = longitudes.next() else { return };
    let (mut given, mut unwrapped) = (first, first);
    for longitude in longitudes {
        unwrapped = longitude_near(*longitude, unwrapped + eastward(*longitude - given));
        given = std::mem::replace(longitude, unwrapped);
    }
}

/// A ring's first point need not be repeated.
pub(crate) fn is_clockwise(ring: &[[f64; 2]]) -> bool {
    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    sides.map(|(a, b)| (a[0] - b[0]) * (a[1] + b[1])).sum::<f64>() < 0.0
}

/// A segment in equal parts. The last ends exactly where the segment does.
pub(crate) fn subdivided(
    [from, to]: [Point; 2],
    parts: u32,
) -> impl DoubleEndedIterator<Item = [Point; 2]> {
    let stop = move |k: u32| match k < parts {
        true => Surface::Plane.between(from, to, f64::from(k) / f64::from(parts)),
        false => to,
    };
    (0..parts).map(move |k| [stop(k), stop(k + 1)])
}

/// The corners of a ring, and on a sphere points between them that are at most so many radians apart.
pub(crate) fn arc_stops(
    surface: Surface,
    ring: &[Point],
    step: f64,
) -> impl Iterator<Item = Point> {
    ring.iter().zip(ring.iter().cycle().skip(1)).flat_map(move |(&from, &to)| {
        let parts = match surface {
            Surface::Sphere(sphere) => {
                (sphere.distance(from, to) / (step * sphere.radius)).ceil().max(1.0)
            }
            _ => 1.0,
        };
        (0..parts as u32).map(move |k| {
            if k == 0 { from } else { surface.between(from, to, f64::from(k) / parts) }
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_goes_on_in_any_direction_beyond_the_date_line() {
        let mut longitudes = [179.0, -178.0, -178.0, -179.0, 179.0];
        unwrap_longitudes(&mut longitudes);
        assert_eq!(longitudes, [179.0, 182.0, 182.0, 181.0, 179.0]);
        let mut circle = [-180.0, 180.0];
        unwrap_longitudes(&mut circle);
        assert_eq!(circle, [-180.0, 180.0]);
    }
}
