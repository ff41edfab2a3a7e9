//! A `.jig` file gives a valid mesh or a refusal.
#![no_main]

use covol::Mesh;
use covol_fuzz::{options, saved, unless_refused};

const OUTLINE: &[u8] = include_bytes!("../seeds/domain/outline.msh");
const SPACING: &[u8] = include_bytes!("../seeds/spacing/grid.msh");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A job writes the file that it names, which must stay in this folder.
    if bytes.contains(&b'/') {
        return;
    }
    std::env::set_current_dir(saved("outline.msh", OUTLINE).parent().unwrap()).unwrap();
    saved("spacing.msh", SPACING);
    let result = Mesh::run_jigsaw(saved("job.jig", bytes), &options());
    if let Some(mesh) = unless_refused(result.map_err(|failure| failure.error)) {
        mesh.check().unwrap();
    }
});
