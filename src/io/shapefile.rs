//! ESRI shapefile outlines: the geometry in `.shp`, and the kind of coordinates in `.prj`.

use std::io::Cursor;
use std::path::Path;

use shapefile::ShapeReader;

use super::features::{self, Feature, Role, Shape};
use crate::context::Context;
use crate::domain::Domain;
use crate::error::{Result, bail, error};
use crate::memory;
use crate::options::Settings;

/// A point of two numbers in the file becomes a record, a path and a segment.
const EXPANSION: usize =
    (2 * size_of::<[f64; 2]>() + 2 * Domain::SEGMENT_BYTES).div_ceil(size_of::<[f64; 2]>());
pub(super) const MAGIC: [u8; 4] = [0, 0, 0x27, 0x0A];

pub(super) fn read(
    path: &Path,
    bytes: Vec<u8>,
    settings: &Settings,
    context: &Context,
) -> Result<Domain> {
    memory::ensure(bytes.len(), EXPANSION, "bytes of shapes")?;
    let records = ShapeReader::new(Cursor::new(bytes)).and_then(ShapeReader::read);
    let records =
        records.map_err(|cause| error!(Format, "it cannot be read as a shapefile: {cause}"))?;
    // The plain, measured and three-dimensional kinds of each shape share no trait with x and y.
    macro_rules! path {
        ($points:expr) => {
            $points.iter().map(|point| [point.x, point.y]).collect()
        };
    }
    macro_rules! area {
        ($polygon:expr) => {
            vec![Shape::Area($polygon.rings().iter().map(|ring| path!(ring.points())).collect())]
        };
    }
    macro_rules! lines {
        ($line:expr) => {
            $line.parts().iter().map(|part| Shape::Line(path!(part))).collect()
        };
    }
    let mut found = Vec::new();
    for (number, record) in records.into_iter().enumerate() {
        use shapefile::Shape::*;
        let shapes: Vec<Shape> = match record {
            NullShape => Vec::new(),
            Polygon(polygon) => area!(polygon),
            PolygonM(polygon) => area!(polygon),
            PolygonZ(polygon) => area!(polygon),
            Polyline(line) => lines!(line),
            PolylineM(line) => lines!(line),
            PolylineZ(line) => lines!(line),
            other => bail!(
                Unsupported,
                "record {number} is a {}; an outline is polygons or lines",
                other.shapetype()
            ),
        };
        found.extend(shapes.into_iter().map(|shape| Feature { shape, role: Role::Usual, tag: 0 }));
    }
    let system = ["prj", "PRJ"]
        .iter()
        .find_map(|extension| std::fs::read(path.with_extension(extension)).ok());
    let system = system.map(super::text::decode).transpose()?;
    let declared =
        system.map(|text| !String::from_utf8_lossy(&text).to_uppercase().contains("PROJ"));
    let domain = features::domain(&found, declared, settings)?;
    if declared.is_none() && domain.is_lonlat() && settings.coordinates.is_none() {
        context.warn(format_args!(
            "{} has no .prj file, and was taken to be in degrees; set coordinates to say",
            path.display()
        ));
    }
    Ok(domain)
}
