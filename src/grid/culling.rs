//! Decides which of a mesh's cells are land: those that are dry or blocked, that cannot be sound,
//! that would trap sea ice, or that all this cuts off.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::collections::BTreeSet;

use super::ice::Ice;
use super::pieces::Piece;
use super::{Pieces, layers};
use crate::context::{Context, Pace};
use crate::error::{Result, bail, warning};
use crate::geometry::Point;
use crate::mesh::{LineRole, Mesh, Placement};
use crate::options::{self, Cull, Key, Model, Settings};
use crate::topology::{HalfEdge, PerVertex, VertexId, face_of, side_of};

/// A kite or a dual edge that is under this share of its triangle or its primal edge is all but folded.
const LEAST_SHARE: f64 = 1e-3;
/// Any coast that is sampled at the cells leaves ponds, so those under this share of the water are no news.
const POND_SHARE: f64 = 1e-3;
/// For each vertex: whether it is wet, icy and on a passage, and its groups.
const VERTEX_BYTES: usize = size_of::<([bool; 4], [VertexId; 4])>();

struct Culling<'a> {
    mesh: &'a Mesh,
    is_wet: PerVertex<bool>,
    settings: &'a Settings,
    pace: Pace<'a>,
}

/// The last step in making a mesh of whole cells. Only against a coast that was not cleaned, or not optimised well, are any folded.
pub(crate) fn cull_generated(
    mesh: &mut Mesh,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let is_doubtful = settings.is_for_cells()
        && (mesh.worst(context.threads()).poorly_staggered > 0
            || !mesh.topology().narrows().is_empty());
    if !is_doubtful && mesh.marked(LineRole::Blockage).next().is_none() && !has_rules(settings) {
        return Ok(());
    }
    let mut culling = Culling::new(mesh, |_| true, settings, context)?;
    culling.close_blockages(None);
    let before = culling.is_wet.clone();
    if is_doubtful {
        culling.is_wet = PerVertex::paced(&culling.pace, before.len(), |site| {
            before[site] && !is_folded(mesh, site)
        })?;
    }
    culling.drop_cut_off(None)?;
    // With no cell left there would be no grid.
    if !culling.is_wet.contains(&true) {
        if before.contains(&true) {
            context.warn(warning!(CellsFolded, "every whole cell is folded or cut off, so none was made land; make the spacing finer"));
        }
        return Ok(());
    }
    culling.warn_of_losses(
        &before,
        0,
        "they would be folded or cut off",
        "let the coast and lines be cleaned, or set pieces to all, to keep more water",
    );
    mesh.attributes.land = culling.land_by_rules()?;
    Ok(())
}

/// Marks the land of a base mesh anew. Its passages and blockages overrule what `is_wet` says.
pub(crate) fn land_of_base(
    mesh: &Mesh,
    is_wet: &[bool],
    settings: &Settings,
    context: &Context,
) -> Result<Vec<VertexId>> {
    let mut culling = Culling::new(mesh, |site| is_wet[site.0 as usize], settings, context)?;
    let ice = Ice::of(mesh, settings.sea_ice_latitude)?;
    culling.close_blockages(ice.as_ref());
    for site in culling.passage_cells(ice.as_ref()) {
        culling.is_wet[site] = !mesh.topology().is_on_rim(site);
    }
    if !culling.is_wet.contains(&true) {
        bail!(NoSea, "no cell of the mesh lies in the sea; check that both are in the same place");
    }
    let before = culling.is_wet.clone();
    culling.drop_cut_off(None)?;
    let news = (POND_SHARE * before.iter().filter(|&&is_wet| is_wet).count() as f64) as usize;
    culling.warn_of_losses(
        &before,
        news,
        "they are cut off from the sea",
        "a passage joins them to it, and pieces=all keeps them",
    );
    culling.land_by_rules()
}

/// The mesh as a grid or a file should have it, with the cells that it leaves out as its land.
pub(crate) fn delivered<'a>(
    mesh: &'a Mesh,
    settings: &Settings,
    context: &Context,
) -> Result<Cow<'a, Mesh>> {
    let mut mesh = mesh.delivered(settings, context)?;
    let is_land = |mesh: &Mesh, site: VertexId| mesh.attributes.land.binary_search(&site).is_ok();
    if has_rules(settings) {
        let land = Culling::new(&mesh, |site| !is_land(&mesh, site), settings, context)?
            .land_by_rules()?;
        if land != mesh.attributes.land {
            mesh.to_mut().attributes.land = land;
        }
    }
    match settings.cull {
        Some(Cull::Sea) if mesh.attributes.land.is_empty() => {
            bail!(Option, name: Key::Cull.name(), "cull=sea leaves no cell, as the mesh has no land; mark that from a bathymetry or from land polygons")
        }
        _ if mesh.attributes.land.is_empty() => {
            settings.warn_of_idle(&[Key::Cull], "no cell of the mesh is marked as land", context)
        }
        Some(Cull::Sea) => {
            let sea = Culling::new(&mesh, |site| is_land(&mesh, site), settings, context)?.land();
            let own = &mut mesh.to_mut().attributes;
            // They are the sea's.
            (own.land, own.depths) = (sea, PerVertex::default());
        }
        Some(Cull::None) => mesh.to_mut().attributes.land.clear(),
        Some(Cull::Land) | None => {}
    }
    Ok(mesh)
}

fn has_rules(settings: &Settings) -> bool {
    settings.sea_ice_latitude.is_some() || settings.model == Some(Model::MpasAtmosphere)
}

fn is_folded(mesh: &Mesh, site: VertexId) -> bool {
    let half = |edge: HalfEdge| mesh.triangle(face_of(edge)).half_dual_ratios()[side_of(edge)];
    mesh.topology().fan(site).any(|edge| {
        mesh.kites(face_of(edge))[side_of(edge)] < LEAST_SHARE * mesh.area(face_of(edge))
            || mesh.topology().twin(edge).is_some_and(|twin| half(edge) + half(twin) < LEAST_SHARE)
    })
}

impl<'a> Culling<'a> {
    fn new(
        mesh: &'a Mesh,
        is_wet: impl Fn(VertexId) -> bool,
        settings: &'a Settings,
        context: &'a Context,
    ) -> Result<Self> {
        context.ensure_room(mesh.vertex_count(), VERTEX_BYTES, "vertices")?;
        let (topology, is_on_rim) = (mesh.topology(), mesh.topology().rim_vertices());
        let has_cell = |site| topology.is_used(site) && !is_on_rim[site] && is_wet(site);
        Ok(Self {
            mesh,
            is_wet: mesh.sites().ids().map(has_cell).collect(),
            settings,
            pace: context.pace("cells"),
        })
    }

    fn stations(&self, role: LineRole) -> Vec<(Point, Placement)> {
        let locator = LazyCell::new(|| self.mesh.locator());
        self.mesh.marked(role).flat_map(|line| self.mesh.stations(line, &locator)).collect()
    }

    /// Those that passages run through, and in sea ice all three corners of each triangle on their way.
    fn passage_cells(&self, ice: Option<&Ice>) -> BTreeSet<VertexId> {
        let mut cells = BTreeSet::new();
        for (point, placement) in self.stations(LineRole::Passage) {
            let corners = self.mesh.topology().face(placement.face).corners;
            cells.insert(self.mesh.cell_at(placement, point));
            if ice.is_some_and(|ice| corners.iter().any(|&corner| ice.covers(corner))) {
                cells.extend(corners);
            }
        }
        cells
    }

    /// A cell that both need goes to the passage.
    fn close_blockages(&mut self, ice: Option<&Ice>) {
        let (mesh, stations) = (self.mesh, self.stations(LineRole::Blockage));
        let open = if stations.is_empty() { BTreeSet::new() } else { self.passage_cells(ice) };
        let cells = stations.into_iter().map(|(point, placement)| mesh.cell_at(placement, point));
        let (shared, blocked): (BTreeSet<_>, _) = cells.partition(|site| open.contains(site));
        blocked.into_iter().for_each(|site| self.is_wet[site] = false);
        let shared =
            Vec::from_iter(shared.into_iter().filter(|&site| !mesh.topology().is_on_rim(site)));
        if let Some(&first) = shared.first() {
            let place = mesh.place(mesh.point(first));
            self.pace.context.warn(warning!(BlockageOpen, at: place, "{} cell(s) on blockages stay water, as a passage needs them; the first is at {}; move the lines apart, or make the spacing finer", shared.len(), place));
        }
    }

    /// Makes land of what is cut off from the largest piece of its body of water, for water or for `ice`.
    fn drop_cut_off(&mut self, ice: Option<&Ice>) -> Result<()> {
        if self.settings.pieces == Some(options::Pieces::All) && ice.is_none() {
            return Ok(());
        }
        let is_wet = |site: VertexId| self.is_wet[site];
        let mut pieces = match ice {
            Some(ice) => ice.pieces(is_wet, &self.pace),
            None => Pieces::of(self.mesh, is_wet, &self.pace),
        };
        let mut waters = ice.map(|_| Pieces::of(self.mesh, is_wet, &self.pace));
        self.pace.go_on()?;
        // Ice need only reach all of each piece of water that there is to be.
        let mut met = BTreeSet::new();
        let stays = |piece: &&Piece| {
            waters.as_mut().map_or(!piece.is_cut_off, |waters| met.insert(waters.root(piece.site)))
        };
        let kept = BTreeSet::from_iter(pieces.list.iter().filter(stays).map(|piece| piece.site));
        for site in self.is_wet.ids() {
            self.is_wet[site] &= kept.contains(&pieces.root(site));
        }
        Ok(())
    }

    fn free_ice(&mut self, ice: &Ice) -> Result<()> {
        let (before, passages) = (self.is_wet.clone(), self.passage_cells(Some(ice)));
        loop {
            let earlier = self.is_wet.clone();
            self.drop_cut_off(Some(ice))?;
            ice.close_traps(&mut self.is_wet, |site| passages.contains(&site));
            self.drop_cut_off(None)?;
            if self.is_wet == earlier {
                break;
            }
        }
        if !self.is_wet.contains(&true) {
            bail!(NoSea, name: Key::SeaIceLatitude.name(), "every cell would trap sea ice, as the sea is nowhere three cells wide; make the spacing finer");
        }
        self.warn_of_losses(
            &before,
            0,
            "they would trap sea ice, or lie behind cells that would",
            "a passage keeps a strait open",
        );
        Ok(())
    }

    /// If any group of the lost cells has more than `few`.
    fn warn_of_losses(&self, before: &PerVertex<bool>, few: usize, reason: &str, remedy: &str) {
        let lost =
            Pieces::of(self.mesh, |site| before[site] && !self.is_wet[site], &self.pace).list;
        if let Some(largest) = lost.first().filter(|largest| largest.cells > few) {
            let (count, place) = (
                lost.iter().map(|piece| piece.cells).sum::<usize>(),
                self.mesh.place(self.mesh.point(largest.site)),
            );
            self.pace.context.warn(warning!(CellsCutOff, at: place, "{count} cell(s) became land, as {reason}; the largest group has {}, at {}; {remedy}", largest.cells, place));
        }
    }

    /// The land once the rules of sea ice and of the model are met.
    fn land_by_rules(mut self) -> Result<Vec<VertexId>> {
        if let Some(ice) = Ice::of(self.mesh, self.settings.sea_ice_latitude)? {
            self.free_ice(&ice)?;
        }
        if self.settings.model == Some(Model::MpasAtmosphere) {
            let layers = layers::of_sites(self.mesh, |site| self.is_wet[site])?;
            self.is_wet
                .iter_mut()
                .zip(&layers)
                .for_each(|(is_wet, &layer)| *is_wet &= layer <= layers::OUTERMOST);
        }
        self.pace.go_on().map(|()| self.land())
    }

    fn land(&self) -> Vec<VertexId> {
        let topology = self.mesh.topology();
        let is_land = |&site: &VertexId| {
            !self.is_wet[site] && topology.is_used(site) && !topology.is_on_rim(site)
        };
        self.is_wet.ids().filter(is_land).collect()
    }
}
