//! The grid mappings of the CF conventions.

use std::fmt::Write;

use super::{System, shift_notation};
use crate::error::{Result, bail};
use crate::geometry::{Point, Sphere};

/// CF's names for projections and their parameters, and PROJ's.
const PROJECTIONS: [(&str, &str); 10] = [
    ("latitude_longitude", "longlat"),
    ("transverse_mercator", "tmerc"),
    ("polar_stereographic", "stere"),
    ("stereographic", "stere"),
    ("lambert_conformal_conic", "lcc"),
    ("lambert_azimuthal_equal_area", "laea"),
    ("lambert_cylindrical_equal_area", "cea"),
    ("albers_conical_equal_area", "aea"),
    ("mercator", "merc"),
    ("sinusoidal", "sinu"),
];
const PARAMETERS: [(&str, &str); 13] = [
    ("longitude_of_central_meridian", "lon_0"),
    ("longitude_of_projection_origin", "lon_0"),
    ("straight_vertical_longitude_from_pole", "lon_0"),
    ("latitude_of_projection_origin", "lat_0"),
    ("scale_factor_at_central_meridian", "k"),
    ("scale_factor_at_projection_origin", "k"),
    ("false_easting", "x_0"),
    ("false_northing", "y_0"),
    ("longitude_of_prime_meridian", "pm"),
    ("earth_radius", "R"),
    ("semi_major_axis", "a"),
    ("semi_minor_axis", "b"),
    ("inverse_flattening", "rf"),
];

/// The system that a mapping variable's attributes describe. Its false origin is in the axes' unit, of so many `metres`.
pub(crate) fn from_grid_mapping(
    metres: f64,
    text: impl Fn(&str) -> String,
    numbers: impl Fn(&str) -> Vec<f64>,
) -> Result<System> {
    let (name, number) = (text("grid_mapping_name"), |key: &str| numbers(key).first().copied());
    if name == "rotated_latitude_longitude" {
        let pole = number("grid_north_pole_longitude").zip(number("grid_north_pole_latitude"));
        return match pole
            .filter(|_| number("north_pole_grid_longitude").is_none_or(|turn| turn == 0.0))
        {
            Some((x, y)) => System::rotated(Point::new(x, y)),
            None => bail!(
                Unsupported,
                "a rotated pole needs its longitude and latitude, and no north_pole_grid_longitude"
            ),
        };
    }
    let codes = ["epsg", "epsg_code", "EPSG_code"]
        .into_iter()
        .flat_map(|key| [number(key).map(|code| code.to_string()), Some(text(key))]);
    let written =
        ["crs_wkt", "spatial_ref", "proj4_params", "proj4", "proj4text", "proj4_string"].map(&text);
    let named =
        written.into_iter().chain(codes.flatten()).find_map(|text| System::parse(&text).ok());
    let spelt = from_parameters(&name, metres, &numbers);
    let in_unit_of = |named: &System| spelt.clone().ok()?.in_unit(named.0.proj.to_meter()).ok();
    match named {
        // Without an ellipsoid, the parameters are too few to be held against a name.
        Some(named) if number("semi_major_axis").is_none() || named.is_geographic() => Ok(named),
        Some(named) => Ok(named.clone().unless_contradicted_by(in_unit_of(&named))),
        None => spelt,
    }
}

fn from_parameters(name: &str, metres: f64, numbers: impl Fn(&str) -> Vec<f64>) -> Result<System> {
    let number = |key: &str| numbers(key).first().copied();
    let Some((_, projection)) = PROJECTIONS.iter().find(|known| known.0 == name) else {
        bail!(
            UnknownSystem, name: name,
            "the grid mapping \"{name}\" is not known; give its variable the attribute crs_wkt"
        );
    };
    let (mut notation, parallels) = (format!("+proj={projection}"), numbers("standard_parallel"));
    let is_idle = |key: &str, value: f64| {
        (key == "rf" && (value == 0.0 || number("semi_minor_axis").is_some()))
            || (key == "pm" && value == 0.0)
    };
    for (key, value) in PARAMETERS.iter().filter_map(|&(cf, key)| Some((key, number(cf)?))) {
        if !is_idle(key, value) {
            let unit = if ["x_0", "y_0"].contains(&key) { metres } else { 1.0 };
            _ = write!(notation, " +{key}={}", unit * value);
        }
    }
    let keys: &[&str] =
        if ["lcc", "aea"].contains(projection) { &["lat_1", "lat_2"] } else { &["lat_ts"] };
    keys.iter()
        .zip(parallels.iter().cycle())
        .for_each(|(key, value)| _ = write!(notation, " +{key}={value}"));
    if number("earth_radius").or(number("semi_major_axis")).is_none() {
        notation += " +datum=WGS84";
    }
    System::from_proj(&(notation + &shift_notation(&numbers("towgs84"))))
}

/// From a rotated grid's degrees to true ones, or back. Its meridian 0 passes through the true pole.
pub(super) fn rotate(point: Point, pole: Point, is_to_true: bool) -> Point {
    let (sin, cos) = libm::sincos((90.0 - pole.y).to_radians());
    let (sin, turn) = (if is_to_true { sin } else { -sin }, pole.x + 180.0);
    let Point { x, y, z } = Sphere { radius: 1.0 }
        .at(Point::new(if is_to_true { point.x } else { point.x - turn }, point.y));
    let tilted = Point { x: cos * x - sin * z, y, z: sin * x + cos * z }.lonlat();
    Point::new(if is_to_true { tilted.x + turn } else { tilted.x }, tilted.y)
}
