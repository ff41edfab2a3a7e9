//! How the cells of a grid hang together, and where dropping the rim's has shut the sea.

use std::collections::BTreeSet;

use crate::context::Pace;
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::topology::{FaceId, Groups, HalfEdge, PerVertex, VertexId, face_of};

/// Cells that can all be reached from each other.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    /// The lowest of its sites.
    pub site: VertexId,
    pub cells: usize,
    /// Whether the mesh's triangles join it to a larger piece.
    pub is_cut_off: bool,
}

pub(crate) struct Pieces {
    /// The largest first.
    pub list: Vec<Piece>,
    groups: Groups<VertexId>,
}

impl Pieces {
    pub fn of(mesh: &Mesh, is_cell: impl Fn(VertexId) -> bool, pace: &Pace) -> Self {
        Self::joined_by(mesh, is_cell, |_| true, pace)
    }

    /// The same where land that is marked parts bodies of water on purpose, and so cuts nothing off.
    pub fn beside_land(mesh: &Mesh, is_cell: impl Fn(VertexId) -> bool, pace: &Pace) -> Self {
        let mut pieces = Self::of(mesh, is_cell, pace);
        let land = &mesh.attributes.land;
        if pieces.list.len() > 1 && !land.is_empty() {
            let mut bodies = Self::of(mesh, |site| land.binary_search(&site).is_err(), pace).groups;
            let mut met = BTreeSet::new();
            pieces
                .list
                .iter_mut()
                .for_each(|piece| piece.is_cut_off = !met.insert(bodies.root(piece.site)));
        }
        pieces
    }

    /// The same if only the edges that are open join cells.
    pub fn joined_by(
        mesh: &Mesh,
        is_cell: impl Fn(VertexId) -> bool,
        is_open: impl Fn(HalfEdge) -> bool,
        pace: &Pace,
    ) -> Self {
        let (topology, count) = (mesh.topology(), mesh.vertex_count());
        let (mut groups, mut bodies) = (Groups::new(count), Groups::new(count));
        for edge in pace.over(topology.edges()) {
            let ends = topology.ends(edge);
            bodies.join(ends);
            if ends.into_iter().all(&is_cell) && is_open(edge) {
                groups.join(ends);
            }
        }
        let mut sizes = PerVertex::filled(0, count);
        sizes.ids().filter(|&site| is_cell(site)).for_each(|site| sizes[groups.root(site)] += 1);
        let roots = sizes.entries().filter(|&(_, &cells)| cells > 0);
        let mut list =
            Vec::from_iter(roots.map(|(site, &cells)| Piece { site, cells, is_cut_off: false }));
        list.sort_by_key(|piece| std::cmp::Reverse(piece.cells));
        let mut has_piece = PerVertex::filled(false, count);
        for piece in &mut list {
            piece.is_cut_off = std::mem::replace(&mut has_piece[bodies.root(piece.site)], true);
        }
        Self { list, groups }
    }

    /// The site that stands for the piece that a cell is in.
    pub fn root(&mut self, site: VertexId) -> VertexId {
        self.groups.root(site)
    }
}

/// A channel with whole cells at both ends and none in between.
pub(crate) struct ShutStrait {
    /// The edges across it, the shortest first.
    pub crossings: Vec<HalfEdge>,
}

impl ShutStrait {
    /// Those between the longest shores come first, as the way round them is longest.
    pub fn all(mesh: &Mesh, pace: &Pace) -> Vec<Self> {
        let topology = mesh.topology();
        let is_on_rim = topology.rim_vertices();
        let is_narrows = |&edge: &HalfEdge| topology.is_narrows(edge, |vertex| is_on_rim[vertex]);
        let mut narrows = Vec::from_iter(pace.over(topology.edges()).filter(is_narrows));
        if narrows.is_empty() {
            return Vec::new();
        }
        let mut shore = PerVertex::filled(0, mesh.vertex_count());
        for ring in topology.rim_rings() {
            ring.iter().for_each(|&edge| shore[topology.origin(edge)] = ring.len());
        }
        let halves = |edge: HalfEdge| std::iter::once(edge).chain(topology.twin(edge));
        let meets_cell = |half: &HalfEdge| shore[topology.apex(*half)] == 0;
        let mut channels = Groups::<FaceId>::new(mesh.triangle_count());
        let mut keyed = Vec::new();
        for &edge in &narrows {
            if let Some(twin) =
                topology.twin(edge).filter(|_| !halves(edge).any(|half| meets_cell(&half)))
            {
                channels.join([edge, twin].map(face_of));
            }
        }
        narrows.sort_by(|&a, &b| mesh.length(a).total_cmp(&mesh.length(b)));
        for edge in narrows {
            let inner = halves(edge).find(|half| !meets_cell(half)).unwrap_or(edge);
            keyed.push((channels.root(face_of(inner)), edge));
        }
        keyed.sort_by_key(|&(channel, _)| channel);
        let has_two_ends = |channel: &&[(FaceId, HalfEdge)]| {
            channel.iter().flat_map(|&(_, edge)| halves(edge)).filter(meets_cell).count() >= 2
        };
        let channels = keyed.chunk_by(|a, b| a.0 == b.0).filter(has_two_ends);
        let mut straits = Vec::from_iter(
            channels
                .map(|channel| Self { crossings: channel.iter().map(|entry| entry.1).collect() }),
        );
        straits.sort_by_key(|strait| {
            let [a, b] = topology.ends(strait.crossings[0]);
            std::cmp::Reverse(shore[a].min(shore[b]))
        });
        straits
    }

    /// Where it is narrowest.
    pub fn point(&self, mesh: &Mesh) -> Point {
        mesh.midpoint(self.crossings[0])
    }

    /// Whether a path of one point or more passes within the strait's own width of it.
    pub fn is_on(&self, path: &[Point], mesh: &Mesh) -> bool {
        self.crossings.iter().any(|&edge| {
            let (to, width) = (
                |point: Point| mesh.surface().offset(mesh.midpoint(edge), point),
                mesh.length(edge),
            );
            let passes = |pair: &[Point]| {
                (to(pair[0]) * -1.0).squared_distance_to_segment(to(pair[1]) - to(pair[0]))
                    < width * width
            };
            to(path[0]).length() < width || path.windows(2).any(passes)
        })
    }
}
