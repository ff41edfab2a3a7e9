//! The path from a domain to a mesh: clean, fill, optimise.

mod channels;
mod estimate;
mod frontal;
mod icosahedral;
mod interfaces;
mod marked;
mod periodic;
mod routes;
mod seeds;
mod sphere;
mod subdomains;

use std::borrow::Cow;

use routes::Deferred;
pub(crate) use sphere::icosahedron;

use crate::context::Context;
use crate::domain::{Cleaned, Domain, Outline, Shape};
use crate::error::Result;
use crate::geometry::Point;
use crate::mesh::{Mesh, Reference};
use crate::optimise::{Origin, optimise, optimise_first_mesh};
use crate::options::{Boundary, Key, MeshSurface, Mode, Settings};
use crate::spacing::Spacing;
use crate::topology::{Id, VertexId};

/// How often channels that the optimiser shut are opened again. The default one shuts next to none.
const REOPENINGS: usize = 3;

/// Cleans a domain unless its boundary is fixed, fills it and optimises the mesh.
pub(crate) fn generate(
    domain: &Domain,
    spacing: Option<&Spacing>,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    let spacing = domain.fitted_spacing(spacing, settings, context)?;
    let cleans = settings.boundary == Boundary::Slide;
    let (mut mesh, deferred) = first_mesh(domain, cleans, &spacing, settings, context)?;
    let remake = || Ok(first_mesh(domain, cleans, &spacing, settings, &context.muted())?.0);
    let spacing = if mesh.radius().is_some() { spacing.clone().lifted() } else { spacing.clone() };
    let origin = match domain.shape() {
        // The lattice is already the best grid there is.
        Shape::Box(_) if spacing.as_constant().is_some() && domain.is_bare() => None,
        Shape::Box(_) => Some(Origin::Seeded),
        _ => Some(if domain.seeds.is_empty() { Origin::Front } else { Origin::Seeded }),
    };
    if let Some(origin) = origin {
        mesh = match origin {
            Origin::Front => optimise_first_mesh(mesh, remake, &spacing, settings, context)?,
            _ => optimise(&mesh, origin, Some(&spacing), settings, context)?,
        };
        for _ in 0..REOPENINGS {
            if !(cleans && settings.is_for_cells() && channels::open(&mut mesh)) {
                break;
            }
            mesh = optimise(&mesh, origin, Some(&spacing), settings, context)?;
        }
    }
    let mut mesh = deferred.lay(mesh, settings.mode != Mode::Dual, &spacing, settings, context)?;
    mesh.attributes.input_vertices.fill(VertexId::NONE);
    mesh.record("mesh", settings);
    Ok(mesh)
}

/// The first mesh of a domain, whose coast is cleaned only if the caller has cleaned it.
pub(crate) fn generate_unoptimised(
    domain: &Domain,
    spacing: Option<&Spacing>,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    let spacing = domain.fitted_spacing(spacing, settings, context)?;
    let cleans = domain.cleaned().is_some() && settings.boundary == Boundary::Slide;
    let (mesh, deferred) = first_mesh(domain, cleans, &spacing, settings, context)?;
    let spacing = if mesh.radius().is_some() { spacing.lifted() } else { spacing };
    deferred.lay(mesh, false, &spacing, settings, context)
}

/// Cleans a domain's coast, if it has one, and keeps the result with it.
pub(crate) fn clean_domain(
    domain: &mut Domain,
    spacing: Option<&Spacing>,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    domain.warn_of_idle_settings(settings, context);
    if let Shape::Outline(_) = domain.shape() {
        let spacing = domain.fitted_spacing(spacing, settings, context)?;
        let outline = clean(domain, &spacing, settings, context)?;
        domain.keep(Cleaned::new(outline, &spacing, settings)?);
    }
    Ok(())
}

fn first_mesh(
    domain: &Domain,
    cleans: bool,
    spacing: &Spacing,
    settings: &Settings,
    context: &Context,
) -> Result<(Mesh, Deferred)> {
    domain.warn_of_idle_settings(settings, context);
    let (mut mesh, deferred) = match domain.shape() {
        Shape::Outline(_) => {
            let (outline, is_cleaned) = outline(domain, cleans, spacing, settings, context)?;
            let (mut mesh, deferred) = fill(&outline, &domain.seeds, spacing, settings, context)?;
            if settings.is_for_cells() && is_cleaned {
                channels::open(&mut mesh);
            } else if settings.is_for_cells() {
                context.warn(format_args!("the coast is not being cleaned, so the rim lies on it, and whole cells will end half a cell short of it"));
            }
            (mesh, deferred)
        }
        Shape::Sphere(sphere) => sphere::first_mesh(domain, sphere, spacing, settings, context)?,
        Shape::Box(region) => periodic::first_mesh(domain, region, spacing, settings, context)?,
    };
    mesh.attributes.generation = Some(settings.clone());
    if let Some(system) = domain.axes().system {
        mesh.attributes.reference = Reference::of(&system);
    }
    Ok((mesh, deferred))
}

/// The coast to mesh: the one that the caller cleaned if that was for this very job, or else a fresh one.
/// The flag says whether it is clean.
fn outline<'a>(
    domain: &'a Domain,
    cleans: bool,
    spacing: &Spacing,
    settings: &Settings,
    context: &Context,
) -> Result<(Cow<'a, Outline>, bool)> {
    if let Some(cleaned) = domain.cleaned() {
        let Some(difference) = cleaned.difference(spacing, settings)? else {
            return Ok((Cow::Borrowed(&cleaned.outline), true));
        };
        let remedy = if cleans {
            "it was cleaned again for this mesh"
        } else {
            "this mesh follows it as it was given"
        };
        context.warn(format_args!(
            "the domain's coast was cleaned for another {difference}, so {remedy}"
        ));
    }
    if cleans {
        return Ok((Cow::Owned(clean(domain, spacing, settings, context)?), true));
    }
    if !settings.is_for_cells() {
        settings.warn_of_idle(
            &[Key::Pieces],
            "it is for cleaning, which is not being done",
            context,
        );
    }
    Ok((Cow::Owned(domain.uncleaned_outline(settings, context)?), false))
}

fn clean(
    domain: &Domain,
    spacing: &Spacing,
    settings: &Settings,
    context: &Context,
) -> Result<Outline> {
    let chart = domain.survey(Some(spacing), settings, context)?;
    estimate::vertices(&chart, spacing, settings, context)?;
    domain.clean_chart(chart, spacing, settings, context)
}

fn fill(
    outline: &Outline,
    seeds: &[Point],
    spacing: &Spacing,
    settings: &Settings,
    context: &Context,
) -> Result<(Mesh, Deferred)> {
    estimate::check_outline(outline, spacing, settings, context)?;
    let mut chart = outline.sample(spacing, context)?;
    let border_tag = outline.crowded.regions.as_ref().map(|_| chart.tag_borders());
    let mut samples = estimate::vertices(&chart, spacing, settings, context)?;
    seeds::insert_seeds(&mut chart, seeds.to_vec(), spacing)?;
    let mut mesh = subdomains::fill(chart, &mut samples, spacing, settings, context)?;
    mesh.attributes.changes.clone_from(&outline.changes);
    mesh.attributes.passages.clone_from(&outline.passages);
    if settings.surface == MeshSurface::Sphere {
        sphere::lift(&mut mesh, context.threads())?;
    }
    Ok((
        mesh,
        Deferred { crowded: outline.crowded.clone(), projection: outline.projection, border_tag },
    ))
}
