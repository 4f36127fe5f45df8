//! Units, as they are spelt in scenarios, table headers and NetCDF attributes.

use super::error::quote;

const FOOT: f64 = 0.3048;
pub(super) const US_SURVEY_FOOT: f64 = 1200.0 / 3937.0;
const INCH: f64 = 0.0254;
const HOUR: f64 = 3600.0;
const DAY: f64 = 86_400.0;

/// What a number measures. Readers return SI: m, m³/s, m/s, s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Length,
    Discharge,
    Velocity,
    /// Rain or infiltration: returned in m/s, and in mm/h where no unit is stated.
    Rate,
    Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub name: &'static str,
    pub quantity: Quantity,
    /// One of this unit, in SI.
    pub to_si: f64,
}

/// The name, the size in SI, and other spellings as [`normalise`] leaves them.
type Spellings = (&'static str, f64, &'static str);

impl Quantity {
    pub(super) const ALL: [Self; 5] = [
        Self::Length,
        Self::Discharge,
        Self::Velocity,
        Self::Rate,
        Self::Time,
    ];

    /// The default comes first.
    #[rustfmt::skip]
    fn units(self) -> &'static [Spellings] {
        match self {
            Self::Length => &[
                ("m", 1.0, "meter meters metre metres masl maod mod mnn mnhn mnap mahd mngf mmsl"),
                ("cm", 0.01, "centimeter centimeters centimetre centimetres"),
                ("mm", 0.001, "millimeter millimeters millimetre millimetres kg/m2"),
                ("km", 1000.0, "kilometer kilometers kilometre kilometres"),
                ("ft", FOOT, "foot feet internationalfoot internationalfeet"),
                ("us-ft", US_SURVEY_FOOT, "usft ftus footus usfoot usfeet ussurveyfoot ussurveyfeet"),
                ("in", INCH, "inch inches"),
            ],
            Self::Discharge => &[
                ("m3/s", 1.0, "cms cumec cumecs m3s m3ps cubicmeters/s cubicmetres/s"),
                ("l/s", 0.001, "lps liters/s litres/s"),
                ("cfs", FOOT * FOOT * FOOT, "ft3/s ft3s cusec cusecs cubicfeet/s cuft/s"),
                ("kcfs", 1000.0 * FOOT * FOOT * FOOT, ""),
                ("m3/min", 1.0 / 60.0, ""),
                ("m3/h", 1.0 / HOUR, "m3h"),
                ("m3/d", 1.0 / DAY, ""),
                ("l/min", 0.001 / 60.0, ""),
                ("Ml/d", 1000.0 / DAY, "ml/d mld"),
                ("gpm", 231.0 * INCH * INCH * INCH / 60.0, "gal/min"),
                ("mgd", 231e6 * INCH * INCH * INCH / DAY, "mgal/d"),
                ("afd", 43_560.0 * FOOT * FOOT * FOOT / DAY, "af/d"),
            ],
            Self::Velocity => &[
                ("m/s", 1.0, "mps meters/s metres/s"),
                ("cm/s", 0.01, ""),
                ("ft/s", FOOT, "fps feet/s"),
                ("km/h", 1000.0 / HOUR, "kph kmh"),
                ("mph", 5280.0 * FOOT / HOUR, "miles/h"),
                ("knots", 1852.0 / HOUR, "knot kn kt kts"),
            ],
            Self::Rate => &[
                ("mm/h", 0.001 / HOUR, "mmh mmhr mmph kg/m2/h"),
                ("mm/s", 0.001, "kg/m2/s"),
                ("mm/min", 0.001 / 60.0, ""),
                ("mm/d", 0.001 / DAY, "kg/m2/d"),
                ("cm/h", 0.01 / HOUR, ""),
                ("in/h", INCH / HOUR, "inch/h inches/h iph"),
                ("in/d", INCH / DAY, "inch/d inches/d"),
                ("m/s", 1.0, ""),
                ("m/h", 1.0 / HOUR, ""),
                ("m/d", 1.0 / DAY, ""),
                ("l/s/ha", 1e-7, ""),
            ],
            Self::Time => &[
                ("s", 1.0, "sec secs second seconds sek sekunden secondes segundos"),
                ("min", 60.0, "mins minute minutes minuten minutos"),
                ("h", HOUR, "hr hrs hour hours std stunden heures horas"),
                ("d", DAY, "day days tage jours dias"),
                ("ms", 0.001, "millisecond milliseconds"),
            ],
        }
    }

    /// The unit of a number that states none.
    pub fn default_unit(self) -> Unit {
        self.unit(&self.units()[0])
    }

    fn unit(self, &(name, to_si, _): &Spellings) -> Unit {
        Unit {
            name,
            quantity: self,
            to_si,
        }
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Length => "length",
            Self::Discharge => "discharge",
            Self::Velocity => "velocity",
            Self::Rate => "rain rate",
            Self::Time => "time",
        }
    }
}

impl Unit {
    /// A unit of `quantity`, in any usual spelling. The error lists the units there are.
    pub fn parse(text: &str, quantity: Quantity) -> Result<Self, String> {
        Self::find(text, quantity).ok_or_else(|| {
            let names: Vec<_> = quantity.units().iter().map(|unit| unit.0).collect();
            let (text, noun, names) = (quote(text), quantity.noun(), names.join(", "));
            format!("{text} is not a unit of {noun} ({names})")
        })
    }

    pub(super) fn find(text: &str, quantity: Quantity) -> Option<Self> {
        let text = normalise(text);
        let spelt = |unit: &&Spellings| {
            unit.0 == text || unit.2.split_whitespace().any(|other| other == text)
        };
        let found = quantity.units().iter().find(spelt);
        found.map(|unit| quantity.unit(unit))
    }

    /// A unit of `wanted` if the text can be one, else of any quantity.
    pub(super) fn recognise(text: &str, wanted: Quantity) -> Option<Self> {
        let mut quantities = [wanted].into_iter().chain(Quantity::ALL);
        quantities.find_map(|quantity| Self::find(text, quantity))
    }

    /// The number and the unit of `1000 cfs`, `0.1 mm` or `1/10 mm`.
    pub(super) fn multiple(text: &str, wanted: Quantity) -> Option<(f64, Self)> {
        let text = text.trim_start_matches(['x', '×', '*', ' ']);
        let (number, name) = text.split_at(text.find(char::is_alphabetic)?);
        let number = number.trim().replace(",000", "000").replace(',', ".");
        let (above, below) = number.split_once('/').unwrap_or((&number, "1"));
        let factor = above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
        let unit = Self::recognise(name, wanted)?;
        (factor.is_normal() && factor > 0.0).then_some((factor, unit))
    }

    /// It keeps its name, so it serves for reading and not for showing.
    pub(super) fn times(self, factor: f64) -> Self {
        Self {
            to_si: self.to_si * factor,
            ..self
        }
    }

    /// The unit of this name, without any multiplier.
    pub(super) fn plain(self) -> Self {
        Self::find(self.name, self.quantity).unwrap_or(self)
    }

    /// The unit of length of this size, which files give to six digits or more.
    pub(super) fn of_length(metres: f64) -> Option<Self> {
        let mut units = Quantity::Length.units().iter();
        let found = units.find(|unit| (metres / unit.1 - 1.0).abs() < 1e-6);
        found.map(|unit| Quantity::Length.unit(unit))
    }

    /// The same but for rounding, or for the two parts in a million between the two feet.
    pub(super) fn agrees_with(self, other: Self) -> bool {
        self.quantity == other.quantity && (self.to_si / other.to_si - 1.0).abs() < 1e-5
    }
}

/// Spells `m³ s⁻¹`, `M^3/sec` and `m3 per second` all as `m3/s`.
fn normalise(text: &str) -> String {
    let mut text = text.to_lowercase();
    let signs = [
        ("³", "3"),
        ("²", "2"),
        ("¹", "1"),
        ("⁻", "-"),
        ("−", "-"),
        ("^", ""),
        ("**", ""),
    ];
    for (sign, plain) in signs {
        text = text.replace(sign, plain);
    }
    let mut joined = String::new();
    for word in text.split([' ', '\u{a0}', '_', '.', '·', '*']) {
        match (word, word.strip_suffix("-1"), word.strip_suffix("-2")) {
            ("per", ..) => joined.push('/'),
            ("m3s-1", ..) => joined.push_str("m3/s"),
            ("ms-1", ..) => joined.push_str("m/s"),
            ("mmh-1", ..) => joined.push_str("mm/h"),
            (_, Some(base), _) => joined.extend(["/", base]),
            (_, _, Some(base)) => joined.extend(["/", base, "2"]),
            _ => joined.push_str(word),
        }
    }
    let parts = joined.split('/').enumerate().map(|part| match part {
        (1.., "sec" | "second") => "s",
        (1.., "minute") => "min",
        (1.., "hr" | "hour") => "h",
        (1.., "day") => "d",
        (_, part) => part,
    });
    parts.collect::<Vec<_>>().join("/")
}
