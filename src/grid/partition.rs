//! Shares the cells evenly among parts, by repeated bisection.

use super::Kind;
use super::view::View;
use crate::bisection::{Bisection, Split};
use crate::error::{Result, bail};
use crate::geometry::Point;
use crate::topology::NONE;

/// The normals of the cuts that are tried. The first eight serve in a plane.
#[rustfmt::skip]
const NORMALS: [[f64; 3]; 17] = [
    [1., 0., 0.], [0., 1., 0.], [1., 1., 0.], [1., -1., 0.], [2., 1., 0.], [2., -1., 0.], [1., 2., 0.], [1., -2., 0.],
    [0., 0., 1.], [1., 0., 1.], [1., 0., -1.], [0., 1., 1.], [0., 1., -1.],
    [1., 1., 1.], [1., 1., -1.], [1., -1., 1.], [1., -1., -1.],
];

impl View<'_> {
    /// The part of each cell. Each split takes the straight cut that severs the fewest edges.
    pub fn partition(&self, parts: usize) -> Result<Vec<i32>> {
        self.mesh.ensure_room(size_of::<(f64, u32)>())?;
        let count = self.layout.cells.len();
        if !(1..=count).contains(&parts) {
            bail!(
                Argument,
                "{count} cells cannot be shared among {parts} parts; give from 1 to {count}"
            );
        }
        let normals = &NORMALS[..if self.mesh.radius().is_some() { NORMALS.len() } else { 8 }];
        let start = |part: usize| part * count / parts;
        let mut order: Vec<(f64, u32)> = (0..count as u32).map(|cell| (0.0, cell)).collect();
        // A cell's owner is the first part of the range that it is in so far.
        let mut owners = vec![0; count];
        Bisection::new(&mut order, [0, parts], |cells, [low, high]| -> Result<_> {
            if high - low == 1 {
                return Ok(None);
            }
            let middle = (low + high) / 2;
            let below = start(middle) - start(low);
            let mut split = |&[x, y, z]: &[f64; 3]| {
                for (height, cell) in cells.iter_mut() {
                    *height = self.point(Kind::Cell, *cell).dot(Point { x, y, z });
                }
                cells.select_nth_unstable_by(below, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
                for (rank, &(_, cell)) in cells.iter().enumerate() {
                    owners[cell as usize] = if rank < below { low } else { middle } as i32;
                }
                let neighbours =
                    cells[..below].iter().flat_map(|&(_, cell)| self.cells_on_cell(cell));
                neighbours
                    .filter(|&other| other != NONE && owners[other as usize] == middle as i32)
                    .count()
            };
            let best =
                normals.iter().min_by_key(|normal| split(normal)).expect("there are normals");
            split(best);
            Ok(Some(Split { cut: (), below, halves: [[low, middle], [middle, high]] }))
        })?;
        Ok(owners)
    }
}
