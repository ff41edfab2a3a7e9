//! Whatever is read as a coordinate system, as GDAL's notes or as soundings is read without a fault.
#![no_main]

use covol::{Bathymetry, Domain};
use covol_fuzz::{options, saved, unless_refused};

const GRID: &[u8] = include_bytes!("../seeds/grid/lake.asc");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    unless_refused(Bathymetry::read(saved("soundings.xyz", bytes), None, &options()));
    for (grid, notes) in [("one.asc", "one.asc.aux.xml"), ("other.asc", "other.prj")] {
        saved(notes, bytes);
        unless_refused(Bathymetry::read(saved(grid, GRID), None, &options()));
    }
    let mut options = options();
    for name in ["crs", "input_crs"] {
        unless_refused(options.set(name, String::from_utf8_lossy(bytes)));
    }
    unless_refused(Domain::new(&options).check(&options));
    unless_refused(Bathymetry::read(saved("plain.asc", GRID), None, &options));
});
