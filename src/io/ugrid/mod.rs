//! UGRID 1.0 in NetCDF, written with Delft3D FM's names.

mod links;
mod read;
mod variables;
mod write;

pub(super) use read::{read, topologies};
pub(super) use write::{write_cells, write_triangles};

/// Each node's number when covol wrote the file. Tools that cut or sort a mesh take it along.
const NODE_NUMBERS: &str = "covol_node_numbers";
