//! Lays crowded lines along the edges of a mesh that was made without them.
//!
//! Lines that must be followed exactly force short edges wherever they meet, wander or run side by
//! side. So each takes the nearest chain of edges instead, and draws those towards itself as far as
//! the triangles stay good.

mod laying;
mod regions;
mod router;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::context::Context;
use crate::domain::{Crowded, Route};
use crate::error::Result;
use crate::geometry::{Point, Projection};
use crate::mesh::{Change, ChangeKind, Locator, Mesh};
use crate::optimise::{Attraction, draw};
use crate::options::Settings;
use crate::spacing::Spacing;
use crate::topology::VertexId;
use router::{Chain, Router};

/// How often the routes are found and the mesh is drawn to them. Each time, they change less.
const DRAWINGS: usize = 2;
/// A fixed point draws its vertex as hard as so many spacings of line would.
const POINT_WEIGHT: f64 = 4.0;

/// What a first mesh leaves to be done once it is optimised.
#[derive(Default)]
pub(super) struct Deferred {
    pub crowded: Crowded,
    /// That of the plane in which `crowded` lies.
    pub projection: Option<Projection>,
    /// The tag that borders have for the while that the mesh has no regions.
    pub border_tag: Option<i32>,
}

impl Deferred {
    /// `spacing` is on the mesh's surface. Vertices move only if `draws`.
    pub fn lay(
        self,
        mut mesh: Mesh,
        draws: bool,
        spacing: &Spacing,
        settings: &Settings,
        context: &Context,
    ) -> Result<Mesh> {
        let Self { crowded: Crowded { mut routes, mut points, regions }, projection, border_tag } =
            self;
        if routes.is_empty() && points.is_empty() {
            return Ok(mesh);
        }
        mesh.ensure_room(Locator::VERTEX_BYTES)?;
        let lifting = projection.filter(|_| mesh.radius().is_some());
        if let Some(projection) = lifting {
            let all = routes.iter_mut().flat_map(|route| &mut route.points).chain(&mut points);
            all.for_each(|point| *point = mesh.point_at(projection.inverse(*point)));
        }
        // A river goes before its tributaries, so that they join it.
        let mut lengths = BTreeMap::new();
        routes
            .iter()
            .for_each(|route| *lengths.entry(route.tag).or_insert(0) += route.points.len());
        routes.sort_by_key(|route| Reverse((lengths[&route.tag], route.tag, route.points.len())));
        for _ in 0..if draws { DRAWINGS } else { 0 } {
            let attractions =
                Found::on(&mesh, &routes, &points, spacing, context)?.attractions(&mesh, &points);
            mesh = draw(&mesh, &attractions, spacing, settings, context)?;
        }
        let Found { chains, pins, losses } = Found::on(&mesh, &routes, &points, spacing, context)?;
        pins.into_iter().for_each(|vertex| mesh.attributes.pinned[vertex] = true);
        let mut changes =
            Vec::from_iter(losses.into_iter().map(|point| (ChangeKind::LineDropped, point)));
        if let Some(regions) = regions {
            let lost = regions::restore(&mut mesh, &regions, lifting, border_tag);
            changes.extend(lost.into_iter().map(|point| (ChangeKind::LineDropped, point)));
        }
        changes.extend(laying::lay(&mut mesh, &chains));
        record(&mut mesh, &changes, &points, context);
        Ok(mesh)
    }
}

fn record(mesh: &mut Mesh, changes: &[(ChangeKind, Point)], moved: &[Point], context: &Context) {
    let dropped =
        Vec::from_iter(changes.iter().filter(|change| change.0 == ChangeKind::LineDropped));
    if let Some(&&(_, first)) = dropped.first() {
        context.warn(format_args!(
            "{} stretch(es) of line or region are too small for the spacing, or in water that became land, and were left out; the first is at {}",
            dropped.len(),
            mesh.place(first).brief()
        ));
    }
    if let Some(&first) = moved.first() {
        context.warn(format_args!(
            "{} fixed point(s) are too near the coast or another, so the nearest vertex stands for each; the first is at {}; boundary=fixed keeps them",
            moved.len(),
            mesh.place(first).brief()
        ));
    }
    let change = |&(kind, point): &(ChangeKind, Point)| Change {
        kind,
        position: mesh.place(point).coordinates(),
    };
    let changes = Vec::from_iter(changes.iter().map(change));
    mesh.attributes.changes.extend(changes);
}

/// Where routes and points lie on one mesh.
struct Found {
    chains: Vec<Chain>,
    pins: Vec<VertexId>,
    losses: Vec<Point>,
}

impl Found {
    fn on(
        mesh: &Mesh,
        routes: &[Route],
        points: &[Point],
        spacing: &Spacing,
        context: &Context,
    ) -> Result<Self> {
        let (mut router, mut chains) = (Router::new(mesh, spacing), Vec::new());
        for (number, route) in routes.iter().enumerate() {
            if number.is_multiple_of(256) {
                context.progress("lines", number as f64 / routes.len() as f64)?;
            }
            chains.extend(router.chains(route)?);
        }
        let pins = points
            .iter()
            .map(|&point| Ok(router.nearest(router.mark(point)?)))
            .collect::<Result<_>>()?;
        Ok(Self { chains, pins, losses: router.losses })
    }

    fn attractions(&self, mesh: &Mesh, points: &[Point]) -> Vec<Attraction> {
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
        let pinning = |(&pin, &point)| Attraction { edge: [pin; 2], point, weight: POINT_WEIGHT };
        attractions.extend(self.pins.iter().zip(points).map(pinning));
        attractions
    }
}
