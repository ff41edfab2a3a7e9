//! Icosahedral grids: hexagons and twelve pentagons. In the (m, n) grid, the way from one pentagon
//! to the next is m cells straight on, and n more after a turn of 60°.

use crate::geometry::{Point, Sphere};

/// The angle between neighbouring corners of an icosahedron, seen from its centre.
const SIDE_ANGLE: f64 = 1.107_148_717_794_090_4;

/// The triangles into which each of the twenty faces is divided.
fn divisions([m, n]: [i64; 2]) -> i64 {
    m * m + m * n + n * n
}

pub(super) fn cell_count(steps: [i64; 2]) -> f64 {
    10.0 * divisions(steps) as f64 + 2.0
}

/// The (m, n) whose number of cells is nearest to this.
pub(super) fn nearest(cells: f64) -> [i64; 2] {
    let wanted = ((cells - 2.0) / 10.0).max(1.0);
    let candidates = (0..=(wanted / 3.0).sqrt() as i64 + 1).flat_map(|n| {
        let m = ((wanted - 0.75 * (n * n) as f64).max(0.0).sqrt() - 0.5 * n as f64) as i64;
        [[m.max(1), n], [m.max(0) + 1, n]]
    });
    let miss = |steps: &[i64; 2]| (cell_count(*steps) - cells).abs();
    candidates.min_by(|a, b| miss(a).total_cmp(&miss(b))).expect("n = 0 is always tried")
}

/// With a pentagon at each pole, as is usual.
fn corners(sphere: Sphere) -> Vec<Point> {
    let latitude = 90.0 - SIDE_ANGLE.to_degrees();
    let belt = (0..10)
        .map(|k| Point::new(36.0 * f64::from(k), if k % 2 == 0 { latitude } else { -latitude }));
    [Point::new(0.0, 90.0), Point::new(0.0, -90.0)]
        .into_iter()
        .chain(belt)
        .map(|place| sphere.at(place))
        .collect()
}

pub(super) fn sites(sphere: Sphere, [m, n]: [i64; 2]) -> Vec<Point> {
    let (corners, total) = (corners(sphere), divisions([m, n]));
    let is_side = |a: usize, b: usize| a != b && corners[a].dot(corners[b]) > 0.0;
    let triples =
        (0..12).flat_map(|a| (a + 1..12).flat_map(move |b| (a + 1..12).map(move |c| [a, b, c])));
    let is_face = |&[a, b, c]: &[usize; 3]| {
        is_side(a, b)
            && is_side(b, c)
            && is_side(c, a)
            && sphere.orientation([a, b, c].map(|k| corners[k])).is_gt()
    };
    let mut sites = corners.clone();
    for face in triples.filter(is_face) {
        for (i, j) in (-n..=m).flat_map(|i| (0..=m + n).map(move |j| (i, j))) {
            let (second, third) = (i * (m + n) + j * n, j * m - i * n);
            let shares = [total - second - third, second, third];
            // Of the two faces at a side, the one that runs along it upwards takes its sites.
            let is_own = |k: usize| {
                shares[k] > 0 || (shares[k] == 0 && face[(k + 1) % 3] < face[(k + 2) % 3])
            };
            if (0..3).all(is_own) && !shares.contains(&total) {
                // Sines space the sites evenly along the sides, and nearly so inside.
                let pull = |k: usize| libm::sin(SIDE_ANGLE * shares[k] as f64 / total as f64);
                sites.push(sphere.onto(
                    (0..3).fold(Point::default(), |sum, k| sum.plus(pull(k), corners[face[k]])),
                ));
            }
        }
    }
    sites
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_grid_has_its_count_of_sites_and_is_nearest_to_it() {
        for steps in [[1, 0], [1, 1], [2, 1], [4, 2], [5, 0], [7, 3]] {
            assert_eq!(sites(Sphere { radius: 1.0 }, steps).len() as f64, cell_count(steps));
            assert_eq!(cell_count(nearest(cell_count(steps) + 4.0)), cell_count(steps));
        }
    }
}
