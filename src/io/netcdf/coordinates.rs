//! The coordinates of a NetCDF grid: which variables hold them, and what they mean.

use netcdf_reader::NcVariable;

use super::grid::long_dimensions;
use super::read::File;
use crate::crs::{self, Axes, System, Vertical, metres_in};
use crate::error::{Result, bail};
use crate::geometry::{longitude_near, unwrap_longitudes};
use crate::io::grids::Axis;
use crate::io::stated::{Declared, Stated};

/// A 2-D coordinate is really 1-D if it varies across its axis by less than this share of a step.
const STRAIGHT: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Degrees,
    /// So many metres.
    Length(f64),
    /// It is given, but is neither.
    Other,
    Unsaid,
}

pub(super) struct Coordinate {
    pub axis: Axis,
    /// Its place among the grid variable's dimensions.
    pub dimension: usize,
    is_x: Option<bool>,
    unit: Unit,
}

/// Whether a variable is x or y, if it says, and its unit.
fn meaning(file: &File, name: &str) -> (Option<bool>, Unit) {
    let text = |key: &str| file.text(name, key).to_lowercase();
    let (units, names) =
        (text("units"), [text("standard_name"), text("axis"), name.to_lowercase()]);
    let is_named = |[word, letter]: [&str; 2]| {
        names.iter().any(|name| {
            [word, &format!("nav_{word}"), &format!("grid_{word}")]
                .iter()
                .any(|start| name.starts_with(start))
                || name == letter
                || name.contains(&format!("_{letter}"))
        })
    };
    let direction =
        units.strip_prefix("degree").map(|rest| rest.trim_start_matches(['s', '_', ' ']));
    let is_x = match direction {
        Some("e" | "east") => Some(true),
        Some("n" | "north") => Some(false),
        _ if is_named(["lon", "x"]) => Some(true),
        _ => is_named(["lat", "y"]).then_some(false),
    };
    let unit = match metres_in(&units) {
        Some(metres) => Unit::Length(metres),
        None if units.starts_with("deg") => Unit::Degrees,
        None if !units.is_empty() => Unit::Other,
        None if names.iter().any(|name| name.starts_with("lon") || name.starts_with("lat")) => {
            Unit::Degrees
        }
        None => Unit::Unsaid,
    };
    (is_x, unit)
}

/// The values of a variable along one dimension, if it varies along no other.
fn values_along(file: &File, name: &str, dimension: &str) -> Result<Option<Vec<f64>>> {
    let dimensions = Vec::from_iter(file.dimensions(name)?.into_iter().filter(|found| found.1 > 1));
    let (stride, count) = match dimensions[..] {
        [(only, _)] if only == dimension => return file.reals(name).map(Some),
        [(first, count), (_, stride)] if first == dimension => (stride, count),
        [_, (second, count)] if second == dimension => (1, count),
        _ => return Ok(None),
    };
    let values = file.reals(name)?;
    let nodes = Vec::from_iter((0..count).map(|k| values[k * stride]));
    let allowed = STRAIGHT * longitude_near(nodes[1] - nodes[0], 0.0).abs();
    let is_straight = values
        .iter()
        .enumerate()
        .all(|(k, value)| (value - nodes[k / stride % count]).abs() < allowed);
    Ok(is_straight.then_some(nodes))
}

fn coordinate(
    file: &File,
    variable: &NcVariable,
    dimension: usize,
    has_mapping: bool,
) -> Result<Coordinate> {
    let own = variable.dimensions[dimension].name.as_str();
    let listed = file.text(&variable.name, "coordinates");
    let mut others = Vec::from_iter(listed.split_whitespace().filter(|name| file.has(name)));
    if others.is_empty() {
        others = file
            .names()?
            .into_iter()
            .filter(|name| file.text(name, "units").starts_with("degree"))
            .collect();
    }
    others.retain(|name| {
        meaning(file, name).0.is_some()
            && file.dimensions(name).is_ok_and(|all| all.iter().any(|found| found.0 == own))
    });
    // The dimension's own variable may only count the nodes.
    let is_telling = has_mapping
        || others.is_empty()
        || matches!(meaning(file, own).1, Unit::Degrees | Unit::Length(_));
    let candidates = if file.has(own) && is_telling { vec![own] } else { others };
    for &name in &candidates {
        let Some(mut nodes) = values_along(file, name, own)? else { continue };
        let (is_x, unit) = meaning(file, name);
        if unit == Unit::Other
            && !["1", "none", "user_x_unit", "user_y_unit"]
                .contains(&file.text(name, "units").as_str())
        {
            bail!(
                Unsupported, name: name,
                "the coordinates of {name} are in {}; give degrees or a unit of length",
                file.text(name, "units")
            );
        }
        if unit == Unit::Degrees {
            unwrap_longitudes(&mut nodes);
        }
        return Ok(Coordinate { axis: Axis::new(name, nodes)?, dimension, is_x, unit });
    }
    if candidates.is_empty() {
        bail!(Format, "dimension {own} has no variable of its coordinates");
    }
    bail!(
        Unsupported,
        "the grid is curvilinear, with the coordinates {}; resample it on a regular grid, as with cdo remapbil or gdalwarp -geoloc",
        candidates.join(" and ")
    )
}

impl File {
    /// The system that a grid mapping variable describes, for axes whose unit is so many metres.
    pub fn system(&self, mapping: &str, metres: f64) -> Result<System> {
        crs::from_grid_mapping(
            metres,
            |key| self.text(mapping, key),
            |key| self.numbers(mapping, key),
        )
    }

    fn mapping_of(&self, variable: &str) -> Option<String> {
        let named = self.text(variable, "grid_mapping");
        named.split([':', ' ']).next().filter(|name| self.has(name)).map(String::from)
    }

    /// The unit and the vertical system of a variable. Its values are unpacked as they are read.
    pub(in crate::io) fn stated(&self, variable: &str) -> Stated {
        let vertical = |mapping: String| {
            ["crs_wkt", "spatial_ref"]
                .iter()
                .find_map(|key| Vertical::from_wkt(&self.text(&mapping, key)))
        };
        Stated {
            name: variable.into(),
            units: vec![self.text(variable, "units")],
            vertical: self.mapping_of(variable).and_then(vertical),
            ..Stated::default()
        }
    }
}

/// The x and y of a grid variable, and what the file says that they are.
pub(super) fn of(file: &File, variable: &NcVariable) -> Result<([Coordinate; 2], Declared)> {
    let mapping = file.mapping_of(&variable.name);
    let along =
        |k: usize| coordinate(file, variable, long_dimensions(variable)[k], mapping.is_some());
    let (one, other) = (along(0)?, along(1)?);
    let mut pair = if one.is_x == Some(true) || other.is_x == Some(false) {
        [one, other]
    } else {
        [other, one]
    };
    let plain = match pair[0].unit {
        Unit::Unsaid => None,
        unit => Some(Axes::plain(unit == Unit::Degrees)),
    };
    let is_rotated = file.text(&variable.dimensions[pair[0].dimension].name, "standard_name")
        == "grid_longitude";
    let metres = if let Unit::Length(metres) = pair[0].unit { metres } else { 1.0 };
    let declared = match mapping.map(|name| file.system(&name, metres)) {
        // A projected grid may come with true longitudes and latitudes for axes.
        Some(Ok(system))
            if plain.as_ref().is_none_or(|plain| plain.is_lonlat == system.is_geographic()) =>
        {
            Some(system.into()).into()
        }
        Some(Err(cause)) if is_rotated => return Err(cause),
        None if is_rotated => bail!(
            Format,
            "its axes are those of a rotated pole, but {} has no grid_mapping that says where that lies",
            variable.name
        ),
        Some(Err(cause)) => Declared::system(Err(cause), pair[0].unit == Unit::Degrees),
        _ => plain.into(),
    };
    for Coordinate { axis, unit, .. } in &mut pair {
        if let (Unit::Length(metres), Some(axes)) = (*unit, &declared.axes) {
            axis.nodes.iter_mut().for_each(|node| *node *= metres / axes.metres());
        }
    }
    Ok((pair, declared))
}
