//! The statistics of one per-element metric.

use super::Figure;
use crate::context::Pace;
use crate::mesh::Mesh;
use crate::topology::{FaceId, Id, VertexId};

const WORST_KEPT: usize = 10;

/// The elements that a metric is taken over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Over {
    Triangles,
    Corners,
    Edges,
    /// Edges with two triangles.
    InnerEdges,
    /// Vertices that are in a triangle.
    Vertices,
}

#[derive(Clone, Copy, Debug)]
enum Worse {
    Low,
    High,
    Neither,
}

#[derive(Clone, Copy, Debug)]
enum Bins {
    /// From, to, and how many.
    Fixed(f64, f64, usize),
    OverRange,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Metric {
    pub name: &'static str,
    pub over: Over,
    worse: Worse,
    bins: Bins,
}

const fn metric(name: &'static str, over: Over, worse: Worse, bins: Bins) -> Metric {
    Metric { name, over, worse, bins }
}

const QUALITY: Bins = Bins::Fixed(0.0, 1.0, 100);

pub(super) const METRICS: &[Metric] = &[
    metric("qd", Over::Triangles, Worse::Low, QUALITY),
    metric("qt", Over::Triangles, Worse::Low, QUALITY),
    metric("qd_eq", Over::Triangles, Worse::Low, QUALITY),
    metric("inside", Over::Triangles, Worse::Low, Bins::Fixed(-0.5, 0.5, 100)),
    metric("angle", Over::Corners, Worse::Low, Bins::Fixed(-0.5, 180.5, 181)),
    metric("dual_ratio", Over::InnerEdges, Worse::Low, Bins::Fixed(0.0, 2.0, 100)),
    metric("skew", Over::Edges, Worse::High, Bins::Fixed(0.0, 0.5, 100)),
    metric("hr", Over::Edges, Worse::Low, Bins::Fixed(-0.01, 2.01, 101)),
    metric("valence", Over::Vertices, Worse::High, Bins::Fixed(-0.5, 16.5, 17)),
    metric("relative_power", Over::Vertices, Worse::Neither, Bins::Fixed(-1.01, 1.01, 101)),
    metric("delta_f", Over::Triangles, Worse::High, Bins::OverRange),
    metric("delta_e", Over::Edges, Worse::High, Bins::OverRange),
    metric("gamma_f", Over::Vertices, Worse::High, Bins::OverRange),
    metric("gamma_e", Over::InnerEdges, Worse::High, Bins::OverRange),
    metric("relative_delta_f", Over::Triangles, Worse::High, Bins::OverRange),
    metric("relative_delta_e", Over::Edges, Worse::High, Bins::OverRange),
    metric("relative_gamma_f", Over::Vertices, Worse::High, Bins::OverRange),
    metric("relative_gamma_e", Over::InnerEdges, Worse::High, Bins::OverRange),
];

/// A triangle, edge or vertex, and a metric's value there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// Its row in the mesh's arrays.
    pub index: usize,
    /// The metric's value.
    pub value: f64,
    /// The coordinates of the centroid, midpoint or vertex.
    pub position: Vec<f64>,
}

/// Counts in bins of equal width. The end bins also take whatever lies beyond them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Histogram {
    /// Where the first bin starts.
    pub low: f64,
    /// Where the last bin ends.
    pub high: f64,
    /// The count in each bin.
    pub counts: Vec<u64>,
}

impl Histogram {
    /// Where a bin starts.
    pub(crate) fn edge(&self, bin: usize) -> f64 {
        self.low + (self.high - self.low) * bin as f64 / self.counts.len() as f64
    }
}

#[derive(Clone, Debug)]
pub(super) struct Summary {
    pub metric: Metric,
    pub count: usize,
    min: f64,
    mean: f64,
    max: f64,
    /// The mean absolute deviation from the mean.
    mad: f64,
    pub histogram: Histogram,
    pub worst: Vec<Element>,
}

impl Summary {
    pub fn varies(&self) -> bool {
        const ROUNDING: f64 = 1e-9;
        self.max - self.min > ROUNDING
    }

    pub fn statistics(&self) -> [(&'static str, Figure); 4] {
        let extreme = |value: f64| match self.metric.name {
            "valence" => Figure::Count(value as i64),
            _ => Figure::Real(value),
        };
        [
            ("min", extreme(self.min)),
            ("mean", Figure::Real(self.mean)),
            ("max", extreme(self.max)),
            ("mad", Figure::Real(self.mad)),
        ]
    }
}

impl Metric {
    pub fn summarise(self, mesh: &Mesh, values: &[f64], pace: &Pace) -> Summary {
        let half_edge = |index: usize| mesh.edges().half_edges[index];
        let counted = || {
            pace.over(values).copied().enumerate().filter(|&(index, _)| match self.over {
                Over::InnerEdges => mesh.topology().twin(half_edge(index)).is_some(),
                Over::Vertices => mesh.topology().is_used(VertexId::new(index)),
                _ => true,
            })
        };
        let (mut count, mut sum, mut min, mut max) = (0, 0.0, f64::INFINITY, f64::NEG_INFINITY);
        for (_, value) in counted() {
            (count, sum, min, max) = (count + 1, sum + value, min.min(value), max.max(value));
        }
        let mean = sum / count as f64;
        let (low, high, bins) = match self.bins {
            Bins::Fixed(low, high, bins) => (low, high, bins),
            Bins::OverRange => (0.0, if max > 0.0 { max } else { 1.0 }, 100),
        };
        let mut histogram = Histogram { low, high, counts: vec![0; bins] };
        let (mut deviation, per_unit) = (0.0, bins as f64 / (high - low));
        for (_, value) in counted() {
            deviation += (value - mean).abs();
            histogram.counts[(((value - low) * per_unit) as usize).min(bins - 1)] += 1;
        }

        let element = |(index, value): (usize, f64)| {
            let index = if self.over == Over::Corners { index / 3 } else { index };
            let position = match self.over {
                Over::Triangles | Over::Corners => mesh.centroid(FaceId::new(index)),
                Over::Edges | Over::InnerEdges => mesh.midpoint(half_edge(index)),
                Over::Vertices => mesh.point(VertexId::new(index)),
            };
            Element { index, value, position: mesh.surface().coordinates(position).collect() }
        };
        let worst = self.worst(counted()).into_iter().map(element).collect();
        Summary {
            metric: self,
            count,
            min,
            mean,
            max,
            mad: deviation / count as f64,
            histogram,
            worst,
        }
    }

    fn worst(self, values: impl Iterator<Item = (usize, f64)>) -> Vec<(usize, f64)> {
        let sense = match self.worse {
            Worse::Low => 1.0,
            Worse::High => -1.0,
            Worse::Neither => return Vec::new(),
        };
        let mut worst: Vec<(usize, f64)> = Vec::new();
        for (index, value) in values {
            if worst.len() < WORST_KEPT || sense * value < sense * worst[WORST_KEPT - 1].1 {
                let place = worst.partition_point(|other| sense * other.1 <= sense * value);
                worst.insert(place, (index, value));
                worst.truncate(WORST_KEPT);
            }
        }
        worst
    }
}
