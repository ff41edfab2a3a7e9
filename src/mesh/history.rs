//! The record that files carry of the version and options that made a mesh.

use super::Mesh;
use crate::options::Settings;

const SEPARATOR: &str = "; ";

impl Mesh {
    /// Notes a call, such as "optimise", after those that made its input.
    pub(crate) fn record(&mut self, call: &str, settings: &Settings) {
        self.attributes.history = joined(&self.attributes.history, call, settings);
    }

    /// The history, and the call that is writing it.
    pub(crate) fn provenance(&self, settings: &Settings) -> String {
        joined(&self.attributes.history, "write", settings)
    }

    /// The history in a file's provenance, or nothing if another program wrote it.
    pub(crate) fn history_in(text: &str) -> String {
        let is_step = |step: &&str| {
            matches!(
                step.split(' ').collect::<Vec<_>>()[..],
                ["covol", _, "mesh" | "optimise" | "refine" | "cut", ..]
            ) && step.bytes().all(is_plain)
        };
        Vec::from_iter(text.lines().flat_map(|line| line.split(SEPARATOR)).filter(is_step))
            .join(SEPARATOR)
    }
}

/// Safe in a comment of any format.
fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b" =_.+-".contains(&byte)
}

fn joined(history: &str, call: &str, settings: &Settings) -> String {
    let step = format!("covol {} {call}{}", env!("CARGO_PKG_VERSION"), settings.summary(call));
    let step: String =
        step.bytes().map(|byte| if is_plain(byte) { char::from(byte) } else { '_' }).collect();
    if history.is_empty() { step } else { format!("{history}{SEPARATOR}{step}") }
}
