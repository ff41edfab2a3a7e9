//! The `covol` program.

mod arguments;
mod commands;
mod help;
mod jigsaw;
mod progress;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

fn main() -> ExitCode {
    let words = match jigsaw::arguments() {
        Ok(words) => words,
        Err(code) => return code,
    };
    match commands::run(&arguments::command().get_matches_from(words)) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader of a pipe, such as `head`, has all that it wants.
        Err(error)
            if error
                .downcast_ref::<io::Error>()
                .is_some_and(|e| e.kind() == ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            let failure = error.downcast_ref::<covol::JigsawError>();
            let cause = failure.map(|failure| &failure.error).or(error.downcast_ref());
            progress::tell("error", &error, cause.map(|cause| cause.diagnostic().code));
            if let Some(failure) = failure {
                return ExitCode::from(failure.code);
            }
            let kind = cause.map(covol::Error::kind);
            ExitCode::from(if kind == Some(covol::ErrorKind::Option) { 2 } else { 1 })
        }
    }
}
