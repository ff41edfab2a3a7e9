//! Cutting a region out of a mesh.

use covol::{Code, Domain, Grid, Mesh, Options, Remap};

use crate::common::*;

fn basin(lower: f64) -> Mesh {
    let folder = tempfile::tempdir().unwrap();
    Mesh::read(saved(&folder, "in.14", weir_basin(lower)), &options(&[("coordinates", "plane")]))
        .unwrap()
}

fn cut_to(mesh: &Mesh, region: [f64; 4], settings: &[(&str, &str)]) -> (Mesh, Vec<Code>) {
    let (cut, warnings) =
        diagnosed(settings, |options| mesh.cut(&mesh.within_box(region, options)?, options));
    (cut, codes(&warnings))
}

fn assert_has_no_pinch(mesh: &Mesh) {
    let mut starts = Vec::from_iter(rim(mesh).into_iter().map(|side| side[0].map(f64::to_bits)));
    starts.sort_unstable();
    assert!(starts.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn the_kept_elements_are_the_parents_and_the_lists_are_cut_with_them() {
    let parent = basin(0.0);
    let (cut, warnings) = cut_to(&parent, [-1.0, 14.5, -1.0, 12.5], &[]);
    assert_eq!(warnings, []);
    let (vertices, corners) =
        (indices::<1>(&cut, "input_vertices"), indices::<3>(&parent, "triangles"));
    for name in ["points", "depths"] {
        let [own, parents] = [&cut, &parent].map(|mesh| mesh.reals(name).unwrap());
        assert!(
            own.rows().zip(&vertices).all(|(row, &[old])| Some(row) == parents.rows().nth(old))
        );
    }
    let triangles =
        indices::<3>(&cut, "triangles").into_iter().zip(indices::<1>(&cut, "input_triangles"));
    assert!(triangles.into_iter().all(|(own, [old])| own.map(|v| vertices[v][0]) == corners[old]));

    // The old open boundary, the cut on each side of the weir, the south shore, and the weir.
    let (lists, old) = (boundary_rows(&cut), boundary_rows(&parent));
    assert_eq!(Vec::from_iter(lists.iter().map(|list| list.0))[..5], [-1, -1, -1, 0, 24]);
    assert!(old[0].1.ends_with(&lists[0].1) && old[1].1.starts_with(&lists[3].1));
    assert!(lists[4].1.len() >= 6 && old[2].1.starts_with(&lists[4].1));
    let steps = lists.iter().map(|(kind, rows)| (rows.len() - 1) * if *kind == 24 { 2 } else { 1 });
    // The weir's west end has no list in the parent either.
    assert_eq!(steps.sum::<usize>() + 1, rim(&cut).len());
}

#[test]
fn the_cut_is_land_where_it_is_dry_for_a_model_that_needs_that() {
    let parent = basin(-7.0);
    let open_rows = |mesh: &Mesh| {
        Vec::from_iter(
            boundary_rows(mesh).into_iter().filter(|list| list.0 < 0).flat_map(|list| list.1),
        )
    };
    let (plain, _) = cut_to(&parent, [21.5, 28.5, 1.5, 6.5], &[]);
    let (wet, warnings) = cut_to(&parent, [21.5, 28.5, 1.5, 6.5], &[("model", "adcirc")]);
    assert!(
        warnings == [Code::MeaningAssumed] && open_rows(&plain).iter().any(|row| row.0[0] > 26.0)
    );
    assert!(open_rows(&wet).len() > 10 && open_rows(&wet).iter().all(|row| row.0[0] < 26.0));
}

#[test]
fn no_pinch_or_stray_piece_is_left_by_a_ragged_mask() {
    let parent = primal_mesh(&wavy_bay(), 0.7);
    for seed in 0..20 {
        let mut random = uniform(seed);
        let mask = Vec::from_iter((0..parent.vertex_count()).map(|_| random() < 0.4));
        let (cut, warnings) = diagnosed(&[], |options| parent.cut(&mask, options));
        assert_has_no_pinch(&cut);
        let euler = cut.vertex_count() + cut.triangle_count() + rim_count(&cut) - cut.edge_count();
        assert!(euler == 2 && codes(&warnings) == [Code::CellsCutOff]);
        let all = parent.cut(&mask, &options(&[("pieces", "all")])).unwrap();
        assert_has_no_pinch(&all);
        assert!(
            ints(&all, "output_vertices").iter().zip(mask).all(|(&new, is_in)| new >= 0 || !is_in)
        );
    }
}

#[test]
fn the_cells_of_a_cut_grid_are_the_parents_and_a_remapping_finds_them() {
    let (options, folder) = (options(&[("mode", "primal")]), tempfile::tempdir().unwrap());
    let globe =
        Mesh::generate(&Domain::sphere(6371e3).unwrap(), Some(&constant(6e5)), &options).unwrap();
    globe.write(folder.path().join("globe.nc"), &options).unwrap();
    let parent = Mesh::read(folder.path().join("globe.nc"), &options).unwrap();
    let mask = parent.within_box([150.0, -150.0, 20.0, 90.0], &options).unwrap();
    let [whole, part] = [&parent, &parent.cut(&mask, &options).unwrap()]
        .map(|mesh| Grid::new(mesh, None, &options).unwrap());
    assert!(part.size("nCells").unwrap() >= mask.iter().filter(|&&is_in| is_in).count());
    let (remap, _) =
        heard(&[("keep", "constant")], |options| Remap::between_grids(&whole, &part, options));
    for (map, name) in
        [("kept_cells", "areaCell"), ("kept_edges", "dcEdge"), ("kept_edges", "dvEdge")]
    {
        let (origins, values) =
            (remap.ints(map).unwrap().values, whole.reals(name).unwrap().values);
        assert_eq!(
            Vec::from_iter(origins.iter().map(|&old| values[old as usize])),
            part.reals(name).unwrap().values
        );
    }
    let (tags, is_boundary) =
        (part.ints("tagOfEdge").unwrap().values, part.ints("boundaryEdge").unwrap().values);
    assert!(tags.into_iter().zip(is_boundary).all(|(tag, is_boundary)| tag == 2 * is_boundary));
    let x = whole.reals("xCell").unwrap().values;
    let carried =
        Remap::between_grids(&whole, &part, &Options::default()).unwrap().cells(&x, 1, &options);
    assert_eq!(carried.unwrap(), part.reals("xCell").unwrap().values);
}
