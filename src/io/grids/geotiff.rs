//! GeoTIFF. Only the tiles or strips that a region touches are decoded.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use super::chunks::Chunks;
use super::geokeys::GeoKeys;
use super::{Axis, Source, value_unit};
use crate::context::Context;
use crate::error::{Error, Result, bail, error};
use crate::io::prj;

/// GDAL's own tag, which holds a band's scale, offset and unit as XML.
const GDAL_METADATA: u16 = 42112;

pub(super) type Tiff = Decoder<BufReader<File>>;

pub(super) fn recognise(start: &[u8]) -> bool {
    matches!(start, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

pub(super) fn damaged(cause: tiff::TiffError) -> Error {
    error!(Format, "it cannot be read as a TIFF: {cause}")
}

fn reals(tiff: &mut Tiff, tag: Tag) -> Result<Vec<f64>> {
    let value = tiff.find_tag(tag).map_err(damaged)?;
    value.map_or(Ok(Vec::new()), |value| value.into_f64_vec().map_err(damaged))
}

fn text(tiff: &mut Tiff, tag: Tag) -> Result<String> {
    let value = tiff.find_tag(tag).map_err(damaged)?;
    value.map_or(Ok(String::new()), |value| value.into_string().map_err(damaged))
}

/// The text of the item with a role, in GDAL's XML.
fn item<'a>(metadata: &'a str, role: &str) -> Option<&'a str> {
    Some(
        metadata
            .split_once(&format!("role=\"{role}\""))?
            .1
            .split_once('>')?
            .1
            .split_once('<')?
            .0
            .trim(),
    )
}

/// The place of the first cell's corner, and the steps along a row and down a column.
fn placement(tiff: &mut Tiff) -> Result<[[f64; 2]; 2]> {
    let [ties, scales, matrix] =
        [Tag::ModelTiepointTag, Tag::ModelPixelScaleTag, Tag::ModelTransformationTag]
            .map(|tag| reals(tiff, tag));
    match (&ties?[..], &scales?[..], &matrix?[..]) {
        (&[i, j, _, x, y, _], &[width, height, ..], _) => {
            Ok([[x - i * width, y + j * height], [width, -height]])
        }
        (_, _, &[width, 0.0, _, x, 0.0, height, _, y, ..]) => Ok([[x, y], [width, height]]),
        ([], _, []) => bail!(
            Format,
            "it is a TIFF that does not say where it lies; place it with gdal_translate -a_ullr"
        ),
        _ => bail!(Unsupported, "its rows do not run along the axes; resample it with gdalwarp"),
    }
}

pub(super) fn open(path: &Path, context: &Context) -> Result<Source<'static>> {
    let unreadable = |cause| error!(Io, "cannot read it: {cause}");
    let file = File::open(path).map_err(unreadable)?;
    let bytes = file.metadata().map_err(unreadable)?.len();
    let mut tiff = Decoder::new(BufReader::new(file)).map_err(damaged)?;
    let directory =
        tiff.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag).map_err(damaged)?.unwrap_or_default();
    let keys = GeoKeys { directory, reals: reals(&mut tiff, Tag::GeoDoubleParamsTag)? };
    let ([corner, steps], half) =
        (placement(&mut tiff)?, if keys.is_at_points() { 0.0 } else { 0.5 });
    let metadata = text(&mut tiff, Tag::Unknown(GDAL_METADATA))?;
    let number = |role: &str, usual: f64| {
        item(&metadata, role).map_or(Ok(usual), |text| {
            text.parse().map_err(|_| error!(Format, "its {role} is \"{text}\", which is no number"))
        })
    };
    let unit = value_unit("the grid", item(&metadata, "unittype").unwrap_or_default(), context)
        .or(keys.vertical_unit());
    let missing = text(&mut tiff, Tag::GdalNodata)?.trim_matches([' ', '\0']).parse::<f64>().ok();
    let mut chunks = Chunks::of(tiff, bytes)?;
    let ([columns, rows], chunk) = (chunks.image, chunks.size);
    let block = move |across, down| {
        let mut values = chunks.block(across, down)?;
        // The mark is text, which may have more or fewer digits than a single-precision value.
        let is_missing = |value: f64| {
            missing.is_some_and(|mark| mark == value || f64::from(mark as f32) == value)
        };
        values.iter_mut().filter(|value| is_missing(**value)).for_each(|value| *value = f64::NAN);
        Ok(values)
    };
    Ok(Source {
        x: Axis::even("x", corner[0] + half * steps[0], steps[0], columns)?,
        y: Axis::even("y", corner[1] + half * steps[1], steps[1], rows)?,
        declared: keys.axes().unwrap_or_else(|cause| prj::unknown(&cause, false, context)),
        scale: number("scale", 1.0)? * unit.unwrap_or(1.0),
        offset: number("offset", 0.0)? * unit.unwrap_or(1.0),
        has_unit: unit.is_some(),
        chunk,
        file_bytes: std::fs::metadata(path).map_or(0, |file| file.len()),
        block: Box::new(block),
    })
}
