//! The record of what cleaning did to a coast.

/// What cleaning did at one place. The numbers are those of the C API.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
        }
    }
}

/// A change that cleaning made to the coast.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// What was done.
    pub kind: ChangeKind,
    /// Where, in the coordinates that the domain was given in.
    pub position: [f64; 2],
}
