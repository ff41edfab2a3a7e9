//! MPAS's `meshDensity`: the least wanted spacing over that at a site, to the fourth power. Models
//! scale their mixing by it, so it follows the smooth spacing that was asked for and not the cells.

use super::Mesh;
use crate::context::Pace;
use crate::error::Result;
use crate::geometry::Point;
use crate::topology::{Id, VertexId};

/// The least spacing is estimated from about so many vertices.
const SAMPLES: usize = 2000;

pub(crate) fn density(least: f64, spacing: f64) -> f64 {
    let ratio = least / spacing;
    (ratio * ratio) * (ratio * ratio)
}

impl Mesh {
    /// Notes the spacing that it was made for, if it is likely to become a grid of cells.
    pub(crate) fn note_spacing(
        &mut self,
        is_for_cells: bool,
        spacing: impl Fn(Point) -> Result<f64> + Sync,
        pace: &Pace,
    ) -> Result<()> {
        if !is_for_cells
            && self.attributes.densities.is_empty()
            && self.topology().rim().next().is_some()
        {
            return Ok(());
        }
        let at = |index| spacing(self.point(VertexId::new(index)));
        let wanted = pace.try_collect(self.vertex_count(), 0.0, at)?;
        let least = wanted.iter().copied().fold(f64::MAX, f64::min);
        self.attributes.densities = wanted.into_iter().map(|own| density(least, own)).collect();
        self.attributes.least_spacing = Some(least);
        Ok(())
    }

    /// The spacing at which the density is one, if the mesh has densities.
    pub(crate) fn least_spacing(&self) -> Option<f64> {
        let (topology, densities) = (self.topology(), &self.attributes.densities);
        self.attributes.least_spacing.or_else(|| {
            let sample = densities.ids().step_by(densities.len().div_ceil(SAMPLES).max(1));
            let spokes = sample.filter(|&v| topology.is_used(v)).flat_map(|v| topology.fan(v));
            let (sum, count) = spokes.fold((0.0, 0.0), |(sum, count), edge| {
                (
                    sum + self.length(edge) * densities[topology.origin(edge)].sqrt().sqrt(),
                    count + 1.0,
                )
            });
            (count > 0.0).then_some(sum / count)
        })
    }

    /// Raises the densities of some vertices to a finer spacing. They may pass one, so that the rest keep theirs.
    pub(crate) fn note_refinement(
        &mut self,
        least: f64,
        is_changed: &[bool],
        spacing: impl Fn(Point) -> Result<f64>,
    ) -> Result<()> {
        for vertex in self.sites().ids().filter(|vertex| is_changed[vertex.index()]) {
            let refined = density(least, spacing(self.point(vertex))?);
            let own = &mut self.attributes.densities[vertex];
            *own = own.max(refined);
        }
        Ok(())
    }
}
