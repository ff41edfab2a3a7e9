//! Coarsens the caller's mesh by making it anew. Its coast has features that the new spacing has no
//! room for, so that is cleaned as a domain's would be.

use std::collections::{BTreeMap, BTreeSet};

use super::audit::LineEdges;
use super::draft::Draft;
use super::{channels, estimate};
use crate::context::Context;
use crate::domain::{Domain, Hold, LAND, LONGEST_RIGID, Outline, Polyline, Rules};
use crate::error::{ErrorKind, Result, warning};
use crate::geometry::{EARTH_RADIUS, Point, Projection, Surface};
use crate::mesh::{Holds, Mesh};
use crate::optimise::Origin;
use crate::options::{Boundary, Key, Mode, Settings, SmallFeatures};
use crate::spacing::FittedSpacing;
use crate::topology::{HalfEdge, Id, Label, VertexId, face_of};

/// A mesh that is to have under this share of its triangles is coarsened.
const FEWER: f64 = 0.87;
/// So is one in which this share of the lines' edges are under so many spacings.
const SHORT_SHARE: f64 = 0.15;
const FAR_TOO_SHORT: f64 = 0.5;
/// The sizes are judged from about so many triangles.
const SAMPLES: usize = 5000;

/// `None` if the mesh is not to be coarser, or must be changed in place.
pub(super) fn anew(
    input: &Mesh,
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<Option<Mesh>> {
    if !may_clean(input, settings) {
        return Ok(None);
    }
    // A list holds its first node, which would keep an island from making room.
    let mut input = input.shared();
    let (islands, input) = (input.take_island_lists(), &input);
    let (lines, holds) = (input.topology().bound_edges(context.threads()), holds(input, settings));
    let is_long = |&[a, b]: &[VertexId; 2]| {
        let [a, b] = [a, b].map(|end| input.point(end));
        spacing.at(a).is_ok_and(|length| input.surface().distance(a, b) > LONGEST_RIGID * length)
    };
    if !is_to_be_coarser(input, &lines, spacing)? || holds.edges.iter().any(is_long) {
        return Ok(None);
    }
    let draft = match first_mesh(input, &lines, &holds, spacing, settings, context) {
        // Cleaning needs land with some width, and a sea that the spacing can resolve.
        Err(error) if is_unfit_for_cleaning(error.kind()) => return Ok(None),
        draft => draft?,
    };
    let (mesh, origins) = (&draft.mesh, origins_of(input, &holds));
    let inputs = mesh.sites().iter().map(|site| origins(site.point)).collect();
    let first_holds = holds.renamed(&inputs);
    let draft = draft.optimised(Origin::Front, &first_holds, spacing, settings, context)?;
    let mut mesh = draft.finish(true, spacing, settings, context)?;

    let inputs = mesh.sites().iter().map(|site| origins(site.point)).collect();
    mesh.attributes.input_vertices = inputs;
    let tag = |&old: &VertexId| input.attributes.vertex_tags.get(old.index()).copied().unwrap_or(0);
    mesh.attributes.vertex_tags = mesh.attributes.input_vertices.iter().map(tag).collect();
    let changes = std::mem::take(&mut mesh.attributes.changes);
    mesh.inherit(input, context)?;
    mesh.attributes.changes.extend(changes);
    if settings.is_for_cells() {
        crate::grid::cull_generated(&mut mesh, settings, context)?;
    }
    if let Some(model) = islands.first() {
        mesh.list_islands_like(model);
    }
    warn_of_moved_coast(&mesh, input, &lines, spacing, settings, context)?;
    Ok(Some(mesh))
}

fn is_unfit_for_cleaning(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::Domain | ErrorKind::Spacing | ErrorKind::Unsupported)
}

/// Whether the caller lets lines move freely, and the mesh has nothing that only edits can carry.
fn may_clean(input: &Mesh, settings: &Settings) -> bool {
    let attributes = &input.attributes;
    let is_tagged = |(vertex, &tag): (VertexId, &i32)| tag != 0 && !attributes.pinned[vertex];
    settings.boundary == Boundary::Slide
        && !settings.is_given(Key::BoundaryTolerance)
        && settings.mode != Mode::Dual
        && settings.split
        && settings.merge
        && !matches!(input.surface(), Surface::Periodic(_))
        && attributes.land.is_empty()
        && !attributes.vertex_tags.entries().any(is_tagged)
        && input.topology().faces.iter().all(|face| face.tag != LAND)
        && input.topology().rim().next().is_some()
}

/// Those of the boundary lists, with the pins and the vertices at which the rim touches itself.
fn holds(input: &Mesh, settings: &Settings) -> Holds {
    let (mut holds, topology, mut seen) =
        (input.holds(settings), input.topology(), BTreeSet::new());
    let pinches = topology.rim().map(|edge| topology.origin(edge)).filter(|&v| !seen.insert(v));
    let pins = input.sites().ids().filter(|&v| input.attributes.pinned[v] && topology.is_used(v));
    holds.vertices.extend(pinches.chain(pins));
    holds
}

/// Tells which held vertex of the input is at a point, if any is.
fn origins_of(input: &Mesh, holds: &Holds) -> impl Fn(Point) -> VertexId + use<> {
    let held = BTreeMap::from_iter(holds.vertices.iter().map(|&v| (input.point(v).key(), v)));
    move |point| held.get(&point.key()).copied().unwrap_or(VertexId::NONE)
}

fn is_to_be_coarser(input: &Mesh, lines: &[HalfEdge], spacing: &FittedSpacing) -> Result<bool> {
    let faces = input.topology().faces.ids().step_by(input.triangle_count().div_ceil(SAMPLES));
    let (mut wanted, mut short) = (0.0, 0.0);
    for face in faces.clone() {
        wanted += 2.0 * estimate::vertices_in(input.area(face), spacing.at(input.centroid(face))?);
    }
    let share = wanted / faces.count() as f64;
    for &edge in lines {
        short += f64::from(input.length(edge) < FAR_TOO_SHORT * spacing.at(input.midpoint(edge))?);
    }
    Ok(share < FEWER || short > SHORT_SHARE * lines.len() as f64)
}

/// The plane in which a mesh on a sphere is cleaned.
fn projection(input: &Mesh, settings: &Settings) -> Result<Option<Projection>> {
    let south_pole = input.point_at(Point::new(0.0, -90.0));
    let is_pole_wet = input.placement(&input.locator(), south_pole, None).is_inside;
    let rim = input.topology().rim().map(|edge| input.end_points(edge).map(Point::lonlat));
    Domain::within_rim(rim, is_pole_wet).projection(settings)
}

/// The held vertices are in it bit for bit.
fn first_mesh(
    input: &Mesh,
    lines: &[HalfEdge],
    holds: &Holds,
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<Draft> {
    let (topology, earths) = (input.topology(), input.radius().map(|radius| radius / EARTH_RADIUS));
    let lifting = earths.map(|_| projection(input, settings)).transpose()?.flatten();
    let spacing = &lifting
        .zip(earths)
        .map_or(spacing.clone(), |(way, earths)| spacing.projected(way, earths));
    let flat = |vertex| {
        lifting.map_or(input.point(vertex), |way| way.forward(input.point(vertex).lonlat()))
    };

    // Lines of one tag must share a label, or their every vertex would be a junction.
    let mut labels = BTreeMap::new();
    let mut polyline = |edge: HalfEdge| {
        let (given, count) = (topology.label(edge), labels.len());
        let label = Label::forward(
            *labels.entry(given.line().map(|_| input.edge_tag(edge))).or_insert(count),
        );
        let tag = |side: HalfEdge| topology.face(face_of(side)).tag;
        Polyline {
            points: topology.ends(edge).map(flat).into(),
            label: if given.is_free() || given.is_forward() { label } else { label.reversed() },
            regions: [tag(edge), topology.twin(edge).map_or(LAND, tag)],
        }
    };
    let polylines = lines.iter().map(|&edge| polyline(edge)).collect();
    let mut line_tags = vec![None; labels.len()];
    labels.into_iter().for_each(|(tag, line)| line_tags[line] = tag);
    let pinned = holds.vertices.iter().map(|&vertex| flat(vertex)).collect();
    let projection = lifting.or(input.attributes.projection);
    let given = Outline { polylines, pinned, line_tags, projection, ..Outline::default() };

    let mut chart = given.sample(spacing, context)?;
    let rigid = BTreeSet::from_iter(holds.edges.iter().flatten().map(|&vertex| flat(vertex).key()));
    for (hold, point) in chart.holds.iter_mut().zip(&chart.mesh.points) {
        if rigid.contains(&point.key()) {
            *hold = Hold::Rigid;
        }
    }
    estimate::vertices(&chart, spacing, settings, context)?;
    let rules = Rules {
        keeps_small_features: settings.small_features != Some(SmallFeatures::Drop),
        is_true_coast: false,
        ..Rules::of(settings)
    };
    let mut draft = Draft::of(
        &chart.clean(rules, spacing, settings, context)?,
        &[],
        spacing,
        settings,
        context,
    )?;
    if let Some(earths) = earths {
        let exact =
            BTreeMap::from_iter(holds.vertices.iter().map(|&v| (flat(v).key(), input.point(v))));
        let held = Vec::from_iter(
            draft
                .mesh
                .sites()
                .entries()
                .filter_map(|(v, site)| Some((v, *exact.get(&site.point.key())?))),
        );
        draft.lift(earths, context)?;
        let lifted = draft.mesh.edit();
        lifted.surface = input.surface();
        held.into_iter().for_each(|(vertex, point)| lifted.sites[vertex].point = point);
    }
    if settings.is_for_cells() {
        channels::open(&mut draft.mesh);
    }
    Ok(draft)
}

fn warn_of_moved_coast(
    mesh: &Mesh,
    input: &Mesh,
    lines: &[HalfEdge],
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let (edges, mut moved) = (LineEdges::of(mesh), Vec::new());
    for point in lines.iter().map(|&edge| input.end_points(edge)[0]) {
        let reach = settings.boundary_tolerance * spacing.at(point)?;
        moved.extend(edges.within(reach, point).next().is_none().then(|| input.place(point)));
    }
    if let Some(&first) = moved.first() {
        let [new, old] = [mesh, input]
            .map(|of| of.topology().faces.ids().map(|face| of.area(face)).sum::<f64>());
        context.warn(warning!(CoastChanged, at: first, "the coast was cleaned to make room for the spacing, and passes further than boundary_tolerance from {} of its old vertices; the first is at {}; the mesh has {:.2} times its old area; set boundary_tolerance to forbid that", moved.len(), first, new / old));
    }
    Ok(())
}
