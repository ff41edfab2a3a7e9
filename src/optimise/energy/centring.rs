//! The last stage: at fixed connectivity, all sites move together until their cells are centred.
//! One site at a time would not do, as each step changes the defects of all its neighbours.

use fearless_simd::{Simd, dispatch};

use super::cells::{Cells, Freedom, MOST_SIDES};
use super::descent::descend;
use super::kernel::Energy;
use super::presets::{CENTRING_STIFFNESS, Centring};
use super::star::{self, Score};
use crate::error::Result;
use crate::geometry::{Site, Surface, Vector};
use crate::optimise::workspace::{Mobility, Node, STALE, Workspace};
use crate::optimise::{Run, patches};
use crate::options::Mode;
use crate::parallel;
use crate::topology::{FaceId, Grouping, NONE, PerVertex, VertexId, face_of, ids};

/// The most evaluations in one pass.
const MOST_EVALUATIONS: usize = 40;
/// Where triangles come out past a barrier, the sites within so many rings are centred again, at most so
/// often, and each time with barriers that are higher by this factor.
const MENDED_RINGS: usize = 3;
const MENDINGS: usize = 3;
const RAISING: f32 = 5.0;
/// Steps that still make an offender are halved this often before they are given up.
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
    let energy = Energy { stiffness: CENTRING_STIFFNESS, ..energy };
    let mut freedom = PerVertex::paced(&run.pace(done), mesh.nodes.len(), |vertex| {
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
    let passes = centring.evaluations.div_ceil(MOST_EVALUATIONS).max(1);
    let centring = Centring { evaluations: centring.evaluations / passes, ..centring };
    let share = (1.0 - done) / passes as f64;
    for number in 0..passes {
        if number > 0 {
            mesh.mark_all(STALE);
            run.refresh_spacing(mesh)?;
        }
        let (done, ways_back) =
            (done + share * number as f64, PerVertex::filled([0.0; 3], mesh.nodes.len()));
        let mut pass = Pass { mesh, run, energy, centring, freedom: &freedom, ways_back, done };
        pass.centre(number, share)?;
    }
    Ok(())
}

/// A step in a site's own tangent plane and in its weight, in units of its spacing.
type Step = [f32; 3];

/// One descent of all sites. A long one would carry them away from their spacings, and groups from each other.
struct Pass<'a> {
    mesh: &'a mut Workspace,
    run: &'a Run<'a>,
    energy: Energy,
    centring: Centring,
    freedom: &'a PerVertex<Freedom>,
    /// To where each site started. That takes less memory than the old sites would.
    ways_back: PerVertex<Step>,
    done: f64,
}

fn stepped(surface: Surface, node: &Node, step: Step) -> Site {
    let ([x, y, weight], Node { site, spacing, .. }) = (step.map(f64::from), *node);
    Site {
        point: surface.advance(site.point, Vector::new(x, y) * spacing),
        weight: site.weight + weight * spacing * spacing,
    }
}

/// On a sphere the way back is not the step reversed, since the tangent plane's axes turn.
fn take_step(surface: Surface, node: &mut Node, way_back: &mut Step, step: Step) {
    let start = if *way_back == [0.0; 3] { node.site } else { stepped(surface, node, *way_back) };
    node.site = stepped(surface, node, step);
    let back = surface.offset(node.site.point, start.point) * (1.0 / node.spacing);
    *way_back = [back.x as f32, back.y as f32, way_back[2] - step[2]];
}

impl Pass<'_> {
    /// The barriers are not walls, and groups do not see each other's steps, so some triangles may
    /// offend. Drawing their corners back would leave a kink that a model feels, so it comes last.
    fn centre(&mut self, number: usize, share: f64) -> Result<()> {
        let (pace, surface) = (&self.run.pace(self.done), self.mesh.surface);
        let (groups, count) = patches::vertex_groups(self.mesh, self.run.direction(number), pace)?;
        let found = self.steps(&groups, count, share)?;
        for (group, steps) in (0..).zip(found) {
            groups.members(group).iter().zip(steps).for_each(|(&v, step)| self.ways_back[v] = step);
        }
        let (threads, nodes) = (self.run.task.plan.threads, &mut self.mesh.nodes);
        parallel::update_pairs(threads, nodes, &mut self.ways_back, |_, node, way_back| {
            let step = std::mem::take(way_back);
            if step != [0.0; 3] {
                take_step(surface, node, way_back, step);
            }
        });
        self.done += share * (count - 1) as f64 / count as f64;
        let (pace, topology) = (&self.run.pace(self.done), &self.mesh.topology);
        let live = |block| Vec::from_iter(ids(block).filter(|&face| topology.face(face).is_live()));
        let mut culprits =
            pace.blocks(topology.faces.len(), |block| self.culprits_in(&live(block)))?.concat();
        for _ in 0..MENDINGS {
            if !culprits.is_empty() {
                culprits = self.mend(culprits, &groups, count)?;
            }
        }
        self.draw_back(culprits);
        Ok(())
    }

    /// The best steps of each group's members.
    fn steps(
        &self,
        groups: &Grouping<VertexId>,
        count: usize,
        share: f64,
    ) -> Result<Vec<Vec<Step>>> {
        let Self { ref mesh, run, energy, centring, freedom, done, .. } = *self;
        let (plan, mesh, mut found) = (run.task.plan, &**mesh, Vec::new());
        let solve = |group: usize| {
            let (cells, terms) =
                (Cells::of(mesh, groups, group as u32, freedom), (&energy, &centring));
            let steps = dispatch!(plan.level, simd => best_steps(simd, &cells, terms, plan.mode));
            let own = &steps[..groups.members(group as u32).len()];
            Vec::from_iter(own.iter().map(|&[x, y, weight, _]| [x, y, weight]))
        };
        parallel::stream(plan.threads, count, solve, |group, steps| {
            found.push(steps);
            run.progress(done + share * group as f64 / count as f64)
        })?;
        Ok(found)
    }

    /// The corners of offending triangles that have moved.
    fn culprits_in(&self, faces: &[FaceId]) -> Vec<VertexId> {
        let (mesh, mut corners) = (&*self.mesh, Vec::new());
        let note = |score: Score| {
            if score.offends() {
                corners.extend(mesh.topology.face(score.face).corners);
            }
        };
        dispatch!(self.run.task.plan.level, simd => star::score(simd, mesh, &self.energy, faces, note));
        corners.retain(|&vertex| self.ways_back[vertex] != [0.0; 3]);
        corners
    }

    fn culprits_at(&self, vertices: &[VertexId]) -> Vec<VertexId> {
        let spokes = vertices.iter().flat_map(|&vertex| self.mesh.topology.fan(vertex));
        self.culprits_in(&distinct(spokes.map(face_of).collect()))
    }

    /// Centres the cells round the culprits again, with higher barriers. Gives the culprits that are left.
    fn mend(
        &mut self,
        mut near: Vec<VertexId>,
        groups: &Grouping<VertexId>,
        count: usize,
    ) -> Result<Vec<VertexId>> {
        for _ in 0..MENDED_RINGS {
            for index in 0..near.len() {
                self.mesh.topology.for_each_neighbour(near[index], |other| near.push(other));
            }
            near = distinct(near);
        }
        near.retain(|&vertex| self.freedom[vertex] == Freedom::Free);
        let mut homes = PerVertex::filled(NONE, self.mesh.nodes.len());
        near.iter().for_each(|&vertex| homes[vertex] = groups.homes[vertex]);
        let groups = Grouping::new(count, homes);
        self.energy.stiffness *= RAISING;
        for (group, steps) in (0..).zip(self.steps(&groups, count, 0.0)?) {
            for (&v, step) in groups.members(group).iter().zip(steps) {
                take_step(self.mesh.surface, &mut self.mesh.nodes[v], &mut self.ways_back[v], step);
            }
        }
        Ok(self.culprits_at(&near))
    }

    fn draw_back(&mut self, mut culprits: Vec<VertexId>) {
        for round in 0.. {
            if culprits.is_empty() {
                break;
            }
            culprits = distinct(culprits);
            for &vertex in &culprits {
                let (node, way_back) = (&mut self.mesh.nodes[vertex], &mut self.ways_back[vertex]);
                if round < HALVINGS {
                    take_step(self.mesh.surface, node, way_back, way_back.map(|part| 0.5 * part));
                } else {
                    node.site = stepped(self.mesh.surface, node, std::mem::take(way_back));
                }
            }
            culprits = self.culprits_at(&culprits);
        }
    }
}

fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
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
