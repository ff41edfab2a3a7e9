//! ADCIRC's `fort.14` and SCHISM's `hgrid.gr3`: one layout, with two ways of listing boundaries.

mod read;
mod write;

pub(super) use read::{contents, read, recognise};
pub(super) use write::{write, write_nodes_and_elements};
