//! Outline and bathymetry files.

use std::path::Path;
use std::process::Command;

use crate::common::*;
use covol::{Bathymetry, Domain, ErrorKind, Mesh, Options, Spacing};

fn outline(content: &str) -> covol::Result<Domain> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    Domain::read(&file, &Options::default())
}

fn area_by_tag(mesh: &Mesh, tag: i32) -> f64 {
    let tagged = reals(mesh, "triangle_areas").into_iter().zip(ints(mesh, "triangle_tags"));
    tagged.filter(|triangle| triangle.1 == tag).map(|triangle| triangle.0).sum()
}

#[test]
fn a_msh_outline_has_parts_constraints_and_fixed_points() {
    let points = "MSHID=3\nNDIMS=2\nPOINT=9\n0;0;0\n4;0;0\n9;0;0\n9;5;0\n4;5;0\n0;5;0\n6;2;0\n8;2;0\n2;3;-1\n";
    let edges = "EDGE2=8\n0;1;0\n1;2;0\n2;3;0\n3;4;0\n4;5;0\n5;0;0\n1;4;0\n6;7;3\n";
    let parts = "BOUND=8\n1;0;20\n1;6;20\n1;4;20\n1;5;20\n2;1;20\n2;2;20\n2;3;20\n2;6;20\n";
    let mesh = Mesh::generate(
        &outline(&[points, edges, parts].concat()).unwrap(),
        None,
        &Options::default(),
    )
    .unwrap();
    assert_close(area_by_tag(&mesh, 1), 20.0, 1e-9);
    assert_close(area_by_tag(&mesh, 2), 25.0, 1e-9);
    assert!(
        ints(&mesh, "constraint_tags").contains(&3) && pairs(&mesh, "points").contains(&[2.0, 3.0])
    );
    assert_refused(
        outline(&[points, edges].concat()).unwrap().check(&Options::default()),
        ErrorKind::Domain,
        &["not closed"],
    );
    assert_refused(
        outline(&[points, edges, "BOUND=1\n1;8;20"].concat()),
        ErrorKind::Format,
        &["1;8;20"],
    );
}

#[test]
fn geojson_features_have_roles_and_the_mesh_remembers_its_projection() {
    let feature = |properties: &str, kind: &str, coordinates: &str| {
        format!(
            r#"{{"type":"Feature","properties":{{{properties}}},"geometry":{{"type":"{kind}","coordinates":{coordinates}}}}}"#
        )
    };
    let features = [
        feature(
            "",
            "Polygon",
            "[[[10,50],[14,50],[14,52],[10,52],[10,50]],[[11,51],[12,51],[11.5,51.5],[11,51]]]",
        ),
        feature(
            r#""role":"region","tag":6"#,
            "Polygon",
            "[[[13,49],[15,49],[15,53],[13,53],[13,49]]]",
        ),
        feature(r#""tag":8"#, "LineString", "[[10.5,50.4,-3],[12,50.4,-3]]"),
    ];
    let domain = outline(&format!(
        "\u{FEFF} {{\"type\":\"FeatureCollection\",\"features\":[{}]}}",
        features.join(",")
    ))
    .unwrap();
    assert_eq!((domain.is_lonlat(), domain.region().unwrap()), (true, [10.0, 14.0, 50.0, 52.0]));
    let flat = options(&[("surface", "stereographic")]);
    let mesh = Mesh::generate(&domain, Some(&Spacing::constant(1e4).unwrap()), &flat).unwrap();
    assert_close(area_by_tag(&mesh, 6), 2.0 * 111_195f64.powi(2) * 51f64.to_radians().cos(), 3e7);
    assert!(figures(&mesh, None)("euler") == 0.0 && ints(&mesh, "constraint_tags").contains(&8));

    let file = tempfile::NamedTempFile::new().unwrap();
    for form in ["cartesian", "lonlat"] {
        mesh.write(&file, &options(&[("output_coordinates", form)])).unwrap();
        assert_eq!(std::fs::read_to_string(&file).unwrap().contains("\n14.0;5"), form == "lonlat");
        let copy = Mesh::read(&file, &Options::default()).unwrap();
        assert_eq!(copy.to_lonlat(&[[0.0, 0.0]]).unwrap(), mesh.to_lonlat(&[[0.0, 0.0]]).unwrap());
        reals(&copy, "points")
            .iter()
            .zip(reals(&mesh, "points"))
            .for_each(|(a, b)| assert_close(*a, b, 1e-7));
    }

    assert!(
        !outline(&feature("", "Polygon", "[[[5e5,0],[6e5,0],[5e5,1e5],[5e5,0]]]"))
            .unwrap()
            .is_lonlat()
    );
    assert_refused(
        outline(&feature("", "Polygon", "[[[0,0],[1,0],[1,1],[0,1]]]")),
        ErrorKind::Domain,
        &["feature 0", "not closed"],
    );
    assert_refused(outline("{\"type\":\n\"Polygon\","), ErrorKind::Format, &["line 2"]);
}

#[test]
fn a_shapefile_takes_its_coordinates_from_its_prj() {
    use shapefile::{Point, Polygon, PolygonRing, ShapeWriter};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sea.shp");
    let square = |low: f64, high: f64| {
        [(low, low), (low, high), (high, high), (high, low)].map(|(x, y)| Point::new(x, y)).to_vec()
    };
    let polygon = Polygon::with_rings(vec![
        PolygonRing::Outer(square(0.0, 9.0)),
        PolygonRing::Inner(square(3.0, 6.0)),
    ]);
    ShapeWriter::from_path(&path).unwrap().write_shapes(&[polygon]).unwrap();
    std::fs::write(path.with_extension("prj"), "GEOGCS[\"WGS 84\"]").unwrap();
    assert!(Domain::read(&path, &Options::default()).unwrap().is_lonlat());
    std::fs::write(path.with_extension("prj"), "PROJCS[\"UTM\",GEOGCS[\"WGS 84\"]]").unwrap();
    let mesh = Mesh::generate(
        &Domain::read(&path, &Options::default()).unwrap(),
        None,
        &Options::default(),
    )
    .unwrap();
    assert_close(area_by_tag(&mesh, 0), 72.0, 1e-9);
}

/// Has NetCDF's own `ncgen` write a file.
fn ncgen(path: &Path, kind: &str, cdl: &str) {
    let source = path.with_extension("cdl");
    std::fs::write(&source, format!("netcdf grid {{ {cdl} }}")).unwrap();
    let status = Command::new("ncgen").args(["-k", kind, "-o"]).args([path, &source]).status();
    assert!(status.expect("the tests need ncgen, from Debian's netcdf-bin").success());
}

fn list(values: impl Iterator<Item = i32>) -> String {
    values.map(|value| value.to_string()).collect::<Vec<_>>().join(",")
}

#[test]
fn every_layout_of_a_grid_gives_the_same_depths() {
    let depth = |lon: i32, lat: i32| 3000 + 4 * lon.rem_euclid(360) + 10 * lat;
    let (lats, wests, easts) =
        (|| (-40..=40).step_by(10), || (-180..180).step_by(10), || (0..360).step_by(10));
    let falling = || (-4..=4).rev().map(|k| 10 * k);
    let axes = |x: &str, y: &str| {
        format!(
            "double {x}({x}); {x}:units=\"degrees_east\"; float {y}({y}); {y}:units=\"degrees_north\";"
        )
    };
    let layouts = [
        (
            "nc4",
            format!(
                "dimensions: lon=36; lat=9; variables: {} short elevation(lat,lon); elevation:_DeflateLevel=3; elevation:_ChunkSizes=4,5; \
             data: lon={}; lat={}; elevation={};",
                axes("lon", "lat"),
                list(wests()),
                list(lats()),
                list(lats().flat_map(|y| wests().map(move |x| -depth(x, y))))
            ),
        ),
        (
            "classic",
            format!(
                "dimensions: x=36; y=9; t=1; variables: {} int z(t,y,x); z:scale_factor=0.5; z:add_offset=-100.; z:_FillValue=-1; \
             data: x={}; y={}; z={};",
                axes("x", "y"),
                list(easts()),
                list(falling()),
                list(falling().flat_map(|y| easts().map(move |x| 200 - 2 * depth(x, y))))
            ),
        ),
        (
            "64-bit offset",
            format!(
                "dimensions: a=36; b=9; variables: {} float h(a,b); h:positive=\"down\"; data: a={}; b={}; h={};",
                axes("a", "b"),
                list(wests()),
                list(lats()),
                list(wests().flat_map(|x| lats().map(move |y| depth(x, y))))
            ),
        ),
        (
            "classic",
            format!(
                "dimensions: side=2; xysize=324; variables: double x_range(side), y_range(side); int dimension(side); float z(xysize); \
             data: x_range=0,350; y_range=-40,40; dimension=36,9; z={};",
                list(falling().flat_map(|y| easts().map(move |x| -depth(x, y))))
            ),
        ),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grid.nc");
    let settings = options(&[("beta", "1"), ("h_min", "1"), ("h_max", "1e6")]);
    for (kind, cdl) in layouts {
        ncgen(&path, kind, &cdl);
        for (region, lon) in
            [([160.0, -150.0, -20.0, 30.0], -160), ([-30.0, 20.0, -20.0, 30.0], -10)]
        {
            let spacing = Spacing::from_bathymetry(
                &Bathymetry::read(&path, Some(region), &settings).unwrap(),
                &settings,
            )
            .unwrap();
            assert_close(
                spacing.evaluate(&[f64::from(lon), 20.0]).unwrap().powi(2) / 9.80665,
                f64::from(depth(lon, 20)),
                1e-6,
            );
        }
    }
    assert_refused(
        Bathymetry::read(&path, Some([0.0, 9.0, 50.0, 70.0]), &settings),
        ErrorKind::Argument,
        &["not within"],
    );
    assert_refused(
        Bathymetry::read(&path, None, &options(&[("variable", "zz")])),
        ErrorKind::Format,
        &["nearest is \"z\""],
    );
    assert_refused(
        Bathymetry::read(path.with_extension("cdl"), None, &settings),
        ErrorKind::Format,
        &["grid.cdl", "NetCDF"],
    );
}

#[test]
fn the_zero_contour_round_a_pole_is_the_coast() {
    let (x, y) =
        (Vec::from_iter((-180..=180).map(f64::from)), Vec::from_iter((60..=90).map(f64::from)));
    let lonlat = options(&[("coordinates", "lonlat")]);
    for (sign, euler, tags) in [(1.0, 1.0, vec![1]), (-1.0, 0.0, vec![1, 2])] {
        let elevation: Vec<f64> =
            y.iter().flat_map(|lat| vec![sign * 100.0 * (75.5 - lat); x.len()]).collect();
        let domain =
            Domain::from_bathymetry(&Bathymetry::from_grid(&x, &y, &elevation, &lonlat).unwrap())
                .unwrap();
        let mesh =
            Mesh::generate(&domain, Some(&Spacing::constant(1.5e5).unwrap()), &lonlat).unwrap();
        assert_eq!(
            (figures(&mesh, None)("euler"), figures(&mesh, None)("poorly_staggered")),
            (euler, 0.0)
        );
        let mut found = ints(&mesh, "constraint_tags");
        let lonlats = pairs(&mesh, "lonlats");
        for ([end, _], &tag) in indices(&mesh, "constraints").into_iter().zip(&found) {
            assert_close(lonlats[end][1], if tag == 1 { 75.5 } else { 60.0 }, 0.1);
        }
        found.sort_unstable();
        found.dedup();
        assert_eq!(found, tags);
    }
}
