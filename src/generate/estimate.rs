//! How many vertices a job will take, known before anything of that size is allocated.

use crate::context::Context;
use crate::domain::{Chart, Outline};
use crate::error::Result;
use crate::geometry::{Point, Surface, Vector};
use crate::mesh::Mesh;
use crate::optimise;
use crate::options::Settings;
use crate::spacing::FittedSpacing;

/// The height of an equilateral triangle over its side.
pub(super) const RISE: f64 = 0.866_025_403_784_438_6;
/// A vertex's two triangles, in the first mesh and in the optimiser.
pub(super) const VERTEX_BYTES: usize = 2 * (Mesh::TRIANGLE_BYTES + optimise::TRIANGLE_BYTES);
const SAMPLES: u32 = 20_000;
/// Steps by the two irrationals that fill a square most evenly.
const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// Refuses a job that is too large, or for which there is not the memory to make and optimise a mesh.
pub(super) fn check_room(vertices: f64, settings: &Settings, context: &Context) -> Result<()> {
    settings.check_size(vertices)?;
    context.ensure_room(vertices as usize, VERTEX_BYTES, "vertices")
}

/// How many vertices an area holds when edges have this length.
pub(super) fn vertices_in(area: f64, length: f64) -> f64 {
    area / (RISE * length * length)
}

/// Points of the sea, each with the number of vertices that it stands for. Refuses a job that is too large.
pub(super) fn vertices(
    chart: &Chart,
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<Vec<(Point, f64)>> {
    let mesh = &chart.mesh;
    let share =
        chart.sea_faces().map(|face| mesh.triangle(face).area).sum::<f64>() / f64::from(SAMPLES);
    let (mut covered, mut sample, mut samples) = (0.0, 0, Vec::new());
    for face in chart.sea_faces() {
        covered += mesh.triangle(face).area;
        let [a, b, c] = mesh.topology.face(face).corners.map(|v| mesh.point(v));
        while (f64::from(sample) + 0.5) * share < covered && sample < SAMPLES {
            sample += 1;
            let [s, t] = STEPS.map(|step| (f64::from(sample) * step).fract());
            let [s, t] = if s + t > 1.0 { [1.0 - s, 1.0 - t] } else { [s, t] };
            let offset: Vector = mesh.surface.offset(a, b) * s + mesh.surface.offset(a, c) * t;
            let point = mesh.surface.advance(a, offset);
            samples.push((point, vertices_in(share, spacing.at(point)?)));
        }
    }
    check_room(samples.iter().map(|sample| sample.1).sum(), settings, context)?;
    Ok(samples)
}

/// The same refusal from an outline alone, before its lines are divided.
pub(super) fn check_outline(
    outline: &Outline,
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let (mut along, mut area, mut coarsest) = (0.0, 0.0, 0.0f64);
    let origin = outline.polylines[0].points[0];
    for chain in &outline.polylines {
        for pair in chain.points.windows(2) {
            let length = spacing.at(Surface::Plane.between(pair[0], pair[1], 0.5))?;
            let [a, b] = [pair[0], pair[1]].map(|point| Surface::Plane.offset(origin, point));
            along += (b - a).length() / length;
            area += 0.5 * a.cross(b) * chain.seaward();
            coarsest = coarsest.max(length);
        }
    }
    // The open sea may be far coarser than any coast, so the area counts for little.
    check_room(along.max(1e-4 * area / (coarsest * coarsest)), settings, context)
}
