//! Coasts and depths from files, with the systems and units that those declare.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use covol::{Bathymetry, Domain, ErrorKind, Mesh, Options, Spacing};
use serde_json::json;
use tempfile::TempDir;

use crate::common::*;

fn from_grid(case: &str) -> (Mesh, String) {
    heard(&[], |options| {
        Mesh::generate_from_bathymetry(data(&format!("geodata/{case}")), None, options)
    })
}

fn outline(case: &str) -> (Domain, String) {
    heard(&[], |options| Domain::read(data(&format!("geodata/{case}")), options))
}

/// Of a box on the Earth.
fn area([west, east, south, north]: [f64; 4]) -> f64 {
    6371e3
        * 6371e3
        * (east - west).to_radians()
        * (north.to_radians().sin() - south.to_radians().sin())
}

fn open_boundaries(mesh: &Mesh) -> usize {
    ints(mesh, "boundary_types").into_iter().filter(|&kind| kind == -1).count()
}

#[test]
fn what_a_netcdf_grid_declares_is_honoured() {
    let [feet, metres] =
        ["in", "metres"].map(|name| from_grid(&format!("bathy-axes-in-feet/{name}.nc")).0.region());
    (0..4).for_each(|k| assert_close(feet[k], metres[k], 1e-3 * metres[1]));
    let (mesh, warnings) = from_grid("bathy-default-fill/in.nc");
    assert!(
        reals(&mesh, "depths").iter().all(|&depth| depth < 3000.0) && warnings.contains("missing")
    );
    for (case, shore) in [("bathy-named-axes/in.nc", 14.0), ("bathy-positive-down/in.nc", 13.0)] {
        let [west, east, ..] = from_grid(case).0.region();
        assert!(
            (west - 10.0).abs() < 0.01 && (east - shore).abs() < 0.3,
            "{case}: {west} to {east}"
        );
    }
    let [west, east, south, north] = from_grid("bathy-rotated-pole/in.nc").0.region();
    assert!((west..east).contains(&126.0) && (south..north).contains(&81.0) && north - south < 5.0);
    assert!(from_grid("unitless-axes/flume.nc").1.contains("taken as degrees"));
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name() {
    let read =
        |case: &str| Bathymetry::read(data(&format!("geodata/{case}/in.nc")), None, &options(&[]));
    assert_refused(
        read("bathy-time"),
        ErrorKind::Unsupported,
        &["elevation has three dimensions", "time"],
    );
    assert_refused(read("bathy-zstd"), ErrorKind::Unsupported, &["Zstandard", "nccopy -d1"]);
    assert_refused(
        Domain::read(data("geodata/bathy-time/in.nc"), &options(&[])),
        ErrorKind::Format,
        &["no outline", "bathymetry"],
    );
    let grid = data("geodata/land-polygons/dem.nc");
    assert_refused(
        Bathymetry::read(grid, Some([0.5, 41.0, 1.5, 40.5]), &options(&[])),
        ErrorKind::Argument,
        &["0.5,41,1.5,40.5", "not west, south, east, north"],
    );
}

#[test]
fn what_an_outline_declares_is_honoured() {
    let belt = figures(&primal_mesh(&outline("dateline-wall/sea.geojson").0, 300e3), None);
    assert_eq!([belt("euler"), belt("pinches")], [0.0, 0.0]);
    assert_eq!(
        outline("geojson-empty-geometry/sea.geojson").0.region().unwrap(),
        [150.0, 152.0, -40.0, -38.0]
    );
    assert!(outline("geojson-geographic-crs/sea.geojson").0.is_lonlat());
    assert!(outline("geojson-wide-box/sea.geojson").1.contains("date line"));
    assert_eq!(
        outline("shapefile-deleted-record/sea.shp").0.region().unwrap()[..2],
        [150.0, 152.0]
    );
    assert!(!outline("shapefile-local-prj/flume.shp").0.is_lonlat());
}

#[test]
fn land_given_as_sea_and_walls_in_deep_water_get_warnings() {
    let folder = TempDir::new().unwrap();
    let warnings = |case: &str, passage: Option<[f64; 2]>| {
        let job = |options: &Options| {
            let mut domain = outline(case).0;
            passage.map(|point| domain.add_passage(&[point])).transpose()?;
            let mut mesh = Mesh::generate(&domain, Some(&Spacing::constant(8e3)?), options)?;
            mesh.sample_depths_with(
                &Bathymetry::read(
                    data(&format!("geodata/{case}")).with_file_name("dem.nc"),
                    None,
                    options,
                )?,
                options,
            )?;
            mesh.write(folder.path().join("fort.14"), options)
        };
        heard(&[("mode", "primal")], job).1
    };
    assert!(warnings("land-polygons/land.geojson", None).contains("dry by the bathymetry"));
    assert!(warnings("land-polygons/box-and-land.geojson", None).contains("lies inside another"));
    assert!(warnings("no-open-boundary/sea.geojson", None).contains("not as an open boundary"));
    assert!(
        warnings("no-open-boundary/sea.geojson", Some([1.0, 41.0]))
            .contains("lies outside the domain")
    );
}

#[test]
fn inputs_in_different_systems_work_together() {
    let (domain, grid, plain) = (
        outline("projected-outline/sea.geojson").0,
        data("geodata/projected-outline/dem.nc"),
        options(&[]),
    );
    let limits = options(&[("h_min", "2000"), ("h_max", "9000")]);
    let in_each = [
        Bathymetry::read(&grid, None, &plain).unwrap(),
        Bathymetry::read_for_domain(&[&grid], &domain, &plain).unwrap(),
    ];
    let [late, early] = in_each.map(|bathymetry| {
        let mut mesh = Mesh::generate(
            &domain,
            Some(&Spacing::from_bathymetry(&bathymetry, &limits).unwrap()),
            &plain,
        )
        .unwrap();
        mesh.sample_depths_with(&bathymetry, &options(&[("depth_min", "none")])).unwrap();
        mesh
    });
    assert_close(late.vertex_count() as f64 / early.vertex_count() as f64, 1.0, 0.2);
    let mean = |mesh: &Mesh| reals(mesh, "depths").iter().sum::<f64>() / mesh.vertex_count() as f64;
    assert!(
        mean(&late) < -100.0 && (mean(&late) - mean(&early)).abs() < 10.0,
        "{} {}",
        mean(&late),
        mean(&early)
    );
    assert_close(late.to_lonlat(&[[500e3, 0.0]]).unwrap()[0][0], 3.0, 1e-9);

    let (folder, lambert) =
        (TempDir::new().unwrap(), "+proj=lcc +lat_1=39 +lat_2=43 +lat_0=41 +lon_0=1 +datum=WGS84");
    for (name, system) in ["a.msh", "a.14", "a.nc", "a_net.nc", "a.2dm"]
        .into_iter()
        .flat_map(|name| [(name, "EPSG:32630"), (name, lambert)])
    {
        late.write(folder.path().join(name), &options(&[("output_crs", system)])).unwrap();
        let read = Mesh::read(folder.path().join(name), &plain).unwrap();
        assert_eq!(read.crs().as_deref(), Some(system), "{name}");
    }
    let (in_degrees, _) = heard(&[("crs", "EPSG:4326")], |options| {
        Domain::read(data("geodata/projected-outline/sea.geojson"), options)
    });
    assert_close(figures(&primal_mesh(&in_degrees, 4e3), None)("area"), 2.5e9, 1e7);
}

#[test]
fn the_sea_is_the_region_less_tiles_that_overlap_and_meet_at_the_date_line() {
    let (folder, region) = (TempDir::new().unwrap(), [170.0, -170.0, -5.0, 5.0]);
    let tiles = [
        [176.0, 180.000_000_000_000_14, -2.0, 2.0],
        [-180.0, -177.0, -2.0, 2.0],
        [-178.0, -175.0, -2.0, 2.0],
        [10.0, 20.0, 0.0, 9.0],
        [160.0, 172.0, -30.0, 30.0],
    ];
    let mut polygons = Vec::from_iter(tiles.map(|tile| vec![rectangle(tile)]));
    polygons[0].push(rectangle([177.0, 179.0, -1.0, 1.0]));
    let land =
        saved(&folder, "land.geojson", json!({"type": "MultiPolygon", "coordinates": polygons}));
    let mut domain = Domain::read_land(&land, region, &options(&[])).unwrap();
    let mesh = primal_mesh(&domain, 50e3);
    assert_close(
        figures(&mesh, None)("area")
            / (area([172.0, 190.0, -5.0, 5.0]) - area([176.0, 185.0, -2.0, 2.0])),
        1.0,
        1e-3,
    );
    assert_eq!((figures(&mesh, None)("euler"), open_boundaries(&mesh)), (0.0, 1));

    domain.clip([178.0, 184.0, -4.0, 0.0], &options(&[])).unwrap();
    assert_close(
        figures(&primal_mesh(&domain, 30e3), None)("area") / area([178.0, 184.0, -4.0, -2.0]),
        1.0,
        1e-3,
    );
    assert_refused(
        domain.clip([0.0, 5.0, 0.0, 5.0], &options(&[])),
        ErrorKind::Domain,
        &["no sea is left"],
    );
}

#[test]
fn an_esri_grid_gives_a_lake_and_its_floodplain() {
    let folder = TempDir::new().unwrap();
    let rows = "190 190 190 190 190\n".to_owned()
        + &"190 170 170 184 190\n".repeat(2)
        + "190 190 190 190 -1\n";
    let grid = saved(
        &folder,
        "lake.asc",
        format!(
            "NCOLS 5\nNROWS 4\nXLLCORNER 950\nYLLCORNER 950\nCELLSIZE 100\nNODATA_value -1\n{rows}"
        ),
    );
    let lake = |settings: &[(&str, &str)]| {
        Mesh::generate_from_bathymetry(&grid, None, options(settings).set("h_max", 15).unwrap())
            .unwrap()
    };
    let (wet, wide) =
        (lake(&[("sea_level", "180")]), lake(&[("sea_level", "180"), ("floodplain", "7")]));
    let extreme = |mesh: &Mesh, pick: fn(f64, f64) -> f64| {
        reals(mesh, "depths").into_iter().reduce(pick).unwrap()
    };
    [&wet, &wide].into_iter().for_each(|mesh| assert_close(extreme(mesh, f64::max), 10.0, 1e-9));
    assert!(extreme(&wet, f64::min) > 0.0 && extreme(&wide, f64::min) < -5.0);
    assert_close(wet.region()[0], 1050.0, 3.0);
    assert_close(wide.region()[1], 1350.0, 3.0);
    let short = saved(
        &folder,
        "short.asc",
        "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n",
    );
    assert_refused(
        Bathymetry::read(short, None, &options(&[])),
        ErrorKind::Format,
        &["3 values", "cut short"],
    );
}

#[test]
fn a_companion_file_that_cannot_be_read_is_named() {
    for ending in ["prj", "dbf", "PRJ"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sea.shp");
        std::fs::copy(data("geodata/shapefile-deleted-record/sea.shp"), &path).unwrap();
        let warnings = || heard(&[], |options| Domain::read(&path, options)).1.to_lowercase();
        assert!(!warnings().contains("cannot read"));
        std::fs::create_dir(path.with_extension(ending)).unwrap();
        assert!(warnings().contains(&format!("sea.{}: cannot read it", ending.to_lowercase())));
    }
}

#[test]
fn reading_a_bathymetry_for_a_mesh_hides_no_failure() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), Arrays::squares(4, 4, |_, _| true).build());
    let grid = |cell: f64| {
        let head = format!("ncols 3\nnrows 3\nxllcenter 0\nyllcenter 0\ncellsize {cell}\n");
        [saved(&folder, "bed.asc", head + &"-5 -5 -5\n".repeat(3))]
    };
    let plane = [("coordinates", "plane")];
    let warnings =
        |cell| heard(&plane, |options| Bathymetry::read_for_mesh(&grid(cell), &mesh, options)).1;
    assert_eq!(warnings(2.0), "");
    let short = warnings(1.0);
    assert!(short.contains("all of the bathymetry") && short.contains("0,4,0,4 is not within"));

    let (mut cancelling, is_first) = (options(&plane), AtomicBool::new(true));
    cancelling.set_progress(move |_, _| match is_first.swap(false, Ordering::Relaxed) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    });
    let cancelled = Bathymetry::read_for_mesh(&grid(2.0), &mesh, &cancelling);
    assert_refused(cancelled, ErrorKind::Cancelled, &[]);
}
