//! NetCDF. Reading goes through `netcdf-reader`, which is named in this folder only.

mod coordinates;
pub(super) mod embedded;
pub(super) mod grid;
mod read;
mod write;

pub(super) use read::{File, is_netcdf};
pub(super) use write::{Attribute, Attributes, Dataset, Number, Stored};
