//! Lays a mesh out as a scene: colours, edges, marks and a legend.

use super::colour::{GREY, INK, LAND, RED, Rgb, SHADES, Scale, WHITE};
use super::scene::{Layer, Pixel, Scene, Style, TEXT_ADVANCE, Text};
use super::shading::Shading;
use crate::arrays;
use crate::context::Pace;
use crate::error::{Result, bail};
use crate::geometry::{Bounds, Point, Projection, Sphere};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::{Settings, Show};
use crate::topology::{FaceId, VertexId, face_of};

/// The bands above and below the map, in pixels.
const HEAD: f32 = 32.0;
const FOOT: f32 = 84.0;
/// The half-width of the window round the worst triangle, in lengths of its longest side.
const CLOSE_UP: f64 = 7.0;
/// Edges fade as they shrink, so that a fine mesh shows its colours and not its ink.
const FADES: usize = 8;
/// The points that a vertex or triangle adds to the layers: its tiles, and its edges of both kinds.
const PIXELS_AN_ELEMENT: usize = 11;

/// The window on the mesh, and where it lies in the picture.
pub(super) struct View {
    window: Bounds,
    scale: f64,
    size: Pixel,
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

    /// The whole picture, with its title and legend.
    pub fn scene(
        &self,
        layers: Vec<Layer>,
        settings: &Settings,
        scale: Option<&Scale>,
        flaw_count: Option<usize>,
    ) -> Scene {
        let size = [self.size[0] as u32, (HEAD + self.size[1] + FOOT) as u32];
        let mut scene = Scene { size, layers, texts: Vec::new() };
        annotate(&mut scene, settings.title.as_deref().unwrap_or(""), scale, flaw_count);
        scene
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
            return self.add_if_seen(layer, path);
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
            self.add_if_seen(layer, &Vec::from_iter(path.iter().map(moved)));
        }
    }

    fn add_if_seen(&self, layer: &mut Layer, path: &[Pixel]) {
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

pub(super) fn draw(mesh: &Mesh, settings: &Settings, pace: &Pace) -> Result<Scene> {
    pace.go_on()?;
    mesh.ensure_room(arrays::ARRAY_BYTES + PIXELS_AN_ELEMENT * memory::growing::<Pixel>())?;
    memory::ensure(settings.width.pow(2), 2 * memory::growing::<[u8; 4]>(), "pixels")?;
    let window = window(mesh, settings, pace)?;
    pace.go_on()?;
    let view = View::new(window, mesh.periods(), settings.width as f32);
    let (show, topology) = (settings.show, mesh.topology());
    let site = |vertex: VertexId| view.pixel(mesh.point(vertex));
    let corners = |face: FaceId| topology.face(face).corners.map(site);
    // Under the cells, because those of a poorly staggered mesh need not cover it.
    let mut sea = Layer::new(Style::Tiles, WHITE);
    pace.over(topology.live_faces()).for_each(|face| view.add(&mut sea, &corners(face)));
    let mut layers = vec![view.land(), sea];

    let shading = Shading::of(mesh, settings, |point| view.window.holds(view.flat(point)), pace)?;
    if let Some(Shading { values, scale, by_triangle }) = &shading {
        let mut shades: Vec<Layer> =
            (0..SHADES).map(|shade| Layer::new(Style::Tiles, scale.colour(shade))).collect();
        let mut polygon = Vec::new();
        for (index, &value) in (0..).zip(pace.over(values)) {
            polygon.clear();
            match by_triangle {
                true => polygon.extend(corners(FaceId(index))),
                false => polygon.extend(mesh.cell(VertexId(index)).map(|point| view.pixel(point))),
            }
            view.add(&mut shades[scale.shade(value)], &polygon);
        }
        layers.extend(shades.into_iter().filter(|layer| layer.colour != WHITE));
    }

    let mut culled = Layer::new(Style::Tiles, LAND);
    for &site in pace.over(&mesh.attributes.land) {
        view.add(&mut culled, &Vec::from_iter(mesh.cell(site).map(|point| view.pixel(point))));
    }
    layers.push(culled);

    let (mut flawed, mut rings) =
        (Layer::new(Style::Tiles, RED), Layer::new(Style::Lines { width: 1.0, opacity: 1.0 }, RED));
    let mut flaw_count = 0;
    for (face, triangle) in mesh
        .topology()
        .faces
        .ids()
        .zip(pace.over(mesh.triangles()))
        .filter(|(_, triangle)| triangle.is_poorly_staggered())
    {
        flaw_count += 1;
        view.add(&mut flawed, &corners(face));
        // One that is too small to see gets a diamond round it.
        if triangle.area * view.scale * view.scale < 12.0 {
            let [x, y] = view.pixel(mesh.centroid(face));
            view.add(
                &mut rings,
                &[[x - 4.0, y], [x, y - 4.0], [x + 4.0, y], [x, y + 4.0], [x - 4.0, y]],
            );
        }
    }
    layers.push(flawed);

    let (mut primal, mut dual) = (
        faded(
            if show == Show::Both { GREY } else { INK },
            if show == Show::Both { 0.5 } else { 0.8 },
        ),
        faded(INK, 0.8),
    );
    let mut lines = Layer::new(Style::Lines { width: 1.2, opacity: 1.0 }, INK);
    for edge in pace.over(topology.edges()) {
        let ends = topology.ends(edge).map(site);
        let fade = view.fade(mesh.length(edge));
        if topology.free_twin(edge).is_none() {
            view.add(&mut lines, &ends);
        }
        let Some(fade) = fade else { continue };
        if show != Show::Dual {
            view.add(&mut primal[fade], &ends);
        }
        if show != Show::Primal {
            let far = topology
                .twin(edge)
                .map_or_else(|| mesh.crossing(edge), |twin| mesh.dual_point(face_of(twin)));
            view.add(
                &mut dual[fade],
                &[mesh.dual_point(face_of(edge)), far].map(|point| view.pixel(point)),
            );
        }
    }
    layers.extend(primal.into_iter().chain(dual).chain([lines, rings]));

    pace.go_on()?;
    Ok(view.scene(
        layers,
        settings,
        shading.as_ref().map(|shading| &shading.scale),
        Some(flaw_count),
    ))
}

/// Blanks the bands, which also trims the map, and fills them.
fn annotate(scene: &mut Scene, title: &str, scale: Option<&Scale>, flaw_count: Option<usize>) {
    let [width, height] = scene.size.map(|pixels| pixels as f32);
    let (top, bar) = (height - FOOT + 8.0, (0.5 * width).min(420.0));
    let (mut bands, mut key) = (Layer::new(Style::Tiles, WHITE), Layer::new(Style::Tiles, RED));
    bands.add_box([0.0, 0.0], [width, HEAD]);
    bands.add_box([0.0, height - FOOT], [width, height]);
    let mut write =
        |x: f32, y: f32, content: String| scene.texts.push(Text { top_left: [x, y], content });
    write(10.0, 6.0, title.to_owned());
    if let Some(count) = flaw_count {
        let flaws = format!("poorly staggered: {count}");
        let left = width - 10.0 - TEXT_ADVANCE * flaws.len() as f32;
        key.add_box([left - 22.0, top + 3.0], [left - 8.0, top + 17.0]);
        write(left, top, flaws);
    }
    scene.layers.extend([bands, key]);

    let Some(scale) = scale else { return };
    write(10.0, top, scale.label.to_owned());
    for (k, tick) in scale.ticks().into_iter().enumerate() {
        let share = 0.5 * k as f32;
        write(10.0 + share * (bar - TEXT_ADVANCE * tick.len() as f32), top + 46.0, tick);
    }
    let along = |shade: usize| 10.0 + bar * shade as f32 / SHADES as f32;
    for shade in 0..SHADES {
        let mut layer = Layer::new(Style::Tiles, scale.colour(shade));
        layer.add_box([along(shade), top + 25.0], [along(shade + 1), top + 43.0]);
        scene.layers.push(layer);
    }
    let mut frame = Layer::new(Style::Lines { width: 1.0, opacity: 1.0 }, GREY);
    frame.add_box([10.0, top + 25.0], [10.0 + bar, top + 43.0]);
    scene.layers.push(frame);
}
