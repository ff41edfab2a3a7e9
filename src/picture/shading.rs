//! What a picture's cells or triangles are coloured by.

use super::colour::{BLUE, ORANGE, Rgb, Scale, WHITE, labelled};
use super::guides::Ground;
use crate::arrays;
use crate::context::Pace;
use crate::error::Result;
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::options::{Colour, Key, Settings, Show};
use crate::topology::{FaceId, VertexId};

/// The share of the relative powers that the scale spans, so that a few outliers do not wash out the rest.
const POWERS_SPANNED: f64 = 0.99;
pub(super) const SPACING_COLOURS: [Rgb; 3] =
    [Rgb([250, 245, 190]), Rgb([90, 190, 180]), Rgb([45, 80, 165])];
const DEPTH_COLOURS: [Rgb; 3] = [Rgb([225, 245, 250]), Rgb([95, 165, 215]), Rgb([25, 55, 130])];
const QUALITY_COLOURS: [Rgb; 3] = [Rgb([120, 40, 140]), Rgb([205, 165, 215]), WHITE];

/// A value for each triangle or each cell, and the scale for them.
pub(super) struct Shading {
    pub values: Vec<f64>,
    pub scale: Scale,
    pub by_triangle: bool,
}

impl Shading {
    /// The scale suits the elements whose middles are in view.
    pub fn of(
        mesh: &Mesh,
        settings: &Settings,
        is_in_view: impl Fn(Point) -> bool,
        pace: &Pace,
    ) -> Result<Option<Self>> {
        let colour = match settings.colour {
            // Without weights the power is the same everywhere.
            Colour::Power if !settings.is_given(Key::Colour) && !mesh.has_weights() => {
                Colour::Spacing
            }
            colour => colour,
        };
        let by_triangle = settings.show == Show::Primal && colour == Colour::Quality;
        let name = match colour {
            Colour::None => return Ok(None),
            Colour::Power => "relative_power",
            Colour::Spacing => "mean_edge_lengths",
            Colour::Depth => "depths",
            Colour::Quality if by_triangle => "qd",
            Colour::Quality => "cell_qd",
        };
        let values = arrays::paced_reals(mesh, name, pace)?.values;
        let is_shown = |index: u32| match by_triangle {
            true => is_in_view(mesh.centroid(FaceId(index))),
            false => {
                mesh.topology().is_used(VertexId(index)) && is_in_view(mesh.point(VertexId(index)))
            }
        };
        let shown = (0..).zip(pace.over(&values)).filter(|&(index, _)| is_shown(index));
        let mut shown = Vec::from_iter(
            shown.map(|(_, &value)| if colour == Colour::Power { value.abs() } else { value }),
        );
        let mut rank = |share: f64| {
            let Some(last) = shown.len().checked_sub(1) else { return 1.0 };
            *shown.select_nth_unstable_by((share * last as f64) as usize, f64::total_cmp).1
        };
        let ground = Ground::of(mesh);
        let (label, low, high, colours) = match colour {
            Colour::Power => {
                let reach = rank(POWERS_SPANNED).max(0.01);
                ("relative power".into(), -reach, reach, [BLUE, WHITE, ORANGE])
            }
            Colour::Spacing => (
                labelled("edge length", ground.metres.map(|_| ground.unit())),
                rank(0.0),
                rank(1.0).max(1.01 * rank(0.0)),
                SPACING_COLOURS,
            ),
            Colour::Depth => {
                ("depth (m)".into(), rank(0.0), rank(1.0).max(rank(0.0) + 1.0), DEPTH_COLOURS)
            }
            _ => ("qd".into(), 0.9, 1.0, QUALITY_COLOURS),
        };
        let scale = Scale { label, low, high, is_logarithmic: colour == Colour::Spacing, colours };
        Ok(Some(Self { values, scale, by_triangle }))
    }
}
