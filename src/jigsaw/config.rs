//! The syntax of a `.jig` file: `KEY = value` lines.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::error::{Error, Result, error};
use crate::io::text::Cursor;

#[derive(Clone)]
struct Setting {
    key: String,
    value: String,
    /// In its file, if it has one.
    line: Option<usize>,
    is_used: Cell<bool>,
}

/// It remembers which keys were asked for, so that the rest can be named.
#[derive(Clone, Default)]
pub(super) struct Config(Vec<Setting>);

impl Config {
    pub fn parse(text: &[u8]) -> Result<Self> {
        let (mut text, mut config) = (Cursor::new(text), Self::default());
        while text.find_content() {
            // A path may hold the characters that start a remark, unless a blank comes before them.
            let content = String::from_utf8_lossy(text.whole_line()).replace(['\t', '\u{A0}'], " ");
            let content = [" #", " !"]
                .iter()
                .fold(&content[..], |content, mark| content.split(mark).next().unwrap_or(content));
            let Some((key, value)) = content.split_once('=') else {
                return Err(error!(
                    Option,
                    line: text.line(), "expected KEY = value, but found {}",
                    text.excerpt()
                ));
            };
            config.set(key, value, Some(text.line()));
            text.next_line();
        }
        Ok(config)
    }

    pub fn set(&mut self, key: &str, value: &str, line: Option<usize>) {
        let key = key.trim().to_ascii_uppercase().replace('-', "_");
        self.0.retain(|earlier| earlier.key != key);
        let value = value.trim().trim_end_matches(';').trim_end().into();
        self.0.push(Setting { key, value, line, is_used: Cell::new(false) });
    }

    fn get<T>(
        &self,
        key: &str,
        wanted: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(setting) = self.0.iter().find(|setting| setting.key == key) else {
            return Ok(None);
        };
        setting.is_used.set(true);
        let refusal = || -> Error {
            let complaint = format!("{key} is \"{}\"; it must be {wanted}", setting.value);
            match setting.line {
                Some(line) => error!(Option, line: line, "{complaint}"),
                None => error!(Option, name: key, "{complaint}"),
            }
        };
        parse(&setting.value).map(Some).ok_or_else(refusal)
    }

    /// A value, without counting its key as used.
    pub fn peek(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|setting| setting.key == key).map(|setting| setting.value.as_str())
    }

    pub fn path(&self, key: &str) -> Result<Option<PathBuf>> {
        Ok(self
            .get(key, "a path", |value| Some(PathBuf::from(value)))?
            .filter(|path| !path.as_os_str().is_empty()))
    }

    pub fn number(&self, key: &str, range: RangeInclusive<f64>) -> Result<Option<f64>> {
        let parse = |value: &str| {
            let mut text = Cursor::new(value.as_bytes());
            text.real().ok().filter(|number| range.contains(number) && text.at_line_end())
        };
        self.get(key, &format!("a number from {} to {}", range.start(), range.end()), parse)
    }

    /// Whether the value is the first of two words.
    pub fn choice(&self, key: &str, words: [&str; 2]) -> Result<Option<bool>> {
        let parse = |value: &str| {
            words
                .iter()
                .position(|word| value.to_ascii_uppercase().contains(word))
                .map(|place| place == 0)
        };
        self.get(key, &words.join(" or "), parse)
    }

    pub fn switch(&self, key: &str, default: bool) -> Result<bool> {
        Ok(self.choice(key, ["TRUE", "FALSE"])?.unwrap_or(default))
    }

    pub fn unused_keys(&self) -> Vec<&str> {
        self.0
            .iter()
            .filter(|setting| !setting.is_used.get())
            .map(|setting| setting.key.as_str())
            .collect()
    }
}
