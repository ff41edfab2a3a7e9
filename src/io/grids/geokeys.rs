//! The keys in which a GeoTIFF gives its coordinate system.

use std::fmt::Write;

use crate::crs::{Axes, System};
use crate::error::{Result, bail};

const MODEL: u16 = 1024;
const RASTER_KIND: u16 = 1025;
const GEOGRAPHIC: u16 = 2048;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PROJECTED: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const NATURAL_ORIGIN_LATITUDE: u16 = 3081;
const VERTICAL_UNIT: u16 = 4099;
/// As a code: the other keys spell it out.
const USER_DEFINED: i32 = 32767;
/// The tag that holds the values of keys that are real numbers.
const REALS: u16 = 34736;

/// GeoTIFF's codes for projections and their parameters, and PROJ's names.
const METHODS: [(i32, &str); 9] = [
    (1, "tmerc"),
    (7, "merc"),
    (8, "lcc"),
    (9, "lcc"),
    (10, "laea"),
    (11, "aea"),
    (14, "stere"),
    (15, "stere"),
    (16, "sterea"),
];
const PARAMETERS: [(&str, &[u16]); 5] = [
    ("lon_0", &[3080, 3084, 3088, 3095]),
    ("lat_2", &[3079]),
    ("k", &[3092, 3093]),
    ("x_0", &[3082, 3086, 3090]),
    ("y_0", &[3083, 3087, 3091]),
];

pub(super) struct GeoKeys {
    pub directory: Vec<u16>,
    pub reals: Vec<f64>,
}

fn metres_in(unit: i32) -> Option<f64> {
    [(9001, 1.0), (9002, 0.3048), (9003, 1200.0 / 3937.0), (9014, 1.8288), (9036, 1000.0)]
        .into_iter()
        .find_map(|(code, metres)| (code == unit).then_some(metres))
}

impl GeoKeys {
    fn number(&self, key: u16) -> Option<f64> {
        match *self
            .directory
            .as_chunks()
            .0
            .iter()
            .skip(1)
            .find(|entry: &&[u16; 4]| entry[0] == key)?
        {
            [_, 0, _, value] => Some(value.into()),
            [_, REALS, _, index] => self.reals.get(usize::from(index)).copied(),
            _ => None,
        }
    }

    fn code(&self, key: u16) -> Option<i32> {
        self.number(key).map(|code| code as i32).filter(|code| ![0, USER_DEFINED].contains(code))
    }

    /// Whether the file's coordinates are those of its values, and not of their cells' corners.
    pub fn is_at_points(&self) -> bool {
        self.code(RASTER_KIND) == Some(2)
    }

    pub fn vertical_unit(&self) -> Option<f64> {
        self.code(VERTICAL_UNIT).and_then(metres_in)
    }

    pub fn axes(&self) -> Result<Option<Axes>> {
        let system = match (self.code(MODEL), self.code(PROJECTED), self.code(GEOGRAPHIC)) {
            (Some(2), _, None) => return Ok(Some(Axes::plain(true))),
            (Some(2), _, Some(code)) => {
                return Ok(Some(System::from_epsg(code).map_or(Axes::plain(true), Axes::from)));
            }
            (_, Some(code), _) => System::from_epsg(code)?,
            (Some(1), None, _) => System::parse(&self.notation()?)?,
            _ => return Ok(self.code(LINEAR_UNIT).map(|_| Axes::plain(false))),
        };
        Ok(Some(system.into()))
    }

    /// A projection without a code, in PROJ's notation.
    fn notation(&self) -> Result<String> {
        let first = |keys: &[u16]| keys.iter().find_map(|&key| self.number(key));
        let unit = self.code(LINEAR_UNIT).map_or(Some(1.0), metres_in);
        let method = METHODS.iter().find(|known| Some(known.0) == self.code(METHOD));
        let mut notation = match (self.code(PROJECTION), method, unit) {
            (Some(code @ 16001..=16060), _, Some(_)) => format!("+proj=utm +zone={}", code - 16000),
            (Some(code @ 16101..=16160), _, Some(_)) => {
                format!("+proj=utm +south +zone={}", code - 16100)
            }
            (_, Some((_, name)), Some(_)) => format!("+proj={name}"),
            _ => bail!(Unsupported, "its projection or its unit is not known"),
        };
        let (origin, parallel) = (first(&[NATURAL_ORIGIN_LATITUDE, 3085, 3089]), self.number(3078));
        let latitudes = match self.code(METHOD) {
            Some(15) => {
                [("lat_0", origin.map(|latitude| 90f64.copysign(latitude))), ("lat_ts", origin)]
            }
            Some(7) => [("lat_0", origin), ("lat_ts", parallel)],
            _ => [("lat_0", origin), ("lat_1", parallel.or(origin))],
        };
        let scaled = |(key, keys): (&'static str, &[u16])| {
            (
                key,
                first(keys).map(|x| {
                    if key.ends_with("_0") && key != "lon_0" { x * unit.unwrap_or(1.0) } else { x }
                }),
            )
        };
        for (key, value) in
            latitudes.into_iter().chain(PARAMETERS.map(scaled)).chain([("to_meter", unit)])
        {
            value.inspect(|value| _ = write!(notation, " +{key}={value}"));
        }
        let datum = self.code(GEOGRAPHIC).and_then(|code| System::from_epsg(code).ok());
        let shape = self.number(INVERSE_FLATTENING).filter(|&x| x > 0.0).map(|x| format!("rf={x}"));
        match (datum, self.number(SEMI_MAJOR_AXIS)) {
            (Some(datum), _) => notation += &datum.notation().replace("+proj=longlat", ""),
            (_, Some(major)) => {
                let minor = || format!("b={}", self.number(SEMI_MINOR_AXIS).unwrap_or(major));
                _ = write!(notation, " +a={major} +{}", shape.unwrap_or_else(minor));
            }
            _ => bail!(Unsupported, "its ellipsoid is not known"),
        }
        Ok(notation)
    }
}
