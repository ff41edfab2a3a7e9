//! The triangles that a file had where reading flipped edges. A change to one place is to leave the
//! rest of a file as it was, so those that it does not touch are written again.

use std::collections::{BTreeMap, BTreeSet};

use super::Mesh;
use crate::context::Context;
use crate::error::{Result, error};
use crate::topology::{
    Face, FaceId, Groups, Id, Label, PerFace, Topology, VertexId, face_of, sides,
};

/// The fewest triangles that cover the same place before and after the flips, each with its corners before.
pub(crate) type Cluster = Vec<(FaceId, [VertexId; 3])>;

#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Unflipped {
    clusters: Vec<Cluster>,
    /// Whether the mesh has been changed in one place or cut since.
    is_wanted: bool,
}

fn sides_between([a, b, c]: [VertexId; 3]) -> [[VertexId; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// The sides that only one of some triangles has.
fn border(triangles: impl Iterator<Item = [VertexId; 3]>) -> Vec<[VertexId; 2]> {
    let all = BTreeSet::from_iter(triangles.flat_map(sides_between));
    all.iter().copied().filter(|&[a, b]| !all.contains(&[b, a])).collect()
}

impl Mesh {
    /// `given` has the flipped triangles in order, with their corners in either direction.
    pub(crate) fn note_unflipped(&mut self, mut given: Cluster) {
        for (_, corners) in &mut given {
            let [a, b, c] = corners.map(|corner| self.point(corner));
            if self.surface().orientation(a, b, c).is_lt() {
                corners.swap(1, 2);
            }
        }
        let (topology, mut groups) = (self.topology(), Groups::<FaceId>::new(given.len()));
        let old_sides = BTreeSet::from_iter(given.iter().flat_map(|entry| sides_between(entry.1)));
        let row_of = |face: FaceId| given.binary_search_by_key(&face, |entry| entry.0).ok();
        for (row, &(face, _)) in given.iter().enumerate() {
            let new =
                sides(face).into_iter().filter(|&side| !old_sides.contains(&topology.ends(side)));
            for other in new.filter_map(|side| row_of(face_of(topology.twin(side)?))) {
                groups.join([row, other].map(FaceId::new));
            }
        }
        let mut clusters = BTreeMap::<_, Cluster>::new();
        for (row, &entry) in given.iter().enumerate() {
            clusters.entry(groups.root(FaceId::new(row))).or_default().push(entry);
        }
        // A flip that was later undone can leave two clusters with each other's numbers.
        let covers_the_same = |cluster: &Cluster| {
            border(cluster.iter().map(|entry| entry.1))
                == border(cluster.iter().map(|entry| topology.face(entry.0).corners))
        };
        self.attributes.unflipped.clusters =
            clusters.into_values().filter(covers_the_same).collect();
    }

    /// Adds to some triangles those that were flipped with them.
    pub(super) fn complete_clusters(&self, is_taken: &mut PerFace<bool>) {
        for cluster in &self.attributes.unflipped.clusters {
            let has_any = cluster.iter().any(|entry| is_taken[entry.0]);
            cluster.iter().for_each(|entry| is_taken[entry.0] = has_any);
        }
    }

    /// Takes over the clusters that are whole and unmoved, once its descent from `input` is traced.
    pub(crate) fn keep_unflipped(&mut self, input: &Self) {
        let old = &input.attributes.unflipped.clusters;
        if old.is_empty() {
            return;
        }
        let (vertices, faces) = (self.output_vertices(), self.output_triangles());
        let carried = |&(face, corners): &(FaceId, [VertexId; 3])| {
            let is_unmoved = |&old: &VertexId| self.site(vertices[old]) == input.site(old);
            (faces[face] != FaceId::NONE
                && input.topology().face(face).corners.iter().all(is_unmoved))
            .then(|| (faces[face], corners.map(|corner| vertices[corner])))
        };
        let clusters = old.iter().filter_map(|cluster| cluster.iter().map(carried).collect());
        self.attributes.unflipped = Unflipped { clusters: clusters.collect(), is_wanted: true };
    }

    /// A copy with those triangles, if there are any to write. It is not regular, so it is only for a file.
    pub(crate) fn unflipped(&self, context: &Context) -> Result<Option<Self>> {
        let Unflipped { clusters, is_wanted } = &self.attributes.unflipped;
        if !is_wanted || clusters.is_empty() {
            return Ok(None);
        }
        self.ensure_room_with_threads(2 * Self::COPY_BYTES, context)?;
        let (topology, mut faces) = (self.topology(), self.topology().faces.clone());
        for cluster in clusters {
            let edges = cluster.iter().flat_map(|entry| sides(entry.0));
            let labels =
                BTreeMap::from_iter(edges.map(|edge| (topology.ends(edge), topology.label(edge))));
            for &(face, corners) in cluster {
                let labels =
                    sides_between(corners).map(|ends| *labels.get(&ends).unwrap_or(&Label::FREE));
                faces[face] = Face { corners, labels, ..faces[face] };
            }
        }
        let mut mesh = self.shared();
        mesh.edit().topology = Topology::link(faces, self.vertex_count(), &context.pace("write"))?
            .map_err(|clash| error!(Internal, "a file's triangles do not fit back: {clash:?}"))?;
        Ok(Some(mesh))
    }
}
