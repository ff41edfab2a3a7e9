//! Refining and optimising one place, with the rest kept bit for bit.

use std::collections::BTreeMap;
use std::fs;
use std::ops::ControlFlow;

use covol::{Bathymetry, Code, Domain, Elements, ErrorKind, Grid, Local, Mesh, Options, Spacing};

use crate::common::*;

/// A change reaches no further than so many old spacings beyond its region.
const REACH: f64 = 4.0;

fn places(mesh: &Mesh) -> Vec<[f64; 2]> {
    pairs(mesh, if mesh.is_lonlat() { "lonlats" } else { "points" })
}

fn grown([west, east, south, north]: [f64; 4], by: f64) -> [f64; 4] {
    [west - by, east + by, south - by, north + by]
}

fn rows(mesh: &Mesh, name: &str) -> Vec<Vec<u64>> {
    mesh.reals(name).unwrap().rows().map(|row| row.iter().map(|x| x.to_bits()).collect()).collect()
}

/// A mesh with depths, tags and a field of each kind.
fn laden(mut mesh: Mesh) -> Mesh {
    let mut random = uniform(7);
    let mut values = |count: usize| Vec::from_iter((0..count).map(|_| 5.0 + random()));
    mesh.set_depths(&values(mesh.vertex_count())).unwrap();
    mesh.set_field("friction", Elements::Vertices, &values(mesh.vertex_count())).unwrap();
    mesh.set_field("bed", Elements::Triangles, &values(mesh.triangle_count())).unwrap();
    mesh.set_vertex_tags(&vec![3; mesh.vertex_count()]).unwrap();
    mesh
}

/// Holds all that is not `near` to what it was, and gives the number of vertices there that were renumbered.
#[track_caller]
fn assert_kept(old: &Mesh, new: &Mesh, near: &[bool]) -> usize {
    new.check().unwrap();
    let [vertices, triangles] = ["output_vertices", "output_triangles"].map(|name| ints(new, name));
    let far = || (0..old.vertex_count()).filter(|&vertex| !near[vertex]);
    assert!(far().count() > old.vertex_count() / 4);
    for name in ["points", "weights", "depths", "friction", "cell_areas"] {
        let [before, after] = [old, new].map(|mesh| rows(mesh, name));
        assert!(far().all(|vertex| before[vertex] == after[vertices[vertex] as usize]), "{name}");
    }
    let [origins, tags] = ["input_vertices", "vertex_tags"].map(|name| ints(new, name));
    assert!(
        far().all(|v| (origins[vertices[v] as usize], tags[vertices[v] as usize]) == (v as i32, 3))
    );
    let (corners, [before, after]) =
        (indices::<3>(new, "triangles"), [old, new].map(|mesh| rows(mesh, "bed")));
    for (triangle, own) in indices::<3>(old, "triangles").into_iter().enumerate() {
        if own.iter().all(|&corner| !near[corner]) {
            assert_eq!(corners[triangles[triangle] as usize], own.map(|v| vertices[v] as usize));
            assert_eq!(before[triangle], after[triangles[triangle] as usize]);
        }
    }

    // The area of each cell, and the lengths of its edges, by its site.
    let measures = |mesh: &Mesh| {
        let grid = Grid::new(mesh, None, &Options::default()).unwrap();
        let [areas, dc, dv] =
            ["areaCell", "dcEdge", "dvEdge"].map(|name| grid.reals(name).unwrap().values);
        let (sites, edges) =
            (grid.ints("meshVertexOfCell").unwrap().values, grid.ints("edgesOnCell").unwrap());
        BTreeMap::from_iter(sites.into_iter().zip(areas).zip(edges.rows()).map(
            |((site, area), edges)| {
                let edges = edges.iter().filter(|&&edge| edge >= 0).map(|&edge| edge as usize);
                let mut lengths =
                    Vec::from_iter(edges.map(|edge| [dc[edge], dv[edge]].map(f64::to_bits)));
                lengths.sort_unstable();
                (site, (area.to_bits(), lengths))
            },
        ))
    };
    let [before, after] = [old, new].map(measures);
    assert!(far().all(|vertex| before.get(&(vertex as i32)) == after.get(&vertices[vertex])));
    far().filter(|&vertex| vertices[vertex] as usize != vertex).count()
}

/// A bay with a weighted mesh, a periodic box and a sphere, each with a box in it and the length of a spacing in that box's units.
fn cases() -> [(Mesh, [f64; 4], f64); 3] {
    let generated = |domain: &Domain, length| laden(generated_aloud(domain, length, &[]).0);
    [
        (generated(&wavy_bay(), 0.5), [4.0, 12.0, -3.0, 3.0], 0.5),
        (
            generated(&Domain::periodic([20.0; 2], [true; 2]).unwrap(), 0.5),
            [-3.0, 3.0, 7.0, 13.0],
            0.5,
        ),
        (generated(&Domain::sphere(8.0).unwrap(), 0.5), [160.0, 200.0, -20.0, 20.0], 4.0),
    ]
}

#[test]
fn refining_one_place_keeps_the_bits_and_the_numbers_of_the_rest() {
    for (old, region, unit) in cases() {
        let within = |region| old.within_box(region, &Options::default()).unwrap();
        let [new, again] = ["1", "3"].map(|threads| {
            let mut mesh = old.clone();
            let refine =
                |options: &_| mesh.refine(&constant(0.2), Local::within(&within(region)), options);
            assert_eq!(heard(&[("threads", threads)], refine).1, "");
            mesh
        });
        assert!(bits(&new) == bits(&again));
        assert_eq!(assert_kept(&old, &new, &within(grown(region, REACH * unit))), 0);
        let triangles = ints(&new, "output_triangles");
        assert!((0..).zip(triangles).all(|(old, new)| new == old || new == -1));

        let core = new.within_box(grown(region, -3.0 * unit), &Options::default()).unwrap();
        let lengths = reals(&new, "mean_edge_lengths").into_iter().zip(core).filter(|pair| pair.1);
        let (sum, count) =
            lengths.fold((0.0, 0.0), |(sum, count), (length, _)| (sum + length, count + 1.0));
        assert_close(sum / count, 0.2, 0.015);
        let [before, after] = [&old, &new].map(|mesh| mesh.extremes(&Options::default()));
        assert!(
            after.poorly_staggered == 0
                && after.qt >= before.qt.min(0.9)
                && after.qd >= before.qd.min(0.95)
        );
    }
}

#[test]
fn coarsening_one_place_renumbers_only_as_many_vertices_as_went() {
    for (old, region, unit) in cases() {
        let (mut new, options) = (old.clone(), Options::default());
        let mask = old.within_box(region, &options).unwrap();
        new.optimise_within(Some(&constant(0.8)), Local::within(&mask), &options).unwrap();
        let near = old.within_box(grown(region, REACH * unit), &options).unwrap();
        let gone = old.vertex_count() - new.vertex_count();
        assert!(gone > 20 && assert_kept(&old, &new, &near) <= gone);
    }
}

#[test]
fn optimising_one_place_cures_it_and_keeps_the_guarantee() {
    let (old, region) = (
        laden(Arrays::squares(40, 30, |_, _| true).jittered(0.24, 2).build()),
        [-1.0, 12.0, 8.0, 20.0],
    );
    for mode in ["coupled", "primal", "dual"] {
        let (mut new, options) = (old.clone(), options(&[("mode", mode)]));
        let mask = old.within(&planar_domain(&[rectangle(region)]), &options).unwrap();
        assert_eq!(mask, old.within_box(region, &options).unwrap());
        new.optimise_within(None, Local::within(&mask), &options).unwrap();
        assert_kept(&old, &new, &old.within_box(grown(region, REACH + 1.0), &options).unwrap());
        let [before, after] = [&old, &new].map(|mesh| mesh.extremes(&options));
        assert!(
            after.qt >= before.qt
                && after.qd >= before.qd
                && after.poorly_staggered + 50 < before.poorly_staggered
        );
    }
}

#[test]
fn a_lattice_of_right_triangles_gets_no_worse_one() {
    let mut mesh = Arrays::squares(30, 30, |_, _| true).build();
    let (options, before) = (Options::default(), mesh.extremes(&Options::default()));
    let mask = mesh.within_box([9.5, 20.5, 9.5, 20.5], &options).unwrap();
    mesh.refine(&constant(0.4), Local::within(&mask), &options).unwrap();
    let after = mesh.extremes(&options);
    assert!(after.qt > before.qt - 1e-12 && after.qd > before.qd - 1e-12);
    assert!(reals(&mesh, "weights").iter().all(|&weight| weight == 0.0));
}

#[test]
fn a_spacing_of_shapes_refines_round_them_and_optimising_to_it_warns() {
    let folder = tempfile::tempdir().unwrap();
    let shape = r#"{"type": "Feature", "properties": {"spacing": 0.15}, "geometry": {"type": "Point", "coordinates": [3, 3]}}"#;
    let planar = options(&[("coordinates", "plane")]);
    let spacing = Spacing::read(saved(&folder, "harbour.geojson", shape), &planar).unwrap();
    let old = laden(primal_mesh(&planar_domain(&[rectangle([0.0, 30.0, 0.0, 15.0])]), 0.5));

    let mut new = old.clone();
    assert_eq!(heard(&[], |options| new.refine(&spacing, Local::default(), options)).1, "");
    // The spacing reaches the mesh's own 3.5 from the point.
    assert_kept(&old, &new, &old.within_box([-1.0, 8.5, -1.0, 8.5], &planar).unwrap());
    assert!(reals(&new, "edge_lengths").iter().any(|&length| length < 0.17));
    let same = bits(&new);
    let ((), warnings) = diagnosed(&[], |options| new.refine(&spacing, Local::default(), options));
    assert!(codes(&warnings) == [Code::NotImproved] && bits(&new) == same);

    let ((), warnings) = diagnosed(&[], |options| old.clone().optimise(Some(&spacing), options));
    assert!(
        warnings.iter().any(|w| w.code == Code::MostlyCoarsened && w.message.contains("refine"))
    );
}

#[test]
fn a_region_that_is_too_tight_warns_and_still_grades() {
    let mut mesh = primal_mesh(&planar_domain(&[rectangle([0.0, 20.0, 0.0, 20.0])]), 1.0);
    let mask = mesh.within_box([9.0, 11.0, 9.0, 11.0], &Options::default()).unwrap();
    let ((), warnings) =
        diagnosed(&[], |options| mesh.refine(&constant(0.05), Local::within(&mask), options));
    assert!(distance(position(&warnings, Code::RegionTooTight), [10.0; 2]) < 1.5);
    assert!(mesh.vertex_count() < 1000 && mesh.extremes(&Options::default()).qt > 0.85);
}

#[test]
fn a_file_keeps_its_lines_beyond_the_place_with_its_weir_and_irregular_edges() {
    let (folder, planar) = (tempfile::tempdir().unwrap(), options(&[("coordinates", "plane")]));
    let (old, warnings) = diagnosed(&[("coordinates", "plane")], |options| {
        Mesh::read(saved(&folder, "old.14", weir_basin(0.0)), options)
    });
    assert_eq!(codes(&warnings), [Code::EdgesFlipped]);
    let (mut new, mask) = (old.clone(), old.within_box([17.0, 31.0, 4.0, 13.0], &planar).unwrap());
    new.refine(&constant(0.4), Local::within(&mask), &planar).unwrap();
    let [before, after] = [&old, &new].map(boundary_rows);
    assert!(
        before[0] == after[0] && before[2] == after[2] && after[1].1.len() > before[1].1.len() + 5
    );

    new.write(folder.path().join("new.14"), &planar).unwrap();
    let [before, after] =
        ["old.14", "new.14"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    let [before, after] = [&before, &after].map(|text| Vec::from_iter(text.lines().skip(2)));
    let is_far = Vec::from_iter(places(&old).iter().map(|place| place[0] < 12.0));
    assert!((0..old.vertex_count()).all(|node| !is_far[node] || before[node] == after[node]));
    let elements = before[old.vertex_count()..].iter().zip(&after[new.vertex_count()..]);
    let far = elements.take(old.triangle_count()).filter(|(line, _)| {
        line.split(' ').skip(2).all(|node| is_far[node.parse::<usize>().unwrap() - 1])
    });
    assert!(far.inspect(|(old, new)| assert_eq!(old, new)).count() > 300);
}

#[test]
fn new_vertices_follow_the_coast_and_the_bathymetry() {
    let (coast, options) = (wavy_bay(), Options::default());
    let mut old = primal_mesh(&coast, 1.5);
    old.set_depths(&vec![5.0; old.vertex_count()]).unwrap();
    let bed = Bathymetry::from_grid(&[0.0, 20.0], &[-20.0, 20.0], &[-9.0; 4], &options).unwrap();
    let (mask, true_coast) =
        (old.within_box([0.0, 12.0, -12.0, 12.0], &options).unwrap(), coast.segments());
    let stray = |mesh: &Mesh| {
        let east = Vec::from_iter(rim(mesh).into_iter().filter(|side| side[0][0] > 4.0));
        widest_gap(&east, &Vec::from_iter(true_coast.iter().map(|segment| segment.0)))
    };
    let (mut local, mut plain, mut new) = (Local::within(&mask), old.clone(), old.clone());
    plain.refine(&constant(0.2), local, &options).unwrap();
    (local.coast, local.bathymetry) = (Some(&coast), Some(&bed));
    new.refine(&constant(0.2), local, &options).unwrap();
    assert!(stray(&plain) > 0.2 && stray(&new) < 0.1, "{} {}", stray(&plain), stray(&new));
    assert_eq!(new.extremes(&options).poorly_staggered, 0);
    for (place, depth) in places(&new).into_iter().zip(reals(&new, "depths")) {
        assert!(
            (place[0] > -6.0 || depth == 5.0) && (place[0] < 1.0 || (depth - 9.0).abs() < 1e-9),
            "{place:?}"
        );
    }
}

#[test]
fn what_cannot_be_done_is_refused_and_changes_nothing() {
    let mut mesh = generated_aloud(&wavy_bay(), 1.0, &[]).0;
    let (same, nowhere, fine) = (bits(&mesh), vec![false; mesh.vertex_count()], constant(0.4));
    let mut refine = |local, options: &Options| mesh.refine(&fine, local, options);
    assert_refused(
        refine(Local::within(&nowhere), &Options::default()),
        ErrorKind::Domain,
        &["no vertex", "spans"],
    );
    assert_refused(
        refine(Local::within(&[true]), &Options::default()),
        ErrorKind::Argument,
        &["within has 1"],
    );
    for (name, value) in [("mode", "primal"), ("mode", "dual"), ("split", "no")] {
        assert_refused(
            refine(Local::default(), &options(&[(name, value)])),
            ErrorKind::Option,
            &[name],
        );
    }
    assert_refused(
        refine(Local::default(), &options(&[("max_vertices", "500")])),
        ErrorKind::TooLarge,
        &[],
    );
    for stage in ["spacing", "resize", "graft"] {
        let mut options = Options::default();
        options.set_progress(move |now, _| {
            if now == stage { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_refused(refine(Local::default(), &options), ErrorKind::Cancelled, &[stage]);
    }
    assert!(bits(&mesh) == same);
}

#[test]
fn a_region_in_other_coordinates_is_converted() {
    let utm = options(&[("crs", "EPSG:32631")]);
    let mut sea = Domain::new(&utm);
    sea.add_ring(&rectangle([4e5, 6e5, 5.7e6, 5.9e6]), None).unwrap();
    let (mesh, degrees) = (primal_mesh(&sea, 1e4), options(&[("coordinates", "lonlat")]));
    let mut region = Domain::new(&degrees);
    region.add_ring(&rectangle([3.0, 9.0, 40.0, 60.0]), None).unwrap();
    // The zone's middle meridian is 3°.
    let mask = mesh.within(&region, &Options::default()).unwrap();
    assert!(
        places(&mesh)
            .iter()
            .zip(mask)
            .all(|(&[x, _], is_in)| (x - 5e5).abs() < 1.0 || is_in == (x > 5e5))
    );
}

#[test]
fn the_rest_of_a_grid_keeps_its_numbers_if_it_came_from_a_file_or_on_request() {
    let (folder, mpas) = (tempfile::tempdir().unwrap(), options(&[("model", "mpas")]));
    let (made, path) =
        (generated_aloud(&wavy_bay(), 0.5, &[("model", "mpas")]).0, folder.path().join("a.nc"));
    let saved =
        |mesh: &Mesh| mesh.write(&path, &mpas).and_then(|()| Mesh::read(&path, &mpas)).unwrap();
    let old = Grid::new(&made, None, &mpas).unwrap();
    for (mut mesh, numbering) in [(saved(&made), "auto"), (made.clone(), "file")] {
        for (region, length) in [([5.0, 12.0, -3.0, 3.0], 0.3), ([4.0, 12.0, 0.0, 6.0], 0.2)] {
            let (mask, options) =
                (mesh.within_box(region, &mpas).unwrap(), options(&[("numbering", numbering)]));
            mesh.refine(&constant(length), Local::within(&mask), &options).unwrap();
        }
        for mesh in [saved(&mesh), mesh] {
            let (new, warnings) = heard(&[], |options| Grid::new(&mesh, None, options));
            assert!(
                warnings.is_empty() && new.size("nCells").unwrap() > old.size("nCells").unwrap()
            );
            for (x, name) in
                [("xCell", "edgesOnCell"), ("xEdge", "cellsOnEdge"), ("xVertex", "cellsOnVertex")]
            {
                let [before, after] = [&old, &new].map(|grid| grid.ints(name).unwrap());
                let rows = before.rows().zip(after.rows()).zip(old.reals(x).unwrap().values);
                let used =
                    |row: &[i32]| Vec::from_iter(row.iter().copied().filter(|&index| index >= 0));
                assert!(
                    rows.filter(|row| row.1 < 1.0)
                        .all(|((before, after), _)| used(before) == used(after)),
                    "{name}"
                );
            }
            let cells = new.ints("cellsOnEdge").unwrap();
            assert!(cells.rows().all(|cells| cells[0] >= 0));
        }
    }
}
