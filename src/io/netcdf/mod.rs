//! NetCDF. Reading goes through `netcdf-reader`, which is named in this folder only.

pub(super) mod bathymetry;
pub(super) mod embedded;
mod read;
mod write;

pub(super) use read::{File, is_netcdf};
pub(super) use write::{Attribute, Attributes, Dataset, Number};
