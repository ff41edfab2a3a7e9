//! Finds the weights that give cells their wanted areas, by the damped Newton method of Kitagawa,
//! Mérigot and Thibert (2019).

use super::cells::{Cells, with_ends};
use super::clipping::Beyond;
use crate::context::Pace;
use crate::domain::Sea;
use crate::error::{Result, bail};
use crate::geometry::{MAX_COORDINATE, Point, Site, Surface};
use crate::laplacian::{Laplacian, norm};
use crate::topology::{Groups, Id, NONE, VertexId};

/// Every area is brought within this share of the wanted one, if rounding allows.
pub(super) const TOLERANCE: f64 = 1e-10;
/// Wanted areas may miss the sum of a sea, or of a piece of it, by this share.
pub(super) const SUM_TOLERANCE: f64 = 1e-9;
/// Steps that stall within this share have met the rounding of the coordinates.
const ROUNDING: f64 = 1e-5;
const MOST_STEPS: usize = 1000;
const SHORTEST_STEP: f64 = 1e-12;
/// The share of the residual that a step's linear system may leave, far from the goal and near it.
const LINEAR_SHARES: [f64; 2] = [1e-2, 1e-4];
/// While some cell holds no sea, land counts as this share of sea, and as that much less each time.
const LAND_SHARE: f64 = 0.2;
/// Those stages end when each cell is within this share of its due.
const STAGE_TOLERANCE: f64 = 0.25;

/// Sites with their cells.
pub(super) struct State {
    pub sites: Vec<Site>,
    pub cells: Cells,
}

impl State {
    pub fn new(sites: Vec<Site>, sea: &Sea, pace: &Pace) -> Result<Self> {
        Ok(Self { cells: Cells::new(&sites, sea, pace)?, sites })
    }

    fn has_empty_cell(&self) -> bool {
        self.cells.areas.contains(&0.0)
    }

    /// The cell that is furthest from its wanted area, and by what share.
    pub fn worst(&self, wanted: &[f64]) -> (usize, f64) {
        worst(&self.cells.areas, wanted)
    }
}

fn worst(areas: &[f64], wanted: &[f64]) -> (usize, f64) {
    let misses = areas.iter().zip(wanted).map(|(area, wanted)| (area / wanted - 1.0).abs());
    misses.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a cell")
}

/// Adds up without a rounding that grows with the count.
pub(super) fn total(values: &[f64]) -> f64 {
    values.chunks(1024).map(|chunk| chunk.iter().sum::<f64>()).sum()
}

pub(super) struct Solver<'a> {
    pub sea: &'a Sea,
    /// Their sum is the sea's area.
    pub wanted: &'a [f64],
    /// The caller's number for each cell.
    pub name: &'a dyn Fn(usize) -> i64,
    pub pace: &'a Pace<'a>,
}

/// A state, in which land may count for a share of its area.
struct Trial {
    state: State,
    /// The cells of a sea that covers the land too, and that share.
    flooded: Option<(Cells, f64)>,
    masses: Vec<f64>,
}

impl Trial {
    fn new(state: State, land: Option<(&Sea, f64)>, pace: &Pace) -> Result<Self> {
        let (mut masses, mut flooded) = (state.cells.areas.clone(), None);
        if let Some((all, share)) = land {
            let cells = Cells::new(&state.sites, all, pace)?;
            masses
                .iter_mut()
                .zip(&cells.areas)
                .for_each(|(mass, area)| *mass += share * (area - *mass));
            flooded = Some((cells, share));
        }
        Ok(Self { state, flooded, masses })
    }

    /// How each mass changes with the weights.
    fn laplacian(&self, pace: &Pace) -> Result<Laplacian> {
        let land = self.flooded.as_ref().map(|(cells, share)| (cells, *share));
        let sea = (&self.state.cells, 1.0 - land.map_or(0.0, |land| land.1));
        let (mut graph, mut scratch) = (Laplacian::default(), Vec::new());
        for cell in pace.over(0..self.masses.len() as u32) {
            for (cells, share) in [sea].into_iter().chain(land) {
                cells.for_each_ring(cell, &mut scratch, |ring| {
                    for (side, end) in with_ends(ring) {
                        if let Beyond::Tile(spoke) = side.beyond
                            && cells.cell_beyond(spoke) != NONE
                        {
                            let rate = rate(
                                cells.tiling.surface,
                                cells.tiling.sites_at(spoke),
                                self.state.sites[cell as usize],
                                [side.start, end],
                            );
                            graph.link(cells.cell_beyond(spoke), share * rate);
                        }
                    }
                });
            }
            graph.finish_node();
        }
        pace.go_on().map(|()| graph)
    }
}

/// How fast a cell gains area across a side as it grows heavier. `ends` are the tiling's sites.
fn rate(surface: Surface, ends: [Site; 2], own: Site, [a, b]: [Point; 2]) -> f64 {
    let (length, apart) = (b.minus(a).norm(), ends[1].point.minus(ends[0].point).norm());
    let Surface::Sphere(sphere) = surface else { return 0.5 * length / apart };
    // The integral of x·p along the arc, where p is the lifted site. It is negative beyond a quarter circle from that.
    let middle = a.plus(1.0, b);
    let nearness = middle.dot(sphere.lifted(own)) / (middle.norm() * sphere.radius);
    0.5 * nearness.max(f64::EPSILON) * length / apart
}

/// On a sphere it is the logarithm of the lift that changes, which keeps the Laplacian symmetric.
fn heavier(surface: Surface, weight: f64, change: f64) -> f64 {
    let Surface::Sphere(sphere) = surface else { return weight + change };
    let limit = 2.0 * sphere.radius * sphere.radius;
    weight - (limit - weight) * libm::expm1(-change / limit)
}

impl Solver<'_> {
    /// Goes on from any state until every area is within a share of the wanted one, or rounding stops it.
    pub fn solve(&self, mut state: State, tolerance: f64) -> Result<State> {
        if state.has_empty_cell() && state.sites.iter().any(|site| site.weight != 0.0) {
            state = self.unweighted(state.sites)?;
        }
        if state.has_empty_cell() {
            state = self.draw_from_land(state)?;
        }
        Ok(self.converge(Trial::new(state, None, self.pace)?, None, self.wanted, tolerance)?.state)
    }

    pub fn unweighted(&self, mut sites: Vec<Site>) -> Result<State> {
        sites.iter_mut().for_each(|site| site.weight = 0.0);
        State::new(sites, self.sea, self.pace)
    }

    /// Newton's method cannot start with an empty cell. If land counts for a little none is, and the less it counts, the more they move to sea.
    fn draw_from_land(&self, mut state: State) -> Result<State> {
        let (all, mut share) = (
            self.sea.flooded(total(self.wanted), state.sites.iter().map(|site| site.point)),
            LAND_SHARE,
        );
        while state.has_empty_cell() {
            let trial = Trial::new(state, Some((&all, share)), self.pace)?;
            if let Some(cell) = trial.masses.iter().position(|&mass| mass <= 0.0) {
                let place = self.place(&trial, cell);
                bail!(AreasUnmet, at: place, "point {} at {place} repeats another, so no weights give both a cell; remove one", (self.name)(cell));
            }
            let scale = total(&trial.masses) / total(self.wanted);
            let wanted = Vec::from_iter(self.wanted.iter().map(|area| area * scale));
            state = self.converge(trial, Some((&all, share)), &wanted, STAGE_TOLERANCE)?.state;
            share *= LAND_SHARE;
        }
        Ok(state)
    }

    fn place(&self, trial: &Trial, cell: usize) -> Point {
        self.sea.surface.place(trial.state.sites[cell].point)
    }

    fn converge(
        &self,
        mut trial: Trial,
        land: Option<(&Sea, f64)>,
        wanted: &[f64],
        tolerance: f64,
    ) -> Result<Trial> {
        let least = |masses: &[f64]| masses.iter().copied().fold(f64::MAX, f64::min);
        let lacking = |trial: &Trial| {
            Vec::from_iter(wanted.iter().zip(&trial.masses).map(|(wanted, mass)| wanted - mass))
        };
        let (floor, mut length) = (0.5 * least(&trial.masses).min(least(wanted)), 1.0f64);
        'steps: for _ in 0..MOST_STEPS {
            let miss = worst(&trial.masses, wanted).1;
            if miss <= tolerance {
                return Ok(trial);
            }
            let (graph, mut sources) = (trial.laplacian(self.pace)?, lacking(&trial));
            self.balance_pieces(&graph, &trial, wanted, &mut sources)?;
            let (before, share) = (norm(&sources), miss.clamp(LINEAR_SHARES[1], LINEAR_SHARES[0]));
            let mut changes = graph.solver(self.pace)?.solve(&sources, share, self.pace)?;
            let mean = total(&changes) / changes.len() as f64;
            changes.iter_mut().for_each(|change| *change -= mean);
            length = (2.0 * length).min(1.0);
            trial = loop {
                let step = |(&site, change): (&Site, &f64)| Site {
                    weight: heavier(self.sea.surface, site.weight, length * change),
                    ..site
                };
                let sites = Vec::from_iter(trial.state.sites.iter().zip(&changes).map(step));
                if sites.iter().all(|&site| self.is_in_range(site)) {
                    let next =
                        Trial::new(State::new(sites, self.sea, self.pace)?, land, self.pace)?;
                    if least(&next.masses) >= floor
                        && norm(&lacking(&next)) <= (1.0 - 0.5 * length) * before
                    {
                        break next;
                    }
                }
                length *= 0.5;
                if length < if miss < ROUNDING { 0.5 } else { SHORTEST_STEP } {
                    break 'steps;
                }
            };
        }
        let (cell, miss) = worst(&trial.masses, wanted);
        if miss < ROUNDING {
            return Ok(trial);
        }
        let place = self.place(&trial, cell);
        let cause = match self.sea.surface {
            Surface::Sphere(_) => {
                "a cell cannot grow more than a quarter circle from its point, so spread the points over the sea"
            }
            _ => "points may all but coincide there, or the sea may narrow to a point",
        };
        bail!(AreasUnmet, at: place, "no weights were found for these areas: the cell of point {} at {place} stays at {:.3} times its own; {cause}", (self.name)(cell), trial.masses[cell] / wanted[cell]);
    }

    fn is_in_range(&self, site: Site) -> bool {
        let limit = match self.sea.surface {
            Surface::Sphere(sphere) => 2.0 * sphere.radius * sphere.radius,
            _ => f64::INFINITY,
        };
        site.weight < limit && site.weight.abs() <= MAX_COORDINATE * MAX_COORDINATE
    }

    /// No area can pass between cells that no shared sides join, so each such group must want what it has. What rounding leaves over is shared out.
    fn balance_pieces(
        &self,
        graph: &Laplacian,
        trial: &Trial,
        wanted: &[f64],
        sources: &mut [f64],
    ) -> Result<()> {
        let (mut groups, mut sums) = (Groups::new(graph.len()), vec![[0.0; 2]; graph.len()]);
        for cell in 0..graph.len() {
            graph
                .links(cell)
                .iter()
                .for_each(|link| _ = groups.join([VertexId::new(cell), VertexId(link.0)]));
        }
        let roots =
            Vec::from_iter((0..graph.len()).map(|cell| groups.root(VertexId::new(cell)).index()));
        for (cell, &root) in roots.iter().enumerate() {
            sums[root] = [sums[root][0] + sources[cell], sums[root][1] + wanted[cell]];
        }
        if let Some((root, [lack, asked])) =
            sums.iter().enumerate().find(|(_, [lack, asked])| lack.abs() > SUM_TOLERANCE * asked)
        {
            let place = self.sea.surface.place(trial.state.cells.centroids[root]);
            bail!(AreasUnmet, at: place, "the domain is in pieces: the one at {place} has the area {:?}, but the areas of its {} cell(s) sum to {asked:?}; \
                 point {} has one of them. Give each piece areas that sum to its own", asked - lack, roots.iter().filter(|&&own| own == root).count(), (self.name)(root));
        }
        roots.iter().zip(wanted).zip(sources).for_each(|((&root, wanted), source)| {
            *source -= sums[root][0] * wanted / sums[root][1]
        });
        Ok(())
    }

    /// The same cells, from weights that a caller may give back: on a sphere, those below the squared radius.
    pub fn with_usual_weights(&self, state: State) -> Result<State> {
        let Surface::Sphere(sphere) = self.sea.surface else { return Ok(state) };
        let squared = sphere.radius * sphere.radius;
        let most = state.sites.iter().map(|site| site.weight).fold(f64::MIN, f64::max);
        if most < squared {
            return Ok(state);
        }
        let change = 2.0 * squared * libm::log(1.0 - 0.5 * most / squared);
        let lighter =
            |site: Site| Site { weight: heavier(self.sea.surface, site.weight, change), ..site };
        State::new(state.sites.into_iter().map(lighter).collect(), self.sea, self.pace)
    }
}
