//! Systems that are named by a code.

use proj_core::CrsDef;

use super::{Crs, Vertical, registry};

impl Crs {
    pub fn from_epsg(code: u32) -> Option<Self> {
        let code = match code {
            900_913 | 102_100 | 102_113 | 3785 => 3857, // older names of Web Mercator
            code => code,
        };
        match proj_core::lookup_epsg(code) {
            Some(CrsDef::Compound(both)) if ![0, code].contains(&both.horizontal().epsg()) => {
                let horizontal = Self::from_epsg(both.horizontal().epsg())?;
                Some(horizontal.with_vertical(Vertical::listed(both.vertical_crs())))
            }
            _ => Self::from_wkt(&registry::wkt(code)?, registry::proj_string(code)).ok(),
        }
    }
}

/// `epsg:27700`, `27700+5701`, or an OGC URN or URL of one system or of a horizontal and a
/// vertical one. `text` is in lower case.
pub(super) fn parse(text: &str) -> Option<Crs> {
    let text = text.trim_start_matches("+init=");
    let has_authority = text.contains("epsg") || text.contains("esri");
    let code = |part: &str| match part.trim().rsplit([':', '/', ' ', '#']).next()? {
        "crs84" | "crs84h" => Some(4326),
        "crs83" => Some(4269),
        "crs27" => Some(4267),
        digits => (digits.parse().ok()).filter(|_| has_authority || digits == part),
    };
    let parts = text
        .trim_start_matches("urn:ogc:def:crs,")
        .split(['+', ',', '&']);
    match parts.map(code).collect::<Option<Vec<_>>>()?[..] {
        [only] => Crs::from_epsg(only),
        [map, heights] => Some(Crs::from_epsg(map)?.with_vertical(Vertical::from_epsg(heights)?)),
        _ => None,
    }
}
