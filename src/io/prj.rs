//! The `.prj` file beside a shapefile or an ESRI grid, and the other files that accompany an input.

use std::path::{Path, PathBuf};

use super::stated::Declared;
use super::text;
use crate::context::Context;
use crate::crs::{Axes, System, Vertical};
use crate::error::{Result, warning};

/// The path with more at the end of its name.
pub(super) fn appended(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// The contents of the file with the same name and another ending, in either case.
pub(super) fn companion(path: &Path, ending: &str, context: &Context) -> Option<Vec<u8>> {
    contents(
        &[ending.to_lowercase(), ending.to_uppercase()].map(|end| path.with_extension(end)),
        path,
        context,
    )
}

/// The first of some companions of `path`. One that is there but cannot be read gets a warning.
pub(super) fn contents(names: &[PathBuf], path: &Path, context: &Context) -> Option<Vec<u8>> {
    let mut fault = None;
    for name in names {
        match std::fs::read(name) {
            Ok(bytes) => return Some(bytes),
            // A link that leads nowhere is there too.
            Err(cause) if name.symlink_metadata().is_ok() => fault = fault.or(Some((name, cause))),
            Err(_) => {}
        }
    }
    if let Some((name, cause)) = fault {
        context.warn(
            warning!(NotRead, file: name, "{}: cannot read it: {cause}, so {} was read without it",
                name.display(),
                path.display()
            ),
        );
    }
    None
}

pub(super) fn beside(path: &Path, context: &Context) -> Result<(Declared, Option<Vertical>)> {
    let Some(bytes) = companion(path, "prj", context) else { return Ok(Default::default()) };
    let bytes = text::decode(bytes).map_err(|error| error.within("its .prj file"))?;
    let definition = String::from_utf8_lossy(&bytes);
    Ok((declared_in(&definition), Vertical::from_wkt(&definition)))
}

pub(super) fn declared_in(definition: &str) -> Declared {
    let upper = definition.trim().to_uppercase();
    if ["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"].iter().any(|kind| upper.starts_with(kind)) {
        return Some(Axes::plain(false)).into();
    }
    // Old ArcInfo files say "Projection GEOGRAPHIC".
    let is_lonlat =
        upper.starts_with("GEOG") || upper.split_whitespace().nth(1) == Some("GEOGRAPHIC");
    Declared::system(System::parse(definition), is_lonlat)
}
