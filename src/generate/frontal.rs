//! Frontal Delaunay refinement.
//!
//! The front runs between triangles that are small enough and those that are not. A new point goes
//! on the bisector of a front edge, a spacing from its ends, but never past the circumcentre of the
//! large triangle. Those ends are then its nearest vertices, and lines are never split, so points
//! stay apart and the refinement ends whatever the angles.

use std::collections::VecDeque;

use crate::domain::Chart;
use crate::error::{Result, bail};
use crate::geometry::{Point, Vector};
use crate::options::{Key, Options};
use crate::spacing::Spacing;
use crate::topology::{face_of, next, previous, side_of, sides};

/// Sizes grow by at most this factor from one vertex to the next, away from short fixed edges.
const GROWTH: f64 = 1.25;
/// A triangle is large if its circumcircle is this many times that of an ideal one.
const LARGE: f64 = 1.35;
/// Front edges whose misfits agree to one part in this many take their turns in order of age.
const MISFIT_CLASSES: usize = 1000;
/// A new point stays this many sizes away from every line.
const CLEARANCE: f64 = 0.4;

/// The edges of the front, each as its half-edge on the finished side and that one's ends.
/// Those that fit the spacing best go first, so that regular patches spread furthest.
struct Queue {
    classes: Vec<VecDeque<(u32, [u32; 2])>>,
    /// No class before this has an edge.
    best: usize,
}

impl Queue {
    fn push(&mut self, misfit: f64, behind: u32, ends: [u32; 2]) {
        let class = ((misfit * MISFIT_CLASSES as f64) as usize).min(MISFIT_CLASSES - 1);
        self.classes[class].push_back((behind, ends));
        self.best = self.best.min(class);
    }

    fn pop(&mut self) -> Option<(u32, [u32; 2])> {
        self.best += self.classes[self.best..].iter().position(|class| !class.is_empty())?;
        self.classes[self.best].pop_front()
    }
}

struct Front<'a> {
    chart: &'a mut Chart,
    spacing: &'a Spacing,
    /// The wanted edge length at each vertex.
    sizes: Vec<f64>,
    /// Whether each face is sea that still wants a point.
    is_open: Vec<bool>,
    queue: Queue,
    /// The faces of the cavity being dug, the sides round it, and the sides yet to be looked over.
    cavity: Vec<u32>,
    wall: Vec<u32>,
    pending: Vec<u32>,
    /// For each face, the number of the last cavity that held it.
    dug: Vec<u32>,
    attempts: u32,
}

/// Fills the sea of a chart, which is expected to need about `estimate` vertices.
pub(super) fn refine(
    chart: &mut Chart,
    spacing: &Spacing,
    estimate: f64,
    options: &Options,
) -> Result<()> {
    let (faces, sizes) = (chart.mesh.topology.faces.len(), initial_sizes(chart, spacing)?);
    let mut front = Front {
        chart,
        spacing,
        sizes,
        is_open: vec![false; faces],
        queue: Queue { classes: vec![VecDeque::new(); MISFIT_CLASSES], best: 0 },
        cavity: Vec::new(),
        wall: Vec::new(),
        pending: Vec::new(),
        dug: vec![0; faces],
        attempts: 0,
    };
    front.cavity = front.chart.sea_faces().collect();
    front.review_cavity(3);
    if front.queue.classes.iter().all(VecDeque::is_empty) && front.chart.is_sea(0) {
        front.close(0);
    }
    let limit = options.int(Key::MaxVertices) as usize;
    while let Some((behind, ends)) = front.queue.pop() {
        let topology = &front.chart.mesh.topology;
        let Some(edge) = topology.twin(behind).filter(|_| topology.ends(behind) == ends) else {
            continue;
        };
        if front.is_open[face_of(edge) as usize] {
            front.advance(edge)?;
            let count = front.sizes.len();
            if count > limit {
                bail!(
                    TooLarge,
                    "the mesh has grown past max_vertices ({limit}); raise that, or the spacing"
                );
            }
            if front.attempts.is_multiple_of(1 << 15) {
                options.progress("refine", (count as f64 / estimate).min(1.0))?;
            }
        }
    }
    Ok(())
}

fn initial_sizes(chart: &Chart, spacing: &Spacing) -> Result<Vec<f64>> {
    let mesh = &chart.mesh;
    let size = |vertex: u32| {
        if !mesh.topology.is_used(vertex)
            || !mesh.spokes(vertex).any(|edge| chart.is_sea(face_of(edge)))
        {
            return Ok(0.0);
        }
        let wanted = spacing.at(mesh.point(vertex))?;
        let lines = mesh.spokes(vertex).filter(|&edge| chart.is_line(edge));
        let (total, count) =
            lines.fold((0.0, 0.0), |(total, count), edge| (total + mesh.length(edge), count + 1.0));
        Ok(if count > 0.0 { wanted.min(1.6 * total / count) } else { wanted })
    };
    (0..mesh.points.len() as u32).map(size).collect()
}

impl Front<'_> {
    fn is_large(&self, face: u32) -> bool {
        let sizes = self.chart.mesh.topology.face(face).corners.map(|v| self.sizes[v as usize]);
        let size = LARGE * (sizes[0] + sizes[1] + sizes[2]) / 3.0;
        3.0 * self.chart.mesh.triangle(face).centre.squared() > size * size
    }

    /// Judges the faces in `self.cavity`, and queues those of their first `side_count` sides that
    /// are on the front. In a new fan each face's third side is the second of another.
    fn review_cavity(&mut self, side_count: usize) {
        for &face in &self.cavity {
            self.is_open[face as usize] = self.is_large(face);
        }
        let topology = &self.chart.mesh.topology;
        for &face in &self.cavity {
            for &edge in &sides(face)[..side_count] {
                let Some(twin) = topology.twin(edge) else { continue };
                let [here, beyond] = [face, face_of(twin)].map(|face| self.is_open[face as usize]);
                if here == beyond && !(here && self.chart.is_line(edge)) {
                    continue;
                }
                let [a, b] = topology.ends(edge);
                let size = 0.5 * (self.sizes[a as usize] + self.sizes[b as usize]);
                let misfit = (self.chart.mesh.length(edge) / size - 1.0).abs();
                if here {
                    self.queue.push(misfit, twin, [b, a]);
                }
                if beyond {
                    self.queue.push(misfit, edge, [a, b]);
                }
            }
        }
    }

    /// Adds a point before a front edge, or else closes the face there.
    fn advance(&mut self, edge: u32) -> Result<()> {
        self.attempts += 1;
        let (mesh, face) = (&self.chart.mesh, face_of(edge));
        let ([a, b], middle) = (mesh.end_points(edge), mesh.midpoint(edge));
        let along = mesh.surface.offset_at(middle, a, b);
        let (length, [from, to]) =
            (along.length(), mesh.topology.ends(edge).map(|v| self.sizes[v as usize]));
        let (inward, size) = (Vector::new(-along.y, along.x) * (1.0 / length), 0.5 * (from + to));
        // The distance to the circumcentre.
        let furthest = mesh.triangle(face).half_dual_ratios()[side_of(edge)] * length;
        let place = |side: f64| {
            let height = (side * side - 0.25 * length * length).max(0.25 * length * length).sqrt();
            mesh.surface.advance(middle, inward * height.min(furthest))
        };
        if furthest < CLEARANCE * size {
            // The face is large on another side, which will have its turn unless that is a line.
            if sides(face).iter().any(|&other| other != edge && !self.chart.is_line(other)) {
                return Ok(());
            }
        } else if self.is_in_sight(face, place(size)) {
            let there = self.spacing.at(place(size))?.min(GROWTH * size);
            let point = place(0.5 * (size + there));
            if self.dig(face, point, there.min(size)) {
                let vertex = self.chart.mesh.add_point(point);
                self.sizes.push(there);
                self.chart.mesh.topology.fill_cavity(&mut self.cavity, &self.wall, vertex);
                let faces = self.chart.mesh.topology.faces.len();
                self.is_open.resize(faces, false);
                self.dug.resize(faces, 0);
                self.review_cavity(2);
                return Ok(());
            }
        }
        self.close(face);
        Ok(())
    }

    /// Gives up on a face, which puts its other sides on the front.
    fn close(&mut self, face: u32) {
        self.is_open[face as usize] = false;
        for edge in sides(face) {
            self.queue.push(1.0, edge, self.chart.mesh.topology.ends(edge));
        }
    }

    /// Whether a point can be reached from a face without crossing a line.
    fn is_in_sight(&self, mut face: u32, point: Point) -> bool {
        let mesh = &self.chart.mesh;
        // The point is a spacing away, so a long walk is a lost one.
        for _ in 0..1000 {
            let mut exits =
                sides(face).into_iter().filter(|&edge| mesh.side(edge, point).is_lt()).peekable();
            if exits.peek().is_none() {
                return true;
            }
            let Some(entry) = exits.find_map(|edge| mesh.topology.free_twin(edge)) else {
                return false;
            };
            face = face_of(entry);
        }
        false
    }

    /// Finds the faces that a point replaces. False if it is too near a line or cannot see them all.
    fn dig(&mut self, first: u32, point: Point, size: f64) -> bool {
        let mesh = &self.chart.mesh;
        self.cavity.clear();
        self.wall.clear();
        self.pending.clear();
        self.cavity.push(first);
        self.dug[first as usize] = self.attempts;
        // Depth first, so that the wall comes out in order.
        self.pending.extend(sides(first).into_iter().rev());
        while let Some(edge) = self.pending.pop() {
            match mesh.topology.free_twin(edge) {
                Some(twin) if self.dug[face_of(twin) as usize] == self.attempts => return false,
                Some(twin) if mesh.circle_holds(face_of(twin), point) => {
                    self.cavity.push(face_of(twin));
                    self.dug[face_of(twin) as usize] = self.attempts;
                    self.pending.extend([previous(twin), next(twin)]);
                }
                twin => {
                    let [a, b] = mesh.end_points(edge);
                    let gap = || {
                        mesh.surface
                            .offset(a, point)
                            .squared_distance_to_segment(mesh.surface.offset(a, b))
                    };
                    if mesh.side(edge, point).is_le()
                        || (twin.is_none() && gap() < (CLEARANCE * size) * (CLEARANCE * size))
                    {
                        return false;
                    }
                    self.wall.push(edge);
                }
            }
        }
        true
    }
}
