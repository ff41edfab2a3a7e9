//! Meshes a domain.

mod estimate;
mod frontal;
mod interfaces;
mod periodic;
mod seeds;
mod sphere;
mod subdomains;

use std::borrow::Cow;
use std::path::Path;

use crate::domain::{Domain, Outline, Whole};
use crate::error::Result;
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::options::{Key, Options};
use crate::spacing::{Bathymetry, Spacing};
use crate::topology::{Id, VertexId};

impl Mesh {
    /// Cleans a domain, meshes it and optimises the mesh.
    ///
    /// With `boundary=fixed` nothing is cleaned. Without a spacing, edges are a fiftieth of the
    /// domain's extent.
    pub fn generate(domain: &Domain, spacing: Option<&Spacing>, options: &Options) -> Result<Self> {
        let mut mesh = Self::generated(domain, domain.fitted_spacing(spacing, options)?, options)?;
        mesh.record("", "mesh", options);
        Ok(mesh)
    }

    fn generated(domain: &Domain, spacing: Spacing, options: &Options) -> Result<Self> {
        // The front leaves alone points that it starts from, even if they are a little too far apart.
        let may_misfit = !domain.seeds.is_empty() || matches!(domain.whole, Some(Whole::Box(_)));
        if let Some(whole) = domain.whole {
            let mut mesh = whole_mesh(domain, whole, &spacing, options)?;
            if matches!(whole, Whole::Box(_)) && spacing.as_constant().is_some() {
                // The lattice is already the best grid there is.
                mesh.input_vertices.fill(VertexId::NONE);
                return Ok(mesh);
            }
            return mesh.finished(&spacing, may_misfit, options);
        }
        let outline = match (&domain.cleaned, options.word(Key::Boundary)) {
            (Some(outline), _) => Cow::Borrowed(outline),
            (None, "fixed") => Cow::Owned(domain.uncleaned_outline(options)?),
            (None, _) => Cow::Owned(domain.cleaned_outline(&spacing, options)?),
        };
        let mesh = first_mesh(&outline, &domain.seeds, &spacing, options)?;
        mesh.finished(
            &if mesh.radius().is_some() { spacing.lifted() } else { spacing },
            may_misfit,
            options,
        )
    }

    /// Everything from one NetCDF grid of elevation: the coast, the spacing, the optimised mesh and its depths.
    /// `region` is west, east, south, north; without it, the whole grid.
    pub fn generate_from_bathymetry(
        path: impl AsRef<Path>,
        region: Option<[f64; 4]>,
        options: &Options,
    ) -> Result<Self> {
        let bathymetry = Bathymetry::read(path, region, options)?;
        let spacing = Spacing::from_bathymetry(&bathymetry, options)?;
        let mut mesh =
            Self::generate(&Domain::from_bathymetry(&bathymetry)?, Some(&spacing), options)?;
        mesh.sample_depths(&bathymetry)?;
        Ok(mesh)
    }

    /// The first mesh of a domain as it stands, by frontal Delaunay refinement: neither cleaned,
    /// unless [`Domain::clean`] came before, nor optimised.
    pub fn generate_unoptimised(
        domain: &Domain,
        spacing: Option<&Spacing>,
        options: &Options,
    ) -> Result<Self> {
        let spacing = domain.fitted_spacing(spacing, options)?;
        if let Some(whole) = domain.whole {
            return whole_mesh(domain, whole, &spacing, options);
        }
        match &domain.cleaned {
            Some(outline) => first_mesh(outline, &domain.seeds, &spacing, options),
            None => {
                first_mesh(&domain.uncleaned_outline(options)?, &domain.seeds, &spacing, options)
            }
        }
    }
}

impl Domain {
    /// Cleans the coast at the scale of a spacing. What was given is kept, so cleaning again,
    /// or adding to the domain, starts from that.
    pub fn clean(&mut self, spacing: Option<&Spacing>, options: &Options) -> Result<()> {
        if self.whole.is_some() {
            return Ok(());
        }
        self.cleaned =
            Some(self.cleaned_outline(&self.fitted_spacing(spacing, options)?, options)?);
        Ok(())
    }

    pub(crate) fn cleaned_outline(&self, spacing: &Spacing, options: &Options) -> Result<Outline> {
        let chart = self.survey(Some(spacing), options)?;
        estimate::vertices(&chart, spacing, options)?;
        self.clean_chart(chart, spacing, options)
    }
}

fn whole_mesh(domain: &Domain, whole: Whole, spacing: &Spacing, options: &Options) -> Result<Mesh> {
    match whole {
        Whole::Sphere(sphere) => sphere::first_mesh(domain, sphere, spacing, options),
        Whole::Box(region) => periodic::first_mesh(region, spacing, options),
    }
}

fn first_mesh(
    outline: &Outline,
    seeds: &[Point],
    spacing: &Spacing,
    options: &Options,
) -> Result<Mesh> {
    estimate::check_outline(outline, spacing, options)?;
    let mut chart = outline.sample(spacing, options)?;
    let mut samples = estimate::vertices(&chart, spacing, options)?;
    seeds::insert_seeds(&mut chart, seeds.to_vec(), spacing)?;
    let mut mesh = subdomains::fill(chart, &mut samples, spacing, options)?;
    mesh.changes.clone_from(&outline.changes);
    if options.word(Key::Surface) == "sphere" {
        sphere::lift(&mut mesh, options.threads())?;
    }
    Ok(mesh)
}
