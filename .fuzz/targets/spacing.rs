//! Whatever loads as a spacing is positive. Bathymetries load without a fault.
#![no_main]

use covol::{Bathymetry, Spacing};
use covol_fuzz::{options, saved, unless_refused};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = saved("input", bytes);
    let spacing = unless_refused(Spacing::read(&path, &options()));
    if let Some(length) = spacing.and_then(|h| unless_refused(h.evaluate(&[0.3, 0.4]))) {
        assert!(length > 0.0 && length.is_finite(), "{length}");
    }
    unless_refused(Bathymetry::read(&path, None, &options()));
});
