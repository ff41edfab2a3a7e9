//! A first mesh whose lattice is settled while it is coarse, and then divided. Few of its cells are
//! pentagons or heptagons, and the front and the search for better connectivity see few triangles.
//!
//! 1. The front fills the sea at four times the spacing.
//! 2. That mesh is annealed. Each cell that is no hexagon tries a flip, a collapse or a split, and
//!    each pentagon or heptagon has a cost. At first a move may lose a little energy, so the
//!    defects wander until they meet and cancel. A cost on each vertex too many or too few holds
//!    the count to within about 2% of the front's.
//! 3. The cells are centred, and every triangle is divided into four. New sites and weights follow
//!    the butterfly scheme of Dyn, Levin and Gregory (1990), which leaves no kinks.
//! 4. Steps 2 and 3 are repeated at twice the spacing, where defects are added only if the spacing
//!    needs them. At full size, the mesh is polished and centred.
//!
//! The coarsest spacing may have a gradient of at most 0.7. It may be at most 0.36 of a sphere's
//! radius, or an eighth of a box's shorter side. Beyond those limits the mesh is divided only once,
//! or the front fills the sea at full size. The front is also used if there are lines, fixed points
//! or starting points, with `method=ascent` or `mode=dual`, and if `split` or `merge` is off.
//! `effort` changes only the last centring, since another lattice could by chance be a worse one.

use super::Job;
use super::draft::Draft;
use super::estimate::{check_room, vertices_in};
use crate::context::Context;
use crate::domain::Shape;
use crate::error::Result;
use crate::geometry::{Point, Site, Vector};
use crate::mesh::{Holds, Mesh};
use crate::optimise::{self, Origin};
use crate::options::{Method, Mode};
use crate::spacing::FittedSpacing;
use crate::topology::{HalfEdge, Id, PerVertex, VertexId, next, previous};

/// With each further division, the edges would follow the spacing less closely.
const MOST_DIVISIONS: u32 = 2;
/// The coarsest lattice's spacing is at most these shares of a sphere's radius and of a box's shorter side,
/// and has at most this gradient.
const OF_RADIUS: f64 = 0.36;
const OF_PERIOD: f64 = 0.125;
const STEEPEST: f64 = 0.7;
/// A lattice with a worse triangle than this gives way to the front.
const LEAST_QT: f64 = 0.5;
/// A sphere is sampled on an icosahedron whose sides have so many parts.
const SAMPLED_PARTS: u32 = 12;
/// The weights of the butterfly scheme (Dyn, Levin and Gregory, 1990) for an edge's ends, the two
/// vertices across it, and the four beyond those. Plain midpoints would leave a kink along each old edge.
const BUTTERFLY: [f64; 3] = [0.5, 0.125, -0.0625];
/// A new vertex is within this share of its edge's length from the middle.
const FURTHEST: f64 = 0.12;

fn scale(divisions: u32) -> f64 {
    f64::from(1 << divisions)
}

impl Job<'_> {
    /// `None` if the job has lines or points, or forbids what the lattice needs, or its spacing does not suit one.
    pub(super) fn lattice(&self) -> Result<Option<Draft>> {
        let mut tries = (1..=self.most_divisions()?).rev();
        tries.find_map(|divisions| self.lattice_of(divisions).transpose()).transpose()
    }

    fn most_divisions(&self) -> Result<u32> {
        let Self { domain, ref spacing, settings, context } = *self;
        let is_allowed = settings.first_mesh.is_none()
            && settings.method == Method::Energy
            && settings.mode != Mode::Dual
            && (settings.split && settings.merge);
        let is_bare = domain.is_bare() && domain.seeds.is_empty();
        // One length everywhere has a better lattice of its own.
        if !is_allowed || !is_bare || spacing.uniform_value().is_some() {
            return Ok(0);
        }
        let (samples, area, most): (Vec<Point>, _, _) = match domain.shape() {
            Shape::Sphere(sphere) => {
                (sphere.icosahedron(SAMPLED_PARTS), sphere.total_area(), OF_RADIUS * sphere.radius)
            }
            Shape::Box(region) if !region.periods.0.contains(&0.0) => {
                let area = region.size[0] * region.size[1];
                (region.samples().collect(), area, OF_PERIOD * region.periods.shortest())
            }
            _ => return Ok(0),
        };
        let (share, mut cells, mut longest) = (area / samples.len() as f64, 0.0, 0f64);
        for point in samples {
            let length = spacing.at(point)?;
            (cells, longest) = (cells + vertices_in(share, length), longest.max(length));
        }
        check_room(cells, settings, context)?;
        Ok((1..=MOST_DIVISIONS).rfind(|&count| scale(count) * longest <= most).unwrap_or(0))
    }

    fn lattice_of(&self, divisions: u32) -> Result<Option<Draft>> {
        let Self { ref spacing, settings, context, .. } = *self;
        let at_level = |level: u32| context.as_step_of("lattice", 1.0 / scale(2 * level));
        let coarsest = spacing.times(scale(divisions));
        let mut draft = Job { spacing: coarsest.clone(), context: &at_level(divisions), ..*self }
            .draft(false)?;
        for level in (1..=divisions).rev() {
            let (spacing, context) = (&spacing.times(scale(level)), &at_level(level));
            // A finer level can meet a steep place that lay between the vertices of the last.
            if steepest(&draft.mesh, &coarsest, context)? > STEEPEST {
                return Ok(None);
            }
            let holds = &Holds::default();
            let coarse =
                optimise::finish(draft.mesh, Origin::Coarse, holds, spacing, settings, context)?;
            check_room(4.0 * coarse.vertex_count() as f64, settings, context)?;
            draft.mesh = divided(&coarse, context.threads());
            if draft.mesh.paced_worst(&context.pace("lattice"))?.qt < LEAST_QT {
                return Ok(None);
            }
        }
        Ok(Some(draft))
    }
}

/// The greatest gradient of a spacing along a mesh's edges.
fn steepest(mesh: &Mesh, spacing: &FittedSpacing, context: &Context) -> Result<f64> {
    let at = |index| spacing.at(mesh.point(VertexId::new(index)));
    let lengths =
        spacing.confined(context).pace("lattice").try_collect(mesh.vertex_count(), 0.0, at)?;
    let gradient = |edge: HalfEdge| {
        let [from, to] = mesh.topology().ends(edge).map(|end| lengths[end.index()]);
        let [start, end] = mesh.end_points(edge);
        (to - from).abs() / mesh.surface().offset(start, end).length()
    };
    Ok(mesh.topology().edges().map(gradient).fold(0.0, f64::max))
}

fn divided(coarse: &Mesh, threads: usize) -> Mesh {
    let (old, surface) = (coarse.topology(), coarse.surface());
    let (topology, edges) = old.divided(threads);
    let twin = |edge| old.twin(edge).expect("the surface has no rim");
    let middle = |edge: HalfEdge| {
        let [from, to] = coarse.end_points(edge);
        let (centre, mut step, mut weight) =
            (surface.between(from, to, 0.5), Vector::default(), 0.0);
        for half in [edge, twin(edge)] {
            let [left, right] = [next(half), previous(half)].map(|side| old.apex(twin(side)));
            let stencil = [(old.origin(half), 0), (old.apex(half), 1), (left, 2), (right, 2)];
            for (vertex, ring) in stencil {
                step = step + surface.offset(centre, coarse.point(vertex)) * BUTTERFLY[ring];
                weight += coarse.site(vertex).weight * BUTTERFLY[ring];
            }
        }
        let most = FURTHEST * surface.offset(from, to).length();
        Site { point: surface.advance(centre, step * (most / most.max(step.length()))), weight }
    };
    let sites = PerVertex::collect(threads, topology.anchors.len(), |vertex: VertexId| {
        let site = match vertex.index().checked_sub(coarse.vertex_count()) {
            Some(fresh) => middle(edges[fresh]),
            None => coarse.site(vertex),
        };
        // A weight is a squared length.
        Site { weight: 0.25 * site.weight, ..site }
    });
    let mut mesh = Mesh::new(surface, sites, topology);
    let input =
        |own: VertexId| if own.index() < coarse.vertex_count() { own } else { VertexId::NONE };
    mesh.attributes.input_vertices = mesh.sites().ids().map(input).collect();
    mesh.inherit_labels(&coarse.attributes);
    mesh
}
