//! Tells the corners of engineered lines, which stay, from the jags of a coast, which do not.
//! Cleaning and optimising both ask here. Turns are in radians, and lengths in spacings.

use std::f64::consts::{FRAC_PI_2, PI};

/// A turn below this is rounding, and one this near a right angle is one.
const STRAIGHT: f64 = 1e-4;
/// A turn below this is no corner.
pub(crate) const SHARP: f64 = 0.25;
/// A coast is seldom exactly straight for this long on both sides of a sharp turn.
const STRAIGHT_LEG: f64 = 1.9;
/// A line is a polygon if most of its sharp turns have legs this long.
pub(crate) const LONG_LEG: f64 = 1.5;
/// With legs this long even the sharpest turn is a corner, not the end of an inlet.
pub(crate) const WEDGE_LEG: f64 = 3.0;
/// No coast has so few sharp turns.
const FEW_BENDS: usize = 8;
/// A line is a smooth curve with corners if it has this many gentle bends for each kink.
const BENDS_A_KINK: usize = 20;
const GENTLE: f64 = 1e-3;
const KINK: f64 = 0.7;
/// Between a corner's legs nothing is widened or closed until they are this far apart.
const OPEN: f64 = 0.9;

/// A chain or ring of edges.
pub(crate) struct Turns {
    /// The turn at the start of each edge.
    pub turns: Vec<f64>,
    pub lengths: Vec<f64>,
    pub is_ring: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Corner {
    /// The edge that starts there.
    pub edge: usize,
    pub turn: f64,
    /// The distance to the nearer of the next such turns.
    pub leg: f64,
}

impl Corner {
    /// How far from it its legs are `OPEN` apart.
    pub fn opening(&self) -> f64 {
        OPEN / libm::sin((PI - self.turn).min(FRAC_PI_2))
    }
}

impl Turns {
    /// The turns of at least an angle.
    pub fn bends(&self, least: f64) -> Vec<Corner> {
        let count = self.turns.len();
        let is_end = |edge: usize| edge == 0 && !self.is_ring;
        let stops = Vec::from_iter((0..count).filter(|&k| is_end(k) || self.turns[k] >= least));
        let leg = |k: usize| {
            let to = stops.get(k + 1).copied().unwrap_or(stops[0] + count);
            (stops[k]..to).map(|edge| self.lengths[edge % count]).sum::<f64>()
        };
        let bend = |k: usize| Corner {
            edge: stops[k],
            turn: self.turns[stops[k]],
            leg: leg(k).min(leg((k + stops.len() - 1) % stops.len())),
        };
        (0..stops.len()).filter(|&k| !is_end(stops[k])).map(bend).collect()
    }

    /// The turns that somebody drew; one may come twice. A right angle with a leg under
    /// `least_step` is a stair of a raster.
    pub fn corners(&self, least_step: f64) -> Vec<Corner> {
        let (sharp, kinks) = (self.bends(SHARP), self.bends(KINK));
        let is_polygon =
            2 * sharp.iter().filter(|bend| bend.leg >= LONG_LEG).count() >= sharp.len();
        let is_curve = BENDS_A_KINK * kinks.len() <= self.bends(GENTLE).len();
        let is_drawn = |bend: &&Corner| {
            (is_polygon && bend.leg >= bend.opening().clamp(1.0, WEDGE_LEG))
                || ((bend.turn - FRAC_PI_2).abs() < STRAIGHT && bend.leg >= least_step)
                || (sharp.len() <= FEW_BENDS && bend.leg >= WEDGE_LEG)
        };
        let mut corners = self.bends(STRAIGHT);
        corners.retain(|bend| bend.turn >= SHARP && bend.leg >= STRAIGHT_LEG);
        corners.extend(sharp.iter().filter(is_drawn));
        corners.extend(kinks.into_iter().filter(|_| is_curve));
        corners
    }
}
