//! Takes the sea out of a chart piece by piece, fills each, and joins them into a mesh.

use std::thread;

use super::fences::Fences;
use super::frontal;
use crate::buckets::Buckets;
use crate::domain::{Chart, Hold};
use crate::error::{Result, bail};
use crate::geometry::{Point, Site, Surface};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::{Key, Options};
use crate::parallel;
use crate::spacing::Spacing;
use crate::topology::{Face, Label, NONE, SEAM, Topology, face_of, half_edge, side_of, sides};
use crate::triangulate::restore;

/// No edge between two pieces is split, so none may be longer than this many sizes.
const LONGEST_SEAM: f64 = 2.6;

pub(super) struct Piece {
    pub surface: Surface,
    pub topology: Topology,
    pub points: Vec<Point>,
    /// The wanted edge length at each vertex.
    pub sizes: Vec<f64>,
    /// The chart's vertex for each of those that it starts with.
    given: Vec<u32>,
}

struct Sea<'a> {
    chart: &'a Chart,
    /// Zero on land.
    sizes: Vec<f64>,
    homes: Vec<u32>,
    faces: Buckets<u32>,
}

/// The first mesh of a chart's sea. `samples` are points of it, each with the number of vertices
/// that it stands for.
pub(super) fn fill(
    mut chart: Chart,
    samples: &mut [(Point, f64)],
    spacing: &Spacing,
    options: &Options,
) -> Result<Mesh> {
    let (estimate, limit) = (
        samples.iter().map(|sample| sample.1).sum::<f64>(),
        options.int(Key::MaxVertices) as usize,
    );
    let fences = Fences::raise(&mut chart, samples, spacing)?;
    let sea = Sea::new(&chart, &fences, spacing)?;

    let kept: Vec<u32> =
        (0..sea.sizes.len() as u32).filter(|&v| sea.sizes[v as usize] > 0.0).collect();
    let room = kept.len() + (1.1 * estimate) as usize;
    let (mut sites, mut faces, mut seams) =
        (Vec::with_capacity(room), Vec::<Face>::with_capacity(2 * room), Vec::new());
    sites.extend(kept.iter().map(|&vertex| Site { point: chart.mesh.point(vertex), weight: 0.0 }));
    let caller = thread::current().id();
    let check = |count: usize, done: f64| {
        if count > limit {
            bail!(
                TooLarge,
                "the mesh has grown past max_vertices ({limit}); raise that, or the spacing"
            );
        }
        if count as f64 > 1.1 * estimate {
            // The estimate missed a small patch of fine spacing.
            memory::ensure(count, 400, "vertices")?;
        }
        if thread::current().id() == caller {
            options.progress("refine", done.min(1.0))
        } else {
            Ok(())
        }
    };
    let pieces = fences.piece_count as f64;
    let produce = |number: usize| {
        let mut piece = sea.extract(number as u32, (estimate / pieces) as usize);
        let done =
            |count: usize| (number as f64 + (count as f64 * pieces / estimate).min(1.0)) / pieces;
        frontal::refine(&mut piece, spacing, &|count| check(count, done(count))).map(|()| piece)
    };
    parallel::stream(
        spacing.threads(options.threads()),
        fences.piece_count,
        produce,
        |_, piece| {
            let Piece { topology, points, given, .. } = piece?;
            let old =
                given.iter().map(|vertex| kept.partition_point(|other| other < vertex) as u32);
            let names: Vec<u32> = old.chain(sites.len() as u32..).take(points.len()).collect();
            sites.extend(points[given.len()..].iter().map(|&point| Site { point, weight: 0.0 }));
            let shift = half_edge(faces.len() as u32, 0);
            for edge in topology.sides_where(1, |_, face, side| face.twins[side] == SEAM) {
                let [a, b] = topology.ends(edge).map(|end| names[end as usize]);
                seams.push(([a.min(b), a.max(b)], edge + shift));
            }
            faces.extend(topology.faces.iter().map(|face| Face {
                corners: face.corners.map(|corner| names[corner as usize]),
                twins: face.twins.map(|twin| if twin < SEAM { twin + shift } else { twin }),
                ..*face
            }));
            check(sites.len(), sites.len() as f64 / estimate)
        },
    )?;

    let (mut topology, surface) = (Topology::from_faces(faces, sites.len()), chart.mesh.surface);
    topology.close_seams(&mut seams);
    restore(
        surface,
        &mut topology,
        |v| sites[v as usize],
        &mut seams.iter().map(|seam| seam.1).collect(),
    );
    // Lines that only guided the front are no constraints, and those on the rim run with it.
    for edge in
        topology.sides_where(options.threads(), |_, face, side| !face.labels[side].is_free())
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
    for (pinned, &vertex) in mesh.pinned.iter_mut().zip(&kept) {
        *pinned = chart.holds.get(vertex as usize) == Some(&Hold::Fixed);
    }
    mesh.line_tags = chart.line_tags.iter().map(|tag| tag.unwrap_or(0)).collect();
    mesh.projection = chart.projection;
    Ok(mesh)
}

impl<'a> Sea<'a> {
    fn new(chart: &'a Chart, fences: &Fences, spacing: &Spacing) -> Result<Self> {
        let (mesh, sizes) = (&chart.mesh, initial_sizes(chart, spacing)?);
        let is_long = |edge: u32| {
            let [a, b] = mesh.topology.ends(edge).map(|end| sizes[end as usize]);
            !chart.is_line(edge) && mesh.length(edge) > LONGEST_SEAM * 0.5 * (a + b)
        };
        let mut homes = vec![NONE; mesh.topology.faces.len()];
        for start in chart.sea_faces() {
            let mut group = Vec::new();
            mesh.flood(start, is_long, |face| {
                let is_new = homes[face as usize] == NONE;
                if is_new {
                    homes[face as usize] = 0;
                    group.push(face);
                }
                is_new
            });
            if fences.piece_count > 1
                && let Some(&largest) = group
                    .iter()
                    .max_by(|&&a, &&b| mesh.triangle(a).area.total_cmp(&mesh.triangle(b).area))
            {
                let corners = mesh.topology.face(largest).corners.map(|corner| mesh.point(corner));
                let home = fences.piece_at(
                    corners
                        .into_iter()
                        .fold(Point::default(), |sum, corner| sum.plus(1.0 / 3.0, corner)),
                );
                group.iter().for_each(|&face| homes[face as usize] = home);
            }
        }
        let faces = Buckets::new(fences.piece_count, || {
            chart.sea_faces().map(|face| (homes[face as usize], face))
        });
        Ok(Self { chart, sizes, homes, faces })
    }

    fn extract(&self, number: u32, expected: usize) -> Piece {
        let (mesh, own) = (&self.chart.mesh, self.faces.get(number));
        let mut given: Vec<u32> =
            own.iter().flat_map(|&face| mesh.topology.face(face).corners).collect();
        given.sort_unstable();
        given.dedup();
        let local_twin = |edge: u32| match mesh
            .topology
            .twin(edge)
            .map(|twin| (twin, self.homes[face_of(twin) as usize]))
        {
            None | Some((_, NONE)) => NONE,
            Some((twin, home)) if home == number => {
                half_edge(own.partition_point(|&face| face < face_of(twin)) as u32, side_of(twin))
            }
            Some(_) => SEAM,
        };
        let room = given.len() + expected + expected / 8;
        let (mut faces, mut points, mut sizes) =
            (Vec::with_capacity(2 * room), Vec::with_capacity(room), Vec::with_capacity(room));
        faces.extend(own.iter().map(|&face| {
            Face {
                corners: mesh
                    .topology
                    .face(face)
                    .corners
                    .map(|corner| given.partition_point(|&other| other < corner) as u32),
                twins: sides(face).map(local_twin),
                ..*mesh.topology.face(face)
            }
        }));
        points.extend(given.iter().map(|&vertex| mesh.point(vertex)));
        sizes.extend(given.iter().map(|&vertex| self.sizes[vertex as usize]));
        Piece {
            surface: mesh.surface,
            topology: Topology::from_faces(faces, given.len()),
            points,
            sizes,
            given,
        }
    }
}

fn initial_sizes(chart: &Chart, spacing: &Spacing) -> Result<Vec<f64>> {
    let mesh = &chart.mesh;
    let size = |vertex: u32| {
        if !mesh.topology.is_used(vertex)
            || !mesh.spokes(vertex).any(|edge| chart.is_sea(face_of(edge)))
        {
            return Ok(0.0);
        }
        let wanted = spacing.at(mesh.point(vertex))?;
        let lines = mesh.spokes(vertex).filter(|&edge| chart.is_line(edge));
        let (total, count) =
            lines.fold((0.0, 0.0), |(total, count), edge| (total + mesh.length(edge), count + 1.0));
        Ok(if count > 0.0 { wanted.min(1.6 * total / count) } else { wanted })
    };
    (0..mesh.points.len() as u32).map(size).collect()
}
