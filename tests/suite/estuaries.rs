//! A bathymetry's coast with other spacings and with lines, floodplains and levees.

use covol::{Bathymetry, Code, Domain, ErrorKind, Grid, Mesh, Options, Spacing, Verdict};
use tempfile::TempDir;

use crate::common::*;

const UTM: (&str, &str) = ("crs", "EPSG:32618");
const ADCIRC: (&str, &str) = ("model", "adcirc");
const REGION: [f64; 4] = [0.0, 10_000.0, 0.0, 10_000.0];

/// A square of 10 km, with a node every 50 m.
fn bed(elevation: impl Fn([f64; 2]) -> f64, settings: &[(&str, &str)]) -> Bathymetry {
    let axis = Vec::from_iter((0..=200).map(|k| 50.0 * f64::from(k)));
    let values =
        Vec::from_iter(axis.iter().flat_map(|&y| axis.iter().map(move |&x| [x, y])).map(elevation));
    Bathymetry::from_grid(&axis, &axis, &values, &options(&[settings, &[UTM]].concat())).unwrap()
}

/// It rises northwards by a metre in each kilometre, through sea level at 5 km.
fn beach([_, y]: [f64; 2]) -> f64 {
    (y - 5010.0) / 1000.0
}

fn features(folder: &TempDir, list: &[(&str, &str, &[[f64; 2]])]) -> std::path::PathBuf {
    let feature = |(kind, properties, points): &(&str, &str, &[[f64; 2]])| {
        let coordinates =
            if *kind == "Polygon" { format!("[{points:?}]") } else { format!("{points:?}") };
        format!(
            r#"{{"type":"Feature","properties":{{{properties}}},"geometry":{{"type":"{kind}","coordinates":{coordinates}}}}}"#
        )
    };
    let (all, system) = (
        Vec::from_iter(list.iter().map(feature)).join(","),
        r#"{"type":"name","properties":{"name":"EPSG:32618"}}"#,
    );
    saved(
        folder,
        "features.geojson",
        format!(r#"{{"type":"FeatureCollection","crs":{system},"features":[{all}]}}"#),
    )
}

/// The mesh with its depths, and the warnings.
fn meshed(
    sea: &Domain,
    bed: &Bathymetry,
    given: Option<Spacing>,
    settings: &[(&str, &str)],
) -> (Mesh, String) {
    heard(settings, |options| {
        let from_depth = Spacing::from_bathymetry(bed, options)?;
        let spacing = given.map_or(from_depth.clone(), |given| given.minimum(&from_depth));
        let mut mesh = Mesh::generate(sea, Some(&spacing), options)?;
        mesh.sample_depths_with(bed, options).map(|()| mesh)
    })
}

fn nodes(mesh: &Mesh) -> impl Iterator<Item = ([f64; 2], f64)> + Clone {
    pairs(mesh, "points").into_iter().zip(reals(mesh, "depths"))
}

#[test]
fn with_beta_none_the_bathymetry_leaves_the_spacing_alone() {
    let bed = bed(beach, &[]);
    let sea = Domain::from_bathymetry(&bed).unwrap();
    let (mesh, warnings) = meshed(&sea, &bed, Some(constant(1000.0)), &[("beta", "none")]);
    assert_close(figures(&mesh, Some(&constant(1000.0)))("hr_mean"), 1.0, 0.05);
    assert!(mesh.has_depths() && !warnings.contains("beta"), "{warnings}");
    let (fine, warnings) = meshed(&sea, &bed, Some(constant(1000.0)), &[]);
    assert!(
        fine.vertex_count() > 10 * mesh.vertex_count() && warnings.contains("set beta to none"),
        "{warnings}"
    );
    let alone = Spacing::from_bathymetry(&bed, &options(&[("beta", "none")])).unwrap();
    assert_refused(alone.evaluate(&[0.0, 0.0]), ErrorKind::Spacing, &["asks for no length"]);
    assert!(Mesh::generate(&sea, Some(&alone), &Options::default()).unwrap().vertex_count() > 1000);
}

#[test]
fn a_floor_holds_the_spacing_above_a_length_and_keeps_the_gradient() {
    let folder = tempfile::tempdir().unwrap();
    let zone = features(
        &folder,
        &[(
            "Polygon",
            r#""role":"floor","spacing":600"#,
            &rectangle([0.0, 10_000.0, 8000.0, 10_000.0]),
        )],
    );
    let spacing = constant(100.0).minimum(&Spacing::read(zone, &Options::default()).unwrap());
    let along = Vec::from_iter(
        (0..=100).map(|k| spacing.evaluate(&[5000.0, 100.0 * f64::from(k)]).unwrap()),
    );
    assert!(
        along[80..].iter().all(|&length| length == 600.0)
            && along[..25].iter().all(|&length| length == 100.0)
    );
    assert!(along.windows(2).all(|pair| (pair[1] - pair[0]).abs() <= 10.0 + 1e-9));
    assert_eq!(
        spacing
            .limited(&options(&[("h_max", "400")]))
            .unwrap()
            .evaluate(&[5000.0, 9000.0])
            .unwrap(),
        400.0
    );
}

#[test]
fn lines_from_a_file_take_their_roles_on_a_coast_from_bathymetry() {
    // Two basins with a bar between them, which a channel in the north crosses.
    let bed = bed(
        |[x, y]| if (x - 5000.0).abs() < 600.0 && (y - 8000.0).abs() > 700.0 { 3.0 } else { -8.0 },
        &[],
    );
    let folder = tempfile::tempdir().unwrap();
    let lines = features(
        &folder,
        &[
            ("LineString", r#""tag":7"#, &[[2000.0, 1000.0], [2000.0, 6000.0]]),
            (
                "LineString",
                r#""tags":"A;Critical_Passage","depth":"25.0""#,
                &[[4000.0, 3000.0], [6000.0, 3000.0]],
            ),
            ("LineString", r#""role":"blockage""#, &[[5000.0, 7000.0], [5000.0, 9000.0]]),
            ("LineString", r#""role":"passage""#, &[[9e4, 0.0], [9e4, 100.0]]),
        ],
    );
    let mut sea = Domain::from_bathymetry(&bed).unwrap();
    assert!(
        heard(&[], |options| sea.add_lines(&lines, options)).1.contains("1 feature(s) lie outside")
    );
    for model in ["adcirc", "mpas"] {
        let mesh =
            meshed(&sea, &bed, Some(constant(300.0)), &[("beta", "none"), ("model", model)]).0;
        assert!(
            gap([2000.0, 3500.0], &constraints(&mesh)) < 1e-6
                && figures(&mesh, None)("pieces") == 1.0
        );
        assert!(
            nodes(&mesh)
                .any(|(point, depth)| distance(point, [5000.0, 3000.0]) < 250.0 && depth == 25.0)
        );
        assert!(
            nodes(&mesh).all(|(point, depth)| depth < 25.0 || (point[1] - 3000.0).abs() < 250.0)
        );
        let on_the_wall = mesh
            .locate(&Vec::from_iter((0..20).map(|k| [5000.0, 7050.0 + 100.0 * f64::from(k)])))
            .unwrap();
        let cells = Grid::new(&mesh, None, &Options::default())
            .unwrap()
            .ints("meshVertexOfCell")
            .unwrap()
            .values;
        let is_wet =
            |found: &covol::Location| model == "adcirc" || cells.contains(&(found.cell as i32));
        assert!(!on_the_wall.iter().flatten().any(is_wet), "{model}");
    }
}

#[test]
fn lines_that_make_no_sense_are_refused_and_change_nothing() {
    let (folder, mut sea, path) =
        (tempfile::tempdir().unwrap(), wavy_bay(), [[1.0, 1.0], [2.0, 2.0]]);
    assert_refused(sea.add_line("levy", &path, 0, None), ErrorKind::Argument, &["levee"]);
    assert_refused(
        sea.add_line("passage", &path, 0, Some(-3.0)),
        ErrorKind::Domain,
        &["depth is -3"],
    );
    assert_refused(
        sea.add_line("blockage", &path, 0, Some(3.0)),
        ErrorKind::Domain,
        &["no depth or height"],
    );
    let bad = features(
        &folder,
        &[("LineString", "", &path), ("LineString", r#""role":"levee","height":"high""#, &path)],
    );
    assert_refused(sea.add_lines(bad, &Options::default()), ErrorKind::Format, &["height is high"]);
    let bad = features(
        &folder,
        &[("LineString", "", &path), ("Polygon", "", &rectangle([1.0, 2.0, 1.0, 2.0]))],
    );
    assert_refused(sea.add_lines(bad, &Options::default()), ErrorKind::Domain, &["role region"]);
    assert_eq!(sea.segments(), wavy_bay().segments());
}

#[test]
fn a_densely_drawn_passage_gives_the_mesh_of_a_plain_one() {
    let bed = bed(|[x, _]| if (x - 5000.0).abs() < 600.0 { 3.0 } else { -8.0 }, &[]);
    let [plain, dense] = [1, 20_000].map(|parts| {
        let mut sea = Domain::from_bathymetry(&bed).unwrap();
        let path = (0..=parts).map(|k| [4000.0 + 2000.0 * f64::from(k) / f64::from(parts), 3000.0]);
        sea.add_passage(&Vec::from_iter(path)).unwrap();
        bits(&generated_aloud(&sea, 300.0, &[]).0)
    });
    assert_eq!(plain, dense);
}

#[test]
fn a_floodplain_passes_the_check_and_grows_coarser_inland() {
    // Hills stand right behind it.
    let settings = [("floodplain", "4"), ("h_min", "100"), ("h_max", "1000"), ("beta", "50")];
    let bed = bed(|point| if point[1] > 8900.0 { 500.0 } else { beach(point) }, &settings);
    let sea = Domain::from_bathymetry(&bed).unwrap();
    let dry = |mesh: &Mesh| nodes(mesh).filter(|node| node.1 < 0.0).count();
    for model in ["adcirc", "schism"] {
        let mesh = meshed(&sea, &bed, None, &[&settings[..], &[("model", model)]].concat()).0;
        let list = mesh.checklist(&options(&[("model", model)])).unwrap();
        let figure = |name| list.requirement(name).unwrap().figure;
        assert!(
            list.verdict() < Verdict::Failed
                && figure("dry_open_boundary") == 0.0
                && figure("open_boundaries") == 1.0
        );
        assert!(nodes(&mesh).all(|node| node.1 >= -4.0) && nodes(&mesh).any(|node| node.1 < -3.5));
        let fine = meshed(&sea, &bed, None, &[&settings[..], &[("h_land", "100")]].concat()).0;
        assert!(3 * dry(&mesh) < dry(&fine), "{} and {}", dry(&mesh), dry(&fine));
    }
}

#[test]
fn a_floodplain_reaches_into_land_polygons() {
    let (folder, settings) =
        (tempfile::tempdir().unwrap(), [("floodplain", "3"), ("h_min", "400"), ADCIRC]);
    let (land, bed) = (
        features(&folder, &[("Polygon", "", &rectangle([-1e3, 11e3, 5e3, 11e3]))]),
        bed(beach, &settings),
    );
    let mut sea = Domain::read_land(land, REGION, &options(&[UTM])).unwrap();
    sea.add_floodplain(&bed, &Options::default()).unwrap();
    assert_close(sea.region().unwrap()[3], 8010.0, 1e-9);
    let mesh = meshed(&sea, &bed, None, &settings).0;
    let list = mesh.checklist(&options(&[ADCIRC])).unwrap();
    assert!(
        list.verdict() < Verdict::Failed
            && list.requirement("open_boundaries").unwrap().figure == 1.0
    );

    let mut drawn = Domain::new(&options(&[UTM]));
    drawn.add_ring(&rectangle(REGION), None).unwrap();
    assert_eq!(
        codes(&diagnosed(&[], |options| drawn.add_floodplain(&bed, options)).1),
        [Code::IdleOption]
    );
}

#[test]
fn the_nodes_of_a_levee_stand_on_its_crest() {
    let (ridge, path) = (
        |point: [f64; 2]| if point[1] == 6000.0 { 5.0 } else { beach(point) },
        [[0.0, 6000.0], [10_000.0, 6000.0]],
    );
    let (flooded, dry) = ([("floodplain", "3"), ADCIRC], [("depth_min", "none"), ADCIRC]);
    let mut drawn = Domain::new(&options(&[UTM]));
    drawn.add_ring(&rectangle(REGION), None).unwrap();
    // The ridge rises above the floodplain, and would cut off the land behind it.
    let contour = Domain::from_bathymetry(&bed(ridge, &flooded)).unwrap();
    for (mut sea, settings, level) in
        [(drawn.clone(), dry, None), (drawn, dry, Some(7.5)), (contour, flooded, None)]
    {
        sea.add_line("levee", &path, 11, level).unwrap();
        let (mesh, warnings) = meshed(
            &sea,
            &bed(ridge, &settings),
            Some(constant(300.0)),
            &[&settings[..], &[("beta", "none")]].concat(),
        );
        let crest = Vec::from_iter(
            nodes(&mesh).filter(|node| node.1 == -level.unwrap_or(5.0)).map(|node| node.0),
        );
        assert!(
            crest.len() > 28 && crest.iter().all(|point| (point[1] - 6000.0).abs() < 150.0),
            "{crest:?}"
        );
        assert!(
            nodes(&mesh).any(|node| node.0[1] > 7500.0) && !warnings.contains("outline is land"),
            "{warnings}"
        );
        // No edge leads past it from low ground to low ground.
        let is_low = Vec::from_iter(
            nodes(&mesh).map(|(point, depth)| (depth > -4.0).then_some(point[1] > 6000.0)),
        );
        for corners in indices::<3>(&mesh, "triangles") {
            let sides = corners.map(|corner| is_low[corner]);
            assert!(!(sides.contains(&Some(true)) && sides.contains(&Some(false))));
        }
    }
}
