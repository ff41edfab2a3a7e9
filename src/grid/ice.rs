//! Where sea ice can go. Its models keep the velocity at vertices, and hold that at zero on the coast,
//! so ice leaves a cell only by a vertex whose three cells are all wet.

use super::Pieces;
use crate::context::Pace;
use crate::error::{Result, bail};
use crate::mesh::Mesh;
use crate::options::Key;
use crate::topology::{HalfEdge, PerVertex, VertexId, face_of, previous};

/// A cell with fewer neighbours is a dead end for sea ice, and an ice sheet's solver cannot hold it in place.
const LEAST_NEIGHBOURS: usize = 3;

pub(crate) struct Ice<'a> {
    mesh: &'a Mesh,
    is_icy: PerVertex<bool>,
}

impl<'a> Ice<'a> {
    /// The ice poleward of a latitude, if there is one.
    pub fn of(mesh: &'a Mesh, latitude: Option<f64>) -> Result<Option<Self>> {
        let Some(latitude) = latitude else { return Ok(None) };
        let is_icy = match mesh.on_earth() {
            _ if latitude == 0.0 => PerVertex::filled(true, mesh.vertex_count()),
            Some(lonlat) => {
                mesh.sites().iter().map(|site| lonlat(site.point).y.abs() >= latitude).collect()
            }
            None => {
                bail!(Option, name: Key::SeaIceLatitude.name(), "sea_ice_latitude is {latitude}, but the mesh has no latitudes; name its system with crs, or give 0 for everywhere")
            }
        };
        Ok(Some(Self { mesh, is_icy }))
    }

    pub fn covers(&self, site: VertexId) -> bool {
        self.is_icy[site]
    }

    /// Whether ice moves at the vertex to the left of an edge.
    fn moves_at(&self, edge: HalfEdge, is_wet: &impl Fn(VertexId) -> bool) -> bool {
        self.mesh.topology().face(face_of(edge)).corners.into_iter().all(is_wet)
    }

    /// The runs of vertices round a cell at which ice moves. All of them are one run.
    fn outlets(&self, site: VertexId, is_wet: &impl Fn(VertexId) -> bool) -> usize {
        let topology = self.mesh.topology();
        let open = topology.fan(site).filter(|&edge| self.moves_at(edge, is_wet));
        let is_last =
            |edge| topology.twin(previous(edge)).is_none_or(|next| !self.moves_at(next, is_wet));
        open.map(|edge| usize::from(is_last(edge)))
            .reduce(|a, b| a + b)
            .map_or(0, |runs| runs.max(1))
    }

    pub fn is_locked(&self, site: VertexId, is_wet: impl Fn(VertexId) -> bool) -> bool {
        self.is_icy[site] && self.outlets(site, &is_wet) == 0
    }

    pub fn is_dead_end(&self, site: VertexId, is_wet: impl Fn(VertexId) -> bool) -> bool {
        let topology = self.mesh.topology();
        self.is_icy[site]
            && topology.fan(site).filter(|&edge| is_wet(topology.target(edge))).count()
                < LEAST_NEIGHBOURS
    }

    /// Makes land of the cells that trap ice, or that it could pass only from one vertex to another that
    /// is not next to it. One that `is_passage` stays for as long as ice can leave it.
    pub fn close_traps(&self, is_wet: &mut PerVertex<bool>, is_passage: impl Fn(VertexId) -> bool) {
        let mut pending =
            Vec::from_iter(is_wet.ids().filter(|&site| is_wet[site] && self.is_icy[site]));
        while let Some(site) = pending.pop() {
            let has_cell = |site: VertexId| is_wet[site];
            let is_trap = || match self.outlets(site, &has_cell) {
                0 => true,
                runs => !is_passage(site) && (runs > 1 || self.is_dead_end(site, has_cell)),
            };
            if is_wet[site] && self.is_icy[site] && is_trap() {
                is_wet[site] = false;
                self.mesh.topology().for_each_neighbour(site, |other| pending.push(other));
            }
        }
    }

    /// The groups of cells within which ice can go everywhere.
    pub fn pieces(&self, is_wet: impl Fn(VertexId) -> bool, pace: &Pace) -> Pieces {
        let topology = self.mesh.topology();
        let is_open = |edge: HalfEdge| {
            topology.ends(edge).iter().all(|&end| !self.is_icy[end])
                || std::iter::once(edge)
                    .chain(topology.twin(edge))
                    .any(|half| self.moves_at(half, &is_wet))
        };
        Pieces::joined_by(self.mesh, &is_wet, is_open, pace)
    }
}
