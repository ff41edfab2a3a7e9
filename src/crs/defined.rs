//! The system that a definition in WKT stands for: by its code, by its names, or by its parameters.

use super::epsg::Row;
use super::wkt::Node;
use super::{SAME_AXIS, System, shift_notation};
use crate::error::{Result, error};
use crate::geometry::{Point, longitude_near};

/// The projections whose parameters are translated faithfully from every dialect.
const COMPARABLE: [&str; 5] = ["tmerc", "utm", "lcc", "aea", "laea"];
/// What ArcGIS says in other ways, or not at all. The last is a scale beside two parallels, as Michigan has.
const UNTRANSLATED: [&str; 4] = ["+axis", "+pm", "+R_A", "+k_0=1.0000382"];
/// Two definitions of one system agree to so many degrees, at points so many metres from its origin.
const SAME_DEGREES: f64 = 1e-5;
const PROBES: [[f64; 2]; 2] = [[1e5, 1e5], [-1e5, -1e5]];

impl System {
    pub(super) fn from_wkt(text: &str) -> Result<Self> {
        let layers =
            Vec::from_iter(std::iter::successors(Some(Node::root(text)?), |node| node.wrapped()));
        let own = layers[layers.len() - 1];
        let shift = layers.iter().find_map(|node| node.shift());
        let spelt = Self::translated(own, shift);
        if let Some(coded) = layers.iter().find_map(|node| Self::from_epsg(node.code()?).ok()) {
            return Ok(coded.unless_contradicted_by(spelt.ok()));
        }
        let states_shift = shift.is_some() || own.descendant(&["TOWGS84"]).is_some();
        let named = Row::named(own.item(0)).and_then(|row| Self::from_epsg(row.code).ok());
        match (named.filter(|named| named.is_geographic() == own.is_geographic()), spelt) {
            (Some(named), Ok(spelt)) if states_shift || spelt.contradicts(&named) => Ok(spelt),
            (Some(named), _) => Ok(named),
            (None, spelt) => spelt,
        }
    }

    /// From the parameters. A datum that has no `shift` stated gets that of its name.
    fn translated(own: Node, shift: Option<[f64; 7]>) -> Result<Self> {
        let refusal = |cause: &dyn std::fmt::Display| {
            error!(
                UnknownSystem,
                "the coordinate system \"{}\" is not understood: {cause}",
                own.item(0)
            )
        };
        if !own.is_in_degrees_from_greenwich() {
            return Err(refusal(
                &"its angles are not degrees from Greenwich, and it has no name or code that is known",
            ));
        }
        let notation = proj4wkt::wkt_to_projstring(own.text).map_err(|cause| refusal(&cause))?;
        if own.descendant(&["TOWGS84"]).is_some() {
            return Self::from_proj(&notation);
        }
        // The translation makes up a zero shift for ellipsoids like WGS 84's.
        let bare = Self::from_proj(&notation.replace(&shift_notation(&[0.0; 7]), ""))?;
        if let Some(shift) = shift {
            return bare.reworded(&[], &shift_notation(&shift));
        }
        let fits = |row: &Row| {
            Self::from_proj(row.notation).is_ok_and(|datum| datum.has_ellipsoid_of(&bare))
        };
        let datum =
            own.descendant(&["DATUM", "ENSEMBLE"]).and_then(|datum| Row::of_datum(datum.item(0)));
        let Some(row) = datum.filter(fits) else { return Ok(bare) };
        let shift = row.notation.split(' ').find(|word| word.starts_with("+towgs84"));
        // A system of the table may make the same map, in an area where the shift is in doubt.
        let is_alike = |other: &Row| {
            Self::from_proj(other.notation).is_ok_and(|other| {
                other.parameter("+proj") == bare.parameter("+proj") && !other.contradicts(&bare)
            })
        };
        let row = row.more_doubtful().find(is_alike).unwrap_or(row);
        Ok(bare.reworded(&[], shift.unwrap_or_default())?.on_datum_of(row))
    }

    /// The system that a file names, unless it also spells out another. That one then holds, with a warning.
    pub(super) fn unless_contradicted_by(self, spelt: Option<Self>) -> Self {
        match spelt.filter(|spelt| spelt.contradicts(&self)) {
            Some(spelt) => spelt.changed(|own| {
                own.caveat = Some(format!("differs from {self}, which its definition names"));
                own.overruled = Some(self.to_string());
            }),
            None => self,
        }
    }

    /// The other system that its definition named.
    pub fn overruled(&self) -> Option<&str> {
        self.0.overruled.as_deref()
    }

    pub(super) fn has_ellipsoid_of(&self, other: &Self) -> bool {
        (self.ellipsoid().0 - other.ellipsoid().0).abs() < SAME_AXIS
    }

    fn parameter(&self, key: &str) -> Option<&str> {
        self.notation().split(' ').find_map(|word| word.strip_prefix(key)?.strip_prefix('='))
    }

    /// Whether its parameters surely make another map than the other's.
    fn contradicts(&self, other: &Self) -> bool {
        if self.is_geographic() || other.is_geographic() {
            return self.is_geographic() != other.is_geographic() || !self.has_ellipsoid_of(other);
        }
        let is_comparable = |system: &Self| {
            system.parameter("+proj").is_some_and(|name| COMPARABLE.contains(&name))
                && !UNTRANSLATED.iter().any(|word| system.notation().contains(word))
        };
        let bare = [self, other].map(|system| system.unshifted().filter(|_| is_comparable(system)));
        let [Some(one), Some(other)] = bare else { return false };
        let origin = ["+x_0", "+y_0"]
            .map(|key| self.parameter(key).and_then(|x| x.parse().ok()).unwrap_or(0.0));
        PROBES.into_iter().any(|probe| {
            let [x, y] = [0, 1].map(|k| (origin[k] + probe[k]) / self.0.proj.to_meter());
            let gap = one
                .convert(Point::new(x, y), true)
                .plus(-1.0, other.convert(Point::new(x, y), true));
            longitude_near(gap.x, 0.0).abs() + gap.y.abs() > SAME_DEGREES
        })
    }
}
