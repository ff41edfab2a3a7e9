//! ADCIRC's `fort.14` and SCHISM's `hgrid.gr3`: one layout, with two ways of listing boundaries.

mod read;
mod write;

pub(super) use read::{read, recognise};
pub(super) use write::write;

/// The tag of a plain land boundary.
const LAND_TAG: i32 = 1;
/// A land boundary of another ADCIRC type has this plus its type as its tag.
const TYPED_TAG: i32 = 100;
/// The ADCIRC types whose rows hold a node and nothing more.
const PLAIN_TYPES: [i32; 17] = [0, 10, 20, 1, 11, 21, 2, 12, 22, 102, 112, 122, 30, 32, 40, 41, 52];

fn is_island(kind: i32) -> bool {
    [1, 11, 21].contains(&kind)
}
