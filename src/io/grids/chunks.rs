//! The tiles or strips of a TIFF. The `tiff` crate's own decoder fails on some LZW tiles, and on the
//! tiles that GDAL leaves out of a sparse file.

use std::io::{Read, Seek, SeekFrom};

use tiff::tags::{ByteOrder, Tag};

use super::geotiff::{Tiff, damaged};
use crate::error::{Error, Result, bail, error};
use crate::memory;

const OTHER_METHODS: [(u16, &str); 4] =
    [(7, "JPEG"), (34887, "LERC"), (34925, "LZMA"), (50001, "WebP")];
/// Each value is stored less the one before it; or each byte, with a row's bytes sorted by their rank.
const BY_VALUES: u16 = 2;
const BY_BYTES: u16 = 3;

#[derive(Clone, Copy, PartialEq)]
enum Compression {
    None,
    Lzw,
    Deflate,
    PackBits,
    Zstandard,
}

impl Compression {
    fn most_values_a_byte(self) -> usize {
        if self == Self::Zstandard { 32768 } else { 4096 }
    }
}

pub(super) struct Chunks {
    tiff: Tiff,
    /// Columns and rows: of the image, and of a chunk.
    pub image: [usize; 2],
    pub size: [usize; 2],
    /// Only the first is read.
    pub bands: usize,
    /// So many bands have their values side by side in a chunk.
    stride: usize,
    /// Each chunk's place and length in the file.
    spans: Vec<(u64, u64)>,
    compression: Compression,
    predictor: u16,
    bits: usize,
    convert: fn(u64) -> f64,
}

fn conversion(format: u16, bits: u16) -> Result<fn(u64) -> f64> {
    Ok(match (format, bits) {
        (1, 1 | 8) => |raw| (raw as u8).into(),
        (1, 16) => |raw| (raw as u16).into(),
        (1, 32) => |raw| (raw as u32).into(),
        (2, 8) => |raw| (raw as i8).into(),
        (2, 16) => |raw| (raw as i16).into(),
        (2, 32) => |raw| (raw as i32).into(),
        (2, 64) => |raw| raw as i64 as f64,
        (3, 32) => |raw| f32::from_bits(raw as u32).into(),
        (3, 64) => f64::from_bits,
        _ => bail!(
            Unsupported,
            "its values have {bits} bits and the sample format {format}; rewrite it with gdal_translate -ot Float32"
        ),
    })
}

/// A signed count comes before bytes that are copied, or before one that is repeated.
fn unpack_bits(mut stored: &[u8], needed: usize, bytes: &mut Vec<u8>) {
    while let [count, rest @ ..] = stored
        && bytes.len() < needed
    {
        let (taken, times) = match count.cast_signed() {
            i8::MIN => (0, 0),
            count @ 0.. => (usize::from(count.unsigned_abs()) + 1, 1),
            count => (1, usize::from(count.unsigned_abs()) + 1),
        };
        let Some((run, after)) = rest.split_at_checked(taken) else { return };
        (0..times).for_each(|_| bytes.extend(run));
        stored = after;
    }
}

impl Chunks {
    pub fn of(mut tiff: Tiff, file_bytes: u64) -> Result<Self> {
        // Some tags have a number for each band.
        let mut number = |tag| {
            let numbers: Vec<u16> =
                tiff.find_tag_unsigned_vec(tag).map_err(damaged)?.unwrap_or_default();
            Ok::<u16, Error>(numbers.first().copied().unwrap_or(1))
        };
        let compression = match number(Tag::Compression)? {
            1 => Compression::None,
            5 => Compression::Lzw,
            8 | 32946 => Compression::Deflate,
            32773 => Compression::PackBits,
            50000 => Compression::Zstandard,
            other => {
                let name = OTHER_METHODS
                    .iter()
                    .find(|known| known.0 == other)
                    .map_or(format!("method {other}"), |known| known.1.into());
                bail!(
                    Unsupported,
                    "it is compressed with {name}, which covol cannot read; rewrite it with gdal_translate -co COMPRESS=DEFLATE"
                );
            }
        };
        let bands = usize::from(number(Tag::SamplesPerPixel)?).max(1);
        let stride = if number(Tag::PlanarConfiguration)? == 1 { bands } else { 1 };
        let (bits, predictor) = (number(Tag::BitsPerSample)?, number(Tag::Predictor)?);
        let convert = conversion(number(Tag::SampleFormat)?, bits)?;
        let [image, mut size] = [tiff.dimensions().map_err(damaged)?, tiff.chunk_dimensions()]
            .map(|(x, y)| [x as usize, y as usize]);
        let is_tiled = tiff.find_tag(Tag::TileOffsets).map_err(damaged)?.is_some();
        size[1] = if is_tiled { size[1] } else { size[1].min(image[1]) };
        let tags = if is_tiled {
            [Tag::TileOffsets, Tag::TileByteCounts]
        } else {
            [Tag::StripOffsets, Tag::StripByteCounts]
        };
        let [places, lengths] = tags.map(|tag| tiff.get_tag_u64_vec(tag).map_err(damaged));
        let spans = Vec::from_iter(places?.into_iter().zip(lengths?));
        if size.contains(&0)
            || spans.len() < image[0].div_ceil(size[0]) * image[1].div_ceil(size[1])
            || (size[0] * size[1] / compression.most_values_a_byte()) as u64 > file_bytes
        {
            bail!(
                Format,
                "it announces {image:?} values in blocks of {size:?}, which the file does not hold"
            );
        }
        memory::ensure(size[0] * size[1], (2 + stride) * size_of::<f64>(), "values in a tile")?;
        Ok(Self {
            tiff,
            image,
            size,
            bands,
            stride,
            spans,
            compression,
            predictor,
            bits: bits.into(),
            convert,
        })
    }

    /// At least `needed` bytes of a chunk, or none if it was never written.
    fn bytes(&mut self, index: usize, needed: usize) -> Result<Vec<u8>> {
        let ((place, length), file, mut stored) =
            (self.spans[index], self.tiff.inner(), Vec::new());
        let read = file
            .seek(SeekFrom::Start(place))
            .and_then(|_| file.take(length).read_to_end(&mut stored));
        read.map_err(|cause| error!(Io, "cannot read it: {cause}"))?;
        let mut bytes = Vec::new();
        // Whatever stops a decoder, the data are short.
        match self.compression {
            _ if length == 0 => return Ok(bytes),
            Compression::None => bytes = stored,
            Compression::Deflate => {
                _ = flate2::read::ZlibDecoder::new(&stored[..])
                    .take(needed as u64)
                    .read_to_end(&mut bytes)
            }
            Compression::PackBits => unpack_bits(&stored, needed, &mut bytes),
            Compression::Zstandard => {
                if let Ok(decoder) = ruzstd::decoding::StreamingDecoder::new(&stored[..]) {
                    _ = decoder.take(needed as u64).read_to_end(&mut bytes)
                }
            }
            Compression::Lzw => {
                _ = weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
                    .into_vec(&mut bytes)
                    .decode(&stored)
            }
        }
        if bytes.len() < needed {
            bail!(Format, "its tile or strip {index} is damaged or cut short");
        }
        Ok(bytes)
    }

    fn decode_row(&self, row: &mut [u8], values: &mut Vec<f64>) {
        let (count, width, stride) = (self.size[0], self.bits / 8, self.stride);
        values.clear();
        if self.bits == 1 {
            let bit = |place: usize| row[place / 8] >> (7 - place % 8) & 1;
            return values.extend((0..count).map(|value| f64::from(bit(value * stride))));
        }
        if self.predictor == BY_BYTES {
            (stride..row.len()).for_each(|k| row[k] = row[k].wrapping_add(row[k - stride]));
        }
        let is_little = self.tiff.byte_order() == ByteOrder::LittleEndian;
        let byte = |value: usize, rank: usize| match self.predictor {
            BY_BYTES => row[(rank * count + value) * stride],
            _ => row[value * stride * width + if is_little { width - 1 - rank } else { rank }],
        };
        let mut last = 0u64;
        values.extend((0..count).map(|value| {
            let raw = (0..width).fold(0, |raw, rank| raw << 8 | u64::from(byte(value, rank)));
            last = if self.predictor == BY_VALUES { last.wrapping_add(raw) } else { raw };
            (self.convert)(last)
        }));
    }

    /// The values from a first to a last column and row. Those that were never written are NaN.
    pub fn block(&mut self, columns: [usize; 2], rows: [usize; 2]) -> Result<Vec<f64>> {
        let ([width, height], block_width) = (self.size, columns[1] - columns[0] + 1);
        let (mut block, mut values) =
            (vec![f64::NAN; block_width * (rows[1] - rows[0] + 1)], Vec::new());
        for down in rows[0] / height..=rows[1] / height {
            for across in columns[0] / width..=columns[1] / width {
                let (left, top, row_bytes) =
                    (across * width, down * height, (width * self.stride * self.bits).div_ceil(8));
                let mut bytes = self.bytes(
                    down * self.image[0].div_ceil(width) + across,
                    row_bytes * height.min(rows[1] + 1 - top),
                )?;
                let (first, last) = (columns[0].max(left), columns[1].min(left + width - 1));
                for (row, stored) in (top..top + height)
                    .zip(bytes.chunks_exact_mut(row_bytes))
                    .filter(|(row, _)| (rows[0]..=rows[1]).contains(row))
                {
                    self.decode_row(stored, &mut values);
                    block[(row - rows[0]) * block_width + first - columns[0]..][..=last - first]
                        .copy_from_slice(&values[first - left..=last - left]);
                }
            }
        }
        Ok(block)
    }
}
