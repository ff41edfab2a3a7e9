//! Gmsh's text formats. WAVEWATCH III uses version 2 with the depth as z, and with a point element
//! for each node of the open boundary.

mod read;
mod write;

pub(super) use read::{read, recognise};
pub(super) use write::write;

/// The types of element.
const LINE: i32 = 1;
const TRIANGLE: i32 = 2;
const POINT: i32 = 15;
