//! Names the poorly staggered triangles that are left, with their places and the reason for each.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::Task;
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::options::{Boundary, Mode};
use crate::topology::{FaceId, sides};

/// So many places are given for each reason.
const PLACES: usize = 3;
/// Lines that meet at fewer degrees than this leave no room for a good triangle.
const SHARP_ANGLE: f64 = 35.0;

fn reason(mesh: &Mesh, face: FaceId, task: &Task) -> &'static str {
    let (topology, corners) = (mesh.topology(), mesh.topology().face(face).corners);
    let is_line = sides(face).map(|edge| topology.free_twin(edge).is_none());
    let is_on_line = corners
        .map(|v| topology.is_on_rim(v) || topology.fan(v).any(|e| topology.free_twin(e).is_none()));
    let inputs = corners.map(|corner| mesh.attributes.input_vertices[corner]);
    let is_held =
        |k: usize| mesh.attributes.pinned[corners[k]] || task.holds.vertices.contains(&inputs[k]);
    let angles = mesh.triangle(face).angles();
    if inputs.iter().any(|input| task.holds.frozen.contains(input)) {
        "at the edge of the region, beyond which the mesh stays as it is"
    } else if task.plan.mode == Mode::Dual {
        "where weights are not enough, and with mode=dual no vertex moves"
    } else if (0..3).any(|k| is_line[k] && is_line[(k + 2) % 3] && angles[k] < SHARP_ANGLE) {
        "in a sharp corner between two lines"
    } else if task.settings.boundary == Boundary::Fixed && is_on_line.contains(&true) {
        "on a line, which boundary=fixed holds"
    } else if (0..3).any(is_held) {
        "at a vertex that is pinned, or that a boundary list holds"
    } else if is_on_line == [true; 3] {
        "between lines that are closer than the spacing"
    } else if !(task.plan.may_split && task.plan.may_merge) {
        "where split=no or merge=no leaves too few moves"
    } else {
        "where no move was found that helps and keeps the guarantee; a higher effort may find one"
    }
}

/// Those of a frozen collar are not the call's to mend.
pub(super) fn find(mesh: &Mesh, task: &Task) -> Vec<FaceId> {
    let is_free =
        |&corner: &_| !task.holds.frozen.contains(&mesh.attributes.input_vertices[corner]);
    let is_unmended = |&face: &FaceId| {
        mesh.triangle(face).is_poorly_staggered()
            && mesh.topology().face(face).corners.iter().any(is_free)
    };
    mesh.topology().faces.ids().filter(is_unmended).collect()
}

/// The first place, and one clause for each reason.
pub(super) fn describe(faces: &[FaceId], mesh: &Mesh, task: &Task) -> (Option<Point>, String) {
    let mut by_reason = BTreeMap::<_, Vec<FaceId>>::new();
    for &face in faces {
        by_reason.entry(reason(mesh, face, task)).or_default().push(face);
    }
    let place = |face: FaceId| mesh.place(mesh.centroid(face));
    let (first, mut text) = (by_reason.values().next().map(|faces| place(faces[0])), String::new());
    for (reason, faces) in by_reason {
        let places = Vec::from_iter(faces.iter().take(PLACES).map(|&face| place(face).to_string()));
        let more = if faces.len() > PLACES { " and elsewhere" } else { "" };
        _ = write!(text, "; {} at {}{more}, {reason}", faces.len(), places.join(", "));
    }
    (first, text)
}
