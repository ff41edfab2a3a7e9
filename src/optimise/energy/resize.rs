//! Brings a mesh whose sizes are far from the spacing near to it. One split or collapse at a time
//! seldom lowers the energy there, so these are made in bulk and smoothed afterwards.

use super::Search;
use super::kernel::Energy;
use crate::error::Result;
use crate::memory;
use crate::optimise::workspace::{AWAKE, MOVED, Workspace};
use crate::optimise::{Job, Mode, Plan};
use crate::topology::{HalfEdge, PerFace, PerVertex, face_of, previous};
use crate::triangulate::regularise;

const MAX_PASSES: u32 = 60;
/// Edges outside this range of relative lengths are split or collapsed whatever the vertex count.
const BAND: std::ops::Range<f64> = 0.6..1.6;

pub(super) fn run(mesh: &mut Workspace, job: &Job, energy: Energy) -> Result<()> {
    if job.plan.mode == Mode::Dual || job.spacing.is_none() || !job.plan.may_misfit {
        return Ok(());
    }
    let census = Census::of(mesh, job, false)?;
    if (0.87..1.15).contains(&(census.wanted / census.faces))
        && census.misfits < 0.05 * census.faces
        && census.longest < 3.0
    {
        return Ok(());
    }
    // Without weights, flips can always restore regularity.
    mesh.nodes.iter_mut().filter(|node| !node.frozen).for_each(|node| node.site.weight = 0.0);
    let plan = Plan { mode: Mode::Primal, ..job.plan };
    let gentle = Energy { stiffness: 1.0, ..energy };
    for pass in 0..MAX_PASSES {
        job.options.progress("resize", f64::from(pass) / f64::from(MAX_PASSES))?;
        let census = Census::of(mesh, job, true)?;
        let changes = split_and_collapse(mesh, job, 0.5 * (census.wanted - census.faces));
        job.refresh_spacing(mesh)?;
        mesh.mark_all(AWAKE | MOVED);
        for _ in 0..3 {
            let nodes = &mesh.nodes;
            _ = regularise(mesh.surface, &mut mesh.topology, |v| nodes[v].site, |_| false, 1);
            Search::new(mesh, &job.lines, &plan, gentle).sweeps(2, 1e-3);
            job.options.progress("resize", f64::from(pass) / f64::from(MAX_PASSES))?;
        }
        job.refresh_spacing(mesh)?;
        if changes as f64 <= 0.004 * census.faces && census.longest < 3.0 || changes == 0 {
            break;
        }
    }
    mesh.failures = PerFace::filled(0.0, mesh.topology.faces.len());
    mesh.mark_all(AWAKE | MOVED);
    Ok(())
}

/// How a mesh's sizes compare with the spacing.
struct Census {
    faces: f64,
    /// The number of equilateral triangles of the wanted size that cover the mesh.
    wanted: f64,
    /// Triangles that are far too large or small.
    misfits: f64,
    longest: f64,
}

impl Census {
    fn of(mesh: &Workspace, job: &Job, is_resizing: bool) -> Result<Self> {
        let mut census = Self { faces: 0.0, wanted: 0.0, misfits: 0.0, longest: 0.0 };
        for face in mesh.topology.faces.iter().filter(|face| face.is_live()) {
            let [a, b, c] = face.corners.map(|v| mesh.node(v));
            let [u, v] = [b, c].map(|other| mesh.surface.offset(a.site.point, other.site.point));
            let spacing = (a.spacing + b.spacing + c.spacing) / 3.0;
            let per_squared = 1.0 / (spacing * spacing);
            let size = u.cross(v) * per_squared / 0.75f64.sqrt();
            census.faces += 1.0;
            census.wanted += size;
            census.misfits += f64::from(u8::from(!(0.45..2.0).contains(&size)));
            census.longest = census
                .longest
                .max(u.squared().max(v.squared()).max((v - u).squared()) * per_squared);
        }
        census.longest = census.longest.sqrt();
        if census.wanted > 1.15 * census.faces {
            job.options.check_size(0.5 * census.wanted)?;
        }
        if census.wanted > 1.15 * census.faces || is_resizing {
            memory::ensure(census.wanted.max(census.faces) as usize, 400, "triangles")?;
        }
        Ok(census)
    }
}

/// Changes the edges that fit worst, at most one at a vertex, and more of one kind while
/// `lacking` says that there are too few vertices or too many. Returns the number changed.
fn split_and_collapse(mesh: &mut Workspace, job: &Job, mut lacking: f64) -> usize {
    let mut edges: Vec<_> = mesh
        .topology
        .edges()
        .map(|edge| (mesh.relative_length(edge), edge, mesh.topology.ends(edge)))
        .filter(|&(length, ..)| !BAND.contains(&length) || (length - 1.0) * lacking.signum() > 0.08)
        .collect();
    let misfit = |length: f64| length.max(1.0 / length);
    edges.sort_by(|a, b| misfit(b.0).total_cmp(&misfit(a.0)));
    let mut touched = PerVertex::filled(false, mesh.nodes.len());
    let mut changes = 0;
    for (length, edge, ends) in edges {
        let grows = length > 1.0;
        let is_needed =
            !BAND.contains(&length) || if grows { lacking > 0.5 } else { lacking < -0.5 };
        let is_current = mesh.topology.ends(edge) == ends && ends.iter().all(|&v| !touched[v]);
        let is_allowed = if grows { job.plan.may_split } else { job.plan.may_merge };
        if !is_allowed || !is_needed || !is_current || !mesh.is_editable(edge) {
            continue;
        }
        let start = mesh.checkpoint();
        let vertex = match grows {
            true => mesh.split(&job.lines, edge).map(|spoke| mesh.topology.target(spoke)),
            false => mesh.collapse(&job.lines, edge),
        };
        let is_sound = |spoke: HalfEdge| {
            let is_short_enough = |e: HalfEdge| grows || mesh.relative_length(e) < BAND.end;
            mesh.triangle(face_of(spoke)).qt() > if grows { 1e-4 } else { 0.1 }
                && is_short_enough(spoke)
                && is_short_enough(previous(spoke))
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
