//! The cells of some sites within a sea: their rings, areas and centroids.

use super::clipping::{Beyond, Clipping, Side};
use super::tiling::Tiling;
use crate::context::Pace;
use crate::domain::Sea;
use crate::error::Result;
use crate::geometry::{Point, Site, Surface};
use crate::topology::{Face, HalfEdge, NONE};
use crate::{memory, triangulate};

/// A side that is shorter than this share of the sea's largest coordinate comes of rounding.
const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// A cell without width counts as flat, and not as a point, if it is this many times as long as such a side.
const FLAT: f64 = 8.0;

/// The area of a ring or a cell, and its first moment about a point of reference.
#[derive(Clone, Copy, Default)]
pub(super) struct Measure {
    pub area: f64,
    pub moment: Point,
}

pub(super) struct Cells {
    pub tiling: Tiling,
    clipping: Clipping,
    shortest: f64,
    pub areas: Vec<f64>,
    /// The site itself, for a cell that is empty.
    pub centroids: Vec<Point>,
}

impl Cells {
    const SITE_BYTES: usize =
        triangulate::point_bytes(Surface::Plane) + size_of::<(Site, Measure, [(Face, Point); 2])>();
    const COAST_BYTES: usize = 4 * memory::growing::<Side>();

    pub fn new(sites: &[Site], sea: &Sea, pace: &Pace) -> Result<Self> {
        pace.context.ensure_room(sites.len(), Self::SITE_BYTES, "points")?;
        memory::ensure(sea.points().count(), Self::COAST_BYTES, "points of the outline")?;
        let mut hidden = Vec::new();
        loop {
            let cells = Self::without(&hidden, sites, sea, pace)?;
            let before = hidden.len();
            hidden.extend((0..sites.len() as u32).filter(|&cell| cells.is_flat(cell)));
            if hidden.len() == before || hidden.len() == sites.len() {
                return Ok(cells);
            }
            hidden.sort_unstable();
        }
    }

    /// Whether a cell has length but no width. It would stand between two true neighbours.
    fn is_flat(&self, cell: u32) -> bool {
        let (area, mut longest) = (self.areas[cell as usize], 0.0f64);
        if area <= self.shortest * self.shortest / ROUNDING {
            for site in self.tiling.sites_of(cell) {
                self.clipping.for_each_ring(&self.tiling, site, &mut Vec::new(), |ring| {
                    longest = with_ends(ring)
                        .map(|(side, end)| end.minus(side.start).norm())
                        .fold(longest, f64::max);
                });
            }
        }
        longest > FLAT * self.shortest && area <= self.shortest * longest
    }

    fn without(hidden: &[u32], sites: &[Site], sea: &Sea, pace: &Pace) -> Result<Self> {
        let tiling = Tiling::new(sites, hidden, sea, pace)?;
        let clipping = Clipping::new(&tiling, sea, pace)?;
        let largest = match sea.surface {
            Surface::Sphere(sphere) => sphere.radius,
            _ => sea.points().map(|point| point.x.abs().max(point.y.abs())).fold(0.0, f64::max),
        };
        let mut cells = Self {
            tiling,
            clipping,
            shortest: ROUNDING * largest,
            areas: Vec::new(),
            centroids: Vec::new(),
        };
        let blocks = pace.blocks(sites.len(), |block| {
            let mut scratch = Vec::new();
            Vec::from_iter(
                block.map(|cell| cells.measure_cell(cell as u32, sites[cell].point, &mut scratch)),
            )
        })?;
        (cells.areas, cells.centroids) = blocks.into_iter().flatten().unzip();
        Ok(cells)
    }

    fn measure_cell(&self, cell: u32, site: Point, scratch: &mut Vec<Side>) -> (f64, Point) {
        let (mut sum, mut origin) = (Measure::default(), None);
        self.for_each_ring(cell, scratch, |ring| {
            let Measure { area, moment } = self.measure(ring, *origin.get_or_insert(ring[0].start));
            sum = Measure { area: sum.area + area, moment: sum.moment.plus(1.0, moment) };
        });
        match (origin.filter(|_| sum.area > 0.0), self.tiling.surface) {
            (None, _) => (0.0, site),
            // The whole sphere has no middle.
            (_, Surface::Sphere(sphere)) if sum.moment.norm() < 1e-9 * sum.area * sphere.radius => {
                (sum.area, site)
            }
            (_, Surface::Sphere(sphere)) => (sum.area, sphere.onto(sum.moment)),
            (Some(origin), _) => (sum.area, origin.plus(1.0 / sum.area, sum.moment)),
        }
    }

    /// In the plane the moment is about `origin`, and on a sphere about its centre.
    #[inline]
    pub fn measure(&self, ring: &[Side], origin: Point) -> Measure {
        let mut sum = Measure::default();
        let Surface::Sphere(sphere) = self.tiling.surface else {
            for (side, end) in with_ends(ring) {
                let (a, b) = (side.start.minus(origin), end.minus(origin));
                let area = 0.5 * (a.x * b.y - a.y * b.x);
                sum = Measure {
                    area: sum.area + area,
                    moment: sum.moment.plus(area / 3.0, a.plus(1.0, b)),
                };
            }
            return sum;
        };
        let apex =
            sphere.onto(ring.iter().fold(Point::default(), |sum, side| sum.plus(1.0, side.start)));
        for (side, end) in with_ends(ring) {
            let normal = side.start.cross(end.minus(side.start));
            let share = 0.5 * sphere.radius * sphere.radius * sphere.distance(side.start, end)
                / normal.norm().max(f64::MIN_POSITIVE);
            sum = Measure {
                area: sum.area + sphere.area([apex, side.start, end]),
                moment: sum.moment.plus(share, normal),
            };
        }
        sum
    }

    /// Calls `visit` with each ring of a cell. Sides that come of rounding are dropped, and none is over a quarter of a great circle.
    #[inline]
    pub fn for_each_ring(
        &self,
        cell: u32,
        scratch: &mut Vec<Side>,
        mut visit: impl FnMut(&[Side]),
    ) {
        for site in self.tiling.sites_of(cell) {
            self.clipping.for_each_ring(&self.tiling, site, scratch, |ring| {
                self.divide_long_sides(ring);
                self.drop_short_sides(ring);
                if ring.len() >= 3 {
                    visit(ring);
                }
            });
        }
    }

    /// The ends of half a great circle would not tell its course.
    fn divide_long_sides(&self, ring: &mut Vec<Side>) {
        let Surface::Sphere(sphere) = self.tiling.surface else { return };
        for k in (0..ring.len()).rev() {
            let (side, end) = (ring[k], ring[(k + 1) % ring.len()].start);
            if let (Beyond::Tile(spoke), true) = (side.beyond, side.start.dot(end) < 0.0) {
                let [own, other] = self.tiling.sites_at(spoke).map(|site| site.point);
                let middle = end.minus(side.start).cross(own.minus(other));
                ring.insert(k + 1, Side { start: sphere.onto(middle), ..side });
            }
        }
    }

    #[inline]
    fn drop_short_sides(&self, ring: &mut Vec<Side>) {
        let is_short = |side: &Side, end: Point| {
            let way = end.minus(side.start);
            way.dot(way) <= self.shortest * self.shortest
                || matches!(side.beyond, Beyond::Tile(spoke) if self.cell_beyond(spoke) == NONE)
        };
        if with_ends(ring).any(|(side, end)| is_short(side, end)) {
            let kept = Vec::from_iter(
                with_ends(ring).filter(|&(side, end)| !is_short(side, end)).map(|pair| *pair.0),
            );
            // A sliver along the coast stays, as it holds that coast and a neighbour's side.
            if kept.len() != 2 {
                *ring = kept;
            }
        }
    }

    #[inline]
    pub fn cell_beyond(&self, spoke: HalfEdge) -> u32 {
        self.tiling.cell_of(self.tiling.topology.target(spoke))
    }
}

/// Each side of a ring with its end.
#[inline]
pub(super) fn with_ends(ring: &[Side]) -> impl Iterator<Item = (&Side, Point)> {
    (0..ring.len()).map(|k| (&ring[k], ring[if k + 1 < ring.len() { k + 1 } else { 0 }].start))
}
