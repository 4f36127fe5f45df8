//! The names and units of what the grid files hold.

use crate::output::Precision;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub name: &'static str,
    pub long_name: &'static str,
    /// As UDUNITS spells them.
    pub units: &'static str,
    /// Whether there is a grid for each record.
    pub timed: bool,
}

const fn timed(name: &'static str, long_name: &'static str, units: &'static str) -> Quantity {
    Quantity {
        timed: true,
        ..Quantity::fixed(name, long_name, units)
    }
}

/// QGIS pairs the velocities as arrows by their long names. The last is written on request.
pub(super) const FIELDS: [Quantity; 6] = [
    timed("depth", "water depth", "m"),
    timed("water_level", "water level", "m"),
    timed("velocity_x", "x-component of velocity", "m s-1"),
    timed("velocity_y", "y-component of velocity", "m s-1"),
    Quantity::fixed("bed", "bed elevation", "m"),
    timed("jump_weight", "weight of the momentum-conserving form", "1"),
];

pub(super) const HAZARD: Quantity = Quantity::fixed("hazard", "flood hazard class", "1");

pub(super) const MAXIMA: [Quantity; 7] = [
    Quantity::fixed("max_depth", "peak water depth", "m"),
    Quantity::fixed("max_water_level", "peak water level", "m"),
    Quantity::fixed("max_speed", "peak speed", "m s-1"),
    Quantity::fixed("max_depth_speed", "peak depth times speed", "m2 s-1"),
    Quantity::fixed("arrival_time", "time until first flooded", "s"),
    Quantity::fixed("duration", "time spent flooded", "s"),
    HAZARD,
];

impl Quantity {
    /// One with no time axis.
    pub const fn fixed(name: &'static str, long_name: &'static str, units: &'static str) -> Self {
        Self {
            name,
            long_name,
            units,
            timed: false,
        }
    }

    pub fn tiff_name(&self) -> String {
        format!("{}.tif", self.name)
    }

    pub(super) fn storage(&self, precision: Precision) -> Storage {
        match precision {
            _ if *self == HAZARD => Storage::Class,
            Precision::F32 => Storage::F32,
            Precision::F64 => Storage::F64,
        }
    }
}

/// How a value lies in a file. No-data is NaN, or [`NO_CLASS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Storage {
    F32,
    F64,
    /// `i16`, since readers disagree on the sign of a NetCDF byte.
    Class,
}

pub(super) const NO_CLASS: i16 = -1;

impl Storage {
    pub fn size(self) -> usize {
        match self {
            Self::F32 => 4,
            Self::F64 => 8,
            Self::Class => 2,
        }
    }

    /// Appends `values` in the machine's byte order, with one bit pattern for no-data and for 0.
    pub fn encode(self, values: &[f64], to: &mut Vec<u8>) {
        fn fill<const N: usize>(values: &[f64], to: &mut [u8], bytes: impl Fn(f64) -> [u8; N]) {
            for (place, &value) in to.as_chunks_mut().0.iter_mut().zip(values) {
                *place = bytes(if value.is_nan() {
                    f64::NAN
                } else {
                    value + 0.0
                });
            }
        }
        let start = to.len();
        to.resize(start + values.len() * self.size(), 0);
        let to = &mut to[start..];
        match self {
            Self::F32 => fill(values, to, |value| (value as f32).to_ne_bytes()),
            Self::F64 => fill(values, to, f64::to_ne_bytes),
            Self::Class => fill(values, to, |value| {
                (if value.is_nan() {
                    NO_CLASS
                } else {
                    value as i16
                })
                .to_ne_bytes()
            }),
        }
    }
}
