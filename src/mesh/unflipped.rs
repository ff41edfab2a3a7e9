//! The triangles that a file had where reading flipped edges. A change to one place is to leave the
//! rest of a file as it was, so those that it does not touch are written again.

use std::collections::BTreeMap;

use super::Mesh;
use crate::context::Context;
use crate::error::{Result, error};
use crate::topology::{Face, FaceId, Groups, Id, Label, Topology, VertexId, face_of, sides};

/// Neighbouring triangles that cover the same place before and after the flips, each with its corners before.
pub(crate) type Cluster = Vec<(FaceId, [VertexId; 3])>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Unflipped {
    clusters: Vec<Cluster>,
    /// Whether the mesh has been changed in one place or cut since.
    is_wanted: bool,
}

impl Mesh {
    /// `given` has the flipped triangles in order, with their corners in either direction.
    pub(crate) fn note_unflipped(&mut self, given: Cluster) {
        let (topology, mut groups) = (self.topology(), Groups::<FaceId>::new(given.len()));
        let row_of = |face: FaceId| given.binary_search_by_key(&face, |entry| entry.0).ok();
        for (row, &(face, _)) in given.iter().enumerate() {
            let beside = sides(face).into_iter().filter_map(|side| topology.twin(side));
            for other in beside.filter_map(|twin| row_of(face_of(twin))) {
                groups.join([row, other].map(FaceId::new));
            }
        }
        let mut clusters = BTreeMap::<_, Cluster>::new();
        for (row, &(face, [a, b, c])) in given.iter().enumerate() {
            let is_upright =
                self.surface().orientation(self.point(a), self.point(b), self.point(c)).is_gt();
            let corners = if is_upright { [a, b, c] } else { [a, c, b] };
            clusters.entry(groups.root(FaceId::new(row))).or_default().push((face, corners));
        }
        self.attributes.unflipped.clusters = clusters.into_values().collect();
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
                let label = |k: usize| labels.get(&[corners[k], corners[(k + 1) % 3]]).copied();
                let labels = [0, 1, 2].map(|k| label(k).unwrap_or(Label::FREE));
                faces[face] = Face { corners, labels, ..faces[face] };
            }
        }
        let mut mesh = self.shared();
        mesh.edit().topology = Topology::link(faces, self.vertex_count(), &context.pace("write"))?
            .map_err(|clash| error!(Internal, "a file's triangles do not fit back: {clash:?}"))?;
        Ok(Some(mesh))
    }
}
