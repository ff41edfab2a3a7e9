//! The grids of a coupled model: sea ice, a base mesh with its ocean and land, and what each MPAS core needs.

use std::collections::BTreeSet;

use covol::{Bathymetry, Code, Domain, Elements, ErrorKind, Grid, Mesh, Options, Spacing, Verdict};

use crate::common::*;

const MPAS: (&str, &str) = ("model", "mpas");
const EARTH: f64 = 6371e3;

fn lonlat_domain(ring: &[[f64; 2]]) -> Domain {
    let mut domain = Domain::new(&options(&[("coordinates", "lonlat")]));
    domain.add_ring(ring, None).unwrap();
    domain
}

fn grid_of(mesh: &Mesh, settings: &[(&str, &str)]) -> Grid {
    Grid::new(mesh, None, &options(settings)).unwrap()
}

fn column(grid: &Grid, name: &str) -> Vec<f64> {
    grid.reals(name).unwrap().values
}

/// Longitude from -180 to 180, and latitude.
fn places(grid: &Grid) -> Vec<[f64; 2]> {
    let angles = column(grid, "lonCell").into_iter().zip(column(grid, "latCell"));
    angles
        .map(|(lon, lat)| [(lon.to_degrees() + 180.0) % 360.0 - 180.0, lat.to_degrees()])
        .collect()
}

/// Two basins at 71° N, with a strait between them and a fjord, both narrower than a cell.
fn basins() -> Domain {
    #[rustfmt::skip]
    let ring = [
        [0.0, 70.0], [0.0, 72.0], [2.85, 72.0], [2.85, 73.5], [3.15, 73.5], [3.15, 72.0], [6.0, 72.0], [6.0, 71.05],
        [8.0, 71.05], [8.0, 72.0], [13.0, 72.0], [13.0, 70.0], [8.0, 70.0], [8.0, 70.95], [6.0, 70.95], [6.0, 70.0],
    ];
    lonlat_domain(&ring)
}

/// The cells with no vertex of three wet cells, those with under three neighbours, and the groups of such vertices.
fn ice_traps(grid: &Grid) -> [usize; 3] {
    let (corners, neighbours) =
        (grid.ints("cellsOnVertex").unwrap(), grid.ints("cellsOnCell").unwrap());
    let is_wet = Vec::from_iter(corners.values.chunks(3).map(|cells| !cells.contains(&-1)));
    let wet = corners.values.chunks(3).zip(&is_wet).filter(|pair| *pair.1);
    let free = BTreeSet::from_iter(wet.flat_map(|pair| pair.0));
    let rows = neighbours.values.chunks(neighbours.columns);
    let thin = rows.filter(|row| row.iter().filter(|&&cell| cell >= 0).count() < 3).count();
    let mut groups = Vec::from_iter(0..is_wet.len());
    for ends in grid.ints("verticesOnEdge").unwrap().values.chunks(2) {
        let [a, b] = [0, 1].map(|k| ends[k] as usize);
        let (from, to) = (groups[a], groups[b]);
        groups
            .iter_mut()
            .filter(|group| is_wet[a] && is_wet[b] && **group == from)
            .for_each(|group| *group = to);
    }
    let groups = BTreeSet::from_iter(
        groups.into_iter().zip(is_wet).filter(|pair| pair.1).map(|pair| pair.0),
    );
    [grid.size("nCells").unwrap() - free.len(), thin, groups.len()]
}

#[test]
fn the_checklist_counts_the_cells_that_trap_ice() {
    let (mesh, warnings) = generated_aloud(&basins(), 20e3, &[MPAS]);
    let ([locked, thin, groups], list) =
        (ice_traps(&grid_of(&mesh, &[])), mesh.checklist(&options(&[MPAS])).unwrap());
    let figures = ["land_locked_cells", "dead_end_cells", "ice_pieces"]
        .map(|name| list.requirement(name).unwrap().figure as usize);
    assert!(locked > 3 && groups == 2 && !warnings.contains("ice"), "{warnings}");
    assert_eq!(figures, [locked, thin, 1]);
    assert_eq!(list.requirement("land_locked_cells").unwrap().verdict, Verdict::Doubtful);
}

#[test]
fn sea_ice_closes_dead_ends_and_widens_straits_and_passages() {
    let (mut sea, icy) = (basins(), [MPAS, ("sea_ice_latitude", "43")]);
    let beyond = |grid: &Grid, axis: usize, least: f64| {
        places(grid).iter().filter(|place| place[axis] > least).count()
    };
    let (mesh, warnings) = generated_aloud(&sea, 20e3, &icy);
    let grid = grid_of(&mesh, &[]);
    assert!(warnings.contains("would trap sea ice"), "{warnings}");
    assert!(beyond(&grid, 0, 8.0) > 80 && beyond(&grid, 1, 72.3) == 0);
    assert_eq!(ice_traps(&grid), [0, 0, 1]);

    // Once a mesh is made, its narrow water can only be closed.
    let (plain, _) = generated_aloud(&sea, 20e3, &[MPAS]);
    let grid = grid_of(&plain, &icy);
    assert!(beyond(&grid, 0, 8.0) == 0 && ice_traps(&grid) == [0, 0, 1]);
    assert_eq!(
        places(&grid_of(&plain, &[("sea_ice_latitude", "75")])),
        places(&grid_of(&plain, &[]))
    );

    sea.add_passage(&[[3.0, 71.8], [3.0, 73.4]]).unwrap();
    let grid = grid_of(&generated_aloud(&sea, 20e3, &icy).0, &[]);
    let [locked, _, groups] = ice_traps(&grid);
    assert!(beyond(&grid, 1, 73.0) >= 4 && locked == 0 && groups == 1);
}

#[test]
fn a_plane_without_latitudes_takes_ice_everywhere_or_nowhere() {
    let mesh = generated_aloud(&wavy_bay(), 1.0, &[MPAS]).0;
    assert_refused(
        Grid::new(&mesh, None, &options(&[("sea_ice_latitude", "43")])),
        ErrorKind::Option,
        &["no latitudes"],
    );
    assert_eq!(ice_traps(&grid_of(&mesh, &[("sea_ice_latitude", "0")])), [0, 0, 1]);
}

/// An ocean with a continent from pole to pole between 0 and 40° E, in which a sea lies.
fn continent() -> Bathymetry {
    let (x, y) =
        (Vec::from_iter((-180..=180).map(f64::from)), Vec::from_iter((-90..=90).map(f64::from)));
    let elevation = |[x, y]: [f64; 2]| {
        let is_land =
            ((0.0..40.0).contains(&x) || y.abs() > 75.0) && distance([x, y], [20.0, 0.0]) > 10.0;
        if is_land { 200.0 } else { -1000.0 }
    };
    let values = Vec::from_iter(y.iter().flat_map(|&y| x.iter().map(move |&x| elevation([x, y]))));
    Bathymetry::from_grid(&x, &y, &values, &options(&[("coordinates", "lonlat")])).unwrap()
}

fn marked_globe(settings: &[(&str, &str)]) -> Mesh {
    let (mut globe, bed) = (Domain::sphere(EARTH).unwrap(), continent());
    globe.add_line("passage", &[[-5.0, 0.0], [15.0, 0.0]], 0, Some(2500.0)).unwrap();
    globe.add_line("blockage", &[[-90.0, -80.0], [-90.0, 20.0]], 0, None).unwrap();
    let mut mesh = generated_aloud(&globe, 300e3, settings).0;
    mesh.mark_land(&Domain::from_bathymetry(&bed).unwrap(), &options(settings)).unwrap();
    mesh.sample_depths_with(&bed, &options(settings)).unwrap();
    mesh
}

#[test]
fn a_blockage_that_gives_way_to_a_passage_is_named() {
    for (end, is_crossed) in [(-100.0, false), (-80.0, true)] {
        let mut globe = Domain::sphere(EARTH).unwrap();
        globe.add_line("blockage", &[[-90.0, -20.0], [-90.0, 20.0]], 0, None).unwrap();
        globe.add_line("passage", &[[-120.0, 0.0], [end, 0.0]], 0, None).unwrap();
        let warnings = generated_aloud(&globe, 500e3, &[]).1;
        assert_eq!(warnings.contains("on blockages stay water"), is_crossed, "{warnings}");
    }
}

#[test]
fn the_ocean_and_the_land_cover_their_base_grid_exactly() {
    let mesh = marked_globe(&[MPAS, ("sea_ice_latitude", "43")]);
    let [ocean, land, base] = ["land", "sea", "none"].map(|cull| grid_of(&mesh, &[("cull", cull)]));
    let mut numbers = Vec::new();
    for part in [&ocean, &land] {
        let (own, all) = (part.ints("baseCellOfCell").unwrap().values, places(&base));
        assert_eq!(places(part), Vec::from_iter(own.iter().map(|&cell| all[cell as usize])));
        numbers.extend(own);
    }
    numbers.sort_unstable();
    assert_eq!(numbers, Vec::from_iter(0..mesh.vertex_count() as i32));
    assert!(land.reals("bottomDepth").is_err() && base.ints("baseCellOfCell").is_err());

    let (cells, depths) = (places(&ocean), column(&ocean, "bottomDepth"));
    assert!(
        cells.iter().any(|&place| distance(place, [22.0, 3.0]) < 3.0),
        "the inland sea is joined"
    );
    let strait = cells
        .iter()
        .zip(&depths)
        .filter(|(place, _)| (1.0..9.0).contains(&place[0]) && place[1].abs() < 60.0);
    assert!(strait.clone().count() >= 3 && strait.clone().all(|(_, &depth)| depth == 2500.0));
    for ends in ocean.ints("cellsOnEdge").unwrap().values.chunks(2).filter(|ends| ends[1] >= 0) {
        let [a, b] = [0, 1].map(|k| cells[ends[k] as usize]);
        assert!(
            a[1] > 18.0 || (a[0] - b[0]).abs() > 90.0 || (a[0] < -90.0) == (b[0] < -90.0),
            "it leaks at {a:?}"
        );
    }
}

#[test]
fn a_file_of_the_ocean_gives_the_land_and_the_base_too() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), marked_globe(&[MPAS]));
    let path = folder.path().join("ocean.nc");
    mesh.write(&path, &options(&[MPAS])).unwrap();
    let (read, warnings) = heard(&[], |options| Mesh::read(&path, options));
    assert_eq!(warnings, "");
    for cull in ["land", "sea"] {
        let [own, other] = [&mesh, &read].map(|mesh| grid_of(mesh, &[("cull", cull)]));
        assert_eq!(own.ints("baseCellOfCell").unwrap(), other.ints("baseCellOfCell").unwrap());
        assert_eq!(places(&own), places(&other));
    }
    let bare = generated_aloud(&Domain::sphere(EARTH).unwrap(), 2000e3, &[]).0;
    assert_refused(
        Grid::new(&bare, None, &options(&[("cull", "sea")])),
        ErrorKind::Option,
        &["has no land"],
    );
}

#[test]
fn scrip_has_the_cells_of_the_grid() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), marked_globe(&[MPAS]));
    let (path, grid) = (folder.path().join("scrip.nc"), grid_of(&mesh, &[]));
    grid.write(&path, &options(&[("format", "scrip")])).unwrap();
    let file = netcdf_reader::NcFile::open(&path).unwrap();
    let read = |name| Vec::from_iter(file.read_variable_as_f64(name).unwrap());
    assert_eq!(
        [read("grid_center_lon"), read("grid_center_lat")],
        [column(&grid, "lonCell"), column(&grid, "latCell")]
    );
    for (own, area) in read("grid_area").into_iter().zip(column(&grid, "areaCell")) {
        assert_close(own * EARTH * EARTH / area, 1.0, 1e-10);
    }
    let (corners, latitudes) = (grid.ints("verticesOnCell").unwrap(), column(&grid, "latVertex"));
    let rows = corners.values.chunks(corners.columns);
    let padded = rows.flat_map(|row| {
        row.iter()
            .map(|&own| if own < 0 { *row.iter().rfind(|&&last| last >= 0).unwrap() } else { own })
    });
    assert_eq!(
        read("grid_corner_lat"),
        Vec::from_iter(padded.map(|vertex| latitudes[vertex as usize]))
    );
    assert_refused(
        hexagons().write(&path, &options(&[("format", "scrip")])),
        ErrorKind::Unsupported,
        &["crs"],
    );
}

#[test]
fn the_density_follows_the_wanted_spacing_through_files() {
    let (folder, globe) = (tempfile::tempdir().unwrap(), Domain::sphere(EARTH).unwrap());
    let even = generated_aloud(&globe, 480e3, &[MPAS]).0;
    assert!(column(&grid_of(&even, &[]), "meshDensity").iter().all(|&density| density == 1.0));
    assert!(
        column(
            &grid_of(&Mesh::icosahedron(EARTH, 8, &Options::default()).unwrap(), &[]),
            "meshDensity"
        )
        .iter()
        .all(|&density| density == 1.0)
    );

    let wanted = |latitude: f64| 300e3 + 5e3 * latitude.abs();
    let mesh =
        Mesh::generate(&globe, Some(&Spacing::from_fn(move |p| wanted(p[1]))), &options(&[MPAS]))
            .unwrap();
    let grid = grid_of(&mesh, &[]);
    let least = places(&grid).iter().map(|place| wanted(place[1])).fold(f64::MAX, f64::min);
    for (place, density) in places(&grid).into_iter().zip(column(&grid, "meshDensity")) {
        assert_close(density, (least / wanted(place[1])).powi(4), 1e-9);
    }
    for name in ["a.nc", "a.msh"] {
        mesh.write(folder.path().join(name), &Options::default()).unwrap();
        let read = Mesh::read(folder.path().join(name), &Options::default()).unwrap();
        assert_eq!(column(&grid_of(&read, &[]), "meshDensity"), column(&grid, "meshDensity"));
    }
}

#[test]
fn refining_raises_the_density_there_alone() {
    let mut mesh =
        generated_aloud(&planar_domain(&[rectangle([0.0, 60.0, 0.0, 60.0])]), 1.0, &[MPAS]).0;
    let finer = Spacing::from_fn(|p| {
        (0.5 + 0.1 * (distance([p[0], p[1]], [30.0; 2]) - 3.0).max(0.0)).min(1.0)
    });
    mesh.refine(&finer, covol::Local::default(), &options(&[MPAS])).unwrap();
    let grid = grid_of(&mesh, &[]);
    let (x, y) = (column(&grid, "xCell"), column(&grid, "yCell"));
    for (cell, density) in column(&grid, "meshDensity").into_iter().enumerate() {
        match distance([x[cell], y[cell]], [30.0; 2]) {
            ..2.0 => assert_close(density, 16.0, 1e-6),
            15.0.. => assert_close(density, 1.0, 1e-12),
            _ => {}
        }
    }
}

#[test]
fn a_projected_grid_has_latitudes_and_its_fields_and_omega_its_coriolis() {
    let (folder, settings) =
        (tempfile::tempdir().unwrap(), [("model", "omega"), ("crs", "EPSG:3413")]);
    let mut sheet = Domain::new(&options(&settings));
    sheet.add_ring(&rectangle([-5e4, 5e4, -2.05e6, -1.95e6]), None).unwrap();
    let mut mesh = generated_aloud(&sheet, 1e4, &settings).0;
    let mask = Vec::from_iter(pairs(&mesh, "points").iter().map(|point| f64::from(point[0] > 0.0)));
    mesh.set_field("landIceMask", Elements::Vertices, &mask).unwrap();
    let (grid, path) = (grid_of(&mesh, &settings), folder.path().join("sheet.nc"));
    for (place, coriolis) in places(&grid).into_iter().zip(column(&grid, "fCell")) {
        assert!(distance(place, [-45.0, 71.69]) < 1.6, "{place:?}");
        assert_close(coriolis * 1e4, 1.4584 * place[1].to_radians().sin(), 1e-4);
    }
    grid.write(&path, &options(&settings[..1])).unwrap();
    let file = netcdf_reader::NcFile::open(&path).unwrap();
    let written = Vec::from_iter(file.read_variable::<i32>("landIceMask").unwrap());
    assert_eq!(written, Vec::from_iter(column(&grid, "xCell").iter().map(|&x| i32::from(x > 0.0))));
    assert_eq!(Vec::from_iter(file.read_variable_as_f64("fEdge").unwrap()), column(&grid, "fEdge"));
    let (read, warnings) = diagnosed(&[], |options| Mesh::read(&path, options));
    assert!(
        Vec::from_iter(read.field_names()) == ["landIceMask"]
            && !codes(&warnings).contains(&Code::NotRead)
    );
}

#[test]
fn a_regional_atmosphere_has_seven_layers_on_the_unit_sphere() {
    let (folder, settings) = (tempfile::tempdir().unwrap(), [("model", "mpas_atmosphere")]);
    let region = lonlat_domain(&[[0.0, 40.0], [25.0, 40.0], [12.0, 58.0]]);
    let (mesh, path) =
        (generated_aloud(&region, 60e3, &settings).0, folder.path().join("region.nc"));
    assert_eq!(heard(&settings, |options| mesh.write(&path, options)).1, "");
    let file = netcdf_reader::NcFile::open(&path).unwrap();
    let read = |name| Vec::from_iter(file.read_variable_as_f64(name).unwrap());
    assert_close(read("nominalMinDc")[0], 60.0 / 6371.0, 1e-12);
    assert_close(
        ["xCell", "yCell", "zCell"].map(|name| read(name)[0].powi(2)).iter().sum(),
        1.0,
        1e-12,
    );

    // Each layer is the cells next to the one before it, and only the last meets the outside.
    let (layers, neighbours) = (read("bdyMaskCell"), read("cellsOnCell"));
    let layer_of = |cell: f64| (cell > 0.0).then(|| layers[cell as usize - 1]);
    let rows = neighbours.chunks(neighbours.len() / layers.len()).zip(read("nEdgesOnCell"));
    for (&layer, (row, count)) in layers.iter().zip(rows) {
        let near = Vec::from_iter(row[..count as usize].iter().map(|&cell| layer_of(cell)));
        let least = near.iter().flatten().copied().fold(f64::MAX, f64::min);
        assert!((layer == 0.0 || least == layer - 1.0) && (layer == 7.0 || !near.contains(&None)));
    }
    assert!(layers.contains(&0.0));
    for (name, cells, width) in
        [("bdyMaskEdge", "cellsOnEdge", 2), ("bdyMaskVertex", "cellsOnVertex", 3)]
    {
        let least = |cells: &[f64]| {
            cells.iter().filter_map(|&cell| layer_of(cell)).fold(f64::MAX, f64::min)
        };
        assert_eq!(read(name), Vec::from_iter(read(cells).chunks(width).map(least)));
    }
    assert_refused(
        Mesh::generate(&region, Some(&constant(200e3)), &options(&settings)),
        ErrorKind::Spacing,
        &["boundary layers"],
    );
}
