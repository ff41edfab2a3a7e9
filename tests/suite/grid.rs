//! The arrays that a model gets: MPAS's rules, and the identities of TRiSK.

use std::f64::consts::PI;

use crate::common::{Arrays, assert_close, assert_refused, listen, options, reals, uniform};
use covol::{Domain, ErrorKind, Grid, Mesh, Options, Spacing};

/// The rows of an array, with "none" as `None`.
pub fn links(grid: &Grid, name: &str) -> Vec<Vec<Option<usize>>> {
    grid.ints(name)
        .unwrap()
        .rows()
        .map(|row| row.iter().map(|&index| index.try_into().ok()).collect())
        .collect()
}

pub fn values(grid: &Grid, name: &str) -> Vec<f64> {
    grid.reals(name).unwrap().values
}

pub fn counts(grid: &Grid, name: &str) -> Vec<usize> {
    grid.ints(name).unwrap().values.into_iter().map(|count| count as usize).collect()
}

fn generated(domain: covol::Result<Domain>, spacing: fn(&[f64]) -> f64) -> Mesh {
    Mesh::generate(&domain.unwrap(), Some(&Spacing::from_fn(spacing)), &Options::default()).unwrap()
}

fn coast() -> Mesh {
    let mut mesh = Arrays::coast(24, 1).build();
    mesh.optimise(None, &Options::default()).unwrap();
    mesh
}

pub fn globe() -> Mesh {
    generated(Domain::sphere(2.0), |at| 0.25 + at[1] / 900.0)
}

/// Weighted grids of every kind.
pub fn grids() -> Vec<(Mesh, Grid)> {
    let wavy = |at: &[f64]| 0.8 + 0.3 * (at[0] * PI / 10.0).sin();
    let periodic = [[true, true], [true, false]]
        .map(|repeats| generated(Domain::periodic([20.0, 16.0], repeats), wavy));
    let mut all = Vec::new();
    for mesh in [coast(), globe()].into_iter().chain(periodic) {
        assert!(reals(&mesh, "skew").iter().any(|&skew| skew > 0.02));
        let mut random = uniform(3);
        let mask = Vec::from_iter((0..mesh.vertex_count()).map(|_| random() < 0.2));
        for (cells, cull) in [
            ("whole", None),
            ("closed", None),
            ("whole", Some(&mask[..])),
            ("closed", Some(&mask[..])),
        ] {
            all.push((
                mesh.clone(),
                Grid::new(&mesh, cull, &options(&[("cells", cells)])).unwrap(),
            ));
        }
    }
    all
}

#[test]
fn connectivity_is_in_mpas_order() {
    for (_, grid) in grids() {
        let [ends, corners, edges, cells, vertices, round, sides] = [
            "cellsOnEdge",
            "verticesOnEdge",
            "edgesOnCell",
            "cellsOnCell",
            "verticesOnCell",
            "cellsOnVertex",
            "edgesOnVertex",
        ]
        .map(|name| links(&grid, name));
        assert!(ends.iter().all(|ends| ends[0].is_some()));
        for (cell, &count) in counts(&grid, "nEdgesOnCell").iter().enumerate() {
            assert!(edges[cell][count..].iter().all(Option::is_none));
            for slot in 0..count {
                let edge = edges[cell][slot].unwrap();
                let side = ends[edge].iter().position(|&end| end == Some(cell)).unwrap();
                assert_eq!(cells[cell][slot], ends[edge][1 - side]);
                assert_eq!(vertices[cell][slot], corners[edge][1 - side]);
                assert_eq!(vertices[cell][(slot + count - 1) % count], corners[edge][side]);
            }
        }
        for (vertex, slot) in
            (0..round.len()).flat_map(|vertex| (0..3).map(move |slot| (vertex, slot)))
        {
            let pair = [round[vertex][slot], round[vertex][(slot + 2) % 3]];
            let Some(edge) = sides[vertex][slot] else {
                assert_eq!(pair, [None; 2]);
                continue;
            };
            let side = corners[edge].iter().position(|&corner| corner == Some(vertex)).unwrap();
            assert_eq!(pair, [ends[edge][side], ends[edge][1 - side]]);
        }
    }
}

#[test]
fn the_normal_and_the_tangent_point_as_angle_edge_says() {
    for (mesh, grid) in grids() {
        let points =
            |kind: &str| ["x", "y", "z"].map(|axis| values(&grid, &format!("{axis}{kind}")));
        let (cells, edges, vertices) = (points("Cell"), points("Edge"), points("Vertex"));
        let [angles, lon, lat, halves] =
            ["angleEdge", "lonEdge", "latEdge", "dcHalvesOnEdge"].map(|name| values(&grid, name));
        assert!(lon.iter().all(|lon| (0.0..2.0 * PI).contains(lon)));
        for (edge, (ends, corners)) in
            links(&grid, "cellsOnEdge").iter().zip(links(&grid, "verticesOnEdge")).enumerate()
        {
            // From the crossing, along the normal and along the tangent.
            let seen = |points: &[Vec<f64>; 3], index: usize| {
                let [x, y, z] = [0, 1, 2].map(|k| {
                    let (way, period) = (
                        points[k][index] - edges[k][edge],
                        mesh.periods().get(k).copied().unwrap_or(0.0),
                    );
                    if period > 0.0 { way - period * (way / period).round() } else { way }
                });
                let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
                    (lon[edge].sin_cos(), lat[edge].sin_cos());
                let (east, north) = match mesh.radius() {
                    Some(_) => (
                        y * cos_lon - x * sin_lon,
                        z * cos_lat - (x * cos_lon + y * sin_lon) * sin_lat,
                    ),
                    None => (x, y),
                };
                let (sin, cos) = angles[edge].sin_cos();
                [east * cos + north * sin, north * cos - east * sin]
            };
            let [along, across] = seen(&cells, ends[0].unwrap());
            assert_close(
                -along,
                mesh.radius().map_or(halves[2 * edge], |r| r * (halves[2 * edge] / r).sin()),
                1e-12,
            );
            assert_close(across, 0.0, 1e-12);
            let [first, second] =
                [0, 1].map(|k| corners[k].map_or([0.0; 2], |vertex| seen(&vertices, vertex)));
            assert_close(first[0].abs() + second[0].abs(), 0.0, 1e-12);
            assert!(
                second[1] > first[1] || reals(&mesh, "inside").iter().any(|&inside| inside <= 0.0)
            );
        }
    }
}

#[test]
fn trisk_weights_are_antisymmetric_and_carry_divergence_to_the_triangles() {
    for (_, grid) in grids() {
        let [dc, dv, areas, kites] =
            ["dcEdge", "dvEdge", "areaCell", "kiteAreasOnVertex"].map(|name| values(&grid, name));
        let (others, weights) = (links(&grid, "edgesOnEdge"), grid.reals("weightsOnEdge").unwrap());
        let terms =
            |edge: usize| others[edge].iter().flatten().zip(weights.rows().nth(edge).unwrap());
        let scaled = |edge: usize, other: usize| -> f64 {
            terms(edge)
                .filter(|term| *term.0 == other)
                .map(|term| term.1 * dc[edge] / dv[other])
                .sum()
        };
        for (edge, &count) in counts(&grid, "nEdgesOnEdge").iter().enumerate() {
            assert_eq!(terms(edge).count(), count);
            terms(edge).for_each(|(&other, _)| {
                assert_close(scaled(edge, other), -scaled(other, edge), 1e-14)
            });
        }

        let mut random = uniform(5);
        let (flow, field) = (
            Vec::from_iter(dc.iter().map(|_| random() - 0.5)),
            Vec::from_iter(areas.iter().map(|_| random())),
        );
        let (ends, corners) = (links(&grid, "cellsOnEdge"), links(&grid, "verticesOnEdge"));
        let mut divergence = vec![0.0; areas.len()];
        for (edge, side) in (0..dc.len()).flat_map(|edge| [(edge, 0), (edge, 1)]) {
            ends[edge][side].into_iter().for_each(|cell| {
                divergence[cell] += [1.0, -1.0][side] * dv[edge] * flow[edge] / areas[cell]
            });
        }
        for (vertex, (cells, sides)) in
            links(&grid, "cellsOnVertex").iter().zip(links(&grid, "edgesOnVertex")).enumerate()
        {
            let round = |along: &dyn Fn(usize) -> f64| -> f64 {
                let sign = |edge: usize| if corners[edge][1] == Some(vertex) { 1.0 } else { -1.0 };
                sides.iter().flatten().map(|&edge| sign(edge) * dc[edge] * along(edge)).sum()
            };
            if let [Some(a), Some(b), Some(c)] = cells[..] {
                let shared: f64 =
                    (0..3).map(|k| kites[3 * vertex + k] * divergence[[a, b, c][k]]).sum();
                assert_close(
                    -round(&|edge| terms(edge).map(|(&other, weight)| weight * flow[other]).sum()),
                    shared,
                    1e-13,
                );
                let gradient = |edge: usize| {
                    (field[ends[edge][1].unwrap()] - field[ends[edge][0].unwrap()]) / dc[edge]
                };
                assert_close(round(&gradient), 0.0, 1e-15);
            }
        }
    }
}

#[test]
fn areas_are_the_meshs_and_closed_cells_cover_it() {
    for (mesh, grid) in grids() {
        let (areas, own) = (values(&grid, "areaCell"), reals(&mesh, "cell_areas"));
        for (area, site) in areas.iter().zip(counts(&grid, "meshVertexOfCell")) {
            assert_close(*area, own[site], 1e-13);
        }
        assert_close(areas.iter().sum(), values(&grid, "areaTriangle").iter().sum(), 1e-10);
    }
    let mesh = coast();
    let closed = Grid::new(&mesh, None, &options(&[("cells", "closed")])).unwrap();
    assert_close(
        values(&closed, "areaCell").iter().sum(),
        reals(&mesh, "triangle_areas").iter().sum(),
        1e-10,
    );
    let whole = Grid::new(&mesh, None, &Options::default()).unwrap();
    assert!(links(&whole, "verticesOnEdge").iter().flatten().all(Option::is_some));
    let earth = Grid::new(&globe(), None, &options(&[("radius", "6371km")])).unwrap();
    assert_close(
        values(&earth, "areaCell").iter().sum::<f64>() / 6371e3f64.powi(2),
        4.0 * PI,
        1e-12,
    );
}

#[test]
fn regular_hexagons_have_the_published_weights() {
    let (height, defaults) = (8.0 * 0.75f64.sqrt(), Options::default());
    let domain = Domain::periodic([8.0, height], [true; 2]).unwrap();
    let grid = Grid::new(
        &Mesh::generate(&domain, Some(&Spacing::constant(1.0).unwrap()), &defaults).unwrap(),
        None,
        &defaults,
    )
    .unwrap();
    for row in grid.reals("weightsOnEdge").unwrap().rows() {
        for (weight, sixths) in
            row.iter().zip([2.0, 1.0, 0.0, 1.0, 2.0, 2.0, 1.0, 0.0, 1.0, 2.0, 0.0, 0.0])
        {
            assert_close(weight.abs(), sixths / 6.0 / 3f64.sqrt(), 1e-13);
        }
    }
}

#[test]
fn cells_follow_a_curve_whatever_the_meshs_order() {
    let mut random = uniform(9);
    let points = Vec::from_iter((0..4000).map(|_| [random(), random()]));
    let grid = Grid::new(
        &Mesh::builder(&points).build(&Options::default()).unwrap(),
        None,
        &Options::default(),
    )
    .unwrap();
    let ends = links(&grid, "cellsOnEdge");
    let near = ends
        .iter()
        .filter(|ends| ends[1].is_none_or(|other| other.abs_diff(ends[0].unwrap()) < 64));
    assert!(near.count() as f64 > 0.8 * ends.len() as f64);
    assert!(ends.is_sorted_by_key(|ends| ends.iter().flatten().min().copied()));
}

#[test]
fn a_strait_without_whole_cells_is_named_and_the_rims_tags_reach_the_boundary() {
    let mut heard = Options::default();
    let warnings = listen(&mut heard);
    let basins = Arrays::squares(11, 5, |i, j| !(4..7).contains(&i) || j == 2).build();
    Grid::new(&basins, None, &heard).unwrap();
    assert!(
        warnings().contains("1 more piece(s) of sea are cut off")
            && warnings().contains("not positive"),
        "{}",
        warnings()
    );

    let mut domain = Domain::new(&heard);
    domain
        .add_ring(&[[0.0, 0.0], [8.0, 0.0], [8.0, 6.0], [0.0, 6.0]], Some(&[1, 2, 1, 1]))
        .unwrap();
    let grid = Grid::new(&generated(Ok(domain), |_| 0.5), None, &Options::default()).unwrap();
    for ((ends, tag), x) in links(&grid, "cellsOnEdge")
        .iter()
        .zip(counts(&grid, "tagOfEdge"))
        .zip(values(&grid, "xEdge"))
    {
        assert_eq!(tag == 0, ends[1].is_some());
        assert!(tag != 2 || x > 7.4);
    }
    assert!(counts(&grid, "tagOfEdge").iter().filter(|&&tag| tag == 2).count() > 20);
}

#[test]
fn misuse_is_refused() {
    let (defaults, mesh) = (Options::default(), coast());
    assert_refused(
        Grid::new(&Arrays::squares(1, 1, |_, _| true).build(), None, &defaults),
        ErrorKind::Mesh,
        &["closed"],
    );
    assert_refused(
        Grid::new(&mesh, Some(&[true]), &defaults),
        ErrorKind::Argument,
        &["cull has 1"],
    );
    let grid = Grid::new(&mesh, None, &defaults).unwrap();
    assert_refused(grid.reals("bottomDepth"), ErrorKind::Argument, &["depths"]);
    assert_refused(grid.ints("dcEdge"), ErrorKind::Argument, &["reals"]);
    assert_refused(grid.size("ncell"), ErrorKind::Argument, &["\"nCells\""]);
    assert_refused(grid.partition(100_000), ErrorKind::Argument, &["100000 parts"]);
    let mut owners = grid.partition(2).unwrap();
    assert_refused(
        grid.part(&owners, 1, 1).unwrap().partition(2),
        ErrorKind::Argument,
        &["whole grid"],
    );
    owners[4] = -1;
    assert_refused(grid.part(&owners, 0, 1), ErrorKind::Argument, &["cell 4"]);
}

#[test]
fn boundaries_and_signs_are_those_of_mpas_ocean() {
    for (_, grid) in grids() {
        let [cells, vertices, on_cell, on_vertex, around] =
            ["cellsOnEdge", "verticesOnEdge", "edgesOnCell", "edgesOnVertex", "verticesOnCell"]
                .map(|name| links(&grid, name));
        let is_wall = Vec::from_iter(cells.iter().map(|ends| usize::from(ends[1].is_none())));
        assert_eq!(counts(&grid, "boundaryEdge"), is_wall);
        for (cell, &flag) in counts(&grid, "boundaryCell").iter().enumerate() {
            let slots = on_cell[cell].iter().zip(&around[cell]);
            let mut sides = slots.filter_map(|(edge, vertex)| Some((is_wall[(*edge)?], vertex)));
            assert_eq!(flag == 1, sides.any(|(is_wall, vertex)| is_wall == 1 || vertex.is_none()));
        }
        for (name, edges, ends) in
            [("edgeSignOnCell", on_cell, cells), ("edgeSignOnVertex", on_vertex, vertices)]
        {
            for ((element, signs), edges) in grid.ints(name).unwrap().rows().enumerate().zip(edges)
            {
                let sign = |edge: usize| if ends[edge][0] == Some(element) { -1 } else { 1 };
                assert_eq!(
                    signs,
                    Vec::from_iter(edges.into_iter().map(|edge| edge.map_or(0, sign)))
                );
            }
        }
    }
}

#[test]
fn rows_are_padded_to_a_models_own_max_edges() {
    let grid = Grid::new(&globe(), None, &Options::default()).unwrap();
    let own = grid.size("maxEdges").unwrap();
    for (name, padding) in [("edgesOnCell", -1), ("edgeSignOnCell", 0)] {
        let (plain, wide) = (grid.ints(name).unwrap(), grid.padded_ints(name, own + 2).unwrap());
        assert_eq!(
            wide.values,
            Vec::from_iter(plain.rows().flat_map(|row| [row, &[padding; 2]].concat()))
        );
    }
    let wide = grid.padded_reals("weightsOnEdge", 2 * own + 1).unwrap();
    let plain = grid.reals("weightsOnEdge").unwrap();
    assert_eq!(wide.values, Vec::from_iter(plain.rows().flat_map(|row| [row, &[0.0]].concat())));
    let needed = format!("maxEdges is {own}");
    assert_refused(grid.padded_ints("edgesOnCell", own - 1), ErrorKind::Argument, &[&needed]);
    assert_refused(grid.padded_ints("cellsOnEdge", 3), ErrorKind::Argument, &["has 2 column"]);
}

#[test]
fn an_array_that_is_asked_of_the_wrong_object_says_whose_it_is() {
    let mesh = coast();
    let grid = Grid::new(&mesh, None, &Options::default()).unwrap();
    assert_refused(grid.reals("cell_areas"), ErrorKind::Argument, &["array of a mesh"]);
    assert_refused(grid.shape("triangles"), ErrorKind::Argument, &["array of a mesh"]);
    assert_refused(mesh.reals("areaCell"), ErrorKind::Argument, &["array of a grid"]);
    assert_refused(mesh.ints("cellsToSend"), ErrorKind::Argument, &["array of a grid"]);
    assert_refused(mesh.shape("cellsOnEdge"), ErrorKind::Argument, &["array of a grid"]);
}
