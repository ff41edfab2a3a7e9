//! The cells' rings, sorted into polygons and laid out in flat lists.

use std::ops::Range;

use super::cells::{Cells, with_ends};
use super::clipping::{Beyond, Side};
use crate::geometry::Point;
use crate::memory;

/// A cell has this many sides, on average.
pub(super) const SIDES_A_CELL: usize = 6;

/// Each list of starts has one entry more than there are cells, polygons or rings.
pub(super) struct Polygons {
    first_polygons: Vec<u32>,
    first_rings: Vec<u32>,
    first_sides: Vec<u32>,
    sides: Vec<Side>,
}

fn span(starts: &[u32], index: usize) -> Range<usize> {
    starts[index] as usize..starts[index + 1] as usize
}

impl Polygons {
    pub const SIDE_BYTES: usize = memory::growing::<Side>() + size_of::<u32>();

    pub fn of(cells: &Cells) -> Self {
        let sides = Vec::with_capacity(SIDES_A_CELL * cells.areas.len());
        let mut all =
            Self { first_polygons: vec![0], first_rings: vec![0], first_sides: vec![0], sides };
        let mut scratch = Vec::new();
        for (cell, &area) in (0..).zip(&cells.areas) {
            let first = all.first_sides.len() - 1;
            if area > 0.0 {
                cells.for_each_ring(cell, &mut scratch, |ring| all.add_ring(ring));
            }
            match all.first_sides.len() - 1 - first {
                0 => {}
                1 => all.end_polygon(),
                _ => all.sort_rings(first, cells),
            }
            all.first_polygons.push(all.first_rings.len() as u32 - 1);
        }
        all
    }

    fn add_ring(&mut self, ring: &[Side]) {
        self.sides.extend(ring);
        self.first_sides.push(self.sides.len() as u32);
    }

    fn end_polygon(&mut self) {
        self.first_rings.push(self.first_sides.len() as u32 - 1);
    }

    /// Puts the rings from `first` on in order: the largest polygon first, and each hole after the ring that holds it.
    fn sort_rings(&mut self, first: usize, cells: &Cells) {
        let (mut outer, mut holes, surface) = (Vec::new(), Vec::new(), cells.tiling.surface);
        for ring in (first..self.first_sides.len() - 1).map(|ring| self.ring(ring).to_vec()) {
            let is_coast = ring.iter().all(|side| matches!(side.beyond, Beyond::Land(_)));
            match cells.measure(&ring, ring[0].start).area {
                ..=0.0 if is_coast => holes.push(ring),
                area => outer.push((area, vec![ring])),
            }
        }
        outer.sort_by(|a, b| b.0.total_cmp(&a.0));
        let encloses = |ring: &[Side], place: Point| {
            let turn = |(side, end): (&Side, Point)| {
                surface.offset(place, side.start).angle_to(surface.offset(place, end))
            };
            with_ends(ring).map(turn).sum::<f64>() > std::f64::consts::PI
        };
        for hole in holes {
            // An island in a lake on an island lies within two rings, so the smallest counts.
            let place = surface.between(hole[0].start, hole[1].start, 0.5);
            let holder = (1..outer.len()).rev().find(|&k| encloses(&outer[k].1[0], place));
            outer[holder.unwrap_or(0)].1.push(hole);
        }
        self.sides.truncate(self.first_sides[first] as usize);
        self.first_sides.truncate(first + 1);
        for (_, rings) in outer {
            rings.iter().for_each(|ring| self.add_ring(ring));
            self.end_polygon();
        }
    }

    fn ring(&self, ring: usize) -> &[Side] {
        &self.sides[span(&self.first_sides, ring)]
    }

    /// A cell's polygons: each is a counter-clockwise ring, and then its holes.
    pub fn of_cell(
        &self,
        cell: usize,
    ) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = &[Side]>> {
        let rings =
            move |polygon| span(&self.first_rings, polygon).map(move |ring| self.ring(ring));
        span(&self.first_polygons, cell).map(rings)
    }

    pub fn side_count(&self) -> usize {
        self.sides.len()
    }
}
