//! Whatever loads as an outline, in any format, gives a valid mesh or a refusal.
#![no_main]

use covol::{Domain, Mesh, Spacing};
use covol_fuzz::{options, saved, unless_refused};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let meshed = Domain::read(saved("input", bytes), &options()).and_then(|domain| {
        let [west, east, south, north] = domain.region()?;
        let unit = if domain.is_lonlat() { 111e3 } else { 1.0 };
        let spacing = Spacing::constant(unit * (east - west).max(north - south) / 6.0)?;
        Mesh::generate(&domain, Some(&spacing), &options())
    });
    if let Some(mesh) = unless_refused(meshed) {
        mesh.check().unwrap();
    }
});
