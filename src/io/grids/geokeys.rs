//! The keys in which a GeoTIFF gives its coordinate system.

use std::fmt::Write;

use crate::crs::{Axes, System, Vertical, metres_in_code, shift_notation, unit_name};
use crate::error::{Result, bail};
use crate::io::stated::Declared;

const MODEL: u16 = 1024;
const RASTER_KIND: u16 = 1025;
const GEOGRAPHIC: u16 = 2048;
const DATUM: u16 = 2050;
const ANGULAR_UNIT: u16 = 2054;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN: u16 = 2061;
const TO_WGS84: u16 = 2062;
const PROJECTED: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const NATURAL_ORIGIN_LATITUDE: u16 = 3081;
const VERTICAL: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
/// As a code: the other keys spell it out.
const USER_DEFINED: i32 = 32767;
/// EPSG's code for a datum exceeds that for its longitude and latitude by so much.
const DATUM_OFFSET: i32 = 2000;
/// EPSG's two codes for the degree.
const DEGREE: [i32; 2] = [9102, 9122];
/// What precedes the WKT that ArcGIS puts among the texts.
const ESRI_MARK: &str = "ESRI PE String = ";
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
    /// The values of all the keys that are text, each ended by a bar.
    pub texts: String,
}

impl GeoKeys {
    fn numbers(&self, key: u16) -> Vec<f64> {
        match self.directory.as_chunks().0.iter().skip(1).find(|entry: &&[u16; 4]| entry[0] == key)
        {
            Some(&[_, 0, _, value]) => vec![value.into()],
            Some(&[_, REALS, count, first]) => {
                self.reals.iter().skip(first.into()).take(count.into()).copied().collect()
            }
            _ => Vec::new(),
        }
    }

    fn number(&self, key: u16) -> Option<f64> {
        self.numbers(key).first().copied()
    }

    fn code(&self, key: u16) -> Option<i32> {
        self.number(key).map(|code| code as i32).filter(|code| ![0, USER_DEFINED].contains(code))
    }

    /// Whether the file's coordinates are those of its values, and not of their cells' corners.
    pub fn is_at_points(&self) -> bool {
        self.code(RASTER_KIND) == Some(2)
    }

    pub fn vertical_unit(&self) -> Option<String> {
        let code = self.code(VERTICAL_UNIT)?;
        Some(metres_in_code(code).map_or_else(|| format!("EPSG:{code}"), unit_name))
    }

    pub fn vertical(&self) -> Option<Vertical> {
        self.code(VERTICAL).map(Vertical::from_epsg)
    }

    pub fn declared(&self) -> Declared {
        let is_lonlat = self.code(MODEL) == Some(2);
        let code = self.code(if is_lonlat { GEOGRAPHIC } else { PROJECTED });
        let wkt = self.texts.split('|').find_map(|text| text.strip_prefix(ESRI_MARK));
        let system = match (code, wkt, self.code(MODEL)) {
            // The keys serve for a code that is newer than the table.
            (Some(code), ..) => System::from_epsg(code)
                .or_else(|unknown| self.spelt(is_lonlat).map_err(|_| unknown)),
            (None, Some(wkt), _) => System::parse(wkt),
            (None, None, Some(2)) if self.datum().is_none() => {
                return Some(Axes::plain(true)).into();
            }
            (None, None, Some(1 | 2)) => self.spelt(is_lonlat),
            _ => return self.code(LINEAR_UNIT).map(|_| Axes::plain(false)).into(),
        };
        match (system, self.linear_unit()) {
            (Ok(system), _) if code.is_none() && system.is_like_wgs84() => {
                Some(Axes::plain(true)).into()
            }
            (Ok(system), Some(metres)) => Declared::system(system.in_unit(metres), is_lonlat),
            (system, _) => Declared::system(system, is_lonlat),
        }
    }

    fn linear_unit(&self) -> Option<f64> {
        self.code(LINEAR_UNIT).and_then(metres_in_code).or(self.number(LINEAR_UNIT_SIZE))
    }

    /// The system that the keys spell out.
    fn spelt(&self, is_lonlat: bool) -> Result<System> {
        if self.code(ANGULAR_UNIT).is_some_and(|unit| !DEGREE.contains(&unit))
            || self.number(PRIME_MERIDIAN).is_some_and(|longitude| longitude != 0.0)
        {
            bail!(Unsupported, "its angles are not degrees from Greenwich");
        }
        let projection = if is_lonlat { "+proj=longlat".into() } else { self.projection()? };
        let Some(datum) = self.datum() else { bail!(Unsupported, "its ellipsoid is not known") };
        System::parse(&(projection + &datum))
    }

    /// In PROJ's notation.
    fn projection(&self) -> Result<String> {
        let first = |keys: &[u16]| keys.iter().find_map(|&key| self.number(key));
        let unit = self.linear_unit().or(self.code(LINEAR_UNIT).is_none().then_some(1.0));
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
        Ok(notation)
    }

    /// The ellipsoid and its shift, in PROJ's notation.
    fn datum(&self) -> Option<String> {
        let code = self
            .code(GEOGRAPHIC)
            .or(self.code(DATUM).map(|code| code.saturating_sub(DATUM_OFFSET)));
        if let Some(system) =
            code.and_then(|code| System::from_epsg(code).ok()).filter(System::is_geographic)
        {
            return Some(system.notation().replace("+proj=longlat", ""));
        }
        let major = self.number(SEMI_MAJOR_AXIS)?;
        let shape = self.number(INVERSE_FLATTENING).filter(|&x| x > 0.0).map(|x| format!("rf={x}"));
        let minor = || format!("b={}", self.number(SEMI_MINOR_AXIS).unwrap_or(major));
        Some(format!(
            " +a={major} +{}{}",
            shape.unwrap_or_else(minor),
            shift_notation(&self.numbers(TO_WGS84))
        ))
    }
}
