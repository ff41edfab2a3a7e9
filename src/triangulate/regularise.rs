//! Flips a triangulation until every free edge is regular.

use crate::geometry::{Site, Surface};
use crate::topology::{Face, FaceId, HalfEdge, Topology, VertexId, face_of, next, previous, sides};

/// Whether the edge is regular, or is not free and so need not be. Ties count as regular.
#[inline(always)]
pub(crate) fn is_regular(
    surface: Surface,
    topology: &Topology,
    site: impl Fn(VertexId) -> Site,
    edge: HalfEdge,
) -> bool {
    topology.free_twin(edge).is_none_or(|twin| {
        let [a, b, c] = topology.face(face_of(edge)).corners;
        surface.conflict([site(a), site(b), site(c)], site(topology.apex(twin))).is_le()
    })
}

/// For equal weights: flips until the `pending` edges, and any that the flips disturb, are Delaunay.
pub(crate) fn restore(
    surface: Surface,
    topology: &mut Topology,
    site: impl Fn(VertexId) -> Site + Copy,
    pending: &mut Vec<HalfEdge>,
) {
    while let Some(edge) = pending.pop() {
        if topology.face(face_of(edge)).is_live() && !is_regular(surface, topology, site, edge) {
            let diagonal = topology.flip(edge);
            for half in std::iter::once(diagonal).chain(topology.twin(diagonal)) {
                pending.extend([next(half), previous(half)]);
            }
        }
    }
}

/// Whether the edge is free and its two triangles form a strictly convex quadrilateral.
pub(crate) fn can_flip(
    surface: Surface,
    topology: &Topology,
    site: impl Fn(VertexId) -> Site,
    edge: HalfEdge,
) -> bool {
    topology
        .free_twin(edge)
        .is_some_and(|twin| reflex_end(surface, topology, site, edge, twin).is_none())
}

/// The end of an interior edge at which its quadrilateral is not convex.
fn reflex_end(
    surface: Surface,
    topology: &Topology,
    site: impl Fn(VertexId) -> Site,
    edge: HalfEdge,
    twin: HalfEdge,
) -> Option<VertexId> {
    let [c, d] = [edge, twin].map(|e| site(topology.apex(e)).point);
    let [a, b] = topology.ends(edge);
    if surface.orientation(d, c, site(a).point).is_le() {
        Some(a)
    } else {
        surface.orientation(c, d, site(b).point).is_le().then_some(b)
    }
}

/// Flips until regular. An edge that cannot flip shows that weights hide one of its ends; that
/// vertex is taken out if it is interior, on no line and `may_hide` allows.
///
/// Returns the vertices taken out, or the one that should be and cannot.
pub(crate) fn regularise(
    surface: Surface,
    topology: &mut Topology,
    site: impl Fn(VertexId) -> Site + Copy + Sync,
    may_hide: impl Fn(VertexId) -> bool,
    threads: usize,
) -> Result<Vec<VertexId>, VertexId> {
    let pending = topology.sides_where(threads, irregular(surface, topology, site));
    regularise_from(pending, surface, topology, site, may_hide, threads)
}

/// Tells one side of each edge that is not regular.
pub(crate) fn irregular(
    surface: Surface,
    topology: &Topology,
    site: impl Fn(VertexId) -> Site + Copy + Sync,
) -> impl Fn(HalfEdge, &Face, usize) -> bool + Sync {
    move |edge, face, side| edge < face.twins[side] && !is_regular(surface, topology, site, edge)
}

/// The same as `regularise`, where the edges that are not regular are known.
pub(crate) fn regularise_from(
    mut pending: Vec<HalfEdge>,
    surface: Surface,
    topology: &mut Topology,
    site: impl Fn(VertexId) -> Site + Copy + Sync,
    may_hide: impl Fn(VertexId) -> bool,
    threads: usize,
) -> Result<Vec<VertexId>, VertexId> {
    let mut hidden = Vec::new();
    loop {
        let (mut changed, mut stuck) = (false, None);
        while let Some(edge) = pending.pop() {
            if !topology.face(face_of(edge)).is_live() || is_regular(surface, topology, site, edge)
            {
                continue;
            }
            let Some(twin) = topology.twin(edge) else { continue };
            match reflex_end(surface, topology, site, edge, twin) {
                None => {
                    topology.flip(edge);
                    pending.extend([edge, twin].iter().flat_map(|&e| sides(face_of(e))));
                    changed = true;
                }
                Some(vertex)
                    if may_hide(vertex)
                        && topology.fan(vertex).all(|edge| topology.free_twin(edge).is_some())
                        && remove(surface, topology, site, vertex, |_| true, &mut pending) =>
                {
                    hidden.push(vertex);
                    changed = true;
                }
                Some(vertex) => stuck = Some(vertex),
            }
        }
        match stuck {
            None => return Ok(hidden),
            Some(vertex) if !changed => return Err(vertex),
            Some(_) => pending = topology.sides_where(threads, irregular(surface, topology, site)),
        }
    }
}

/// Flips away the free spokes of a vertex, then merges it into a neighbour that `may_merge` allows.
/// All or nothing. The edges that may no longer be regular go to `pending`.
pub(crate) fn remove(
    surface: Surface,
    topology: &mut Topology,
    site: impl Fn(VertexId) -> Site + Copy,
    vertex: VertexId,
    may_merge: impl Fn(VertexId) -> bool,
    pending: &mut Vec<HalfEdge>,
) -> bool {
    let faces: Vec<FaceId> = topology.fan(vertex).map(face_of).collect();
    let way_out = |topology: &Topology| {
        let stays_upright = |kept: VertexId| {
            topology.fan(vertex).all(|edge| {
                let far = [topology.target(edge), topology.apex(edge)];
                let [b, c] = far.map(|v| site(v).point);
                far.contains(&kept) || surface.orientation(site(kept).point, b, c).is_gt()
            })
        };
        topology.fan(vertex).find(|&spoke| {
            let kept = topology.target(spoke);
            may_merge(kept) && stays_upright(kept) && topology.can_collapse(spoke)
        })
    };
    let start = topology.checkpoint();
    while way_out(topology).is_none() {
        let flippable = topology.fan(vertex).find(|&edge| can_flip(surface, topology, site, edge));
        let Some(edge) = flippable else { break };
        topology.flip(edge);
    }
    let Some(spoke) = way_out(topology) else {
        topology.undo(start);
        return false;
    };
    topology.collapse(spoke, topology.target(spoke));
    topology.keep(start);
    pending.extend(faces.into_iter().flat_map(sides));
    true
}
