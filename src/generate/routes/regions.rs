//! Gives regions back to a mesh whose edges have been drawn to their borders.

use std::collections::{BTreeSet, VecDeque};

use crate::domain::Regions;
use crate::geometry::{Point, Projection};
use crate::mesh::Mesh;
use crate::topology::{Label, PerFace, face_of, sides};

/// Each triangle takes the tag at its centroid. `lifting` is the projection from which the mesh
/// went to the sphere. Gives a point of each region that is left without triangles.
pub(super) fn restore(
    mesh: &mut Mesh,
    regions: &Regions,
    lifting: Option<Projection>,
    border_tag: Option<i32>,
) -> Vec<Point> {
    let in_chart =
        |point: Point| lifting.map_or(point, |projection| projection.forward(point.lonlat()));
    let faces = mesh.topology().faces.ids();
    let mut tags = PerFace::from(regions.tags_at(faces.map(|face| in_chart(mesh.centroid(face)))));
    let borders = mesh.topology().sides_where(1, |edge, face, side| {
        face.labels[side].is_forward() && Some(mesh.edge_tag(edge)) == border_tag
    });
    let topology = &mut mesh.edit().topology;
    borders.into_iter().for_each(|edge| topology.set_label(edge, Label::FREE));
    // Land that became sea goes to the nearest region.
    let mut pending = VecDeque::from_iter(tags.ids().filter(|&face| tags[face].is_some()));
    while let Some(face) = pending.pop_front() {
        for beyond in sides(face).into_iter().filter_map(|edge| topology.twin(edge)).map(face_of) {
            if tags[beyond].is_none() {
                tags[beyond] = tags[face];
                pending.push_back(beyond);
            }
        }
    }
    topology.faces.iter_mut().zip(&tags).for_each(|(face, tag)| face.tag = tag.unwrap_or(0));
    let mut met = BTreeSet::from_iter(tags.into_iter().flatten());
    let lost = regions.samples().filter(|&(tag, _)| met.insert(tag));
    lost.map(|(_, point)| {
        lifting.map_or(point, |projection| mesh.point_at(projection.inverse(point)))
    })
    .collect()
}
