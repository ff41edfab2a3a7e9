//! Depths at the vertices, and the region for which to read them.

use std::borrow::Cow;

use super::{LineRole, MarkedLine, Mesh, check_length};
use crate::context::Context;
use crate::crs::System;
use crate::error::{Result, bail, warning};
use crate::geometry::Bounds;
use crate::memory;
use crate::options::{Key, Settings};
use crate::topology::{Id, PerVertex, VertexId, ids};

/// Every generated mesh meets the shore, so raising less than this share of its depths is no news.
const USUAL_SHARE_RAISED: f64 = 0.25;

impl Mesh {
    /// Whether the vertices have depths.
    pub fn has_depths(&self) -> bool {
        !self.attributes.depths.is_empty()
    }

    /// Gives each vertex a depth in metres, positive down. Optimising interpolates them.
    pub fn set_depths(&mut self, depths: &[f64]) -> Result<()> {
        memory::ensure(depths.len(), size_of::<f64>(), "depths")?;
        check_length("depths", depths.len(), self.vertex_count(), "vertices")?;
        if let Some(vertex) = depths.iter().position(|depth| !depth.is_finite()) {
            let place = self.place(self.point(VertexId::new(vertex)));
            bail!(Argument, at: place, "the depth at {place} is {}; depths must be finite", depths[vertex]);
        }
        self.attributes.depths = depths.to_vec().into();
        self.follow_depths();
        Ok(())
    }

    /// Whether any vertex is shallower than this.
    pub(crate) fn has_depth_below(&self, least: f64) -> bool {
        self.attributes.depths.iter().any(|&depth| depth < least)
    }

    /// Raises the depths that are below `least`, and says how many of them a model will meet.
    pub(crate) fn raise_depths(&mut self, least: f64, settings: &Settings, context: &Context) {
        self.warn_of_shallows(&self.attributes.depths, least, settings, context);
        self.raise_levels(least);
    }

    pub(crate) fn warn_of_shallows(
        &self,
        depths: &PerVertex<f64>,
        least: f64,
        settings: &Settings,
        context: &Context,
    ) {
        let topology = self.topology();
        let is_for_cells = settings.is_for_cells()
            || self.attributes.generation.as_ref().is_some_and(Settings::is_for_cells);
        let is_met = |&vertex: &VertexId| {
            topology.is_used(vertex)
                && !(is_for_cells && topology.is_on_rim(vertex))
                && self.attributes.land.binary_search(&vertex).is_err()
        };
        let raised =
            Vec::from_iter(depths.ids().filter(|&vertex| depths[vertex] < least).filter(is_met));
        let is_routine = self.attributes.generation.is_some()
            && (raised.len() as f64)
                < USUAL_SHARE_RAISED * depths.ids().filter(is_met).count() as f64;
        if is_routine {
            return;
        }
        if let Some(&highest) = raised.iter().min_by(|&&a, &&b| depths[a].total_cmp(&depths[b])) {
            context.warn(warning!(DepthsRaised, at: self.place(self.point(highest)), "{} depth(s) were raised to the least depth of {} m, the shallowest from {:.2} m at {}; depth_min sets that", raised.len(), least as f32, depths[highest], self.place(self.point(highest))));
        }
    }

    /// A missing level stays missing.
    pub(crate) fn raise_levels(&mut self, least: f64) {
        self.attributes.depths.iter_mut().for_each(|depth| *depth = depth.max(least));
        for field in &mut self.attributes.fields {
            if let Some(factor) = field.depth_factor {
                let shallow = field.values.iter_mut().filter(|level| factor * **level < least);
                shallow.for_each(|level| *level = least / factor);
            }
        }
    }

    /// The mesh as a grid or a file should have it: scaled to `radius`, in metres for a model, and raised to `depth_min`.
    pub(crate) fn delivered(
        &self,
        settings: &Settings,
        context: &Context,
    ) -> Result<Cow<'_, Self>> {
        let mut mesh = self.scaled(settings, context)?;
        if let Some(name) = &settings.output_crs {
            let system = System::parse(name).map_err(|error| error.in_option("output_crs"))?;
            mesh = Cow::Owned(mesh.converted(system.into(), context)?);
        } else if let Some(Cow::Owned(converted)) =
            settings.model.map(|_| self.in_metres(context)).transpose()?
        {
            mesh = Cow::Owned(converted);
        }
        if !self.has_depths() {
            settings.warn_of_idle(&[Key::DepthMin], "the mesh has no depths", context);
            let has_level =
                |line: &&MarkedLine| line.level.is_some() || line.role == LineRole::Levee;
            if let Some(start) =
                self.attributes.marked.iter().find(has_level).map(|line| line.points[0])
            {
                context.warn(warning!(NotWritten, at: start, "the mesh has no depths, so the heights of levees and the depths of passages have no effect; the first starts at {start}; take depths from a bathymetry"));
            }
        }
        if let Some(least) = settings.depth_min.filter(|&least| self.has_depth_below(least)) {
            self.ensure_room(Self::COPY_BYTES)?;
            mesh.to_mut().raise_depths(least, settings, context);
        }
        Ok(mesh)
    }

    /// West, east, south and north; in degrees if the mesh has them. It is the region to read
    /// from a bathymetry.
    pub fn region(&self) -> [f64; 4] {
        let used = ids(0..self.vertex_count()).filter(|&vertex| self.topology().is_used(vertex));
        if !self.is_lonlat() {
            return Bounds::of(used.map(|vertex| self.point(vertex))).as_region();
        }
        let place = self.in_degrees();
        Bounds::of(used.map(|vertex| place(self.point(vertex)))).as_region()
    }
}

#[cfg(test)]
mod tests {
    use crate::Elements;
    use crate::testing::lattice;

    #[test]
    fn a_missing_level_is_not_raised() {
        let mut mesh = lattice(2, 2, 0.0);
        let mut levels = vec![-9.0; mesh.triangle_count()];
        levels[..2].copy_from_slice(&[f64::NAN, -1.0]);
        mesh.set_field("bed", Elements::Triangles, &vec![0.0; levels.len()]).unwrap();
        let field = &mut mesh.attributes.fields[0];
        (field.values, field.depth_factor) = (levels, Some(-1.0));
        mesh.raise_levels(5.0);
        let raised = &mesh.attributes.fields[0].values;
        assert!(raised[0].is_nan() && raised[1] == -5.0 && raised[2..].iter().all(|&z| z == -9.0));
    }
}
