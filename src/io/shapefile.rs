//! ESRI shapefiles: the geometry in `.shp`, attributes in `.dbf`, and the coordinate system in `.prj`.

use std::io::{Cursor, Read, Seek};
use std::path::Path;

use shapefile::{PolygonRing, ShapeReader};

use super::dbf::Table;
use super::features::{Feature, Features, Meaning, Shape};
use super::prj;
use crate::context::Context;
use crate::crs::Axes;
use crate::domain::Domain;
use crate::error::{Error, Result, bail, error, warning};
use crate::geometry::{Bounds, DATE_LINE_JUMP, Point};
use crate::memory;
use crate::options::Settings;

/// A point of two numbers in the file becomes a record, a path and a segment.
const EXPANSION: usize =
    (2 * size_of::<[f64; 2]>() + 2 * Domain::SEGMENT_BYTES).div_ceil(size_of::<[f64; 2]>());
pub(super) const MAGIC: [u8; 4] = [0, 0, 0x27, 0x0A];
/// The bytes of the file's header, where that gives the file's length and its box, and of a record's header.
const HEADER: usize = 100;
const LENGTH_AT: usize = 24;
const BOX_AT: usize = 36;
const RECORD_HEADER: usize = 8;
/// The kind of a shape, and its box.
const SHAPE_START: usize = 36;

fn damaged(cause: impl std::fmt::Display) -> Error {
    error!(Format, "it cannot be read as a shapefile: {cause}")
}

fn box_in(bytes: &[u8]) -> Bounds {
    let number = |k: usize| f64::from_le_bytes(bytes.as_chunks().0[k]);
    Bounds { low: Point::new(number(0), number(1)), high: Point::new(number(2), number(3)) }
}

fn words_in(bytes: &[u8]) -> usize {
    2 * u32::from_be_bytes(bytes.as_chunks().0[0]) as usize
}

/// A shapefile of the records whose boxes pass a test, their numbers, and how many there are in all.
fn select(
    mut file: impl Read + Seek,
    header: &[u8],
    is_wanted: impl Fn(Bounds) -> bool,
) -> Result<(Vec<u8>, Vec<usize>, usize)> {
    let (mut bytes, mut numbers, mut left) =
        (header.to_vec(), Vec::new(), words_in(&header[LENGTH_AT..]).saturating_sub(HEADER));
    let mut count = 0;
    while left > 0 {
        let start = bytes.len();
        let mut take = |bytes: &mut Vec<u8>, length: usize| match file
            .by_ref()
            .take(length as u64)
            .read_to_end(bytes)
        {
            Ok(read) if read == length => Ok(()),
            Ok(_) => Err(damaged(format_args!("record {count} is cut short"))),
            Err(cause) => Err(error!(Io, "cannot read it: {cause}")),
        };
        take(&mut bytes, RECORD_HEADER)?;
        let length = words_in(&bytes[start + 4..]);
        take(&mut bytes, length.min(SHAPE_START))?;
        if length <= SHAPE_START || is_wanted(box_in(&bytes[start + RECORD_HEADER + 4..])) {
            take(&mut bytes, length.saturating_sub(SHAPE_START))?;
            numbers.push(count);
        } else {
            bytes.truncate(start);
            file.seek_relative((length - SHAPE_START) as i64).map_err(damaged)?;
        }
        (left, count) = (left.saturating_sub(RECORD_HEADER + length), count + 1);
    }
    let words = (bytes.len() / 2) as u32;
    bytes[LENGTH_AT..][..4].copy_from_slice(&words.to_be_bytes());
    Ok((bytes, numbers, count))
}

fn shapes(record: shapefile::Shape) -> Result<Vec<Shape>> {
    // The plain, measured and three-dimensional kinds of each shape share no trait with x and y.
    macro_rules! path {
        ($points:expr) => {
            $points.iter().map(|point| [point.x, point.y]).collect()
        };
    }
    macro_rules! area {
        ($polygon:expr) => {
            vec![Shape::Area(
                $polygon
                    .rings()
                    .iter()
                    .map(|ring| (path!(ring.points()), matches!(ring, PolygonRing::Inner(_))))
                    .collect(),
            )]
        };
    }
    macro_rules! lines {
        ($line:expr) => {
            $line.parts().iter().map(|part| Shape::Line(path!(part))).collect()
        };
    }
    use shapefile::Shape::*;
    Ok(match record {
        NullShape => Vec::new(),
        Polygon(polygon) => area!(polygon),
        PolygonM(polygon) => area!(polygon),
        PolygonZ(polygon) => area!(polygon),
        Polyline(line) => lines!(line),
        PolylineM(line) => lines!(line),
        PolylineZ(line) => lines!(line),
        Point(point) => vec![Shape::Points(path!([point]))],
        PointM(point) => vec![Shape::Points(path!([point]))],
        PointZ(point) => vec![Shape::Points(path!([point]))],
        Multipoint(points) => vec![Shape::Points(path!(points.points()))],
        MultipointM(points) => vec![Shape::Points(path!(points.points()))],
        MultipointZ(points) => vec![Shape::Points(path!(points.points()))],
        Multipatch(_) => bail!(Unsupported, "it is a multipatch; give polygons, lines or points"),
    })
}

/// `window` gives the box, in the file's axes, outside which no record is needed.
pub(super) fn read(
    path: &Path,
    mut file: impl Read + Seek,
    window: &dyn Fn(&Axes) -> Result<Option<Bounds>>,
    settings: &Settings,
    context: &Context,
) -> Result<Features> {
    let mut header = [0; HEADER];
    file.read_exact(&mut header).map_err(damaged)?;
    let axes = prj::beside(path, context)?.0.axes(box_in(&header[BOX_AT..]), settings, context)?;
    let window = window(&axes)?;
    let laps: &[f64] = if axes.is_lonlat { &[0.0, 360.0, -360.0] } else { &[0.0] };
    // A ring round the Earth also holds the pole beyond its box.
    let touches = |own: Bounds, window: Bounds| {
        (axes.is_lonlat && own.width() > DATE_LINE_JUMP)
            || (own.low.y <= window.high.y
                && window.low.y <= own.high.y
                && laps.iter().any(|lap| {
                    own.low.x + lap <= window.high.x && window.low.x <= own.high.x + lap
                }))
    };
    let (bytes, numbers, count) =
        select(file, &header, |own| window.is_none_or(|window| touches(own, window)))?;
    memory::ensure(bytes.len(), EXPANSION, "bytes of shapes")?;
    let records =
        ShapeReader::new(Cursor::new(bytes)).and_then(ShapeReader::read).map_err(damaged)?;
    // The shapes are of use without their attributes, so no fault in those is an error.
    let table =
        prj::companion(path, "dbf", context).map(|bytes| Table::parse(bytes, count)).transpose();
    let table = table.inspect_err(|cause| {
        context.warn(warning!(NotRead, file: &path, "{}: {cause}, so the shapes were read alone", path.display()))
    });
    let (table, mut found, mut refusals) =
        (table.ok().flatten().unwrap_or_default(), Vec::new(), Vec::new());
    for (number, record) in
        numbers.into_iter().zip(records).filter(|(number, _)| !table.is_deleted(*number))
    {
        let meaning = Meaning::of(|name| table.text(number, name), context);
        let meaning = meaning.map_err(|cause| refusals.push((number, cause))).unwrap_or_default();
        let shapes =
            shapes(record).map_err(|error| error.within(format_args!("record {number}")))?;
        found.extend(shapes.into_iter().map(|shape| Feature { shape, meaning, number }));
    }
    if let Some((number, cause)) = refusals.first() {
        context.warn(warning!(
            NotRead,
            "the attributes of {} record(s) were ignored; the first is record {number}: {cause}",
            refusals.len()
        ));
    }
    Features::new(found, axes)
}
