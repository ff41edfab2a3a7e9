//! A mesh's depths, from a bathymetry.

mod lines;

use std::collections::BTreeMap;

use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, Point, Vector, longitude_near};
use crate::mesh::Mesh;
use crate::options::{Model, Settings};
use crate::spacing::{Bathymetry, Raster};
use crate::topology::{HalfEdge, PerVertex, VertexId, ids};
use crate::{memory, parallel};

/// The least depth of a generated mesh that is for no particular model, in metres.
const LEAST_GENERATED: f64 = 1.0;
/// A least depth that nobody asked for is at most this share of the greatest, so a flume keeps its bed.
const LEAST_SHARE: f64 = 0.1;
/// Each triangle's part of a cell is sampled at most this many times each way.
const MOST_SAMPLES: u32 = 4;
/// Edges that span more degrees of longitude than this are near a pole, and not straight in degrees.
const POLAR_SPAN: f64 = 10.0;
/// Cleaning may move a coast beyond the grid by about this share of its extent.
const OVERHANG: f64 = 0.02;

/// Depths for a mesh, with what follows from them.
pub(crate) struct Sampled {
    depths: PerVertex<f64>,
    /// The least that they and the mesh's other levels are to have.
    least: Option<f64>,
    /// The depths of the nodes of levees, which are not raised.
    crests: BTreeMap<VertexId, f64>,
    /// Open edges that are dry, and so are land.
    dry_edges: Vec<HalfEdge>,
}

impl Mesh {
    /// It calls no callback, so a caller's may read the mesh for as long as depths are being sampled.
    pub(crate) fn take_depths(&mut self, Sampled { depths, least, crests, dry_edges }: Sampled) {
        self.attributes.depths = depths;
        self.follow_depths();
        least.into_iter().for_each(|least| self.raise_levels(least));
        crests.iter().for_each(|(&node, &depth)| self.attributes.depths[node] = depth);
        self.follow_depths_at(|node| crests.contains_key(&node));
        self.tag_as_land(&dry_edges);
    }
}

/// The least depth that was asked for, and the one that is usual otherwise.
fn least_depths(mesh: &Mesh, bathymetry: &Bathymetry, settings: &Settings) -> [Option<f64>; 2] {
    let generation = mesh.attributes.generation.as_ref();
    let given = settings.depth_min.or(generation.and_then(|then| then.depth_min));
    let model = settings.model.or(generation.and_then(|then| then.model));
    let usual = model.map(Model::least_depth).or(generation.map(|_| LEAST_GENERATED));
    [given, usual.filter(|_| bathymetry.shore == 0.0)]
}

/// The least depth of a mesh that has these.
fn least_for(depths: &[f64], [given, usual]: [Option<f64>; 2]) -> Option<f64> {
    let greatest = depths.iter().copied().fold(0.0, f64::max);
    given
        .or(usual
            .map(|least| if greatest > 0.0 { least.min(LEAST_SHARE * greatest) } else { least }))
}

/// The mean depth of each vertex's cell. It warns of those that are too shallow.
pub(crate) fn sampled(
    mesh: &Mesh,
    bathymetry: &Bathymetry,
    settings: &Settings,
    context: &Context,
) -> Result<Sampled> {
    bathymetry.warn_of_late_settings(settings, context);
    let (generation, leasts) =
        (&mesh.attributes.generation, least_depths(mesh, bathymetry, settings));
    let (mut depths, crests) = sample(mesh, bathymetry, leasts, true, context)?;
    lines::deepen_passages(mesh, &mut depths);
    let dry = depths.iter().filter(|&&depth| depth <= -bathymetry.shore).count();
    // Whoever lifts the least depth, or meshes the whole sphere, means to have dry ground.
    let expects_sea =
        leasts[0].is_none_or(|least| least > 0.0) && mesh.topology().rim().next().is_some();
    if generation.is_some() && expects_sea && 2 * dry > depths.len() {
        let first_dry = depths.ids().find(|&vertex| depths[vertex] <= -bathymetry.shore);
        let first_dry = first_dry.map(|vertex| mesh.place(mesh.point(vertex)));
        context.warn(warning!(DoubtfulRegion, at: first_dry, "{dry} of the mesh's {} vertices are dry by the bathymetry; if the outline is land, give it as land, and if it is a lake, set sea_level", depths.len()));
    }
    let least = least_for(&depths, leasts);
    if let ([None, Some(usual)], Some(least)) = (leasts, least)
        && least < usual
        && depths.iter().any(|&depth| depth < usual)
    {
        context.warn(warning!(DepthsRaised, name: "depth_min", "the least depth is {} m and not the usual {usual} m, which would be over a tenth of the greatest depth; depth_min sets that", least as f32));
    }
    if let Some(least) = least {
        crests.keys().for_each(|&node| depths[node] = least);
        mesh.warn_of_shallows(&depths, least, settings, context);
    }
    let depth =
        |node| crests.get(&node).copied().unwrap_or(depths[node].max(least.unwrap_or(f64::MIN)));
    let dry_edges = mesh.dry_open_edges(|node| depth(node) <= 0.0);
    // The sides of a floodplain's region are dry by design.
    if let Some(&first) = dry_edges.first().filter(|_| bathymetry.shore == 0.0) {
        let place = mesh.place(mesh.midpoint(first));
        context.warn(warning!(BoundaryChanged, at: place, "{} edge(s) of the open boundary have a dry end, and became land; the first is at {}", dry_edges.len(), place));
    }
    Ok(Sampled { depths, least, crests, dry_edges })
}

/// Samples and raises the depths of the vertices that have changed, and of no others. Those that a
/// bathymetry does not cover keep what they have.
pub(crate) fn renew(
    mesh: &mut Mesh,
    is_changed: &PerVertex<bool>,
    bathymetry: Option<&Bathymetry>,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    if !mesh.has_depths() {
        let sampled = bathymetry.map(|bathymetry| sampled(mesh, bathymetry, settings, context));
        sampled.transpose()?.into_iter().for_each(|sampled| mesh.take_depths(sampled));
        return Ok(());
    }
    let (mut renewed, mut least) =
        (PerVertex::filled(f64::NAN, is_changed.len()), settings.depth_min);
    let mut crests = Vec::new();
    if let Some(bathymetry) = bathymetry.filter(|_| is_changed.contains(&true)) {
        bathymetry.warn_of_late_settings(settings, context);
        let (excerpt, leasts) =
            (mesh.excerpt(|v| is_changed[v]).mesh, least_depths(mesh, bathymetry, settings));
        let (mut depths, own_crests) = sample(&excerpt, bathymetry, leasts, false, context)?;
        lines::deepen_passages(&excerpt, &mut depths);
        let origins = &excerpt.attributes.input_vertices;
        crests.extend(own_crests.into_iter().map(|(node, depth)| (origins[node], depth)));
        let found = origins.iter().zip(depths);
        found
            .filter(|&(&vertex, _)| is_changed[vertex])
            .for_each(|(&vertex, depth)| renewed[vertex] = depth);
        let mut beyond =
            renewed.ids().filter(|&vertex| is_changed[vertex] && renewed[vertex].is_nan());
        if let Some(place) = beyond.next().map(|first| mesh.place(mesh.point(first))) {
            context.warn(warning!(MissingValues, at: place, "{} new or moved vertices lie beyond the bathymetry, and got their depths from the old mesh; the first is at {}", 1 + beyond.count(), place));
        }
        least = least_for(&mesh.attributes.depths, leasts);
    }
    for (vertex, &depth) in mesh.attributes.depths.entries() {
        if is_changed[vertex]
            && renewed[vertex].is_nan()
            && settings.depth_min.is_some_and(|least| depth < least)
        {
            renewed[vertex] = depth;
        }
    }
    least.inspect(|&least| mesh.warn_of_shallows(&renewed, least, settings, context));
    for (depth, &new) in
        mesh.attributes.depths.iter_mut().zip(&renewed).filter(|pair| !pair.1.is_nan())
    {
        *depth = new.max(least.unwrap_or(f64::MIN));
    }
    for (node, depth) in crests.into_iter().filter(|crest| is_changed[crest.0]) {
        mesh.attributes.depths[node] = depth;
    }
    mesh.follow_depths_at(|vertex| !renewed[vertex].is_nan());
    Ok(())
}

/// The depth of each vertex, and of each node of a levee. Unless the bathymetry `must_cover` the mesh, a vertex beyond it gets NaN.
fn sample(
    mesh: &Mesh,
    bathymetry: &Bathymetry,
    [given, usual]: [Option<f64>; 2],
    must_cover: bool,
    context: &Context,
) -> Result<(PerVertex<f64>, BTreeMap<VertexId, f64>)> {
    let (count, may_be_dry) =
        (mesh.vertex_count(), given.or(usual).is_none_or(|least| least <= 0.0));
    context.ensure_room(count, memory::growing::<f64>() + size_of::<Point>(), "depths")?;
    // A bathymetry in an unnamed plane may be in that of the mesh's projection.
    let axes = if mesh.attributes.projection.is_some() && !bathymetry.axes().is_known() {
        bathymetry.axes()
    } else {
        mesh.axes()
    };
    let (raster, in_degrees) =
        (&*bathymetry.grid_in(&axes, Bounds::of_region(mesh.region()), context)?, axes.is_lonlat);
    let mut sampler =
        Sampler { mesh, raster, in_degrees, may_be_dry, places: PerVertex::default() };
    sampler.places =
        PerVertex::collect(context.threads(), count, |vertex| sampler.place(mesh.point(vertex)));
    if must_cover {
        sampler.check_cover(&format!("{} in {}", bathymetry.grid.bounds(), bathymetry.axes()))?;
    }
    let (mut depths, [width, height]) = (PerVertex::default(), raster.cell());
    let reach = raster.bounds().grown(width, height);
    // The cells at the edge of a floodplain reach up the hills beyond it.
    let highest = if bathymetry.shore > 0.0 { bathymetry.shore } else { f64::MAX };
    let depth = |vertex| match must_cover || sampler.is_covered(vertex, reach) {
        true => 0.0 - sampler.elevation(vertex).min(highest),
        false => f64::NAN,
    };
    let of_block = |block| Vec::from_iter(ids(block).map(depth));
    parallel::stream_blocks(context.threads(), count, of_block, |block| {
        depths.extend(block);
        context.progress("depths", depths.len() as f64 / count as f64)
    })?;
    Ok((depths, lines::crests(mesh, |point, reach| sampler.highest_near(point, reach))))
}

struct Sampler<'a> {
    mesh: &'a Mesh,
    raster: &'a Raster,
    in_degrees: bool,
    may_be_dry: bool,
    /// Each vertex in the raster's coordinates.
    places: PerVertex<Point>,
}

impl Sampler<'_> {
    fn place(&self, point: Point) -> Point {
        if self.in_degrees { self.wrapped(self.mesh.lonlat(point)) } else { point }
    }

    fn wrapped(&self, place: Point) -> Point {
        if !self.in_degrees {
            return place;
        }
        Point::new(longitude_near(place.x, self.raster.bounds().centre().x), place.y)
    }

    fn is_covered(&self, vertex: VertexId, reach: Bounds) -> bool {
        reach.holds(self.places[vertex]) && !self.raster.at(self.places[vertex]).is_nan()
    }

    /// The greatest elevation within a distance of a point, or at the raster's nodes round it.
    fn highest_near(&self, point: Point, reach: f64) -> f64 {
        let (here, surface) = (self.place(point), self.mesh.surface());
        let ways = [[reach, 0.0], [0.0, reach], [-reach, 0.0], [0.0, -reach]]
            .map(|[x, y]| Vector::new(x, y));
        let round = ways.map(|way| self.place(surface.advance(point, way)));
        let near = |place: Point| {
            Point::new(
                if self.in_degrees { longitude_near(place.x, here.x) } else { place.x },
                place.y,
            )
        };
        self.raster.highest_in(Bounds::of(round.map(near)))
    }

    fn check_cover(&self, extent: &str) -> Result<()> {
        let (bounds, [width, height], topology) =
            (self.raster.bounds(), self.raster.cell(), self.mesh.topology());
        let reach = bounds
            .grown(width.max(OVERHANG * bounds.width()), height.max(OVERHANG * bounds.height()));
        let is_covered = |vertex: VertexId| self.is_covered(vertex, reach);
        for (vertex, &place) in self.places.entries() {
            // Whole cells move the rim outwards, and the next row may follow it.
            if !is_covered(vertex)
                && topology.is_used(vertex)
                && !topology.is_on_rim(vertex)
                && !topology.fan(vertex).any(|edge| is_covered(topology.target(edge)))
            {
                bail!(BeyondBathymetry, at: place, "the mesh reaches {place}, but the bathymetry spans only {extent}");
            }
        }
        Ok(())
    }

    /// The way from one vertex to another, in the raster's coordinates.
    fn way(&self, from: VertexId, to: VertexId) -> Vector {
        let (a, b) = (self.places[from], self.places[to]);
        match self.in_degrees {
            true => Vector::new(longitude_near(b.x - a.x, 0.0), b.y - a.y),
            false => self.mesh.surface().offset(a, b),
        }
    }

    /// The mean over the wet part of a vertex's cell, or the dry part if the vertex is to be dry.
    /// Where the raster is coarser than the cell, its value at the vertex.
    fn elevation(&self, vertex: VertexId) -> f64 {
        let (mesh, topology, here) = (self.mesh, self.mesh.topology(), self.places[vertex]);
        let (own, [width, height]) = (
            Some(self.raster.at(here)).filter(|own| !own.is_nan()).unwrap_or(0.0),
            self.raster.cell(),
        );
        if !topology.is_used(vertex) {
            return own;
        }
        let (mut nodes_an_edge, mut is_polar) = (0.0f64, false);
        topology.for_each_neighbour(vertex, |other| {
            let way = self.way(vertex, other);
            nodes_an_edge = nodes_an_edge.max(way.x.abs() / width).max(way.y.abs() / height);
            is_polar |= self.in_degrees && way.x.abs() > POLAR_SPAN;
        });
        if nodes_an_edge <= 1.0 {
            return own;
        }
        let (count, is_dry) = (
            (nodes_an_edge.ceil() as u32).div_ceil(2).min(MOST_SAMPLES),
            self.may_be_dry && own >= 0.0,
        );
        let (mut volume, mut area) = (0.0, 0.0);
        for edge in topology.fan(vertex) {
            let others = [topology.target(edge), topology.apex(edge)];
            let [u, v] = others.map(|other| match is_polar {
                true => mesh.surface().offset(mesh.point(vertex), mesh.point(other)),
                false => self.way(vertex, other),
            });
            for ([along_u, along_v], share) in kite_samples(count) {
                let step = u * along_u + v * along_v;
                let elevation = self.raster.at(match is_polar {
                    true => self.place(mesh.surface().advance(mesh.point(vertex), step)),
                    false if self.in_degrees => {
                        self.wrapped(Point::new(here.x + step.x, here.y + step.y))
                    }
                    false => mesh.surface().advance(here, step),
                });
                if (elevation >= 0.0) == is_dry && !elevation.is_nan() {
                    let weight = share * u.cross(v).abs();
                    (volume, area) = (volume + weight * (elevation - own), area + weight);
                }
            }
        }
        if area > 0.0 { own + volume / area } else { own }
    }
}

/// Points between a triangle's corner, the middles of its two sides and its centroid: how far each
/// is along those sides, and its weight.
fn kite_samples(count: u32) -> impl Iterator<Item = ([f64; 2], f64)> {
    (0..count * count).map(move |k| {
        let [s, t] = [k % count, k / count].map(|step| (f64::from(step) + 0.5) / f64::from(count));
        ([s * (0.5 - t / 6.0), t * (0.5 - s / 6.0)], 3.0 - s - t)
    })
}
