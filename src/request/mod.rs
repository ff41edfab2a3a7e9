//! A whole job: one of the program's commands with its files, for any caller.

mod changing;
mod idle;
mod making;
mod outputs;
mod showing;
mod summary;

use std::ffi::{OsStr, OsString};
use std::path::Path;

use crate::error::{Code, Error, Result, bail, error};
use crate::options::{Format, Key, parse_length};
use crate::{Mesh, Options, Spacing, io};

/// Each command, the inputs that it needs, and those that it may have.
const COMMANDS: [(&str, &str, &str); 9] = [
    (
        "mesh",
        "",
        "outline bathymetry land lines sphere box periodic spacing region passage output plot report changes",
    ),
    ("optimise", "mesh", "spacing bathymetry within output plot report map"),
    ("refine", "mesh spacing", "outline bathymetry within output plot report map"),
    ("cut", "mesh", "within output plot report map"),
    ("convert", "mesh", "bathymetry land lines output"),
    ("report", "mesh", "spacing before json html output"),
    ("check", "mesh", "json"),
    ("plot", "mesh output", ""),
    ("remap", "values mesh to output", ""),
];
const REPEATABLE: [&str; 5] = ["bathymetry", "land", "lines", "spacing", "passage"];
/// The inputs that are read.
const READ: [&str; 10] = [
    "mesh",
    "before",
    "outline",
    "land",
    "lines",
    "bathymetry",
    "spacing",
    "within",
    "values",
    "to",
];

/// What one of the program's commands does, with the same result. Its inputs have the names of the program's flags.
///
/// ```
/// let mut request = covol::Request::new("mesh")?;
/// request.add("sphere", "6371km")?.add("spacing", "2000km")?;
/// let mesh = request.run(&covol::Options::default())?.mesh.unwrap();
/// assert_eq!(mesh.radius(), Some(6371e3));
/// # Ok::<(), covol::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Request {
    command: &'static str,
    needed: &'static str,
    optional: &'static str,
    inputs: Vec<(&'static str, OsString)>,
    mask: Option<Vec<bool>>,
}

/// What a [`Request`] gives.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// The mesh, if the command makes one.
    pub mesh: Option<Mesh>,
    /// What the program prints.
    pub text: String,
    /// Why the model would fail, if the command is `check`.
    pub failure: Option<String>,
}

impl Outcome {
    fn of(mesh: Mesh, text: Option<String>) -> Self {
        Self { mesh: Some(mesh), text: text.unwrap_or_default(), failure: None }
    }
}

impl Request {
    /// For a command such as `"mesh"`, `"optimise"`, `"refine"`, `"cut"` or `"convert"`.
    pub fn new(command: &str) -> Result<Self> {
        let Some(&(command, needed, optional)) = COMMANDS.iter().find(|known| known.0 == command)
        else {
            return Err(Error::unknown(
                Code::UnknownName,
                "command",
                command,
                COMMANDS.map(|known| known.0),
            ));
        };
        Ok(Self { command, needed, optional, inputs: Vec::new(), mask: None })
    }

    /// Adds an input such as `"bathymetry"`, `"region"` or `"output"`. Its value is a path, the name of
    /// something that the options hold, or numbers between commas.
    pub fn add(&mut self, name: &str, value: impl AsRef<OsStr>) -> Result<&mut Self> {
        let known = || self.needed.split_whitespace().chain(self.optional.split_whitespace());
        let Some(name) = known().find(|&known| known == name) else {
            return Err(Error::unknown(
                Code::UnknownName,
                &format!("input of {} called", self.command),
                name,
                known(),
            ));
        };
        if self.has(name) && !REPEATABLE.contains(&name) {
            bail!(Option, name: name, "{name} is given twice, but there can be only one");
        }
        self.inputs.push((name, value.as_ref().into()));
        Ok(self)
    }

    /// Gives the input `"within"` as a flag for each vertex of the mesh.
    pub fn add_within(&mut self, mask: Vec<bool>) -> Result<&mut Self> {
        self.add("within", "")?.mask = Some(mask);
        Ok(self)
    }

    /// Does the job. The files that it is to write are checked first.
    pub fn run(&self, options: &Options) -> Result<Outcome> {
        if let Some(name) = self.needed.split_whitespace().find(|name| !self.has(name)) {
            bail!(Option, name: name, "{} needs the input {name}", self.command);
        }
        let mut options = options.clone();
        options.settings.check_statements(&self.files_read())?;
        self.warn_of_idle_options(&options);
        // A file for MPAS holds whole cells, so its mesh is made for those.
        if self.makes_mesh()
            && options.settings.cells.is_none()
            && self.writes(&[Format::Mpas, Format::Scrip], &options)
        {
            options.set("cells", "whole")?;
        }
        self.check_outputs(&options)?;
        let subject =
            self.path(if self.makes_mesh() { "output" } else { "mesh" }).and_then(Path::file_name);
        if let Some(name) = subject.filter(|_| options.settings.title.is_none() && self.draws()) {
            options.set("title", name.display())?;
        }
        match self.command {
            "mesh" => self.generate(&options),
            "optimise" | "refine" => self.change(&options),
            "cut" => self.cut(&options),
            "convert" => self.convert(&options),
            "report" => self.report(&options),
            "check" => self.check(&options),
            "plot" => self.plot(&options),
            _ => self.remap(&options),
        }
    }

    /// Whether the command places vertices.
    fn shapes_mesh(&self) -> bool {
        matches!(self.command, "mesh" | "optimise" | "refine")
    }

    /// Whether its result is a new mesh.
    fn makes_mesh(&self) -> bool {
        self.shapes_mesh() || self.command == "cut"
    }

    /// Whether its result is a mesh, new or not.
    pub(crate) fn gives_mesh(&self) -> bool {
        self.makes_mesh() || self.command == "convert"
    }

    fn has(&self, name: &str) -> bool {
        self.inputs.iter().any(|input| input.0 == name)
    }

    /// Those that are not empty, as a switch is.
    fn paths(&self, name: &str) -> Vec<&Path> {
        let is_file = |input: &&(_, OsString)| {
            input.0 == name && !(input.1.is_empty() && ["html", "within"].contains(&name))
        };
        self.inputs.iter().filter(is_file).map(|input| input.1.as_ref()).collect()
    }

    fn path(&self, name: &str) -> Option<&Path> {
        self.paths(name).pop()
    }

    fn needed(&self, name: &str) -> &Path {
        self.path(name).expect("the command needs it")
    }

    fn files_read(&self) -> Vec<&Path> {
        READ.iter().flat_map(|name| self.paths(name)).collect()
    }

    fn writes(&self, formats: &[Format], options: &Options) -> bool {
        let format = self
            .path("output")
            .map(|path| io::format_for(path, &options.settings).unwrap_or(Format::Msh));
        format.is_some_and(|format| formats.contains(&format))
    }

    /// The numbers of an input, if it is given. `form` names them, as in "W,E,S,N".
    fn numbers<const N: usize>(&self, name: &str, form: &str) -> Result<Option<[f64; N]>> {
        let parse = |text: &Path| {
            let numbers = numbers_in(text).and_then(|numbers| numbers.try_into().ok());
            numbers.ok_or_else(|| error!(Option, name: name, "{name} is \"{}\"; expected numbers of the form {form}", text.display()))
        };
        self.path(name).map(parse).transpose()
    }

    /// The least of the spacings. It refuses a length with a unit where the coordinates are not known to be metres.
    fn spacing(&self, is_in_metres: bool, options: &Options) -> Result<Option<Spacing>> {
        let (paths, keys) = (self.paths("spacing"), [Key::HMin, Key::HMax, Key::HCoast]);
        let typed = keys.iter().filter_map(|&key| options.settings.with_unit(key));
        let mut lengths = typed.chain(paths.iter().filter_map(|path| path.to_str()));
        if let Some(length) = lengths
            .find(|text| !is_in_metres && text.ends_with('m') && parse_length(text).is_some())
        {
            bail!(
                Argument,
                "{length} has a unit, but the coordinates are planar; give a bare number in their unit"
            );
        }
        let read = |path: &Path| {
            let text = path.to_str().unwrap_or_default();
            match (
                parse_length(text),
                unknown_unit(text)
                    .filter(|_| !path.exists() && !options.context.held.contains_key(path)),
            ) {
                (Some(length), _) => Spacing::constant(length),
                (_, Some(fault)) => {
                    bail!(Argument, name: "spacing", "the spacing {text} is no file, and {fault}")
                }
                _ => Spacing::read(path, options),
            }
        };
        let spacings = paths.into_iter().map(read).collect::<Result<Vec<_>>>()?;
        Ok(spacings.into_iter().reduce(|a, b| a.minimum(&b)))
    }
}

fn numbers_in(text: &Path) -> Option<Vec<f64>> {
    text.to_str()?.split(',').map(|part| part.trim().parse().ok()).collect()
}

/// What is wrong with a text that is a number followed by letters.
fn unknown_unit(text: &str) -> Option<String> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[number.len()..];
    (!unit.is_empty() && number.trim().parse::<f64>().is_ok() && !number.ends_with('.'))
        .then(|| format!("\"{unit}\" is no unit; a length may end in m or km"))
}
