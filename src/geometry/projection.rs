//! The stereographic projection. It keeps angles, so an orthogonal grid stays orthogonal.

use super::Point;

/// In metres.
pub(crate) const EARTH_RADIUS: f64 = 6_371_000.0;

/// The sine and cosine of an angle in degrees, exact at the poles.
fn sin_cos(degrees: f64) -> (f64, f64) {
    if degrees.abs() == 90.0 { (degrees.signum(), 0.0) } else { libm::sincos(degrees.to_radians()) }
}

/// The longitude that names the same meridian and lies within 180° of `centre`.
pub(crate) fn longitude_near(longitude: f64, centre: f64) -> f64 {
    longitude - 360.0 * libm::floor((longitude - centre) / 360.0 + 0.5)
}

/// A longitude and latitude as a point in space, in metres from the Earth's centre.
pub(crate) fn in_space(lonlat: Point) -> [f64; 3] {
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) = (sin_cos(lonlat.x), sin_cos(lonlat.y));
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|x| x * EARTH_RADIUS)
}

/// Maps degrees of longitude and latitude to metres in the plane that touches the Earth at `centre`.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Projection {
    pub centre: Point,
    sin: f64,
    cos: f64,
}

impl Projection {
    pub fn about(centre: Point) -> Self {
        let (sin, cos) = sin_cos(centre.y);
        Self { centre, sin, cos }
    }

    pub fn forward(&self, lonlat: Point) -> Point {
        // Both names of a meridian must give the same bits, or a ring cut along it would not close.
        let (sin_lon, cos_lon) = sin_cos(longitude_near(lonlat.x, 0.0) - self.centre.x);
        let (sin_lat, cos_lat) = sin_cos(lonlat.y);
        let scale = 2.0 * EARTH_RADIUS / (1.0 + self.sin * sin_lat + self.cos * cos_lat * cos_lon);
        Point::new(
            scale * cos_lat * sin_lon,
            scale * (self.cos * sin_lat - self.sin * cos_lat * cos_lon),
        )
    }

    /// Longitudes come out within 180° of the centre's.
    pub fn inverse(&self, point: Point) -> Point {
        let (east, north) = (point.x / EARTH_RADIUS, point.y / EARTH_RADIUS);
        let up = 2.0 - self.magnification(point);
        let outward = up * self.cos - north * self.sin;
        let latitude =
            libm::atan2(up * self.sin + north * self.cos, (outward * outward + east * east).sqrt());
        Point::new(self.centre.x + libm::atan2(east, outward).to_degrees(), latitude.to_degrees())
    }

    /// Length in the plane over length on the Earth.
    pub fn magnification(&self, point: Point) -> f64 {
        1.0 + (point.x * point.x + point.y * point.y) / (4.0 * EARTH_RADIUS * EARTH_RADIUS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_inverts_and_magnifies_alike_in_both_directions() {
        for (centre, place) in [
            ((154.0, -22.0), (185.0, 3.0)),
            ((0.0, 90.0), (-130.0, 61.0)),
            ((-47.0, -67.5), (-80.0, -79.0)),
        ] {
            let (projection, place) =
                (Projection::about(Point::new(centre.0, centre.1)), Point::new(place.0, place.1));
            let (point, back) =
                (projection.forward(place), projection.inverse(projection.forward(place)));
            assert!((back.x - place.x).abs() < 1e-12 && (back.y - place.y).abs() < 1e-12, "{back}");
            for near in [Point::new(place.x + 1e-5, place.y), Point::new(place.x, place.y + 1e-5)] {
                let (a, b, moved) = (in_space(place), in_space(near), projection.forward(near));
                let on_earth = (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>().sqrt();
                let ratio = (moved.x - point.x).hypot(moved.y - point.y) / on_earth;
                assert!((ratio - projection.magnification(point)).abs() < 1e-6);
            }
        }
    }
}
