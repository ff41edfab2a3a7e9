//! Inputs, outputs and whole jobs that never touch the disk.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::common::*;
use covol::{Domain, Elements, ErrorKind, Grid, Mesh, Options, Request, Spacing};

fn written(mesh: &Mesh, name: &str) -> Vec<u8> {
    let (bytes, mut options) = (Arc::new(Mutex::new(Vec::new())), options(&[("graph", "none")]));
    let own = Arc::clone(&bytes);
    options.set_writer(move |_, piece| {
        own.lock().unwrap().extend(piece);
        Ok(())
    });
    mesh.write(name, &options).unwrap();
    assert!(!Path::new(name).exists());
    bytes.lock().unwrap().clone()
}

/// It has weights, weirs, a system, a field, and a descent from another mesh.
fn laden() -> Mesh {
    let mut mesh =
        Mesh::read(data("meshes/weir-lost/in.14"), &options(&[("crs", "EPSG:32632")])).unwrap();
    let mut values = vec![0.02; mesh.vertex_count()];
    values[0] = f64::NAN;
    mesh.set_field("friction", Elements::Vertices, &values).unwrap();
    mesh.optimise(None, &options(&[("boundary", "fixed")])).unwrap();
    mesh
}

fn all_arrays(mesh: &Mesh) -> String {
    let real = [mesh.names("reals").unwrap(), mesh.names("fields").unwrap()].concat();
    let ints = Vec::from_iter(mesh.names("ints").unwrap().iter().map(|name| ints(mesh, name)));
    format!(
        "{:?} {ints:?} {:?}",
        Vec::from_iter(real.iter().map(|name| reals(mesh, name))),
        mesh.crs()
    )
}

#[test]
fn a_packed_mesh_comes_back_whole_and_a_damaged_one_is_refused() {
    let (mesh, plain) = (laden(), &Options::default());
    let mut bytes = mesh.pack(plain).unwrap();
    let back = Mesh::unpack(&bytes, plain).unwrap();
    assert_eq!(all_arrays(&back), all_arrays(&mesh));
    assert_eq!(written(&back, "unwritten_net.nc"), written(&mesh, "unwritten_net.nc"));
    assert_refused(
        Mesh::unpack(&bytes[..bytes.len() - 1], plain),
        ErrorKind::Format,
        &["cut short"],
    );
    assert_refused(Mesh::unpack(&bytes[..9], plain), ErrorKind::Format, &["packed mesh"]);
    bytes[99] ^= 1;
    assert_refused(Mesh::unpack(&bytes, plain), ErrorKind::Format, &["damaged"]);
}

/// Between them, the samples have a value of every type that a packed mesh holds.
#[test]
fn the_packed_meshes_of_each_release_open_whole() {
    let (folder, plain) = (data("../released/1.2.0"), &Options::default());
    let make = |name: &str| match name {
        "weir" => laden(),
        "numbered" => Mesh::read(data("../released/1.1.0/bay-mpas.nc"), plain).unwrap(),
        _ => {
            let mut sea = wavy_bay();
            sea.add_passage(&[[0.0, 0.0]]).unwrap();
            let [west, east, ..] = sea.region().unwrap();
            generated_aloud(&sea, (east - west) / 8.0, &[("model", "mpas")]).0
        }
    };
    for name in ["weir", "numbered", "generated"] {
        let [packed, file] =
            ["bytes", "nc"].map(|ending| folder.join(format!("packed-{name}.{ending}")));
        if std::env::var_os("COVOL_REGENERATE").is_some() && !packed.exists() {
            std::fs::create_dir_all(&folder).unwrap();
            std::fs::write(&packed, make(name).pack(plain).unwrap()).unwrap();
            std::fs::write(&file, written(&make(name), "unwritten.nc")).unwrap();
        }
        let unpacked = Mesh::unpack(&std::fs::read(packed).unwrap(), plain).unwrap();
        let grids = [unpacked, Mesh::read(file, plain).unwrap()]
            .map(|mesh| Grid::new(&mesh, None, plain).unwrap());
        assert_eq!(
            grids[0].ints("cellsOnEdge").unwrap(),
            grids[1].ints("cellsOnEdge").unwrap(),
            "{name}"
        );
        assert_eq!(
            grids[0].reals("areaCell").unwrap(),
            grids[1].reals("areaCell").unwrap(),
            "{name}"
        );
    }
}

#[test]
fn a_function_of_many_points_is_followed_into_a_small_harbour() {
    let wanted = |[x, y]: [f64; 2]| 20.0 + 0.15 * (x - 61e3).hypot(y - 33e3);
    let batch = Spacing::from_batch_fn(move |points, values| {
        // A quarter of the box is land, where it has no length.
        let on_sea = |&point: &[f64; 2]| {
            if point[0] < 39e3 && point[1] > 61e3 { f64::NAN } else { wanted(point) }
        };
        values.iter_mut().zip(points).for_each(|(value, point)| *value = on_sea(point));
        ControlFlow::Continue(())
    });
    let sea =
        planar_domain(&[[[0.0, 0.0], [1e5, 0.0], [1e5, 1e5], [5e4, 1e5], [5e4, 5e4], [0.0, 5e4]]]);
    let sampled = Spacing::for_domain(&sea, Some(&batch), &Options::default()).unwrap();
    let mut next = uniform(3);
    for reach in (0..4000).map(|k| 2e4 * 0.998f64.powi(k)) {
        let point = [61e3 + reach * (next() - 0.5), 33e3 + reach * (next() - 0.5)];
        assert_close(sampled.evaluate(&point).unwrap() / wanted(point), 1.0, 0.03);
    }
    let on = |threads| {
        bits(&Mesh::generate(&sea, Some(&batch), &options(&[("threads", threads)])).unwrap())
    };
    assert_eq!(on("1"), on("2"));
    let failing = Spacing::from_batch_fn(|_, _| ControlFlow::Break(()));
    assert_refused(
        Mesh::generate(&sea, Some(&failing), &Options::default()),
        ErrorKind::Spacing,
        &["callback failed"],
    );
}

#[test]
fn a_request_takes_held_inputs_in_any_system() {
    let mut options = options(&[("crs", "EPSG:32631"), ("beta", "none")]);
    let ring = |half: f64| rectangle([3.0 - half, 3.0 + half, 54.0 - half, 54.0 + half]);
    options.hold_shape("sea", "polygon", &ring(0.1), "crs=EPSG:4326").unwrap();
    options.hold_shape("sea", "hole", &ring(0.02), "").unwrap();
    options
        .hold_grid(
            "bed",
            &[2.0, 4.0],
            &[55.0, 53.0],
            &[100.0; 4],
            "crs=EPSG:4326; unit=ft; positive=down",
        )
        .unwrap();
    let mut request = Request::new("mesh").unwrap();
    request
        .add("outline", "sea")
        .unwrap()
        .add("bathymetry", "bed")
        .unwrap()
        .add("spacing", "1km")
        .unwrap();
    let mesh = request.run(&options).unwrap().mesh.unwrap();
    assert_eq!((mesh.crs().as_deref(), figures(&mesh, None)("euler")), (Some("EPSG:32631"), 0.0));
    reals(&mesh, "depths").into_iter().for_each(|depth| assert_close(depth, 30.48, 1e-9));

    assert_refused(Domain::read("bed", &options), ErrorKind::Format, &["this is a grid"]);
    assert_refused(Mesh::read("sea", &options), ErrorKind::Argument, &["sea holds shapes"]);
    assert_refused(
        options.hold_shape("sea", "line", &ring(0.1), "rol=levee"),
        ErrorKind::Argument,
        &["\"role\""],
    );
    assert_refused(request.add("outline", "sea"), ErrorKind::Option, &["twice"]);
    assert_refused(request.add("within", "sea"), ErrorKind::Argument, &["within"]);
}
