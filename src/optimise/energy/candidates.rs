//! Which changes of connectivity look promising, from valences and lengths alone.

use super::Search;
use crate::optimise::Mode;
use crate::optimise::workspace::Mobility;
use crate::topology::{FaceId, HalfEdge, Id, VertexId, next, previous, sides};

/// The harm of collapsing an edge twice as long as it should be, in units of squared valence.
const LENGTH_HARM: f32 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Move {
    Flip,
    Collapse,
    /// A split, after which the new vertex takes over the origin's next neighbour to the left,
    /// to the right, or both.
    Split {
        left: bool,
        right: bool,
    },
}

impl Move {
    pub fn added_vertices(self) -> f32 {
        match self {
            Self::Flip => 0.0,
            Self::Collapse => -1.0,
            Self::Split { .. } => 1.0,
        }
    }
}

pub(super) struct Candidate {
    /// The rise in the sum of squared surpluses, with an allowance for the edge's length.
    pub harm: f32,
    /// That rise alone.
    pub defects: f32,
    pub edge: HalfEdge,
    pub what: Move,
}

impl Search<'_> {
    /// How many more triangles a vertex has than would make each of its angles 60°.
    fn surplus(&self, vertex: VertexId) -> f32 {
        let (mesh, topology) = (&*self.mesh, &self.mesh.topology);
        if mesh.node(vertex).mobility == Mobility::Free {
            return topology.fan_from(topology.anchors[vertex]).count() as f32 - 6.0;
        }
        let start = topology.fan_start(topology.anchors[vertex]);
        let (count, last) =
            topology.fan_from(start).fold((0.0, start), |(count, _), edge| (count + 1.0, edge));
        if topology.twin(start).is_some() {
            return count - 6.0;
        }
        let to = |other: VertexId| mesh.surface.offset(mesh.point(vertex), mesh.point(other));
        let (first, second) = (to(topology.target(start)), to(topology.apex(last)));
        // A rational stand-in for the angle, in quarter turns; it is within 4° of it.
        let (along, across) = (first.dot(second) as f32, first.cross(second) as f32);
        let quarters = 1.0 - along / (along.abs() + across.abs());
        count - 1.5 * if across >= 0.0 { quarters } else { 4.0 - quarters }
    }

    /// Lists the moves on a face's sides whose harm is within `tolerance`.
    pub(super) fn candidates(&self, face: FaceId, tolerance: f32, list: &mut Vec<Candidate>) {
        let (mesh, topology) = (&*self.mesh, &self.mesh.topology);
        if topology.face(face).corners.iter().any(|&v| mesh.node(v).frozen) {
            return;
        }
        let surpluses = topology.face(face).corners.map(|v| self.surplus(v));
        let harm = |surplus: f32, change: f32| change * (2.0 * surplus + change);
        for (side, edge) in
            sides(face).into_iter().enumerate().filter(|&(_, e)| mesh.is_editable(e))
        {
            let [a, b, c] = [0, 1, 2].map(|k| surpluses[(side + k) % 3]);
            let twin = topology.twin(edge);
            let d = twin.map(|twin| self.surplus(topology.apex(twin)));
            let apexes = |change: f32| harm(c, change) + d.map_or(0.0, |d| harm(d, change));
            let stretch = LENGTH_HARM * (mesh.relative_length(edge) as f32 - 1.0);
            let mut offer = |defects: f32, allowance: f32, edge: HalfEdge, what: Move| {
                let harm = defects + allowance;
                if harm <= tolerance {
                    list.push(Candidate { harm, defects, edge, what });
                }
            };
            if self.may_flip && topology.free_twin(edge).is_some() {
                offer(
                    harm(a, -1.0) + harm(b, -1.0) + apexes(1.0),
                    -0.5 * stretch,
                    edge,
                    Move::Flip,
                );
            }
            if self.mode == Mode::Dual {
                continue;
            }
            let merged = a + b + if twin.is_some() { 2.0 } else { 1.0 };
            let [mobility_a, mobility_b] = topology.ends(edge).map(|v| mesh.node(v).mobility);
            let on_line = !topology.label(edge).is_free();
            if self.may_merge
                && mobility_a.min(mobility_b)
                    == if on_line { Mobility::Sliding } else { Mobility::Free }
            {
                offer(
                    merged * merged - a * a - b * b + apexes(-1.0),
                    stretch,
                    edge,
                    Move::Collapse,
                );
            }
            if !self.may_split || (on_line && !self.lines.can_slide) {
                continue;
            }
            // The surplus of the vertex that flipping an edge would join to the new one.
            let beyond = |edge: HalfEdge| {
                let far = topology.apex(topology.free_twin(edge)?);
                (!mesh.node(far).frozen).then(|| self.surplus(far))
            };
            let ends = [
                (edge, a, [Some(previous(edge)), twin.map(next)], [Some(c), d]),
                (
                    twin.unwrap_or(HalfEdge::NONE),
                    b,
                    [twin.map(previous), Some(next(edge))],
                    [d, Some(c)],
                ),
            ];
            let fresh = if twin.is_some() { -2.0 } else { -1.0 };
            offer(
                fresh * fresh + apexes(1.0),
                -stretch,
                edge,
                Move::Split { left: false, right: false },
            );
            for (out, origin, spokes, near) in ends {
                if out == HalfEdge::NONE || origin < 0.5 {
                    continue;
                }
                let flank =
                    [0, 1].map(|k| Some(harm(beyond(spokes[k]?)?, 1.0) - harm(near[k]?, 1.0)));
                for (left, right) in [(true, false), (false, true), (true, true)] {
                    let taken = [(left, flank[0]), (right, flank[1])];
                    let Some(flanks) =
                        taken.iter().filter(|t| t.0).map(|t| t.1).sum::<Option<f32>>()
                    else {
                        continue;
                    };
                    let flips = f32::from(u8::from(left) + u8::from(right));
                    let valences = (fresh + flips) * (fresh + flips)
                        + harm(origin, -flips)
                        + apexes(1.0)
                        + flanks;
                    offer(valences, -stretch, out, Move::Split { left, right });
                }
            }
        }
    }
}
