//! Lays crowded lines along the edges of a mesh that was made without them.
//!
//! Lines that must be followed exactly force short edges wherever they meet, wander or run side by
//! side. So each takes the nearest chain of edges instead, and draws those towards itself as far as
//! the triangles stay good.
//!
//! A crowded line is followed in steps of 0.2·h. At each step covol takes the nearest vertex, and
//! these vertices form a chain of edges. It prefers vertices that earlier lines have used, so that
//! lines side by side merge, and it avoids those of the rim. Dynamic programming then drops the
//! vertices that bring the chain no closer to the line. Next, the squared distance from each point
//! of the line to its edge is added to the triangles' energy, and the vertices relax, so the chain
//! moves towards the line as far as the barriers allow. Routing and relaxing are done twice.

mod laying;
mod regions;
mod router;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::audit::REACH;
use super::draft::Draft;
use crate::context::Context;
use crate::domain::{Crowded, Route};
use crate::error::Result;
use crate::geometry::Point;
use crate::mesh::{Change, ChangeKind, Locator, Mesh};
use crate::optimise::{Attraction, draw};
use crate::options::Settings;
use crate::spacing::FittedSpacing;
use crate::topology::VertexId;
use router::{Chain, Router};

/// How often the routes are found and the mesh is drawn to them. Each time, they change less.
const DRAWINGS: usize = 2;
/// A fixed point draws its vertex as hard as so many spacings of line would.
const POINT_WEIGHT: f64 = 4.0;

/// Gives the finished mesh, and what was crowded. Vertices move only if `draws`.
pub(super) fn lay(
    draft: Draft,
    draws: bool,
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<(Mesh, Crowded)> {
    let Draft { mut mesh, mut crowded, lifting, border_tag } = draft;
    if crowded.is_empty() {
        return Ok((mesh, crowded));
    }
    let Crowded { routes, points, regions, .. } = &mut crowded;
    mesh.ensure_room(Locator::VERTEX_BYTES)?;
    // A river goes before its tributaries, so that they join it.
    let mut lengths = BTreeMap::new();
    routes.iter().for_each(|route| *lengths.entry(route.tag).or_insert(0) += route.points.len());
    routes.sort_by_key(|route| Reverse((lengths[&route.tag], route.tag, route.points.len())));
    for _ in 0..if draws { DRAWINGS } else { 0 } {
        let attractions = Found::on(&mesh, routes, points, spacing, context)?.attractions(&mesh);
        mesh = draw(&mesh, &attractions, spacing, settings, context)?;
    }
    let Found { chains, pins, mut losses } = Found::on(&mesh, routes, points, spacing, context)?;
    pins.into_iter().for_each(|(vertex, _)| mesh.attributes.pinned[vertex] = true);
    if let Some(regions) = regions {
        losses.extend(regions::restore(&mut mesh, regions, lifting, border_tag));
    }
    let dropped = losses.into_iter().map(|point| (ChangeKind::LineDropped, point));
    for (kind, point) in dropped.chain(laying::lay(&mut mesh, &chains)) {
        let position = mesh.place(point).coordinates();
        mesh.attributes.changes.push(Change { kind, position });
    }
    Ok((mesh, crowded))
}

/// Where routes and points lie on one mesh.
struct Found {
    chains: Vec<Chain>,
    /// Each with the fixed point that it stands for.
    pins: Vec<(VertexId, Point)>,
    losses: Vec<Point>,
}

impl Found {
    fn on(
        mesh: &Mesh,
        routes: &[Route],
        points: &[Point],
        spacing: &FittedSpacing,
        context: &Context,
    ) -> Result<Self> {
        let (mut router, mut chains) = (Router::new(mesh, spacing), Vec::new());
        for (number, route) in routes.iter().enumerate() {
            if number.is_multiple_of(256) {
                context.progress("lines", number as f64 / routes.len() as f64)?;
            }
            chains.extend(router.chains(route)?);
        }
        let mut pins = Vec::new();
        for &point in points {
            let mark = router.mark(point)?;
            let vertex = router.nearest(mark);
            pins.extend((router.gap(mark, vertex) < REACH).then_some((vertex, point)));
        }
        Ok(Self { chains, pins, losses: router.losses })
    }

    fn attractions(&self, mesh: &Mesh) -> Vec<Attraction> {
        let mut attractions = Vec::new();
        for Chain { stops, marks, .. } in &self.chains {
            for pair in stops.windows(2) {
                attractions.extend(marks[pair[0].1..=pair[1].1].windows(2).map(|step| {
                    Attraction {
                        edge: [pair[0].0, pair[1].0],
                        point: step[1].point,
                        weight: mesh.surface().distance(step[0].point, step[1].point)
                            / step[1].spacing,
                    }
                }));
            }
        }
        let pinning = |&(pin, point): &(VertexId, Point)| Attraction {
            edge: [pin; 2],
            point,
            weight: POINT_WEIGHT,
        };
        attractions.extend(self.pins.iter().map(pinning));
        attractions
    }
}
