//! A mesh from the caller's arrays: checked, oriented and made regular.

use std::cmp::Ordering;

use super::{Mesh, Numbering, Triangulation, check_length};
use crate::context::{Context, Pace};
use crate::error::{Error, Result, bail, error, warning};
use crate::geometry::{
    MAX_COORDINATE, MIN_COORDINATE, Periods, Point, Site, Sphere, Surface, zero_below,
};
use crate::memory;
use crate::options::{Key, Settings};
use crate::topology::{
    Clash, Face, HalfEdge, Label, MAX_FACES, PerVertex, Topology, VertexId, ids, next, previous,
};
use crate::triangulate::{self, irregular, regularise_from, triangulate};

/// The arrays that make a [`Mesh`]. Start one with [`Mesh::builder`].
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct MeshBuilder<'a> {
    /// Two coordinates a point, which on a sphere are degrees, or three if `is_solid`.
    pub(crate) coordinates: &'a [f64],
    pub(crate) is_solid: bool,
    pub(crate) weights: Option<&'a [f64]>,
    pub(crate) triangles: Option<&'a [[i32; 3]]>,
    pub(crate) triangle_tags: Option<&'a [i32]>,
    pub(crate) constraints: &'a [[i32; 2]],
    pub(crate) constraint_tags: Option<&'a [i32]>,
    pub(crate) base: i32,
    pub(crate) surface: Surface,
}

impl Mesh {
    /// Starts a mesh of these points. Without triangles it is their regular triangulation.
    pub fn builder(points: &[[f64; 2]]) -> MeshBuilder<'_> {
        MeshBuilder { coordinates: points.as_flattened(), ..Default::default() }
    }

    /// The same for points on a sphere about the origin, or with z = 0.
    pub fn builder_3d(points: &[[f64; 3]]) -> MeshBuilder<'_> {
        MeshBuilder { coordinates: points.as_flattened(), is_solid: true, ..Default::default() }
    }
}

impl<'a> MeshBuilder<'a> {
    /// One weight for each point, in units of length squared. The default is zero.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// The corners of each triangle, in either orientation.
    pub fn triangles(self, triangles: &'a [[i32; 3]]) -> Self {
        Self { triangles: Some(triangles), ..self }
    }

    /// One tag for each triangle. An edge between different tags is never flipped.
    pub fn triangle_tags(self, tags: &'a [i32]) -> Self {
        Self { triangle_tags: Some(tags), ..self }
    }

    /// Edges of the triangles, on the rim or inside, whose course must be kept.
    pub fn constraints(self, constraints: &'a [[i32; 2]]) -> Self {
        Self { constraints, ..self }
    }

    /// One tag for each constraint edge.
    pub fn constraint_tags(self, tags: &'a [i32]) -> Self {
        Self { constraint_tags: Some(tags), ..self }
    }

    /// On the surface that the points and the settings call for.
    pub(crate) fn assemble(mut self, settings: &Settings, context: &Context) -> Result<Mesh> {
        if let Some(radius) = settings.radius {
            self.surface = Surface::Sphere(Sphere::new(radius)?);
        }
        memory::ensure(self.point_count(), size_of::<Point>(), "points")?;
        if self.is_solid && self.points().any(|point| point.z != 0.0) {
            self.surface = Surface::Sphere(Sphere::through(&Vec::from_iter(self.points()))?);
        } else if self.is_solid {
            self.surface = Surface::Plane;
        }
        let periods = [settings.period_x, settings.period_y].map(|period| period.unwrap_or(0.0));
        if periods != [0.0; 2] {
            if self.surface != Surface::Plane {
                bail!(Option, name: Key::Radius.name(), "radius and a period are both set; a mesh has one or the other");
            }
            self.surface = Surface::Periodic(Periods::new(periods)?);
        }
        let is_sphere = matches!(self.surface, Surface::Sphere(_));
        settings.warn_of_other_coordinates(
            is_sphere,
            "arrays are longitudes and latitudes only with the option radius",
            context,
        );
        if !is_sphere {
            settings.warn_of_idle(
                &[Key::Radius],
                "the points have three coordinates, and z = 0",
                context,
            );
        }
        let mut mesh = self.build_as_given(context)?;
        mesh.anchor_plainly();
        Ok(mesh)
    }

    /// For a file, which has its own surface.
    pub(crate) fn build_as_given(self, context: &Context) -> Result<Mesh> {
        let threads = context.threads();
        match self.triangles {
            Some(triangles) => memory::ensure_with(
                threads,
                triangles.len() + self.point_count() + self.constraints.len(),
                Mesh::COPY_BYTES,
                "points and triangles",
            ),
            None => {
                memory::ensure(self.point_count(), triangulate::point_bytes(self.surface), "points")
            }
        }?;
        let mut mesh = match self.triangles {
            Some(triangles) => {
                context.progress("check", 0.0)?;
                let mut mesh = self.link(triangles, context)?;
                context.progress("check", 0.5)?;
                mesh.check_room()?;
                if mesh.surface() == Surface::Plane {
                    mesh.check_overlap(self.base)?;
                } else if let Some(overlap) = mesh.overlap(self.base)? {
                    // Releases have written and read such meshes, so they must still open.
                    context.warn(overlap);
                }
                context.progress("check", 0.7)?;
                self.label_constraints(&mut mesh, context)?;
                context.progress("check", 0.8)?;
                mesh.regularise(self.base, &context.pace_from("check", 0.8))?;
                context.progress("check", 1.0)?;
                if matches!(mesh.surface(), Surface::Periodic(_)) {
                    // A flip can make an edge too long for the period.
                    mesh.check_room()?;
                }
                mesh
            }
            None => self.triangulate(context)?,
        };
        mesh.attributes.hidden.sort_unstable();
        if let Some(&first) = mesh.attributes.hidden.first() {
            context.warn(warning!(VerticesLeftOut, at: mesh.place(mesh.point(first)), "{} point(s) repeat another or are hidden by the weights, and are in no triangle; \
                 the first is vertex {} at {}",
                mesh.attributes.hidden.len(),
                self.numbering().name(first),
                mesh.point(first)
            ));
        }
        Ok(mesh)
    }

    fn dimensions(&self) -> usize {
        2 + usize::from(self.is_solid)
    }

    fn point_count(&self) -> usize {
        self.coordinates.len() / self.dimensions()
    }

    fn point(&self, index: usize) -> Point {
        let row = &self.coordinates[index * self.dimensions()..][..self.dimensions()];
        Point { x: row[0], y: row[1], z: row.get(2).copied().unwrap_or(0.0) }
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        (0..self.point_count()).map(|index| self.point(index))
    }

    fn numbering(&self) -> Numbering {
        Numbering { base: self.base, vertex_count: self.point_count() }
    }

    pub(crate) fn sites(&self, pace: &Pace) -> Result<PerVertex<Site>> {
        let count = self.point_count();
        if count > MAX_FACES / 2 {
            bail!(TooLarge, "{count} points are more than the limit of {}", MAX_FACES / 2);
        }
        check_length("weights", self.weights.map_or(count, <[f64]>::len), count, "points")?;
        Ok(pace.try_collect(count, Site::default(), |index| self.site(index))?.into())
    }

    fn site(&self, index: usize) -> Result<Site> {
        let point @ Point { x, y, .. } = self.point(index);
        let weight = self.weights.map_or(0.0, |w| w[index]);
        let name = self.numbering().name(index);
        if !(x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE) {
            bail!(
                Mesh, at: point,
                "vertex {name} is at {point}; coordinates must be finite and within ±{MAX_COORDINATE:e}"
            );
        }
        if weight.is_nan() || weight.abs() > MAX_COORDINATE * MAX_COORDINATE {
            bail!(
                Mesh, at: point,
                "vertex {name} at {point} has weight {weight:?}; weights must be finite and within ±1e100"
            );
        }
        let point = match (self.surface, self.is_solid) {
            (Surface::Plane, _) => point,
            (Surface::Periodic(periods), _) => periods.wrapped(point),
            (Surface::Sphere(sphere), _) if weight >= sphere.radius * sphere.radius => {
                bail!(
                    Mesh, name: "weights",
                    "vertex {name} has weight {weight:?}; on a sphere weights must be below the squared radius"
                )
            }
            (_, true) => point,
            (Surface::Sphere(sphere), false) if y.abs() <= 90.0 => sphere.at(point),
            _ => bail!(
                Mesh, at: point,
                "vertex {name} is at {point}; on a sphere give longitude and latitude in degrees"
            ),
        };
        let [x, y, z] = point.xyz().map(|value| zero_below(MIN_COORDINATE, value));
        let weight = zero_below(MIN_COORDINATE * MIN_COORDINATE, weight);
        Ok(Site { point: Point { x, y, z }, weight })
    }

    fn triangulate(&self, context: &Context) -> Result<Mesh> {
        if !self.constraints.is_empty() || self.triangle_tags.is_some() {
            bail!(
                Argument,
                "constraints and triangle tags need triangles; give those too, or only points"
            );
        }
        let sites = self.sites(&context.pace("triangulate"))?;
        let topology =
            triangulate(self.surface, &sites, |done| context.progress("triangulate", done))?;
        let mut mesh = Mesh::new(self.surface, sites, topology);
        mesh.peel_flat_hull();
        mesh.attributes.hidden =
            ids(0..self.point_count()).filter(|&v| !mesh.topology().is_used(v)).collect();
        Ok(mesh)
    }

    /// The triangles as they are given, turned counter-clockwise and joined.
    pub(crate) fn link(&self, triangles: &[[i32; 3]], context: &Context) -> Result<Mesh> {
        let pace = &context.pace("check");
        let (surface, sites, numbering) = (self.surface, self.sites(pace)?, self.numbering());
        let count = triangles.len();
        if count == 0 {
            bail!(
                Mesh,
                "there are no triangles; give some, or only points to have them triangulated"
            );
        }
        if count > MAX_FACES {
            bail!(TooLarge, "{count} triangles are more than the limit of {MAX_FACES}");
        }
        check_length(
            "triangle_tags",
            self.triangle_tags.map_or(count, <[i32]>::len),
            count,
            "triangles",
        )?;
        let face = |row: usize| {
            let given = triangles[row];
            let corner = |k: usize| numbering.vertex("triangle", row, given[k]);
            let mut corners = [corner(0)?, corner(1)?, corner(2)?];
            let [a, b, c] = corners.map(|corner| sites[corner].point);
            let is_flat = surface.offset(a, b).cross(surface.offset(a, c)) == 0.0;
            match surface.orientation(a, b, c) {
                Ordering::Greater if !is_flat => {}
                Ordering::Less if !is_flat => corners.swap(1, 2),
                _ => bail!(
                    FlatTriangle, at: surface.place(a),
                    "triangle {} (vertices {given:?}) at {a} has no area; remove it or move a corner",
                    numbering.name(row)
                ),
            }
            let tag = self.triangle_tags.map_or(0, |tags| tags[row]);
            Ok(Face { corners, tag, ..Face::VACANT })
        };
        let faces = pace.try_collect(count, Face::VACANT, face)?;
        match Topology::link(faces.into(), sites.len(), &context.pace_from("check", 0.2))? {
            Ok(topology) => Ok(Mesh::new(surface, sites, topology)),
            Err(clash) => Err(describe(clash, surface, &sites, numbering)),
        }
    }

    fn label_constraints(&self, mesh: &mut Mesh, context: &Context) -> Result<()> {
        let (count, numbering) = (self.constraints.len(), self.numbering());
        check_length(
            "constraint_tags",
            self.constraint_tags.map_or(count, <[i32]>::len),
            count,
            "constraints",
        )?;
        mesh.attributes.line_tags = self.constraint_tags.map_or(vec![0; count], <[i32]>::to_vec);

        let key = |a: VertexId, b: VertexId| (a.min(b), a.max(b));
        let mut is_end = PerVertex::filled(false, mesh.vertex_count());
        let mut wanted = Vec::with_capacity(count);
        for (row, ends) in self.constraints.iter().enumerate() {
            let [a, b] = [0, 1].map(|k| numbering.vertex("constraint", row, ends[k]));
            let (a, b) = (a?, b?);
            (is_end[a], is_end[b]) = (true, true);
            wanted.push((a, b));
        }
        let (line_tags, topology) = (mesh.attributes.line_tags.clone(), &mut mesh.edit().topology);
        let joining = topology.sides_where(context.threads(), |edge, face, side| {
            edge < face.twins[side] && is_end[face.corners[side]] && is_end[topology.target(edge)]
        });
        let keyed = |edge| (key(topology.origin(edge), topology.target(edge)), edge);
        let mut candidates = Vec::from_iter(joining.into_iter().map(keyed));
        candidates.sort_unstable();

        let mut strays = Vec::new();
        for (row, &(a, b)) in wanted.iter().enumerate() {
            let Ok(found) = candidates.binary_search_by_key(&key(a, b), |&(key, _)| key) else {
                strays.push(row);
                continue;
            };
            let edge = candidates[found].1;
            match topology.label(edge).line() {
                None if topology.origin(edge) == a => topology.set_label(edge, Label::forward(row)),
                None => topology.set_label(edge, Label::forward(row).reversed()),
                Some(earlier) if line_tags[earlier] != line_tags[row] => bail!(
                    Mesh, name: "constraint_tags",
                    "constraints {} and {} are the same edge with different tags; keep one",
                    numbering.name(earlier),
                    numbering.name(row)
                ),
                Some(_) => {}
            }
        }
        if let Some(&first) = strays.first() {
            context.warn(warning!(LineDropped, at: mesh.place(mesh.point(wanted[first].0)), "{} constraint edge(s) belong to no triangle and were left out; the first is constraint {} at {}",
                strays.len(),
                numbering.name(first),
                mesh.point(wanted[first].0)
            ));
        }
        Ok(())
    }
}

impl Mesh {
    /// Points that are in line but for rounding leave triangles without area along the hull.
    fn peel_flat_hull(&mut self) {
        let mut pending: Vec<HalfEdge> = self.topology().rim().collect();
        while let Some(edge) = pending.pop() {
            let ([a, b], apex) =
                (self.topology().ends(edge).map(|v| self.point(v)), self.topology().apex(edge));
            let rounding =
                8.0 * f64::EPSILON * a.x.abs().max(a.y.abs()).max(b.x.abs()).max(b.y.abs());
            let gap = self
                .surface()
                .offset(a, self.point(apex))
                .squared_distance_to_segment(self.surface().offset(a, b));
            if gap.sqrt() <= rounding && !self.topology().is_on_rim(apex) {
                pending.extend(
                    [next(edge), previous(edge)]
                        .iter()
                        .filter_map(|&side| self.topology().twin(side)),
                );
                self.edit().topology.peel(edge);
            }
        }
        self.edit().topology.compact();
    }

    fn regularise(&mut self, base: i32, pace: &Pace) -> Result<()> {
        let Triangulation { surface, sites, topology } = self.edit();
        let site = |v: VertexId| sites[v];
        let pending = topology.paced_sides_where(pace, irregular(*surface, topology, site))?;
        let threads = pace.context.threads();
        let hidden = regularise_from(pending, *surface, topology, site, |_| true, threads);
        let hidden = hidden.map_err(|vertex| {
            error!(
                Mesh, at: surface.place(site(vertex).point),
                "no flips can make the mesh regular: the weights hide vertex {} at {}, which is on \
                 the rim or a constraint; raise its weight of {:?}, or lower its neighbours'",
                i64::from(vertex) + i64::from(base),
                site(vertex).point,
                site(vertex).weight
            )
        })?;
        topology.compact();
        self.attributes.hidden = hidden;
        Ok(())
    }
}

fn describe(
    clash: Clash,
    surface: Surface,
    sites: &PerVertex<Site>,
    numbering: Numbering,
) -> Error {
    let edge = |[a, b]: [VertexId; 2]| {
        let at = sites[a].point;
        format!(
            "the edge from vertex {} at {at} to vertex {}",
            numbering.name(a),
            numbering.name(b)
        )
    };
    match clash {
        Clash::Folded { ends, faces } => {
            let [p, q] = faces.map(|face| numbering.name(face));
            error!(
                MeshOverlaps, at: surface.place(sites[ends[0]].point),
                "the mesh is folded: triangles {p} and {q} lie on the same side of {}; move a vertex or remove one",
                edge(ends)
            )
        }
        Clash::Branching { ends, faces } => {
            let [p, q, r] = faces.map(|face| numbering.name(face));
            error!(
                NotManifold, at: surface.place(sites[ends[0]].point),
                "the mesh is not a manifold: triangles {p}, {q} and {r} share {}; remove all but two",
                edge(ends)
            )
        }
    }
}
