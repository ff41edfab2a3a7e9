//! What a mesh consists of. Its fields are private to this file, so that no cache can go stale.

use std::sync::{Arc, OnceLock};

use super::dual::RimFans;
use super::{Attributes, Edges, Extremes};
use crate::context::{Context, Pace};
use crate::error::Result;
use crate::geometry::{Site, Surface};
use crate::topology::{PerVertex, Topology};

/// The weighted points and their triangles.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Triangulation {
    pub surface: Surface,
    pub sites: PerVertex<Site>,
    /// Without vacant slots. A labelled edge is a constraint.
    pub topology: Topology,
}

/// What is computed from a triangulation when it is first wanted.
#[derive(Clone, Debug, Default)]
struct Caches {
    edges: OnceLock<Edges>,
    extremes: OnceLock<Extremes>,
    rim_fans: OnceLock<RimFans>,
}

/// A regular triangulation of weighted points, and with it their power diagram.
///
/// Triangles run counter-clockwise and indices start at 0.
#[derive(Clone, Debug)]
pub struct Mesh {
    /// Copies share it until one of them is edited, so a grid does not double the memory.
    triangulation: Arc<Triangulation>,
    caches: Caches,
    pub(crate) attributes: Attributes,
}

impl Mesh {
    /// A mesh with no tags, pins or history.
    pub(crate) fn new(surface: Surface, sites: PerVertex<Site>, topology: Topology) -> Self {
        Self {
            attributes: Attributes::plain(sites.len()),
            triangulation: Arc::new(Triangulation { surface, sites, topology }),
            caches: Caches::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn surface(&self) -> Surface {
        self.triangulation.surface
    }

    #[inline(always)]
    pub(crate) fn sites(&self) -> &PerVertex<Site> {
        &self.triangulation.sites
    }

    #[inline(always)]
    pub(crate) fn topology(&self) -> &Topology {
        &self.triangulation.topology
    }

    pub(crate) fn triangulation(&self) -> &Triangulation {
        &self.triangulation
    }

    pub(crate) fn into_triangulation(self) -> Triangulation {
        Arc::unwrap_or_clone(self.triangulation)
    }

    /// A copy that is cheap, as it shares the triangulation and has no caches.
    pub(crate) fn shared(&self) -> Self {
        let triangulation = Arc::clone(&self.triangulation);
        Self { triangulation, caches: Caches::default(), attributes: self.attributes.clone() }
    }

    /// Starts each vertex's fan where reading the mesh from a file would, so that its grid has the
    /// same numbering before and after. No cache depends on that.
    pub(crate) fn anchor_plainly(&mut self) {
        let anchors = self.topology().plain_anchors();
        if anchors.0 != self.topology().anchors.0 {
            Arc::make_mut(&mut self.triangulation).topology.anchors = anchors;
        }
    }

    /// The only way to change the triangulation.
    pub(crate) fn edit(&mut self) -> &mut Triangulation {
        (self.caches, self.attributes.unflipped) = Default::default();
        Arc::make_mut(&mut self.triangulation)
    }

    pub(crate) fn edges(&self) -> &Edges {
        self.caches.edges.get_or_init(|| Edges::number(self.topology()))
    }

    pub(super) fn rim_fans(&self) -> &RimFans {
        self.caches.rim_fans.get_or_init(|| RimFans::of(self.topology()))
    }

    pub(crate) fn paced_worst(&self, pace: &Pace) -> Result<Extremes> {
        if let Some(&known) = self.caches.extremes.get() {
            return Ok(known);
        }
        let found = Extremes::of_mesh(self, pace)?;
        Ok(*self.caches.extremes.get_or_init(|| found))
    }

    pub(crate) fn worst(&self, threads: usize) -> Extremes {
        let context = Context { wanted_threads: threads, ..Context::default() };
        self.paced_worst(&context.pace("")).expect("there is no callback to cancel it")
    }
}
