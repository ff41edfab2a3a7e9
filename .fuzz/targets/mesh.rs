//! Whatever loads as a mesh, in any format, is valid.
#![no_main]

use covol::Mesh;
use covol_fuzz::{options, saved, unless_refused};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(mesh) = unless_refused(Mesh::read(saved("input", bytes), &options())) {
        mesh.check().unwrap();
        unless_refused(mesh.report(None));
    }
});
