//! Warnings about a grid that a model would step on badly.

use super::Kind;
use super::pieces::{Piece, Pieces, ShutStrait};
use super::view::View;
use crate::context::{Context, Pace};
use crate::error::{Result, warning};
use crate::geometry::Point;
use crate::mesh::LineRole;
use crate::options::Cells;
use crate::topology::NONE;

/// A warning lists at most this many places.
const LISTED: usize = 8;
const REMEDY: &str = "mesh the sea with cells=whole or model=mpas, so that the cells cover it";

impl View<'_> {
    pub fn pieces(&self, pace: &Pace) -> Pieces {
        Pieces::beside_land(self.mesh, |site| self.layout.cell_of[site] != NONE, pace)
    }

    /// The straits that dropping the rim's cells has shut. With a mask, the caller chose the coast.
    pub fn shut_straits(&self, pace: &Pace) -> Vec<ShutStrait> {
        match self.layout.rim_cells == Cells::Whole && !self.layout.is_masked {
            true => ShutStrait::all(self.mesh, pace),
            false => Vec::new(),
        }
    }

    /// The edges whose `dvEdge` is not positive, and the vertices with a negative kite.
    pub fn folds(&self) -> impl Iterator<Item = Point> {
        let edges = (0..).zip(self.layout.dv.iter()).filter(|&(_, &dv)| dv <= 0.0);
        let vertices = (0..)
            .zip(self.layout.kites.iter())
            .filter(|(_, kites)| kites.iter().any(|&kite| kite < 0.0));
        edges
            .map(|(edge, _)| self.point(Kind::Edge, edge))
            .chain(vertices.map(|(vertex, _)| self.point(Kind::Vertex, vertex)))
    }

    pub fn warn_of_faults(&self, context: &Context) -> Result<()> {
        let pace = &context.pace("grid");
        pace.reach(1.0)?;
        let (mesh, mut folds) = (self.mesh, self.folds());
        if let Some(first) = folds.next() {
            context.warn(warning!(CellsFolded, at: mesh.place(first), "{} dvEdge or kite value(s) are not positive, the first near {}; optimise the mesh before a model uses it",
                1 + folds.count(),
                mesh.place(first)
            ));
        }
        if self.layout.rim_cells == Cells::Closed || self.layout.is_masked {
            return Ok(());
        }
        let lost =
            Vec::from_iter(self.pieces(pace).list.into_iter().filter(|piece| piece.is_cut_off));
        pace.go_on()?;
        if !lost.is_empty() {
            context.warn(warning!(CellsCutOff, at: mesh.place(mesh.point(lost[0].site)), "without the cells on the rim, {} more piece(s) of sea are cut off; the largest: {}; \
                 {REMEDY}, or set pieces to largest to drop them",
                lost.len(),
                describe(&lost, mesh)
            ));
        }
        let straits = self.shut_straits(pace);
        pace.go_on()?;
        for passage in mesh.marked(LineRole::Passage).map(|line| &line.points) {
            let path = Vec::from_iter(passage.iter().map(|&place| mesh.point_at(place)));
            if let Some(strait) = straits.iter().find(|strait| strait.is_on(&path, mesh)) {
                context.warn(warning!(PassageClosed, at: mesh.place(strait.point(mesh)), "without the cells on the rim, the passage from {} is shut at {}; {REMEDY}",
                    passage[0],
                    mesh.place(strait.point(mesh))
                ));
            }
        }
        if !straits.is_empty() {
            let places = straits
                .iter()
                .take(LISTED)
                .map(|strait| mesh.place(strait.point(mesh)).to_string());
            context.warn(warning!(CellsCutOff, at: mesh.place(straits[0].point(mesh)), "without the cells on the rim, {} strait(s) or passage(s) are shut; those between the longest shores: {}; {REMEDY}",
                straits.len(),
                Vec::from_iter(places).join(", ")
            ));
        }
        Ok(())
    }
}

/// The sizes and places of the first few pieces.
pub(super) fn describe(pieces: &[Piece], mesh: &crate::mesh::Mesh) -> String {
    let one = |piece: &Piece| {
        format!("{} cell(s) at {}", piece.cells, mesh.place(mesh.point(piece.site)))
    };
    Vec::from_iter(pieces.iter().take(LISTED).map(one)).join(", ")
}
