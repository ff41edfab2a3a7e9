//! What a picture shows of a surface, and where that lies in the picture.

use super::colour::{LAND, Rgb};
use super::scene::{Layer, Pixel, Style};
use crate::context::Pace;
use crate::error::{Result, bail};
use crate::geometry::{Bounds, Point, Projection, Sphere};
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::topology::FaceId;

/// The band above the map, in pixels.
pub(super) const HEAD: f32 = 32.0;
/// The half-width of the window round the worst triangle, in lengths of its longest side.
const CLOSE_UP: f64 = 7.0;
/// Edges fade as they shrink, so that a fine mesh shows its colours and not its ink.
const FADES: usize = 8;

/// The window on the mesh, and where it lies in the picture.
pub(super) struct View {
    pub window: Bounds,
    /// Pixels for each unit of length.
    pub scale: f64,
    pub size: Pixel,
    /// A sphere is seen from far above this point.
    eye: Option<Point>,
    periods: [f64; 2],
}

impl View {
    pub fn new((wanted, eye): (Bounds, Option<Point>), periods: [f64; 2], width: f32) -> Self {
        let aspect = (wanted.height() / wanted.width()).clamp(0.25, 1.25);
        let span = wanted.width().max(wanted.height() / aspect);
        let window = Bounds::of([wanted.centre()]).grown(0.5 * span, 0.5 * span * aspect);
        Self {
            window,
            eye,
            periods,
            scale: f64::from(width) / span,
            size: [width, (width * aspect as f32).round()],
        }
    }

    /// Which of the `faded` layers suits an edge of this length, if it shows at all.
    pub fn fade(&self, length: f64) -> Option<usize> {
        ((length * self.scale / 4.0) as usize).min(FADES).checked_sub(1)
    }

    /// What lies behind the sea.
    pub fn land(&self) -> Layer {
        let mut land = Layer::new(Style::Tiles, LAND);
        land.add_box([0.0, HEAD], [self.size[0], HEAD + self.size[1]]);
        land
    }

    pub fn shows(&self, point: Point) -> bool {
        self.window.holds(self.flat(point))
    }

    fn flat(&self, point: Point) -> Point {
        self.eye.map_or(point, |eye| point.seen_from(eye))
    }

    pub fn pixel(&self, point: Point) -> Pixel {
        let point = self.flat(point);
        [
            ((point.x - self.window.low.x) * self.scale) as f32,
            HEAD + ((self.window.high.y - point.y) * self.scale) as f32,
        ]
    }

    /// Adds a path to a layer; in a periodic plane, at each of its images.
    pub fn add(&self, layer: &mut Layer, path: &[Pixel]) {
        if self.periods == [0.0; 2] {
            return self.add_once(layer, path);
        }
        let periods = self.periods.map(|period| (period * self.scale) as f32);
        let laps = |axis: usize| if periods[axis] > 0.0 { -1..=1i8 } else { 0..=0 };
        for lap in laps(0).flat_map(|x| laps(1).map(move |y| [x, y])) {
            let moved = |pixel: &Pixel| {
                [0, 1].map(|k| {
                    let apart =
                        if periods[k] > 0.0 { (path[0][k] - pixel[k]) / periods[k] } else { 0.0 };
                    pixel[k] + periods[k] * (apart.round() + f32::from(lap[k]))
                })
            };
            self.add_once(layer, &Vec::from_iter(path.iter().map(moved)));
        }
    }

    /// Only where it is, and only if that is in view.
    pub fn add_once(&self, layer: &mut Layer, path: &[Pixel]) {
        let beyond = |axis: usize, low: f32| {
            path.iter().all(|p| p[axis] < low)
                || path.iter().all(|p| p[axis] > low + self.size[axis])
        };
        if path.iter().all(|p| p[0].is_finite()) && !beyond(0, 0.0) && !beyond(1, HEAD) {
            layer.add(path);
        }
    }
}

/// Points seen from above their middle; or, if that would hide some, the globe from the Atlantic.
fn sphere_window<I: Iterator<Item = Point>>(
    sphere: Sphere,
    points: impl Fn() -> I,
) -> (Bounds, Option<Point>) {
    let middle = points().fold(Point::default(), |sum, point| sum.plus(1.0, point));
    let seen = || points().map(|point| point.seen_from(middle));
    if seen().all(|point| point.x.is_finite()) {
        return (Bounds::of(seen()), Some(middle));
    }
    let disc = Bounds::of([Point::default()]).grown(sphere.radius, sphere.radius);
    (disc, Some(sphere.at(Point::new(-30.0, 25.0))))
}

/// What the picture shows, and the point from above which a sphere is seen.
pub(super) fn window(
    mesh: &Mesh,
    settings: &Settings,
    pace: &Pace,
) -> Result<(Bounds, Option<Point>)> {
    let sphere = mesh.radius().map(|radius| Sphere { radius });
    if settings.window.as_deref() != Some("worst") {
        let used = || pace.over(mesh.sites().ids()).filter(|&v| mesh.topology().is_used(v));
        let points = || used().map(|vertex| mesh.point(vertex));
        return window_on(points, sphere, mesh.attributes.projection, settings);
    }
    let ranks = mesh.topology().faces.ids().zip(pace.over(mesh.triangles()));
    let ranks = ranks.map(|(face, t)| (!t.is_poorly_staggered(), t.qd(), face));
    let worst = ranks
        .min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
        .map_or(FaceId(0), |rank| rank.2);
    let reach = CLOSE_UP * mesh.triangle(worst).squared.into_iter().fold(0.0, f64::max).sqrt();
    let (centre, eye) = sphere
        .map_or((mesh.centroid(worst), None), |_| (Point::default(), Some(mesh.centroid(worst))));
    Ok((Bounds::of([centre]).grown(reach, 0.7 * reach), eye))
}

/// The same for all of some points, or the box that the settings give.
pub(super) fn window_on<I: Iterator<Item = Point>>(
    points: impl Fn() -> I,
    sphere: Option<Sphere>,
    projection: Option<Projection>,
    settings: &Settings,
) -> Result<(Bounds, Option<Point>)> {
    let text = settings.window.as_deref().unwrap_or("all");
    let numbers: Option<Vec<f64>> = text
        .split(',')
        .map(|part| part.trim().parse().ok().filter(|x: &f64| x.is_finite()))
        .collect();
    match (text, numbers.as_deref()) {
        ("all", _) => {
            let (bounds, eye) = match sphere {
                Some(sphere) => sphere_window(sphere, points),
                None => (Bounds::of(points()), None),
            };
            Ok((bounds.grown(0.02 * bounds.width(), 0.02 * bounds.height()), eye))
        }
        (_, Some(&[west, east, south, north])) => {
            let given = Bounds::from_region(
                [west, east, south, north],
                sphere.is_some() || projection.is_some(),
            )?;
            let eye = sphere.map(|sphere| sphere.at(given.centre()));
            let flat = |point: Point| match (sphere.zip(eye), projection) {
                (Some((sphere, eye)), _) => sphere.at(point).seen_from(eye),
                (_, projection) => projection.map_or(point, |projection| projection.forward(point)),
            };
            let at = |k: u32| {
                Point::new(
                    west + given.width() * f64::from(k % 17) / 16.0,
                    south + given.height() * f64::from(k / 17) / 16.0,
                )
            };
            Ok((Bounds::of((0..17 * 17).map(|k| flat(at(k)))), eye))
        }
        _ => {
            bail!(Option, name: "window", "option window cannot be \"{text}\"; it takes all, W,E,S,N, or for a mesh worst")
        }
    }
}

pub(super) fn faded(colour: Rgb, width: f32) -> Vec<Layer> {
    let layer = |fade: usize| {
        Layer::new(Style::Lines { width, opacity: (fade + 1) as f32 / FADES as f32 }, colour)
    };
    (0..FADES).map(layer).collect()
}
