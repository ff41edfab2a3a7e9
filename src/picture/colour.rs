//! Colour scales.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Rgb(pub [u8; 3]);

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

pub(super) const WHITE: Rgb = Rgb([255; 3]);
pub(super) const INK: Rgb = Rgb([30, 30, 36]);
pub(super) const GREY: Rgb = Rgb([120, 124, 132]);
pub(super) const LAND: Rgb = Rgb([232, 228, 218]);
pub(super) const BLUE: Rgb = Rgb([33, 102, 190]);
pub(super) const ORANGE: Rgb = Rgb([232, 118, 12]);
pub(super) const RED: Rgb = Rgb([214, 20, 40]);
pub(super) const MAGENTA: Rgb = Rgb([205, 0, 170]);
pub(super) const GREEN: Rgb = Rgb([0, 135, 50]);
pub(super) const BROWN: Rgb = Rgb([165, 95, 25]);

/// Odd, so that a diverging scale has white in the middle.
pub(super) const SHADES: usize = 63;

/// Maps a range of values to shades that run through three colours.
pub(super) struct Scale {
    pub label: String,
    pub low: f64,
    pub high: f64,
    pub is_logarithmic: bool,
    pub colours: [Rgb; 3],
}

impl Scale {
    pub fn shade(&self, value: f64) -> usize {
        let share = match self.is_logarithmic {
            true => libm::log(value / self.low) / libm::log(self.high / self.low),
            false => (value - self.low) / (self.high - self.low),
        };
        ((share * SHADES as f64) as usize).min(SHADES - 1)
    }

    pub fn colour(&self, shade: usize) -> Rgb {
        let at = 2.0 * shade as f64 / (SHADES - 1) as f64;
        let (from, to) = (self.colours[at as usize], self.colours[(at as usize + 1).min(2)]);
        Rgb([0, 1, 2].map(|k| {
            (f64::from(from.0[k]) + at.fract() * (f64::from(to.0[k]) - f64::from(from.0[k])))
                .round() as u8
        }))
    }

    /// The values at its two ends and its middle, as text.
    pub fn ticks(&self) -> [String; 3] {
        let middle = if self.is_logarithmic {
            (self.low * self.high).sqrt()
        } else {
            0.5 * (self.low + self.high)
        };
        [self.low, middle, self.high].map(|value| number(value, 3))
    }
}

/// To so many digits.
pub(super) fn number(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e8).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

pub(super) fn labelled(quantity: &str, unit: Option<String>) -> String {
    unit.map_or(quantity.into(), |unit| format!("{quantity} ({})", unit.trim()))
}
