//! Pictures, pages and VTK files, read back by other means than wrote them.

use crate::common::*;
use base64::prelude::{BASE64_STANDARD, Engine};
use covol::{ErrorKind, Mesh, Options};
use tiny_skia::Pixmap;

const NASTY: &str = "<script>alert('x')</script> & \"côte\"\u{1}";

fn rough() -> Mesh {
    Arrays::coast(16, 1).build()
}

fn smooth() -> Mesh {
    let mut mesh = rough();
    mesh.optimise(None, &Options::default()).unwrap();
    mesh
}

fn plotted(mesh: &Mesh, name: &str, settings: &[(&str, &str)]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    mesh.plot(folder.path().join(name), &options(settings)).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

/// The colours of the map, without the bands of text above and below it.
fn map_colours(png: &[u8]) -> Vec<[i32; 3]> {
    let image = Pixmap::decode_png(png).unwrap();
    let width = image.width() as usize;
    let map = &image.pixels()[32 * width..image.pixels().len() - 92 * width];
    map.iter().map(|pixel| [pixel.red(), pixel.green(), pixel.blue()].map(i32::from)).collect()
}

fn is_red([red, green, blue]: [i32; 3]) -> bool {
    red > 180 && green < 50 && blue < 70
}

#[test]
fn flaws_are_red_and_power_is_blue_or_orange() {
    let count = |mesh: &Mesh, settings: &[(&str, &str)], test: fn([i32; 3]) -> bool| {
        map_colours(&plotted(mesh, "map.png", settings))
            .into_iter()
            .filter(|&colour| test(colour))
            .count()
    };
    let is_blue: fn([i32; 3]) -> bool = |[red, _, blue]| blue > red + 40;
    let is_orange: fn([i32; 3]) -> bool = |[red, green, blue]| red > blue + 60 && green > 100;
    let is_ink: fn([i32; 3]) -> bool = |colour| colour.iter().all(|&channel| channel < 190);
    let (rough, smooth) = (rough(), smooth());
    assert!(
        count(&rough, &[], is_red) > 10_000 && count(&rough, &[("colour", "power")], is_blue) == 0
    );
    assert_eq!(count(&smooth, &[], is_red), 0);
    let points = pairs(&smooth, "points");
    let weights = Vec::from_iter(points.iter().map(|point| 0.01 * (point[0] - 8.0)));
    let tilted = Mesh::builder(&points).weights(&weights).build(&Options::default()).unwrap();
    let [blue, orange] = [is_blue, is_orange].map(|test| count(&tilted, &[], test));
    assert!(blue > 1000 && orange > 1000, "{blue} {orange}");
    assert_eq!(count(&smooth, &[("colour", "none")], is_blue), 0);
    assert!(count(&smooth, &[("colour", "spacing")], is_blue) > 1000);
    let [primal, dual] = ["primal", "dual"]
        .map(|show| count(&smooth, &[("colour", "none"), ("show", show)], is_ink));
    assert!(primal > dual && dual > 1000);
}

#[test]
fn a_window_zooms_and_worst_centres_on_a_flaw() {
    let (mesh, small) = (rough(), ("width", "500"));
    let close_up = map_colours(&plotted(&mesh, "map.png", &[small, ("window", "worst")]));
    assert!(is_red(close_up[close_up.len() / 1000 * 500 + 250]));
    let far_away = map_colours(&plotted(&mesh, "map.png", &[small, ("window", "100,110,100,105")]));
    // Only the axes and the scale are drawn there, and they are grey.
    let is_grey = |[red, _, blue]: [i32; 3]| (red - blue).abs() < 20;
    assert!(far_away.len() == 500 * 250 && far_away.into_iter().all(is_grey));
    assert_refused(
        mesh.plot("map.png", &options(&[("window", "1,2,3")])),
        ErrorKind::Option,
        &["W,E,S,N"],
    );
    assert_refused(mesh.plot("map.gif", &Options::default()), ErrorKind::Argument, &[".png"]);
}

#[test]
fn text_stays_text_in_svg_and_html() {
    let (mesh, settings) = (smooth(), [("title", NASTY), ("colour", "quality"), ("width", "500")]);
    let svg = String::from_utf8(plotted(&mesh, "map.svg", &settings)).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<&str> = document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text())
        .collect();
    for text in [&NASTY.replace('\u{1}', "\u{FFFD}"), "poorly staggered: 0", "qd"] {
        assert!(texts.contains(&text), "{text}");
    }

    let mut report = mesh.report(None).unwrap();
    report.set_before(&rough().report(None).unwrap());
    let page = report.to_html(&mesh, &options(&settings)).unwrap();
    assert!(
        page.matches("<script").count() == 2 && !page.contains("http") && page.contains("côte")
    );
    let flaws = figures(&rough(), None)("poorly_staggered");
    assert!(page.contains(&format!("<td>poorly_staggered</td><td>{flaws}</td><td>0</td>")));
    assert_eq!((page.matches("<figure>").count(), page.matches("fill-opacity").count()), (7, 14));
    let image = page.split_once("base64,").unwrap().1.split_once('"').unwrap().0;
    assert_eq!(Pixmap::decode_png(&BASE64_STANDARD.decode(image).unwrap()).unwrap().width(), 500);
}

#[test]
fn vtk_cells_have_the_areas_that_their_fields_state() {
    let mesh = smooth();
    for (show, field, count) in [
        ("primal", "triangle_areas", mesh.triangle_count()),
        ("dual", "cell_areas", mesh.vertex_count() + 1),
    ] {
        let xml = String::from_utf8(plotted(&mesh, "grid.vtu", &[("show", show)])).unwrap();
        let document = roxmltree::Document::parse(&xml).unwrap();
        let bytes = |name: Option<&str>| {
            let array = document
                .descendants()
                .find(|node| node.has_tag_name("DataArray") && node.attribute("Name") == name);
            let data = BASE64_STANDARD.decode(array.unwrap().text().unwrap()).unwrap();
            assert_eq!(data[..8], (data.len() as u64 - 8).to_le_bytes());
            data[8..].to_vec()
        };
        let reals = |name| {
            Vec::from_iter(bytes(name).as_chunks().0.iter().map(|&chunk| f64::from_le_bytes(chunk)))
        };
        let ints = |name| {
            Vec::from_iter(
                bytes(Some(name))
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&chunk| i32::from_le_bytes(chunk) as usize),
            )
        };
        let (points, corners, ends, stated) =
            (reals(None), ints("connectivity"), ints("offsets"), reals(Some(field)));
        assert_eq!(ends.len(), count);
        let areas: Vec<f64> = (0..count)
            .map(|cell| &corners[cell.checked_sub(1).map_or(0, |before| ends[before])..ends[cell]])
            .map(|ring| {
                ring.iter()
                    .zip(ring.iter().cycle().skip(1))
                    .map(|(a, b)| {
                        points[3 * a] * points[3 * b + 1] - points[3 * b] * points[3 * a + 1]
                    })
                    .sum::<f64>()
                    / 2.0
            })
            .collect();
        assert_close(areas.iter().sum(), figures(&mesh, None)("area"), 1e-9);
        // The cell at the pinch is two polygons.
        assert!(
            areas
                .iter()
                .zip(stated)
                .filter(|(area, stated)| (*area - stated).abs() > 1e-10)
                .count()
                <= 2
        );
    }
}

#[test]
fn a_sphere_is_a_disc_and_a_periodic_box_has_no_edge() {
    let land_share = |mesh: &Mesh| {
        let colours = map_colours(&plotted(mesh, "map.png", &[("colour", "none")]));
        let is_land = |&&[red, _, blue]: &&[i32; 3]| red > 225 && red - blue > 10;
        colours.iter().filter(is_land).count() as f64 / colours.len() as f64
    };
    let globe = Mesh::icosahedron(1.0, 30, &Options::default()).unwrap();
    assert_close(land_share(&globe), 1.0 - std::f64::consts::PI / (4.0 * 1.04 * 1.04), 0.01);
    let domain = covol::Domain::periodic([3.0, 2.0], [true; 2]).unwrap();
    let torus = Mesh::generate(&domain, None, &Options::default()).unwrap();
    assert_eq!(land_share(&torus), 0.0);
    // A triangle drawn the long way round would ink out the cells.
    let colours = map_colours(&plotted(&torus, "map.png", &[("colour", "none")]));
    assert!(colours.iter().filter(|&&colour| colour == [255; 3]).count() > colours.len() / 2);
}

#[test]
fn a_mesh_without_weights_is_coloured_by_its_spacing_and_has_no_empty_histogram() {
    let text = |settings| String::from_utf8(plotted(&rough(), "map.svg", settings)).unwrap();
    assert!(
        text(&[]).contains("edge length")
            && text(&[("colour", "power")]).contains("relative power")
    );
    for (mesh, has_weights) in [(rough(), false), (smooth(), true)] {
        let page = mesh.report(None).unwrap().to_html(&mesh, &options(&[])).unwrap();
        assert!(page.contains("<figcaption>qd <") && page.contains("Worst qd"));
        for part in [
            "<figcaption>skew <",
            "<figcaption>relative_power <",
            "Worst skew",
            "\"relative power\"",
        ] {
            assert_eq!(page.contains(part), has_weights, "{part}");
        }
    }
}

#[test]
fn a_picture_says_where_it_is_and_what_its_lines_are() {
    let examples = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/data");
    let (land, coast) = (examples.join("land.geojson"), examples.join("bay.geojson"));
    let mut sea =
        covol::Domain::read_land(land, [2.8, 4.2, 53.8, 54.4], &Options::default()).unwrap();
    sea.add_constraint(&[[2.9, 53.85], [3.3, 53.9]], 7).unwrap();
    let mut mesh = generated_aloud(&sea, 4e3, &[]).0;
    mesh.set_depths(&Vec::from_iter(pairs(&mesh, "lonlats").iter().map(|place| 10.0 * place[0])))
        .unwrap();
    let settings = [("colour", "depth"), ("coast", coast.to_str().unwrap())];
    let svg = String::from_utf8(plotted(&mesh, "map.svg", &settings)).unwrap();
    for text in [
        "3.4°E",
        "54°N",
        "10 km",
        "depth (m)",
        "28",
        "42",
        "open boundary",
        "line",
        "coast as given",
    ] {
        assert!(svg.contains(&format!(">{text}</text>")), "{text}");
    }
    let planar = String::from_utf8(plotted(&rough(), "map.svg", &[])).unwrap();
    assert!(
        planar.contains(">10</text>") && !planar.contains('°') && !planar.contains("open boundary")
    );
}
