//! Clamps a spacing and limits its gradient.
//!
//! The steady state of ∂h/∂t + ‖∇h‖ = min(‖∇h‖, g) is the lower envelope of the cones
//! h(y) + g·‖x − y‖. On a mesh, fast marching builds it from the lowest value up. Each node remembers the
//! apex of its cone, so distances are straight and not a staircase of grid steps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Form, Raster, Scattered, Spacing};
use crate::buckets::Buckets;
use crate::context::Context;
use crate::crs::Axes;
use crate::error::{Result, bail};
use crate::geometry::{Periods, Point, in_space};
use crate::memory;
use crate::options::Settings;
use crate::topology::{Id, PerVertex, Topology, VertexId};

/// For each node: its position, its cone, and an entry in the heap.
const MARCH_BYTES: usize =
    size_of::<[f64; 3]>() + size_of::<(usize, f64)>() + 2 * memory::growing::<(u64, usize)>();

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub least: f64,
    pub most: f64,
    pub gradient: f64,
}

impl Limits {
    /// For a spacing that covol works out itself.
    pub const USUAL_GRADIENT: f64 = 0.1;

    /// Those that the settings ask for, if any.
    pub fn of(settings: &Settings) -> Option<Self> {
        let (least, most, gradient) = (settings.h_min, settings.h_max, settings.gradient);
        least.or(most).or(gradient).map(|_| Self {
            least: least.unwrap_or(0.0),
            most: most.unwrap_or(f64::INFINITY),
            gradient: gradient.unwrap_or(f64::INFINITY),
        })
    }

    /// Limits positive values at the vertices of a mesh.
    pub fn apply_to_vertices(
        self,
        values: &mut PerVertex<f64>,
        topology: &Topology,
        position: impl Fn(VertexId) -> [f64; 3],
        periods: [f64; 2],
        context: &Context,
    ) -> Result<()> {
        self.clamp(values);
        if self.gradient.is_infinite() {
            return Ok(());
        }
        memory::ensure(values.len(), MARCH_BYTES + 6 * size_of::<VertexId>(), "vertices")?;
        let positions = Vec::from_iter(values.ids().map(position));
        let seams = across_seams(topology, &positions, periods);
        let joined = Buckets::new(values.len(), || {
            let edges =
                topology.edges().map(|edge| topology.ends(edge)).chain(seams.iter().copied());
            edges.flat_map(|[a, b]| [(a, b), (b, a)])
        });
        let neighbours =
            |node: usize| joined.get(VertexId::new(node)).iter().map(|other| other.index());
        march(values, &positions, periods, |_| self.gradient, neighbours, context)
    }

    pub fn checked(self) -> Result<Self> {
        if self.least > self.most {
            bail!(Option, name: "h_min", "h_min ({:?}) is above h_max ({:?}); lower it", self.least, self.most);
        }
        Ok(self)
    }

    /// Distances between degrees are measured on the Earth, so another sphere scales the gradient.
    pub(super) fn in_space(self, space: Space) -> Self {
        let Space::Lonlat(earths) = space else { return self };
        Self { gradient: self.gradient * earths, ..self }
    }

    fn clamp(&self, values: &mut [f64]) {
        values.iter_mut().for_each(|value| *value = value.clamp(self.least, self.most));
    }

    fn hold_for(&self, values: &[f64], gradient: f64) -> bool {
        gradient <= self.gradient
            && values.iter().all(|value| (self.least..=self.most).contains(value))
    }
}

/// Pairs each vertex of the rim with the one that is nearest a period away.
fn across_seams(
    topology: &Topology,
    positions: &[[f64; 3]],
    periods: [f64; 2],
) -> Vec<[VertexId; 2]> {
    let rim = topology.rim().filter(|_| periods != [0.0; 2]).map(|edge| topology.origin(edge));
    let tree = RTree::bulk_load(
        rim.map(|vertex| GeomWithData::new(positions[vertex.index()], vertex)).collect(),
    );
    let mut pairs = Vec::new();
    for (axis, shift) in
        [0, 1].into_iter().flat_map(|axis| [(axis, periods[axis]), (axis, -periods[axis])])
    {
        for entry in tree.iter() {
            let mut image = *entry.geom();
            image[axis] += shift;
            pairs.extend(tree.nearest_neighbor(image).map(|other| [entry.data, other.data]));
        }
    }
    pairs
}

/// What a spacing's coordinates are, which says how far apart two points lie.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Space {
    Plane,
    /// With the radius of the sphere, over the Earth's in metres.
    Lonlat(f64),
    Periodic(Periods),
}

impl Space {
    /// Degrees are on the Earth.
    pub(super) fn of(axes: &Axes) -> Self {
        if axes.is_lonlat { Self::Lonlat(1.0) } else { Self::Plane }
    }

    pub(super) fn position(self, point: Point) -> [f64; 3] {
        if let Self::Lonlat(_) = self { in_space(point) } else { point.xyz() }
    }

    pub(super) fn periods(self) -> [f64; 2] {
        if let Self::Periodic(periods) = self { periods.0 } else { [0.0; 2] }
    }
}

impl Spacing {
    pub(crate) fn limited_as(
        &self,
        space: Space,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let Some(limits) = Limits::of(settings) else { return Ok(self.clone()) };
        self.with_limits(limits.checked()?, space, context)
    }

    fn with_limits(&self, given: Limits, space: Space, context: &Context) -> Result<Self> {
        let limits = given.in_space(space);
        if let Form::Scattered(field) = &self.0 {
            field.mesh.ensure_room(Scattered::ELEMENT_BYTES)?;
        }
        Ok(Self(match &self.0 {
            Form::Constant(length) => Form::Constant(length.clamp(limits.least, limits.most)),
            Form::Raster(grid)
                if limits.hold_for(&grid.values, grid.gradient) && space.periods() == [0.0; 2] =>
            {
                self.0.clone()
            }
            Form::Raster(grid) => {
                memory::ensure(grid.values.len(), size_of::<f64>(), "grid nodes")?;
                Form::Raster(Arc::new(Raster::clone(grid).limited(limits, space, context)?))
            }
            Form::Scattered(field) => {
                Form::Scattered(Arc::new(Scattered::clone(field).limited(limits, space, context)?))
            }
            Form::Cones(cones) => Form::Cones(Arc::new(cones.limited(limits, space, context))),
            Form::FloorOfShapes(cones) => {
                let mirrored = Limits { least: -limits.most, most: 0.0, ..limits };
                Form::FloorOfShapes(Arc::new(cones.limited(mirrored, space, context)))
            }
            Form::Floor(grid) if grid.gradient <= limits.gradient => self.0.clone(),
            Form::Floor(grid) => {
                Form::Floor(Arc::new(Raster::clone(grid).raised(limits.gradient, context)?))
            }
            Form::Function(function) => Form::Clamped(function.clone(), given),
            Form::Clamped(function, earlier) => {
                let [least, most] =
                    [earlier.least, earlier.most].map(|bound| bound.clamp(given.least, given.most));
                let gradient = earlier.gradient.min(given.gradient);
                Form::Clamped(function.clone(), Limits { least, most, gradient })
            }
            // The least of functions with a bounded slope has that bound too.
            Form::Least(parts) => Form::Least(
                parts
                    .iter()
                    .map(|part| part.with_limits(given, space, context))
                    .collect::<Result<_>>()?,
            ),
        }))
    }
}

impl Raster {
    /// The same for a floor, which may only rise.
    pub(super) fn raised(mut self, gradient: f64, context: &Context) -> Result<Self> {
        let top = 1.0 + 2.0 * self.values.iter().copied().fold(0.0, f64::max);
        let mirror = |values: &mut [f64]| values.iter_mut().for_each(|value| *value = top - *value);
        mirror(&mut self.values);
        let mut raised =
            self.limited(Limits { least: 0.0, most: f64::MAX, gradient }, Space::Plane, context)?;
        mirror(&mut raised.values);
        Ok(raised)
    }

    pub(super) fn limited(
        mut self,
        limits: Limits,
        space: Space,
        context: &Context,
    ) -> Result<Self> {
        limits.clamp(&mut self.values);
        let periods = space.periods();
        if limits.gradient < self.gradient || (limits.gradient.is_finite() && periods != [0.0; 2]) {
            let space = match self.is_lonlat() {
                Some(true) => Space::Lonlat(1.0),
                Some(false) if periods == [0.0; 2] => Space::Plane,
                _ => space,
            };
            super::envelope::lower(&mut self, limits.gradient, space, context)?;
            self.gradient = limits.gradient;
        }
        Ok(self)
    }
}

impl Scattered {
    fn limited(mut self, limits: Limits, space: Space, context: &Context) -> Result<Self> {
        let topology = self.mesh.topology();
        for (value, _) in self
            .values
            .iter_mut()
            .zip(topology.anchors.ids())
            .filter(|&(_, vertex)| !topology.is_used(vertex))
        {
            *value = 1.0;
        }
        let position = |vertex| space.position(self.mesh.point(vertex));
        limits.apply_to_vertices(&mut self.values, topology, position, space.periods(), context)?;
        Ok(self)
    }
}

/// A node of an axis and its neighbours, among which is the other side of a seam.
pub(crate) fn beside(
    node: usize,
    count: usize,
    seam: Option<[usize; 2]>,
) -> impl Iterator<Item = usize> + Clone {
    let across = seam.filter(|ends| ends.contains(&node)).map(|[first, last]| first + last - node);
    (node.saturating_sub(1)..count.min(node + 2)).chain(across)
}

/// `values` must be positive. A cone goes on for as far as the gradient at its apex holds.
pub(crate) fn march<I: Iterator<Item = usize>>(
    values: &mut [f64],
    positions: &[[f64; 3]],
    periods: [f64; 2],
    gradient: impl Fn(usize) -> f64,
    neighbours: impl Fn(usize) -> I,
    context: &Context,
) -> Result<()> {
    let rise = |from: usize, to: usize| {
        let (a, b) = (positions[from], positions[to]);
        let apart = |k: usize| match periods.get(k) {
            Some(&period) if period > 0.0 => {
                a[k] - b[k] - period * ((a[k] - b[k]) / period).round()
            }
            _ => a[k] - b[k],
        };
        0.5 * (gradient(from) + gradient(to))
            * (0..3).map(|k| apart(k) * apart(k)).sum::<f64>().sqrt()
    };
    // Each node's apex, and the value there.
    let mut cones: Vec<(usize, f64)> = values.iter().copied().enumerate().collect();
    let is_too_steep = |&node: &usize| {
        neighbours(node).any(|other| {
            values[other] > values[node] && values[other] > values[node] + rise(node, other)
        })
    };
    // The bits of a positive number are in its order.
    let mut steep = Vec::new();
    for first in (0..values.len()).step_by(1 << 18) {
        context.progress("spacing", 0.0)?;
        let nodes = (first..values.len().min(first + (1 << 18))).filter(is_too_steep);
        steep.extend(nodes.map(|node| Reverse((values[node].to_bits(), node))));
    }
    let mut heap = BinaryHeap::from(steep);
    let mut settled = 0usize;
    while let Some(Reverse((bits, node))) = heap.pop() {
        if bits != values[node].to_bits() {
            continue;
        }
        let (apex, base) = cones[node];
        for other in neighbours(node) {
            let is_alike = gradient(other) == gradient(apex);
            let reached =
                if is_alike { base + rise(apex, other) } else { values[node] + rise(node, other) };
            if reached < values[other] {
                (values[other], cones[other]) =
                    (reached, if is_alike { (apex, base) } else { (other, reached) });
                heap.push(Reverse((reached.to_bits(), other)));
            }
        }
        settled += 1;
        if settled.is_multiple_of(1 << 18) {
            context.progress("spacing", (settled as f64 / values.len() as f64).min(1.0))?;
        }
    }
    Ok(())
}
