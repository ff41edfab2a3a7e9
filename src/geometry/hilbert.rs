//! Positions along a Hilbert curve, to keep neighbours close in memory.

use super::{Bounds, Point};

/// For each of the curve's four attitudes and each 16 × 16 block: the block's place along the
/// curve in the low byte, and the attitude inside the block above it.
const STEPS: [u16; 1024] = {
    let mut table = [0; 1024];
    let mut entry = 0;
    while entry < 1024 {
        let (mut swapped, mut turned) = (entry >> 8 & 1, entry >> 9);
        let (mut place, mut bit) = (0, 4);
        while bit > 0 {
            bit -= 1;
            let x = (entry >> (4 + bit) & 1) ^ turned;
            let y = (entry >> bit & 1) ^ turned;
            let (right, up) = if swapped == 1 { (y, x) } else { (x, y) };
            place = place << 2 | ((3 * right) ^ up);
            if up == 0 {
                swapped ^= 1;
                turned ^= right;
            }
        }
        table[entry] = (place | swapped << 8 | turned << 9) as u16;
        entry += 1;
    }
    table
};

/// A Hilbert curve over the bounding square of some points.
pub(crate) struct Curve {
    low: Point,
    scale: f64,
}

impl Curve {
    pub fn covering(points: impl Iterator<Item = Point>) -> Self {
        let bounds = Bounds::of(points);
        Self { low: bounds.low, scale: f64::from(u32::MAX) / bounds.width().max(bounds.height()) }
    }

    pub fn place(&self, point: Point) -> u64 {
        let x = ((point.x - self.low.x) * self.scale) as u32;
        let y = ((point.y - self.low.y) * self.scale) as u32;
        let (mut place, mut attitude) = (0, 0);
        for shift in (0..8).rev().map(|digit| 4 * digit) {
            let step = STEPS[attitude | ((x >> shift & 15) << 4 | (y >> shift & 15)) as usize];
            place = place << 8 | u64::from(step & 255);
            attitude = usize::from(step & 0x300);
        }
        place
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn consecutive_lattice_points_are_neighbours() {
        let curve = Curve::covering([Point::new(0.0, 0.0), Point::new(64.0, 64.0)].into_iter());
        let mut cells: Vec<(i32, i32)> = (0..64 * 64).map(|i| (i / 64, i % 64)).collect();
        cells.sort_by_key(|&(i, j)| curve.place(Point::new(i as f64 + 0.5, j as f64 + 0.5)));
        for pair in cells.windows(2) {
            assert_eq!((pair[0].0 - pair[1].0).abs() + (pair[0].1 - pair[1].1).abs(), 1);
        }
    }
}
