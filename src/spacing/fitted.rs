//! A spacing that a job has resolved, as a function on the surface that the job works on.

use std::sync::Arc;

use super::{Confines, Form, Spacing};
use crate::context::Context;
use crate::error::Result;
use crate::geometry::{Periods, Point, Projection};

/// It is known to suit its region, and keeps to the options' limits.
#[derive(Clone, Debug)]
pub(crate) struct FittedSpacing {
    /// In the caller's coordinates.
    pub effective: Spacing,
    view: View,
    confines: Option<Arc<Confines>>,
    factor: f64,
}

/// How a point of the surface becomes one of the caller's.
#[derive(Clone, Copy, Debug)]
pub(super) enum View {
    Plane,
    /// With the radius of the sphere that is projected, over the Earth's.
    Projected(Projection, f64),
    Sphere,
    Periodic(Periods),
}

impl FittedSpacing {
    pub(super) fn new(effective: Spacing, view: View) -> Self {
        Self { effective, view, confines: None, factor: 1.0 }
    }

    /// The same, but kept to the sizes that fit into a mesh.
    pub fn within(&self, confines: Confines) -> Self {
        Self { confines: Some(Arc::new(confines)), ..self.clone() }
    }

    /// The spacing of a coarser level.
    pub fn times(&self, factor: f64) -> Self {
        Self { factor: self.factor * factor, ..self.clone() }
    }

    /// The context with only as many threads as may evaluate it.
    pub fn confined(&self, context: &Context) -> Context {
        Context { wanted_threads: self.threads(context.threads()), ..context.clone() }
    }
    #[cfg(test)]
    pub fn in_plane(effective: Spacing) -> Self {
        Self::new(effective, View::Plane)
    }

    #[inline]
    pub fn at(&self, point: Point) -> Result<f64> {
        let wanted = self.factor * self.wanted_at(point)?;
        Ok(self.confines.as_ref().map_or(wanted, |confines| confines.apply(point, wanted)))
    }

    #[inline]
    fn wanted_at(&self, point: Point) -> Result<f64> {
        let spacing = &self.effective;
        match (self.view, &spacing.0) {
            (_, Form::Constant(length)) => Ok(length * self.magnification(point)),
            (View::Plane, _) => spacing.at(point),
            (View::Periodic(periods), _) => spacing.at(periods.wrapped(point)),
            (View::Sphere, _) => spacing.look_up(point.lonlat(), true),
            (View::Projected(projection, _), _) => {
                Ok(spacing.look_up(projection.inverse(point), true)? * self.magnification(point))
            }
        }
    }

    fn magnification(&self, point: Point) -> f64 {
        match self.view {
            View::Projected(projection, earths) => projection.magnification(point) / earths,
            _ => 1.0,
        }
    }

    /// The same spacing on the sphere, if it is on a projection of one.
    pub fn lifted(&self) -> Self {
        let view = if let View::Projected(..) = self.view { View::Sphere } else { self.view };
        Self { view, ..self.clone() }
    }

    /// The reverse, for a sphere whose radius is so many of the Earth's.
    pub fn projected(&self, projection: Projection, earths: f64) -> Self {
        Self { view: View::Projected(projection, earths), ..self.clone() }
    }

    /// Its value, if it was given as one length and no projection stretches it.
    pub fn as_constant(&self) -> Option<f64> {
        self.uniform_value().filter(|_| matches!(self.effective.0, Form::Constant(_)))
    }

    /// The same, in whatever form it was given.
    pub fn uniform_value(&self) -> Option<f64> {
        let value = self.effective.uniform_value().map(|length| self.factor * length);
        value.filter(|_| !matches!(self.view, View::Projected(..)))
    }

    pub fn has_callback(&self) -> bool {
        self.effective.has_callback()
    }

    /// How many of the threads may evaluate it.
    pub fn threads(&self, available: usize) -> usize {
        if self.has_callback() { 1 } else { available }
    }
}
