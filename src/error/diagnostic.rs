//! What errors and warnings have in common.

use std::path::{Path, PathBuf};

use super::Code;

/// Where something is wrong, as far as each of these applies.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// In the coordinates that the input was given in; on a sphere, in degrees.
    pub position: Option<[f64; 2]>,
    /// The file that was being read or written.
    pub file: Option<PathBuf>,
    /// The line of that file, counted from 1.
    pub line: Option<usize>,
    /// The option, argument, array, variable or requirement.
    pub name: Option<String>,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// What it is about.
    pub code: Code,
    /// The cause, the place and the remedy, in words that may change between releases.
    pub message: String,
    /// The first place that the message names.
    pub place: Place,
}

impl Diagnostic {
    #[cold]
    pub(crate) fn new(code: Code, message: String) -> Self {
        Self { code, message, place: Place::default() }
    }

    pub(crate) fn at(mut self, position: impl Position) -> Self {
        self.place.position = position.position();
        self
    }

    pub(crate) fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.place.file = Some(path.as_ref().to_owned());
        self
    }

    /// Also starts the message with it.
    pub(crate) fn line(mut self, line: usize) -> Self {
        (self.place.line, self.message) = (Some(line), format!("line {line}: {}", self.message));
        self
    }

    pub(crate) fn name(mut self, name: impl ToString) -> Self {
        self.place.name = Some(name.to_string());
        self
    }
}

/// What can say where something is.
pub(crate) trait Position {
    fn position(self) -> Option<[f64; 2]>;
}

impl Position for [f64; 2] {
    fn position(self) -> Option<[f64; 2]> {
        Some(self)
    }
}

impl<T: Position> Position for Option<T> {
    fn position(self) -> Option<[f64; 2]> {
        self?.position()
    }
}
