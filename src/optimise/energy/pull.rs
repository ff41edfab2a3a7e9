//! Draws edges towards points of the lines that they stand for, as far as the barriers allow.

use super::Search;
use super::kernel::{Derivatives, Energy};
use super::presets::{PULL, PULL_SWEEPS, PULL_WORTHWHILE};
use crate::error::Result;
use crate::geometry::{Point, Vector};
use crate::optimise::Run;
use crate::optimise::workspace::{AWAKE, Workspace};
use crate::topology::{PerVertex, VertexId};

/// A point that is further than this many spacings from its edge pulls no harder.
const FURTHEST: f64 = 0.4;

/// A point that costs its squared distance from an edge, whose ends may be one vertex.
#[derive(Clone, Copy)]
pub(crate) struct Attraction {
    pub edge: [VertexId; 2],
    pub point: Point,
    /// The length of line that it stands for, in spacings.
    pub weight: f64,
}

/// The cost of a vertex's attractions, as a quadratic in its next step.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Pull {
    gradient: [f32; 2],
    /// xx, xy, yy.
    hessian: [f32; 3],
}

impl Pull {
    fn add(&mut self, weight: f64, direction: Vector, gap: f64) {
        let (x, y, weight) = (direction.x as f32, direction.y as f32, 2.0 * PULL * weight as f32);
        self.gradient[0] -= weight * gap as f32 * x;
        self.gradient[1] -= weight * gap as f32 * y;
        for (sum, part) in self.hessian.iter_mut().zip([x * x, x * y, y * y]) {
            *sum += weight * part;
        }
    }

    pub fn add_to(&self, model: &mut Derivatives<f32>) {
        (0..2).for_each(|k| model.gradient[k] += self.gradient[k]);
        (0..3).for_each(|k| model.hessian[k] += self.hessian[k]);
    }

    pub fn rise(&self, [x, y]: [f32; 2]) -> f32 {
        let ([gx, gy], [xx, xy, yy]) = (self.gradient, self.hessian);
        x * (gx + 0.5 * xx * x + xy * y) + y * (gy + 0.5 * yy * y)
    }
}

/// Each end answers for its share of the gap as if the other moved too, so steps cannot overshoot.
fn gather(mesh: &Workspace, attractions: &[Attraction], pulls: &mut PerVertex<Pull>) {
    attractions.iter().flat_map(|a| a.edge).for_each(|vertex| pulls[vertex] = Pull::default());
    for &Attraction { edge, point, weight } in attractions {
        for [own, other] in [edge, [edge[1], edge[0]]] {
            let to = |end: Point| {
                mesh.surface.offset(mesh.point(own), end) * (1.0 / mesh.node(own).spacing)
            };
            let (along, offset) = (to(mesh.point(other)), to(point));
            let share = if own == other {
                0.5
            } else {
                (offset.dot(along) / along.squared()).clamp(0.0, 1.0)
            };
            let mut add = |direction: Vector| {
                pulls[own].add(
                    weight * (1.0 - share),
                    direction,
                    direction.dot(offset - along * share).clamp(-FURTHEST, FURTHEST),
                );
            };
            if own == other || share == 0.0 {
                add(Vector::new(1.0, 0.0));
                add(Vector::new(0.0, 1.0));
            } else {
                add(Vector::new(-along.y, along.x) * (1.0 / along.length()));
            }
        }
    }
}

/// The connectivity stays. `attractions` name the workspace's vertices.
pub(in crate::optimise) fn draw(
    mesh: &mut Workspace,
    run: &Run,
    attractions: &[Attraction],
) -> Result<()> {
    mesh.unmark_unfrozen(AWAKE);
    attractions.iter().flat_map(|a| a.edge).for_each(|vertex| mesh.marks[vertex] |= AWAKE);
    let mut search = Search::new(mesh, &run.lines, &run.task.plan, Energy::for_drawing(run));
    search.pulls = PerVertex::filled(Pull::default(), search.mesh.nodes.len());
    for sweep in 0..PULL_SWEEPS {
        run.task.context.progress("lines", sweep as f64 / PULL_SWEEPS as f64)?;
        gather(search.mesh, attractions, &mut search.pulls);
        if !search.sweep(PULL_WORTHWHILE) {
            break;
        }
    }
    Ok(())
}

impl Search<'_> {
    pub(super) fn pull_on(&self, vertex: VertexId) -> Option<Pull> {
        self.pulls.get(vertex.0 as usize).copied().filter(|&pull| pull != Pull::default())
    }
}
