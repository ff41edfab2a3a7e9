//! What each subcommand does.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use covol::{
    Bathymetry, Change, Domain, Job, Local, Mesh, Options, Report, Spacing, Verdict, write_text,
};

use crate::progress::Progress;
use crate::{arguments, idle, outputs};

const WHOLE_EARTH: [f64; 4] = [-180.0, 180.0, -90.0, 90.0];
/// Land is read this share of a planar mesh's extent beyond it.
const MARGIN: f64 = 0.01;

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub fn run(matches: &ArgMatches) -> Outcome<()> {
    let (name, matches) = matches.subcommand().expect("a subcommand is required");
    let mut options = arguments::options(matches)?;
    let progress = (!matches.get_flag("quiet")).then(|| Progress::attach(&mut options));
    idle::warn_of_unused_flags(name, matches, &options)?;
    // A file for MPAS holds whole cells, so its mesh is made for those.
    let writes_mpas = idle::path(matches, "output")
        .is_some_and(|path| ["mpas", "scrip"].contains(&options.format_for(path)));
    if arguments::makes_mesh(name)
        && writes_mpas
        && arguments::typed(matches, "cells").is_none_or(|cells| cells == "auto")
    {
        options.set("cells", "whole")?;
    }
    outputs::check(name, matches, &options)?;
    let subject = idle::path(matches, if arguments::makes_mesh(name) { "output" } else { "mesh" });
    if arguments::typed(matches, "title").is_none_or(|title| title == "auto")
        && idle::draws(name, matches)
    {
        options.set("title", subject.and_then(Path::file_name).unwrap_or_default().display())?;
    }
    let call = Call { matches, options };
    let results = match name {
        "mesh" => call.mesh(),
        "optimise" | "refine" => call.change(name == "refine"),
        "cut" => call.cut(),
        "report" => call.report(),
        "check" => call.check(),
        "remap" => call.remap(),
        "plot" => call.plot(),
        "jigsaw" => call.jigsaw(),
        "marche" => call.marche(),
        _ => call.convert(),
    }?;
    drop(progress);
    Ok(io::stdout().write_all(results.as_bytes())?)
}

pub struct Call<'a> {
    pub matches: &'a ArgMatches,
    pub options: Options,
}

impl Call<'_> {
    pub fn path(&self, name: &str) -> &PathBuf {
        self.matches.get_one(name).expect("the argument is required")
    }

    fn paths(&self, name: &str) -> Vec<&PathBuf> {
        self.matches.get_many(name).into_iter().flatten().collect()
    }

    /// Reads a mesh that will not be written, and so not be scaled.
    fn read_to_show(&self) -> covol::Result<Mesh> {
        let mesh = Mesh::read(self.path("mesh"), &self.options)?;
        if arguments::typed(self.matches, "radius").and_then(Options::parse_length) != mesh.radius()
        {
            self.options.warn_of_idle(
                &["radius"],
                "here it is for a file in degrees that states no radius",
            )?;
        }
        Ok(mesh)
    }

    /// Also refuses a length with a unit where the coordinates have none that covol knows.
    fn spacing(&self, is_in_metres: bool) -> Outcome<Option<Spacing>> {
        let paths = self.paths("spacing");
        let flags = ["h_min", "h_max", "h_coast"].map(|name| arguments::typed(self.matches, name));
        let mut lengths =
            flags.into_iter().flatten().chain(paths.iter().filter_map(|path| path.to_str()));
        if let Some(length) = lengths.find(|text| {
            !is_in_metres && text.ends_with('m') && Options::parse_length(text).is_some()
        }) {
            return Err(format!("{length} has a unit, but the coordinates are planar; give a bare number in their unit").into());
        }
        let read = |path: &PathBuf| -> Outcome<Spacing> {
            let text = path.to_str().unwrap_or_default();
            match Options::parse_length(text) {
                Some(length) => Ok(Spacing::constant(length)?),
                None => match arguments::unknown_unit(text).filter(|_| !path.exists()) {
                    Some(fault) => {
                        Err(format!("the spacing {text} is no file, and {fault}").into())
                    }
                    None => Ok(Spacing::read(path, &self.options)?),
                },
            }
        };
        Ok(paths
            .into_iter()
            .map(read)
            .collect::<Outcome<Vec<_>>>()?
            .into_iter()
            .reduce(|a, b| a.minimum(&b)))
    }

    fn bathymetry_under(&self, mesh: &Mesh) -> covol::Result<Option<Bathymetry>> {
        let paths = self.paths("bathymetry");
        (!paths.is_empty())
            .then(|| Bathymetry::read_for_mesh(&paths, mesh, &self.options))
            .transpose()
    }

    fn sample_depths(&self, mesh: &mut Mesh, bathymetry: Option<Bathymetry>) -> covol::Result<()> {
        bathymetry.map_or(Ok(()), |bathymetry| mesh.sample_depths_with(&bathymetry, &self.options))
    }

    fn add_lines(&self, domain: &mut Domain) -> covol::Result<()> {
        self.paths("lines").into_iter().try_for_each(|path| domain.add_lines(path, &self.options))
    }

    /// The sea of a region, less the land of some files.
    fn between_land(&self, paths: &[&PathBuf], region: [f64; 4]) -> covol::Result<Option<Domain>> {
        let Some((first, others)) = paths.split_first() else { return Ok(None) };
        let mut sea = Domain::read_land(first, region, &self.options)?;
        others.iter().try_for_each(|path| sea.remove_land(path, &self.options))?;
        Ok(Some(sea))
    }

    /// The sea to cull a base mesh by, if it is to be: what `land` leaves, or with --cull the bathymetry's.
    fn culling_sea(
        &self,
        mesh: &Mesh,
        land: &[&PathBuf],
        bathymetry: Option<&Bathymetry>,
    ) -> covol::Result<Option<Domain>> {
        let [west, east, south, north] = mesh.region();
        let (across, up) = (MARGIN * (east - west), MARGIN * (north - south));
        let region = if mesh.is_lonlat() {
            WHOLE_EARTH
        } else {
            [west - across, east + across, south - up, north + up]
        };
        let is_asked = arguments::typed(self.matches, "cull").is_some_and(|cull| cull != "auto");
        match self.between_land(land, region)? {
            None => bathymetry.filter(|_| is_asked).map(Domain::from_bathymetry).transpose(),
            sea => Ok(sea),
        }
    }

    /// Writes a result, and the picture and report that were asked for.
    pub fn deliver(
        &self,
        mesh: &Mesh,
        report: impl FnOnce() -> covol::Result<Report>,
    ) -> covol::Result<()> {
        mesh.write(self.path("output"), &self.options)?;
        if let Some(path) = self.matches.get_one::<PathBuf>("plot") {
            mesh.plot(path, &self.options)?;
        }
        let Some(path) = self.matches.get_one::<PathBuf>("report") else { return Ok(()) };
        report()?.write(mesh, path, &self.options)
    }

    /// The sea, unless the bathymetry is to give it.
    fn outline(&self, region: Option<[f64; 4]>) -> covol::Result<Option<Domain>> {
        let (matches, options, land) = (self.matches, &self.options, self.paths("land"));
        if let Some(&radius) = matches.get_one::<f64>("sphere") {
            return Domain::sphere(radius).map(Some);
        }
        if let Some(size) = matches.get_one::<Vec<f64>>("box") {
            let axes = matches.get_one::<String>("periodic").map_or("xy", String::as_str);
            return Domain::periodic(
                size.as_chunks().0[0],
                ['x', 'y'].map(|axis| axes.contains(axis)),
            )
            .map(Some);
        }
        let mut domain = match (matches.get_one::<PathBuf>("outline"), region) {
            (Some(path), _) => Domain::read(path, options)?,
            (None, Some(region)) => return self.between_land(&land, region),
            _ => return Ok(None),
        };
        region.into_iter().try_for_each(|region| domain.clip(region, options))?;
        land.into_iter().try_for_each(|path| domain.remove_land(path, options))?;
        Ok(Some(domain))
    }

    fn mesh(&self) -> Outcome<String> {
        let (matches, options) = (self.matches, &self.options);
        let region = matches.get_one::<Vec<f64>>("region").map(|region| region.as_chunks().0[0]);
        let outline = self.outline(region)?;
        let bathymetry = match (&self.paths("bathymetry")[..], &outline) {
            ([], _) => None,
            (paths, Some(domain)) => Some(Bathymetry::read_for_domain(paths, domain, options)?),
            (paths, None) => Some(Bathymetry::read_several(paths, region, options)?),
        };
        let (is_drawn, is_sphere) = (outline.is_some(), matches.contains_id("sphere"));
        let mut domain = match outline {
            Some(domain) => domain,
            None => Domain::from_bathymetry(
                bathymetry.as_ref().expect("one source of sea is required"),
            )?,
        };
        let floods = arguments::typed(matches, "floodplain").is_some_and(|height| height != "auto");
        if let Some(bathymetry) = bathymetry.as_ref().filter(|_| floods && is_drawn && !is_sphere) {
            domain.add_floodplain(bathymetry, options)?;
        }
        self.add_lines(&mut domain)?;
        for passage in matches.get_many::<Vec<f64>>("passage").into_iter().flatten() {
            domain.add_passage(passage.as_chunks().0)?;
        }
        let from_depth = bathymetry
            .as_ref()
            .map(|bathymetry| Spacing::from_bathymetry(bathymetry, options))
            .transpose()?;
        let spacing = self
            .spacing(domain.is_in_metres())?
            .into_iter()
            .chain(from_depth)
            .reduce(|a, b| a.minimum(&b));

        let job = Job::new(&domain, spacing.as_ref(), options)?;
        let mut mesh = job.generate()?;
        let land = if is_sphere { self.paths("land") } else { Vec::new() };
        if let Some(sea) =
            self.culling_sea(&mesh, &land, bathymetry.as_ref().filter(|_| is_drawn))?
        {
            mesh.mark_land(&sea, options)?;
        }
        self.sample_depths(&mut mesh, bathymetry)?;
        self.deliver(&mesh, || job.report(&mesh))?;
        if let Some(path) = matches.get_one::<PathBuf>("changes") {
            write_text(path, &change_list(mesh.changes()))?;
        }
        let mut counts = BTreeMap::new();
        mesh.changes().iter().for_each(|change| *counts.entry(change.kind).or_insert(0) += 1);
        let counts = counts.into_iter().map(|(kind, count)| (kind.name(), count.to_string()));
        Ok(listing(headline(&mesh, &self.options).into_iter().chain(counts)))
    }

    /// Optimises or refines a mesh.
    fn change(&self, refines: bool) -> Outcome<String> {
        let (input, options) = (Mesh::read(self.path("mesh"), &self.options)?, &self.options);
        let (spacing, within) = (self.spacing(input.is_in_metres())?, self.within(&input)?);
        let coast = idle::path(self.matches, "outline")
            .map(|path| Domain::read(path, options))
            .transpose()?;
        let (mut local, is_local) = (Local::default(), refines || within.is_some());
        (local.within, local.coast) = (within.as_deref(), coast.as_ref());
        // The rest of the mesh is not meant to follow the spacing of one place.
        let report =
            |mesh: &Mesh| mesh.report_with(spacing.as_ref().filter(|_| !is_local), options);
        let before = headline(&input, options);
        let earlier = self.matches.contains_id("report").then(|| report(&input)).transpose()?;
        let mut mesh = input.clone();
        // A whole mesh's input is not kept without need, as it may be large.
        let input = (is_local || self.matches.contains_id("map")).then_some(input);
        match &spacing {
            Some(spacing) if refines => mesh.refine(spacing, local, options),
            _ if is_local => mesh.optimise_within(spacing.as_ref(), local, options),
            _ => mesh.optimise(spacing.as_ref(), options),
        }?;
        match (&self.paths("bathymetry")[..], &input) {
            (paths @ [_, ..], Some(input)) if is_local => mesh.renew_depths(input, paths, options),
            _ => {
                self.bathymetry_under(&mesh).and_then(|found| self.sample_depths(&mut mesh, found))
            }
        }?;
        self.deliver(&mesh, || Ok(compared(report(&mesh)?, earlier)))?;
        input.iter().try_for_each(|input| self.write_map(input, &mesh))?;
        let mut table = format!("{:<18}{:>10}{:>10}\n", "", "before", "after");
        for ((name, before), (_, after)) in before.iter().zip(headline(&mesh, &self.options)) {
            table += &format!("{name:<18}{before:>10}{after:>10}\n");
        }
        Ok(table)
    }

    fn report(&self) -> Outcome<String> {
        let (matches, options) = (self.matches, &self.options);
        let mesh = self.read_to_show()?;
        let spacing = self.spacing(mesh.is_in_metres())?;
        let measure =
            |path: &PathBuf| Mesh::read(path, options)?.report_with(spacing.as_ref(), options);
        let report = compared(
            mesh.report_with(spacing.as_ref(), options)?,
            matches.get_one("before").map(measure).transpose()?,
        );
        let (page, output) = (idle::path(matches, "html"), idle::path(matches, "output"));
        if let Some(page) = page {
            write_text(page, &report.to_html(&mesh, options)?)?;
            output
                .filter(|&output| output != page)
                .map(|output| report.write(&mesh, output, options))
                .transpose()?;
            return Ok(String::new());
        }
        let text = match (matches.contains_id("html"), matches.get_flag("json")) {
            (true, _) => Some(report.to_html(&mesh, options)?),
            (_, true) => Some(report.to_json() + "\n"),
            _ => None,
        };
        match (output, text) {
            (None, text) => return Ok(text.unwrap_or_else(|| report.to_string())),
            (Some(path), Some(text)) => write_text(path, &text)?,
            (Some(path), None) => report.write(&mesh, path, options)?,
        }
        Ok(String::new())
    }

    fn check(&self) -> Outcome<String> {
        let list = self.read_to_show()?.checklist(&self.options)?;
        let text =
            if self.matches.get_flag("json") { list.to_json() + "\n" } else { list.to_string() };
        if list.verdict() != Verdict::Failed {
            return Ok(text);
        }
        _ = io::stdout().write_all(text.as_bytes());
        Err(format!("{}: the model would fail on this mesh", self.path("mesh").display()).into())
    }

    fn remap(&self) -> Outcome<String> {
        let (from, to) = (self.read_to_show()?, Mesh::read(self.path("to"), &self.options)?);
        from.remap_file(&to, self.path("values"), self.path("output"), &self.options)?;
        Ok(String::new())
    }

    fn jigsaw(&self) -> Outcome<String> {
        Ok(listing(headline(&Mesh::run_jigsaw(self.path("config"), &self.options)?, &self.options)))
    }

    fn marche(&self) -> Outcome<String> {
        Spacing::run_marche(self.path("config"), &self.options)?;
        Ok(String::new())
    }

    fn plot(&self) -> Outcome<String> {
        self.read_to_show()?.plot(self.path("output"), &self.options)?;
        Ok(String::new())
    }

    fn convert(&self) -> Outcome<String> {
        let mut mesh = Mesh::read(self.path("mesh"), &self.options)?;
        let bathymetry = self.bathymetry_under(&mesh)?;
        match self.culling_sea(&mesh, &self.paths("land"), bathymetry.as_ref())? {
            Some(mut sea) => {
                self.add_lines(&mut sea)?;
                mesh.mark_land(&sea, &self.options)?;
            }
            None if self.paths("lines").is_empty() => {}
            None => {
                return Err(
                    "--lines is for culling here; give --land, or --bathymetry and --cull".into()
                );
            }
        }
        self.sample_depths(&mut mesh, bathymetry)?;
        mesh.write(self.path("output"), &self.options)?;
        Ok(String::new())
    }
}

pub fn listing(rows: impl IntoIterator<Item = (&'static str, String)>) -> String {
    rows.into_iter().map(|(name, value)| format!("{name:<18}{value:>10}\n")).collect()
}

fn compared(mut report: Report, before: Option<Report>) -> Report {
    if let Some(before) = before {
        report.set_before(&before);
    }
    report
}

fn change_list(changes: &[Change]) -> String {
    let row = |change: &Change| {
        format!("{},{},{}\n", change.kind.name(), change.position[0], change.position[1])
    };
    std::iter::once("change,x,y\n".into()).chain(changes.iter().map(row)).collect()
}

pub fn headline(mesh: &Mesh, options: &Options) -> [(&'static str, String); 5] {
    let worst = mesh.extremes(options);
    [
        ("vertices", mesh.vertex_count().to_string()),
        ("triangles", mesh.triangle_count().to_string()),
        ("poorly_staggered", worst.poorly_staggered.to_string()),
        ("qd_min", format!("{:.4}", worst.qd)),
        ("qt_min", format!("{:.4}", worst.qt)),
    ]
}
