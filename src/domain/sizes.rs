//! The spacings that follow from a coast: by the distance from it, and by the width of its channels.

use super::{Chart, Domain, Shape};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::{Point, Surface, longitude_near};
use crate::options::{Key, Settings};
use crate::spacing::{Cone, Cones, Spacing};
use crate::topology::{HalfEdge, Label, PerVertex, face_of, sides};

/// Two banks face each other if the edge between them is this share of its triangle's circumcircle's diameter.
const FACING: f64 = 0.9;

impl Chart {
    fn is_shore(&self, edge: HalfEdge, settings: &Settings) -> bool {
        let tag = self.mesh.topology.label(edge).line().and_then(|line| self.line_tags[line]);
        self.is_coast(edge) && self.is_sea(face_of(edge)) && tag != Some(settings.open_tag)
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
    /// The spacing that `h_coast` and `cells_across` ask for. `fitted` holds a spacing against the domain.
    pub(super) fn coastal_spacing(
        &self,
        fitted: impl Fn(&Spacing) -> Result<Spacing>,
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
        let quiet = Context { on_warning: None, ..context.clone() };
        let (mut chart, axes, mut cones) =
            (self.survey(None, settings, &quiet)?, self.axes(), Vec::new());
        if let Some(length) = settings.h_coast {
            chart
                .shores(settings)
                .iter()
                .try_for_each(|path| Cone::along(path, length, &axes, settings, &mut cones))?;
        }
        if let Some(count) = settings.cells_across {
            let Some(least) = settings.h_min else {
                bail!(
                    Option,
                    "cells_across needs h_min, as a coast has inlets of every width; set it"
                );
            };
            let step = fitted(&Spacing::constant(least * (0.5 * count).max(1.0))?)?;
            for edge in chart
                .mesh
                .topology
                .edges()
                .filter(|&edge| chart.is_line(edge) && !chart.is_coast(edge))
                .collect::<Vec<_>>()
            {
                chart.mesh.topology.set_label(edge, Label::FREE);
            }
            chart
                .mesh
                .topology
                .faces
                .iter_mut()
                .filter(|face| face.tag != super::LAND)
                .for_each(|face| face.tag = 0);
            let outline = chart.outline();
            let edges = outline.chains.iter().flat_map(|chain| chain.points.windows(2));
            let steps =
                edges.map(|ends| Ok(Surface::Plane.distance(ends[0], ends[1]) / step.at(ends[0])?));
            settings.check_size(steps.sum::<Result<f64>>()?)?;
            let crossings = outline.sample(&step, &quiet)?.crossings(settings).into_iter();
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
        Ok(Some(Spacing::from_cones(Cones::new(cones, axes, settings)?)))
    }
}
