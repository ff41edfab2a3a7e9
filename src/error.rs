//! The one error type.

use std::fmt::Display;

/// What went wrong, in broad terms. The message of the [`Error`] has the detail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is missing, of the wrong length or not understood.
    Argument,
    /// The points or triangles do not form a usable mesh.
    Mesh,
    /// The outline is not closed, crosses itself or holds no sea.
    Domain,
    /// The spacing is not positive and finite, or does not fit the mesh.
    Spacing,
    /// An option is unknown, or its value is not allowed.
    Option,
    /// A file could not be read or written.
    Io,
    /// A file's content is malformed.
    Format,
    /// The input is well formed, but of a kind that covol does not handle.
    Unsupported,
    /// The job is larger than a limit allows.
    TooLarge,
    /// The system would not give the memory that the job may need.
    OutOfMemory,
    /// The progress callback asked to stop.
    Cancelled,
    /// A defect in covol.
    Internal,
}

/// A failure, with a message that names the cause, the place and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The result of a fallible call.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: String) -> Self {
        Self { kind, message }
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Prefixes the message with the file or argument that it is about.
    pub(crate) fn within(self, place: impl Display) -> Self {
        Self::new(self.kind, format!("{place}: {}", self.message))
    }

    /// An unknown name, with the nearest known one.
    pub(crate) fn unknown<'a>(
        kind: ErrorKind,
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let typed: String = name.to_lowercase().chars().take(64).collect();
        let likeness = |candidate: &str| strsim::jaro_winkler(&typed, &candidate.to_lowercase());
        let nearest = known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let hint = nearest.map_or(String::new(), |n| format!("; the nearest is \"{n}\""));
        Self::new(kind, format!("there is no {what} \"{name}\"{hint}"))
    }
}

/// Builds an [`Error`] of a kind from a format string.
macro_rules! error {
    ($kind:ident, $($message:tt)*) => {
        $crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($message)*))
    };
}

/// Returns an [`Error`] of a kind from the enclosing function.
macro_rules! bail {
    ($($error:tt)*) => {
        return Err($crate::error::error!($($error)*))
    };
}

pub(crate) use {bail, error};
