//! Bounding boxes.

use std::fmt;

use super::Point;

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
