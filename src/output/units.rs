//! The units in which results are shown to people. Grids and the main tables are always SI.

use serde::{Deserialize, Serialize};

use super::words::{self, number};

const FOOT: f64 = 0.3048;
const ACRE: f64 = 43_560.0 * FOOT * FOOT;
const MILE: f64 = 5280.0 * FOOT;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Units {
    #[default]
    Si,
    /// US customary.
    Us,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Length,
    Speed,
    DepthSpeed,
    Discharge,
    Area,
    Volume,
    /// Times, classes and map coordinates, which no system changes.
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub symbol: &'static str,
    /// Its size in the SI unit.
    pub size: f64,
}

impl Dimension {
    /// The end of a column's heading in a table of US units.
    pub(super) fn us_suffix(self) -> &'static str {
        match self {
            Self::Length => "_ft",
            Self::Speed => "_fps",
            Self::DepthSpeed => "_ft2ps",
            Self::Discharge => "_cfs",
            Self::Area => "_acres",
            Self::Volume => "_acre_ft",
            Self::Fixed => "",
        }
    }
}

impl Unit {
    pub const NONE: Self = Self {
        symbol: "",
        size: 1.0,
    };

    /// The unit for an axis that spans `seconds`.
    pub fn of_time(seconds: f64) -> Self {
        let (symbol, size) = words::time_unit(seconds);
        Self { symbol, size }
    }

    /// `Depth (ft)`.
    pub fn label(self, name: &str) -> String {
        match self.symbol {
            "" => name.to_owned(),
            symbol => format!("{name} ({symbol})"),
        }
    }

    /// An SI value in this unit, to three digits.
    pub fn number(self, value: f64) -> String {
        number(value / self.size)
    }

    /// To three decimals, as levels need; a dash for no value.
    pub fn decimals(self, value: f64) -> String {
        match value.is_finite() {
            true => format!("{:.3}", (value / self.size * 1e3).round() / 1e3 + 0.0),
            false => "–".to_owned(),
        }
    }

    /// `4.57 ft`.
    pub fn text(self, value: f64) -> String {
        format!("{} {}", self.number(value), self.symbol)
    }

    /// Points whose second number is an SI value, with that one in this unit.
    pub fn points(self, points: impl IntoIterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
        Vec::from_iter(points.into_iter().map(|[x, y]| [x, y / self.size]))
    }
}

impl Units {
    pub fn of(self, dimension: Dimension) -> Unit {
        let (si, us, size) = match dimension {
            Dimension::Length => ("m", "ft", FOOT),
            Dimension::Speed => ("m/s", "ft/s", FOOT),
            Dimension::DepthSpeed => ("m²/s", "ft²/s", FOOT * FOOT),
            Dimension::Discharge => ("m³/s", "cfs", FOOT * FOOT * FOOT),
            Dimension::Area => ("m²", "acres", ACRE),
            Dimension::Volume => ("m³", "acre-ft", ACRE * FOOT),
            Dimension::Fixed => return Unit::NONE,
        };
        let (symbol, size) = if self == Self::Si {
            (si, 1.0)
        } else {
            (us, size)
        };
        Unit { symbol, size }
    }

    /// Of levels and depths.
    pub fn height(self) -> Unit {
        self.of(Dimension::Length)
    }

    pub fn speed(self) -> Unit {
        self.of(Dimension::Speed)
    }

    /// The unit for a distance of about `metres`.
    pub fn for_distance(self, metres: f64) -> Unit {
        let (symbol, size) = match self {
            Self::Si if metres >= 1e3 => ("km", 1e3),
            Self::Us if metres >= MILE => ("mi", MILE),
            _ => return self.height(),
        };
        Unit { symbol, size }
    }

    pub fn distance(self, metres: f64) -> String {
        self.for_distance(metres).text(metres)
    }

    pub fn area(self, square_metres: f64) -> String {
        match self {
            Self::Si => words::area(square_metres),
            Self::Us if square_metres < 0.1 * ACRE => {
                format!("{} ft²", number(square_metres / (FOOT * FOOT)))
            }
            Self::Us => self.of(Dimension::Area).text(square_metres),
        }
    }

    pub fn volume(self, cubic_metres: f64) -> String {
        match self {
            Self::Si => words::volume(cubic_metres),
            Self::Us => self.of(Dimension::Volume).text(cubic_metres),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The factors of NIST Special Publication 811, with the international foot.
    #[test]
    fn us_units_have_their_defined_sizes() {
        let size = |dimension| Units::Us.of(dimension).size;
        assert!((size(Dimension::Discharge) - 0.028_316_85).abs() < 1e-8);
        assert!((size(Dimension::Area) - 4046.856).abs() < 1e-3);
        assert!((size(Dimension::Volume) - 1233.482).abs() < 1e-3);
        assert_eq!(Units::Us.distance(3218.688), "2 mi");
        assert_eq!(Units::Us.area(9.290304), "100 ft²");
        assert_eq!(Units::Si.height().decimals(-0.0001), "0.000");
    }
}
