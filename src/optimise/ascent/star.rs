//! The two metrics on the triangles round one vertex, and their derivatives there.

use crate::geometry::{Triangle, Vector};
use crate::optimise::workspace::Workspace;
use crate::topology::VertexId;

/// The weights of the two defects in the dual metric. With a half each, it is `qd`.
#[derive(Clone, Copy)]
pub(super) struct DualMetric {
    pub face: f64,
    pub edge: f64,
}

impl DualMetric {
    #[inline]
    pub fn of(&self, triangle: &Triangle) -> f64 {
        let face = 12.0 * triangle.face_defect().squared() / triangle.squared.iter().sum::<f64>();
        self.face * (1.0 - face) + self.edge * (1.0 - 4.0 * triangle.mean_squared_skew())
    }

    /// The derivative with respect to the weight of the first corner.
    pub fn slope(&self, wing: &StarTriangle) -> f64 {
        let triangle = wing.triangle(Vector::default(), 0.0);
        // A weight moves the orthocentre at right angles to the opposite side.
        let drift = Vector::new(wing.v.y - wing.u.y, wing.u.x - wing.v.x) * (0.25 / triangle.area);
        let face = 24.0 * triangle.face_defect().dot(drift) / triangle.squared.iter().sum::<f64>();
        let (skews, squared) = (triangle.skews(), triangle.squared);
        -self.face * face
            - self.edge * (4.0 / 3.0) * (skews[0] / squared[0] - skews[2] / squared[2])
    }
}

/// A triangle of a star, relative to the star's vertex.
#[derive(Clone, Copy)]
pub(super) struct StarTriangle {
    u: Vector,
    v: Vector,
    weights: [f64; 2],
    /// The mean over its corners.
    pub spacing: f64,
}

impl StarTriangle {
    /// The triangle after the vertex has moved and gained weight.
    #[inline]
    pub fn triangle(&self, step: Vector, gain: f64) -> Triangle {
        Triangle::new(self.u - step, self.v - step, [gain, self.weights[0], self.weights[1]])
    }

    /// The gradient of `qt` with respect to the vertex.
    pub fn qt_gradient(&self) -> Vector {
        let triangle = self.triangle(Vector::default(), 0.0);
        let of_area = Vector::new(self.u.y - self.v.y, self.v.x - self.u.x) * (0.5 / triangle.area);
        (of_area + (self.u + self.v) * (2.0 / triangle.squared.iter().sum::<f64>())) * triangle.qt()
    }

    /// The larger skew of its two sides at the vertex, after a step.
    #[inline]
    fn skew(&self, step: Vector, gain: f64) -> f64 {
        let of_side =
            |end: Vector, weight: f64| 0.5 * (gain - weight).abs() / (end - step).squared();
        of_side(self.u, self.weights[0]).max(of_side(self.v, self.weights[1]))
    }
}

/// What the worst value of a metric in a star, and its mean, must reach for a step to be taken.
#[derive(Clone, Copy)]
pub(super) struct Bar {
    pub worst: f64,
    pub mean: f64,
}

#[derive(Default)]
pub(super) struct Star {
    pub wings: Vec<StarTriangle>,
}

impl Star {
    pub fn gather(&mut self, mesh: &Workspace, vertex: VertexId) {
        let centre = mesh.node(vertex);
        self.wings.clear();
        for sibling in mesh.siblings(vertex) {
            self.wings.extend(mesh.topology.fan(sibling).map(|edge| {
                let [a, b] =
                    [mesh.topology.target(edge), mesh.topology.apex(edge)].map(|v| mesh.node(v));
                StarTriangle {
                    u: mesh.surface.offset(centre.site.point, a.site.point),
                    v: mesh.surface.offset(centre.site.point, b.site.point),
                    weights: [
                        a.site.weight - centre.site.weight,
                        b.site.weight - centre.site.weight,
                    ],
                    spacing: (centre.spacing + a.spacing + b.spacing) / 3.0,
                }
            }));
        }
    }

    /// The wing at which a metric is worst, its value there, and its mean.
    #[inline]
    pub fn worst(&self, metric: impl Fn(&Triangle) -> f64) -> (StarTriangle, f64, f64) {
        let (mut worst, mut least, mut total) = (self.wings[0], f64::INFINITY, 0.0);
        for wing in &self.wings {
            let value = metric(&wing.triangle(Vector::default(), 0.0));
            total += value;
            if value < least {
                (worst, least) = (*wing, value);
            }
        }
        (worst, least, total / self.wings.len() as f64)
    }

    /// What a step aims to lift the worst triangle to. A lone triangle is its own mean.
    pub fn goal(&self, mean: f64, ideal: f64) -> f64 {
        if self.wings.len() == 1 { ideal } else { mean }
    }

    /// The worst of a metric after a step, if that clears the bar.
    #[inline]
    pub fn worst_after(
        &self,
        bar: Bar,
        step: Vector,
        gain: f64,
        metric: impl Fn(&Triangle) -> f64,
    ) -> Option<f64> {
        let (worst, total) =
            self.wings.iter().try_fold((f64::INFINITY, 0.0), |(worst, total), wing| {
                let value = metric(&wing.triangle(step, gain));
                (value > bar.worst).then_some((value.min(worst), total + value))
            })?;
        (total >= bar.mean * self.wings.len() as f64).then_some(worst)
    }

    pub fn skew(&self, step: Vector, gain: f64) -> f64 {
        self.wings.iter().map(|wing| wing.skew(step, gain)).fold(0.0, f64::max)
    }
}
