//! Tells the outline in a GEOM file from the lines within it, where no BOUND block does.

use std::collections::{BTreeMap, BTreeSet};

use crate::geometry::{Point, Surface, is_clockwise};
use crate::topology::{Groups, Id, VertexId, trace};

/// The walks round each face of a drawing, with the face on their left. Side 2k runs along edge k,
/// and side 2k + 1 against it.
fn faces(edges: &[[Point; 2]], is_drawn: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let from = |side: usize| edges[side / 2][side % 2];
    let heading = |side: usize| {
        let way = Surface::Plane.offset(from(side), from(side ^ 1));
        libm::atan2(way.y, way.x)
    };
    let sides = Vec::from_iter((0..2 * edges.len()).filter(|&side| is_drawn(side / 2)));
    let mut leaving = BTreeMap::<_, Vec<usize>>::new();
    sides.iter().for_each(|&side| leaving.entry(from(side).key()).or_default().push(side));
    leaving.values_mut().for_each(|fan| fan.sort_by(|&a, &b| heading(a).total_cmp(&heading(b))));
    let onward = |side: usize| {
        let fan = &leaving[&from(side ^ 1).key()];
        Some(fan[(fan.iter().position(|&other| other == side ^ 1)? + fan.len() - 1) % fan.len()])
    };
    let mut is_taken = vec![false; 2 * edges.len()];
    trace(sides, |side| !std::mem::replace(&mut is_taken[side], true), onward)
}

/// Which edges are no part of the outline: those in no ring, and those that only divide the inside
/// of one. None is, if the edges form closed rings as they stand.
pub(super) fn loose_edges(edges: &[[Point; 2]]) -> Vec<bool> {
    let (mut seen, mut is_odd) = (BTreeSet::new(), BTreeMap::new());
    let is_first = Vec::from_iter(
        edges
            .iter()
            .map(|ends| ends.map(Point::key))
            .map(|[a, b]| a != b && seen.insert([a.min(b), a.max(b)])),
    );
    seen.into_iter().flatten().for_each(|end| *is_odd.entry(end).or_insert(false) ^= true);
    if !is_odd.into_values().any(|is_odd| is_odd) {
        return Vec::new();
    }
    let mut is_in_ring = is_first.clone();
    for face in faces(edges, |edge| is_first[edge]) {
        let own = BTreeSet::from_iter(face.iter().copied());
        face.iter()
            .filter(|&side| own.contains(&(side ^ 1)))
            .for_each(|side| is_in_ring[side / 2] = false);
    }
    let mut is_loose = is_first;
    for face in faces(edges, |edge| is_in_ring[edge]) {
        let ring = Vec::from_iter(face.iter().map(|side| edges[side / 2][side % 2].coordinates()));
        if is_clockwise(&ring) {
            face.iter().for_each(|side| is_loose[side / 2] = false);
        }
    }
    is_loose
}

/// A point of an edge that closes a ring, if any does.
pub(super) fn point_on_ring(edges: &[[i32; 2]], point_count: usize) -> Option<usize> {
    let mut groups = Groups::new(point_count);
    let closes = |ends: &&[i32; 2]| {
        ends[0] != ends[1] && groups.join(ends.map(|end| VertexId::new(end as usize))).is_none()
    };
    edges.iter().find(closes).map(|ends| ends[0] as usize)
}
