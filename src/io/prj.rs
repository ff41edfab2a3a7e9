//! The `.prj` file beside a shapefile or an ESRI grid.

use std::path::Path;

use super::text;
use crate::context::Context;
use crate::crs::{Axes, System};
use crate::error::{Error, Result, warning};

/// The contents of the file with the same name and another ending, in either case. One that is
/// there but cannot be read gets a warning.
pub(super) fn companion(path: &Path, ending: &str, context: &Context) -> Option<Vec<u8>> {
    let mut fault = None;
    for name in [ending.to_lowercase(), ending.to_uppercase()].map(|end| path.with_extension(end)) {
        match std::fs::read(&name) {
            Ok(bytes) => return Some(bytes),
            // A link that leads nowhere is there too.
            Err(cause) if name.symlink_metadata().is_ok() => fault = fault.or(Some((name, cause))),
            Err(_) => {}
        }
    }
    if let Some((name, cause)) = fault {
        context.warn(
            warning!(NotRead, file: &name, "{}: cannot read it: {cause}, so {} was read without it",
                name.display(),
                path.display()
            ),
        );
    }
    None
}

/// The axes of a file whose system cannot be used. Alone it can still be meshed.
pub(super) fn unknown(cause: &Error, is_lonlat: bool, context: &Context) -> Option<Axes> {
    let axes = Axes::plain(is_lonlat);
    context.warn(warning!(CoordinatesAssumed, "{cause}; the file was taken to be in {axes}"));
    Some(axes)
}

pub(super) fn beside(path: &Path, context: &Context) -> Result<Option<Axes>> {
    let Some(bytes) = companion(path, "prj", context) else { return Ok(None) };
    let bytes = text::decode(bytes).map_err(|error| error.within("its .prj file"))?;
    let definition = String::from_utf8_lossy(&bytes);
    let upper = definition.trim().to_uppercase();
    if ["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"].iter().any(|kind| upper.starts_with(kind)) {
        return Ok(Some(Axes::plain(false)));
    }
    // Old ArcInfo files say "Projection GEOGRAPHIC".
    let is_lonlat =
        upper.starts_with("GEOG") || upper.split_whitespace().nth(1) == Some("GEOGRAPHIC");
    Ok(System::parse(&definition)
        .map_or_else(|cause| unknown(&cause, is_lonlat, context), |system| Some(system.into())))
}
