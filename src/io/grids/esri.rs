//! ESRI ASCII grids: a header of named numbers, and then the rows from north to south.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Axis, Source};
use crate::context::Context;
use crate::error::{Result, bail, error};
use crate::io::stated::Stated;
use crate::io::text::{self, Cursor};
use crate::io::{prj, read_whole};
use crate::memory;

/// The mark of a missing value, if the header gives none.
const USUAL_NODATA: f64 = -9999.0;
const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

/// Takes the name at the start of a line of the header.
fn take_key(text: &mut Cursor) -> Option<&'static str> {
    text.find_content();
    let line = text.rest_of_line();
    let length =
        line.iter().take_while(|byte| byte.is_ascii_alphabetic() || **byte == b'_').count();
    let key = KEYS.into_iter().find(|key| key.as_bytes().eq_ignore_ascii_case(&line[..length]))?;
    text.skip(length, 0);
    Some(key)
}

pub(super) fn recognise(start: &[u8]) -> bool {
    text::decode(start.to_vec()).is_ok_and(|text| take_key(&mut Cursor::new(&text)).is_some())
}

pub(super) fn open(path: &Path, context: &Context) -> Result<Source<'static>> {
    let bytes = text::decode(read_whole(path, context)?)?;
    let (mut text, mut header) = (Cursor::new(&bytes).watched_by(context), BTreeMap::new());
    while let Some(key) = take_key(&mut text) {
        if header.insert(key, text.real()?).is_some() || !text.at_line_end() {
            return Err(text.error(format_args!("{key} must be given once, with one number")));
        }
    }
    let get = |key: &str| {
        header.get(key).copied().ok_or_else(|| error!(Format, "the header has no {key}"))
    };
    let (columns, rows) = (get("ncols")?, get("nrows")?);
    if columns.fract() != 0.0
        || rows.fract() != 0.0
        || columns.min(rows) < 2.0
        || columns * rows > bytes.len() as f64
    {
        bail!(
            Format,
            "the header announces {columns} by {rows} values; a grid has at least two each way, and no more than its file can hold"
        );
    }
    let [width, height] = ["dx", "dy"].map(|key| get(key).or_else(|_| get("cellsize")));
    let (width, height, columns, rows) = (width?, height?, columns as usize, rows as usize);
    if width.min(height) <= 0.0 {
        bail!(Format, "the cells are {width} by {height}; their size must be positive");
    }
    let west = get("xllcenter").or_else(|_| get("xllcorner").map(|corner| corner + 0.5 * width))?;
    let south =
        get("yllcenter").or_else(|_| get("yllcorner").map(|corner| corner + 0.5 * height))?;

    memory::ensure(columns * rows, size_of::<f64>(), "grid nodes")?;
    let mut values = Vec::with_capacity(columns * rows);
    while text.find_content() {
        if values.len() == columns * rows {
            return Err(text.error(format_args!(
                "there are more than the {columns} by {rows} values that the header announces"
            )));
        }
        text.report(values.len())?;
        values.push(text.real()?);
    }
    if values.len() < columns * rows {
        bail!(
            Format,
            "there are {} values, but the header announces {columns} by {rows}; the file is cut short",
            values.len()
        );
    }
    let block = move |[first, last]: [usize; 2], [top, bottom]: [usize; 2]| {
        Ok((top..=bottom).flat_map(|row| &values[row * columns..][first..=last]).copied().collect())
    };
    let (declared, vertical) = prj::beside(path, context)?;
    let missing = vec![get("nodata_value").unwrap_or(USUAL_NODATA)];
    Ok(Source {
        x: Axis::even("x", west, width, columns)?,
        y: Axis::even("y", south + height * (rows - 1) as f64, -height, rows)?,
        declared,
        stated: Stated { name: "the grid".into(), vertical, missing, ..Stated::default() },
        chunk: [1; 2],
        file_bytes: (columns * rows) as u64,
        block: Box::new(block),
    })
}
