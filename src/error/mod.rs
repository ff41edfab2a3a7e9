//! Errors and warnings, each with a code and a place.

mod code;
mod diagnostic;

use std::fmt::Display;
use std::path::Path;

pub use code::Code;
pub(crate) use diagnostic::Position;
pub use diagnostic::{Diagnostic, Place};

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
#[error("{0}")]
pub struct Error(Box<Diagnostic>);

/// The result of a fallible call.
pub type Result<T> = std::result::Result<T, Error>;

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        debug_assert!(diagnostic.code.kind().is_some(), "{:?} is for warnings", diagnostic.code);
        Self(Box::new(diagnostic))
    }
}

impl Error {
    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.code.kind().unwrap_or(ErrorKind::Internal)
    }

    /// Its code, message and place.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }

    /// Starts the message with the part of the input that it is about.
    pub(crate) fn within(mut self, part: impl Display) -> Self {
        self.0.message = format!("{part}: {}", self.0.message);
        self
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.place.file.get_or_insert_with(|| path.to_owned());
        self.within(path.display())
    }

    pub(crate) fn in_option(mut self, name: &str) -> Self {
        self.0.place.name = Some(name.to_owned());
        self.within(format_args!("option {name}"))
    }

    pub(crate) fn of_panic(panic: &dyn std::any::Any) -> Self {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown");
        let message = format!("covol has a defect ({cause}); please report it, with the input");
        Diagnostic::new(Code::Internal, message).into()
    }

    /// An unknown name, with the nearest known one.
    pub(crate) fn unknown<'a>(
        code: Code,
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let typed: String = name.to_lowercase().chars().take(64).collect();
        let likeness = |candidate: &str| strsim::jaro_winkler(&typed, &candidate.to_lowercase());
        let nearest = known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let hint = nearest.map_or(String::new(), |n| format!("; the nearest is \"{n}\""));
        Diagnostic::new(code, format!("there is no {what} \"{name}\"{hint}")).name(name).into()
    }
}

/// Builds a [`Diagnostic`] from a code, any of `at:`, `file:`, `line:` and `name:`, and a format string.
macro_rules! warning {
    ($code:ident, $($part:ident: $value:expr,)* $message:literal $($arguments:tt)*) => {
        $crate::error::Diagnostic::new($crate::error::Code::$code, format!($message $($arguments)*))
            $(.$part($value))*
    };
}

/// The same for an [`Error`].
macro_rules! error {
    ($($diagnostic:tt)*) => {
        $crate::error::Error::from($crate::error::warning!($($diagnostic)*))
    };
}

/// Returns such an [`Error`] from the enclosing function.
macro_rules! bail {
    ($($error:tt)*) => {
        return Err($crate::error::error!($($error)*))
    };
}

pub(crate) use {bail, error, warning};
