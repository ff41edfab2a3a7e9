//! Vertical systems, as far as a bed's level needs them: their unit and their sense.

use super::units::{FOOT, SURVEY_FOOT};
use super::wkt::Node;

/// From the EPSG dataset 11.022, whose other vertical systems are heights in metres.
const IN_FEET: [i32; 9] = [5614, 5754, 6130, 6131, 6132, 8050, 8051, 8228, 8897];
const IN_SURVEY_FEET: [i32; 6] = [5702, 6358, 6359, 6360, 8052, 8053];
const DEPTHS: [i32; 52] = [
    5336, 5612, 5614, 5706, 5715, 5734, 5739, 5789, 5831, 5861, 5862, 5863, 5864, 5865, 5866, 5867,
    5873, 6357, 6358, 6359, 7976, 8051, 8053, 8358, 8378, 8897, 9287, 9288, 9672, 10150, 10151,
    10349, 10364, 10370, 10371, 10372, 10373, 10374, 10375, 10376, 10377, 10378, 10379, 10547,
    10548, 10549, 10550, 10551, 10552, 10649, 10650, 10678,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Vertical {
    /// The length of its unit.
    pub metres: f64,
    pub is_down: bool,
}

impl Vertical {
    pub fn from_epsg(code: i32) -> Self {
        let units = [(&IN_FEET[..], FOOT), (&IN_SURVEY_FEET[..], SURVEY_FOOT)];
        let unit = units.into_iter().find(|(codes, _)| codes.contains(&code));
        Self { metres: unit.map_or(1.0, |unit| unit.1), is_down: DEPTHS.contains(&code) }
    }

    /// The vertical part of a definition, if it has one.
    pub fn from_wkt(text: &str) -> Option<Self> {
        let system =
            Node::root(text).ok()?.descendant(&["VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"])?;
        let metres = system.descendant(&["UNIT", "LENGTHUNIT"]).and_then(|unit| unit.number(1));
        let is_down = |part: Node| match part.item(0).to_lowercase().as_str() {
            "direction" => part.number(1) == Some(-1.0),
            _ => part.is(&["AXIS"]) && part.item(1).eq_ignore_ascii_case("down"),
        };
        Some(Self {
            metres: metres.filter(|metres| metres.is_normal() && *metres > 0.0)?,
            is_down: system.children().any(is_down),
        })
    }
}
