//! Brings a mesh whose sizes are far from the spacing near to it. One split or collapse at a time
//! seldom lowers the energy there, so these are made in bulk and smoothed afterwards.

use super::Search;
use super::kernel::Energy;
use crate::error::Result;
use crate::memory;
use crate::optimise::workspace::{AWAKE, MOVED, Workspace};
use crate::optimise::{Fit, Run};
use crate::options::Mode;
use crate::topology::{HalfEdge, PerFace, PerVertex, VertexId, face_of, previous, sides};
use crate::triangulate::{can_flip, irregular, is_regular};

const MAX_PASSES: u32 = 60;
/// For each triangle, while the workspace's lists grow.
const GROWING_BYTES: usize = memory::growing::<[u8; Workspace::TRIANGLE_BYTES]>()
    + memory::growing::<(f64, HalfEdge, [VertexId; 2])>() * 3 / 2;
/// Edges outside this range of relative lengths are split or collapsed whatever the vertex count.
const BAND: std::ops::Range<f64> = 0.6..1.6;

/// Edges over this length are all split in one pass, which keeps the lattice that they form.
const HALVED_ABOVE: f64 = 1.75;
/// A pass that changes edges at no more than this share of the triangles is the last.
const SETTLED: f64 = 0.004;
/// An edge within `BAND` is changed only if it is off by this share in the way that the count is.
const SLACK: f64 = 0.08;

pub(in crate::optimise) fn resize(mesh: &mut Workspace, run: &mut Run) -> Result<()> {
    // Without weights, flips can always restore regularity. Those that must fit a frozen collar's shrink with the edges instead.
    let mut plan = run.task.plan;
    if run.task.holds.frozen.is_empty() {
        mesh.nodes.iter_mut().filter(|node| !node.frozen).for_each(|node| node.site.weight = 0.0);
        plan.mode = Mode::Primal;
    }
    let gentle = Energy { stiffness: 1.0, ..Energy::for_run(run) };
    for pass in 0..MAX_PASSES {
        run.task.context.progress("resize", f64::from(pass) / f64::from(MAX_PASSES))?;
        let fit = Fit::of(mesh, &run.pace(0.0))?;
        if fit.needs_more_faces() {
            run.task.settings.check_size(0.5 * fit.wanted)?;
        }
        memory::ensure(fit.wanted.max(fit.faces) as usize, GROWING_BYTES, "triangles")?;
        let changes = split_and_collapse(mesh, run, 0.5 * (fit.wanted - fit.faces));
        run.refresh_spacing(mesh)?;
        run.follow_coast(mesh, false)?;
        mesh.mark_all(AWAKE | MOVED);
        for _ in 0..3 {
            flip_to_regular(mesh);
            Search::new(mesh, &run.lines, &plan, gentle).sweeps(2, 1e-3);
            run.task.context.progress("resize", f64::from(pass) / f64::from(MAX_PASSES))?;
        }
        run.refresh_spacing(mesh)?;
        if changes as f64 <= SETTLED * fit.faces && !fit.has_long_edges() || changes == 0 {
            break;
        }
    }
    run.follow_coast(mesh, true)?;
    if plan.keeps_channels {
        reopen_channels(mesh, run);
    }
    mesh.failures = PerFace::filled(0.0, mesh.topology.faces.len());
    mesh.mark_all(AWAKE | MOVED);
    Ok(())
}

/// No later move could undo a flip at a frozen vertex, so those edges are left to the relaxation.
fn flip_to_regular(mesh: &mut Workspace) {
    let (surface, nodes) = (mesh.surface, &mesh.nodes);
    let mut pending =
        mesh.topology.sides_where(1, irregular(surface, &mesh.topology, |v| nodes[v].site));
    while let Some(edge) = pending.pop() {
        let (topology, site) = (&mesh.topology, |vertex| mesh.site(vertex));
        if !is_regular(surface, topology, site, edge)
            && can_flip(surface, topology, site, edge)
            && mesh.is_editable(edge)
        {
            let faces = [Some(edge), topology.twin(edge)].into_iter().flatten().map(face_of);
            pending.extend(faces.flat_map(sides));
            mesh.topology.flip(edge);
        }
    }
}

/// Flips for regularity do not ask whether they shut a channel to whole cells.
fn reopen_channels(mesh: &mut Workspace, run: &Run) {
    for edge in
        Vec::from_iter(mesh.topology.narrows().into_iter().map(|edge| mesh.topology.ends(edge)))
    {
        let crossing =
            mesh.topology.fan(edge[0]).find(|&spoke| mesh.topology.target(spoke) == edge[1]);
        crossing
            .filter(|&edge| mesh.is_editable(edge))
            .and_then(|edge| mesh.split(&run.lines, edge));
    }
}

/// Changes the edges that fit worst, at most one at a vertex unless they are to be halved, and more of one kind while
/// `lacking` says that there are too few vertices or too many. Returns the number changed.
fn split_and_collapse(mesh: &mut Workspace, run: &Run, mut lacking: f64) -> usize {
    let mut edges: Vec<_> = mesh
        .topology
        .edges()
        .map(|edge| (mesh.relative_length(edge), edge, mesh.topology.ends(edge)))
        .filter(|&(length, ..)| {
            !BAND.contains(&length) || (length - 1.0) * lacking.signum() > SLACK
        })
        .collect();
    let misfit = |length: f64| length.min(HALVED_ABOVE).max(1.0 / length);
    edges.sort_by(|a, b| misfit(b.0).total_cmp(&misfit(a.0)));
    let mut touched = PerVertex::filled(false, mesh.nodes.len());
    let mut changes = 0;
    for (length, mut edge, ends) in edges {
        let is_halved = length > HALVED_ABOVE && mesh.topology.is_used(ends[0]);
        if is_halved {
            // Splits beside it have given it another number.
            let is_same = |&spoke: &HalfEdge| mesh.topology.target(spoke) == ends[1];
            edge = mesh.topology.fan(ends[0]).find(is_same).unwrap_or(edge);
        }
        let grows = length > 1.0;
        let is_needed =
            !BAND.contains(&length) || if grows { lacking > 0.5 } else { lacking < -0.5 };
        let is_current =
            mesh.topology.ends(edge) == ends && (is_halved || ends.iter().all(|&v| !touched[v]));
        let is_allowed = if grows { run.task.plan.may_split } else { run.task.plan.may_merge };
        if !is_allowed || !is_needed || !is_current || !mesh.is_editable(edge) {
            continue;
        }
        let start = mesh.checkpoint();
        let vertex = match grows {
            true => mesh.split(&run.lines, edge).map(|spoke| mesh.topology.target(spoke)),
            false => mesh.collapse(&run.lines, edge),
        };
        let is_sound = |spoke: HalfEdge| {
            let is_short_enough = |e: HalfEdge| grows || mesh.relative_length(e) < BAND.end;
            mesh.triangle(face_of(spoke)).qt() > if grows { 1e-4 } else { 0.1 }
                && is_short_enough(spoke)
                && is_short_enough(previous(spoke))
                && !(run.task.plan.keeps_channels
                    && mesh.has_narrows_at(mesh.topology.target(spoke)))
        };
        if vertex.is_some_and(|vertex| mesh.topology.fan(vertex).all(is_sound)) {
            mesh.keep(start);
            ends.iter().for_each(|&v| touched[v] = true);
            lacking += if grows { -1.0 } else { 1.0 };
            changes += 1;
        } else {
            mesh.undo(start);
        }
    }
    changes
}
