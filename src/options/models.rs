//! What each ocean model needs.

use super::table::{Key, Settings};
use super::words::{Format, Keep, Model, RemapMethod};

/// Delft3D FM's tools find faces from edges, and take a ring of up to six for one.
const DFLOWFM_LARGEST_FACE: usize = 6;
/// The sides of the smallest island there can be.
const TRIANGLE_SIDES: usize = 3;

impl Model {
    /// The options that it chooses, unless the caller does.
    pub(super) fn presets(self) -> &'static [(Key, &'static str)] {
        match self {
            Self::Mpas | Self::MpasAtmosphere | Self::Omega => {
                &[(Key::Mode, "primal"), (Key::Cells, "whole")]
            }
            Self::Adcirc | Self::Schism | Self::Dflowfm => {
                &[(Key::Mode, "primal"), (Key::CentreCells, "no")]
            }
            Self::Compas => &[(Key::Surface, "stereographic")],
            Self::Suntans => &[(Key::Surface, "stereographic"), (Key::CentreCells, "no")],
        }
    }

    pub fn format(self) -> Format {
        match self {
            Self::Mpas | Self::MpasAtmosphere | Self::Omega => Format::Mpas,
            Self::Adcirc => Format::Fort14,
            Self::Schism => Format::Gr3,
            Self::Dflowfm => Format::UgridTriangles,
            Self::Compas => Format::Msh,
            Self::Suntans => Format::Suntans,
        }
    }

    /// Whether it steps on MPAS's cells.
    pub fn has_cells(self) -> bool {
        self.format() == Format::Mpas
    }

    /// In metres. A model without wetting and drying needs room for its top layers, and one that
    /// dries whole elements is steadier if an ordinary tide leaves the coast wet.
    pub fn least_depth(self) -> f64 {
        match self {
            Self::Mpas | Self::MpasAtmosphere | Self::Omega => 10.0,
            Self::Adcirc | Self::Schism => 5.0,
            Self::Dflowfm | Self::Compas | Self::Suntans => 2.0,
        }
    }

    pub fn least_island_sides(self) -> usize {
        if self == Self::Dflowfm { DFLOWFM_LARGEST_FACE + 1 } else { TRIANGLE_SIDES }
    }
}

impl Settings {
    /// The fewest edges that an island may have, if that is more than any island has.
    pub fn least_island_sides(&self) -> Option<usize> {
        self.model.map(Model::least_island_sides).filter(|&sides| sides > TRIANGLE_SIDES)
    }

    /// What a call that remaps one field keeps. A conservative one keeps the sum, whatever the meshes.
    pub fn kept_by(&self, method: RemapMethod) -> Option<Keep> {
        self.keep.or((method == RemapMethod::Conservative).then_some(Keep::Sum))
    }

    /// The seconds in which a long wave is to cross a cell, if the depth counts.
    pub fn crossing_time(&self) -> Option<f64> {
        Some(self.beta).filter(|seconds| seconds.is_finite())
    }

    /// Whether dry ground is meant to be a part of the mesh.
    pub fn meshes_land(&self) -> bool {
        self.floodplain.is_some() || self.depth_min.is_some_and(|least| least <= 0.0)
    }

    /// That of the sphere in a grid or a file, if it is not the mesh's own.
    pub fn delivered_radius(&self) -> Option<f64> {
        self.radius.or((self.model == Some(Model::MpasAtmosphere)).then_some(1.0))
    }

    /// Whether the sea is to be covered by whole cells, and not by triangles.
    pub fn is_for_cells(&self) -> bool {
        self.cells == Some(super::Cells::Whole)
    }
}
