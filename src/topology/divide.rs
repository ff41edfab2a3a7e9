//! Divides every triangle into four.

use super::{
    Face, FaceId, HalfEdge, Id, IdVec, Label, PerFace, Topology, VertexId, face_of, half_edge,
    next, side_of, sides,
};

/// The part of a triangle at its corner 0, 1 or 2, or for 3 in its middle.
fn quarter(face: FaceId, part: usize) -> FaceId {
    FaceId::new(4 * face.index() + part)
}

impl Topology {
    /// The finer topology of a surface with no rim and no lines. Its new vertices follow the old ones, and
    /// the list has the edge that each is on.
    pub fn divided(&self, threads: usize) -> (Self, Vec<HalfEdge>) {
        let twin = |edge| self.twin(edge).expect("the surface has no rim");
        let edges = Vec::from_iter(self.edges());
        let mut middles = IdVec::<HalfEdge, _>::filled(VertexId::NONE, 4 * self.faces.len());
        for (vertex, &edge) in (self.anchors.len()..).map(VertexId::new).zip(&edges) {
            (middles[edge], middles[twin(edge)]) = (vertex, vertex);
        }
        let faces = PerFace::collect(threads, 4 * self.faces.len(), |own| {
            let (face, part) = (FaceId(own.0 / 4), own.index() % 4);
            let (corners, twins) = if part == 3 {
                let inner = [1, 2, 0].map(|corner| half_edge(quarter(face, corner), 1));
                (sides(face).map(|edge| middles[edge]), inner)
            } else {
                let before = (part + 2) % 3;
                let [out, back] = [part, before].map(|side| half_edge(face, side));
                // The part of a triangle at an edge's origin.
                let at = |edge: HalfEdge| quarter(face_of(edge), side_of(edge));
                let twins = [
                    half_edge(at(next(twin(out))), 2),
                    half_edge(quarter(face, 3), before),
                    half_edge(at(twin(back)), 0),
                ];
                ([self.origin(out), middles[out], middles[back]], twins)
            };
            Face { corners, twins, labels: [Label::FREE; 3], tag: self.face(face).tag }
        });
        (Self::from_faces(faces, self.anchors.len() + edges.len()), edges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Site, Sphere, Surface};
    use crate::topology::PerVertex;
    use crate::triangulate::triangulate;

    #[test]
    fn old_vertices_keep_their_valence_and_new_ones_have_six_neighbours() {
        let sphere = Sphere { radius: 1.0 };
        let sites = sphere.icosahedron(1).into_iter().map(|point| Site { point, weight: 0.0 });
        let sites = PerVertex::from_iter(sites);
        let coarse = triangulate(Surface::Sphere(sphere), &sites, |_| Ok(())).unwrap();
        let (fine, edges) = coarse.divided(1);
        fine.check().unwrap();
        let valences = Vec::from_iter(fine.anchors.ids().map(|vertex| fine.fan(vertex).count()));
        assert_eq!(valences, [&[5; 12][..], &[6; 30]].concat());
        for (vertex, edge) in (12..).map(VertexId).zip(edges) {
            let is_beside = |end| fine.fan(vertex).any(|spoke| fine.target(spoke) == end);
            assert!(coarse.ends(edge).into_iter().all(is_beside));
        }
    }
}
