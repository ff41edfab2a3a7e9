//! Meshes made for whole cells: the cells cover the sea, and join up as it does.

use std::collections::VecDeque;

use covol::{Domain, Grid, Mesh, Options, Spacing};

use crate::common::*;

const FOR_CELLS: &[(&str, &str)] = &[("model", "mpas")];
const WIDTHS: [f64; 7] = [0.1, 0.3, 0.6, 1.0, 1.5, 2.0, 3.0];
const ANGLES: [f64; 4] = [0.0, 0.3, 0.9, 2.0];

fn turned([x, y]: [f64; 2], angle: f64) -> [f64; 2] {
    [x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos()]
}

fn domain(rings: &[Vec<[f64; 2]>], angle: f64) -> Domain {
    let mut domain = Domain::new(&Options::default());
    for ring in rings {
        domain
            .add_ring(&Vec::from_iter(ring.iter().map(|&point| turned(point, angle))), None)
            .unwrap();
    }
    domain
}

struct Cells {
    sites: Vec<[f64; 2]>,
    neighbours: Vec<Vec<usize>>,
    area: f64,
}

impl Cells {
    /// At a spacing of 1, and with no warning.
    fn of(domain: &Domain) -> Self {
        let mut options = options(FOR_CELLS);
        let warnings = listen(&mut options);
        let mesh =
            Mesh::generate(domain, Some(&Spacing::constant(1.0).unwrap()), &options).unwrap();
        let grid = Grid::new(&mesh, None, &options).unwrap();
        assert_eq!(warnings(), "");
        let (reals, table) =
            (|name| grid.reals(name).unwrap().values, grid.ints("cellsOnCell").unwrap());
        assert!(reals("dvEdge").iter().zip(reals("dcEdge")).all(|(dv, dc)| dv / dc >= 0.1));
        let linked =
            |row: &[i32]| row.iter().filter_map(|&cell| usize::try_from(cell).ok()).collect();
        Self {
            sites: reals("xCell").into_iter().zip(reals("yCell")).map(|(x, y)| [x, y]).collect(),
            neighbours: table.values.chunks(table.columns).map(linked).collect(),
            area: reals("areaCell").iter().sum(),
        }
    }

    fn nearest(&self, point: [f64; 2]) -> usize {
        (0..self.sites.len())
            .min_by(|&a, &b| {
                distance(self.sites[a], point).total_cmp(&distance(self.sites[b], point))
            })
            .unwrap()
    }

    /// The steps from cell to cell between two points. Every cell must be within reach.
    fn steps(&self, from: [f64; 2], to: [f64; 2]) -> usize {
        let mut steps = vec![None; self.sites.len()];
        let mut pending = VecDeque::from([(self.nearest(from), 0)]);
        while let Some((cell, count)) = pending.pop_front() {
            if steps[cell].is_none() {
                steps[cell] = Some(count);
                pending.extend(self.neighbours[cell].iter().map(|&other| (other, count + 1)));
            }
        }
        assert!(steps.iter().all(Option::is_some), "a cell is stranded");
        steps[self.nearest(to)].unwrap()
    }
}

fn each_case(check: impl Fn(f64, f64)) {
    WIDTHS.into_iter().for_each(|width| ANGLES.into_iter().for_each(|angle| check(width, angle)));
}

/// Two basins, and a strait six spacings long between them.
fn dumbbell(width: f64) -> Vec<[f64; 2]> {
    let half = [
        [3.0, -0.5 * width],
        [3.0, -5.0],
        [12.0, -5.0],
        [12.0, 5.0],
        [3.0, 5.0],
        [3.0, 0.5 * width],
    ];
    half.into_iter().chain(half.map(|[x, y]| [-x, -y])).collect()
}

#[test]
fn a_strait_of_any_width_holds_a_row_of_cells() {
    each_case(|width, angle| {
        let cells = Cells::of(&domain(&[dumbbell(width)], angle));
        let steps = cells.steps(turned([-5.0, 0.0], angle), turned([5.0, 0.0], angle));
        assert!(steps <= 14, "{steps} steps at width {width}, angle {angle}");
        assert_close(cells.area / (180.0 + 6.0 * width), 1.0, 0.04);
    });
}

#[test]
fn an_isthmus_of_any_width_parts_the_cells() {
    each_case(|width, angle| {
        let (left, right) = (-0.5 * width, 0.5 * width);
        let ring = vec![
            [-8.0, 0.0],
            [left, 0.0],
            [left, 14.0],
            [right, 14.0],
            [right, 0.0],
            [8.0, 0.0],
            [8.0, 20.0],
            [-8.0, 20.0],
        ];
        let steps = Cells::of(&domain(&[ring], angle))
            .steps(turned([left - 1.0, 2.0], angle), turned([right + 1.0, 2.0], angle));
        assert!(steps >= 22, "{steps} steps at width {width}, angle {angle}");
    });
}

#[test]
fn an_atoll_keeps_its_reef_and_the_way_into_its_lagoon() {
    each_case(|width, angle| {
        let arc = |radius: f64| {
            let gap = (0.5 * width / radius).asin();
            (0..=80).map(move |k| {
                turned(
                    [radius, 0.0],
                    gap + (std::f64::consts::TAU - 2.0 * gap) * f64::from(k) / 80.0,
                )
            })
        };
        let reef = arc(5.0).chain(arc(5.0 + width).rev()).collect();
        let sea = vec![[-12.0, -12.0], [12.0, -12.0], [12.0, 12.0], [-12.0, 12.0]];
        let cells = Cells::of(&domain(&[sea, reef], angle));
        let through = cells.steps([0.0, 0.0], turned([10.0, 0.0], angle));
        let round = cells.steps([0.0, 0.0], turned([-10.0, 0.0], angle));
        assert!(
            through <= 14 && round >= 24,
            "{through} and {round} steps at width {width}, angle {angle}"
        );
    });
}

#[test]
fn the_open_boundary_reaches_the_edges_of_the_grid_in_its_place() {
    let mut domain = Domain::new(&Options::default());
    domain
        .add_ring(&[[0.0, 0.0], [20.0, 0.0], [20.0, 12.0], [0.0, 12.0]], Some(&[1, 2, 1, 1]))
        .unwrap();
    let options = options(&[("cells", "whole")]);
    let mesh = Mesh::generate(&domain, Some(&Spacing::constant(1.0).unwrap()), &options).unwrap();
    let grid = Grid::new(&mesh, None, &options).unwrap();
    let (tags, x) = (grid.ints("tagOfEdge").unwrap().values, grid.reals("xEdge").unwrap().values);
    let open = Vec::from_iter(tags.iter().zip(x).filter(|(tag, _)| **tag == 2).map(|(_, x)| x));
    assert!(open.len() >= 22 && open.iter().all(|x| (x - 20.0).abs() < 0.35), "{open:?}");
    assert_close(grid.reals("areaCell").unwrap().values.iter().sum(), 240.0, 2.5);
}

#[test]
fn the_cells_of_a_channel_fill_it_from_wall_to_wall() {
    let channel = Domain::periodic([30.0, 12.0], [true, false]).unwrap();
    let wavy = Spacing::from_fn(|p| 0.8 + 0.01 * p[1]);
    for (spacing, tolerance) in [(Spacing::constant(1.0).unwrap(), 1e-9), (wavy, 3.0)] {
        let mesh = Mesh::generate(&channel, Some(&spacing), &options(FOR_CELLS)).unwrap();
        let grid = Grid::new(&mesh, None, &Options::default()).unwrap();
        assert_close(grid.reals("areaCell").unwrap().values.iter().sum(), 360.0, tolerance);
    }
}

/// A narrow passage between the mainland and a large island, in degrees.
fn passage_by_an_island() -> Domain {
    let mut domain = Domain::new(&options(&[("coordinates", "lonlat")]));
    let coast = [
        [0.0, 0.0],
        [1.7, 0.0],
        [1.9, 0.8],
        [2.1, 0.8],
        [2.3, 0.0],
        [4.0, 0.0],
        [4.0, 5.0],
        [0.0, 5.0],
    ];
    domain.add_ring(&coast, None).unwrap();
    domain
        .add_ring(&[[1.9, 0.86], [1.6, 2.0], [1.7, 4.0], [2.3, 4.0], [2.4, 2.0], [2.1, 0.86]], None)
        .unwrap();
    domain.add_passage(&[[1.5, 0.83], [2.5, 0.83]]).unwrap();
    domain
}

#[test]
fn a_passage_is_open_to_the_cells_or_a_warning_names_it() {
    let warnings_of = |settings: &[(&str, &str)]| {
        let mut options = options(settings);
        let warnings = listen(&mut options);
        let mesh = Mesh::generate(
            &passage_by_an_island(),
            Some(&Spacing::constant(20e3).unwrap()),
            &options,
        )
        .unwrap();
        Grid::new(&mesh, None, &options).unwrap();
        warnings()
    };
    assert_eq!(warnings_of(FOR_CELLS), "");
    let warnings = warnings_of(&[("mode", "primal")]);
    assert!(warnings.contains("the passage from (1.5, 0.83) is shut"), "{warnings}");
}

#[test]
fn a_mesh_for_triangles_names_the_pieces_that_cells_lose_and_can_drop_them() {
    let mut ring = dumbbell(0.5);
    ring.iter_mut().filter(|point| point[0] > 4.0).for_each(|point| point[0] = 20.0);
    let mesh = Mesh::generate(
        &domain(&[ring], 0.0),
        Some(&Spacing::constant(1.0).unwrap()),
        &Options::default(),
    )
    .unwrap();
    let grid_with = |settings: &[(&str, &str)]| {
        let mut options = options(settings);
        let warnings = listen(&mut options);
        (Grid::new(&mesh, None, &options).unwrap().reals("xCell").unwrap().values, warnings())
    };
    let (all, warnings) = grid_with(&[]);
    let western = all.iter().filter(|&&x| x < 0.0).count();
    assert!(
        warnings.contains(&format!("cut off; the largest: {western} cell(s) at (-")),
        "{warnings}"
    );
    let (kept, warnings) = grid_with(&[("pieces", "largest")]);
    assert!(kept.len() == all.len() - western && kept.iter().all(|&x| x > 0.0));
    assert!(
        warnings.contains("pieces=largest dropped 1 piece") && !warnings.contains("cut off"),
        "{warnings}"
    );
}

#[test]
fn optimising_for_cells_keeps_the_straits_open() {
    let mut options = options(FOR_CELLS);
    let mut mesh = Mesh::generate(
        &domain(&[dumbbell(0.2)], 0.4),
        Some(&Spacing::constant(1.0).unwrap()),
        &options,
    )
    .unwrap();
    mesh.optimise(Some(&Spacing::constant(1.4).unwrap()), &options).unwrap();
    let warnings = listen(&mut options);
    Grid::new(&mesh, None, &options).unwrap();
    assert_eq!(warnings(), "");
}

#[test]
fn a_coast_that_is_not_cleaned_is_said_to_stay_on_the_rim() {
    let mut options = options(&[("cells", "whole"), ("boundary", "fixed")]);
    let warnings = listen(&mut options);
    Mesh::generate(&domain(&[dumbbell(3.0)], 0.0), None, &options).unwrap();
    assert!(warnings().contains("half a cell short"), "{}", warnings());
}

#[test]
fn cells_that_a_fixed_coast_folds_or_cuts_off_become_land() {
    let mut random = uniform(3);
    let ragged = Vec::from_iter((0..500).map(|k| {
        let (angle, radius) = (f64::from(k) * std::f64::consts::TAU / 500.0, 6.0 + 2.5 * random());
        [radius * angle.cos(), radius * angle.sin()]
    }));
    let mut bay = planar_domain(&[ragged]);
    bay.add_constraint(&[[-4.0, 0.0], [4.0, 0.1], [-4.0, 0.25]], 7).unwrap();
    let settings = [("model", "mpas"), ("boundary", "fixed")];
    let (mesh, warnings) = generated_aloud(&bay, 1.0, &settings);
    assert!(warnings.contains("cell(s) became land"), "{warnings}");
    let (_, warnings) = heard(&settings, |options| Grid::new(&mesh, None, options));
    assert!(!warnings.contains("not positive") && !warnings.contains("are cut off"), "{warnings}");
}
