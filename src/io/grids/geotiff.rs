//! GeoTIFF. Only the tiles or strips that a region touches are decoded.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use tiff::decoder::Decoder;
use tiff::tags::{Tag, Type, ValueBuffer};

use super::chunks::Chunks;
use super::geokeys::GeoKeys;
use super::{Axis, Source, gdal};
use crate::context::Context;
use crate::error::{Error, Result, bail, error, warning};
use crate::io::prj;
use crate::io::stated::Stated;

/// GDAL's own tag, which holds a band's scale, offset and unit as XML.
const GDAL_METADATA: u16 = 42112;
/// The kind of image that is the mask of the first one, at its full size.
const MASK: u32 = 4;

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

/// It need not be UTF-8.
fn text(tiff: &mut Tiff, tag: Tag) -> Result<String> {
    let mut buffer = ValueBuffer::empty(Type::ASCII);
    tiff.image_ifd().find_tag_buf(tag, &mut buffer).map_err(damaged)?;
    Ok(String::from_utf8_lossy(buffer.as_bytes())
        .split('\0')
        .next()
        .unwrap_or_default()
        .trim()
        .into())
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

/// A file at its first image, and its size.
fn decoder(path: &Path) -> Result<(Tiff, u64)> {
    let unreadable = |cause| error!(Io, "cannot read it: {cause}");
    let file = File::open(path).map_err(unreadable)?;
    let bytes = file.metadata().map_err(unreadable)?.len();
    Ok((Decoder::new(BufReader::new(file)).map_err(damaged)?, bytes))
}

/// The image that is zero where values are missing. It follows the first, or is in a `.msk` file.
fn mask(path: &Path) -> Result<Option<Chunks>> {
    let (mut tiff, bytes) = decoder(path)?;
    while tiff.more_images() {
        tiff.next_image().map_err(damaged)?;
        if tiff.find_tag_unsigned(Tag::NewSubfileType).map_err(damaged)? == Some(MASK) {
            return Chunks::of(tiff, bytes).map(Some);
        }
    }
    let side = Some(prj::appended(path, ".msk")).filter(|side| side.exists());
    side.map(|side| decoder(&side).and_then(|(tiff, bytes)| Chunks::of(tiff, bytes))).transpose()
}

/// What the keys and tags state of the first band, and its description.
fn stated(tiff: &mut Tiff, keys: &GeoKeys, context: &Context) -> Result<(Stated, String)> {
    let mut stated = Stated {
        name: "the grid".into(),
        units: Vec::from_iter(keys.vertical_unit()),
        vertical: keys.vertical(),
        missing: Vec::from_iter(text(tiff, Tag::GdalNodata)?.parse().ok()),
        ..Stated::default()
    };
    // Without a vertical system, writers leave any number there.
    if let (&[_, _, level, _, _, height], &[_, _, scale], Some(_)) = (
        &reals(tiff, Tag::ModelTiepointTag)?[..],
        &reals(tiff, Tag::ModelPixelScaleTag)?[..],
        stated.vertical,
    ) && scale != 0.0
    {
        (stated.scale, stated.offset) = (Some(scale), Some(height - level * scale));
    }
    let description =
        gdal::read_tag(&text(tiff, Tag::Unknown(GDAL_METADATA))?, &mut stated, context)?;
    Ok((stated, description))
}

pub(super) fn open(path: &Path, context: &Context) -> Result<Source<'static>> {
    let (mut tiff, file_bytes) = decoder(path)?;
    let directory =
        tiff.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag).map_err(damaged)?.unwrap_or_default();
    let keys = GeoKeys {
        directory,
        reals: reals(&mut tiff, Tag::GeoDoubleParamsTag)?,
        texts: text(&mut tiff, Tag::GeoAsciiParamsTag)?,
    };
    let ([corner, steps], half) =
        (placement(&mut tiff)?, if keys.is_at_points() { 0.0 } else { 0.5 });
    let (stated, description) = stated(&mut tiff, &keys, context)?;
    let mut chunks = Chunks::of(tiff, file_bytes)?;
    if chunks.bands > 1 && !description.eq_ignore_ascii_case("elevation") {
        context.warn(warning!(
            MeaningAssumed,
            "it has {} bands, and the first was read; pick another with gdal_translate -b",
            chunks.bands
        ));
    }
    let ([columns, rows], chunk) = (chunks.image, chunks.size);
    let mut mask = mask(path).unwrap_or_else(|cause| {
        context.warn(warning!(NotRead, "any mask of missing values was not used, as what follows the image is unreadable: {cause}"));
        None
    });
    if let Some([across, down]) =
        mask.as_ref().map(|mask| mask.image).filter(|&size| size != chunks.image)
    {
        bail!(Format, "it has {columns} by {rows} values, but its mask has {across} by {down}");
    }
    let block = move |across, down| {
        let mut values = chunks.block(across, down)?;
        if let Some(mask) = &mut mask {
            let marks = values.iter_mut().zip(mask.block(across, down)?);
            marks
                .filter(|(_, mark)| *mark == 0.0 || mark.is_nan())
                .for_each(|(value, _)| *value = f64::NAN);
        }
        Ok(values)
    };
    Ok(Source {
        x: Axis::even("x", corner[0] + half * steps[0], steps[0], columns)?,
        y: Axis::even("y", corner[1] + half * steps[1], steps[1], rows)?,
        declared: keys.declared(),
        stated,
        chunk,
        file_bytes,
        block: Box::new(block),
    })
}
