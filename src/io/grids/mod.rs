//! Grids of elevation or of spacing: NetCDF, GeoTIFF and ESRI ASCII, and beds that are laid on a grid.

mod axis;
mod bed;
mod chunks;
mod esri;
mod gdal;
mod geokeys;
mod geotiff;
mod soundings;
mod window;

use std::io::Read;
use std::path::Path;

use super::stated::{Declared, Stated};
use super::{Held, netcdf};
use crate::context::Context;
use crate::crs::{Axes, metres_in};
use crate::domain::Domain;
use crate::error::{Result, bail, error, warning};
use crate::geometry::{Bounds, EARTH_RADIUS, Point, longitude_near};
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::spacing::{Bathymetry, Limits, Raster, Spacing, is_missing};
pub(super) use axis::Axis;
use bed::Bed;

/// Enough of a file to tell its format.
const START: u64 = 4096;
/// No more than this share of a region's extent is read beyond each side.
const MOST_MARGIN: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    /// Metres, positive up.
    Elevation,
    /// Metres, if the file gives a unit.
    Spacing,
}

/// Reads the values from a first to a last column and row of the file, row by row.
type Block<'a> = Box<dyn FnMut([usize; 2], [usize; 2]) -> Result<Vec<f64>> + 'a>;

/// An open grid, in any format.
pub(super) struct Source<'a> {
    pub x: Axis,
    pub y: Axis,
    pub declared: Declared,
    pub stated: Stated,
    /// So many columns and rows are stored together, if that is known.
    pub chunk: [usize; 2],
    /// The file has at least so many bytes.
    pub file_bytes: u64,
    pub block: Block<'a>,
}

pub(super) fn start_of(path: &Path) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(START).read_to_end(&mut start));
    read.map_err(|cause| error!(Io, "cannot read it: {cause}"))?;
    Ok(start)
}

/// A pipe is not looked into, as that would eat its start.
pub(super) fn holds_grid(path: &Path, context: &Context) -> bool {
    if let Some(held) = Held::named(path, context) {
        return matches!(held, Held::Grid(_));
    }
    let is_grid = |start: Vec<u8>| {
        netcdf::is_netcdf(&start) || geotiff::recognise(&start) || esri::recognise(&start)
    };
    path.is_file() && start_of(path).is_ok_and(is_grid)
}

fn with_source<T>(
    path: &Path,
    quantity: Quantity,
    settings: &Settings,
    context: &Context,
    read: impl FnOnce(Source, &Context) -> Result<T>,
) -> Result<T> {
    match Held::named(path, context) {
        Some(Held::Grid(grid)) => {
            return context.in_file(path, |context| read(grid.source(), context));
        }
        Some(other) => return Err(other.refusal(path, "a bathymetry")),
        None => {}
    }
    let noted = |mut source, context: &Context| {
        gdal::read_side_file(path, &mut source, context).map(|()| source)
    };
    let open = |context: &Context| match start_of(path)? {
        start if geotiff::recognise(&start) => {
            read(noted(geotiff::open(path, context)?, context)?, context)
        }
        start if esri::recognise(&start) => {
            read(noted(esri::open(path, context)?, context)?, context)
        }
        start if start.is_empty() => bail!(Format, "the file is empty"),
        start => {
            let file = netcdf::File::open(path, context).map_err(|cause| match netcdf::is_netcdf(&start) {
                true => cause,
                false => error!(Format, "it is no NetCDF, GeoTIFF or ESRI ASCII grid, no mesh, and no list of soundings with x, y and z"),
            })?;
            read(netcdf::grid::open(&file, quantity, settings)?, context)
        }
    };
    context.in_file(path, open)
}

impl Source<'_> {
    fn extent(&self) -> Bounds {
        let ([west, east], [south, north]) = (self.x.ends(), self.y.ends());
        Bounds { low: Point::new(west, south), high: Point::new(east, north) }
    }

    fn axes(&self, settings: &Settings, context: &Context) -> Result<Axes> {
        let mut settings = settings.clone();
        // The option `coordinates` may be meant for an outline that is read with it.
        if self.declared.axes.as_ref().is_some_and(|axes| axes.system.is_some()) {
            settings.coordinates = None;
        }
        self.declared.axes(self.extent(), &settings, context)
    }

    /// The values over a region in the wanted axes, and that region. Unless `must_cover`, it may be a
    /// part of the region only.
    fn read(
        mut self,
        wanted: Option<Axes>,
        region: Option<[f64; 4]>,
        must_cover: bool,
        settings: &Settings,
        context: &Context,
    ) -> Result<(Raster, Bounds)> {
        let (own, extent, steps) =
            (self.axes(settings, context)?, self.extent(), [self.x.step(), self.y.step()]);
        let is_rotated = own.system.as_ref().is_some_and(|system| system.is_rotated());
        let wanted =
            wanted.unwrap_or_else(|| if is_rotated { Axes::plain(true) } else { own.clone() });
        let way = own.way_to(&wanted, extent, "the grid", context)?;
        let is_global = own.is_lonlat && self.x.period().is_some();
        let whole = if is_global { extent.closed_round_earth(steps) } else { extent };
        let typed = region;
        let region =
            region.map(|region| Bounds::from_region(region, wanted.is_lonlat)).transpose()?;
        let needed = match (region, &way) {
            (Some(region), Some(way)) => way.reversed().bounds(region)?,
            _ => region.unwrap_or(whole),
        };
        // The file's longitudes, in the region's convention.
        let shift = if own.is_lonlat {
            needed.centre().x - longitude_near(needed.centre().x, extent.centre().x)
        } else {
            0.0
        };
        let reach = extent.grown(if is_global { f64::MAX } else { steps[0] }, steps[1]);
        if must_cover
            && ![needed.low, needed.high]
                .iter()
                .all(|corner| reach.holds(Point::new(corner.x - shift, corner.y)))
        {
            let [a, b, c, d] = typed.unwrap_or(needed.as_region());
            let hint = match [Point::new(a, b), Point::new(c, d)]
                .into_iter()
                .all(|corner| reach.holds(corner))
                && way.is_none()
            {
                true => Bounds::order_hint([a, b, c, d]),
                false => {
                    "name the region's system with the option crs, or the grid's with input_crs"
                        .into()
                }
            };
            bail!(
                BeyondBathymetry, name: "region",
                "the region {a},{b},{c},{d} is not within the grid, which spans {extent} in {own}; {hint}"
            );
        }
        let margin = |region, axes: &Axes, cell| {
            if settings.is_for_cells() {
                with_room_for_cells(region, axes, cell, settings)
            } else {
                region
            }
        };
        let meaning = self.stated.clone().meaning(settings, context)?;
        let mut raster =
            self.window(&meaning, margin(needed, &own, steps[1]), shift, own.is_lonlat, context)?;
        let Some(way) = way else {
            raster.axes = Some(if wanted.is_known() { wanted } else { own });
            return Ok((raster, needed));
        };
        let region = region.map_or_else(|| way.bounds(whole), Ok)?;
        let cell = steps[1] * region.height() / needed.height();
        Ok((raster.converted(&way, margin(region, &wanted, cell), must_cover, context)?, region))
    }
}

/// Whole cells reach beyond a region by up to a spacing. `cell` is the height of the grid's.
fn with_room_for_cells(region: Bounds, axes: &Axes, cell: f64, settings: &Settings) -> Bounds {
    let unit = if axes.is_lonlat { EARTH_RADIUS.to_radians() } else { 1.0 };
    let most = Limits::for_depth(cell * unit, settings).most / unit;
    let rise = most.min(MOST_MARGIN * region.height());
    if !axes.is_lonlat {
        return region.grown(most.min(MOST_MARGIN * region.width()), rise);
    }
    let latitude = (region.low.y.abs().max(region.high.y.abs()) + rise).min(90.0);
    let run = (rise / libm::cos(latitude.to_radians())).min(180.0 - 0.5 * region.width());
    let mut grown = region.grown(run.max(0.0), rise);
    (grown.low.y, grown.high.y) = (grown.low.y.max(-90.0), grown.high.y.min(90.0));
    grown
}

/// Where grids overlap, the finer holds. Without a region, the first one's extent is read.
pub(crate) fn read_bathymetry(
    paths: &[&Path],
    region: Option<[f64; 4]>,
    settings: &Settings,
    context: &Context,
) -> Result<Bathymetry> {
    read_bathymetry_in(Axes::wanted(settings)?, paths, region, Sea::Unknown, settings, context)
}

/// What a bathymetry is read for.
#[derive(Clone, Copy)]
pub(crate) enum Sea<'a> {
    Unknown,
    Domain(&'a Domain),
    Mesh(&'a Mesh),
}

impl Sea<'_> {
    /// For each node of a grid, whether it is missing where the sea needs it.
    fn draws_on(self, grid: &Raster, missing: &[usize], extent: Bounds) -> Vec<bool> {
        let mut matters = vec![false; grid.values.len()];
        let ([width, height], places) = (grid.cell(), missing.iter().map(|&node| grid.node(node)));
        // A sea that is finer than the grid can lie in a hole, and yet cover no node.
        let mut mark_hole = |place: Point| {
            let corners = grid.corners_at(grid.near(place));
            if corners.iter().all(|&node| is_missing(grid.values[node])) {
                corners.into_iter().for_each(|node| matters[node] = true);
            }
        };
        let covered = match self {
            Self::Domain(sea) => {
                sea.shores().for_each(|[start, _]| mark_hole(start));
                sea.wet_at(&Vec::from_iter(places))
            }
            Self::Mesh(mesh) if grid.axes == Some(mesh.axes()) => {
                let triangles = mesh
                    .topology()
                    .faces
                    .iter()
                    .map(|face| face.corners.map(|corner| mesh.place(mesh.point(corner))));
                triangles.clone().flatten().for_each(mark_hole);
                triangles.for_each(|corners| grid.scan(corners, |node, _| matters[node] = true));
                Vec::new()
            }
            _ => places.map(|place| extent.grown(width, height).holds(place)).collect(),
        };
        missing.iter().zip(covered).for_each(|(&node, is_covered)| matters[node] |= is_covered);
        matters
    }
}

/// The same in given axes, in which the region is too. Without them, in the first grid's.
/// A missing value beyond the region, or beyond the `sea` if that is known, says nothing of the coast.
pub(crate) fn read_bathymetry_in(
    mut wanted: Option<Axes>,
    paths: &[&Path],
    mut region: Option<[f64; 4]>,
    sea: Sea,
    settings: &Settings,
    context: &Context,
) -> Result<Bathymetry> {
    let (mut extent, mut layers) = (None, Vec::new());
    for path in paths {
        let settings = &settings.for_input(path);
        let read = |source: Source, context: &Context| {
            source.read(wanted.clone(), region, paths.len() == 1, settings, context)
        };
        let (raster, bounds) = match Bed::read(path, settings, context)? {
            Some(bed) => {
                context.in_file(path, |context| bed.raster(wanted.clone(), region, context))?
            }
            None => with_source(path, Quantity::Elevation, settings, context, read)?,
        };
        (wanted, region, extent) =
            (raster.axes.clone(), Some(bounds.as_region()), extent.or(Some(bounds)));
        layers.push(raster);
    }
    let extent = extent
        .ok_or_else(|| error!(Argument, "no file of bathymetry is named; give one or more"))?;
    let mut grid = Raster::mosaic(layers, extent, context)?;
    let missing =
        Vec::from_iter((0..grid.values.len()).filter(|&node| is_missing(grid.values[node])));
    if !missing.is_empty() {
        let matters = sea.draws_on(&grid, &missing, extent);
        grid.extend_into(missing.into_iter().filter(|&node| !matters[node]), usize::MAX);
    }
    Bathymetry::new(grid, Some(extent), settings, context)
}

pub(super) fn read_spacing(path: &Path, settings: &Settings, context: &Context) -> Result<Spacing> {
    with_source(path, Quantity::Spacing, settings, context, |mut source, context| {
        let (axes, extent) = (source.axes(settings, context)?, source.extent());
        // A spacing has no vertical system or sense, whatever its file was copied from.
        let mut stated =
            Stated { vertical: None, is_down: None, doubt: None, ..source.stated.clone() };
        // MPAS's tools give a planar one in the unit of its axes.
        if stated.name.eq_ignore_ascii_case("cellWidth")
            && axes.is_lonlat
            && stated.units.iter().all(|unit| metres_in(unit).is_none())
        {
            context.warn(warning!(UnitAssumed, name: &stated.name, "{} has no units, and was taken to be in km, as MPAS's tools write it", stated.name));
            stated.units.push("km".into());
        }
        let mut meaning = stated.meaning(&Settings::default(), context)?;
        if meaning.has_unit {
            (meaning.scale, meaning.offset) =
                (meaning.scale / axes.metres(), meaning.offset / axes.metres());
        }
        let raster = Raster {
            axes: Some(axes.clone()),
            ..source.window(&meaning, extent, 0.0, axes.is_lonlat, context)?
        };
        Spacing::from_raster(raster.filled_with_greatest(context))
    })
}
