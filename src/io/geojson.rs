//! GeoJSON outlines.

use geojson::{GeoJson, Geometry, GeometryValue, Position};

use super::features::{self, Feature, Features, Meaning, Path, Shape};
use super::stated::Declared;
use super::text::Cursor;
use crate::context::Context;
use crate::crs::{Axes, System};
use crate::domain::Domain;
use crate::error::{Result, bail, error, warning};
use crate::memory;
use crate::options::Settings;

/// The shortest position, "[0,0],", becomes three JSON values, a position and a segment.
const EXPANSION: usize =
    (3 * size_of::<serde_json::Value>() + size_of::<Position>() + Domain::SEGMENT_BYTES)
        .div_ceil(6);

/// The words of the standard, which is strict about their case.
const WORDS: [&str; 20] = [
    "type",
    "features",
    "geometry",
    "geometries",
    "coordinates",
    "properties",
    "crs",
    "role",
    "tag",
    "spacing",
    "name",
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
];

pub(super) fn recognise(text: &[u8]) -> bool {
    let mut cursor = Cursor::new(text);
    while cursor.find_content() && cursor.take(b'/') {
        cursor.next_line();
    }
    cursor.take(b'{')
}

/// Strict JSON from what people save: without remarks or D exponents, and with the standard's words in
/// their own case. Every byte keeps its line and column.
fn tidied(text: &[u8]) -> Vec<u8> {
    let (mut text, mut at) = (text.to_vec(), 0);
    while at < text.len() {
        let rest = &mut text[at..];
        at += match rest {
            [b'"', inner @ ..] => {
                let mut end = 0;
                while let Some(&byte) = inner.get(end).filter(|&&byte| byte != b'"') {
                    end += 1 + usize::from(byte == b'\\');
                }
                let length = end.min(inner.len());
                if let Some(word) =
                    WORDS.iter().find(|word| word.as_bytes().eq_ignore_ascii_case(&inner[..length]))
                {
                    inner[..length].copy_from_slice(word.as_bytes());
                }
                end + 2
            }
            [b'#' | b'!', ..] | [b'/', b'/', ..] => rest
                .iter_mut()
                .take_while(|byte| !b"\r\n".contains(byte))
                .map(|byte| *byte = b' ')
                .count(),
            [0xC2, 0xA0, ..] => rest[..2].iter_mut().map(|byte| *byte = b' ').count(),
            [byte, ..] => {
                *byte =
                    if byte.eq_ignore_ascii_case(&b'd') { b'e' } else { byte.to_ascii_lowercase() };
                1
            }
            [] => 1,
        };
    }
    text
}

pub(super) fn read(text: &[u8], settings: &Settings, context: &Context) -> Result<Features> {
    memory::ensure(text.len(), EXPANSION, "bytes of GeoJSON")?;
    let parsed: GeoJson = String::from_utf8_lossy(&tidied(text))
        .parse()
        .map_err(|cause| error!(Format, "it is not GeoJSON: {cause}"))?;
    let (members, items) = match parsed {
        GeoJson::Geometry(geometry) => {
            (geometry.foreign_members.clone(), vec![(Some(geometry), None)])
        }
        GeoJson::Feature(feature) => {
            (feature.foreign_members, vec![(feature.geometry, feature.properties)])
        }
        GeoJson::FeatureCollection(all) => (
            all.foreign_members,
            all.features.into_iter().map(|f| (f.geometry, f.properties)).collect(),
        ),
    };
    let mut found = Vec::new();
    for (number, (geometry, properties)) in items.into_iter().enumerate() {
        let mut collect = || {
            let text = |name: &str| {
                let value = properties.as_ref()?.get(name).filter(|value| !value.is_null())?;
                Some(value.as_str().map_or_else(|| value.to_string(), str::to_owned))
            };
            let meaning = Meaning::of(text, context)?;
            let mut pending: Vec<&Geometry> = geometry.iter().collect();
            while let Some(geometry) = pending.pop() {
                found.extend(shapes(geometry, &mut pending)?.into_iter().map(|shape| Feature {
                    shape,
                    meaning,
                    number,
                }));
            }
            Ok(())
        };
        collect()
            .map_err(|error: crate::error::Error| error.within(format_args!("feature {number}")))?;
    }
    // The standard has only degrees, but older files name another system.
    let declared = match members
        .as_ref()
        .and_then(|members| members.get("crs"))
        .filter(|crs| !crs.is_null())
    {
        Some(crs) => {
            let given = &crs["properties"];
            let name =
                [&given["name"], crs].iter().find_map(|name| name.as_str().map(str::to_owned));
            let name = name
                .or_else(|| given.get("code").map(|code| format!("EPSG:{code}")))
                .unwrap_or_else(|| crs.to_string());
            Declared::system(System::parse(&name), false)
        }
        None => features::are_in_range(&mut found).then(|| Axes::plain(true)).into(),
    };
    let axes = declared.axes(features::extent(&mut found), settings, context)?;
    if declared.axes.is_none() && !axes.is_known() && settings.coordinates.is_none() {
        context.warn(warning!(CoordinatesAssumed, "the coordinates are out of range for degrees, and were taken as planar; the option crs names their system"));
    }
    Features::new(found, axes)
}

fn path(positions: &[Position]) -> Result<Path> {
    let point = |position: &Position| match *position.as_slice() {
        [x, y, ..] => Ok([x, y]),
        _ => {
            Err(error!(Format, "the position {:?} has fewer than two numbers", position.as_slice()))
        }
    };
    positions.iter().map(point).collect()
}

fn ring(positions: &[Position]) -> Result<Path> {
    let ring = path(positions)?;
    if let [first, .., last] = ring[..]
        && first != last
    {
        bail!(
            Domain,
            "a ring is not closed: it starts at {first:?} and ends at {last:?}; repeat its first position last"
        );
    }
    Ok(ring)
}

/// The members of a collection go to `pending`.
fn shapes<'a>(geometry: &'a Geometry, pending: &mut Vec<&'a Geometry>) -> Result<Vec<Shape>> {
    let area = |rings: &Vec<Vec<Position>>| {
        rings
            .iter()
            .enumerate()
            .map(|(k, positions)| Ok((ring(positions)?, k > 0)))
            .collect::<Result<_>>()
            .map(Shape::Area)
    };
    match &geometry.value {
        GeometryValue::Point { coordinates } => {
            Ok(vec![Shape::Points(path(std::slice::from_ref(coordinates))?)])
        }
        GeometryValue::MultiPoint { coordinates } => Ok(vec![Shape::Points(path(coordinates)?)]),
        GeometryValue::LineString { coordinates } => Ok(vec![Shape::Line(path(coordinates)?)]),
        GeometryValue::MultiLineString { coordinates } => {
            coordinates.iter().map(|line| path(line).map(Shape::Line)).collect()
        }
        GeometryValue::Polygon { coordinates } => Ok(vec![area(coordinates)?]),
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().map(area).collect(),
        GeometryValue::GeometryCollection { geometries } => {
            pending.extend(geometries.iter().rev());
            Ok(Vec::new())
        }
    }
}
