//! Changing settings by name, and telling the caller about them.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::table::{KEYS, Key, OptionInfo, Settings, TABLE};
use super::value::Value;
use super::words::{Coordinates, Model};
use crate::context::Context;
use crate::error::{Code, Error, Result, bail, warning};

#[derive(Clone)]
pub(super) struct Entry {
    pub value: Value,
    chooser: Chooser,
    /// The text that it was given as, if that ends in a unit.
    with_unit: Option<String>,
}

/// Who chose a value.
#[derive(Clone, Copy, PartialEq)]
enum Chooser {
    /// It is the default, or the model's preset.
    Nobody,
    Caller,
    /// A job's file.
    Job,
}

impl OptionInfo {
    fn default_value(&self) -> Value {
        self.parse(self.default).expect("defaults are in range")
    }
}

impl Key {
    pub fn named(name: &str) -> Result<Self> {
        let names = || TABLE.iter().map(|info| info.name);
        let row = names().position(|known| known == name);
        row.map(|row| KEYS[row])
            .ok_or_else(|| Error::unknown(Code::UnknownOption, "option", name, names()))
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].name
    }
}

impl Default for Settings {
    fn default() -> Self {
        let entry = |info: &OptionInfo| Entry {
            value: info.default_value(),
            chooser: Chooser::Nobody,
            with_unit: None,
        };
        Self::new(TABLE.iter().map(entry).collect())
    }
}

/// By name, so that later releases can read them, and only those that were chosen.
impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let chosen = KEYS.iter().filter(|&&key| {
            self.entries[key as usize].chooser != Chooser::Nobody && key != Key::Threads
        });
        Vec::from_iter(chosen.map(|&key| (key.name(), self.text_of(key)))).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let mut settings = Self::default();
        for (name, text) in Vec::<(String, String)>::deserialize(deserializer)? {
            Key::named(&name)
                .and_then(|key| settings.give(key, &text))
                .map_err(serde::de::Error::custom)?;
        }
        Ok(settings)
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = TABLE.iter().map(|info| info.name);
        f.debug_map().entries(names.zip(self.entries.iter().map(|entry| &entry.value))).finish()
    }
}

impl Settings {
    /// Takes the caller's choice. On failure nothing changes.
    pub fn give(&mut self, key: Key, text: &str) -> Result<()> {
        let with_unit = text.ends_with('m').then(|| text.into());
        self.put(
            key,
            Entry { value: TABLE[key as usize].parse(text)?, chooser: Chooser::Caller, with_unit },
        );
        Ok(())
    }

    /// Takes a value from elsewhere, such as a job's file, and says so if that overrules the caller.
    pub fn overrule(
        &mut self,
        key: Key,
        value: impl fmt::Display,
        by: &str,
        context: &Context,
    ) -> Result<()> {
        let value = TABLE[key as usize].parse(&value.to_string())?;
        // No result depends on the threads.
        if value != self.entries[key as usize].value && key != Key::Threads {
            self.warn_of_idle(&[key], &format!("{by} makes it {value}"), context);
        }
        self.put(key, Entry { value, chooser: Chooser::Job, with_unit: None });
        Ok(())
    }

    fn put(&mut self, key: Key, entry: Entry) {
        self.entries[key as usize] = entry;
        if key == Key::Model {
            let presets = Self::new(self.entries.clone()).model.map_or(&[][..], Model::presets);
            for ((info, key), entry) in TABLE.iter().zip(KEYS).zip(&mut self.entries) {
                if entry.chooser == Chooser::Nobody {
                    let preset = presets.iter().find(|preset| preset.0 == *key);
                    entry.value = info
                        .parse(preset.map_or(info.default, |preset| preset.1))
                        .expect("presets are in range");
                }
            }
        }
        *self = Self::new(std::mem::take(&mut self.entries));
    }

    pub fn text_of(&self, key: Key) -> String {
        self.entries[key as usize].value.to_string()
    }

    pub fn with_unit(&self, key: Key) -> Option<&str> {
        self.entries[key as usize].with_unit.as_deref()
    }

    pub fn is_given(&self, key: Key) -> bool {
        self.entries[key as usize].chooser == Chooser::Caller
    }

    fn is_default(&self, key: Key) -> bool {
        self.entries[key as usize].value == TABLE[key as usize].default_value()
    }

    /// Tells the caller why these options have no effect, if they were moved from their defaults.
    pub fn warn_of_idle(&self, keys: &[Key], reason: &str, context: &Context) {
        for &key in keys {
            let Entry { value, chooser, .. } = &self.entries[key as usize];
            if *chooser == Chooser::Caller && !self.is_default(key) {
                context.warn(warning!(IdleOption, name: key.name(), "{}={value} has no effect: {reason}", key.name()));
            }
        }
    }

    /// Whether `coordinates` says that numbers are degrees, if it says.
    pub fn is_lonlat(&self) -> Option<bool> {
        self.coordinates.map(|coordinates| coordinates == Coordinates::Lonlat)
    }

    /// Tells the caller if `coordinates` says otherwise than the thing that it was meant for.
    pub fn warn_of_other_coordinates(&self, is_lonlat: bool, reason: &str, context: &Context) {
        if self.is_lonlat() == Some(!is_lonlat) {
            self.warn_of_idle(&[Key::Coordinates], reason, context);
        }
    }

    /// Whether the caller, or the model, chose a value for an option that differs from the one in other settings.
    pub fn departs_from(&self, other: &Self, key: Key) -> bool {
        let own = &self.entries[key as usize];
        (own.chooser == Chooser::Caller || !self.is_default(key))
            && own.value != other.entries[key as usize].value
    }

    /// The settings that shaped a call's result, each after a blank: the mode, and any that are not the default.
    pub fn summary(&self, call: &str) -> String {
        let call = if call == "refine" { "optimise" } else { call };
        let has_shaped = |&&key: &&Key| {
            TABLE[key as usize].calls.contains(&call)
                && ![Key::Threads, Key::Graph, Key::Parts, Key::InputCrs, Key::InputPositive]
                    .contains(&key)
                && (key == Key::Mode || !self.is_default(key))
        };
        let pair = |&key: &Key| format!(" {}={}", key.name(), self.entries[key as usize].value);
        // Files give it one line, and WKT may have several.
        KEYS.iter().filter(has_shaped).map(pair).collect::<String>().replace(char::is_control, " ")
    }

    pub fn check_size(&self, vertices: f64) -> Result<()> {
        let limit = self.max_vertices;
        if vertices > limit as f64 {
            bail!(
                TooLarge, name: Key::MaxVertices.name(),
                "the spacing calls for {vertices:.1e} vertices or more, but max_vertices is {limit}; \
                 check that it is in the right unit, or raise max_vertices"
            );
        }
        Ok(())
    }
}
