//! The spacings that follow from a coast: by the distance from it, and by the width of its channels.

use super::{Chart, Domain, Hold, Shape};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::{Point, longitude_near};
use crate::memory;
use crate::options::{Key, Settings};
use crate::spacing::{Cone, Spacing};
use crate::topology::{HalfEdge, Label, PerVertex, face_of, sides};

/// Two banks face each other if the edge between them is this share of its triangle's circumcircle's diameter.
const FACING: f64 = 0.9;
/// A bank's edges are at most this share of the width of the water.
const BANK_STEP: f64 = 0.25;

impl Chart {
    fn is_shore(&self, edge: HalfEdge, settings: &Settings) -> bool {
        self.is_coast(edge)
            && self.is_sea(face_of(edge))
            && self.tag(edge) != Some(settings.open_tag)
    }

    fn shores(&self, settings: &Settings) -> Vec<Vec<Point>> {
        let mut shores = Vec::new();
        for ring in self.rings() {
            for run in
                ring.split(|&edge| !self.is_shore(edge, settings)).filter(|run| !run.is_empty())
            {
                let mut path = vec![self.place(self.mesh.end_points(run[0])[0])];
                for &edge in run {
                    let (place, last) =
                        (self.place(self.mesh.end_points(edge)[1]), path[path.len() - 1]);
                    path.push(Point::new(
                        self.projection.map_or(place.x, |_| longitude_near(place.x, last.x)),
                        place.y,
                    ));
                }
                shores.push(path);
            }
        }
        shores
    }

    /// Halves the shore's edges until each is short beside the water that it faces, or under `least`
    /// on the ground. The triangles then show how wide the channels are.
    fn resolve_banks(&mut self, least: f64, settings: &Settings) -> Result<()> {
        let is_long = |chart: &Self, edge: HalfEdge| {
            let (mesh, middle) = (&chart.mesh, chart.mesh.midpoint(edge));
            let magnification = chart.projection.map_or(1.0, |way| way.magnification(middle));
            let diameter = 2.0 * mesh.triangle(face_of(edge)).centre.length();
            mesh.length(edge) > (least * magnification).max(BANK_STEP * diameter)
        };
        loop {
            let topology = &self.mesh.topology;
            let long = topology
                .half_edges()
                .filter(|&edge| self.is_shore(edge, settings) && is_long(self, edge));
            let (long, count) =
                (Vec::from_iter(long.map(|edge| topology.ends(edge))), self.mesh.points.len());
            settings.check_size(BANK_STEP * count as f64)?;
            memory::ensure(count + long.len(), super::SURVEY_BYTES, "points of the outline")?;
            for [a, b] in long {
                self.mesh
                    .edge_between(a, b)
                    .map(|edge| self.mesh.split(edge, self.mesh.midpoint(edge)));
            }
            if self.mesh.points.len() == count {
                return Ok(());
            }
        }
    }

    /// The middle and the length of each edge that crosses a channel.
    fn crossings(&self, settings: &Settings) -> Vec<(Point, f64)> {
        let (mesh, mut is_on_shore) =
            (&self.mesh, PerVertex::filled(false, self.mesh.points.len()));
        for edge in mesh.topology.half_edges().filter(|&edge| self.is_shore(edge, settings)) {
            mesh.topology.ends(edge).into_iter().for_each(|end| is_on_shore[end] = true);
        }
        let crossing = |face| {
            let edge = sides(face)
                .into_iter()
                .max_by(|&a, &b| mesh.length(a).total_cmp(&mesh.length(b)))?;
            let (length, middle) = (mesh.length(edge), mesh.midpoint(edge));
            let is_between_banks =
                !self.is_line(edge) && mesh.topology.ends(edge).iter().all(|&end| is_on_shore[end]);
            let magnification =
                self.projection.map_or(1.0, |projection| projection.magnification(middle));
            (is_between_banks && length > FACING * 2.0 * mesh.triangle(face).centre.length())
                .then(|| (self.place(middle), length / magnification))
        };
        self.sea_faces().filter_map(crossing).collect()
    }
}

impl Domain {
    /// The spacing that `h_coast` and `cells_across` ask for.
    pub(crate) fn coastal_spacing(
        &self,
        settings: &Settings,
        context: &Context,
    ) -> Result<Option<Spacing>> {
        let keys = [Key::HCoast, Key::CellsAcross];
        if settings.h_coast.or(settings.cells_across).is_none() {
            return Ok(None);
        }
        if !matches!(self.shape, Shape::Outline(_)) {
            settings.warn_of_idle(&keys, "it is for the coast of an outline", context);
            return Ok(None);
        }
        // Cleaning surveys it again, and gives the warnings.
        let (mut chart, axes, mut cones) =
            (self.survey(None, settings, &context.muted())?, self.axes(), Vec::new());
        if let Some(length) = settings.h_coast {
            chart
                .shores(settings)
                .iter()
                .try_for_each(|path| Cone::along(path, length, &axes, settings, &mut cones))?;
        }
        if let Some(count) = settings.cells_across {
            let Some(least) = settings.h_min else {
                bail!(
                    Option, name: Key::HMin.name(),
                    "cells_across needs h_min, as a coast has inlets of every width; set it"
                );
            };
            let is_inner = |&edge: &HalfEdge| chart.is_line(edge) && !chart.is_coast(edge);
            let inner = Vec::from_iter(chart.mesh.topology.edges().filter(is_inner));
            inner.iter().for_each(|&edge| chart.mesh.topology.set_label(edge, Label::FREE));
            chart.merge_regions();
            chart.mesh.restore(inner);
            chart.holds.fill(Hold::Plain);
            chart.remove_loose(chart.holds.ids());
            chart.resolve_banks(least * (0.5 * count).max(1.0), settings)?;
            let crossings = chart.crossings(settings).into_iter();
            cones.extend(crossings.map(|(place, width)| Cone {
                place,
                length: (width / count).max(least),
                radius: 0.5 * width,
            }));
        }
        if cones.is_empty() {
            settings.warn_of_idle(
                &keys,
                "the outline has no coast or channel that it applies to",
                context,
            );
            return Ok(None);
        }
        Ok(Some(Spacing::from_cones(cones, Vec::new(), &axes, settings)?))
    }
}
