//! A mesh held against an ocean model's own requirements.

mod boundaries;
mod measures;
mod render;
pub(crate) mod rules;
mod time_step;

pub use time_step::TimeStep;
pub(crate) use time_step::longest as longest_step;

use crate::context::Context;
use crate::error::{Code, Error, Result, bail};
use crate::geometry::Point;
use crate::grid::{Ice, Layout, Order, View};
use crate::mesh::{AsRead, Mesh};
use crate::options::{Cells, Format, Model, Settings};
use measures::Subject;
use rules::Rule;

/// E3SM keeps its sea ice free poleward of so many degrees.
const USUAL_ICE_LATITUDE: f64 = 43.0;

/// How a mesh stands against one requirement. The numbers are those of the C API.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// The requirement is met.
    Met = 0,
    /// The model will run, but this is against its advice.
    Doubtful = 1,
    /// The model would stop, or compute nonsense.
    Failed = 2,
}

/// One requirement of a model, and what the mesh measures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Requirement {
    /// Such as `"pieces"`. The manual's page on models lists them.
    pub name: &'static str,
    /// What the figure is.
    pub meaning: &'static str,
    /// The mesh's figure.
    pub figure: f64,
    /// The limit that is broken, or else the nearest.
    pub limit: f64,
    /// Whether the figure must stay at or below the limit, and not at or above it.
    pub is_upper_limit: bool,
    /// How the figure stands against the limits.
    pub verdict: Verdict,
    /// Where it is worst, in degrees if the mesh has them.
    pub position: Option<[f64; 2]>,
}

/// A model's requirements, each with a mesh's figure. It comes from [`Mesh::checklist`].
#[derive(Clone, Debug)]
pub struct Checklist {
    model: Model,
    requirements: Vec<Requirement>,
    time_step: Option<TimeStep>,
}

impl Checklist {
    /// Every requirement of the model.
    pub fn requirements(&self) -> &[Requirement] {
        &self.requirements
    }

    /// One requirement, by name.
    pub fn requirement(&self, name: &str) -> Result<&Requirement> {
        let names = self.requirements.iter().map(|requirement| requirement.name);
        let found = self.requirements.iter().find(|requirement| requirement.name == name);
        found.ok_or_else(|| Error::unknown(Code::UnknownName, "requirement", name, names))
    }

    /// The worst verdict of them all.
    pub fn verdict(&self) -> Verdict {
        self.requirements
            .iter()
            .map(|requirement| requirement.verdict)
            .max()
            .unwrap_or(Verdict::Met)
    }

    /// The longest stable step for long waves, if the mesh has water.
    pub fn time_step(&self) -> Option<TimeStep> {
        self.time_step
    }

    fn of(subject: &Subject, is_wanted: impl Fn(&Rule) -> bool) -> Self {
        let rules = Vec::from_iter(rules::of(subject.model).iter().copied().filter(is_wanted));
        let judge = |(done, rule): (usize, &Rule)| {
            // A cancellation comes to light once all have been judged.
            _ = subject.pace.reach(done as f64 / rules.len() as f64);
            let (figure, point) = (rule.measure)(subject);
            let is_past =
                |&limit: &f64| if rule.is_upper_limit { figure > limit } else { figure < limit };
            let (verdict, limit) =
                match (rule.required.filter(is_past), rule.advised.filter(is_past)) {
                    (Some(limit), _) => (Verdict::Failed, limit),
                    (_, Some(limit)) => (Verdict::Doubtful, limit),
                    _ => (Verdict::Met, rule.advised.or(rule.required).unwrap_or(0.0)),
                };
            let position = point.map(|point: Point| subject.mesh.place(point).coordinates());
            Requirement {
                name: rule.name,
                meaning: rule.meaning,
                figure,
                limit,
                is_upper_limit: rule.is_upper_limit,
                verdict,
                position,
            }
        };
        Self {
            model: subject.model,
            requirements: rules.iter().enumerate().map(judge).collect(),
            time_step: None,
        }
    }
}

/// The checklist of a mesh as the model would get it: from the file that it was just read from,
/// or else as these settings would write it.
pub(crate) fn of_mesh(mesh: &Mesh, settings: &Settings, context: &Context) -> Result<Checklist> {
    let Some(model) = settings.model else {
        bail!(Option, name: "model", "a checklist is for one model; set the option model");
    };
    let settings = with_usual_ice(mesh, settings);
    with_subject(mesh, None, model, mesh.attributes.as_read, &settings, context, |subject| {
        Checklist {
            time_step: longest_step(mesh, subject.grid, subject.pace),
            ..Checklist::of(subject, |_| true)
        }
    })
}

/// The checklist of a file that is being written, if it is for a model.
pub(crate) fn of_written(
    mesh: &Mesh,
    grid: Option<View>,
    format: Format,
    settings: &Settings,
    context: &Context,
) -> Result<Option<Checklist>> {
    let file =
        AsRead { cells: grid.map(|grid| (format, grid.layout.rim_cells)), ..AsRead::default() };
    let assess = |subject: &Subject| Checklist::of(subject, |rule| !(rule.is_quiet)(settings));
    settings
        .model
        .map(|model| with_subject(mesh, grid, model, file, settings, context, assess))
        .transpose()
}

/// The worst verdict of the requirements that writing does not warn of.
pub(crate) fn quiet_verdict(
    mesh: &Mesh,
    grid: Option<View>,
    model: Model,
    settings: &Settings,
    context: &Context,
) -> Result<Verdict> {
    let assess = |subject: &Subject| Checklist::of(subject, |rule| (rule.is_quiet)(settings));
    let icy = with_usual_ice(mesh, settings);
    Ok(with_subject(mesh, grid, model, AsRead::default(), &icy, context, assess)?.verdict())
}

fn with_usual_ice(mesh: &Mesh, settings: &Settings) -> Settings {
    let mut settings = settings.clone();
    if mesh.axes().is_known() {
        settings.sea_ice_latitude.get_or_insert(USUAL_ICE_LATITUDE);
    }
    settings
}

fn with_subject(
    mesh: &Mesh,
    grid: Option<View>,
    model: Model,
    file: AsRead,
    settings: &Settings,
    context: &Context,
    assess: impl Fn(&Subject) -> Checklist,
) -> Result<Checklist> {
    context.progress("check", 0.0)?;
    mesh.ensure_room(measures::ELEMENT_BYTES)?;
    let rim_cells = file.cells.map(|(_, cells)| cells).or(settings.cells).unwrap_or(Cells::Whole);
    let layout = (model.has_cells() && grid.is_none())
        .then(|| Layout::new(mesh, None, Order::along_curve(rim_cells), settings, context))
        .transpose()?;
    let own = layout.as_ref().map(|layout| View { mesh, layout });
    let format = file.cells.map(|(format, _)| format).or(settings.format);
    let pace = &context.pace("check");
    let checklist = assess(&Subject {
        mesh,
        model,
        grid: grid.filter(|_| model.has_cells()).or(own),
        has_polygons: matches!(format, Some(Format::UgridCells | Format::Mpas)),
        file,
        ice: Ice::of(mesh, settings.sea_ice_latitude.filter(|_| model.has_cells()))?,
        open_tag: settings.open_tag,
        pace,
    });
    pace.reach(1.0)?;
    Ok(checklist)
}
