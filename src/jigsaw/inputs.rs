//! A job's GEOM, INIT and HFUN files, with the meanings that JIGSAW gives them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rstar::RTree;
use rstar::primitives::Line;

use super::config::Config;
use super::loose;
use super::{JigsawError, NOT_NEGATIVE, Outcome};
use crate::context::Context;
use crate::domain::Domain;
use crate::error::{Result, bail, error, warning};
use crate::geometry::{Bounds, MAX_COORDINATE, Point, Site, Sphere};
use crate::io::{self, msh::File};
use crate::memory;
use crate::mesh::{Attributes, Mesh};
use crate::options::Settings;
use crate::spacing::Spacing;

/// The INIT tag of a point that belongs on GEOM's edges.
const ON_EDGE: i32 = 1;

pub(super) struct Input {
    path: PathBuf,
    file: File,
}

impl Input {
    fn read(config: &Config, key: &str, context: &Context) -> Outcome<Option<Self>> {
        let Some(path) = config.path(key)? else { return Ok(None) };
        let file = io::load(&path, context, |bytes, context| {
            File::parse_as(bytes, &context.muted(), key == "INIT_FILE")
        })?;
        Self::checked(path, file).map(Some)
    }

    /// `path` names it in messages.
    pub fn checked(path: PathBuf, file: File) -> Outcome<Self> {
        let refuse = |code: u8, cause: String| JigsawError {
            code,
            error: error!(Format, file: &path, "{}: {cause}", path.display()),
        };
        let (count, [x, y]) = (file.points.rows.len(), &file.axes);
        let mut indices =
            file.edges.rows.as_flattened().iter().chain(file.triangles.rows.as_flattened());
        if let Some(index) = indices.find(|&&index| !(0..count as i64).contains(&index.into())) {
            return Err(refuse(
                5,
                format!("an element names point {index}, but there are {count}, from 0"),
            ));
        }
        if !x.is_empty() && x.len().checked_mul(y.len()) != Some(file.values.len()) {
            return Err(refuse(
                7,
                format!(
                    "there are {} VALUE rows for a grid of {} by {} nodes",
                    file.values.len(),
                    x.len(),
                    y.len()
                ),
            ));
        }
        Ok(Self { path, file })
    }

    fn with<T>(&self, make: impl FnOnce(File) -> Result<T>) -> Result<T> {
        let File { points, triangles, values, .. } = &self.file;
        memory::ensure(
            points.rows.len() + triangles.rows.len() + values.len(),
            2 * size_of::<(Point, Site)>(),
            "rows",
        )?;
        make(self.file.clone()).map_err(|error| error.in_file(&self.path))
    }
}

pub(super) struct Inputs {
    geom: Option<Input>,
    init: Option<Input>,
    hfun: Option<Input>,
    pub sphere: Option<Sphere>,
}

impl Inputs {
    pub fn read(config: &Config, context: &Context) -> Outcome<Self> {
        let read = |key| Input::read(config, key, context);
        Self::new(read("GEOM_FILE")?, read("INIT_FILE")?, read("HFUN_FILE")?)
    }

    pub fn new(geom: Option<Input>, init: Option<Input>, hfun: Option<Input>) -> Outcome<Self> {
        let Some(first) = geom.as_ref().or(init.as_ref()) else {
            return Err(error!(Option, name: "GEOM_FILE", "GEOM_FILE is not set").into());
        };
        let sphere =
            first.file.is_ellipsoid.then(|| first.with(|file| file.sphere())).transpose()?;
        if let Some(solid) =
            geom.as_ref().filter(|geom| sphere.is_none() && !geom.file.heights.is_empty())
        {
            return Err(error!(
                Unsupported, file: &solid.path,
                "{}: this is a 3-D geometry; covol meshes planes and spheres only",
                solid.path.display()
            )
            .into());
        }
        Ok(Self { geom, init, hfun, sphere })
    }

    /// A file's points, carried onto the job's sphere if it has one.
    fn points(&self, input: &Input) -> Result<Vec<Point>> {
        let file = &input.file;
        let place =
            |(index, &[x, y]): (usize, &[f64; 2])| match (self.sphere, file.heights.get(index)) {
                (None, _) if !file.is_ellipsoid => Ok(Point::new(x, y)),
                (Some(sphere), _) if file.is_ellipsoid => {
                    Ok(sphere.at(Point::new(x.to_degrees(), y.to_degrees())))
                }
                (Some(sphere), Some(&z))
                    if (Point { x, y, z }.norm() / sphere.radius - 1.0).abs() < 1e-15 =>
                {
                    Ok(Point { x, y, z })
                }
                (Some(sphere), Some(&z)) if (Point { x, y, z }).norm().is_normal() => {
                    Ok(sphere.onto(Point { x, y, z }))
                }
                _ => bail!(
                    Format, file: &input.path,
                    "{}: point {index} is not on the same kind of surface as GEOM_FILE",
                    input.path.display()
                ),
            };
        file.points.rows.iter().enumerate().map(place).collect()
    }

    pub fn spacing(&self, config: &Config) -> Result<Spacing> {
        if let Some(hfun) = self.hfun.as_ref().filter(|hfun| hfun.file.is_ellipsoid) {
            // JIGSAW neither scales nor clamps these. Keys that ask for just that are not idle.
            if config.peek("HFUN_SCAL").is_some_and(|scale| scale.eq_ignore_ascii_case("absolute"))
            {
                config.choice("HFUN_SCAL", ["ABSOLUTE", "RELATIVE"])?;
            }
            let (least, most) =
                hfun.file.values.iter().fold((f64::MAX, 0.0f64), |(a, b), &x| (a.min(x), b.max(x)));
            for (key, idle) in [("HFUN_HMIN", 0.0..=least), ("HFUN_HMAX", most..=f64::INFINITY)] {
                if config
                    .peek(key)
                    .and_then(|value| value.parse().ok())
                    .is_some_and(|value| idle.contains(&value))
                {
                    config.number(key, idle)?;
                }
            }
            return hfun.with(File::into_spacing);
        }
        let outline = self
            .geom
            .iter()
            .chain(&self.init)
            .next()
            .map_or(&[][..], |first| &first.file.points.rows);
        let bounds = Bounds::of(outline.iter().map(|&[x, y]| Point::new(x, y)));
        let size = self
            .sphere
            .map_or(0.5 * (bounds.width() + bounds.height()), |sphere| 2.0 * sphere.radius);
        let unit = if config.choice("HFUN_SCAL", ["ABSOLUTE", "RELATIVE"])? == Some(true) {
            1.0
        } else {
            size
        };
        let most = (unit * config.number("HFUN_HMAX", NOT_NEGATIVE)?.unwrap_or(0.02)).min(size);
        let least = unit * config.number("HFUN_HMIN", NOT_NEGATIVE)?.unwrap_or(0.0);
        let Some(hfun) = &self.hfun else { return Spacing::constant(most) };
        hfun.with(|mut file| {
            file.values
                .iter_mut()
                .filter(|value| !value.is_nan())
                .for_each(|value| *value = (unit * *value).min(most).max(least));
            file.into_spacing()
        })
    }

    pub fn domain(&self, settings: &Settings, context: &Context) -> Result<Domain> {
        let Some(geom) = &self.geom else {
            bail!(Option, name: "GEOM_FILE", "GEOM_FILE is not set; without it, set MESH_ITER = 0")
        };
        let mut domain = geom.with(|mut file| {
            let place = |index: usize| Point::new(file.points.rows[index][0], file.points.rows[index][1]);
            if file.is_ellipsoid {
                if let Some(point) = loose::point_on_ring(&file.edges.rows, file.points.rows.len()) {
                    context.warn(warning!(MeaningAssumed, name: "GEOM_FILE", "GEOM_FILE has a closed ring, through point {point}; covol meshes the whole sphere with it as a constraint, where JIGSAW may keep one side of it; for that, give the ring in degrees to covol mesh --outline"));
                }
            } else if file.bounds.is_empty() {
                let edges = Vec::from_iter(file.edges.rows.iter().map(|ends| ends.map(|end| place(end as usize))));
                let is_loose = loose::loose_edges(&edges);
                // If nothing closes, the outline's own refusal says where.
                if let Some(first) = is_loose.iter().position(|&is| is).filter(|_| is_loose.contains(&false)) {
                    context.warn(warning!(MeaningAssumed, name: "GEOM_FILE", "{} edge(s) of GEOM_FILE bound nothing, and were taken as constraints; the first is edge {first}", is_loose.iter().filter(|&&is| is).count()));
                    file.loose_edges = is_loose;
                }
            }
            file.into_domain(settings)
        })?;
        let Some(init) = &self.init else { return Ok(domain) };
        let (points, file) = (self.points(init)?, &init.file);
        let place =
            |point: Point| if self.sphere.is_some() { point.lonlat() } else { point }.coordinates();
        for (&point, &tag) in points.iter().zip(&file.points.tags) {
            match tag {
                ..=-1 => domain.add_fixed_points(&[place(point)])?,
                // The outline is divided afresh.
                ON_EDGE if self.sphere.is_none() => {}
                _ => domain.seeds.push(point),
            }
        }
        for (ends, &tag) in
            file.edges.rows.iter().zip(&file.edges.tags).filter(|(_, tag)| **tag < 0)
        {
            let ends = ends.map(|end| place(points[end as usize]));
            domain.add_fixed_points(&ends)?;
            domain.add_constraint(&ends, tag)?;
        }
        Ok(domain)
    }

    /// JIGSAW keeps starting points that are closer than the spacing, and jigsaw-python's `tetris`
    /// relies on it. If most are, the spacing is scaled down to theirs.
    pub fn fitted_to_seeds(
        &self,
        spacing: Spacing,
        seeds: &[Point],
        context: &Context,
    ) -> Result<Spacing> {
        const NEIGHBOURS: usize = 6;
        if seeds.len() < 4 * NEIGHBOURS || !seeds.iter().all(|seed| seed.norm() < MAX_COORDINATE) {
            return Ok(spacing);
        }
        let tree = RTree::bulk_load(seeds.iter().map(|seed| seed.xyz()).collect());
        let relative = |seed: &Point| {
            let near =
                tree.nearest_neighbor_iter_with_distance_2(seed.xyz()).skip(1).take(NEIGHBOURS);
            let mean = near.map(|(_, squared)| squared.sqrt()).sum::<f64>() / NEIGHBOURS as f64;
            Ok(mean / spacing.at(if self.sphere.is_some() { seed.lonlat() } else { *seed })?)
        };
        let mut ratios = seeds
            .iter()
            .step_by(seeds.len().div_ceil(2000))
            .map(relative)
            .collect::<Result<Vec<f64>>>()?;
        ratios.sort_by(f64::total_cmp);
        let ratio = ratios[ratios.len() / 2];
        if !(0.2..0.75).contains(&ratio) {
            return Ok(spacing);
        }
        context.warn(warning!(MeaningAssumed, name: "INIT_FILE", "INIT_FILE's points are closer than the spacing, which was scaled by {ratio:.2} to match"));
        Ok(Spacing::from_fn(move |at| ratio * spacing.evaluate(at).unwrap_or(f64::NAN)))
    }

    pub fn starting_mesh(&self, context: &Context) -> Result<Mesh> {
        let Some(init) = &self.init else {
            bail!(Option, name: "INIT_FILE", "MESH_ITER = 0 makes no mesh; give one as INIT_FILE")
        };
        let mut points = self.points(init)?;
        if let Some(geom) = self.geom.as_ref().filter(|_| self.sphere.is_none()) {
            let edge = |ends: &[i32; 2]| {
                Line::new(
                    geom.file.points.rows[ends[0] as usize],
                    geom.file.points.rows[ends[1] as usize],
                )
            };
            let is_sound = |line: &Line<[f64; 2]>| line.length_2().is_normal();
            let edges =
                RTree::bulk_load(geom.file.edges.rows.iter().map(edge).filter(is_sound).collect());
            for (point, _) in points
                .iter_mut()
                .zip(&init.file.points.tags)
                .filter(|(point, tag)| **tag == ON_EDGE && point.norm().is_finite())
            {
                let nearest = edges
                    .nearest_neighbor(point.coordinates())
                    .map(|edge| edge.nearest_point(&point.coordinates()));
                *point = nearest.map_or(*point, |[x, y]| Point::new(x, y));
            }
        }
        init.with(|mut file| {
            if self.sphere.is_some() {
                (file.is_ellipsoid, file.heights) =
                    (false, points.iter().map(|point| point.z).collect());
            }
            file.points.rows = points.iter().map(|point| point.coordinates()).collect();
            file.into_mesh(context)
        })
    }

    /// A fixed point's vertex takes its tag. A corner that was merely kept gets none.
    pub fn hand_on_tags(&self, mesh: &mut Mesh) {
        // Rounded, as a point on a sphere passes through degrees.
        let key = |point: Point| {
            let [x, y, z] = point
                .xyz()
                .map(|x| self.sphere.map_or(x, |sphere| (1e9 * x / sphere.radius).round()));
            Point { x, y, z }.key()
        };
        let mut tags = BTreeMap::new();
        for input in self.geom.iter().chain(&self.init) {
            let tagged =
                self.points(input).unwrap_or_default().into_iter().zip(&input.file.points.tags);
            tags.extend(tagged.filter(|(_, tag)| **tag < 0).map(|(point, &tag)| (key(point), tag)));
        }
        for vertex in mesh.sites().ids() {
            let given = tags.get(&key(mesh.point(vertex)));
            let Attributes { pinned, vertex_tags, .. } = &mut mesh.attributes;
            if pinned[vertex] && vertex_tags[vertex] >= 0 {
                match given {
                    Some(&given) => vertex_tags[vertex] = given,
                    None => pinned[vertex] = false,
                }
            }
        }
    }
}
