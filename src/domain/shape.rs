//! The three kinds of domain: an outline, a whole sphere, and a periodic box or channel.

use super::Domain;
use crate::error::{Result, bail};
use crate::geometry::{Periods, Point, Sphere};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Outline(Coast),
    Sphere(Sphere),
    Box(PeriodicBox),
}

/// What an outline's segments are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coast {
    pub is_lonlat: bool,
    pub source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    Drawn,
    /// A depth contour has no engineered corners, and many ponds that nobody asked for. Rings
    /// alone cannot say which side of them is sea on a sphere, but it knows.
    Contour {
        is_south_pole_wet: bool,
    },
    /// What land leaves of a region. It has such ponds too.
    Cut,
}

/// From the origin to `size`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PeriodicBox {
    pub size: [f64; 2],
    pub periods: Periods,
}

impl PeriodicBox {
    /// The axis across a channel.
    pub fn wall_axis(self) -> Option<usize> {
        self.periods.0.iter().position(|&period| period == 0.0)
    }

    pub fn samples(self) -> impl Iterator<Item = Point> + Clone {
        const SIDE: u32 = 128;
        let at =
            move |k: u32, axis: usize| self.size[axis] * (f64::from(k) + 0.5) / f64::from(SIDE);
        (0..SIDE * SIDE).map(move |k| Point::new(at(k % SIDE, 0), at(k / SIDE, 1)))
    }
}

impl Domain {
    /// A whole sphere. Spacings on it are in the unit of the radius. It takes constraints and fixed
    /// points, in degrees.
    pub fn sphere(radius: f64) -> Result<Self> {
        Ok(Self::of(Shape::Sphere(Sphere::new(radius)?)))
    }

    /// The box from the origin to `size`, repeating along x, y or both. Where it does not repeat it
    /// has walls, the lower with tag 1 and the upper with tag 2. It takes constraints,
    /// fixed points, and rings, which are islands. They may reach beyond the box, and then wrap round.
    pub fn periodic(size: [f64; 2], repeats: [bool; 2]) -> Result<Self> {
        if !size.iter().all(|side| (1e-30..=1e30).contains(side)) {
            bail!(Argument, "the box is {size:?}; its width and height must be positive lengths");
        }
        if repeats == [false; 2] {
            bail!(Argument, "the box repeats in neither direction; for four walls, give a ring");
        }
        let periods = Periods::new([0, 1].map(|k| if repeats[k] { size[k] } else { 0.0 }))?;
        Ok(Self::of(Shape::Box(PeriodicBox { size, periods })))
    }
}
