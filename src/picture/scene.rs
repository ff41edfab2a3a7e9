//! What a picture consists of, in pixels from its top left corner, whichever format it goes to.

use super::colour::Rgb;

pub(super) type Pixel = [f32; 2];

/// The height of text, and the advance of its fixed-width characters.
pub(super) const TEXT_HEIGHT: f32 = 20.0;
pub(super) const TEXT_ADVANCE: f32 = 9.0;

#[derive(Clone, Copy)]
pub(super) enum Style {
    /// Polygons that abut others, so that smoothing their edges would leave seams.
    Tiles,
    Lines {
        width: f32,
        opacity: f32,
    },
}

/// Paths that are all drawn alike. A million shapes draw quickly as a few hundred of these.
pub(super) struct Layer {
    pub style: Style,
    pub colour: Rgb,
    points: Vec<Pixel>,
    ends: Vec<u32>,
}

impl Layer {
    pub fn new(style: Style, colour: Rgb) -> Self {
        Self { style, colour, points: Vec::new(), ends: Vec::new() }
    }

    pub fn add(&mut self, path: &[Pixel]) {
        self.points.extend(path);
        self.ends.push(self.points.len() as u32);
    }

    pub fn add_box(&mut self, [left, top]: Pixel, [right, bottom]: Pixel) {
        self.add(&[[left, top], [right, top], [right, bottom], [left, bottom], [left, top]]);
    }

    pub fn paths(&self) -> impl Iterator<Item = &[Pixel]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.points[start as usize..end as usize])
    }

    /// Its paths in groups small enough for any renderer.
    pub fn batches(&self) -> impl Iterator<Item = Vec<&[Pixel]>> {
        let mut paths = self.paths();
        std::iter::repeat_with(move || paths.by_ref().take(512).collect::<Vec<_>>())
            .take_while(|batch| !batch.is_empty())
    }
}

pub(super) struct Text {
    pub top_left: Pixel,
    pub content: String,
}

pub(super) struct Scene {
    pub size: [u32; 2],
    pub layers: Vec<Layer>,
    pub texts: Vec<Text>,
}
