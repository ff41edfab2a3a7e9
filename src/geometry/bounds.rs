//! Bounding boxes.

use std::fmt;

use super::Point;
use crate::error::{Result, bail};

const REGION_ORDER: &str = "give west, east, south, north";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let mut low = Point::new(f64::INFINITY, f64::INFINITY);
        let mut high = Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY);
        for p in points {
            low = Point::new(low.x.min(p.x), low.y.min(p.y));
            high = Point::new(high.x.max(p.x), high.y.max(p.y));
        }
        Self { low, high }
    }

    pub fn of_region([west, east, south, north]: [f64; 4]) -> Self {
        Self { low: Point::new(west, south), high: Point::new(east, north) }
    }

    /// Reads west, east, south and north. In degrees, an east below the west lies across 180°.
    pub fn from_region([west, east, south, north]: [f64; 4], is_lonlat: bool) -> Result<Self> {
        let bounds = Self::of_region([
            west,
            if is_lonlat && east < west { east + 360.0 } else { east },
            south,
            north,
        ]);
        let is_on_earth = south >= -90.0 && north <= 90.0 && bounds.width() <= 360.0;
        if !(bounds.width() > 0.0 && bounds.height() > 0.0 && bounds.diagonal().is_finite())
            || (is_lonlat && !is_on_earth)
        {
            let order = match west < south && east < north {
                true => Self::order_hint([west, east, south, north]),
                false => REGION_ORDER.into(),
            };
            bail!(
                Argument, name: "region",
                "the region {west},{east},{south},{north} is empty or impossible; {order}"
            );
        }
        Ok(bounds)
    }

    /// What to say of a region that seems to have been given as two corners.
    pub fn order_hint([x, y, other_x, other_y]: [f64; 4]) -> String {
        let [west, east, south, north] =
            Self::of([Point::new(x, y), Point::new(other_x, other_y)]).as_region();
        format!("{REGION_ORDER}, and not west, south, east, north: {west},{east},{south},{north}")
    }

    /// The extent of a grid in degrees. A global grid stops a cell short of its first meridian, and
    /// often half a cell short of the poles; those gaps are closed.
    pub fn closed_round_earth(mut self, [width, height]: [f64; 2]) -> Self {
        if self.width() + 1.5 * width >= 360.0 {
            // A binary fraction, so that the sum is exact.
            self.low.x = (self.low.x * 1024.0).round() / 1024.0;
            self.high.x = self.low.x + 360.0;
            for latitude in [&mut self.low.y, &mut self.high.y] {
                if latitude.abs() + 0.75 * height >= 90.0 {
                    *latitude = 90f64.copysign(*latitude);
                }
            }
        }
        self
    }

    pub fn width(&self) -> f64 {
        self.high.x - self.low.x
    }

    pub fn height(&self) -> f64 {
        self.high.y - self.low.y
    }

    pub fn diagonal(&self) -> f64 {
        (self.width() * self.width() + self.height() * self.height()).sqrt()
    }

    pub fn centre(&self) -> Point {
        Point::new(0.5 * (self.low.x + self.high.x), 0.5 * (self.low.y + self.high.y))
    }

    pub fn grown(&self, x: f64, y: f64) -> Self {
        Self {
            low: Point::new(self.low.x - x, self.low.y - y),
            high: Point::new(self.high.x + x, self.high.y + y),
        }
    }

    pub fn holds(&self, point: Point) -> bool {
        (self.low.x..=self.high.x).contains(&point.x)
            && (self.low.y..=self.high.y).contains(&point.y)
    }

    /// Counter-clockwise.
    pub fn corners(&self) -> [Point; 4] {
        [
            self.low,
            Point::new(self.high.x, self.low.y),
            self.high,
            Point::new(self.low.x, self.high.y),
        ]
    }

    /// West, east, south, north.
    pub fn as_region(&self) -> [f64; 4] {
        [self.low.x, self.high.x, self.low.y, self.high.y]
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [west, east, south, north] = self.as_region().map(|x| x as f32);
        write!(f, "{west:?} to {east:?} by {south:?} to {north:?}")
    }
}
