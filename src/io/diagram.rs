//! Writes a diagram's cells as GeoJSON: one feature for each point, in order.

use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};

use super::save;
use crate::context::Context;
use crate::diagram::Diagram;
use crate::error::{Result, bail};
use crate::geometry::{Point, Surface, arc_stops, longitude_near};
use crate::options::{Key, Settings};

/// GeoJSON's lines are straight in degrees, so a side is followed in steps of this many radians.
const STEP: f64 = 0.01;

pub(crate) fn write_diagram(
    diagram: &Diagram,
    path: &Path,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    if !matches!(
        path.extension().unwrap_or_default().to_ascii_lowercase().to_str(),
        Some("geojson" | "json" | "")
    ) {
        bail!(Argument, file: path, "{}: a diagram is written as GeoJSON, so its name must end in .geojson or .json", path.display());
    }
    let keys = [Key::Format, Key::OutputCrs, Key::OutputCoordinates];
    settings.warn_of_idle(
        &keys,
        "a diagram is written as GeoJSON, in its domain's coordinates",
        context,
    );
    diagram.ensure_room(0)?;
    let system =
        diagram.axes().system.as_ref().filter(|_| !diagram.axes().is_lonlat).map(|system| {
            let name = system
                .epsg()
                .map_or(system.notation().into(), |code| format!("urn:ogc:def:crs:EPSG::{code}"));
            format!("\"crs\":{},", json!({"type": "name", "properties": {"name": name}}))
        });
    save(path, context, |out| {
        write!(
            out,
            "{{\"type\":\"FeatureCollection\",{}\"features\":[",
            system.unwrap_or_default()
        )?;
        for point in 0..diagram.cell_count() {
            write!(out, "{}\n{}", if point > 0 { "," } else { "" }, feature(diagram, point))?;
        }
        writeln!(out, "\n]}}")
    })
}

fn feature(diagram: &Diagram, point: usize) -> Value {
    let (surface, (site, area)) = (diagram.surface(), diagram.cell(point));
    let place = surface.place(site.point);
    let polygon = |rings: Vec<Vec<Point>>| {
        let mut centre = place.x;
        Vec::from_iter(rings.iter().map(|ring| {
            let mut path = match surface {
                Surface::Sphere(_) => in_degrees(surface, ring, &mut centre),
                _ => ring.iter().map(|corner| corner.coordinates()).collect(),
            };
            path.push(path[0]);
            path
        }))
    };
    let polygons = Vec::from_iter(diagram.polygons(point).into_iter().map(polygon));
    let geometry = match &polygons[..] {
        [] => Value::Null,
        [one] => json!({"type": "Polygon", "coordinates": one}),
        several => json!({"type": "MultiPolygon", "coordinates": several}),
    };
    let properties =
        json!({"cell": point, "x": place.x, "y": place.y, "weight": site.weight, "area": area});
    json!({"type": "Feature", "properties": properties, "geometry": geometry})
}

/// A ring whose longitudes run on without a jump, starting near `centre`, which becomes their middle. One
/// that goes round a pole is closed over it.
fn in_degrees(surface: Surface, ring: &[Point], centre: &mut f64) -> Vec<[f64; 2]> {
    let places = Vec::from_iter(arc_stops(surface, ring, STEP).map(Point::lonlat));
    let is_pole = |place: Point| 90.0 - place.y.abs() < 1e-9;
    let (mut path, mut longitude) = (Vec::new(), *centre);
    for (k, &place) in places.iter().enumerate() {
        // A corner at a pole has the longitudes of both its sides.
        let sides = [places.len() - 1, 1].map(|step| places[(k + step) % places.len()].x);
        for own in if is_pole(place) { &sides[..] } else { std::slice::from_ref(&place.x) } {
            longitude = longitude_near(*own, longitude);
            path.push([longitude, place.y]);
        }
    }
    let [first, latitude] = path[0];
    let last = longitude_near(first, longitude);
    if (last - first).abs() > 180.0 {
        let pole = 90f64.copysign(places.iter().map(|place| place.y).sum());
        path.extend([[last, latitude], [last, pole], [first, pole]]);
    }
    *centre = path.iter().map(|place| place[0]).sum::<f64>() / path.len() as f64;
    path
}
