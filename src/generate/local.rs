//! Changes one place of the caller's mesh: it is taken out with a frozen collar, optimised or
//! refined, and grafted back. Nothing else is computed anew, so nothing else can change.

use super::audit;
use crate::context::Context;
use crate::domain::{Domain, RIM_CELL_DEPTH};
use crate::error::{Result, bail, warning};
use crate::mesh::{Excerpt, Holds, Mesh};
use crate::optimise::{self, Coast, Place};
use crate::options::{Boundary, Key, Mode, Settings};
use crate::spacing::{Bathymetry, Confines, FittedSpacing, Spacing};
use crate::topology::{Id, PerVertex, VertexId};
use crate::{depths, grid};

/// So many rings of vertices round a region may change with it.
const FREE_RINGS: usize = 2;
/// Refining starts where the spacing is under this share of the mesh's own, and spreads while it is
/// under the second. A mesh that was made for a spacing strays less than the first from it.
const STARTS_BELOW: f64 = 0.8;
const SPREADS_BELOW: f64 = 0.92;
/// Without the option `gradient`, new sizes lead into the old ones at this slope. That takes five old rings at most.
const GRADIENT: f64 = 0.2;
/// The triangles beside an edge that cannot be split are at least this share of its length.
const BESIDE_HELD_EDGE: f64 = 0.85;
/// A region is too tight if the grading leaves it under this share of the triangles that the spacing asks
/// for, or keeps the edges this many times as long where the spacing is finest.
const LEAST_SHARE: f64 = 0.5;
const MOST_STRETCH: f64 = 1.25;
/// The rim follows a coast if it is within so many spacings of it.
const ON_COAST: f64 = 1.0;

/// Where a mesh may change, and what its new vertices follow.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Local<'a> {
    /// For each vertex, whether it is in the region. Without it, any may change.
    pub within: Option<&'a [bool]>,
    /// The true coast, to which refining draws the rim.
    pub coast: Option<&'a Domain>,
    /// It gives the depths of the vertices that are new or have moved.
    pub bathymetry: Option<&'a Bathymetry>,
}

impl<'a> Local<'a> {
    /// The vertices that are true in a mask, such as one from [`Mesh::within`].
    pub fn within(mask: &'a [bool]) -> Self {
        Self { within: Some(mask), ..Self::default() }
    }
}

/// The neighbours of some vertices that pass a test join them. Gives those that did.
fn spread(
    mesh: &Mesh,
    front: &[VertexId],
    members: &mut PerVertex<bool>,
    may_join: impl Fn(VertexId) -> bool,
) -> Vec<VertexId> {
    let ends = front.iter().flat_map(|&v| mesh.spokes(v)).flat_map(|e| mesh.topology().ends(e));
    Vec::from_iter(ends.filter(|&end| may_join(end) && !std::mem::replace(&mut members[end], true)))
}

fn members_of(set: &PerVertex<bool>) -> Vec<VertexId> {
    set.ids().filter(|&vertex| set[vertex]).collect()
}

/// An excerpt round the vertices that are to change.
struct Worksite<'a> {
    host: &'a Mesh,
    excerpt: Excerpt,
    /// Its holds, with its frozen collar.
    holds: Holds,
    /// For each of its vertices, whether it was asked to change, and whether it is in the last ring that may.
    is_asked: PerVertex<bool>,
    is_last: PerVertex<bool>,
    settings: &'a Settings,
    context: &'a Context,
}

impl<'a> Worksite<'a> {
    fn new(
        host: &'a Mesh,
        asked: &PerVertex<bool>,
        settings: &'a Settings,
        context: &'a Context,
    ) -> Result<Self> {
        if settings.mode == Mode::Primal && host.has_weights() {
            bail!(Option, name: Key::Mode.name(), "the mesh has weights, which mode=primal would change everywhere; set mode to coupled, or first optimise all of it");
        }
        let (mut free, mut last) = (asked.clone(), members_of(asked));
        for _ in 0..FREE_RINGS {
            last = spread(host, &last, &mut free, |_| true);
        }
        // The first frozen ring has all its triangles, so that its cells and edges can be judged.
        let mut whole = free.clone();
        spread(host, &last, &mut whole, |_| true);
        context.progress("optimise", 0.0)?;
        let excerpt = host.excerpt(|vertex| whole[vertex]);
        let hosts = &excerpt.mesh.attributes.input_vertices;
        let frozen = hosts.ids().filter(|&vertex| !free[hosts[vertex]]).collect();
        let holds = Holds { frozen, ..host.holds(settings).renamed(hosts) };
        last.sort_unstable();
        let is_last = hosts.iter().map(|old| last.binary_search(old).is_ok()).collect();
        let is_asked = hosts.iter().map(|&old| asked[old]).collect();
        Ok(Self { host, excerpt, holds, is_asked, is_last, settings, context })
    }

    fn place(&self) -> Place<'_> {
        let Self { host, settings, context, .. } = *self;
        Place { excerpt: &self.excerpt.mesh, host, holds: &self.holds, settings, context }
    }

    /// The spacing, as far as it leaves room to grade into the collar and into edges that are held.
    fn confined(
        &self,
        asked: &FittedSpacing,
        sizes: &PerVertex<f64>,
        only_refines: bool,
    ) -> Result<FittedSpacing> {
        let (mesh, topology) = (&self.excerpt.mesh, self.excerpt.mesh.topology());
        let sizes =
            PerVertex::from_iter(mesh.attributes.input_vertices.iter().map(|&old| sizes[old]));
        let stays = |vertex: VertexId| self.is_last[vertex] || self.holds.frozen.contains(&vertex);
        let mut kept = PerVertex::from_iter(sizes.ids().map(|v| stays(v).then_some(sizes[v])));
        let is_held = |&edge: &_| {
            self.settings.boundary == Boundary::Fixed || self.holds.has_edge(topology.ends(edge))
        };
        for edge in topology.bound_edges(1).into_iter().filter(is_held) {
            let least = BESIDE_HELD_EDGE * mesh.length(edge);
            for end in topology.ends(edge).into_iter().filter(|&end| !stays(end)) {
                kept[end] = Some(kept[end].map_or(least, |size| size.max(least)));
            }
        }
        let gradient = self.settings.gradient.unwrap_or(GRADIENT);
        let confines =
            Confines::new(mesh, &kept, only_refines.then_some(sizes), gradient, self.context)?;
        let spacing = asked.within(confines);
        self.warn_if_tight(asked, &spacing)?;
        Ok(spacing)
    }

    fn warn_if_tight(&self, asked: &FittedSpacing, given: &FittedSpacing) -> Result<()> {
        let (mesh, mut counts, mut finest) = (&self.excerpt.mesh, [0.0; 2], None);
        for vertex in self.context.pace("spacing").over(members_of(&self.is_asked)) {
            let point = mesh.point(vertex);
            let (sizes, area) =
                ([asked.at(point)?, given.at(point)?], mesh.cell_area(vertex).abs());
            counts = [0, 1].map(|k| counts[k] + area / (sizes[k] * sizes[k]));
            if finest.is_none_or(|(least, _)| sizes < least) {
                finest = Some((sizes, point));
            }
        }
        let Some(([wanted, least], point)) = finest else { return Ok(()) };
        let (share, place) = (counts[1] / counts[0], self.host.place(point));
        if !(LEAST_SHARE..1.0 / LEAST_SHARE).contains(&share) || least > MOST_STRETCH * wanted {
            self.context.warn(warning!(RegionTooTight, at: place, name: "within", "the region is too tight to grade from the spacing into the rest of the mesh, or into edges that are held, so it gets {:.0}% of the triangles that were asked for; at {}, where the spacing is finest, edges are {:.1} times as long; widen the region, or raise gradient", 100.0 * share, place, least / wanted));
        }
        Ok(())
    }

    /// The host with a patch in the excerpt's place.
    fn deliver(
        &self,
        patch: &Mesh,
        spacing: Option<&FittedSpacing>,
        local: Local,
        call: &str,
    ) -> Result<Mesh> {
        let Self { host, settings, context, .. } = *self;
        let mut mesh = host.grafted(&self.excerpt, patch, context)?;
        let is_changed = mesh.moved_from(host);
        audit::of_improved(&mesh, host, |vertex| is_changed[vertex], spacing, settings, context)?;
        if let Some((spacing, least)) = spacing.zip(host.least_spacing()) {
            mesh.note_refinement(least, &is_changed, |point| spacing.at(point))?;
        }
        depths::renew(&mut mesh, &is_changed, local.bathymetry, settings, context)?;
        finished(mesh, host, call, settings, context)
    }

    fn coast(&self, domain: &Domain) -> Result<Coast> {
        let Self { host, settings, context, .. } = *self;
        let (topology, own) = (host.topology(), &self.excerpt.mesh.attributes.input_vertices);
        let is_other =
            |&edge: &_| topology.ends(edge).iter().any(|end| own.binary_search(end).is_err());
        let others = topology.rim().filter(is_other).map(|edge| host.end_points(edge)).collect();
        let setback = if settings.is_for_cells() { RIM_CELL_DEPTH } else { 0.0 };
        Ok(Coast::new(host.surface(), domain.coast_on(host, settings, context)?, others, setback))
    }

    fn warn_of_missed_coast(
        &self,
        patch: &Mesh,
        coast: &Coast,
        spacing: &FittedSpacing,
    ) -> Result<()> {
        let (topology, mut missed) = (patch.topology(), Vec::new());
        for edge in topology.rim().filter(|&edge| patch.edge_tag(edge) != self.settings.open_tag) {
            let [from, to] = patch.end_points(edge);
            let (length, heading) = (spacing.at(from)?, patch.surface().offset(from, to));
            let is_new = patch.attributes.input_vertices[topology.origin(edge)] == VertexId::NONE;
            if is_new && coast.way_from(from, heading, length, ON_COAST * length).is_none() {
                missed.push(self.host.place(from));
            }
        }
        if let Some(&first) = missed.first() {
            self.context.warn(warning!(CoastMissed, at: first, "{} new vertices of the rim are over a spacing from the coast, which is too far from the old rim or too ragged there; the first is at {}", missed.len(), first));
        }
        Ok(())
    }
}

fn finished(
    mut mesh: Mesh,
    input: &Mesh,
    call: &str,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    mesh.trace_descent(input, context.threads());
    mesh.keep_unflipped(input);
    grid::keep_numbering(&mut mesh, input, settings, context)?;
    mesh.record(call, settings);
    Ok(mesh)
}

/// A spacing need cover only the region.
fn fitted(
    spacing: &Spacing,
    input: &Mesh,
    region: Option<&PerVertex<bool>>,
    settings: &Settings,
    context: &Context,
) -> Result<FittedSpacing> {
    let mut settings = settings.clone();
    if settings.gradient.is_none() {
        settings.overrule(Key::Gradient, GRADIENT, "", &context.muted())?;
    }
    let excerpt = region.map(|region| input.excerpt(|vertex| region[vertex]).mesh);
    spacing.fitted_to_mesh(excerpt.as_ref().unwrap_or(input), &settings, context)
}

/// The settings, with the cells that the mesh was made for unless the caller chose.
fn suited_to(input: &Mesh, settings: &Settings, context: &Context) -> Result<Settings> {
    let mut settings = settings.clone();
    if settings.cells.is_none() && input.attributes.is_of_whole_cells() {
        settings.overrule(Key::Cells, "whole", "", context)?;
    }
    optimise::warn_of_idle_settings(&settings, context);
    settings.warn_of_idle(&[Key::SmallFeatures], "the coast is not being cleaned", context);
    Ok(settings)
}

pub(crate) fn improve_within(
    input: &Mesh,
    spacing: Option<&Spacing>,
    local: Local,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    if local.coast.is_some() {
        bail!(Argument, name: "coast", "only refining follows a coast; refine the mesh, or give none");
    }
    input.ensure_room_with_threads(Mesh::COPY_BYTES, context)?;
    let everywhere = vec![true; input.vertex_count()];
    let region = input.mask(local.within.unwrap_or(&everywhere))?;
    let settings = &suited_to(input, settings, context)?;
    let site = Worksite::new(input, &region, settings, context)?;
    let confine = |spacing| {
        let asked = fitted(spacing, input, Some(&region), settings, context)?;
        site.confined(&asked, &input.triangulation().own_sizes(&context.pace("spacing"))?, false)
    };
    let spacing = spacing.map(confine).transpose()?;
    let patch = site.place().improve(spacing.as_ref())?;
    if patch.worst(1).poorly_staggered == 0 && patch.is_copy_of(&site.excerpt.mesh) {
        context.warn(warning!(
            NotImproved,
            "nothing in the region could be improved, so the mesh is as it was"
        ));
    }
    site.deliver(&patch, spacing.as_ref(), local, "optimise")
}

pub(crate) fn refine(
    input: &Mesh,
    spacing: &Spacing,
    local: Local,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    for (key, forbids) in [(Key::Mode, settings.mode == Mode::Dual), (Key::Split, !settings.split)]
    {
        if forbids {
            bail!(Option, name: key.name(), "refining adds vertices, which this value of {} forbids; leave it at its default", key.name());
        }
    }
    input.ensure_room_with_threads(Mesh::COPY_BYTES, context)?;
    let mut settings = suited_to(input, settings, context)?;
    if !settings.is_given(Key::Mode) && settings.model.is_none() && !input.has_weights() {
        settings.overrule(Key::Mode, "primal", "", context)?;
    }
    let (settings, region) = (&settings, local.within.map(|mask| input.mask(mask)).transpose()?);
    let asked = fitted(spacing, input, region.as_ref(), settings, context)?;
    let sizes = input.triangulation().own_sizes(&context.pace("spacing"))?;
    let confined = asked.confined(context);
    let shares = confined.pace("spacing").try_collect(sizes.len(), 1.0, |index| {
        let vertex = VertexId::new(index);
        let may_change =
            region.as_ref().map_or(input.topology().is_used(vertex), |own| own[vertex]);
        Ok(if may_change { asked.at(input.point(vertex))? / sizes[vertex] } else { 1.0 })
    })?;
    let mut wanted = PerVertex::from_iter(shares.iter().map(|&share| share < STARTS_BELOW));
    let mut front = members_of(&wanted);
    if front.is_empty() {
        context.warn(warning!(NotImproved, "the spacing is nowhere under {STARTS_BELOW} times the mesh's own, so the mesh is as it was"));
        return finished(input.unchanged(), input, "refine", settings, context);
    }
    while !front.is_empty() {
        front = spread(input, &front, &mut wanted, |vertex| shares[vertex.index()] < SPREADS_BELOW);
    }

    let site = Worksite::new(input, &wanted, settings, context)?;
    let spacing = site.confined(&asked, &sizes, true)?;
    if local.coast.is_some() && settings.boundary == Boundary::Fixed {
        bail!(Option, name: Key::Boundary.name(), "boundary=fixed keeps the rim from following the coast; give only one of the two");
    }
    let coast = local.coast.map(|domain| site.coast(domain)).transpose()?;
    let patch = site.place().refine(&spacing, coast.as_ref())?;
    coast.iter().try_for_each(|coast| site.warn_of_missed_coast(&patch, coast, &spacing))?;
    site.deliver(&patch, Some(&spacing), local, "refine")
}
