//! Outlines, in any format, load and are checked without a fault.
#![no_main]

use covol::Domain;
use covol_fuzz::{options, saved, unless_refused};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(domain) = unless_refused(Domain::read(saved("input", bytes), &options())) {
        unless_refused(domain.check(&options()));
    }
});
