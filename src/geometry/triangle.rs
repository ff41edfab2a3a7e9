//! The figures of one weighted triangle. Side k runs from corner k to corner k + 1.

use std::array;

use super::Vector;

const ROOT_3: f64 = 1.732_050_807_568_877_2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle {
    sides: [Vector; 3],
    weights: [f64; 3],
    /// Squared side lengths.
    pub squared: [f64; 3],
    pub area: f64,
    /// The orthocentre, from corner 0.
    pub centre: Vector,
}

impl Triangle {
    /// The triangle with corners at the origin, `u` and `v`.
    #[inline(always)]
    pub fn new(u: Vector, v: Vector, weights: [f64; 3]) -> Self {
        let sides = [u, v - u, v * -1.0];
        let squared = [sides[0].squared(), sides[1].squared(), sides[2].squared()];
        let area = 0.5 * u.cross(v);
        let along_u = squared[0] + (weights[0] - weights[1]);
        let along_v = squared[2] + (weights[0] - weights[2]);
        let centre = Vector::new(
            (along_u * v.y - along_v * u.y) / (4.0 * area),
            (along_v * u.x - along_u * v.x) / (4.0 * area),
        );
        Self { sides, weights, squared, area, centre }
    }

    #[inline(always)]
    pub fn qt(&self) -> f64 {
        4.0 * ROOT_3 * self.area / self.squared.iter().sum::<f64>()
    }

    #[inline(always)]
    pub fn qd(&self) -> f64 {
        let face = self.face_defect().squared() / self.squared.iter().sum::<f64>();
        1.0 - 6.0 * face - 2.0 * self.mean_squared_skew()
    }

    /// The dual metric with defects taken over whole lengths, not half lengths.
    pub fn qd_eq(&self) -> f64 {
        let mean_length = self.squared.iter().map(|s| s.sqrt()).sum::<f64>() / 3.0;
        let face = self.face_defect().squared() / (mean_length * mean_length);
        1.0 - 0.5 * face - 0.5 * self.mean_squared_skew()
    }

    /// From the centroid to the orthocentre.
    #[inline(always)]
    pub fn face_defect(&self) -> Vector {
        self.centre - (self.sides[0] - self.sides[2]) * (1.0 / 3.0)
    }

    /// How far past its midpoint the dual crosses each side, in side lengths.
    #[inline(always)]
    pub fn skews(&self) -> [f64; 3] {
        let skew =
            |k: usize| (self.weights[k] - self.weights[(k + 1) % 3]) / (2.0 * self.squared[k]);
        [skew(0), skew(1), skew(2)]
    }

    #[inline(always)]
    pub fn mean_squared_skew(&self) -> f64 {
        self.skews().iter().map(|skew| skew * skew).sum::<f64>() / 3.0
    }

    /// Twice the signed area between each side and the orthocentre.
    #[inline(always)]
    fn wedges(&self) -> [f64; 3] {
        [
            self.sides[0].cross(self.centre),
            self.sides[1].cross(self.centre - self.sides[0]),
            self.sides[2].cross(self.centre),
        ]
    }

    /// The orthocentre's least barycentric coordinate: positive when it is strictly inside.
    #[inline(always)]
    pub fn inside(&self) -> f64 {
        let [a, b, c] = self.wedges();
        a.min(b).min(c) / (2.0 * self.area)
    }

    #[inline(always)]
    pub fn is_poorly_staggered(&self) -> bool {
        let inside = self.inside();
        inside <= 0.0 || inside.is_nan()
    }

    /// Whether the dual misses a side, so that a site lies outside its own cell.
    #[inline(always)]
    pub fn is_overskewed(&self) -> bool {
        self.skews().iter().any(|skew| skew.abs() >= 0.5)
    }

    /// The signed distance from each side to the orthocentre, in side lengths.
    pub fn half_dual_ratios(&self) -> [f64; 3] {
        let wedges = self.wedges();
        array::from_fn(|k| wedges[k] / self.squared[k])
    }

    /// The signed part of the triangle that lies in each corner's cell.
    pub fn kites(&self) -> [f64; 3] {
        let (wedges, skews) = (self.wedges(), self.skews());
        array::from_fn(|k| {
            let before = (k + 2) % 3;
            0.5 * (wedges[k] * (0.5 + skews[k]) + wedges[before] * (0.5 - skews[before]))
        })
    }

    /// The angle at each corner, in degrees.
    pub fn angles(&self) -> [f64; 3] {
        array::from_fn(|k| {
            let back = self.sides[(k + 2) % 3] * -1.0;
            self.sides[k].angle_to(back).to_degrees()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_orthocentre_has_equal_power_from_every_corner() {
        let corners = [Vector::default(), Vector::new(3.0, 0.5), Vector::new(1.0, 2.0)];
        let weights = [0.3, -0.4, 0.9];
        let triangle = Triangle::new(corners[1], corners[2], weights);
        let power = |k: usize| (triangle.centre - corners[k]).squared() - weights[k];
        assert!((power(0) - power(1)).abs() < 1e-14);
        assert!((power(0) - power(2)).abs() < 1e-14);
        assert!((triangle.kites().iter().sum::<f64>() - triangle.area).abs() < 1e-14);
    }

    #[test]
    fn an_obtuse_triangle_has_negative_kites() {
        let triangle = Triangle::new(Vector::new(1.0, 0.0), Vector::new(0.5, 0.2), [0.0; 3]);
        assert!(triangle.is_poorly_staggered());
        for (kite, expected) in triangle.kites().iter().zip([-0.040625, -0.040625, 0.18125]) {
            assert!((kite - expected).abs() < 1e-15, "{kite}");
        }
    }
}
