//! Whatever loads as a grid or as land, with any `.prj` and `.dbf` file, does so without a fault.
#![no_main]

use covol::{Bathymetry, Domain};
use covol_fuzz::{options, saved, unless_refused};

const SHAPES: &[u8] = include_bytes!("../../tests/data/geodata/shapefile-deleted-record/sea.shp");
const REGION: [f64; 4] = [149.0, 153.0, -41.0, -37.0];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = saved("input", bytes);
    unless_refused(Bathymetry::read(&path, None, &options()));
    unless_refused(Domain::read_land(&path, REGION, &options()));
    for name in ["attributes.dbf", "system.prj"] {
        let shapes = saved(name, bytes).with_extension("shp");
        std::fs::write(&shapes, SHAPES).unwrap();
        unless_refused(Domain::read_land(&shapes, REGION, &options()));
    }
});
