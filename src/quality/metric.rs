//! The statistics of one per-element metric.

use super::Figure;
use crate::context::Pace;
use crate::mesh::Mesh;
use crate::topology::{FaceId, Id, VertexId};

const WORST_KEPT: usize = 10;

/// The elements that a metric is taken over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Over {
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
    /// Either way from its ideal, and with `true` most of all above it.
    Both(bool),
    Neither,
}

#[derive(Clone, Copy, Debug)]
enum Bins {
    /// From, to, and how many.
    Fixed(f64, f64, usize),
    OverRange,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Metric {
    pub name: &'static str,
    pub over: Over,
    worse: Worse,
    bins: Bins,
    pub ideal: &'static str,
    pub meaning: &'static str,
}

const fn metric(
    name: &'static str,
    over: Over,
    worse: Worse,
    bins: Bins,
    ideal: &'static str,
    meaning: &'static str,
) -> Metric {
    Metric { name, over, worse, bins, ideal, meaning }
}

const QUALITY: Bins = Bins::Fixed(0.0, 1.0, 100);

#[rustfmt::skip]
pub(crate) const METRICS: &[Metric] = &[
    metric("qd", Over::Triangles, Worse::Low, QUALITY, "1",
        "How near the dual vertex is to the centroid, and the dual edges to the midpoints"),
    metric("qt", Over::Triangles, Worse::Low, QUALITY, "1",
        "A triangle's area over the squares of its sides"),
    metric("qd_eq", Over::Triangles, Worse::Low, QUALITY, "1",
        "`qd` as the paper prints its formula"),
    metric("inside", Over::Triangles, Worse::Low, Bins::Fixed(-0.5, 0.5, 100), "1/3",
        "The least barycentric coordinate of the dual vertex"),
    metric("angle", Over::Corners, Worse::Both(false), Bins::Fixed(-0.5, 180.5, 181), "60",
        "A triangle's angle in degrees"),
    metric("dual_ratio", Over::InnerEdges, Worse::Both(false), Bins::Fixed(0.0, 2.0, 100), "0.577",
        "The signed length of a dual edge over that of its edge"),
    metric("skew", Over::Edges, Worse::High, Bins::Fixed(0.0, 0.5, 100), "0",
        "How far from its midpoint an edge is crossed, over its length"),
    metric("hr", Over::Edges, Worse::Both(false), Bins::Fixed(-0.01, 2.01, 101), "1",
        "An edge's length over the spacing at its midpoint"),
    metric("valence", Over::Vertices, Worse::Both(true), Bins::Fixed(-0.5, 16.5, 17), "6",
        "The number of edges at a vertex"),
    metric("relative_power", Over::Vertices, Worse::Neither, Bins::Fixed(-1.01, 1.01, 101), "small",
        "A cell's weight over its area"),
    metric("delta_f", Over::Triangles, Worse::High, Bins::OverRange, "0",
        "The distance from a triangle's dual vertex to its centroid"),
    metric("delta_e", Over::Edges, Worse::High, Bins::OverRange, "0",
        "The distance from an edge's midpoint to its dual edge"),
    metric("gamma_f", Over::Vertices, Worse::High, Bins::OverRange, "0",
        "The distance from a cell's site to its centroid"),
    metric("gamma_e", Over::InnerEdges, Worse::High, Bins::OverRange, "0",
        "The distance from a dual edge's midpoint to its edge"),
    metric("relative_delta_f", Over::Triangles, Worse::High, Bins::OverRange, "0",
        "`delta_f` over the local edge length"),
    metric("relative_delta_e", Over::Edges, Worse::High, Bins::OverRange, "0",
        "`delta_e` over the local edge length"),
    metric("relative_gamma_f", Over::Vertices, Worse::High, Bins::OverRange, "0",
        "`gamma_f` over the local edge length"),
    metric("relative_gamma_e", Over::InnerEdges, Worse::High, Bins::OverRange, "0",
        "`gamma_e` over the local edge length"),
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
    /// The same place in degrees, if the mesh has them.
    pub lonlat: Option<[f64; 2]>,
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
    /// Those that are furthest below the ideal, and furthest above it, as far as that is bad.
    pub ends: [Vec<Element>; 2],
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
    pub(super) fn summarise(self, mesh: &Mesh, values: &[f64], pace: &Pace) -> Summary {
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
            let lonlat = mesh.is_lonlat().then(|| mesh.lonlat(position).coordinates());
            Element {
                index,
                value,
                position: mesh.surface().coordinates(position).collect(),
                lonlat,
            }
        };
        let ranked = |is_high: bool, is_listed: &dyn Fn(&(usize, f64)) -> bool| {
            Vec::from_iter(ranked(is_high, counted(), is_listed).into_iter().map(element))
        };
        let (worst, ends) = match self.worse {
            Worse::Neither => Default::default(),
            Worse::Low => (ranked(false, &|_| true), Default::default()),
            Worse::High => (ranked(true, &|_| true), Default::default()),
            Worse::Both(is_high) => {
                let ideal: f64 = self.ideal.parse().expect("it is a number");
                // A vertex of the rim has fewer edges by its nature.
                let is_inner = |index| {
                    self.over != Over::Vertices || !mesh.topology().is_on_rim(VertexId::new(index))
                };
                let low = ranked(false, &|&(index, value)| value < ideal && is_inner(index));
                (ranked(is_high, &|_| true), [low, ranked(true, &|&(_, value)| value > ideal)])
            }
        };
        Summary {
            metric: self,
            count,
            min,
            mean,
            max,
            mad: deviation / count as f64,
            histogram,
            worst,
            ends,
        }
    }
}

/// The least or the greatest of the values that may be listed, from the most extreme.
pub(crate) fn ranked(
    is_high: bool,
    values: impl Iterator<Item = (usize, f64)>,
    is_listed: &dyn Fn(&(usize, f64)) -> bool,
) -> Vec<(usize, f64)> {
    let (sense, mut kept) = (if is_high { -1.0 } else { 1.0 }, Vec::<(usize, f64)>::new());
    for entry @ (_, value) in values {
        if (kept.len() < WORST_KEPT || sense * value < sense * kept[WORST_KEPT - 1].1)
            && is_listed(&entry)
        {
            kept.insert(kept.partition_point(|other| sense * other.1 <= sense * value), entry);
            kept.truncate(WORST_KEPT);
        }
    }
    kept
}
