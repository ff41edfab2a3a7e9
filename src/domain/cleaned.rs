//! A coast that the caller had cleaned, with what it was cleaned for.

use super::Outline;
use crate::error::Result;
use crate::options::{Key, Settings};
use crate::spacing::FittedSpacing;

/// The settings that shape a cleaned coast, apart from those that shape the spacing.
const CLEANING_KEYS: [Key; 4] = [Key::Pieces, Key::SmallFeatures, Key::CornerAngle, Key::Surface];
/// Two spacings that agree to this share along the coast are the same.
const SAME_SPACING: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Cleaned {
    pub outline: Outline,
    /// The spacing at each of the outline's points.
    spacings: Vec<f64>,
    settings: Settings,
}

fn spacings_along(outline: &Outline, spacing: &FittedSpacing) -> Result<Vec<f64>> {
    let routes = outline.crowded.routes.iter().flat_map(|route| &route.points);
    outline
        .polylines
        .iter()
        .flat_map(|chain| &chain.points)
        .chain(routes)
        .map(|&point| spacing.at(point))
        .collect()
}

impl Cleaned {
    pub fn new(outline: Outline, spacing: &FittedSpacing, settings: &Settings) -> Result<Self> {
        Ok(Self {
            spacings: spacings_along(&outline, spacing)?,
            outline,
            settings: settings.clone(),
        })
    }

    /// What a job asks for that this coast was not cleaned for. A setting that the job leaves
    /// alone asks for nothing.
    pub fn difference(
        &self,
        spacing: &FittedSpacing,
        settings: &Settings,
    ) -> Result<Option<&'static str>> {
        if let Some(key) =
            CLEANING_KEYS.into_iter().find(|&key| settings.departs_from(&self.settings, key))
        {
            return Ok(Some(key.name()));
        }
        if settings.cells.is_some() && settings.is_for_cells() != self.settings.is_for_cells() {
            return Ok(Some("kind of cells"));
        }
        if settings.least_island_sides() > self.settings.least_island_sides() {
            return Ok(Some(Key::Model.name()));
        }
        let is_same = |(new, old): (f64, &f64)| (new - old).abs() <= SAME_SPACING * old;
        let spacings = spacings_along(&self.outline, spacing)?;
        Ok((!spacings.into_iter().zip(&self.spacings).all(is_same)).then_some("spacing"))
    }
}
