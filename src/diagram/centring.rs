//! Moves sites to the centroids of their cells, while the weights hold the areas: Lloyd's method, with momentum.

use super::areas::{Solver, State};
use crate::error::{Result, warning};
use crate::geometry::{Point, Site, Surface, Vector};

/// It ends when every site is within this share of the root of its area from its centroid.
const TOLERANCE: f64 = 2e-3;
const MOST_ROUNDS: usize = 2000;
/// The share by which areas may be off in a round.
const AREA_TOLERANCE: f64 = 1e-3;
const MOST_MOMENTUM: f64 = 0.95;

impl Solver<'_> {
    /// The way from each site to its centroid, and the cell for which that is longest, with its share.
    fn offsets(&self, state: &State) -> (Vec<Vector>, (usize, f64)) {
        let pairs = state.sites.iter().zip(&state.cells.centroids);
        let offsets = Vec::from_iter(pairs.map(|(site, &centroid)| self.way(site.point, centroid)));
        let shares =
            offsets.iter().zip(self.wanted).map(|(offset, area)| offset.length() / area.sqrt());
        let worst = shares.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a cell");
        (offsets, worst)
    }

    fn way(&self, from: Point, to: Point) -> Vector {
        let surface = self.sea.surface;
        let flat = if matches!(surface, Surface::Periodic(_)) { Surface::Plane } else { surface };
        flat.offset(from, surface.image(to, from))
    }

    pub fn centre(&self, mut state: State, tolerance: f64) -> Result<State> {
        let (surface, mut run) = (self.sea.surface, 0.0);
        let mut earlier = state.cells.centroids.clone();
        for round in 0..MOST_ROUNDS {
            state = self.solve(state, AREA_TOLERANCE)?;
            if self.offsets(&state).1.1 <= TOLERANCE {
                state = self.solve(state, tolerance)?;
            }
            let (offsets, (_, worst)) = self.offsets(&state);
            if worst <= TOLERANCE {
                return Ok(state);
            }
            self.pace.reach(round as f64 / MOST_ROUNDS as f64)?;
            let centroids = &state.cells.centroids;
            let drifts = Vec::from_iter(
                centroids.iter().zip(&earlier).map(|(&now, &then)| self.way(now, then) * -1.0),
            );
            let is_downhill =
                offsets.iter().zip(&drifts).map(|(offset, drift)| offset.dot(*drift)).sum::<f64>()
                    > 0.0;
            run = if is_downhill && round > 1 { run + 1.0 } else { 0.0 };
            let momentum = MOST_MOMENTUM.min(run / (run + 3.0));
            // The first weights made up for where the sites were, which no longer holds.
            let moved = |((site, &centroid), &drift): ((&Site, &Point), &Vector)| Site {
                point: surface.advance(centroid, drift * momentum),
                weight: if round == 0 { 0.0 } else { site.weight },
            };
            let sites = state.sites.iter().zip(centroids).zip(&drifts).map(moved).collect();
            earlier = state.cells.centroids;
            state = State::new(sites, self.sea, self.pace)?;
        }
        state = self.solve(state, tolerance)?;
        let (_, (cell, worst)) = self.offsets(&state);
        let place = surface.place(state.sites[cell].point);
        self.pace.context.warn(warning!(NotConverged, at: place, "after {MOST_ROUNDS} rounds, point {} at {place} is still {worst:.1e} of its cell's width from its centroid", (self.name)(cell)));
        Ok(state)
    }
}
