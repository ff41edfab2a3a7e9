//! The option `model`, and each model's checklist.

use std::fs;

use covol::{Checklist, Domain, ErrorKind, Mesh, Options, Spacing, Verdict};

use crate::common::*;

const MODELS: [&str; 5] = ["mpas", "adcirc", "schism", "dflowfm", "compas"];

/// A square degree with round islands from half a spacing across to three.
fn archipelago(settings: &[(&str, &str)]) -> Mesh {
    let mut domain = Domain::new(&options(&[("coordinates", "lonlat")]));
    domain
        .add_ring(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], Some(&[1, 2, 1, 1]))
        .unwrap();
    for k in 0..16 {
        let (centre, radius) =
            ([k % 4, k / 4].map(|step| 0.2 + 0.2 * f64::from(step)), 0.008 + 0.0025 * f64::from(k));
        let shore = (0..30).map(|step| f64::from(step) * std::f64::consts::TAU / 30.0);
        domain
            .add_ring(
                &Vec::from_iter(shore.map(|angle| {
                    [centre[0] + radius * angle.cos(), centre[1] + radius * angle.sin()]
                })),
                None,
            )
            .unwrap();
    }
    let mut mesh =
        Mesh::generate(&domain, Some(&Spacing::constant(3300.0).unwrap()), &options(settings))
            .unwrap();
    mesh.set_depths(&vec![20.0; mesh.vertex_count()]).unwrap();
    mesh
}

fn checklist(mesh: &Mesh, model: &str) -> Checklist {
    mesh.checklist(&options(&[("model", model)])).unwrap()
}

#[track_caller]
fn assert_fails(mesh: &Mesh, model: &str, name: &str) {
    let list = checklist(mesh, model);
    assert_eq!(
        (list.verdict(), list.requirement(name).unwrap().verdict),
        (Verdict::Failed, Verdict::Failed),
        "{list}"
    );
}

#[test]
fn one_word_gives_each_model_its_files_and_they_pass_its_checklist() {
    let files = [&["graph.info", "sea"][..], &["sea"], &["sea", "sea.ll"], &["sea"], &["sea"]];
    let marks: [&[u8]; 5] =
        [b"weightsOnEdge", b"! nodes, type", b"! nodes\n", b"mesh2d_node_z", b";LONLAT"];
    for ((model, files), mark) in MODELS.into_iter().zip(files).zip(marks) {
        let (folder, mesh) = (tempfile::tempdir().unwrap(), archipelago(&[("model", model)]));
        assert_eq!(reals(&mesh, "weights").iter().any(|&weight| weight != 0.0), model == "compas");
        let mut settings = options(&[("model", model)]);
        let (warnings, path) = (listen(&mut settings), folder.path().join("sea"));
        mesh.write(&path, &settings).unwrap();
        let mut written =
            Vec::from_iter(fs::read_dir(&folder).unwrap().map(|file| file.unwrap().file_name()));
        written.sort();
        assert_eq!(written, files);
        assert!(fs::read(&path).unwrap().windows(mark.len()).any(|bytes| bytes == mark), "{model}");
        let list = checklist(&Mesh::read(&path, &Options::default()).unwrap(), model);
        assert_eq!((list.verdict(), warnings()), (Verdict::Met, String::new()), "{list}");
    }
}

#[test]
fn an_option_that_is_given_outranks_the_model_in_either_order() {
    let coupled = archipelago(&[("mode", "coupled"), ("model", "adcirc")]);
    assert!(bits(&coupled) == bits(&archipelago(&[("model", "adcirc"), ("mode", "coupled")])));
    assert!(reals(&coupled, "weights").iter().any(|&weight| weight != 0.0));
    assert!(bits(&archipelago(&[])) == bits(&archipelago(&[("model", "mpas"), ("model", "none")])));
}

#[test]
fn the_checklist_finds_what_would_stop_each_model() {
    let mut mesh = archipelago(&[("mode", "primal")]);
    assert_fails(&mesh, "dflowfm", "small_islands");
    let east = pairs(&mesh, "lonlats")
        .iter()
        .position(|&[x, y]| x > 0.999 && (y - 0.5).abs() < 0.03)
        .unwrap();
    let mut depths = reals(&mesh, "depths");
    depths[east] = -200.0;
    mesh.set_depths(&depths).unwrap();
    assert_fails(&mesh, "adcirc", "bank_height");
    assert_fails(&mesh, "adcirc", "dry_open_boundary");
    let bank = *checklist(&mesh, "adcirc").requirement("bank_height").unwrap();
    assert_eq!((bank.figure, bank.position), (200.0, Some(pairs(&mesh, "lonlats")[east])));

    let ragged = Arrays::coast(20, 1).build();
    for (model, name) in [
        ("schism", "pinches"),
        ("adcirc", "unused_nodes"),
        ("adcirc", "missing_depths"),
        ("dflowfm", "flow_link"),
    ] {
        assert_fails(&ragged, model, name);
    }
    assert_fails(&archipelago(&[]), "compas", "unprojected_weights");
    assert_refused(ragged.checklist(&Options::default()), ErrorKind::Option, &["model"]);
}

#[test]
fn a_file_is_judged_by_the_cells_that_it_holds() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), archipelago(&[("model", "mpas")]));
    let path = folder.path().join("a.nc");
    for (model, setting, name) in [
        ("mpas", ("cells", "closed"), "closed_cells"),
        ("dflowfm", ("format", "ugrid_cells"), "large_faces"),
    ] {
        let mut settings = options(&[("model", model), setting]);
        let warnings = listen(&mut settings);
        mesh.write(&path, &settings).unwrap();
        assert!(warnings().contains(&format!("{model} would fail: {name}")), "{}", warnings());
        assert_fails(&Mesh::read(&path, &Options::default()).unwrap(), model, name);
    }
    let mut closed = options(&[("cells", "closed")]);
    let warnings = listen(&mut closed);
    mesh.write(&path, &closed).unwrap();
    assert!(warnings().contains("MPAS cannot run"), "{}", warnings());
}

#[test]
fn the_time_step_is_that_of_hexagons_and_follows_the_deepest_water() {
    let lattice = Domain::periodic([1000.0, 600.0 * 3f64.sqrt()], [true; 2]).unwrap();
    let mut mesh =
        Mesh::generate(&lattice, Some(&Spacing::constant(100.0).unwrap()), &Options::default())
            .unwrap();
    assert!(checklist(&mesh, "mpas").time_step().is_none());
    let mut depths = vec![10.0; mesh.vertex_count()];
    mesh.set_depths(&depths).unwrap();
    let crossing_time = 100.0 / (9.80665f64 * 10.0).sqrt();
    assert_close(
        checklist(&mesh, "mpas").time_step().unwrap().seconds,
        crossing_time / 2f64.sqrt(),
        1e-9,
    );
    depths[17] = 1000.0;
    mesh.set_depths(&depths).unwrap();
    let step = checklist(&mesh, "adcirc").time_step().unwrap();
    assert!(step.ends.contains(&17) && step.seconds < 0.2 * crossing_time);
}
