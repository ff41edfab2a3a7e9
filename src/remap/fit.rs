//! Values on a new grid's edges, from a quadratic field that is fitted to the old edges nearby.

use std::f64::consts::SQRT_2;

use super::Pair;
use crate::error::Result;
use crate::geometry::{Point, Vector};
use crate::grid::{Kind, View};
use crate::mesh::{Term, Transfer, Weights};
use crate::topology::{FaceId, Id, NONE, face_of, sides};

/// An old edge counts by the inverse square of this plus its squared distance, in edge lengths.
const NEAREST: f64 = 0.1;
/// Slopes and curvatures cost this share of the weights, so that a few edges at a coast cannot make them steep.
const STIFFNESS: f64 = 1e-3;
/// For each of a flow's two components: its value, two slopes and three curvatures.
const UNKNOWNS: usize = 12;
/// The edges of six cells.
const USUAL_TERMS: usize = 27;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Scalar,
    /// The component of a flow along each edge's normal.
    Normal,
}

/// Solves a system that is symmetric and positive definite.
fn solve(mut matrix: [[f64; UNKNOWNS]; UNKNOWNS], mut right: [f64; UNKNOWNS]) -> [f64; UNKNOWNS] {
    for pivot in 0..UNKNOWNS {
        let (own, value) = (matrix[pivot], right[pivot]);
        for row in (0..UNKNOWNS).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / own[pivot];
            matrix[row].iter_mut().zip(own).for_each(|(entry, own)| *entry -= factor * own);
            right[row] -= factor * value;
        }
    }
    std::array::from_fn(|k| right[k] / matrix[k][k])
}

impl View<'_> {
    /// The middle of the side between an edge's cells. The flux through it is nearest to the velocity there.
    pub(super) fn middle_of_side(&self, edge: u32) -> Point {
        let end = |vertex: u32| match vertex {
            NONE => self.point(Kind::Edge, edge),
            _ => self.point(Kind::Vertex, vertex),
        };
        let [a, b] = self.vertices_on_edge(edge).map(end);
        self.mesh.surface().between(a, b, 0.5)
    }
}

impl Pair<'_> {
    /// The old edge between the very same sites and corners, and whether its normal runs the same way.
    fn same_edge(&self, edge: u32) -> Option<(u32, bool)> {
        let (old, new, kept) =
            (self.old.mesh.topology(), self.new.mesh.topology(), &self.remapping.kept);
        let half = self.new.layout.edges[edge as usize];
        let same = |site| self.remapping.same_vertex(site, face_of(half));
        let ends = [same(new.origin(half))?, same(new.target(half))?];
        let was = sides(kept[face_of(half)]).into_iter().find(|&side| old.ends(side) == ends)?;
        let beyond = new.twin(half).map(|twin| kept[face_of(twin)]);
        let found = self.old.layout.edge(old, was)?;
        (beyond != Some(FaceId::NONE) && beyond == old.twin(was).map(face_of)).then(|| {
            (found, same(self.new.sites_on_edge(edge)[0]) == Some(self.old.sites_on_edge(found)[0]))
        })
    }

    fn fit(&self, edge: u32, cells: &Transfer, quantity: Quantity, terms: &mut Vec<Term>) {
        let (old, new, surface) = (self.old, self.new, self.old.mesh.surface());
        let place = |grid: View, edge: u32| match quantity {
            Quantity::Scalar => grid.point(Kind::Edge, edge),
            Quantity::Normal => grid.middle_of_side(edge),
        };
        let (point, sites) = (place(new, edge), new.sites_on_edge(edge));
        let (topology, face) =
            (old.mesh.topology(), self.remapping.placement(point, sites[0]).face);
        let beyond =
            sides(face).into_iter().filter_map(|side| Some(topology.apex(topology.twin(side)?)));
        let near = topology.face(face).corners.into_iter().chain(beyond);
        let near = near.map(|site| old.layout.cell_of[site]).filter(|&cell| cell != NONE);
        terms.extend(near.flat_map(|cell| old.edges_on_cell(cell)).map(|edge| (edge, 0.0)));
        if terms.is_empty() {
            let own = new.cells_on_edge(edge).into_iter().filter(|&cell| cell != NONE);
            let near = own.filter_map(|cell| cells.weights.chief(cell as usize));
            terms.extend(
                near.flat_map(|cell| old.edges_on_cell(cell as u32)).map(|edge| (edge, 0.0)),
            );
        }
        terms.sort_by_key(|term| term.0);
        terms.dedup_by_key(|term| term.0);

        let point = self.remapping.point(point);
        let normal = |[from, to]: [Point; 2]| match quantity {
            Quantity::Scalar => Vector::new(1.0, 0.0),
            Quantity::Normal => {
                let way = surface.offset_at(point, from, to);
                way * (1.0 / way.length())
            }
        };
        let per_length = terms.len() as f64 / terms.iter().map(|term| old.dc(term.0)).sum::<f64>();
        let sample = |&(edge, _): &Term| {
            let way = surface.offset(point, place(old, edge)) * per_length;
            let along = normal(old.sites_on_edge(edge).map(|site| old.mesh.point(site)));
            let (Vector { x, y }, remoteness) = (way, NEAREST + way.squared());
            let powers = [1.0, x, y, x * x, SQRT_2 * x * y, y * y];
            let basis: [f64; UNKNOWNS] =
                std::array::from_fn(|k| powers[k / 2] * [along.x, along.y][k % 2]);
            (1.0 / (remoteness * remoteness), basis)
        };
        let samples = Vec::from_iter(terms.iter().map(sample));
        let (mut matrix, total) =
            ([[0.0; UNKNOWNS]; UNKNOWNS], samples.iter().map(|s| s.0).sum::<f64>());
        for (weight, basis) in &samples {
            for (row, factor) in matrix.iter_mut().zip(basis) {
                row.iter_mut()
                    .zip(basis)
                    .for_each(|(entry, other)| *entry += weight * factor * other);
            }
        }
        (2..UNKNOWNS).for_each(|k| matrix[k][k] += STIFFNESS * total);
        if quantity == Quantity::Scalar {
            matrix[1][1] = total;
        }
        let own = normal(sites.map(|site| self.remapping.point(new.mesh.point(site))));
        let factors =
            solve(matrix, std::array::from_fn(|k| *[own.x, own.y].get(k).unwrap_or(&0.0)));
        for (term, (weight, basis)) in terms.iter_mut().zip(samples) {
            term.1 = weight * factors.iter().zip(basis).map(|(a, b)| a * b).sum::<f64>();
        }
    }

    /// With them, the old edge that each new one is, or `NONE`.
    pub(super) fn edge_weights(
        &self,
        cells: &Transfer,
        quantity: Quantity,
    ) -> Result<(Weights, Vec<u32>)> {
        let (count, context) = (self.new.count(Kind::Edge), self.remapping.context);
        let pace = &context.pace("remap");
        let same = pace.collect(count, |edge| self.same_edge(edge as u32))?;
        let changed = same.iter().filter(|same| same.is_none()).count();
        context.ensure_room(count + USUAL_TERMS * changed, 2 * size_of::<Term>(), "weights")?;
        let weights = Weights::new(count, pace, |edge, terms| match same[edge] {
            Some((old, is_along)) => {
                terms.push((old, if is_along || quantity == Quantity::Scalar { 1.0 } else { -1.0 }))
            }
            None => self.fit(edge as u32, cells, quantity, terms),
        })?;
        Ok((weights, same.into_iter().map(|same| same.map_or(NONE, |same| same.0)).collect()))
    }
}
