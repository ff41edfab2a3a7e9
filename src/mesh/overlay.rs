//! Remapping that keeps a field's integral: each new element gets the mean of the old ones, by the
//! areas in which they overlap it.

use super::Elements;
use super::remap::Remapping;
use crate::error::{Result, bail, warning};
use crate::geometry::Vector;
use crate::mesh::Mesh;
use crate::parallel;
use crate::topology::{FaceId, Id, face_of, ids, sides};

/// The area that two convex, counter-clockwise polygons share.
fn shared_area(polygon: &[Vector], window: &[Vector]) -> f64 {
    let around = |corners: &[Vector], k: usize| (corners[k], corners[(k + 1) % corners.len()]);
    let mut clipped = polygon.to_vec();
    for (start, end) in (0..window.len()).map(|k| around(window, k)) {
        let (height, mut kept) = (|point: Vector| (end - start).cross(point - start), Vec::new());
        for (a, b) in (0..clipped.len()).map(|k| around(&clipped, k)) {
            kept.extend((height(a) >= 0.0).then_some(a));
            kept.extend(
                ((height(a) < 0.0) != (height(b) < 0.0))
                    .then(|| a + (b - a) * (height(a) / (height(a) - height(b)))),
            );
        }
        clipped = kept;
    }
    (0..clipped.len()).map(|k| around(&clipped, k)).map(|(a, b)| 0.5 * a.cross(b)).sum()
}

/// A triangle's parts, each with the element that it belongs to. A vertex's part reaches to the
/// middles of the sides and the centroid, which unlike a kite is convex in any triangle.
fn parts(
    mesh: &Mesh,
    face: FaceId,
    corners: [Vector; 3],
    elements: Elements,
) -> Vec<(usize, Vec<Vector>)> {
    let centroid = (corners[0] + corners[1] + corners[2]) * (1.0 / 3.0);
    let middle = |k: usize, step: usize| (corners[k] + corners[(k + step) % 3]) * 0.5;
    match elements {
        Elements::Triangles => vec![(face.index(), corners.into())],
        Elements::Vertices => (0..3)
            .map(|k| {
                (
                    mesh.topology().face(face).corners[k].index(),
                    vec![corners[k], middle(k, 1), centroid, middle(k, 2)],
                )
            })
            .collect(),
    }
}

/// For each part of a new triangle: its element, the integral over it, and the area that is covered.
fn integrate(
    remapping: &Remapping,
    face: FaceId,
    elements: Elements,
    values: &[f64],
) -> Vec<(usize, f64, f64)> {
    const NEGLIGIBLE: f64 = 1e-12;
    let (from, to) = (remapping.from, remapping.to);
    let (points, centroid) =
        (to.topology().face(face).corners.map(|corner| to.point(corner)), to.centroid(face));
    let flat = |point| from.surface().offset(remapping.point(centroid), point);
    let corners = points.map(|point| flat(remapping.point(point)));
    let (own, least) =
        (parts(to, face, corners, elements), NEGLIGIBLE * shared_area(&corners, &corners));
    let mut sums = Vec::from_iter(own.iter().map(|part| (part.0, 0.0, 0.0)));
    let (mut met, mut done) =
        (vec![remapping.placement(Elements::Triangles, face.index()).0.face], 0);
    while let Some(&old) = met.get(done) {
        done += 1;
        let window = from.topology().face(old).corners.map(|corner| flat(from.point(corner)));
        if shared_area(&corners, &window) <= least && done > 1 {
            continue;
        }
        for (element, part) in parts(from, old, window, elements) {
            for (sum, (_, polygon)) in sums.iter_mut().zip(&own) {
                let area = shared_area(polygon, &part);
                (sum.1, sum.2) = (sum.1 + area * values[element], sum.2 + area);
            }
        }
        for beyond in
            sides(old).into_iter().filter_map(|side| from.topology().twin(side)).map(face_of)
        {
            met.extend((!met.contains(&beyond)).then_some(beyond));
        }
    }
    sums
}

fn areas(mesh: &Mesh, elements: Elements) -> Vec<f64> {
    match elements {
        Elements::Vertices => mesh.sites().ids().map(|vertex| mesh.cell_area(vertex)).collect(),
        Elements::Triangles => mesh.topology().faces.ids().map(|face| mesh.area(face)).collect(),
    }
}

/// `remapped` comes with the values for elements that overlap nothing.
pub(super) fn average(
    remapping: &Remapping,
    elements: Elements,
    values: &[f64],
    remapped: &mut [f64],
) -> Result<()> {
    if let Some(index) = values.iter().position(|value| !value.is_finite()) {
        bail!(
            Argument,
            "value number {} of {} is {}, so the field has no integral to keep",
            index + 1,
            values.len(),
            values[index]
        );
    }
    let (context, count, mut done) = (remapping.context, remapping.to.triangle_count(), 0);
    let mut sums = vec![[0.0; 2]; remapped.len()];
    let of_block = |block: std::ops::Range<usize>| {
        (
            block.len(),
            Vec::from_iter(
                ids(block).flat_map(|face| integrate(remapping, face, elements, values)),
            ),
        )
    };
    parallel::stream_blocks(context.threads(), count, of_block, |(faces, parts)| {
        parts.into_iter().for_each(|(element, integral, area)| {
            sums[element] = [sums[element][0] + integral, sums[element][1] + area]
        });
        done += faces;
        context.progress("overlay", done as f64 / count as f64)
    })?;
    for (value, [integral, area]) in remapped.iter_mut().zip(sums).filter(|(_, sum)| sum[1] > 0.0) {
        *value = integral / area;
    }
    // The two coasts differ a little. What that leaves over is shared out in proportion to the values.
    let wanted: f64 =
        values.iter().zip(areas(remapping.from, elements)).map(|(value, area)| value * area).sum();
    let (found, magnitude) = remapped
        .iter()
        .zip(areas(remapping.to, elements))
        .fold((0.0, 0.0), |(sum, magnitude), (value, area)| {
            (sum + value * area, magnitude + value.abs() * area)
        });
    let share = if magnitude > 0.0 { (wanted - found) / magnitude } else { 0.0 };
    remapped.iter_mut().for_each(|value| *value += share * value.abs());
    const NOTABLE: f64 = 0.02;
    if share.abs() > NOTABLE {
        context.warn(warning!(MeshesDiffer, "the two meshes cover different areas, so keeping the integral changed every value by {:.1}%", 100.0 * share));
    }
    Ok(())
}
