//! Carries normal velocities to another grid. A fitted estimate has a divergence of its own, so the
//! gradient is taken off it that leaves the remapped divergence of the old flow.

use super::Pair;
use super::fit::Quantity;
use crate::context::{Context, Pace};
use crate::error::Result;
use crate::geometry::PointIndex;
use crate::grid::{Kind, View};
use crate::laplacian::{Laplacian, Solver};
use crate::mesh::{Transfer, Weights, check_layers};
use crate::options::Settings;
use crate::parallel;
use crate::topology::{Groups, Id, NONE, VertexId};

/// The share of the estimate's error in divergence that may be left.
const PRECISION: f64 = 1e-11;
/// An edge of the old boundary speaks for the new one within so many of its lengths.
const WITNESS_REACH: f64 = 3.0;

/// Whether water crosses an edge of the new boundary.
#[derive(Clone, Copy)]
enum Shore {
    /// It does unless the flow is exactly zero at this edge of the old boundary.
    Like(u32),
    Open,
    Wall,
}

/// A cell that has changed.
struct Node {
    cell: u32,
    area: f64,
    piece: VertexId,
}

/// An edge of the boundary that has changed.
struct Outlet {
    edge: u32,
    node: u32,
    /// Its length, signed so that a positive flux leaves.
    width: f64,
    shore: Shore,
}

pub(super) struct Flow {
    pub estimate: Weights,
    pub kept: Vec<u32>,
    old_edge_count: usize,
    old_divergence: Weights,
    nodes: Vec<Node>,
    /// What leaves each node, from the new velocities.
    outflows: Weights,
    /// Each edge between two nodes, with them and the inverse of their distance.
    links: Vec<(u32, [u32; 2], f64)>,
    outlets: Vec<Outlet>,
    solver: Solver,
}

impl View<'_> {
    /// The length of a cell's side, signed so that a positive flux leaves.
    fn width(&self, cell: u32, edge: u32) -> f64 {
        let length = self.layout.dv[edge as usize];
        if self.cells_on_edge(edge)[0] == cell { length } else { -length }
    }
}

impl Flow {
    pub fn new(pair: &Pair, cells: &Transfer, settings: &Settings) -> Result<Self> {
        let (Pair { old, new, remapping }, pace) = (pair, &pair.remapping.context.pace("remap"));
        let (estimate, kept) = pair.edge_weights(cells, Quantity::Normal)?;
        let old_divergence = Weights::new(old.count(Kind::Cell), pace, |cell, terms| {
            let (cell, area) = (cell as u32, old.area(cell as u32));
            terms.extend(old.edges_on_cell(cell).map(|edge| (edge, old.width(cell, edge) / area)))
        })?;
        let changed = Vec::from_iter(
            (0..).zip(&cells.kept).filter(|cell| *cell.1 == NONE).map(|cell| cell.0),
        );
        let mut node_of = vec![NONE; cells.kept.len()];
        (0..).zip(&changed).for_each(|(node, &cell)| node_of[cell as usize] = node);
        let outflows = Weights::new(changed.len(), pace, |node, terms| {
            terms.extend(
                new.edges_on_cell(changed[node]).map(|edge| (edge, new.width(changed[node], edge))),
            )
        })?;

        let old_shore = Vec::from_iter(
            pace.over(0..old.count(Kind::Edge) as u32).filter(|&e| old.is_boundary(e)),
        );
        let witnesses =
            PointIndex::new(old.mesh.surface(), old_shore.iter().map(|&e| old.middle_of_side(e)));
        let shore = |edge: u32| {
            let point = remapping.point(new.middle_of_side(edge));
            let is_near = |&other: &u32| {
                old.mesh.surface().distance(point, old.middle_of_side(other))
                    < WITNESS_REACH * old.dc(other)
            };
            let by_tag =
                || if new.edge_tag(edge) == settings.open_tag { Shore::Open } else { Shore::Wall };
            witnesses
                .nearest(point)
                .map(|found| old_shore[found])
                .filter(is_near)
                .map_or_else(by_tag, Shore::Like)
        };
        let (mut graph, mut pieces) = (Laplacian::default(), Groups::new(changed.len()));
        let (mut links, mut outlets) = (Vec::new(), Vec::new());
        for (node, &cell) in pace.over((0..).zip(&changed)) {
            for edge in new.edges_on_cell(cell) {
                let ends =
                    new.cells_on_edge(edge).map(|end| *node_of.get(end as usize).unwrap_or(&NONE));
                let (other, length) =
                    (ends[usize::from(ends[0] == node)], new.layout.dv[edge as usize]);
                if new.is_boundary(edge) && kept[edge as usize] == NONE {
                    outlets.push(Outlet {
                        edge,
                        node,
                        width: new.width(cell, edge),
                        shore: shore(edge),
                    });
                } else if other != NONE && length > 0.0 {
                    graph.link(other, length / new.dc(edge));
                    pieces.join(ends.map(VertexId));
                    links.extend((node < other).then(|| (edge, ends, 1.0 / new.dc(edge))));
                }
            }
            graph.finish_node();
        }
        pace.go_on()?;
        let node = |(node, &cell): (u32, &u32)| Node {
            cell,
            area: new.area(cell),
            piece: pieces.root(VertexId(node)),
        };
        let nodes = (0..).zip(&changed).map(node).collect();
        let (old_edge_count, solver) = (old.count(Kind::Edge), graph.solver(pace)?);
        Ok(Self {
            estimate,
            kept,
            old_edge_count,
            old_divergence,
            nodes,
            outflows,
            links,
            outlets,
            solver,
        })
    }

    pub fn apply(
        &self,
        values: &[f64],
        layers: usize,
        cells: &Transfer,
        pace: &Pace,
    ) -> Result<Vec<f64>> {
        check_layers(values, layers, self.old_edge_count, "edges")?;
        let (count, threads) = (self.kept.len(), pace.context.threads().min(layers));
        // A layer under way has about as much again in its divergence and its solver.
        pace.context.ensure_room(
            count.saturating_mul(layers + 4 * threads),
            size_of::<f64>(),
            "values",
        )?;
        if layers == 1 {
            return self.of_layer(|edge| values[edge], cells, pace);
        }
        let (mut remapped, quiet) = (vec![0.0; count * layers], Context::default());
        let of_layer = |layer| {
            self.of_layer(|edge| values[edge * layers + layer], cells, &quiet.pace("remap"))
        };
        parallel::stream(threads, layers, of_layer, |layer, flow| {
            remapped[layer..]
                .iter_mut()
                .step_by(layers)
                .zip(flow?)
                .for_each(|(slot, value)| *slot = value);
            pace.reach((layer + 1) as f64 / layers as f64)
        })?;
        Ok(remapped)
    }

    fn of_layer(
        &self,
        given: impl Fn(usize) -> f64 + Sync,
        cells: &Transfer,
        pace: &Pace,
    ) -> Result<Vec<f64>> {
        let old = |edge: usize| Some(given(edge)).filter(|value| !value.is_nan()).unwrap_or(0.0);
        let mut flow = pace.collect(self.kept.len(), |edge| self.estimate.sum(edge, old))?;
        let divergence =
            pace.collect(cells.source_count, |cell| self.old_divergence.sum(cell, old))?;
        let divergence = cells.apply(&divergence, 1, "cells", pace)?;
        let is_open = |outlet: &&Outlet| match outlet.shore {
            Shore::Like(edge) => old(edge as usize) != 0.0,
            shore => matches!(shore, Shore::Open),
        };
        self.outlets
            .iter()
            .filter(|outlet| !is_open(outlet))
            .for_each(|wall| flow[wall.edge as usize] = 0.0);
        let mut lacking = pace.collect(self.nodes.len(), |node| {
            let Node { cell, area, .. } = self.nodes[node];
            area * divergence[cell as usize] - self.outflows.sum(node, |edge| flow[edge])
        })?;

        // No gradient changes what leaves a piece. Its open boundary makes that up, or else all its cells alike.
        let (mut totals, piece) =
            (vec![[0.0; 3]; self.nodes.len()], |node: u32| self.nodes[node as usize].piece.index());
        for (node, lack) in self.nodes.iter().zip(&lacking) {
            let [total, area, _] = &mut totals[node.piece.index()];
            (*total, *area) = (*total + lack, *area + node.area);
        }
        self.outlets
            .iter()
            .filter(is_open)
            .for_each(|outlet| totals[piece(outlet.node)][2] += outlet.width.abs());
        for outlet in self.outlets.iter().filter(is_open).filter(|outlet| outlet.width != 0.0) {
            let [total, _, width] = totals[piece(outlet.node)];
            flow[outlet.edge as usize] += total / width * outlet.width.signum();
            lacking[outlet.node as usize] -= total / width * outlet.width.abs();
        }
        for (node, lack) in self.nodes.iter().zip(&mut lacking) {
            if let [total, area, 0.0] = totals[node.piece.index()] {
                *lack -= total * node.area / area;
            }
        }

        let potential = self.solver.solve(&lacking, PRECISION, pace)?;
        for &(edge, [first, second], per_length) in &self.links {
            flow[edge as usize] +=
                (potential[first as usize] - potential[second as usize]) * per_length;
        }
        for (value, &edge) in flow.iter_mut().zip(&self.kept).filter(|pair| *pair.1 != NONE) {
            *value = Some(given(edge as usize)).filter(|given| given.is_nan()).unwrap_or(*value);
        }
        Ok(flow)
    }
}
