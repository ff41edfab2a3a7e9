//! First meshes on a sphere.

use super::estimate::{RISE, vertices_in};
use crate::domain::Chart;
use crate::error::{Result, bail};
use crate::geometry::{EARTH_RADIUS, Site, Sphere, Surface, Vector};
use crate::mesh::Mesh;
use crate::options::Options;
use crate::spacing::Spacing;
use crate::triangulate::{Constrained, regularise, triangulate};

impl Mesh {
    /// An icosahedron on a sphere, with each side divided into `parts`: 10·parts² + 2 vertices.
    /// It is the start for a uniform grid with only twelve pentagons.
    pub fn icosahedron(radius: f64, parts: u32, options: &Options) -> Result<Self> {
        let sphere = Sphere::new(radius)?;
        if parts == 0 {
            bail!(Argument, "parts is below 1; give the number of parts for each side");
        }
        options.check_size(10.0 * f64::from(parts) * f64::from(parts) + 2.0)?;
        let sites: Vec<Site> = sphere
            .icosahedron(parts)
            .into_iter()
            .map(|point| Site { point, weight: 0.0 })
            .collect();
        let topology = triangulate(Surface::Sphere(sphere), &sites, |done| {
            options.progress("triangulate", done)
        })?;
        Ok(Self::new(Surface::Sphere(sphere), sites, topology))
    }
}

/// An icosahedron with one triangle of the wanted size, from which a front can spread.
pub(super) fn first_mesh(sphere: Sphere, spacing: &Spacing, options: &Options) -> Result<Mesh> {
    let (surface, samples) = (Surface::Sphere(sphere), sphere.icosahedron(40));
    let share = sphere.total_area() / samples.len() as f64;
    let mut estimate = 0.0;
    for &point in &samples {
        estimate += vertices_in(share, spacing.at(point)?);
    }
    options.check_size(estimate)?;

    let mut points = sphere.icosahedron(1);
    let (seed, length) = (points[0], spacing.at(points[0])?);
    if length < 0.5 * sphere.radius {
        let sides = [Vector::new(1.0, 0.0), Vector::new(0.5, RISE)];
        points.extend(sides.map(|side| surface.advance(seed, side * length)));
    }
    let mesh = Constrained::closed(surface, points)?;
    let mut chart = Chart { mesh, holds: Vec::new(), line_tags: Vec::new(), projection: None };
    super::frontal::refine(&mut chart, spacing, estimate, options)?;
    Ok(super::sea_of(chart))
}

/// Carries an unweighted mesh from its projection, if it has one, to the Earth. The projection
/// keeps angles and circles, so shapes survive and only ties need flipping.
pub(super) fn lift(mesh: &mut Mesh) -> Result<()> {
    let Some(projection) = mesh.projection.take() else { return Ok(()) };
    let sphere = Sphere { radius: EARTH_RADIUS };
    mesh.surface = Surface::Sphere(sphere);
    mesh.sites.iter_mut().for_each(|site| site.point = sphere.at(projection.inverse(site.point)));
    for face in &mesh.topology.faces {
        let corners = face.corners.map(|vertex| mesh.point(vertex));
        if sphere.orientation(corners).is_le() {
            bail!(
                Domain,
                "the sea at {} is too thin for edges along great circles; widen it, use a finer spacing, \
                 or set surface to stereographic",
                corners[0].lonlat()
            );
        }
    }
    let sites = &mesh.sites;
    // Equal weights hide no vertex, so this cannot fail.
    _ = regularise(mesh.surface, &mut mesh.topology, |v| sites[v as usize], |_| false);
    Ok(())
}
