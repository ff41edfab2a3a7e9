//! Coasts, depths and spacings as users have them.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use covol::{Bathymetry, Domain, ErrorKind, Mesh, Options, Result, Spacing};
use serde_json::json;
use tempfile::TempDir;

use crate::common::*;

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

fn saved(folder: &TempDir, name: &str, text: impl ToString) -> PathBuf {
    std::fs::write(folder.path().join(name), text.to_string()).unwrap();
    folder.path().join(name)
}

fn heard<T>(settings: &[(&str, &str)], call: impl FnOnce(&Options) -> Result<T>) -> (T, String) {
    let mut options = options(settings);
    let warnings = listen(&mut options);
    (call(&options).unwrap(), warnings())
}

fn from_grid(case: &str) -> (Mesh, String) {
    heard(&[], |options| {
        Mesh::generate_from_bathymetry(data(&format!("geodata/{case}")), None, options)
    })
}

fn outline(case: &str) -> (Domain, String) {
    heard(&[], |options| Domain::read(data(&format!("geodata/{case}")), options))
}

fn meshed(domain: &Domain, length: f64) -> Mesh {
    Mesh::generate(
        domain,
        Some(&Spacing::constant(length).unwrap()),
        &options(&[("mode", "primal")]),
    )
    .unwrap()
}

fn rectangle([west, east, south, north]: [f64; 4]) -> [[f64; 2]; 5] {
    [[west, south], [east, south], [east, north], [west, north], [west, south]]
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
    let belt = figures(&meshed(&outline("dateline-wall/sea.geojson").0, 300e3), None);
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
    assert_close(figures(&meshed(&in_degrees, 4e3), None)("area"), 2.5e9, 1e7);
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
    let mesh = meshed(&domain, 50e3);
    assert_close(
        figures(&mesh, None)("area")
            / (area([172.0, 190.0, -5.0, 5.0]) - area([176.0, 185.0, -2.0, 2.0])),
        1.0,
        1e-3,
    );
    assert_eq!((figures(&mesh, None)("euler"), open_boundaries(&mesh)), (0.0, 1));

    domain.clip([178.0, 184.0, -4.0, 0.0], &options(&[])).unwrap();
    assert_close(
        figures(&meshed(&domain, 30e3), None)("area") / area([178.0, 184.0, -4.0, -2.0]),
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

/// The mean length of the edges whose middles pass a test.
fn mean_length(mesh: &Mesh, is_wanted: impl Fn([f64; 2]) -> bool) -> f64 {
    let points = pairs(mesh, "points");
    let edges = indices::<2>(mesh, "edges").into_iter().map(|ends| ends.map(|end| points[end]));
    let lengths = Vec::from_iter(
        edges
            .filter(|[a, b]| is_wanted([0, 1].map(|k| 0.5 * (a[k] + b[k]))))
            .map(|[a, b]| distance(a, b)),
    );
    lengths.iter().sum::<f64>() / lengths.len() as f64
}

#[test]
fn the_spacing_follows_the_coast_and_the_width_of_a_strait() {
    let mut domain = Domain::new(&options(&[]));
    let ring = [
        [0.0, 0.0],
        [40.0, 0.0],
        [40.0, 18.0],
        [60.0, 18.0],
        [60.0, 0.0],
        [100.0, 0.0],
        [100.0, 40.0],
        [60.0, 40.0],
        [60.0, 22.0],
        [40.0, 22.0],
        [40.0, 40.0],
        [0.0, 40.0],
    ];
    domain.add_ring(&ring, Some(&[2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2])).unwrap();
    let generated = |settings: &[(&str, &str)]| Mesh::generate(&domain, None, &options(settings));
    let graded = generated(&[("h_coast", "1"), ("h_max", "9"), ("gradient", "0.1")]).unwrap();
    assert_close(mean_length(&graded, |[x, _]| x == 100.0), 1.0, 0.08);
    assert_close(mean_length(&graded, |[x, _]| (17.0..23.0).contains(&x)), 3.0, 0.25);
    let strait = generated(&[("cells_across", "5"), ("h_min", "0.3"), ("h_max", "4")]).unwrap();
    assert_close(mean_length(&strait, |[x, _]| (42.0..58.0).contains(&x)), 0.8, 0.08);
    assert!(mean_length(&strait, |[x, _]| x < 8.0) > 3.3);
    assert_refused(generated(&[("cells_across", "5")]), ErrorKind::Option, &["h_min"]);
}

#[test]
fn the_spacing_follows_the_slope_and_keeps_to_a_time_step() {
    let x = Vec::from_iter((0..=100).map(|k| 1000.0 * f64::from(k)));
    let row = x.iter().map(|x| -100.0 - 0.09 * (x - 40e3).clamp(0.0, 10e3));
    let bathymetry = Bathymetry::from_grid(
        &x,
        &[0.0, 1000.0],
        &Vec::from_iter(row.clone().chain(row)),
        &options(&[]),
    )
    .unwrap();
    let spacing = |settings: &[(&str, &str)]| {
        Spacing::from_bathymetry(
            &bathymetry,
            options(settings)
                .set("h_min", 10)
                .unwrap()
                .set("h_max", 1e5)
                .unwrap()
                .set("gradient", 9)
                .unwrap(),
        )
        .unwrap()
    };
    let by_slope = spacing(&[("cells_per_slope", "10")]).evaluate(&[45e3, 0.0]).unwrap();
    assert_close(by_slope, std::f64::consts::TAU * 550.0 / 0.9, 1e-6);
    let floored = spacing(&[("time_step", "30")]).minimum(&Spacing::constant(1500.0).unwrap());
    assert_close(floored.evaluate(&[90e3, 0.0]).unwrap(), 30.0 * 9806.65f64.sqrt(), 1e-6);
    assert_eq!(floored.evaluate(&[10e3, 0.0]).unwrap(), 1500.0);
}

#[test]
fn a_spacing_comes_from_shapes_or_from_a_grid() {
    let (folder, plane) =
        (TempDir::new().unwrap(), options(&[("coordinates", "plane"), ("gradient", "0.2")]));
    let feature = |spacing: serde_json::Value, geometry| json!({"type": "Feature", "properties": {"spacing": spacing}, "geometry": geometry});
    let line = json!({"type": "LineString", "coordinates": [[200, 0], [200, 100]]});
    let features = [
        feature(
            json!(2),
            json!({"type": "Polygon", "coordinates": [rectangle([0.0, 100.0, 0.0, 100.0])]}),
        ),
        feature(json!(1), line.clone()),
    ];
    let spacing = Spacing::read(
        saved(&folder, "h.geojson", json!({"type": "FeatureCollection", "features": features})),
        &plane,
    )
    .unwrap();
    for (point, expected) in [
        ([37.0, 61.0], 2.0),
        ([1.0, 98.0], 2.0),
        ([121.0, 50.0], 6.0),
        ([200.0, 33.3], 1.0),
        ([250.5, 50.0], 11.0),
    ] {
        assert_close(spacing.evaluate(&point).unwrap(), expected, 0.01 * expected);
    }
    assert_refused(
        Spacing::read(saved(&folder, "no.geojson", feature(json!("fine"), line)), &plane),
        ErrorKind::Spacing,
        &["feature 0", "spacing"],
    );
    let grid = saved(
        &folder,
        "h.asc",
        "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 10\n3 5\n1 2\n",
    );
    assert_eq!(Spacing::read(grid, &plane).unwrap().evaluate(&[0.0, 5.0]).unwrap(), 2.0);
}

#[test]
fn jigsaw_jobs_with_loose_lines_rings_and_slopes() {
    let folder = TempDir::new().unwrap();
    let job = |geom: &Path, length: f64| {
        let keys = format!(
            "GEOM_FILE={}\nMESH_FILE={}\nHFUN_SCAL=absolute\nHFUN_HMAX={length}\n",
            geom.display(),
            folder.path().join("out.msh").display()
        );
        heard(&[], |options| {
            Mesh::run_jigsaw(saved(&folder, "job.jig", keys), options)
                .map_err(|failure| failure.error)
        })
    };
    let (mesh, _) = job(&data("jigsaw/jigsaw-open-line/geom.msh"), 0.5);
    assert_close(figures(&mesh, None)("area"), 81.0, 1e-9);
    assert!((680..820).contains(&mesh.triangle_count()) && ints(&mesh, "line_tags") == [0]);
    let chord = "POINT=4\n0;0;0\n9;0;0\n9;9;0\n0;9;0\nEDGE2=5\n0;2;7\n0;1;0\n1;2;0\n2;3;0\n3;0;0\n";
    let (mesh, _) = job(&saved(&folder, "chord.msh", chord), 0.5);
    assert!((figures(&mesh, None)("area") - 81.0).abs() < 1e-9 && ints(&mesh, "line_tags") == [7]);
    assert!(job(&data("jigsaw/jigsaw-sphere-ring/geom.msh"), 900.0).1.contains("closed ring"));

    let grid = "MSHID=3;EUCLIDEAN-GRID\nCOORD=1;3\n0\n10\n30\nCOORD=2;2\n0\n10\nVALUE=6;1\n1\n1\n50\n50\n50\n50\nSLOPE=6;1\n.1\n.1\n.1\n.1\n.3\n.3\n";
    let (values, plain) = (saved(&folder, "h.msh", grid), options(&[]));
    Spacing::run_marche(
        saved(&folder, "h.jig", format!("HFUN_FILE={}\n", values.display())),
        &plain,
    )
    .unwrap();
    let written = Spacing::read(values, &plain).unwrap();
    assert_eq!([10.0, 30.0].map(|x| written.evaluate(&[x, 0.0]).unwrap()), [2.0, 6.0]);
}

#[test]
fn a_coast_far_finer_than_the_spacing_keeps_its_corners_and_its_isthmus() {
    // Two basins, parted by land a five-hundredth of the spacing wide.
    let basin = |side: f64| {
        let shore = (0..=8000)
            .map(|k| f64::from(k) / 800.0)
            .map(|y| [0.02 * (60.0 * y).sin() * (y * (10.0 - y)).min(1.0) + 0.001 * side, y]);
        let top = (1..=4000).map(|k| [side * (0.001 + f64::from(k) / 400.0), 10.0]);
        Vec::from_iter(shore.chain(top).chain([[10.001 * side, 0.0]]))
    };
    let mut domain = Domain::new(&options(&[]));
    [1.0, -1.0].into_iter().for_each(|side| domain.add_ring(&basin(side), None).unwrap());
    let mesh = meshed(&domain, 1.0);
    assert_eq!(figures(&mesh, None)("pieces"), 2.0);
    assert!([10.001, -10.001].iter().all(|&x| pairs(&mesh, "points").contains(&[x, 10.0])));
}

#[test]
fn a_large_grid_is_limited_to_its_cones_on_any_number_of_threads() {
    let (x, y) = (Vec::from_iter((0..90).map(f64::from)), Vec::from_iter((0..500).map(f64::from)));
    let pits = [([10.0, 20.0], 1.0), ([70.0, 480.0], 3.0)];
    let value = |node: usize| {
        pits.iter().find(|pit| pit.0 == [x[node % 90], y[node / 90]]).map_or(1e3, |pit| pit.1)
    };
    let spacing = Spacing::from_grid(&x, &y, &Vec::from_iter((0..90 * 500).map(value))).unwrap();
    for threads in ["1", "3"] {
        let limited =
            spacing.limited(&options(&[("gradient", "0.1"), ("threads", threads)])).unwrap();
        for point in y.iter().map(|&y| [(y * 7.0) % 90.0, y]) {
            let cones = pits.map(|(place, value)| value + 0.1 * distance(place, point));
            assert_close(limited.evaluate(&point).unwrap(), cones[0].min(cones[1]), 1e-9);
        }
    }
}

#[test]
fn a_spacing_polygon_may_cross_the_date_line() {
    let folder = tempfile::tempdir().unwrap();
    let spacing = |east: f64| {
        let shape = json!({"type": "Feature", "properties": {"spacing": 20e3}, "geometry":
            {"type": "Polygon", "coordinates": [rectangle([176.0, east, 10.0, 14.0])]}});
        Spacing::read(saved(&folder, "fine.geojson", shape), &Options::default()).unwrap()
    };
    let (jumping, steady) = (spacing(-176.0), spacing(184.0));
    for place in [[-178.0, 12.0], [178.0, 12.0], [0.0, 12.0], [90.0, 14.0]] {
        assert_eq!(jumping.evaluate(&place).unwrap(), steady.evaluate(&place).unwrap());
    }
    assert_eq!(jumping.evaluate(&[-178.0, 12.0]).unwrap(), 20e3);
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
