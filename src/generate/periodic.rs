//! First meshes of a periodic box or channel.

use std::collections::BTreeSet;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::draft::Draft;
use super::estimate::{RISE, check_room, vertices_in};
use super::marked::Marks;
use crate::context::Context;
use crate::domain::{Chart, Domain, Hold, Islands, LAND, PeriodicBox, RIM_CELL_DEPTH};
use crate::error::{Result, bail, warning};
use crate::geometry::{Point, Site, Surface, Vector};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::spacing::FittedSpacing;
use crate::topology::{VertexId, face_of};
use crate::triangulate::{self, Constrained};

/// The tags of a channel's lower and upper wall.
const WALL_TAGS: [i32; 2] = [1, 2];
/// The lattice that a front starts from has this many columns to the shorter period.
const SCAFFOLD_COLUMNS: f64 = 8.0;

/// The points of a lattice stay this many spacings from the vertices of lines.
const CLEARANCE: f64 = 0.7;

/// The box with its axes ordered so that the first repeats.
struct Strip {
    length: f64,
    width: f64,
    has_walls: bool,
    is_along_y: bool,
    surface: Surface,
    /// Whether the walls lie beyond the box, so that whole cells fill it.
    is_for_cells: bool,
}

impl Strip {
    fn new(region: PeriodicBox, settings: &Settings) -> Self {
        let ([x, y], is_along_y) = (region.size, region.periods.0[0] == 0.0);
        let (length, width) = if is_along_y { (y, x) } else { (x, y) };
        let (has_walls, surface) =
            (region.periods.0.contains(&0.0), Surface::Periodic(region.periods));
        Self {
            length,
            width,
            has_walls,
            is_along_y,
            surface,
            is_for_cells: has_walls && settings.is_for_cells(),
        }
    }

    fn point(&self, along: f64, across: f64) -> Point {
        let (x, y) = if self.is_along_y { (across, along) } else { (along, across) };
        self.surface.advance(Point::default(), Vector::new(x, y))
    }

    /// Staggered rows with sides as near `side` as the box allows.
    fn lattice(&self, side: f64, with_walls: bool, settings: &Settings) -> Result<Vec<Point>> {
        let (columns, rows) = ((self.length / side).round(), self.width / (RISE * side));
        let rows = if self.has_walls { rows.round().max(1.0) } else { 2.0 * (0.5 * rows).round() };
        settings.check_size(columns * rows)?;
        memory::ensure(
            (columns * rows) as usize,
            triangulate::point_bytes(self.surface),
            "vertices",
        )?;
        let inset = u32::from(self.has_walls && !with_walls);
        // Whole cells need one row more, as the first and last lie half a row beyond the box.
        let (extra, first) = if self.is_for_cells && with_walls { (1, -0.5) } else { (0, 0.0) };
        let row = |j: u32| {
            (0..columns as u32).map(move |i| {
                let along = (f64::from(i) + 0.5 * f64::from(j % 2)) / columns;
                self.point(self.length * along, self.width * ((f64::from(j) + first) / rows))
            })
        };
        Ok((inset..rows as u32 + u32::from(self.has_walls) + extra - inset).flat_map(row).collect())
    }

    /// Places along a wall, a spacing apart, and last the first again.
    fn stops(&self, across: f64, spacing: &FittedSpacing, settings: &Settings) -> Result<Vec<f64>> {
        const STEPS_PER_EDGE: f64 = 8.0;
        let (mut marks, mut at) = (Vec::new(), 0.0);
        while at < self.length {
            marks.push(at);
            settings.check_size(marks.len() as f64 / STEPS_PER_EDGE)?;
            at += spacing.at(self.point(at, across))? / STEPS_PER_EDGE;
        }
        let (steps, stretch) = (marks.len() as f64, self.length / at);
        let edges = (steps / STEPS_PER_EDGE).round();
        marks.push(at);
        let stop = |k: u32| {
            let place = steps * f64::from(k) / edges;
            let [a, b] = [place.floor(), place.ceil()].map(|mark| marks[mark as usize]);
            stretch * (a + (b - a) * place.fract())
        };
        Ok((0..=edges as u32).map(stop).collect())
    }

    fn label_walls(&self, chart: &mut Chart) {
        let labels = WALL_TAGS.map(|tag| chart.label_for(Some(tag)));
        for edge in Vec::from_iter(chart.mesh.topology.rim()) {
            let across =
                chart.mesh.end_points(edge)[0].coordinates()[usize::from(!self.is_along_y)];
            chart.mesh.topology.set_label(edge, labels[usize::from(across > 0.5 * self.width)]);
        }
    }

    /// Those of the points that leave room for the marks. A wall's points give way only to marks on it.
    fn clear_of(
        &self,
        marks: impl Iterator<Item = Point>,
        points: Vec<Point>,
        spacing: &FittedSpacing,
    ) -> Result<Vec<Point>> {
        let across = |point: Point| point.coordinates()[usize::from(!self.is_along_y)];
        let tree = RTree::bulk_load(
            marks
                .map(|mark| GeomWithData::new(self.surface.embedded(mark), across(mark)))
                .collect(),
        );
        let mut clear = Vec::new();
        for point in points {
            let room = CLEARANCE * spacing.at(point)?;
            let is_on_wall =
                self.has_walls && (across(point) <= 0.0 || across(point) >= self.width);
            let mut near = tree.locate_within_distance(self.surface.embedded(point), room * room);
            clear.extend(
                (!near.any(|mark| !is_on_wall || mark.data == across(point))).then_some(point),
            );
        }
        Ok(clear)
    }
}

/// A lattice for a constant spacing, and otherwise a coarse one. A front fills what that leaves.
pub(super) fn first_mesh(
    domain: &Domain,
    region: PeriodicBox,
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<Draft> {
    let strip = Strip::new(region, settings);
    let (points, estimate) = match spacing.as_constant() {
        Some(side) => {
            (strip.lattice(side, true, settings)?, vertices_in(strip.length * strip.width, side))
        }
        None => scaffold(&strip, region, spacing, settings, context)?,
    };
    let islands = domain.islands(region, spacing, settings, context)?;
    let network = domain.network_in_box(region, &islands, spacing, settings, context)?;
    let marks = Marks::new(network, strip.surface, spacing)?;
    let coast = islands.edges.iter().map(|edge| edge.0[0]);
    let mut points = strip.clear_of(marks.points().chain(coast.clone()), points, spacing)?;
    points.extend(coast);
    let (mut chart, vertices) = marks.chart(strip.surface, points, context)?;
    strip.label_walls(&mut chart);
    if domain.is_bare() && spacing.as_constant().is_some() {
        let Constrained { points, topology, .. } = chart.mesh;
        let sites = points.into_iter().map(|point| Site { point, weight: 0.0 }).collect();
        let mut mesh = Mesh::new(strip.surface, sites, topology);
        mesh.attributes.line_tags = WALL_TAGS.into();
        return Ok(marks.defer(mesh));
    }
    raise_islands(&mut chart, &islands, |point| vertices[&point.key()], context)?;
    // One sample, so that no interface goes up: they do not wrap round.
    let mut mesh = super::subdomains::fill(
        chart,
        &mut [(Point::default(), estimate)],
        spacing,
        settings,
        context,
    )?;
    if settings.is_for_cells() && !domain.is_bare() {
        super::channels::open(&mut mesh);
    }
    mesh.attributes.changes = islands.changes;
    Ok(marks.defer(mesh))
}

fn raise_islands(
    chart: &mut Chart,
    islands: &Islands,
    vertex_at: impl Fn(Point) -> VertexId,
    context: &Context,
) -> Result<()> {
    for &(ends, tag) in &islands.edges {
        let label = chart.label_for(Some(tag));
        if !chart.mesh.lay(ends.map(&vertex_at), label) {
            bail!(
                OutlineCrosses, at: ends[0],
                "the island at {} crosses a constraint or another island; part them, or leave boundary at slide",
                ends[0]
            );
        }
    }
    let coast = BTreeSet::from_iter(
        islands.edges.iter().map(|edge| [edge.0[1], edge.0[0]].map(&vertex_at)),
    );
    let (mesh, mut land) = (&chart.mesh, BTreeSet::new());
    for edge in coast.iter().filter_map(|&[from, to]| mesh.edge_between(from, to)) {
        mesh.flood(
            face_of(edge),
            |side| !coast.contains(&mesh.topology.ends(side)),
            |face| land.insert(face),
        );
    }
    land.into_iter().for_each(|face| chart.mesh.topology.faces[face].tag = LAND);
    for vertex in chart.holds.ids().filter(|&vertex| chart.holds[vertex] == Hold::Fixed) {
        if !chart.is_wet(vertex) {
            context.warn(warning!(PointDropped, at: chart.mesh.point(vertex), "the fixed point at {} is not in the sea, and was left out",
                chart.mesh.point(vertex)
            ));
        }
    }
    islands.corners.iter().for_each(|&corner| chart.holds[vertex_at(corner)] = Hold::Fixed);
    Ok(())
}

/// The points that a front starts from, and the number of vertices that it will make.
fn scaffold(
    strip: &Strip,
    region: PeriodicBox,
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<(Vec<Point>, f64)> {
    let share = strip.length * strip.width / region.samples().count() as f64;
    let (mut estimate, mut coarsest) = (0.0, 0.0f64);
    for point in region.samples() {
        let side = spacing.at(point)?;
        estimate += vertices_in(share, side);
        coarsest = coarsest.max(side);
    }
    check_room(estimate, settings, context)?;
    // A front needs room between the points of its scaffold; without that, start at full size.
    let scaffold = region.periods.shortest() / SCAFFOLD_COLUMNS;
    let coarse = if 2.0 * coarsest > scaffold { coarsest } else { scaffold };
    let mut points = strip.lattice(coarse, false, settings)?;
    // A front spreads best from triangles of the wanted size, where there is room for them.
    if strip.has_walls {
        for (wall, inward) in [(0.0, RISE), (strip.width, -RISE)] {
            let stops = strip.stops(wall, spacing, settings)?;
            let mean_side = strip.length / (stops.len() - 1) as f64;
            let wall = if strip.is_for_cells {
                wall - (RIM_CELL_DEPTH * mean_side).copysign(inward)
            } else {
                wall
            };
            for pair in stops.windows(2) {
                let side = pair[1] - pair[0];
                points.push(strip.point(pair[0], wall));
                if side < (0.4 * coarse).min(0.3 * strip.width) {
                    points.push(strip.point(pair[0] + 0.5 * side, wall + inward * side));
                }
            }
        }
    } else if let side = spacing.at(points[0])?
        && side < 0.5 * coarse
    {
        points.extend([strip.point(side, 0.0), strip.point(0.5 * side, RISE * side)]);
    }
    Ok((points, estimate))
}
