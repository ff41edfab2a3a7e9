//! Cuts a workspace into patches that threads improve independently, and joins them again.
//!
//! The cuts depend on the mesh and a direction, never on the number of threads, and patches return
//! in a fixed order: so the result is the same bits at any thread count. A patch also fits in cache.

use std::sync::RwLock;

use super::workspace::{Node, Workspace};
use crate::buckets::Buckets;
use crate::error::Result;
use crate::geometry::{Point, Vector};
use crate::parallel;
use crate::topology::{Face, NONE, SEAM, Topology, face_of, half_edge, side_of, sides};

/// A patch has at most about this many vertices, and at least half as many.
const PATCH_VERTICES: usize = 8192;
/// The cuts are placed from one vertex in this many.
const SAMPLING: usize = 32;
/// As a vertex's patch: it has triangles in several.
const SHARED: u32 = NONE - 1;

/// Runs `improve` on every patch, after cutting across `direction`.
pub(crate) fn improve_all(
    mesh: &mut Workspace,
    direction: Vector,
    threads: usize,
    improve: impl Fn(&mut Workspace) + Sync,
    mut progress: impl FnMut(f64) -> Result<()>,
) -> Result<()> {
    if mesh.nodes.len() <= PATCH_VERTICES {
        improve(mesh);
        return progress(1.0);
    }
    let (partition, mut seams) = (Partition::new(mesh, direction, threads), Vec::new());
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
    mesh.topology.close_seams(&mut seams);
    Ok(())
}

/// A balanced tree of straight cuts, stored like a binary heap from index 1.
struct Cuts {
    direction: Vector,
    /// Each cut's axis and position.
    cuts: Vec<(usize, f64)>,
}

impl Cuts {
    fn new(mesh: &Workspace, direction: Vector) -> Self {
        let leaves = mesh.nodes.len().div_ceil(PATCH_VERTICES).next_power_of_two();
        let mut tree = Self { direction, cuts: vec![(0, 0.0); leaves] };
        let mut sample: Vec<[f64; 2]> = mesh
            .nodes
            .iter()
            .step_by(SAMPLING)
            .map(|node| tree.turned(mesh.surface.unfolded(node.site.point)))
            .collect();
        for index in 1..leaves {
            let level = 1 << index.ilog2();
            let bound = |part: usize| part * sample.len() / level;
            let (start, end) = (bound(index - level), bound(index - level + 1));
            let middle = (2 * (index - level) + 1) * sample.len() / (2 * level) - start;
            let part = &mut sample[start..end];
            let extent = |axis: usize| {
                let values = || part.iter().map(|point| point[axis]);
                values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
            };
            let axis = usize::from(extent(1) > extent(0));
            // A full order, so that the cuts do not depend on how the library selects.
            let order = |a: &[f64; 2], b: &[f64; 2]| {
                a[axis].total_cmp(&b[axis]).then(a[1 - axis].total_cmp(&b[1 - axis]))
            };
            tree.cuts[index] = (axis, part.select_nth_unstable_by(middle, order).1[axis]);
        }
        tree
    }

    fn turned(&self, point: Point) -> [f64; 2] {
        let position = Vector::new(point.x, point.y);
        [self.direction.dot(position), self.direction.cross(position)]
    }

    fn leaf(&self, point: Point) -> u32 {
        let (turned, mut index) = (self.turned(point), 1);
        while let Some(&(axis, position)) = self.cuts.get(index) {
            index = 2 * index + usize::from(turned[axis] >= position);
        }
        (index - self.cuts.len()) as u32
    }
}

struct Partition {
    count: usize,
    faces: Buckets<u32>,
    /// The vertices that each patch has to itself.
    vertices: Buckets<u32>,
    /// And those that it shares, sorted.
    shared: Buckets<u32>,
    /// Each face's patch, and its index there.
    face_homes: Vec<(u32, u32)>,
    vertex_homes: Vec<(u32, u32)>,
}

struct Patch {
    number: u32,
    mesh: Workspace,
    /// The frozen vertices, which follow the patch's own.
    shared: Vec<u32>,
}

/// Groups the items that have a patch, and records each one's index in its group.
fn group(count: usize, homes: &mut [(u32, u32)]) -> Buckets<u32> {
    let groups = Buckets::new(count, || {
        (0..).zip(&*homes).filter(|(_, home)| home.0 < SHARED).map(|(item, home)| (home.0, item))
    });
    for patch in 0..count as u32 {
        for (index, &item) in (0..).zip(groups.get(patch)) {
            homes[item as usize].1 = index;
        }
    }
    groups
}

impl Partition {
    fn new(mesh: &Workspace, direction: Vector, threads: usize) -> Self {
        let cuts = Cuts::new(mesh, direction);
        let leaves = parallel::collect(threads, mesh.nodes.len(), |v| {
            cuts.leaf(mesh.surface.unfolded(mesh.nodes[v].site.point))
        });
        let faces = &mesh.topology.faces;
        let mut face_homes =
            parallel::collect(threads, faces.len(), |face| match faces[face].corners {
                [NONE, ..] => (NONE, NONE),
                [a, b, c] => {
                    (leaves[a as usize].min(leaves[b as usize]).min(leaves[c as usize]), NONE)
                }
            });
        let home_of = |edge: u32| face_homes[face_of(edge) as usize].0;
        let anchors = &mesh.topology.anchors;
        let mut vertex_homes = parallel::collect(threads, anchors.len(), |v| {
            (if anchors[v] == NONE { NONE } else { home_of(anchors[v]) }, NONE)
        });
        let seams = mesh.topology.sides_where(threads, |edge, face, side| {
            face.twins[side] != NONE && home_of(face.twins[side]) != home_of(edge)
        });
        let mut shared = Vec::from_iter(
            seams.iter().flat_map(|&edge| mesh.topology.ends(edge).map(|end| (home_of(edge), end))),
        );
        shared.iter().for_each(|&(_, vertex)| vertex_homes[vertex as usize].0 = SHARED);
        for &vertex in &mesh.pinches {
            if mesh
                .siblings(vertex)
                .any(|v| vertex_homes[v as usize].0 != vertex_homes[vertex as usize].0)
            {
                for own in mesh.siblings(vertex) {
                    vertex_homes[own as usize].0 = SHARED;
                    shared.push((home_of(anchors[own as usize]), own));
                }
            }
        }
        shared.sort_unstable();
        shared.dedup();
        let count = cuts.cuts.len();
        Self {
            count,
            faces: group(count, &mut face_homes),
            vertices: group(count, &mut vertex_homes),
            shared: Buckets::new(count, || shared.iter().copied()),
            face_homes,
            vertex_homes,
        }
    }

    fn extract(&self, whole: &Workspace, number: u32) -> Patch {
        let (own, own_faces) = (self.vertices.get(number), self.faces.get(number));
        let shared = self.shared.get(number).to_vec();

        let local = |vertex: u32| match self.vertex_homes[vertex as usize] {
            (SHARED, _) => (own.len() + shared.partition_point(|&other| other < vertex)) as u32,
            (_, index) => index,
        };
        let local_twin = |twin: u32| match self.face_homes.get(face_of(twin) as usize) {
            None => NONE,
            Some(&(patch, index)) if patch == number => half_edge(index, side_of(twin)),
            Some(_) => SEAM,
        };
        let faces = own_faces.iter().map(|&face| {
            let face = whole.topology.face(face);
            Face { corners: face.corners.map(local), twins: face.twins.map(local_twin), ..*face }
        });
        let owned = own.iter().map(|&v| match *whole.node(v) {
            node @ Node { sibling: NONE, .. } => node,
            node => Node { sibling: local(node.sibling), ..node },
        });
        let frozen = shared.iter().enumerate().map(|(index, &v)| {
            // A frozen pinch is its own sibling: it is known as a pinch, but leads nowhere.
            let sibling =
                if whole.node(v).sibling == NONE { NONE } else { (own.len() + index) as u32 };
            Node { frozen: true, sibling, ..*whole.node(v) }
        });
        let nodes: Vec<Node> = owned.chain(frozen).collect();
        let mut mesh = Workspace::new(
            whole.surface,
            Topology::from_faces(faces.collect(), nodes.len()),
            nodes,
        );
        mesh.failures = own_faces.iter().map(|&face| whole.failures[face as usize]).collect();
        mesh.marks =
            own.iter().map(|&v| whole.marks[v as usize]).chain(shared.iter().map(|_| 0)).collect();
        Patch { number, mesh, shared }
    }

    /// Writes a patch back. Its seam half-edges go to `seams`, each with its edge's ends.
    fn restore(&self, whole: &mut Workspace, patch: Patch, seams: &mut Vec<([u32; 2], u32)>) {
        let Patch { number, mesh, shared } = patch;
        let topology = &mesh.topology;
        let mut vertices = [self.vertices.get(number), &shared].concat();
        vertices.iter().for_each(|&v| whole.topology.anchors[v as usize] = NONE);
        extend_slots(
            &mut vertices,
            mesh.nodes.len(),
            |v| topology.is_used(v),
            || whole.add_node(mesh.nodes[0]),
        );
        let mut faces = self.faces.get(number).to_vec();
        for (_, &slot) in topology.faces.iter().zip(&faces).filter(|(face, _)| !face.is_live()) {
            whole.topology.faces[slot as usize] = Face::VACANT;
        }
        extend_slots(
            &mut faces,
            topology.faces.len(),
            |f| topology.face(f).is_live(),
            || {
                whole.topology.faces.push(Face::VACANT);
                whole.topology.faces.len() as u32 - 1
            },
        );
        whole.failures.resize(whole.topology.faces.len(), 0.0);

        let global_edge = |edge: u32| match edge {
            SEAM | NONE => edge,
            _ => half_edge(faces[face_of(edge) as usize], side_of(edge)),
        };
        for vertex in mesh.vertices() {
            let (node, slot) = (mesh.node(vertex), vertices[vertex as usize] as usize);
            whole.topology.anchors[slot] = global_edge(topology.anchors[vertex as usize]);
            if node.frozen {
                whole.marks[slot] |= mesh.marks[vertex as usize];
            } else {
                let sibling = vertices.get(node.sibling as usize).copied().unwrap_or(NONE);
                whole.nodes[slot] = Node { sibling, ..*node };
                whole.marks[slot] = mesh.marks[vertex as usize];
            }
        }
        for local in topology.live_faces() {
            let (face, slot) = (topology.face(local), faces[local as usize]);
            let corners = face.corners.map(|v| vertices[v as usize]);
            whole.topology.faces[slot as usize] =
                Face { corners, twins: face.twins.map(global_edge), ..*face };
            whole.failures[slot as usize] = mesh.failures[local as usize];
            for (side, edge) in
                sides(slot).into_iter().enumerate().filter(|&(side, _)| face.twins[side] == SEAM)
            {
                let (a, b) = (corners[side], corners[(side + 1) % 3]);
                seams.push(([a.min(b), a.max(b)], edge));
            }
        }
    }
}

/// Finds slots for a patch's new items: those that its removed items left, then fresh ones.
fn extend_slots(
    slots: &mut Vec<u32>,
    count: usize,
    is_live: impl Fn(u32) -> bool,
    mut fresh: impl FnMut() -> u32,
) {
    let old_count = slots.len() as u32;
    let mut vacated = (0..old_count).filter(|&item| !is_live(item));
    for item in old_count..count as u32 {
        let slot = match is_live(item) {
            true => vacated.next().map_or_else(&mut fresh, |old| slots[old as usize]),
            false => NONE,
        };
        slots.push(slot);
    }
}
