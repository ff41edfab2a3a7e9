//! First meshes on a sphere.

use super::draft::Draft;
use super::estimate::{RISE, check_room, vertices_in};
use super::icosahedral;
use super::marked::Marks;
use crate::context::Context;
use crate::domain::Domain;
use crate::error::{Result, bail};
use crate::geometry::{Point, Site, Sphere, Surface, Vector};
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::spacing::FittedSpacing;
use crate::topology::PerVertex;
use crate::triangulate::triangulate;

pub(crate) fn icosahedron(
    radius: f64,
    parts: u32,
    settings: &Settings,
    context: &Context,
) -> Result<Mesh> {
    let sphere = Sphere::new(radius)?;
    if parts == 0 {
        bail!(Argument, name: "parts", "parts is below 1; give the number of parts for each side");
    }
    check_room(10.0 * f64::from(parts) * f64::from(parts) + 2.0, settings, context)?;
    let mut mesh = joined(sphere, sphere.icosahedron(parts), context)?;
    mesh.anchor_plainly();
    Ok(mesh)
}

fn joined(sphere: Sphere, points: Vec<Point>, context: &Context) -> Result<Mesh> {
    let sites: PerVertex<Site> =
        points.into_iter().map(|point| Site { point, weight: 0.0 }).collect();
    let topology =
        triangulate(Surface::Sphere(sphere), &sites, |done| context.progress("triangulate", done))?;
    Ok(Mesh::new(Surface::Sphere(sphere), sites, topology))
}

/// An icosahedron with one triangle of the wanted size, from which a front can spread. A corner
/// gives way to a mark that is near it.
fn scaffold(
    sphere: Sphere,
    spacing: &FittedSpacing,
    marks: impl Iterator<Item = Point> + Clone,
) -> Result<Vec<Point>> {
    let mut points = sphere.icosahedron(1);
    let (seed, length) = (points[0], spacing.at(points[0])?);
    if length < 0.5 * sphere.radius {
        let sides = [Vector::new(1.0, 0.0), Vector::new(0.5, RISE)];
        points.extend(sides.map(|side| sphere.advance(seed, side * length)));
    }
    let mut kept = Vec::new();
    for point in points {
        let reach = (0.7 * spacing.at(point)?).min(0.3 * sphere.radius);
        let near = marks.clone().find(|&mark| mark.plus(-1.0, point).norm() < reach);
        kept.push(near.unwrap_or(point));
    }
    Ok(kept)
}

pub(super) fn first_mesh(
    domain: &Domain,
    sphere: Sphere,
    spacing: &FittedSpacing,
    settings: &Settings,
    context: &Context,
) -> Result<Draft> {
    let (surface, samples) = (Surface::Sphere(sphere), sphere.icosahedron(40));
    let share = sphere.total_area() / samples.len() as f64;
    let sample = |point: Point| Ok((point, vertices_in(share, spacing.at(point)?)));
    let mut samples = samples.into_iter().map(sample).collect::<Result<Vec<_>>>()?;
    check_room(samples.iter().map(|sample| sample.1).sum(), settings, context)?;

    let marks = Marks::new(domain.network_on_sphere(sphere, spacing, settings)?, surface, spacing)?;
    let is_bare = marks.points().next().is_none() && domain.seeds.is_empty();
    if let Some(length) =
        spacing.uniform_value().filter(|_| is_bare && settings.first_mesh.is_none())
    {
        let steps = icosahedral::nearest(vertices_in(sphere.total_area(), length));
        return Ok(marks.defer(joined(sphere, icosahedral::sites(sphere, steps), context)?));
    }
    let frame = scaffold(sphere, spacing, marks.points().chain(domain.seeds.iter().copied()))?;
    let (mut chart, _) = marks.chart(surface, frame, context)?;
    super::seeds::insert_seeds(&mut chart, domain.seeds.clone(), spacing)?;
    Ok(marks.defer(super::subdomains::fill(chart, &mut samples, spacing, settings, context)?))
}
