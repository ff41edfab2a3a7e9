//! The power diagram of the caller's own points, clipped to a domain.
//!
//! A `Tiling` is the unclipped diagram. Four further sites close every tile that the sea reaches, a
//! periodic box gets images of its sites, and a sphere is a convex hull, so the clipping sees one
//! kind of thing. It follows the coast from tile to tile with exact predicates, and so takes a time
//! in proportion to the coast. Newton's method for areas solves with the cells' Laplacian, by
//! conjugate gradients over merged nodes. If some points have no sea at first, land counts for a
//! shrinking share of its area until all do.

mod areas;
pub(crate) mod arrays;
mod cells;
mod centring;
mod clipping;
mod polygons;
mod tiling;

use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::context::Context;
use crate::crs::Axes;
use crate::domain::{Domain, Sea};
use crate::error::{Result, bail, warning};
use crate::geometry::hilbert::Curve;
use crate::geometry::{Point, Site, Surface};
use crate::memory;
use crate::mesh::{MeshBuilder, check_length};
use crate::options::Settings;
use areas::{SUM_TOLERANCE, Solver, State, TOLERANCE, total};
use polygons::{Polygons, SIDES_A_CELL};

/// Areas that rounding leaves further than this share from the wanted ones get a warning.
const PROMISED: f64 = 1e-9;
/// A point of three coordinates may be off the sphere by this share of its radius.
const OFF_SPHERE: f64 = 1e-6;

/// The cells of weighted points within a domain. Each place belongs to the point whose power,
/// its squared distance less its weight, is least there. Indices start at 0.
#[derive(Clone)]
pub struct Diagram {
    setting: Arc<Setting>,
    state: Arc<State>,
    /// Laid out when they are first wanted.
    polygons: Arc<OnceLock<Polygons>>,
}

/// What stays the same when the weights change.
struct Setting {
    sea: Sea,
    axes: Axes,
    /// The cells are kept along a curve, so that neighbours are near in memory. These give the
    /// caller's point for each cell, and the other way.
    points: Vec<u32>,
    cells: Vec<u32>,
    /// Numbers the points in messages.
    base: i32,
}

impl fmt::Debug for Diagram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Diagram")
            .field("cells", &self.cell_count())
            .field("area", &self.area())
            .finish()
    }
}

impl Diagram {
    pub(crate) fn of(
        mut given: MeshBuilder,
        domain: &Domain,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let (pace, sea) = (&context.pace("diagram"), domain.sea(settings, context)?);
        pace.reach(0.0)?;
        given.surface = sea.surface;
        let mut sites = given.sites(pace)?.0;
        if sites.is_empty() {
            bail!(Argument, name: "points", "there are no points; give one or more");
        }
        if given.is_solid {
            (i64::from(given.base)..)
                .zip(&mut sites)
                .try_for_each(|(name, site)| put_on(sea.surface, name, site))?;
        }
        // Adding zero makes −0 a 0, so that equal points stay in their order.
        let place = |site: &Site| sea.surface.unfolded(site.point.plus(1.0, Point::default()));
        let curve = Curve::covering(sites.iter().map(place));
        let mut keyed =
            pace.collect(sites.len(), |point| (curve.place(place(&sites[point])), point as u32))?;
        keyed.sort_unstable();
        let (points, mut cells) =
            (Vec::from_iter(keyed.into_iter().map(|pair| pair.1)), vec![0; sites.len()]);
        (0..).zip(&points).for_each(|(cell, &point)| cells[point as usize] = cell);
        let sites = points.iter().map(|&point| sites[point as usize]).collect();
        let state = Arc::new(State::new(sites, &sea, pace)?);
        pace.reach(1.0)?;
        let setting = Setting { sea, axes: domain.axes(), points, cells, base: given.base };
        Ok(Self { setting: Arc::new(setting), state, polygons: Arc::default() })
    }

    /// The number of points, with those whose cells are empty.
    pub fn cell_count(&self) -> usize {
        self.state.sites.len()
    }

    /// The area of the domain, which the cells cover.
    pub fn area(&self) -> f64 {
        total(&self.state.cells.areas)
    }

    pub(crate) fn with_wanted(
        &self,
        areas: Option<&[f64]>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let (Setting { sea, points, base, .. }, pace) = (&*self.setting, &context.pace("areas"));
        let (wanted, name) =
            (self.wanted(areas)?, |cell: usize| i64::from(points[cell]) + i64::from(*base));
        let solver = Solver { sea, wanted: &wanted, name: &name, pace };
        pace.reach(0.0)?;
        let start = State::new(self.state.sites.clone(), sea, pace)?;
        let state = if settings.move_sites {
            solver.centre(start, TOLERANCE)
        } else {
            solver.solve(start, TOLERANCE)
        };
        let state = solver.with_usual_weights(state?)?;
        let (cell, miss) = state.worst(&wanted);
        if miss > PROMISED {
            let place = sea.surface.place(state.sites[cell].point);
            context.warn(warning!(NotConverged, at: place, "rounding leaves the areas off by up to {miss:.1e} of their own, most for point {} at {place}", name(cell)));
        }
        pace.reach(1.0)?;
        Ok(Self {
            setting: Arc::clone(&self.setting),
            state: Arc::new(state),
            polygons: Arc::default(),
        })
    }

    /// In the order of the cells, with exactly the domain's sum.
    fn wanted(&self, areas: Option<&[f64]>) -> Result<Vec<f64>> {
        let (count, whole) = (self.cell_count(), self.area());
        let Some(areas) = areas else { return Ok(vec![whole / count as f64; count]) };
        check_length("areas", areas.len(), count, "points")?;
        let is_unfit = |(_, area): &(i64, &f64)| !(area.is_finite() && **area > 0.0);
        if let Some((name, area)) = (i64::from(self.setting.base)..).zip(areas).find(is_unfit) {
            bail!(AreasUnmet, name: "areas", "point {name} is to have the area {area:?}; each must be positive, so leave out a point that is to have no cell");
        }
        let asked = total(areas);
        if (asked - whole).abs() > SUM_TOLERANCE * whole {
            bail!(AreasUnmet, name: "areas", "the areas sum to {asked:?}, but the domain's is {whole:?}; multiply them by {:?}", whole / asked);
        }
        Ok(self
            .setting
            .points
            .iter()
            .map(|&point| areas[point as usize] * (whole / asked))
            .collect())
    }

    pub(crate) fn surface(&self) -> Surface {
        self.setting.sea.surface
    }

    pub(crate) fn axes(&self) -> &Axes {
        &self.setting.axes
    }

    /// The site and the area of a point's cell.
    pub(crate) fn cell(&self, point: usize) -> (Site, f64) {
        let cell = self.setting.cells[point] as usize;
        (self.state.sites[cell], self.state.cells.areas[cell])
    }

    /// Checks that there is room to lay out the polygons, and for `each` more bytes for each of their sides.
    pub(crate) fn ensure_room(&self, each: usize) -> Result<()> {
        let sides = SIDES_A_CELL * self.cell_count() + self.setting.sea.points().count();
        memory::ensure(
            sides,
            each + if self.polygons.get().is_some() { 0 } else { Polygons::SIDE_BYTES },
            "corners",
        )
    }

    fn laid_out(&self) -> &Polygons {
        self.polygons.get_or_init(|| Polygons::of(&self.state.cells))
    }

    /// The corners of a point's polygons: each is a counter-clockwise ring, and then its holes.
    pub(crate) fn polygons(&self, point: usize) -> Vec<Vec<Vec<Point>>> {
        let corners = |ring: &[clipping::Side]| ring.iter().map(|side| side.start).collect();
        let polygons = self.laid_out().of_cell(self.setting.cells[point] as usize);
        polygons.map(|rings| rings.map(corners).collect()).collect()
    }
}

/// Checks a point that was given in three coordinates.
fn put_on(surface: Surface, name: i64, site: &mut Site) -> Result<()> {
    match surface {
        Surface::Sphere(sphere)
            if (site.point.norm() / sphere.radius - 1.0).abs() <= OFF_SPHERE =>
        {
            site.point = sphere.onto(site.point);
        }
        Surface::Sphere(sphere) => {
            bail!(Argument, name: "points", "point {name} is {:?} from the origin, but the domain's sphere has the radius {:?}", site.point.norm(), sphere.radius)
        }
        _ if site.point.z != 0.0 => {
            bail!(Argument, name: "points", "point {name} is at {}, but the domain is in a plane; give z = 0, or two coordinates", site.point)
        }
        _ => {}
    }
    Ok(())
}
