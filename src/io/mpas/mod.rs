//! MPAS mesh files (mesh_spec 1.0), and the graph that goes with one.

mod culled;
mod fields;
mod numbering;
mod partition;
mod read;
mod state;
mod write;

pub(crate) use partition::read_partition;
pub(super) use read::read;
pub(super) use state::remap_state;
pub(super) use write::{write, write_graph};

/// The variable that holds the spacing at which `meshDensity` is one.
const NOMINAL_SPACING: &str = "nominalMinDc";
