//! UGRID 1.0 in NetCDF, written with Delft3D FM's names.

mod read;
mod write;

pub(super) use read::{read, topologies};
pub(super) use write::{write_cells, write_triangles};
