//! A remapping that is made once, of a model's state from grid to grid.

use covol::{Code, Domain, Elements, ErrorKind, Grid, Local, Mesh, Options, Remap};

use crate::common::*;

const EARTH: f64 = 6371e3;

fn grid_of(domain: &Domain, length: f64) -> Grid {
    let mesh = generated_aloud(domain, length, &[("model", "mpas")]).0;
    Grid::new(&mesh, None, &Options::default()).unwrap()
}

fn array(grid: &Grid, name: &str) -> Vec<f64> {
    grid.reals(name).unwrap().values
}

fn positions(grid: &Grid, kind: &str) -> Vec<[f64; 3]> {
    let [x, y, z] = ["x", "y", "z"].map(|axis| array(grid, &format!("{axis}{kind}")));
    Vec::from_iter((0..x.len()).map(|k| [x[k], y[k], z[k]]))
}

fn total(grid: &Grid, values: &[f64]) -> f64 {
    array(grid, "areaCell").iter().zip(values).map(|(area, value)| area * value).sum()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .fold(0.0, |most, value| if value.is_nan() { f64::MAX } else { most.max(value.abs()) })
}

fn difference(a: &[f64], b: &[f64]) -> f64 {
    largest(a.iter().zip(b).map(|(a, b)| a - b))
}

/// The normal velocities of a stream function, which is zero on the boundary unless that `is_open`.
fn flow(grid: &Grid, is_open: bool, stream: impl Fn([f64; 3]) -> f64) -> Vec<f64> {
    let on_wall =
        grid.ints("boundaryVertex").unwrap().values.into_iter().map(|flag| flag == 1 && !is_open);
    let at = |(place, is_on_wall)| if is_on_wall { 0.0 } else { stream(place) };
    let stream = Vec::from_iter(positions(grid, "Vertex").into_iter().zip(on_wall).map(at));
    let ends = grid.ints("verticesOnEdge").unwrap();
    let velocity = |(ends, length): (&[i32], f64)| {
        (stream[ends[0] as usize] - stream[ends[1] as usize]) / length
    };
    ends.rows().zip(array(grid, "dvEdge")).map(velocity).collect()
}

/// What each edge adds to its first element and takes from its second, over their areas.
fn balance(grid: &Grid, flow: &[f64], [ends, lengths, areas]: [&str; 3]) -> Vec<f64> {
    let (areas, lengths) = (array(grid, areas), array(grid, lengths));
    let mut sums = vec![0.0; areas.len()];
    for (edge, ends) in grid.ints(ends).unwrap().rows().enumerate() {
        for (&end, sign) in ends.iter().zip([1.0, -1.0]).filter(|pair| *pair.0 >= 0) {
            sums[end as usize] += sign * flow[edge] * lengths[edge] / areas[end as usize];
        }
    }
    sums
}

fn divergence(grid: &Grid, flow: &[f64]) -> Vec<f64> {
    balance(grid, flow, ["cellsOnEdge", "dvEdge", "areaCell"])
}

fn vorticity(grid: &Grid, flow: &[f64]) -> f64 {
    largest(balance(grid, flow, ["verticesOnEdge", "dcEdge", "areaTriangle"]))
}

fn noise(count: usize) -> Vec<f64> {
    let mut random = uniform(3);
    Vec::from_iter((0..count).map(|_| 1.0 + random()))
}

#[test]
fn a_flow_without_divergence_keeps_none_and_stays_near_the_exact_one() {
    let ([old, new], options) = (
        [400e3, 290e3].map(|length| grid_of(&Domain::sphere(EARTH).unwrap(), length)),
        Options::default(),
    );
    let remap = Remap::between_grids(&old, &new, &options).unwrap();
    // A Rossby-Haurwitz wave of number four, and a vortex whose radius is three old cells.
    let wave = |place: [f64; 3]| {
        let [x, y, z] = place.map(|length| length / EARTH);
        EARTH * z * (x.powi(4) - 6.0 * x * x * y * y + y.powi(4) - 1.0)
    };
    let vortex =
        |[x, y, z]: [f64; 3]| 1e6 * (-((x - EARTH).powi(2) + y * y + z * z) / 1.44e12).exp();
    for stream in [&wave as &dyn Fn(_) -> _, &vortex] {
        let (carried, exact) = (
            remap.edges(&flow(&old, false, stream), 1, &options).unwrap(),
            flow(&new, false, stream),
        );
        assert!(largest(divergence(&new, &carried)) < 1e-8 * vorticity(&new, &exact));
        let error = difference(&carried, &exact) / largest(exact);
        assert!(error < 0.05, "{error}");
    }
    let ones = remap.cells(&vec![1.0; old.size("nCells").unwrap()], 1, &options).unwrap();
    assert!(largest(ones.into_iter().map(|one| one - 1.0)) < 1e-12);
    // The weights alone keep each old cell's mass, since both grids cover the same sphere.
    let (offsets, sources) =
        (remap.ints("cell_offsets").unwrap().values, remap.ints("cell_sources").unwrap().values);
    let (weights, mut left) =
        (remap.reals("cell_weights").unwrap().values, array(&old, "areaCell"));
    for (ends, area) in offsets.windows(2).zip(array(&new, "areaCell")) {
        (ends[0] as usize..ends[1] as usize)
            .for_each(|k| left[sources[k] as usize] -= area * weights[k]);
    }
    assert!(largest(left) < 1e-10 * 400e3 * 400e3);
}

#[test]
fn where_the_coasts_differ_the_caller_keeps_the_sum_or_a_constant() {
    let [old, new] = [0.9, 0.6].map(|length| grid_of(&wavy_bay(), length));
    let (values, options) = (noise(old.size("nCells").unwrap()), Options::default());
    let by = |keep| heard(&[("keep", keep)], |options| Remap::between_grids(&old, &new, options)).0;
    assert!(
        (total(&new, &array(&new, "areaCell").iter().map(|_| 1.0).collect::<Vec<_>>())
            - total(&old, &vec![1.0; values.len()]))
        .abs()
            > 0.1
    );
    for keep in ["auto", "sum"] {
        assert_close(
            total(&new, &by(keep).cells(&values, 1, &options).unwrap()) / total(&old, &values),
            1.0,
            1e-13,
        );
    }
    let ones = by("constant").cells(&vec![1.0; values.len()], 1, &options).unwrap();
    assert!(largest(ones.into_iter().map(|one| one - 1.0)) < 1e-14);
}

#[test]
fn the_new_divergence_is_the_remapped_old_one_and_walls_stay_shut() {
    let bay = planar_domain(&[rectangle([0.0, 20.0, 0.0, 14.0]), rectangle([6.0, 10.0, 5.0, 9.0])]);
    let options = Options::default();
    for domain in [bay, wavy_bay(), Domain::periodic([20.0, 14.0], [true, false]).unwrap()] {
        let [old, new] = [0.9, 0.6].map(|length| grid_of(&domain, length));
        let remap = Remap::between_grids(&old, &new, &options).unwrap();
        let is_wall = |grid: &Grid| grid.ints("boundaryEdge").unwrap().values;
        let given = Vec::from_iter(
            noise(old.size("nEdges").unwrap())
                .into_iter()
                .zip(is_wall(&old))
                .map(|(u, wall)| u * f64::from(1 - wall)),
        );
        let carried = remap.edges(&given, 1, &options).unwrap();
        let wanted = remap.cells(&divergence(&old, &given), 1, &options).unwrap();
        assert!(difference(&divergence(&new, &carried), &wanted) < 1e-9);
        assert!(carried.iter().zip(is_wall(&new)).all(|(&u, wall)| wall == 0 || u == 0.0));
    }
}

#[test]
fn a_flow_through_an_open_boundary_goes_on_through_the_new_one() {
    let [old, new] = [0.9, 0.6].map(|length| grid_of(&wavy_bay(), length));
    let (options, stream) = (Options::default(), |[x, y, _]: [f64; 3]| x + 2.0 * y + 0.05 * x * y);
    let carried = Remap::between_grids(&old, &new, &options)
        .unwrap()
        .edges(&flow(&old, true, stream), 1, &options)
        .unwrap();
    assert!(
        largest(divergence(&new, &carried)) < 1e-9
            && difference(&carried, &flow(&new, true, stream)) < 0.05
    );
}

#[test]
fn what_did_not_change_comes_across_bit_for_bit_in_every_layer() {
    const LAYERS: usize = 3;
    let (options, threads) = (options(&[("model", "mpas")]), options(&[("threads", "3")]));
    let old_mesh = generated_aloud(&wavy_bay(), 0.5, &[("model", "mpas")]).0;
    let (mut mesh, mask) =
        (old_mesh.clone(), old_mesh.within_box([5.0, 12.0, -3.0, 3.0], &options).unwrap());
    mesh.refine(&constant(0.25), Local::within(&mask), &options).unwrap();
    let [old, new] = [&old_mesh, &mesh].map(|mesh| Grid::new(mesh, None, &options).unwrap());
    let remap = Remap::between_grids(&old, &new, &options).unwrap();
    type Carry = fn(&Remap, &[f64], usize, &Options) -> covol::Result<Vec<f64>>;
    for (kind, map, carry) in
        [("Cell", "kept_cells", Remap::cells as Carry), ("Edge", "kept_edges", Remap::edges)]
    {
        let values = noise(LAYERS * positions(&old, kind).len());
        let (carried, kept) =
            (carry(&remap, &values, LAYERS, &threads).unwrap(), remap.ints(map).unwrap().values);
        let normals = [&old, &new].map(|grid| array(grid, "angleEdge"));
        for (element, _) in
            positions(&new, kind).iter().enumerate().filter(|(_, place)| place[0] < 2.0)
        {
            let was = kept[element] as usize;
            let sign = if kind == "Edge" {
                (normals[0][was] - normals[1][element]).cos().round()
            } else {
                1.0
            };
            assert!(
                (0..LAYERS)
                    .all(|k| carried[LAYERS * element + k] == sign * values[LAYERS * was + k])
            );
        }
        let last = |values: &[f64]| {
            Vec::from_iter(values.iter().skip(LAYERS - 1).step_by(LAYERS).copied())
        };
        assert_eq!(carry(&remap, &last(&values), 1, &options).unwrap(), last(&carried));
        assert_refused(
            carry(&remap, &values[1..], LAYERS, &options),
            ErrorKind::Argument,
            &["give 3 for each"],
        );
        assert_refused(carry(&remap, &[], 0, &options), ErrorKind::Argument, &["no layers"]);
    }
}

#[test]
fn a_missing_value_spreads_no_further_than_its_own_ground() {
    let [old, new] = [0.9, 0.6].map(|length| grid_of(&wavy_bay(), length));
    let values =
        Vec::from_iter(array(&old, "xCell").iter().map(|&x| if x > 0.0 { f64::NAN } else { 4.0 }));
    let carried = Remap::between_grids(&old, &new, &Options::default()).unwrap().cells(
        &values,
        1,
        &Options::default(),
    );
    for (value, x) in carried.unwrap().into_iter().zip(array(&new, "xCell")) {
        assert!(if value.is_nan() { x > -0.6 } else { x < 0.6 && (value - 4.0).abs() < 1e-14 });
    }
}

#[test]
fn meshes_in_different_systems_are_converted() {
    let folder = tempfile::tempdir().unwrap();
    let mut sea = Domain::new(&options(&[("crs", "EPSG:32631")]));
    sea.add_ring(&rectangle([6e5, 7e5, 5.7e6, 5.8e6]), None).unwrap();
    let (old, fine, path) =
        (primal_mesh(&sea, 8e3), primal_mesh(&sea, 5e3), folder.path().join("a.msh"));
    let [given, exact] = [&old, &fine]
        .map(|mesh| Vec::from_iter(pairs(mesh, "points").iter().map(|point| point[0])));
    for system in ["EPSG:32632", "EPSG:4326"] {
        fine.write(&path, &options(&[("output_crs", system)])).unwrap();
        let new = Mesh::read(&path, &Options::default()).unwrap();
        let (linear, warnings) =
            diagnosed(&[], |options| old.remap(&new, Elements::Vertices, &given, options));
        assert!(difference(&linear, &exact) < 10.0 && warnings.is_empty());
        let (remap, _) =
            heard(&[("keep", "constant")], |options| Remap::between_meshes(&old, &new, options));
        assert!(difference(&remap.cells(&given, 1, &Options::default()).unwrap(), &exact) < 5e3);
    }
}

#[test]
fn a_much_smaller_sea_gets_the_values_and_not_the_sum() {
    let [whole, part] =
        [20.0, 6.0].map(|side| grid_of(&planar_domain(&[rectangle([0.0, side, 0.0, side])]), 0.7));
    let (remap, warnings) = diagnosed(&[], |options| Remap::between_grids(&whole, &part, options));
    let ones =
        remap.cells(&vec![1.0; whole.size("nCells").unwrap()], 1, &Options::default()).unwrap();
    assert!(
        codes(&warnings) == [Code::MeshesDiffer]
            && largest(ones.into_iter().map(|one| one - 1.0)) < 1e-14
    );
    let share = whole.part(&whole.partition(2).unwrap(), 0, 1).unwrap();
    assert_refused(
        Remap::between_grids(&share, &part, &Options::default()),
        ErrorKind::Argument,
        &["whole grid"],
    );
}
