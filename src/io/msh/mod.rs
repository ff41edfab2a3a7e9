//! JIGSAW's `.msh` text format.

mod parse;
mod write;

pub(crate) use write::write;

use super::stowed;
use crate::context::Context;
use crate::crs::Axes;
use crate::domain::{Domain, NO_POLYGON, SEA};
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, Periods, Point, Projection, Sphere, Surface};
use crate::memory;
use crate::mesh::{Mesh, MeshBuilder, Reference};
use crate::options::Settings;
use crate::spacing::Spacing;
use crate::topology::VertexId;

/// Rows of indices, each with a tag.
#[derive(Clone, Default)]
pub(crate) struct Tagged<T> {
    pub rows: Vec<T>,
    pub tags: Vec<i32>,
}

impl Tagged<[f64; 2]> {
    fn fixed(&self) -> Vec<[f64; 2]> {
        self.rows
            .iter()
            .zip(&self.tags)
            .filter(|&(_, &tag)| tag < 0)
            .map(|(&point, _)| point)
            .collect()
    }
}

/// The blocks of a file, before they are given a meaning.
#[derive(Clone, Default)]
pub(crate) struct File {
    pub points: Tagged<[f64; 2]>,
    /// The third coordinate of each point, if there is one.
    pub heights: Vec<f64>,
    /// Whether coordinates are longitudes and latitudes in radians.
    pub is_ellipsoid: bool,
    pub radius: Option<f64>,
    periods: Option<[f64; 2]>,
    pub weights: Vec<f64>,
    depths: Vec<f64>,
    densities: Vec<f64>,
    history: String,
    pub values: Vec<f64>,
    /// The limits on their gradient: one, or one for each.
    pub slopes: Vec<f64>,
    /// Edges that are constraints, though there is no BOUND block.
    pub loose_edges: Vec<bool>,
    pub axes: [Vec<f64>; 2],
    pub edges: Tagged<[i32; 2]>,
    pub triangles: Tagged<[i32; 3]>,
    /// Pinned vertices whose tags, not being negative, cannot say so.
    pinned: Vec<i32>,
    /// How many of the last edges are no constraints, but only borders between tags.
    borders: usize,
    /// A part, an element that bounds it, and that element's kind.
    pub bounds: Vec<[i32; 3]>,
    projection: Option<Projection>,
    boundary_lists: Vec<stowed::Row>,
    land: Vec<i32>,
    reference: Reference,
    /// Whether the points are the projection's longitudes and latitudes.
    in_degrees: bool,
}

/// Whether the start of a text has the format's first header.
pub(super) fn recognise(text: &[u8]) -> bool {
    const START: usize = 4096;
    text[..text.len().min(START)].windows(5).any(|word| word.eq_ignore_ascii_case(b"mshid"))
}

impl File {
    /// Whether it has triangles, and no edges that could be an outline.
    pub fn is_mesh_alone(&self) -> bool {
        let is_solid = self.heights.iter().any(|&z| z != 0.0);
        !self.triangles.rows.is_empty()
            && !self.is_ellipsoid
            && (self.edges.rows.is_empty() || is_solid || self.projection.is_some())
    }

    /// Turns an ellipsoid's radians into degrees.
    pub fn convert_angles(&mut self) -> Result<()> {
        let [x, y] = &mut self.axes;
        let points = self.points.rows.iter_mut().flat_map(|[x, y]| [(x, 2.1), (y, 0.51)]);
        let angles =
            x.iter_mut().map(|x| (x, 2.1)).chain(y.iter_mut().map(|y| (y, 0.51))).chain(points);
        for (angle, most) in angles.filter(|_| self.is_ellipsoid) {
            if angle.abs() > most * std::f64::consts::PI {
                bail!(
                    Format,
                    "the angle {angle} is out of range; an ELLIPSOID file is in radians, not degrees"
                );
            }
            *angle =
                if most < 1.0 { angle.to_degrees().clamp(-90.0, 90.0) } else { angle.to_degrees() };
        }
        Ok(())
    }

    pub fn sphere(&self) -> Result<Sphere> {
        let Some(radius) = self.radius else {
            bail!(Format, "an ELLIPSOID-MESH needs a RADII line")
        };
        Sphere::new(radius)
    }

    fn surface(&self) -> Result<Surface> {
        if self.is_ellipsoid {
            return self.sphere().map(Surface::Sphere);
        }
        if self.heights.iter().all(|&z| z == 0.0) {
            return self.periods.map_or(Ok(Surface::Plane), |periods| {
                Periods::new(periods).map(Surface::Periodic)
            });
        }
        let points =
            self.points.rows.iter().zip(&self.heights).map(|(&[x, y], &z)| Point { x, y, z });
        Sphere::through(&Vec::from_iter(points)).map(Surface::Sphere)
    }

    pub fn into_mesh(mut self, context: &Context) -> Result<Mesh> {
        self.convert_angles()?;
        memory::ensure(self.heights.len(), 2 * size_of::<Point>(), "points")?;
        let surface = self.surface()?;
        let Self { mut points, weights, mut edges, triangles, mut pinned, projection, .. } = self;
        edges.rows.truncate(edges.rows.len().saturating_sub(self.borders));
        edges.tags.truncate(edges.rows.len());
        if let Some(projection) = projection.filter(|_| self.in_degrees) {
            points.rows.iter_mut().for_each(|row| {
                *row = projection.forward(Point::new(row[0], row[1])).coordinates()
            });
        }
        if points.rows.is_empty() {
            bail!(Format, "there are no POINT rows, so this is not a mesh");
        }
        let mut builder = MeshBuilder { surface, ..Mesh::builder(&points.rows) };
        let solid =
            Vec::from_iter(points.rows.iter().zip(&self.heights).map(|(&[x, y], &z)| [x, y, z]));
        if matches!(surface, Surface::Sphere(_)) && !self.is_ellipsoid {
            builder = MeshBuilder { surface, ..Mesh::builder_3d(&solid) };
        }
        if !weights.is_empty() {
            builder = builder.weights(&weights);
        }
        if !triangles.rows.is_empty() {
            builder = builder
                .triangles(&triangles.rows)
                .triangle_tags(&triangles.tags)
                .constraints(&edges.rows)
                .constraint_tags(&edges.tags);
        } else if edges.rows.is_empty() {
            context.warn(warning!(
                MeaningAssumed,
                "the file has no TRIA3 rows, so its points were triangulated"
            ));
        } else {
            bail!(
                Format,
                "there are EDGE2 rows but no TRIA3 rows: this is an outline to be meshed, or a mesh cut short"
            );
        }
        let mut mesh = builder.build_as_given(context)?;
        pinned
            .extend((0..).zip(&points.tags).filter(|&(_, &tag)| tag < 0).map(|(vertex, _)| vertex));
        (mesh.attributes.projection, mesh.attributes.history) = (projection, self.history);
        if !self.depths.is_empty() {
            mesh.set_depths(&self.depths)?;
        }
        if !self.densities.is_empty() {
            crate::mesh::check_length(
                "DENSITY",
                self.densities.len(),
                mesh.vertex_count(),
                "vertices",
            )?;
            if let Some(row) =
                self.densities.iter().position(|&density| !(density > 0.0 && density.is_finite()))
            {
                bail!(
                    Format,
                    "DENSITY row {row} is {}; a density must be positive and finite",
                    self.densities[row]
                );
            }
            mesh.attributes.densities = self.densities.into();
        }
        mesh.set_pinned(&pinned)?;
        let lists = stowed::lists(&self.boundary_lists)?;
        stowed::check(lists.as_deref().unwrap_or_default(), mesh.vertex_count())?;
        let numbering = crate::mesh::Numbering { base: 0, vertex_count: mesh.vertex_count() };
        let mut land = self
            .land
            .iter()
            .enumerate()
            .map(|(row, &site)| numbering.vertex("LAND row", row, site))
            .collect::<Result<Vec<VertexId>>>()?;
        land.retain(|&site| mesh.topology().is_used(site));
        land.sort_unstable();
        (mesh.attributes.boundaries, mesh.attributes.land, mesh.attributes.reference) =
            (lists, land, self.reference);
        mesh.set_vertex_tags(&points.tags)?;
        Ok(mesh)
    }

    /// The whole sphere, with the file's edges as constraints.
    fn into_sphere(mut self) -> Result<Domain> {
        self.convert_angles()?;
        let (mut domain, Self { points, edges, .. }) =
            (Domain::sphere(self.sphere()?.radius)?, self);
        domain.add_sides(&points.rows, &edges.rows, Some(&edges.tags), |_| vec![NO_POLYGON])?;
        domain.add_fixed_points(&points.fixed())?;
        Ok(domain)
    }

    pub fn into_domain(self, settings: &Settings) -> Result<Domain> {
        const EDGE2: i32 = 20;
        if self.is_ellipsoid {
            return self.into_sphere();
        }
        if self.heights.iter().any(|&z| z != 0.0) {
            bail!(
                Unsupported,
                "an outline cannot have three coordinates; give an ELLIPSOID-MESH, or a region in degrees"
            );
        }
        let Self { points, edges, mut bounds, loose_edges, .. } = self;
        if edges.rows.is_empty() {
            bail!(Format, "there are no EDGE2 rows, so this is not an outline");
        }
        let (stated, wanted) = (Axes::stated(settings)?, Axes::wanted(settings)?);
        if let Some((stated, wanted)) = stated.as_ref().zip(wanted).filter(|pair| *pair.0 != pair.1)
        {
            bail!(
                Unsupported,
                "an outline in this format cannot be converted from {stated} to {wanted}; give it as GeoJSON"
            );
        }
        let mut domain =
            Domain::in_axes(stated.or(Axes::of_input(None, settings)?).unwrap_or_default());
        memory::ensure(
            edges.rows.len(),
            size_of::<(Vec<u32>, [u32; 8])>() + 2 * size_of::<Point>(),
            "segments",
        )?;
        let mut parts = vec![Vec::new(); edges.rows.len()];
        bounds.sort_by_key(|row| row[0]);
        for rows in bounds.chunk_by(|a, b| a[0] == b[0]) {
            let part = domain.add_polygon(rows[0][0], true)?;
            for &[id, edge, kind] in rows {
                match usize::try_from(edge).ok().and_then(|edge| parts.get_mut(edge)) {
                    Some(parts) if kind == EDGE2 => parts.push(part),
                    _ => bail!(
                        Format,
                        "the BOUND row {id};{edge};{kind} must name one of the EDGE2 rows, and have kind 20"
                    ),
                }
            }
        }
        let unlisted = |edge: usize| {
            if bounds.is_empty() && loose_edges.get(edge) != Some(&true) { SEA } else { NO_POLYGON }
        };
        let parts_of = |edge: usize| {
            if parts[edge].is_empty() { vec![unlisted(edge)] } else { parts[edge].clone() }
        };
        domain.add_sides(&points.rows, &edges.rows, Some(&edges.tags), parts_of)?;
        domain.add_fixed_points(&points.fixed())?;
        Ok(domain)
    }

    pub fn into_spacing(mut self) -> Result<Spacing> {
        self.convert_angles()?;
        if self.values.is_empty() {
            bail!(Format, "there are no VALUE rows, so this is not a spacing");
        }
        let [x, y] = &self.axes;
        if x.is_empty() && y.is_empty() {
            let (points, triangles) = (&self.points.rows, &self.triangles.rows);
            let span = |corners: &[i32; 3]| {
                Bounds::of(
                    corners
                        .iter()
                        .filter_map(|&v| points.get(v as usize))
                        .map(|&[x, y]| Point::new(x, y)),
                )
            };
            let unit = Sphere { radius: 1.0 };
            let is_plain = match self.is_ellipsoid {
                true => triangles.iter().all(|corners| span(corners).width() <= 180.0),
                false => self.heights.iter().all(|&z| z == 0.0),
            };
            if is_plain {
                return Spacing::from_mesh(points, triangles, &self.values);
            }
            let place = |(index, &[x, y]): (usize, &[f64; 2])| match self.heights.get(index) {
                Some(&z) if !self.is_ellipsoid => unit.onto(Point { x, y, z }),
                _ => unit.at(Point::new(x, y)),
            };
            let on_sphere = Vec::from_iter(points.iter().enumerate().map(place));
            return Spacing::from_unit_sphere(&on_sphere, triangles, self.values.into());
        }
        if x.len().checked_mul(y.len()) != Some(self.values.len()) {
            let (count, nx, ny) = (self.values.len(), x.len(), y.len());
            bail!(Format, "there are {count} VALUE rows for a grid of {nx} by {ny} nodes");
        }
        memory::ensure(self.values.len(), memory::growing::<f64>(), "grid nodes")?;
        // In the file y varies fastest.
        let transposed: Vec<f64> =
            (0..y.len()).flat_map(|j| self.values[j..].iter().step_by(y.len()).copied()).collect();
        let spacing = Spacing::from_grid(x, y, &transposed)?;
        Ok(spacing.stated_in(self.is_ellipsoid.then(|| Axes::plain(true))))
    }
}
