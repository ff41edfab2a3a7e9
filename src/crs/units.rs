//! Units of length, by their names and their EPSG codes.

pub(super) const FOOT: f64 = 0.3048;
pub(super) const SURVEY_FOOT: f64 = 1200.0 / 3937.0;
/// Files round a unit's length, but feet and survey feet must stay apart.
const SAME_UNIT: f64 = 1e-7;

/// The metres in a unit, which may have a factor before it.
pub(crate) fn metres_in(unit: &str) -> Option<f64> {
    let factored =
        unit.trim().split_once(' ').and_then(|(factor, name)| Some((factor.parse().ok()?, name)));
    let (factor, name): (f64, _) = factored.unwrap_or((1.0, unit));
    let metres = match name.trim().to_lowercase().replace([' ', '-'], "_").trim_end_matches('s') {
        "m" | "meter" | "metre" => 1.0,
        "km" | "kilometer" | "kilometre" => 1000.0,
        "dm" | "decimeter" | "decimetre" => 0.1,
        "cm" | "centimeter" | "centimetre" => 0.01,
        "mm" | "millimeter" | "millimetre" => 0.001,
        "ft" | "foot" | "feet" | "international_feet" | "international_foot" => FOOT,
        "us_survey_foot" | "us_survey_feet" | "us_ft" | "ftu" => SURVEY_FOOT,
        "fathom" => 1.8288,
        "nautical_mile" | "nmi" => 1852.0,
        _ => return None,
    };
    Some(factor * metres).filter(|metres| metres.is_normal() && *metres > 0.0)
}

pub(crate) fn metres_in_code(unit: i32) -> Option<f64> {
    [(9001, 1.0), (9002, FOOT), (9003, SURVEY_FOOT), (9014, 1.8288), (9036, 1000.0)]
        .into_iter()
        .find_map(|(code, metres)| (code == unit).then_some(metres))
}

pub(crate) fn is_same_unit(metres: f64, other: f64) -> bool {
    (metres / other - 1.0).abs() < SAME_UNIT
}

/// CF's name for a unit, if it has one.
pub(crate) fn unit_name(metres: f64) -> String {
    let is_it = |name: &&str| metres_in(name).is_some_and(|other| is_same_unit(metres, other));
    let named = ["m", "km", "foot", "US_survey_foot"].into_iter().find(is_it);
    named.map_or_else(|| format!("{metres} m"), String::from)
}
