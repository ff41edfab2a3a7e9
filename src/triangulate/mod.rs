//! Regular triangulations: of weighted points, and from a triangulation that is not yet one.

mod constrained;
mod incremental;
mod periodic;
mod regularise;

pub(crate) use constrained::{Constrained, Reached};
pub(crate) use incremental::{TETRAHEDRON, point_bytes, triangulate, triangulate_round};
pub(crate) use regularise::{
    can_flip, irregular, is_regular, regularise, regularise_from, restore,
};
