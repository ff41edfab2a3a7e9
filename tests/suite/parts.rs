//! Partitions, parts and their halos.

use crate::common::{Arrays, assert_refused, listen, options, uniform};
use crate::grid::{counts, globe, grids, links, values};
use covol::{ErrorKind, Grid, Options};

#[test]
fn parts_are_balanced_and_agree_with_the_whole_and_each_other() {
    for (_, whole) in grids().into_iter().step_by(3) {
        let owners = whole.partition(7).unwrap();
        let parts = Vec::from_iter((0..7).map(|part| whole.part(&owners, part, 2).unwrap()));
        let sizes = parts.iter().map(|part| part.size("nCellsSolve").unwrap());
        assert!(sizes.clone().max().unwrap() - sizes.min().unwrap() <= 1);
        let ends = links(&whole, "cellsOnEdge");
        let cut = ends
            .iter()
            .filter(|ends| ends[1].is_some_and(|other| owners[other] != owners[ends[0].unwrap()]));
        assert!((cut.count() as f64) < 12.0 * (owners.len() as f64).sqrt());

        for (kind, plural) in [("Cell", "nCells"), ("Edge", "nEdges"), ("Vertex", "nVertices")] {
            let ids =
                Vec::from_iter(parts.iter().map(|part| counts(part, &format!("indexTo{kind}ID"))));
            let mut owned = 0;
            for (rank, part) in parts.iter().enumerate() {
                let [owner, there, layer] = ["partOf", "indexInPartOf", "haloOf"]
                    .map(|name| counts(part, &format!("{name}{kind}")));
                let solved = part.size(&format!("{plural}Solve")).unwrap();
                assert!(layer.is_sorted());
                for local in 0..layer.len() {
                    assert_eq!(
                        (local < solved, local < solved),
                        (owner[local] == rank, layer[local] == 0)
                    );
                    assert_eq!(ids[owner[local]][there[local]], ids[rank][local]);
                }
                owned += solved;
            }
            assert_eq!(owned, whole.size(plural).unwrap());
        }
        for part in &parts {
            let (cells, edges, layers) = (
                counts(part, "indexToCellID"),
                counts(part, "indexToEdgeID"),
                counts(part, "haloOfCell"),
            );
            let everywhere = links(&whole, "cellsOnCell");
            for (local, row) in links(part, "cellsOnCell")
                .iter()
                .enumerate()
                .filter(|&(local, _)| layers[local] < 2)
            {
                assert_eq!(
                    Vec::from_iter(row.iter().map(|other| other.map(|other| cells[other]))),
                    everywhere[cells[local]]
                );
            }
            assert_eq!(layers.last(), Some(&2));
            let all = whole.reals("weightsOnEdge").unwrap();
            assert!(
                part.reals("weightsOnEdge")
                    .unwrap()
                    .rows()
                    .eq(edges.iter().map(|&edge| all.rows().nth(edge).unwrap()))
            );
        }
    }
}

/// The number of connected pieces that the parts come to, and the number of edges between parts.
fn pieces_and_cut(grid: &Grid, owners: &[i32]) -> (usize, usize) {
    let (neighbours, mut is_seen) = (links(grid, "cellsOnCell"), vec![false; owners.len()]);
    let (mut pieces, mut cut) = (0, 0);
    for start in 0..owners.len() {
        pieces += usize::from(!is_seen[start]);
        let mut pending = vec![start];
        while let Some(cell) = pending.pop() {
            if !std::mem::replace(&mut is_seen[cell], true) {
                let others = || neighbours[cell].iter().flatten();
                cut += others().filter(|&&other| owners[other] < owners[cell]).count();
                pending.extend(others().filter(|&&other| owners[other] == owners[cell]));
            }
        }
    }
    (pieces, cut)
}

fn loads(owners: &[i32], weight: impl Fn(usize) -> i32) -> Vec<i32> {
    let mut loads = vec![0; 1 + *owners.iter().max().unwrap() as usize];
    owners.iter().enumerate().for_each(|(cell, &owner)| loads[owner as usize] += weight(cell));
    loads.sort_unstable();
    loads
}

fn closed(sea: Arrays) -> Grid {
    Grid::new(&sea.jittered(0.1, 5).build(), None, &options(&[("cells", "closed")])).unwrap()
}

#[test]
fn parts_are_connected_and_end_at_the_straits() {
    // Four basins in a square, joined in a row by straits two cells wide.
    let basins = closed(Arrays::squares(81, 81, |i, j| match (i == 40, j == 40) {
        (false, false) => true,
        (true, _) => j == 10 || j == 70,
        _ => i == 70,
    }));
    let (pieces, cut) = pieces_and_cut(&basins, &basins.partition(4).unwrap());
    assert!(pieces == 4 && cut <= 9, "{pieces} pieces, {cut} edges");
    let comb = closed(Arrays::squares(90, 60, |i, j| j < 12 || i % 9 < 6));
    for grid in [basins, comb, Grid::new(&globe(), None, &Options::default()).unwrap()] {
        for parts in [2, 3, 7, 16, 61] {
            let owners = grid.partition(parts).unwrap();
            let sizes = loads(&owners, |_| 1);
            assert!(sizes.len() == parts && sizes[parts - 1] - sizes[0] <= 1, "{sizes:?}");
            assert_eq!(pieces_and_cut(&grid, &owners).0, parts);
        }
    }
}

#[test]
fn any_grid_is_shared_evenly_among_any_number_of_parts() {
    let (mut settings, mut random) = (options(&[("cells", "closed")]), uniform(8));
    let (mesh, warnings) = (Arrays::coast(12, 2).build(), listen(&mut settings));
    for culled in [0.0, 0.3, 0.6] {
        let mask = Vec::from_iter((0..mesh.vertex_count()).map(|_| random() < culled));
        let grid = Grid::new(&mesh, Some(&mask), &settings).unwrap();
        let count = grid.size("nCells").unwrap();
        for parts in [1, 2, 5, count / 3, count / 2 + 1, count - 1, count] {
            let sizes = loads(&grid.partition_with(parts, None, &settings).unwrap(), |_| 1);
            assert!(sizes.len() == parts && sizes[parts - 1] - sizes[0] <= 1, "{sizes:?}");
        }
    }
    assert!(warnings().contains("in several pieces, as the grid itself is in"));
}

#[test]
fn weights_are_shared_evenly() {
    let (grid, plain) = (closed(Arrays::squares(70, 50, |_, _| true)), Options::default());
    let mut layers =
        Vec::from_iter(values(&grid, "xCell").iter().map(|&x| (x - 5.0).max(0.0) as i32));
    for parts in [2, 9, 32] {
        let owners = grid.partition_with(parts, Some(&layers), &plain).unwrap();
        let (work, cells) = (loads(&owners, |cell| layers[cell]), loads(&owners, |_| 1));
        assert!(work[parts - 1] - work[0] < 2 * 65, "{work:?}");
        assert!(parts == 2 || cells[parts - 1] > 2 * cells[0]);
        assert_eq!(pieces_and_cut(&grid, &owners).0, parts);
    }
    let attempt = |weights: &[i32]| grid.partition_with(5, Some(weights), &plain);
    assert_refused(attempt(&layers[1..]), ErrorKind::Argument, &["weights has"]);
    layers.fill(0);
    assert_refused(attempt(&layers), ErrorKind::Argument, &["every cell has the weight 0"]);
    layers[7] = -1;
    assert_refused(attempt(&layers), ErrorKind::Argument, &["cell 7", "negative"]);
    layers[7] = i32::MAX;
    assert!(
        loads(&attempt(&layers).unwrap(), |_| 1).iter().filter(|&&cells| cells > 0).count() == 5
    );
}

/// For each neighbour of a part, the elements of each layer in one of its lists.
fn layered(part: &Grid, list: &str, offsets: &str) -> Vec<(usize, Vec<Vec<usize>>)> {
    let (list, offsets) = (counts(part, list), part.ints(offsets).unwrap());
    let layers = |row: &[i32]| {
        row.windows(2).map(|ends| list[ends[0] as usize..ends[1] as usize].to_vec()).collect()
    };
    counts(part, "neighbourParts").into_iter().zip(offsets.rows().map(layers)).collect()
}

#[test]
fn what_one_part_sends_is_what_its_neighbour_receives_and_fills_the_halo() {
    for ((_, whole), halo) in grids().into_iter().step_by(3).zip([2, 0, 1, 3, 1, 2]) {
        let owners = whole.partition(9).unwrap();
        let parts = Vec::from_iter((0..9).map(|part| whole.part(&owners, part, halo).unwrap()));
        for (kind, one, many) in
            [("Cell", "cell", "cells"), ("Edge", "edge", "edges"), ("Vertex", "vertex", "vertices")]
        {
            let lists = |part: &Grid, way: &str| {
                layered(part, &format!("{many}To{way}"), &format!("{one}{way}Offsets"))
            };
            let ids =
                Vec::from_iter(parts.iter().map(|part| counts(part, &format!("indexTo{kind}ID"))));
            for (rank, part) in parts.iter().enumerate() {
                let mut layers = counts(part, &format!("haloOf{kind}"));
                for (other, received) in lists(part, "Receive") {
                    let sent = lists(&parts[other], "Send")
                        .into_iter()
                        .find(|list| list.0 == rank)
                        .unwrap()
                        .1;
                    assert_eq!(received.len(), halo as usize + usize::from(kind != "Cell"));
                    let owned = counts(&parts[other], &format!("haloOf{kind}"));
                    for (layer, (here, there)) in (1..).zip(received.iter().zip(sent)) {
                        assert!(
                            here.iter()
                                .map(|&k| ids[rank][k])
                                .eq(there.iter().map(|&k| ids[other][k]))
                        );
                        assert!(there.iter().all(|&k| owned[k] == 0));
                        here.iter()
                            .for_each(|&k| assert_eq!(std::mem::take(&mut layers[k]), layer));
                    }
                }
                assert!(layers.iter().all(|&layer| layer == 0));
            }
        }
        let walls = counts(&whole, "boundaryEdge");
        for part in &parts {
            let expected = counts(part, "indexToEdgeID").into_iter().map(|edge| walls[edge]);
            assert_eq!(counts(part, "boundaryEdge"), Vec::from_iter(expected));
        }
        assert_eq!(
            (whole.size("nNeighbours").unwrap(), counts(&whole, "cellsToSend")),
            (0, vec![])
        );
    }
}
