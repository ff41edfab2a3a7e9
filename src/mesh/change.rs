//! The record of what cleaning did to a coast and its lines.

/// What cleaning did at one place. The numbers are those of the C API.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[non_exhaustive]
pub enum ChangeKind {
    /// An island too small for the spacing became sea.
    IsletDropped = 1,
    /// A narrow dead end became land.
    InletClosed = 2,
    /// A separate body of water became land.
    PondDropped = 3,
    /// The banks of a narrow channel were moved apart.
    StraitWidened = 4,
    /// The shores of thin land were moved apart.
    SpitThickened = 5,
    /// Coasts that touched at a point were joined by land.
    PinchClosed = 6,
    /// A passage that the caller marked was made wide enough.
    PassageOpened = 7,
    /// A line without room follows nearby edges.
    LineMoved = 8,
    /// A line shares edges with another line or the coast.
    LinesMerged = 9,
    /// A line or region is too small for the spacing, or lies in water that became land.
    LineDropped = 10,
    /// A fixed point was too near the coast or another, and the nearest vertex stands for it.
    PointMoved = 11,
}

impl ChangeKind {
    /// Its name in reports, such as `islet_dropped`.
    pub fn name(self) -> &'static str {
        match self {
            Self::IsletDropped => "islet_dropped",
            Self::InletClosed => "inlet_closed",
            Self::PondDropped => "pond_dropped",
            Self::StraitWidened => "strait_widened",
            Self::SpitThickened => "spit_thickened",
            Self::PinchClosed => "pinch_closed",
            Self::PassageOpened => "passage_opened",
            Self::LineMoved => "line_moved",
            Self::LinesMerged => "lines_merged",
            Self::LineDropped => "line_dropped",
            Self::PointMoved => "point_moved",
        }
    }
}

/// A change that cleaning made to the coast, a line or a fixed point.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// What was done.
    pub kind: ChangeKind,
    /// Where, in the coordinates that the domain was given in.
    pub position: [f64; 2],
}
