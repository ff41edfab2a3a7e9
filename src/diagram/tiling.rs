//! The power diagram before it is clipped. Further sites, which own none of the sea, close every cell
//! that the sea reaches, so one point or a line of them is no special case.

use crate::context::Pace;
use crate::domain::Sea;
use crate::error::Result;
use crate::geometry::{Bounds, Point, Site, Sphere, Surface, power};
use crate::topology::{
    FaceId, HalfEdge, Id, NONE, PerFace, PerVertex, Topology, VertexId, face_of,
};
use crate::triangulate::{TETRAHEDRON, triangulate, triangulate_round};

/// In the plane, the four further sites are this many diagonals from the middle of all else.
const FAR: f64 = 2.0;
/// A site among those that is lighter by this many times their squared distance has no tile.
const BURIED: f64 = 100.0;
/// On a sphere they stand at the middle of the lifted sites, at this share of their spread.
const SCAFFOLD: f64 = 1e-15;
/// Lifted sites that stray from a line by less than this share of its length are taken to be on it.
const COLLINEAR: f64 = 1e-12;
/// The images of a periodic box's sites are first taken to this many mean spacings from it.
const FIRST_MARGIN: f64 = 6.0;

pub(super) struct Tiling {
    /// The plane or a sphere.
    pub surface: Surface,
    /// On a sphere these are lifted. The cells' own come first, in order.
    pub sites: PerVertex<Site>,
    cell_count: usize,
    /// The cell of each further site: that of which it is an image or a sector, or `NONE`.
    further_cells: Vec<u32>,
    /// The further sites whose tiles are sectors of a cell, on a sphere that has one or two cells.
    sectors: usize,
    pub topology: Topology,
    pub corners: PerFace<Point>,
}

impl Tiling {
    /// The cells that are `hidden` get no tile.
    pub fn new(sites: &[Site], hidden: &[u32], sea: &Sea, pace: &Pace) -> Result<Self> {
        let periods = match sea.surface {
            Surface::Sphere(sphere) => return Self::on_sphere(sphere, sites, hidden, pace),
            Surface::Plane => return Self::in_plane(sites, Vec::new(), hidden, sea, pace),
            Surface::Periodic(periods) => periods.0,
        };
        let extent = Bounds::of(sea.points());
        let snap = |site: &Site| {
            let point =
                Point::new(snapped(site.point.x, periods[0]), snapped(site.point.y, periods[1]));
            Site { point, ..*site }
        };
        let (sites, periods) = (
            &Vec::from_iter(sites.iter().map(snap)),
            periods.map(|period| snapped(period, period)),
        );
        let [width, height] = [0, 1].map(|k| {
            if periods[k] > 0.0 { periods[k] } else { [extent.width(), extent.height()][k] }
        });
        let mut margin = FIRST_MARGIN * (width * height / sites.len() as f64).sqrt();
        loop {
            let window = Window { periods, margin };
            let tiling = Self::in_plane(sites, window.images(sites), hidden, sea, pace)?;
            if window.is_whole() || tiling.fits(&window, &extent) {
                return Ok(tiling);
            }
            margin *= 3.0;
        }
    }

    fn in_plane(
        own: &[Site],
        mut images: Vec<(Site, u32)>,
        hidden: &[u32],
        sea: &Sea,
        pace: &Pace,
    ) -> Result<Self> {
        images.retain(|image| hidden.binary_search(&image.1).is_err());
        let mut sites = Vec::with_capacity(own.len() + images.len() + 4);
        sites.extend(own.iter().copied().chain(images.iter().map(|image| image.0)));
        let bounds = Bounds::of(sites.iter().map(|site| site.point).chain(sea.points()));
        let (reach, weight) = (FAR * bounds.diagonal(), heaviest(own));
        let frame = Bounds::of([bounds.centre()]).grown(reach, reach);
        sites.extend(frame.corners().map(|point| Site { point, weight }));
        let buried =
            Site { point: bounds.centre(), weight: weight - weight.abs() - BURIED * reach * reach };
        hidden.iter().for_each(|&cell| sites[cell as usize] = buried);
        let sites = sites.into();
        let topology = triangulate(Surface::Plane, &sites, |_| pace.go_on())?;
        let further = images.into_iter().map(|image| image.1).chain([NONE; 4]).collect();
        Self::with_corners(Surface::Plane, sites, further, 0, topology, pace)
    }

    /// The cells are the normal fan of the lifted sites' hull, which moving that hull does not change.
    fn on_sphere(sphere: Sphere, own: &[Site], hidden: &[u32], pace: &Pace) -> Result<Self> {
        let mut points = Vec::from_iter(own.iter().map(|&site| sphere.lifted(site)));
        let is_shown = |pair: &(Point, u32)| hidden.binary_search(&pair.1).is_err();
        let mut shown = Vec::from_iter(points.iter().copied().zip(0..).filter(is_shown));
        let sectors = sectors(&shown, sphere.radius);
        points.extend(sectors.iter().map(|sector| sector.0));
        shown.extend(&sectors);
        // The second pass takes out the rounding of the first, which could exceed a thin hull.
        let (share, origin) = (1.0 / shown.len() as f64, Point::default());
        let mean = |near: Point| {
            near.plus(
                1.0,
                shown.iter().fold(origin, |sum, pair| sum.plus(share, pair.0.minus(near))),
            )
        };
        let middle = mean(mean(origin));
        let plain = |point| Site { point, weight: 0.0 };
        let mut sites: PerVertex<Site> =
            points.into_iter().map(|point| plain(point.minus(middle))).collect();
        hidden.iter().for_each(|&cell| sites[VertexId(cell)] = Site::default());
        let size = SCAFFOLD * sites.iter().map(|site| site.point.norm()).fold(0.0, f64::max);
        let scaffold = TETRAHEDRON.map(|way| plain(Point::from(way).times(size)));
        let topology = triangulate_round(sphere, &sites, scaffold, |_| pace.go_on())?;
        sites.extend(scaffold);
        let further = sectors.iter().map(|sector| sector.1).chain([NONE; 4]).collect();
        Self::with_corners(Surface::Sphere(sphere), sites, further, sectors.len(), topology, pace)
    }

    fn with_corners(
        surface: Surface,
        sites: PerVertex<Site>,
        further_cells: Vec<u32>,
        sectors: usize,
        topology: Topology,
        pace: &Pace,
    ) -> Result<Self> {
        let corner = |face| {
            power::corner(surface, topology.face(FaceId::new(face)).corners.map(|v| sites[v]))
        };
        let (corners, cell_count) =
            (pace.collect(topology.faces.len(), corner)?.into(), sites.len() - further_cells.len());
        Ok(Self { surface, sites, cell_count, further_cells, sectors, topology, corners })
    }

    /// Whether no image that was left out could take anything from the sites in the box.
    fn fits(&self, window: &Window, sea: &Bounds) -> bool {
        let weight = heaviest(&self.sites.0[..self.cell_count]);
        let is_safe = |site: Site, at: Point| {
            let room = window.room(at).max(0.0);
            Surface::Plane.offset(site.point, at).squared() - site.weight < room * room - weight
        };
        self.topology.faces.iter().zip(&self.corners).all(|(face, &corner)| {
            let mut own = face.corners.into_iter().filter(|site| site.index() < self.cell_count);
            own.all(|site| match sea.holds(corner) {
                true => is_safe(self.sites[site], corner),
                // Beyond a wall, what counts is where the cell's sides meet that wall.
                false => {
                    self.ends_within(site, sea).into_iter().all(|at| is_safe(self.sites[site], at))
                }
            })
        })
    }

    /// The corners of the part of a tile that is in a box.
    fn ends_within(&self, site: VertexId, bounds: &Bounds) -> Vec<Point> {
        let mut ring = Vec::from_iter(self.spokes(site).map(|spoke| self.corners[face_of(spoke)]));
        for (limit, sign) in [(bounds.low, 1.0), (bounds.high, -1.0)] {
            for axis in 0..2 {
                let depth =
                    |point: Point| sign * (point.coordinates()[axis] - limit.coordinates()[axis]);
                let sides = ring.iter().zip(ring.iter().cycle().skip(1)).flat_map(|(&a, &b)| {
                    let crosses = (depth(a) >= 0.0) != (depth(b) >= 0.0);
                    let crossing = crosses
                        .then(|| Surface::Plane.between(a, b, depth(a) / (depth(a) - depth(b))));
                    (depth(a) >= 0.0).then_some(a).into_iter().chain(crossing)
                });
                ring = sides.collect();
            }
        }
        ring
    }

    /// The cell that a site stands for, or `NONE`.
    #[inline]
    pub fn cell_of(&self, site: VertexId) -> u32 {
        site.index()
            .checked_sub(self.cell_count)
            .map_or(site.0, |further| self.further_cells[further])
    }

    /// The sites whose tiles make up a cell.
    #[inline]
    pub fn sites_of(&self, cell: u32) -> impl Iterator<Item = VertexId> + '_ {
        let sectors = (self.cell_count..self.cell_count + self.sectors).map(VertexId::new);
        let all = std::iter::once(VertexId(cell))
            .chain(sectors.filter(move |&site| self.cell_of(site) == cell));
        all.filter(|&site| self.topology.is_used(site))
    }

    /// The half-edges to a site's neighbours, counter-clockwise. Each stands for the side of the tile
    /// that crosses it, which ends at the corner of its face.
    #[inline]
    pub fn spokes(&self, site: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        self.topology.fan_from(self.topology.anchors[site])
    }

    /// The face at whose corner a spoke's side starts.
    #[inline]
    pub fn start_of(&self, spoke: HalfEdge) -> FaceId {
        face_of(self.topology.twin(spoke).expect("the tiles in the sea are closed"))
    }

    #[inline]
    pub fn sites_at(&self, spoke: HalfEdge) -> [Site; 2] {
        self.topology.ends(spoke).map(|site| self.sites[site])
    }
}

/// A coordinate without its last bit or two, so that adding a period to it is exact.
fn snapped(at: f64, period: f64) -> f64 {
    let grain = (2.0 * period).next_up() - 2.0 * period;
    if period > 0.0 { (at / grain).round() * grain } else { at }
}

fn heaviest(sites: &[Site]) -> f64 {
    sites.iter().map(|site| site.weight).fold(f64::MIN, f64::max)
}

/// Lifted sites at one place or on one line have no hull. Each end is then spread into a triangle or a
/// tetrahedron that hides it, whose corners share its cell. The first faces the sites, so that a sea round those is not divided.
fn sectors(points: &[(Point, u32)], radius: f64) -> Vec<(Point, u32)> {
    let furthest = |from: Point| {
        let further = |best: (Point, u32), next: (Point, u32)| {
            if next.0.minus(from).norm() > best.0.minus(from).norm() { next } else { best }
        };
        points.iter().copied().fold(points[0], further)
    };
    let one = furthest(points[0].0);
    let other = furthest(one.0);
    let (line, unit) = (other.0.minus(one.0), Sphere { radius: 1.0 });
    if points
        .iter()
        .any(|(point, _)| point.minus(one.0).cross(line).norm() > COLLINEAR * line.dot(line))
    {
        return Vec::new();
    }
    let across = |axis: Point, wanted: Point| {
        let options =
            [wanted, Point::new(radius, 0.0), Point::new(0.0, radius)].map(|way| axis.cross(way));
        unit.onto(
            options.into_iter().find(|normal| normal.norm() > 1e-3 * radius).unwrap_or(options[2]),
        )
    };
    let triangle = |axis: Point, wanted: Point| {
        let (sideways, height) = (across(axis, wanted), 0.75f64.sqrt());
        let ahead = sideways.cross(axis);
        [ahead, ahead.times(-0.5).plus(height, sideways), ahead.times(-0.5).plus(-height, sideways)]
    };
    if one.1 == other.1 {
        let up = unit.onto(one.0);
        let below = triangle(up, Point::default()).map(|way| way.plus(-1.0, up));
        return [up].into_iter().chain(below).map(|way| (one.0.plus(radius, way), one.1)).collect();
    }
    let ways = triangle(unit.onto(line), one.0.plus(1.0, other.0));
    // Sectors that stood further out would leave the line between the two cells less exact.
    let spread = |(point, cell): (Point, u32)| ways.map(|way| (point.plus(line.norm(), way), cell));
    [one, other].into_iter().flat_map(spread).collect()
}

/// A periodic box and a margin round it.
struct Window {
    periods: [f64; 2],
    margin: f64,
}

impl Window {
    /// Neighbours are less than a period apart, so no wider margin is needed.
    fn is_whole(&self) -> bool {
        self.periods.iter().all(|&period| self.margin >= period)
    }

    /// How far a point is within it, along the axes on which images are missing.
    fn room(&self, point: Point) -> f64 {
        let axes = self
            .periods
            .into_iter()
            .zip(point.coordinates())
            .filter(|&(period, _)| period > self.margin);
        axes.map(|(period, at)| self.margin + at.min(period - at)).fold(f64::INFINITY, f64::min)
    }

    fn images(&self, sites: &[Site]) -> Vec<(Site, u32)> {
        let laps = |axis: usize| if self.periods[axis] > 0.0 { -1..=1 } else { 0..=0 };
        let mut images = Vec::new();
        for lap in laps(0).flat_map(|x| laps(1).map(move |y| [x, y])).filter(|&lap| lap != [0, 0]) {
            let [x, y] = [0, 1].map(|k| f64::from(lap[k]) * self.periods[k]);
            let moved = sites.iter().map(|&site| Site {
                point: Point::new(site.point.x + x, site.point.y + y),
                ..site
            });
            images.extend(moved.zip(0..).filter(|image| self.room(image.0.point) >= 0.0));
        }
        images
    }
}
