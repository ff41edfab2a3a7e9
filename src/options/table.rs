//! The one table of options. The C API, the program's flags and the manual all come from it.

/// The values that an option takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum OptionValues {
    /// One of these words.
    Words(&'static [&'static str]),
    /// A whole number from the first to the second.
    Int(i64, i64),
    /// A number from the first to the second.
    Real(f64, f64),
}

/// The description of one option.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OptionInfo {
    /// Its name; the program's flag has hyphens for the underscores.
    pub name: &'static str,
    /// What it accepts.
    pub values: OptionValues,
    /// Its default in the library, as text.
    pub default: &'static str,
    /// The calls that it affects: `optimise`, `write` and so on.
    pub calls: &'static [&'static str],
    /// What it does.
    pub help: &'static str,
}

macro_rules! options {
    ($($key:ident $name:literal $values:expr, $default:literal, $calls:expr, $help:literal;)*) => {
        /// An option's row in the table.
        #[derive(Clone, Copy)]
        #[allow(dead_code, reason = "an option with one value is never consulted")]
        pub(crate) enum Key { $($key),* }

        pub(super) const TABLE: &[OptionInfo] = &[$(
            OptionInfo { name: $name, values: $values, default: $default, calls: $calls, help: $help }
        ),*];
    };
}

use OptionValues::{Int, Real, Words};

const OPTIMISE: &[&str] = &["optimise"];

options! {
    Mode "mode" Words(&["coupled", "primal", "dual"]), "coupled", OPTIMISE,
        "What may change. coupled: positions, weights and connectivity. primal: the same with all \
         weights zero, for a true Voronoi grid. dual: weights and flips only";
    Method "method" Words(&["energy"]), "energy", OPTIMISE,
        "The optimiser";
    Boundary "boundary" Words(&["slide", "fixed"]), "slide", OPTIMISE,
        "slide: vertices move along the rim and the constraints, whose edges may split and merge. \
         fixed: those vertices and edges come back bit for bit";
    BoundaryTolerance "boundary_tolerance" Real(0.0, 1.0), "0.25", OPTIMISE,
        "How far the new rim or constraint may pass from a vertex of the old one, in local spacings";
    CornerAngle "corner_angle" Real(0.0, 180.0), "180", OPTIMISE,
        "Keep every vertex at which the rim or a constraint turns by at least this many degrees. \
         Right angles and corners between straight stretches are always kept";
    Effort "effort" Int(1, 5), "2", OPTIMISE,
        "How widely changes of connectivity are tried. Higher is slower and gives more hexagons";
    Seed "seed" Int(0, i64::MAX), "0", OPTIMISE,
        "Seed of the random choices. Another seed gives another grid of like quality";
    MaxVertices "max_vertices" Int(3, 250_000_000), "50000000", OPTIMISE,
        "Refuse a job whose spacing calls for more vertices than this";
    Threads "threads" Int(0, 1024), "1", OPTIMISE,
        "Threads to use; 0 means all cores. The result does not depend on it";
}
