//! Any bytes are decoded as a packed mesh, or refused, without a fault.
#![no_main]

use covol::Mesh;
use covol_fuzz::{options, unless_refused};

const CHECKSUM_AT: usize = 12;
const BODY_AT: usize = 16;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // With a true checksum, a change reaches the rest of the reader.
    let mut sealed = bytes.to_vec();
    if let Some(body) = bytes.get(BODY_AT..) {
        sealed[CHECKSUM_AT..BODY_AT].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
    }
    if let Some(mesh) = unless_refused(Mesh::unpack(&sealed, &options())) {
        unless_refused(mesh.pack(&options()));
    }
});
