//! Each model's requirements, and their limits.

use super::measures::{Measure, Subject};
use crate::options::{Model, Settings};

#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub name: &'static str,
    pub meaning: &'static str,
    pub(super) measure: fn(&Subject) -> Measure,
    pub is_upper_limit: bool,
    /// Past this the model fails.
    pub required: Option<f64>,
    pub advised: Option<f64>,
    /// Whether a mesh that is written with these settings is likely to go against its advice on purpose, and so gets no warning.
    pub is_quiet: fn(&Settings) -> bool,
}

impl Rule {
    const fn requires(self, limit: f64) -> Self {
        Self { required: Some(limit), ..self }
    }

    const fn quietly(self) -> Self {
        Self { is_quiet: |_| true, ..self }
    }

    const fn quietly_on_land(self) -> Self {
        Self { is_quiet: Settings::meshes_land, ..self }
    }

    const fn advises(self, limit: f64) -> Self {
        Self { advised: Some(limit), ..self }
    }
}

macro_rules! figures {
    ($($rule:ident $name:ident $is_upper_limit:literal $meaning:literal;)*) => {$(
        const $rule: Rule = Rule {
            name: stringify!($name),
            meaning: $meaning,
            measure: |subject| subject.$name(),
            is_upper_limit: $is_upper_limit,
            required: None,
            advised: None,
            is_quiet: |_| false,
        };
    )*};
}

figures! {
    PIECES pieces true "the number of separate bodies of water";
    CUT_OFF cut_off_pieces true "the number of pieces of sea that are cut off from the rest of their body of water";
    STRAITS shut_straits true "the number of straits that hold no whole cell";
    CLOSED closed_cells true "the number of cells that are closed along the rim";
    FOLDS folds true "the number of dvEdge and kite values that are not positive";
    DUAL_RATIO dual_ratio false "the least dvEdge over dcEdge";
    SKEW skew true "the greatest skew, which weights cause and this model ignores";
    FLIPPED flipped_triangles true "the number of the file's triangles that are not regular, and were flipped before the other figures were taken";
    NO_DEPTHS missing_depths true "the number of points without a depth";
    DRY dry_points true "the number of points at or above sea level";
    DRY_OPEN dry_open_boundary true "the number of open-boundary nodes at or above sea level";
    DRY_BOUNDARIES dry_open_segments true "the number of open boundaries whose every node is at or above sea level";
    OPEN open_boundaries false "the number of open boundaries, without which no tide comes in";
    CLOCKWISE clockwise_elements true "the number of the file's elements that run clockwise";
    CRESTS sunken_crests true "the number of a barrier's nodes at which its crest is below the bed";
    TYPES unknown_boundary_types true "the number of boundaries of a type that this model does not read";
    UNLISTED unlisted_rim_nodes true "the number of nodes of the rim that are in none of the file's boundaries";
    LOOPS closed_open_boundaries true "the number of the file's open boundaries that end at their first node";
    TOTALS wrong_totals true "the number of the file's totals of boundary nodes that its lists do not add up to";
    LOCKED land_locked_cells true "the number of cells in sea ice that have no vertex with three wet cells";
    DEAD_ENDS dead_end_cells true "the number of cells in sea ice that have under three neighbours";
    ICE_PIECES ice_pieces true "the number of pieces of sea that water can reach and sea ice cannot";
    BANK bank_height true "the greatest height above sea level, in metres, of a node next to a wet one";
    UNUSED unused_nodes true "the number of nodes that are in no element";
    PINCHES pinches true "the number of nodes at which the rim touches itself";
    PERIODS periods true "the number of directions in which the mesh repeats";
    UNIT other_units true "the number of axes in another unit than the metre";
    ANGLE angle false "the least angle, in degrees";
    POLYGONS large_faces true "the number of faces with more than six sides";
    ISLANDS small_islands true "the number of islands with at most six sides, which would be taken for faces";
    LINK flow_link false "the shortest flow link, over the sum of the roots of its two faces' areas";
    COSINE orthogonality true "the greatest cosine between an edge and its flow link";
    STAGGERED poorly_staggered true "the number of triangles that do not hold their dual vertex";
    SPHERICAL spherical_points true "the number of points on a sphere, where this model needs a plane";
    UNPROJECTED unprojected_weights true "the number of weights on a sphere, where this model takes them to be in a stereographic plane";
}

/// Below this, a skew is rounding.
const NO_SKEW: f64 = 1e-9;

const MPAS: &[Rule] = &[
    CUT_OFF.requires(0.0),
    PIECES.advises(1.0),
    STRAITS.advises(0.0),
    CLOSED.requires(0.0),
    FOLDS.requires(0.0),
    FLIPPED.requires(0.0),
    DUAL_RATIO.advises(0.1),
    SKEW.advises(NO_SKEW),
    NO_DEPTHS.advises(0.0),
    DRY.requires(0.0),
    LOCKED.advises(0.0).quietly(),
    DEAD_ENDS.advises(0.0).quietly(),
    ICE_PIECES.advises(0.0).quietly(),
    UNIT.advises(0.0),
];

const MPAS_ATMOSPHERE: &[Rule] = &[
    PIECES.advises(1.0),
    CLOSED.requires(0.0),
    FOLDS.requires(0.0),
    FLIPPED.requires(0.0),
    DUAL_RATIO.advises(0.1),
    SKEW.advises(NO_SKEW),
    UNIT.advises(0.0),
];

const ADCIRC: &[Rule] = &[
    UNUSED.requires(0.0),
    PERIODS.requires(0.0),
    NO_DEPTHS.requires(0.0),
    DRY_OPEN.requires(0.0),
    BANK.advises(10.0).requires(50.0),
    DRY.advises(0.0).quietly_on_land(),
    PINCHES.advises(0.0),
    PIECES.advises(1.0),
    ANGLE.advises(20.0),
    FLIPPED.advises(0.0),
    CLOCKWISE.requires(0.0),
    CRESTS.requires(0.0),
    TYPES.requires(0.0),
    OPEN.advises(1.0).quietly(),
    UNIT.advises(0.0),
];

const SCHISM: &[Rule] = &[
    UNUSED.requires(0.0),
    PINCHES.requires(0.0),
    PERIODS.requires(0.0),
    NO_DEPTHS.requires(0.0),
    DRY_OPEN.advises(0.0),
    DRY.advises(0.0).quietly_on_land(),
    PIECES.advises(1.0),
    DRY_BOUNDARIES.requires(0.0),
    CLOCKWISE.requires(0.0),
    UNLISTED.requires(0.0),
    LOOPS.requires(0.0),
    TOTALS.requires(0.0),
    OPEN.advises(1.0).quietly(),
    UNIT.advises(0.0),
];

const DFLOWFM: &[Rule] = &[
    POLYGONS.requires(0.0),
    ISLANDS.requires(0.0),
    LINK.requires(0.045),
    COSINE.advises(0.02).requires(0.5),
    PERIODS.requires(0.0),
    FLIPPED.advises(0.0),
    NO_DEPTHS.advises(0.0),
    PIECES.advises(1.0),
    UNIT.advises(0.0),
];

const COMPAS: &[Rule] = &[
    UNPROJECTED.requires(0.0),
    PERIODS.requires(0.0),
    STAGGERED.advises(0.0),
    FLIPPED.advises(0.0),
    PIECES.advises(1.0),
    UNIT.advises(0.0),
];

const SUNTANS: &[Rule] = &[
    SPHERICAL.requires(0.0),
    PERIODS.requires(0.0),
    DRY.requires(0.0),
    STAGGERED.advises(0.0),
    FLIPPED.advises(0.0),
    NO_DEPTHS.advises(0.0),
    PIECES.advises(1.0),
    UNIT.advises(0.0),
];

pub(crate) fn of(model: Model) -> &'static [Rule] {
    match model {
        Model::Mpas | Model::Omega => MPAS,
        Model::MpasAtmosphere => MPAS_ATMOSPHERE,
        Model::Adcirc => ADCIRC,
        Model::Schism => SCHISM,
        Model::Dflowfm => DFLOWFM,
        Model::Compas => COMPAS,
        Model::Suntans => SUNTANS,
    }
}
