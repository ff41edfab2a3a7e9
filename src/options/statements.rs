//! What the caller states of one input alone, in the options `input_crs` and `input_positive`.

use std::path::Path;

use super::{Key, Settings};
use crate::error::{Result, bail};

/// The parts of a text between semicolons, each `VALUE` or `NAME=VALUE`. A coordinate system has signs of its own.
pub(crate) fn statements(text: &str) -> impl Iterator<Item = (Option<&str>, &str)> {
    let mut is_quoted = false;
    let is_end = move |character| {
        is_quoted ^= character == '"';
        character == ';' && !is_quoted
    };
    let parts = text.split(is_end).map(str::trim).filter(|part| !part.is_empty());
    parts.map(|part| match part.split_once('=') {
        Some((name, value)) if !name.starts_with('+') && !name.contains('"') => {
            (Some(name.trim()), value.trim())
        }
        _ => (None, part),
    })
}

fn general(text: &Option<String>) -> Option<&str> {
    statements(text.as_deref()?).filter(|part| part.0.is_none()).last().map(|part| part.1)
}

impl Settings {
    /// The settings for reading one input, in which what is stated of it holds for all.
    pub fn for_input(&self, path: &Path) -> Self {
        let mut own = self.clone();
        for text in [&mut own.input_crs, &mut own.input_positive].into_iter().flatten() {
            let about =
                statements(text).filter(|part| part.0.is_some_and(|name| is_meant(name, path)));
            if let Some((_, value)) = about.last() {
                *text = value.to_owned();
            }
        }
        own
    }

    pub fn stated_system(&self) -> Option<&str> {
        general(&self.input_crs)
    }

    /// Whether the input's values are stated to be positive down.
    pub fn stated_sense(&self) -> Result<Option<bool>> {
        match general(&self.input_positive).map(str::to_lowercase).as_deref() {
            None => Ok(None),
            Some(word @ ("up" | "down")) => Ok(Some(word == "down")),
            Some(word) => {
                bail!(Option, name: Key::InputPositive.name(), "option input_positive cannot be \"{word}\"; it takes up or down")
            }
        }
    }

    /// Refuses a statement about a file that is none of a job's inputs.
    pub fn check_statements(&self, inputs: &[&Path]) -> Result<()> {
        for (key, text) in
            [(Key::InputCrs, &self.input_crs), (Key::InputPositive, &self.input_positive)]
        {
            let mut names =
                statements(text.as_deref().unwrap_or_default()).filter_map(|part| part.0);
            if let Some(name) = names.find(|name| !inputs.iter().any(|path| is_meant(name, path))) {
                let known =
                    Vec::from_iter(inputs.iter().map(|path| path.to_string_lossy())).join(", ");
                bail!(Option, name: key.name(), "option {} names {name}, which is none of the inputs: {known}", key.name());
            }
        }
        Ok(())
    }
}

/// A file may be named without its folders.
fn is_meant(name: &str, path: &Path) -> bool {
    let name = Path::new(name);
    path.ends_with(name.strip_prefix(".").unwrap_or(name))
}
