//! The record that files carry of the version and options that made a mesh.

use super::Mesh;
use crate::options::Options;

const SEPARATOR: &str = "; ";

impl Mesh {
    /// Notes a call, such as "optimise", after those that made `input`.
    pub(crate) fn record(&mut self, input: &str, call: &str, options: &Options) {
        self.history = joined(input, call, options);
    }

    /// The history, and the call that is writing it.
    pub(crate) fn provenance(&self, options: &Options) -> String {
        joined(&self.history, "write", options)
    }

    /// The history in a file's provenance, or nothing if another program wrote it.
    pub(crate) fn history_in(text: &str) -> String {
        let is_step = |step: &&str| {
            matches!(step.split(' ').collect::<Vec<_>>()[..], ["covol", _, "mesh" | "optimise", ..])
                && step.bytes().all(is_plain)
        };
        Vec::from_iter(text.lines().flat_map(|line| line.split(SEPARATOR)).filter(is_step))
            .join(SEPARATOR)
    }
}

/// Safe in a comment of any format.
fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b" =_.+-".contains(&byte)
}

fn joined(history: &str, call: &str, options: &Options) -> String {
    let step = format!("covol {} {call}{}", env!("CARGO_PKG_VERSION"), options.summary(call));
    let step: String =
        step.bytes().map(|byte| if is_plain(byte) { char::from(byte) } else { '_' }).collect();
    if history.is_empty() { step } else { format!("{history}{SEPARATOR}{step}") }
}
