//! The path from a domain to a mesh: resolve, clean, fill, optimise, audit.

mod audit;
mod channels;
mod coarsen;
mod draft;
mod estimate;
mod frontal;
mod icosahedral;
mod interfaces;
mod job;
mod lattice;
mod local;
mod marked;
mod periodic;
mod routes;
mod seeds;
mod sphere;
mod straits;
mod subdomains;

use std::borrow::Cow;

use draft::Draft;
pub(crate) use job::Job;
pub use local::Local;
pub(crate) use local::{improve_within, refine};
pub(crate) use sphere::icosahedron;

use crate::context::Context;
use crate::domain::{Cleaned, Domain, Fault, Outline, Shape};
use crate::error::{Result, warning};
use crate::geometry::{Bounds, Point};
use crate::grid;
use crate::mesh::{Attributes, Holds, LineRole, Mesh, Reference};
use crate::optimise::{self, Origin};
use crate::options::{Boundary, Key, MeshSurface, Settings};
use crate::spacing::Spacing;
use crate::topology::{Id, VertexId};

impl Job<'_> {
    /// Cleans the domain unless its boundary is fixed, fills it and optimises the mesh.
    pub fn generate(&self) -> Result<Mesh> {
        let Self { domain, settings, context, .. } = *self;
        let cleans = settings.boundary == Boundary::Slide;
        let lattice = self.lattice()?;
        let origin = match domain.shape() {
            _ if lattice.is_some() => Some(Origin::Divided),
            // The lattice is already the best grid there is.
            Shape::Box(_) if self.spacing.as_constant().is_some() && domain.is_bare() => None,
            Shape::Box(_) => Some(Origin::Seeded),
            _ => Some(if domain.seeds.is_empty() { Origin::Front } else { Origin::Seeded }),
        };
        let mut draft = lattice.map_or_else(|| self.draft(cleans), Ok)?;
        if cleans && settings.is_for_cells() && matches!(domain.shape(), Shape::Outline(_)) {
            draft = self.widened_for_ice(draft)?;
        }
        if let Some(origin) = origin {
            optimise::warn_of_idle_settings(settings, context);
            draft = draft.optimised(origin, &Holds::default(), &self.spacing, settings, context)?;
        }
        let mut mesh = draft.finish(true, &self.spacing, settings, context)?;
        // Without a coast, a blockage is cells of land whatever the mesh is for.
        if settings.is_for_cells() || !matches!(domain.shape(), Shape::Outline(_)) {
            grid::cull_generated(&mut mesh, settings, context)?;
        }
        mesh.attributes.input_vertices.fill(VertexId::NONE);
        mesh.record("mesh", settings);
        Ok(mesh)
    }

    /// The first mesh of the domain, whose coast is cleaned only if the caller has cleaned it.
    pub(crate) fn generate_unoptimised(&self) -> Result<Mesh> {
        let cleans = self.domain.cleaned().is_some() && self.settings.boundary == Boundary::Slide;
        self.draft(cleans)?.finish(false, &self.spacing, self.settings, self.context)
    }

    /// Only a first mesh shows which straits sea ice could not pass. If there are any, it is made again with room in them.
    fn widened_for_ice(&self, draft: Draft) -> Result<Draft> {
        let straits = straits::too_narrow_for_ice(&draft.mesh, self.settings, self.context)?;
        if straits.is_empty() {
            return Ok(draft);
        }
        drop(draft);
        let (domain, context) =
            (&self.domain.with_straits(straits), &self.context.as_step_of("ice", 0.5).muted());
        Job { domain, context, spacing: self.spacing.clone(), settings: self.settings }.draft(true)
    }

    fn draft(&self, cleans: bool) -> Result<Draft> {
        let Self { domain, ref spacing, settings, context } = *self;
        let mut draft = match domain.shape() {
            Shape::Outline(_) => {
                let (outline, is_cleaned) = self.outline(cleans)?;
                let mut draft = Draft::of(&outline, &domain.seeds, spacing, settings, context)?;
                if settings.surface == MeshSurface::Sphere {
                    draft.lift(1.0, context)?;
                }
                if settings.is_for_cells() && (is_cleaned || settings.boundary == Boundary::Fixed) {
                    channels::open(&mut draft.mesh);
                }
                if settings.is_for_cells() && !is_cleaned {
                    context.warn(warning!(NotCleaned, name: Key::Cells.name(), "the coast is not being cleaned, so the rim lies on it, and whole cells will end half a cell short of it"));
                }
                draft
            }
            Shape::Sphere(sphere) => {
                sphere::first_mesh(domain, sphere, spacing, settings, context)?
            }
            Shape::Box(region) => periodic::first_mesh(domain, region, spacing, settings, context)?,
        };
        // An outline has told which of its passages it dug.
        let is_outline = matches!(domain.shape(), Shape::Outline(_));
        let lines =
            domain.marked().iter().filter(|line| !is_outline || line.role != LineRole::Passage);
        draft.mesh.attributes.marked.extend(lines.cloned());
        draft.mesh.attributes.generation = Some(settings.clone());
        if let Some(system) = domain.axes().system {
            draft.mesh.attributes.reference = Reference::of(&system);
        }
        Ok(draft)
    }

    /// The coast to mesh: the one that the caller cleaned if that was for this very job, or else a fresh one.
    /// The flag says whether it is clean.
    fn outline(&self, cleans: bool) -> Result<(Cow<'_, Outline>, bool)> {
        let Self { domain, ref spacing, settings, context } = *self;
        if let Some(cleaned) = domain.cleaned() {
            let Some(difference) = cleaned.difference(spacing, settings)? else {
                return Ok((Cow::Borrowed(&cleaned.outline), true));
            };
            let remedy = if cleans {
                "it was cleaned again for this mesh"
            } else {
                "this mesh follows it as it was given"
            };
            context.warn(warning!(NotCleaned, name: difference, "the domain's coast was cleaned for another {difference}, so {remedy}"));
        }
        if cleans {
            return Ok((Cow::Owned(self.clean()?), true));
        }
        let keys = [Key::SmallFeatures, Key::Pieces];
        // A grid of cells has a use for `pieces`.
        let idle = &keys[..if settings.is_for_cells() { 1 } else { 2 }];
        settings.warn_of_idle(idle, "it is for cleaning, which is not being done", context);
        Ok((Cow::Owned(domain.uncleaned_outline(settings, context)?), false))
    }

    fn clean(&self) -> Result<Outline> {
        let Self { domain, ref spacing, settings, context } = *self;
        let chart = domain.survey(Some(spacing), settings, context)?;
        estimate::vertices(&chart, spacing, settings, context)?;
        domain.clean_chart(chart, spacing, settings, context)
    }
}

/// Cleans a domain's coast, if it has one, and keeps the result with it.
pub(crate) fn clean_domain(
    domain: &mut Domain,
    spacing: Option<&Spacing>,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let Shape::Outline(_) = domain.shape() else {
        domain.warn_of_idle_settings(settings, context);
        return Ok(());
    };
    let job = Job::resolve(domain, spacing, settings, context)?;
    let outline = job.clean()?;
    let mut crowded = outline.unresolved.iter().filter(|violation| violation.fault != Fault::Stray);
    if let Some(first) = crowded.next().map(|violation| outline.place(violation.point)) {
        context.warn(warning!(NotCleaned, at: first, "{} point(s) of the coast still lack room, so a mesh may have short edges there; the first is at {}", 1 + crowded.count(), first));
    }
    let cleaned = Cleaned::new(outline, &job.spacing, settings)?;
    domain.keep(cleaned);
    Ok(())
}

/// Optimises the caller's own mesh. One that is to be much coarser gets its coast cleaned.
pub(crate) fn improve(
    input: &Mesh,
    spacing: Option<&Spacing>,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    let spacing =
        spacing.map(|spacing| spacing.fitted_to_mesh(input, settings, context)).transpose()?;
    optimise::warn_of_idle_settings(settings, context);
    let coarsened =
        spacing.as_ref().map(|spacing| coarsen::anew(input, spacing, settings, context));
    let mut mesh = match coarsened.transpose()?.flatten() {
        Some(mesh) => mesh,
        None => {
            settings.warn_of_idle(&[Key::SmallFeatures], "the coast is not being cleaned", context);
            let mesh = optimise::improve(input, spacing.as_ref(), settings, context)?;
            audit::of_improved(&mesh, input, |_| true, spacing.as_ref(), settings, context)?;
            mesh
        }
    };
    if let Some(least) = settings.depth_min {
        mesh.raise_depths(least, settings, context);
    }
    if let Some(spacing) = &spacing {
        let confined = &spacing.confined(context);
        let is_for_cells = settings.is_for_cells() || input.attributes.is_of_whole_cells();
        mesh.note_spacing(is_for_cells, |point| spacing.at(point), &confined.pace("audit"))?;
    }
    if spacing.is_some_and(|spacing| spacing.effective.is_of_shapes()) {
        audit::warn_if_mostly_coarsened(&mesh, input, context)?;
    }
    mesh.anchor_plainly();
    mesh.trace_descent(input, context.threads());
    mesh.record("optimise", settings);
    Ok(mesh)
}

/// A base mesh whose cells outside a sea are land.
pub(crate) fn with_land(
    base: &Mesh,
    sea: &Domain,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    sea.check_system()?;
    context.ensure_room(
        base.vertex_count(),
        Attributes::VERTEX_BYTES + 2 * size_of::<Point>(),
        "vertices",
    )?;
    let way =
        base.axes().way_to(&sea.axes(), Bounds::of_region(base.region()), "the mesh", context)?;
    let (mut mesh, mut lines) = (base.shared(), sea.marked().to_vec());
    let mut places = Vec::from_iter(base.sites().iter().map(|site| base.place(site.point)));
    if let Some(way) = way {
        let back = way.reversed();
        places.iter_mut().for_each(|place| *place = way.apply(*place));
        lines
            .iter_mut()
            .flat_map(|line| &mut line.points)
            .try_for_each(|point| back.checked(*point).map(|moved| *point = moved))?;
    }
    if let Some(place) = sea.first_constraint() {
        context.warn(warning!(LineDropped, at: place, "the mesh has its edges already, so the constraints, levees, regions and fixed points of the sea have no effect; the first is at {place}"));
    }
    mesh.attributes.marked.extend(lines.into_iter().filter(|line| line.role != LineRole::Levee));
    mesh.attributes.land = grid::land_of_base(&mesh, &sea.wet_at(&places), settings, context)?;
    Ok(mesh)
}
