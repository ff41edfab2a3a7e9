//! Whatever unpacks as a part gives its arrays without a fault, and any text is read as a partition or refused.
#![no_main]

use std::sync::LazyLock;

use covol::{Grid, Mesh};
use covol_fuzz::{options, saved, unless_refused};

const CHECKSUM_AT: usize = 12;
const LENGTH_AT: usize = 16;
const SIZES_AT: usize = 24;

static WHOLE: LazyLock<Grid> = LazyLock::new(|| {
    Grid::new(&Mesh::icosahedron(1.0, 1, &options()).unwrap(), None, &options()).unwrap()
});

/// With a true length and checksum, a change reaches the rest of the reader.
fn sealed(bytes: &[u8]) -> Vec<u8> {
    let mut sealed = bytes.to_vec();
    if bytes.len() >= SIZES_AT {
        sealed[LENGTH_AT..SIZES_AT].copy_from_slice(&(bytes.len() as u64).to_le_bytes());
        let checksum = crc32fast::hash(&sealed[LENGTH_AT..]);
        sealed[CHECKSUM_AT..LENGTH_AT].copy_from_slice(&checksum.to_le_bytes());
    }
    sealed
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for bytes in [bytes, &sealed(bytes)] {
        let Some(part) = unless_refused(Grid::unpack(bytes, &options())) else { continue };
        assert_eq!(part.pack().unwrap(), bytes);
        for name in ["areaCell", "weightsOnEdge", "edgesOnCell", "cellsToSend", "edgeSendOffsets"] {
            unless_refused(part.reals(name));
            unless_refused(part.ints(name));
            unless_refused(part.padded_ints(name, 9));
        }
    }
    unless_refused(WHOLE.read_partition(saved("graph.info.part", bytes), &options()));
});
