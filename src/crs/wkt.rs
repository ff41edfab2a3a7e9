//! Takes a definition in WKT apart. `proj4wkt` translates its horizontal part.

use crate::error::{Result, bail};

/// WKT is parsed by recursion. Real definitions nest less than half as deep.
const DEEPEST: i32 = 24;

/// A keyword and the list in its brackets.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub text: &'a str,
    keyword: &'a str,
    list: &'a str,
}

/// Follows a text character by character, and gives the depth of brackets at each that is not quoted.
fn nesting() -> impl FnMut(char) -> Option<i32> {
    let (mut depth, mut is_quoted) = (0, false);
    move |character| {
        match character {
            '"' => is_quoted = !is_quoted,
            '[' | '(' if !is_quoted => depth += 1,
            ']' | ')' if !is_quoted => depth -= 1,
            _ => {}
        }
        (!is_quoted).then_some(depth)
    }
}

impl<'a> Node<'a> {
    /// Its children are the definitions in a text. ESRI sets a vertical one after the horizontal.
    pub fn root(text: &'a str) -> Result<Self> {
        if text.chars().filter_map(nesting()).any(|depth| depth.abs() > DEEPEST) {
            bail!(Format, "the coordinate system's WKT is nested too deeply to be one");
        }
        Ok(Self { text, keyword: "", list: text })
    }

    fn items(self) -> impl Iterator<Item = &'a str> {
        let mut depth = nesting();
        self.list
            .split(move |character| depth(character) == Some(0) && character == ',')
            .map(str::trim)
    }

    /// Without its quotes.
    pub fn item(self, place: usize) -> &'a str {
        self.items().nth(place).unwrap_or_default().trim_matches('"')
    }

    pub fn number(self, place: usize) -> Option<f64> {
        self.item(place).parse().ok()
    }

    pub fn is(self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.items().filter_map(|text| {
            let (keyword, list) = text.strip_suffix([']', ')'])?.split_once(['[', '('])?;
            Some(Self { text, keyword: keyword.trim(), list })
        })
    }

    pub fn child(self, keywords: &[&str]) -> Option<Self> {
        self.children().find(|child| child.is(keywords))
    }

    pub fn descendant(self, keywords: &[&str]) -> Option<Self> {
        self.child(keywords)
            .or_else(|| self.children().find_map(|child| child.descendant(keywords)))
    }

    /// The EPSG code that it gives for itself, and not for one of its parts.
    pub fn code(self) -> Option<i32> {
        let is_code = |child: &Self| child.is(&["AUTHORITY", "ID"]) && child.item(0) == "EPSG";
        self.children().find(is_code)?.item(1).parse().ok()
    }

    pub fn is_geographic(self) -> bool {
        self.is(&["GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS"])
    }

    pub fn is_in_degrees_from_greenwich(self) -> bool {
        const ROUNDING: f64 = 1e-6;
        let base = self.child(&["GEOGCS"]).unwrap_or(self);
        let unit = base
            .child(&["UNIT"])
            .filter(|_| base.is_geographic())
            .or(self.descendant(&["ANGLEUNIT"]));
        unit.and_then(|unit| unit.number(1))
            .is_none_or(|radians| (radians.to_degrees() - 1.0).abs() < ROUNDING)
            && self.descendant(&["PRIMEM"]).and_then(|meridian| meridian.number(1)).unwrap_or(0.0)
                == 0.0
    }

    /// The definition that holds the horizontal system, if this one is only a wrapping.
    pub fn wrapped(self) -> Option<Self> {
        let is_wrapping = self.is(&["", "COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS"]);
        self.children().next().filter(|_| is_wrapping)
    }

    /// The Helmert parameters by which a `BOUNDCRS` leads to WGS 84, as PROJ's notation has them.
    pub fn shift(self) -> Option<[f64; 7]> {
        /// EPSG's codes for the shifts, the rotations and the scale follow each other.
        const FIRST_PARAMETER: i32 = 8605;
        let target = self.child(&["TARGETCRS"])?.children().next()?;
        let way = self.child(&["ABRIDGEDTRANSFORMATION"]).filter(|_| target.item(0) == "WGS 84")?;
        let turn = match way.child(&["METHOD"])?.code()? {
            // Translations alone, a position vector, and a coordinate frame.
            1031 | 9603 | 1033 | 9606 => 1.0,
            1032 | 9607 => -1.0,
            _ => return None,
        };
        let given = |place| {
            way.children().find(|part| part.code() == Some(FIRST_PARAMETER + place))?.number(1)
        };
        let [a, b, c] = [3, 4, 5].map(|place| turn * given(place).unwrap_or(0.0));
        let parts_a_million = given(6).map_or(0.0, |ratio| (ratio - 1.0) * 1e6);
        Some([given(0)?, given(1)?, given(2)?, a, b, c, parts_a_million])
    }
}
