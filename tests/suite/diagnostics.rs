//! Errors and warnings have a code and a place.

use covol::{Bathymetry, Code, Domain, Mesh, Options};

use crate::common::*;

#[test]
fn an_error_in_an_outline_has_its_position() {
    let bow = planar_domain(&[[[0.0, 0.0], [4.0, 2.0], [4.0, 0.0], [0.0, 2.0]]]);
    let error = failure(bow.check(&Options::default()));
    assert_eq!((error.code, error.code.name()), (Code::OutlineCrosses, "outline_crosses"));
    assert_eq!(error.place.position, Some([2.0, 1.0]));
}

#[test]
fn an_error_in_a_file_has_its_name_and_line() {
    let folder = tempfile::tempdir().unwrap();
    let file = saved(&folder, "bad.msh", "MSHID=3\nNDIMS=2\nPOINT=2\n0;0;0\n1;one;0\n");
    let error = failure(Mesh::read(&file, &Options::default()));
    assert_eq!(
        (error.code, error.place.file, error.place.line),
        (Code::Format, Some(file), Some(5))
    );
    let absent = folder.path().join("absent.msh");
    let error = failure(Mesh::read(&absent, &Options::default()));
    assert_eq!((error.code, error.place.file), (Code::Io, Some(absent)));
}

#[test]
fn an_option_or_an_array_at_fault_is_named() {
    let mut options = Options::default();
    let idle = diagnosed(&[("ascent_rounds", "2")], |options| hexagons().optimise(None, options)).1;
    for (found, code, name) in [
        (failure(options.set("efort", 1)), Code::UnknownOption, "efort"),
        (failure(options.set("effort", "much")), Code::Option, "effort"),
        (failure(hexagons().reals("pionts")), Code::UnknownName, "pionts"),
        (idle[0].clone(), Code::IdleOption, "ascent_rounds"),
    ] {
        assert_eq!((found.code, found.place.name.as_deref()), (code, Some(name)));
    }
}

#[test]
fn an_unknown_system_gives_no_planar_mesh() {
    let options = options(&[("crs", "EPSG:999999")]);
    let mut domain = Domain::new(&options);
    domain.add_ring(&rectangle([0.0, 5.0, 0.0, 5.0]), None).unwrap();
    assert_eq!(failure(domain.check(&Options::default())).code, Code::UnknownSystem);
    assert_eq!(
        failure(Mesh::generate(&domain, None, &Options::default())).code,
        Code::UnknownSystem
    );
}

#[test]
fn a_grid_that_claims_far_more_than_its_file_holds_is_refused() {
    let file = data("jobs/huge-header.nc");
    let error = failure(Bathymetry::read(&file, None, &Options::default()));
    assert_eq!((error.code, error.place.file), (Code::TooLarge, Some(file)));
}
