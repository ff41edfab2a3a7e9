//! Dead ends: which are closed, and which narrows are left to be spread.

use super::{ChangeKind, Cleaner};
use crate::domain::chart::Hold;
use crate::topology::{
    FaceId, HalfEdge, Id, PerFace, VertexId, face_of, ids, next, previous, side_of, sides,
};

/// Water narrower than this is worth nothing, and counts against what lies beyond it.
const STRIP: f64 = 0.22;
/// A deep pocket worth less than this is closed, if its mouth is narrower than `WIDEST_CLOSED`.
const LEAST_WORTH: f64 = 0.04;
const WIDEST_CLOSED: f64 = 0.5;
/// A body of water worth this much stays joined, however long and narrow the way to it.
const SIZEABLE: f64 = 4.0;
/// A pocket is deep if its shore is this many times as long as its mouth. A corner of 54° is.
const DEEP: f64 = 2.2;
/// An inlet with less shore than this is not worth listing.
const LEAST_LISTED: f64 = 0.5;
/// Water and land that are narrower than these are listed as widened.
const NARROWS: [(bool, f64, ChangeKind); 2] =
    [(true, 0.55, ChangeKind::StraitWidened), (false, 0.18, ChangeKind::SpitThickened)];
/// Two narrows are one unless there is this much more room between them.
const PARTED: f64 = 0.35;
/// A pocket with less shore than the first is a corner, and one with more than the second is none.
const CORNER_SHORE: [f64; 2] = [1.5, 4.0];

/// The faces beyond a free edge that lead nowhere else.
#[derive(Clone, Copy, Default)]
struct Pocket {
    /// The half-edge, in its last face, that is its mouth.
    mouth: HalfEdge,
    shore: f64,
    /// Its area, less a strip along its shore that no mesh could use.
    worth: f64,
    is_deep: bool,
}

impl Cleaner<'_> {
    /// Peels the dead ends of the sea, or of the land, face by face from their tips. `weigh` sees
    /// each pocket, may change its worth, and says whether to go on.
    fn peel(&self, of_sea: bool, mut weigh: impl FnMut(&mut Pocket) -> bool) {
        let (chart, topology) = (&self.chart, &self.chart.mesh.topology);
        let mut exits: PerFace<[bool; 3]> = ids(0..topology.faces.len())
            .map(|face| sides(face).map(|edge| !chart.is_coast(edge)))
            .collect();
        let mut gathered = PerFace::filled(Pocket::default(), exits.len());
        let mut tips: Vec<FaceId> =
            topology.live_faces().filter(|&face| chart.is_sea(face) == of_sea).collect();
        while let Some(face) = tips.pop() {
            let mut open =
                sides(face).into_iter().zip(exits[face]).filter(|side| side.1).map(|side| side.0);
            let (Some(mouth), None) = (open.next(), open.next()) else { continue };
            let Some(entry) = topology.twin(mouth) else { continue };
            let (walls, swallowed) = ([next(mouth), previous(mouth)], topology.apex(mouth));
            let is_protected =
                self.hold(swallowed) > Hold::Corner || self.state(swallowed).wedge == swallowed;
            if is_protected {
                continue;
            }
            let shore: f64 = walls
                .iter()
                .filter(|&&edge| chart.is_coast(edge))
                .map(|&edge| self.relative_length(edge))
                .sum();
            let mut pocket = Pocket { mouth, ..gathered[face] };
            pocket.shore += shore;
            pocket.worth += self.relative_area(face) - 0.5 * STRIP * shore;
            pocket.is_deep = pocket.shore > DEEP * self.relative_length(mouth);
            if weigh(&mut pocket) {
                let parent = face_of(entry);
                exits[face] = [false; 3];
                exits[parent][side_of(entry)] = false;
                gathered[parent].shore += pocket.shore;
                gathered[parent].worth += pocket.worth;
                tips.push(face_of(entry));
            }
        }
    }

    /// Closes each narrow dead end that leads to too little water to be worth widening it.
    pub(super) fn close_inlets(&mut self) {
        let mut mouths = Vec::new();
        self.peel(true, |pocket| {
            if pocket.is_deep
                && pocket.worth < LEAST_WORTH
                && self.relative_length(pocket.mouth) < WIDEST_CLOSED
            {
                mouths.push((self.chart.mesh.topology.ends(pocket.mouth), pocket.shore));
                pocket.worth = pocket.worth.max(0.0);
            }
            pocket.worth < SIZEABLE
        });
        // The outermost first: it takes those within it along.
        for (ends @ [a, b], shore) in mouths.into_iter().rev() {
            let middle =
                self.chart.mesh.surface.between(self.state(a).home, self.state(b).home, 0.5);
            let is_open = self.state(a).is_on_coast() && self.state(b).is_on_coast();
            if is_open && self.close_behind(ends) && shore > LEAST_LISTED {
                self.note(ChangeKind::InletClosed, middle);
            }
        }
    }

    /// Notes the narrowest place of each strait and spit that will be spread.
    pub(super) fn note_narrows(&mut self) {
        for (of_sea, width, kind) in NARROWS {
            let (chart, topology) = (&self.chart, &self.chart.mesh.topology);
            let mut is_corner = PerFace::filled(false, topology.faces.len());
            self.peel(of_sea, |pocket| {
                is_corner[face_of(pocket.mouth)] =
                    !pocket.is_deep || pocket.shore < CORNER_SHORE[0];
                pocket.shore < CORNER_SHORE[1]
            });
            let is_narrow = |edge: HalfEdge| {
                let [a, b] = topology.ends(edge).map(|v| self.state(v));
                topology
                    .free_twin(edge)
                    .is_some_and(|twin| !is_corner[face_of(edge)] && !is_corner[face_of(twin)])
                    && chart.is_sea(face_of(edge)) == of_sea
                    && a.is_on_coast()
                    && b.is_on_coast()
                    && (a.wedge == VertexId::NONE || a.wedge != b.wedge)
            };
            let is_below =
                |edge: HalfEdge, width: f64| is_narrow(edge) && self.relative_length(edge) < width;
            let mut narrows: Vec<HalfEdge> =
                topology.edges().filter(|&edge| is_below(edge, width)).collect();
            narrows.sort_by(|&a, &b| self.relative_length(a).total_cmp(&self.relative_length(b)));
            let mut seen = PerFace::filled(false, topology.faces.len());
            narrows.retain(|&edge| {
                let is_new = !seen[face_of(edge)];
                chart.mesh.flood(
                    face_of(edge),
                    |edge| is_below(edge, width + PARTED),
                    |face| !std::mem::replace(&mut seen[face], true),
                );
                is_new
            });
            for edge in narrows {
                self.note(kind, self.chart.mesh.midpoint(edge));
            }
        }
    }
}
