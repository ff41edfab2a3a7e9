//! SUNTANS's grid: a file each for points, edges and cells, which count from 0, and two for depths.

mod read;
mod write;

use std::path::{Path, PathBuf};

use crate::mesh::BoundaryKind;
pub(super) use read::{read, starts_with_numbers};
pub(super) use write::drafts;

/// The marker of each kind of boundary: a wall, a given flux, a given elevation, and a wall without slip.
const MARKERS: [(i32, BoundaryKind); 4] = [
    (1, BoundaryKind::Land(0)),
    (2, BoundaryKind::Land(22)),
    (3, BoundaryKind::Open(0)),
    (4, BoundaryKind::Land(10)),
];

pub(super) struct Files {
    points: PathBuf,
    edges: PathBuf,
    cells: PathBuf,
    /// At the points, and in the cells.
    depths: [PathBuf; 2],
}

impl Files {
    /// The set that one of the three files belongs to. Their names may share any beginning.
    pub fn named(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let stem = ["points.dat", "edges.dat", "cells.dat"]
            .into_iter()
            .find_map(|ending| name.strip_suffix(ending))?;
        let file = |ending: &str| path.with_file_name(format!("{stem}{ending}"));
        let depths = ["depth.dat", "depth.dat-voro"].map(file);
        Some(Self {
            points: file("points.dat"),
            edges: file("edges.dat"),
            cells: file("cells.dat"),
            depths,
        })
    }
}
