//! Follows the coast from tile to tile, and joins its stretches with the tiles' sides into rings.
//!
//! Every decision is exact. Where the coast runs through a corner or along a side, it counts as
//! lying just within the sea, so it leaves no sliver on the land's side.

use std::collections::BTreeMap;

use super::tiling::Tiling;
use crate::context::Pace;
use crate::domain::{Ring, Sea};
use crate::error::{Result, bail};
use crate::geometry::{Bounds, Point, Surface, power};
use crate::topology::{FaceId, HalfEdge, PerFace, VertexId, face_of, previous, side_of, sides};

/// A corner that is nearer than this share of the whole to a line may be on either side of it.
const DOUBT: f64 = 1e-9;
/// Of so many corners, the furthest from the coast tells whether they are all in the sea.
const WITNESSES: usize = 16;

/// What lies to the right of a side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Beyond {
    /// The tile at the far end of this spoke.
    Tile(HalfEdge),
    /// Land, behind a coast with this tag.
    Land(i32),
}

/// One side of a ring, which ends where the next starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    pub start: Point,
    pub beyond: Beyond,
}

/// A corner of the coast, or a place where it passes into another tile.
struct Mark {
    point: Point,
    tag: i32,
    /// The spoke whose side it crosses, out of the tile that it leaves.
    crossed: Option<HalfEdge>,
    next: usize,
}

pub(super) struct Clipping {
    /// Whether each corner is in the sea.
    is_wet: PerFace<bool>,
    /// The rings of each tile that the coast touches. Those of islands run clockwise.
    rings: BTreeMap<VertexId, Vec<Vec<Side>>>,
}

impl Clipping {
    pub fn new(tiling: &Tiling, sea: &Sea, pace: &Pace) -> Result<Self> {
        let mut walk = Walk::new(tiling);
        let mut rings = BTreeMap::<_, Vec<_>>::new();
        for ring in &sea.rings {
            let first = walk.marks.len();
            let site = walk.follow(ring, pace)?;
            if walk.marks.len() - first == ring.len() {
                let side = |&(start, tag)| Side { start, beyond: Beyond::Land(tag) };
                rings.entry(site).or_default().push(ring.iter().map(side).collect());
            }
        }
        let crossings = Crossings::new(tiling, &walk.marks);
        let is_wet = crossings.wet_corners(sea, pace)?;
        for (&site, own) in &mut rings {
            if is_wet[face_of(tiling.topology.anchors[site])]
                && tiling.spokes(site).all(|spoke| crossings.is_clear(spoke))
            {
                own.push(whole_ring(tiling, site).collect());
            }
        }
        let mut is_taken = vec![false; walk.marks.len()];
        for (first, mark) in pace.over(walk.marks.iter().enumerate()) {
            if let Some(spoke) = mark.crossed.filter(|_| !is_taken[first]) {
                let ring = crossings.ring_from(first, &is_wet, &mut is_taken);
                rings.entry(tiling.topology.target(spoke)).or_default().push(ring);
            }
        }
        pace.go_on()?;
        Ok(Self { is_wet, rings })
    }

    /// Calls `visit` with each ring of a tile's part of the sea, which it puts in `scratch`.
    #[inline]
    pub fn for_each_ring(
        &self,
        tiling: &Tiling,
        site: VertexId,
        scratch: &mut Vec<Side>,
        mut visit: impl FnMut(&mut Vec<Side>),
    ) {
        if let Some(rings) = self.rings.get(&site) {
            for ring in rings {
                scratch.clone_from(ring);
                visit(scratch);
            }
        } else if self.is_wet[face_of(tiling.topology.anchors[site])] {
            scratch.clear();
            scratch.extend(whole_ring(tiling, site));
            visit(scratch);
        }
    }
}

#[inline]
fn whole_ring(tiling: &Tiling, site: VertexId) -> impl Iterator<Item = Side> + '_ {
    tiling.spokes(site).map(|spoke| Side {
        start: tiling.corners[tiling.start_of(spoke)],
        beyond: Beyond::Tile(spoke),
    })
}

struct Walk<'a> {
    tiling: &'a Tiling,
    doubt: f64,
    /// The site of the tile that it has reached.
    site: VertexId,
    marks: Vec<Mark>,
}

impl<'a> Walk<'a> {
    fn new(tiling: &'a Tiling) -> Self {
        let size = match tiling.surface {
            Surface::Sphere(sphere) => sphere.radius,
            _ => {
                let frame = Bounds::of(tiling.sites.iter().rev().take(4).map(|site| site.point));
                frame.diagonal() + frame.centre().norm() * f64::EPSILON / DOUBT
            }
        };
        Self {
            tiling,
            doubt: DOUBT * size,
            site: tiling.topology.face(FaceId(0)).corners[0],
            marks: Vec::new(),
        }
    }

    /// The unit vector to the left of a segment.
    fn leftward(&self, [from, to]: [Point; 2]) -> Point {
        let way = to.minus(from);
        let left = if self.tiling.surface == Surface::Plane {
            Point::new(-way.y, way.x)
        } else {
            from.cross(way)
        };
        left.times(1.0 / left.norm())
    }

    /// The site whose tile holds a corner of a ring. Ties go to the first, as they do in triangulating.
    fn holder(&self, ring: &Ring, corner: usize) -> VertexId {
        let Tiling { surface, topology, .. } = self.tiling;
        let [before, at, after] =
            [ring.len() - 1, 0, 1].map(|step| ring[(corner + step) % ring.len()].0);
        let seaward = self.leftward([before, at]).plus(1.0, self.leftward([at, after]));
        let mut site = self.site;
        loop {
            let mut best = site;
            topology.for_each_neighbour(site, |rival| {
                let sites = [best, rival].map(|site| self.tiling.sites[site]);
                if power::advantage(*surface, sites, at, seaward).then(best.cmp(&rival)).is_gt() {
                    best = rival;
                }
            });
            if std::mem::replace(&mut site, best) == best {
                return site;
            }
        }
    }

    /// The spoke across whose side the line of a segment leaves the present tile.
    fn exit(&self, segment: [Point; 2]) -> Option<HalfEdge> {
        let (tiling, left) = (self.tiling, self.leftward(segment));
        let is_left = |face: FaceId| match tiling.corners[face].minus(segment[0]).dot(left) {
            gap if gap.abs() > self.doubt => gap > 0.0,
            _ => {
                let triangle = tiling.topology.face(face).corners.map(|site| tiling.sites[site]);
                power::side_of_corner(tiling.surface, triangle, segment).is_gt()
            }
        };
        let mut was_left = is_left(tiling.start_of(tiling.topology.anchors[self.site]));
        tiling.spokes(self.site).find(|&spoke| {
            let ends_left = is_left(face_of(spoke));
            !std::mem::replace(&mut was_left, ends_left) && ends_left
        })
    }

    /// Marks a ring, and gives the site in whose tile it starts.
    fn follow(&mut self, ring: &Ring, pace: &Pace) -> Result<VertexId> {
        let (tiling, first) = (self.tiling, self.marks.len());
        self.site = self.holder(ring, 0);
        for (corner, &(from, tag)) in pace.over(ring.iter().enumerate()) {
            let (segment, goal) =
                ([from, ring[(corner + 1) % ring.len()].0], self.holder(ring, corner + 1));
            let most = self.marks.len() + tiling.sites.len();
            self.marks.push(Mark { point: from, tag, crossed: None, next: self.marks.len() + 1 });
            while self.site != goal {
                let Some(spoke) = self.exit(segment).filter(|_| self.marks.len() <= most) else {
                    let place = tiling.surface.place(from);
                    bail!(Domain, at: place, "the coast turns back on itself at {place}; blunt that corner");
                };
                let point = power::crossing(tiling.surface, tiling.sites_at(spoke), segment);
                self.marks.push(Mark {
                    point,
                    tag,
                    crossed: Some(spoke),
                    next: self.marks.len() + 1,
                });
                self.site = tiling.topology.target(spoke);
            }
        }
        pace.go_on()?;
        self.marks.last_mut().expect("a ring has corners").next = first;
        Ok(self.site)
    }
}

/// Where the coast crosses the sides of tiles.
struct Crossings<'a> {
    tiling: &'a Tiling,
    marks: &'a [Mark],
    /// The marks at which it leaves a tile, in order along each side. There that side enters the sea.
    exits: BTreeMap<HalfEdge, Vec<usize>>,
}

impl<'a> Crossings<'a> {
    fn new(tiling: &'a Tiling, marks: &'a [Mark]) -> Self {
        let mut exits = BTreeMap::<_, Vec<usize>>::new();
        for (index, spoke) in
            marks.iter().enumerate().filter_map(|(index, mark)| Some((index, mark.crossed?)))
        {
            exits.entry(spoke).or_default().push(index);
        }
        for (&spoke, own) in &mut exits {
            let [holder, rival] = tiling.sites_at(spoke).map(|site| site.point);
            let (across, start) = (rival.minus(holder), tiling.corners[tiling.start_of(spoke)]);
            let along = |mark: usize| match (
                tiling.surface,
                marks[mark].point.minus(marks[own[0]].point),
            ) {
                (Surface::Sphere(_), _) => marks[mark].point.minus(start).norm(),
                (_, way) => across.x * way.y - across.y * way.x,
            };
            let mut keyed = Vec::from_iter(own.iter().map(|&mark| (along(mark), mark)));
            keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
            *own = keyed.into_iter().map(|pair| pair.1).collect();
        }
        Self { tiling, marks, exits }
    }

    fn exits(&self, spoke: HalfEdge) -> &[usize] {
        self.exits.get(&spoke).map_or(&[], Vec::as_slice)
    }

    /// The marks at which the coast comes in across a spoke's side, last first.
    fn entries(&self, spoke: HalfEdge) -> &[usize] {
        self.tiling.topology.twin(spoke).map_or(&[], |twin| self.exits(twin))
    }

    fn is_clear(&self, spoke: HalfEdge) -> bool {
        self.exits(spoke).is_empty() && self.entries(spoke).is_empty()
    }

    /// Counts the crossings from corner to corner.
    fn wet_corners(&self, sea: &Sea, pace: &Pace) -> Result<PerFace<bool>> {
        let (topology, count) = (&self.tiling.topology, self.tiling.corners.len());
        if sea.rings.is_empty() {
            return Ok(PerFace::filled(true, count));
        }
        // How much wetter a spoke's face is than the one beyond it.
        let mut rises = PerFace::filled([0i8; 3], count);
        for &spoke in self.exits.keys() {
            let rise = (self.exits(spoke).len() as i64 - self.entries(spoke).len() as i64)
                .clamp(-2, 2) as i8;
            let twin = topology.twin(spoke).expect("the tiles in the sea are closed");
            rises[face_of(spoke)][side_of(spoke)] = rise;
            rises[face_of(twin)][side_of(twin)] = -rise;
        }
        let (mut levels, mut pending, mut range) =
            (PerFace::filled(i8::MIN, count), vec![FaceId(0)], [0, 0]);
        levels[FaceId(0)] = 0;
        for _ in pace.over(0..) {
            let Some(face) = pending.pop() else { break };
            for (spoke, rise) in sides(face).into_iter().zip(rises[face]) {
                let Some(beyond) =
                    topology.twin(spoke).map(face_of).filter(|&beyond| levels[beyond] == i8::MIN)
                else {
                    continue;
                };
                levels[beyond] = levels[face] - rise;
                range = [range[0].min(levels[beyond]), range[1].max(levels[beyond])];
                if range[1] - range[0] > 1 {
                    let place = self.tiling.surface.place(self.tiling.corners[beyond]);
                    bail!(OutlineCrosses, at: place, "two shores are so close near {place} that they cross on the sphere; part them");
                }
                pending.push(beyond);
            }
        }
        pace.go_on()?;
        let has_wet_level = range[0] < range[1] || self.are_all_wet(sea);
        Ok(levels.iter().map(|&level| has_wet_level && level == range[1]).collect())
    }

    /// For corners that are all on one side of the coast. In the plane the outermost are on land.
    fn are_all_wet(&self, sea: &Sea) -> bool {
        let Surface::Sphere(sphere) = self.tiling.surface else { return false };
        let segments = || {
            sea.rings.iter().flat_map(|ring| {
                ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| [a.0, b.0])
            })
        };
        let gap = |corner: Point| {
            segments()
                .map(|[a, b]| corner.minus(a).norm() - b.minus(a).norm())
                .fold(f64::MAX, f64::min)
        };
        let ranked =
            self.tiling.corners.iter().take(WITNESSES).map(|&corner| (gap(corner), corner));
        let (_, witness) = ranked.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a tiling has corners");
        // A fan of triangles to the coast has the sea's area, less the sphere's if the sea holds its apex's antipode.
        segments().map(|[a, b]| sphere.area([witness.times(-1.0), a, b])).sum::<f64>() < 0.0
    }

    /// The ring that starts where the coast enters a tile. Along a side, entries and exits take turns, so
    /// they pair up by their ranks even where rounding cannot tell which comes first.
    fn ring_from(&self, first: usize, is_wet: &PerFace<bool>, is_taken: &mut [bool]) -> Vec<Side> {
        let (tiling, marks, mut ring, mut at) = (self.tiling, self.marks, Vec::new(), first);
        while !std::mem::replace(&mut is_taken[at], true) {
            let mut spoke = loop {
                ring.push(Side { start: marks[at].point, beyond: Beyond::Land(marks[at].tag) });
                at = marks[at].next;
                if let Some(spoke) = marks[at].crossed {
                    break spoke;
                }
            };
            let rank =
                self.exits(spoke).iter().position(|&exit| exit == at).expect("it is an exit");
            let (mut rank, mut start) =
                (rank + usize::from(is_wet[tiling.start_of(spoke)]), marks[at].point);
            at = loop {
                ring.push(Side { start, beyond: Beyond::Tile(spoke) });
                if let Some(&entry) = self.entries(spoke).iter().rev().nth(rank) {
                    break entry;
                }
                (rank, start) = (0, tiling.corners[face_of(spoke)]);
                spoke =
                    tiling.topology.twin(previous(spoke)).expect("the tiles in the sea are closed");
            };
        }
        ring
    }
}
