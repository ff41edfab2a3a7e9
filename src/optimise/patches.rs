//! Cuts a workspace into patches that threads improve independently, and joins them again.
//!
//! The cuts depend on the mesh and a direction, never on the number of threads, and patches return
//! in a fixed order: so the result is the same bits at any thread count. A patch also fits in cache.

use std::convert::Infallible;
use std::sync::RwLock;

use super::workspace::{Node, Workspace};
use crate::bisection::{Bisection, Split};
use crate::buckets::Buckets;
use crate::context::Pace;
use crate::error::Result;
use crate::geometry::{Point, Vector};
use crate::parallel;
use crate::topology::{
    Face, FaceId, Grouping, Groups, HalfEdge, Id, IdVec, NONE, PerFace, PerVertex, Seams, VertexId,
    face_of, ids, relocated,
};

/// A patch has at most about this many vertices, and at least half as many.
const PATCH_VERTICES: usize = 8192;
/// The cuts are placed from one vertex in this many.
const SAMPLING: usize = 32;
/// As a vertex's patch: it has triangles in several.
const SHARED: u32 = NONE - 1;
/// As a triangle's patch: it is in none, and stays as it is.
const REST: u32 = NONE - 2;
/// The rings of triangles round a place that needs work, which its cure may disturb.
const SPOT_RINGS: usize = 6;

/// Runs `improve` on every patch, after cutting across `direction`. `overall` turns the share of
/// the patches that is done into the stage's.
pub(crate) fn improve_all(
    mesh: &mut Workspace,
    direction: Vector,
    pace: &Pace,
    improve: impl Fn(&mut Workspace) + Sync,
    overall: impl Fn(f64) -> f64,
) -> Result<()> {
    let (threads, progress) = (pace.context.threads(), |done| pace.reach(overall(done)));
    if mesh.nodes.len() <= PATCH_VERTICES {
        improve(mesh);
        return progress(1.0);
    }
    let (partition, mut seams) = (Partition::across(mesh, direction, pace)?, Seams::default());
    {
        // A patch reads nothing that the return of another changes.
        let whole = RwLock::new(&mut *mesh);
        let produce = |number: usize| {
            let mut patch =
                partition.extract(&whole.read().expect("no writer panicked"), number as u32);
            improve(&mut patch.mesh);
            patch
        };
        parallel::stream(threads, partition.count, produce, |number, patch| {
            partition.restore(&mut whole.write().expect("no writer panicked"), patch, &mut seams);
            progress((number + 1) as f64 / partition.count as f64)
        })?;
    }
    seams.close(&mut mesh.topology);
    Ok(())
}

/// Hands `improve` a small patch round each cluster of these triangles, and then takes them back.
pub(crate) fn improve_spots(
    mesh: &mut Workspace,
    centres: &[FaceId],
    pace: &Pace,
    improve: impl FnOnce(&mut [Workspace]) -> Result<()>,
) -> Result<()> {
    if mesh.nodes.len() <= PATCH_VERTICES {
        return improve(std::slice::from_mut(mesh));
    }
    let (count, homes) = spots(mesh, centres);
    let (partition, mut seams) = (Partition::new(mesh, count, homes, pace)?, Seams::default());
    let mut spots = parallel::jobs(pace.context.threads(), count, |spot| {
        partition.extract(mesh, spot as u32).mesh
    });
    improve(&mut spots)?;
    partition.rest_sides.iter().for_each(|&edge| seams.add(&mesh.topology, edge));
    for (number, spot) in (0..).zip(spots) {
        partition.restore(mesh, Patch { number, mesh: spot }, &mut seams);
    }
    seams.close(&mut mesh.topology);
    Ok(())
}

/// The number of spots, and each triangle's. Two that would share a triangle are one.
fn spots(mesh: &Workspace, centres: &[FaceId]) -> (usize, PerFace<u32>) {
    let (topology, mut clusters) = (&mesh.topology, Groups::<FaceId>::new(centres.len()));
    let mut homes = PerFace::filled(REST, topology.faces.len());
    let (mut reached, mut is_visited) = (Vec::new(), PerVertex::filled(false, mesh.nodes.len()));
    let corners =
        |face: FaceId, home: u32| topology.face(face).corners.map(|corner| (corner, home));
    let mut ring = Vec::from_iter((0..).zip(centres).flat_map(|(home, &face)| corners(face, home)));
    for _ in 0..SPOT_RINGS {
        for (vertex, home) in std::mem::take(&mut ring) {
            if std::mem::replace(&mut is_visited[vertex], true) {
                continue;
            }
            for face in mesh.star(vertex).map(face_of) {
                if homes[face] == REST {
                    homes[face] = home;
                    reached.push(face);
                    ring.extend(corners(face, home));
                }
                clusters.join([home, homes[face]].map(FaceId));
            }
        }
    }
    let mut roots = Vec::from_iter(reached.iter().map(|&face| clusters.root(FaceId(homes[face]))));
    roots.sort_unstable();
    roots.dedup();
    for face in reached {
        let root = clusters.root(FaceId(homes[face]));
        homes[face] = roots.partition_point(|&other| other < root) as u32;
    }
    (roots.len(), homes)
}

/// The vertices in compact groups that fit in cache, and the number of groups.
pub(crate) fn vertex_groups(
    mesh: &Workspace,
    direction: Vector,
    pace: &Pace,
) -> Result<(Grouping<VertexId>, usize)> {
    let cuts = Cuts::new(mesh, direction);
    let homes = PerVertex::paced(pace, mesh.nodes.len(), |vertex| {
        cuts.patch_at(mesh.surface.unfolded(mesh.point(vertex)))
    })?;
    Ok((Grouping::new(cuts.tree.leaf_count, homes), cuts.tree.leaf_count))
}

/// A balanced tree of straight cuts, each with its axis and position.
struct Cuts {
    direction: Vector,
    tree: Bisection<(usize, f64)>,
}

fn turned(point: Point, direction: Vector) -> [f64; 2] {
    let position = Vector::new(point.x, point.y);
    [direction.dot(position), direction.cross(position)]
}

impl Cuts {
    fn new(mesh: &Workspace, direction: Vector) -> Self {
        let leaves = mesh.nodes.len().div_ceil(PATCH_VERTICES).next_power_of_two();
        let sample = mesh.nodes.iter().step_by(SAMPLING);
        let mut sample = Vec::from_iter(
            sample.map(|node| turned(mesh.surface.unfolded(node.site.point), direction)),
        );
        let count = sample.len();
        let Ok(tree) = Bisection::new(&mut sample, 0..leaves, |points, patches| {
            if patches.len() == 1 {
                return Ok::<_, Infallible>(None);
            }
            let middle = patches.start + patches.len() / 2;
            let below = middle * count / leaves - patches.start * count / leaves;
            let extent = |axis: usize| {
                let values = || points.iter().map(|point| point[axis]);
                values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
            };
            let axis = usize::from(extent(1) > extent(0));
            // A full order, so that the cuts do not depend on how the library selects.
            let order = |a: &[f64; 2], b: &[f64; 2]| {
                a[axis].total_cmp(&b[axis]).then(a[1 - axis].total_cmp(&b[1 - axis]))
            };
            let cut = (axis, points.select_nth_unstable_by(below, order).1[axis]);
            Ok(Some(Split { cut, below, halves: [patches.start..middle, middle..patches.end] }))
        });
        Self { direction, tree }
    }

    fn patch_at(&self, point: Point) -> u32 {
        let turned = turned(point, self.direction);
        self.tree.leaf(|&(axis, position)| turned[axis] >= position)
    }
}

struct Partition {
    count: usize,
    faces: Grouping<FaceId>,
    /// The vertices that each patch has to itself.
    vertices: Grouping<VertexId>,
    /// And those that it shares, sorted. In the patch they follow its own, and are frozen.
    shared: Buckets<VertexId>,
    /// The sides of the triangles in no patch that face one.
    rest_sides: Vec<HalfEdge>,
}

struct Patch {
    number: u32,
    mesh: Workspace,
}

impl Partition {
    fn across(mesh: &Workspace, direction: Vector, pace: &Pace) -> Result<Self> {
        let (cuts, topology) = (Cuts::new(mesh, direction), &mesh.topology);
        let leaves = PerVertex::paced(pace, mesh.nodes.len(), |vertex| {
            cuts.patch_at(mesh.surface.unfolded(mesh.point(vertex)))
        })?;
        let face_homes =
            PerFace::paced(pace, topology.faces.len(), |face| match topology.face(face).corners {
                [VertexId::NONE, ..] => NONE,
                [a, b, c] => leaves[a].min(leaves[b]).min(leaves[c]),
            })?;
        drop(leaves);
        Self::new(mesh, cuts.tree.leaf_count, face_homes, pace)
    }

    fn new(mesh: &Workspace, count: usize, face_homes: PerFace<u32>, pace: &Pace) -> Result<Self> {
        let topology = &mesh.topology;
        let home_of = |edge: HalfEdge| face_homes[face_of(edge)];
        let mut vertex_homes = PerVertex::paced(pace, mesh.nodes.len(), |vertex| {
            if topology.is_used(vertex) { home_of(topology.anchors[vertex]) } else { NONE }
        })?;
        let seams = topology.paced_sides_where(pace, |edge, face, side| {
            face.twins[side] != HalfEdge::NONE && home_of(face.twins[side]) != home_of(edge)
        })?;
        let mut shared = Vec::from_iter(
            seams.iter().flat_map(|&edge| topology.ends(edge).map(|end| (home_of(edge), end))),
        );
        shared.iter().for_each(|&(_, vertex)| vertex_homes[vertex] = SHARED);
        for &vertex in &mesh.pinches {
            if mesh.siblings(vertex).any(|v| vertex_homes[v] != vertex_homes[vertex]) {
                for own in mesh.siblings(vertex) {
                    vertex_homes[own] = SHARED;
                    shared.push((home_of(topology.anchors[own]), own));
                }
            }
        }
        shared.retain(|&(home, _)| home != REST);
        shared.sort_unstable();
        shared.dedup();
        Ok(Self {
            count,
            rest_sides: seams.into_iter().filter(|&edge| home_of(edge) == REST).collect(),
            faces: Grouping::new(count, face_homes),
            vertices: Grouping::new(count, vertex_homes),
            shared: Buckets::new(count, || shared.iter().copied()),
        })
    }

    fn extract(&self, whole: &Workspace, number: u32) -> Patch {
        let (own, shared) = (self.vertices.members(number), self.shared.get(number));
        let local = |vertex: VertexId| match self.vertices.homes[vertex] {
            SHARED => VertexId::new(own.len() + shared.partition_point(|&other| other < vertex)),
            _ => self.vertices.places[vertex],
        };
        let owned = own.iter().map(|&v| match *whole.node(v) {
            node @ Node { sibling: VertexId::NONE, .. } => node,
            node => Node { sibling: local(node.sibling), ..node },
        });
        let frozen = shared.iter().map(|&v| {
            // A frozen pinch is its own sibling: it is known as a pinch, but leads nowhere.
            let sibling =
                if whole.node(v).sibling == VertexId::NONE { VertexId::NONE } else { local(v) };
            Node { frozen: true, sibling, ..*whole.node(v) }
        });
        let topology = self.faces.cut(&whole.topology, number, own.len() + shared.len(), local);
        let mut mesh = Workspace::new(whole.surface, topology, owned.chain(frozen).collect());
        mesh.failures =
            self.faces.members(number).iter().map(|&face| whole.failures[face]).collect();
        mesh.marks = own.iter().map(|&v| whole.marks[v]).chain(shared.iter().map(|_| 0)).collect();
        Patch { number, mesh }
    }

    /// Writes a patch back.
    fn restore(&self, whole: &mut Workspace, Patch { number, mesh }: Patch, seams: &mut Seams) {
        whole.trials += mesh.trials;
        let topology = &mesh.topology;
        let mut vertices =
            PerVertex::from([self.vertices.members(number), self.shared.get(number)].concat());
        vertices.iter().for_each(|&v| whole.topology.anchors[v] = HalfEdge::NONE);
        extend_slots(
            &mut vertices,
            mesh.nodes.len(),
            |v| topology.is_used(v),
            || whole.add_node(mesh.nodes[VertexId(0)]),
        );
        let mut faces = PerFace::from(self.faces.members(number).to_vec());
        for (_, &slot) in topology.faces.iter().zip(&faces).filter(|(face, _)| !face.is_live()) {
            whole.topology.faces[slot] = Face::VACANT;
        }
        extend_slots(
            &mut faces,
            topology.faces.len(),
            |f| topology.face(f).is_live(),
            || whole.topology.faces.add(Face::VACANT),
        );
        whole.failures.resize(whole.topology.faces.len(), 0.0);

        for vertex in mesh.vertices() {
            let (node, slot) = (mesh.node(vertex), vertices[vertex]);
            whole.topology.anchors[slot] = relocated(topology.anchors[vertex], |face| faces[face]);
            if node.frozen {
                whole.marks[slot] |= mesh.marks[vertex];
            } else {
                let sibling = vertices.get(node.sibling.index()).copied().unwrap_or(VertexId::NONE);
                whole.nodes[slot] = Node { sibling, ..*node };
                whole.marks[slot] = mesh.marks[vertex];
            }
        }
        seams.paste(&mut whole.topology.faces, topology, |face| faces[face], |v| vertices[v]);
        topology.live_faces().for_each(|face| whole.failures[faces[face]] = mesh.failures[face]);
    }
}

/// Finds slots for a patch's new elements: those that its removed ones left, then fresh ones.
fn extend_slots<I: Id>(
    slots: &mut IdVec<I, I>,
    count: usize,
    is_live: impl Fn(I) -> bool,
    mut fresh: impl FnMut() -> I,
) {
    let mut vacated = slots.ids().filter(|&element| !is_live(element));
    for element in ids(slots.len()..count) {
        let slot = match is_live(element) {
            true => vacated.next().map_or_else(&mut fresh, |old| slots[old]),
            false => I::NONE,
        };
        slots.push(slot);
    }
}
