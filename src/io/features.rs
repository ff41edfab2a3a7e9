//! What GeoJSON and shapefiles have in common: polygons, lines and points, with a few attributes.

use crate::context::Context;
use crate::crs::{Axes, Transform};
use crate::domain::{Domain, NO_POLYGON, SEA, snapped};
use crate::error::{Result, bail, error, warning};
use crate::geometry::{
    Bounds, MAX_COORDINATE, Point, Surface, crosses_date_line, longitude_near, subdivided,
    unwrap_longitudes,
};
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::spacing::{Cone, Spacing};

/// A straight line bends in another system, so it is first cut to this share of the file's extent.
const CONVERTED_STEP: f64 = 1.0 / 200.0;

pub(super) type Path = Vec<[f64; 2]>;

#[derive(Clone)]
pub(super) enum Shape {
    /// The rings of one polygon or several, each with whether it is a hole.
    Area(Vec<(Path, bool)>),
    Line(Path),
    Points(Path),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    /// Sea, a constraint or fixed points, as the shape suggests.
    #[default]
    Usual,
    Outline,
    Region,
    /// In a spacing, the length is the least there may be.
    Floor,
    /// One that `Domain::add_line` takes.
    Line(&'static str),
}

const PASSAGE: Role = Role::Line("passage");
const BLOCKAGE: Role = Role::Line("blockage");
const LEVEE: Role = Role::Line("levee");
const ROLES: [(&str, Role); 7] = [
    ("outline", Role::Outline),
    ("region", Role::Region),
    ("constraint", Role::Line("constraint")),
    ("passage", PASSAGE),
    ("blockage", BLOCKAGE),
    ("levee", LEVEE),
    ("floor", Role::Floor),
];
/// How MPAS's collection of geometric features names roles, among its `tags`.
const MPAS_TAGS: [(&str, Role); 2] =
    [("critical_passage", PASSAGE), ("critical_land_blockage", BLOCKAGE)];

#[derive(Clone, Copy, Default)]
pub(super) struct Meaning {
    role: Role,
    tag: i32,
    spacing: Option<f64>,
    /// A passage's `depth` or a levee's `height`.
    level: Option<f64>,
}

#[derive(Clone)]
pub(super) struct Feature {
    pub shape: Shape,
    pub meaning: Meaning,
    /// Its place in the file.
    pub number: usize,
}

pub(super) struct Features {
    pub list: Vec<Feature>,
    pub axes: Axes,
}

impl Meaning {
    /// From the attributes of a feature, by their names in lower case.
    pub fn of(text: impl Fn(&str) -> Option<String>, context: &Context) -> Result<Self> {
        let text = |name: &str| {
            text(name).map(|text| text.trim().to_lowercase()).filter(|text| !text.is_empty())
        };
        let tags = text("tags").unwrap_or_default();
        let tagged =
            MPAS_TAGS.iter().find(|known| tags.split([';', ',']).any(|tag| tag.trim() == known.0));
        let role = text("role").map_or(tagged.map(|known| known.1), |word| {
            ROLES.iter().find(|known| known.0 == word).map(|known| known.1).or_else(|| {
                let known = ROLES.map(|known| known.0).join(", ");
                context.warn(warning!(NotRead, name: &word, "the role \"{word}\" is not one of {known}, and was ignored"));
                None
            })
        });
        let role = role.unwrap_or_default();
        let level = |name: &str| {
            let parse = |text: String| {
                text.parse()
                    .map_err(|_| error!(Format, "its {name} is {text}; give a number of metres"))
            };
            text(name).map(parse).transpose()
        };
        let tag = text("tag").unwrap_or("0".into());
        let Some(tag) =
            tag.parse::<f64>().ok().filter(|&number| f64::from(number as i32) == number)
        else {
            bail!(Format, "its tag is {tag}; a tag is a 32-bit whole number");
        };
        Ok(Self {
            role,
            tag: tag as i32,
            level: match role {
                PASSAGE => level("depth")?,
                LEVEE => level("height")?,
                _ => None,
            },
            spacing: text("spacing").map(|text| text.parse().unwrap_or(f64::NAN)),
        })
    }
}

impl Shape {
    fn is_beyond(&mut self, window: Bounds, is_lonlat: bool) -> bool {
        let mut points = Vec::from_iter(
            self.paths_mut().into_iter().flatten().map(|&mut [x, y]| Point::new(x, y)),
        );
        if is_lonlat {
            unwrap_longitudes(points.iter_mut().map(|point| &mut point.x));
        }
        let own = Bounds::of(points);
        let (centre, near) = (own.centre(), window.grown(0.5 * own.width(), 0.5 * own.height()));
        let x = if is_lonlat { longitude_near(centre.x, window.centre().x) } else { centre.x };
        !near.holds(Point::new(x, centre.y))
    }

    fn paths_mut(&mut self) -> Vec<&mut Path> {
        match self {
            Self::Area(rings) => rings.iter_mut().map(|ring| &mut ring.0).collect(),
            Self::Line(path) | Self::Points(path) => vec![path],
        }
    }
}

/// A path in other axes, with a point at least every `step` of its own, if that is given.
pub(super) fn converted(path: &[[f64; 2]], step: Option<f64>, way: &Transform) -> Result<Path> {
    let (mut moved, points) =
        (Path::new(), Vec::from_iter(path.iter().map(|&[x, y]| Point::new(x, y))));
    for (k, &from) in points.iter().enumerate() {
        let mut to = *points.get(k + 1).unwrap_or(&from);
        if way.from.is_lonlat && crosses_date_line(to.x - from.x) {
            to.x = longitude_near(to.x, from.x);
        }
        let parts =
            step.map_or(1.0, |step| (Surface::Plane.distance(from, to) / step).ceil().max(1.0));
        // Two polygons that share a side must get the same points on it.
        let stops: Vec<Point> = match from.key() < to.key() {
            true => subdivided([from, to], parts as u32).map(|ends| ends[0]).collect(),
            false => subdivided([to, from], parts as u32).rev().map(|ends| ends[1]).collect(),
        };
        for Point { x, y, .. } in stops {
            // Both names of the date line must give one place.
            let [x, y] = if way.from.is_lonlat { snapped([x, y]) } else { [x, y] };
            let x = if way.from.is_lonlat { longitude_near(x, 0.0) } else { x };
            moved.push(way.checked(Point::new(x, y))?.coordinates());
        }
    }
    Ok(moved)
}

pub(super) fn extent(list: &mut [Feature]) -> Bounds {
    let paths = list.iter_mut().flat_map(|feature| feature.shape.paths_mut());
    Bounds::of(paths.flatten().map(|&mut [x, y]| Point::new(x, y)))
}

/// Whether points could be longitudes and latitudes.
pub(super) fn are_in_range(list: &mut [Feature]) -> bool {
    let mut paths = list.iter_mut().flat_map(|feature| feature.shape.paths_mut());
    paths.all(|path| {
        path.iter().map(|&point| snapped(point)).all(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0)
    })
}

impl Feature {
    fn add_to(&self, domain: &mut Domain, has_outline: bool) -> Result<()> {
        let Meaning { role, tag, level, .. } = self.meaning;
        let mut add = || match (&self.shape, role) {
            (_, Role::Floor) => {
                bail!(Domain, "the role floor is for a spacing; give this file as one")
            }
            (Shape::Area(rings), Role::Line(role)) => {
                let mut drawn = rings.iter().filter(|ring| !ring.0.is_empty());
                drawn.try_for_each(|(ring, _)| domain.add_line(role, ring, tag, level))
            }
            (Shape::Area(rings), _) => {
                let polygon = domain.add_polygon(tag, role != Role::Region)?;
                let mut drawn = rings.iter().filter(|ring| !ring.0.is_empty());
                drawn.try_for_each(|ring| domain.add_path(&ring.0, true, polygon, |_| 0))
            }
            (Shape::Line(path), Role::Line(role)) => domain.add_line(role, path, tag, level),
            (Shape::Line(path), Role::Region) => domain.add_region(path, tag),
            (Shape::Line(path), _) => {
                let polygon = if role == Role::Usual && has_outline { NO_POLYGON } else { SEA };
                domain.add_path(path, false, polygon, |_| tag)
            }
            (Shape::Points(points), Role::Line(role)) if role != "constraint" => {
                points.chunks(1).try_for_each(|point| domain.add_line(role, point, tag, level))
            }
            (Shape::Points(points), _) => domain.add_fixed_points(points),
        };
        add().map_err(|error| error.within(format_args!("feature {}", self.number)))
    }

    /// Whether it bounds the sea, whatever else is in its file.
    fn is_outline(&self) -> bool {
        self.meaning.role == Role::Outline
            || (self.meaning.role == Role::Usual && matches!(self.shape, Shape::Area(_)))
    }
}

impl Features {
    /// A mesh's rim, its lines and its pinned vertices.
    pub fn of_mesh(mesh: &Mesh) -> Result<Self> {
        let (topology, degrees) = (mesh.topology(), mesh.is_lonlat().then(|| mesh.in_degrees()));
        let place = |vertex| {
            let point = mesh.point(vertex);
            degrees.as_ref().map_or(point, |degrees| degrees(point)).coordinates()
        };
        let feature = |shape, role, tag| Feature {
            shape,
            meaning: Meaning { role, tag, ..Meaning::default() },
            number: 0,
        };
        let mut list = Vec::new();
        for ring in topology.rim_rings() {
            for run in ring.chunk_by(|&one, &next| mesh.edge_tag(one) == mesh.edge_tag(next)) {
                let vertices = [topology.origin(run[0])]
                    .into_iter()
                    .chain(run.iter().map(|&edge| topology.target(edge)));
                list.push(feature(
                    Shape::Line(vertices.map(place).collect()),
                    Role::Outline,
                    mesh.edge_tag(run[0]),
                ));
            }
        }
        if list.is_empty() || mesh.periods() != [0.0; 2] {
            bail!(Domain, "the mesh covers a whole sphere or repeats, so it gives no outline");
        }
        for edge in mesh.inner_constraints() {
            list.push(feature(
                Shape::Line(topology.ends(edge).map(place).into()),
                Role::Usual,
                mesh.edge_tag(edge),
            ));
        }
        let pins = mesh.sites().ids().filter(|&vertex| mesh.attributes.pinned[vertex]);
        list.push(feature(Shape::Points(pins.map(place).collect()), Role::Usual, 0));
        Self::new(list, mesh.axes())
    }

    pub fn new(mut list: Vec<Feature>, axes: Axes) -> Result<Self> {
        list.retain(|feature| !matches!(&feature.shape, Shape::Line(path) if path.is_empty()));
        for Feature { shape, number, .. } in &mut list {
            for point in shape.paths_mut().into_iter().flatten() {
                if !point.iter().all(|x| x.abs() <= MAX_COORDINATE) {
                    bail!(
                        Domain,
                        "feature {number}: a point is at {point:?}; coordinates must be finite and within ±1e50"
                    );
                }
                *point = if axes.is_lonlat { snapped(*point) } else { *point };
            }
        }
        Ok(Self { list, axes })
    }

    fn in_axes(mut self, wanted: Axes, what: &str, context: &Context) -> Result<Self> {
        let extent = extent(&mut self.list);
        if let Some(way) = self.axes.way_to(&wanted, extent, what, context)? {
            for Feature { shape, .. } in &mut self.list {
                let step = (!matches!(shape, Shape::Points(_)))
                    .then(|| CONVERTED_STEP * extent.diagonal());
                shape
                    .paths_mut()
                    .into_iter()
                    .try_for_each(|path| converted(path, step, &way).map(|moved| *path = moved))?;
            }
        }
        Ok(Self { axes: wanted, ..self })
    }

    pub fn into_domain(self, settings: &Settings, context: &Context) -> Result<Domain> {
        let Self { list, axes } = match Axes::wanted(settings)? {
            Some(wanted) => self.in_axes(wanted, "the outline", context)?,
            None => self,
        };
        let mut domain = Domain::in_axes(axes);
        // Without polygons, the lines must be the outline.
        let has_outline = list.iter().any(Feature::is_outline);
        list.iter().try_for_each(|feature| feature.add_to(&mut domain, has_outline))?;
        Ok(domain)
    }

    /// Adds them to a domain that has its outline. Those that lie wholly beyond it are left out, as a file may hold the world's.
    pub fn add_to(mut self, domain: &mut Domain, context: &Context) -> Result<()> {
        if let Some(feature) = self.list.iter().find(|feature| feature.is_outline()) {
            bail!(
                Domain,
                "feature {} is a part of an outline; give a polygon among lines the role region",
                feature.number
            );
        }
        if let Some(window) = domain.extent()? {
            let window =
                super::land::window_in(&domain.axes(), window, &self.axes, &context.muted())?;
            let is_lonlat = self.axes.is_lonlat;
            let mut far =
                self.list.extract_if(.., |feature| feature.shape.is_beyond(window, is_lonlat));
            if let Some(first) = far.next() {
                context.warn(warning!(LineDropped, "{} feature(s) lie outside the domain, and were left out; the first is feature {}", 1 + far.count(), first.number));
            }
        }
        let list = self.in_axes(domain.axes(), "the file of lines", context)?.list;
        list.iter().try_for_each(|feature| feature.add_to(domain, true))
    }

    pub fn into_spacing(self, settings: &Settings) -> Result<Spacing> {
        let (Self { list, axes }, mut demands, mut floors) = (self, Vec::new(), Vec::new());
        let points = |path: &[[f64; 2]]| {
            let mut points = Vec::from_iter(path.iter().map(|&[x, y]| Point::new(x, y)));
            if axes.is_lonlat {
                unwrap_longitudes(points.iter_mut().map(|point| &mut point.x));
            }
            points
        };
        for Feature { shape, meaning, number } in &list {
            let Some(length) =
                meaning.spacing.filter(|&length| length > 0.0 && length < MAX_COORDINATE)
            else {
                bail!(
                    Spacing,
                    "feature {number} needs the attribute spacing, with a positive number"
                );
            };
            let cones = if meaning.role == Role::Floor { &mut floors } else { &mut demands };
            match shape {
                Shape::Area(rings) => Cone::within(
                    &Vec::from_iter(rings.iter().map(|ring| points(&ring.0))),
                    length,
                    &axes,
                    settings,
                    cones,
                )?,
                Shape::Line(path) => Cone::along(&points(path), length, &axes, settings, cones)?,
                Shape::Points(path) => path.chunks(1).try_for_each(|point| {
                    Cone::along(&points(point), length, &axes, settings, cones)
                })?,
            }
        }
        if demands.is_empty() && floors.is_empty() {
            bail!(Spacing, "it has no polygon, line or point, so this is not a spacing");
        }
        Spacing::from_cones(demands, floors, &axes, settings)
    }
}
