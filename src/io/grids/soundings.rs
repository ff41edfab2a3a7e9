//! Scattered soundings as text: x, y and z on each line, after a line of names if there is one.

use crate::context::Context;
use crate::error::{Result, bail};
use crate::io::text::{Cursor, ROW_BYTES};
use crate::memory;

/// No row is shorter than "0 0 0" and its end.
const EXPANSION: usize = ROW_BYTES.div_ceil(6);

fn row(text: &mut Cursor) -> Result<[f64; 3]> {
    let mut number = || text.real().inspect(|_| _ = text.take(b';'));
    Ok([number()?, number()?, number()?])
}

/// The names of the columns, and a cursor at the first row.
fn start(text: &[u8]) -> (String, Cursor<'_>) {
    let (mut text, mut names) = (Cursor::listed(text), String::new());
    if text.find_content() && text.clone().real().is_err() {
        names = String::from_utf8_lossy(text.rest_of_line()).to_lowercase();
        text.next_line();
    }
    (names, text)
}

/// A mesh's file has a row of two counts among its first.
pub(super) fn recognise(text: &[u8]) -> bool {
    let mut text = start(text).1;
    (0..2).all(|_| text.find_content() && row(&mut text).inspect(|_| text.next_line()).is_ok())
}

pub(super) fn read(text: &[u8], context: &Context) -> Result<Vec<[f64; 3]>> {
    memory::ensure(text.len(), EXPANSION, "bytes of text")?;
    let (names, text) = start(text);
    let first = names.split(|letter: char| !letter.is_alphabetic()).find(|name| !name.is_empty());
    if first.is_some_and(|name| name == "y" || name.starts_with("lat") || name.starts_with("north"))
    {
        bail!(
            Format,
            "its columns are {names}; give x or longitude first, then y or latitude, then z"
        );
    }
    let (mut text, mut rows) = (text.watched_by(context), Vec::new());
    while text.find_content() {
        text.report(rows.len())?;
        let [x, y, z] = row(&mut text)?;
        if !text.at_line_end() || !(x + y).is_finite() {
            return Err(text
                .error("expected x, y and z alone, as finite numbers with a point for decimals"));
        }
        rows.push([x, y, z]);
        text.next_line();
    }
    Ok(rows)
}
