//! The last stage: at fixed connectivity, all sites move together until their cells are centred.
//! One site at a time would not do, as each step changes the defects of all its neighbours.

use fearless_simd::{Simd, dispatch};

use super::cells::{Cells, Freedom, MOST_SIDES};
use super::descent::descend;
use super::kernel::Energy;
use super::presets::{CENTRING_STIFFNESS, Centring};
use super::star::{self, Score};
use crate::context::Pace;
use crate::error::Result;
use crate::geometry::{Site, Vector};
use crate::optimise::workspace::{Mobility, Node, Workspace};
use crate::optimise::{Run, patches};
use crate::options::Mode;
use crate::parallel;
use crate::topology::{FaceId, PerVertex, face_of, ids};

/// Steps that made an offender are halved this often before they are given up.
const HALVINGS: usize = 3;
/// The longest step of one iteration, in the scaled variables: about a tenth of a spacing.
const REACH: f32 = 1.5;

/// `offenders` are the triangles that are past a barrier already. Their corners stay, and no other
/// triangle ends up past one. `done` is the progress so far.
pub(super) fn centre_cells(
    mesh: &mut Workspace,
    run: &Run,
    energy: Energy,
    centring: Centring,
    offenders: &[Score],
    done: f64,
) -> Result<()> {
    let (plan, energy) = (&run.task.plan, Energy { stiffness: CENTRING_STIFFNESS, ..energy });
    let pace = &run.pace(done);
    let mut freedom = PerVertex::paced(pace, mesh.nodes.len(), |vertex| {
        let node = mesh.node(vertex);
        if !mesh.topology.is_used(vertex)
            || node.is_on_rim
            || mesh.topology.fan_from(mesh.topology.anchors[vertex]).count() > MOST_SIDES
        {
            return Freedom::NoCell;
        }
        if node.mobility == Mobility::Free && !node.frozen { Freedom::Free } else { Freedom::Held }
    })?;
    for corner in offenders.iter().flat_map(|offender| mesh.topology.face(offender.face).corners) {
        if freedom[corner] == Freedom::Free {
            freedom[corner] = Freedom::Held;
        }
    }
    let (groups, count) = patches::vertex_groups(mesh, pace)?;
    let mut steps = PerVertex::filled([0.0; 3], mesh.nodes.len());
    let solve = |group: usize| {
        let cells = Cells::of(mesh, &groups, group as u32, &freedom);
        dispatch!(plan.level, simd => best_steps(simd, &cells, (&energy, &centring), plan.mode))
    };
    parallel::stream(plan.threads, count, solve, |group, found| {
        for (&vertex, [x, y, weight, _]) in groups.members(group as u32).iter().zip(found) {
            steps[vertex] = [x, y, weight];
        }
        pace.reach(done + (1.0 - done) * group as f64 / count as f64)
    })?;
    drop((groups, freedom));
    take_steps(mesh, run, &energy, steps, pace)
}

#[inline(always)]
fn best_steps<S: Simd>(
    simd: S,
    cells: &Cells,
    terms: (&Energy, &Centring),
    mode: Mode,
) -> Vec<[f32; 4]> {
    let mut steps = vec![[0.0; 4]; cells.moves().len()];
    let (mut gradient, mut scales) = (steps.clone(), steps.clone());
    let value = cells.energy::<S, true>(simd, terms, &steps, &mut gradient, &mut scales);
    let [of_position, of_weight] = terms.1.curvatures();
    for (scale, &moves) in scales.iter_mut().zip(cells.moves()) {
        let of = |curvature: f32, is_free: bool| if is_free { 1.0 / curvature.sqrt() } else { 0.0 };
        *scale = [
            of(scale[0] + of_position, moves),
            of(scale[1] + of_position, moves),
            of(scale[2] + of_weight, moves && mode == Mode::Coupled),
            0.0,
        ];
    }
    let (scales, mut gradient) = (scales.into_flattened(), gradient.into_flattened());
    rescale(&mut gradient, &scales);
    let mut best = descend(
        (value, gradient),
        terms.1.evaluations,
        REACH,
        #[inline(always)]
        |point, gradient| {
            steps.as_flattened_mut().copy_from_slice(point);
            rescale(steps.as_flattened_mut(), &scales);
            gradient.fill(0.0);
            let value =
                cells.energy::<S, false>(simd, terms, &steps, gradient.as_chunks_mut().0, &mut []);
            rescale(gradient, &scales);
            value
        },
    );
    rescale(&mut best, &scales);
    best.as_chunks().0.to_vec()
}

/// A held site may have a gradient that is no number, if its cell is folded.
#[inline(always)]
fn rescale(values: &mut [f32], scales: &[f32]) {
    values
        .iter_mut()
        .zip(scales)
        .for_each(|(value, &scale)| *value = if scale > 0.0 { *value * scale } else { 0.0 });
}

/// The barriers are not walls, and groups do not see each other's steps. So any triangle that comes
/// out past a barrier has its corners drawn back.
fn take_steps(
    mesh: &mut Workspace,
    run: &Run,
    energy: &Energy,
    mut steps: PerVertex<[f32; 3]>,
    pace: &Pace,
) -> Result<()> {
    let (plan, surface) = (&run.task.plan, mesh.surface);
    let stepped = |node: &Node, step: [f32; 3]| {
        let ([x, y, weight], Node { site, spacing, .. }) = (step.map(f64::from), *node);
        Site {
            point: surface.advance(site.point, Vector::new(x, y) * spacing),
            weight: site.weight + weight * spacing * spacing,
        }
    };
    // From here on `steps` lead back, as that takes less memory than the old sites would. On a
    // sphere the way back is not the step reversed, since the tangent plane's axes turn.
    parallel::update_pairs(plan.threads, &mut mesh.nodes, &mut steps, |_, node, step| {
        if *step != [0.0; 3] {
            let start = node.site.point;
            node.site = stepped(node, *step);
            let back = surface.offset(node.site.point, start) * (1.0 / node.spacing);
            *step = [back.x as f32, back.y as f32, -step[2]];
        }
    });
    let offending = |mesh: &Workspace, faces: &[FaceId]| {
        let mut corners = Vec::new();
        let note = |score: Score| {
            corners.extend(
                score
                    .offends()
                    .then(|| mesh.topology.face(score.face).corners)
                    .into_iter()
                    .flatten(),
            )
        };
        dispatch!(plan.level, simd => star::score(simd, mesh, energy, faces, note));
        corners
    };
    let live =
        |block| Vec::from_iter(ids(block).filter(|&face| mesh.topology.face(face).is_live()));
    let mut culprits =
        pace.blocks(mesh.topology.faces.len(), |block| offending(mesh, &live(block)))?.concat();
    for round in 0.. {
        culprits.retain(|&vertex| steps[vertex] != [0.0; 3]);
        if culprits.is_empty() {
            break;
        }
        culprits.sort_unstable();
        culprits.dedup();
        let mut faces = Vec::new();
        for &vertex in &culprits {
            let node = &mut mesh.nodes[vertex];
            let home = stepped(node, steps[vertex]);
            if round < HALVINGS {
                node.site = stepped(node, steps[vertex].map(|part| 0.5 * part));
                let back = surface.offset(node.site.point, home.point) * (1.0 / node.spacing);
                steps[vertex] = [back.x as f32, back.y as f32, 0.5 * steps[vertex][2]];
            } else {
                (node.site, steps[vertex]) = (home, [0.0; 3]);
            }
            mesh.topology.for_each_spoke(vertex, |edge| faces.push(face_of(edge)));
        }
        culprits = offending(mesh, &faces);
    }
    Ok(())
}
