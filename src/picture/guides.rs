//! What says where a picture is and how large: a graticule or axes, and a scale bar.

use super::colour::{GREY, INK, WHITE, number};
use super::scene::{Layer, Pixel, Scene, Style, TEXT_ADVANCE, TEXT_HEIGHT, Text};
use super::view::{HEAD, View};
use crate::crs::{Axes, unit_name};
use crate::geometry::{Bounds, Point, Projection, Surface, longitude_near, subdivided};
use crate::mesh::Mesh;

/// About so many lines cross a picture each way, each in so many pieces.
const LINES: f64 = 5.0;
const PIECES: u32 = 360;
/// The scale bar takes at most this share of the width.
const BAR_SHARE: f64 = 0.2;
const MARGIN: f32 = 6.0;

/// The surface that a picture shows.
pub(super) struct Ground {
    pub surface: Surface,
    pub projection: Option<Projection>,
    /// The length of its unit, if that is known.
    pub metres: Option<f64>,
}

/// The greatest of 1, 2 or 5 times a power of ten that is no more than a value.
fn round_step(most: f64) -> f64 {
    let power = libm::exp10(libm::log10(most).floor());
    [5.0, 2.0].into_iter().find(|factor| factor * power <= most).unwrap_or(1.0) * power
}

fn round_degrees(most: f64) -> f64 {
    [60.0, 30.0, 15.0].into_iter().find(|&step| step <= most).unwrap_or_else(|| round_step(most))
}

/// Writes on a white box, unless that would cover another.
fn label(scene: &mut Scene, [x, y]: Pixel, content: String) {
    let size = |content: &str| [TEXT_ADVANCE * content.chars().count() as f32, TEXT_HEIGHT];
    let ([width, height], [right, bottom]) =
        (size(&content), scene.size.map(|pixels| pixels as f32));
    let top_left @ [x, y] = [x.min(right - width).max(0.0), y.min(bottom - height).max(HEAD)];
    let covers = |other: &Text| {
        (0..2).all(|k| {
            other.top_left[k] < top_left[k] + size(&content)[k] + MARGIN
                && top_left[k] < other.top_left[k] + size(&other.content)[k] + MARGIN
        })
    };
    if !scene.texts.iter().any(covers) {
        let mut ground = Layer::new(Style::Tiles, WHITE);
        ground.add_box(top_left, [x + width, y + height]);
        scene.layers.push(ground);
        scene.texts.push(Text { top_left, content });
    }
}

impl Ground {
    pub fn new(surface: Surface, projection: Option<Projection>, axes: &Axes) -> Self {
        let is_unit_sphere = matches!(surface, Surface::Sphere(sphere) if sphere.radius == 1.0);
        Self {
            surface,
            projection,
            metres: (axes.is_known() && !is_unit_sphere).then(|| axes.metres()),
        }
    }

    pub fn of(mesh: &Mesh) -> Self {
        Self::new(mesh.surface(), mesh.attributes.projection, &mesh.axes())
    }

    /// The name of its unit after a blank, or nothing.
    pub fn unit(&self) -> String {
        self.metres.map_or(String::new(), |metres| format!(" {}", unit_name(metres)))
    }

    fn point_at(&self, place: Point) -> Point {
        match (self.surface, self.projection) {
            (Surface::Sphere(sphere), _) => sphere.at(place),
            (_, projection) => projection.map_or(place, |projection| projection.forward(place)),
        }
    }

    fn lonlat(&self, point: Point) -> Option<Point> {
        match self.surface {
            Surface::Sphere(_) => Some(point.lonlat()),
            _ => self.projection.map(|projection| projection.inverse(point)),
        }
    }

    /// The map with its guides. `points` are spread over what it shows.
    pub fn scene(
        &self,
        view: &View,
        layers: Vec<Layer>,
        points: impl Iterator<Item = Point>,
    ) -> Scene {
        let mut scene = Scene {
            size: [view.size[0] as u32, (HEAD + view.size[1]) as u32],
            layers,
            texts: Vec::new(),
        };
        let mut lonlats = points
            .filter(|&point| view.shows(point))
            .map_while(|point| self.lonlat(point))
            .peekable();
        let degrees = lonlats.peek().copied().map(|first| {
            Bounds::of(lonlats.map(|place| Point::new(longitude_near(place.x, first.x), place.y)))
        });
        let is_planar = self.lonlat(Point::default()).is_none();
        let lines = degrees
            .or(is_planar.then_some(view.window))
            .map(|span| self.lines(view, span, !is_planar));
        let mut layer = Layer::new(Style::Lines { width: 1.0, opacity: 0.55 }, GREY);
        for (path, _, _) in lines.iter().flatten() {
            path.windows(2).for_each(|ends| view.add_once(&mut layer, ends));
        }
        scene.layers.push(layer);
        self.add_scale_bar(view, &mut scene);
        let is_seen = |&&[x, y]: &&Pixel| {
            (0.0..=view.size[0]).contains(&x) && (HEAD..=HEAD + view.size[1]).contains(&y)
        };
        for (path, axis, name) in lines.into_iter().flatten() {
            let outward = |pixel: &Pixel| if axis == 0 { -pixel[1] } else { pixel[0] };
            if let Some(&[x, y]) =
                path.iter().filter(is_seen).min_by(|a, b| outward(a).total_cmp(&outward(b)))
            {
                let left = if axis == 0 {
                    x - 0.5 * TEXT_ADVANCE * name.chars().count() as f32
                } else {
                    x
                };
                label(&mut scene, [left, y - 0.5 * TEXT_HEIGHT], name);
            }
        }
        scene
    }

    /// The lines of round coordinates in and round a span. Each has the axis that is constant along it, and its name.
    fn lines(
        &self,
        view: &View,
        span: Bounds,
        in_degrees: bool,
    ) -> Vec<(Vec<Pixel>, usize, String)> {
        let sides = [span.width(), span.height()];
        let Bounds { mut low, mut high } = span.grown(0.5 * sides[0], 0.5 * sides[1]);
        if in_degrees {
            (low.y, high.y, high.x) =
                (low.y.max(-90.0), high.y.min(90.0), high.x.min(low.x + 360.0));
        }
        let (low, high, mut lines) = (low.coordinates(), high.coordinates(), Vec::new());
        for axis in (0..2).filter(|&axis| sides[axis] > 0.0) {
            let step = if in_degrees {
                round_degrees(sides[axis] / LINES)
            } else {
                round_step(sides[0].max(sides[1]) / LINES)
            };
            for value in ((low[axis] / step).ceil() as i64..=(high[axis] / step).floor() as i64)
                .map(|count| count as f64 * step)
            {
                let ends = [low, high].map(|[x, y]| {
                    if axis == 0 { Point::new(value, y) } else { Point::new(x, value) }
                });
                let path =
                    subdivided(ends, PIECES).map(|piece| view.pixel(self.point_at(piece[0])));
                let angle = if axis == 0 { longitude_near(value, 0.0) } else { value };
                let name = match in_degrees {
                    true => format!(
                        "{}°{}",
                        number(angle.abs(), 9),
                        [["E", "W"], ["N", "S"]][axis][usize::from(angle < 0.0)]
                    ),
                    false => number(value, 9) + &self.unit(),
                };
                lines.push((path.collect(), axis, name));
            }
        }
        lines
    }

    fn add_scale_bar(&self, view: &View, scene: &mut Scene) {
        let unit = self.metres.unwrap_or(1.0);
        let length = round_step(unit * BAR_SHARE * view.window.width());
        let name = match self.metres {
            Some(_) if length >= 1e3 => number(length / 1e3, 3) + " km",
            Some(_) => number(length, 3) + " m",
            None => number(length, 3),
        };
        let ([right, top], pixels) =
            ([view.size[0] - 2.0 * MARGIN, HEAD + MARGIN], (length / unit * view.scale) as f32);
        let mut bar = Layer::new(Style::Tiles, INK);
        bar.add_box([right - pixels, top], [right, top + MARGIN]);
        scene.layers.push(bar);
        label(scene, [right - TEXT_ADVANCE * name.len() as f32, top + 1.5 * MARGIN], name);
    }
}
