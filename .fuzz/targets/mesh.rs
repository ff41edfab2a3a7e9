//! Whatever loads as a mesh, in any format, is valid.
#![no_main]

use covol::Mesh;
use covol_fuzz::{options, saved, unless_refused};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // SUNTANS's three files, with a bar between them.
    if let [points, edges, cells] = Vec::from_iter(bytes.split(|&byte| byte == b'|'))[..] {
        saved("edges.dat", edges);
        saved("cells.dat", cells);
        unless_refused(Mesh::read(saved("points.dat", points), &options()));
    }
    if let Some(mesh) = unless_refused(Mesh::read(saved("input", bytes), &options())) {
        mesh.check().unwrap();
        unless_refused(mesh.report(None));
    }
});
