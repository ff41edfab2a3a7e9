//! Takes the sea out of a chart subdomain by subdomain, fills each, and joins them into a mesh.

use std::thread;

use super::frontal;
use super::interfaces::Interfaces;
use crate::context::Context;
use crate::domain::{Chart, Hold};
use crate::error::{Result, bail};
use crate::geometry::{Point, Site, Surface};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::parallel;
use crate::spacing::FittedSpacing;
use crate::topology::{
    Face, FaceId, Grouping, HalfEdge, Id, Label, NONE, PerFace, PerVertex, Seams, Topology,
    VertexId, ids,
};
use crate::triangulate::restore;

/// No edge between two subdomains is split, so none may be longer than this many sizes.
const LONGEST_SEAM: f64 = 2.6;

pub(super) struct Subdomain {
    pub surface: Surface,
    pub topology: Topology,
    pub points: PerVertex<Point>,
    /// The wanted edge length at each vertex.
    pub sizes: PerVertex<f64>,
    /// The chart's vertex for each of those that it starts with.
    given: Vec<VertexId>,
}

struct Sea<'a> {
    chart: &'a Chart,
    /// Zero on land.
    sizes: PerVertex<f64>,
    faces: Grouping<FaceId>,
}

/// The first mesh of a chart's sea. `samples` are points of it, each with the number of vertices
/// that it stands for.
pub(super) fn fill(
    mut chart: Chart,
    samples: &mut [(Point, f64)],
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    let (estimate, limit) =
        (samples.iter().map(|sample| sample.1).sum::<f64>(), settings.max_vertices);
    let interfaces = Interfaces::lay(&mut chart, samples, spacing)?;
    let sea = Sea::new(&chart, &interfaces, spacing)?;

    let kept: Vec<VertexId> = ids(0..sea.sizes.len()).filter(|&v| sea.sizes[v] > 0.0).collect();
    let room = kept.len() + (1.1 * estimate) as usize;
    let (mut sites, mut faces, mut seams) = (
        PerVertex::from(Vec::with_capacity(room)),
        PerFace::from(Vec::with_capacity(2 * room)),
        Seams::default(),
    );
    sites.extend(kept.iter().map(|&vertex| Site { point: chart.mesh.point(vertex), weight: 0.0 }));
    let caller = thread::current().id();
    let check = |count: usize, done: f64| {
        if count > limit {
            bail!(
                TooLarge, name: "max_vertices",
                "the mesh has grown past max_vertices ({limit}); raise that, or the spacing"
            );
        }
        if count as f64 > 1.1 * estimate {
            // The estimate missed a small patch of fine spacing.
            memory::ensure(count, super::estimate::VERTEX_BYTES, "vertices")?;
        }
        if thread::current().id() == caller {
            context.progress("refine", done.min(1.0))
        } else {
            Ok(())
        }
    };
    let subdomains = interfaces.subdomain_count() as f64;
    let produce = |number: usize| {
        let mut subdomain = sea.extract(number as u32, (estimate / subdomains) as usize);
        let done = |count: usize| {
            (number as f64 + (count as f64 * subdomains / estimate).min(1.0)) / subdomains
        };
        frontal::refine(&mut subdomain, spacing, &|count| check(count, done(count)))
            .map(|()| subdomain)
    };
    parallel::stream(
        spacing.threads(context.threads()),
        interfaces.subdomain_count(),
        produce,
        |_, subdomain| {
            let Subdomain { topology, points, given, .. } = subdomain?;
            let old = given.iter().map(|vertex| kept.partition_point(|other| other < vertex));
            let names: PerVertex<VertexId> =
                old.chain(sites.len()..).take(points.len()).map(VertexId::new).collect();
            sites.extend(points.0[given.len()..].iter().map(|&point| Site { point, weight: 0.0 }));
            let first = faces.len();
            faces.resize(first + topology.faces.len(), Face::VACANT);
            seams.paste(
                &mut faces,
                &topology,
                |face| FaceId::new(first + face.index()),
                |v| names[v],
            );
            check(sites.len(), sites.len() as f64 / estimate)
        },
    )?;

    let (mut topology, surface) = (Topology::from_faces(faces, sites.len()), chart.mesh.surface);
    let mut joins = seams.close(&mut topology);
    restore(surface, &mut topology, |v| sites[v], &mut joins);
    // Lines that only guided the front are no constraints, and those on the rim run with it.
    for edge in
        topology.sides_where(context.threads(), |_, face, side| !face.labels[side].is_free())
    {
        match topology.label(edge).line() {
            Some(line) if chart.line_tags[line].is_none() => topology.set_label(edge, Label::FREE),
            Some(line) if topology.twin(edge).is_none() => {
                topology.set_label(edge, Label::forward(line))
            }
            _ => {}
        }
    }
    let mut mesh = Mesh::new(surface, sites, topology);
    for (pinned, &vertex) in mesh.attributes.pinned.iter_mut().zip(&kept) {
        *pinned = chart.holds.get(vertex.index()) == Some(&Hold::Fixed);
    }
    mesh.attributes.line_tags = chart.line_tags.iter().map(|tag| tag.unwrap_or(0)).collect();
    mesh.attributes.projection = chart.projection;
    Ok(mesh)
}

impl<'a> Sea<'a> {
    fn new(chart: &'a Chart, interfaces: &Interfaces, spacing: &FittedSpacing) -> Result<Self> {
        let (mesh, sizes) = (&chart.mesh, initial_sizes(chart, spacing)?);
        let is_long = |edge: HalfEdge| {
            let [a, b] = mesh.topology.ends(edge).map(|end| sizes[end]);
            !chart.is_line(edge) && mesh.length(edge) > LONGEST_SEAM * 0.5 * (a + b)
        };
        let mut homes = PerFace::filled(NONE, mesh.topology.faces.len());
        for start in chart.sea_faces() {
            let mut group = Vec::new();
            mesh.flood(start, is_long, |face| {
                let is_new = homes[face] == NONE;
                if is_new {
                    homes[face] = 0;
                    group.push(face);
                }
                is_new
            });
            if interfaces.subdomain_count() > 1
                && let Some(&largest) = group
                    .iter()
                    .max_by(|&&a, &&b| mesh.triangle(a).area.total_cmp(&mesh.triangle(b).area))
            {
                let corners = mesh.topology.face(largest).corners.map(|corner| mesh.point(corner));
                let home = interfaces.subdomain_at(
                    corners
                        .into_iter()
                        .fold(Point::default(), |sum, corner| sum.plus(1.0 / 3.0, corner)),
                );
                group.iter().for_each(|&face| homes[face] = home);
            }
        }
        Ok(Self { chart, sizes, faces: Grouping::new(interfaces.subdomain_count(), homes) })
    }

    fn extract(&self, number: u32, expected: usize) -> Subdomain {
        let (mesh, own) = (&self.chart.mesh, self.faces.members(number));
        let mut given: Vec<VertexId> =
            own.iter().flat_map(|&face| mesh.topology.face(face).corners).collect();
        given.sort_unstable();
        given.dedup();
        let local =
            |vertex: VertexId| VertexId::new(given.partition_point(|&other| other < vertex));
        let mut subdomain = Subdomain {
            surface: mesh.surface,
            topology: self.faces.cut(&mesh.topology, number, given.len(), local),
            points: given.iter().map(|&vertex| mesh.point(vertex)).collect(),
            sizes: given.iter().map(|&vertex| self.sizes[vertex]).collect(),
            given,
        };
        let room = expected + expected / 8;
        subdomain.topology.faces.reserve(2 * room);
        subdomain.points.reserve(room);
        subdomain.sizes.reserve(room);
        subdomain
    }
}

fn initial_sizes(chart: &Chart, spacing: &FittedSpacing) -> Result<PerVertex<f64>> {
    let mesh = &chart.mesh;
    let size = |vertex: VertexId| {
        if !chart.is_wet(vertex) {
            return Ok(0.0);
        }
        let wanted = spacing.at(mesh.point(vertex))?;
        let lines = mesh.spokes(vertex).filter(|&edge| chart.is_line(edge));
        let (total, count) =
            lines.fold((0.0, 0.0), |(total, count), edge| (total + mesh.length(edge), count + 1.0));
        Ok(if count > 0.0 { wanted.min(1.6 * total / count) } else { wanted })
    };
    ids(0..mesh.points.len()).map(size).collect()
}
