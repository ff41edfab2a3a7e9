//! A bed that is linear in triangles: those of an older mesh, or those between scattered soundings.

use std::path::Path;

use super::{holds_grid, soundings};
use crate::context::Context;
use crate::crs::Axes;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, Point, Surface, longitude_near};
use crate::io::stated::{Declared, Stated};
use crate::io::{Held, holds_mesh, load, prj, read_mesh, text};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::spacing::{Raster, is_missing};
use crate::topology::{Face, PerVertex};

/// The nodes of its grid are half as far apart as the corners of the triangle that has this share of smaller ones.
const FINE_SHARE: f64 = 0.25;
const MOST_NODES: f64 = 4e6;
/// The values at its rim hold this many nodes beyond it, as a new coast does not quite follow the old.
const REACH: usize = 8;
/// What surveys write for a depth that they lack.
const USUAL_NODATA: [f64; 3] = [-9999.0, 9999.0, -99999.0];

pub(in crate::io) struct Bed {
    mesh: Mesh,
    axes: Axes,
    /// In metres, positive up.
    levels: PerVertex<f64>,
}

impl Bed {
    /// `None` if the file is a grid, or of no kind that is known.
    pub fn read(path: &Path, settings: &Settings, context: &Context) -> Result<Option<Self>> {
        let read = |bytes, context: &Context| {
            let Some(text) = text::decode(bytes).ok().filter(|text| soundings::recognise(text))
            else {
                return Ok(None);
            };
            let (declared, vertical) = prj::beside(path, context)?;
            let stated = Stated {
                name: "z".into(),
                vertical,
                missing: USUAL_NODATA.into(),
                ..Stated::default()
            };
            Self::of_soundings(
                soundings::read(&text, context)?,
                &declared,
                stated,
                settings,
                context,
            )
            .map(Some)
        };
        let held = Held::named(path, context);
        if let Some(Held::Soundings(own)) = held {
            let make = |context: &_| {
                Self::of_soundings(
                    own.rows.clone(),
                    &own.declared,
                    Stated { missing: USUAL_NODATA.into(), ..own.stated.clone() },
                    settings,
                    context,
                )
            };
            return context.in_file(path, make).map(Some);
        }
        if held.is_none()
            && !holds_grid(path, context)
            && path.is_file()
            && let Some(bed) = load(path, context, read)?
        {
            return Ok(Some(bed));
        }
        if !holds_mesh(path, context) {
            return Ok(None);
        }
        let mesh = read_mesh(path, settings, &context.without_idle())?;
        context.in_file(path, |_| Self::of_mesh(mesh).map(Some))
    }

    fn of_mesh(mesh: Mesh) -> Result<Self> {
        if !mesh.has_depths() || mesh.periods() != [0.0; 2] {
            bail!(
                Argument,
                "the mesh has no depths or repeats, so it cannot serve as a bathymetry"
            );
        }
        let levels = mesh.attributes.depths.iter().map(|depth| -depth).collect();
        Ok(Self { axes: mesh.axes(), mesh, levels })
    }

    /// Soundings at one place count as their mean.
    fn of_soundings(
        mut rows: Vec<[f64; 3]>,
        declared: &Declared,
        mut stated: Stated,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let axes = declared.axes(
            Bounds::of(rows.iter().map(|&[x, y, _]| Point::new(x, y))),
            settings,
            context,
        )?;
        let below = rows.iter().filter(|row| row[2] < 0.0).count();
        stated.doubt = (2 * below < rows.len()).then_some("most of its values are above zero");
        let (meaning, meridian) =
            (stated.meaning(settings, context)?, rows.first().map_or(0.0, |row| row[0]));
        let lacks =
            |row: &mut [f64; 3]| meaning.is_missing(row[2]) || is_missing(meaning.scale * row[2]);
        let mut lacking = rows.extract_if(.., lacks);
        if let Some([x, y, _]) = lacking.next() {
            context.warn(warning!(MissingValues, at: [x, y], "{} sounding(s) have no value, and were left out; the first is at {}", 1 + lacking.count(), Point::new(x, y)));
        } else {
            drop(lacking);
        }
        if axes.is_lonlat {
            rows.iter_mut().for_each(|row| row[0] = longitude_near(row[0], meridian));
        }
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        let mean = |same: &[[f64; 3]]| {
            let value = same.iter().map(|row| row[2]).sum::<f64>() / same.len() as f64;
            ([same[0][0], same[0][1]], meaning.scale * value + meaning.offset)
        };
        let (points, levels): (Vec<_>, Vec<_>) =
            rows.chunk_by(|a, b| a[..2] == b[..2]).map(mean).unzip();
        Ok(Self {
            mesh: Mesh::builder(&points).build_as_given(context)?,
            axes,
            levels: levels.into(),
        })
    }

    /// Its levels on a grid over a region of the wanted axes, and that region. NaN where it has none.
    pub fn raster(
        &self,
        wanted: Option<Axes>,
        region: Option<[f64; 4]>,
        context: &Context,
    ) -> Result<(Raster, Bounds)> {
        let (mesh, wanted) = (&self.mesh, wanted.unwrap_or_else(|| self.axes.clone()));
        let own = Bounds::of_region(mesh.region());
        let way = self.axes.way_to(&wanted, own, "the bed", context)?;
        let whole = way.as_ref().map_or(Ok(own), |way| way.bounds(own))?;
        let region =
            region.map_or(Ok(whole), |region| Bounds::from_region(region, wanted.is_lonlat))?;
        mesh.ensure_room(size_of::<Point>() + memory::growing::<f64>())?;
        let places =
            PerVertex::paced(&context.pace("bathymetry"), mesh.vertex_count(), |vertex| {
                let place = mesh.place(mesh.point(vertex));
                let Point { x, y, .. } = way.as_ref().map_or(place, |way| way.apply(place));
                Point::new(
                    if wanted.is_lonlat { longitude_near(x, region.centre().x) } else { x },
                    y,
                )
            })?;
        let corners = |face: &Face| face.corners.map(|corner| places[corner]);
        let near = mesh.topology().faces.iter().map(corners).filter(|&corners| {
            let own = Bounds::of(corners);
            region.grown(0.5 * own.width(), 0.5 * own.height()).holds(own.centre())
        });
        let mut sizes = Vec::from_iter(near.map(|[a, b, _]| Surface::Plane.distance(a, b)));
        if sizes.is_empty() {
            bail!(BeyondBathymetry, name: "region", "the region {region} is not within the bed, which spans {whole} in {wanted}; name the bed's system with input_crs");
        }
        let rank = (FINE_SHARE * sizes.len() as f64) as usize;
        let fine = 0.5 * *sizes.select_nth_unstable_by(rank, f64::total_cmp).1;
        let finest = (region.width() * region.height() / MOST_NODES)
            .sqrt()
            .max(region.diagonal() / MOST_NODES);
        if 2.0 * fine < finest {
            context.warn(warning!(GridAveraged, "the bed was sampled {} apart, though a quarter of its triangles are under {}; read a smaller region to keep those", finest as f32, 2.0 * fine as f32));
        }
        let axis = |low: f64, length: f64| {
            let cells = (length / fine.max(finest)).ceil().max(1.0);
            Vec::from_iter((-1..=cells as i32 + 1).map(|k| low + length * f64::from(k) / cells))
        };
        let (x, mut y) = (axis(region.low.x, region.width()), axis(region.low.y, region.height()));
        y.retain(|y| !wanted.is_lonlat || y.abs() <= 90.0);
        context.ensure_room(x.len() * y.len(), 4 * size_of::<f64>(), "grid nodes")?;
        let axes = Some(if wanted.is_known() { wanted } else { self.axes.clone() });
        let mut raster = Raster { axes, ..Raster::new(&x, &y, vec![f64::NAN; x.len() * y.len()])? };
        let (mut values, pace) = (raster.values.clone(), context.pace("bathymetry"));
        for face in pace.over(mesh.topology().faces.iter()) {
            let level =
                |shares: [f64; 3]| (0..3).map(|k| shares[k] * self.levels[face.corners[k]]).sum();
            raster.scan(corners(face), |node, shares| values[node] = level(shares));
        }
        pace.go_on()?;
        let missing = Vec::from_iter((0..values.len()).filter(|&node| values[node].is_nan()));
        raster.values = values;
        raster.extend_into(missing.into_iter(), REACH);
        Ok((raster, region))
    }
}
