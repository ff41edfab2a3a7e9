//! The commands that make a mesh from a sea, or give one its land and its depths.

use std::path::Path;

use super::summary::{change_counts, change_list};
use super::{Outcome, Request, numbers_in, unknown_unit};
use crate::error::{Result, bail, error};
use crate::options::parse_length;
use crate::{Bathymetry, Domain, Job, Mesh, Options, Spacing, io};

const WHOLE_EARTH: [f64; 4] = [-180.0, 180.0, -90.0, 90.0];
/// Land is read this share of a planar mesh's extent beyond it.
const MARGIN: f64 = 0.01;
const GIVEN_COAST: &str = "<the given coast>";
/// An input, and those that it does not go with.
const CONFLICTS: [(&str, &[&str]); 2] = [
    ("sphere", &["outline", "region"]),
    ("box", &["outline", "region", "sphere", "bathymetry", "land"]),
];
/// An input, and those of which it needs one.
const NEEDS: [(&str, &[&str]); 2] =
    [("land", &["region", "outline", "sphere"]), ("periodic", &["box"])];
const SEAS: [&str; 5] = ["outline", "land", "bathymetry", "sphere", "box"];

/// The sea of a region, less the land of some files.
fn between_land(paths: &[&Path], region: [f64; 4], options: &Options) -> Result<Option<Domain>> {
    let Some((first, others)) = paths.split_first() else { return Ok(None) };
    let mut sea = Domain::read_land(first, region, options)?;
    others.iter().try_for_each(|path| sea.remove_land(path, options))?;
    Ok(Some(sea))
}

/// The sea to cull a base mesh by, if it is to be: what `land` leaves, or with the option `cull` the bathymetry's.
fn culling_sea(
    mesh: &Mesh,
    land: &[&Path],
    bathymetry: Option<&Bathymetry>,
    options: &Options,
) -> Result<Option<Domain>> {
    if land.is_empty() {
        return bathymetry
            .filter(|_| options.settings.cull.is_some())
            .map(Domain::from_bathymetry)
            .transpose();
    }
    let [west, east, south, north] = mesh.region();
    let (across, up) = (MARGIN * (east - west), MARGIN * (north - south));
    let grown = [west - across, east + across, south - up, north + up];
    between_land(land, if mesh.is_lonlat() { WHOLE_EARTH } else { grown }, options)
}

impl Request {
    fn check_sea(&self) -> Result<()> {
        for (name, others) in CONFLICTS.into_iter().filter(|row| self.has(row.0)) {
            if let Some(other) = others.iter().find(|other| self.has(other)) {
                bail!(Option, name: name, "{name} cannot be used with {other}");
            }
        }
        let lacks = |names: &[&str]| !names.iter().any(|name| self.has(name));
        if let Some((name, others)) = NEEDS.into_iter().find(|row| self.has(row.0) && lacks(row.1))
        {
            bail!(Option, name: name, "{name} also needs {}", others.join(" or "));
        }
        if lacks(&SEAS) {
            bail!(Option, "there is no sea to mesh; give {}", SEAS.join(" or "));
        }
        Ok(())
    }

    /// The sea, unless the bathymetry is to give it.
    fn outline(&self, region: Option<[f64; 4]>, options: &Options) -> Result<Option<Domain>> {
        let text = |name| self.path(name).map(Path::to_string_lossy);
        if let Some(radius) = text("sphere") {
            let fault = || error!(Option, name: "sphere", "sphere is \"{radius}\"; {}", unknown_unit(&radius).unwrap_or("expected a length".into()));
            return Domain::sphere(parse_length(&radius).ok_or_else(fault)?).map(Some);
        }
        if let Some(size) = self.numbers("box", "WIDTH,HEIGHT")? {
            let axes = text("periodic").unwrap_or("xy".into());
            if !["x", "y", "xy"].contains(&&*axes) {
                bail!(Option, name: "periodic", "periodic is \"{axes}\"; it must be x, y or xy");
            }
            return Domain::periodic(size, ['x', 'y'].map(|axis| axes.contains(axis))).map(Some);
        }
        let mut domain = match (self.path("outline"), region) {
            (Some(path), _) => Domain::read(path, options)?,
            (None, Some(region)) => return between_land(&self.paths("land"), region, options),
            _ => return Ok(None),
        };
        region.into_iter().try_for_each(|region| domain.clip(region, options))?;
        self.paths("land").into_iter().try_for_each(|path| domain.remove_land(path, options))?;
        Ok(Some(domain))
    }

    fn add_lines(&self, domain: &mut Domain, options: &Options) -> Result<()> {
        self.paths("lines").into_iter().try_for_each(|path| domain.add_lines(path, options))?;
        for text in self.paths("passage") {
            let Some(numbers) = numbers_in(text).filter(|numbers| numbers.len().is_multiple_of(2))
            else {
                bail!(Option, name: "passage", "passage is \"{}\"; expected numbers of the form X,Y,...", text.display());
            };
            domain.add_passage(numbers.as_chunks().0)?;
        }
        Ok(())
    }

    pub(super) fn generate(&self, options: &Options) -> Result<Outcome> {
        self.check_sea()?;
        let region = self.numbers("region", "W,E,S,N")?;
        let outline = self.outline(region, options)?;
        let bathymetry = match (&self.paths("bathymetry")[..], &outline) {
            ([], _) => None,
            (paths, Some(domain)) => Some(Bathymetry::read_for_domain(paths, domain, options)?),
            (paths, None) => Some(Bathymetry::read_several(paths, region, options)?),
        };
        let (is_drawn, is_sphere) = (outline.is_some(), self.has("sphere"));
        let mut domain = match outline {
            Some(domain) => domain,
            None => Domain::from_bathymetry(bathymetry.as_ref().expect("there is some sea"))?,
        };
        let floods = options.settings.floodplain.is_some() && is_drawn && !is_sphere;
        if let Some(bathymetry) = bathymetry.as_ref().filter(|_| floods) {
            domain.add_floodplain(bathymetry, options)?;
        }
        self.add_lines(&mut domain, options)?;
        let from_depth =
            bathymetry.as_ref().map(|bed| Spacing::from_bathymetry(bed, options)).transpose()?;
        let given = self.spacing(domain.axes().is_in_metres(), options)?;
        let spacing = given.into_iter().chain(from_depth).reduce(|a, b| a.minimum(&b));

        let job = Job::new(&domain, spacing.as_ref(), options)?;
        let mut mesh = job.generate()?;
        let land = if is_sphere { self.paths("land") } else { Vec::new() };
        if let Some(sea) =
            culling_sea(&mesh, &land, bathymetry.as_ref().filter(|_| is_drawn), options)?
        {
            mesh.mark_land(&sea, options)?;
        }
        bathymetry.into_iter().try_for_each(|bed| mesh.sample_depths_with(&bed, options))?;
        let mut shown = options.clone();
        if self.draws() && options.settings.coast.is_none() {
            shown.set("coast", GIVEN_COAST)?.hold_domain(GIVEN_COAST, &domain)?;
        }
        let summary = self.deliver(&mesh, || job.report(&mesh), &shown)?;
        if let Some(path) = self.path("changes") {
            io::save_text(path, &change_list(mesh.changes()), &options.context)?;
        }
        let text = summary.map(|summary| summary.and(change_counts(mesh.changes())).to_string());
        Ok(Outcome::of(mesh, text))
    }

    pub(super) fn bathymetry_under(
        &self,
        mesh: &Mesh,
        options: &Options,
    ) -> Result<Option<Bathymetry>> {
        let paths = self.paths("bathymetry");
        (!paths.is_empty()).then(|| Bathymetry::read_for_mesh(&paths, mesh, options)).transpose()
    }

    pub(super) fn convert(&self, options: &Options) -> Result<Outcome> {
        let mut mesh = Mesh::read(self.needed("mesh"), options)?;
        let bathymetry = self.bathymetry_under(&mesh, options)?;
        match culling_sea(&mesh, &self.paths("land"), bathymetry.as_ref(), options)? {
            Some(mut sea) => {
                self.add_lines(&mut sea, options)?;
                mesh.mark_land(&sea, options)?;
            }
            None if !self.has("lines") => {}
            None => {
                bail!(Argument, name: "lines", "lines are for culling here; give land, or a bathymetry and cull")
            }
        }
        bathymetry.into_iter().try_for_each(|bed| mesh.sample_depths_with(&bed, options))?;
        self.path("output").into_iter().try_for_each(|path| mesh.write(path, options))?;
        Ok(Outcome::of(mesh, None))
    }
}
