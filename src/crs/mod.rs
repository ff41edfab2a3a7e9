//! Coordinate systems. `proj4rs` does the projections, and is named in this folder only.

mod cf;
mod defined;
mod epsg;
mod transform;
mod units;
mod vertical;
mod wkt;

use std::fmt;
use std::sync::Arc;

use proj4rs::Proj;

use crate::error::{Result, bail, error};
use crate::geometry::{EARTH_RADIUS, Point, Projection};
pub(crate) use cf::from_grid_mapping;
use epsg::Row;
pub(crate) use transform::{Axes, Transform};
pub(crate) use units::{is_same_unit, metres_in, metres_in_code, unit_name};
pub(crate) use vertical::Vertical;

/// The EPSG code of plain longitude and latitude.
pub(crate) const WGS84: i32 = 4326;
/// An ellipsoid whose axis is this many metres from WGS 84's belongs to a local datum.
const SAME_AXIS: f64 = 3.0;
/// A shift that may be out by more than this many metres gets a warning.
const MOST_DOUBT: f64 = 5.0;

/// A system that covol can convert to and from WGS 84's longitude and latitude.
#[derive(Clone)]
pub(crate) struct System(Arc<Definition>);

#[derive(Clone)]
struct Definition {
    epsg: Option<i32>,
    /// The code of its longitude and latitude.
    base: Option<i32>,
    /// In PROJ's notation.
    text: String,
    proj: Proj,
    wgs84: Proj,
    /// Where the north pole of a rotated grid lies.
    pole: Option<Point>,
    lacks_datum: bool,
    /// Why else a conversion may be out.
    caveat: Option<String>,
    overruled: Option<String>,
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.epsg {
            Some(code) => write!(f, "EPSG:{code}"),
            None => f.write_str(&self.0.text),
        }
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        (&self.0.text, self.0.pole) == (&other.0.text, other.0.pole)
    }
}

/// The code in `EPSG:4326`, `urn:ogc:def:crs:EPSG::4326` and the like.
fn code_in(name: &str) -> Option<i32> {
    let upper = name.to_uppercase();
    if upper.ends_with("CRS84") {
        return Some(WGS84);
    }
    let digits = upper.rsplit([':', '/']).next()?.trim();
    digits.parse().ok().filter(|_| upper.contains("EPSG") || digits == upper)
}

/// The word of PROJ's notation that shifts a datum, or nothing.
pub(crate) fn shift_notation(parameters: &[f64]) -> String {
    match parameters {
        [] => String::new(),
        _ => {
            format!(" +towgs84={}", Vec::from_iter(parameters.iter().map(f64::to_string)).join(","))
        }
    }
}

fn has_shift(notation: &str) -> bool {
    ["+towgs84", "+datum"].iter().any(|key| notation.contains(key))
}

impl System {
    /// From an EPSG name, PROJ's notation or WKT.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        if text.starts_with('+') {
            return Self::from_proj(text);
        }
        if text.contains('[') {
            return Self::from_wkt(text);
        }
        Self::from_epsg(code_in(text).ok_or_else(|| {
            error!(
                UnknownSystem,
                "the coordinate system \"{text}\" is not understood; give an EPSG code such as EPSG:32632, PROJ's notation or WKT"
            )
        })?)
    }

    pub fn from_epsg(code: i32) -> Result<Self> {
        let Some(row) = Row::coded(code) else {
            bail!(
                UnknownSystem,
                "the coordinate system EPSG:{code} is not known; give it in PROJ's notation or as WKT"
            );
        };
        let system = Self::from_proj(row.notation)
            .map_err(|error| error.within(format_args!("EPSG:{code}")))?;
        Ok(system.on_datum_of(row).changed(|own| own.epsg = Some(code)))
    }

    fn changed(mut self, change: impl FnOnce(&mut Definition)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// For a system that has the shift of a row.
    fn on_datum_of(self, Row { base, doubt, .. }: Row) -> Self {
        let caveat = (doubt > MOST_DOUBT).then(|| {
            format!("has a datum whose shift varies by {doubt} m over its area, and one shift was taken for all of it")
        });
        self.changed(|own| (own.base, own.caveat) = (Some(base), caveat))
    }

    fn from_proj(text: &str) -> Result<Self> {
        // Grids of datum shifts are files, which a library must not go looking for.
        let is_gridded = |word: &str| word.starts_with("+nadgrids") && word != "+nadgrids=@null";
        let words = text.split_whitespace().filter(|word| !is_gridded(word));
        let notation = Vec::from_iter(words).join(" ").replace("+datum=NAD27", "+ellps=clrk66");
        let refusal = |cause: &dyn fmt::Display| {
            error!(UnknownSystem, "the coordinate system \"{text}\" is not understood: {cause}")
        };
        if notation.contains("+angular_unit") {
            return Err(refusal(
                &"its angles are not degrees; convert the file with ogr2ogr or gdalwarp",
            ));
        }
        let [proj, wgs84] = [&notation[..], "+proj=longlat +datum=WGS84"]
            .map(|notation| Proj::from_proj_string(notation).map_err(|cause| refusal(&cause)));
        let (proj, wgs84) = (proj?, wgs84?);
        if proj.is_geocent() || !(proj.to_meter() > 0.0 && proj.to_meter().is_finite()) {
            return Err(refusal(&"it is no map of the Earth's surface"));
        }
        let ((major, minor), usual) = (proj.ellipse_parameters(), wgs84.ellipse_parameters().0);
        let lacks_datum =
            major != minor && (major - usual).abs() > SAME_AXIS && !has_shift(&notation);
        let text = Vec::from_iter(text.split_whitespace()).join(" ");
        let (epsg, base, pole, caveat, overruled) = Default::default();
        Ok(Self(Arc::new(Definition {
            epsg,
            base,
            text,
            proj,
            wgs84,
            pole,
            lacks_datum,
            caveat,
            overruled,
        })))
    }

    /// Degrees on a grid whose north pole lies at a longitude and latitude.
    fn rotated(pole: Point) -> Result<Self> {
        let plain = Self::from_proj("+proj=longlat +datum=WGS84")?;
        let text =
            format!("+proj=ob_tran +o_proj=longlat +o_lat_p={} +lon_0={}", pole.y, pole.x + 180.0);
        Ok(plain.changed(|own| (own.text, own.pole) = (text, Some(pole))))
    }

    /// covol's own stereographic plane.
    pub fn of_projection(Projection { centre, .. }: Projection) -> Self {
        let text = format!(
            "+proj=stere +lat_0={} +lon_0={} +k=1 +R={EARTH_RADIUS} +units=m",
            centre.y, centre.x
        );
        Self::from_proj(&text).expect("its centre is on the Earth")
    }

    /// The system with some keys of its notation taken out, and other words added.
    fn reworded(&self, keys: &[&str], words: &str) -> Result<Self> {
        let stays = |word: &&str| !word.split_once('=').is_some_and(|(key, _)| keys.contains(&key));
        let kept = Vec::from_iter(self.notation().split_whitespace().filter(stays)).join(" ");
        Self::from_proj(&format!("{kept} {words}"))
    }

    /// The same map, measured in a unit of so many metres.
    pub fn in_unit(self, metres: f64) -> Result<Self> {
        if self.is_geographic() || is_same_unit(metres, self.0.proj.to_meter()) {
            return Ok(self);
        }
        let system = self.reworded(&["+units", "+to_meter"], &format!("+to_meter={metres}"))?;
        Ok(system.changed(|own| (own.base, own.caveat) = (self.0.base, self.0.caveat.clone())))
    }

    /// The same map of the same ellipsoid, with no word of where that lies.
    fn unshifted(&self) -> Option<Self> {
        let ((major, minor), keys) =
            (self.ellipsoid(), ["+towgs84", "+datum", "+ellps", "+a", "+b", "+rf", "+R"]);
        self.reworded(&keys, &format!("+a={major} +b={minor}")).ok().filter(|_| !self.is_rotated())
    }

    fn has_shift(&self) -> bool {
        has_shift(self.notation())
    }

    /// Whether it is plain longitude and latitude, as far as can be told.
    pub fn is_like_wgs84(&self) -> bool {
        let is_unshifted = !self.has_shift() || self.notation().contains("+datum=WGS84");
        self.is_geographic() && is_unshifted && !self.0.lacks_datum
    }

    /// Its semi-major and semi-minor axes.
    pub fn ellipsoid(&self) -> (f64, f64) {
        self.0.proj.ellipse_parameters()
    }

    pub fn epsg(&self) -> Option<i32> {
        self.0.epsg
    }

    pub fn notation(&self) -> &str {
        &self.0.text
    }

    pub fn is_geographic(&self) -> bool {
        self.0.proj.is_latlong()
    }

    pub fn is_rotated(&self) -> bool {
        self.0.pole.is_some()
    }

    /// NaN for a point that is off the map.
    fn convert(&self, point: Point, is_to_wgs84: bool) -> Point {
        let Definition { proj, wgs84, pole, .. } = &*self.0;
        if let Some(pole) = *pole {
            return cf::rotate(point, pole, is_to_wgs84);
        }
        let (from, to) = if is_to_wgs84 { (proj, wgs84) } else { (wgs84, proj) };
        let [x, y] =
            point.coordinates().map(|x| if from.is_latlong() { x.to_radians() } else { x });
        let (x, y) =
            proj4rs::adaptors::transform_xy(from, to, x, y).unwrap_or((f64::NAN, f64::NAN));
        if to.is_latlong() { Point::new(x.to_degrees(), y.to_degrees()) } else { Point::new(x, y) }
    }
}
