//! A remapping that is made once, between two meshes or two grids.

mod arrays;
mod fit;
mod flow;

use std::fmt;
use std::sync::Arc;

use crate::context::Context;
use crate::error::{Result, bail};
use crate::grid::{Kind, View};
use crate::mesh::{Elements, Holders, Mesh, Remapping, Transfer, Weights};
use crate::options::{RemapMethod, Settings};
use flow::Flow;

/// Carries values from one mesh to another, or from one grid to another. It is independent of both.
#[derive(Clone)]
pub struct Remap(Arc<Content>);

struct Content {
    cells: Transfer,
    /// Only meshes have the first, and only grids the second.
    triangles: Option<Transfer>,
    edges: Option<Flow>,
}

impl fmt::Debug for Remap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = &self.0.cells;
        write!(f, "Remap({} cells to {})", cells.source_count, cells.kept.len())
    }
}

/// Two grids of the same sea.
pub(crate) struct Pair<'a> {
    pub old: View<'a>,
    pub new: View<'a>,
    remapping: Remapping<'a>,
}

impl<'a> Pair<'a> {
    pub fn new(old: View<'a>, new: View<'a>, context: &'a Context) -> Result<Self> {
        Ok(Self { old, new, remapping: Remapping::new(old.mesh, new.mesh, false, context)? })
    }

    fn cell_holders(&self) -> [Holders; 2] {
        [self.old.layout, self.new.layout].map(|layout| Holders {
            elements: layout.cells.iter().map(|site| site.0).collect(),
            rows: layout.cell_of.to_vec(),
        })
    }

    pub fn remap(&self, settings: &Settings) -> Result<Remap> {
        let method = settings.remap.unwrap_or(RemapMethod::Conservative);
        let holders = self.cell_holders();
        let cells =
            self.remapping.transfer_between(Elements::Vertices, &holders, method, settings.keep)?;
        let edges = Some(Flow::new(self, &cells, settings)?);
        self.remapping.warn_of_overhang()?;
        Ok(Remap(Arc::new(Content { cells, triangles: None, edges })))
    }

    /// For values at the cells' sites, the edges or the vertices, which are no amounts and no components of a flow.
    pub fn interpolation(&self, kind: Kind, remap: &Remap) -> Result<Weights> {
        let (elements, holders) = match kind {
            Kind::Edge => {
                return self.edge_weights(&remap.0.cells, fit::Quantity::Scalar).map(|both| both.0);
            }
            Kind::Cell => (Elements::Vertices, self.cell_holders()),
            Kind::Vertex => (
                Elements::Triangles,
                [self.old.layout, self.new.layout].map(|layout| Holders {
                    elements: layout.vertices.iter().map(|face| face.0).collect(),
                    rows: layout.vertex_of.to_vec(),
                }),
            ),
        };
        Ok(self.remapping.transfer_between(elements, &holders, RemapMethod::Linear, None)?.weights)
    }
}

impl Remap {
    pub(crate) fn of_meshes(
        from: &Mesh,
        to: &Mesh,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let (remapping, method) = (
            Remapping::new(from, to, false, context)?,
            settings.remap.unwrap_or(RemapMethod::Conservative),
        );
        let cells = remapping.transfer(Elements::Vertices, method, settings.keep)?;
        // The triangles cover what the cells do, so they would only repeat the warnings.
        let quiet = context.muted();
        let remapping = remapping.in_context(&quiet);
        let triangles = Some(remapping.transfer(Elements::Triangles, method, settings.keep)?);
        remapping.in_context(context).warn_of_overhang()?;
        Ok(Self(Arc::new(Content { cells, triangles, edges: None })))
    }

    fn triangle_transfer(&self) -> Result<&Transfer> {
        match &self.0.triangles {
            Some(transfer) => Ok(transfer),
            None => {
                bail!(Argument, name: "elements", "this remapping is between grids, which have values on cells and edges; for triangles, make one between their meshes")
            }
        }
    }

    fn flow(&self) -> Result<&Flow> {
        match &self.0.edges {
            Some(flow) => Ok(flow),
            None => {
                bail!(Argument, name: "elements", "this remapping is between meshes; for velocities on edges, make one between their grids")
            }
        }
    }

    pub(crate) fn cell_weights(&self) -> &Weights {
        &self.0.cells.weights
    }

    /// The number of new elements that a word stands for.
    pub(crate) fn count(&self, elements: &str) -> Result<usize> {
        Ok(match elements {
            "cells" => self.0.cells.kept.len(),
            "triangles" => self.triangle_transfer()?.kept.len(),
            "edges" => self.flow()?.kept.len(),
            _ => {
                bail!(Argument, name: "elements", "elements is \"{elements}\"; it must be \"cells\", \"triangles\" or \"edges\"")
            }
        })
    }

    pub(crate) fn apply(
        &self,
        elements: &str,
        values: &[f64],
        layers: usize,
        context: &Context,
    ) -> Result<Vec<f64>> {
        let (pace, _) = (&context.pace("remap"), self.count(elements)?);
        match elements {
            "cells" => self.0.cells.apply(values, layers, elements, pace),
            "triangles" => self.triangle_transfer()?.apply(values, layers, elements, pace),
            _ => self.flow()?.apply(values, layers, &self.0.cells, pace),
        }
    }
}
