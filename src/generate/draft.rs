//! A first mesh, and the steps that finish it.

use super::{audit, channels, estimate, routes, seeds, subdomains};
use crate::context::Context;
use crate::domain::{Crowded, Outline};
use crate::error::{Result, bail};
use crate::geometry::{EARTH_RADIUS, Point, Projection, Sphere, Surface};
use crate::mesh::{Holds, Mesh};
use crate::optimise::{self, Origin};
use crate::options::{Boundary, Mode, Settings};
use crate::parallel;
use crate::spacing::FittedSpacing;

/// How often channels that the optimiser shut are opened again. The default one shuts next to none.
const REOPENINGS: usize = 3;

/// A mesh with what it leaves to be done once it is optimised.
pub(super) struct Draft {
    pub mesh: Mesh,
    /// Its points are on the mesh's surface.
    pub crowded: Crowded,
    /// The projection that the mesh was lifted from, in whose plane the regions still are.
    pub lifting: Option<Projection>,
    /// The tag that borders have for the while that the mesh has no regions.
    pub border_tag: Option<i32>,
}

impl Draft {
    pub fn of(
        outline: &Outline,
        seeds: &[Point],
        spacing: &FittedSpacing,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        estimate::check_outline(outline, spacing, settings, context)?;
        let mut chart = outline.sample(spacing, context)?;
        let border_tag = outline.crowded.regions.as_ref().map(|_| chart.tag_borders());
        let mut samples = estimate::vertices(&chart, spacing, settings, context)?;
        seeds::insert_seeds(&mut chart, seeds.to_vec(), spacing)?;
        let mut mesh = subdomains::fill(chart, &mut samples, spacing, settings, context)?;
        mesh.attributes.changes.clone_from(&outline.changes);
        mesh.attributes.marked.clone_from(&outline.passages);
        Ok(Self { mesh, crowded: outline.crowded.clone(), lifting: None, border_tag })
    }

    /// Carries it from its projection, if it has one, to a sphere whose radius is so many of the
    /// Earth's. The projection keeps angles and circles, so shapes survive and only ties need flipping.
    pub fn lift(&mut self, earths: f64, context: &Context) -> Result<()> {
        let (mesh, sphere) = (&mut self.mesh, Sphere { radius: earths * EARTH_RADIUS });
        self.lifting = mesh.attributes.projection.take();
        let Some(projection) = self.lifting else { return Ok(()) };
        let lift = |point: &mut Point| *point = sphere.at(projection.inverse(*point));
        mesh.edit().surface = Surface::Sphere(sphere);
        parallel::update(context.threads(), &mut mesh.edit().sites, |_, sites| {
            sites.iter_mut().for_each(|site| lift(&mut site.point));
        });
        let Crowded { routes, points, witnesses, .. } = &mut self.crowded;
        let lines = routes.iter_mut().map(|route| &mut route.points).chain(witnesses);
        lines.flatten().chain(points).for_each(lift);
        for face in &mesh.topology().faces {
            let corners = face.corners.map(|vertex| mesh.point(vertex));
            if sphere.orientation(corners).is_le() {
                bail!(
                    Domain, at: corners[0].lonlat(),
                    "the sea at {} is too thin for edges along great circles; widen it, use a finer spacing, \
                     or set surface to stereographic",
                    corners[0].lonlat()
                );
            }
        }
        // Equal weights hide no vertex, so this cannot fail.
        mesh.flip_to_regular(context.threads());
        Ok(())
    }

    fn on_surface(&self, spacing: &FittedSpacing) -> FittedSpacing {
        if self.lifting.is_some() { spacing.lifted() } else { spacing.clone() }
    }

    pub fn optimised(
        mut self,
        origin: Origin,
        holds: &Holds,
        spacing: &FittedSpacing,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let (spacing, mut holds) = (&self.on_surface(spacing), holds.clone());
        let reopens = settings.is_for_cells() && settings.boundary == Boundary::Slide;
        for reopening in 0.. {
            self.mesh = optimise::finish(self.mesh, origin, &holds, spacing, settings, context)?;
            if !(reopens && reopening < REOPENINGS && channels::open(&mut self.mesh)) {
                break;
            }
            holds = holds.renamed(&self.mesh.attributes.input_vertices);
        }
        Ok(self)
    }

    /// Lays the crowded lines, and audits the result. Unless it `is_optimised`, no vertex moves.
    pub fn finish(
        self,
        is_optimised: bool,
        spacing: &FittedSpacing,
        settings: &Settings,
        context: &Context,
    ) -> Result<Mesh> {
        let (spacing, draws) =
            (&self.on_surface(spacing), is_optimised && settings.mode != Mode::Dual);
        let (mut mesh, crowded) = routes::lay(self, draws, spacing, settings, context)?;
        audit::of_generated(&mut mesh, &crowded, spacing, context)?;
        if is_optimised {
            audit::warn_of_short_edges(&mesh, |_| true, spacing, settings, context)?;
        }
        audit::warn_if_overruled(&mesh, &spacing.effective, context)?;
        let confined = &spacing.confined(context);
        mesh.note_spacing(
            settings.is_for_cells(),
            |point| spacing.at(point),
            &confined.pace("audit"),
        )?;
        mesh.anchor_plainly();
        Ok(mesh)
    }
}
